import { extremes, unflatten } from "../base/arrays.js";
import { FoehnError } from "../base/errors.js";
import { hypot, pow } from "../base/math.js";
import { formatNumber } from "../base/text.js";
import { extremesOver, indexAlong, neighbours } from "./across.js";
import type { StructuredGrid } from "./structured.js";

/** About 56°. Beyond it the coordinate lines are too skewed for centred differences. */
export const STEEPEST = 1.5;
/** The share of a box's depth that terrain may fill. */
const HIGHEST = 2 / 3;

/** The derivative along an axis, by the differences that the divergence uses, so that uniform flow has none. */
export function derivative(grid: StructuredGrid, values: Float64Array, axis: number): Float64Array {
  const [{ cells, spacing }, wraps, indexOf] = [grid.whole.axes[axis], grid.whole.boundary[axis][0] === "periodic", indexAlong(grid, axis)];
  const before = neighbours(grid, values, axis, -1);
  return neighbours(grid, values, axis, 1).map((after, flat) => (after - before[flat]) / ((wraps || indexOf(flat) % (cells - 1) > 0 ? 2 : 1) * spacing));
}

/** Levels that follow the ground and flatten toward the lid (Gal-Chen and Somerville 1975), on a grid from `boxGrid`. */
export class Levels {
  readonly heights: Float64Array;
  /** ∂z/∂x and ∂z/∂y along a level; undefined where they are 0 everywhere. */
  readonly slopes: readonly (Float64Array | undefined)[];
  /** ∂z/∂z̄, which is also the Jacobian. */
  readonly thickness: Float64Array;
  readonly lid: number;
  readonly groundRange: readonly [number, number];

  /** `ground` has a height for each column. `stretch` is the ratio of the top spacing to the bottom one. */
  constructor(grid: StructuredGrid, ground: Float64Array, stretch: number) {
    const { cells: count, first, spacing } = grid.whole.axes[0];
    const lid = (this.lid = first + (count - 1) * spacing);
    const refuse = (column: number, problem: string, advice: string): never => {
      const cell = unflatten(column, grid.shape).map((index, axis) => (axis > 0 ? index + grid.offsets[axis] : 0));
      throw new FoehnError("invalid-array", { name: "terrain", cell }, `The terrain ${problem} in ${grid.whole.describeCell(cell)}. ${advice}`);
    };
    const [lowest, highest] = (this.groundRange = extremesOver(grid, ground));
    if ((highest - lowest > HIGHEST * (lid - lowest) || highest >= lid) && ground.includes(highest)) {
      refuse(ground.indexOf(highest), `is ${formatNumber(highest)} m high, ${highest >= lid ? "which reaches" : "too near"} the lid at ${formatNumber(lid)} m,`, `Raise the lid to ${formatNumber(lowest + 3 * Math.max(highest - lowest, spacing), 3)} m or more.`);
    }
    const shareAt = (level: number): number => (stretch === 1 ? level / (count - 1) : (pow(stretch, level / (count - 1)) - 1) / (stretch - 1));
    this.heights = new Float64Array(grid.cells).map((_, flat) => {
      const floor = ground[flat % ground.length];
      return floor + shareAt(grid.offsets[0] + Math.floor(flat / ground.length)) * (lid - floor);
    });
    const even = stretch === 1 && lowest === first && highest === first;
    this.thickness = even ? new Float64Array(grid.cells).fill(1) : derivative(grid, this.heights, 0);
    this.slopes = [grid.shape.length - 1, 1].map((axis, k) => (lowest === highest || k >= grid.shape.length - 1 ? undefined : derivative(grid, this.heights, axis)));
    const steepness = ground.map((_, column) => hypot(this.slopes[0]?.[column] ?? 0, this.slopes[1]?.[column] ?? 0));
    const [, steepest] = extremes(steepness);
    if (steepest > STEEPEST && grid.offsets[0] === 0) {
      refuse(steepness.indexOf(steepest), `has a slope of ${formatNumber(steepest, 3)}, over the limit of ${STEEPEST},`, "Smooth it, use fewer nodes, or check its units and that periodic sides meet at one height.");
    }
  }
}
