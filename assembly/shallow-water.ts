// Planar shallow water in momentum form (Jaruga et al. 2015, section 5.3).
import { positive } from "./arithmetic";
import { segmentSpan, segmentStart, useLayout } from "./grid/layout";
import { VECTOR, below, choose, greater, magnitude, ptr, read, readDouble, splat, squareRoot, write } from "./lanes";

/** u = q / h, and 0 where the depth is at most `cutoff`. */
export function velocityFromMomentum(begin: i32, end: i32, layout: ptr, velocity: ptr, momentum: ptr, depth: ptr, cutoff: f64): void {
  useLayout(layout);
  const dry = splat(cutoff);
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const h = read(depth + at);
      write(velocity + at, choose(below(dry, h), read(momentum + at) / h, splat(0)));
    }
  }
}

/** Adds -g h ∇(surface), centred over two cells, to one component of the momentum. `weight` is g Δt / (2 Δx). */
export function pushDownSlope(begin: i32, end: i32, layout: ptr, momentum: ptr, depth: ptr, surface: ptr, along: i32, weight: f64): void {
  useLayout(layout);
  const factor = splat(weight);
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const rise = read(surface + at + along) - read(surface + at - along);
      write(momentum + at, read(momentum + at) - factor * read(depth + at) * rise);
    }
  }
}

/**
 * (|u| + √(g h)) Δt/Δx, summed over the axes. `aWeight` and `bWeight` are Δt/Δx for the momenta `a` and `b`.
 * `water` holds g, and the least depth that u = q / h divides by.
 */
export function waveCourant(
  begin: i32, end: i32, layout: ptr, out: ptr, depth: ptr, water: ptr, a: ptr, aWeight: f64, b: ptr, bWeight: f64,
): void {
  useLayout(layout);
  const g = splat(readDouble(water, 0));
  const thinnest = splat(readDouble(water, 1));
  const perA = splat(aWeight);
  const perB = splat(bWeight);
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const h = read(depth + at);
      const carried = (magnitude(read(a + at)) * perA + magnitude(read(b + at)) * perB) / greater(h, thinnest);
      write(out + at, carried + squareRoot(g * positive(h)) * (perA + perB));
    }
  }
}
