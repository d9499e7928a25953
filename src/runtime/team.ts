// Fork-join over a shared control block. A job is cut into chunks; each thread claims its own and then steals from the
// others. The caller waits for chunks, never for threads, so a sleeping or descheduled worker costs nothing.
import { FoehnError, messageOf } from "../base/errors.js";
import { MAY_SLEEP } from "./host.node.js";
import type { Kernels } from "./kernels.js";

/** A kernel's range, followed by up to `MOST_ARGUMENTS` numbers. */
export type RangeKernel = (begin: number, end: number, ...rest: number[]) => void;
export const MOST_ARGUMENTS = 8;

const CHUNKS_PER_THREAD = 8;
/** About 0.1 ms: longer than the serial work between two kernels of a step. */
const SPINS = 20_000;
/** Words that different threads write are a cache line apart. */
const LINE = 16;
const MESSAGE_BYTES = 256;

enum Word {
  Epoch = 0,
  Stopped,
  Kernel,
  Items,
  MemoryVersion,
  Failed,
  Pending = LINE,
  Sleepers = 2 * LINE,
  Claims = 3 * LINE,
}

/** One thread's view of the control block. */
export class Team {
  readonly args: Float64Array;
  private readonly message: Uint8Array;
  private readonly words: Int32Array;
  private readonly chunks: number;
  private readonly names: string[];
  private readonly table: RangeKernel[];
  private memoryVersion: number = 0;

  static controlBlock(threads: number): SharedArrayBuffer {
    return new SharedArrayBuffer(8 * MOST_ARGUMENTS + MESSAGE_BYTES + 4 * (Word.Claims + threads * LINE));
  }

  constructor(
    control: SharedArrayBuffer,
    threads: number,
    private readonly thread: number,
    private readonly kernels: Kernels,
    private readonly memory: WebAssembly.Memory,
  ) {
    this.args = new Float64Array(control, 0, MOST_ARGUMENTS);
    this.message = new Uint8Array(control, 8 * MOST_ARGUMENTS, MESSAGE_BYTES);
    this.words = new Int32Array(control, 8 * MOST_ARGUMENTS + MESSAGE_BYTES);
    this.chunks = threads * CHUNKS_PER_THREAD;
    this.names = Object.keys(kernels).sort();
    this.table = this.names.map((name) => kernels[name as keyof Kernels] as RangeKernel);
  }

  numberOf(kernel: string): number {
    return this.names.indexOf(kernel);
  }

  /** Runs a kernel over `items` with the arguments in `args`, and returns when all of it is done. */
  fork(kernel: number, items: number): void {
    const { words } = this;
    words[Word.Kernel] = kernel;
    words[Word.Items] = items;
    Atomics.store(words, Word.Pending, this.chunks);
    for (let chunk = 0; chunk < this.chunks; chunk++) Atomics.store(words, claimOf(chunk), 1);
    Atomics.add(words, Word.Epoch, 1);
    if (Atomics.load(words, Word.Sleepers) > 0) Atomics.notify(words, Word.Epoch);
    this.work();
    for (let spins = 0, pending; (pending = Atomics.load(words, Word.Pending)) !== 0; spins++) {
      if (spins > SPINS && MAY_SLEEP) this.sleep(Word.Pending, pending);
    }
    const length = Atomics.exchange(words, Word.Failed, 0);
    if (length > 0) {
      const cause = new TextDecoder().decode(this.message.slice(0, length));
      throw new FoehnError("worker-failed", { kernel: this.names[kernel] }, `The kernel ${this.names[kernel]} failed: ${cause}`);
    }
  }

  /** A worker's life. */
  serve(): void {
    const { words } = this;
    for (let seen = 0; Atomics.load(words, Word.Stopped) === 0; ) {
      for (let spins = 0; Atomics.load(words, Word.Epoch) === seen; spins++) {
        if (spins > SPINS) this.sleep(Word.Epoch, seen);
      }
      seen = Atomics.load(words, Word.Epoch);
      this.work();
    }
  }

  announceGrowth(): void {
    this.memoryVersion = Atomics.add(this.words, Word.MemoryVersion, 1) + 1;
  }

  stop(): void {
    Atomics.store(this.words, Word.Stopped, 1);
    Atomics.add(this.words, Word.Epoch, 1);
    Atomics.notify(this.words, Word.Epoch);
  }

  private sleep(word: number, whileValue: number): void {
    Atomics.add(this.words, Word.Sleepers, 1);
    Atomics.wait(this.words, word, whileValue);
    Atomics.sub(this.words, Word.Sleepers, 1);
  }

  private work(): void {
    const first = this.thread * CHUNKS_PER_THREAD;
    for (let own = 0; own < CHUNKS_PER_THREAD; own++) this.tryChunk(first + own);
    // Stealing runs backward, to meet each owner at the far end of its share.
    for (let back = 1; back <= this.chunks - CHUNKS_PER_THREAD; back++) this.tryChunk((first - back + this.chunks) % this.chunks);
  }

  /** The job is read only after a claim, which keeps it from ending and being replaced meanwhile. */
  private tryChunk(chunk: number): void {
    const { words, args } = this;
    if (Atomics.load(words, claimOf(chunk)) === 0 || Atomics.exchange(words, claimOf(chunk), 0) === 0) return;
    const begin = Math.ceil((words[Word.Items] * chunk) / this.chunks);
    const end = Math.ceil((words[Word.Items] * (chunk + 1)) / this.chunks);
    try {
      if (this.memoryVersion !== words[Word.MemoryVersion]) this.followGrowth();
      if (begin < end) this.table[words[Word.Kernel]](begin, end, args[0], args[1], args[2], args[3], args[4], args[5], args[6], args[7]);
    } catch (error) {
      const text = new TextEncoder().encode(messageOf(error) || "no reason given").subarray(0, MESSAGE_BYTES);
      this.message.set(text);
      Atomics.store(words, Word.Failed, text.length);
    }
    if (Atomics.sub(words, Word.Pending, 1) === 1 && Atomics.load(words, Word.Sleepers) > 0) Atomics.notify(words, Word.Pending);
  }

  private followGrowth(): void {
    this.memoryVersion = this.words[Word.MemoryVersion];
    if (!this.kernels.attach) return;
    // Growing by nothing makes this thread's `buffer` catch up with the memory's size.
    this.memory.grow(0);
    this.kernels.attach(this.memory.buffer);
  }
}

function claimOf(chunk: number): number {
  return Word.Claims + Math.floor(chunk / CHUNKS_PER_THREAD) * LINE + (chunk % CHUNKS_PER_THREAD);
}
