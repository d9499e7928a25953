// Files by path: on disk in Node, and in memory in a browser.
import { FoehnError } from "../base/errors.js";
import { refuse } from "../base/validate.js";
import { type ByteSink, type ByteSource, type FileInput, memorySource } from "./bytes.js";
import { deleteStored, exists, moveFile, openSink, openStored } from "./store.node.js";

export { cacheFolder, exists, folderOf, isFolder, moveFile, pathIn, stemOf } from "./store.node.js";

const checkedPath = (file: string): string => (typeof file === "string" && file !== "" ? file : refuse("A file", file, "a path"));

/** @internal */
export function openSource(file: FileInput): ByteSource {
  if (file instanceof Uint8Array) return memorySource(file);
  return typeof file === "string" ? openStored(file) : refuse("A file", file, "a path or a Uint8Array");
}

/** @internal */
export function refuseExisting(file: string): void {
  if (exists(file)) throw new FoehnError("output-exists", { file }, `${file} exists. Use --force to replace it, or --out to write elsewhere.`);
}

/** @internal A new file, in a folder that is made if need be. */
export function createSink(file: string, { replace = false } = {}): ByteSink {
  if (!replace) refuseExisting(file);
  return openSink(file, { replace, name: file });
}

/** @internal Fills a new file and then puts it in the place of `file`, so that a reader finds the old one or the new one whole. */
export function replaceFile(file: string, fill: (sink: ByteSink) => void, { keepOpen = false } = {}): void {
  const draft = `${file}.partial`;
  const sink = openSink(draft, { replace: true, name: file });
  try {
    fill(sink);
    sink.sync?.();
    if (!keepOpen) sink.close();
    moveFile(draft, file);
  } catch (error) {
    try {
      sink.close();
    } finally {
      removeFile(draft);
    }
    throw error;
  }
}

/** The contents of a file, such as the output of a run. */
export function readFile(file: string): Uint8Array<ArrayBuffer> {
  const source = openStored(checkedPath(file));
  try {
    return source.read(0, source.size) as Uint8Array<ArrayBuffer>;
  } finally {
    source.close();
  }
}

/** Creates or replaces a file. In a browser this is how a case gets the files that it names. */
export function writeFile(file: string, contents: Uint8Array | string): void {
  const bytes = typeof contents === "string" ? new TextEncoder().encode(contents) : contents;
  if (!(bytes instanceof Uint8Array)) refuse("contents", contents, "text or a Uint8Array");
  replaceFile(checkedPath(file), (sink) => sink.write(0, bytes));
}

/** It is no error if there is none. */
export function removeFile(file: string): void {
  deleteStored(checkedPath(file));
}
