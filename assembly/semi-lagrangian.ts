// Semi-Lagrangian transport. Each node keeps a link to the lowest corner of the cell that its air comes from, and how
// far into that cell the departure point lies along each axis.
import { componentStep, dimensions, middleStep, outerStep, segmentSpan, segmentStart, useLayout } from "./grid/layout";
import { CELL, LANES, VECTOR, gather, greater, lane, lesser, linkAt, magnitude, ptr, quotient, read, roundDown, splat, vec, write, writeLink } from "./lanes";

/** The displacement at the middle of the path, d - (d·∇)d / 2, for one component of d. @inline */
function pathLength(component: ptr, inner: vec, outer: vec, middle: vec, outerStride: i32, middleStride: i32): vec {
  const inPlane = inner * (read(component + CELL) - read(component - CELL)) + outer * (read(component + outerStride) - read(component - outerStride));
  return read(component) - splat(0.25) * (inPlane + middle * (read(component + middleStride) - read(component - middleStride)));
}

/** Stores the fraction and returns the whole cells. Even a NaN stays within `limit`, so no link leaves the halo. @inline */
function splitPath(fraction: ptr, length: vec, limit: f64): vec {
  const place = lesser(splat(limit), greater(splat(-limit), -length));
  const cells = lesser(splat(limit - 1), roundDown(place));
  write(fraction, place - cells);
  return cells;
}

/** `longest` gets each node's longest displacement along an axis. A plane passes any field as `middle`. */
export function findDepartures(begin: i32, end: i32, layout: ptr, links: ptr, fractions: ptr, longest: ptr, inner: ptr, outer: ptr, middle: ptr, limit: f64): void {
  useLayout(layout);
  const axes = dimensions, outerStride = outerStep, middleStride = middleStep, component = componentStep;
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const a = read(inner + at), b = read(outer + at), c = read(middle + at);
      const alongInner = pathLength(inner + at, a, b, c, outerStride, middleStride), alongOuter = pathLength(outer + at, a, b, c, outerStride, middleStride);
      const innerCells = splitPath(fractions + at, alongInner, limit), outerCells = splitPath(fractions + component + at, alongOuter, limit);
      let most = greater(magnitude(alongInner), magnitude(alongOuter));
      let middleCells = splat(0);
      if (axes > 2) {
        const alongMiddle = pathLength(middle + at, a, b, c, outerStride, middleStride);
        middleCells = splitPath(fractions + 2 * component + at, alongMiddle, limit);
        most = greater(most, magnitude(alongMiddle));
      }
      write(longest + at, most);
      const link = linkAt(links, quotient(at, CELL));
      for (let index = 0; index < LANES; index++) {
        writeLink(link, index, at + (index + (lane(innerCells, index) as i32)) * CELL + (lane(outerCells, index) as i32) * outerStride + (lane(middleCells, index) as i32) * middleStride);
      }
    }
  }
}

/** Lagrange's cubic through values at -1, 0, 1 and 2, in Newton's form, which keeps a constant to the bit. @inline */
function cubicAt(t: vec, before: vec, low: vec, high: vec, after: vec): vec {
  const rise = high - low;
  const bend = rise - (low - before);
  return low + t * (rise + (t - splat(1)) * (splat(0.5) * bend + (t + splat(1)) * splat(1.0 / 6.0) * (after - high - rise - bend)));
}

/** @inline */
function cubicInRow(psi: ptr, link: ptr, t: vec): vec {
  return cubicAt(t, gather(psi - CELL, link), gather(psi, link), gather(psi + CELL, link), gather(psi + 2 * CELL, link));
}

/** @inline */
function cubicInPlane(psi: ptr, link: ptr, inner: vec, outer: vec, stride: i32): vec {
  return cubicAt(outer, cubicInRow(psi - stride, link, inner), cubicInRow(psi, link, inner), cubicInRow(psi + stride, link, inner), cubicInRow(psi + 2 * stride, link, inner));
}

/** With `monotone`, the result stays between the corners of the departure cell (Bermejo and Staniforth 1992). */
export function interpolateDepartures(begin: i32, end: i32, layout: ptr, out: ptr, psi: ptr, links: ptr, fractions: ptr, monotone: i32): void {
  useLayout(layout);
  const axes = dimensions, outerStride = outerStep, middleStride = middleStep, component = componentStep;
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const link = linkAt(links, quotient(at, CELL));
      const inner = read(fractions + at), outer = read(fractions + component + at);
      let value = cubicInPlane(psi, link, inner, outer, outerStride);
      if (axes > 2) {
        const before = cubicInPlane(psi - middleStride, link, inner, outer, outerStride);
        const high = cubicInPlane(psi + middleStride, link, inner, outer, outerStride);
        value = cubicAt(read(fractions + 2 * component + at), before, value, high, cubicInPlane(psi + 2 * middleStride, link, inner, outer, outerStride));
      }
      if (monotone != 0) {
        let lowest = gather(psi, link), highest = lowest;
        for (let row = 0; row < 2 * (axes - 1); row++) {
          const start = psi + (row & 1) * outerStride + (row >> 1) * middleStride;
          const left = gather(start, link), right = gather(start + CELL, link);
          lowest = lesser(lowest, lesser(left, right));
          highest = greater(highest, greater(left, right));
        }
        value = lesser(greater(value, lowest), highest);
      }
      write(out + at, value);
    }
  }
}
