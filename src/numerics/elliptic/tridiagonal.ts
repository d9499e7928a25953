import { BUNDLE, Factor } from "../../../assembly/records.js";
import { strideOf, tabulate } from "../../base/arrays.js";
import type { Field, Space } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import { Lines } from "./lines.js";

/** A pivot this many roundings from 0 belongs to a null vector, whose unknown is set to 0. */
const SINGULAR = 4096;

/** Cells that `reach` couples, in order. Steps of 2 round an odd ring visit all of it. */
export function chainsOf(cells: number, reach: number, cyclic: boolean): number[][] {
  if (cyclic && cells % reach !== 0) return [Array.from({ length: cells }, (_, j) => (j * reach) % cells)];
  return Array.from({ length: Math.min(reach, cells) }, (_, first) => Array.from({ length: Math.ceil((cells - first) / reach) }, (_, j) => first + j * reach));
}

/** Steps of 2 go north on the even rows, turn at the pole, and come back on the odd ones. */
const meridianChain = (cells: number): number[] => chainsOf(cells, 2, false).flatMap((chain, odd) => (odd ? chain.reverse() : chain));

/** Rows run through the chains in order. After them comes one for the last unknown of each cycle. */
type FactorStore = (row: number, factor: Factor, value: number) => void;

/** Returns what factors the line whose coefficients lie `stride` apart from `start` on. */
export function lineFactoriser(chains: readonly (readonly number[])[], cyclic: boolean, lower: ArrayLike<number>, diagonal: ArrayLike<number>, upper: ArrayLike<number>): (start: number, stride: number, put: FactorStore) => void {
  const cells = chains.flat().length;
  const inverse = (pivot: number, flat: number): number => (Math.abs(pivot) > SINGULAR * Number.EPSILON * Math.abs(diagonal[flat]) ? 1 / pivot : 0);
  const [uppers, coupling] = [new Float64Array(cells), new Float64Array(cells)];
  return (start, stride, put) => {
    const store = (row: number, pivot: number, below: number, above: number): void => {
      put(row, Factor.Pivot, pivot);
      put(row, Factor.Lower, below);
      put(row, Factor.Upper, above);
    };
    let row = 0;
    chains.forEach((chain, cycle) => {
      const open = chain.length - Number(cyclic);
      for (let j = 0; j < open; j++) {
        const flat = start + chain[j] * stride;
        const pivot = inverse(diagonal[flat] - (j > 0 ? lower[flat] * uppers[j - 1] : 0), flat);
        uppers[j] = j < open - 1 ? upper[flat] * pivot : 0;
        coupling[j] = pivot * (lower[flat] * (j > 0 ? coupling[j - 1] : 1) + (j < open - 1 ? 0 : upper[flat]));
        store(row + j, pivot, j > 0 ? lower[flat] * pivot : 0, uppers[j]);
      }
      if (cyclic) {
        for (let j = open - 1; j >= 0; j--) put(row + j, Factor.Coupling, (coupling[j] += j < open - 1 ? uppers[j] * coupling[j + 1] : 0));
        const flat = start + chain[open] * stride;
        const [before, after] = open > 0 ? [coupling[open - 1], coupling[0]] : [1, 1];
        store(row + open, 1, 0, 0);
        store(cells + cycle, inverse(diagonal[flat] - lower[flat] * before - upper[flat] * after, flat), open > 0 ? lower[flat] : 0, open > 0 ? upper[flat] : 0);
      }
      row += chain.length;
    });
  };
}

/** Solves diagonal p(k) - lower p(k - reach) - upper p(k + reach) = d on every line along an axis. Lines wrap if it is periodic, or between poles. */
export class Tridiagonal {
  private readonly lines: Lines;
  private readonly chains: readonly (readonly number[])[];
  private readonly cyclic: boolean;
  private readonly polar: boolean;
  private readonly factors: number;
  /** Cells in the factors of one row, and of one bundle. */
  private readonly rowCells: number;
  private readonly bundleCells: number;
  private readonly record: number;
  private readonly run: Task<"solveLines">;
  private readonly runFactoring: Task<"factorLines">;

  constructor(
    private readonly space: Space,
    private readonly axis: number,
    reach: number,
  ) {
    const { grid, engine, workspace } = space;
    const cells = grid.shape[axis];
    this.lines = new Lines(space, axis);
    this.polar = grid.boundary[axis][0] === "polar" && reach === 2;
    this.cyclic = this.polar || grid.boundary[axis][0] === "periodic";
    this.chains = this.polar ? [meridianChain(cells)] : chainsOf(cells, reach, this.cyclic);
    const cycles = this.cyclic ? this.chains.length : 0;
    this.rowCells = (this.cyclic ? 4 : 3) * BUNDLE;
    this.bundleCells = (cells + cycles) * this.rowCells;
    this.factors = workspace.cells(this.lines.bundles * this.bundleCells);
    this.record = workspace.record([...this.lines.record(this.chains.flat(), cells + 2), (this.factors * engine.cell) | 0, this.bundleCells * engine.cell, cycles]).address;
    this.run = engine.task("solveLines", this.lines.bundles, grid.cells / 2);
    this.runFactoring = engine.task("factorLines", this.lines.bundles, grid.cells / 2);
  }

  /** Stores the factors of coefficients that are flat arrays over the grid. Those that point past a wall are ignored. */
  factor(lower: ArrayLike<number>, diagonal: ArrayLike<number>, upper: ArrayLike<number>): void {
    const { space: { grid, engine: { reals } }, rowCells } = this;
    const stride = strideOf(grid.shape, this.axis);
    const southward = (flat: number): boolean => (Math.floor(flat / stride) % grid.shape[this.axis]) % 2 === 1;
    const [before, after] = [[lower, upper], [upper, lower]].map(([own, other]) => (this.polar ? tabulate(grid.cells, (flat) => (southward(flat) ? other : own)[flat]) : own));
    const factorLine = lineFactoriser(this.chains, this.cyclic, before, diagonal, after);
    this.lines.starts.forEach((start, line) => {
      const base = this.factors + Math.floor(line / BUNDLE) * this.bundleCells + (line % BUNDLE);
      factorLine(start, stride, (row, factor, value) => (reals[base + row * rowCells + factor * BUNDLE] = value));
    });
  }

  /** As `factor`, but fast enough for every step. It is for a reach of 1 between walls, and a matrix that is not singular. */
  factorFields(lower: Field, diagonal: Field, upper: Field): void {
    this.runFactoring(this.record, lower.address, diagonal.address, upper.address);
  }

  /** The solution for `factor` times `right`. `out` may be `right`. */
  solve(out: Field, factor: number, right: Field): void {
    this.run(this.record, out.address, right.address, factor);
  }
}

export type LineSolver = Pick<Tridiagonal, "factor" | "solve">;
