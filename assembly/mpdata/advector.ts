// Kernels that build and measure an advector.
import { componentStep, dimensions, middleStep, outerStep, segmentSpan, segmentStart, useLayout } from "../grid/layout";
import { CELL, VECTOR, ptr, read, splat, write } from "../lanes";
import { BLOCK } from "../records";
import { leaving } from "./correction";
import { donorCellFlux } from "./donor-cell";

/** The share of each cell that flows out in a step. The donor-cell pass keeps the sign while it is at most 1. */
export function outflowCourant(begin: i32, end: i32, layout: ptr, out: ptr, advector: ptr, jacobian: ptr): void {
  useLayout(layout);
  const axes = dimensions;
  const outer = outerStep;
  const middle = middleStep;
  const component = componentStep;
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      let outflow = leaving(advector + at, CELL);
      if (axes > 1) outflow = outflow + leaving(advector + component + at, outer);
      if (axes > 2) outflow = outflow + leaving(advector + 2 * component + at, middle);
      write(out + at, jacobian == 0 ? outflow : outflow / read(jacobian + at));
    }
  }
}

/**
 * One component of the advector from G u at cell centres, extrapolated from the last two steps to the middle of the
 * next (Jaruga et al. 2015, section 5.1). The weights include Δt/Δx and the half of the mean over the face's two cells.
 */
export function extrapolateToFaces(
  begin: i32, end: i32, out: ptr, now: ptr, nowWeight: f64, before: ptr, beforeWeight: f64, along: i32,
): void {
  const a = splat(nowWeight);
  const b = splat(beforeWeight);
  for (let block = begin; block < end; block++) {
    const start = block * BLOCK * CELL;
    for (let k = 0; k < BLOCK * CELL; k += VECTOR) {
      const at = start + k;
      write(out + at, a * (read(now + at - along) + read(now + at)) + b * (read(before + at - along) + read(before + at)));
    }
  }
}

/** Turns one component of an advector into the flux of `psi` over both passes, given that of the corrective one. */
export function totalFlux(begin: i32, end: i32, advector: ptr, psi: ptr, corrective: ptr, along: i32): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    write(advector + at, donorCellFlux(read(psi + at - along), read(psi + at), read(advector + at)) + read(corrective + at));
  }
}
