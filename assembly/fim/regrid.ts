// The vertical part of a step: new interfaces, and every variable remapped to them (Bao et al. 2012, §3e and §8d).
import { raisedTo } from "../hydrostatic/power";
import { COLUMN_GROUP } from "../hydrostatic/records";
import { CELL, LANES, VECTOR, greater, lesser, ptr, read, readAcross, readWord, splat, vec, write, writeAcross } from "../lanes";
import { diffuseInterfaces, inflate, restep, smoothZigZags } from "./generator";
import { FimConstant, FimSlot, Regridding, Remapping, Row } from "./records";
import { findOverlaps, remapColumns, scratchRow, stackLayers } from "./remap";
import { fimConstant } from "./tables";

/** (p / 1000 hPa)^κ */
function raiseRow(fim: ptr, out: ptr, pressures: ptr): void {
  const span = readWord(fim, FimSlot.Levels) * VECTOR, kappa = splat(fimConstant(fim, FimConstant.Kappa));
  for (let at = 0; at <= span; at += VECTOR) write(out + at, raisedTo(read(pressures + at) * splat(1e-5), kappa));
}

/** Makes those the coordinate in which θ is remapped, which round-off must not turn back. */
function toCoordinate(fim: ptr, exners: ptr, pressures: ptr, keepsEnergy: bool): void {
  const span = readWord(fim, FimSlot.Levels) * VECTOR;
  let highest = splat(0);
  for (let at = 0; at <= span; at += VECTOR) {
    highest = greater(keepsEnergy ? read(exners + at) * read(pressures + at) : read(exners + at), highest);
    write(exners + at, highest);
  }
}

/** Puts the new interfaces in order, and stores their thicknesses, whose sum from the top gives the same ps to the bit. */
function storeLayers(fim: ptr, column: ptr): void {
  const levels = readWord(fim, FimSlot.Levels), step = readWord(fim, FimSlot.ColumnStep), fresh = scratchRow(fim, Row.New), ground = read(fresh + levels * VECTOR);
  let reached = read(fresh);
  for (let k = 0; k < levels; k++) {
    const thickness = greater(lesser(read(fresh + (k + 1) * VECTOR), ground), reached) - reached;
    reached = reached + thickness;
    writeAcross(column + k * CELL, step, thickness);
    write(fresh + (k + 1) * VECTOR, reached);
  }
}

/** `carried` lists the fields besides θ and ends with 0. The θ that re-stepping implies is discarded, so layers near their targets over several steps. */
export function fimRegrid(begin: i32, end: i32, fim: ptr, carried: ptr, options: i32): void {
  const levels = readWord(fim, FimSlot.Levels), step = readWord(fim, FimSlot.ColumnStep), method = options & Regridding.Method, keepsEnergy = (options & Regridding.KeepEnergy) != 0;
  const old = scratchRow(fim, Row.Old), fresh = scratchRow(fim, Row.New), oldExner = scratchRow(fim, Row.OldExner), newExner = scratchRow(fim, Row.NewExner), mean = scratchRow(fim, Row.Mean);
  for (let cell = begin * COLUMN_GROUP; cell < end * COLUMN_GROUP; cell += LANES) {
    const thickness = readWord(fim, FimSlot.Thickness) + cell * step, theta = readWord(fim, FimSlot.Theta) + cell * step;
    stackLayers(fim, old, thickness, fimConstant(fim, FimConstant.Top));
    for (let k = 0; k < levels; k++) write(mean + k * VECTOR, readAcross(theta + k * CELL, step));
    raiseRow(fim, oldExner, old);
    restep(fim);
    if ((options & Regridding.Inflate) != 0) inflate(fim);
    if ((options & Regridding.ZigZag) != 0) smoothZigZags(fim);
    if ((options & Regridding.Diffuse) != 0) diffuseInterfaces(fim, (options & Regridding.DiffuseEnergy) != 0);
    storeLayers(fim, thickness);
    raiseRow(fim, newExner, fresh);
    findOverlaps(fim, old, fresh);
    for (let field = 0; readWord(carried, field) != 0; field++) remapColumns(fim, readWord(carried, field) + cell * step, method);
    toCoordinate(fim, oldExner, old, keepsEnergy);
    toCoordinate(fim, newExner, fresh, keepsEnergy);
    findOverlaps(fim, oldExner, newExner);
    remapColumns(fim, theta, method);
  }
}

/** Σ tracer × `Row.Width` */
function burdenOfColumns(fim: ptr, column: ptr): vec {
  const levels = readWord(fim, FimSlot.Levels), step = readWord(fim, FimSlot.ColumnStep), width = scratchRow(fim, Row.Width);
  let total = splat(0);
  for (let k = 0; k < levels; k++) total = total + readAcross(column + k * CELL, step) * read(width + k * VECTOR);
  return total;
}

/** The vertical part of a long step (eq. 12), by PPM from `NewThickness` to `target`. If a layer was overdrawn their sums differ, and what that makes goes to `made`. */
export function fimRemapTracer(begin: i32, end: i32, fim: ptr, tracer: ptr, target: ptr, made: ptr): void {
  const step = readWord(fim, FimSlot.ColumnStep), ground = readWord(fim, FimSlot.Levels) * VECTOR, old = scratchRow(fim, Row.Old), fresh = scratchRow(fim, Row.New);
  for (let cell = begin * COLUMN_GROUP; cell < end * COLUMN_GROUP; cell += LANES) {
    const column = tracer + cell * step;
    stackLayers(fim, old, readWord(fim, FimSlot.NewThickness) + cell * step, 0);
    const before = burdenOfColumns(fim, column);
    stackLayers(fim, fresh, target + cell * step, 0);
    write(fresh + ground, greater(read(old + ground), read(fresh + ground - VECTOR)));
    findOverlaps(fim, old, fresh);
    remapColumns(fim, column, Remapping.Parabolic);
    write(made + cell * CELL, read(made + cell * CELL) + (burdenOfColumns(fim, column) - before));
  }
}
