// Ranks over the system's MPI library. Nothing is copied: MPI reads and writes the views that it is given.
import { type ErrorCode, FoehnError, messageOf } from "../base/errors.js";
import { listOf } from "../base/text.js";
import type { Launch } from "./launcher.node.js";
import { type Message, Ranks } from "./ranks.js";

type Handle = unknown;
type Call = (...args: unknown[]) => number;

/** The part of koffi that is used. It is an optional dependency, so its own typings may be absent. */
interface Library {
  func(declaration: string): Call;
  symbol(name: string, type: string): Handle;
}

const FAULT_TAG = 32_000;
const FAULT_BYTES = 4096;
/** Beyond a message to and from each rank. */
const SPARE_REQUESTS = 12;
const THREAD_FUNNELED = 1;
/** Counts are of type int. */
const MOST_MESSAGE_BYTES = 2 ** 31 - 1;
/** How long a rank that has failed waits for the first to end the job. */
const PATIENCE_MILLISECONDS = 20_000;

const unusable = ({ launcher, size }: Launch, problem: string, remedy: string): FoehnError =>
  new FoehnError("invalid-option", { option: "FOEHN_MPI" }, `${launcher} started ${size} ranks, but ${problem}. ${remedy}, or set FOEHN_MPI=off for independent runs, each with its own --out.`);

async function libraryOf(launch: Launch): Promise<Library> {
  const name = "koffi";
  const koffi = await import(name).catch((error: unknown) => Promise.reject(unusable(launch, `the package koffi, through which foehn calls MPI, does not load (${messageOf(error).split("\n")[0]})`, "Run npm install koffi")));
  const failures: string[] = [];
  for (const library of launch.libraries) {
    try {
      const loaded: Library = koffi.default.load(library, { global: true });
      loaded.func("int MPI_Get_library_version(void *, void *)");
      return loaded;
    } catch (error) {
      failures.push(messageOf(error));
    }
  }
  throw unusable(launch, `${listOf(launch.libraries, "or")} does not load as an MPI library (${failures[0]})`, "Name the library's file in FOEHN_MPI");
}

/** The two binary interfaces differ in their handles: pointers in Open MPI, and whole numbers in MPICH. */
function interfaceOf(library: Library): { type: string; handleBytes: number; world: Handle; byte: Handle; anySource: number } {
  const text = new Uint8Array(16_384);
  library.func("int MPI_Get_library_version(void *, void *)")(text, new Int32Array(1));
  return new TextDecoder().decode(text).includes("Open MPI")
    ? { type: "void *", handleBytes: 8, world: library.symbol("ompi_mpi_comm_world", "void *"), byte: library.symbol("ompi_mpi_byte", "void *"), anySource: -1 }
    : { type: "int", handleBytes: 4, world: 0x44000000, byte: 0x4c00010d, anySource: -2 };
}

function bind(library: Library): ReturnType<typeof interfaceOf> & Record<"init" | "rank" | "size" | "send" | "receive" | "gather" | "waitAny" | "cancel" | "abort" | "finalize", Call> {
  const abi = interfaceOf(library);
  const call = (declaration: string): Call => library.func(`int MPI_${declaration.replaceAll("HANDLE", abi.type)}`);
  return {
    ...abi,
    init: call("Init_thread(void *, void *, int, void *)"),
    rank: call("Comm_rank(HANDLE, void *)"),
    size: call("Comm_size(HANDLE, void *)"),
    send: call("Isend(void *, int, HANDLE, int, int, HANDLE, void *)"),
    receive: call("Irecv(void *, int, HANDLE, int, int, HANDLE, void *)"),
    gather: call("Iallgather(void *, int, HANDLE, void *, int, HANDLE, HANDLE, void *)"),
    waitAny: call("Waitany(int, void *, void *, void *)"),
    cancel: call("Cancel(void *)"),
    abort: call("Abort(HANDLE, int)"),
    finalize: call("Finalize()"),
  };
}

/** The first rank listens for another's fault whenever it waits, so that an error anywhere is reported once and hangs nothing. */
class Mpi extends Ranks {
  /** The first is that of the fault. */
  private readonly requests: Uint8Array;
  private readonly slots: readonly Uint8Array[];
  private readonly fault: Uint8Array = new Uint8Array(FAULT_BYTES);
  private readonly finished: Int32Array = new Int32Array(1);
  private readonly status: Uint8Array = new Uint8Array(64);
  private listening: boolean;
  private failed: boolean = false;
  private uncaught: unknown;

