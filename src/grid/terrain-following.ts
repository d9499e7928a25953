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
  /** True metres along x in a metre of ȳ, and along y in one of x̄; undefined where they are 0 everywhere. */
  readonly skews: readonly (Float64Array | undefined)[];
}

export type Stretches = Pick<Geometry, "scales" | "skews">;

/** True square metres in one of x̄ and ȳ. */
export const areaAt = ({ scales: [x, y], skews: [a, b] }: Stretches, flat: number): number => (x?.[flat] ?? 1) * (y?.[flat] ?? 1) - (a?.[flat] ?? 0) * (b?.[flat] ?? 0);

export const jacobianOf = (geometry: Geometry): Float64Array => geometry.thickness.map((depth, flat) => depth * areaAt(geometry, flat));

function unmapped(stretches: Stretches, pair: readonly Float64Array[], transposed: boolean): Float64Array[] {
  const { scales, skews } = stretches;
  return pair.map((own, k) => own.map((value, flat) => (value * (scales[1 - k]?.[flat] ?? 1) - pair[1 - k][flat] * (skews[transposed ? 1 - k : k]?.[flat] ?? 0)) / areaAt(stretches, flat)));
}

/** The components along x̄ and ȳ of a horizontal vector. */
export const evenParts = (stretches: Stretches, vector: readonly Float64Array[]): Float64Array[] => unmapped(stretches, vector, false);

/** The derivatives along x and y, from those along x̄ and ȳ. */
export const trueSlopes = (stretches: Stretches, derivatives: readonly Float64Array[]): Float64Array[] => unmapped(stretches, derivatives, true);

/** A level's share of the way from the ground to the lid. `stretch` is the ratio of the top spacing to the bottom one. */
export const levelShare = (level: number, count: number, stretch: number): number => (stretch === 1 ? level / (count - 1) : (pow(stretch, level / (count - 1)) - 1) / (stretch - 1));

/** Levels that follow the ground and flatten toward the lid (Gal-Chen and Somerville 1975). */
export class Levels implements Geometry {
  readonly heights: Float64Array;
  readonly slopes: Geometry["slopes"];
  readonly thickness: Float64Array;
  readonly scales: Geometry["scales"];
  readonly skews: Geometry["skews"];
  /** Its greatest height. */
  readonly lid: number;
  readonly groundRange: readonly [number, number];

  /** `ground` and `top` have a height for each column. */
  constructor(grid: StructuredGrid, ground: Float64Array, top: Float64Array, stretch: number, stretchesAt: (heights: Float64Array) => Stretches) {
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
    ({ scales: this.scales, skews: this.skews } = stretchesAt(this.heights));
    const level = lowest === highest && lowestLid === lid;
    this.thickness = level && stretch === 1 && lowest === first && lid === first + (count - 1) * spacing ? new Float64Array(grid.cells).fill(1) : derivative(grid, this.heights, 0);
    this.slopes = [grid.shape.length - 1, 1].map((axis, k) => (level || k >= grid.shape.length - 1 ? undefined : derivative(grid, this.heights, axis)));
    const [east, north] = trueSlopes(this, this.slopes.map((slopes) => ground.map((_, at) => slopes?.[at] ?? 0)));
    const steepness = east.map((slope, at) => hypot(slope, north[at]));
    const [, steepest] = extremes(steepness);
    if (steepest > STEEPEST && grid.offsets[0] === 0) {
      refuse(steepness.indexOf(steepest), `has a slope of ${formatNumber(steepest, 3)}, over the limit of ${STEEPEST},`, "Smooth it, use fewer nodes, or check its units and that periodic sides meet at one height.");
    }
  }
}
