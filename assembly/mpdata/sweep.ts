// One trip through memory: the donor-cell pass, a corrective pass, or both at once.
// A tile recomputes the rim of intermediate values that it needs, so tiles never wait for each other.
import { copyBox } from "../grid/halo";
import { OUTER, componentStep, dimensions, innerCells, middleCells, middleStep, offsetOf, outerCells, outerStep, useLayout } from "../grid/layout";
import { CELL, LANES, ptr, readWord } from "../lanes";
import { HALO, Scheme, SweepSlot } from "../records";
import { ownScratch } from "../thread";
import { antidiffusiveFluxes } from "./antidiffusion";
import { allowances, applyFluxes, applyLimitedFluxes, handOverFluxes } from "./correction";
import { donorCellPass } from "./donor-cell";
import { balanceOpenEdges, closeInflowEdges, extendOverOpenEdges, withinOpenEdges } from "./open-edges";
import { recursiveFluxes } from "./recursion";
import {
  ALLOWANCE_LEAD, donorLead, flux, fluxComponent, fluxLead, gain, keptComponent, keptFromFlux, lossFromGain, placeScratch, upwind,
} from "./scratch";
import { innerBegin, innerEnd, middleBegin, middleEnd, outerBegin, outerEnd, useTile } from "./tile";
import { has } from "./variant";

/** @inline */
function marginOn(axes: i32, margin: i32): i32 {
  return dimensions >= axes ? margin : 0;
}

/** Whether `plane` lies in the tile, widened by `before` and `after`. The next three describe that plane. @inline */
function covers(plane: i32, before: i32, after: i32): bool {
  return plane >= outerBegin - marginOn(2, before) && plane < outerEnd + marginOn(2, after);
}

/** Rows start on a whole vector. @inline */
function cornerOf(plane: i32, before: i32): i32 {
  return offsetOf(plane, middleBegin - marginOn(3, before), (innerBegin - before) & -LANES);
}

/** @inline */
function rowsOf(before: i32, after: i32): i32 {
  return middleEnd - middleBegin + marginOn(3, before + after);
}

/** @inline */
function spanOf(before: i32, after: i32): i32 {
  return (innerEnd + after - ((innerBegin - before) & -LANES)) * CELL;
}

/** Stores the tile's share of one plane of the antidiffusive advector. The last tile on an axis owns its end face. */
function keepAdvector(kept: ptr, plane: i32): void {
  if (!covers(plane, 0, outerEnd == outerCells ? 1 : 0)) return;
  const corner = cornerOf(plane, 0);
  const rows = rowsOf(0, middleEnd == middleCells ? 1 : 0);
  const cells = innerEnd - innerBegin + (innerEnd == innerCells ? 1 : 0);
  closeInflowEdges(flux + keptFromFlux, keptComponent, plane, 0);
  for (let axis = 0; axis < dimensions; axis++) {
    copyBox(kept + axis * componentStep + corner, flux + keptFromFlux + axis * keptComponent + corner, 1, rows, cells, 1);
  }
}

function sweepTile(scheme: i32, out: ptr, start: ptr, entering: ptr, advector: ptr, kept: ptr, jacobian: ptr): void {
  const basic = scheme & (Scheme.Dimensions | Scheme.Jacobian);
  const formula = scheme & (Scheme.Limited - 1);
  const limited = has(scheme, Scheme.Limited);
  const rim = limited ? 1 : 0;
  const reach = rim + (has(scheme, Scheme.ThirdOrder) ? 2 : 1);
  const psi = has(scheme, Scheme.Donor) ? upwind : entering;

  for (let finished = outerBegin - marginOn(2, reach) - donorLead; finished < outerEnd; finished++) {
    let plane = finished + donorLead;
    if (has(scheme, Scheme.Donor) && covers(plane, reach, reach)) {
      const from = cornerOf(withinOpenEdges(OUTER, plane), reach);
      const to = upwind + cornerOf(plane, reach);
      donorCellPass(basic | (scheme & Scheme.Advective), to, start + from, advector + from, jacobian + from, rowsOf(reach, reach), spanOf(reach, reach));
      extendOverOpenEdges(upwind + offsetOf(plane, 0, 0), reach);
    }

    plane = finished + fluxLead;
    if (covers(plane, rim, rim + 1)) {
      const at = cornerOf(plane, rim);
      if (has(scheme, Scheme.Recursive)) recursiveFluxes(formula, flux + at, psi + at, advector + at, jacobian + at, rowsOf(rim, rim + 1), spanOf(rim, rim + 1));
      else antidiffusiveFluxes(formula, flux + at, psi + at, advector + at, jacobian + at, rowsOf(rim, rim + 1), spanOf(rim, rim + 1));
      closeInflowEdges(flux, fluxComponent, plane, rim);
      if (has(scheme, Scheme.Keep)) keepAdvector(kept, plane);
    }

    plane = finished + ALLOWANCE_LEAD;
    if (limited && covers(plane, 1, 1)) {
      const at = cornerOf(plane, 1);
      balanceOpenEdges(flux, plane);
      allowances(basic, gain + at, start + at, psi + at, flux + at, jacobian + at, rowsOf(1, 1), spanOf(1, 1));
    }

    if (!covers(finished, 0, 0)) continue;
    const at = cornerOf(finished, 0);
    const span = spanOf(0, 0);
    if (limited) {
      if (dimensions > 1 && finished == outerBegin) handOverFluxes(gain + at, flux + fluxComponent + at, gain + at, outerStep, rowsOf(0, 0), span);
      if (dimensions > 2) handOverFluxes(gain + lossFromGain + at, flux + 2 * fluxComponent + at, gain + at, middleStep, 1, span);
      applyLimitedFluxes(basic, out + at, psi + at, flux + at, gain + at, jacobian + at, rowsOf(0, 0), span);
    } else {
      applyFluxes(basic, out + at, psi + at, flux + at, jacobian + at, rowsOf(0, 0), span);
    }
  }
}

/**
 * `start` is the field at the start of the step. Without `Scheme.Donor`, `entering` and `advector` are the result and
 * the antidiffusive advector of the pass before. All of them come with their halos filled.
 */
export function mpdataSweep(
  begin: i32, end: i32, sweep: ptr, scheme: i32, out: ptr, start: ptr, entering: ptr, advector: ptr, kept: ptr, jacobian: ptr,
): void {
  useLayout(readWord(sweep, SweepSlot.Layout));
  const scratch = ownScratch(readWord(sweep, SweepSlot.Scratch), readWord(sweep, SweepSlot.ScratchSize));
  for (let tile = begin; tile < end; tile++) {
    useTile(sweep, tile);
    if (has(scheme, Scheme.Corrective)) {
      const corner = offsetOf(outerBegin - 2 * HALO, middleBegin - HALO, innerBegin - 2 * HALO);
      placeScratch(scheme, scratch - corner, readWord(sweep, SweepSlot.ScratchPlane));
      sweepTile(scheme, out, start, entering, advector, kept, jacobian);
      continue;
    }
    const basic = scheme & (Scheme.Dimensions | Scheme.Jacobian | Scheme.Advective);
    for (let plane = outerBegin; plane < outerEnd; plane++) {
      const at = cornerOf(plane, 0);
      donorCellPass(basic, out + at, start + at, advector + at, jacobian + at, rowsOf(0, 0), spanOf(0, 0));
    }
  }
}
