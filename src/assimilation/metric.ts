// Distances for localisation: in cells on a grid, or in metres anywhere.
import { POSITION } from "../../assembly/assimilation/records.js";
import { bracketOf, interpolator } from "../base/arrays.js";
import { invalidOption } from "../base/errors.js";
import { formatNumber } from "../base/text.js";
import { oneOf, positive, refuse, wholeNumber } from "../base/validate.js";
import type { Cells } from "../grid/columns/cells.js";
import { hasElements } from "../grid/mesh/remap.js";
import type { Sites } from "../grid/mesh/sites.js";
import { type Plane, pointAt } from "../grid/mesh/surface.js";
import type { Places } from "../grid/space.js";
import type { Axis, StructuredGrid } from "../grid/structured.js";
import { type Neighbourhood, TAPERS } from "./local-analysis.js";
import { placesInColumns } from "./shown.js";

export interface LocalisationOptions {
  /** On a grid: the odd width in cells of the patch whose observations count. 11 by default. */
  patch?: number;
  /** Instead, and on a mesh: the distance in metres at which an observation's weight has fallen to 0. */
  radius?: number;
  /** The same along z; `radius` by default. */
  verticalRadius?: number;
  /** A truncated "gaussian", which is the default for a patch, "gaspari-cohn", which is that for a radius, or "none". */
  taper?: (typeof TAPERS)[number];
}

/** @internal The coordinates along the axes of a grid, or a point of a mesh. */
export type Place = ArrayLike<number>;

/** @internal */
export interface Metric extends Neighbourhood {
  readonly description: string;
  /** On a grid: the cells along its last axis that a neighbourhood spans. */
  readonly patch?: number;
  /** The position of a place, in the units of the neighbourhood. */
  embed(place: Place): readonly number[];
}

type Embedding = Pick<Metric, "periods" | "embed">;

const isPeriodic = (grid: StructuredGrid, axis: number): boolean => grid.boundary[axis][0] === "periodic";
const lengthText = (metres: number): string => (metres >= 1000 ? `${formatNumber(metres / 1000)} km` : `${formatNumber(metres)} m`);
const threeOf = (periods: readonly number[]): number[] => [0, 1, 2].map((axis) => periods[axis] || Infinity);

/** @internal Counts from the centre of the first cell. Between layers of pressure it is linear in pressure. */
export function indexOf({ first, spacing, layers }: Axis): (coordinate: number) => number {
  if (!layers) return (coordinate) => (coordinate - first) / spacing;
  const rising = layers.pressures.map((pressure) => -pressure);
  return (pressure) => {
    const [low, , share] = bracketOf(rising, -pressure);
    return low + share;
  };
}

function byCells(grid: StructuredGrid, unit: number): Embedding {
  const indices = grid.axes.map(indexOf);
  return {
    periods: threeOf(grid.shape.map((cells, axis) => (isPeriodic(grid, axis) ? cells / unit : 0))),
    embed: (place) => indices.map((index, axis) => (grid.shape[axis] > 1 ? index(place[axis]) / unit : 0)),
  };
}

function overGrid(grid: StructuredGrid, radius: number, verticalRadius: number): Embedding {
  const { axes, radius: planet } = grid;
  if (planet === undefined) {
    const units = axes.map(({ name }) => (name === "z" ? verticalRadius : radius));
    return {
      periods: threeOf(axes.map(({ cells, spacing }, axis) => (isPeriodic(grid, axis) ? (cells * spacing) / units[axis] : 0))),
      embed: (place) => units.map((unit, axis) => (grid.shape[axis] > 1 ? place[axis] / unit : 0)),
    };
  }
  const [{ layers }, lat] = [axes[0], axes.length - 2];
  const above = layers && interpolator(layers.pressures.map((pressure) => -pressure), layers.heights);
  const heightOf = (place: Place): number => (lat === 0 ? 0 : above ? above(-place[0]) : place[0]);
  return { periods: threeOf([]), embed: (place) => [...pointAt(place[lat + 1], place[lat]).map((part) => (part * planet) / radius), heightOf(place) / verticalRadius] };
}

