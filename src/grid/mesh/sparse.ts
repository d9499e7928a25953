import { sum, tabulate } from "../../base/arrays.js";

/** Adds to the present row's entry in a column. */
export type AddEntry = (column: number, weight: number) => void;

/** A sparse matrix, for setting up and for diagnostics. */
export class Sparse {
  readonly start: Int32Array;
  columns: Int32Array;
  weights: Float64Array;
  /** Entries in the longest row. */
  readonly width: number = 1;

  constructor(
    readonly rows: number,
    fill: (row: number, add: AddEntry) => void,
  ) {
    [this.start, this.columns, this.weights] = [new Int32Array(rows + 1), new Int32Array(4 * rows), new Float64Array(4 * rows)];
    let [first, end] = [0, 0];
    const add: AddEntry = (column, weight) => {
      let entry = first;
      while (entry < end && this.columns[entry] !== column) entry++;
      if (entry === end && end++ === this.columns.length) this.grow();
      this.columns[entry] = column;
      this.weights[entry] += weight;
    };
    for (let row = 0; row < rows; row++) {
      fill(row, add);
      this.width = Math.max(this.width, end - first);
      this.start[row + 1] = first = end;
    }
  }

  /** Where entry k of a row lies, or the last of a row that has too few. */
  entry(row: number, k: number): number {
    return Math.min(this.start[row] + k, this.start[row + 1] - 1);
  }

  each(row: number, visit: AddEntry, factor: number = 1): void {
    for (let entry = this.start[row]; entry < this.start[row + 1]; entry++) visit(this.columns[entry], factor * this.weights[entry]);
  }

  apply(values: ArrayLike<number>): Float64Array {
    const { start, columns, weights } = this;
    const result = new Float64Array(this.rows);
    for (let row = 0, entry = 0; row < result.length; row++) {
      let total = 0;
      for (const end = start[row + 1]; entry < end; entry++) total += weights[entry] * values[columns[entry]];
      result[row] = total;
    }
    return result;
  }

  /** As `apply`, with its bits, for values that come a slab at a time with the column of the first. */
  applyInSlabs(slabs: Iterable<readonly [first: number, values: ArrayLike<number>]>): Float64Array {
    const { start, columns, weights, rows } = this;
    const terms = new Float64Array(start[rows]);
    for (const [first, values] of slabs) {
      for (let entry = 0; entry < terms.length; entry++) if (columns[entry] >= first && columns[entry] < first + values.length) terms[entry] = weights[entry] * values[columns[entry] - first];
    }
    return tabulate(rows, (row) => sum(terms.subarray(start[row], start[row + 1])));
  }

  private grow(): void {
    const { columns, weights } = this;
    [this.columns, this.weights] = [new Int32Array(2 * columns.length), new Float64Array(2 * columns.length)];
    this.columns.set(columns);
    this.weights.set(weights);
  }
}
