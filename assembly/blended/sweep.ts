// Advection along one axis by the flux P v, with unlimited central slopes (Chew et al. 2021, eqs. 19 and 21b).
import { INNER, OUTER, cellsAlong, componentStep, innerCells, offsetOf, outerCells, stepAlong, useLayout } from "../grid/layout";
import { CELL, VECTOR, below, choose, mask, ptr, quotient, read, readWord, splat, vec, write } from "../lanes";
import { ownScratch } from "../thread";
import { Makeup, Part, PassSlot } from "./records";
import { isMadeUp, startOfRow } from "./rows";

/** The upwind cell's value at the face under `at`. `reach` multiplies the difference across that cell. @inline */
function upwindEdge(at: ptr, along: i32, backward: mask, reach: vec): vec {
  const left = read(at - along), right = read(at);
  return choose(backward, right + reach * (read(at + along) - left), left + reach * (right - read(at - 2 * along)));
}

/**
 * What a row of faces carries, as a row for each `Part`, `apart` from one another.
 * @variants {0,Makeup.Across} {0,Makeup.Stratified}
 */
function carryRow(variant: i32, out: ptr, apart: i32, air: ptr, flux: ptr, along: i32, span: i32, ratio: f64, lean: f64): void {
  const field = componentStep, perFlux = splat(ratio), drift = splat((lean * ratio) / 8);
  for (let k = 0; k < span; k += VECTOR) {
    const at = air + k, through = read(flux + k);
    const backward = below(through, splat(0));
    const quarterCourant = (drift * (through + choose(backward, read(flux + k + along), read(flux + k - along)))) / choose(backward, read(at), read(at - along));
    const reach = choose(backward, splat(-0.25), splat(0.25)) - quarterCourant;
    const p = perFlux * through;
    write(out + k, p);
    const mass = p * upwindEdge(at + Part.Chi * field, along, backward, reach);
    write(out + k + Part.Chi * apart, mass);
    write(out + k + Part.U * apart, mass * upwindEdge(at + Part.U * field, along, backward, reach));
    write(out + k + Part.W * apart, mass * upwindEdge(at + Part.W * field, along, backward, reach));
    if (isMadeUp(variant, Makeup.Across)) write(out + k + Part.V * apart, mass * upwindEdge(at + Part.V * field, along, backward, reach));
    if (isMadeUp(variant, Makeup.Stratified)) write(out + k + Part.Anomaly * apart, p * upwindEdge(at + Part.Anomaly * field, along, backward, reach));
  }
}

/** The conservative update of a ratio whose carrier loses `loss` and then is 1 / `inverse`. As a change, it leaves still air exact. @inline */
function mixed(value: vec, low: ptr, high: ptr, loss: vec, inverse: vec): vec {
  return value + inverse * (value * loss - (read(high) - read(low)));
}

/** @variants {0,Makeup.Across} {0,Makeup.Stratified} */
function receiveRow(variant: i32, out: ptr, air: ptr, low: ptr, high: ptr, apart: i32): void {
  const field = componentStep;
  for (let k = 0, span = innerCells * CELL; k < span; k += VECTOR) {
    const lostP = read(high + k) - read(low + k), lostMass = read(high + k + Part.Chi * apart) - read(low + k + Part.Chi * apart);
    const chi = read(air + k + Part.Chi * field);
    const p = read(air + k) - lostP, rho = read(air + k) * chi - lostMass;
    const both = splat(1) / (p * rho);
    const perP = both * rho, perMass = both * p;
    write(out + k, p);
    write(out + k + Part.Chi * field, chi + perP * (chi * lostP - lostMass));
    write(out + k + Part.U * field, mixed(read(air + k + Part.U * field), low + k + Part.U * apart, high + k + Part.U * apart, lostMass, perMass));
    write(out + k + Part.W * field, mixed(read(air + k + Part.W * field), low + k + Part.W * apart, high + k + Part.W * apart, lostMass, perMass));
    if (isMadeUp(variant, Makeup.Across)) write(out + k + Part.V * field, mixed(read(air + k + Part.V * field), low + k + Part.V * apart, high + k + Part.V * apart, lostMass, perMass));
    if (isMadeUp(variant, Makeup.Stratified)) write(out + k + Part.Anomaly * field, mixed(read(air + k + Part.Anomaly * field), low + k + Part.Anomaly * apart, high + k + Part.Anomaly * apart, lostP, perP));
  }
}

/**
 * `out` is `base` and what `flux` brings of `air`, which must not be `out`. `ratio` is the step over the spacing. `lean` is
 * 1 for edge values at the middle of the step, and 0 for those at its start.
 */
export function sweepAir(begin: i32, end: i32, pass: ptr, out: ptr, base: ptr, air: ptr, flux: ptr, ratio: f64, lean: f64): void {
  useLayout(readWord(pass, PassSlot.Layout));
  const variant = readWord(pass, PassSlot.Variant) & (Makeup.Across | Makeup.Stratified), axis = readWord(pass, PassSlot.Axis);
  const along = stepAlong(axis), span = innerCells * CELL, apart = readWord(pass, PassSlot.RowSize);
  let low = ownScratch(readWord(pass, PassSlot.Scratch), readWord(pass, PassSlot.ScratchSize));
  let high = low + Part.Size * apart;
  for (let row = begin; row < end; row++) {
    // Rows follow one another along the axis, so that each face is found once.
    const at = axis == OUTER ? offsetOf(row % outerCells, quotient(row, outerCells), 0) : startOfRow(row);
    if (axis == INNER) {
      carryRow(variant, low, apart, air + at, flux + at, along, span + CELL, ratio, lean);
      receiveRow(variant, out + at, base + at, low, low + CELL, apart);
      continue;
    }
    if (row == begin || row % cellsAlong(axis) == 0) carryRow(variant, low, apart, air + at, flux + at, along, span, ratio, lean);
    carryRow(variant, high, apart, air + at + along, flux + at + along, along, span, ratio, lean);
    receiveRow(variant, out + at, base + at, low, high, apart);
    const shared = high;
    high = low;
    low = shared;
  }
}

/** Adds to the rows of one plane, such as the ghosts beyond a wall. */
export function raisePlane(begin: i32, end: i32, layout: ptr, plane: ptr, amount: f64): void {
  useLayout(layout);
  for (let row = begin; row < end; row++) {
    for (let at = plane + startOfRow(row), stop = at + innerCells * CELL; at < stop; at += VECTOR) write(at, read(at) + splat(amount));
  }
}
