// The detached-eddy model of Spalart and Allmaras (Dowling et al. 2006, eqs. 5.6 to 5.9), at the centres of the layers.
import { negative, positive } from "../arithmetic";
import { binaryLog, raisedTo } from "../hydrostatic/power";
import { CELL, VECTOR, below, choose, greater, lesser, ptr, read, readWord, splat, squareRoot, vec, write } from "../lanes";
import { epicConstant, fillLine, heldRow, layerCount, levelsAway, lineStep, ofRing, realRow, ringStep, spareLine, sparePlane, useFrame } from "./frame";
import { solveEddyColumns } from "./mixing";
import { DIFFUSION_DIVISOR, EddySlot, EpicConstant, GRADIENT_GAIN, Held, VON_KARMAN, PRODUCTION, Ring, WALL_DESTRUCTION } from "./records";

const DETACHED: f64 = 0.65;
/** In 1/s². Without it Ri is 0/0 in air at rest. */
const LEAST_SHEAR: f64 = 1e-20;

// Planes: the couplings of the columns' equations, and of each layer its depth, the height of its centre, and the squared shear and F_c under it.
const TO_OVER: i32 = 0, TO_UNDER: i32 = 1, DEPTHS: i32 = 2, HEIGHTS: i32 = 3, SHEARS: i32 = 4, FACTORS: i32 = 5;

/** f_v1 @inline */
function wallDamping(chi: vec): vec {
  const ratio = splat(7.1) / lesser(chi, splat(1e8));
  return splat(1) / (splat(1) + ratio * ratio * ratio);
}

/** f_w @inline */
function wallFunction(ratio: vec): vec {
  const r = greater(lesser(ratio, splat(10)), splat(1e-5)), cube = r * r * r, g = r + splat(0.3) * (cube * cube - r), big = g * g * g;
  return g * raisedTo(splat(65) / (big * big + splat(64)), splat(1.0 / 6.0));
}

/** F_c of N² and the squared shear (eq. 5.8). @inline */
function stabilityFactor(buoyancy: vec, shear: vec): vec {
  const richardson = greater(lesser(buoyancy / (shear + splat(LEAST_SHEAR)), splat(100)), splat(-100));
  return choose(below(splat(0), richardson), splat(1) / (splat(1) + splat(10) * richardson * (splat(1) + splat(8) * richardson)), squareRoot(splat(1) - splat(18) * negative(richardson)));
}

/** ν + ν_t */
export function eddyViscosity(begin: i32, end: i32, frame: ptr, first: i32, out: ptr, eddy: ptr, molecular: f64): void {
  useFrame(frame);
  for (let at = (first + begin) * ringStep, stop = (first + end) * ringStep; at < stop; at += VECTOR) {
    write(out + at, splat(molecular) + read(eddy + at) * wallDamping(read(eddy + at) * splat(1 / molecular)));
  }
}

/** Over a rough ground the lowest layer lies on the logarithmic profile. Elsewhere it has the shear of its top. */
function measureColumns(eddies: ptr, row: i32, roughness: f64, dt: f64): void {
  const span = lineStep, last = (layerCount - 1) * span, depth = sparePlane(DEPTHS), height = sparePlane(HEIGHTS), shear = sparePlane(SHEARS);
  const u = readWord(eddies, EddySlot.U) + row * ringStep, v = readWord(eddies, EddySlot.V) + row * ringStep, drag = readWord(eddies, EddySlot.Drag) + row * span;
  const theta = heldRow(Held.LayerTheta, row), exner = heldRow(Held.Exner, row), mass = heldRow(Held.Thickness, row), pressure = heldRow(Held.Pressure, row);
  const perKelvin = splat((epicConstant(EpicConstant.Kappa) * epicConstant(EpicConstant.HeatCapacity)) / epicConstant(EpicConstant.Gravity)), half = splat(0.5);
  for (let at = 0; at < last + span; at += VECTOR) write(depth + at, (perKelvin * read(theta + at) * read(exner + at) * read(mass + at)) / (read(pressure + at) - half * read(mass + at)));
  for (let at = last; at < last + span; at += VECTOR) write(height + at, half * read(depth + at));
  for (let at = last - VECTOR; at >= 0; at -= VECTOR) {
    const gap = half * (read(depth + at) + read(depth + at + span)), du = read(u + at) - read(u + at + span), dv = read(v + at) - read(v + at + span);
    write(height + at, read(height + at + span) + gap);
    write(shear + at, (du * du + dv * dv) / (gap * gap));
  }
  for (let at = last; at < last + span; at += VECTOR) {
    const speed = squareRoot(read(u + at) * read(u + at) + read(v + at) * read(v + at));
    const perLog = roughness > 0 ? splat(1.4426950408889634) / binaryLog(splat(1) + read(height + at) * splat(1 / roughness)) : splat(0), slope = (speed * perLog) / read(height + at);
    write(drag + at - last, (splat(dt * VON_KARMAN * VON_KARMAN) * perLog * perLog * speed) / read(depth + at));
    write(shear + at, roughness > 0 ? slope * slope : read(shear + at - span));
  }
}

