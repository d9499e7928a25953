import { instantiate } from "@assemblyscript/loader";
import type * as exported from "../../assembly/index.js";

/** The kernels, typed by their own source. `attach` exists in the TypeScript build only. */
export type Kernels = typeof exported & { attach?: (buffer: ArrayBufferLike) => void };

/** The parts of a compiled WebAssembly build, or the address of the TypeScript one. Either can be posted to a worker. */
export type KernelCode = readonly WebAssembly.Module[] | string;

export async function startKernels(code: KernelCode, memory: WebAssembly.Memory, thread: number): Promise<Kernels> {
  const parts: Kernels[] =
    typeof code === "string"
      ? [((await import(/* @vite-ignore */ /* webpackIgnore: true */ code)) as { createKernels: () => Kernels }).createKernels()]
      : await Promise.all(code.map(async (module) => (await instantiate(module, { env: { memory } })).instance.exports as unknown as Kernels));
  for (const kernels of parts) {
    kernels.attach?.(memory.buffer);
    kernels.setThread(thread);
  }
  return parts.length === 1 ? parts[0] : Object.assign({}, ...parts);
}
