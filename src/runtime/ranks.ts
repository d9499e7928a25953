// The processes of one job. Every rank makes the same calls in the same order.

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

  /** Hands `state` from rank to rank for each to update, and gives all the result. A sum made so has the serial order. */
  inTurn(state: Float64Array, update: () => void): void {
    const { rank, size } = this;
    if (rank > 0) this.exchange([], [{ rank: rank - 1, data: state }]);
    update();
    if (rank < size - 1) this.exchange([{ rank: rank + 1, data: state }], []);
    this.broadcast(state, size - 1);
  }
}
