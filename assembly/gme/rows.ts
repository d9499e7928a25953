// The least-squares operators of Majewski et al. (2002, §2b), each on one row. `down` and `up` lead to the rows beside it.
// Levels are the inner loop, so that a node's weights stay in registers.
import { CELL, LANES, VECTOR, ptr, read, readWord, vec, write } from "../lanes";
import { ownScratch } from "../thread";
import { DiamondSlot, RIM, RowSlot, Weight } from "./records";

export const OWN: i32 = RIM * CELL;
const CACHE_LINE: i32 = 64;

/** @inline */
export function ownRow(diamonds: ptr, item: i32): i32 {
  return readWord(readWord(diamonds, DiamondSlot.OwnRows), item);
}

/** @inline */
export function ofRow(diamonds: ptr, row: i32, slot: i32): i32 {
  return readWord(readWord(diamonds, DiamondSlot.Rows), row * RowSlot.Size + slot);
}

/** @inline */
export function rowScratch(diamonds: ptr): ptr {
  return ownScratch(readWord(diamonds, DiamondSlot.Scratch), readWord(diamonds, DiamondSlot.ScratchSize));
}

/** @inline */
export function weightAt(weights: ptr, step: i32, which: i32): vec {
  return read(weights + which * step);
}

/** @inline */
function nearSum(at: ptr, up: i32, w0: vec, w1: vec, w2: vec): vec {
  return w0 * read(at + CELL) + w1 * read(at + up) + w2 * read(at + up - CELL);
}

/** @inline */
function farSum(at: ptr, down: i32, w3: vec, w4: vec, w5: vec): vec {
  return w3 * read(at - CELL) + w4 * read(at + down) + w5 * read(at + down + CELL);
}

/** Eq. 2.5 */
export function laplacianRow(out: ptr, x: ptr, down: i32, up: i32, weights: ptr, span: i32, step: i32, depth: i32): void {
  for (let i = 0; i < span; i += VECTOR) {
    const w = weights + i + Weight.Laplacian * step;
    const l0 = weightAt(w, step, 0), l1 = weightAt(w, step, 1), l2 = weightAt(w, step, 2), l3 = weightAt(w, step, 3), l4 = weightAt(w, step, 4), l5 = weightAt(w, step, 5);
    for (let at = i; at < depth; at += step) {
      const home = read(x + at);
      const near = l0 * (read(x + at + CELL) - home) + l1 * (read(x + at + up) - home) + l2 * (read(x + at + up - CELL) - home);
      write(out + at, near + (l3 * (read(x + at - CELL) - home) + l4 * (read(x + at + down) - home) + l5 * (read(x + at + down + CELL) - home)));
    }
  }
}

/** Eqs. 2.3 and 2.4 */
export function gradientRow(east: ptr, north: ptr, x: ptr, down: i32, up: i32, weights: ptr, span: i32, step: i32, depth: i32): void {
  for (let i = 0; i < span; i += VECTOR) {
    const e = weights + i + Weight.East * step, n = weights + i + Weight.North * step;
    const e0 = weightAt(e, step, 0), e1 = weightAt(e, step, 1), e2 = weightAt(e, step, 2), e3 = weightAt(e, step, 3), e4 = weightAt(e, step, 4), e5 = weightAt(e, step, 5);
    const n0 = weightAt(n, step, 0), n1 = weightAt(n, step, 1), n2 = weightAt(n, step, 2), n3 = weightAt(n, step, 3), n4 = weightAt(n, step, 4), n5 = weightAt(n, step, 5);
    for (let at = i; at < depth; at += step) {
      const home = read(x + at);
      const d0 = read(x + at + CELL) - home, d1 = read(x + at + up) - home, d2 = read(x + at + up - CELL) - home;
      const d3 = read(x + at - CELL) - home, d4 = read(x + at + down) - home, d5 = read(x + at + down + CELL) - home;
      write(east + at, e0 * d0 + e1 * d1 + e2 * d2 + (e3 * d3 + e4 * d4 + e5 * d5));
      write(north + at, n0 * d0 + n1 * d1 + n2 * d2 + (n3 * d3 + n4 * d4 + n5 * d5));
    }
  }
}