/** The square of the shear in a layer, which is the geometric mean of that of its interfaces. @inline */
function layerShear(shear: ptr, over: i32): vec {
  return squareRoot(read(shear)) * squareRoot(read(shear + over));
}

/** With N² = (g / θ) ∂θ/∂z, which is eq. A.6 for an ideal gas. */
function findExchanges(eddies: ptr, row: i32, dt: f64): void {
  const span = lineStep, start = row * ringStep, depth = sparePlane(DEPTHS), shear = sparePlane(SHEARS), gravity = splat(epicConstant(EpicConstant.Gravity)), time = splat(dt), half = splat(0.5);
  const viscosity = readWord(eddies, EddySlot.Viscosity) + start, exchange = readWord(eddies, EddySlot.Exchange) + start, heatExchange = readWord(eddies, EddySlot.HeatExchange) + start;
  const theta = heldRow(Held.Theta, row), layerTheta = heldRow(Held.LayerTheta, row), mass = heldRow(Held.Thickness, row), last = (layerCount - 1) * span, factors = sparePlane(FACTORS);
  for (let at = 0; at < last; at += VECTOR) {
    const perGap = splat(2) / (read(depth + at) + read(depth + at + span)), buoyancy = (gravity * perGap * (read(layerTheta + at) - read(layerTheta + at + span))) / read(theta + at);
    const factor = stabilityFactor(buoyancy, read(shear + at)), mixing = half * (read(viscosity + at) + read(viscosity + at + span)) * factor;
    write(exchange + at, time * mixing * perGap * perGap * half * (read(mass + at) + read(mass + at + span)));
    write(factors + at, factor);
  }
  // The layer under interface k joins it to the next. In stable air F_c falls so fast with N² that a layer's own would
  // sharpen every step in θ, so it takes the mean of its interfaces'.
  for (let at = 0; at < span; at += VECTOR) write(factors + last + at, read(factors + last - span + at));
  for (let at = 0; at < last; at += VECTOR) {
    const perDepth = splat(1) / read(depth + at + span), stability = (gravity * perDepth * (read(theta + at) - read(theta + at + span))) / read(layerTheta + at + span);
    const factor = choose(below(stability, splat(0)), stabilityFactor(stability, layerShear(shear + at + span, -span)), half * (read(factors + at) + read(factors + at + span)));
    write(heatExchange + at, time * read(viscosity + at + span) * factor * perDepth * perDepth * read(mass + at + span));
  }
  fillLine(exchange + last, 0);
  fillLine(heatExchange + last, 0);
}

/** Both terms of eq. 5.7 in the gradient of ν̃, as a diffusivity toward one neighbour. @inline */
function towardNeighbour(own: vec, other: vec, molecular: vec): vec {
  return (molecular + splat(0.5 - 0.5 * GRADIENT_GAIN) * own + splat(0.5 + 0.5 * GRADIENT_GAIN) * other) * splat(1 / DIFFUSION_DIVISOR);
}

