// Lines that cross ranks, dealt out anew so that each rank holds some of them whole. The serial kernels then run on
// them, which keeps the serial bits.
import { BUNDLE } from "../../../assembly/records.js";
import { strideOf } from "../../base/arrays.js";
import { Layout } from "../../grid/layout.js";
import { GridPart, cutsOf } from "../../grid/part.js";
import { type Field, Space } from "../../grid/space.js";
import { StructuredGrid } from "../../grid/structured.js";
import type { Message } from "../../runtime/ranks.js";

/** One rank's lines, as this rank sees them. */
interface Share {
  readonly rank: number;
  readonly first: number;
  readonly lines: number;
  /** Between planes, in that rank's field and in the copy of this rank's planes that waits at `staged`. */
  readonly stride: number;
  readonly staged: number;
  /** Rows of cells: the offset in a field, that in the copy, and the length. */
  readonly runs: Int32Array;
}

const made = new WeakMap<Space, WholeLines>();

export class WholeLines {
  /** This rank's lines side by side; there may be none. */
  readonly own: { readonly space: Space; readonly field: Field } | undefined;
  private readonly shares: readonly Share[];

  /** Undefined unless lines along that axis cross ranks. */
  static of(space: Space, axis: number): WholeLines | undefined {
    if (axis > 0 || !(space.grid instanceof GridPart)) return undefined;
    if (!made.has(space)) made.set(space, new WholeLines(space, space.grid));
    return made.get(space);
  }

  private constructor(
    private readonly source: Space,
    private readonly part: GridPart,
  ) {
    const { whole, ranks, shape } = part;
    const perPlane = strideOf(shape, 0);
    // A transform pairs the lines of a bundle, so bundles stay as they are in one process.
    const cuts = cutsOf(BUNDLE * Math.ceil(perPlane / BUNDLE), ranks.size, BUNDLE).map((line) => Math.min(line, perPlane));
    const gridOf = (lines: number): StructuredGrid => new StructuredGrid([whole.axes[0], { ...whole.axes[0], cells: lines }], [whole.boundary[0], ["wall", "wall"]]);
    this.shares = cuts.slice(1).flatMap((end, rank) => {
      const [first, lines] = [cuts[rank], end - cuts[rank]];
      if (lines === 0) return [];
      const [stride] = new Layout(gridOf(lines)).strides;
      const runs: number[] = [];
      source.layout.forEachRow(shape, (flat, offset, length) => {
        for (let plane = Math.floor(flat / perPlane); plane * perPlane < flat + length; plane++) {
          const [from, to] = [Math.max(flat, plane * perPlane + first), Math.min(flat + length, plane * perPlane + end)];
          if (from < to) runs.push(offset + from - flat, plane * stride + from - plane * perPlane - first, to - from);
        }
      });
      return { rank, first, lines, stride, staged: rank === ranks.rank ? 0 : source.workspace.cells(shape[0] * stride), runs: Int32Array.from(runs) };
    });
    const space = this.mine && new Space(source.workspace, gridOf(this.mine.lines), (layout) => layout.size);
    this.own = space && { space, field: space.field() };
  }

  /** Brings the lines of `field` into `own`, changes them there, and puts them into `out`. */
  apply(out: Field, field: Field, change: (whole: Field) => void): void {
    const [{ shares, own, part: { ranks } }, staged, planes] = [this, this.staged(), this.planes()];
    for (const share of shares) this.copy(field, share, true);
    ranks.exchange(staged, planes);
    if (own) change(own.field);
    ranks.exchange(planes, staged);
    for (const share of shares) this.copy(out, share, false);
  }

  /** A flat array over this rank's cells, as one over its lines. */
  collectArray(values: ArrayLike<number>): Float64Array {
    const { part: { ranks, shape, whole, offset }, mine } = this;
    const [perPlane, lines] = [strideOf(shape, 0), mine?.lines ?? 0];
    const result = new Float64Array(whole.shape[0] * lines);
    const taken = ({ first, lines: count }: Share): Float64Array => new Float64Array(shape[0] * count).map((_, flat) => values[Math.floor(flat / count) * perPlane + first + (flat % count)]);
    if (mine) result.set(taken(mine), offset * lines);
    ranks.exchange(this.others.map((share) => ({ rank: share.rank, data: taken(share) })), this.planesOf(result, 0, lines));
    return result;
  }

  private get mine(): Share | undefined {
    return this.shares.find(({ rank }) => rank === this.part.ranks.rank);
  }

  private get others(): Share[] {
    return this.shares.filter(({ rank }) => rank !== this.part.ranks.rank);
  }

  private copy({ index }: Field, { staged, stride, runs }: Share, outward: boolean): void {
    const { reals } = this.source.engine;
    const copy = staged || (this.own as { field: Field }).field.index + this.part.offset * stride;
    for (let k = 0; k < runs.length; k += 3) {
      const from = outward ? index + runs[k] : copy + runs[k + 1];
      reals.copyWithin(outward ? copy + runs[k + 1] : index + runs[k], from, from + runs[k + 2]);
    }
  }

  private staged(): Message[] {
    const { reals } = this.source.engine;
    return this.others.map(({ rank, staged, stride }) => ({ rank, data: reals.subarray(staged, staged + this.part.shape[0] * stride) }));
  }

  private planes(): Message[] {
    return this.own ? this.planesOf(this.source.engine.reals, this.own.field.index, this.own.space.layout.strides[0]) : [];
  }

  /** Each other rank's planes of this rank's lines. */
  private planesOf(values: Float64Array | Float32Array, start: number, stride: number): Message[] {
    const { cuts, ranks } = this.part;
    return stride === 0 ? [] : cuts.slice(1).flatMap((end, rank) => (rank === ranks.rank ? [] : { rank, data: values.subarray(start + cuts[rank] * stride, start + end * stride) }));
  }
}