/** On a sphere the distance is the chord, with which a taper stays a correlation (Gaspari and Cohn 1999). */
function overMesh(mesh: Sites, radius: number, verticalRadius: number): Embedding {
  const { radius: planet } = mesh;
  if (planet === undefined) {
    const units = [radius, radius, verticalRadius];
    return { periods: threeOf((mesh.surface as Plane).period.map((period, axis) => period / units[axis])), embed: (place) => units.map((unit, axis) => place[axis] / unit) };
  }
  const embed = (place: Place): number[] => {
    const length = Math.sqrt(place[0] ** 2 + place[1] ** 2 + place[2] ** 2);
    return [...[0, 1, 2].map((axis) => (place[axis] * planet) / (length * radius)), hasVertical(mesh) ? ((length - 1) * planet) / verticalRadius : 0];
  };
  return { periods: threeOf([]), embed };
}

const hasVertical = (grid: Places): boolean => ("axes" in grid ? grid.axes.some(({ name, layers }) => name === "z" || layers) : hasElements(grid) && grid.dimensions === 3);

/** @internal Metres over those lengths. `option` is what messages call the vertical one. */
export function inLengths(grid: Places, length: number, verticalLength: number | undefined, option: string): Embedding {
  if (verticalLength !== undefined && !hasVertical(grid)) throw invalidOption(option, `${option} has no effect, because the model has no axis z.`);
  const vertical = positive(option, verticalLength ?? length);
  return "axes" in grid ? overGrid(grid, length, vertical) : overMesh(grid, length, vertical);
}

/** @internal */
export function metricOf(grid: Places, { patch, radius, verticalRadius, taper: asked }: LocalisationOptions): Metric {
  const taper = oneOf("taper", asked ?? (radius === undefined ? "gaussian" : "gaspari-cohn"), TAPERS);
  if (radius !== undefined) {
    if (patch !== undefined) throw invalidOption("patch", "patch localises by cells, and radius by metres. Give one of the two.");
    const embedding = inLengths(grid, positive("radius", radius), verticalRadius, "verticalRadius");
    const across = "axes" in grid ? (2 * radius) / grid.width(grid.axes.length - 1) : undefined;
    return { ...embedding, taper, reach: 1, patch: across, description: `within ${lengthText(radius)}${verticalRadius ? `, and ${lengthText(verticalRadius)} along z` : ""}, taper ${taper}` };
  }
  if (verticalRadius !== undefined) throw invalidOption("verticalRadius", "verticalRadius goes with radius. Give that too.");
  if (!("axes" in grid)) throw invalidOption("radius", "A mesh has no patches of cells, so the filter needs a radius: the distance in metres at which observations stop counting.");
  const width = wholeNumber("patch", patch ?? 11, 3, 999);
  if (width % 2 === 0) refuse("patch", width, "odd, so that it has a cell in the middle");
  const axes = grid.shape.filter((cells) => cells > 1).length || 1;
  // The Gaussian ends in the corner cells (Chew et al. 2021), and Gaspari and Cohn's function at the sides.
  const unit = { gaussian: ((width - 1) / 2) * Math.sqrt(axes), "gaspari-cohn": width / 2, none: width * axes }[taper];
  return { ...byCells(grid, unit), taper, patch: width, reach: (width / 2 - 1e-6) / unit, description: `in patches of ${new Array(axes).fill(width).join(" x ")} cells, taper ${taper}` };
}

/** @internal Flat, with each position brought into the first period. */
export function positionsOf({ embed, periods }: Embedding, count: number, placeAt: (index: number) => Place): Float64Array {
  const positions = new Float64Array(POSITION * count);
  for (let index = 0; index < count; index++) {
    const position = embed(placeAt(index));
    for (let axis = 0; axis < position.length; axis++) {
      const period = periods[axis] ?? Infinity;
      positions[POSITION * index + axis] = period < Infinity ? Math.max(0, position[axis] - period * Math.floor(position[axis] / period)) : position[axis];
    }
  }
  return positions;
}

/** @internal Returns what gives the place of each value of an array on a grid or on sites, or on one rank's part of them. */
export function placesOn(places: Places): (index: number) => Place {
  if ("columns" in places) return placesInColumns(places as Cells);
  if (!("axes" in places)) return (site) => places.at(site);
  const lines = places.axes.map((_, axis) => places.centres(axis));
  return (flat) => {
    const place = new Array<number>(lines.length);
    for (let axis = lines.length - 1, rest = flat; axis >= 0; rest = Math.floor(rest / lines[axis--].length)) place[axis] = lines[axis][rest % lines[axis].length];
    return place;
  };
}
