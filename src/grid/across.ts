// Flat arrays whose grid or mesh may be one rank's part. Each function gives what it would for the whole, to the bit, and
// all ranks must call it. On a mesh's part an array covers the rings too, whose values do not count.
import { extremes, gathered, strideOf, tabulate } from "../base/arrays.js";
import type { Reals } from "../runtime/engine.js";
import type { Message, Ranks } from "../runtime/ranks.js";
import { longitudeAxis } from "./boundary.js";
import { sumOfTerms } from "./fold.js";
import { halfTurner } from "./half-turn.js";
import type { Mesh } from "./mesh/mesh.js";
import type { SiteShare } from "./mesh/site-share.js";
import type { Sites } from "./mesh/sites.js";
import { GridPart, cutOf } from "./part.js";
import type { Places } from "./space.js";
import type { StructuredGrid } from "./structured.js";

const isSites = (grid: Places): grid is Sites => "points" in grid;
const shareOf = (grid: Places): SiteShare | undefined => (isSites(grid) ? grid.part?.share : undefined);

/** Where a model's fields may lie, if `grid` is a rank's part of a mesh: on cells or on edges, of which there are always more. */
export const sharesOf = (grid: Places): SiteShare[] => [shareOf(grid), (grid as Partial<Mesh>).cut?.shares.edge].filter((share) => share !== undefined);

/** The one of those that an array covers. */
export const shareFor = (grid: Places, { length }: ArrayLike<number>): SiteShare | undefined => sharesOf(grid).find(({ numbers }) => numbers.length === length);

export const wholeShapeOf = (grid: Places): readonly number[] => (isSites(grid) ? [shareOf(grid)?.total ?? grid.cells] : grid.whole.shape);
export const ranksOf = (grid: Places): Ranks | undefined => (grid instanceof GridPart ? grid.ranks : shareOf(grid)?.ranks);
export const largestOver = (grid: Places, own: number): number => ranksOf(grid)?.largest(own) ?? own;
export const anyOver = (grid: Places, own: boolean): boolean => largestOver(grid, Number(own)) > 0;

export function extremesOver(grid: Places, values: ArrayLike<number>): [number, number] {
  const own = shareOf(grid)?.own;
  const [least, greatest] = extremes(own === undefined ? values : tabulate(own, (site) => values[site]));
  return [-largestOver(grid, -least), largestOver(grid, greatest)];
}

/** A rank's sites may lie anywhere in the mesh's order, so their terms are found one by one and added in a way that has no order. */
function sumsOnSites(sites: Sites, count: number, add: (sums: Float64Array, site: number) => void): Float64Array {
  const [own, ofSite] = [sites.part?.share.own ?? sites.cells, new Float64Array(count)];
  const terms = new Float64Array(count * own);
  for (let site = 0; site < own; site++) {
    add(ofSite, site);
    for (let k = 0; k < count; k++) {
      terms[k * own + site] = ofSite[k];
      ofSite[k] = 0;
    }
  }
  return tabulate(count, (k) => sumOfTerms(terms.subarray(k * own, (k + 1) * own), ranksOf(sites)));
}

/** Sums of `count` things, to which `add` adds one cell. On a grid they pass from rank to rank in the order of the whole array. */
export function sumsOver(grid: Places, count: number, add: (sums: Float64Array, flat: number) => void): Float64Array {
  if (isSites(grid)) return sumsOnSites(grid, count, add);
  const [sums, ranks, runs, abreast] = [new Float64Array(count), ranksOf(grid), ownRuns(grid), cutOf(grid, 1)?.ranks];
  const [place, last] = [abreast?.rank ?? 0, (abreast?.size ?? 1) - 1];
  runs.forEach(([, length], run) => {
    const neighbour = (step: number): Message[] => (ranks && ranks.rank + step >= 0 && ranks.rank + step < ranks.size ? [{ rank: ranks.rank + step, data: sums }] : []);
    ranks?.exchange([], neighbour(place === 0 && run > 0 ? last : -1));
    for (let flat = run * length; flat < (run + 1) * length; flat++) add(sums, flat);
    ranks?.exchange(neighbour(place === last && run + 1 < runs.length ? -last : 1), []);
  });
  return ranks?.broadcast(sums, ranks.size - 1) ?? sums;
}

