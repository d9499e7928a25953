/** Bytes that can be read at any place: a file, or an array in memory. */
export interface ByteSource {
  /** What messages call it. */
  readonly name: string;
  readonly size: number;
  /** Set where a library can open the file by itself. */
  readonly path?: string;
  /** Shorter than `length` only at the end. */
  read(offset: number, length: number): Uint8Array;
  close(): void;
}

export interface ByteSink {
  write(offset: number, bytes: Uint8Array): void;
  /** Returns once all that has been written is on the disk. */
  sync?(): void;
  close(): void;
}

/** A path, or the contents of a file. */
export type FileInput = string | Uint8Array;

export function memorySource(bytes: Uint8Array): ByteSource {
  return { name: "The data", size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length), close: (): void => {} };
}

export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return [...signature].every((character, at) => bytes[at] === character.charCodeAt(0));
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** @internal A file that grows in memory. */
export class MemoryFile implements ByteSink {
  size: number = 0;
  private bytes: Uint8Array = new Uint8Array(0);

  read(start: number, end: number): Uint8Array<ArrayBuffer> {
    return this.bytes.slice(start, end);
  }

  write(offset: number, bytes: Uint8Array): void {
    const end = offset + bytes.length;
    if (end > this.bytes.length) {
      const larger = new Uint8Array(Math.max(end, Math.ceil(1.5 * this.bytes.length)));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes.set(bytes, offset);
    this.size = Math.max(this.size, end);
  }

  close(): void {}
}

/** @internal For the ranks that leave the writing to the first. */
export const NO_SINK: ByteSink = { write: (): void => {}, close: (): void => {} };
