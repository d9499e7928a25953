// Pressure, buoyancy and rotation, by an explicit and by an implicit Euler step (Chew et al. 2021, eqs. 20 and 21).
// In the Exner form the vertical force on ρ w is -cp P ∂π′/∂z - g P χ′, whatever the blending.
import { componentStep, innerCells, middleStep, outerStep, useLayout } from "../grid/layout";
import { CELL, VECTOR, ptr, read, splat, vec, write } from "../lanes";
import { Constant, Level, Makeup, Part, Response } from "./records";
import { edgeDifferences, isMadeUp, levelOfRow, startOfRow, tabled } from "./rows";

/** @inline */
function anomalyOf(variant: i32, air: ptr, field: i32, background: vec): vec {
  return isMadeUp(variant, Makeup.Stratified) ? read(air + Part.Anomaly * field) : read(air + Part.Chi * field) - background;
}

/** @variants {0,Makeup.Across,Makeup.Box} {0,Makeup.Stratified} */
function kickRow(variant: i32, air: ptr, exner: ptr, table: ptr, level: i32): void {
  const field = componentStep, up = outerStep, across = middleStep;
  const tau = tabled(table, Constant.Tau), push = tau * tabled(table, Constant.HeatCapacity);
  const pushX = push * tabled(table, Constant.SlopeX), pushY = push * tabled(table, Constant.SlopeY);
  const share = tabled(table, Constant.ExplicitLift), pushZ = share * push * tabled(table, Constant.SlopeZ), fall = share * tau * tabled(table, Constant.Gravity);
  const turn = tau * tabled(table, Constant.Coriolis), lift = tau * tabled(table, level + Level.ChiSlope);
  const background = tabled(table, level + Level.Chi), windU = tabled(table, level + Level.U), windV = tabled(table, level + Level.V);
  for (let k = 0, span = innerCells * CELL; k < span; k += VECTOR) {
    const at = air + k;
    const theta = splat(1) / read(at + Part.Chi * field), anomaly = anomalyOf(variant, at, field, background);
    const u = read(at + Part.U * field), w = read(at + Part.W * field);
    let alongX = u - theta * pushX * edgeDifferences(variant, exner + k, CELL, up, across);
    write(at + Part.W * field, w - theta * (pushZ * edgeDifferences(variant, exner + k, up, CELL, across) + fall * anomaly));
    if (isMadeUp(variant, Makeup.Stratified)) write(at + Part.Anomaly * field, anomaly - lift * w);
    if (isMadeUp(variant, Makeup.Across)) {
      const v = read(at + Part.V * field);
      let alongY = v - turn * (u - windU);
      if (isMadeUp(variant, Makeup.Solid)) alongY = alongY - theta * pushY * edgeDifferences(variant, exner + k, across, CELL, up);
      write(at + Part.V * field, alongY);
      alongX = alongX + turn * (v - windV);
    }
    write(at + Part.U * field, alongX);
  }
}

/** The explicit step. Rotation acts on the departure from the background wind, which is taken to be geostrophic. */
export function kickAir(begin: i32, end: i32, layout: ptr, variant: i32, air: ptr, exner: ptr, table: ptr): void {
  useLayout(layout);
  for (let row = begin; row < end; row++) kickRow(variant, air + startOfRow(row), exner + startOfRow(row), table, levelOfRow(row));
}

/** @variants {0,Makeup.Across} {0,Makeup.Stratified} */
function respondRow(variant: i32, out: ptr, air: ptr, table: ptr, level: i32): void {
  const field = componentStep;
  const tau = tabled(table, Constant.Tau), push = tau * tabled(table, Constant.HeatCapacity), inertia = tabled(table, Constant.Inertia);
  const fall = tau * tabled(table, Constant.Gravity), spring = fall * tau * tabled(table, level + Level.ChiSlope);
  const turn = tau * tabled(table, Constant.Coriolis), kept = splat(1) / (splat(1) + turn * turn);
  const background = tabled(table, level + Level.Chi), windU = tabled(table, level + Level.U), windV = tabled(table, level + Level.V);
  for (let k = 0, span = innerCells * CELL; k < span; k += VECTOR) {
    const at = air + k;
    const p = read(at), chi = read(at + Part.Chi * field), u = read(at + Part.U * field);
    const heavy = p / chi;
    // P Θ / (1 + τ² N²), by which the advection of Θ̄ is implicit. Hydrostatic flow lacks the 1.
    const held = isMadeUp(variant, Makeup.Stratified) ? p / (inertia * chi - spring) : heavy;
    write(out + k + Response.W * field, held * (inertia * chi * read(at + Part.W * field) - fall * anomalyOf(variant, at, field, background)));
    write(out + k + Response.Vertical * field, push * held);
    write(out + k + Response.Horizontal * field, push * kept * heavy);
    if (isMadeUp(variant, Makeup.Across)) {
      const offU = u - windU, offV = read(at + Part.V * field) - windV;
      write(out + k + Response.U * field, p * (windU + kept * (offU + turn * offV)));
      write(out + k + Response.V * field, p * (windV + kept * (offV - turn * offU)));
    } else {
      write(out + k + Response.U * field, p * u);
    }
  }
}

/** Fills a block of `Response` for an implicit step of `air`. */
export function findResponse(begin: i32, end: i32, layout: ptr, variant: i32, out: ptr, air: ptr, table: ptr): void {
  useLayout(layout);
  for (let row = begin; row < end; row++) respondRow(variant & (Makeup.Across | Makeup.Stratified), out + startOfRow(row), air + startOfRow(row), table, levelOfRow(row));
}

/** @inline */
function writePushed(variant: i32, out: ptr, response: ptr, offset: i32, change: vec): void {
  write(out + offset, isMadeUp(variant, Makeup.Offset) ? read(response + offset) + change : change);
}

/** @variants {0,Makeup.Across,Makeup.Box} {0,Makeup.Offset} */
function pushRow(variant: i32, out: ptr, response: ptr, exner: ptr, table: ptr): void {
  const field = componentStep, up = outerStep, across = middleStep;
  const downX = -tabled(table, Constant.SlopeX), downZ = -tabled(table, Constant.SlopeZ), downY = -tabled(table, Constant.SlopeY);
  const turn = tabled(table, Constant.Tau) * tabled(table, Constant.Coriolis);
  for (let k = 0, span = innerCells * CELL; k < span; k += VECTOR) {
    const horizontal = read(response + k + Response.Horizontal * field);
    const x = horizontal * downX * edgeDifferences(variant, exner + k, CELL, up, across);
    const y = isMadeUp(variant, Makeup.Solid) ? horizontal * downY * edgeDifferences(variant, exner + k, across, CELL, up) : splat(0);
    const z = read(response + k + Response.Vertical * field) * downZ * edgeDifferences(variant, exner + k, up, CELL, across);
    writePushed(variant, out + k, response + k, Response.U * field, isMadeUp(variant, Makeup.Solid) ? x + turn * y : x);
    writePushed(variant, out + k, response + k, Response.W * field, z);
    if (isMadeUp(variant, Makeup.Across)) writePushed(variant, out + k, response + k, Response.V * field, y - turn * x);
  }
}

/** What the pressure `exner` adds to P v in an implicit step, or with `Makeup.Offset` all of P v after it. */
export function pushByExner(begin: i32, end: i32, layout: ptr, variant: i32, out: ptr, response: ptr, exner: ptr, table: ptr): void {
  useLayout(layout);
  for (let row = begin; row < end; row++) {
    const at = startOfRow(row);
    pushRow(variant & (Makeup.Box | Makeup.Offset), out + at, response + at, exner + at, table);
  }
}
