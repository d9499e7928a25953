// Files in the memory of a page or a worker. A path is only a name, and never an address that is fetched.
import { FoehnError, invalidFile } from "../base/errors.js";
import { type ByteSink, type ByteSource, MemoryFile } from "./bytes.js";

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

interface Stored {
  readonly size: number;
  read(start: number, end: number): Uint8Array;
}

const files = new Map<string, Stored>();

const partsOf = (file: string): string[] => file.split(/[/\\]/).filter((part) => part !== "" && part !== ".");
const keyOf = (file: string): string => partsOf(file).reduce((kept: string[], part) => (part === ".." ? kept.slice(0, -1) : [...kept, part]), []).join("/");

/** In a worker: makes a visitor's file readable in place, however large it is. */
export function mountBlob(file: string, blob: Blob): void {
  const read = (start: number, end: number): Uint8Array => {
    try {
      return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob.slice(start, end)));
    } catch {
      throw invalidFile(file, "cannot be read. It may have changed or moved since it was chosen: choose it again.");
    }
  };
  files.set(keyOf(file), { size: blob.size, read });
}

export function openStored(file: string): ByteSource {
  const stored = files.get(keyOf(file));
  if (!stored) throw new FoehnError("invalid-file", { file, absent: true }, `${file} cannot be read: it has not been given to this page.`);
  return {
    name: file,
    get size(): number {
      return stored.size;
    },
    read: (offset, length) => stored.read(offset, Math.min(stored.size, offset + length)),
    close: (): void => {},
  };
}

export function openSink(file: string): ByteSink {
  const written = new MemoryFile();
  files.set(keyOf(file), written);
  return {
    write(offset, bytes): void {
      try {
        written.write(offset, bytes);
      } catch {
        throw new FoehnError("write-failed", { file }, `${file} cannot be written: the browser has no more memory for it.`);
      }
    },
    close: (): void => {},
  };
}

export function moveFile(from: string, to: string): void {
  const stored = files.get(keyOf(from));
  if (!stored) throw new FoehnError("write-failed", { file: to }, `${to} cannot be written: ${from} does not exist.`);
  deleteStored(from);
  files.set(keyOf(to), stored);
}

export const deleteStored = (file: string): void => void files.delete(keyOf(file));
export const isFolder = (file: string): boolean => [...files.keys()].some((key) => key.startsWith(`${keyOf(file)}/`));
export const exists = (file: string): boolean => files.has(keyOf(file)) || isFolder(file);
export const folderOf = (file: string): string => partsOf(file).slice(0, -1).join("/") || ".";
export const stemOf = (file: string): string => (partsOf(file).at(-1) ?? "").replace(/(?<=.)\.[^.]*$/, "");
export const pathIn = (folder: string, file: string): string => (file.startsWith("/") || folder === "." ? file : `${folder}/${file}`);
export const cacheFolder = (): string | false => false;
