// The Montgomery potential (Bao et al. 2012, eq. 4), and the gradient of Φ along isobars (Janjić 1977).
import { negative, positive } from "../arithmetic";
import { raisedTo } from "../hydrostatic/power";
import { CELL, VECTOR, anyLane, below, greater, lesser, only, ptr, read, readCell, readWord, splat, spread, vec, within, write, writeCell } from "../lanes";
import { CellLink, CellWeight, FimConstant, FimSlot, PADDING, Profile, SIDES } from "./records";
import { cellLink, cellWeights, fimConstant, profileOf, weightIn } from "./tables";

/** The smaller of two slopes of one sign, or 0. @inline */
export function gentler(a: vec, b: vec): vec {
  return lesser(greater(a, negative(b)), positive(b));
}

/** Columns go through each stage in batches, so that no stage waits for the stores of the one before. */
const BATCH: i32 = 8;

function pressuresOf(begin: i32, end: i32, fim: ptr): void {
  const levels = readWord(fim, FimSlot.Levels), row = readWord(fim, FimSlot.PaddedStep), top = fimConstant(fim, FimConstant.Top);
  for (let cell = begin; cell < end; cell++) {
    const thickness = readWord(fim, FimSlot.Thickness) + cell * readWord(fim, FimSlot.ColumnStep), out = readWord(fim, FimSlot.Exner) + cell * row + PADDING * CELL;
    let pressure = top;
    for (let k = 0; k < levels; k++) {
      pressure += readCell(thickness + k * CELL);
      writeCell(out + (k + 1) * CELL, pressure);
    }
    writeCell(readWord(fim, FimSlot.Masses) + cell * CELL, pressure - top);
  }
}

/** The top's Π is set once, by the owner. */
function exnersOf(begin: i32, end: i32, fim: ptr): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, row = readWord(fim, FimSlot.PaddedStep);
  const kappa = splat(fimConstant(fim, FimConstant.Kappa)), capacity = splat(fimConstant(fim, FimConstant.HeatCapacity));
  for (let cell = begin; cell < end; cell++) {
    const exner = readWord(fim, FimSlot.Exner) + cell * row + (PADDING + 1) * CELL;
    for (let k = 0; k < span; k += VECTOR) write(exner + k, capacity * raisedTo(read(exner + k) * splat(1e-5), kappa));
  }
}

function heightsOf(begin: i32, end: i32, fim: ptr): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, row = readWord(fim, FimSlot.PaddedStep);
  for (let cell = begin; cell < end; cell++) {
    const padded = cell * row + PADDING * CELL, exner = readWord(fim, FimSlot.Exner) + padded, heights = readWord(fim, FimSlot.Geopotential) + padded;
    const theta = readWord(fim, FimSlot.Theta) + cell * readWord(fim, FimSlot.ColumnStep);
    let height = readCell(cellWeights(fim, cell) + CellWeight.Ground * CELL), under = readCell(exner + span);
    for (let k = span + CELL; k < row - PADDING * CELL; k += CELL) writeCell(exner + k, under);
    writeCell(heights + span, height);
    for (let k = span - CELL; k >= 0; k -= CELL) {
      const over = readCell(exner + k);
      height += readCell(theta + k) * (under - over);
      writeCell(heights + k, height);
      under = over;
    }
  }
}

/** Where Janjić's form has a share, M has the rest. The end layers have no slope. */
function potentialsOf(begin: i32, end: i32, fim: ptr): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, row = readWord(fim, FimSlot.PaddedStep), isobaric = profileOf(fim, Profile.Isobaric);
  for (let cell = begin; cell < end; cell++) {
    const own = cell * readWord(fim, FimSlot.ColumnStep), padded = cell * row + PADDING * CELL, theta = readWord(fim, FimSlot.Theta) + own;
    const u = readWord(fim, FimSlot.U) + own, v = readWord(fim, FimSlot.V) + own, bernoulli = readWord(fim, FimSlot.Bernoulli) + own;
    const exner = readWord(fim, FimSlot.Exner) + padded, heights = readWord(fim, FimSlot.Geopotential) + padded;
    const copy = readWord(fim, FimSlot.PaddedTheta) + padded, slope = readWord(fim, FimSlot.HalfSlope) + padded;
    for (let k = 0; k < span; k += VECTOR) {
      const here = read(theta + k), montgomery = read(heights + k + CELL) + read(exner + k + CELL) * here;
      const above = (here - read(theta + k - CELL)) / (read(exner + k + CELL) - read(exner + k - CELL) + splat(1e-9));
      const beneath = (read(theta + k + CELL) - here) / (read(exner + k + 2 * CELL) - read(exner + k) + splat(1e-9));
      write(bernoulli + k, (splat(1) - read(isobaric + k)) * montgomery + splat(0.5) * (read(u + k) * read(u + k) + read(v + k) * read(v + k)));
      write(copy + k, only(within(span - k), here));
      write(slope + k, only(within(span - CELL - k), gentler(above, beneath)));
    }
    writeCell(slope, 0);
  }
}

