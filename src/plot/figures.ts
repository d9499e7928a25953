// From an output file to the SVG of each record.
import { extremes, sum, unflatten } from "../base/arrays.js";
import { formatDuration } from "../base/duration.js";
import { invalidFile, invalidOption } from "../base/errors.js";
import { formatNumber, listOf, quoted, suggestion } from "../base/text.js";
import { refuse } from "../base/validate.js";
import { calendarNamed, formatDate, timeScale } from "../io/netcdf/calendar.js";
import { readSlab, readValues } from "../io/netcdf/cf.js";
import { type Dataset, type StoredVariable, numberAttribute, textAttribute, variableNamed } from "../io/netcdf/dataset.js";
import { ColourScale, DECADES } from "./colours.js";
import { type Extent, lengthExtent } from "./extent.js";
import { type Geography, drawField } from "./field-figure.js";
import { drawGlobe } from "./globe-figure.js";
import { landOn } from "./land.js";
import { drawLines } from "./line-figure.js";
import { viewAround } from "./map-view.js";
import { movedFigures } from "./moved-figure.js";
import { stacked } from "./svg.js";
import { drawSection, drawWindMap } from "./terrain-figures.js";
import { type Range, balanced, shareOf, titled, widened } from "./ticks.js";
import { GLOBE_CENTRE, type ViewOptions, viewAttributes } from "./views.js";

export interface FigureOptions extends ViewOptions {
  /** A field, or a diagnostic to draw against time. The first field by default. */
  variable?: string;
  /** By default "log" for a plume and "linear" for the rest. */
  scale?: "linear" | "log";
  /** The lowest and the highest value of the colour bar or the vertical axis. */
  range?: readonly number[];
  /** One coordinate, as in `{ z: 50 }`, for a plane of three dimensions or a line of two. In three, by default the level of z that holds the largest value. */
  slice?: Readonly<Record<string, number>>;
  /** Shows all of a map, not only where a plume is. */
  whole?: boolean;
}

function required(dataset: Dataset, name: string): StoredVariable {
  const variable = dataset.variables.find((candidate) => candidate.name === name);
  if (!variable) throw invalidFile(dataset.name, `is not the output of a foehn run: it has no variable ${name}.`);
  return variable;
}

export function recordTimes(dataset: Dataset): Float64Array {
  required(dataset, "cell_area");
  const times = readValues(required(dataset, "time"));
  if (times.length === 0) throw invalidFile(dataset.name, "holds no record yet.");
  return times;
}

/** A field that is stored once, as if it were in every record. */
function repeated(variable: StoredVariable): StoredVariable {
  return { ...variable, dimensions: ["time", ...variable.dimensions], shape: [1, ...variable.shape], read: (start, count) => variable.read(start?.slice(1), count?.slice(1)) };
}

function chooseVariable(dataset: Dataset, name: string | undefined): StoredVariable {
  const changing = dataset.variables.filter((variable) => variable.dimensions[0] === "time" && variable.name !== "time" && variable.shape.length <= 4);
  const drawable = [...changing, ...dataset.variables.filter((variable) => variable.dimensions[0] !== "time" && variable.attributes.has("cell_measures")).map(repeated)];
  const variable = name === undefined ? drawable[0] : variableNamed({ ...dataset, variables: drawable }, name);
  if (!variable) throw invalidOption("variable", `${dataset.name} has no variable ${quoted(name ?? "")} to draw. ${suggestion(name ?? "", drawable.map((known) => known.name))}`);
  return variable;
}

const titleOf = (variable: StoredVariable): string => titled(textAttribute(variable, "long_name") || variable.name, textAttribute(variable, "units").replace(/^degrees.*/, ""));

function extentOf(dataset: Dataset, dimension: string): Extent {
  const bounds = readValues(required(dataset, `${dimension}_bounds`));
  const faces: Range = [bounds[0], bounds[bounds.length - 1]];
  const [coordinate, cells] = [required(dataset, dimension), bounds.length / 2];
  return textAttribute(coordinate, "units") === "m" ? lengthExtent(dimension, cells, faces) : { title: titleOf(coordinate), cells, faces, shown: faces };
}

function describeTime(dataset: Dataset, seconds: number): string {
  const time = required(dataset, "time");
  const calendar = calendarNamed(textAttribute(time, "calendar")) ?? "standard";
  const scale = timeScale(textAttribute(time, "units"), calendar);
  return `after ${formatDuration(seconds)}${scale?.dated ? `, ${formatDate(scale.seconds(seconds), calendar).slice(0, -3)}` : ""}`;
}

function chooseRange(ranges: readonly Range[], logarithmic: boolean, given: readonly number[] | undefined): Range {
  if (given !== undefined) {
    if (given.length !== 2 || !given.every(Number.isFinite) || !(given[0] < given[1]) || (logarithmic && given[0] <= 0)) {
      refuse("range", given, `a low and then a higher number${logarithmic ? ", above 0 on a logarithmic scale" : ""}`);
    }
    return [given[0], given[1]];
  }
  if (!logarithmic) return widened(extremes(ranges.flat()));
  // A point release starts far above anything that follows.
  const peaks = ranges.slice(Number(ranges.length > 1)).map(([, high]) => high).filter((high) => high > 0);
  const [last, highest] = [peaks.at(-1) ?? 1, peaks.length > 0 ? extremes(peaks)[1] : 1];
  return [last / 10 ** DECADES, highest];
}

