// The model's fields, found through a record of `FlowSlot`.
import { ptr, read, readDouble, readWord, splat, vec } from "../lanes";

/** @inline */
export function fieldAt(table: ptr, slot: i32, at: i32): ptr {
  return readWord(table, slot) + at;
}

/** @inline */
export function valueAt(table: ptr, slot: i32, at: i32): vec {
  return read(fieldAt(table, slot, at));
}

/** @inline */
export function numberAt(numbers: ptr, slot: i32): vec {
  return splat(readDouble(numbers, slot));
}
