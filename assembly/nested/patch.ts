// Kernels on a box of a staggered grid, whose outer axis is height. A face has the address of the cell above it.
import { middleStep, outerStep, useLayout } from "../grid/layout";
import { VECTOR, choose, ptr, quotient, read, readDouble, readWord, splat, vec, within, write } from "../lanes";
import { HALO } from "../records";
import { PatchSlot } from "./records";

export let patchSpan: i32 = 0;
/** Of the row that was entered last. */
export let patchLevel: i32 = 0;
let patchRecord: ptr = 0;

export function usePatch(patch: ptr): void {
  useLayout(readWord(patch, PatchSlot.Layout));
  patchRecord = patch;
  patchSpan = readWord(patch, PatchSlot.Span);
}

/** The offset of a row's first cell. */
export function enterRow(row: i32): i32 {
  const rows = readWord(patchRecord, PatchSlot.Rows);
  const plane = quotient(row, rows);
  patchLevel = readWord(patchRecord, PatchSlot.Level) + plane;
  return patchLevel * outerStep + (row - plane * rows) * middleStep + readWord(patchRecord, PatchSlot.Corner);
}

/** A plan of a record, placed so that the offsets of the present row find it. @inline */
export function planUnderRow(record: ptr, slot: i32): ptr {
  return readWord(record, slot) - patchLevel * outerStep;
}

/** η / H - 1, at `half` half levels above the row's lower face. @inline */
export function tiltOfRow(half: i32): f64 {
  return readDouble(readWord(patchRecord, PatchSlot.Tilts), 2 * (patchLevel + HALO) + half);
}

/** Leaves alone what lies past the row's end, which may be a boundary value or another tile's. @inline */
export function writeInRow(at: ptr, left: i32, value: vec): void {
  write(at, left >= VECTOR ? value : choose(within(left), value, read(at)));
}

/** out = a x + b y */
export function combinePatch(begin: i32, end: i32, patch: ptr, out: ptr, a: f64, x: ptr, b: f64, y: ptr): void {
  usePatch(patch);
  for (let row = begin; row < end; row++) {
    for (let at = enterRow(row), stop = at + patchSpan; at < stop; at += VECTOR) writeInRow(out + at, stop - at, splat(a) * read(x + at) + splat(b) * read(y + at));
  }
}