/** Which axis of a field is held, and where. */
function chooseSlice(dataset: Dataset, variable: StoredVariable, record: number, slice: FigureOptions["slice"]): { axis: number; index: number; caption: string } {
  const names = variable.dimensions.slice(1);
  const [[name, given] = [names[0], undefined], surplus] = Object.entries(slice ?? {});
  if (surplus || !names.includes(name)) refuse("slice", slice, `one of ${listOf(names, "or")} with a value`);
  const axis = 1 + names.indexOf(name);
  const { faces, cells } = extentOf(dataset, name);
  const value = name === "lon" && given !== undefined ? given - 360 * Math.floor((given - faces[0]) / 360) : given;
  if (value !== undefined && !(value >= faces[0] && value <= faces[1])) refuse(`slice.${name}`, value, `from ${formatNumber(faces[0])} to ${formatNumber(faces[1])}`);
  const largest = (): number => {
    // A level at a time, since ranks may have made a field that is too large for one process.
    const sizes = Array.from({ length: variable.shape[1] }, (_, level) => extremes(readSlab(variable, [2, 3], [record, level]).map(Math.abs))[1]);
    return Math.max(0, sizes.indexOf(extremes(sizes)[1]));
  };
  const index = value === undefined ? largest() : Math.min(cells - 1, Math.floor(shareOf(faces, value) * cells));
  return { axis, index, caption: `, at ${name} = ${formatNumber(readValues(required(dataset, name))[index])}${name === "lon" || name === "lat" ? "°" : " m"}` };
}

/** For a box: a section through the summit along the axis nearer to the wind, and a map of the wind on the first level up. */
function overviewOf(dataset: Dataset, height: StoredVariable, records: readonly number[]): { slice: Record<string, number>; drawMap?: (title: string, record: number) => string } {
  const [xs, ys] = ["x", "y"].map((name) => readValues(required(dataset, name)));
  const [ground, level] = [0, 1].map((index) => readSlab(height, [1, 2], [index]));
  const [lowest, highest] = extremes(ground);
  const [row, column] = lowest < highest ? unflatten(ground.indexOf(highest), [ys.length, xs.length]) : [ys.length >> 1, xs.length >> 1];
  const components = dataset.variables.filter(({ name }) => name === "u" || name === "v").sort((a, b) => a.name.localeCompare(b.name));
  if (components.length < 2) return { slice: { y: ys[row] } };
  const windAt = (record: number): Float64Array[] => components.map((component) => readSlab(component, [2, 3], [record, 1]));
  const [east, north] = windAt(0).map((values) => Math.abs(sum(values)));
  const fastest = Math.max(...records.map(windAt).map(([u, v]) => extremes(u.map((speed, flat) => Math.hypot(speed, v[flat])))[1]));
  const cut = east >= north ? extremes(xs).map((x) => [x, ys[row]]) : extremes(ys).map((y) => [xs[column], y]);
  return { slice: east >= north ? { y: ys[row] } : { x: xs[column] }, drawMap: (title, record) => drawWindMap(title, xs, ys, [ground, level, ...windAt(record)], fastest, cut) };
}

async function geographyOf(dataset: Dataset): Promise<Geography> {
  const land = await landOn(numberAttribute(dataset, "planet_radius")[0]);
  const marker = numberAttribute(dataset, "release_point");
  // The centre of a continuous release is not on its path.
  const instant = Boolean(variableNamed(dataset, "mass_released")?.read()[0]);
  const [lons = [], lats = []] = (instant ? ["centre_east", "centre_north"] : []).map((name) => variableNamed(dataset, name)?.read());
  const track: [number, number][] = [];
  // Longitudes run on instead of jumping at 180°.
  lons.forEach((lon, record) => track.push([lon - 360 * Math.round((lon - (track.at(-1)?.[0] ?? lon)) / 360), lats[record]]));
  return { land, marker, track };
}

/** Narrows a map to the marker, the track and the cells that have a colour in any record. */
function narrowed(x: Extent, y: Extent, { marker, track }: Geography, floor: number, records: readonly number[], read: (record: number) => Float64Array): [Extent, Extent] {
  const [columns, rows] = [new Set<number>(), new Set<number>()];
  for (const record of records) read(record).forEach((value, flat) => value >= floor && columns.add(flat % x.cells) && rows.add(Math.floor(flat / x.cells)));
  const cellAt = ({ faces, cells }: Extent, degrees: number): number => Math.max(0, Math.min(cells - 1, Math.floor(shareOf(faces, degrees) * cells)));
  for (const [lon, lat] of marker.length === 2 ? [marker, ...track.slice(0, records[records.length - 1] + 1)] : []) {
    columns.add(cellAt(x, lon - 360 * Math.floor((lon - x.faces[0]) / 360)));
    rows.add(cellAt(y, lat));
  }
  const { lon, lat } = viewAround(x, y, columns, rows);
  return [{ ...x, shown: lon }, { ...y, shown: lat }];
}

