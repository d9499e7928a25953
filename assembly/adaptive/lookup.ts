// Values of an array on the even grid, at places that move.
import { CELL, LANES, VECTOR, gather, greater, lane, lesser, linkAt, ptr, read, readDouble, readWord, roundDown, splat, vec, write, writeDouble, writeLink } from "../lanes";
import { BLOCK } from "../records";
import { ownScratch } from "../thread";
import { TableSlot } from "./records";

/** Adding 2⁵² to a whole number leaves it in the low word of the double. */
const TO_LOW_WORD: f64 = 4503599627370496;

/** A place in entries of the table. Anything that is not a number becomes 0. @inline */
function entryAt(place: vec, axes: ptr, axis: i32): vec {
  const from = place - splat(readDouble(axes, axis + TableSlot.First));
  const wrapped = from - splat(readDouble(axes, axis + TableSlot.Period)) * roundDown(from * splat(readDouble(axes, axis + TableSlot.PerPeriod)));
  return lesser(greater(splat(0), wrapped), splat(readDouble(axes, axis + TableSlot.Last)));
}

/** Where a whole entry lies among those that are held. Only places that nobody reads lie outside them. @inline */
function heldAt(entry: vec, axes: ptr, axis: i32): vec {
  const from = entry - splat(readDouble(axes, axis + TableSlot.Start));
  const wrapped = from - splat(readDouble(axes, axis + TableSlot.Period)) * roundDown((from + splat(0.5)) * splat(readDouble(axes, axis + TableSlot.PerPeriod)));
  return lesser(greater(splat(0), wrapped), splat(readDouble(axes, axis + TableSlot.Span)));
}

/** @inline */
function between(low: vec, high: vec, share: vec): vec {
  return low + share * (high - low);
}

/** Bilinear interpolation. `axes` holds two records of `TableSlot`, and `row` is the step between the table's rows. */
export function interpolateTable(begin: i32, end: i32, out: ptr, table: ptr, row: i32, axes: ptr, places: ptr, toY: i32, scratch: ptr, scratchSize: i32): void {
  const own = ownScratch(scratch, scratchSize);
  const link = linkAt(own, 2);
  const stepX = readDouble(axes, TableSlot.Step);
  const stepY = readDouble(axes, TableSlot.Size + TableSlot.Step);
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const x = entryAt(read(places + at), axes, 0);
    const y = entryAt(read(places + toY + at), axes, TableSlot.Size);
    const lowX = roundDown(x);
    const lowY = roundDown(y);
    const heldX = heldAt(lowX, axes, 0);
    const heldY = heldAt(lowY, axes, TableSlot.Size);
    for (let index = 0; index < LANES; index++) {
      writeDouble(own, 0, lane(heldX, index) * stepX + lane(heldY, index) * stepY + TO_LOW_WORD);
      writeLink(link, index, readWord(own, 0));
    }
    const below = between(gather(table, link), gather(table + CELL, link), x - lowX);
    write(out + at, between(below, between(gather(table + row, link), gather(table + row + CELL, link), x - lowX), y - lowY));
  }
}
