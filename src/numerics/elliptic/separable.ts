// The spectral preconditioner where the spacing varies along one horizontal axis, as it does with latitude or under a map.
import { sum, tabulate } from "../../base/arrays.js";
import { indexAlong, sumsOver } from "../../grid/across.js";
import type { Field, Space } from "../../grid/space.js";
import type { LineSolve } from "./options.js";
import type { Preconditioner } from "./preconditioners.js";
import { tridiagonalAlong } from "./shared-lines.js";
import type { StencilWeights } from "./stencil.js";
import { eigenvaluesAlong, periodOf, transformAlong } from "./transform.js";
import type { LineSolver } from "./tridiagonal.js";
import { VerticalModes } from "./vertical-modes.js";

/**
 * The exact inverse of the nearest stencil whose horizontal weights are a function of the level times one of the place
 * along `uneven`: vertical modes, a Fourier transform along any other axis, and a line solve for each mode.
 */
export class Separable implements Preconditioner {
  private readonly modes: VerticalModes;
  private readonly across: readonly { axis: number; transform: ReturnType<typeof transformAlong> }[];
  private readonly lines: LineSolver;
  private readonly spectrum: Field;
  private readonly scale: number;

  constructor(
    private readonly space: Space,
    private readonly reach: number,
    lineSolve: LineSolve,
    private readonly uneven: number,
  ) {
    this.modes = new VerticalModes(space, reach);
    this.across = [...space.grid.shape.keys()].filter((axis) => axis > 0 && axis !== uneven).map((axis) => ({ axis, transform: transformAlong(space, axis) }));
    this.lines = tridiagonalAlong(space, uneven, reach, lineSolve);
    this.spectrum = space.field();
    this.scale = this.across.reduce((scale, { axis }) => scale / periodOf(space.grid, axis), -1);
  }

  set({ lower, upper, b }: StencilWeights): void {
    const { uneven, modes, space: { grid, grid: { whole: { shape, cells } } } } = this;
    const [levelOf, placeOf] = [indexAlong(grid, 0), indexAlong(grid, uneven)];
    const meansAlong = (axis: number, ...parts: Float64Array[]): Float64Array => {
      const indexOf = axis === 0 ? levelOf : placeOf;
      return sumsOver(grid, shape[axis], (sums, flat) => (sums[indexOf(flat)] += parts[0][flat] + (parts[1]?.[flat] ?? 0))).map((total) => (total * shape[axis]) / cells);
    };
    const byLevel = meansAlong(0, lower[uneven], upper[uneven]);
    const mean = sum(byLevel) / shape[0];
    modes.set(meansAlong(0, lower[0]), meansAlong(0, upper[0]), meansAlong(0, b), byLevel.map((weight) => weight / mean));
    const [before, after] = [lower, upper].map((weights) => meansAlong(uneven, weights[uneven])).map((means) => tabulate(grid.cells, (flat) => means[placeOf(flat)]));
    const diagonal = before.map((weight, flat) => weight + after[flat] + modes.eigenvalues[levelOf(flat)]);
    for (const { axis } of this.across) {
      const [eigenvalues, modeOf, weights] = [eigenvaluesAlong(grid, axis, this.reach), indexAlong(grid, axis), meansAlong(uneven, lower[axis], upper[axis])];
      for (let flat = 0; flat < grid.cells; flat++) diagonal[flat] += weights[placeOf(flat)] * eigenvalues[modeOf(flat)];
    }
    this.lines.factor(before, diagonal, after);
  }

  apply(q: Field, r: Field): void {
    const { across, spectrum, modes } = this;
    modes.apply(spectrum, r, false);
    for (let k = 0; k < across.length; k++) across[k].transform.forward(spectrum, spectrum);
    this.lines.solve(spectrum, this.scale, spectrum);
    for (let k = 0; k < across.length; k++) across[k].transform.backward(spectrum);
    modes.apply(q, spectrum, true);
  }
}
