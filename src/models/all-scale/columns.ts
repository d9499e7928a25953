import { HALO } from "../../../assembly/records.js";
import { strideOf, tabulate } from "../../base/arrays.js";
import { cutOf, planOf } from "../../grid/part.js";
import { type Field, Space } from "../../grid/space.js";
import type { StructuredGrid } from "../../grid/structured.js";

/** A value for each of this rank's columns, at each of its nodes. */
export const atEveryLevel = (grid: StructuredGrid, plan: ArrayLike<number>): Float64Array => tabulate(grid.cells, (flat) => plan[flat % plan.length]);

/** At each node, the sum of `values` over its column. The sums pass up from rank to rank. */
export function columnSums(grid: StructuredGrid, values: Float64Array): Float64Array {
  const [sums, ranks] = [new Float64Array(strideOf(grid.shape, 0)), cutOf(grid, 0)?.ranks];
  if (ranks && ranks.rank > 0) ranks.exchange([], [{ rank: ranks.rank - 1, data: sums }]);
  values.forEach((value, flat) => (sums[flat % sums.length] += value));
  if (ranks && ranks.rank + 1 < ranks.size) ranks.exchange([{ rank: ranks.rank + 1, data: sums }], []);
  return atEveryLevel(grid, ranks?.broadcast(sums, ranks.size - 1) ?? sums);
}

/** The ground plan under a rank's nodes. Its rows lie as far apart as those of a level. */
export class Columns extends Space {
  /** The cells in memory that cover the real ones. */
  private readonly span: number;

  constructor(private readonly nodes: Space) {
    super(nodes.workspace, planOf(nodes.grid), () => 0);
    const { shape } = this.grid;
    this.span = shape.length > 1 ? shape[0] * this.layout.strides[0] : shape[0] + HALO;
  }

  /** Copies one of the lowest levels of `field` to `plan`, also on the ranks above. */
  collect(plan: Field, field: Field, level: number): void {
    const { span, engine: { reals }, nodes: { grid, layout } } = this;
    const from = field.index + level * layout.strides[0];
    if (grid.offsets[0] === 0) reals.copyWithin(plan.index, from, from + span);
    cutOf(grid, 0)?.ranks.broadcast(reals.subarray(plan.index, plan.index + span));
  }

  /** Copies `plan` to the ground nodes of `field`. */
  deposit(field: Field, plan: Field): void {
    if (this.nodes.grid.offsets[0] === 0) this.engine.reals.copyWithin(field.index, plan.index, plan.index + this.span);
  }

  /** Gives each column the value of its place in a line of the whole grid along x, or for `k` = 1 along y. */
  writeLine(plan: Field, line: Float64Array, k: number): void {
    const { engine: { reals }, grid: { shape, offsets: [first] }, layout: { strides: [rowCells] } } = this;
    if (shape.length === 1) return reals.set(line.subarray(first, first + shape[0]), plan.index);
    for (let row = 0, at = plan.index; row < shape[0]; row++, at += rowCells) {
      if (k === 0) reals.set(line, at);
      else reals.fill(line[first + row], at, at + shape[1]);
    }
  }
}
