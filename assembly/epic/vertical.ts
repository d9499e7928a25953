// The exchange of mass between layers (Dowling et al. 2006, §2.2 and §2.3).
import { negative, positive } from "../arithmetic";
import { binaryLog, twoToThe } from "../hydrostatic/power";
import { CELL, VECTOR, below, choose, greater, lesser, ptr, read, splat, vec, write } from "../lanes";
import { epicConstant, fillLine, heldRow, layerCount, levelsAway, lineStep, ofLevel, ofRing, ringStep, seamLevel, spareLine, sparePlane, useFrame } from "./frame";
import { EpicConstant, Held, Level, Ring, Vertical } from "./records";
import { fluxUpward } from "./vertical-flux";

/** Of its mass over the floor, a layer gives at most this share through each interface in a step. */
const MOST_GIVEN: f64 = 0.45;
/** Heating moves an interface by at most this share of a layer's Δζ in a step. The rest waits for the next. */
const MOST_HEATED: f64 = 0.25;
/** ∂ζ/∂σ at an interface is at least this share of its mean in the layer. */
const LEAST_STEEPNESS: f64 = 0.1;

// Planes: the change of pressure that follows the air, the change of ζ, and room for the direct scheme.
const SINKING: i32 = 0, DRIFT: i32 = 1, DENSITY: i32 = 2, SPANS: i32 = 3;
// Lines: zeros, the top's θ, ln(p_bot / p_top), the relative change of p_bot, and two slopes through the layer above.
const ZEROS: i32 = 0, TOP_THETA: i32 = 1, DEPTH: i32 = 2, SWELL: i32 = 3, THETA_SLOPE: i32 = 4, PER_SIGMA: i32 = 5;

/** Raises layers to their floors, and sums the change of their mass from the top down. */
function applyFloors(row: i32, floored: ptr): void {
  const carried = heldRow(Held.Carried, row), before = heldRow(Held.Thickness, row), sinking = sparePlane(SINKING);
  for (let k = 0; k < layerCount; k++) {
    const line = k * lineStep, over = k > 0 ? sinking + line - lineStep : spareLine(ZEROS), floor = splat(ofLevel(k, Level.Floor));
    for (let at = 0, span = lineStep; at < span; at += VECTOR) {
      const found = read(carried + line + at), kept = greater(found, floor), added = read(floored + at) + (kept - found), sum = read(over + at) + (kept - read(before + line + at));
      write(carried + line + at, kept);
      write(floored + at, added);
      write(sinking + line + at, sum);
    }
  }
}

/** The interfaces of the σ region go back to eq. 2.15. */
function restoreSigma(row: i32): void {
  const last = (layerCount - 1) * lineStep, pressure = heldRow(Held.Pressure, row), upward = heldRow(Held.Upward, row), sinking = sparePlane(SINKING), span = lineStep;
  const perTop = splat(1 / epicConstant(EpicConstant.TopPressure)), depth = spareLine(DEPTH);
  for (let at = 0; at < span; at += VECTOR) write(depth + at, binaryLog(perTop * (read(pressure + last + at) + read(sinking + last + at))));
  for (let k = seamLevel; k < layerCount - 1; k++) {
    const line = k * span, fall = splat(-ofLevel(k, Level.Sigma));
    for (let at = 0; at < span; at += VECTOR) {
      const wanted = (read(pressure + last + at) + read(sinking + last + at)) * twoToThe(fall * read(depth + at));
      write(upward + line + at, wanted - read(pressure + line + at) - read(sinking + line + at));
    }
  }
  fillLine(upward + last, 0);
}

/** Replaces the sums by -Δt Σ Δp D, as eq. 2.22 has them. */
function sumDivergence(row: i32, dt: f64): void {
  const mass = heldRow(Held.Thickness, row), u = heldRow(Held.U, row), v = heldRow(Held.V, row), sinking = sparePlane(SINKING), step = ringStep, perArea = dt / ofRing(row, Ring.Area);
  const side = splat(perArea * ofRing(row, Ring.Height)), north = splat(perArea * ofRing(row, Ring.Opening)), south = splat(perArea * ofRing(row - 1, Ring.Opening));
  for (let k = 0; k < layerCount; k++) {
    const over = k > 0 ? sinking - lineStep : spareLine(ZEROS);
    for (let at = k * lineStep, stop = at + lineStep; at < stop; at += VECTOR) {
      write(sinking + at, read(over + at) - read(mass + at) * (side * (read(u + at) - read(u + at - CELL)) + (north * read(v + at) - south * read(v + at - step))));
    }
  }
}

