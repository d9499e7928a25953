// Blown sand (Ortiz and Smolarkiewicz 2006). The kernels run over whole fields, whose halos give the faces at the ends.
// A face has the address of the node above it. `span` is a node's true length along an axis, and `area` the Jacobian.
import { fieldAt, valueAt } from "../all-scale/table";
import { TINY, negative, positive, withoutTail } from "../arithmetic";
import { logarithm } from "../functions";
import { CELL, SINGLE, VECTOR, below, choose, greater, lesser, only, ptr, read, splat, squareRoot, vec, write } from "../lanes";
import { leaving } from "../mpdata/correction";
import { BLOCK } from "../records";
import { SaltationSlot } from "./records";

const KARMAN: f64 = 0.41;
/** Ground with less sand than this, in metres, is bare. It keeps the speed of the sand finite. */
const BARE: f64 = 1e-20;
/** A node gives away a little less than all it has, so that rounding cannot take it below zero. */
const NEARLY_ALL: f64 = SINGLE ? 0.999999 : 0.999999999999998;

export function groundSlope(begin: i32, end: i32, out: ptr, ground: ptr, perDistance: ptr, along: i32): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    write(out + at, (read(ground + at + along) - read(ground + at - along)) * read(perDistance + at));
  }
}

/** The threshold over that of level ground (eq. 13). `climb` is sin θ cos γ, the sine of the wind's own ascent. @inline */
function thresholdFactor(cosineSquared: vec, climb: vec, criticalSlope: f64): vec {
  const against = climb * splat(1 / criticalSlope);
  const sideways = (splat(1) - cosineSquared) * splat(1 / (criticalSlope * criticalSlope)) - against * against;
  return squareRoot(positive(against + squareRoot(positive(cosineSquared - sideways))));
}

/** The volume that crosses a metre in a second (eqs. 12 and 27). `constant` is C ρ / (g ρs). */
export function saltationFlux(begin: i32, end: i32, table: ptr, constant: f64, threshold: f64, roughness: f64, criticalSlope: f64): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const slopeX = valueAt(table, SaltationSlot.SlopeX, at), slopeY = valueAt(table, SaltationSlot.SlopeY, at);
    const u = valueAt(table, SaltationSlot.U, at), v = valueAt(table, SaltationSlot.V, at), w = valueAt(table, SaltationSlot.W, at);
    const cosineSquared = splat(1) / (splat(1) + slopeX * slopeX + slopeY * slopeY);
    const normal = (w - u * slopeX - v * slopeY) * cosineSquared;
    const alongX = u + normal * slopeX, alongY = v + normal * slopeY, upward = w - normal;
    const speed = squareRoot(alongX * alongX + alongY * alongY + upward * upward);
    // The log law fails among the roughness elements, where it would make the drag infinite.
    const drag = splat(KARMAN) / greater(splat(1), logarithm(valueAt(table, SaltationSlot.Level, at) * splat(1 / roughness)));
    const excess = positive(drag * speed - splat(threshold) * thresholdFactor(cosineSquared, upward / (speed + splat(TINY)), criticalSlope));
    const perWind = splat(constant) * drag * drag * speed * excess;
    write(fieldAt(table, SaltationSlot.FluxX, at), perWind * alongX);
    write(fieldAt(table, SaltationSlot.FluxY, at), perWind * alongY);
  }
}

/** The sum over the two nodes of a face. @inline */
function bothNodes(field: ptr, along: i32): vec {
  return read(field - along) + read(field);
}

/** What slides through each face where the whole slope is over the critical one (eqs. 14 and 15). `spread` is K times the time. */
export function avalancheFaces(begin: i32, end: i32, out: ptr, ground: ptr, crossSlope: ptr, span: ptr, area: ptr, along: i32, spread: f64, criticalSlope: f64): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const perDistance = splat(2) / bothNodes(span + at, along);
    const fall = (read(ground + at - along) - read(ground + at)) * perDistance;
    const across = splat(0.5) * bothNodes(crossSlope + at, along);
    const slides = below(splat(criticalSlope * criticalSlope), fall * fall + across * across);
    write(out + at, only(slides, splat(0.5 * spread) * fall * bothNodes(area + at, along) * perDistance));
  }
}

/** The advector that carries `depth` at the rate `flux` for `time` (eq. 25). */
export function saltationFaces(begin: i32, end: i32, out: ptr, flux: ptr, depth: ptr, span: ptr, area: ptr, along: i32, time: f64): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const sand = bothNodes(depth + at, along);
    write(out + at, only(below(splat(BARE), sand), (splat(time) * bothNodes(flux + at, along) * bothNodes(area + at, along)) / (sand * bothNodes(span + at, along))));
  }
}

/** The share of its outflows that each node can meet from `stock`. On a line `alongY` is 0. */
export function sandToSpare(begin: i32, end: i32, out: ptr, stock: ptr, facesX: ptr, facesY: ptr, alongY: i32): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    let demand = leaving(facesX + at, CELL);
    if (alongY != 0) demand = demand + leaving(facesY + at, alongY);
    write(out + at, lesser(splat(1), (splat(NEARLY_ALL) * positive(read(stock + at))) / (demand + splat(TINY))));
  }
}

/**
 * Scales each face by the share of the node that it drains. `outward` is negative at a low open end and positive at a
 * high one. No node holds back what enters there, so that is cut to a Courant number of `supply`.
 */
export function limitSandFaces(begin: i32, end: i32, faces: ptr, share: ptr, outward: ptr, area: ptr, along: i32, supply: f64): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const face = positive(read(faces + at)) * read(share + at - along) + negative(read(faces + at)) * read(share + at);
    const most = splat(supply) * read(area + at);
    const atLowEnd = choose(below(read(outward + at), splat(0)), lesser(face, most), face);
    write(faces + at, choose(below(splat(0), read(outward + at - along)), greater(face, -most), atLowEnd));
  }
}

/** Takes the net outflow along one axis from `depth`. */
export function drainSand(begin: i32, end: i32, depth: ptr, faces: ptr, area: ptr, along: i32): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    write(depth + at, read(depth + at) - (read(faces + at + along) - read(faces + at)) / read(area + at));
  }
}

/** The donor-cell flux out of each node at an open end, whose ghost repeats it, times the magnitude of `outward`. */
export function sandOverEdges(begin: i32, end: i32, out: ptr, depth: ptr, advector: ptr, outward: ptr, along: i32): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    write(out + at, read(depth + at) * (positive(read(outward + at)) * read(advector + at + along) + negative(read(outward + at)) * read(advector + at)));
  }
}

/** Moves `depth` half-way to `later`. */
export function settleSand(begin: i32, end: i32, depth: ptr, later: ptr): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    write(depth + at, positive(withoutTail(splat(0.5) * (read(depth + at) + read(later + at)))));
  }
}
