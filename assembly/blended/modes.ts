// Factors of the nodal Helmholtz operator, mode by mode. The block `modes` starts with each mode's horizontal and
// vertical eigenvalue, and goes on with the pivots and the two links that `recurThroughPlanes` takes.
import { least } from "../arithmetic";
import { CELL, VECTOR, below, only, ptr, read, readDouble, readWord, splat, vec, write } from "../lanes";
import { BLOCK } from "../records";
import { ModeLevel, ModesSlot } from "./records";

/** A null vector gets nothing. @inline */
function inverseOrZero(pivot: vec): vec {
  return only(below(splat(0), pivot), splat(1) / pivot);
}

/**
 * Between walls. A cell adds h + v to the diagonal of the nodes under and over it, and links them by h - v. What the
 * elimination leaves on the next diagonal is found without a subtraction, so the pivot of a null vector is exactly 0.
 */
export function factorNodalColumns(begin: i32, end: i32, record: ptr, modes: ptr, field: i32): void {
  const step = readWord(record, ModesSlot.Step), table = readWord(record, ModesSlot.Table);
  const first = modes + begin * BLOCK * CELL, stop = modes + least(end * BLOCK * CELL, readWord(record, ModesSlot.Span));
  for (let at = first; at < stop; at += VECTOR) {
    write(at + 2 * field, splat(0));
    write(at + 3 * field, splat(0));
  }
  for (let level = 0; level < readWord(record, ModesSlot.Levels); level++) {
    const row = level * ModeLevel.Size, pivots = level * step + 2 * field, lower = pivots + field, upper = lower + field;
    const volume = splat(readDouble(table, row + ModeLevel.Volume)), diagonal = volume * splat(readDouble(table, row + ModeLevel.Diagonal));
    const horizontal = splat(readDouble(table, row + ModeLevel.Horizontal) / 4), vertical = splat(readDouble(table, row + ModeLevel.Vertical));
    for (let at = first; at < stop; at += VECTOR) {
      const h = horizontal * read(at), v = vertical * read(at + field), left = diagonal + read(at + pivots);
      const inverse = inverseOrZero(left + (h + v));
      write(at + pivots, inverse * volume);
      write(at + lower, inverse * read(at + lower));
      write(at + upper, inverse * (v - h));
      write(at + pivots + step, inverse * ((h + v) * left + splat(4) * h * v));
      write(at + lower + step, v - h);
    }
  }
}

/** Where the vertical wraps too, every mode stands alone. */
export function invertNodalModes(begin: i32, end: i32, modes: ptr, field: i32, diagonal: f64, horizontal: f64, vertical: f64): void {
  for (let at = modes + begin * BLOCK * CELL, stop = modes + end * BLOCK * CELL; at < stop; at += VECTOR) {
    write(at + 2 * field, inverseOrZero(splat(diagonal) + splat(horizontal) * read(at) + splat(vertical) * read(at + field)));
  }
}