/** The sum of each of this rank's rows, over all of its length. */
export function rowSums(grid: StructuredGrid, values: ArrayLike<number>): Float64Array {
  const [length, ranks] = [grid.shape[grid.shape.length - 1], cutOf(grid, grid.shape.length - 1)?.ranks];
  const sums = new Float64Array(grid.cells / length);
  if (ranks && ranks.rank > 0) ranks.exchange([], [{ rank: ranks.rank - 1, data: sums }]);
  for (let row = 0; row < sums.length; row++) for (let flat = row * length; flat < (row + 1) * length; flat++) sums[row] += values[flat];
  if (ranks && ranks.rank + 1 < ranks.size) ranks.exchange([{ rank: ranks.rank + 1, data: sums }], []);
  return ranks?.broadcast(sums, ranks.size - 1) ?? sums;
}

export function sumOver(grid: Places, values: Float64Array): number {
  return sumOfTerms(values.subarray(0, shareOf(grid)?.own), ranksOf(grid));
}

/** Where this rank's cells lie in an array over all cells. The runs are of one length. */
export function ownRuns(grid: Places): [start: number, length: number][] {
  if (!(grid instanceof GridPart)) return [[0, grid.cells]];
  const { shape, offsets, cells, whole } = grid;
  const start = offsets.reduce((flat, offset, axis) => flat + offset * strideOf(whole.shape, axis), 0);
  return grid.cuts[1] ? Array.from({ length: shape[0] }, (_, plane) => [start + plane * strideOf(whole.shape, 0), cells / shape[0]]) : [[start, cells]];
}

/** This rank's part of an array over all cells, or over the faces of `faceAxis`. */
export function ownPart(grid: Places, values: ArrayLike<number>, faceAxis: number = -1): ArrayLike<number> {
  const numbers = shareOf(grid)?.numbers;
  if (numbers) return tabulate(numbers.length, (site) => values[numbers[site]]);
  if (!(grid instanceof GridPart)) return values;
  const whole = grid.whole.faceShape(faceAxis);
  return gathered(values, grid.faceShape(faceAxis).map((count, axis) => Array.from({ length: count }, (_, k) => (grid.offsets[axis] + k) * strideOf(whole, axis))));
}

/** The whole array in slabs of about a rank's size, with the plane at which each starts. Only the first rank gets any. */
export function* slabsOf<Values extends Reals>(grid: Places, own: Values): Generator<[plane: number, values: Values]> {
  const share = shareFor(grid, own);
  if (share) return yield* slabsOf(share.line, share.toLine(own));
  if (!(grid instanceof GridPart)) return yield [0, own];
  const { ranks, starts: [planes, rows], shape, whole } = grid;
  const [abreast, row, perPlane, ownPlane] = [rows.length - 1, strideOf(shape, 1), strideOf(whole.shape, 0), strideOf(shape, 0)];
  for (let layer = 0; layer + 1 < planes.length; layer++) {
    const deep = Math.ceil((planes[layer + 1] - planes[layer]) / abreast);
    for (let first = planes[layer]; first < planes[layer + 1]; first += deep) {
      const [count, from] = [Math.min(deep, planes[layer + 1] - first), (first - planes[layer]) * ownPlane];
      const mine = own.subarray(from, from + count * ownPlane) as Values;
      if (ranks.rank > 0) {
        if (Math.floor(ranks.rank / abreast) === layer) ranks.exchange([{ rank: 0, data: mine }], []);
        continue;
      }
      const blocks = rows.slice(1).map((end, k) => ({ rank: layer * abreast + k, data: layer + k === 0 ? mine : alike(own, count * (end - rows[k]) * row) }));
      ranks.exchange([], blocks.filter(({ rank }) => rank > 0));
      const slab = abreast === 1 ? blocks[0].data : alike(own, count * perPlane);
      for (let plane = 0; abreast > 1 && plane < count; plane++) blocks.forEach(({ data }, k) => slab.set(data.subarray((plane * data.length) / count, ((plane + 1) * data.length) / count), plane * perPlane + rows[k] * row));
      yield [first, slab];
    }
  }
}

