// The blended model's work items are rows along x, in each of which the background is one number.
import { middleCells, offsetOf } from "../grid/layout";
import { ptr, quotient, read, readDouble, splat, vec } from "../lanes";
import { Constant, Level, Makeup } from "./records";

/** @inline */
export function startOfRow(row: i32): i32 {
  return offsetOf(quotient(row, middleCells), row % middleCells, 0);
}

/** The slot of the table at which a row's `Level` starts. @inline */
export function levelOfRow(row: i32): i32 {
  return Constant.Size + quotient(row, middleCells) * Level.Size;
}

/** @inline */
export function tabled(table: ptr, slot: i32): vec {
  return splat(readDouble(table, slot));
}

/** @inline */
export function isMadeUp(variant: i32, flag: i32): bool {
  return (variant & flag) != 0;
}

/** @inline */
function twoEdges(corner: ptr, along: i32, side: i32): vec {
  return read(corner + along) - read(corner) + (read(corner + side + along) - read(corner + side));
}

/** The sum of the differences along the parallel edges of a square, or of a cube that is `deep`. @inline */
export function edgeDifferences(variant: i32, corner: ptr, along: i32, side: i32, deep: i32): vec {
  if (isMadeUp(variant, Makeup.Solid)) return twoEdges(corner, along, side) + twoEdges(corner + deep, along, side);
  return twoEdges(corner, along, side);
}
