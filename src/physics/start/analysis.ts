// A start from gridded data, on pressure levels or in hybrid layers.
import { bracketOf, tabulate } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { cos, log, pow, sin } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { checkArray, checkKeys } from "../../base/validate.js";
import { DEGREE } from "../../grid/structured.js";
import { Harmonics } from "../../numerics/harmonics.js";
import { bilinearAt, coversGlobe, widthsOf } from "../../numerics/lon-lat.js";
import type { PlanetConstants } from "../planet.js";
import { standardHeight } from "../standard-atmosphere.js";
import { layeredState } from "./layered.js";
import type { AirSample, InitialState } from "./states.js";

/** Fields over the globe in SI units: by level from the top down, then by latitude, with longitude varying fastest. */
export interface Analysis {
  /** Rising, in degrees. */
  readonly lon: ArrayLike<number>;
  readonly lat: ArrayLike<number>;
  /** Rising, in Pa. NaN in a field marks a level under the ground. */
  readonly pressures?: ArrayLike<number>;
  /** Instead: layers whose interfaces lie at a + b ps, with maps of ps and of the ground's height. */
  readonly hybrid?: Readonly<Record<"a" | "b" | "ps" | "ground", ArrayLike<number>>>;
  readonly u: ArrayLike<number>;
  readonly v: ArrayLike<number>;
  readonly temperature: ArrayLike<number>;
  readonly q?: ArrayLike<number>;
  /** The geopotential height of pressure levels. Without it that of the lowest is taken to balance its wind. */
  readonly height?: ArrayLike<number>;
}

/** The degree up to which the lowest level is balanced, from about twice as many latitudes. */
const BALANCED_DEGREES = 15;
/** Under the lowest level the air warms at this share of the adiabatic rate: 6.5 K/km on Earth. */
export const LAPSE_SHARE = 2 / 3;

/** @internal */
export const placeIn = ({ lon, lat }: Pick<Analysis, "lon" | "lat">, flat: number): string => `lon = ${formatNumber(lon[flat % lon.length])}, lat = ${formatNumber(lat[Math.floor(flat / lon.length) % lat.length])}`;

function checkAxes({ lon, lat, pressures }: Analysis): void {
  for (const [name, values] of Object.entries({ lon, lat, ...(pressures && { pressures }) })) {
    checkArray(`analysis.${name}`, values, [Math.max(2, values?.length ?? 0)], Number.MAX_VALUE);
    const fall = Array.from(values).findIndex((value, k) => (k > 0 ? value <= values[k - 1] : name === "pressures" && value <= 0));
    if (fall >= 0) throw invalidOption(`analysis.${name}`, `The ${name} of the analysis must rise${name === "pressures" ? " from above 0" : ""}, and entry ${fall} is ${values[fall]}. Sort them, and drop repeats.`);
  }
  if (!coversGlobe(lon, lat)) throw new FoehnError("missing-data", {}, `The analysis covers lon ${lon[0]} to ${lon[lon.length - 1]} and lat ${lat[0]} to ${lat[lat.length - 1]}, and a global model needs the whole globe.`);
}

/** A copy in which each column's levels under the ground continue those above. */
function filled(analysis: Analysis, name: string, given: ArrayLike<number>, levels: number, extend: (above: number, flat: number) => number): Float64Array {
  const [perLevel, { pressures }] = [analysis.lon.length * analysis.lat.length, analysis];
  if (given?.length !== levels * perLevel) checkArray(`analysis.${name}`, given, [levels, analysis.lat.length, analysis.lon.length], Infinity);
  const values = Float64Array.from(given);
  for (let flat = 0; flat < values.length; flat++) {
    if (Number.isFinite(values[flat])) continue;
    const level = Math.floor(flat / perLevel);
    if (!pressures || level === 0 || Number.isFinite(given[flat + perLevel])) {
      const where = `${pressures ? `at ${formatNumber(pressures[level] / 100)} hPa` : `in layer ${level}`} in the column at ${placeIn(analysis, flat)}`;
      throw new FoehnError("missing-data", { field: name }, `The analysis has no ${name} ${where}, which is not under the ground. Fill the gap, or leave that level out.`);
    }
    values[flat] = extend(values[flat - perLevel], flat);
  }
  return values;
}

