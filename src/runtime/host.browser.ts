// What the runtime needs from a browser.
import { FoehnError } from "../base/errors.js";
import type { WorkerSetup } from "./host.node.js";
import { locate, workerPrelude } from "./locate.browser.js";

export const builtModule = locate;

const notLoaded = (name: string): FoehnError => new FoehnError("worker-failed", { name }, `foehn's file ${name} did not load. Check the connection, and that the page may load it, and try again.`);

export async function readBuiltFile(name: string): Promise<Uint8Array<ArrayBuffer>> {
  const response = await fetch(await locate(name)).catch(() => undefined);
  if (!response?.ok) throw notLoaded(name);
  return new Uint8Array(await response.arrayBuffer());
}

/** A view fetches only the kernels that its model can call. */
export const kernelFile = (precision: string, model: string | undefined): string => `kernels/${precision}${model && precision === "f64" ? `-${model}` : ""}.wasm`;
export const readPackageFile = (specifier: string): Promise<Uint8Array<ArrayBuffer>> => readBuiltFile(`assets/${specifier.split("/").at(-1)}`);
export const processorCount = (): number => navigator.hardwareConcurrency || 1;
export const sharesMemory = (): boolean => globalThis.crossOriginIsolated === true && typeof SharedArrayBuffer === "function";
export const joinRanks = (): Promise<undefined> => Promise.resolve(undefined);
/** A page's own thread must not. */
export const MAY_SLEEP: boolean = typeof document === "undefined";

/** A page that is served without TLS has no digest of its own. */
export async function sha256(parts: Iterable<Uint8Array>): Promise<Uint8Array> {
  const bytes = new Uint8Array(await new Blob([...parts] as BlobPart[]).arrayBuffer());
  return crypto.subtle ? new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)) : (await import("@noble/hashes/sha2.js")).sha256(bytes);
}

/** By a message, because timers are held back by 4 ms, and by a second in a hidden tab. */
export function nextTurn(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(0);
  return new Promise((resolve) => (port1.onmessage = (): void => (port1.close(), resolve())));
}

/** Starts a built script, and resolves at its first message. `setup` is its own first. */
export async function openWorker(name: string, setup?: unknown): Promise<Worker> {
  const [address, prelude] = [await locate(name), workerPrelude()];
  const script = (code: string): string => URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
  // A worker must be of the page's origin, and may import from any other.
  const first = prelude && script(prelude);
  const starter = first || new URL(address).origin !== location.origin ? script([first, address].filter(Boolean).map((each) => `import ${JSON.stringify(each)};`).join("")) : "";
  const worker = new Worker(starter || address, { type: "module" });
  try {
    if (setup !== undefined) worker.postMessage(setup);
    await new Promise((resolve, reject) => Object.assign(worker, { onmessage: resolve, onerror: () => reject(notLoaded(name)) }));
    return worker;
  } catch (error) {
    worker.terminate();
    throw error;
  } finally {
    for (const blob of [first, starter]) if (blob) URL.revokeObjectURL(blob);
  }
}

export async function startWorker(setup: WorkerSetup): Promise<void> {
  await openWorker("thread.js", setup);
}
