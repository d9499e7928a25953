// Dry convective adjustment: each unstable run of layers gets its mean θ.
import { CELL, LANES, VECTOR, anyLane, below, choose, equal, greater, linkAt, ptr, read, readCell, readLink, readWord, splat, write, writeCell, writeLink } from "../lanes";
import { airAt, airScratch, topOfColumn } from "./columns";
import { AirSlot, COLUMN_GROUP } from "./records";

/** So that layers without mass still have a mean. */
const LEAST_WEIGHT: f64 = 1e-20;

/** Pools adjacent violators in one lane. `pools` is room for three rows: each pool's mean, weight and first level. */
function poolLane(theta: ptr, weights: ptr, levels: i32, pools: ptr): void {
  const totals = pools + levels * VECTOR, firsts = pools + 2 * levels * VECTOR;
  let count = 0;
  for (let k = 0; k < levels; k++) {
    let mean = readCell(theta + k * VECTOR), total = readCell(weights + k * VECTOR) + LEAST_WEIGHT, first = k;
    while (count > 0 && readCell(pools + (count - 1) * CELL) < mean) {
      count--;
      const above = readCell(totals + count * CELL);
      total += above;
      mean += ((readCell(pools + count * CELL) - mean) * above) / total;
      first = readLink(linkAt(firsts, count), 0);
    }
    writeCell(pools + count * CELL, mean);
    writeCell(totals + count * CELL, total);
    writeLink(linkAt(firsts, count), 0, first);
    count++;
  }
  for (let k = levels - 1; k >= 0; k--) {
    if (k < readLink(linkAt(firsts, count - 1), 0)) count--;
    writeCell(theta + k * VECTOR, readCell(pools + (count - 1) * CELL));
  }
}

/** Of rows with a vector for each level, from the top. It keeps Σ weight θ, and says whether any lane was unstable. */
export function mixUnstable(theta: ptr, weights: ptr, levels: i32, pools: ptr): bool {
  let worst = splat(0);
  for (let at = theta + VECTOR; at < theta + levels * VECTOR; at += VECTOR) worst = greater(worst, read(at) - read(at - VECTOR));
  if (!anyLane(below(splat(0), worst))) return false;
  for (let index = 0; index < LANES; index++) poolLane(theta + index * CELL, weights + index * CELL, levels, pools);
  return true;
}

/** The weight is the Exner function times Δp, so a column keeps its enthalpy. */
export function adjustDry(begin: i32, end: i32, air: ptr): void {
  const levels = readWord(air, AirSlot.Levels), step = readWord(air, AirSlot.LevelStep), temperature = readWord(air, AirSlot.Temperature);
  const theta = airScratch(air), weights = theta + levels * VECTOR;
  for (let column = begin * COLUMN_GROUP; column < end * COLUMN_GROUP; column += LANES) {
    const top = topOfColumn(air, column);
    for (let k = 0; k < levels; k++) {
      const at = top + k * step, exner = airAt(air, AirSlot.Exner, at);
      write(theta + k * VECTOR, read(temperature + at) / exner);
      write(weights + k * VECTOR, exner * airAt(air, AirSlot.Thickness, at));
    }
    if (!mixUnstable(theta, weights, levels, weights + levels * VECTOR)) continue;
    for (let k = 0; k < levels; k++) {
      const at = top + k * step, exner = airAt(air, AirSlot.Exner, at), before = read(temperature + at), mixed = read(theta + k * VECTOR);
      write(temperature + at, choose(equal(mixed, before / exner), before, mixed * exner));
    }
  }
}
