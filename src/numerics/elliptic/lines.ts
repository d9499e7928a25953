import { BUNDLE } from "../../../assembly/records.js";
import { strideOf, unflatten } from "../../base/arrays.js";
import type { Space } from "../../grid/space.js";

/** All grid lines along one axis, in bundles. */
export class Lines {
  /** Where each starts in a flat array. The last is repeated to fill its bundle. */
  readonly starts: readonly number[];
  readonly bundles: number;
  private readonly table: number;

  constructor(
    private readonly space: Space,
    private readonly axis: number,
  ) {
    const { grid: { shape, cells }, layout, engine, workspace } = space;
    const stride = strideOf(shape, axis);
    const count = cells / shape[axis];
    this.bundles = Math.ceil(count / BUNDLE);
    this.starts = Array.from({ length: this.bundles * BUNDLE }, (_, k) => Math.min(k, count - 1)).map((line) => Math.floor(line / stride) * stride * shape[axis] + (line % stride));
    const offsetOf = (flat: number): number => unflatten(flat, shape).reduce((sum, index, other) => sum + index * layout.strides[other] * engine.cell, 0);
    this.table = workspace.record(this.starts.map(offsetOf)).address;
  }

  /** The words of `LinesSlot`, for cells in that order and scratch of that many rows of a bundle. */
  record(order: readonly number[], scratchRows: number): number[] {
    const { layout, engine, workspace } = this.space;
    const scratch = workspace.scratch(scratchRows * BUNDLE);
    return [this.table, workspace.record(order.map((index) => index * layout.strides[this.axis] * engine.cell)).address, order.length, scratch.address, scratch.size];
  }
}
