// The end of a corrective pass: its fluxes are applied, in full or limited (Smolarkiewicz and Grabowski 1990).
import { TINY } from "../arithmetic";
import { middleStep, outerStep } from "../grid/layout";
import { CELL, VECTOR, choose, except, greater, isNegative, lesser, oneCellBack, only, ptr, read, settled, splat, vec, write } from "../lanes";
import { Scheme } from "../records";
import { fluxComponent, lossFromGain } from "./scratch";
import { afterOutflow, axesOf, has } from "./variant";

/** @inline */
function highestBeside(psi: ptr, start: ptr, along: i32): vec {
  return greater(greater(read(psi - along), read(psi + along)), greater(read(start - along), read(start + along)));
}

/** @inline */
function lowestBeside(psi: ptr, start: ptr, along: i32): vec {
  return lesser(lesser(read(psi - along), read(psi + along)), lesser(read(start - along), read(start + along)));
}

/** What crosses the face `forward` in the direction of its axis, and the face `backward` against it. @inline */
function crossing(forward: vec, backward: vec): vec {
  return except(isNegative(forward), forward) - only(isNegative(backward), backward);
}

/** @inline */
export function entering(flux: ptr, along: i32): vec {
  return crossing(read(flux), read(flux + along));
}

/** @inline */
export function leaving(flux: ptr, along: i32): vec {
  return crossing(read(flux + along), read(flux));
}

/** The share of `demand` that fits into `room`: the paper's β, capped at 1. @inline */
function allowance(scheme: i32, room: vec, demand: vec, jacobian: ptr): vec {
  return lesser((has(scheme, Scheme.Jacobian) ? read(jacobian) * room : room) / (demand + splat(TINY)), splat(1));
}

/**
 * For each cell, the shares of its inflow and of its outflow that keep it within the range of its neighbours,
 * both at the start of the step and before this pass.
 * @variants {1,2,3} {0,Scheme.Jacobian}
 */
export function allowances(scheme: i32, gain: ptr, start: ptr, psi: ptr, flux: ptr, jacobian: ptr, rows: i32, span: i32): void {
  const outer = outerStep;
  const middle = middleStep;
  const nextFlux = fluxComponent;
  const loss = gain + lossFromGain;
  for (let row = 0; row < rows; row++) {
    for (let at = row * middle, end = at + span; at < end; at += VECTOR) {
      const centre = read(psi + at);
      const centreAtStart = read(start + at);
      let highest = greater(greater(centre, centreAtStart), highestBeside(psi + at, start + at, CELL));
      let lowest = lesser(lesser(centre, centreAtStart), lowestBeside(psi + at, start + at, CELL));
      if (axesOf(scheme) > 1) {
        highest = greater(highest, highestBeside(psi + at, start + at, outer));
        lowest = lesser(lowest, lowestBeside(psi + at, start + at, outer));
      }
      if (axesOf(scheme) > 2) {
        highest = settled(gain + at, highest);
        lowest = settled(loss + at, lowest);
        highest = greater(highest, highestBeside(psi + at, start + at, middle));
        lowest = lesser(lowest, lowestBeside(psi + at, start + at, middle));
      }
      const headroom = settled(gain + at, highest - centre);
      const reserve = settled(loss + at, centre - lowest);
      let inflow = entering(flux + at, CELL);
      let outflow = leaving(flux + at, CELL);
      if (axesOf(scheme) > 1) {
        inflow = inflow + entering(flux + at + nextFlux, outer);
        outflow = outflow + leaving(flux + at + nextFlux, outer);
      }
      if (axesOf(scheme) > 2) {
        inflow = inflow + entering(flux + at + 2 * nextFlux, middle);
        outflow = outflow + leaving(flux + at + 2 * nextFlux, middle);
      }
      write(gain + at, allowance(scheme, headroom, inflow, jacobian + at));
      write(loss + at, allowance(scheme, reserve, outflow, jacobian + at));
    }
  }
}

