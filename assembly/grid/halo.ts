import { CELL, VECTOR, ptr, read, readCell, readWord, splat, write, writeCell } from "../lanes";
import { BoxSlot } from "../records";
import { middleStep, outerStep, useLayout } from "./layout";

/** Copies a box of cells times `factor`, and touches nothing beyond it. */
export function copyBox(target: ptr, source: ptr, planes: i32, rows: i32, cells: i32, factor: f64): void {
  const span = cells * CELL;
  const scale = splat(factor);
  for (let plane = 0; plane < planes; plane++) {
    for (let row = 0; row < rows; row++) {
      let at = plane * outerStep + row * middleStep;
      const end = at + span;
      for (; at + VECTOR <= end; at += VECTOR) write(target + at, scale * read(source + at));
      for (; at < end; at += CELL) writeCell(target + at, factor * readCell(source + at));
    }
  }
}

/** Fills ghost cells from a list of boxes, which holds all that the kernels know of boundary conditions. */
export function fillHalo(begin: i32, end: i32, layout: ptr, field: ptr, boxes: ptr): void {
  useLayout(layout);
  for (let box = begin * BoxSlot.Size; box < end * BoxSlot.Size; box += BoxSlot.Size) {
    copyBox(
      field + readWord(boxes, box + BoxSlot.Target),
      field + readWord(boxes, box + BoxSlot.Source),
      readWord(boxes, box + BoxSlot.OuterCells),
      readWord(boxes, box + BoxSlot.MiddleCells),
      readWord(boxes, box + BoxSlot.InnerCells),
      readWord(boxes, box + BoxSlot.Factor),
    );
  }
}
