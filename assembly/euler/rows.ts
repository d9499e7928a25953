import { VECTOR, ptr, read, splat, vec, write } from "../lanes";

/** @inline */
export function entry(row: ptr, slot: i32): vec {
  return read(row + slot * VECTOR);
}

/** @inline */
export function setEntry(row: ptr, slot: i32, value: vec): void {
  write(row + slot * VECTOR, value);
}

/** An entry that only three dimensions have. @inline */
export function thirdEntry(fields: i32, row: ptr, slot: i32): vec {
  return fields > 4 ? entry(row, slot) : splat(0);
}

/** The dot product of two vectors, whose last components count only in three dimensions. @inline */
export function inner(fields: i32, ax: vec, az: vec, ay: vec, bx: vec, bz: vec, by: vec): vec {
  return fields > 4 ? ax * bx + az * bz + ay * by : ax * bx + az * bz;
}

/** The dot product with the vector that starts at `slot` of a row. @inline */
export function along(fields: i32, row: ptr, slot: i32, x: vec, z: vec, y: vec): vec {
  return inner(fields, entry(row, slot), entry(row, slot + 1), thirdEntry(fields, row, slot + 2), x, z, y);
}

/** @inline */
export function setFields(fields: i32, row: ptr, first: vec, second: vec, third: vec, fourth: vec, fifth: vec): void {
  setEntry(row, 0, first);
  setEntry(row, 1, second);
  setEntry(row, 2, third);
  setEntry(row, 3, fourth);
  if (fields > 4) setEntry(row, 4, fifth);
}
