// A file's terrain under a mesh of elements.
import { bracketOf } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { checkKeys, refuse } from "../../base/validate.js";
import type { PlaceFunction } from "../../grid/elements/adapted.js";
import { type ElementMesh, checkElementMesh } from "../../grid/elements/element-mesh.js";
import { boundsOf } from "../../grid/mesh/remap.js";
import { SharedMap } from "../../grid/shared-map.js";
import { eastOf } from "../../grid/structured.js";
import type { SharedTerrain, Terrain } from "../terrain/raster.js";
import { localCoordinates } from "../terrain/resample.js";

/** Values at the centres of pixels also hold in the outer halves of those. */
const reaches = (line: Float64Array, [low, high]: readonly number[]): boolean => low >= 1.51 * line[0] - 0.51 * line[1] && high <= 1.51 * line[line.length - 1] - 0.51 * line[line.length - 2];

function linesUnder(mesh: ElementMesh, terrain: Omit<Terrain, "heights">, centre: readonly number[] | undefined): Float64Array[] {
  const { x, y, units } = terrain;
  if (mesh.radius !== undefined) {
    if (centre) throw invalidOption("centre", "terrain.centre is for a plane. On a globe the terrain lies at its own longitudes and latitudes.");
    if (units !== "degrees" || x[x.length - 1] - x[0] < 360 - 1.01 * (x[1] - x[0]) || !reaches(y, [-89, 89])) throw invalidOption("terrain", "A globe needs terrain of the whole globe, by longitude and latitude.");
    return [x[x.length - 1] < x[0] + 360 ? Float64Array.from([...x, x[0] + 360]) : x, y];
  }
  const bounds = boundsOf(mesh);
  if (!centre && units === "metres" && reaches(x, bounds[0]) && reaches(y, bounds[1])) return [x, y];
  const lines = localCoordinates(terrain, centre);
  const axis = lines.findIndex((line, k) => !reaches(line, bounds[k]));
  if (axis < 0) return lines;
  const [ofMesh, ofFile] = [bounds[axis], [lines[axis][0], lines[axis].at(-1) as number]].map((ends) => ends.map((end) => formatNumber(end)).join(" to "));
  throw invalidOption("terrain", `The mesh runs from ${ofMesh} m along ${"xy"[axis]}, and the terrain only from ${ofFile} m. Narrow the mesh, or move terrain.centre.`);
}

/**
 * The height of a terrain at any place of a mesh, with its holes filled. On a plane `centre` is the terrain's point at x = y = 0.
 * By default that is its middle, unless the mesh lies within it as both are. With shared terrain, all ranks must ask for the same places.
 */
export function terrainOn(mesh: ElementMesh, terrain: Terrain | SharedTerrain, options: { centre?: readonly number[] } = {}): PlaceFunction {
  checkElementMesh(mesh);
  checkKeys("terrainOn", options, ["centre"]);
  if (!(terrain?.heights?.length >= 4)) refuse("terrain", terrain, "the awaited result of readTerrain");
  const [[xs, ys], width] = [linesUnder(mesh, terrain, options.centre), terrain.x.length];
  const heights = SharedMap.of(terrain.heights, terrain.y.length, width).filled() ?? refuse("terrain", terrain, "terrain with at least one height");
  return (x, y) => {
    const [[west, east, across], [south, north, up]] = [bracketOf(xs, mesh.radius === undefined ? x : eastOf(x, xs[0])), bracketOf(ys, y)];
    const inRow = (row: number): number => (1 - across) * heights.at(row, west) + across * heights.at(row, east % width);
    return (1 - up) * inRow(south) + up * inRow(north);
  };
}
