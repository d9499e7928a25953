// Lines that cross ranks, dealt out anew so that each rank holds some of them whole. The serial kernels then run on
// them, which keeps the serial bits.
import { BUNDLE } from "../../../assembly/records.js";
import { strideOf, tabulate, unflatten } from "../../base/arrays.js";
import { Layout } from "../../grid/layout.js";
import { type Cut, cutOf, cutsOf } from "../../grid/part.js";
import { type Field, Space } from "../../grid/space.js";
import { StructuredGrid } from "../../grid/structured.js";
import type { Reals } from "../../runtime/engine.js";
import type { Message } from "../../runtime/ranks.js";
import { lineStarts } from "./lines.js";

/** One rank's lines: where each starts in a flat array over this rank's cells. */
interface Share {
  readonly rank: number;
  readonly starts: readonly number[];
}

/** How this rank's cells of a share are copied out of a field. */
interface Route {
  readonly rank: number;
  /** Between planes, in that rank's field and in the copy that starts at `staged`. */
  readonly stride: number;
  readonly staged: number;
  /** Runs of cells: the offset in a field, that in the copy, and the length. */
  readonly runs: Int32Array;
}

/** Lines along a row are moved cell by cell, for which a call costs far more. */
function copyRun(reals: Reals, to: number, from: number, cells: number): void {
  if (cells === 1) reals[to] = reals[from];
  else reals.copyWithin(to, from, from + cells);
}

export class WholeLines {
  /** This rank's lines side by side, once there is memory for them. It may have none. */
  own: { readonly space: Space; readonly field: Field } | undefined;
  private readonly cut: Cut;
  /** This rank's cells of a line. */
  private readonly length: number;
  private readonly shares: readonly Share[];
  private readonly mine: Share["starts"];
  private routes: readonly Route[] = [];

  constructor(
    private readonly source: Space,
    private readonly axis: number,
    inPairs: boolean,
  ) {
    const { grid } = source;
    const { ranks } = (this.cut = cutOf(grid, axis) as Cut);
    // A transform pairs the lines of a bundle, so bundles stay as they are in one process. One line needs no copies.
    const starts = lineStarts(grid, axis, inPairs);
    const cuts = cutsOf(starts.length, ranks.size, BUNDLE).map((line) => (grid.shape.length > 1 ? line : Math.min(line, 1)));
    this.length = grid.shape[axis];
    this.shares = cuts.slice(1).map((end, rank) => ({ rank, starts: starts.slice(cuts[rank], end) })).filter((share) => share.starts.length > 0);
    this.mine = this.shares.find(({ rank }) => rank === ranks.rank)?.starts ?? [];
  }

  /** Where one of this rank's whole lines starts in a field of the source. */
  offsetOf(line: number, starts: Share["starts"] = this.mine): number {
    const { grid, layout } = this.source;
    return unflatten(starts[line], grid.shape).reduce((offset, index, axis) => offset + index * layout.strides[axis], 0);
  }

  /** Makes room for `apply`. */
  allocate(): this {
    const { source: { layout, workspace, grid: { whole, offsets } }, cut: { ranks }, axis, length, mine } = this;
    const gridOf = (lines: number): StructuredGrid => new StructuredGrid([whole.axes[axis], { ...whole.axes[axis], cells: lines }], [whole.boundary[axis], ["wall", "wall"]]);
    const space = mine.length > 0 ? new Space(workspace, gridOf(mine.length), ({ size }) => size) : undefined;
    this.own = space && { space, field: space.field() };
    this.routes = this.shares.map(({ rank, starts }) => {
      const [[stride], firsts, runs] = [new Layout(gridOf(starts.length)).strides, starts.map((_, line) => this.offsetOf(line, starts)), [] as number[]];
      for (let plane = 0; plane < length; plane++) {
        firsts.forEach((first, line) => {
          if (first === firsts[line - 1] + 1) runs[runs.length - 1]++;
          else runs.push(first + plane * layout.strides[axis], plane * stride + line, 1);
        });
      }
      return { rank, stride, staged: this.own && rank === ranks.rank ? this.own.field.index + offsets[axis] * stride : workspace.cells(length * stride), runs: Int32Array.from(runs) };
    });
    return this;
  }

  /** Brings the lines of `field` into `own`, changes them there, and puts them into `out`. */
  apply(out: Field, field: Field, change: (whole: Field) => void): void {
    const { routes, own, length, cut: { ranks }, source: { engine: { reals } } } = this;
    const copies = routes.flatMap(({ rank, staged, stride }) => (rank === ranks.rank ? [] : { rank, data: reals.subarray(staged, staged + length * stride) }));
    const planes = own ? this.planesOf(reals, own.field.index, own.space.layout.strides[0]).filter(({ rank }) => rank !== ranks.rank) : [];
    for (const { staged, runs } of routes) for (let k = 0; k < runs.length; k += 3) copyRun(reals, staged + runs[k + 1], field.index + runs[k], runs[k + 2]);
    ranks.exchange(copies, planes);
    if (own) change(own.field);
    ranks.exchange(planes, copies);
    for (const { staged, runs } of routes) for (let k = 0; k < runs.length; k += 3) copyRun(reals, out.index + runs[k], staged + runs[k + 1], runs[k + 2]);
  }

  /** A flat array over this rank's cells, as one over its lines. */
  collectArray(values: ArrayLike<number>): Float64Array {
    const lines = new Float64Array(this.source.grid.whole.shape[this.axis] * this.mine.length);
    const sends = this.shares.map(({ rank, starts }) => ({ rank, data: tabulate(this.length * starts.length, this.cellsOf(starts)).map((cell) => values[cell]) }));
    this.cut.ranks.exchange(sends, this.planesOf(lines, 0, this.mine.length));
    return lines;
  }

  /** The reverse. */
  deliverArray(lines: Float64Array): Float64Array {
    const [values, receives] = [new Float64Array(this.source.grid.cells), this.shares.map(({ rank, starts }) => ({ rank, data: new Float64Array(this.length * starts.length) }))];
    this.cut.ranks.exchange(this.planesOf(lines, 0, this.mine.length), receives);
    this.shares.map(({ starts }) => this.cellsOf(starts)).forEach((cellOf, k) => receives[k].data.forEach((value, flat) => (values[cellOf(flat)] = value)));
    return values;
  }

  private cellsOf(starts: Share["starts"]): (flat: number) => number {
    const stride = strideOf(this.source.grid.shape, this.axis);
    return (flat) => Math.floor(flat / starts.length) * stride + starts[flat % starts.length];
  }

  /** Each rank's planes of this rank's lines. */
  private planesOf(values: Float64Array | Float32Array, start: number, stride: number): Message[] {
    const { starts } = this.cut;
    return stride === 0 ? [] : starts.slice(1).map((end, rank) => ({ rank, data: values.subarray(start + starts[rank] * stride, start + end * stride) }));
  }
}
