// The spectral preconditioner where the spacing varies along one horizontal axis, as it does with latitude or under a map.
import { sum, tabulate } from "../../base/arrays.js";
import { indexAlong, sumsOver } from "../../grid/across.js";
import { cutOf } from "../../grid/part.js";
import type { Field, Space } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Table } from "../../runtime/workspace.js";
import { tridiagonalModes } from "./eigen.js";
import type { LineSolve } from "./options.js";
import type { Preconditioner } from "./preconditioners.js";
import { tridiagonalAlong } from "./shared-lines.js";
import type { StencilWeights } from "./stencil.js";
import { eigenvaluesAlong, periodOf, transformAlong } from "./transform.js";
import type { LineSolver } from "./tridiagonal.js";
import { WholeLines } from "./whole-lines.js";

/** An eigenvalue under this share of the largest belongs to a constant. */
const ROUND_OFF = 1e-13;

/** The eigenvectors of a column's stencil, as a transform along the first axis. */
class VerticalModes {
  /** Of each mode: what it adds to the diagonal. */
  readonly eigenvalues: Float64Array;
  /** Forward and backward. */
  private readonly matrices: readonly Table[];
  private readonly width: number;
  private readonly lines: WholeLines | undefined;
  private readonly whole: { space: Space; spare: Field | undefined; mix: Task<"mixPlanes"> } | undefined;

  constructor(
    private readonly space: Space,
    private readonly reach: number,
  ) {
    const [levels] = space.grid.whole.shape;
    this.eigenvalues = new Float64Array(levels);
    this.width = 4 * Math.ceil(levels / reach / 4);
    this.matrices = [0, 1].map(() => space.workspace.doubles(levels * this.width));
    this.lines = cutOf(space.grid, 0) && new WholeLines(space, 0, false).allocate();
    const own = this.lines ? this.lines.own?.space : space;
    this.whole = own && { space: own, spare: this.lines && own.field(), mix: own.engine.task("mixPlanes", own.layout.segments / levels, (own.grid.cells * levels) / 32) };
  }

  /** Solves (lower + upper + b) v - lower v(k - reach) - upper v(k + reach) = λ share v, whose weights make it symmetric. */
  set(lower: Float64Array, upper: Float64Array, b: Float64Array, share: Float64Array): void {
    const { reach, width, matrices: [forward, backward], space: { engine: { doubles } } } = this;
    for (let first = 0; first < reach; first++) {
      const chain = [...b.keys()].filter((level) => level % reach === first);
      const weights = chain.slice(1).reduce((all, level, j) => [...all, (all[j] * upper[level - reach]) / lower[level]], [1]);
      const roots = chain.map((level, j) => Math.sqrt(weights[j] * share[level]));
      const link = (level: number): number => -Math.sqrt((upper[level] * lower[level + reach]) / (share[level] * share[level + reach]));
      const { values, vectors } = tridiagonalModes(chain.map((level) => (lower[level] + upper[level] + b[level]) / share[level]), chain.slice(0, -1).map(link));
      const least = ROUND_OFF * Math.max(...values);
      chain.forEach((mode, m) => {
        this.eigenvalues[mode] = values[m] > least ? values[m] : 0;
        chain.forEach((level, j) => {
          doubles[forward.index + mode * width + j] = (vectors[m][j] * roots[j]) / share[level];
          doubles[backward.index + level * width + m] = vectors[m][j] / roots[j];
        });
      });
    }
  }

  /** `out` must not be `field`. */
  apply(out: Field, field: Field, backward: boolean): void {
    const { lines, whole, width, reach } = this;
    const { address } = this.matrices[Number(backward)];
    if (!lines) return whole?.mix(whole.space.record, out.address, field.address, address, width, reach);
    lines.apply(out, field, (columns) => {
      if (!whole?.spare) return;
      whole.mix(whole.space.record, whole.spare.address, columns.address, address, width, reach);
      whole.space.scale(columns, 1, whole.spare);
    });
  }
}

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
