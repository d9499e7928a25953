import { FoehnError, invalidFile } from "../../base/errors.js";
import type { Band } from "../../base/holes.js";
import type { SharedMap } from "../../grid/shared-map.js";

/** 512 MiB as doubles. */
export const MOST_POINTS = 2 ** 26;

/** Heights of the ground in metres, at points in rows from south to north, with x fastest. NaN marks a hole. */
export interface Terrain {
  /** Rising: eastings and northings in metres, or longitudes and latitudes. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly heights: Float64Array;
  readonly units: "metres" | "degrees";
}

/** Terrain whose heights are still in their file. */
export interface TerrainFile extends Omit<Terrain, "heights"> {
  /** The heights in a window. Each range is its first index and the one after its last. */
  read(rows: Band, columns: Band): Promise<Float64Array>;
}

/** Terrain of which each rank holds some rows. All must use it together. */
export interface SharedTerrain extends Omit<Terrain, "heights"> {
  readonly heights: SharedMap;
}

/** As a file stores it: in any direction, and perhaps without saying its units. */
export type Raster = Omit<TerrainFile, "units"> & { readonly units: Terrain["units"] | undefined };

export const indicesIn = ([first, end]: Band): number[] => Array.from({ length: end - first }, (_, k) => first + k);

export function checkSize(file: string, columns: number, rows: number): void {
  if (!(Number.isInteger(columns) && Number.isInteger(rows) && columns >= 2 && rows >= 2)) throw invalidFile(file, `has ${columns} x ${rows} points, and terrain needs at least 2 x 2.`);
  if (columns * rows > MOST_POINTS) throw new FoehnError("too-large", { file }, `${file} has ${columns} x ${rows} points, and the limit is ${MOST_POINTS}. Crop it, for example with gdal_translate -projwin.`);
}

export const evenly = (first: number, spacing: number, count: number): Float64Array => Float64Array.from({ length: count }, (_, k) => first + k * spacing);
