// A tile as the kernels of separate passes see it. Only those at an end of the grid are widened, so none overlap.
import { dimensions, innerCells, middleCells, offsetOf, outerCells, outerStep, useLayout } from "../grid/layout";
import { CELL, LANES, ptr, readWord } from "../lanes";
import { SweepSlot } from "../records";
import { innerBegin, innerEnd, middleBegin, middleEnd, outerBegin, outerEnd, useTile } from "./tile";

export let firstPlane: i32 = 0;
export let endPlane: i32 = 0;
export let regionRows: i32 = 0;
export let regionSpan: i32 = 0;
let regionCorner: i32 = 0;

/** `before` and `after` count ghost cells. With 0 and 1 the regions hold every face. */
export function useRegion(sweep: ptr, tile: i32, before: i32, after: i32): void {
  useLayout(readWord(sweep, SweepSlot.Layout));
  useTile(sweep, tile);
  firstPlane = dimensions > 1 && outerBegin == 0 ? -before : outerBegin;
  endPlane = dimensions > 1 && outerEnd == outerCells ? outerEnd + after : outerEnd;
  const firstRow = dimensions > 2 && middleBegin == 0 ? -before : middleBegin;
  regionRows = (dimensions > 2 && middleEnd == middleCells ? middleEnd + after : middleEnd) - firstRow;
  const firstCell = innerBegin == 0 ? -before & -LANES : innerBegin;
  regionSpan = ((innerEnd == innerCells ? innerEnd + after : innerEnd) - firstCell) * CELL;
  regionCorner = offsetOf(0, firstRow, firstCell);
}

/** @inline */
export function regionStart(plane: i32): i32 {
  return regionCorner + plane * outerStep;
}
