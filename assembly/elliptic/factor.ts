// The factors of thomas.ts, for coefficients that change from step to step.
import { CELL, VECTOR, ptr, read, readWord, splat, write } from "../lanes";
import { BUNDLE, Factor, LinesSlot, ThomasSlot } from "../records";
import { HALF, HALF_SPAN, moveLines } from "./bundles";

const ROW: i32 = BUNDLE * CELL;
const STRIDE: i32 = 3 * ROW;

/** For lines that do not wrap, and whose pivots cannot vanish. */
export function factorLines(begin: i32, end: i32, lines: ptr, lower: ptr, diagonal: ptr, upper: ptr): void {
  const length = readWord(lines, LinesSlot.Length);
  for (let bundle = begin; bundle < end; bundle++) {
    const factors = readWord(lines, ThomasSlot.Factors) + bundle * readWord(lines, ThomasSlot.FactorsSize);
    for (let half = 0; half < 2; half++) {
      const first = bundle * BUNDLE + half * HALF;
      moveLines(1, lines, first, lower, factors + half * HALF_SPAN + Factor.Lower * ROW, STRIDE, length);
      moveLines(1, lines, first, diagonal, factors + half * HALF_SPAN + Factor.Pivot * ROW, STRIDE, length);
      moveLines(1, lines, first, upper, factors + half * HALF_SPAN + Factor.Upper * ROW, STRIDE, length);
    }
    for (let k = 0; k < ROW; k += VECTOR) {
      let previous = splat(0);
      for (let row = factors + k, stop = row + length * STRIDE; row < stop; row += STRIDE) {
        const below = read(row + Factor.Lower * ROW);
        const pivot = splat(1) / (read(row + Factor.Pivot * ROW) - below * previous);
        previous = read(row + Factor.Upper * ROW) * pivot;
        write(row + Factor.Pivot * ROW, pivot);
        write(row + Factor.Lower * ROW, below * pivot);
        write(row + Factor.Upper * ROW, previous);
      }
    }
  }
}
