import { invalidOption } from "../base/errors.js";
import { counted, formatBytes } from "../base/text.js";
import { boolean, checkKeys, oneOf, refuse, wholeNumber } from "../base/validate.js";
import { Engine } from "./engine.js";
import { MOST_BYTES, reserveMemory } from "./heap.js";
import { joinRanks, sharesMemory } from "./host.node.js";
import { kernelCode } from "./kernel-code.js";
import type { KernelCode } from "./kernels.js";

/** WebAssembly SIMD, or the same kernels as JavaScript. */
export type Backend = "wasm" | "ts";
/** Of the fields: double or single. */
export type Precision = "f64" | "f32";

const MOST_THREADS = 256;
/** A fork and join cost about as much as stepping a few hundred cells. */
const GRAIN = 4096;
const LEAST_MEMORY = 2 ** 20;

const NO_SIMD = "WebAssembly SIMD is not available here, so the kernels run as JavaScript in f64: the same results, several times slower.";
const NO_SHARING = "Threads need shared memory, which a page has only if it is cross-origin isolated. This runtime has one thread, and gives the same results.";

export interface RuntimeOptions {
  /** WebAssembly SIMD (the default), or the same kernels as JavaScript. */
  backend?: Backend;
  /** "f64" by default. "f32" needs the wasm backend. */
  precision?: Precision;
  /** 1 by default. The number of threads changes no bit of any result. */
  threads?: number;
  /** The most bytes that its solvers and models may hold, from 1 MiB to 4 GiB, which is the default. */
  memoryLimit?: number;
  /** Under an MPI launcher, models are shared among its ranks unless this is false. */
  mpi?: boolean;
  /** @internal Tests lower it to put small grids on several threads. */
  grain?: number;
}

/** Owns the memory, kernels and threads that solvers and models run on. */
export interface Runtime {
  readonly backend: Backend;
  readonly precision: Precision;
  readonly threads: number;
  /** This process among those that share its models: 0 of 1 without a launcher. */
  readonly rank: number;
  /** How many processes share its models. */
  readonly ranks: number;
  /** Says why the backend, precision or threads are not those that were asked for. */
  readonly notices: readonly string[];
  /** Memory held by the solvers and models that have not been disposed. */
  readonly bytesInUse: number;
  /** Ends the threads. Nothing built on the runtime can be used afterwards. */
  dispose(): void;
  toString(): string;
}

const engines = new WeakMap<Runtime, Engine>();

/** @internal */
export const RUNTIME_KEYS = ["backend", "precision", "threads", "memoryLimit", "mpi", "grain"] as const;

/** Loads the kernels and starts the threads. Every solver and model is built on a runtime. */
export function createRuntime(options: RuntimeOptions = {}): Promise<Runtime> {
  return runtimeFor(undefined, options);
}

/** @internal `models` names the only models of cases that it will run. */
export async function runtimeFor(models: readonly string[] | undefined, options: RuntimeOptions): Promise<Runtime> {
  checkKeys("createRuntime", options, RUNTIME_KEYS);
  const backend = oneOf("backend", options.backend ?? "wasm", ["wasm", "ts"]);
  const precision = oneOf("precision", options.precision ?? "f64", ["f64", "f32"]);
  const threads = wholeNumber("threads", options.threads ?? 1, 1, MOST_THREADS);
  const grain = wholeNumber("grain", options.grain ?? GRAIN, 1);
  if (backend === "ts" && precision === "f32") {
    throw invalidOption("precision", 'The "ts" backend computes in f64 only. Use the "wasm" backend for f32.');
  }
  const ranks = boolean("mpi", options.mpi ?? true) ? await joinRanks() : undefined;
  const reservation = reserveMemory(wholeNumber("memoryLimit", options.memoryLimit ?? MOST_BYTES, LEAST_MEMORY, MOST_BYTES), sharesMemory());
  const { shared } = reservation;
  const code = await kernelCode(backend, precision, shared, models);
  if (!code) console.warn(`foehn: ${NO_SIMD}`);
  const engine = new Engine(code ? backend : "ts", code ? precision : "f64", shared ? threads : 1, grain, reservation, ranks);
  try {
    await engine.start(code ?? ((await kernelCode("ts", "f64", shared)) as KernelCode));
  } catch (error) {
    engine.dispose();
    throw error;
  }
  const runtime: Runtime = {
    backend: engine.backend,
    precision: engine.precision,
    threads: engine.threads,
    rank: ranks?.rank ?? 0,
    ranks: ranks?.size ?? 1,
    notices: [...(code ? [] : [NO_SIMD]), ...(engine.threads < threads ? [NO_SHARING] : [])],
    get bytesInUse(): number {
      return engine.disposed ? 0 : engine.heap.bytesInUse;
    },
    dispose: (): void => engine.dispose(),
    toString: (): string => `Runtime: ${describeEngine(engine)}, ${formatBytes(runtime.bytesInUse)} in use`,
  };
  engines.set(runtime, engine);
  return runtime;
}

/** @internal */
export function describeEngine({ backend, precision, threads, ranks }: Engine): string {
  return `${backend} ${precision}, ${ranks ? `${ranks.size} ranks of ` : ""}${counted(threads, "thread")}`;
}

/** @internal */
export function engineOf(runtime: Runtime): Engine {
  const engine = engines.get(runtime) ?? refuse("runtime", runtime, "the awaited result of createRuntime");
  engine.assertLive();
  return engine;
}
