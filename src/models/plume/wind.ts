import { cos, exp, sin } from "../../base/math.js";
import { checkArray, refuse } from "../../base/validate.js";
import { DEGREE } from "../../grid/structured.js";
import type { StartDate } from "../model.js";

/** Eastward and northward wind in m/s, with longitude varying fastest and any levels slowest. NaN marks a missing value. */
export interface WindFrame {
  readonly u: ArrayLike<number>;
  readonly v: ArrayLike<number>;
  /** For a wind with levels: the vertical motion in Pa/s, positive downward. Without it, that follows from continuity. */
  readonly omega?: ArrayLike<number>;
}

/** Some rows of one level: indices into `levels`, or 0 without them, and rising indices into `lat`. */
export interface WindPart {
  readonly level: number;
  readonly rows: readonly number[];
}

/** Winds on a longitude-latitude grid. `readWind` makes one from files; any such object will do. */
export interface Wind {
  /** In degrees, in any order and from any meridian. */
  readonly lon: ArrayLike<number>;
  readonly lat: ArrayLike<number>;
  /** Pressures in hPa from the ground up, for `plume3d`. Left out for a wind at one level. */
  readonly levels?: readonly number[];
  /** Seconds from the start of the run for each frame, rising, the first at or before 0. Left out for a steady wind. */
  readonly times?: readonly number[];
  /** It may give just `part`, so that no rank holds a whole frame, or else ignore that. */
  frame(index: number, part?: WindPart): WindFrame;
  readonly start?: StartDate;
  /** Labelled lines that say where the wind comes from and what was chosen. */
  readonly description?: Readonly<Record<string, string>>;
}

const HIGHEST_PRESSURE = 1200;

export function checkWind(wind: Wind): void {
  if (typeof wind?.frame !== "function") refuse("wind", wind, "the awaited result of readWind, or an object with lon, lat and frame");
  for (const [name, largest] of [["lon", 1000], ["lat", 90.001]] as const) {
    if (!(wind[name]?.length >= 2)) refuse(`wind.${name}`, wind[name], "at least 2 coordinates");
    checkArray(`wind.${name}`, wind[name], [wind[name].length], Number.MAX_VALUE);
    const outlier = Array.from(wind[name]).find((degrees) => Math.abs(degrees) > largest);
    if (outlier !== undefined) refuse(`Each ${name === "lon" ? "longitude" : "latitude"} of the wind`, outlier, "in degrees");
  }
  const { times = [0], levels } = wind;
  if (levels !== undefined && !(Array.isArray(levels) && levels.length >= 2 && levels.every((level, k) => level > 0 && level < (k === 0 ? HIGHEST_PRESSURE : levels[k - 1])))) {
    refuse("wind.levels", levels, `at least 2 falling pressures in hPa, between ${HIGHEST_PRESSURE} and 0`);
  }
  if (!(times[0] <= 0) || !times.every((time, index) => Number.isFinite(time) && (index === 0 || time > times[index - 1]))) {
    refuse("wind.times", times, "rising numbers of seconds, the first at or before 0");
  }
}

/** @internal */
export function jetAt(lon: number, lat: number): [u: number, v: number] {
  const [meander, phi, phase] = [13 * DEGREE, lat * DEGREE, 4 * lon * DEGREE - 2];
  // The stream function is that of a straight jet, taken at this displaced latitude.
  const displaced = phi - meander * sin(2 * phi) ** 2 * sin(phase);
  const speed = cos(displaced) * (9 + 38 * exp(-(((Math.abs(displaced) / DEGREE - 50) / 13) ** 2)));
  return [speed * (1 - 2 * meander * sin(4 * phi) * sin(phase)), speed * 16 * meander * sin(phi) ** 2 * cos(phi) * cos(phase)];
}

/** A steady westerly jet in each hemisphere, with four meanders and no divergence. It is no real weather. */
export function analyticJet(): Wind {
  const lon = Float64Array.from({ length: 360 }, (_, i) => i - 180);
  const lat = Float64Array.from({ length: 181 }, (_, j) => j - 90);
  const frame = (): WindFrame => {
    const [u, v] = [new Float64Array(lat.length * lon.length), new Float64Array(lat.length * lon.length)];
    for (let flat = 0; flat < u.length; flat++) [u[flat], v[flat]] = jetAt(lon[flat % lon.length], lat[Math.floor(flat / lon.length)]);
    return { u, v };
  };
  return { lon, lat, frame, description: { wind: "the built-in analytic jet, which is no real weather; --wind FILE takes your own" } };
}
