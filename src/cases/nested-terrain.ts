// A file's terrain for domains of any spacing. All are levelled alike toward the outer domain's sides, so that those can wrap.
import { sin } from "../base/math.js";
import { nonNegative } from "../base/validate.js";
import { sumOfTerms } from "../grid/fold.js";
import { SharedMap } from "../grid/shared-map.js";
import type { StructuredGrid } from "../grid/structured.js";
import type { TerrainOptions } from "../io/terrain/read-terrain.js";
import { type Ground, type PlacementOptions, groundOf, sharedOnGrid } from "../io/terrain/resample.js";
import { shareTerrain } from "../io/terrain/share-terrain.js";
import { facesOf } from "../models/nested/grid.js";
import { type Runtime, engineOf } from "../runtime/runtime.js";

export async function terrainForNests(runtime: Runtime, file: string, outer: StructuredGrid, { variable, units, taper: given, ...placement }: TerrainOptions & PlacementOptions): Promise<{ terrain: (grid: StructuredGrid) => Ground; lowest: number }> {
  const [{ ranks }, read] = [engineOf(runtime), await shareTerrain(runtime, file, { variable, units })];
  const sides = outer.axes.slice(1).map(facesOf);
  const taper = nonNegative("terrain.taper", given ?? Math.min(...sides.map(([low, high]) => high - low)) / 10);
  /** The heights, and how far each of this rank's lies from the outer sides. */
  const sampled = (grid: StructuredGrid): [SharedMap, Float64Array] => {
    const heights = sharedOnGrid(read, grid, { ...placement, taper: 0 }, ranks);
    const [{ own: [south], width }, [fromX, fromY]] = [heights.rows, sides.map(([low, high], k) => grid.centres(k + 1).map((place) => Math.min(place - low, high - place))).reverse()];
    return [heights, heights.own.map((_, flat) => Math.min(fromX[flat % width], fromY?.[south + Math.floor(flat / width)] ?? Infinity))];
  };
  const [heights, distances] = sampled(outer);
  const rim = heights.own.filter((_, flat) => distances[flat] < Math.max(...outer.axes.slice(1).map(({ spacing }) => spacing)));
  const level = sumOfTerms(rim, ranks) / sumOfTerms(Float64Array.of(rim.length), ranks);
  const terrain = (grid: StructuredGrid): Ground => {
    const [{ rows, own }, inward] = sampled(grid);
    return groundOf(new SharedMap(rows, inward.map((distance, flat) => (distance < taper ? level + (own[flat] - level) * sin((Math.PI * distance) / (2 * taper)) ** 2 : own[flat]))), grid);
  };
  return { terrain, lowest: terrain(outer).lowest };
}
