import { bracketOf } from "../base/arrays.js";
import { extremesOver, indexAlong } from "../grid/across.js";
import { boxGrid, sphereGrid } from "../grid/box.js";
import { indexRange } from "../grid/field-reader.js";
import { evenShare, planOf } from "../grid/part.js";
import { SharedMap } from "../grid/shared-map.js";
import { SharedRows } from "../grid/shared-rows.js";
import { type StructuredGrid, eastOf } from "../grid/structured.js";
import type { TerrainFile } from "../io/terrain/raster.js";
import { type Ground, type PlacementOptions, groundOf, groundOnGrid } from "../io/terrain/resample.js";
import { HorizontalMap } from "../models/all-scale/horizontal-map.js";
import type { GridMap } from "../models/all-scale/options.js";
import { PlanMap } from "../models/all-scale/plan-map.js";
import { type Definitions, Scope } from "../numerics/formula/scope.js";
import { allOrNone } from "../runtime/ranks.js";
import { type Runtime, engineOf } from "../runtime/runtime.js";

/** A file's heights for the columns of a grid, where its maps have them at the start. */
export async function terrainUnder(runtime: Runtime, terrain: TerrainFile, grid: StructuredGrid, map: GridMap | undefined, define: Definitions | undefined, placement: PlacementOptions): Promise<Ground> {
  const { ranks } = engineOf(runtime);
  const part = grid.shape.length > 2 ? evenShare(grid, ranks, 1) : grid;
  const maps = HorizontalMap.allOf(part, new Scope(part, define), map);
  const [x, y] = allOrNone(ranks, () => maps.map((each) => each?.positionsAt(0)));
  if (!maps.some((each) => each instanceof PlanMap)) return groundOnGrid(runtime, terrain, grid, { ...placement, nodes: { x, y } });
  // Such columns lie in no rows, so they interpolate an even grid that covers them.
  const [plan, [, ny, nx]] = [planOf(part), grid.shape];
  const [xs, ys] = [x ?? grid.centres(2), y ?? grid.centres(1)].map((places, k) => (maps[k] instanceof PlanMap ? places : Float64Array.from(indexRange(0, plan.cells).map(indexAlong(plan, 1 - k)), (index) => places[index])));
  const even = grid.radius === undefined ? boxGrid({ x: extremesOver(plan, xs), y: extremesOver(plan, ys), z: [0, 1], nx, ny, nz: 3, sides: "open" }) : sphereGrid({ nx, ny, nz: 3, z: [0, 1], radius: grid.radius });
  const [across, up] = [[...even.centres(2), ...(even.radius === undefined ? [] : [360])], even.centres(1)];
  const rows = Int32Array.from(new Set(Array.from(ys, (place) => bracketOf(up, place).slice(0, 2)).flat()));
  const [heights, placeOf] = [(await groundOnGrid(runtime, terrain, even, placement)).read([rows, indexRange(0, nx)]), new Map(Array.from(rows, (row, k) => [row, k * nx]))];
  const ground = xs.map((place, column) => {
    const [[west, east, right], [south, north, top]] = [bracketOf(across, even.radius === undefined ? place : eastOf(place, 0)), bracketOf(up, ys[column])];
    const along = (start: number): number => (1 - right) * heights[start + (west % nx)] + right * heights[start + (east % nx)];
    return (1 - top) * along(placeOf.get(south) as number) + top * along(placeOf.get(north) as number);
  });
  return groundOf(new SharedMap(new SharedRows(ranks, ny, nx), ground), grid);
}