/** F_σ = f̃′ + g̃′ θ @inline */
function coordinateSlope(theta: vec, sigma: vec, share: vec, alpha: vec, norm: vec, zetaAtGround: vec, slope: vec): vec {
  return alpha * (norm - share) * (theta - (zetaAtGround + slope * sigma)) + (splat(1) - share) * slope;
}

/** ζ̇ Δt times -p ln(p_top / p_bot) on the hybrid interfaces (eq. 2.18). It also leaves F_σ, in the plane of the sums. */
function findDrift(row: i32, advected: f64): void {
  const last = (layerCount - 1) * lineStep, span = lineStep, sinking = sparePlane(SINKING), drift = sparePlane(DRIFT), depth = spareLine(DEPTH), swell = spareLine(SWELL);
  const pressure = heldRow(Held.Pressure, row), sigma = heldRow(Held.Sigma, row), share = heldRow(Held.Share, row);
  const theta = heldRow(Held.Theta, row), carried = heldRow(Held.CarriedTheta, row), heating = heldRow(Held.Heating, row);
  const slope = epicConstant(EpicConstant.Slope), rise = splat(slope), zetaAtGround = splat(epicConstant(EpicConstant.SeamZeta) - slope * epicConstant(EpicConstant.SeamSigma));
  const alpha = splat(epicConstant(EpicConstant.Alpha)), norm = splat(epicConstant(EpicConstant.Norm)), following = splat(advected);
  for (let at = 0; at < span; at += VECTOR) {
    write(swell + at, read(sinking + last + at) / read(pressure + last + at));
    write(depth + at, splat(0.6931471805599453) * read(depth + at));
  }
  for (let k = 0; k < seamLevel; k++) {
    const line = k * span, most = lesser(splat(MOST_HEATED * ofLevel(k, Level.Span)), splat(MOST_HEATED * ofLevel(k + 1, Level.Span)));
    for (let at = 0; at < span; at += VECTOR) {
      const waiting = read(heating + line + at), heat = greater(lesser(waiting, most), -most), p = read(pressure + line + at), here = read(theta + line + at);
      const warming = p * read(depth + at) * read(share + line + at) * (heat + following * (read(carried + line + at) - here));
      write(heating + line + at, waiting - heat);
      const steepness = coordinateSlope(here, read(sigma + line + at), read(share + line + at), alpha, norm, zetaAtGround, rise);
      write(drift + line + at, warming - steepness * (read(sinking + line + at) + (read(sigma + line + at) - splat(1)) * p * read(swell + at)));
      write(sinking + line + at, steepness);
    }
  }
}

/**
 * The flux that takes each interface back to its ζ. The hybrid density in it is that of the interface itself, from
 * F_σ + g̃ ∂θ/∂σ, with a slope that leans upwind.
 */
function fluxToCoordinate(row: i32): void {
  const span = lineStep, theta = heldRow(Held.Theta, row), sigma = heldRow(Held.Sigma, row), share = heldRow(Held.Share, row), upward = heldRow(Held.Upward, row);
  const slopes = spareLine(THETA_SLOPE), perSigma = spareLine(PER_SIGMA), drift = sparePlane(DRIFT), steepness = sparePlane(SINKING), topTheta = splat(epicConstant(EpicConstant.TopTheta));
  for (let at = 0; at < span; at += VECTOR) {
    const per = splat(1) / (splat(1) - read(sigma + at));
    write(slopes + at, per * (topTheta - read(theta + at)));
    write(perSigma + at, per);
  }
  for (let k = 0; k < seamLevel; k++) {
    const line = k * span, leastOver = splat(LEAST_STEEPNESS * ofLevel(k, Level.Span)), leastUnder = splat(LEAST_STEEPNESS * ofLevel(k + 1, Level.Span));
    for (let at = 0; at < span; at += VECTOR) {
      const per = splat(1) / (read(sigma + line + at) - read(sigma + line + span + at)), slope = per * (read(theta + line + at) - read(theta + line + span + at));
      const over = greater(read(steepness + line + at) + read(share + line + at) * read(slopes + at), leastOver * read(perSigma + at));
      const under = greater(read(steepness + line + at) + read(share + line + at) * slope, leastUnder * per);
      write(slopes + at, slope);
      write(perSigma + at, per);
      const sinks = below(read(drift + line + at), splat(0)), giver = choose(sinks, over, under), twice = giver + giver;
      write(upward + line + at, (splat(3) * read(drift + line + at)) / (twice + lesser(choose(sinks, under, over), twice)));
    }
  }
}

