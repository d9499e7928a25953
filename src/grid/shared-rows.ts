import type { Band } from "../base/holes.js";
import type { Message, Ranks } from "../runtime/ranks.js";
import { cutsOf } from "./part.js";

/** The rows of a map, dealt out evenly before it is known how a model will cut its grid. A rank may have none. */
export class SharedRows {
  readonly own: Band;
  private readonly cuts: readonly number[];

  constructor(
    readonly ranks: Ranks | undefined,
    readonly count: number,
    readonly width: number,
  ) {
    const rank = ranks?.rank ?? 0;
    this.cuts = cutsOf(count, ranks?.size ?? 1, 1);
    this.own = [this.cuts[rank], this.cuts[rank + 1]];
  }

  ownerOf(row: number): number {
    return this.cuts.findLastIndex((cut) => cut <= row);
  }

  /** Any band, from the `values` that the ranks have in their own. All must call it. */
  fetch(values: Float64Array, band: Band): Float64Array {
    const { ranks, cuts, own, width } = this;
    if (!ranks) return values.slice(band[0] * width, band[1] * width);
    const [wanted, result] = [new Int32Array(2 * ranks.size), new Float64Array((band[1] - band[0]) * width)];
    ranks.gather(Int32Array.from(band), wanted);
    const overlaps = (array: Float64Array, [first, end]: Band, bandOf: (rank: number) => ArrayLike<number>): Message[] =>
      cuts.slice(1).flatMap((_, rank) => {
        const [from, to] = [Math.max(first, bandOf(rank)[0]), Math.min(end, bandOf(rank)[1])];
        return from < to ? { rank, data: array.subarray((from - first) * width, (to - first) * width) } : [];
      });
    ranks.exchange(overlaps(values, own, (rank) => wanted.subarray(2 * rank)), overlaps(result, band, (rank) => cuts.slice(rank, rank + 2)));
    return result;
  }
}
