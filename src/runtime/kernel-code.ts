// Finds and compiles a build of the kernels.
import { builtModule, kernelFile, readBuiltFile } from "./host.node.js";
import type { KernelCode } from "./kernels.js";
import type { Backend, Precision } from "./runtime.js";

/** The import of the memory, up to the flags of its limits. */
const MEMORY_IMPORT = new TextEncoder().encode("\x03env\x06memory\x02");
const SHARED_FLAG = 2;

const compiled = new Map<string, Promise<WebAssembly.Module>>();

/** The kernels use no atomics, so one flag is all that ties them to shared memory. */
function unshared(bytes: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  const start = bytes.findIndex((_, at) => MEMORY_IMPORT.every((byte, k) => bytes[at + k] === byte));
  bytes[start + MEMORY_IMPORT.length] &= ~SHARED_FLAG;
  return bytes;
}

function compile(file: string, shared: boolean): Promise<WebAssembly.Module> {
  const key = `${file} ${shared}`;
  if (!compiled.has(key)) compiled.set(key, readBuiltFile(file).then((bytes) => WebAssembly.compile(shared ? bytes : unshared(bytes))));
  return (compiled.get(key) as Promise<WebAssembly.Module>).catch((error: unknown) => (compiled.delete(key), Promise.reject(error)));
}

/** Undefined where the engine has no SIMD, or the page's policy forbids WebAssembly. */
export async function kernelCode(backend: Backend, precision: Precision, shared: boolean, models?: readonly string[]): Promise<KernelCode | undefined> {
  if (backend === "ts") return builtModule("kernels/ts.js");
  const files = new Set((models ?? [undefined]).map((model) => kernelFile(precision, model)));
  try {
    return await Promise.all([...files].map((file) => compile(file, shared)));
  } catch (error) {
    if (error instanceof WebAssembly.CompileError) return undefined;
    throw error;
  }
}
