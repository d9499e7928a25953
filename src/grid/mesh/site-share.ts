// What one rank holds of a mesh's cells, edges or vertices, and how their values travel.
import { SEGMENT } from "../../../assembly/records.js";
import { bracketOf } from "../../base/arrays.js";
import { once } from "../../base/once.js";
import type { Reals } from "../../runtime/engine.js";
import type { Message, Ranks } from "../../runtime/ranks.js";
import { alike } from "../across.js";
import { GridPart, cutsOf } from "../part.js";
import { cartesianGrid } from "../structured.js";

/** One list for each rank. */
type Lists = readonly Int32Array[];

/** `items` by their keys, which are below `count`, and otherwise in their order. */
export function dealt(items: Int32Array, count: number, keyOf: (item: number) => number): Int32Array[] {
  const sizes = new Int32Array(count);
  for (const item of items) sizes[keyOf(item)]++;
  const lists = Array.from(sizes, (size) => new Int32Array(size));
  for (const item of items) {
    const key = keyOf(item);
    lists[key][lists[key].length - sizes[key]--] = item;
  }
  return lists;
}

/** Messages to or from the other ranks that have any. */
export const messagesOf = (ranks: Ranks, arrays: readonly (Reals | Int32Array)[]): Message[] => arrays.flatMap((data, rank) => (rank !== ranks.rank && data.length > 0 ? { rank, data } : []));

/** Sends each rank its list, and returns those that the ranks had for this one. */
function traded(ranks: Ranks, lists: Lists): Int32Array[] {
  const sizes = new Int32Array(ranks.size ** 2);
  ranks.gather(Int32Array.from(lists, ({ length }) => length), sizes);
  const theirs = lists.map((list, rank) => (rank === ranks.rank ? list : new Int32Array(sizes[rank * ranks.size + ranks.rank])));
  ranks.exchange(messagesOf(ranks, lists), messagesOf(ranks, theirs));
  return theirs;
}

/** Where each rank's run of `count` sites begins, and the last one ends: between segments, if there are enough. */
export function siteCuts(count: number, ranks: number): number[] {
  const segments = Math.ceil(count / SEGMENT);
  return segments < ranks ? cutsOf(count, ranks, 1) : cutsOf(segments, ranks, 1).map((cut) => Math.min(count, cut * SEGMENT));
}

/** @internal This rank's slab of `total` sites in the whole mesh's order. */
export const lineOf = (total: number, ranks: Ranks): GridPart => new GridPart(cartesianGrid({ shape: [total] }), ranks, [siteCuts(total, ranks.size), [0, 1]]);

/** @internal A rank's sites are its own and then those of its rings, owner by owner. */
export class SiteShare {
  /** Of each site in the whole mesh. */
  readonly numbers: Int32Array;
  readonly own: number;
  /** For each rank: this one's sites that lie in its rings, and the run of this one's rings that it owns. */
  readonly lent: Lists;
  readonly borrowed: readonly (readonly [begin: number, end: number])[];
  /** The sites in the whole mesh's order, of which each rank has a slab. Files and the sums of kernels take that order, whoever owns a site. */
  readonly line: GridPart;
  private readonly cuts: readonly number[];
  /** For each rank: this one's sites that lie in its slab, and where its sites lie in this one's slab. */
  private readonly routes: () => { sites: Lists; places: Lists } = once(() => {
    const { ranks, numbers, cuts } = this;
    const sites = dealt(new Int32Array(this.own).map((_, site) => site), ranks.size, (site) => bracketOf(cuts, numbers[site])[0]);
    return { sites, places: traded(ranks, sites.map((list, rank) => list.map((site) => numbers[site] - cuts[rank]))) };
  });

  /** `byOwner` has the numbers of the sites that this rank holds, of `total`. */
  constructor(
    readonly ranks: Ranks,
    readonly total: number,
    byOwner: Lists,
  ) {
    let end = (this.own = byOwner[ranks.rank].length);
    this.borrowed = byOwner.map(({ length }, rank) => (rank === ranks.rank ? [0, 0] : [end, (end += length)]));
    this.numbers = new Int32Array(end);
    byOwner.forEach((list, rank) => this.numbers.set(list, this.borrowed[rank][0]));
    const siteOf = this.sitesByNumber();
    this.lent = traded(ranks, byOwner.with(ranks.rank, new Int32Array(0))).map((list) => list.map((number) => siteOf[number]));
    this.line = lineOf(total, ranks);
    this.cuts = this.line.starts[0];
  }

  /** The inverse of `numbers`, with -1 for what this rank does not hold. It is as long as the whole mesh, so it is not kept. */
  sitesByNumber(): Int32Array {
    const sites = new Int32Array(this.total).fill(-1);
    this.numbers.forEach((number, site) => (sites[number] = site));
    return sites;
  }

  /** This rank's slab of the line, from every rank's values on its sites. */
  toLine<Values extends Reals>(values: Values, slab: Values = alike(values, this.line.cells)): Values {
    return this.move(values, this.routes().sites, slab, this.routes().places);
  }

  /** The reverse. It leaves zeros in the rings. */
  fromLine<Values extends Reals>(slab: Values): Values {
    return this.move(slab, this.routes().places, alike(slab, this.numbers.length), this.routes().sites);
  }

  /** The values at any sites of the whole mesh, by their numbers. All ranks must call it. */
  fetch<Values extends Reals>(values: Values, wanted: Int32Array): Values {
    const { ranks, cuts } = this;
    const slots = dealt(wanted.map((_, slot) => slot), ranks.size, (slot) => bracketOf(cuts, wanted[slot])[0]);
    const asked = traded(ranks, slots.map((list, rank) => list.map((slot) => wanted[slot] - cuts[rank])));
    return this.move(this.toLine(values), asked, alike(values, wanted.length), slots);
  }

  private move<Values extends Reals>(source: Values, from: Lists, target: Values, to: Lists): Values {
    const { ranks } = this;
    const [sent, received] = [from, to].map((lists) => lists.map(({ length }, rank) => alike(source, rank === ranks.rank ? 0 : length)));
    sent.forEach((packed, rank) => packed.forEach((_, k) => (packed[k] = source[from[rank][k]])));
    ranks.exchange(messagesOf(ranks, sent), messagesOf(ranks, received));
    received.forEach((packed, rank) => packed.forEach((value, k) => (target[to[rank][k]] = value)));
    const [here, there] = [from[ranks.rank], to[ranks.rank]];
    for (let k = 0; k < here.length; k++) target[there[k]] = source[here[k]];
    return target;
  }
}