  constructor(
    private readonly mpi: ReturnType<typeof bind>,
    rank: number,
    size: number,
  ) {
    super(rank, size);
    const { handleBytes, byte, anySource, world } = mpi;
    this.requests = new Uint8Array(new ArrayBuffer((2 * size + SPARE_REQUESTS) * handleBytes));
    this.slots = Array.from({ length: 2 * size + SPARE_REQUESTS }, (_, slot) => this.requests.subarray(slot * handleBytes));
    this.listening = rank === 0;
    if (this.listening) mpi.receive(this.fault, FAULT_BYTES, byte, anySource, FAULT_TAG, world, this.slots[0]);
    process.on("uncaughtExceptionMonitor", (error) => (this.uncaught = error));
    process.on("exit", (status) => this.leave(status));
  }

  exchange(sends: readonly Message[], receives: readonly Message[]): void {
    const { mpi, mpi: { byte, world }, slots, traffic } = this;
    let count = 0;
    for (const { rank, data, tag = 0 } of receives) mpi.receive(data, lengthOf(data), byte, rank, tag, world, slots[++count]);
    for (const { rank, data, tag = 0 } of sends) {
      mpi.send(data, lengthOf(data), byte, rank, tag, world, slots[++count]);
      traffic.messages++;
      traffic.bytes += data.byteLength;
    }
    this.wait(count);
  }

  gather(own: ArrayBufferView, all: ArrayBufferView): void {
    const { mpi, mpi: { byte, world } } = this;
    this.traffic.reductions++;
    mpi.gather(own, own.byteLength, byte, all, own.byteLength, byte, world, this.slots[1]);
    this.wait(1);
  }

  giveUp(error: unknown): void {
    this.failed = true;
    if (this.rank === 0) return;
    const [code, message] = error instanceof FoehnError ? [error.code, error.message] : ["worker-failed", `Rank ${this.rank} failed: ${error instanceof Error ? error.stack : String(error)}`];
    new TextEncoder().encodeInto(`${code} ${message}`, this.fault);
    this.exchange([{ rank: 0, data: this.fault, tag: FAULT_TAG }], []);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PATIENCE_MILLISECONDS);
  }

  private wait(count: number): void {
    const { mpi, slots, finished, status } = this;
    for (let left = count; left > 0; left--) {
      mpi.waitAny(count + Number(this.listening), slots[Number(!this.listening)], finished, status);
      if (!this.listening || finished[0] > 0) continue;
      [this.listening, this.failed] = [false, true];
      const [, code, message] = /^(\S+) ([^\0]*)/.exec(new TextDecoder().decode(this.fault)) as string[];
      throw new FoehnError(code as ErrorCode, {}, message);
    }
  }

  /** After a failure the others may be waiting for this rank, and only an abort frees them. */
  private leave(status: number): void {
    const { mpi } = this;
    // Node would print it only after this.
    if (status !== 0 && this.uncaught !== undefined) console.error(this.uncaught);
    if (status !== 0 || this.failed) mpi.abort(mpi.world, status || 1);
    if (this.listening) {
      mpi.cancel(this.slots[0]);
      mpi.waitAny(1, this.slots[0], this.finished, this.status);
    }
    mpi.finalize();
  }
}

function lengthOf({ byteLength }: ArrayBufferView): number {
  if (byteLength <= MOST_MESSAGE_BYTES) return byteLength;
  throw new FoehnError("too-large", { bytes: byteLength }, "One rank's part of a field is over 2 GiB, which is the limit of a message. Use more ranks.");
}

export async function startMpi(launch: Launch): Promise<Ranks> {
  const mpi = bind(await libraryOf(launch));
  mpi.init(null, null, THREAD_FUNNELED, new Int32Array(1));
  const [rank, size] = [mpi.rank, mpi.size].map((ask) => {
    const answer = new Int32Array(1);
    ask(mpi.world, answer);
    return answer[0];
  });
  if (size === launch.size) return new Mpi(mpi, rank, size);
  mpi.finalize();
  throw unusable(launch, `the MPI library sees ${size}, so it is not the launcher's`, "Name the right one in FOEHN_MPI, start srun with --mpi=pmix or --mpi=pmi2");
}
