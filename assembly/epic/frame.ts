// The grid and the fields that the running kernel works on.
import { least, most } from "../arithmetic";
import { CELL, VECTOR, ptr, readCell, readDouble, readWord, splat, write } from "../lanes";
import { ownScratch } from "../thread";
import { EPIC_PLANES, EpicSlot, GHOST_COLUMNS, Level, Ring } from "./records";

export let layerCount: i32 = 0;
export let ringCells: i32 = 0;
export let lineStep: i32 = 0;
export let ringStep: i32 = 0;
export let southRow: i32 = 0;
export let northRow: i32 = 0;
export let seamLevel: i32 = 0;
let frameRecord: ptr = 0;
let frameScratch: ptr = 0;

export function useFrame(frame: ptr): void {
  frameRecord = frame;
  layerCount = readWord(frame, EpicSlot.Levels);
  ringCells = readWord(frame, EpicSlot.Longitudes);
  lineStep = readWord(frame, EpicSlot.LineStep);
  ringStep = readWord(frame, EpicSlot.RowStep);
  southRow = readWord(frame, EpicSlot.South);
  northRow = readWord(frame, EpicSlot.North);
  seamLevel = readWord(frame, EpicSlot.Seam);
  // Stencils reach before the first line.
  frameScratch = ownScratch(readWord(frame, EpicSlot.Scratch), readWord(frame, EpicSlot.ScratchSize)) + lineStep;
}

/** The first line of a row of a field. @inline */
export function heldRow(field: i32, row: i32): ptr {
  return readWord(frameRecord, EpicSlot.Fields + field) + row * ringStep;
}

/** @inline */
export function heldSurface(field: i32, row: i32): ptr {
  return readWord(frameRecord, EpicSlot.Fields + field) + row * lineStep;
}

/** The nearest row that exists. @inline */
export function realRow(row: i32): i32 {
  return most(southRow, least(northRow, row));
}

/** The distance to the level that lies `down` from level k, or to the nearest that exists. @inline */
export function levelsAway(k: i32, down: i32): i32 {
  return (most(0, least(layerCount - 1, k + down)) - k) * lineStep;
}

/** @inline */
export function ofRing(row: i32, entry: i32): f64 {
  return readDouble(readWord(frameRecord, EpicSlot.Rings), row * Ring.Size + entry);
}

/** @inline */
export function ofLevel(k: i32, entry: i32): f64 {
  return readDouble(readWord(frameRecord, EpicSlot.Layers), k * Level.Size + entry);
}

/** @inline */
export function epicConstant(entry: i32): f64 {
  return readDouble(readWord(frameRecord, EpicSlot.Constants), entry);
}

/** @inline */
export function sparePlane(index: i32): ptr {
  return frameScratch + index * ringStep;
}

/** @inline */
export function spareLine(index: i32): ptr {
  return frameScratch + EPIC_PLANES * ringStep + index * lineStep;
}

/** Returns the line. */
export function fillLine(line: ptr, value: f64): ptr {
  const filling = splat(value), span = lineStep;
  for (let at = 0; at < span; at += VECTOR) write(line + at, filling);
  return line;
}

/** Round the circle, in one order whatever the lanes. */
export function ringMean(line: ptr): f64 {
  let total: f64 = 0;
  for (let cell = 0; cell < ringCells; cell++) total += readCell(line + (cell + GHOST_COLUMNS) * CELL);
  return total / ringCells;
}
