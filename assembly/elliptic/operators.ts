// Elliptic operators. Coefficients lie in one block, a field apart, with axes in the order inner, outer, middle.
import { componentStep, dimensions, middleStep, outerStep, segmentSpan, segmentStart, useLayout } from "../grid/layout";
import { CELL, VECTOR, ptr, read, settled, splat, vec, write } from "../lanes";

/** @inline */
function secondDifference(q: ptr, weights: ptr, field: i32, along: i32): vec {
  return read(weights) * (read(q - along) - read(q)) + read(weights + field) * (read(q + along) - read(q));
}

/**
 * A stencil without cross terms that reaches `reach` cells. The block holds b, and then the weights of the lower and
 * the upper neighbour along each axis.
 */
export function applyStencil(begin: i32, end: i32, layout: ptr, out: ptr, q: ptr, block: ptr, reach: i32): void {
  useLayout(layout);
  const axes = dimensions, field = componentStep;
  const inner = reach * CELL, outer = reach * outerStep, middle = reach * middleStep;
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      let sum = secondDifference(q + at, block + at + field, field, inner) - read(block + at) * read(q + at);
      if (axes > 1) sum = sum + secondDifference(q + at, block + at + 3 * field, field, outer);
      if (axes > 2) sum = sum + secondDifference(q + at, block + at + 5 * field, field, middle);
      write(out + at, sum);
    }
  }
}

/** `form` is the number of axes, plus 4 if the matrix has entries off its diagonal. @inline */
function matrixRow(form: i32, row: i32, matrix: ptr, field: i32, a: vec, b: vec, c: vec): vec {
  const first = matrix + row * (form & 3) * field;
  if (form < 4) return read(first + row * field) * (row == 0 ? a : row == 1 ? b : c);
  if (form == 6) return read(first) * a + read(first + field) * b;
  return read(first) * a + read(first + field) * b + read(first + 2 * field) * c;
}

/** 8 in `form` says that there is a base. @inline */
function less(form: i32, flux: vec, base: ptr): vec {
  return form < 8 ? flux : flux - read(base);
}

/** @variants {1,2,3,6,7} {0,8} */
function fluxSegment(form: i32, flux: ptr, phi: ptr, matrix: ptr, base: ptr, start: i32, span: i32): void {
  const field = componentStep, outer = outerStep, middle = middleStep;
  for (let at = start, stop = start + span; at < stop; at += VECTOR) {
    const a = read(phi + at + CELL) - read(phi + at - CELL);
    const b = (form & 3) > 1 ? read(phi + at + outer) - read(phi + at - outer) : splat(0);
    const c = (form & 3) > 2 ? read(phi + at + middle) - read(phi + at - middle) : splat(0);
    write(flux + at, less(form, matrixRow(form & 7, 0, matrix + at, field, a, b, c), base + at));
    if ((form & 3) > 1) write(flux + at + field, less(form, matrixRow(form & 7, 1, matrix + at, field, a, b, c), base + at + field));
    if ((form & 3) > 2) write(flux + at + 2 * field, less(form, matrixRow(form & 7, 2, matrix + at, field, a, b, c), base + at + 2 * field));
  }
}

/** C ∇φ at nodes, centred over two cells, less `base` unless that is 0. The matrix is stored by rows, and includes 1/(2Δ). */
export function gradientFlux(begin: i32, end: i32, layout: ptr, flux: ptr, phi: ptr, matrix: ptr, crossed: i32, base: ptr): void {
  useLayout(layout);
  for (let segment = begin; segment < end; segment++) fluxSegment(dimensions + 4 * crossed + (base == 0 ? 0 : 8), flux, phi, matrix, base, segmentStart(segment), segmentSpan(segment));
}

/** @inline */
function weightedDifference(flux: ptr, weights: ptr, field: i32, along: i32): vec {
  return read(weights + field) * read(flux + along) - read(weights) * read(flux - along);
}

/** `form` is the number of axes, plus 4 if there is a term in φ. @variants {1,2,3} {0,4} */
function divergenceSegment(form: i32, out: ptr, flux: ptr, block: ptr, phi: ptr, start: i32, span: i32): void {
  const field = componentStep, outer = outerStep, middle = middleStep;
  for (let at = start, stop = start + span; at < stop; at += VECTOR) {
    let sum = weightedDifference(flux + at, block + at + field, field, CELL);
    if ((form & 3) > 1) sum = sum + weightedDifference(flux + at + field, block + at + 3 * field, field, outer);
    if ((form & 3) > 2) sum = settled(out + at, sum) + weightedDifference(flux + at + 2 * field, block + at + 5 * field, field, middle);
    write(out + at, form < 4 ? sum : sum - read(block + at) * read(phi + at));
  }
}

/** A weighted divergence, less b φ unless `phi` is 0. The block is laid out as for `applyStencil`. */
export function fluxDivergence(begin: i32, end: i32, layout: ptr, out: ptr, flux: ptr, block: ptr, phi: ptr): void {
  useLayout(layout);
  for (let segment = begin; segment < end; segment++) divergenceSegment(dimensions + (phi == 0 ? 0 : 4), out, flux, block, phi, segmentStart(segment), segmentSpan(segment));
}
