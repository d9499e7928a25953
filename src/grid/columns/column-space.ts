// Columns in memory. Slots lie in rows of `width`, and each row has all its levels together, so level k of slot i of row
// r is at (r depth + k) width + i. A width of 1 puts lanes up the column, which suits a mesh with indirect neighbours.
// A multiple of 4 puts them across columns, which suits fixed offsets and all vertical work. A field of the surface
// has a depth of 1, so its index is the slot whatever the width.
import { Reduction, SEGMENT } from "../../../assembly/records.js";
import { once } from "../../base/once.js";
import type { Reals, Task } from "../../runtime/engine.js";
import type { Workspace } from "../../runtime/workspace.js";
import { anyOver, largestOver } from "../across.js";
import { Fold } from "../fold.js";
import { Field, POINTWISE_COST, Space } from "../space.js";
import { type Cells, Slots } from "./cells.js";
import { ColumnHalo } from "./column-halo.js";
import type { Columns } from "./columns.js";

export interface ColumnShape {
  readonly levels: number;
  /** It must divide the number of slots. */
  readonly width: number;
  /** Room for so many levels; `levels` by default. */
  readonly depth?: number;
}

/** Arrays go in and out as `Cells` has them. Extremes and health count the rank's own columns alone, so copies and padding may hold anything. */
export class ColumnSpace extends Space<Cells> {
  readonly levels: number;
  readonly width: number;
  readonly depth: number;
  /** Distances for kernels. */
  readonly levelStep: number;
  readonly rowStep: number;
  /** A field as one long row, for pointwise kernels and formulas. */
  readonly flat: Space<Slots>;
  /** For fields with one value for each column. */
  readonly surface: () => ColumnSpace;
  private readonly offsets: Int32Array;
  private readonly halo: ColumnHalo;
  private readonly scan: { runs: number; results: Fold; run: Task<"scanCells"> };
  private readonly terms: Fold | undefined;

  /** All ranks must call it. */
  constructor(
    workspace: Workspace,
    readonly columns: Columns,
    { levels, width, depth = levels }: ColumnShape,
  ) {
    super(workspace, columns.cells(levels), () => 0);
    const { engine } = workspace;
    [this.levels, this.width, this.depth, this.levelStep, this.rowStep] = [levels, width, depth, width * engine.cell, depth * width * engine.cell];
    this.flat = new Space(workspace, new Slots(columns, width, depth), () => 0);
    this.surface = once(() => (depth === 1 ? this : new ColumnSpace(workspace, columns, { levels: 1, width })));
    this.offsets = columns.held.slice(0, columns.count).map((slot) => this.offsetOf(slot));
    this.halo = new ColumnHalo(this);
    const runs = this.ownRuns();
    this.scan = {
      runs: workspace.record(runs.map((cells) => cells * engine.cell)).address,
      results: new Fold(workspace, runs.length / 2, columns.ranks),
      run: engine.task("scanCells", runs.length / 2, this.grid.cells * POINTWISE_COST),
    };
    this.terms = levels === 1 ? new Fold(workspace, columns.count, columns.ranks) : undefined;
  }

  /** Of a slot's highest level, in cells from the start of a field. */
  offsetOf(slot: number): number {
    return (slot - (slot % this.width)) * this.depth + (slot % this.width);
  }

  override field(): Field {
    return this.adopt(this.flat.field());
  }

  override block(count: number): Field[] {
    return this.flat.block(count).map((field) => this.adopt(field));
  }

  /** The memory of a field of another space, which must have as many slots and as much depth. */
  adopt({ index }: Field): Field {
    return new Field(index, this);
  }

  override fill(field: Field, value: number): void {
    this.flat.fill(field, value);
  }

  override scale(out: Field, a: number, x: Field): void {
    this.flat.scale(out, a, x);
  }

  override combine(out: Field, a: number, x: Field, b: number, y: Field): void {
    this.flat.combine(out, a, x, b, y);
  }

  override multiply(out: Field, a: number, x: Field, y: Field): void {
    this.flat.multiply(out, a, x, y);
  }

  /** Brings every copy up to date. All ranks must call it. */
  override refresh(field: Field): void {
    this.halo.fill(field.address);
  }

  override read({ index }: Field): Reals {
    const { offsets, levels, width, engine: { reals, precision } } = this;
    const values = new (precision === "f32" ? Float32Array : Float64Array)(this.grid.cells);
    for (let column = 0, cell = 0; column < offsets.length; column++) for (let k = 0, at = index + offsets[column]; k < levels; k++, at += width) values[cell++] = reals[at];
    return values;
  }

  /** It refreshes the field, so all ranks must call it. */
  override writeUnchecked(field: Field, values: ArrayLike<number>): void {
    const { offsets, levels, width, engine: { reals } } = this;
    for (let column = 0, cell = 0; column < offsets.length; column++) for (let k = 0, at = field.index + offsets[column]; k < levels; k++, at += width) reals[at] = values[cell++];
    this.refresh(field);
  }

  /** It gives the cell's number in the whole. */
  override find(field: Field, test: (value: number) => boolean): number[] | undefined {
    const own = this.read(field).findIndex(test);
    const first = -largestOver(this.grid, own < 0 ? -Infinity : -this.grid.numberOf(own));
    return first === Infinity ? undefined : [first];
  }

  override hasFiniteSum(field: Field): boolean {
    const { runs, run, results: { table, count } } = this.scan;
    run(runs, table.address, Reduction.Sum, field.address, field.address);
    let total = 0;
    for (let at = table.index, { doubles } = this.engine; at < table.index + count; at++) total += doubles[at];
    return !anyOver(this.grid, !Number.isFinite(total));
  }

  /** Sums have the same bits on any ranks only if they go column by column, so they are for fields of the surface. */
  override reduce(reduction: Reduction, x: Field, y: Field): number {
    if (reduction === Reduction.Sum || reduction === Reduction.Dot) return this.sumOver(x, reduction === Reduction.Dot ? y : undefined, false);
    const { runs, run, results } = this.scan;
    run(runs, results.table.address, reduction, x.address, y.address);
    return results.largest();
  }

  /** Σ area x, of a field of the surface. It allocates nothing. */
  integral(x: Field): number {
    return this.sumOver(x, undefined, true);
  }

  private sumOver(x: Field, y: Field | undefined, byArea: boolean): number {
    const { terms, offsets, columns: { areas }, engine: { reals, doubles } } = this;
    if (!terms) throw new Error("Only a field of the surface has a sum.");
    for (let column = 0; column < offsets.length; column++) doubles[terms.table.index + column] = reals[x.index + offsets[column]] * (y ? reals[y.index + offsets[column]] : byArea ? areas[column] : 1);
    return terms.sum();
  }

  /** The start and the length of each stretch of memory that holds the rank's own cells. */
  private ownRuns(): number[] {
    const [own, runs] = [new Uint8Array(this.flat.grid.cells), [] as number[]];
    for (const offset of this.offsets) for (let k = 0; k < this.levels; k++) own[offset + k * this.width] = 1;
    for (let start = own.indexOf(1); start >= 0; ) {
      let end = start;
      while (own[end] === 1 && end < start + SEGMENT) end++;
      runs.push(start, end - start);
      start = own.indexOf(1, end);
    }
    return runs;
  }
}
