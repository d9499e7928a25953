// HDF5's global heaps, where NetCDF-4 keeps the dimensions of its variables. They have no checksum, and the library never leaves one with an entry of no size.
import { invalidFile } from "../../base/errors.js";
import { type ByteSource, startsWith, viewOf } from "../bytes.js";

const SIGNATURE = "GCOL\x01\0\0\0";
/** Of the heap and of an entry, where lengths take 8 bytes. */
const HEADER_BYTES = 16;
/** At each end of a file. Finding heaps between those would take a reader of the whole format. */
const SEARCHED_BYTES = 2 ** 21;

function entriesAdvance(source: ByteSource, start: number): boolean {
  const head = source.read(start, HEADER_BYTES);
  const size = head.length < HEADER_BYTES ? Infinity : viewOf(head).getUint32(8, true);
  // The library refuses a heap that the file does not hold.
  if (start + size > source.size) return true;
  const view = viewOf(source.read(start, Math.min(size, SEARCHED_BYTES)));
  for (let at = HEADER_BYTES; at + HEADER_BYTES <= view.byteLength; ) {
    // Entry 0 is the free space, whose length counts its header.
    const length = view.getUint32(at + 8, true);
    const step = view.getUint16(at, true) === 0 ? length : HEADER_BYTES + 8 * Math.ceil(length / 8);
    if (step < HEADER_BYTES || at + step > size) return false;
    at += step;
  }
  return true;
}

export function checkHeaps(source: ByteSource): void {
  for (const offset of new Set([0, Math.max(0, source.size - SEARCHED_BYTES)])) {
    const [bytes, first] = [source.read(offset, SEARCHED_BYTES), SIGNATURE.charCodeAt(0)];
    for (let at = bytes.indexOf(first); at >= 0; at = bytes.indexOf(first, at + 1)) {
      if (bytes[at + 1] !== SIGNATURE.charCodeAt(1) || !startsWith(bytes.subarray(at), SIGNATURE) || entriesAdvance(source, offset + at)) continue;
      throw invalidFile(source.name, `is damaged: its heap at byte ${offset + at} is in disorder. Copy or download it again.`);
    }
  }
}
