// Boxes of a field that lie in other ranks' memory. Rows are whole on their ranks.
import { product, strideOf, unflatten } from "../../base/arrays.js";
import { GridPart } from "../../grid/part.js";
import type { Field, Space } from "../../grid/space.js";
import type { StructuredGrid } from "../../grid/structured.js";
import type { Reals } from "../../runtime/engine.js";
import type { Message } from "../../runtime/ranks.js";

/** For each axis, in the indices of the whole grid. */
export type Box = readonly (readonly [first: number, end: number])[];

/** Cells that a kernel may read past the end of a row. */
export const OVERRUN = 8;

export const sizesOf = (box: Box): number[] => box.map(([first, end]) => Math.max(0, end - first));
export const isEmpty = (box: Box): boolean => product(sizesOf(box)) === 0;
export const overlapOf = (a: Box, b: Box): Box => a.map(([first, end], axis) => [Math.max(first, b[axis][0]), Math.min(end, b[axis][1])]);

/** A rank's cells with `rim` more on each side, and all the ghosts beyond the ends of the whole grid. */
export function reachOfRank(grid: StructuredGrid, rank: number, rim: number): Box {
  const cuts = grid.whole.shape.map((cells, axis) => (grid instanceof GridPart && grid.starts[axis]) || [0, cells]);
  return unflatten(rank, cuts.map(({ length }) => length - 1)).map((place, axis) => [place === 0 ? -Infinity : cuts[axis][place] - rim, place + 2 === cuts[axis].length ? Infinity : cuts[axis][place + 1] + rim]);
}

/** The offsets of a box's rows in an array with these strides, whose index 0 is at `origin`. */
function rowsOf(box: Box, strides: readonly number[], origin: readonly number[]): Int32Array {
  const sizes = sizesOf(box).with(-1, 1);
  return Int32Array.from({ length: product(sizes) }, (_, row) => unflatten(row, sizes).reduce((offset, index, axis) => offset + (box[axis][0] + index - origin[axis]) * strides[axis], 0));
}

interface Parcel {
  readonly rank: number;
  readonly rows: Int32Array;
  readonly length: number;
  /** Where its rows lie end to end. */
  readonly room: number;
}

/** Each rank gets copies of the box that it wants. Ghosts beyond the grid's ends come from the rank beside them. */
export class Borrowed {
  /** Of the copies. */
  readonly strides: readonly number[];
  private readonly copies: readonly number[];
  private readonly sent: readonly Parcel[];
  private readonly received: readonly Parcel[];

  constructor(
    private readonly space: Space,
    wanted: readonly Box[],
    copies: number,
  ) {
    const { grid, layout, workspace } = space;
    const { rank: own } = (grid as GridPart).ranks;
    const sizes = sizesOf(wanted[own]);
    this.strides = sizes.map((_, axis) => strideOf(sizes, axis));
    this.copies = Array.from({ length: copies }, () => workspace.cells(product(sizes) + OVERRUN));
    const parcel = (rank: number, box: Box, strides: readonly number[], origin: readonly number[]): Parcel | [] =>
      isEmpty(box) ? [] : { rank, rows: rowsOf(box, strides, origin), length: sizesOf(box)[box.length - 1], room: workspace.cells(product(sizesOf(box))) };
    this.sent = wanted.flatMap((box, rank) => parcel(rank, overlapOf(box, reachOfRank(grid, own, 0)), layout.strides, grid.offsets));
    this.received = wanted.flatMap((_, rank) => parcel(rank, overlapOf(wanted[own], reachOfRank(grid, rank, 0)), this.strides, wanted[own].map(([first]) => first)));
  }

  /** Returns the address of the copy's first cell. All ranks must call it. */
  fetch(field: Field, copy: number): number {
    const { sent, received, copies, space: { grid, engine: { reals, cell } } } = this;
    for (const { rows, length, room } of sent) for (let row = 0; row < rows.length; row++) reals.copyWithin(room + row * length, field.index + rows[row], field.index + rows[row] + length);
    (grid as GridPart).ranks.exchange(messagesOf(reals, sent), messagesOf(reals, received));
    for (const { rows, length, room } of received) for (let row = 0; row < rows.length; row++) reals.copyWithin(copies[copy] + rows[row], room + row * length, room + (row + 1) * length);
    return (copies[copy] * cell) | 0;
  }
}

const messagesOf = (reals: Reals, parcels: readonly Parcel[]): Message[] => parcels.map(({ rank, rows, length, room }) => ({ rank, data: reals.subarray(room, room + rows.length * length) }));
