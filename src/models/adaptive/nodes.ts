import { extremes, unflatten } from "../../base/arrays.js";
import { type ErrorCode, FoehnError } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { indexAlong, wholeOf } from "../../grid/across.js";
import type { FaceField, Field } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import { type Lattice, startOf } from "./lattice.js";

/** A corner that has shrunk to this share of the even grid's is about to fold, and adaptive steps would never get past it. */
const COLLAPSED = 1e-4;

/** @internal The places in a cell that the output holds. Its low and its high corner together give every node that can move. */
export const POINTS = ["centre", "low", "high"] as const;

/** @internal The grid at one time. Lengths count cells of the even grid. */
export class Nodes {
  readonly shift: FaceField;
  readonly size: Field;
  private readonly fold: Field;
  private readonly measureCells: Task<"measureCells">;

  constructor(readonly lattice: Lattice) {
    const { space } = lattice;
    this.shift = space.faceField();
    this.size = space.field();
    this.fold = space.field();
    this.measureCells = space.blockTask("measureCells", 1 / 4);
    this.measure();
  }

  /** Call it after changing `shift`. */
  measure(): void {
    this.measureCells(this.size.start, this.fold.start, startOf(this.shift), this.lattice.toOuter, this.lattice.row);
  }

  copy(other: Nodes): void {
    this.lattice.scale(this.shift, 1, other.shift);
    this.lattice.space.scale(this.size, 1, other.size);
  }

  /** `remedy` ends the message. The place is that in `before`, where the cell was still whole. */
  refuseFold(before: Nodes, code: ErrorCode, remedy: string): void {
    const { space } = this.lattice;
    // A maximum skips a NaN.
    if (space.largest(this.fold) < -COLLAPSED && Number.isFinite(space.sum(this.size))) return;
    const { cell, value, place } = before.greatest(this.fold);
    const state = !(value <= 0) ? "folds over" : `shrinks to ${formatNumber(-value, 2)} of its even size`;
    throw new FoehnError(code, { cell, jacobian: -value }, `The grid ${state} in ${place}. ${remedy}`);
  }

  /** One coordinate of a point in each of this rank's cells, in metres. */
  coordinates(axis: number, point: (typeof POINTS)[number]): Float64Array {
    const { space, space: { grid }, nodeShape, axes } = this.lattice;
    const [shifts, index, [low], { spacing }] = [space.read(this.shift.components[axis], nodeShape), indexAlong(grid, axis), this.lattice.bounds(axis), grid.axes[axis]];
    const [columns, row] = axes > 1 ? [grid.shape[1], nodeShape[1]] : [Infinity, 0];
    return new Float64Array(grid.cells).map((_, flat) => {
      const node = flat + Math.floor(flat / columns);
      if (point !== "centre") return low + spacing * (point === "low" ? index(flat) + shifts[node] : index(flat) + 1 + shifts[node + row + 1]);
      return low + spacing * (index(flat) + 0.5 + (shifts[node] + shifts[node + 1] + (shifts[node + row] + shifts[node + row + 1])) / 4);
    });
  }

  /** The cell in which a field is greatest, or not a number. It is slow, and meant for error messages. */
  greatest(field: Field): { cell: number[]; value: number; place: string } {
    const { space, space: { grid } } = this.lattice;
    const values = wholeOf(grid, space.read(field));
    const flat = values.some(Number.isNaN) ? values.findIndex(Number.isNaN) : values.indexOf(extremes(values)[1]);
    const cell = unflatten(flat, grid.whole.shape);
    const place = grid.coordinates.map((name, axis) => `${name} = ${formatNumber(wholeOf(grid, this.coordinates(axis, "centre"))[flat], 5)}`);
    return { cell, value: values[flat], place: `cell [${cell.join(", ")}] (${place.join(", ")})` };
  }
}
