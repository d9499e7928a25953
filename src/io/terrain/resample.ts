// From a file's terrain to the columns of a box or a sphere.
import { extremes, gathered } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { type Band, widened } from "../../base/holes.js";
import { cos, sin } from "../../base/math.js";
import { formatBytes, formatNumber } from "../../base/text.js";
import { checkArray, checkKeys, finite, listOfLength, nonNegative, wholeNumber } from "../../base/validate.js";
import type { FieldReader } from "../../grid/field-reader.js";
import { sumOfTerms } from "../../grid/fold.js";
import { SharedMap } from "../../grid/shared-map.js";
import { SharedRows } from "../../grid/shared-rows.js";
import { DEGREE, EARTH_RADIUS, type StructuredGrid, checkGrid } from "../../grid/structured.js";
import { type Ranks, whenAllOrNone } from "../../runtime/ranks.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { PIECE_VALUES } from "../netcdf/scattered.js";
import type { SharedTerrain, Terrain, TerrainFile } from "./raster.js";

/** No runtime holds a model on more, so the work of resampling is not begun. */
const MOST_NODES = 2 ** 26;

export interface PlacementOptions {
  /** The point of the terrain, in its own coordinates, that lies at x = y = 0. Its middle by default. */
  centre?: readonly number[];
  /** Within this many metres of the sides the ground blends into their mean height. A tenth of the box by default. */
  taper?: number;
  /** Passes of a 1-2-1 filter. 1 by default, which removes the shortest waves. */
  smoothing?: number;
  /** Lower ground is raised to this. 0 by default on a sphere. */
  seaLevel?: number;
  /** Where a map puts the nodes, if not evenly. */
  nodes?: { x?: ArrayLike<number>; y?: ArrayLike<number> };
}

/** The terrain's points in metres east and north of the centre. Degrees are true to scale at the centre's latitude. */
export function localCoordinates({ x, y, units }: Omit<Terrain, "heights">, centre?: readonly number[]): [Float64Array, Float64Array] {
  const middle = [x, y].map((line) => (line[0] + line[line.length - 1]) / 2);
  const [east, north] = listOfLength("centre", centre ?? middle, 2, "coordinates").map((value) => finite("centre", value));
  const metres = units === "degrees" ? EARTH_RADIUS * DEGREE : 1;
  const origin = units === "degrees" ? east - 360 * Math.round((east - middle[0]) / 360) : east;
  const local: [Float64Array, Float64Array] = [x.map((value) => (value - origin) * metres * (units === "degrees" ? cos(north * DEGREE) : 1)), y.map((value) => (value - north) * metres)];
  if (local.every((line) => line[0] <= 0 && line[line.length - 1] >= 0)) return local;
  const [xs, ys] = [x, y].map((line) => `${formatNumber(line[0], 8)} to ${formatNumber(line[line.length - 1], 8)}`);
  throw invalidOption("centre", `The centre (${east}, ${north}) is outside the terrain, which runs from ${xs} and from ${ys} in ${units}. Set terrain.centre within it.`);
}

type Tent = readonly (readonly [point: number, weight: number])[];

/** The points under a tent over each node, and their weights: interpolation where the grid is finer, and a mean where it is coarser. */
function tentsOver(name: string, points: Float64Array, nodes: ArrayLike<number>, period?: number): Tent[] {
  const gap = extremes(points.slice(1).map((point, k) => point - points[k]))[1];
  const [first, last] = [points[0], points[points.length - 1]];
  if (period ? last - first < period - 1.01 * gap : nodes[0] < first - 0.51 * gap || nodes[nodes.length - 1] > last + 0.51 * gap) {
    const [unit, advice] = name.length > 1 ? ["degrees", "A sphere needs a file of the whole globe."] : ["m", `Narrow grid.${name}, or move terrain.centre.`];
    throw invalidOption(name, `The grid reaches beyond the terrain, which runs from ${formatNumber(first)} to ${formatNumber(last)} ${unit} along ${name}. ${advice}`);
  }
  return Array.from(nodes, (node, at) => {
    const [before, after] = [Math.max(0, at - 1), Math.min(nodes.length - 1, at + 1)];
    const reach = Math.max(gap, (nodes[after] - nodes[before]) / (after - before || 1));
    const distance = (k: number): number => Math.abs(points[k] - node - (period ? period * Math.round((points[k] - node) / period) : 0));
    return [...points.keys()].filter((k) => distance(k) < reach).map((k) => [k, 1 - distance(k) / reach]);
  });
}

