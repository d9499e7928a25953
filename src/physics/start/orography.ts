// A fine raster, averaged over the area of each column.
import { bracketOf, tabulate } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { widened } from "../../base/holes.js";
import { cos, exp, sin } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { checkArray } from "../../base/validate.js";
import type { Columns } from "../../grid/columns/columns.js";
import { SharedMap } from "../../grid/shared-map.js";
import { DEGREE } from "../../grid/structured.js";
import { bilinearAt, coversGlobe, widthsOf } from "../../numerics/lon-lat.js";

/** As `readTerrain` or `shareTerrain` gives it: rising longitudes and latitudes, and rows from south to north. */
export interface GlobalRaster {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly heights: Float64Array | SharedMap;
  readonly units?: string;
}

/** A Gaussian is cut off at so many widths. */
const REACH = 3;
/** The ranks pass a raster round in bands of about so many points. */
const BAND_POINTS = 2 ** 16;

/** Each point counts for the column that weighs most in interpolation to it. A column without any is interpolated. */
function areaAverage(columns: Columns, { x, y }: GlobalRaster, heights: SharedMap): Float64Array {
  const [sums, areas, between] = [0, 1, 2].map(() => new Float64Array(columns.count));
  const [own, southOf] = [new Map(Array.from(sums, (_, column) => [columns.numberOf(column), column])), columns.lat.map((lat) => bracketOf(y, lat)[0])];
  const [widths, depths, cosines, sines] = [widthsOf(x), widthsOf(y), x.map((lon) => cos(lon * DEGREE)), x.map((lon) => sin(lon * DEGREE))];
  const addRow = (row: number, values: Float64Array): void => {
    const [parallel, z] = [cos(y[row] * DEGREE), sin(y[row] * DEGREE)];
    const weights = columns.plan.interpolation(x.length, (i) => [parallel * cosines[i], parallel * sines[i], z]);
    for (let i = 0; i < x.length && x[i] < x[0] + 360 - 1e-6; i++) {
      let [nearest, most] = [-1, 0];
      weights.each(i, (number, weight) => weight > most && ([nearest, most] = [number, weight]));
      const [column, area] = [own.get(nearest), widths[i] * depths[row] * parallel];
      if (column === undefined || Number.isNaN(values[i])) continue;
      sums[column] += area * values[i];
      areas[column] += area;
    }
  };
  for (let first = 0, step = Math.ceil(BAND_POINTS / x.length); first < y.length; first += step) {
    const [end, band] = [Math.min(y.length, first + step), heights.band([first, Math.min(y.length, first + step + 1)])];
    for (let row = first; row < end; row++) addRow(row, band.subarray((row - first) * x.length));
    southOf.forEach((row, column) => row >= first && row < end && (between[column] = bilinearAt(x, y, columns.lon[column], columns.lat[column])(band, -first * x.length)));
  }
  return sums.map((sum, column) => (areas[column] > 0 ? sum / areas[column] : between[column]));
}

/** Replaces a line by its means under a Gaussian of `width` points. It wraps, or else is cut off at its ends. Holes do not count. */
function blurred(line: Float64Array, width: number, wraps: boolean): Float64Array {
  const { length } = line;
  const reach = Math.min(Math.floor(REACH * width), wraps ? (length - 1) >> 1 : length);
  const bell = tabulate(reach + 1, (away) => exp(-((away / width) ** 2) / 2));
  return line.map((_, at) => {
    let [sum, total] = [0, 0];
    for (let away = -reach; away <= reach; away++) {
      const value = line[wraps ? (at + away + length) % length : at + away];
      if (!Number.isFinite(value)) continue;
      sum += bell[Math.abs(away)] * value;
      total += bell[Math.abs(away)];
    }
    return sum / total;
  });
}

/** An evenly spaced raster under a Gaussian whose standard deviation is `degrees` of arc. */
function smoothed({ x, y }: GlobalRaster, { rows, own, rows: { own: [south, north] } }: SharedMap, degrees: number): SharedMap {
  const [[across, up], heights] = [[x, y].map((axis) => (axis[axis.length - 1] - axis[0]) / (axis.length - 1)), own.slice()];
  y.subarray(south, north).forEach((lat, row) => heights.set(blurred(own.subarray(row * x.length, (row + 1) * x.length), degrees / across / Math.max(1e-9, cos(lat * DEGREE)), true), row * x.length));
  const [first, end] = widened([south, north], Math.floor(REACH * (degrees / up)), y.length);
  const around = rows.fetch(heights, [first, end]);
  for (let i = 0; i < x.length; i++) {
    const meridian = blurred(tabulate(end - first, (row) => around[row * x.length + i]), degrees / up, false);
    for (let row = south; row < north; row++) heights[(row - south) * x.length + i] = meridian[row - first];
  }
  return new SharedMap(rows, heights);
}

/** @internal Heights on the columns, of a raster that is first raised to `floor` and smoothed over `degrees`. All ranks must call it. */
export function orographyOn(columns: Columns, raster: GlobalRaster, floor: number, degrees: number): Float64Array {
  const { x, y, heights, units } = raster;
  if (heights?.length !== x?.length * y?.length) checkArray("terrain.heights", heights as Float64Array, [y?.length, x?.length], Infinity);
  if (units === "metres" || !coversGlobe(x, y)) throw new FoehnError("missing-data", { option: "terrain" }, `terrain must cover the globe in longitude and latitude, and it has x from ${formatNumber(x[0])} to ${formatNumber(x[x.length - 1])} and y from ${formatNumber(y[0])} to ${formatNumber(y[y.length - 1])}.`);
  const { rows, own } = SharedMap.of(heights, y.length, x.length);
  const raised = new SharedMap(rows, Float64Array.from(own, (height) => Math.max(floor, height)));
  return areaAverage(columns, raster, degrees > 0 ? smoothed(raster, raised, degrees) : raised);
}
