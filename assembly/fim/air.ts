// Between FIM's columns and the air of the physics, whose rows are one group of columns wide.
import { airAt, footOfColumn, topOfColumn } from "../hydrostatic/columns";
import { raisedTo } from "../hydrostatic/power";
import { AirSlot, COLUMN_GROUP } from "../hydrostatic/records";
import { CELL, LANES, SINGLE, below, choose, ptr, read, readAcross, readWord, splat, vec, write, writeAcross } from "../lanes";
import { FimConstant, FimSlot } from "./records";
import { fimConstant } from "./tables";

/** In a layer thinner than this share of its pressure, eq. 13 loses more digits than the plain mean. */
const THIN: f64 = SINGLE ? 0.02 : 1e-4;
const AIR_STEP: i32 = COLUMN_GROUP * CELL;

/** @inline */
function virtualOver(air: ptr, virtual: vec, at: i32): vec {
  return readWord(air, AirSlot.Vapour) == 0 ? splat(1) : splat(1) + virtual * airAt(air, AirSlot.Vapour, at);
}

/** Copies a field into the air, or with `back` out of it. @scalar */
export function fimTranspose(begin: i32, end: i32, fim: ptr, air: ptr, field: ptr, inAir: ptr, back: i32): void {
  const levels = readWord(fim, FimSlot.Levels), step = readWord(fim, FimSlot.ColumnStep);
  for (let cell = begin * COLUMN_GROUP; cell < end * COLUMN_GROUP; cell += LANES) {
    const top = inAir + topOfColumn(air, cell), column = field + cell * step;
    if (back != 0) for (let k = 0; k < levels; k++) writeAcross(column + k * CELL, step, read(top + k * AIR_STEP));
    else for (let k = 0; k < levels; k++) write(top + k * AIR_STEP, readAcross(column + k * CELL, step));
  }
}

/** The layer's Exner function is that of Bao et al. (2012, eq. 13), with which θ and T give one energy. The vapour must be there already. */
export function fimLoadAir(begin: i32, end: i32, fim: ptr, air: ptr): void {
  const levels = readWord(fim, FimSlot.Levels), step = readWord(fim, FimSlot.ColumnStep), virtual = splat(fimConstant(fim, FimConstant.Virtual));
  const kappa = splat(fimConstant(fim, FimConstant.Kappa)), highest = splat(fimConstant(fim, FimConstant.Top)), half = splat(0.5);
  const pressures = readWord(air, AirSlot.Pressure), thicknesses = readWord(air, AirSlot.Thickness), exners = readWord(air, AirSlot.Exner), temperatures = readWord(air, AirSlot.Temperature);
  const atTop = raisedTo(highest * splat(1e-5), kappa);
  for (let cell = begin * COLUMN_GROUP; cell < end * COLUMN_GROUP; cell += LANES) {
    const top = topOfColumn(air, cell), thickness = readWord(fim, FimSlot.Thickness) + cell * step, theta = readWord(fim, FimSlot.Theta) + cell * step;
    let upper = highest, over = atTop;
    for (let k = 0; k < levels; k++) {
      const mass = readAcross(thickness + k * CELL, step);
      upper = upper + mass;
      write(thicknesses + top + k * AIR_STEP, mass);
      write(pressures + top + k * AIR_STEP, upper);
    }
    write(readWord(air, AirSlot.SurfacePressure) + footOfColumn(air, cell), upper);
    for (let at = top; at < top + levels * AIR_STEP; at += AIR_STEP) write(exners + at, raisedTo(read(pressures + at) * splat(1e-5), kappa));
    upper = highest;
    for (let k = 0; k < levels; k++) {
      const at = top + k * AIR_STEP, lower = read(pressures + at), under = read(exners + at);
      const exner = choose(below(splat(THIN) * lower, lower - upper), (lower * under - upper * over) / ((splat(1) + kappa) * (lower - upper)), half * (over + under));
      const warmth = readAcross(theta + k * CELL, step) * exner;
      write(pressures + at, half * (upper + lower));
      write(exners + at, exner);
      write(temperatures + at, readWord(air, AirSlot.Vapour) == 0 ? warmth : warmth / virtualOver(air, virtual, at));
      upper = lower;
      over = under;
    }
  }
}

/** The dynamics carries the virtual θ. */
export function fimStoreAir(begin: i32, end: i32, fim: ptr, air: ptr): void {
  const levels = readWord(fim, FimSlot.Levels), step = readWord(fim, FimSlot.ColumnStep), virtual = splat(fimConstant(fim, FimConstant.Virtual));
  for (let cell = begin * COLUMN_GROUP; cell < end * COLUMN_GROUP; cell += LANES) {
    const top = topOfColumn(air, cell), theta = readWord(fim, FimSlot.Theta) + cell * step;
    for (let k = 0; k < levels; k++) {
      const at = top + k * AIR_STEP;
      writeAcross(theta + k * CELL, step, (airAt(air, AirSlot.Temperature, at) * virtualOver(air, virtual, at)) / airAt(air, AirSlot.Exner, at));
    }
  }
}
