import { SCRATCH_PLANES } from "../../../assembly/records.js";
import type { Layout } from "../../grid/layout.js";
import type { Engine } from "../../runtime/engine.js";
import type { Workspace } from "../../runtime/workspace.js";

/** The largest tiles, as outer, middle and inner cells. The planes that a sweep keeps alive must fit the L2 cache. */
const LARGEST_TILE: readonly (readonly number[])[] = [
  [1, 1, 1024],
  [128, 1, 1024],
  [64, 32, 256],
];

/** Enough tiles for threads to even out their loads by stealing. */
const TILES_PER_THREAD = 4;

export interface Tiling {
  readonly tile: readonly number[];
  readonly count: number;
  /** Cells between planes of scratch, and in one thread's scratch. */
  readonly scratchPlane: number;
  readonly scratchCells: number;
}

/** Cuts a grid into the boxes that a sweep finishes one at a time. The cut has no effect on the result. */
export function tileGrid(layout: Layout, engine: Engine): Tiling {
  const cells = layout.inMemoryOrder(layout.grid.shape, 1);
  const pieces = cells.map((size, axis) => Math.ceil(size / LARGEST_TILE[layout.dimensions - 1][axis]));
  // Inner cuts fall between vectors, so that no tile writes into another.
  const tileOf = (): number[] => cells.map((size, axis) => (axis === 2 ? 4 * Math.ceil(size / pieces[2] / 4) : Math.ceil(size / pieces[axis])));
  const countOf = (): number => tileOf().reduce((count, size, axis) => count * Math.ceil(cells[axis] / size), 1);
  if (engine.shares(layout.grid.cells)) {
    const wanted = Math.min(TILES_PER_THREAD * engine.threads, Math.floor(layout.grid.cells / engine.grain));
    while (countOf() < wanted) {
      // Halve the longest side; short rows cost more than a wide rim.
      const lengths = tileOf().map((size, axis) => (axis === 2 ? (size > 4 ? size / 16 : 0) : size > 1 ? size : 0));
      if (Math.max(...lengths) === 0) break;
      pieces[lengths.indexOf(Math.max(...lengths))] *= 2;
    }
  }
  const tile = tileOf();
  const scratchPlane = layout.dimensions > 1 ? layout.strides[0] : tile[2] + 24;
  return { tile, count: countOf(), scratchPlane, scratchCells: (tile[0] + SCRATCH_PLANES) * scratchPlane };
}

/** Allocates a sweep's scratch, and returns the address of its record of `SweepSlot`. */
export function sweepRecord(workspace: Workspace, layoutRecord: number, tiling: Tiling): number {
  const scratch = workspace.scratch(tiling.scratchCells);
  return workspace.record([layoutRecord, ...tiling.tile, scratch.address, scratch.size, tiling.scratchPlane * workspace.engine.cell]).address;
}
