import { instantiate } from "@assemblyscript/loader";
import type * as exported from "../../assembly/index.js";

/** The kernels, typed by their own source. `attach` exists in the TypeScript build only. */
export type Kernels = typeof exported & { attach?: (buffer: ArrayBufferLike) => void };

/** A compiled WebAssembly build, or the address of the TypeScript one. Either can be posted to a worker. */
export type KernelCode = WebAssembly.Module | string;

export async function startKernels(code: KernelCode, memory: WebAssembly.Memory, thread: number): Promise<Kernels> {
  const kernels: Kernels =
    typeof code === "string"
      ? ((await import(/* @vite-ignore */ /* webpackIgnore: true */ code)) as { createKernels: () => Kernels }).createKernels()
      : ((await instantiate(code, { env: { memory } })).instance.exports as unknown as Kernels);
  kernels.attach?.(memory.buffer);
  kernels.setThread(thread);
  return kernels;
}
