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

/** The four partial results advance together, so that none waits for the adder. @variants Reduction.{Sum,Dot,Largest,LargestMagnitude,LargestDifference} */
export function reduceSegment(reduction: i32, x: ptr, y: ptr, span: i32): f64 {
  let total: f64 = isSum(reduction) ? 0 : -Infinity;
  let a = splat(total), b = a, c = a, d = a, k = 0;
  for (; k + GROUP <= span; k += GROUP) {
    a = accumulate(reduction, a, reductionTerm(reduction, x + k, y + k));
    if (LANES < 4) b = accumulate(reduction, b, reductionTerm(reduction, x + k + VECTOR, y + k + VECTOR));
    if (LANES < 2) c = accumulate(reduction, c, reductionTerm(reduction, x + k + 2 * VECTOR, y + k + 2 * VECTOR));
    if (LANES < 2) d = accumulate(reduction, d, reductionTerm(reduction, x + k + 3 * VECTOR, y + k + 3 * VECTOR));
  }
  for (let part = 0; part * LANES < 4; part++, k += VECTOR) {
    const tail = choose(within(span - k), reductionTerm(reduction, x + k, y + k), splat(isSum(reduction) ? 0 : -Infinity));
    const partial = accumulate(reduction, part == 0 ? a : part == 1 ? b : part == 2 ? c : d, tail);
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

function stepBoth(x: ptr, dx: ptr, r: ptr, dr: ptr, step: f64, span: i32): void {
  const factor = splat(step);
  for (let at = 0; at < span; at += VECTOR) {
    write(x + at, read(x + at) + factor * read(dx + at));
    write(r + at, read(r + at) + factor * read(dr + at));
  }
}

/** x += step dx and r += step dr, with the largest magnitude of the new r for each segment. */
export function descend(begin: i32, end: i32, layout: ptr, results: ptr, x: ptr, dx: ptr, r: ptr, dr: ptr, step: f64): void {
  useLayout(layout);
  for (let segment = begin; segment < end; segment++) {
    const start = segmentStart(segment), span = segmentSpan(segment);
    stepBoth(x + start, dx + start, r + start, dr + start, step, span);
    writeDouble(results, segment, reduceSegment(Reduction.LargestMagnitude, r + start, r + start, span));
  }
}

/** The same two updates, with the product of the new r and `against` for each segment. */
export function orthogonalise(begin: i32, end: i32, layout: ptr, results: ptr, x: ptr, dx: ptr, r: ptr, dr: ptr, step: f64, against: ptr): void {
  useLayout(layout);
  for (let segment = begin; segment < end; segment++) {
    const start = segmentStart(segment), span = segmentSpan(segment);
    stepBoth(x + start, dx + start, r + start, dr + start, step, span);
    writeDouble(results, segment, reduceSegment(Reduction.Dot, r + start, against + start, span));
  }
}
