// The transport of Δp, or of Δp q, along the layers: northward and then eastward (Dowling et al. 2006, §5.3).
import { CELL, VECTOR, lesser, magnitude, ptr, read, settled, splat, vec, write } from "../lanes";
import { heldRow, layerCount, lineStep, ofLevel, ofRing, realRow, ringStep, spareLine, sparePlane, useFrame } from "./frame";
import { donated, sharpening, sharpness } from "./hsu-arakawa";
import { Cargo, Held, Level, Ring } from "./records";

/** A tracer is nowhere sharper than its air, so that a uniform one stays uniform. @inline */
function sharedSharpness(cargo: i32, own: vec, ofAir: ptr): vec {
  if (cargo == Cargo.Leading) write(ofAir, own);
  return cargo == Cargo.Tracer ? lesser(own, read(ofAir)) : own;
}

function guessNorthward(guess: ptr, field: ptr, row: i32, dt: f64): void {
  const x = field + row * ringStep, south = field + realRow(row - 1) * ringStep, north = field + realRow(row + 1) * ringStep;
  const v = heldRow(Held.V, row), vSouth = heldRow(Held.V, row - 1), perArea = dt / ofRing(row, Ring.Area);
  const toNorth = splat(perArea * ofRing(row, Ring.Opening)), fromSouth = splat(perArea * ofRing(row - 1, Ring.Opening));
  for (let at = 0, stop = layerCount * lineStep; at < stop; at += VECTOR) {
    write(guess + at, read(x + at) - (donated(toNorth * read(v + at), read(x + at), read(north + at)) - donated(fromSouth * read(vSouth + at), read(south + at), read(x + at))));
  }
}

/** Through the northern face of a row. @variants Cargo.{Air,Leading,Tracer} */
function fluxNorthward(cargo: i32, flux: ptr, field: ptr, guess: ptr, guessNorth: ptr, row: i32, dt: f64): void {
  const behind = field + realRow(row - 1) * ringStep, left = field + realRow(row) * ringStep, right = field + realRow(row + 1) * ringStep, ahead = field + realRow(row + 2) * ringStep;
  const v = heldRow(Held.V, row), step = ringStep, ofAir = heldRow(Held.NorthFlux, row), perSpeed = splat(dt / ofRing(row, Ring.Dy));
  const gate = splat(dt * ofRing(row, Ring.Opening)), gateBehind = splat(dt * ofRing(row - 1, Ring.Opening)), gateAhead = splat(dt * ofRing(row + 1, Ring.Opening));
  for (let k = 0; k < layerCount; k++) {
    const floor = splat(cargo == Cargo.Tracer ? 0 : ofLevel(k, Level.Floor));
    for (let at = k * lineStep, stop = at + lineStep; at < stop; at += VECTOR) {
      const swept = gate * read(v + at), far = read(behind + at), a = read(left + at), b = read(right + at), beyond = read(ahead + at);
      const share = settled(flux + at, sharedSharpness(cargo, sharpness(swept, far, a, b, beyond, floor), ofAir + at));
      const extra = sharpening(swept, gateBehind * read(v + at - step), gateAhead * read(v + at + step), perSpeed * magnitude(read(v + at)), far, a, b, beyond, read(guess + at), read(guessNorth + at));
      write(flux + at, donated(swept, a, b) + share * extra);
    }
  }
}

/** One line, whose `x` has ghosts. `perSpeed` turns u into a share of a cell. @variants Cargo.{Air,Leading,Tracer} */
function carryEastward(cargo: i32, out: ptr, x: ptr, u: ptr, ofAir: ptr, perSpeed: f64, lowest: f64): void {
  const span = lineStep, upwind = spareLine(1), guess = spareLine(2), flux = spareLine(3), swept = spareLine(4), scale = splat(perSpeed), floor = splat(lowest);
  for (let at = 0; at < span; at += VECTOR) {
    const courant = scale * read(u + at);
    write(upwind + at, donated(courant, read(x + at), read(x + at + CELL)));
    write(swept + at, courant);
  }
  for (let at = 0; at < span; at += VECTOR) write(guess + at, read(x + at) - (read(upwind + at) - read(upwind + at - CELL)));
  for (let at = 0; at < span; at += VECTOR) {
    const courant = read(swept + at), far = read(x + at - CELL), a = read(x + at), b = read(x + at + CELL), beyond = read(x + at + 2 * CELL);
    const share = settled(flux + at, sharedSharpness(cargo, sharpness(courant, far, a, b, beyond, floor), ofAir + at));
    write(flux + at, read(upwind + at) + share * sharpening(courant, read(swept + at - CELL), read(swept + at + CELL), magnitude(courant), far, a, b, beyond, read(guess + at), read(guess + at + CELL)));
  }
  for (let at = 0; at < span; at += VECTOR) write(out + at, read(x + at) - (read(flux + at) - read(flux + at - CELL)));
}

function takeInFluxes(out: ptr, x: ptr, north: ptr, south: ptr, area: f64): void {
  const perArea = splat(1 / area), span = lineStep;
  for (let at = 0; at < span; at += VECTOR) write(out + at, read(x + at) - perArea * (read(north + at) - read(south + at)));
}

/** Each row hands its guess and its northern flux on to the next. */
export function carryAlongLayers(begin: i32, end: i32, frame: ptr, first: i32, out: ptr, field: ptr, cargo: i32, dt: f64): void {
  useFrame(frame);
  guessNorthward(sparePlane((first + begin - 1) & 1), field, realRow(first + begin - 1), dt);
  for (let row = first + begin - 1; row < first + end; row++) {
    const here = row & 1, north = sparePlane(2 + here), south = sparePlane(3 - here), area = ofRing(row, Ring.Area);
    guessNorthward(sparePlane(1 - here), field, realRow(row + 1), dt);
    fluxNorthward(cargo, north, field, sparePlane(here), sparePlane(1 - here), row, dt);
    if (row < first + begin) continue;
    for (let k = 0; k < layerCount; k++) {
      const line = k * lineStep, at = row * ringStep + line, lowest: f64 = cargo == Cargo.Tracer ? 0 : ofLevel(k, Level.Floor);
      takeInFluxes(spareLine(0), field + at, north + line, south + line, area);
      carryEastward(cargo, out + at, spareLine(0), heldRow(Held.U, row) + line, heldRow(Held.EastFlux, row) + line, (dt * ofRing(row, Ring.Height)) / area, lowest);
    }
  }
}
