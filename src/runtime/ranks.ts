// The processes of one job. Every rank makes the same calls in the same order.
import { FoehnError } from "../base/errors.js";

/** Its memory must stay untouched until the call returns. */
export interface Message {
  readonly rank: number;
  readonly data: ArrayBufferView;
  /** Tells apart two messages between the same ranks in one exchange. */
  readonly tag?: number;
}

export abstract class Ranks {
  /** What this rank has sent, and the reductions that it has joined. */
  readonly traffic: { messages: number; bytes: number; reductions: number } = { messages: 0, bytes: 0, reductions: 0 };
  private readonly one: Float64Array = new Float64Array(1);
  private readonly each: Float64Array;

  constructor(
    readonly rank: number,
    readonly size: number,
  ) {
    this.each = new Float64Array(size);
  }

  /** Returns when all have been sent and received. */
  abstract exchange(sends: readonly Message[], receives: readonly Message[]): void;

  /** Fills `all` with every rank's `own`, which are of one length. */
  abstract gather(own: ArrayBufferView, all: ArrayBufferView): void;

  /** Ends the job over an error. On the first rank, which is the one to report it, it returns. */
  abstract giveUp(error: unknown): void;

  /** One number of every rank. The next call overwrites the result. */
  numbers(own: number): Float64Array {
    this.one[0] = own;
    this.gather(this.one, this.each);
    return this.each;
  }

  largest(own: number): number {
    return this.numbers(own).reduce((a, b) => Math.max(a, b));
  }

  /** Gives every rank the contents that `data` has on rank `from`. */
  broadcast<Data extends ArrayBufferView>(data: Data, from: number = 0): Data {
    const others = [...this.each.keys()].filter((rank) => rank !== from);
    if (this.rank === from) this.exchange(others.map((rank) => ({ rank, data })), []);
    else this.exchange([], [{ rank: from, data }]);
    return data;
  }
}

/** Evenly spaced ranks of a job, numbered from 0. This one has the place `rank` among them. */
export class RankGroup extends Ranks {
  constructor(
    private readonly job: Ranks,
    rank: number,
    size: number,
    private readonly apart: number,
  ) {
    super(rank, size);
  }

  exchange(sends: readonly Message[], receives: readonly Message[]): void {
    const inJob = (message: Message): Message => ({ ...message, rank: this.job.rank + (message.rank - this.rank) * this.apart });
    this.job.exchange(sends.map(inJob), receives.map(inJob));
  }

  gather(own: ArrayBufferView, all: ArrayBufferView): void {
    const shares = Array.from({ length: this.size }, (_, rank) => ({ rank, data: new Uint8Array(all.buffer, all.byteOffset + rank * own.byteLength, own.byteLength) }));
    this.exchange(shares.map(({ rank }) => ({ rank, data: own })), shares);
  }

  giveUp(error: unknown): void {
    this.job.giveUp(error);
  }
}

/** Work that needs no other rank, and may find bad input in this one's part. Then all throw the error of the first that did. */
export function allOrNone<Result>(ranks: Ranks | undefined, work: () => Result): Result {
  if (!ranks) return work();
  let [result, report]: [Result | undefined, Uint8Array] = [undefined, new Uint8Array(0)];
  try {
    result = work();
  } catch (error) {
    if (!(error instanceof FoehnError)) throw error;
    report = new TextEncoder().encode(JSON.stringify([error.code, error.facts, error.message]));
  }
  const lengths = ranks.numbers(report.length);
  const first = lengths.findIndex((length) => length > 0);
  if (first < 0) return result as Result;
  const [code, facts, message] = JSON.parse(new TextDecoder().decode(ranks.broadcast(first === ranks.rank ? report : new Uint8Array(lengths[first]), first)));
  throw new FoehnError(code, facts, message);
}

/** The same for work that waits. */
export async function whenAllOrNone<Result>(ranks: Ranks | undefined, work: () => Promise<Result>): Promise<Result> {
  const [outcome] = await Promise.allSettled([work()]);
  return allOrNone(ranks, () => {
    if (outcome.status === "rejected") throw outcome.reason;
    return outcome.value;
  });
}
