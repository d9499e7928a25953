// The pictures of a global model's output: maps, sections against pressure, and spectra.
import { bracketOf, extremes, tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { readValues } from "../../io/netcdf/cf.js";
import { type Dataset, type StoredVariable, numberAttribute, textAttribute, variableNamed } from "../../io/netcdf/dataset.js";
import { MARGIN, frame, heading } from "../axes.js";
import type { Extent } from "../extent.js";
import { drawField } from "./field-figure.js";
import { type FigureOptions, figuresOf, recordTimes } from "./figures.js";
import { drawGlobe } from "./globe-figure.js";
import { landOn } from "../land.js";
import { axisFor, coloursFor } from "../range.js";
import { cutOf, usualPressure } from "../slice.js";
import { readHeld } from "../stored/stored-levels.js";
import { chooseVariable, describeTime, required, titleOf } from "../stored/stored.js";
import { clipped, element, page, pathThrough } from "../svg.js";
import { type Range, logTicks, shareOf } from "../ticks.js";
import { GLOBE_CENTRE, viewAttributes } from "../views.js";

/** Along each axis, since a coarse field is drawn smooth. */
const SAMPLES = 600;
const SECTION = { width: 760, height: 400 };
const SPECTRUM_DECADES = 6;

/** An axis of a picture, with the two stored points round each of its samples. */
interface Side {
  readonly extent: Extent;
  readonly points: number;
  readonly brackets: readonly ReturnType<typeof bracketOf>[];
}

const rangeOf = (dataset: Dataset, name: string): Range => extremes(readValues(variableNamed(dataset, `${name}_bounds`) ?? required(dataset, name)));

/** Pressure falls upward, so it is drawn as its negative. */
function sideOf(dataset: Dataset, name: string, onMap: boolean): Side {
  const places = readValues(required(dataset, name)).map((place) => (name === "pressure" ? -place : place));
  const faces: Range = name === "pressure" && places.length > 1 ? extremes(places) : extremes(rangeOf(dataset, name).map((edge) => (name === "pressure" ? -edge : edge)));
  const cells = Math.max(SAMPLES, places.length);
  const levels = textAttribute(dataset, "foehn_levels") === "sigma" ? "σ as pressure (hPa)" : "pressure (hPa)";
  const title = name === "pressure" ? levels : titleOf(required(dataset, name));
  const degrees = onMap ? undefined : ({ lon: "WE", lat: "SN" } as const)[name];
  return { extent: { title, cells, faces, shown: faces, degrees, unsigned: name === "pressure" }, points: places.length, brackets: Array.from({ length: cells }, (_, k) => bracketOf(places, faces[0] + ((k + 0.5) / cells) * (faces[1] - faces[0]))) };
}

function resampled(values: Float64Array, x: Side, y: Side): Float64Array {
  return tabulate(x.extent.cells * y.extent.cells, (flat) => {
    const [west, east, along] = x.brackets[flat % x.extent.cells];
    const [south, north, up] = y.brackets[Math.floor(flat / x.extent.cells)];
    return (1 - up) * ((1 - along) * values[south * x.points + west] + along * values[south * x.points + east]) + up * ((1 - along) * values[north * x.points + west] + along * values[north * x.points + east]);
  });
}

/** On logarithmic axes, from the first degree or wavenumber above 0. */
function spectrumFigures(dataset: Dataset, variable: StoredVariable, records: readonly number[], given: FigureOptions["range"], read: (record: number) => Float64Array, titles: (record: number) => [string, string]): (record: number) => string {
  const axis = required(dataset, variable.dimensions[variable.dimensions.length - 1]);
  const [scales, box] = [readValues(axis).subarray(1), { x: MARGIN.left, y: MARGIN.top, ...SECTION }];
  const [least, most] = extremes(records.flatMap((record) => [...read(record).subarray(1)].filter((energy) => energy > 0)));
  const ends = most > 0 ? [Math.max(least, most / 10 ** SPECTRUM_DECADES) / 2, 2 * most] : [0.1, 1];
  // The axis is settled in decades, which a shared range then joins.
  const decades = axisFor("", [[Math.log10(ends[0]), Math.log10(ends[1])]], false, given?.length === 2 ? [...axisFor("", [], true, given).range].map(Math.log10) : given).range;
  const across: Range = [Math.log10(scales[0] ?? 1), Math.log10(Math.max(2 * (scales[0] ?? 1), ...scales))];
  const ticks = [1, 2, 5, 10, 20, 50, 100, 200, 500].map((scale) => ({ share: shareOf(across, Math.log10(scale)), text: String(scale) })).filter(({ share }) => share >= 0 && share <= 1);
  return (record) => {
    const points = Array.from(read(record).subarray(1), (energy, k): [number, number] => [box.x + shareOf(across, Math.log10(scales[k])) * box.width, box.y + (1 - Math.max(-1, shareOf(decades, Math.log10(energy)))) * box.height]);
    const curve = element("path", { d: pathThrough(points), fill: "none", stroke: "#1f5fa8", "stroke-width": 2 });
    return page(box.x + box.width + 40, box.y + box.height + MARGIN.bottom, heading(...titles(record)), clipped(box, curve), frame(box, { title: titleOf(axis), ticks }, { title: titleOf(variable), ticks: logTicks([10 ** decades[0], 10 ** decades[1]]) }));
  };
}

/** Longitudes run on instead of jumping at the seam. */
function trackOf(dataset: Dataset): [number, number][] {
  const [lons = [], lats = []] = ["vortex_lon", "vortex_lat"].map((name) => variableNamed(dataset, name)?.read());
  const track: [number, number][] = [];
  lons.forEach((lon, record) => track.push([lon - 360 * Math.round((lon - (track.at(-1)?.[0] ?? lon)) / 360), lats[record]]));
  return track;
}

/** Settles the scales for all of `records`, and returns what draws one of them. */
export async function globalFigures(dataset: Dataset, records: readonly number[], options: FigureOptions): Promise<(record: number) => string> {
  const variable = chooseVariable(dataset, options.variable);
  const axes = variable.dimensions.slice(1);
  if (axes.length === 0 || (options.slice && axes.join() === "lat,lon")) return figuresOf(dataset, records, options);
  if (options.whole) throw invalidOption("whole", "whole is for the map of a plume.");
  const [usualName, usualValue] = textAttribute(dataset, "plot_slice").split("=");
  const usual = usualName ? { name: usualName, value: Number(usualValue) } : { name: "pressure", value: usualPressure(readValues(required(dataset, "pressure"))) };
  if (options.slice && axes.length < 3 && axes[1] !== "wavenumber") throw invalidOption("slice", `slice needs a field on levels or a map, which ${variable.name} is not.`);
  const cut = options.slice ? cutOf(options.slice, axes.filter((name) => name !== "wavenumber"), (name) => rangeOf(dataset, name)) : axes.length === 3 ? usual : undefined;
  const places = cut ? readValues(required(dataset, cut.name)) : new Float64Array(0);
  const index = cut ? places.reduce((best, place, k) => (Math.abs(place - cut.value) < Math.abs(places[best] - cut.value) ? k : best), 0) : 0;
  const read = (record: number): Float64Array => readHeld(variable, variable.shape[0] === 1 ? 0 : record, cut ? { [cut.name]: index } : {});
  const [times, name, core] = [recordTimes(dataset), textAttribute(dataset, "title") || variable.name, textAttribute(dataset, "foehn_core")];
  const where = cut ? `, at ${cut.name === "pressure" ? `${formatNumber(places[index])} hPa` : `${cut.name} = ${formatNumber(places[index])}°`}` : "";
  const titles = (record: number): [string, string] => [name, `${core}, ${describeTime(dataset, times[record])}${where}`];
  const shown = axes.filter((axis) => axis !== cut?.name);
  const asked = viewAttributes(options, shown.join() === "lat,lon");
  if (shown.length === 1) return spectrumFigures(dataset, variable, records, options.range, read, titles);

  const onMap = shown.join() === "lat,lon";
  const [y, x] = shown.map((axis) => sideOf(dataset, axis, onMap));
  const scale = coloursFor(records.map((record) => extremes(read(record))), (options.scale ?? textAttribute(variable, "plot_scale")) === "log", options.range);
  const [land, track] = [onMap && textAttribute(dataset, "plot_coasts") !== "none" ? await landOn(numberAttribute(dataset, "planet_radius")[0]) : [], trackOf(dataset)];
  const onGlobe = (asked.plot_view ?? textAttribute(dataset, "plot_view")) === "globe";
  const centre = [asked.plot_centre ?? [], numberAttribute(dataset, "plot_centre")].find(({ length }) => length === 2) ?? GLOBE_CENTRE;
  return (record) => {
    const [[title, caption], geography] = [titles(record), onMap ? { land, marker: [], track: track.slice(0, record + 1) } : undefined];
    const figure = { title, caption: caption + (geography?.track.length ? "; dotted: the path of the vortex" : ""), x: x.extent, y: y.extent, values: resampled(read(record), x, y), scale, scaleTitle: titleOf(variable), geography };
    return geography && onGlobe ? drawGlobe(figure, geography, centre) : drawField(onMap ? figure : { ...figure, size: SECTION });
  };
}
