import { TableSlot } from "../../../assembly/adaptive/records.js";
import { gathered, strideOf } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { checkArray } from "../../base/validate.js";
import type { FaceField, Field } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Table } from "../../runtime/workspace.js";
import { type Lattice, startOf } from "./lattice.js";

/** Entries past the end of each axis, which wrap or repeat the last. */
const PADDING = 2;
/** A double and a link. */
const SCRATCH_CELLS = 8;

/** @internal An array on the even grid, read between its entries. A node may go anywhere, so every rank holds all of it. */
export class Lookup {
  private readonly shape: readonly number[];
  private readonly table: number;
  private readonly axes: Table;
  private readonly scratch: { address: number; size: number };
  private readonly interpolate: Task<"interpolateTable">;

  constructor(private readonly lattice: Lattice) {
    const { space, space: { workspace, grid } } = lattice;
    this.shape = grid.whole.shape.map((cells) => cells + 1 + PADDING);
    this.table = workspace.cells(this.shape.reduce((a, b) => a * b));
    this.axes = workspace.doubles(2 * TableSlot.Size);
    this.scratch = workspace.scratch(SCRATCH_CELLS);
    this.interpolate = space.blockTask("interpolateTable", 1 / 2);
  }

  /** Takes values at cell centres, or on the faces of `faceAxis` if there is one. */
  load(label: string, values: ArrayLike<number>, faceAxis: number = -1): void {
    const { lattice, lattice: { space: { engine, grid: { whole } } } } = this;
    const onAxis = values?.length === whole.cells ? -1 : faceAxis;
    const shape = whole.faceShape(onAxis);
    try {
      checkArray(label, values, shape, engine.largestNumber);
    } catch (error) {
      if (onAxis < 0 || !(error instanceof FoehnError) || error.facts.expected === undefined) throw error;
      throw new FoehnError(error.code, error.facts, `${error.message} An array of ${whole.cells} values at cell centres is also accepted.`);
    }
    const sources = this.shape.map((count, axis) => Array.from({ length: count }, (_, k) => (lattice.wraps(axis) ? k % whole.shape[axis] : Math.min(k, shape[axis] - 1)) * strideOf(shape, axis)));
    engine.reals.set(gathered(values, sources), this.table);
    shape.forEach((count, axis) => {
      const period = lattice.wraps(axis) ? whole.shape[axis] : 0;
      const slots = [axis === onAxis ? 0 : 0.5, period || count - 1, period, period && 1 / period, strideOf(this.shape, axis) * engine.cell];
      engine.doubles.set(slots, this.axes.index + (lattice.axes - 1 - axis) * TableSlot.Size);
    });
  }

  /** `places` count cells from the low edges. */
  evaluate(out: Field, places: FaceField): void {
    const { lattice: { axes, toOuter, space: { engine: { cell } } }, scratch } = this;
    this.interpolate(out.start, (this.table * cell) | 0, axes > 1 ? this.shape[1] * cell : 0, this.axes.address, startOf(places), toOuter, scratch.address, scratch.size);
  }
}
