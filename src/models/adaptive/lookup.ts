import { TableSlot } from "../../../assembly/adaptive/records.js";
import { gathered, product, strideOf } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { checkArray } from "../../base/validate.js";
import { type FieldReader, indexRange, isReader, lengthOf, readChecked } from "../../grid/field-reader.js";
import { type FaceField, Field } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import { allOrNone } from "../../runtime/ranks.js";
import type { Table } from "../../runtime/workspace.js";
import { type Lattice, startOf } from "./lattice.js";

/** Entries past the end of each axis, which wrap or repeat the last. */
const PADDING = 2;
/** A double and a link. */
const SCRATCH_CELLS = 8;

/** The values in some rows, which may repeat and wrap, and where each lies among them. A reader is asked for ranges. */
function readRows(label: string, reader: FieldReader, shape: readonly number[], rows: Int32Array): [Float64Array, Int32Array] {
  const distinct = [...new Set(rows)].sort((a, b) => a - b);
  const [values, slots] = [new Float64Array(distinct.length * strideOf(shape, 0)), new Map(distinct.map((row, slot) => [row, slot]))];
  for (let first = 0, end = 1; end <= distinct.length; end++) {
    if (distinct[end] === distinct[end - 1] + 1) continue;
    values.set(readChecked(label, reader, shape, shape.map((count, axis) => (axis === 0 ? indexRange(distinct[first], end - first) : indexRange(0, count)))), first * strideOf(shape, 0));
    first = end;
  }
  return [values, rows.map((row) => slots.get(row) as number)];
}

/** @internal An array on the even grid, read between its entries. A rank holds the rows that its nodes can reach. */
export class Lookup {
  private readonly axes: Table;
  private readonly scratch: { address: number; size: number };
  private readonly interpolate: Task<"interpolateTable">;
  private source: { label: string; values: ArrayLike<number> | FieldReader; faceAxis: number } | undefined;
  /** The rows beyond this rank's own that the table has room for, and its shape and place. */
  private margin: number = 0;
  private shape: readonly number[] = [];
  private table: number = 0;

  constructor(private readonly lattice: Lattice) {
    const { space, space: { workspace } } = lattice;
    this.axes = workspace.doubles(2 * TableSlot.Size);
    this.scratch = workspace.scratch(SCRATCH_CELLS);
    this.interpolate = space.blockTask("interpolateTable", 1 / 2);
    this.makeRoom(space.ranks ? 2 * PADDING : Infinity);
  }

  /** Takes values at cell centres, or on the faces of `faceAxis` if there is one. */
  load(label: string, values: ArrayLike<number> | FieldReader, faceAxis: number = -1): void {
    const { engine, grid: { whole } } = this.lattice.space;
    const onAxis = lengthOf(label, values) === whole.cells ? -1 : faceAxis;
    try {
      if (!isReader(values)) checkArray(label, values, whole.faceShape(onAxis), engine.largestNumber);
      this.source = { label, values, faceAxis: onAxis };
      this.fill();
    } catch (error) {
      if (onAxis < 0 || !(error instanceof FoehnError) || error.facts.expected === undefined) throw error;
      throw new FoehnError(error.code, error.facts, `${error.message} An array of ${whole.cells} values at cell centres is also accepted.`);
    }
  }

  /** `places` count cells from the low edges. They lie `onNodes`, those of the high edges included, or in cells. */
  evaluate(out: Field, places: FaceField, onNodes: boolean): void {
    const { lattice: { axes, toOuter, space: { engine: { cell }, ranks } }, scratch } = this;
    const needed = ranks ? Math.ceil(this.reachOf(places, onNodes)) + PADDING : 0;
    if (needed > this.margin) {
      this.makeRoom(2 * needed);
      this.fill();
    }
    this.interpolate(out.start, (this.table * cell) | 0, axes > 1 ? this.shape[1] * cell : 0, this.axes.address, startOf(places), toOuter, scratch.address, scratch.size);
  }

  /** How many rows any place on any rank lies from its own. */
  private reachOf({ components: [rows] }: FaceField, onNodes: boolean): number {
    const { space, space: { layout: { strides: [row, column = 0] } }, indices: { components: [own] } } = this.lattice;
    const offsets = onNodes ? [0, row, column, row + column] : [0];
    return Math.max(...offsets.map((offset) => space.largestDifference(new Field(rows.index + offset, space), new Field(own.index + offset, space))));
  }

  private makeRoom(margin: number): void {
    const { workspace, grid: { whole, shape: [own] } } = this.lattice.space;
    const shape = whole.shape.map((cells, axis) => Math.min(cells, axis === 0 ? own + 2 * margin : Infinity) + 1 + PADDING);
    if (shape[0] !== this.shape[0]) this.table = workspace.cells(product(shape));
    [this.margin, this.shape] = [margin, shape];
  }

  private fill(): void {
    const { lattice, lattice: { space: { engine, ranks, grid: { whole, offsets } } } } = this;
    const { label, values, faceAxis } = this.source as NonNullable<Lookup["source"]>;
    const shape = whole.faceShape(faceAxis);
    const lines = this.shape.map((count, axis): Int32Array => {
      const [cells, period] = [whole.shape[axis], lattice.wraps(axis) ? whole.shape[axis] : 0];
      const start = count > cells + PADDING ? 0 : period ? (offsets[axis] - this.margin + period) % period : Math.max(0, offsets[axis] - this.margin);
      const slots = [axis === faceAxis ? 0 : 0.5, period || shape[axis] - 1, period, period && 1 / period, start, count - 1 - PADDING, strideOf(this.shape, axis) * engine.cell];
      engine.doubles.set(slots, this.axes.index + (lattice.axes - 1 - axis) * TableSlot.Size);
      return indexRange(start, count).map((entry) => (period ? entry % period : Math.min(entry, shape[axis] - 1)));
    });
    const [held, rows] = isReader(values) ? allOrNone(ranks, () => readRows(label, values, shape, lines[0])) : [values, lines[0]];
    engine.reals.set(gathered(held, lines.with(0, rows).map((line, axis) => Array.from(line, (entry) => entry * strideOf(shape, axis)))), this.table);
  }
}