/** Settles the scales and the view for all of `records`, and returns what draws one of them. */
export async function figuresOf(dataset: Dataset, records: readonly number[], options: FigureOptions): Promise<(record: number) => string> {
  const times = recordTimes(dataset);
  const variable = chooseVariable(dataset, options.variable);
  const rank = variable.shape.length - 1;
  const title = textAttribute(dataset, "title") || variable.name;
  const logarithmic = (options.scale ?? textAttribute(variable, "plot_scale")) === "log";
  if (options.slice !== undefined && rank < 2) throw invalidOption("slice", `slice needs a field of two or three dimensions, and ${variable.name} has ${rank}.`);
  if (options.whole && !variable.dimensions.includes("lon")) throw invalidOption("whole", `whole is for maps, and ${variable.name} is not on one.`);

  const height = variable.dimensions[1] === "z" ? dataset.variables.find(({ name, dimensions }) => name === "height" && dimensions[0] === "z") : undefined;
  const overview = height && rank === 3 && options.slice === undefined ? overviewOf(dataset, height, records) : undefined;
  const slice = rank === 3 || options.slice ? chooseSlice(dataset, variable, records[records.length - 1], overview?.slice ?? options.slice) : undefined;
  const kept = rank === 0 ? [0] : [...variable.shape.keys()].filter((axis) => axis > 0 && axis !== slice?.axis);
  const read = (record: number): Float64Array => readSlab(variable, kept, variable.shape.map((_, axis) => (axis === 0 ? record : (slice?.index ?? 0))));
  const ranges = (rank > 0 && kept.length === 1 ? [0, ...records] : records).map((record) => extremes(read(record)));
  const [low, high] = chooseRange(ranges, logarithmic, options.range);
  const plain = !logarithmic && options.range === undefined;

  const asked = viewAttributes(options, variable.dimensions.includes("lon") && kept.length === 2);
  const moved = movedFigures(dataset, variable, kept, times);

  if (kept.length === 1) {
    const margin = plain ? (high - low) / 20 : 0;
    const y = { title: titleOf(variable), range: [low - margin, high + margin] as const, logarithmic };
    if (rank === 0) {
      const [seconds, unit] = times[times.length - 1] >= 2 * 86400 ? [86400, "d"] : times[times.length - 1] >= 7200 ? [3600, "h"] : [1, "s"];
      const values = times.map((time) => time / seconds);
      return (record) => drawLines({ title, caption: variable.name, x: { title: titled("time", unit), values, range: widened(extremes(values)) }, y, values: read(0).subarray(0, record + 1) });
    }
    const extent = extentOf(dataset, variable.dimensions[kept[0]]);
    const inUnits = (metres: number): number => metres / (extent.unit ?? 1);
    const x = { title: extent.title, values: readValues(required(dataset, variable.dimensions[kept[0]])).map(inUnits), range: [inUnits(extent.faces[0]), inUnits(extent.faces[1])] as const };
    return (record) => (moved?.line ?? drawLines)({ title, caption: describeTime(dataset, times[record]) + (slice?.caption ?? ""), x, y, values: read(record), start: read(0) }, record, extent.unit ?? 1);
  }

  const scale = new ColourScale(plain ? balanced([low, high]) : [low, high], logarithmic);
  if (height && slice?.axis !== 1) {
    const name = variable.dimensions[kept[1]];
    const [places, heights] = [readValues(required(dataset, name)), readSlab(height, kept.map((axis) => axis - 1), height.shape.map(() => slice?.index ?? 0))];
    return (record) => {
      const frame = { title, caption: describeTime(dataset, times[record]) + (slice?.caption ?? ""), scale, scaleTitle: titleOf(variable) };
      const section = drawSection(frame, name, places, heights, read(record));
      return overview?.drawMap ? stacked(overview.drawMap(title, record), section) : section;
    };
  }
  const geography = variable.dimensions.includes("lon") ? await geographyOf(dataset) : undefined;
  const [allOfY, allOfX] = kept.map((axis) => extentOf(dataset, variable.dimensions[axis]));
  const onGlobe = (asked.plot_view ?? textAttribute(dataset, "plot_view")) === "globe";
  const centre = [asked.plot_centre ?? [], numberAttribute(dataset, "plot_centre"), geography?.marker ?? []].find(({ length }) => length === 2) ?? GLOBE_CENTRE;
  const [x, y] = geography && !onGlobe && logarithmic && !options.whole ? narrowed(allOfX, allOfY, geography, low, records, read) : [allOfX, allOfY];
  const remark = slice?.caption ?? (geography?.track.length ? "; dotted: the path of the centre of mass" : "");
  return (record) => {
    const map = geography && { ...geography, track: geography.track.slice(0, record + 1) };
    const figure = { title, caption: describeTime(dataset, times[record]) + remark, x, y, values: read(record), scale, scaleTitle: titleOf(variable), geography: map };
    return map && onGlobe ? drawGlobe(figure, map, centre) : (moved?.field ?? drawField)(figure, record);
  };
}
