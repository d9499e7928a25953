import { BUNDLE } from "../../../assembly/records.js";
import { strideOf, unflatten } from "../../base/arrays.js";
import type { Space } from "../../grid/space.js";
import type { StructuredGrid } from "../../grid/structured.js";

/** `lines` in whole bundles, with the last `repeated` ones again and again to fill the last. */
function filled(lines: readonly number[], repeated: number = 1): number[] {
  return Array.from({ length: BUNDLE * Math.ceil(lines.length / BUNDLE) }, (_, k) => lines[k < lines.length ? k : lines.length - repeated + ((k - lines.length) % repeated)]);
}

/**
 * Where the lines along an axis start in a flat array, in whole bundles. A transform takes lines half a bundle apart as
 * one complex line, so each is rounded with its partner. `inPairs` gives an order in which no cut between ranks parts them.
 */
export function lineStarts({ shape, cells }: StructuredGrid, axis: number, inPairs: boolean): number[] {
  const stride = strideOf(shape, axis);
  const lines = Array.from({ length: cells / shape[axis] }, (_, line) => Math.floor(line / stride) * stride * shape[axis] + (line % stride));
  const groupsOf = (size: number): number[][] => Array.from({ length: Math.ceil(lines.length / size) }, (_, group) => lines.slice(group * size, (group + 1) * size));
  if (!inPairs || (axis === 0 && shape.length < 3)) return filled(lines);
  if (axis < shape.length - 1) return groupsOf(2 * shape[2]).flatMap((pair) => filled(pair));
  const even = filled(groupsOf(shape[axis - 1] ?? 1).flatMap((plane) => (plane.length % 2 === 0 ? plane : [...plane, plane[plane.length - 1]])), 2);
  return even.map((_, k) => even[k - (k % BUNDLE) + ((2 * k) % BUNDLE) + Math.floor((2 * (k % BUNDLE)) / BUNDLE)]);
}

/** All grid lines along one axis, in bundles. */
export class Lines {
  /** Where each starts in a flat array. Some are repeated to fill a bundle. */
  readonly starts: readonly number[];
  readonly bundles: number;
  private readonly table: number;

  constructor(
    private readonly space: Space,
    private readonly axis: number,
    inPairs: boolean = false,
  ) {
    const { grid, grid: { shape }, layout, engine, workspace } = space;
    this.starts = lineStarts(grid, axis, inPairs);
    this.bundles = this.starts.length / BUNDLE;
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
