// What the runtime needs from Node. In a browser, host.browser.ts stands in.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import type { KernelCode } from "./kernels.js";

export { joinRanks } from "./launcher.node.js";

export interface WorkerSetup {
  readonly code: KernelCode;
  readonly memory: WebAssembly.Memory;
  readonly control: SharedArrayBuffer;
  readonly threads: number;
  readonly thread: number;
}

/** This file is two folders below the package, both as source and when bundled. */
export function builtFile(name: string): URL {
  return new URL(`../../dist/${name}`, import.meta.url);
}

/** What `import` takes for a built file. */
export const builtModule = (name: string): Promise<string> => Promise.resolve(builtFile(name).href);

export function readBuiltFile(name: string): Promise<Uint8Array<ArrayBuffer>> {
  return Promise.resolve(readFileSync(builtFile(name)));
}

export function readPackageFile(specifier: string): Promise<Uint8Array<ArrayBuffer>> {
  return Promise.resolve(readFileSync(createRequire(import.meta.url).resolve(specifier)));
}

export function processorCount(): number {
  return availableParallelism();
}

export const sharesMemory = (): boolean => true;
/** Whether this thread may block. */
export const MAY_SLEEP: boolean = true;

/** Of the parts one after another, each of which is let go before the next is asked for. */
export async function sha256(parts: Iterable<Uint8Array>): Promise<Uint8Array> {
  const hash = (await import("node:crypto")).createHash("sha256");
  for (const part of parts) for (let at = 0; at < part.length; at += 2 ** 30) hash.update(part.subarray(at, at + 2 ** 30));
  return hash.digest();
}

/** Lets timers, signals and messages in. */
export const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/** Resolves when the worker is ready. From then on it does not keep the process alive. */
export async function startWorker(setup: WorkerSetup): Promise<void> {
  const { Worker } = await import("node:worker_threads");
  // The parent's flags, such as --input-type, may make no sense for a file.
  const worker = new Worker(builtFile("lib/worker.js"), { workerData: setup, execArgv: [] });
  await new Promise((resolve, reject) => worker.once("message", resolve).once("error", reject));
  worker.unref();
}

export const kernelFile = (precision: string, _model: string | undefined): string => `kernels/${precision}.wasm`;
