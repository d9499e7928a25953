import { FoehnError, invalidFile } from "../../base/errors.js";

/** 512 MiB as doubles. */
const MOST_POINTS = 2 ** 26;

/** Heights of the ground in metres, at points in rows from south to north, with x fastest. NaN marks a hole. */
export interface Terrain {
  /** Rising: eastings and northings in metres, or longitudes and latitudes. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly heights: Float64Array;
  readonly units: "metres" | "degrees";
}

/** As a file stores it: in any direction, and perhaps without saying its units. */
export type Raster = Omit<Terrain, "units"> & { readonly units: Terrain["units"] | undefined };

export function checkSize(file: string, columns: number, rows: number): void {
  if (!(Number.isInteger(columns) && Number.isInteger(rows) && columns >= 2 && rows >= 2)) throw invalidFile(file, `has ${columns} x ${rows} points, and terrain needs at least 2 x 2.`);
  if (columns * rows > MOST_POINTS) throw new FoehnError("too-large", { file }, `${file} has ${columns} x ${rows} points, and the limit is ${MOST_POINTS}. Crop it, for example with gdal_translate -projwin.`);
}

export const evenly = (first: number, spacing: number, count: number): Float64Array => Float64Array.from({ length: count }, (_, k) => first + k * spacing);
