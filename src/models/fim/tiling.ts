// Orders of the columns in which equal runs are tiles of the ten rhombi (Bao et al. 2012, §10).
import { DIAMONDS, diamondNode } from "../../grid/mesh/diamonds.js";

/** About √tiles strips of a rhombus, each with its tiles and a width in proportion to them. */
export function stripsOf(side: number, tiles: number): { tiles: number; columns: number }[] {
  const strips = Math.min(side, Math.round(Math.sqrt(tiles)));
  const before = (strip: number): number => Math.floor((tiles * strip) / strips);
  const edge = (strip: number): number => Math.round((side * before(strip)) / tiles);
  return Array.from({ length: strips }, (_, strip) => ({ tiles: before(strip + 1) - before(strip), columns: edge(strip + 1) - edge(strip) }));
}

/** Each strip runs row by row, so a tile may end within a row. One tile gives the order IJ. The poles go with the first rhombus of their hemisphere. */
export function tiledOrder(side: number, tiles: number): Int32Array {
  const order: number[] = [];
  for (let rhombus = 0; rhombus < DIAMONDS; rhombus++) {
    if (rhombus % 5 === 0) order.push(diamondNode(side, rhombus, 0, 0));
    let first = 1;
    for (const { columns } of stripsOf(side, tiles)) {
      for (let j = 0; j < side; j++) for (let i = first; i < first + columns; i++) order.push(diamondNode(side, rhombus, i, j));
      first += columns;
    }
  }
  return Int32Array.from(order);
}
