// Where the cells of a moving grid lie, from the low and the high corner of each.
import { extremes, interpolator } from "../base/arrays.js";
import { type Range, shareOf } from "./ticks.js";

/** The variables that hold the corners along an axis. */
export const cornerNames = (axis: string): string[] => [`${axis}_low`, `${axis}_high`];

/** The nodes of a plane, in rows of `columns + 1` with x varying fastest. */
export interface MovedNodes {
  readonly columns: number;
  readonly rows: number;
  readonly xs: Float64Array;
  readonly ys: Float64Array;
}

/** `corners` are the low and high x and the low and high y of the cells, with x varying fastest. */
export function movedNodes(columns: number, corners: readonly ArrayLike<number>[], ranges: readonly Range[]): MovedNodes {
  const rows = corners[0].length / columns;
  const [xs, ys] = [0, 1].map((axis) => {
    const [low, high, nodes] = [corners[2 * axis], corners[2 * axis + 1], new Float64Array((columns + 1) * (rows + 1))];
    for (let cell = 0; cell < low.length; cell++) {
      const node = cell + Math.floor(cell / columns);
      nodes[node] = low[cell];
      nodes[node + columns + 2] = high[cell];
    }
    // Two corners of the domain are neither the low nor the high one of a cell. Along an axis, each lies one span from a corner that is.
    const [first, last, span] = [nodes[0], nodes[nodes.length - 1], ranges[axis][1] - ranges[axis][0]];
    nodes[columns] = axis === 0 ? first + span : last - span;
    nodes[rows * (columns + 1)] = axis === 0 ? last - span : first + span;
    return nodes;
  });
  return { columns, rows, xs, ys };
}

/** The whole periods by which a coordinate from `low` to `high` must be moved to cover a range. Only a periodic axis has any but 0. */
export function imagesOf(low: number, high: number, range: Range): number[] {
  const [first, last] = [Math.floor(1e-6 - shareOf(range, high)) + 1, Math.ceil(1 - 1e-6 - shareOf(range, low)) - 1];
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, k) => first + k);
}

/** The cell under each of `width` by `height` pixels over `ranges`, from the bottom row up, or -1. Cells are convex. */
export function cellsUnder({ columns, rows, xs, ys }: MovedNodes, ranges: readonly Range[], width: number, height: number): Int32Array {
  const cells = new Int32Array(width * height).fill(-1);
  const [across, up] = [xs.map((x) => shareOf(ranges[0], x) * width), ys.map((y) => shareOf(ranges[1], y) * height)];
  for (let cell = 0; cell < columns * rows; cell++) {
    const node = cell + Math.floor(cell / columns);
    const ring = [node, node + 1, node + columns + 2, node + columns + 1];
    const heights = ring.map((corner) => up[corner]);
    for (let row = Math.ceil(Math.min(...heights) - 0.5); row < Math.max(...heights) - 0.5; row++) {
      let [left, right] = [Infinity, -Infinity];
      for (let side = 0; side < 4; side++) {
        // A side is walked in the same direction from both its cells, so that no pixel falls between them.
        const [from, to] = side < 2 ? [ring[side], ring[side + 1]] : [ring[(side + 1) % 4], ring[side]];
        if (up[from] <= row + 0.5 === up[to] <= row + 0.5) continue;
        const crossing = across[from] + ((row + 0.5 - up[from]) / (up[to] - up[from])) * (across[to] - across[from]);
        [left, right] = [Math.min(left, crossing), Math.max(right, crossing)];
      }
      const start = (row - height * Math.floor(row / height)) * width;
      for (let column = Math.ceil(left - 0.5); column < right - 0.5; column++) cells[start + column - width * Math.floor(column / width)] = cell;
    }
  }
  return cells;
}

/** Values at the centres of a line, at evenly spaced places. A periodic line may have slid along. */
export function evenly(centres: Float64Array, values: ArrayLike<number>, [low, high]: Range, places: Float64Array): Float64Array {
  const inside = centres.map((centre) => centre - (high - low) * Math.floor((centre - low) / (high - low)));
  const first = inside.indexOf(extremes(inside)[0]);
  const [sorted, along] = [inside, values].map((each) => inside.map((_, k) => each[(first + k) % inside.length]));
  return places.map(interpolator(sorted, along));
}
