// Diffusion on a longitude-latitude grid. It conserves mass, keeps the sign, and has no flux through the domain's edges.
import { copyBox } from "../grid/halo";
import { INNER, innerCells, lowEdge, outerCells, outerStep, useLayout } from "../grid/layout";
import { CELL, VECTOR, ptr, read, readCell, readDouble, splat, write, writeCell } from "../lanes";
import { Edge } from "../records";
import { ownScratch } from "../thread";

/** The largest diffusion number that damps every wave without flipping it. */
const LARGEST_NUMBER: f64 = 0.25;

function mixWithNeighbours(out: ptr, here: ptr, before: ptr, beforeShare: f64, after: ptr, afterShare: f64): void {
  const a = splat(beforeShare);
  const b = splat(afterShare);
  for (let k = 0, span = innerCells * CELL; k < span; k += VECTOR) {
    const centre = read(here + k);
    write(out + k, centre + (a * (read(before + k) - centre) + b * (read(after + k) - centre)));
  }
}

/**
 * Spreads a row by the diffusion number `number`, however large: each pass mixes cells twice as far apart as the last,
 * until the variance is spent or the row is even. So narrow cells near a pole set no limit on the step.
 */
function diffuseAlongRow(row: ptr, copy: ptr, number: f64): void {
  const cells = innerCells;
  const wraps = lowEdge(INNER) == Edge.Image;
  let remaining = number;
  for (let distance = 1; remaining > 0 && distance <= cells; distance *= 2) {
    copyBox(copy, row, 1, 1, cells, 1);
    for (let k = 0; k < distance; k++) {
      writeCell(copy - (k + 1) * CELL, readCell(row + (wraps ? cells - 1 - k : k) * CELL));
      writeCell(copy + (cells + k) * CELL, readCell(row + (wraps ? k : cells - 1 - k) * CELL));
    }
    const reach: f64 = distance;
    const wanted = remaining / (reach * reach);
    const share = wanted < LARGEST_NUMBER ? wanted : LARGEST_NUMBER;
    mixWithNeighbours(row, copy, copy - distance * CELL, share, copy + distance * CELL, share);
    remaining -= share * reach * reach;
  }
}

function diffuseAcrossRow(row: i32, out: ptr, field: ptr, weights: ptr, kappaDt: f64, shared: i32): void {
  const here = field + row * outerStep;
  const south = row > 0 || (shared & 1) != 0 ? here - outerStep : here;
  const north = row < outerCells - 1 || (shared & 2) != 0 ? here + outerStep : here;
  mixWithNeighbours(out + row * outerStep, here, south, kappaDt * readDouble(weights, 3 * row), north, kappaDt * readDouble(weights, 3 * row + 1));
}

/**
 * `weights` holds three numbers a row that turn `kappaDt` into diffusion numbers: southward, northward and along it.
 * The bits of `shared` mark the ends whose ghost rows are another rank's.
 */
export function diffuseOnSphere(
  begin: i32, end: i32, layout: ptr, out: ptr, field: ptr, weights: ptr, kappaDt: f64, scratch: ptr, scratchSize: i32, shared: i32,
): void {
  useLayout(layout);
  const copy = ownScratch(scratch, scratchSize) + innerCells * CELL;
  for (let row = begin; row < end; row++) {
    diffuseAcrossRow(row, out, field, weights, kappaDt, shared);
    diffuseAlongRow(out + row * outerStep, copy, kappaDt * readDouble(weights, 3 * row + 2));
  }
}

/** The two halves of that apart. Each is its own transpose, so the transpose of both is this and then the next. */
export function diffuseWithinRows(begin: i32, end: i32, layout: ptr, field: ptr, weights: ptr, kappaDt: f64, scratch: ptr, scratchSize: i32): void {
  useLayout(layout);
  const copy = ownScratch(scratch, scratchSize) + innerCells * CELL;
  for (let row = begin; row < end; row++) diffuseAlongRow(field + row * outerStep, copy, kappaDt * readDouble(weights, 3 * row + 2));
}

export function diffuseAcrossRows(begin: i32, end: i32, layout: ptr, out: ptr, field: ptr, weights: ptr, kappaDt: f64, shared: i32): void {
  useLayout(layout);
  for (let row = begin; row < end; row++) diffuseAcrossRow(row, out, field, weights, kappaDt, shared);
}