/** Toward the poles a row is averaged over the distance that a spacing has on the equator, which keeps its slopes in bounds. */
function evenedTowardPoles(heights: Float64Array, latitudes: Float64Array): Float64Array {
  const columns = heights.length / latitudes.length;
  return heights.map((_, flat) => {
    const [row, column] = [Math.floor(flat / columns), flat % columns];
    const reach = Math.min(columns / 2, 1 / cos(latitudes[row] * DEGREE));
    let [total, weight] = [0, 0];
    for (let shift = -Math.floor(reach); shift < reach; shift++) {
      total += (reach - Math.abs(shift)) * heights[row * columns + ((column + shift + columns) % columns)];
      weight += reach - Math.abs(shift);
    }
    return total / weight;
  });
}

function smoothed(heights: Float64Array, columns: number, wraps: boolean): Float64Array {
  const along = (values: Float64Array, stride: number, inside: (flat: number) => boolean): Float64Array =>
    values.map((height, flat) => (inside(flat) ? (values[flat - stride] + 2 * height + values[flat + stride]) / 4 : height));
  const round = (flat: number, shift: number): number => heights[flat - (flat % columns) + ((flat + shift + columns) % columns)];
  const rows = wraps ? heights.map((height, flat) => (round(flat, -1) + 2 * height + round(flat, 1)) / 4) : along(heights, 1, (flat) => flat % columns > 0 && flat % columns < columns - 1);
  return along(rows, columns, (flat) => flat >= columns && flat < heights.length - columns);
}

/** The nodes along x and y, their tents, and the least height. */
interface Placement {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  readonly across: readonly Tent[];
  readonly up: readonly Tent[];
  readonly floor: number;
}

function placementOf(terrain: Omit<Terrain, "heights">, grid: StructuredGrid, options: PlacementOptions, ranks: number = 1): Placement {
  checkGrid(grid);
  checkKeys("terrainOnGrid", options, ["smoothing", "seaLevel", "nodes", ...(grid.radius === undefined ? (["centre", "taper"] as const) : [])]);
  const global = grid.radius !== undefined;
  if (global && terrain.units !== "degrees") throw invalidOption("terrain", "A sphere needs terrain by longitude and latitude, and this is in metres.");
  if (grid.cells > ranks * MOST_NODES) {
    throw new FoehnError("too-large", { cells: grid.cells }, `A grid of ${grid.shape.join(" x ")} nodes needs ${formatBytes(4 * grid.cells)} for each field even in f32, and cannot be run. Use fewer nodes.`);
  }
  const [east, north] = global ? [terrain.x, terrain.y] : localCoordinates(terrain, options.centre);
  const [last, floor] = [grid.shape.length - 1, options.seaLevel === undefined ? (global ? 0 : -Infinity) : finite("seaLevel", options.seaLevel)];
  const [xs, ys] = [options.nodes?.x ?? grid.centres(last), last > 1 ? (options.nodes?.y ?? grid.centres(1)) : [0]].map((line) => Float64Array.from(line));
  [xs, ys].slice(0, last).forEach((line, k) => checkArray(`nodes.${"xy"[k]}`, line, [grid.shape[last - k]], Number.MAX_VALUE));
  const [across, up] = [tentsOver(global ? "lon" : "x", east, xs, global ? 360 : undefined), tentsOver(global ? "lat" : "y", north, ys)];
  return { xs, ys, across, up, floor };
}

/** The rows of nodes whose tents are `up`, from the `heights` in a window of the terrain. */
function meansUnder({ across, floor }: Placement, up: readonly Tent[], heights: Float64Array, [south]: Band, [west, east]: Band): Float64Array {
  return new Float64Array(across.length * up.length).map((_, flat) => {
    let [total, weight] = [0, 0];
    for (const [row, rowWeight] of up[Math.floor(flat / across.length)]) {
      for (const [column, columnWeight] of across[flat % across.length]) {
        const height = heights[(row - south) * (east - west) + column - west];
        if (Number.isNaN(height)) continue;
        total += rowWeight * columnWeight * Math.max(floor, height);
        weight += rowWeight * columnWeight;
      }
    }
    return total / weight;
  });
}

