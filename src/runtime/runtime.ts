import { invalidOption } from "../base/errors.js";
import { counted, formatBytes } from "../base/text.js";
import { checkKeys, oneOf, refuse, wholeNumber } from "../base/validate.js";
import { Engine } from "./engine.js";

export type Backend = "wasm" | "ts";
export type Precision = "f64" | "f32";

const MOST_THREADS = 256;
/** A fork and join cost about as much as stepping a few hundred cells. */
const GRAIN = 4096;

export interface RuntimeOptions {
  /** WebAssembly SIMD (the default), or the same kernels as JavaScript. */
  backend?: Backend;
  /** "f64" by default. "f32" needs the wasm backend. */
  precision?: Precision;
  /** 1 by default. The number of threads changes no bit of any result. */
  threads?: number;
  /** @internal Tests lower it to put small grids on several threads. */
  grain?: number;
}

/** Owns the memory, kernels and threads that solvers and models run on. */
export interface Runtime {
  readonly backend: Backend;
  readonly precision: Precision;
  readonly threads: number;
  /** Memory held by the solvers and models that have not been disposed. */
  readonly bytesInUse: number;
  /** Ends the threads. Nothing built on the runtime can be used afterwards. */
  dispose(): void;
  toString(): string;
}

const engines = new WeakMap<Runtime, Engine>();

export async function createRuntime(options: RuntimeOptions = {}): Promise<Runtime> {
  checkKeys("createRuntime", options, ["backend", "precision", "threads", "grain"]);
  const backend = oneOf("backend", options.backend ?? "wasm", ["wasm", "ts"]);
  const precision = oneOf("precision", options.precision ?? "f64", ["f64", "f32"]);
  const threads = wholeNumber("threads", options.threads ?? 1, 1, MOST_THREADS);
  if (backend === "ts" && precision === "f32") {
    throw invalidOption("precision", 'The "ts" backend computes in f64 only. Use the "wasm" backend for f32.');
  }
  const engine = new Engine(backend, precision, threads, wholeNumber("grain", options.grain ?? GRAIN, 1));
  await engine.start();
  const runtime: Runtime = {
    backend,
    precision,
    threads,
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
export function describeEngine({ backend, precision, threads }: Engine): string {
  return `${backend} ${precision}, ${counted(threads, "thread")}`;
}

/** @internal */
export function engineOf(runtime: Runtime): Engine {
  const engine = engines.get(runtime) ?? refuse("runtime", runtime, "the awaited result of createRuntime");
  engine.assertLive();
  return engine;
}
