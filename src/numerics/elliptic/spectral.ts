import { indexAlong, sumsOver } from "../../grid/across.js";
import { cutOf } from "../../grid/part.js";
import type { Field, Space } from "../../grid/space.js";
import type { LineSolve } from "./options.js";
import type { Preconditioner } from "./preconditioners.js";
import { tridiagonalAlong } from "./shared-lines.js";
import { type StencilWeights, verticalAxis } from "./stencil.js";
import { eigenvaluesAlong, periodOf, transformAlong } from "./transform.js";
import type { LineSolver } from "./tridiagonal.js";

/**
 * The exact inverse of the stencil with its weights averaged over each level: transforms across, and a line solve for
 * each mode. The iterations that remain depend on how much the weights vary, and not on the number of cells.
 */
export class Spectral implements Preconditioner {
  private readonly vertical: number;
  private readonly across: readonly { axis: number; period: number; transform: ReturnType<typeof transformAlong> }[];
  private readonly lines: LineSolver;
  private readonly scale: number;

  constructor(
    private readonly space: Space,
    private readonly reach: number,
    lineSolve: LineSolve,
  ) {
    this.vertical = verticalAxis(space.grid);
    this.across = [...space.grid.shape.keys()].filter((axis) => axis !== this.vertical).map((axis) => ({ axis, period: periodOf(space.grid, axis), transform: transformAlong(space, axis) }));
    this.lines = tridiagonalAlong(space, this.vertical, reach, lineSolve);
    this.scale = this.across.reduce((scale, { period }) => scale / period, -1);
  }

  set({ lower, upper, b }: StencilWeights): void {
    const { grid, grid: { whole: { shape, cells } } } = this.space;
    const levelOf = indexAlong(grid, this.vertical);
    const levelled = (values: Float64Array): Float64Array => {
      const add = (levels: Float64Array, flat: number): number => (levels[levelOf(flat)] += values[flat]);
      // Where ranks hold whole levels, none need wait for another.
      const alone = this.vertical === 0 && !cutOf(grid, 1);
      const sums = alone ? values.reduce((levels, _, flat) => (add(levels, flat), levels), new Float64Array(shape[0])) : sumsOver(grid, shape[this.vertical], add);
      return values.map((_, flat) => (sums[levelOf(flat)] * sums.length) / cells);
    };
    const [below, above] = [levelled(lower[this.vertical]), levelled(upper[this.vertical])];
    const diagonal = levelled(b).map((value, flat) => value + below[flat] + above[flat]);
    for (const { axis } of this.across) {
      const eigenvalues = eigenvaluesAlong(grid, axis, this.reach);
      const [modeOf, weights] = [indexAlong(grid, axis), levelled(lower[axis].map((value, flat) => value + upper[axis][flat]))];
      for (let flat = 0; flat < grid.cells; flat++) diagonal[flat] += weights[flat] * eigenvalues[modeOf(flat)];
    }
    this.lines.factor(below, diagonal, above);
  }

  apply(q: Field, r: Field): void {
    const { across } = this;
    for (let k = 0; k < across.length; k++) across[k].transform.forward(q, k === 0 ? r : q);
    this.lines.solve(q, this.scale, across.length > 0 ? q : r);
    for (let k = 0; k < across.length; k++) across[k].transform.backward(q);
  }
}
