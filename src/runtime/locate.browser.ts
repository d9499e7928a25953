// Where the files of the browser build are: beside this one. For bundlers, locate.packed.ts stands in.

/** A worker that runs from packed files gets this from its first script. */
const { foehnLocate } = globalThis as { foehnLocate?: (name: string) => Promise<string> };

/** The address of a built file. */
export const locate = (name: string): Promise<string> => foehnLocate?.(name) ?? Promise.resolve(new URL(name, import.meta.url).href);

/** Code that a worker needs before its own. */
export const workerPrelude = (): string => (globalThis as { foehnPrelude?: string }).foehnPrelude ?? "";
