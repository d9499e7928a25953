// Real transforms of any length, by Stockham's self-sorting Fourier transform. Half a bundle is the real part and the
// other half the imaginary part, which lies `imaginary` further on. In a pass, `x` is the first input of a butterfly and
// `apart` the distance to the next; the outputs start at `y` and are `span` apart, which is also how many run at once.
import { VECTOR, ptr, quotient, read, readDouble, readWord, splat, vec, write } from "../lanes";
import { BUNDLE, LinesSlot, TransformSlot } from "../records";
import { HALF, HALF_SPAN, moveLines, scratchOf } from "./bundles";

let imaginary: i32 = 0;
let roots: ptr = 0;

/** @inline */
function cosineOf(root: i32): vec {
  return splat(readDouble(roots, 2 * root));
}

/** @inline */
function sineOf(root: i32): vec {
  return splat(readDouble(roots, 2 * root + 1));
}

/** Stores (re + i im)(c + i s). @inline */
function writeTurned(at: ptr, toImaginary: i32, re: vec, im: vec, c: vec, s: vec): void {
  write(at, re * c - im * s);
  write(at + toImaginary, re * s + im * c);
}

function butterflies2(y: ptr, x: ptr, apart: i32, span: i32, root: i32): void {
  const i = imaginary;
  const c = cosineOf(root), s = sineOf(root);
  for (let k = 0; k < span; k += VECTOR) {
    const ar = read(x + k), ai = read(x + k + i), br = read(x + k + apart), bi = read(x + k + apart + i);
    write(y + k, ar + br);
    write(y + k + i, ai + bi);
    writeTurned(y + k + span, i, ar - br, ai - bi, c, s);
  }
}

function butterflies3(y: ptr, x: ptr, apart: i32, span: i32, root: i32): void {
  const i = imaginary;
  const c1 = cosineOf(root), s1 = sineOf(root), c2 = cosineOf(2 * root), s2 = sineOf(2 * root);
  for (let k = 0; k < span; k += VECTOR) {
    const at = x + k;
    const sumR = read(at + apart) + read(at + 2 * apart), sumI = read(at + apart + i) + read(at + 2 * apart + i);
    const turnR = splat(0.8660254037844386) * (read(at + apart + i) - read(at + 2 * apart + i));
    const turnI = splat(0.8660254037844386) * (read(at + 2 * apart) - read(at + apart));
    const restR = read(at) - splat(0.5) * sumR, restI = read(at + i) - splat(0.5) * sumI;
    write(y + k, read(at) + sumR);
    write(y + k + i, read(at + i) + sumI);
    writeTurned(y + k + span, i, restR + turnR, restI + turnI, c1, s1);
    writeTurned(y + k + 2 * span, i, restR - turnR, restI - turnI, c2, s2);
  }
}

function butterflies4(y: ptr, x: ptr, apart: i32, span: i32, root: i32): void {
  const i = imaginary;
  const c1 = cosineOf(root), s1 = sineOf(root), c2 = cosineOf(2 * root), s2 = sineOf(2 * root), c3 = cosineOf(3 * root), s3 = sineOf(3 * root);
  for (let k = 0; k < span; k += VECTOR) {
    const at = x + k;
    const evenR = read(at) + read(at + 2 * apart), evenI = read(at + i) + read(at + 2 * apart + i);
    const restR = read(at) - read(at + 2 * apart), restI = read(at + i) - read(at + 2 * apart + i);
    const oddR = read(at + apart) + read(at + 3 * apart), oddI = read(at + apart + i) + read(at + 3 * apart + i);
    const turnR = read(at + apart + i) - read(at + 3 * apart + i), turnI = read(at + 3 * apart) - read(at + apart);
    write(y + k, evenR + oddR);
    write(y + k + i, evenI + oddI);
    writeTurned(y + k + span, i, restR + turnR, restI + turnI, c1, s1);
    writeTurned(y + k + 2 * span, i, evenR - oddR, evenI - oddI, c2, s2);
    writeTurned(y + k + 3 * span, i, restR - turnR, restI - turnI, c3, s3);
  }
}

/** Any odd radix: outputs r and radix - r share their sums. `unit` is the root of order `radix`. */
function oddButterflies(y: ptr, x: ptr, apart: i32, span: i32, root: i32, radix: i32, unit: i32): void {
  const i = imaginary;
  for (let r = 0; 2 * r < radix; r++) {
    const c1 = cosineOf(r * root), s1 = sineOf(r * root);
    const mirror = r == 0 ? 0 : radix - r;
    const c2 = cosineOf(mirror * root), s2 = sineOf(mirror * root);
    for (let k = 0; k < span; k += VECTOR) {
      let restR = read(x + k), restI = read(x + k + i), turnR = splat(0), turnI = splat(0);
      for (let a = x + k + apart, b = x + k + (radix - 1) * apart, power = r, n = 1; 2 * n < radix; n++, a += apart, b -= apart) {
        const c = cosineOf(power * unit), s = sineOf(power * unit);
        restR = restR + c * (read(a) + read(b));
        restI = restI + c * (read(a + i) + read(b + i));
        turnR = turnR + s * (read(b + i) - read(a + i));
        turnI = turnI + s * (read(a) - read(b));
        power += power + r < radix ? r : r - radix;
      }
      writeTurned(y + k + mirror * span, i, restR - turnR, restI - turnI, c2, s2);
      writeTurned(y + k + r * span, i, restR + turnR, restI + turnI, c1, s1);
    }
  }
}

