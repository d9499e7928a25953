// The model's fields, found through a record of `FlowSlot`.
import { ptr, read, readDouble, readWord, splat, vec } from "../lanes";
import { FlowSlot } from "./records";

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

/** The centred difference of the whole wind along x or y, from the component that `first + i` holds. @inline */
export function windDifference(table: ptr, first: i32, i: i32, at: i32, along: i32): vec {
  const state = fieldAt(table, first + i, at), ambient = fieldAt(table, FlowSlot.Ambient + i, at), offset = fieldAt(table, FlowSlot.Offset + i, at);
  return read(state + along) - read(state - along) + (read(ambient + along) - read(offset + along) - (read(ambient - along) - read(offset - along)));
}
