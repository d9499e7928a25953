// Fields on one rank's sites of a mesh: the exchange of their rings, and reductions that leave the rings out.
import { Reduction } from "../../../assembly/records.js";
import { once } from "../../base/once.js";
import type { Reals } from "../../runtime/engine.js";
import { anyOver } from "../across.js";
import { type Field, Space } from "../space.js";
import { cartesianGrid } from "../structured.js";
import { type SiteShare, messagesOf } from "./site-share.js";
import type { Sites } from "./sites.js";

export class PartFields {
  /** Where the values for each rank are packed, in the engine's `reals`. */
  private readonly packed: readonly number[];
  /** A field's first sites, which are the rank's own. */
  private readonly own: Space;
  private readonly slab: () => Field = once(() => new Space(this.space.workspace, this.share.line, () => 0).field());
  private readonly products: () => Field = once(() => this.space.field());

  constructor(
    private readonly space: Space<Sites>,
    private readonly share: SiteShare,
  ) {
    this.packed = share.lent.map(({ length }) => length && space.workspace.cells(length));
    this.own = new Space(space.workspace, cartesianGrid({ shape: [Math.max(1, share.own)] }), () => 0);
  }

  /** What arrives lands in the field itself. */
  refresh({ index }: Field): void {
    const { packed, share: { ranks, lent, borrowed }, space: { engine: { reals } } } = this;
    const sent = lent.map((sites, rank) => {
      for (let k = 0, at = packed[rank]; k < sites.length; k++) reals[at + k] = reals[index + sites[k]];
      return reals.subarray(packed[rank], packed[rank] + sites.length);
    });
    ranks.exchange(messagesOf(ranks, sent), messagesOf(ranks, borrowed.map(([begin, end]) => reals.subarray(index + begin, index + end))));
  }

  reduce(reduction: Reduction, x: Field, y: Field): number {
    const { space, share } = this;
    if (reduction !== Reduction.Sum && reduction !== Reduction.Dot) return share.ranks.largest(share.own > 0 ? this.own.reduce(reduction, x, y) : -Infinity);
    // A sum has the bits of one process only in the segments of the whole mesh.
    const [terms, slab] = [reduction === Reduction.Dot ? this.products() : x, this.slab()];
    if (terms !== x) space.multiply(terms, 1, x, y);
    share.toLine(this.viewOf(terms, share.own), this.viewOf(slab, share.line.cells));
    return slab.space.sum(slab);
  }

  /** Each rank sums its own sites, so that no values travel. */
  hasFiniteSum(field: Field): boolean {
    return !anyOver(this.space.grid, this.share.own > 0 && !this.own.hasFiniteSum(field));
  }

  find(field: Field, test: (value: number) => boolean): number[] | undefined {
    const { ranks, numbers, own } = this.share;
    let first = Infinity;
    this.viewOf(field, own).forEach((value, site) => test(value) && (first = Math.min(first, numbers[site])));
    first = -ranks.largest(-first);
    return first === Infinity ? undefined : [first];
  }

  private viewOf({ index }: Field, length: number): Reals {
    return this.space.engine.reals.subarray(index, index + length);
  }
}
