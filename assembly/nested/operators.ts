// Gradients and divergences over terrain (Clark and Hall 1991, eqs. 7 to 18). Stress, diffusion and pressure share them.
import { middleStep, outerStep } from "../grid/layout";
import { CELL, VECTOR, ptr, read, readDouble, readWord, settled, splat, vec, write } from "../lanes";
import { enterRow, patchLevel, patchSpan, planUnderRow, tiltOfRow, usePatch, writeInRow } from "./patch";
import { FluxForm, FluxSlot, GradientForm, GradientSlot } from "./records";

/** Along a level, plus the part that its slope adds (eqs. 7 and 8). @inline */
function trueDerivative(leans: bool, f: ptr, along: i32, up: i32, factor: ptr, lean: ptr, tilt: vec): vec {
  const level = read(factor) * (read(f) - read(f - along));
  if (!leans) return level;
  return level + tilt * read(lean) * (read(f + up) + read(f + up - along) - (read(f - up) + read(f - up - along)));
}

/** @variants {0,1,2,3,7} {0,8} */
function staggeredGradientRow(form: i32, record: ptr, out: ptr, first: ptr, second: ptr, weight: ptr, scale: f64, start: i32): void {
  const up = outerStep, tilt = splat(tiltOfRow(readWord(record, GradientSlot.Half)));
  const along = readWord(record, GradientSlot.Along), factor = planUnderRow(record, GradientSlot.Factor), lean = planUnderRow(record, GradientSlot.Lean);
  const across = readWord(record, GradientSlot.SecondAlong), secondFactor = planUnderRow(record, GradientSlot.SecondFactor), secondLean = planUnderRow(record, GradientSlot.SecondLean);
  const p = readWord(record, GradientSlot.MeanAlong), q = readWord(record, GradientSlot.MeanAcross);
  for (let at = start, stop = start + patchSpan; at < stop; at += VECTOR) {
    let sum = trueDerivative((form & GradientForm.FirstLeans) != 0, first + at, along, up, factor + at, lean + at, tilt);
    if ((form & GradientForm.Second) != 0) sum = settled(out + at, sum) + trueDerivative((form & GradientForm.SecondLeans) != 0, second + at, across, up, secondFactor + at, secondLean + at, tilt);
    if ((form & GradientForm.Weighted) == 0) write(out + at, splat(scale) * sum);
    else if ((form & GradientForm.Second) == 0) write(out + at, splat(0.5 * scale) * (read(weight + at) + read(weight + at - p)) * sum);
    else write(out + at, settled(out + at, sum) * (splat(0.25 * scale) * (read(weight + at) + read(weight + at - p) + (read(weight + at - q) + read(weight + at - p - q)))));
  }
}

/** `scale` times the mean of `weight` times a derivative of `first`, plus one of `second`. It writes whole vectors. */
export function staggeredGradient(begin: i32, end: i32, patch: ptr, record: ptr, out: ptr, first: ptr, second: ptr, weight: ptr, scale: f64): void {
  usePatch(patch);
  for (let row = begin; row < end; row++) staggeredGradientRow(readWord(record, GradientSlot.Form), record, out, first, second, weight, scale, enterRow(row));
}

/** Twice the mean over a cell's sides of the flux times the ground's slope. @inline */
function climbing(form: i32, x: ptr, y: ptr, slopeX: ptr, slopeY: ptr, north: i32): vec {
  const east = read(slopeX) * read(x) + read(slopeX + CELL) * read(x + CELL);
  if ((form & FluxForm.Solid) == 0) return east;
  return east + (read(slopeY) * read(y) + read(slopeY + north) * read(y + north));
}