/** The geopotential whose gradient is nearest to -f k × v, about a mean of 0. */
function balancedGeopotential({ lon, lat }: Analysis, u: Float64Array, v: Float64Array, { rotation, radius }: PlanetConstants): (lon: number, lat: number) => number {
  const every = Math.max(1, Math.floor(lat.length / (4 * BALANCED_DEGREES)));
  const [columns, rows] = [lon, lat].map(({ length }) => tabulate(Math.ceil(length / every), (k) => k * every));
  const [widths, heights] = [widthsOf(columns.map((k) => lon[k])), widthsOf(rows.map((k) => lat[k]))];
  const harmonics = new Harmonics(Math.min(BALANCED_DEGREES, Math.floor(lat.length / 2)));
  const { potential } = harmonics.analyse(columns.length * rows.length, (point) => {
    const [i, j] = [point % columns.length, Math.floor(point / columns.length)];
    const [flat, angle] = [rows[j] * lon.length + columns[i], lat[rows[j]] * DEGREE];
    const turning = 2 * rotation * radius * sin(angle);
    return [lon[columns[i]], lat[rows[j]], (widths[i] * heights[j] * DEGREE * DEGREE * cos(angle)) / (4 * Math.PI), turning * v[flat], -turning * u[flat]];
  });
  return (east, north) => (harmonics.visit(east, north), potential.reduce((sum, coefficient, at) => sum + coefficient * harmonics.values[at], 0));
}

/** @internal It is linear in longitude, latitude and log p, and constant above the highest level. */
export function analysedState(analysis: Analysis, planet: PlanetConstants, moist: boolean): InitialState {
  checkKeys("analysis", analysis, ["lon", "lat", "pressures", "hybrid", "u", "v", "temperature", "q", "height"]);
  const { lon: lons, lat: lats, pressures, hybrid } = analysis;
  if (!pressures === !hybrid) throw invalidOption("analysis", "An analysis needs either pressures or hybrid, and not both.");
  checkAxes(analysis);
  const [levels, perLevel] = [pressures?.length ?? (hybrid?.a?.length ?? 0) - 1, lons.length * lats.length];
  const logs = Float64Array.from(pressures ?? [], log);
  const warmed = (temperature: number, ratio: number): number => temperature * pow(ratio, LAPSE_SHARE * planet.kappa);
  const ratioAt = (flat: number, level: number = Math.floor(flat / perLevel)): number => (pressures as number[])[level] / (pressures as number[])[level - 1];
  const [u, v] = (["u", "v"] as const).map((name) => filled(analysis, name, analysis[name], levels, (above) => above));
  const q = moist && analysis.q ? filled(analysis, "q", analysis.q, levels, (above) => above).map((value) => Math.max(0, value)) : undefined;
  const temperature = filled(analysis, "temperature", analysis.temperature, levels, (above, flat) => warmed(above, ratioAt(flat)));
  if (!pressures) return layeredState(analysis, { u, v, temperature, q }, planet);

  const height = analysis.height && filled(analysis, "height", analysis.height, levels, (above, flat) => above - (planet.gasConstant / planet.gravity) * ((temperature[flat] + temperature[flat - perLevel]) / 2) * log(ratioAt(flat)));
  const [lowest, bottom] = [(levels - 1) * perLevel, pressures[levels - 1]];
  const balanced = height ? undefined : balancedGeopotential(analysis, u.subarray(lowest), v.subarray(lowest), planet);
  return (lon, lat) => {
    const read = bilinearAt(lons, lats, lon, lat);
    const [us, vs, temperatures, qs] = [u, v, temperature, q].map((field) => tabulate(levels, (level) => (field ? read(field, level * perLevel) : 0)));
    const at = (pressure: number): AirSample => {
      const [low, high, share] = bracketOf(logs, log(pressure));
      const between = (values: Float64Array): number => values[low] + share * (values[high] - values[low]);
      return { u: between(us), v: between(vs), temperature: pressure > bottom ? warmed(temperatures[levels - 1], pressure / bottom) : between(temperatures), q: between(qs) };
    };
    return { pressure: bottom, geopotential: planet.gravity * (height ? read(height, lowest) : standardHeight(bottom)) + (balanced?.(lon, lat) ?? 0), at };
  };
}
