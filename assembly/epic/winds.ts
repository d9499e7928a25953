// The step of one wind. `along` is the distance to the cell beyond its face, and `across` that to the next face beside it.
import { withoutTail } from "../arithmetic";
import { CELL, VECTOR, ptr, read, readWord, settled, splat, write } from "../lanes";
import { adamsBashforth } from "../steppers/adams-bashforth";
import { smoothRow } from "./filter";
import { epicConstant, heldRow, layerCount, levelsAway, lineStep, northRow, ofLevel, ofRing, ringMean, ringStep, sparePlane, useFrame } from "./frame";
import { EpicConstant, Held, Level, Ring, WindSlot } from "./records";

/** The flux of potential vorticity, which keeps energy and potential enstrophy (Sadourny's form), and the gradient of kinetic energy. */
function turnWind(out: ptr, flux: ptr, row: i32, along: i32, across: i32, turning: f64, distance: f64): void {
  const pv = heldRow(Held.Pv, row), kinetic = heldRow(Held.Kinetic, row), weight = splat(turning / (12 * distance)), perDistance = splat(1 / distance);
  for (let at = 0, stop = layerCount * lineStep; at < stop; at += VECTOR) {
    const pair = read(pv + at) + read(pv + at - across);
    const near = read(flux + at) * (pair + read(pv + at - along)) + read(flux + at + along) * (pair + read(pv + at + along));
    const far = read(flux + at - across) * (pair + read(pv + at - across - along)) + read(flux + at - across + along) * (pair + read(pv + at - across + along));
    write(out + at, weight * settled(out + at, near + far) - perDistance * (read(kinetic + at + along) - read(kinetic + at)));
  }
}

/** Adds -ζ̇ ∂v/∂ζ. */
function liftWind(out: ptr, wind: ptr, row: i32, along: i32, dt: f64): void {
  const upward = heldRow(Held.Upward, row), mass = heldRow(Held.Thickness, row), rate = splat(0.5 / dt);
  for (let k = 0; k < layerCount; k++) {
    const over = levelsAway(k, -1), under = levelsAway(k, 1);
    for (let at = k * lineStep, stop = at + lineStep; at < stop; at += VECTOR) {
      const fromUnder = (read(upward + at) + read(upward + at + along)) * (read(wind + at + under) - read(wind + at));
      const fromOver = (read(upward + at + over) + read(upward + at + over + along)) * (read(wind + at) - read(wind + at + over));
      write(out + at, read(out + at) + (rate * (fromUnder + fromOver)) / (read(mass + at) + read(mass + at + along)));
    }
  }
}

/**
 * -∇M + Π ∇θ is taken as -∇Φ - θ ∇Π, which is the same in differences too. It is that of the new mass, which is half a step
 * ahead of the wind, so it is not extrapolated. The leapfrog takes it over this step and the last, `ofLast` long.
 * @variants {0,1}
 */
function pushWind(leapfrog: i32, next: ptr, last: ptr, older: ptr, tendency: ptr, wind: ptr, row: i32, along: i32, distance: f64, dt: f64, ofLast: f64, ofOlder: f64): void {
  const potential = heldRow(Held.Geopotential, row), exner = heldRow(Held.Exner, row), theta = heldRow(Held.LayerTheta, row);
  const halfCapacity = splat(0.5 * epicConstant(EpicConstant.HeatCapacity)), reach = splat(dt / distance);
  const now = splat(leapfrog == 1 ? dt + ofLast : dt - ofLast - ofOlder), before = splat(ofLast), earlier = splat(ofOlder);
  for (let at = 0, stop = layerCount * lineStep; at < stop; at += VECTOR) {
    const push = reach * (read(potential + at) - read(potential + at + along) + halfCapacity * (read(theta + at) + read(theta + at + along)) * (read(exner + at) - read(exner + at + along)));
    if (leapfrog == 1) {
      write(next + at, withoutTail(read(older + at) + (now * read(tendency + at) + (push + read(last + at)))));
      write(last + at, push);
    } else {
      write(next + at, withoutTail(read(wind + at) + (push + adamsBashforth(read(tendency + at), last + at, older + at, now, before, earlier))));
    }
  }
}

/** `winds` has a `WindSlot` record for u and one for v. `smoothing` is the hyperviscosity's ν Δt / Δyⁿ. */
export function stepWinds(begin: i32, end: i32, frame: ptr, first: i32, winds: ptr, leapfrog: i32, dt: f64, ofLast: f64, ofOlder: f64, smoothing: f64): void {
  useFrame(frame);
  const tendency = sparePlane(0);
  for (let row = first + begin; row < first + end; row++) {
    // The last row's northern face is closed.
    for (let axis = 0; axis < (row < northRow ? 2 : 1); axis++) {
      const fields = axis * WindSlot.Size, next = readWord(winds, fields + WindSlot.Next), last = readWord(winds, fields + WindSlot.Last), older = readWord(winds, fields + WindSlot.Older);
      const start = row * ringStep, wind = heldRow(Held.U + axis, 0), along = axis == 0 ? CELL : ringStep, distance = ofRing(row, axis == 0 ? Ring.Dx : Ring.Dy);
      turnWind(tendency, heldRow(Held.NorthFlux - axis, row), row, along, CELL + ringStep - along, axis == 0 ? 1 : -1, distance);
      liftWind(tendency, wind + start, row, along, dt);
      pushWind(leapfrog, next + start, last + start, older + start, tendency, wind + start, row, along, distance, dt, ofLast, ofOlder);
      if (smoothing > 0) smoothRow(next, leapfrog == 1 ? older : wind, row, axis == 0 ? Ring.Smoothing : Ring.FaceSmoothing, smoothing);
    }
  }
}

/** The filter of Asselin (1972): `older` becomes the wind between it and `next`. */
export function filterInTime(begin: i32, end: i32, frame: ptr, first: i32, older: ptr, now: ptr, next: ptr, gamma: f64): void {
  useFrame(frame);
  const weight = splat(gamma);
  for (let at = (first + begin) * ringStep, stop = (first + end) * ringStep; at < stop; at += VECTOR) {
    write(older + at, read(now + at) + weight * (read(older + at) + read(next + at) - (read(now + at) + read(now + at))));
  }
}

/** An implicit drag toward the zonal mean. */
export function dampEddiesAloft(begin: i32, end: i32, frame: ptr, first: i32, wind: ptr, dt: f64): void {
  useFrame(frame);
  for (let row = first + begin; row < first + end; row++) {
    for (let k = 0; k < layerCount && ofLevel(k, Level.Sponge) > 0; k++) {
      const line = wind + row * ringStep + k * lineStep, drag = dt * ofLevel(k, Level.Sponge), share = splat(drag / (1 + drag)), mean = splat(ringMean(line));
      for (let at = 0, span = lineStep; at < span; at += VECTOR) write(line + at, read(line + at) + share * (mean - read(line + at)));
    }
  }
}
