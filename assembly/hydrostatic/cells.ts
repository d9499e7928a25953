// What every layout of columns needs. Its tables hold distances from the start of a field.
import { reduceSegment } from "../fields/reduce";
import { ptr, readCell, readWord, writeCell, writeDouble } from "../lanes";

/** One result for each run of cells, which is a start and a span. */
export function scanCells(begin: i32, end: i32, runs: ptr, results: ptr, reduction: i32, x: ptr, y: ptr): void {
  for (let run = begin; run < end; run++) {
    const start = readWord(runs, 2 * run);
    writeDouble(results, run, reduceSegment(reduction, x + start, y + start, readWord(runs, 2 * run + 1)));
  }
}

/** Each pair is a column of the target and one of the source. @scalar */
export function copyColumns(begin: i32, end: i32, pairs: ptr, levels: i32, target: ptr, targetStep: i32, source: ptr, sourceStep: i32): void {
  for (let pair = begin; pair < end; pair++) {
    const to = target + readWord(pairs, 2 * pair), from = source + readWord(pairs, 2 * pair + 1);
    for (let k = 0; k < levels; k++) writeCell(to + k * targetStep, readCell(from + k * sourceStep));
  }
}
