// A grid that moves (Prusa and Gutowski 2006).
import { positive } from "../arithmetic";
import { componentStep, dimensions, middleStep, outerStep, segmentSpan, segmentStart, useLayout } from "../grid/layout";
import { CELL, LANES, VECTOR, gather, lane, lesser, linkAt, ptr, quotient, read, readDouble, readWord, roundDown, splat, vec, write, writeLink } from "../lanes";
import { ownScratch } from "../thread";
import { ColumnField, FlowNumber, FlowSlot, PlacingSlot } from "./records";
import { fieldAt, numberAt } from "./table";

/** Between the ground's value at `column` and the lid's, which lies `apart` on. @inline */
function between(column: ptr, apart: i32, share: vec): vec {
  return read(column) + share * (read(column + apart) - read(column));
}

/** The heights, metrics and velocities of the nodes, from those of their columns. `perRadius` is 0 unless the atmosphere is deep. */
export function placeNodes(begin: i32, end: i32, layout: ptr, table: ptr, numbers: ptr, placing: ptr, perRadius: f64): void {
  useLayout(layout);
  const perX = numberAt(numbers, FlowNumber.PerWidth), perY = numberAt(numbers, FlowNumber.PerWidth + 1);
  const apart = readWord(placing, PlacingSlot.ColumnsApart), heights = readWord(placing, PlacingSlot.Heights), jacobian = readWord(placing, PlacingSlot.Jacobian), motion = readWord(placing, PlacingSlot.Motion);
  const axes = dimensions, middle = middleStep, field = componentStep, skewed = readWord(placing, PlacingSlot.Skewed), rows = readWord(placing, PlacingSlot.Rows);
  for (let segment = begin; segment < end; segment++) {
    const start = segmentStart(segment);
    const level = quotient(start, outerStep);
    const columns = readWord(placing, PlacingSlot.Columns) - level * outerStep;
    const share = splat(readDouble(readWord(placing, PlacingSlot.Shares), 2 * level)), growth = splat(readDouble(readWord(placing, PlacingSlot.Shares), 2 * level + 1));
    for (let at = start, stop = start + segmentSpan(segment); at < stop; at += VECTOR) {
      const column = columns + at;
      const thickness = growth * (read(column + apart) - read(column));
      const slopeX = perX * (between(column + CELL, apart, share) - between(column - CELL, apart, share));
      const slopeY = perY * (between(column + middle, apart, share) - between(column - middle, apart, share));
      let scaleX = read(column + ColumnField.Scale * apart), scaleY = read(column + (ColumnField.Scale + 1) * apart), skewX = splat(0), skewY = splat(0);
      let driftX = read(column + ColumnField.Drift * apart), driftY = read(column + (ColumnField.Drift + 1) * apart);
      const driftZ = between(column + ColumnField.GroundRate * apart, apart, share), height = between(column, apart, share);
      if (skewed != 0) {
        const shiftX = column + ColumnField.Shift * apart, shiftY = shiftX + apart;
        scaleX = scaleX + perX * (read(shiftX + CELL) - read(shiftX - CELL));
        scaleY = scaleY + perY * (read(shiftY + middle) - read(shiftY - middle));
        skewX = perY * (read(shiftX + middle) - read(shiftX - middle));
        skewY = perX * (read(shiftY + CELL) - read(shiftY - CELL));
      }
      if (rows != 0) {
        const north = splat(1) + splat(perRadius) * height, east = north * read(column + ColumnField.Cosine * apart);
        scaleX = scaleX * east;
        skewX = skewX * east;
        driftX = driftX * east;
        scaleY = scaleY * north;
        skewY = skewY * north;
        driftY = driftY * north;
        write(rows + at, read(column + ColumnField.Row * apart));
      }
      if (skewed != 0) {
        write(fieldAt(table, FlowSlot.Skew, at), skewX);
        write(fieldAt(table, FlowSlot.Skew + 1, at), skewY);
      }
      const area = scaleX * scaleY - skewX * skewY, perArea = splat(1) / area;
      write(heights + at, height);
      write(jacobian + at, thickness * area);
      write(fieldAt(table, FlowSlot.Metric, at), slopeX);
      write(fieldAt(table, FlowSlot.Metric + 1, at), slopeY);
      write(fieldAt(table, FlowSlot.Metric + 2, at), thickness);
      write(fieldAt(table, FlowSlot.Scale, at), scaleX);
      write(fieldAt(table, FlowSlot.Scale + 1, at), scaleY);
      write(fieldAt(table, FlowSlot.Drift, at), driftX);
      write(fieldAt(table, FlowSlot.Drift + 1, at), driftY);
      write(fieldAt(table, FlowSlot.Drift + 2, at), driftZ);
      const x = perArea * (scaleY * driftX - skewX * driftY), y = perArea * (scaleX * driftY - skewY * driftX);
      write(motion + at, x);
      write(motion + at + field, (driftZ - slopeX * x - slopeY * y) / thickness);
      if (axes > 2) write(motion + at + 2 * field, y);
    }
  }
}

/** @inline */
function interpolated(values: ptr, link: ptr, share: vec): vec {
  const low = gather(values, link);
  return low + share * (gather(values + CELL, link) - low);
}

/**
 * Interpolates tables of even spacing to the heights of the nodes, and between their rows unless `rows` is 0. `pairs` has
 * their count and the entries of a row, and then the addresses of each field and its table.
 */
export function lookUpHeights(begin: i32, end: i32, layout: ptr, heights: ptr, rows: ptr, pairs: ptr, lowest: f64, perSpacing: f64, scratch: ptr, scratchSize: i32): void {
  useLayout(layout);
  const link = linkAt(ownScratch(scratch, scratchSize), 0);
  const count = readWord(pairs, 0), entries = readWord(pairs, 1), last = splat(entries - 1);
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const place = lesser(positive((read(heights + at) - splat(lowest)) * splat(perSpacing)), last), across = rows == 0 ? splat(0) : read(rows + at);
      const entry = roundDown(place), row = roundDown(across);
      for (let index = 0; index < LANES; index++) writeLink(link, index, ((lane(entry, index) as i32) + entries * (lane(row, index) as i32)) * CELL);
      for (let pair = 1; pair <= count; pair++) {
        const values = readWord(pairs, 2 * pair + 1);
        const value = interpolated(values, link, place - entry);
        write(readWord(pairs, 2 * pair) + at, rows == 0 ? value : value + (across - row) * (interpolated(values + entries * CELL, link, place - entry) - value));
      }
    }
  }
}

/** Takes from each cell's mass what the advector carries out of it. That is the geometric conservation law. */
export function carryMass(begin: i32, end: i32, layout: ptr, mass: ptr, advector: ptr): void {
  useLayout(layout);
  const axes = dimensions, outer = outerStep, middle = middleStep, field = componentStep;
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      let outflow = read(advector + at + CELL) - read(advector + at) + (read(advector + field + at + outer) - read(advector + field + at));
      if (axes > 2) outflow = outflow + (read(advector + 2 * field + at + middle) - read(advector + 2 * field + at));
      write(mass + at, read(mass + at) - outflow);
    }
  }
}
