import { FoehnError } from "../base/errors.js";
import { Heap, type Reservation } from "./heap.js";
import { startWorker } from "./host.node.js";
import { type KernelCode, type Kernels, startKernels } from "./kernels.js";
import type { Ranks } from "./ranks.js";
import type { Backend, Precision } from "./runtime.js";
import { type RangeKernel, Team } from "./team.js";

export type Reals = Float64Array | Float32Array;

/** A kernel bound to a range: it takes the kernel's other arguments, eight at most, and runs on as many threads as pay. */
export type Task<Name extends keyof Kernels> = Kernels[Name] extends (begin: number, end: number, ...rest: infer Rest) => void
  ? Rest extends [number, number, number, number, number, number, number, number, number, ...number[]]
    ? never
    : (...rest: Rest) => void
  : never;

/** The inside of a runtime: its memory, kernels and threads. */
export class Engine {
  readonly heap: Heap;
  readonly bytesPerCell: number;
  /** The distance between the kernel addresses of neighbouring cells. */
  readonly cell: number;
  /** Cells in a vector. */
  readonly lanes: number;
  readonly epsilon: number;
  readonly largestNumber: number;
  /** Views of all memory. They are replaced when it grows, so they are never kept. */
  reals: Reals = new Float64Array(0);
  doubles: Float64Array = new Float64Array(0);
  words: Int32Array = new Int32Array(0);
  kernels!: Kernels;
  disposed: boolean = false;
  /** Set while the other threads have work of their own. Tasks then stay on this one. */
  alone: boolean = false;
  /** What ends threads that are not its own. */
  readonly beforeDisposal: Set<() => void> = new Set();
  private team: Team | undefined;

  /** `grain` is the least number of cells that is worth handing to another thread. */
  constructor(
    readonly backend: Backend,
    readonly precision: Precision,
    readonly threads: number,
    readonly grain: number,
    reservation: Reservation,
    readonly ranks: Ranks | undefined,
  ) {
    const single = precision === "f32";
    this.bytesPerCell = single ? 4 : 8;
    this.cell = backend === "ts" ? 1 : this.bytesPerCell;
    this.lanes = backend === "ts" ? 1 : 16 / this.bytesPerCell;
    this.epsilon = single ? 2 ** -23 : Number.EPSILON;
    this.largestNumber = single ? 3.4e38 : Number.MAX_VALUE;
    this.heap = new Heap(reservation, (buffer) => {
      this.reals = single ? new Float32Array(buffer) : new Float64Array(buffer);
      this.doubles = new Float64Array(buffer);
      this.words = new Int32Array(buffer);
      this.kernels.attach?.(buffer);
      this.team?.announceGrowth();
    });
  }

  async start(code: KernelCode): Promise<void> {
    const { threads, heap: { memory } } = this;
    this.kernels = await startKernels(code, memory, 0);
    if (threads === 1) return;
    const control = Team.controlBlock(threads);
    this.team = new Team(control, threads, 0, this.kernels, memory);
    await Promise.all(Array.from({ length: threads - 1 }, (_, index) => startWorker({ code, memory, control, threads, thread: index + 1 })));
  }

  /** What a kernel calls the memory at `byte`. Above 2 GiB it wraps, as an i32 does. */
  addressOf(byte: number): number {
    return ((byte / this.bytesPerCell) * this.cell) | 0;
  }

  /** Whether work of this many cells is shared among threads. */
  shares(cells: number): boolean {
    return this.threads > 1 && cells >= 2 * this.grain;
  }

  /** `cells` measures the whole job, in cells of an MPDATA step. */
  task<Name extends keyof Kernels>(name: Name, items: number, cells: number): Task<Name> {
    const { team } = this;
    const kernel = this.kernels[name] as RangeKernel;
    // Arguments are spelt out because a rest parameter would allocate on every call.
    if (!team || items < 2 || !this.shares(cells)) {
      return ((a: number = 0, b: number = 0, c: number = 0, d: number = 0, e: number = 0, f: number = 0, g: number = 0, h: number = 0): void => kernel(0, items, a, b, c, d, e, f, g, h)) as Task<Name>;
    }
    const { args } = team;
    const number = team.numberOf(name);
    return ((a: number = 0, b: number = 0, c: number = 0, d: number = 0, e: number = 0, f: number = 0, g: number = 0, h: number = 0): void => {
      if (this.alone) return kernel(0, items, a, b, c, d, e, f, g, h);
      args[0] = a;
      args[1] = b;
      args[2] = c;
      args[3] = d;
      args[4] = e;
      args[5] = f;
      args[6] = g;
      args[7] = h;
      team.fork(number, items);
    }) as Task<Name>;
  }

  assertLive(): void {
    if (this.disposed) throw new FoehnError("disposed", {}, "This runtime has been disposed. Create a new one with createRuntime.");
  }

  dispose(): void {
    for (const end of this.beforeDisposal) end();
    this.disposed = true;
    this.team?.stop();
  }
}
