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

  each(row: number, visit: AddEntry, factor: number = 1): void {
    for (let entry = this.start[row]; entry < this.start[row + 1]; entry++) visit(this.columns[entry], factor * this.weights[entry]);
  }

  apply(values: ArrayLike<number>): Float64Array {
    const { start, columns, weights } = this;
    const result = new Float64Array(this.rows);
    for (let row = 0, entry = 0; row < result.length; row++) {
      let sum = 0;
      for (const end = start[row + 1]; entry < end; entry++) sum += weights[entry] * values[columns[entry]];
      result[row] = sum;
    }
    return result;
  }

  private grow(): void {
    const { columns, weights } = this;
    [this.columns, this.weights] = [new Int32Array(2 * columns.length), new Float64Array(2 * columns.length)];
    this.columns.set(columns);
    this.weights.set(weights);
  }
}
