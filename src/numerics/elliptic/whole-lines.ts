// Lines that cross ranks, dealt out anew so that each rank holds some of them whole. The serial kernels then run on
// them, which keeps the serial bits.
import { BUNDLE } from "../../../assembly/records.js";
import { strideOf, tabulate } from "../../base/arrays.js";
import { Layout } from "../../grid/layout.js";
import { type GridPart, cutsOf } from "../../grid/part.js";
import { type Field, Space } from "../../grid/space.js";
import { StructuredGrid } from "../../grid/structured.js";
import type { Message } from "../../runtime/ranks.js";

/** One rank's lines. */
interface Share {
  readonly rank: number;
  readonly first: number;
  readonly lines: number;
}

/** How this rank's cells of a share are copied out of a field. */
interface Route {
  readonly rank: number;
  /** Between planes, in that rank's field and in the copy that starts at `staged`. */
  readonly stride: number;
  readonly staged: number;
  /** Rows of cells: the offset in a field, that in the copy, and the length. */
  readonly runs: Int32Array;
}

export class WholeLines {
  /** This rank's lines side by side, once there is memory for them. It may have none. */
  own: { readonly space: Space; readonly field: Field } | undefined;
  private readonly shares: readonly Share[];
  private readonly mine: Share | undefined;
  private routes: readonly Route[] = [];

  constructor(
    private readonly source: Space,
    private readonly part: GridPart,
  ) {
    const perPlane = strideOf(part.shape, 0);
    // A transform pairs the lines of a bundle, so bundles stay as they are in one process.
    const cuts = cutsOf(BUNDLE * Math.ceil(perPlane / BUNDLE), part.ranks.size, BUNDLE).map((line) => Math.min(line, perPlane));
    this.shares = cuts.slice(1).map((end, rank) => ({ rank, first: cuts[rank], lines: end - cuts[rank] })).filter(({ lines }) => lines > 0);
    this.mine = this.shares.find(({ rank }) => rank === part.ranks.rank);
  }

  get firstLine(): number {
    return this.mine?.first ?? 0;
  }

  /** Makes room for `apply`. */
  allocate(): this {
    const { source: { layout, workspace }, part: { whole, shape, ranks }, mine } = this;
    const perPlane = strideOf(shape, 0);
    const gridOf = (lines: number): StructuredGrid => new StructuredGrid([whole.axes[0], { ...whole.axes[0], cells: lines }], [whole.boundary[0], ["wall", "wall"]]);
    const space = mine && new Space(workspace, gridOf(mine.lines), ({ size }) => size);
    this.own = space && { space, field: space.field() };
    this.routes = this.shares.map(({ rank, first, lines }) => {
      const [[stride], runs] = [new Layout(gridOf(lines)).strides, [] as number[]];
      layout.forEachRow(shape, (flat, offset, length) => {
        for (let plane = Math.floor(flat / perPlane), start = plane * perPlane + first; plane * perPlane < flat + length; plane++, start += perPlane) {
          const [from, to] = [Math.max(flat, start), Math.min(flat + length, start + lines)];
          if (from < to) runs.push(offset + from - flat, plane * stride + from - start, to - from);
        }
      });
      return { rank, stride, staged: this.own && rank === ranks.rank ? this.own.field.index + this.part.offset * stride : workspace.cells(shape[0] * stride), runs: Int32Array.from(runs) };
    });
    return this;
  }

  /** Brings the lines of `field` into `own`, changes them there, and puts them into `out`. */
  apply(out: Field, field: Field, change: (whole: Field) => void): void {
    const { routes, own, part: { ranks, shape }, source: { engine: { reals } } } = this;
    const copies = routes.flatMap(({ rank, staged, stride }) => (rank === ranks.rank ? [] : { rank, data: reals.subarray(staged, staged + shape[0] * stride) }));
    const planes = own ? this.planesOf(reals, own.field.index, own.space.layout.strides[0]).filter(({ rank }) => rank !== ranks.rank) : [];
    for (const { staged, runs } of routes) for (let k = 0; k < runs.length; k += 3) reals.copyWithin(staged + runs[k + 1], field.index + runs[k], field.index + runs[k] + runs[k + 2]);
    ranks.exchange(copies, planes);
    if (own) change(own.field);
    ranks.exchange(planes, copies);
    for (const { staged, runs } of routes) for (let k = 0; k < runs.length; k += 3) reals.copyWithin(out.index + runs[k], staged + runs[k + 1], staged + runs[k + 1] + runs[k + 2]);
  }

  /** A flat array over this rank's cells, as one over its lines. */
  collectArray(values: ArrayLike<number>): Float64Array {
    const { ranks, shape, whole } = this.part;
    const lines = new Float64Array(whole.shape[0] * (this.mine?.lines ?? 0));
    const sends = this.shares.map((share) => ({ rank: share.rank, data: tabulate(shape[0] * share.lines, this.cellsOf(share)).map((cell) => values[cell]) }));
    ranks.exchange(sends, this.planesOf(lines, 0, this.mine?.lines ?? 0));
    return lines;
  }

  /** The reverse. */
  deliverArray(lines: Float64Array): Float64Array {
    const { ranks, shape, cells } = this.part;
    const [values, receives] = [new Float64Array(cells), this.shares.map(({ rank, lines: count }) => ({ rank, data: new Float64Array(shape[0] * count) }))];
    ranks.exchange(this.planesOf(lines, 0, this.mine?.lines ?? 0), receives);
    this.shares.map((share) => this.cellsOf(share)).forEach((cellOf, k) => receives[k].data.forEach((value, flat) => (values[cellOf(flat)] = value)));
    return values;
  }

  private cellsOf({ first, lines }: Share): (flat: number) => number {
    const perPlane = strideOf(this.part.shape, 0);
    return (flat) => Math.floor(flat / lines) * perPlane + first + (flat % lines);
  }

  /** Each rank's planes of this rank's lines. */
  private planesOf(values: Float64Array | Float32Array, start: number, stride: number): Message[] {
    const { cuts } = this.part;
    return stride === 0 ? [] : cuts.slice(1).map((end, rank) => ({ rank, data: values.subarray(start + cuts[rank] * stride, start + end * stride) }));
  }
}