/** The flux through a face, cut to what both of its cells allow. @inline */
export function limitedFlux(flux: vec, gainLeft: vec, lossLeft: vec, gainRight: vec, lossRight: vec): vec {
  return flux * choose(isNegative(flux), lesser(gainLeft, lossRight), lesser(lossLeft, gainRight));
}

/** The limited flux through the high face of a cell along one axis. @inline */
function highFlux(gainHere: vec, lossHere: vec, flux: ptr, gain: ptr, loss: ptr, along: i32): vec {
  return limitedFlux(read(flux + along), gainHere, lossHere, read(gain + along), read(loss + along));
}

/** Leaves in `slot` the fluxes that `applyLimitedFluxes` expects from the cells before a tile's first plane or row. */
export function handOverFluxes(slot: ptr, flux: ptr, gain: ptr, along: i32, rows: i32, span: i32): void {
  const loss = gain + lossFromGain;
  for (let row = 0; row < rows; row++) {
    for (let at = row * middleStep - along, end = at + span; at < end; at += VECTOR) {
      write(slot + at, highFlux(read(gain + at), read(loss + at), flux + at, gain + at, loss + at, along));
    }
  }
}

/**
 * Each face is limited once. A finished cell no longer needs its allowances, so it leaves the flux through its high
 * outer face in the place of its gain, and that through its high middle face in the place of its loss.
 * @variants {1,2,3} {0,Scheme.Jacobian}
 */
export function applyLimitedFluxes(scheme: i32, out: ptr, psi: ptr, flux: ptr, gain: ptr, jacobian: ptr, rows: i32, span: i32): void {
  const outer = outerStep;
  const middle = middleStep;
  const fluxOuter = flux + fluxComponent;
  const fluxMiddle = fluxOuter + fluxComponent;
  const loss = gain + lossFromGain;
  for (let row = 0; row < rows; row++) {
    const start = row * middle;
    const before = start - VECTOR;
    const next = before + CELL;
    let previous = limitedFlux(read(flux + next), read(gain + before), read(loss + before), read(gain + next), read(loss + next));
    for (let at = start, end = start + span; at < end; at += VECTOR) {
      const gainHere = read(gain + at);
      const lossHere = read(loss + at);
      const high = highFlux(gainHere, lossHere, flux + at, gain + at, loss + at, CELL);
      let outflow = high - oneCellBack(previous, high);
      previous = high;
      if (axesOf(scheme) > 1) {
        const across = highFlux(gainHere, lossHere, fluxOuter + at, gain + at, loss + at, outer);
        outflow = outflow + (across - read(gain + at - outer));
        write(gain + at, across);
      }
      if (axesOf(scheme) > 2) {
        const across = highFlux(gainHere, lossHere, fluxMiddle + at, gain + at, loss + at, middle);
        outflow = outflow + (across - read(loss + at - middle));
        write(loss + at, across);
      }
      write(out + at, afterOutflow(scheme, read(psi + at), outflow, jacobian + at));
    }
  }
}

/** @variants {1,2,3} {0,Scheme.Jacobian} */
export function applyFluxes(scheme: i32, out: ptr, psi: ptr, flux: ptr, jacobian: ptr, rows: i32, span: i32): void {
  const outer = outerStep;
  const middle = middleStep;
  const fluxOuter = flux + fluxComponent;
  const fluxMiddle = fluxOuter + fluxComponent;
  for (let row = 0; row < rows; row++) {
    for (let at = row * middle, end = at + span; at < end; at += VECTOR) {
      let outflow = read(flux + at + CELL) - read(flux + at);
      if (axesOf(scheme) > 1) outflow = outflow + (read(fluxOuter + at + outer) - read(fluxOuter + at));
      if (axesOf(scheme) > 2) outflow = outflow + (read(fluxMiddle + at + middle) - read(fluxMiddle + at));
      write(out + at, afterOutflow(scheme, read(psi + at), outflow, jacobian + at));
    }
  }
}
