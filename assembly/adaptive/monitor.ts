// The weight that draws nodes to where a field is steep or curved (Iselin et al. 2002, sections 2b and 3c).
// The conventions are those of geometry.ts.
import { CELL, VECTOR, below, choose, lesser, magnitude, ptr, read, splat, squareRoot, vec, write } from "../lanes";
import { BLOCK } from "../records";
import { differenceAcross, meanOfFour } from "./geometry";

/** The area of a quadrilateral times the derivative, along the axis of step `along`, of values at its corners (eq. 23). @inline */
function areaDerivative(values: ptr, otherShift: ptr, along: i32, beside: i32): vec {
  const width = splat(1) + differenceAcross(otherShift, beside, along);
  return width * differenceAcross(values, along, beside) - differenceAcross(otherShift, along, beside) * differenceAcross(values, beside, along);
}

/** @inline */
function areaOf(shift: ptr, toY: i32, row: i32): vec {
  const stretch = (splat(1) + differenceAcross(shift, CELL, row)) * (splat(1) + differenceAcross(shift + toY, row, CELL));
  return stretch - differenceAcross(shift, row, CELL) * differenceAcross(shift + toY, CELL, row);
}

/** The gradient of `factor` times a field at each node, from the cells round it. `centres` are their shifts. */
export function nodeGradients(begin: i32, end: i32, gradient: ptr, field: ptr, centres: ptr, toY: i32, row: i32, factor: f64): void {
  const scale = splat(factor);
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const corner = at - row - CELL;
    const perArea = scale / areaOf(centres + corner, toY, row);
    write(gradient + toY + at, perArea * areaDerivative(field + corner, centres + corner, row, CELL));
    write(gradient + at, perArea * areaDerivative(field + corner, centres + toY + corner, CELL, row));
  }
}

/** Adds the magnitudes of the first and second derivative along each axis, on a domain whose sides are scaled to 1. */
export function addMonitor(begin: i32, end: i32, monitor: ptr, gradient: ptr, shift: ptr, size: ptr, toY: i32, row: i32, cellsX: f64, cellsY: f64): void {
  const lengthX = splat(cellsX);
  const lengthY = splat(cellsY);
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const perArea = splat(1) / read(size + at);
    const curvatureX = perArea * areaDerivative(gradient + at, shift + toY + at, CELL, row);
    write(monitor + at, read(monitor + at) + lengthX * (magnitude(meanOfFour(gradient + at, row)) + lengthX * magnitude(curvatureX)));
    const curvatureY = perArea * areaDerivative(gradient + toY + at, shift + at, row, CELL);
    write(monitor + at, read(monitor + at) + lengthY * (magnitude(meanOfFour(gradient + toY + at, row)) + lengthY * magnitude(curvatureY)));
  }
}

/** Cuts the monitor at `cap`, and gives it `edgeValue` wherever `edges` is above 0. */
export function capMonitor(begin: i32, end: i32, monitor: ptr, cap: f64, edges: ptr, edgeValue: f64): void {
  const most = splat(cap);
  const onEdge = splat(edgeValue);
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    write(monitor + at, choose(below(splat(0), read(edges + at)), onEdge, lesser(read(monitor + at), most)));
  }
}

/** Equation 33. On a line `beside` is the step along it, which gives the 1-2-1 filter. */
export function smoothMonitor(begin: i32, end: i32, out: ptr, monitor: ptr, beside: i32): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const here = monitor + at;
    write(out + at, splat(0.5) * read(here) + splat(0.125) * (read(here - CELL) + read(here + CELL) + (read(here - beside) + read(here + beside))));
  }
}

/** Scales the monitor from 0 to 1, and takes its fourth root on a line (eq. 8) and its square root on a plane (eq. 35). */
export function weighMonitor(begin: i32, end: i32, weight: ptr, monitor: ptr, axes: i32, least: f64, range: f64, gain: f64): void {
  const floor = splat(least);
  const span = splat(range);
  const factor = splat(gain);
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const root = squareRoot((read(monitor + at) - floor) / span);
    write(weight + at, splat(1) + factor * (axes == 1 ? squareRoot(root) : root));
  }
}
