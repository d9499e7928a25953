// Maps on rising longitudes and latitudes that cover the globe, with longitude varying fastest.
import { bracketOf } from "../base/arrays.js";
import { eastOf } from "../grid/structured.js";

/** Reads a map that starts at `first` in an array. */
export type Bilinear = (values: ArrayLike<number>, first?: number) => number;

/** Whether the gaps across the seam and the poles are no wider than twice the usual ones. */
export function coversGlobe(lon: ArrayLike<number>, lat: ArrayLike<number>): boolean {
  const [across, up] = [lon[lon.length - 1] - lon[0], lat[lat.length - 1] - lat[0]];
  return 360 - across <= (2 * across) / (lon.length - 1) && Math.max(90 + lat[0], 90 - lat[lat.length - 1]) <= (2 * up) / (lat.length - 1);
}

/** The four points round a place, from the south-west one by rows, and how far it is to the east and to the north. */
export function cellAround(lons: ArrayLike<number>, lats: ArrayLike<number>, lon: number, lat: number): [corners: number[], along: number, up: number] {
  const [{ length: width }, turned] = [lons, eastOf(lon, lons[0])];
  const [west, east, along] = turned > lons[width - 1] ? [width - 1, 0, (turned - lons[width - 1]) / (lons[0] + 360 - lons[width - 1])] : bracketOf(lons, turned);
  const [south, north, up] = bracketOf(lats, lat);
  return [[south * width + west, south * width + east, north * width + west, north * width + east], along, up];
}

/** It wraps along longitude, and is constant beyond the last latitudes. A corner without weight is not read. `placeOf` finds a point in a part of the map. */
export function bilinearAt(lons: ArrayLike<number>, lats: ArrayLike<number>, lon: number, lat: number, placeOf?: (point: number) => number): Bilinear {
  const [corners, along, up] = cellAround(lons, lats, lon, lat);
  const [a, b, c, d] = placeOf ? corners.map(placeOf) : corners;
  const between = (low: number, high: number, share: number): number => (share === 0 ? low : share === 1 ? high : low + share * (high - low));
  return (values, first = 0) => between(between(values[first + a], values[first + b], along), between(values[first + c], values[first + d], along), up);
}

/** The width of each point of an axis, from halfway to one neighbour to halfway to the other. */
export const widthsOf = (places: Float64Array): Float64Array => places.map((_, k) => (places[Math.min(places.length - 1, k + 1)] - places[Math.max(0, k - 1)]) / (k > 0 && k < places.length - 1 ? 2 : 1));
