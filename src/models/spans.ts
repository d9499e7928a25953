// Variables of a grid of levels that do not vary along all of its axes. A model computes them at every node.
import { gathered, product, strideOf, unflatten } from "../base/arrays.js";
import { alike } from "../grid/across.js";
import { GridPart } from "../grid/part.js";
import type { StructuredGrid } from "../grid/structured.js";
import type { Reals } from "../runtime/engine.js";
import type { Grid, Variable } from "./model.js";

/** @internal */
export const hasLevels = (grid: Grid): boolean => "axes" in grid && grid.axes[0].name === "z";

/** @internal The variable that says where the nodes of an axis truly lie. */
export const placesName = (axis: string): string => (axis === "z" ? "height" : `${axis}_true`);

/** @internal The axes along which a variable varies; undefined if those are all that its grid has. */
export function spanOf(grid: Grid, { name, lacks }: Variable): number[] | undefined {
  if (!("axes" in grid) || !(hasLevels(grid) || grid.axes[0].layers)) return undefined;
  const [all, mapped] = [[...grid.axes.keys()], grid.coordinates.map(placesName).indexOf(name)];
  if (mapped > 0 && !lacks) return [mapped];
  return lacks && (lacks === "z" ? all.slice(1) : all.slice(0, -1));
}

/** @internal The whole of such a variable along its `span` alone, on every rank, from this rank's nodes. */
export function alongSpan(grid: StructuredGrid, own: Reals, span: readonly number[]): Reals {
  const offsetsIn = (shape: readonly number[]): number[][] => span.map((axis) => Array.from({ length: shape[axis] }, (_, k) => k * strideOf(shape, axis)));
  const mine = alike(own, product(span.map((axis) => grid.shape[axis])));
  mine.set(gathered(own, offsetsIn(grid.shape)));
  if (!(grid instanceof GridPart)) return mine;
  const { ranks, starts, whole } = grid;
  const cuts = whole.shape.map((cells, axis) => starts[axis] ?? [0, cells]);
  // Of the blocks that hold the same values, the first sends them.
  const blocks = Array.from({ length: ranks.size }, (_, rank) => ({ rank, at: unflatten(rank, cuts.map(({ length }) => length - 1)) }))
    .filter(({ at }) => at.every((place, axis) => place === 0 || span.includes(axis)))
    .map(({ rank, at }) => ({ rank, first: span.map((axis) => cuts[axis][at[axis]]), shape: span.map((axis) => cuts[axis][at[axis] + 1] - cuts[axis][at[axis]]) }));
  const sizes = span.map((axis) => whole.shape[axis]);
  const all = alike(own, product(sizes));
  if (ranks.rank === 0) {
    const pieces = blocks.map((block) => ({ ...block, data: block.rank === 0 ? mine : alike(own, product(block.shape)) }));
    ranks.exchange([], pieces.slice(1));
    for (const { first, shape, data } of pieces) data.forEach((value, flat) => (all[unflatten(flat, shape).reduce((at, index, k) => at * sizes[k] + first[k] + index, 0)] = value));
  } else if (blocks.some(({ rank }) => rank === ranks.rank)) ranks.exchange([{ rank: 0, data: mine }], []);
  return ranks.broadcast(all);
}