/** The destruction grows about as the cube of ν̃, and is implicit with that slope. `lifted` turns the last step's `Upward` into this call's. */
function growEddies(out: ptr, eddies: ptr, row: i32, molecular: f64, roughness: f64, walled: i32, lifted: f64, dt: f64): void {
  const span = lineStep, start = row * ringStep, eddy = readWord(eddies, EddySlot.Eddy) + start, u = readWord(eddies, EddySlot.U), v = readWord(eddies, EddySlot.V) + start;
  const north = u + realRow(row + 1) * ringStep, south = u + realRow(row - 1) * ringStep, dx = ofRing(row, Ring.Dx), dy = ofRing(row, Ring.Dy);
  const depth = sparePlane(DEPTHS), height = sparePlane(HEIGHTS), shear = sparePlane(SHEARS), toOver = sparePlane(TO_OVER), toUnder = sparePlane(TO_UNDER), upward = heldRow(Held.Upward, row), mass = heldRow(Held.Thickness, row);
  const one = splat(1), time = splat(dt), viscosity = splat(molecular), spacing = splat(dx > dy ? dx : dy), perDx = splat(0.5 / dx), perDy = splat(1 / (dy + ofRing(row - 1, Ring.Dy)));
  const zeros = fillLine(spareLine(0), 0);
  for (let k = 0; k < layerCount; k++) {
    const over = levelsAway(k, -1), under = levelsAway(k, 1), lowest = k == layerCount - 1, upwardOver = k > 0 ? upward - span : zeros;
    const hasOver = splat(k > 0 ? 2 * dt : 0), hasUnder = splat(lowest ? 0 : 2 * dt), hasWall = splat(lowest && roughness > 0 ? 2 * dt : 0);
    for (let at = k * span, stop = at + span; at < stop; at += VECTOR) {
      const own = read(eddy + at), chi = own / viscosity, spin = perDx * (read(v + at + CELL) - read(v + at - CELL)) - perDy * (read(north + at) - read(south + at));
      const detached = splat(DETACHED) * greater(spacing, read(depth + at)), distance = walled == 1 ? lesser(read(height + at), detached) : detached;
      const rate = own / (splat(VON_KARMAN * VON_KARMAN) * distance * distance), turning = squareRoot(layerShear(shear + at, lowest ? 0 : over) + spin * spin);
      const strain = greater(turning + rate * (one - chi / (one + chi * wallDamping(chi))), splat(1e-10));
      const destroyed = time * splat(WALL_DESTRUCTION * VON_KARMAN * VON_KARMAN) * wallFunction(rate / strain) * rate, perDepth = one / read(depth + at);
      const kept = one / (one + splat(3) * destroyed + hasWall * towardNeighbour(own, splat(0), viscosity) * perDepth * perDepth), carrying = splat(lifted) / read(mass + at);
      write(out + at, kept * (read(out + at) + own * (time * splat(PRODUCTION) * strain + splat(2) * destroyed)));
      write(toOver + at, kept * ((hasOver * towardNeighbour(own, read(eddy + at + over), viscosity) * perDepth) / (read(depth + at) + read(depth + at + over)) - carrying * negative(read(upwardOver + at))));
      write(toUnder + at, kept * ((hasUnder * towardNeighbour(own, read(eddy + at + under), viscosity) * perDepth) / (read(depth + at) + read(depth + at + under)) + carrying * positive(read(upward + at))));
    }
  }
  solveEddyColumns(out, toOver, toUnder);
  // Molecular viscosity is the seed from which eddies grow.
  for (let at = 0, stop = layerCount * span; at < stop; at += VECTOR) write(out + at, greater(read(out + at), viscosity));
}

/** `out` holds ν̃ after its horizontal terms. It gets the rest, and the exchanges are set for `mixThroughLayers`. */
export function stirEddies(begin: i32, end: i32, frame: ptr, first: i32, eddies: ptr, out: ptr, molecular: f64, roughness: f64, lifted: f64, dt: f64): void {
  useFrame(frame);
  for (let row = first + begin; row < first + end; row++) {
    measureColumns(eddies, row, roughness, dt);
    findExchanges(eddies, row, dt);
    growEddies(out + row * ringStep, eddies, row, molecular, roughness, readWord(eddies, EddySlot.Walled), lifted, dt);
  }
}
