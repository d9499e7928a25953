import { extremes, tabulate, unflatten } from "../base/arrays.js";
import { FoehnError } from "../base/errors.js";
import { hypot, pow } from "../base/math.js";
import { formatNumber } from "../base/text.js";
import { extremesOver, indexAlong, neighbours } from "./across.js";
import type { StructuredGrid } from "./structured.js";

/** About 56°. Beyond it the coordinate lines are too skewed for centred differences. */
export const STEEPEST = 1.5;
/** The share of a box's depth that terrain may fill. */
const HIGHEST = 2 / 3;

/**
 * The derivative along an axis, by the differences that the divergence uses, so that uniform flow has none. With
 * `flips`, the values change sign across a pole.
 */
export function derivative(grid: StructuredGrid, values: Float64Array, axis: number, flips: boolean = false): Float64Array {
  const [last, [edge], indexOf, width] = [grid.whole.shape[axis] - 1, grid.whole.boundary[axis], indexAlong(grid, axis), grid.width(axis)];
  const [before, centred, sign] = [neighbours(grid, values, axis, -1), edge === "periodic" || edge === "polar", flips && edge === "polar" ? -1 : 1];
  return neighbours(grid, values, axis, 1).map((after, flat) => {
    const index = indexOf(flat);
    return ((index === last ? sign : 1) * after - (index === 0 ? sign : 1) * before[flat]) / ((centred || index % last > 0 ? 2 : 1) * width);
  });
}

/** Where the nodes of a grid truly lie. Pairs are for x and y. */
export interface Geometry {
  readonly heights: Float64Array;
  /** ∂z/∂x̄ and ∂z/∂ȳ along a level; undefined where they are 0 everywhere. */
  readonly slopes: readonly (Float64Array | undefined)[];
  /** ∂z/∂z̄ */
  readonly thickness: Float64Array;
  /** True metres in a metre of x̄ and of ȳ; undefined where they are 1 everywhere. */
  readonly scales: readonly (Float64Array | undefined)[];
}

export const jacobianOf = ({ thickness, scales: [x, y] }: Geometry): Float64Array => thickness.map((depth, flat) => depth * (x?.[flat] ?? 1) * (y?.[flat] ?? 1));

/** A level's share of the way from the ground to the lid. `stretch` is the ratio of the top spacing to the bottom one. */
export const levelShare = (level: number, count: number, stretch: number): number => (stretch === 1 ? level / (count - 1) : (pow(stretch, level / (count - 1)) - 1) / (stretch - 1));

/** Levels that follow the ground and flatten toward the lid (Gal-Chen and Somerville 1975). */
export class Levels implements Geometry {
  readonly heights: Float64Array;
  readonly slopes: Geometry["slopes"];
  readonly thickness: Float64Array;
  readonly scales: Geometry["scales"];
  /** Its greatest height. */
  readonly lid: number;
  readonly groundRange: readonly [number, number];

  /** `ground` and `top` have a height for each column. */
  constructor(grid: StructuredGrid, ground: Float64Array, top: Float64Array, stretch: number, scalesAt: (heights: Float64Array) => Geometry["scales"]) {
    const { cells: count, first, spacing } = grid.whole.axes[0];
    const [lowestLid, lid] = extremesOver(grid, top);
    const refuse = (column: number, problem: string, advice: string): never => {
      const cell = unflatten(column, grid.shape).map((index, axis) => (axis > 0 ? index + grid.offsets[axis] : 0));
      throw new FoehnError("invalid-array", { name: "terrain", cell }, `The terrain ${problem} in ${grid.whole.describeCell(cell)}. ${advice}`);
    };
    const [lowest, highest] = (this.groundRange = extremesOver(grid, ground));
    const gaps = top.map((height, column) => height - ground[column]);
    const [narrowest] = extremesOver(grid, gaps);
    const column = gaps.indexOf(narrowest);
    if ((narrowest < (1 - HIGHEST) * (lowestLid - lowest) || narrowest <= 0) && column >= 0) {
      refuse(column, `is ${formatNumber(ground[column])} m high, ${narrowest <= 0 ? "which reaches" : "too near"} the lid at ${formatNumber(top[column])} m,`, `Raise the lid to ${formatNumber(lowest + 3 * Math.max(highest - lowest, spacing), 3)} m or more.`);
    }
    const shares = tabulate(grid.shape[0], (level) => levelShare(grid.offsets[0] + level, count, stretch));
    this.lid = lid;
    this.heights = tabulate(grid.cells, (flat) => ground[flat % ground.length] + shares[Math.floor(flat / ground.length)] * gaps[flat % ground.length]);
    this.scales = scalesAt(this.heights);
    const level = lowest === highest && lowestLid === lid;
    this.thickness = level && stretch === 1 && lowest === first && lid === first + (count - 1) * spacing ? new Float64Array(grid.cells).fill(1) : derivative(grid, this.heights, 0);
    this.slopes = [grid.shape.length - 1, 1].map((axis, k) => (level || k >= grid.shape.length - 1 ? undefined : derivative(grid, this.heights, axis)));
    const steepness = ground.map((_, at) => hypot(...[0, 1].map((k) => (this.slopes[k]?.[at] ?? 0) / (this.scales[k]?.[at] ?? 1))));
    const [, steepest] = extremes(steepness);
    if (steepest > STEEPEST && grid.offsets[0] === 0) {
      refuse(steepness.indexOf(steepest), `has a slope of ${formatNumber(steepest, 3)}, over the limit of ${STEEPEST},`, "Smooth it, use fewer nodes, or check its units and that periodic sides meet at one height.");
    }
  }
}