/** Fills, smooths and tapers this rank's rows. */
function finished(means: Float64Array, rows: SharedRows, { xs, ys }: Placement, grid: StructuredGrid, options: PlacementOptions): Float64Array {
  const [{ ranks, own, own: [first, end] }, global, passes] = [rows, grid.radius !== undefined, wholeNumber("smoothing", options.smoothing ?? 1, 0, 1000)];
  const filled = new SharedMap(rows, means).filled();
  if (!filled) throw new FoehnError("missing-data", {}, "The terrain has no data under the grid. Move terrain.centre, or widen the grid.");
  // A pass reaches one row.
  const around = widened(own, passes, ys.length);
  let heights = filled.band(around);
  for (let pass = 0; pass < passes; pass++) heights = smoothed(heights, xs.length, global);
  heights = heights.slice((first - around[0]) * xs.length, (end - around[0]) * xs.length);
  if (global) return evenedTowardPoles(heights, ys.subarray(first, end));

  const lines = grid.shape.length > 2 ? [xs, ys] : [xs];
  const taper = nonNegative("taper", options.taper ?? Math.min(...lines.map((line) => line[line.length - 1] - line[0])) / 10);
  const [fromX, fromY] = lines.map((line) => line.map((place) => Math.min(place - line[0], line[line.length - 1] - place)));
  const inward = heights.map((_, flat) => Math.min(fromX[flat % xs.length], fromY?.[first + Math.floor(flat / xs.length)] ?? Infinity));
  const rim = heights.filter((_, flat) => inward[flat] === 0);
  const level = sumOfTerms(rim, ranks) / sumOfTerms(Float64Array.of(rim.length), ranks);
  return heights.map((height, flat) => (inward[flat] < taper ? level + (height - level) * sin((Math.PI * inward[flat]) / (2 * taper)) ** 2 : height));
}

function windowOf(tents: readonly Tent[]): Band {
  const [first, last] = extremes(tents.flatMap((tent) => extremes(tent.map(([point]) => point))));
  return [first, last + 1];
}

/** Runs of rows of nodes, each after its first index, under which lies about a piece of terrain that is `width` points wide. */
function piecesOf(up: readonly Tent[], width: number): [first: number, tents: Tent[]][] {
  if (up.length === 0) return [];
  const [south, north] = windowOf(up);
  const step = Math.ceil((up.length * PIECE_VALUES) / ((north - south) * width));
  return Array.from({ length: Math.ceil(up.length / step) }, (_, piece) => [piece * step, up.slice(piece * step, (piece + 1) * step)]);
}

/** @internal The heights that `terrainOnGrid` gives, shared among `ranks`. */
export function sharedOnGrid(terrain: Terrain | SharedTerrain, grid: StructuredGrid, options: PlacementOptions, ranks?: Ranks): SharedMap {
  const [placement, { x, y }] = [placementOf(terrain, grid, options, ranks?.size), terrain];
  const [heights, rows] = [SharedMap.of(terrain.heights, y.length, x.length), new SharedRows(ranks, placement.ys.length, placement.xs.length)];
  const { own: [south, north], width } = rows;
  const means = new Float64Array((north - south) * width);
  for (const [first, some] of piecesOf(placement.up, x.length)) {
    const [band, own] = [heights.band(windowOf(some)), some.filter((_, row) => first + row >= south && first + row < north)];
    if (own.length > 0) means.set(meansUnder(placement, own, band, windowOf(some), [0, x.length]), Math.max(0, first - south) * width);
  }
  return new SharedMap(rows, finished(means, rows, placement, grid, options));
}

/** Heights for the columns of a grid from `boxGrid` or `sphereGrid`, with holes filled from their surroundings. A slice runs west to east. */
export function terrainOnGrid(terrain: Terrain | SharedTerrain, grid: StructuredGrid, options: PlacementOptions = {}): Float64Array {
  return sharedOnGrid(terrain, grid, options).own;
}

/** The terrain under a model, of which each rank holds some rows. All ranks must read it together. */
export interface Ground extends FieldReader {
  readonly lowest: number;
  readonly highest: number;
}

/** @internal */
export function groundOf(heights: SharedMap, grid: StructuredGrid): Ground {
  const [lowest, highest] = heights.extremes();
  const read: Ground["read"] = (indices) => {
    const [north, east] = indices.length > 1 ? indices : [[0], indices[0]];
    return gathered(heights.rowsAt(north), [Array.from(north, (_, row) => row * heights.rows.width), [...east]]);
  };
  return { shape: grid.shape.slice(1), read, lowest, highest };
}

/** The heights that `terrainOnGrid` gives. Each rank reads only the window under its rows, and that in pieces. */
export async function groundOnGrid(runtime: Runtime, terrain: TerrainFile, grid: StructuredGrid, options: PlacementOptions = {}): Promise<Ground> {
  const { ranks } = engineOf(runtime);
  const placement = placementOf(terrain, grid, options, ranks?.size);
  const { xs: { length: width }, across } = placement;
  const rows = new SharedRows(ranks, placement.ys.length, width);
  const [up, columns] = [placement.up.slice(...rows.own), windowOf(across)];
  const means = new Float64Array(up.length * width);
  await whenAllOrNone(ranks, async () => {
    for (const [first, some] of piecesOf(up, columns[1] - columns[0])) means.set(meansUnder(placement, some, await terrain.read(windowOf(some), columns), windowOf(some), columns), first * width);
  });
  return groundOf(new SharedMap(rows, finished(means, rows, placement, grid, options)), grid);
}
