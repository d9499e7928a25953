// The nodes at the ends of an axis that does not wrap. `box` is a record of `BoxSlot` whose source is those nodes.
import { componentStep, dimensions, middleStep, outerStep, segmentSpan, segmentStart, stepAlong, useLayout } from "../grid/layout";
import { CELL, VECTOR, ptr, quotient, read, readCell, readWord, splat, write, writeCell } from "../lanes";
import { BoxSlot } from "../records";

/** Rows of a box are work items. @inline */
function rowOf(box: ptr, row: i32): i32 {
  const rows = readWord(box, BoxSlot.MiddleCells);
  return readWord(box, BoxSlot.Source) + quotient(row, rows) * outerStep + (row % rows) * middleStep;
}

/**
 * Makes the flux v - C ∇φ through the end nodes of `axis` equal to `held`, or to 0 if that is 0. That fixes the normal
 * derivative of φ, which is then eliminated from the other components. `velocity` may be 0 too. @scalar
 */
export function closeEnd(begin: i32, end: i32, layout: ptr, box: ptr, axis: i32, matrix: ptr, velocity: ptr, held: ptr): void {
  useLayout(layout);
  const axes = dimensions, field = componentStep;
  const span = readWord(box, BoxSlot.InnerCells) * CELL;
  for (let row = begin; row < end; row++) {
    for (let at = rowOf(box, row), stop = at + span; at < stop; at += CELL) {
      const normalRow = matrix + at + axis * axes * field;
      const inverse = 1 / readCell(normalRow + axis * field);
      const wanted = held == 0 ? 0 : readCell(held + at);
      const excess = velocity == 0 ? 0 : readCell(velocity + at + axis * field) - wanted;
      for (let i = 0; i < axes; i++) {
        if (i == axis) continue;
        const otherRow = matrix + at + i * axes * field;
        const share = readCell(otherRow + axis * field) * inverse;
        for (let j = 0; j < axes; j++) writeCell(otherRow + j * field, j == axis ? 0 : readCell(otherRow + j * field) - share * readCell(normalRow + j * field));
        if (velocity != 0) writeCell(velocity + at + i * field, readCell(velocity + at + i * field) - share * excess);
      }
      for (let j = 0; j < axes; j++) writeCell(normalRow + j * field, 0);
      if (velocity != 0) writeCell(velocity + at + axis * field, wanted);
    }
  }
}

/** Sets the ghosts beside the end nodes by linear extrapolation. @scalar */
export function extrapolateEnd(begin: i32, end: i32, layout: ptr, box: ptr, field: ptr): void {
  useLayout(layout);
  const outward = readWord(box, BoxSlot.Target) - readWord(box, BoxSlot.Source);
  const span = readWord(box, BoxSlot.InnerCells) * CELL;
  for (let row = begin; row < end; row++) {
    for (let at = field + rowOf(box, row), stop = at + span; at < stop; at += CELL) writeCell(at + outward, 2 * readCell(at) - readCell(at - outward));
  }
}

/** Sets the end nodes to one value. @scalar */
export function fillEnd(begin: i32, end: i32, layout: ptr, box: ptr, field: ptr, value: f64): void {
  useLayout(layout);
  const span = readWord(box, BoxSlot.InnerCells) * CELL;
  for (let row = begin; row < end; row++) for (let at = field + rowOf(box, row), stop = at + span; at < stop; at += CELL) writeCell(at, value);
}

/** Adds A ζ(k ± 1) / ζ to the weights along one axis, with A = `factor` times the field `scale` unless that is 0. Without `keep` it replaces them. */
export function weighNeighbours(begin: i32, end: i32, layout: ptr, lower: ptr, axis: i32, zeta: ptr, scale: ptr, factor: f64, keep: i32): void {
  useLayout(layout);
  const along = stepAlong(axis), upper = lower + componentStep;
  const constant = splat(factor);
  for (let segment = begin; segment < end; segment++) {
    for (let at = segmentStart(segment), stop = at + segmentSpan(segment); at < stop; at += VECTOR) {
      const weight = (scale == 0 ? constant : constant * read(scale + at)) / read(zeta + at);
      write(lower + at, weight * read(zeta + at - along) + (keep == 0 ? splat(0) : read(lower + at)));
      write(upper + at, weight * read(zeta + at + along) + (keep == 0 ? splat(0) : read(upper + at)));
    }
  }
}
