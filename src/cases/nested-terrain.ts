// A file's terrain for domains of any spacing. All are levelled alike toward the outer domain's sides, so that those can wrap.
import { extremes, sum } from "../base/arrays.js";
import { sin } from "../base/math.js";
import { nonNegative } from "../base/validate.js";
import { StructuredGrid } from "../grid/structured.js";
import type { TerrainOptions } from "../io/terrain/read-terrain.js";
import { type PlacementOptions, terrainOnGrid } from "../io/terrain/resample.js";
import { shareTerrain } from "../io/terrain/share-terrain.js";
import { facesOf } from "../models/nested/grid.js";
import type { Runtime } from "../runtime/runtime.js";

export async function terrainForNests(runtime: Runtime, file: string, outer: StructuredGrid, { variable, units, taper: given, ...placement }: TerrainOptions & PlacementOptions): Promise<{ terrain: (grid: StructuredGrid) => Float64Array; lowest: number }> {
  const read = await shareTerrain(runtime, file, { variable, units });
  const sides = outer.axes.slice(1).map(facesOf);
  const taper = nonNegative("terrain.taper", given ?? Math.min(...sides.map(([low, high]) => high - low)) / 10);
  const sampled = (grid: StructuredGrid): Float64Array => terrainOnGrid(read, grid, { ...placement, taper: 0 });
  const inward = ({ axes, boundary }: StructuredGrid): Float64Array =>
    new StructuredGrid(axes.slice(1), boundary.slice(1)).sample((position) => Math.min(...sides.map(([low, high], k) => Math.min(position[k] - low, high - position[k]))));
  const [heights, distances] = [sampled(outer), inward(outer)];
  const rim = heights.filter((_, flat) => distances[flat] < Math.max(...outer.axes.slice(1).map(({ spacing }) => spacing)));
  const level = sum(rim) / rim.length;
  const terrain = (grid: StructuredGrid): Float64Array => {
    const own = sampled(grid);
    return inward(grid).map((distance, flat) => (distance < taper ? level + (own[flat] - level) * sin((Math.PI * distance) / (2 * taper)) ** 2 : own[flat]));
  };
  return { terrain, lowest: extremes(terrain(outer))[0] };
}
