// The eigenproblem of one small symmetric matrix in each lane (Wilkinson and Reinsch 1971). Entries are whole vectors.
// A lane that has converged is left as it is while the others go on, so its bits do not depend on its neighbours.
import { LANES, VECTOR, below, choose, lane, magnitude, mask, only, ptr, read, splat, squareRoot, vec, write } from "../lanes";

const MOST_SWEEPS: i32 = 40;

function anyLane(where: mask): bool {
  const ones = only(where, splat(1));
  let count: f64 = 0;
  for (let index = 0; index < LANES; index++) count += lane(ones, index);
  return count > 0;
}

/** The length `size` with the sign of `a`. @inline */
function signedAs(a: vec, size: vec): vec {
  return choose(below(a, splat(0)), splat(0) - size, size);
}

/** A becomes (I - β u uᵀ) A (I - β u uᵀ). */
function reflectBothSides(matrix: ptr, stride: i32, span: i32, u: ptr, beta: vec, pushed: ptr): void {
  let along = splat(0);
  for (let i = 0, row = matrix; i < span; i += VECTOR, row += stride) {
    let sum = splat(0);
    for (let j = 0; j < span; j += VECTOR) sum = sum + read(row + j) * read(u + j);
    write(pushed + i, beta * sum);
    along = along + beta * sum * read(u + i);
  }
  const half = splat(0.5) * beta * along;
  for (let i = 0; i < span; i += VECTOR) write(pushed + i, read(pushed + i) - half * read(u + i));
  for (let i = 0, row = matrix; i < span; i += VECTOR, row += stride) {
    const ownU = read(u + i);
    const ownPush = read(pushed + i);
    for (let j = 0; j < span; j += VECTOR) write(row + j, read(row + j) - (ownU * read(pushed + j) + ownPush * read(u + j)));
  }
}

/** Householder's reduction. Each row is left with its reflection: β on the diagonal, and u after it. */
function tridiagonalise(matrix: ptr, stride: i32, span: i32, values: ptr, links: ptr, spare: ptr, negligible: vec): void {
  for (let k = 0, corner = matrix; k < span; k += VECTOR, corner += stride + VECTOR) {
    write(values + k, read(corner));
    const rest = span - k - VECTOR;
    if (rest == 0) break;
    const u = corner + VECTOR;
    let squares = splat(0);
    for (let j = 0; j < rest; j += VECTOR) squares = squares + read(u + j) * read(u + j);
    const head = read(u);
    const length = squareRoot(squares);
    const matters = below(negligible, length);
    const link = only(matters, splat(0) - signedAs(head, length));
    const beta = only(matters, splat(1) / (squares - link * head));
    write(links + k, link);
    write(corner, beta);
    write(u, head - link);
    reflectBothSides(u + stride, stride, rest, u, beta, spare);
  }
}

/** The product of the reflections, from the last one back, which keeps each to its own corner. */
function multiplyReflections(matrix: ptr, stride: i32, size: i32, modes: ptr): void {
  const span = size * VECTOR;
  for (let at = 0; at < size * span; at += VECTOR) write(modes + at, splat(0));
  for (let k = 0; k < size; k++) write(modes + k * (span + VECTOR), splat(1));
  for (let k = size - 2; k >= 0; k--) {
    const u = matrix + k * (stride + VECTOR) + VECTOR;
    const beta = read(u - VECTOR);
    const rest = (size - 1 - k) * VECTOR;
    for (let i = 0, mode = modes + (k + 1) * (span + VECTOR); i < rest; i += VECTOR, mode += span) {
      let sum = splat(0);
      for (let j = 0; j < rest; j += VECTOR) sum = sum + read(mode + j) * read(u + j);
      const share = beta * sum;
      for (let j = 0; j < rest; j += VECTOR) write(mode + j, read(mode + j) - share * read(u + j));
    }
  }
}

/** One QL step on the rows from `first` on. The shift is explicit, so it passes links that are already 0. */
function sweep(size: i32, first: i32, values: ptr, links: ptr, modes: ptr, negligible: vec, active: mask): void {
  const span = size * VECTOR;
  const top = first * VECTOR;
  const topLink = read(links + top);
  const half = splat(0.5) * (read(values + top + VECTOR) - read(values + top));
  const shift = read(values + top) - (topLink * topLink) / (half + signedAs(half, squareRoot(half * half + topLink * topLink)));
  const least = choose(active, negligible, splat(Infinity));
  let pivot = read(values + span - VECTOR) - shift;
  let c = splat(1);
  let s = splat(0);
  for (let i = size - 2; i >= first; i--) {
    const at = i * VECTOR;
    const link = read(links + at);
    const own = read(values + at) - shift;
    const turns = below(least, magnitude(link));
    const turnedLink = c * link;
    const turnedPivot = c * pivot;
    const length = choose(turns, squareRoot(pivot * pivot + link * link), pivot);
    write(links + at + VECTOR, choose(active, s * length, read(links + at + VECTOR)));
    s = only(turns, link / length);
    c = choose(turns, pivot / length, splat(1));
    pivot = c * own - s * turnedLink;
    write(values + at + VECTOR, choose(active, turnedPivot + s * (c * turnedLink + s * own) + shift, read(values + at + VECTOR)));
    const upper = modes + i * span;
    const lower = upper + span;
    for (let j = 0; j < span; j += VECTOR) {
      const a = read(upper + j);
      const b = read(lower + j);
      write(upper + j, c * a - s * b);
      write(lower + j, s * a + c * b);
    }
  }
  write(links + top, choose(active, s * pivot, topLink));
  write(values + top, choose(active, c * pivot + shift, read(values + top)));
}

/** Gives `size` eigenvalues, and a row of `modes` for each. The matrix is overwritten, and so are the 2 `size` entries of `spare`. */
export function symmetricModes(matrix: ptr, stride: i32, size: i32, values: ptr, modes: ptr, spare: ptr, negligible: vec): void {
  tridiagonalise(matrix, stride, size * VECTOR, values, spare, spare + size * VECTOR, negligible);
  multiplyReflections(matrix, stride, size, modes);
  for (let first = 0; first < size - 1; first++) {
    for (let sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) {
      const active = below(negligible, magnitude(read(spare + first * VECTOR)));
      if (!anyLane(active)) break;
      sweep(size, first, values, spare, modes, negligible, active);
    }
  }
}
