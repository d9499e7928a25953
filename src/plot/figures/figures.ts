// From an output file to the SVG of each record.
import { extremes } from "../../base/arrays.js";
import { invalidFile, invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { eastOf } from "../../grid/structured.js";
import { readSlab, readValues } from "../../io/netcdf/cf.js";
import { type Dataset, type StoredVariable, numberAttribute, textAttribute, variableNamed } from "../../io/netcdf/dataset.js";
import { type Extent, lengthExtent } from "../extent.js";
import { type Geography, type Lines, drawField } from "./field-figure.js";
import { drawGlobe } from "./globe-figure.js";
import { landOn } from "../land.js";
import { levelsFigures } from "./levels-figures.js";
import { drawLines, timeAxis } from "./line-figure.js";
import { viewAround } from "../map-view.js";
import { movedFigures } from "./moved-figure.js";
import { type ScaleOptions, axisFor, coloursFor } from "../range.js";
import { cutOf } from "../slice.js";
import { LAYER_COORDINATES, describeLayer, layerAt, layerRange, sectionAround } from "../stored/stored-layers.js";
import { chooseVariable, describeTime, required, runsBackward, titleOf } from "../stored/stored.js";
import { type Range, shareOf } from "../ticks.js";
import { GLOBE_CENTRE, type ViewOptions, viewAttributes } from "../views.js";

export interface FigureOptions extends ViewOptions, ScaleOptions {
  /** A field, or a diagnostic to draw against time. The first field by default. */
  variable?: string;
  /** One coordinate, as in `{ z: 50 }`, for a plane of three dimensions or a line of two. In three, by default the level of z that holds the largest value. */
  slice?: Readonly<Record<string, number>>;
  /** Shows all of a map, not only where a plume is. */
  whole?: boolean;
}

export function recordTimes(dataset: Dataset): Float64Array {
  required(dataset, "cell_area");
  const times = readValues(required(dataset, "time"));
  if (times.length === 0) throw invalidFile(dataset.name, "holds no record yet.");
  return times;
}

function extentOf(dataset: Dataset, dimension: string): Extent {
  const bounds = readValues(required(dataset, `${dimension}_bounds`));
  const faces: Range = [bounds[0], bounds[bounds.length - 1]];
  const [coordinate, cells] = [required(dataset, dimension), bounds.length / 2];
  return textAttribute(coordinate, "units") === "m" ? lengthExtent(dimension, cells, faces) : { title: titleOf(coordinate), cells, faces, shown: faces };
}

/** Which axis of a field is held, and where. */
function chooseSlice(dataset: Dataset, variable: StoredVariable, record: number, slice: FigureOptions["slice"]): { axis: number; index: number; caption: string } {
  const names = variable.dimensions.slice(1);
  const ofLayers = names[0] === "pressure" ? LAYER_COORDINATES : [];
  const rangeOf = (axis: string): Range => (ofLayers.includes(axis) ? layerRange(dataset, axis) : extentOf(dataset, axis).faces);
  const { name, value } = slice ? cutOf(slice, [...new Set([...ofLayers, ...names])], rangeOf) : { name: names[0], value: undefined };
  const largest = (): number => {
    // A level at a time, since ranks may have made a field that is too large for one process.
    const sizes = Array.from({ length: variable.shape[1] }, (_, level) => extremes(readSlab(variable, [2, 3], [record, level]).map(Math.abs))[1]);
    return Math.max(0, sizes.indexOf(extremes(sizes)[1]));
  };
  if (ofLayers.includes(name)) {
    const layer = value === undefined ? largest() : layerAt(dataset, name, value);
    return { axis: 1, index: layer, caption: `, ${describeLayer(dataset, layer)}` };
  }
  const [axis, { faces, cells }] = [1 + names.indexOf(name), extentOf(dataset, name)];
  const index = value === undefined ? largest() : Math.min(cells - 1, Math.floor(shareOf(faces, value) * cells));
  const centre = readValues(required(dataset, name))[index];
  // Round-off moves a centre that should be 0.
  return { axis, index, caption: `, at ${name} = ${formatNumber(Math.abs(centre) < 1e-12 * (faces[1] - faces[0]) ? 0 : centre)}${name === "lon" || name === "lat" ? "°" : " m"}` };
}

async function geographyOf(dataset: Dataset): Promise<Geography> {
  const land = await landOn(numberAttribute(dataset, "planet_radius")[0]);
  const [marker, receptor] = ["release_point", "receptor_point"].map((name) => numberAttribute(dataset, name));
  // The centre of a continuous release is not on its path.
  const instant = Boolean(variableNamed(dataset, runsBackward(dataset) ? "sensitivity_total" : "mass_released")?.read()[0]);
  const [lons = [], lats = []] = (instant ? ["centre_east", "centre_north"] : []).map((name) => variableNamed(dataset, name)?.read());
  const track: [number, number][] = [];
  // Longitudes run on instead of jumping at 180°.
  lons.forEach((lon, record) => track.push([lon - 360 * Math.round((lon - (track.at(-1)?.[0] ?? lon)) / 360), lats[record]]));
  return { land, marker, receptor, track };
}

/** Narrows a map to the marker, the track and the cells that have a colour in any record. */
function narrowed(x: Extent, y: Extent, { marker, receptor = [], track }: Geography, floor: number, records: readonly number[], read: (record: number) => Float64Array): [Extent, Extent] {
  const [columns, rows] = [new Set<number>(), new Set<number>()];
  for (const record of records) read(record).forEach((value, flat) => value >= floor && columns.add(flat % x.cells) && rows.add(Math.floor(flat / x.cells)));
  const cellAt = ({ faces, cells }: Extent, degrees: number): number => Math.max(0, Math.min(cells - 1, Math.floor(shareOf(faces, degrees) * cells)));
  for (const [lon, lat] of [marker, receptor, ...track.slice(0, records[records.length - 1] + 1)].filter(({ length }) => length === 2)) {
    columns.add(cellAt(x, eastOf(lon, x.faces[0])));
    rows.add(cellAt(y, lat));
  }
  const { lon, lat } = viewAround(x, y, columns, rows);
  return [{ ...x, shown: lon }, { ...y, shown: lat }];
}

/** Settles the scales and the view for all of `records`, and returns what draws one of them. */
export async function figuresOf(dataset: Dataset, records: readonly number[], options: FigureOptions, edgesAt?: (record: number) => Lines): Promise<(record: number) => string> {
  const times = recordTimes(dataset);
  // The first field of a plume in layers is its load, which has none to slice.
  const inLayers = options.slice && dataset.variables.find(({ dimensions }) => dimensions[0] === "time" && dimensions[1] === "pressure");
  const variable = chooseVariable(dataset, options.variable ?? inLayers?.name);
  const rank = variable.shape.length - 1;
  const title = textAttribute(dataset, "title") || variable.name;
  const logarithmic = (options.scale ?? textAttribute(variable, "plot_scale")) === "log";
  if (options.slice !== undefined && rank < 2) throw invalidOption("slice", `slice needs a field of two or three dimensions, and ${variable.name} has ${rank}.`);
  if (options.whole && !variable.dimensions.includes("lon")) throw invalidOption("whole", `whole is for maps, and ${variable.name} is not on one.`);

  if (rank > 0 && dataset.attributes.has("foehn_staggered")) return (await import("./nested-figures.js")).nestedFigures(dataset, variable, records, options);
  const onLevels = levelsFigures(dataset, variable, records, options);
  if (onLevels) return onLevels;

  const slice = rank === 3 || options.slice ? chooseSlice(dataset, variable, records[records.length - 1], options.slice) : undefined;
  const kept = rank === 0 ? [0] : [...variable.shape.keys()].filter((axis) => axis > 0 && axis !== slice?.axis);
  const read = (record: number): Float64Array => readSlab(variable, kept, variable.shape.map((_, axis) => (axis === 0 ? record : (slice?.index ?? 0))));
  const ranges = (rank > 0 && kept.length === 1 ? [0, ...records] : records).map((record) => extremes(read(record)));
  const isSection = variable.dimensions[kept[0]] === "pressure";
  const asked = viewAttributes(options, variable.dimensions.includes("lon") && kept.length === 2 && !isSection);
  const moved = movedFigures(dataset, variable, kept, times);

  if (kept.length === 1) {
    const y = axisFor(titleOf(variable), ranges, logarithmic, options.range);
    if (rank === 0) return (record) => drawLines({ title, caption: variable.name, x: timeAxis(times), y, values: read(0).subarray(0, record + 1) });
    const extent = extentOf(dataset, variable.dimensions[kept[0]]);
    const inUnits = (metres: number): number => metres / (extent.unit ?? 1);
    const x = { title: extent.title, values: readValues(required(dataset, variable.dimensions[kept[0]])).map(inUnits), range: [inUnits(extent.faces[0]), inUnits(extent.faces[1])] as const };
    return (record) => (moved?.line ?? drawLines)({ title, caption: describeTime(dataset, times[record]) + (slice?.caption ?? ""), x, y, values: read(record), start: read(0) }, record, extent.unit ?? 1);
  }

  const scale = coloursFor(ranges, logarithmic, options.range);
  if (isSection) {
    const along = variable.dimensions[kept[1]];
    const { x, y, resample } = sectionAround(dataset, along, extentOf(dataset, along), logarithmic && !options.whole ? records.map(read) : [], scale.range[0]);
    return (record) => drawField({ title, caption: describeTime(dataset, times[record]) + slice?.caption, x, y, values: resample(read(record)), scale, scaleTitle: titleOf(variable) });
  }
  const geography = variable.dimensions.includes("lon") ? await geographyOf(dataset) : undefined;
  const [allOfY, allOfX] = kept.map((axis) => extentOf(dataset, variable.dimensions[axis]));
  const onGlobe = (asked.plot_view ?? textAttribute(dataset, "plot_view")) === "globe";
  const centre = [asked.plot_centre ?? [], numberAttribute(dataset, "plot_centre"), geography?.marker ?? [], geography?.receptor ?? []].find(({ length }) => length === 2) ?? GLOBE_CENTRE;
  const [x, y] = geography && !onGlobe && logarithmic && !options.whole ? narrowed(allOfX, allOfY, geography, scale.range[0], records, read) : [allOfX, allOfY];
  const remark = slice?.caption ?? (geography?.track.length ? `; dotted: the path of the centre${runsBackward(dataset) ? "" : " of mass"}` : "");
  return (record) => {
    const map = geography && { ...geography, track: geography.track.slice(0, record + 1) };
    const figure = { title, caption: describeTime(dataset, times[record]) + remark, x, y, values: read(record), scale, scaleTitle: titleOf(variable), geography: map, edges: edgesAt?.(record) };
    return map && onGlobe ? drawGlobe(figure, map, centre) : (moved?.field ?? drawField)(figure, record);
  };
}
