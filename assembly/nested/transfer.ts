// Interpolation and averaging between a grid and its nest, as a product of one rule for each axis.
import { CELL, VECTOR, ptr, quotient, read, readCell, readDouble, readWord, splat, write, writeCell } from "../lanes";
import { ownScratch } from "../thread";
import { CallSlot, MOST_SOURCES, TapSlot, TransferSlot } from "./records";

/** Blends the source's rows round one of the target's, at the source's own spacing along them. */
function blendSourceRows(out: ptr, record: ptr, call: ptr, numbers: ptr, plane: i32, row: i32): void {
  const planeTaps = readWord(record, TransferSlot.Outer + TapSlot.Taps), rowTaps = readWord(record, TransferSlot.Middle + TapSlot.Taps);
  const planeStep = readWord(record, TransferSlot.Outer + TapSlot.SourceStep), rowStep = readWord(record, TransferSlot.Middle + TapSlot.SourceStep);
  const planeWeights = readWord(record, TransferSlot.Outer + TapSlot.Weights), rowWeights = readWord(record, TransferSlot.Middle + TapSlot.Weights);
  const start = readWord(readWord(record, TransferSlot.Outer + TapSlot.Starts), plane) + readWord(readWord(record, TransferSlot.Middle + TapSlot.Starts), row);
  const span = readWord(record, TransferSlot.SourceSpan), sources = readWord(call, CallSlot.Count);
  for (let at = 0; at < span; at += 2 * VECTOR) {
    let first = splat(0), second = splat(0);
    for (let source = 0; source < sources; source++) {
      const corner = readWord(call, CallSlot.Sources + source) + start + at;
      for (let a = 0; a < planeTaps; a++) {
        const share = readDouble(numbers, source) * readDouble(planeWeights, plane * planeTaps + a);
        for (let b = 0, from = corner + a * planeStep; b < rowTaps; b++, from += rowStep) {
          const weight = splat(share * readDouble(rowWeights, row * rowTaps + b));
          first = first + weight * read(from);
          second = second + weight * read(from + VECTOR);
        }
      }
    }
    write(out + at, first);
    write(out + at + VECTOR, second);
  }
}

function finishTargetRow(target: ptr, blended: ptr, record: ptr, call: ptr, least: f64, start: i32): void {
  const count = readWord(record, TransferSlot.Inner + TapSlot.Count), taps = readWord(record, TransferSlot.Inner + TapSlot.Taps);
  const starts = readWord(record, TransferSlot.Inner + TapSlot.Starts), weights = readWord(record, TransferSlot.Inner + TapSlot.Weights);
  const times = readWord(call, CallSlot.Times), over = readWord(call, CallSlot.Over), less = readWord(call, CallSlot.Less);
  for (let cell = 0, at = start; cell < count; cell++, at += CELL) {
    let value: f64 = 0;
    for (let tap = 0, from = blended + readWord(starts, cell); tap < taps; tap++, from += CELL) value += readDouble(weights, cell * taps + tap) * readCell(from);
    if (times != 0) value *= readCell(times + at);
    if (over != 0) value /= readCell(over + at);
    if (less != 0) value -= readCell(less + at);
    writeCell(target + at, value < least ? least : value);
  }
}

/** Fills the rows of a box of the target, and nothing beyond it. `numbers` has the sources' weights, and then the least result. */
export function transferRows(begin: i32, end: i32, record: ptr, call: ptr, numbers: ptr, target: ptr): void {
  const rows = readWord(record, TransferSlot.Middle + TapSlot.Count);
  const blended = ownScratch(readWord(record, TransferSlot.Scratch), readWord(record, TransferSlot.ScratchSize));
  for (let item = begin; item < end; item++) {
    const plane = quotient(item, rows), row = item - plane * rows;
    const start = plane * readWord(record, TransferSlot.Outer + TapSlot.TargetStep) + row * readWord(record, TransferSlot.Middle + TapSlot.TargetStep);
    blendSourceRows(blended, record, call, numbers, plane, row);
    finishTargetRow(target, blended, record, call, readDouble(numbers, MOST_SOURCES), readWord(record, TransferSlot.Corner) + start);
  }
}
