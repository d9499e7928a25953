// Moves grid lines to and from scratch, where neighbouring lines lie side by side whatever their direction.
import { CELL, VECTOR, ptr, read, readCell, readWord, write, writeCell } from "../lanes";
import { BUNDLE, LinesSlot } from "../records";
import { ownScratch } from "../thread";

/** Lines that move at once, and the distance that they cover. */
export const HALF: i32 = BUNDLE >> 1;
export const HALF_SPAN: i32 = HALF * CELL;

/** @inline */
export function scratchOf(lines: ptr): ptr {
  return ownScratch(readWord(lines, LinesSlot.Scratch), readWord(lines, LinesSlot.ScratchSize));
}

/** @inline */
function moveVector(inward: i32, scratch: ptr, field: ptr): void {
  write(inward == 1 ? scratch : field, read(inward == 1 ? field : scratch));
}

/** @inline */
function moveCell(inward: i32, scratch: ptr, field: ptr): void {
  writeCell(inward == 1 ? scratch : field, readCell(inward == 1 ? field : scratch));
}

/**
 * Copies `count` cells of half a bundle into scratch if `inward` is 1, and back if it is 0. Scratch rows are `row` apart.
 * @variants {0,1}
 */
export function moveLines(inward: i32, lines: ptr, firstLine: i32, field: ptr, scratch: ptr, row: i32, count: i32): void {
  const starts = readWord(lines, LinesSlot.Starts);
  const order = readWord(lines, LinesSlot.Order);
  const first = readWord(starts, firstLine);
  if (readWord(starts, firstLine + HALF - 1) - first == HALF_SPAN - CELL) {
    for (let j = 0; j < count; j++) {
      const from = field + first + readWord(order, j);
      const to = scratch + j * row;
      for (let k = 0; k < HALF_SPAN; k += 2 * VECTOR) {
        moveVector(inward, to + k, from + k);
        moveVector(inward, to + k + VECTOR, from + k + VECTOR);
      }
    }
    return;
  }
  for (let line = 0; line < HALF; line += 4) {
    const a = field + readWord(starts, firstLine + line);
    const b = field + readWord(starts, firstLine + line + 1);
    const c = field + readWord(starts, firstLine + line + 2);
    const d = field + readWord(starts, firstLine + line + 3);
    for (let j = 0, to = scratch + line * CELL; j < count; j++, to += row) {
      const offset = readWord(order, j);
      moveCell(inward, to, a + offset);
      moveCell(inward, to + CELL, b + offset);
      moveCell(inward, to + 2 * CELL, c + offset);
      moveCell(inward, to + 3 * CELL, d + offset);
    }
  }
}