function butterflies5(y: ptr, x: ptr, apart: i32, span: i32, root: i32): void {
  const i = imaginary;
  const near = splat(0.30901699437494745), far = splat(-0.8090169943749475), wide = splat(0.9510565162951535), narrow = splat(0.5877852522924731);
  const c1 = cosineOf(root), s1 = sineOf(root), c2 = cosineOf(2 * root), s2 = sineOf(2 * root);
  const c3 = cosineOf(3 * root), s3 = sineOf(3 * root), c4 = cosineOf(4 * root), s4 = sineOf(4 * root);
  for (let k = 0; k < span; k += VECTOR) {
    const at = x + k;
    const r0 = read(at), i0 = read(at + i);
    const sum1R = read(at + apart) + read(at + 4 * apart), sum1I = read(at + apart + i) + read(at + 4 * apart + i);
    const sum2R = read(at + 2 * apart) + read(at + 3 * apart), sum2I = read(at + 2 * apart + i) + read(at + 3 * apart + i);
    const gap1R = read(at + apart + i) - read(at + 4 * apart + i), gap1I = read(at + 4 * apart) - read(at + apart);
    const gap2R = read(at + 2 * apart + i) - read(at + 3 * apart + i), gap2I = read(at + 3 * apart) - read(at + 2 * apart);
    write(y + k, r0 + sum1R + sum2R);
    write(y + k + i, i0 + sum1I + sum2I);
    const rest1R = r0 + near * sum1R + far * sum2R, rest1I = i0 + near * sum1I + far * sum2I;
    const turn1R = wide * gap1R + narrow * gap2R, turn1I = wide * gap1I + narrow * gap2I;
    writeTurned(y + k + span, i, rest1R + turn1R, rest1I + turn1I, c1, s1);
    writeTurned(y + k + 4 * span, i, rest1R - turn1R, rest1I - turn1I, c4, s4);
    const rest2R = r0 + far * sum1R + near * sum2R, rest2I = i0 + far * sum1I + near * sum2I;
    const turn2R = narrow * gap1R - wide * gap2R, turn2I = narrow * gap1I - wide * gap2I;
    writeTurned(y + k + 2 * span, i, rest2R + turn2R, rest2I + turn2I, c2, s2);
    writeTurned(y + k + 3 * span, i, rest2R - turn2R, rest2I - turn2I, c3, s3);
  }
}

/** y(j) = p(j) x(j) + q(j) x(-j), with the complex p and q in `weights`. */
function mixMirrored(y: ptr, x: ptr, weights: ptr, count: i32, length: i32): void {
  const i = imaginary;
  for (let j = 0; j < count; j++) {
    const pr = splat(readDouble(weights, 4 * j)), pi = splat(readDouble(weights, 4 * j + 1));
    const qr = splat(readDouble(weights, 4 * j + 2)), qi = splat(readDouble(weights, 4 * j + 3));
    const a = x + j * HALF_SPAN, b = x + (j == 0 ? 0 : length - j) * HALF_SPAN, out = y + j * HALF_SPAN;
    for (let k = 0; k < HALF_SPAN; k += VECTOR) {
      const ar = read(a + k), ai = read(a + k + i), br = read(b + k), bi = read(b + k + i);
      write(out + k, pr * ar - pi * ai + (qr * br - qi * bi));
      write(out + k + i, pr * ai + pi * ar + (qr * bi + qi * br));
    }
  }
}

/** Readies this thread for lines of a length, and returns the distance from their real to their imaginary part. */
export function useRoots(table: ptr, length: i32): i32 {
  roots = table;
  // The extra row keeps lengths that are powers of two from sharing cache sets.
  imaginary = (length + 1) * HALF_SPAN;
  return imaginary;
}

/** Transforms the bundle in `first`, with `second` for room, and returns which of the two holds the result. */
export function transformBundle(first: ptr, second: ptr, radices: ptr, length: i32): ptr {
  let x = first, y = second;
  for (let pass = 0, done = 1; done < length; pass++) {
    const radix = readWord(radices, pass);
    const unit = quotient(length, radix);
    const span = done * HALF_SPAN, apart = unit * HALF_SPAN;
    for (let root = 0, from = x, to = y; root < unit; root += done, from += span, to += radix * span) {
      if (radix == 4) butterflies4(to, from, apart, span, root);
      else if (radix == 2) butterflies2(to, from, apart, span, root);
      else if (radix == 3) butterflies3(to, from, apart, span, root);
      else if (radix == 5) butterflies5(to, from, apart, span, root);
      else oddButterflies(to, from, apart, span, root, radix, unit);
    }
    done *= radix;
    const filled = y;
    y = x;
    x = filled;
  }
  return x;
}

/** `out` may be `field`. */
export function transformLines(begin: i32, end: i32, lines: ptr, out: ptr, field: ptr): void {
  const length = readWord(lines, LinesSlot.Length);
  const cells = readWord(lines, TransformSlot.Cells);
  const radices = readWord(lines, TransformSlot.Radices);
  const before = readWord(lines, TransformSlot.Before);
  const after = readWord(lines, TransformSlot.After);
  const first = scratchOf(lines);
  const second = first + 2 * useRoots(readWord(lines, TransformSlot.Roots), length);
  for (let bundle = begin; bundle < end; bundle++) {
    for (let half = 0; half < 2; half++) moveLines(1, lines, bundle * BUNDLE + half * HALF, field, (before == 0 ? first : second) + half * imaginary, HALF_SPAN, length);
    if (before != 0) mixMirrored(first, second, before, length, length);
    const x = transformBundle(first, second, radices, length), y = x == first ? second : first;
    if (after != 0) mixMirrored(y, x, after, cells, length);
    for (let half = 0; half < 2; half++) moveLines(0, lines, bundle * BUNDLE + half * HALF, out, (after == 0 ? x : y) + half * imaginary, HALF_SPAN, cells);
  }
}
