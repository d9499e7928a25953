// Tridiagonal solves with stored factors (Piotrowski et al. 2016, eqs. 16 to 19).
import { withoutTail } from "../arithmetic";
import { CELL, VECTOR, ptr, quotient, read, readWord, splat, write } from "../lanes";
import { BUNDLE, Factor, LinesSlot, ThomasSlot } from "../records";
import { HALF, HALF_SPAN, moveLines, scratchOf } from "./bundles";

const ROW: i32 = BUNDLE * CELL;

/** Each row's factors are `stride` apart. The rows before the first and after the last hold zeros. */
function sweepChains(rows: ptr, factors: ptr, stride: i32, length: i32, factor: f64): void {
  const scale = splat(factor);
  for (let j = 0; j < length; j++) {
    const here = rows + j * ROW;
    const row = factors + j * stride;
    for (let k = 0; k < ROW; k += VECTOR) {
      write(here + k, withoutTail(scale * read(row + k + Factor.Pivot * ROW) * read(here + k) + read(row + k + Factor.Lower * ROW) * read(here + k - ROW)));
    }
  }
  for (let j = length - 1; j >= 0; j--) {
    const here = rows + j * ROW;
    const row = factors + j * stride;
    for (let k = 0; k < ROW; k += VECTOR) write(here + k, withoutTail(read(here + k) + read(row + k + Factor.Upper * ROW) * read(here + k + ROW)));
  }
}

/** The chain has been solved as if its last unknown were 0. Its own equation now gives that, and corrects the rest. */
function closeCycle(rows: ptr, factors: ptr, closing: ptr, stride: i32, length: i32): void {
  const last = rows + (length - 1) * ROW;
  for (let k = 0; k < ROW; k += VECTOR) {
    const neighbours = read(closing + k + Factor.Lower * ROW) * read(last + k - ROW) + read(closing + k + Factor.Upper * ROW) * read(rows + k);
    write(last + k, read(closing + k + Factor.Pivot * ROW) * (read(last + k) + neighbours));
  }
  for (let j = 0; j < length - 1; j++) {
    const here = rows + j * ROW;
    const coupling = factors + j * stride + Factor.Coupling * ROW;
    for (let k = 0; k < ROW; k += VECTOR) write(here + k, read(here + k) + read(coupling + k) * read(last + k));
  }
}

/** Solves for `factor` times `right`, bundle by bundle. `out` may be `right`. */
export function solveLines(begin: i32, end: i32, lines: ptr, out: ptr, right: ptr, factor: f64): void {
  const length = readWord(lines, LinesSlot.Length);
  const cycles = readWord(lines, ThomasSlot.Cycles);
  const stride = (cycles > 0 ? 4 : 3) * ROW;
  const rows = scratchOf(lines) + ROW;
  for (let bundle = begin; bundle < end; bundle++) {
    const factors = readWord(lines, ThomasSlot.Factors) + bundle * readWord(lines, ThomasSlot.FactorsSize);
    for (let half = 0; half < 2; half++) moveLines(1, lines, bundle * BUNDLE + half * HALF, right, rows + half * HALF_SPAN, ROW, length);
    sweepChains(rows, factors, stride, length, factor);
    for (let cycle = 0; cycle < cycles; cycle++) {
      const cells = quotient(length, cycles);
      closeCycle(rows + cycle * cells * ROW, factors + cycle * cells * stride, factors + (length + cycle) * stride, stride, cells);
    }
    for (let half = 0; half < 2; half++) moveLines(0, lines, bundle * BUNDLE + half * HALF, out, rows + half * HALF_SPAN, ROW, length);
  }
}