/** The paper's way: h is carried by ζ̇. */
function fluxOfDensity(row: i32): void {
  const span = lineStep, drift = sparePlane(DRIFT), density = sparePlane(DENSITY), spans = sparePlane(SPANS), depth = spareLine(DEPTH);
  const carried = heldRow(Held.Carried, row), pressure = heldRow(Held.Pressure, row);
  for (let k = 0; k < layerCount; k++) {
    const line = k * span, perSpan = splat(1 / ofLevel(k, Level.Span));
    fillLine(spans + line, ofLevel(k, Level.Span));
    for (let at = 0; at < span; at += VECTOR) write(density + line + at, perSpan * read(carried + line + at));
    if (k >= seamLevel) fillLine(drift + line, 0);
    else for (let at = 0; at < span; at += VECTOR) write(drift + line + at, read(drift + line + at) / (read(pressure + line + at) * read(depth + at)));
  }
  fluxUpward(heldRow(Held.Upward, row), density, drift, spans, spans, seamLevel);
}

function moveMass(row: i32): void {
  const span = lineStep, carried = heldRow(Held.Carried, row), upward = heldRow(Held.Upward, row), most = splat(MOST_GIVEN);
  for (let k = 0; k <= seamLevel; k++) {
    const floorOver = splat(ofLevel(k, Level.Floor)), floorUnder = splat(ofLevel(k + 1, Level.Floor));
    for (let at = k * span, stop = at + span; at < stop; at += VECTOR) {
      write(upward + at, greater(lesser(read(upward + at), most * (read(carried + at + span) - floorUnder)), most * (floorOver - read(carried + at))));
    }
  }
  for (let k = 0; k < layerCount; k++) {
    const over = k > 0 ? upward - span : spareLine(ZEROS);
    for (let at = k * span, stop = at + span; at < stop; at += VECTOR) write(carried + at, read(carried + at) + (read(upward + at) - read(over + at)));
  }
}

/** In the σ region θ is heated, and carried upwind by the same flux. */
function liftTheta(row: i32): void {
  const out = heldRow(Held.CarriedTheta, row), theta = heldRow(Held.Theta, row), heating = heldRow(Held.Heating, row), upward = heldRow(Held.Upward, row), mass = heldRow(Held.Thickness, row);
  for (let k = seamLevel; k < layerCount; k++) {
    const under = levelsAway(k, 1), over = k > 0 ? theta - lineStep : spareLine(TOP_THETA);
    for (let at = k * lineStep, stop = at + lineStep; at < stop; at += VECTOR) {
      const here = read(theta + at), flux = read(upward + at);
      const lifted = (positive(flux) * (read(theta + at + under) - here)) / read(mass + at + under) + (negative(flux) * (here - read(over + at))) / read(mass + at);
      write(out + at, read(out + at) + (lifted + read(heating + at)));
      write(heating + at, splat(0));
    }
  }
}

/** It finishes `Carried` and `CarriedTheta`, and adds what the floors make to `floored`, a field of the surface. */
export function exchangeLayers(begin: i32, end: i32, frame: ptr, first: i32, floored: ptr, scheme: i32, dt: f64): void {
  useFrame(frame);
  const direct = (scheme & Vertical.Direct) != 0;
  fillLine(spareLine(ZEROS), 0);
  fillLine(spareLine(TOP_THETA), epicConstant(EpicConstant.TopTheta));
  for (let row = first + begin; row < first + end; row++) {
    applyFloors(row, floored + row * lineStep);
    restoreSigma(row);
    if (direct) sumDivergence(row, dt);
    findDrift(row, direct ? 0 : 1);
    if (direct) fluxOfDensity(row);
    else fluxToCoordinate(row);
    moveMass(row);
    liftTheta(row);
  }
}
