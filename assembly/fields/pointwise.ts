// Kernels that treat a field as one long row of blocks, halo included.
import { positive } from "../arithmetic";
import { CELL, VECTOR, ptr, read, splat, write } from "../lanes";
import { BLOCK } from "../records";

export function scale(begin: i32, end: i32, out: ptr, x: ptr, factor: f64): void {
  const a = splat(factor);
  for (let block = begin; block < end; block++) {
    const start = block * BLOCK * CELL;
    for (let k = 0; k < BLOCK * CELL; k += VECTOR) write(out + start + k, a * read(x + start + k));
  }
}

export function combine(begin: i32, end: i32, out: ptr, x: ptr, xFactor: f64, y: ptr, yFactor: f64): void {
  const a = splat(xFactor);
  const b = splat(yFactor);
  for (let block = begin; block < end; block++) {
    const start = block * BLOCK * CELL;
    for (let k = 0; k < BLOCK * CELL; k += VECTOR) {
      write(out + start + k, a * read(x + start + k) + b * read(y + start + k));
    }
  }
}

export function multiply(begin: i32, end: i32, out: ptr, x: ptr, y: ptr, factor: f64): void {
  const a = splat(factor);
  for (let block = begin; block < end; block++) {
    const start = block * BLOCK * CELL;
    for (let k = 0; k < BLOCK * CELL; k += VECTOR) write(out + start + k, a * read(x + start + k) * read(y + start + k));
  }
}

export function divide(begin: i32, end: i32, out: ptr, x: ptr, y: ptr, factor: f64): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) write(out + at, (splat(factor) * read(x + at)) / read(y + at));
}

/** An implicit step toward `target`. */
export function relax(begin: i32, end: i32, field: ptr, target: ptr, rate: ptr, dt: f64): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const share = splat(dt) * read(rate + at);
    write(field + at, read(field + at) + (share * (read(target + at) - read(field + at))) / (splat(1) + share));
  }
}

/** Removes what round-off has left below zero. */
export function clipNegative(begin: i32, end: i32, field: ptr): void {
  for (let block = begin; block < end; block++) {
    const start = field + block * BLOCK * CELL;
    for (let k = 0; k < BLOCK * CELL; k += VECTOR) write(start + k, positive(read(start + k)));
  }
}
