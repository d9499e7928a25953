// The explicit terms of the leapfrog step (Clark and Hall 1991, eqs. 14 to 16). A mass flux is stored over the spacing of
// its axis, and `along` is the step from a face to the next of its own kind.
import { positive } from "../arithmetic";
import { componentStep, dimensions, middleStep, outerStep } from "../grid/layout";
import { CELL, VECTOR, lesser, ptr, read, readWord, splat, squareRoot, vec, write } from "../lanes";
import { BLOCK } from "../records";
import { enterRow, patchSpan, planUnderRow, usePatch, writeInRow } from "./patch";
import { EddySlot } from "./records";

/** It writes whole vectors, and `out` may be `flux`. */
export function faceVelocity(begin: i32, end: i32, patch: ptr, out: ptr, flux: ptr, density: ptr, along: i32, spacing: f64): void {
  usePatch(patch);
  const twice = splat(2 * spacing);
  for (let row = begin; row < end; row++) {
    for (let at = enterRow(row), stop = at + patchSpan; at < stop; at += VECTOR) write(out + at, (twice * read(flux + at)) / (read(density + at) + read(density + at - along)));
  }
}

/** Four times the centred flux of a velocity that leaves a face's volume along one axis. @inline */
function centredOutflow(velocity: ptr, flux: ptr, along: i32, axis: i32): vec {
  const high = (read(flux + axis) + read(flux + axis - along)) * (read(velocity) + read(velocity + axis));
  return high - (read(flux) + read(flux - along)) * (read(velocity) + read(velocity - axis));
}

/** @variants {2,3} */
function advectFacesRow(axes: i32, out: ptr, velocity: ptr, fluxes: ptr, along: i32, scale: f64, start: i32): void {
  const up = outerStep, north = middleStep, component = componentStep, factor = splat(-0.25 * scale);
  for (let at = start, stop = start + patchSpan; at < stop; at += VECTOR) {
    let outflow = centredOutflow(velocity + at, fluxes + at, along, CELL) + centredOutflow(velocity + at, fluxes + component + at, along, up);
    if (axes > 2) outflow = outflow + centredOutflow(velocity + at, fluxes + 2 * component + at, along, north);
    writeInRow(out + at, stop - at, factor * outflow);
  }
}

/** out = `scale` times the convergence of a component's momentum. */
export function advectFaces(begin: i32, end: i32, patch: ptr, out: ptr, velocity: ptr, fluxes: ptr, along: i32, scale: f64): void {
  usePatch(patch);
  for (let row = begin; row < end; row++) advectFacesRow(dimensions, out, velocity, fluxes, along, scale, enterRow(row));
}

/** Adds `scale` times the mean of a field over each face's two cells. */
export function pushFaces(begin: i32, end: i32, patch: ptr, out: ptr, field: ptr, along: i32, scale: f64): void {
  usePatch(patch);
  const half = splat(0.5 * scale);
  for (let row = begin; row < end; row++) {
    for (let at = enterRow(row), stop = at + patchSpan; at < stop; at += VECTOR) writeInRow(out + at, stop - at, read(out + at) + half * (read(field + at) + read(field + at - along)));
  }
}

/** @inline */
function departurePair(flux: ptr, ambient: ptr, along: i32): vec {
  return read(flux) - read(ambient) + (read(flux - along) - read(ambient - along));
}

/** Adds the Coriolis force on the other component's departure from the ambient wind. */
export function turnFaces(begin: i32, end: i32, patch: ptr, out: ptr, other: ptr, ambient: ptr, along: i32, across: i32, scale: f64): void {
  usePatch(patch);
  const quarter = splat(0.25 * scale);
  for (let row = begin; row < end; row++) {
    for (let at = enterRow(row), stop = at + patchSpan; at < stop; at += VECTOR) {
      writeInRow(out + at, stop - at, read(out + at) + quarter * (departurePair(other + at, ambient + at, along) + departurePair(other + at + across, ambient + at + across, along)));
    }
  }
}

/** Adds the level that the step leaps from, drawn implicitly toward `target`. */
export function leapFaces(begin: i32, end: i32, patch: ptr, out: ptr, before: ptr, target: ptr, rate: ptr, along: i32, span: f64): void {
  usePatch(patch);
  const half = splat(0.5 * span);
  for (let row = begin; row < end; row++) {
    for (let at = enterRow(row), stop = at + patchSpan; at < stop; at += VECTOR) {
      const share = half * (read(rate + at) + read(rate + at - along));
      writeInRow(out + at, stop - at, read(out + at) + (read(before + at) + (share * (read(target + at) - read(before + at))) / (splat(1) + share)));
    }
  }
}

/** The Robert-Asselin filter, whose result replaces `before`. */
export function filterLevel(begin: i32, end: i32, before: ptr, now: ptr, next: ptr, backward: f64, forward: f64): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    write(before + at, read(now + at) + (splat(backward) * (read(before + at) - read(now + at)) + splat(forward) * (read(next + at) - read(now + at))));
  }
}

/** @inline */
function squareAt(at: ptr): vec {
  return read(at) * read(at);
}

/** The sum of a shear's squares over a cell's four edges. @inline */
function edgeSquares(shear: ptr, p: i32, q: i32): vec {
  return squareAt(shear) + squareAt(shear + p) + (squareAt(shear + q) + squareAt(shear + p + q));
}

/** @variants {2,3} */
function eddyMixingRow(axes: i32, record: ptr, out: ptr, theta: ptr, area: f64, least: f64, most: f64, start: i32): void {
  const up = outerStep, north = middleStep, stability = planUnderRow(record, EddySlot.Stability);
  const density = readWord(record, EddySlot.Density), ambient = readWord(record, EddySlot.AmbientTheta), base = readWord(record, EddySlot.BaseTheta);
  const xx = readWord(record, EddySlot.XX), zz = readWord(record, EddySlot.ZZ), xz = readWord(record, EddySlot.XZ);
  const yy = readWord(record, EddySlot.YY), yz = readWord(record, EddySlot.YZ), xy = readWord(record, EddySlot.XY);
  for (let at = start, stop = start + patchSpan; at < stop; at += VECTOR) {
    let strain = splat(0.5) * (squareAt(xx + at) + squareAt(zz + at)) + splat(0.25) * edgeSquares(xz + at, CELL, up);
    if (axes > 2) strain = strain + splat(0.5) * squareAt(yy + at) + splat(0.25) * (edgeSquares(yz + at, north, up) + edgeSquares(xy + at, CELL, north));
    const rise = read(ambient + at + up) - read(ambient + at - up) + (read(theta + at + up) - read(theta + at - up));
    const eddy = splat(area) * squareRoot(positive(strain - (read(stability + at) * rise) / read(base + at)));
    writeInRow(out + at, stop - at, read(density + at) * (splat(least) + lesser(eddy, splat(most))));
  }
}

/** ρ K by the closure of Smagorinsky and Lilly, which stable air switches off. `area` is the square of the mixing length. */
export function eddyMixing(begin: i32, end: i32, patch: ptr, record: ptr, out: ptr, theta: ptr, area: f64, least: f64, most: f64): void {
  usePatch(patch);
  for (let row = begin; row < end; row++) eddyMixingRow(dimensions, record, out, theta, area, least, most, enterRow(row));
}