/** With a `sign` of -1, and u and v exchanged, it is the vorticity. */
export function divergenceRow(out: ptr, u: ptr, v: ptr, sign: vec, down: i32, up: i32, weights: ptr, span: i32, step: i32, depth: i32): void {
  for (let i = 0; i < span; i += VECTOR) {
    const a = weights + i + Weight.OfU * step, b = weights + i + Weight.OfV * step;
    const a0 = weightAt(a, step, 0), a1 = weightAt(a, step, 1), a2 = weightAt(a, step, 2), a3 = weightAt(a, step, 3), a4 = weightAt(a, step, 4), a5 = weightAt(a, step, 5);
    const homeA = weightAt(weights + i, step, Weight.HomeOfU);
    for (let at = i; at < depth; at += step) write(out + at, nearSum(u + at, up, a0, a1, a2) + (farSum(u + at, down, a3, a4, a5) + homeA * read(u + at)));
    const b0 = weightAt(b, step, 0), b1 = weightAt(b, step, 1), b2 = weightAt(b, step, 2), b3 = weightAt(b, step, 3), b4 = weightAt(b, step, 4), b5 = weightAt(b, step, 5);
    const homeB = weightAt(weights + i, step, Weight.HomeOfV);
    for (let at = i; at < depth; at += step) write(out + at, read(out + at) + sign * (nearSum(v + at, up, b0, b1, b2) + (farSum(v + at, down, b3, b4, b5) + homeB * read(v + at))));
  }
}

/** The Laplacian of each component, with the neighbours' winds turned into the home frame. */
export function windLaplacianRow(outU: ptr, outV: ptr, u: ptr, v: ptr, down: i32, up: i32, weights: ptr, span: i32, step: i32, depth: i32): void {
  for (let i = 0; i < span; i += VECTOR) {
    const c = weights + i + Weight.TurnedCos * step, s = weights + i + Weight.TurnedSin * step;
    const c0 = weightAt(c, step, 0), c1 = weightAt(c, step, 1), c2 = weightAt(c, step, 2), c3 = weightAt(c, step, 3), c4 = weightAt(c, step, 4), c5 = weightAt(c, step, 5);
    const total = weightAt(weights + i, step, Weight.LaplacianSum);
    for (let at = i; at < depth; at += step) write(outU + at, nearSum(u + at, up, c0, c1, c2) + (farSum(u + at, down, c3, c4, c5) - total * read(u + at)));
    for (let at = i; at < depth; at += step) write(outV + at, nearSum(v + at, up, c0, c1, c2) + (farSum(v + at, down, c3, c4, c5) - total * read(v + at)));
    const s0 = weightAt(s, step, 0), s1 = weightAt(s, step, 1), s2 = weightAt(s, step, 2), s3 = weightAt(s, step, 3), s4 = weightAt(s, step, 4), s5 = weightAt(s, step, 5);
    for (let at = i; at < depth; at += step) write(outU + at, read(outU + at) + (nearSum(v + at, up, s0, s1, s2) + farSum(v + at, down, s3, s4, s5)));
    for (let at = i; at < depth; at += step) write(outV + at, read(outV + at) - (nearSum(u + at, up, s0, s1, s2) + farSum(u + at, down, s3, s4, s5)));
  }
}

/** Reads a row from end to end, a value in each line of the cache. The processor fetches ahead for that, and not for a walk down the levels. */
export function fetchRow(spare: ptr, x: ptr, depth: i32): void {
  if (LANES == 1) return;
  for (let at = 0; at < depth; at += CACHE_LINE) write(spare, read(x + at));
}
