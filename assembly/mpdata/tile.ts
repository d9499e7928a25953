// The box of cells that the running sweep finishes. Each range runs from its first cell to one past its last.
import { least } from "../arithmetic";
import { innerCells, middleCells, outerCells } from "../grid/layout";
import { ptr, quotient, readWord } from "../lanes";
import { SweepSlot } from "../records";

export let outerBegin: i32 = 0;
export let outerEnd: i32 = 0;
export let middleBegin: i32 = 0;
export let middleEnd: i32 = 0;
export let innerBegin: i32 = 0;
export let innerEnd: i32 = 0;

export function useTile(sweep: ptr, tile: i32): void {
  const outerSize = readWord(sweep, SweepSlot.TileOuter);
  const middleSize = readWord(sweep, SweepSlot.TileMiddle);
  const innerSize = readWord(sweep, SweepSlot.TileInner);
  const innerTiles = quotient(innerCells + innerSize - 1, innerSize);
  const middleTiles = quotient(middleCells + middleSize - 1, middleSize);
  outerBegin = quotient(tile, innerTiles * middleTiles) * outerSize;
  middleBegin = (quotient(tile, innerTiles) % middleTiles) * middleSize;
  innerBegin = (tile % innerTiles) * innerSize;
  outerEnd = least(outerBegin + outerSize, outerCells);
  middleEnd = least(middleBegin + middleSize, middleCells);
  innerEnd = least(innerBegin + innerSize, innerCells);
}
