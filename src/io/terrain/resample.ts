// From a file's terrain to the columns of a box.
import { extremes, sum } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { fillHoles } from "../../base/holes.js";
import { cos, sin } from "../../base/math.js";
import { formatBytes, formatNumber } from "../../base/text.js";
import { checkKeys, finite, listOfLength, nonNegative, wholeNumber } from "../../base/validate.js";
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
function tentsOver(name: string, points: Float64Array, nodes: ArrayLike<number>, spacing: number): [number, number][][] {
  const gap = extremes(points.slice(1).map((point, k) => point - points[k]))[1];
  const [first, last] = [points[0], points[points.length - 1]];
  if (nodes[0] < first - 0.51 * gap || nodes[nodes.length - 1] > last + 0.51 * gap) {
    throw invalidOption(name, `The grid reaches beyond the terrain, which runs from ${formatNumber(first)} to ${formatNumber(last)} m along ${name}. Narrow grid.${name}, or move terrain.centre.`);
  }
  const reach = Math.max(gap, spacing);
  return Array.from(nodes, (node) => [...points.keys()].filter((k) => Math.abs(points[k] - node) < reach).map((k) => [k, 1 - Math.abs(points[k] - node) / reach]));
}

function smoothed(heights: Float64Array, columns: number): Float64Array {
  const along = (values: Float64Array, stride: number, inside: (flat: number) => boolean): Float64Array =>
    values.map((height, flat) => (inside(flat) ? (values[flat - stride] + 2 * height + values[flat + stride]) / 4 : height));
  return along(along(heights, 1, (flat) => flat % columns > 0 && flat % columns < columns - 1), columns, (flat) => flat >= columns && flat < heights.length - columns);
}

/** Heights for the columns of a grid from `boxGrid`, with holes filled from their surroundings. A slice runs west to east. */
export function terrainOnGrid(terrain: Terrain, grid: StructuredGrid, options: PlacementOptions = {}): Float64Array {
  checkGrid(grid);
  checkKeys("terrainOnGrid", options, ["centre", "taper", "smoothing"]);
  if (grid.cells > MOST_NODES) {
    throw new FoehnError("too-large", { cells: grid.cells }, `A grid of ${grid.shape.join(" x ")} nodes needs ${formatBytes(4 * grid.cells)} for each field even in f32, and cannot be run. Use fewer nodes.`);
  }
  const [east, north] = localCoordinates(terrain, options.centre);
  const last = grid.shape.length - 1;
  const [xs, ys] = [grid.centres(last), last > 1 ? grid.centres(1) : Float64Array.of(0)];
  const [across, up] = [tentsOver("x", east, xs, grid.axes[last].spacing), tentsOver("y", north, ys, last > 1 ? grid.axes[1].spacing : 0)];
  let heights: Float64Array = new Float64Array(xs.length * ys.length).map((_, flat) => {
    let [total, weight] = [0, 0];
    for (const [row, rowWeight] of up[Math.floor(flat / xs.length)]) {
      for (const [column, columnWeight] of across[flat % xs.length]) {
        const height = terrain.heights[row * east.length + column];
        if (Number.isNaN(height)) continue;
        total += rowWeight * columnWeight * height;
        weight += rowWeight * columnWeight;
      }
    }
    return total / weight;
  });
  if (!fillHoles(heights, [...ys.keys()], [...xs.keys()], xs.length)) throw new FoehnError("missing-data", {}, "The terrain has no data under the grid. Move terrain.centre, or widen the grid.");
  for (let pass = wholeNumber("smoothing", options.smoothing ?? 1, 0, 1000); pass > 0; pass--) heights = smoothed(heights, xs.length);

  const lines = last > 1 ? [xs, ys] : [xs];
  const taper = nonNegative("taper", options.taper ?? Math.min(...lines.map((line) => line[line.length - 1] - line[0])) / 10);
  const inward = heights.map((_, flat) => Math.min(...lines.map((line, axis) => line[axis === 0 ? flat % xs.length : Math.floor(flat / xs.length)]).flatMap((place, axis) => [place - lines[axis][0], lines[axis][lines[axis].length - 1] - place])));
  const rim = heights.filter((_, flat) => inward[flat] === 0);
  const level = sum(rim) / rim.length;
  return heights.map((height, flat) => (inward[flat] < taper ? level + (height - level) * sin((Math.PI * inward[flat]) / (2 * taper)) ** 2 : height));
}