/** The array over all cells, on every rank. */
export function wholeOf<Values extends Reals>(grid: Places, own: Values): Values {
  const share = shareFor(grid, own);
  if (share) return wholeOf(share.line, share.toLine(own));
  if (!(grid instanceof GridPart)) return own;
  const all = alike(own, grid.whole.cells);
  for (const [plane, values] of slabsOf(grid, own)) all.set(values, plane * strideOf(grid.whole.shape, 0));
  return grid.ranks.broadcast(all);
}

export const alike = <Values extends Reals>(values: Values, length: number): Values => new (values instanceof Float32Array ? Float32Array : Float64Array)(length) as Values;

/** A cell's index along an axis of the whole grid. */
export function indexAlong({ shape, offsets }: StructuredGrid, axis: number): (flat: number) => number {
  const [cells, stride, first] = [shape[axis], strideOf(shape, axis), offsets[axis]];
  return (flat) => first + (Math.floor(flat / stride) % cells);
}

/** The flat indices of this rank's cells that have one index along an axis. */
function cellsAt({ shape, cells }: StructuredGrid, axis: number, index: number): Float64Array {
  const stride = strideOf(shape, axis);
  return new Float64Array(cells / shape[axis]).map((_, k) => (Math.floor(k / stride) * shape[axis] + index) * stride + (k % stride));
}

/** The values at one index of the whole grid along an axis, for each of this rank's lines along it. */
export function sectionAt(grid: StructuredGrid, values: ArrayLike<number>, axis: number, index: number): Float64Array {
  const [cut, section] = [cutOf(grid, axis), cellsAt(grid, axis, index - grid.offsets[axis]).map((flat) => values[flat])];
  return cut?.ranks.broadcast(section, cut.starts.findLastIndex((start) => start <= index)) ?? section;
}

/**
 * For each cell, the value in the next one along an axis, or in the one before. Beyond a pole that lies on the opposite
 * meridian, and beyond any other end that does not wrap it is the cell's own.
 */
export function neighbours(grid: StructuredGrid, values: ArrayLike<number>, axis: number, shift: 1 | -1): Float64Array {
  const [cells, stride, edge] = [grid.shape[axis], strideOf(grid.shape, axis), grid.boundary[axis][Number(shift > 0)]];
  const longitude = longitudeAxis(grid.whole.boundary, axis);
  const shared = edge === "polar" ? cutOf(grid, longitude) : undefined;
  const [half, along] = [grid.shape[longitude] / 2, strideOf(grid.shape, longitude)];
  const beyond = (flat: number): number => (edge === "periodic" ? flat - shift * (cells - 1) * stride : edge === "polar" && !shared ? flat + (Math.floor(flat / along / half) % 2 ? -half : half) * along : flat);
  const result = new Float64Array(grid.cells);
  for (let flat = 0, line = 0; flat < result.length; line++) {
    const other = (line % cells) + shift;
    if (other >= 0 && other < cells) for (const end = flat + stride; flat < end; flat++) result[flat] = values[flat + shift * stride];
    else for (const end = flat + stride; flat < end; flat++) result[flat] = values[beyond(flat)];
  }
  if (shared) halfTurner(shared)(shift > 0 ? result.subarray(-stride) : result.subarray(0, stride), new Float64Array(stride));
  const cut = cutOf(grid, axis);
  if (!cut) return result;
  const [from, to] = shift > 0 ? cut.beyond.toReversed() : cut.beyond;
  const [wanted, offered] = (shift > 0 ? [cells - 1, 0] : [0, cells - 1]).map((index) => cellsAt(grid, axis, index));
  const received = new Float64Array(wanted.length);
  cut.ranks.exchange(to === undefined ? [] : [{ rank: to, data: offered.map((flat) => values[flat]) }], from === undefined ? [] : [{ rank: from, data: received }]);
  if (from !== undefined) wanted.forEach((flat, k) => (result[flat] = received[k]));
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
