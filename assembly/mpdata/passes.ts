// The stages of a pass as kernels over whole fields, with the arithmetic of the fused sweep. Between them halos are
// filled, rarer terms are added, and a caller may look in.
import { withoutTail } from "../arithmetic";
import { componentStep, dimensions, middleStep, stepAlong } from "../grid/layout";
import { VECTOR, ptr, read, splat, vec, write } from "../lanes";
import { Scheme } from "../records";
import { antidiffusiveFluxes } from "./antidiffusion";
import { allowances, applyFluxes, limitedFlux } from "./correction";
import { donorCellFlux } from "./donor-cell";
import { balanceOpenEdges, closeInflowEdges } from "./open-edges";
import { recursiveFluxes } from "./recursion";
import { endPlane, firstPlane, regionRows, regionSpan, regionStart, useRegion } from "./region";
import { placeInFields } from "./scratch";
import { has } from "./variant";

function donorRows(flux: ptr, psi: ptr, advector: ptr, along: i32, rows: i32, span: i32): void {
  for (let row = 0; row < rows; row++) {
    for (let at = row * middleStep, end = at + span; at < end; at += VECTOR) {
      write(flux + at, donorCellFlux(read(psi + at - along), read(psi + at), read(advector + at)));
    }
  }
}

export function donorFaceFluxes(begin: i32, end: i32, sweep: ptr, flux: ptr, psi: ptr, advector: ptr): void {
  for (let tile = begin; tile < end; tile++) {
    useRegion(sweep, tile, 0, 1);
    for (let plane = firstPlane; plane < endPlane; plane++) {
      for (let axis = 0; axis < dimensions; axis++) {
        const face = regionStart(plane) + axis * componentStep;
        donorRows(flux + face, psi + regionStart(plane), advector + face, stepAlong(axis), regionRows, regionSpan);
      }
    }
  }
}

/** The unlimited fluxes of a corrective pass, and with `Scheme.Keep` its advector. */
export function correctiveFaceFluxes(begin: i32, end: i32, sweep: ptr, scheme: i32, flux: ptr, kept: ptr, psi: ptr, advector: ptr, jacobian: ptr): void {
  const formula = scheme & (Scheme.Limited - 1);
  for (let tile = begin; tile < end; tile++) {
    useRegion(sweep, tile, 0, 1);
    placeInFields((kept - flux) | 0);
    for (let plane = firstPlane; plane < endPlane; plane++) {
      const at = regionStart(plane);
      if (has(scheme, Scheme.Recursive)) recursiveFluxes(formula, flux + at, psi + at, advector + at, jacobian + at, regionRows, regionSpan);
      else antidiffusiveFluxes(formula, flux + at, psi + at, advector + at, jacobian + at, regionRows, regionSpan);
    }
  }
}

/** @scalar */
export function closeInflowFaces(tiles: i32, sweep: ptr, faces: ptr): void {
  for (let tile = 0; tile < tiles; tile++) {
    useRegion(sweep, tile, 0, 1);
    for (let plane = firstPlane; plane < endPlane; plane++) closeInflowEdges(faces, componentStep, plane, 0);
  }
}

/** @scalar */
export function balanceOpenFaces(tiles: i32, sweep: ptr, flux: ptr): void {
  for (let tile = 0; tile < tiles; tile++) {
    useRegion(sweep, tile, 1, 1);
    placeInFields(0);
    for (let plane = firstPlane; plane < endPlane; plane++) balanceOpenEdges(flux, plane);
  }
}

/** `gain` is the first of two fields. The first ring of ghost cells is included. */
export function cellAllowances(begin: i32, end: i32, sweep: ptr, scheme: i32, gain: ptr, start: ptr, psi: ptr, flux: ptr, jacobian: ptr): void {
  for (let tile = begin; tile < end; tile++) {
    useRegion(sweep, tile, 1, 1);
    placeInFields(0);
    for (let plane = firstPlane; plane < endPlane; plane++) {
      const at = regionStart(plane);
      allowances(scheme & (Scheme.Dimensions | Scheme.Jacobian), gain + at, start + at, psi + at, flux + at, jacobian + at, regionRows, regionSpan);
    }
  }
}

function limitRows(flux: ptr, gain: ptr, along: i32, rows: i32, span: i32): void {
  const loss = gain + componentStep;
  for (let row = 0; row < rows; row++) {
    for (let at = row * middleStep, end = at + span; at < end; at += VECTOR) {
      write(flux + at, limitedFlux(read(flux + at), read(gain + at - along), read(loss + at - along), read(gain + at), read(loss + at)));
    }
  }
}

export function limitFaceFluxes(begin: i32, end: i32, sweep: ptr, flux: ptr, gain: ptr): void {
  for (let tile = begin; tile < end; tile++) {
    useRegion(sweep, tile, 0, 1);
    for (let plane = firstPlane; plane < endPlane; plane++) {
      const at = regionStart(plane);
      for (let axis = 0; axis < dimensions; axis++) limitRows(flux + at + axis * componentStep, gain + at, stepAlong(axis), regionRows, regionSpan);
    }
  }
}

/** What rounding took from `sum`, which is a + b (Knuth's two-sum). @inline */
function lostInSum(sum: vec, a: vec, b: vec): vec {
  const ofB = sum - a;
  return a - (sum - ofB) + (b - ofB);
}

/** Adds each flux in turn. All that rounding loses is kept in `remainder`, and enters the next pass. */
function applyCompensated(out: ptr, psi: ptr, flux: ptr, jacobian: ptr, weighted: bool, remainder: ptr, rows: i32, span: i32): void {
  const axes = dimensions;
  for (let row = 0; row < rows; row++) {
    for (let at = row * middleStep, end = at + span; at < end; at += VECTOR) {
      let gained = splat(0);
      let lost = splat(0);
      for (let axis = 0; axis < axes; axis++) {
        const face = flux + at + axis * componentStep;
        const inward = read(face);
        const outward = splat(0) - read(face + stepAlong(axis));
        const partial = gained + inward;
        lost = lost + lostInSum(partial, gained, inward);
        gained = partial + outward;
        lost = lost + lostInSum(gained, partial, outward);
      }
      if (weighted) {
        gained = gained / read(jacobian + at);
        lost = lost / read(jacobian + at);
      }
      const rough = read(psi + at) + gained;
      const rest = lostInSum(rough, read(psi + at), gained) + (lost + read(remainder + at));
      const sum = rough + rest;
      write(out + at, withoutTail(sum));
      write(remainder + at, withoutTail(lostInSum(sum, rough, rest)));
    }
  }
}

/** `out` may be `psi`. The sums are compensated unless `remainder` is 0. */
export function applyFaceFluxes(begin: i32, end: i32, sweep: ptr, scheme: i32, out: ptr, psi: ptr, flux: ptr, jacobian: ptr, remainder: ptr): void {
  for (let tile = begin; tile < end; tile++) {
    useRegion(sweep, tile, 0, 0);
    placeInFields(0);
    for (let plane = firstPlane; plane < endPlane; plane++) {
      const at = regionStart(plane);
      if (remainder == 0) applyFluxes(scheme & (Scheme.Dimensions | Scheme.Jacobian), out + at, psi + at, flux + at, jacobian + at, regionRows, regionSpan);
      else applyCompensated(out + at, psi + at, flux + at, jacobian + at, has(scheme, Scheme.Jacobian), remainder + at, regionRows, regionSpan);
    }
  }
}
