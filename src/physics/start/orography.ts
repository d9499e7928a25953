// A fine raster, averaged over the area of each column.
import { tabulate } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { cos, exp, sin } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { checkArray } from "../../base/validate.js";
import type { Columns } from "../../grid/columns/columns.js";
import { DEGREE } from "../../grid/structured.js";
import { bilinearAt, coversGlobe, widthsOf } from "../../numerics/lon-lat.js";

/** As `readTerrain` gives it: rising longitudes and latitudes, and rows from south to north. */
export interface GlobalRaster {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly heights: Float64Array;
  readonly units?: string;
}

/** A Gaussian is cut off at so many widths. */
const REACH = 3;

/** @internal Each point counts for the column that weighs most in interpolation to it. A column without any is interpolated. */
export function areaAverage(label: string, columns: Columns, { x, y, heights, units }: GlobalRaster): Float64Array {
  if (heights?.length !== x?.length * y?.length) checkArray(`${label}.heights`, heights, [y?.length, x?.length], Infinity);
  if (units === "metres" || !coversGlobe(x, y)) throw new FoehnError("missing-data", { option: label }, `${label} must cover the globe in longitude and latitude, and it has x from ${formatNumber(x[0])} to ${formatNumber(x[x.length - 1])} and y from ${formatNumber(y[0])} to ${formatNumber(y[y.length - 1])}.`);
  const [sums, areas] = [0, 1].map(() => new Float64Array(columns.plan.whole.cells));
  const [widths, depths, cosines, sines] = [widthsOf(x), widthsOf(y), x.map((lon) => cos(lon * DEGREE)), x.map((lon) => sin(lon * DEGREE))];
  y.forEach((lat, row) => {
    const [parallel, z] = [cos(lat * DEGREE), sin(lat * DEGREE)];
    const weights = columns.plan.interpolation(x.length, (i) => [parallel * cosines[i], parallel * sines[i], z]);
    for (let i = 0; i < x.length && x[i] < x[0] + 360 - 1e-6; i++) {
      let [nearest, most] = [-1, 0];
      weights.each(i, (column, weight) => weight > most && ([nearest, most] = [column, weight]));
      const [height, area] = [heights[row * x.length + i], widths[i] * depths[row] * parallel];
      if (nearest < 0 || Number.isNaN(height)) continue;
      sums[nearest] += area * height;
      areas[nearest] += area;
    }
  });
  return tabulate(columns.count, (column) => {
    const number = columns.numberOf(column);
    return areas[number] > 0 ? sums[number] / areas[number] : bilinearAt(x, y, columns.lon[column], columns.lat[column])(heights);
  });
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

/** @internal An evenly spaced raster under a Gaussian whose standard deviation is `degrees` of arc. */
export function smoothed(raster: GlobalRaster, degrees: number): GlobalRaster {
  const [{ x, y }, heights] = [raster, raster.heights.slice()];
  const [across, up] = [x, y].map((axis) => (axis[axis.length - 1] - axis[0]) / (axis.length - 1));
  y.forEach((lat, row) => heights.set(blurred(heights.subarray(row * x.length, (row + 1) * x.length), degrees / across / Math.max(1e-9, cos(lat * DEGREE)), true), row * x.length));
  x.forEach((_, i) => blurred(y.map((__, row) => heights[row * x.length + i]), degrees / up, false).forEach((height, row) => (heights[row * x.length + i] = height)));
  return { ...raster, heights };
}
