// Conservative remapping between two sets of layers, with no limit on how far they move (Colella and Woodward 1984).
// Lanes run across columns. A loop goes on while any lane needs it, and adds exact zeros to the others.
import { positive, withoutTail } from "../arithmetic";
import { CELL, SINGLE, VECTOR, anyLane, below, greater, lesser, linkAt, ptr, read, readAcross, readLink, readWord, splat, vec, write, writeAcross, writeLink } from "../lanes";
import { gentler } from "./hydrostatics";
import { FimSlot, Remapping, Row } from "./records";
import { fimScratch } from "./tables";

/** A new layer without mass takes the mean over this share of the column on each side. */
const SLIVER: f64 = SINGLE ? 2.4e-7 : 4.5e-16;
const NO_WIDTH: f64 = 1e-30;

/** @inline */
export function scratchRow(fim: ptr, row: i32): ptr {
  return fimScratch(fim) + row * (readWord(fim, FimSlot.Levels) + 2) * VECTOR;
}

/** Finds the overlaps of the layers between two rows of rising interfaces, which have the same ends. */
export function findOverlaps(fim: ptr, old: ptr, fresh: ptr): void {
  const levels = readWord(fim, FimSlot.Levels), last = (levels - 1) * VECTOR, half = splat(0.5);
  const perWidth = scratchRow(fim, Row.PerWidth), edgeShare = scratchRow(fim, Row.EdgeShare), perTotal = scratchRow(fim, Row.PerTotal), ranges = scratchRow(fim, Row.Ranges);
  for (let at = 0; at < last; at += VECTOR) write(edgeShare + at, (read(old + at + VECTOR) - read(old + at)) / (read(old + at + 2 * VECTOR) - read(old + at) + splat(NO_WIDTH)));
  for (let at = 0; at <= last; at += VECTOR) write(perWidth + at, half / (read(old + at + VECTOR) - read(old + at) + splat(NO_WIDTH)));
  const sliver = splat(SLIVER) * read(old + last + VECTOR);
  let piece = scratchRow(fim, Row.Pieces), first = 0;
  for (let k = 0; k < levels; k++) {
    const top = read(fresh + k * VECTOR), bottom = read(fresh + (k + 1) * VECTOR), low = lesser(top, bottom - sliver), high = greater(bottom, top + sliver);
    // No layer further down reaches higher than this.
    while (first < last && !anyLane(below(top - sliver, read(old + first + VECTOR)))) first += VECTOR;
    let at = first, total = splat(0), upper = read(old + at);
    for (; at <= last && anyLane(below(upper, high)); at += VECTOR) {
      const lower = read(old + at + VECTOR), from = lesser(greater(low, upper), lower), to = greater(lesser(high, lower), upper), weight = to - from;
      // The middle of the overlap and half its length, in a layer from -1/2 to 1/2.
      const middle = (from - upper + (to - lower)) * read(perWidth + at), reach = weight * read(perWidth + at);
      write(piece, weight);
      write(piece + VECTOR, weight * middle);
      write(piece + 2 * VECTOR, weight * (splat(3) * middle * middle + (reach * reach - splat(0.25))));
      total = total + weight;
      upper = lower;
      piece += 3 * VECTOR;
    }
    write(perTotal + k * VECTOR, splat(1) / (total + splat(NO_WIDTH)));
    writeLink(linkAt(ranges, 2 * k), 0, first);
    writeLink(linkAt(ranges, 2 * k + 1), 0, at);
  }
}

/** The profile in a layer is mean + slope x + curve (3 x² - 1/4). The end layers are constant. @variants Remapping.{Constant,Linear,Parabolic} */
function shapeLayers(method: i32, fim: ptr): void {
  const last = (readWord(fim, FimSlot.Levels) - 1) * VECTOR, mean = scratchRow(fim, Row.Mean), slope = scratchRow(fim, Row.Slope), curve = scratchRow(fim, Row.Curve), edgeShare = scratchRow(fim, Row.EdgeShare);
  const zero = splat(0), two = splat(2);
  for (let at = VECTOR; at < last; at += VECTOR) {
    const above = read(mean + at) - read(mean + at - VECTOR), beneath = read(mean + at + VECTOR) - read(mean + at);
    const fromTop = above - above * read(edgeShare + at - VECTOR), toBottom = beneath * read(edgeShare + at);
    if (method == Remapping.Parabolic) {
      // It is flat at an extreme, and an apex inside moves to the nearer edge.
      const upper = gentler(fromTop, two * toBottom), lower = gentler(toBottom, two * fromTop);
      write(slope + at, upper + lower);
      write(curve + at, lower - upper);
    } else {
      write(slope + at, method == Remapping.Linear ? gentler(fromTop + toBottom, two * gentler(above, beneath)) : zero);
      write(curve + at, zero);
    }
  }
  write(slope, zero);
  write(curve, zero);
  write(slope + last, zero);
  write(curve + last, zero);
}

/** Remaps the columns of a field that start at `column`, by the overlaps last found. */
export function remapColumns(fim: ptr, column: ptr, method: i32): void {
  const levels = readWord(fim, FimSlot.Levels), step = readWord(fim, FimSlot.ColumnStep), perTotal = scratchRow(fim, Row.PerTotal), ranges = scratchRow(fim, Row.Ranges);
  const mean = scratchRow(fim, Row.Mean), slope = scratchRow(fim, Row.Slope), curve = scratchRow(fim, Row.Curve);
  let least: vec = splat(Infinity), most: vec = splat(-Infinity);
  for (let k = 0; k < levels; k++) {
    const value = readAcross(column + k * CELL, step);
    least = lesser(least, value);
    most = greater(most, value);
    write(mean + k * VECTOR, value);
  }
  shapeLayers(method, fim);
  let piece = scratchRow(fim, Row.Pieces);
  for (let k = 0; k < levels; k++) {
    const own = read(mean + k * VECTOR), stop = readLink(linkAt(ranges, 2 * k + 1), 0);
    let change = splat(0);
    for (let at = readLink(linkAt(ranges, 2 * k), 0); at < stop; at += VECTOR) {
      change = change + (read(piece) * (read(mean + at) - own) + read(piece + VECTOR) * read(slope + at) + read(piece + 2 * VECTOR) * read(curve + at));
      piece += 3 * VECTOR;
    }
    // The bounds catch round-off alone.
    writeAcross(column + k * CELL, step, lesser(greater(withoutTail(own + change * read(perTotal + k * VECTOR)), least), most));
  }
}

/** Fills a row of interfaces from the top down, and `Row.Width`, from the thicknesses of the columns that start at `column`. */
export function stackLayers(fim: ptr, interfaces: ptr, column: ptr, top: f64): void {
  const levels = readWord(fim, FimSlot.Levels), step = readWord(fim, FimSlot.ColumnStep), width = scratchRow(fim, Row.Width);
  let pressure = splat(top);
  write(interfaces, pressure);
  for (let k = 0; k < levels; k++) {
    const thickness = positive(readAcross(column + k * CELL, step));
    pressure = pressure + thickness;
    write(width + k * VECTOR, thickness);
    write(interfaces + (k + 1) * VECTOR, pressure);
  }
}
