import { CELL, ptr } from "../lanes";

/** The row of an element in a table of weights. @inline */
export function rowAt(table: ptr, element: i32, width: i32): ptr {
  return table + element * width * CELL;
}
