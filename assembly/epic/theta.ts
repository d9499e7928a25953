// The advection of θ along interfaces, which is not weighted by mass (Dowling et al. 2006, §5.3).
import { CELL, VECTOR, magnitude, ptr, read, settled, splat, vec, write } from "../lanes";
import { heldRow, layerCount, levelsAway, lineStep, ofRing, realRow, ringStep, seamLevel, useFrame } from "./frame";
import { Held, Ring, Vertical } from "./records";

/** The change in a step by first-order upwind differences. @inline */
export function upwindChange(courant: vec, behind: vec, here: vec, ahead: vec): vec {
  return splat(0.5) * (magnitude(courant) * (behind + ahead - (here + here)) - courant * (ahead - behind));
}

/** The same to third order in space and second in time. @inline */
function thirdOrderChange(courant: vec, farBehind: vec, behind: vec, here: vec, ahead: vec, farAhead: vec): vec {
  const twice = here + here, bend = behind + ahead - twice, ripple = farBehind + farAhead - twice - splat(4) * bend;
  return courant * (splat(1.0 / 12.0) * (farAhead - farBehind) - splat(2.0 / 3.0) * (ahead - behind) + splat(0.5) * courant * bend) - splat(1.0 / 12.0) * magnitude(courant) * ripple;
}

/** The wind of an interface is that of its two layers, weighted by their mass. @variants {1,3} */
function advectInterface(order: i32, row: i32, k: i32, dt: f64): void {
  const line = k * lineStep, under = levelsAway(k, 1), step = ringStep, span = lineStep;
  const out = heldRow(Held.CarriedTheta, row) + line, theta = heldRow(Held.Theta, row) + line, mass = heldRow(Held.Thickness, row) + line;
  const u = heldRow(Held.U, row) + line, v = heldRow(Held.V, row) + line;
  const south = heldRow(Held.Theta, realRow(row - 1)) + line, north = heldRow(Held.Theta, realRow(row + 1)) + line;
  const farSouth = heldRow(Held.Theta, realRow(row - 2)) + line, farNorth = heldRow(Held.Theta, realRow(row + 2)) + line;
  const eastward = splat((0.5 * dt) / ofRing(row, Ring.Dx)), northward = splat(dt / (ofRing(row, Ring.Dy) + ofRing(row - 1, Ring.Dy)));
  for (let at = 0; at < span; at += VECTOR) {
    const lower = read(mass + at + under) / (read(mass + at) + read(mass + at + under)), here = read(theta + at);
    const uOver = read(u + at) + read(u + at - CELL), x = eastward * (uOver + lower * (read(u + at + under) + read(u + at + under - CELL) - uOver));
    const west = read(theta + at - CELL), east = read(theta + at + CELL);
    const zonal = settled(out + at, order == 1 ? upwindChange(x, west, here, east) : thirdOrderChange(x, read(theta + at - 2 * CELL), west, here, east, read(theta + at + 2 * CELL)));
    const vOver = read(v + at) + read(v + at - step), y = northward * (vOver + lower * (read(v + at + under) + read(v + at + under - step) - vOver));
    const meridional = order == 1 ? upwindChange(y, read(south + at), here, read(north + at)) : thirdOrderChange(y, read(farSouth + at), read(south + at), here, read(north + at), read(farNorth + at));
    write(out + at, here + (zonal + meridional));
  }
}

function keepInterface(out: ptr, theta: ptr): void {
  for (let at = 0, span = lineStep; at < span; at += VECTOR) write(out + at, read(theta + at));
}

export function advectTheta(begin: i32, end: i32, frame: ptr, first: i32, scheme: i32, dt: f64): void {
  useFrame(frame);
  for (let row = first + begin; row < first + end; row++) {
    for (let k = 0; k < layerCount; k++) {
      if (k < seamLevel && (scheme & Vertical.Direct) != 0) keepInterface(heldRow(Held.CarriedTheta, row) + k * lineStep, heldRow(Held.Theta, row) + k * lineStep);
      else advectInterface(k >= seamLevel && (scheme & Vertical.Upwind) != 0 ? 1 : 3, row, k, dt);
    }
  }
}
