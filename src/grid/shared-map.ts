import { extremes } from "../base/arrays.js";
import { type Band, filledBand } from "../base/holes.js";
import type { Ranks } from "../runtime/ranks.js";
import { SharedRows } from "./shared-rows.js";

/** Points are sent in pages, of which a rank keeps about 4 million values. */
const [PAGE, MOST_PAGES] = [512, 8192];

/** A map of which each rank holds an even share of the rows. All must make the same calls. */
export class SharedMap {
  private readonly pages: Map<number, Float64Array> = new Map();

  /** @internal */
  constructor(
    /** @internal */
    readonly rows: SharedRows,
    /** @internal */
    readonly own: Float64Array,
  ) {}

  /** @internal A map that every rank has whole is taken as it is. */
  static of(values: Float64Array | SharedMap, rows: number, width: number): SharedMap {
    return values instanceof SharedMap ? values : new SharedMap(new SharedRows(undefined, rows, width), values);
  }

  /** The points of the whole map. */
  get length(): number {
    return this.rows.count * this.rows.width;
  }

  /** @internal Each rank may ask for its own band. */
  band(band: Band): Float64Array {
    return this.rows.fetch(this.own, band);
  }

  /** @internal Each rank may ask for its own rows, which should make up few bands. */
  rowsAt(wanted: ArrayLike<number>): Float64Array {
    const [{ width }, rows] = [this.rows, Int32Array.from(new Set(Array.from(wanted))).sort()];
    const [firsts, lasts] = [-1, 1].map((way) => rows.filter((row, k) => rows[k + way] !== row + way));
    const values = new Float64Array(wanted.length * width);
    for (let run = 0; this.onAny(run < firsts.length); run++) {
      const [first, end] = run < firsts.length ? [firsts[run], lasts[run] + 1] : [0, 0];
      const band = this.band([first, end]);
      for (let k = 0; k < wanted.length; k++) if (wanted[k] >= first && wanted[k] < end) values.set(band.subarray((wanted[k] - first) * width, (wanted[k] + 1 - first) * width), k * width);
    }
    return values;
  }

  /** @internal */
  extremes(): [number, number] {
    const [[least, greatest], { ranks }] = [extremes(this.own), this.rows];
    return ranks ? [-ranks.largest(-least), ranks.largest(greatest)] : [least, greatest];
  }

  /** @internal */
  onAny(here: boolean): boolean {
    return (this.rows.ranks?.largest(Number(here)) ?? Number(here)) > 0;
  }

  /** @internal With its holes filled from their surroundings; undefined if it has no value. */
  filled(): SharedMap | undefined {
    const { rows, rows: { own, count, width } } = this;
    const values = filledBand((band) => this.band(band), own, count, [...new Array(width).keys()], width, (open) => this.onAny(open));
    return this.onAny(!values) ? undefined : new SharedMap(rows, values as Float64Array);
  }

  /** @internal All ranks must ask for the same point. */
  at(row: number, column: number): number {
    const { pages, own, rows, rows: { ranks, width } } = this;
    if (!ranks) return own[row * width + column];
    const start = row * width + column - (column % PAGE);
    if (!pages.has(start)) {
      if (pages.size === MOST_PAGES) pages.clear();
      pages.set(start, this.page(ranks, rows.ownerOf(row), start, Math.min(PAGE, (row + 1) * width - start)));
    }
    return (pages.get(start) as Float64Array)[column % PAGE];
  }

  private page(ranks: Ranks, owner: number, start: number, length: number): Float64Array {
    const from = start - this.rows.own[0] * this.rows.width;
    return ranks.broadcast(owner === ranks.rank ? this.own.subarray(from, from + length) : new Float64Array(length), owner);
  }
}
