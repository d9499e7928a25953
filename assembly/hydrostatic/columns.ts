// How a kernel of column physics finds its columns, and the plainest of those kernels.
import { CELL, LANES, ptr, read, readDouble, readWord, splat, vec, write } from "../lanes";
import { ownScratch } from "../thread";
import { raisedTo } from "./power";
import { AirConstant, AirSlot, COLUMN_GROUP } from "./records";

/** Where a column starts in a field of layers. Columns count from 0 through the work items. @inline */
export function topOfColumn(air: ptr, column: i32): i32 {
  return readWord(readWord(air, AirSlot.Groups), 2 * (column >> 2)) + (column & 3) * CELL;
}

/** Where it lies in a field of the surface. @inline */
export function footOfColumn(air: ptr, column: i32): i32 {
  return readWord(readWord(air, AirSlot.Groups), 2 * (column >> 2) + 1) + (column & 3) * CELL;
}

/** @inline */
export function airAt(air: ptr, slot: i32, at: i32): vec {
  return read(readWord(air, slot) + at);
}

/** @inline */
export function airConstant(air: ptr, constant: i32): f64 {
  return readDouble(readWord(air, AirSlot.Constants), constant);
}

/** @inline */
export function airScratch(air: ptr): ptr {
  return ownScratch(readWord(air, AirSlot.Scratch), readWord(air, AirSlot.ScratchSize));
}

/** (p / 1000 hPa)^κ */
export function exnerOfLayers(begin: i32, end: i32, air: ptr, kappa: f64): void {
  const step = readWord(air, AirSlot.LevelStep), depth = readWord(air, AirSlot.Levels) * step;
  const exner = readWord(air, AirSlot.Exner), pressure = readWord(air, AirSlot.Pressure), exponent = splat(kappa);
  for (let column = begin * COLUMN_GROUP; column < end * COLUMN_GROUP; column += LANES) {
    const top = topOfColumn(air, column);
    for (let at = top; at < top + depth; at += step) write(exner + at, raisedTo(read(pressure + at) * splat(1e-5), exponent));
  }
}

/** out += factor Σ q Δp */
export function addBurden(begin: i32, end: i32, air: ptr, out: ptr, tracer: ptr, factor: f64): void {
  const step = readWord(air, AirSlot.LevelStep), depth = readWord(air, AirSlot.Levels) * step, thickness = readWord(air, AirSlot.Thickness);
  for (let column = begin * COLUMN_GROUP; column < end * COLUMN_GROUP; column += LANES) {
    const top = topOfColumn(air, column), foot = out + footOfColumn(air, column);
    let burden = splat(0);
    for (let at = top; at < top + depth; at += step) burden = burden + read(tracer + at) * read(thickness + at);
    write(foot, read(foot) + splat(factor) * burden);
  }
}

/** Copies a field of the surface to every level. @scalar */
export function spreadSurface(begin: i32, end: i32, air: ptr, out: ptr, surface: ptr): void {
  const step = readWord(air, AirSlot.LevelStep), depth = readWord(air, AirSlot.Levels) * step;
  for (let column = begin * COLUMN_GROUP; column < end * COLUMN_GROUP; column += LANES) {
    const top = topOfColumn(air, column), value = read(surface + footOfColumn(air, column));
    for (let at = top; at < top + depth; at += step) write(out + at, value);
  }
}

/** @inline */
export function kappaOfAir(air: ptr): f64 {
  return airConstant(air, AirConstant.GasConstant) / airConstant(air, AirConstant.HeatCapacity);
}
