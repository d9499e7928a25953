import { type Extent, parallelScale } from "./extent.js";
import type { Range } from "./ticks.js";

const ASPECT = 1.9;
const LEAST_DEGREES = 16;

/** `range` grown about its middle to `size`, and moved or cut to lie within `limits`. */
function fitted([low, high]: Range, size: number, limits: Range): Range {
  const width = Math.min(Math.max(size, high - low), limits[1] - limits[0]);
  const start = Math.max(limits[0], Math.min((low + high - width) / 2, limits[1] - width));
  return [start, start + width];
}

/** The part of a map around the occupied rows and columns. On a globe it may run past the last longitude. */
export function viewAround(lon: Extent, lat: Extent, columns: ReadonlySet<number>, rows: ReadonlySet<number>): { lon: Range; lat: Range } {
  if (columns.size === 0) return { lon: lon.faces, lat: lat.faces };
  const face = ({ faces: [low, high], cells }: Extent, index: number): number => low + ((high - low) * index) / cells;
  const wraps = lon.faces[1] - lon.faces[0] > 359.999;
  const [across, up] = [columns, rows].map((set) => [...set].sort((a, b) => a - b));
  // On a globe the view is what lies outside the widest empty stretch.
  const gaps = across.map((column, k) => (k === 0 ? column + lon.cells - across[across.length - 1] : wraps ? column - across[k - 1] : 0));
  const first = gaps.indexOf(gaps.reduce((a, b) => Math.max(a, b)));
  const lons: Range = [face(lon, across[first]), face(lon, across[first] + lon.cells - gaps[first] + 1)];
  const lats: Range = [face(lat, up[0]), face(lat, up[up.length - 1] + 1)];
  const stretch = ASPECT / parallelScale(lats);
  const height = Math.max(LEAST_DEGREES, 1.2 * (lats[1] - lats[0]), (1.15 * (lons[1] - lons[0])) / stretch);
  const middle = (lons[0] + lons[1]) / 2;
  return { lon: fitted(lons, height * stretch, wraps ? [middle - 180, middle + 180] : lon.faces), lat: fitted(lats, height, lat.faces) };
}
