import { segmentSpan, segmentStart, useLayout } from "../grid/layout";
import { CELL, LANES, VECTOR, choose, greater, lane, magnitude, ptr, read, splat, vec, within, write, writeDouble } from "../lanes";
import { Reduction } from "../records";

/** Cell k of a segment goes to partial sum k mod 4, whatever the number of lanes. */
const GROUP: i32 = 4 * CELL;

/** @inline */
function isSum(reduction: i32): bool {
  return reduction <= Reduction.Dot;
}

/** @inline */
function reductionTerm(reduction: i32, x: ptr, y: ptr): vec {
  if (reduction == Reduction.Dot) return read(x) * read(y);
  if (reduction == Reduction.LargestMagnitude) return magnitude(read(x));
  if (reduction == Reduction.LargestDifference) return magnitude(read(x) - read(y));
  return read(x);
}

/** @inline */
function accumulate(reduction: i32, partial: vec, term: vec): vec {
  return isSum(reduction) ? partial + term : greater(partial, term);
}

/** @variants Reduction.{Sum,Dot,Largest,LargestMagnitude,LargestDifference} */
export function reduceSegment(reduction: i32, x: ptr, y: ptr, span: i32): f64 {
  const neutral: f64 = isSum(reduction) ? 0 : -Infinity;
  let total = neutral;
  for (let first = 0; first < GROUP; first += VECTOR) {
    let partial = splat(neutral);
    let k = first;
    for (; k + VECTOR <= span; k += GROUP) partial = accumulate(reduction, partial, reductionTerm(reduction, x + k, y + k));
    const tail = choose(within(span - k), reductionTerm(reduction, x + k, y + k), splat(neutral));
    partial = accumulate(reduction, partial, tail);
    for (let index = 0; index < LANES; index++) {
      const value = lane(partial, index);
      total = isSum(reduction) ? total + value : total < value ? value : total;
    }
  }
  return total;
}

/** Writes one result for each segment of real cells. A sum keeps a NaN; a maximum skips it. */
export function reduce(begin: i32, end: i32, layout: ptr, results: ptr, reduction: i32, x: ptr, y: ptr): void {
  useLayout(layout);
  for (let segment = begin; segment < end; segment++) {
    const start = segmentStart(segment);
    writeDouble(results, segment, reduceSegment(reduction, x + start, y + start, segmentSpan(segment)));
  }
}

/** x += step dx and r += step dr, with the largest magnitude of the new r for each segment. */
export function descend(begin: i32, end: i32, layout: ptr, results: ptr, x: ptr, dx: ptr, r: ptr, dr: ptr, step: f64): void {
  useLayout(layout);
  const factor = splat(step);
  for (let segment = begin; segment < end; segment++) {
    const start = segmentStart(segment);
    const span = segmentSpan(segment);
    for (let at = start, stop = start + span; at < stop; at += VECTOR) {
      write(x + at, read(x + at) + factor * read(dx + at));
      write(r + at, read(r + at) + factor * read(dr + at));
    }
    writeDouble(results, segment, reduceSegment(Reduction.LargestMagnitude, r + start, r + start, span));
  }
}
