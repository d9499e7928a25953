// Measures of one dune in a wind toward +x, clear of the sides. Heights are flat arrays with x fastest, counted from the bed.
import { extremes } from "../base/arrays.js";

/** The true positions of the nodes, rising. A slice has no y. */
export interface DuneNodes {
  readonly x: ArrayLike<number>;
  readonly y?: ArrayLike<number>;
}

/** Half the distance between a node's neighbours. */
const lengthAt = (line: ArrayLike<number>, k: number): number => (line.length > 1 ? (line[Math.min(k + 1, line.length - 1)] - line[Math.max(k - 1, 0)]) / 2 : 1);

/** Of the sand that stands above the bed; scour is left out. NaN if there is none. */
export function centroid({ x, y = [0] }: DuneNodes, heights: ArrayLike<number>): { x: number; y: number } {
  let [volume, momentX, momentY] = [0, 0, 0];
  for (let j = 0; j < y.length; j++) {
    for (let i = 0; i < x.length; i++) {
      const part = Math.max(0, heights[j * x.length + i]) * lengthAt(x, i) * lengthAt(y, j);
      volume += part;
      momentX += part * x[i];
      momentY += part * y[j];
    }
  }
  return { x: momentX / volume, y: momentY / volume };
}

export const crestHeight = (heights: ArrayLike<number>): number => extremes(heights)[1];

/** The steepest fall and the steepest rise from a node to the next downwind. */
export function steepestSlopes({ x }: DuneNodes, heights: ArrayLike<number>): { lee: number; windward: number } {
  let [lee, windward] = [0, 0];
  for (let flat = 0; flat < heights.length; flat++) {
    const i = flat % x.length;
    const slope = i === 0 ? 0 : (heights[flat] - heights[flat - 1]) / (x[i] - x[i - 1]);
    [lee, windward] = [Math.max(lee, -slope), Math.max(windward, slope)];
  }
  return { lee, windward };
}

/** How far the contour at `outline` reaches beyond the toe of the slip face, on the row nearest the centroid. */
export function hornLength(nodes: DuneNodes, heights: ArrayLike<number>, outline: number = crestHeight(heights) / 10): number {
  const { x, y = [0] } = nodes;
  const rows = Array.from(y, (_, j) => Array.from(x, (_, i) => heights[j * x.length + i]));
  /** Where the contour crosses after node i, which is inside it. */
  const edgeAfter = (row: readonly number[], i: number): number => (i + 1 < x.length ? x[i] + ((x[i + 1] - x[i]) * (row[i] - outline)) / (row[i] - row[i + 1]) : x[i]);
  const middle = centroid(nodes, heights).y;
  const distances = Array.from(y, (each) => Math.abs(each - middle));
  const axis = rows[distances.indexOf(extremes(distances)[0])];
  if (!axis || !(crestHeight(axis) > outline)) return 0;
  let toe = axis.indexOf(crestHeight(axis));
  while (axis[toe + 1] > outline) toe++;
  const tips = rows.map((row) => row.findLastIndex((height) => height > outline));
  return extremes(tips.map((tip, j) => (tip < 0 ? -Infinity : edgeAfter(rows[j], tip))))[1] - edgeAfter(axis, toe);
}
