// Line solves across the outer planes of a field, in place, for lines that go on in another rank's memory. Lanes run
// along a plane, and a range counts blocks of the `span` that is worked on. Planes are `step` apart, either way.
import { least, withoutTail } from "../arithmetic";
import { CELL, VECTOR, ptr, read, readWord, splat, write } from "../lanes";
import { BLOCK, PlanesSlot } from "../records";

/** out(k) = scale pivots(k) right(k) + links(k) out(k - reach), or without pivots right(k) + links(k) out(k - reach). */
export function recurThroughPlanes(begin: i32, end: i32, sweep: ptr, out: ptr, right: ptr, pivots: ptr, links: ptr, scale: f64, span: i32, step: i32): void {
  const factor = splat(scale);
  const earlier = out - readWord(sweep, PlanesSlot.Reach) * step;
  const first = begin * BLOCK * CELL;
  const length = least(end * BLOCK * CELL, span) - first;
  for (let plane = 0; plane < readWord(sweep, PlanesSlot.Planes); plane++) {
    const start = first + plane * step;
    if (pivots == 0) {
      for (let at = start; at < start + length; at += VECTOR) write(out + at, withoutTail(read(right + at) + read(links + at) * read(earlier + at)));
    } else {
      for (let at = start; at < start + length; at += VECTOR) write(out + at, withoutTail(factor * read(pivots + at) * read(right + at) + read(links + at) * read(earlier + at)));
    }
  }
}

/** out(k) += weights(k) carried(k mod reach) */
export function addCarried(begin: i32, end: i32, out: ptr, weights: ptr, carried: ptr, planes: i32, reach: i32, span: i32, step: i32): void {
  const first = begin * BLOCK * CELL;
  const length = least(end * BLOCK * CELL, span) - first;
  for (let plane = 0; plane < planes; plane++) {
    const start = first + plane * step;
    const source = carried + ((plane % reach) - plane) * step;
    for (let at = start; at < start + length; at += VECTOR) write(out + at, read(out + at) + read(weights + at) * read(source + at));
  }
}

/** Finds the last unknown of rings from its two neighbours. Its pivot, lower and upper factors are `apart`, from `closing` on. */
export function closeRings(begin: i32, end: i32, last: ptr, before: ptr, after: ptr, closing: ptr, apart: i32, span: i32): void {
  for (let at = begin * BLOCK * CELL, stop = least(end * BLOCK * CELL, span); at < stop; at += VECTOR) {
    const neighbours = read(closing + apart + at) * read(before + at) + read(closing + 2 * apart + at) * read(after + at);
    write(last + at, read(closing + at) * (read(last + at) + neighbours));
  }
}
