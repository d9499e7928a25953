// Measures of one dune in a wind toward +x, clear of the sides. Heights are flat arrays with x fastest, counted from the bed.
import { extremes } from "../base/arrays.js";
import { extremesOver, indexAlong, largestOver, neighbours, sectionAt, sumsOver, wholeOf } from "../grid/across.js";
import { type StructuredGrid, cartesianGrid } from "../grid/structured.js";

/** The true positions of all nodes, rising. A slice has no y. */
export interface DuneNodes {
  readonly x: ArrayLike<number>;
  readonly y?: ArrayLike<number>;
  /** Where the heights lie, if they are a rank's part. */
  readonly part?: StructuredGrid;
}

const partOf = ({ x, y, part }: DuneNodes): StructuredGrid => part ?? cartesianGrid({ shape: y ? [y.length, x.length] : [x.length] });

/** Half the distance between a node's neighbours. */
const lengthAt = (line: ArrayLike<number>, k: number): number => (line.length > 1 ? (line[Math.min(k + 1, line.length - 1)] - line[Math.max(k - 1, 0)]) / 2 : 1);

/** Of the sand that stands above the bed; scour is left out. NaN if there is none. */
export function centroid(nodes: DuneNodes, heights: ArrayLike<number>): { x: number; y: number } {
  const [{ x, y = [0] }, part] = [nodes, partOf(nodes)];
  const [columnOf, rowOf] = [indexAlong(part, part.shape.length - 1), nodes.y ? indexAlong(part, 0) : (): number => 0];
  const [volume, momentX, momentY] = sumsOver(part, 3, (sums, flat) => {
    const [i, j] = [columnOf(flat), rowOf(flat)];
    const sand = Math.max(0, heights[flat]) * lengthAt(x, i) * lengthAt(y, j);
    sums[0] += sand;
    sums[1] += sand * x[i];
    sums[2] += sand * y[j];
  });
  return { x: momentX / volume, y: momentY / volume };
}

export const crestHeight = (heights: ArrayLike<number>, part?: StructuredGrid): number => (part ? extremesOver(part, heights) : extremes(heights))[1];

/** The steepest fall and the steepest rise from a node to the next downwind. */
export function steepestSlopes(nodes: DuneNodes, heights: ArrayLike<number>): { lee: number; windward: number } {
  const [{ x }, part] = [nodes, partOf(nodes)];
  const columnOf = indexAlong(part, part.shape.length - 1);
  const slopes = neighbours(part, heights, part.shape.length - 1, -1).map((upwind, flat) => (columnOf(flat) === 0 ? 0 : (heights[flat] - upwind) / (x[columnOf(flat)] - x[columnOf(flat) - 1])));
  const [least, windward] = extremesOver(part, slopes);
  return { lee: Math.abs(least), windward };
}

/** How far the contour at a tenth of the crest reaches beyond the toe of the slip face, on the row nearest the centroid. */
export function hornLength(nodes: DuneNodes, heights: ArrayLike<number>): number {
  const [{ x, y }, part, values] = [nodes, partOf(nodes), Float64Array.from(heights)];
  const [outline, middle] = [crestHeight(heights, part) / 10, centroid(nodes, heights).y];
  if (Number.isNaN(middle)) return 0;
  /** Where the contour crosses after node i, which is inside it. */
  const edgeAfter = (row: Float64Array, i: number): number => (i + 1 < x.length ? x[i] + ((x[i + 1] - x[i]) * (row[i] - outline)) / (row[i] - row[i + 1]) : x[i]);
  const distances = Array.from(y ?? [], (each) => Math.abs(each - middle));
  const axis = y ? sectionAt(part, values, 0, distances.indexOf(extremes(distances)[0])) : wholeOf(part, values);
  if (!(crestHeight(axis) > outline)) return 0;
  let toe = axis.indexOf(crestHeight(axis));
  while (axis[toe + 1] > outline) toe++;
  const rows = y ? Array.from({ length: part.shape[0] }, (_, j) => values.subarray(j * x.length, (j + 1) * x.length)) : [axis];
  const tips = rows.map((row) => row.findLastIndex((height) => height > outline));
  return largestOver(part, extremes(tips.map((tip, j) => (tip < 0 ? -Infinity : edgeAfter(rows[j], tip))))[1]) - edgeAfter(axis, toe);
}
