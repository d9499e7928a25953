import { HALO } from "../../../assembly/records.js";
import { strideOf, tabulate } from "../../base/arrays.js";
import { sumsOver } from "../../grid/across.js";
import { GridPart } from "../../grid/part.js";
import { type Field, Space } from "../../grid/space.js";
import { StructuredGrid } from "../../grid/structured.js";

/** For each of this rank's nodes, the place of its column among those of the whole grid. */
export function columnIndex({ shape, offsets }: StructuredGrid): (flat: number) => number {
  const [own, first] = [strideOf(shape, 0), offsets[1] * strideOf(shape, 1)];
  return (flat) => first + (flat % own);
}

/** At each node, the sum of `values` over its column. */
export function columnSums(grid: StructuredGrid, values: Float64Array): Float64Array {
  const columnOf = columnIndex(grid);
  const sums = sumsOver(grid, strideOf(grid.whole.shape, 0), (totals, flat) => (totals[columnOf(flat)] += values[flat]));
  return tabulate(grid.cells, (flat) => sums[columnOf(flat)]);
}

/** The ground plan of a grid, which every rank holds whole. Its rows lie as far apart as those of a level. */
export class Columns extends Space {
  /** From a field of the plan to this rank's first column. */
  readonly shift: number;
  /** From one index along the grid's second axis to the next. */
  private readonly rowCells: number;

  constructor(private readonly nodes: Space) {
    const { whole, offsets } = nodes.grid;
    super(nodes.workspace, new StructuredGrid(whole.axes.slice(1), whole.boundary.slice(1)), () => 0);
    this.rowCells = whole.shape.length > 2 ? this.layout.strides[0] : 1;
    this.shift = offsets[1] * this.rowCells;
  }

  /** Copies one of the lowest levels of `field` to `plan`, on every rank. */
  collect(plan: Field, field: Field, level: number): void {
    const { rowCells, engine: { reals }, nodes: { grid, layout } } = this;
    const from = field.index + level * layout.strides[0];
    if (grid.offsets[0] === 0) reals.copyWithin(plan.index + this.shift, from, from + this.ownCells);
    if (!(grid instanceof GridPart)) return;
    const rows = grid.shape.length > 2 ? grid.starts[1] : grid.starts[1].with(-1, grid.whole.shape[1] + HALO);
    for (let rank = 0; rank + 1 < rows.length; rank++) grid.ranks.broadcast(reals.subarray(plan.index + rows[rank] * rowCells, plan.index + rows[rank + 1] * rowCells), rank);
  }

  /** Copies `plan` to the ground nodes of `field`. */
  deposit(field: Field, plan: Field): void {
    if (this.nodes.grid.offsets[0] === 0) this.engine.reals.copyWithin(field.index, plan.index + this.shift, plan.index + this.shift + this.ownCells);
  }

  /** Gives each column the value of its place along x, or for `k` = 1 along y. */
  writeLine(plan: Field, line: ArrayLike<number>, k: number): void {
    const { rowCells, engine: { reals }, grid: { shape } } = this;
    for (let row = 0, at = plan.index; row < (shape.length > 1 ? shape[0] : 1); row++, at += rowCells) {
      if (k === 0) reals.set(line, at);
      else reals.fill(line[row], at, at + shape[1]);
    }
  }

  private get ownCells(): number {
    const { shape } = this.nodes.grid;
    return shape.length > 2 ? shape[1] * this.rowCells : shape[1] + HALO;
  }
}
