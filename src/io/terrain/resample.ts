// From a file's terrain to the columns of a box or a sphere.
import { extremes, sum } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { fillHoles } from "../../base/holes.js";
import { cos, sin } from "../../base/math.js";
import { formatBytes, formatNumber } from "../../base/text.js";
import { checkArray, checkKeys, finite, listOfLength, nonNegative, wholeNumber } from "../../base/validate.js";
import { DEGREE, EARTH_RADIUS, type StructuredGrid, checkGrid } from "../../grid/structured.js";
import type { Terrain } from "./raster.js";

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
export function localCoordinates({ x, y, units }: Terrain, centre?: readonly number[]): [Float64Array, Float64Array] {
  const middle = [x, y].map((line) => (line[0] + line[line.length - 1]) / 2);
  const [east, north] = listOfLength("centre", centre ?? middle, 2, "coordinates").map((value) => finite("centre", value));
  const metres = units === "degrees" ? EARTH_RADIUS * DEGREE : 1;
  const origin = units === "degrees" ? east - 360 * Math.round((east - middle[0]) / 360) : east;
  const local: [Float64Array, Float64Array] = [x.map((value) => (value - origin) * metres * (units === "degrees" ? cos(north * DEGREE) : 1)), y.map((value) => (value - north) * metres)];
  if (local.every((line) => line[0] <= 0 && line[line.length - 1] >= 0)) return local;
  const [xs, ys] = [x, y].map((line) => `${formatNumber(line[0], 8)} to ${formatNumber(line[line.length - 1], 8)}`);
  throw invalidOption("centre", `The centre (${east}, ${north}) is outside the terrain, which runs from ${xs} and from ${ys} in ${units}. Set terrain.centre within it.`);
}

/** The points under a tent over each node, and their weights: interpolation where the grid is finer, and a mean where it is coarser. */
function tentsOver(name: string, points: Float64Array, nodes: ArrayLike<number>, period?: number): [number, number][][] {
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

/** Heights for the columns of a grid from `boxGrid` or `sphereGrid`, with holes filled from their surroundings. A slice runs west to east. */
export function terrainOnGrid(terrain: Terrain, grid: StructuredGrid, options: PlacementOptions = {}): Float64Array {
  checkGrid(grid);
  checkKeys("terrainOnGrid", options, ["smoothing", "seaLevel", "nodes", ...(grid.radius === undefined ? (["centre", "taper"] as const) : [])]);
  const global = grid.radius !== undefined;
  if (global && terrain.units !== "degrees") throw invalidOption("terrain", "A sphere needs terrain by longitude and latitude, and this is in metres.");
  if (grid.cells > MOST_NODES) {
    throw new FoehnError("too-large", { cells: grid.cells }, `A grid of ${grid.shape.join(" x ")} nodes needs ${formatBytes(4 * grid.cells)} for each field even in f32, and cannot be run. Use fewer nodes.`);
  }
  const [east, north] = global ? [terrain.x, terrain.y] : localCoordinates(terrain, options.centre);
  const [last, floor] = [grid.shape.length - 1, options.seaLevel === undefined ? (global ? 0 : -Infinity) : finite("seaLevel", options.seaLevel)];
  const [xs, ys] = [options.nodes?.x ?? grid.centres(last), last > 1 ? (options.nodes?.y ?? grid.centres(1)) : [0]].map((line) => Float64Array.from(line));
  [xs, ys].slice(0, last).forEach((line, k) => checkArray(`nodes.${"xy"[k]}`, line, [grid.shape[last - k]], Number.MAX_VALUE));
  const [across, up] = [tentsOver(global ? "lon" : "x", east, xs, global ? 360 : undefined), tentsOver(global ? "lat" : "y", north, ys)];
  let heights: Float64Array = new Float64Array(xs.length * ys.length).map((_, flat) => {
    let [total, weight] = [0, 0];
    for (const [row, rowWeight] of up[Math.floor(flat / xs.length)]) {
      for (const [column, columnWeight] of across[flat % xs.length]) {
        const height = terrain.heights[row * east.length + column];
        if (Number.isNaN(height)) continue;
        total += rowWeight * columnWeight * Math.max(floor, height);
        weight += rowWeight * columnWeight;
      }
    }
    return total / weight;
  });
  if (!fillHoles(heights, [...ys.keys()], [...xs.keys()], xs.length)) throw new FoehnError("missing-data", {}, "The terrain has no data under the grid. Move terrain.centre, or widen the grid.");
  for (let pass = wholeNumber("smoothing", options.smoothing ?? 1, 0, 1000); pass > 0; pass--) heights = smoothed(heights, xs.length, global);
  if (global) return evenedTowardPoles(heights, ys);

  const lines = last > 1 ? [xs, ys] : [xs];
  const taper = nonNegative("taper", options.taper ?? Math.min(...lines.map((line) => line[line.length - 1] - line[0])) / 10);
  const inward = heights.map((_, flat) => Math.min(...lines.map((line, axis) => line[axis === 0 ? flat % xs.length : Math.floor(flat / xs.length)]).flatMap((place, axis) => [place - lines[axis][0], lines[axis][lines[axis].length - 1] - place])));
  const rim = heights.filter((_, flat) => inward[flat] === 0);
  const level = sum(rim) / rim.length;
  return heights.map((height, flat) => (inward[flat] < taper ? level + (height - level) * sin((Math.PI * inward[flat]) / (2 * taper)) ** 2 : height));
}