/** @variants {0,1,2,3} {0,4} */
function staggeredDivergenceRow(form: i32, record: ptr, out: ptr, x: ptr, y: ptr, z: ptr, scale: f64, over: ptr, start: i32): void {
  const up = outerStep, north = middleStep, factors = readWord(record, FluxSlot.Factors), half = readWord(record, FluxSlot.Half);
  const slopeX = planUnderRow(record, FluxSlot.SlopeX), slopeY = planUnderRow(record, FluxSlot.SlopeY), thinning = planUnderRow(record, FluxSlot.After);
  const perX = splat(scale * readDouble(factors, 0)), perY = splat(scale * readDouble(factors, 1)), perZ = scale * readDouble(factors, 2);
  const perLow = splat(patchLevel == readWord(record, FluxSlot.Floor) ? 0 : perZ), perHigh = splat(patchLevel + 1 == readWord(record, FluxSlot.Ceiling) ? 0 : perZ);
  const lowTilt = splat(0.25 * tiltOfRow(half)), highTilt = splat(0.25 * tiltOfRow(half + 2));
  for (let at = start, stop = start + patchSpan; at < stop; at += VECTOR) {
    let low = read(z + at), high = read(z + at + up);
    if ((form & FluxForm.Terrain) != 0) {
      const here = climbing(form, x + at, y + at, slopeX + at, slopeY + at, north);
      low = read(thinning + at) * (low + lowTilt * (here + climbing(form, x + at - up, y + at - up, slopeX + at, slopeY + at, north)));
      high = read(thinning + at) * (high + highTilt * (here + climbing(form, x + at + up, y + at + up, slopeX + at, slopeY + at, north)));
    }
    let sum = perX * (read(x + at + CELL) - read(x + at)) + (perHigh * high - perLow * low);
    if ((form & FluxForm.Solid) != 0) sum = sum + perY * (read(y + at + north) - read(y + at));
    if (over != 0) sum = sum / read(over + at);
    writeInRow(out + at, stop - at, (form & FluxForm.Adds) != 0 ? read(out + at) + sum : sum);
  }
}

/** `scale` times the divergence of a flux with Cartesian components, which hold √G, divided by `over` unless that is 0. */
export function staggeredDivergence(begin: i32, end: i32, patch: ptr, record: ptr, out: ptr, x: ptr, y: ptr, z: ptr, scale: f64, over: ptr): void {
  usePatch(patch);
  for (let row = begin; row < end; row++) staggeredDivergenceRow(readWord(record, FluxSlot.Form), record, out, x, y, z, scale, over, enterRow(row));
}

/** @variants {2,3} {0,4} */
function recastUpwardRow(form: i32, record: ptr, out: ptr, x: ptr, y: ptr, z: ptr, scale: f64, start: i32): void {
  const up = outerStep, north = middleStep, tilt = splat(0.25 * tiltOfRow(0));
  const slopeX = planUnderRow(record, FluxSlot.SlopeX), slopeY = planUnderRow(record, FluxSlot.SlopeY);
  const before = planUnderRow(record, FluxSlot.Before), after = planUnderRow(record, FluxSlot.After);
  for (let at = start, stop = start + patchSpan; at < stop; at += VECTOR) {
    const sideways = climbing(form, x + at, y + at, slopeX + at, slopeY + at, north) + climbing(form, x + at - up, y + at - up, slopeX + at, slopeY + at, north);
    const upward = splat(scale) * read(after + at) * (read(before + at) * read(z + at) + tilt * sideways);
    writeInRow(out + at, stop - at, (form & FluxForm.Adds) != 0 ? read(out + at) + upward : upward);
  }
}

/** Between the upward component and that across the levels, in either direction (eq. 18). */
export function recastUpward(begin: i32, end: i32, patch: ptr, record: ptr, out: ptr, x: ptr, y: ptr, z: ptr, scale: f64): void {
  usePatch(patch);
  for (let row = begin; row < end; row++) recastUpwardRow(readWord(record, FluxSlot.Form), record, out, x, y, z, scale, enterRow(row));
}

/** The step of the pressure from the level below that balances the buoyancy (eq. A.5). `depth` is a plan of g Δz. */
export function hydrostaticRise(begin: i32, end: i32, patch: ptr, out: ptr, buoyancy: ptr, weight: ptr, depth: ptr): void {
  usePatch(patch);
  const up = outerStep;
  for (let row = begin; row < end; row++) {
    const start = enterRow(row), plan = depth - patchLevel * up;
    for (let at = start, stop = start + patchSpan; at < stop; at += VECTOR) {
      write(out + at, (read(plan + at) * (read(buoyancy + at) + read(buoyancy + at - up))) / (read(weight + at) + read(weight + at - up)));
    }
  }
}
