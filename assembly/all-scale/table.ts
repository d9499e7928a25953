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

/** True square metres in one of x̄ and ȳ. @inline */
export function areaAt(table: ptr, at: i32): vec {
  return valueAt(table, FlowSlot.Scale, at) * valueAt(table, FlowSlot.Scale + 1, at) - valueAt(table, FlowSlot.Skew, at) * valueAt(table, FlowSlot.Skew + 1, at);
}

/** The true derivative along x, or y for `k` = 1, times the area, from those along its own even axis and the other at constant height. @inline */
export function trueSlope(table: ptr, at: i32, k: i32, own: vec, other: vec): vec {
  return valueAt(table, FlowSlot.Scale + 1 - k, at) * own - valueAt(table, FlowSlot.Skew + 1 - k, at) * other;
}

/** A horizontal vector's component along x̄, or ȳ for `k` = 1, times the area. @inline */
export function evenPart(table: ptr, at: i32, k: i32, own: vec, other: vec): vec {
  return valueAt(table, FlowSlot.Scale + 1 - k, at) * own - valueAt(table, FlowSlot.Skew + k, at) * other;
}

/** The centred difference of the whole wind along x or y, from the component that `first + i` holds. @inline */
export function windDifference(table: ptr, first: i32, i: i32, at: i32, along: i32): vec {
  const state = fieldAt(table, first + i, at), ambient = fieldAt(table, FlowSlot.Ambient + i, at), offset = fieldAt(table, FlowSlot.Offset + i, at);
  return read(state + along) - read(state - along) + (read(ambient + along) - read(offset + along) - (read(ambient - along) - read(offset - along)));
}
