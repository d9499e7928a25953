// The shape of the grid that the running kernel works on. A field's address is that of its first real cell.
import { least } from "../arithmetic";
import { CELL, ptr, quotient, readWord } from "../lanes";
import { LayoutSlot, SEGMENT } from "../records";

export const INNER: i32 = 0;
export const OUTER: i32 = 1;
export const MIDDLE: i32 = 2;

export let dimensions: i32 = 0;
export let outerCells: i32 = 0;
export let middleCells: i32 = 0;
export let innerCells: i32 = 0;
export let outerStep: i32 = 0;
export let middleStep: i32 = 0;
export let componentStep: i32 = 0;
export let segmentsPerRow: i32 = 0;
let layoutRecord: ptr = 0;

export function useLayout(layout: ptr): void {
  layoutRecord = layout;
  dimensions = readWord(layout, LayoutSlot.Dimensions);
  outerCells = readWord(layout, LayoutSlot.OuterCells);
  middleCells = readWord(layout, LayoutSlot.MiddleCells);
  innerCells = readWord(layout, LayoutSlot.InnerCells);
  outerStep = readWord(layout, LayoutSlot.OuterStep);
  middleStep = readWord(layout, LayoutSlot.MiddleStep);
  componentStep = readWord(layout, LayoutSlot.ComponentStep);
  segmentsPerRow = quotient(innerCells + SEGMENT - 1, SEGMENT);
}

/** @inline */
export function lowEdge(axis: i32): i32 {
  return readWord(layoutRecord, LayoutSlot.Edges + 2 * axis);
}

/** @inline */
export function highEdge(axis: i32): i32 {
  return readWord(layoutRecord, LayoutSlot.Edges + 2 * axis + 1);
}

/** @inline */
export function cellsAlong(axis: i32): i32 {
  return axis == INNER ? innerCells : axis == OUTER ? outerCells : middleCells;
}

/** The share of the cell at `index` that is inside the domain: 0 for a ghost, a half on a rigid wall. */
export function shareInside(axis: i32, index: i32): f64 {
  const last = cellsAlong(axis) - 1;
  if (index < 0 || index > last) return 0;
  const halved = readWord(layoutRecord, LayoutSlot.HalvedEdges) >> (2 * axis);
  return (index == 0 && (halved & 1) != 0) || (index == last && (halved & 2) != 0) ? 0.5 : 1;
}

/** @inline */
export function stepAlong(axis: i32): i32 {
  return axis == INNER ? CELL : axis == OUTER ? outerStep : middleStep;
}

/** @inline */
export function offsetOf(outer: i32, middle: i32, inner: i32): i32 {
  return outer * outerStep + middle * middleStep + inner * CELL;
}

export function segmentStart(segment: i32): i32 {
  const row = quotient(segment, segmentsPerRow);
  const outer = quotient(row, middleCells);
  return offsetOf(outer, row - outer * middleCells, (segment - row * segmentsPerRow) * SEGMENT);
}

/** @inline */
export function segmentSpan(segment: i32): i32 {
  return least(SEGMENT, innerCells - (segment % segmentsPerRow) * SEGMENT) * CELL;
}
