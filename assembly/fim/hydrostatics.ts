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

/** In Pa, from the pressure force along the ground to each neighbour, which vanishes in air at rest. @scalar */
export function fimPressurePeaks(begin: i32, end: i32, fim: ptr): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, row = readWord(fim, FimSlot.PaddedStep), kappa = fimConstant(fim, FimConstant.Kappa);
  const exner = readWord(fim, FimSlot.Exner) + PADDING * CELL + span, heights = readWord(fim, FimSlot.Geopotential) + PADDING * CELL + span, theta = readWord(fim, FimSlot.PaddedTheta) + (PADDING - 1) * CELL + span;
  for (let cell = begin; cell < end; cell++) {
    const own = cell * row;
    let head: f64 = 0;
    for (let side = 0; side < SIDES; side++) {
      const beyond = cellLink(fim, cell, CellLink.Number + side) * row;
      head += readCell(heights + own) - readCell(heights + beyond) + 0.5 * (readCell(theta + own) + readCell(theta + beyond)) * (readCell(exner + own) - readCell(exner + beyond));
    }
    const density = readCell(readWord(fim, FimSlot.Masses) + cell * CELL) / (kappa * readCell(theta + own) * readCell(exner + own) + 1e-20);
    writeCell(readWord(fim, FimSlot.Peaks) + cell * CELL, density * head * readCell(cellWeights(fim, cell) + CellWeight.PerSides * CELL));
  }
}

/** The fall of Φ along `reach` of Π into a layer that is `depth` deep, with θ changing by `slope` on the way. @inline */
function throughLayer(reach: vec, depth: vec, theta: vec, slope: vec): vec {
  const passed = positive(lesser(reach, depth));
  return passed * (theta + slope * (depth - passed));
}

/** What the layers beyond the two at an interface add to Φ at `target`, through as many as any lane must pass. */
function fromFurtherLayers(fim: ptr, padded: i32, k: i32, target: vec): vec {
  const exner = readWord(fim, FimSlot.Exner) + padded, theta = readWord(fim, FimSlot.PaddedTheta) + padded, slope = readWord(fim, FimSlot.HalfSlope) + padded;
  let rise = splat(0);
  for (let at = k - 2 * CELL; at >= -PADDING * CELL && anyLane(below(target, read(exner + at + CELL))); at -= CELL) {
    rise = rise + throughLayer(read(exner + at + CELL) - target, read(exner + at + CELL) - read(exner + at), read(theta + at), read(slope + at));
  }
  for (let at = k + CELL; at < readWord(fim, FimSlot.Levels) * CELL && anyLane(below(read(exner + at), target)); at += CELL) {
    rise = rise - throughLayer(target - read(exner + at), read(exner + at + CELL) - read(exner + at), read(theta + at), -read(slope + at));
  }
  return rise;
}

/** A column's Φ at `target`, starting from the interfaces at `k`. @inline */
function heightAlong(fim: ptr, padded: i32, k: i32, exner: ptr, heights: ptr, theta: ptr, slope: ptr, target: vec): vec {
  const above = read(exner + k - CELL), start = read(exner + k), beneath = read(exner + k + CELL);
  const near = read(heights + k) + throughLayer(start - target, start - above, read(theta + k - CELL), read(slope + k - CELL)) - throughLayer(target - start, beneath - start, read(theta + k), -read(slope + k));
  return anyLane(below(splat(0), greater(above - target, target - beneath))) ? near + fromFurtherLayers(fim, padded, k, target) : near;
}

/** On the cell's interfaces, each held to the highest ground round it. `spare` is room for two rows. */
export function isobaricGradient(fim: ptr, cell: i32, east: ptr, north: ptr, spare: ptr): void {
  const span = readWord(fim, FimSlot.Levels) * CELL, row = readWord(fim, FimSlot.PaddedStep), first = readWord(fim, FimSlot.FirstIsobaric) * CELL;
  const exner = readWord(fim, FimSlot.Exner), heights = readWord(fim, FimSlot.Geopotential), theta = readWord(fim, FimSlot.PaddedTheta), slope = readWord(fim, FimSlot.HalfSlope);
  const own = cell * row + PADDING * CELL, weights = cellWeights(fim, cell), home = spare + row;
  for (let k = 0; k <= span; k += VECTOR) {
    write(east + k, splat(0));
    write(north + k, splat(0));
  }
  let ground = spread(exner + own + span);
  for (let side = 0; side < SIDES; side++) ground = lesser(ground, spread(exner + cellLink(fim, cell, CellLink.Number + side) * row + PADDING * CELL + span));
  for (let k = first; k <= span; k += VECTOR) {
    const target = lesser(read(exner + own + k), ground);
    write(spare + k, target);
    write(home + k, heightAlong(fim, own, k, exner + own, heights + own, theta + own, slope + own, target));
  }
  for (let side = 0; side < SIDES; side++) {
    const beyond = cellLink(fim, cell, CellLink.Number + side) * row + PADDING * CELL;
    const eastward = weightIn(weights, CellWeight.East + side), northward = weightIn(weights, CellWeight.North + side);
    for (let k = first; k <= span; k += VECTOR) {
      const rise = heightAlong(fim, beyond, k, exner + beyond, heights + beyond, theta + beyond, slope + beyond, read(spare + k)) - read(home + k);
      write(east + k, read(east + k) + eastward * rise);
      write(north + k, read(north + k) + northward * rise);
    }
  }
}
