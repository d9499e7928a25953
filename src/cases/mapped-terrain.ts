import { bracketOf, extremes, gathered, tabulate } from "../base/arrays.js";
import { boxGrid, sphereGrid } from "../grid/box.js";
import { readWhole } from "../grid/field-reader.js";
import type { StructuredGrid } from "../grid/structured.js";
import type { TerrainFile } from "../io/terrain/raster.js";
import { type Ground, type PlacementOptions, groundOnGrid } from "../io/terrain/resample.js";
import type { AxisMap } from "../models/all-scale/horizontal-map.js";
import { PlanMap, planOf } from "../models/all-scale/plan-map.js";
import type { Runtime } from "../runtime/runtime.js";

/** A file's heights for the columns of a grid, where its maps have them at the start. */
export async function terrainUnder(runtime: Runtime, terrain: TerrainFile, grid: StructuredGrid, maps: readonly (AxisMap | undefined)[], placement: PlacementOptions): Promise<Ground> {
  const [x, y] = maps.map((map) => map?.positionsAt(0));
  if (!maps.some((map) => map instanceof PlanMap)) return groundOnGrid(runtime, terrain, grid, { ...placement, nodes: { x, y } });
  // Such columns lie in no rows, so they interpolate an even grid that covers them.
  const [plan, [, ny, nx]] = [planOf(grid), grid.shape];
  const [xs, ys] = [x ?? grid.centres(2), y ?? grid.centres(1)].map((places, k) => (maps[k] instanceof PlanMap ? places : tabulate(plan.cells, (column) => places[k === 0 ? column % nx : Math.floor(column / nx)])));
  const even = grid.radius === undefined ? boxGrid({ x: extremes(xs), y: extremes(ys), z: [0, 1], nx, ny, nz: 3, sides: "open" }) : sphereGrid({ nx, ny, nz: 3, z: [0, 1], radius: grid.radius });
  const [heights, across, up] = [readWhole<never>("terrain", await groundOnGrid(runtime, terrain, even, placement)), [...even.centres(2), ...(even.radius === undefined ? [] : [360])], even.centres(1)];
  const ground = xs.map((place, column) => {
    const [[west, east, right], [south, north, top]] = [bracketOf(across, even.radius === undefined ? place : place - 360 * Math.floor(place / 360)), bracketOf(up, ys[column])];
    const along = (row: number): number => (1 - right) * heights[row * nx + (west % nx)] + right * heights[row * nx + (east % nx)];
    return (1 - top) * along(south) + top * along(north);
  });
  const [lowest, highest] = extremes(ground);
  return { shape: [ny, nx], lowest, highest, read: ([rows, columns]) => gathered(ground, [Array.from(rows, (row) => row * nx), [...columns]]) };
}