export function fimHydrostatics(begin: i32, end: i32, fim: ptr): void {
  for (let first = begin; first < end; first += BATCH) {
    const last = first + BATCH < end ? first + BATCH : end;
    pressuresOf(first, last, fim);
    exnersOf(first, last, fim);
    heightsOf(first, last, fim);
    potentialsOf(first, last, fim);
  }
}

/** Fills a row with a column's Φ at the Π of `wanted`, from each interface through as many layers as any lane must pass. */
function heightsAlong(fim: ptr, cell: i32, out: ptr, wanted: ptr): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, padded = cell * readWord(fim, FimSlot.PaddedStep) + PADDING * CELL;
  const exner = readWord(fim, FimSlot.Exner) + padded, heights = readWord(fim, FimSlot.Geopotential) + padded;
  const theta = readWord(fim, FimSlot.PaddedTheta) + padded, slope = readWord(fim, FimSlot.HalfSlope) + padded;
  for (let k = readWord(fim, FimSlot.FirstIsobaric) * CELL; k <= span; k += VECTOR) {
    const target = read(wanted + k), start = read(exner + k);
    let height = read(heights + k), edge = start;
    for (let at = k - CELL; at >= -PADDING * CELL && anyLane(below(target, edge)); at -= CELL) {
      const next = read(exner + at), depth = edge - next, passed = positive(lesser(edge - target, depth));
      height = height + passed * (read(theta + at) + read(slope + at) * (depth - passed));
      edge = next;
    }
    edge = start;
    for (let at = k; at < span && anyLane(below(edge, target)); at += CELL) {
      const next = read(exner + at + CELL), depth = next - edge, passed = positive(lesser(target - edge, depth));
      height = height - passed * (read(theta + at) - read(slope + at) * (depth - passed));
      edge = next;
    }
    write(out + k, height);
  }
}

/** On the cell's interfaces, each held to the highest ground round it. `spare` is room for three rows. */
export function isobaricGradient(fim: ptr, cell: i32, east: ptr, north: ptr, spare: ptr): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, row = readWord(fim, FimSlot.PaddedStep), first = readWord(fim, FimSlot.FirstIsobaric) * CELL;
  const exners = readWord(fim, FimSlot.Exner) + PADDING * CELL, weights = cellWeights(fim, cell), home = spare + row, theirs = home + row;
  for (let k = 0; k <= span; k += VECTOR) {
    write(east + k, splat(0));
    write(north + k, splat(0));
  }
  if (first > span) return;
  let ground = spread(exners + cell * row + span);
  for (let side = 0; side < SIDES; side++) ground = lesser(ground, spread(exners + cellLink(fim, cell, CellLink.Number + side) * row + span));
  for (let k = first; k <= span; k += VECTOR) write(spare + k, lesser(read(exners + cell * row + k), ground));
  heightsAlong(fim, cell, home, spare);
  for (let side = 0; side < SIDES; side++) {
    heightsAlong(fim, cellLink(fim, cell, CellLink.Number + side), theirs, spare);
    const eastward = weightIn(weights, CellWeight.East + side), northward = weightIn(weights, CellWeight.North + side);
    for (let k = first; k <= span; k += VECTOR) {
      const rise = read(theirs + k) - read(home + k);
      write(east + k, read(east + k) + eastward * rise);
      write(north + k, read(north + k) + northward * rise);
    }
  }
}
