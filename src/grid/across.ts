// Flat arrays whose grid may be one rank's part. Each function gives what it would for the whole, to the bit, and all
// ranks must call it.
import { extremes, strideOf } from "../base/arrays.js";
import type { Reals } from "../runtime/engine.js";
import type { Ranks } from "../runtime/ranks.js";
import { GridPart } from "./part.js";
import type { Places } from "./space.js";
import type { StructuredGrid } from "./structured.js";

export const ranksOf = (grid: Places): Ranks | undefined => (grid instanceof GridPart ? grid.ranks : undefined);
export const largestOver = (grid: Places, own: number): number => ranksOf(grid)?.largest(own) ?? own;
export const anyOver = (grid: Places, own: boolean): boolean => largestOver(grid, Number(own)) > 0;

export function extremesOver(grid: Places, values: ArrayLike<number>): [number, number] {
  const [least, greatest] = extremes(values);
  return [-largestOver(grid, -least), largestOver(grid, greatest)];
}

/** Sums of `count` things, to which `add` adds this rank's cells in order. */
export function sumsOver(grid: Places, count: number, add: (sums: Float64Array) => void): Float64Array {
  const [sums, ranks] = [new Float64Array(count), ranksOf(grid)];
  if (ranks) ranks.inTurn(sums, () => add(sums));
  else add(sums);
  return sums;
}

export function sumOver(grid: Places, values: Float64Array): number {
  return sumsOver(grid, 1, (sums) => (sums[0] = values.reduce((a, b) => a + b, sums[0])))[0];
}

/** The values that the first rank has. */
export const fromFirst = (grid: Places, values: Float64Array): Float64Array => ranksOf(grid)?.broadcast(values) ?? values;

/** This rank's run of an array over all cells, or over the faces of `faceAxis`. */
export function ownPart(grid: Places, values: ArrayLike<number>, faceAxis: number = -1): ArrayLike<number> {
  if (!(grid instanceof GridPart)) return values;
  const shape = grid.faceShape(faceAxis);
  const plane = strideOf(shape, 0);
  return new Float64Array(shape[0] * plane).map((_, flat) => values[grid.offset * plane + flat]);
}

/** Every rank's values in turn, with the plane at which they start. Only the first rank gets any. */
export function* slabsOf<Values extends Reals>(grid: Places, own: Values): Generator<[plane: number, values: Values]> {
  if (!(grid instanceof GridPart)) return yield [0, own];
  const { ranks, cuts, shape } = grid;
  if (ranks.rank > 0) return ranks.exchange([{ rank: 0, data: own }], []);
  yield [0, own];
  for (let rank = 1; rank < ranks.size; rank++) {
    const data = alike(own, (cuts[rank + 1] - cuts[rank]) * strideOf(shape, 0));
    ranks.exchange([], [{ rank, data }]);
    yield [cuts[rank], data];
  }
}

/** The array over all cells, on every rank. */
export function wholeOf<Values extends Reals>(grid: Places, own: Values): Values {
  if (!(grid instanceof GridPart)) return own;
  const all = alike(own, grid.whole.cells);
  for (const [plane, values] of slabsOf(grid, own)) all.set(values, plane * strideOf(grid.shape, 0));
  return grid.ranks.broadcast(all);
}

const alike = <Values extends Reals>(values: Values, length: number): Values => new (values instanceof Float32Array ? Float32Array : Float64Array)(length) as Values;

/** A cell's index along an axis of the whole grid. */
export function indexAlong({ shape, offset }: StructuredGrid, axis: number): (flat: number) => number {
  const [cells, stride, first] = [shape[axis], strideOf(shape, axis), axis === 0 ? offset : 0];
  return (flat) => first + (Math.floor(flat / stride) % cells);
}

/** For each cell, the value in the next one along an axis, or in the one before. Beyond an end that does not wrap it is the cell's own. */
export function neighbours(grid: StructuredGrid, values: ArrayLike<number>, axis: number, shift: 1 | -1): Float64Array {
  const [cells, stride, wraps] = [grid.shape[axis], strideOf(grid.shape, axis), grid.boundary[axis][0] === "periodic"];
  const result = new Float64Array(grid.cells).map((_, flat) => {
    const other = (Math.floor(flat / stride) % cells) + shift;
    return values[other >= 0 && other < cells ? flat + shift * stride : wraps ? flat - shift * (cells - 1) * stride : flat];
  });
  if (axis > 0 || !(grid instanceof GridPart)) return result;
  const [from, to] = shift > 0 ? grid.beyond.toReversed() : grid.beyond;
  const [wanted, offered] = shift > 0 ? [grid.cells - stride, 0] : [0, grid.cells - stride];
  const plane = new Float64Array(stride).map((_, flat) => values[offered + flat]);
  grid.ranks.exchange(to === undefined ? [] : [{ rank: to, data: plane }], from === undefined ? [] : [{ rank: from, data: result.subarray(wanted, wanted + stride) }]);
  return result;
}

/** The mean of the two cells beside each face of `axis`. */
export function meanOnFaces(grid: StructuredGrid, axis: number, values: ArrayLike<number>): Float64Array {
  const [cells, stride, before, after] = [grid.shape[axis], strideOf(grid.shape, axis), neighbours(grid, values, axis, -1), neighbours(grid, values, axis, 1)];
  return new Float64Array((grid.cells / cells) * (cells + 1)).map((_, flat) => {
    const face = Math.floor(flat / stride) % (cells + 1);
    const cell = (Math.floor(flat / stride / (cells + 1)) * cells + Math.min(face, cells - 1)) * stride + (flat % stride);
    return (values[cell] + (face < cells ? before : after)[cell]) / 2;
  });
}
