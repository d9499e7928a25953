// The output of a run in layers of pressure.
import { extremes, tabulate } from "../../base/arrays.js";
import { formatNumber } from "../../base/text.js";
import { readValues } from "../../io/netcdf/cf.js";
import type { Dataset } from "../../io/netcdf/dataset.js";
import type { Extent } from "../extent.js";
import { layerSection } from "../layer-section.js";
import { viewAround } from "../map-view.js";
import { required } from "./stored.js";
import type { Range } from "../ticks.js";

/** What a slice may hold to choose a layer. */
export const LAYER_COORDINATES: readonly string[] = ["pressure", "height"];

function facesOf(dataset: Dataset, name: string): Float64Array {
  const bounds = readValues(required(dataset, `${name}_bounds`));
  return tabulate(bounds.length / 2 + 1, (face) => bounds[Math.max(0, 2 * face - 1)]);
}

export const layerRange = (dataset: Dataset, name: string): Range => extremes(facesOf(dataset, name));

/** The layer that holds a pressure or a height. */
export function layerAt(dataset: Dataset, name: string, value: number): number {
  const faces = facesOf(dataset, name);
  return Math.max(0, faces.findIndex((face) => (name === "height" ? face >= value : face <= value)) - 1);
}

export function describeLayer(dataset: Dataset, layer: number): string {
  const [pressure, height] = LAYER_COORDINATES.map((name) => readValues(required(dataset, name))[layer]);
  return `at ${formatNumber(pressure)} hPa (${formatNumber(height / 1000, 3)} km)`;
}

/** A section along `across`, narrowed to where any of `planes` reaches `floor`. */
export function sectionAround(dataset: Dataset, name: string, across: Extent, planes: Iterable<Float64Array>, floor: number): ReturnType<typeof layerSection> & { x: Extent } {
  const [faces, columns] = [facesOf(dataset, "height"), new Set<number>()];
  let highest = -1;
  for (const plane of planes) plane.forEach((value, flat) => value >= floor && columns.add(flat % across.cells) && (highest = Math.max(highest, Math.floor(flat / across.cells))));
  const shown = viewAround(across, { ...across, cells: 1, faces: [0, 0] }, columns, new Set([0])).lon;
  const x: Extent = { ...across, shown, degrees: name === "lon" ? "WE" : "SN" };
  return { x, ...layerSection(faces, highest < 0 ? undefined : Math.min(highest + 2, faces.length - 1)) };
}
