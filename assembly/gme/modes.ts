// To the vertical modes that are treated implicitly, and back (Burridge 1975).
import { CELL, VECTOR, ptr, read, readWord, splat, spread, vec, write } from "../lanes";
import { DiamondSlot, LeapSlot, MODE_GROUP, ModeCell, RowSlot, Unknown } from "./records";
import { OWN, gradientRow, ofRow, ownRow, rowScratch } from "./rows";

const MODE_LEVEL: i32 = ModeCell.Size * CELL;
/** It stands among the unknowns for `LeapSlot.Heating`. */
const HEATING: i32 = -1;

/** w X^E + (1 - w) Xⁿ⁻¹ - Xⁿ @inline */
function excess(old: vec, now: vec, next: vec, weight: vec): vec {
  return old - now + weight * (next - old);
}

/** Adds the share of one unknown to five planes, or with `keeps` false replaces them. `at` is where the row starts in it. */
function projectUnknown(planes: ptr, keeps: bool, flow: ptr, unknown: i32, at: i32, table: ptr, span: i32, step: i32, depth: i32, implicit: f64): void {
  const heats = unknown == HEATING, slot = heats ? 0 : unknown, weight = splat(implicit);
  const old = readWord(flow, LeapSlot.Old + slot) + at, now = readWord(flow, LeapSlot.Now + slot) + at, next = readWord(flow, heats ? LeapSlot.Heating : LeapSlot.Next + slot) + at;
  for (let i = 0; i < span; i += VECTOR) {
    let m0 = splat(0), m1 = splat(0), m2 = splat(0), m3 = splat(0), m4 = splat(0);
    for (let k = i, level = table; k < depth; k += step, level += MODE_LEVEL) {
      const value = heats ? weight * read(next + k) : excess(read(old + k), read(now + k), read(next + k), weight);
      m0 = m0 + value * spread(level);
      m1 = m1 + value * spread(level + CELL);
      m2 = m2 + value * spread(level + 2 * CELL);
      m3 = m3 + value * spread(level + 3 * CELL);
      m4 = m4 + value * spread(level + 4 * CELL);
    }
    const out = planes + i;
    write(out, keeps ? read(out) + m0 : m0);
    write(out + step, keeps ? read(out + step) + m1 : m1);
    write(out + 2 * step, keeps ? read(out + 2 * step) + m2 : m2);
    write(out + 3 * step, keeps ? read(out + 3 * step) + m3 : m3);
    write(out + 4 * step, keeps ? read(out + 4 * step) + m4 : m4);
  }
}

/**
 * Heating that was added to both levels is made to count as the tendency of a leap would, so that P* is 0 where it balances
 * diffusion. At the scale of the grid the solve would otherwise turn the heat into a steady rise of ps.
 */
export function projectRow(diamonds: ptr, flow: ptr, row: i32, implicit: f64): void {
  const step = readWord(diamonds, DiamondSlot.LevelStep), depth = readWord(diamonds, DiamondSlot.RowStep), levels = readWord(diamonds, DiamondSlot.Levels);
  const groups = readWord(flow, LeapSlot.ModeGroups), kind = groups * MODE_GROUP * step, span = ofRow(diamonds, row, RowSlot.Span), at = row * depth + OWN;
  for (let group = 0; group < groups; group++) {
    const planes = readWord(flow, LeapSlot.Planes) + 3 * row * kind + group * MODE_GROUP * step + OWN, table = readWord(flow, LeapSlot.Projections) + group * (levels + 1) * MODE_LEVEL;
    const ofWarmth = table + ModeCell.FromWarmth * CELL;
    projectUnknown(planes, false, flow, Unknown.U, at, table, span, step, depth, implicit);
    projectUnknown(planes + kind, false, flow, Unknown.V, at, table, span, step, depth, implicit);
    projectUnknown(planes + 2 * kind, false, flow, Unknown.Temperature, at, ofWarmth, span, step, depth, implicit);
    if (readWord(flow, LeapSlot.Heating) != 0) projectUnknown(planes + 2 * kind, true, flow, HEATING, at, ofWarmth, span, step, depth, 2 * implicit - 1);
    projectUnknown(planes + 2 * kind, true, flow, Unknown.Pressure, row * step + OWN, ofWarmth + levels * MODE_LEVEL, span, step, step, implicit);
  }
}

/** Takes five planes, times `interval`, from the next level of one unknown, and then filters the present one (Asselin 1972). */
function correctUnknown(planes: ptr, flow: ptr, unknown: i32, at: i32, table: ptr, span: i32, step: i32, depth: i32, interval: f64, filter: f64): void {
  const old = readWord(flow, LeapSlot.Old + unknown) + at, now = readWord(flow, LeapSlot.Now + unknown) + at, next = readWord(flow, LeapSlot.Next + unknown) + at;
  const dt = splat(interval), strength = splat(filter);
  for (let start = 0, level = table; start < depth; start += step, level += MODE_LEVEL) {
    const m0 = dt * spread(level), m1 = dt * spread(level + CELL), m2 = dt * spread(level + 2 * CELL), m3 = dt * spread(level + 3 * CELL), m4 = dt * spread(level + 4 * CELL);
    for (let i = 0; i < span; i += VECTOR) {
      const k = start + i, plane = planes + i;
      const value = read(next + k) - (m0 * read(plane) + m1 * read(plane + step) + m2 * read(plane + 2 * step) + (m3 * read(plane + 3 * step) + m4 * read(plane + 4 * step)));
      const present = read(now + k), before = read(old + k);
      write(next + k, value);
      write(now + k, present + strength * (before - present + (value - present)));
    }
  }
}

/** v -= Δt ∇π, T -= Δt Θ d and ps -= Δt Δp·d over `interval`. */
export function correctAndFilter(begin: i32, end: i32, diamonds: ptr, flow: ptr, interval: f64, filter: f64): void {
  const step = readWord(diamonds, DiamondSlot.LevelStep), depth = readWord(diamonds, DiamondSlot.RowStep), levels = readWord(diamonds, DiamondSlot.Levels);
  const groups = readWord(flow, LeapSlot.ModeGroups), kind = groups * MODE_GROUP * step, east = rowScratch(diamonds), north = east + MODE_GROUP * step;
  for (let item = begin; item < end; item++) {
    const row = ownRow(diamonds, item), at = row * depth + OWN, span = ofRow(diamonds, row, RowSlot.Span);
    for (let group = 0; group < groups; group++) {
      const planes = readWord(flow, LeapSlot.Planes) + 3 * row * kind + group * MODE_GROUP * step + OWN, table = readWord(flow, LeapSlot.Projections) + group * (levels + 1) * MODE_LEVEL;
      const toWind = table + ModeCell.ToWind * CELL, toWarmth = table + ModeCell.ToWarmth * CELL, strength: f64 = group == groups - 1 ? filter : 0;
      gradientRow(east, north, planes + 2 * kind, -3 * kind, 3 * kind, ofRow(diamonds, row, RowSlot.Weights) + OWN, span, step, MODE_GROUP * step);
      correctUnknown(east, flow, Unknown.U, at, toWind, span, step, depth, interval, strength);
      correctUnknown(north, flow, Unknown.V, at, toWind, span, step, depth, interval, strength);
      correctUnknown(planes, flow, Unknown.Temperature, at, toWarmth, span, step, depth, interval, strength);
      correctUnknown(planes, flow, Unknown.Pressure, row * step + OWN, toWarmth + levels * MODE_LEVEL, span, step, step, interval, strength);
    }
  }
}
