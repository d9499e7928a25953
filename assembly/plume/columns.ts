// A plume in layers of air. The outer axis runs upward, and fluxes are masses of air in a step.
import { TINY, negative, positive } from "../arithmetic";
import { componentStep, middleStep, outerCells, outerStep, segmentSpan, segmentStart, useLayout } from "../grid/layout";
import { CELL, VECTOR, lesser, ptr, quotient, read, readDouble, readWord, splat, vec, write } from "../lanes";
import { leaving } from "../mpdata/correction";
import { ColumnSlot } from "./records";

/**
 * The share of each cell's air that the horizontal wind takes in a step, and the share of its vertical outflow that
 * an explicit step has room for besides, up to `mostTaken` in all. `zonal` is what polar rows carry in each half of the step.
 */
export function shareOutflow(begin: i32, end: i32, columns: ptr, courant: ptr, explicitShare: ptr, mostTaken: f64): void {
  useLayout(readWord(columns, ColumnSlot.Layout));
  const eastward = readWord(columns, ColumnSlot.Advector);
  const northward = eastward + 2 * componentStep;
  const zonal = readWord(columns, ColumnSlot.Zonal);
  const upward = readWord(columns, ColumnSlot.Upward);
  const air = readWord(columns, ColumnSlot.Air);
  const outer = outerStep;
  const middle = middleStep;
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const taken = leaving(eastward + at, CELL) + leaving(northward + at, middle) + splat(2) * positive(read(zonal + at + CELL) - read(zonal + at));
      const room = positive(splat(mostTaken) * read(air + at) - taken);
      const wanted = leaving(upward + at, outer) + splat(TINY);
      write(courant + at, taken / read(air + at));
      write(explicitShare + at, lesser(room, wanted) / wanted);
    }
  }
}

/**
 * Gives the advector the explicit part of the upward flux, and sets the matrix of a backward Euler step for the rest,
 * which is upwind, and for diffusion. What crosses the ground or the lid is all implicit.
 */
export function splitUpwardFlux(begin: i32, end: i32, columns: ptr, explicitShare: ptr, lower: ptr, diagonal: ptr, upper: ptr, dt: f64): void {
  useLayout(readWord(columns, ColumnSlot.Layout));
  const explicit = readWord(columns, ColumnSlot.Advector) + componentStep;
  const upward = readWord(columns, ColumnSlot.Upward);
  const air = readWord(columns, ColumnSlot.Air);
  const exchanges = readWord(columns, ColumnSlot.Exchanges);
  const outer = outerStep;
  for (let segment = begin; segment < end; segment++) {
    const start = segmentStart(segment);
    const layer = quotient(start, outer);
    const weight = dt * readDouble(readWord(columns, ColumnSlot.Cosines), quotient(start - layer * outer, middleStep));
    const mixedBelow = splat(weight * readDouble(exchanges, layer));
    const mixedAbove = splat(weight * readDouble(exchanges, layer + 1));
    const hasBelow = splat(layer > 0 ? 1 : 0);
    const hasAbove = splat(layer < outerCells - 1 ? 1 : 0);
    for (let at = start, stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const share = read(explicitShare + at);
      const low = read(upward + at);
      const high = read(upward + at + outer);
      const explicitLow = hasBelow * (positive(low) * read(explicitShare + at - outer) + negative(low) * share);
      const explicitHigh = hasAbove * (positive(high) * share + negative(high) * read(explicitShare + at + outer));
      const fromBelow = positive(low - explicitLow) + mixedBelow;
      const toBelow = positive(explicitLow - low) + mixedBelow;
      const fromAbove = positive(explicitHigh - high) + mixedAbove;
      const toAbove = positive(high - explicitHigh) + mixedAbove;
      write(explicit + at, explicitLow);
      write(lower + at, hasBelow * fromBelow);
      write(diagonal + at, read(air + at) + (toBelow + toAbove));
      write(upper + at, hasAbove * fromAbove);
    }
  }
}

/** The air that the advector carries out of the cell whose lower faces lie at `faces`. @inline */
export function spreadingAt(faces: ptr): vec {
  const upward = faces + componentStep, northward = upward + componentStep;
  return read(faces + CELL) - read(faces) + (read(upward + outerStep) - read(upward)) + (read(northward + middleStep) - read(northward));
}

export function moveAir(begin: i32, end: i32, layout: ptr, air: ptr, advector: ptr): void {
  useLayout(layout);
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      write(air + at, read(air + at) - spreadingAt(advector + at));
    }
  }
}

/** Adds what one layer has lost through a face. `outward` is the sign of an upward flux that leaves it. */
export function collectOutflow(begin: i32, end: i32, layout: ptr, lost: ptr, tracer: ptr, upward: ptr, outward: f64): void {
  useLayout(layout);
  const sign = splat(outward);
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      write(lost + at, read(lost + at) + positive(sign * read(upward + at)) * read(tracer + at));
    }
  }
}
