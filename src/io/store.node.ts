// Files on disk, with the system's errors put into words.
import { closeSync, existsSync, fstatSync, fsyncSync, mkdirSync, openSync, readSync, renameSync, rmSync, statSync, writeSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import { FoehnError, invalidFile, messageOf } from "../base/errors.js";
import type { ByteSink, ByteSource } from "./bytes.js";

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "it does not exist",
  ENOTDIR: "a part of its path is not a folder",
  EEXIST: "a file is in the way",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENAMETOOLONG: "its name is too long",
};
const NO_ROOM: Readonly<Record<string, string>> = { ENOSPC: "the disk is full", EDQUOT: "the disk quota is used up", EFBIG: "it has reached the limit on the size of a file" };

const writeFailed = (file: string, reason: string): FoehnError => new FoehnError("write-failed", { file }, `${file} cannot be written: ${reason}.`);

function attempt<T>(file: string, action: () => T, failure: (file: string, reason: string) => FoehnError): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof FoehnError) throw error;
    const { code = "" } = error as { code?: string };
    throw NO_ROOM[code] ? writeFailed(file, NO_ROOM[code]) : failure(file, REASONS[code] ?? messageOf(error));
  }
}

const reading = <T>(file: string, action: () => T): T => attempt(file, action, (_, reason) => invalidFile(file, `cannot be read: ${reason}.`));
/** A place that cannot be written to is bad input; a lack of room, or a write that fails later, is a failed run. */
const creating = <T>(file: string, action: () => T): T => attempt(file, action, (_, reason) => invalidFile(file, `cannot be created: ${reason}.`));
const writing = <T>(file: string, action: () => T): T => attempt(file, action, writeFailed);

export function openStored(file: string): ByteSource {
  const status = reading(file, () => statSync(file));
  if (!status.isFile()) throw invalidFile(file, status.isDirectory() ? "is a folder, not a file." : "is not a regular file. Save it to one first.");
  let descriptor = reading(file, () => openSync(file, "r"));
  return {
    name: file,
    path: file,
    // A run may be adding records meanwhile.
    get size(): number {
      return reading(file, () => fstatSync(descriptor).size);
    },
    read(offset, length): Uint8Array {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, this.size - offset)));
      for (let done = 0; done < bytes.length; ) {
        const got = reading(file, () => readSync(descriptor, bytes, done, bytes.length - done, offset + done));
        if (got === 0) throw invalidFile(file, "became shorter while it was being read.");
        done += got;
      }
      return bytes;
    },
    close(): void {
      if (descriptor >= 0) closeSync(descriptor);
      descriptor = -1;
    },
  };
}

/** `name` is what messages call the file. */
export function openSink(file: string, { replace, name }: { replace: boolean; name: string }): ByteSink {
  let descriptor = creating(name, () => (mkdirSync(path.dirname(file), { recursive: true }), openSync(file, replace ? "w" : "wx")));
  return {
    write(offset, bytes): void {
      for (let done = 0; done < bytes.length; ) done += writing(name, () => writeSync(descriptor, bytes, done, bytes.length - done, offset + done));
    },
    sync: () => writing(name, () => fsyncSync(descriptor)),
    close(): void {
      const open = descriptor;
      descriptor = -1;
      if (open >= 0) writing(name, () => closeSync(open));
    },
  };
}

export function moveFile(from: string, to: string): void {
  writing(to, () => renameSync(from, to));
}

export function deleteStored(file: string): void {
  writing(file, () => rmSync(file, { force: true }));
}

export const exists = (file: string): boolean => existsSync(file);
export const isFolder = (file: string): boolean => exists(file) && statSync(file).isDirectory();
export const folderOf = (file: string): string => path.dirname(file);
export const stemOf = (file: string): string => path.parse(file).name;

/** `file` as seen from where `folder` is seen. */
export function pathIn(folder: string, file: string): string {
  return path.isAbsolute(file) ? file : path.join(folder, file);
}

/** For what can be made again. */
export function cacheFolder(): string | false {
  const { FOEHN_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return FOEHN_CACHE || path.join(XDG_CACHE_HOME || LOCALAPPDATA || path.join(homedir(), ".cache"), "foehn");
}
