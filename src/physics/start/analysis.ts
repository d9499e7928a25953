// A start from gridded data, on pressure levels or in hybrid layers.
import { bracketOf, gathered, product, tabulate } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { cos, log, sin } from "../../base/math.js";
import { once } from "../../base/once.js";
import { checkArray, checkKeys } from "../../base/validate.js";
import { indexRange } from "../../grid/field-reader.js";
import { DEGREE } from "../../grid/structured.js";
import { Harmonics } from "../../numerics/harmonics.js";
import { cellAround, coversGlobe, widthsOf } from "../../numerics/lon-lat.js";
import type { PlanetConstants } from "../planet.js";
import { standardHeight } from "../standard-atmosphere.js";
import { Excerpt, warmed, withoutGaps } from "./excerpt.js";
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

export type AnalysisField = "u" | "v" | "temperature" | "q" | "height" | "ps" | "ground";

/** An analysis whose fields are still in their files. A model reads only the columns round its own. */
export interface AnalysisFile extends Pick<Analysis, "lon" | "lat" | "pressures"> {
  readonly hybrid?: Readonly<Record<"a" | "b", ArrayLike<number>>>;
  /** A new array by level, or for one `level`, and then by the `columns`, which are indices in a map. Undefined for a field that it lacks. */
  read(name: AnalysisField, columns: Int32Array, level?: number): Float64Array | undefined;
}

/** @internal A state that holds at some places, and perhaps only there. */
export type StateAround = (places: readonly Readonly<Record<"lon" | "lat", number>>[]) => InitialState;

/** The degree up to which the lowest level is balanced, from about twice as many latitudes. */
const BALANCED_DEGREES = 15;

function checkAxes({ lon, lat, pressures }: Analysis | AnalysisFile): void {
  for (const [name, values] of Object.entries({ lon, lat, ...(pressures && { pressures }) })) {
    checkArray(`analysis.${name}`, values, [Math.max(2, values?.length ?? 0)], Number.MAX_VALUE);
    const fall = Array.from(values).findIndex((value, k) => (k > 0 ? value <= values[k - 1] : name === "pressures" && value <= 0));
    if (fall >= 0) throw invalidOption(`analysis.${name}`, `The ${name} of the analysis must rise${name === "pressures" ? " from above 0" : ""}, and entry ${fall} is ${values[fall]}. Sort them, and drop repeats.`);
  }
  if (!coversGlobe(lon, lat)) throw new FoehnError("missing-data", {}, `The analysis covers lon ${lon[0]} to ${lon[lon.length - 1]} and lat ${lat[0]} to ${lat[lat.length - 1]}, and a global model needs the whole globe.`);
}

function inMemory(analysis: Analysis): AnalysisFile {
  const { lon, lat, pressures, hybrid } = analysis;
  const read: AnalysisFile["read"] = (name, columns, level) => {
    const isMap = name === "ps" || name === "ground";
    const [given, shape] = [isMap ? hybrid?.[name] : analysis[name], [isMap ? 1 : (pressures?.length ?? (hybrid?.a.length ?? 0) - 1), lat.length, lon.length]];
    if (given === undefined && (name === "q" || name === "height")) return undefined;
    if (given?.length !== product(shape)) checkArray(`analysis.${isMap ? "hybrid." : ""}${name}`, given as number[], shape.slice(Number(isMap)), Infinity);
    return gathered(given as number[], [(level === undefined ? [...new Array(shape[0]).keys()] : [level]).map((each) => each * lat.length * lon.length), [...columns]]);
  };
  return { lon, lat, pressures, hybrid, read };
}

/** The lowest value of each column that is not under the ground. */
function lowestOf(analysis: AnalysisFile, name: AnalysisField, columns: Int32Array): Float64Array {
  let values = new Float64Array(columns.length).fill(NaN);
  for (let level = (analysis.pressures?.length ?? 0) - 1; level >= 0 && !values.every(Number.isFinite); level--) {
    const above = analysis.read(name, columns, level) as Float64Array;
    values = values.map((value, place) => (Number.isFinite(value) ? value : above[place]));
  }
  return withoutGaps(analysis, name, columns, values);
}

/** The geopotential of the lowest level whose gradient is nearest to -f k × v, about a mean of 0. */
function balancedGeopotential(analysis: AnalysisFile, { rotation, radius }: PlanetConstants): (lon: number, lat: number) => number {
  const { lon, lat } = analysis;
  const every = Math.max(1, Math.floor(lat.length / (4 * BALANCED_DEGREES)));
  const [columns, rows] = [lon, lat].map(({ length }) => tabulate(Math.ceil(length / every), (k) => k * every));
  const [widths, heights] = [widthsOf(columns.map((k) => lon[k])), widthsOf(rows.map((k) => lat[k]))];
  const points = indexRange(0, columns.length * rows.length).map((point) => rows[Math.floor(point / columns.length)] * lon.length + columns[point % columns.length]);
  const [u, v] = (["u", "v"] as const).map((name) => lowestOf(analysis, name, points));
  const harmonics = new Harmonics(Math.min(BALANCED_DEGREES, Math.floor(lat.length / 2)));
  const { potential } = harmonics.analyse(points.length, (point) => {
    const [i, j] = [point % columns.length, Math.floor(point / columns.length)];
    const angle = lat[rows[j]] * DEGREE;
    const turning = 2 * rotation * radius * sin(angle);
    return [lon[columns[i]], lat[rows[j]], (widths[i] * heights[j] * DEGREE * DEGREE * cos(angle)) / (4 * Math.PI), turning * v[point], -turning * u[point]];
  });
  return (east, north) => (harmonics.visit(east, north), potential.reduce((sum, coefficient, at) => sum + coefficient * harmonics.values[at], 0));
}

/** It is linear in longitude, latitude and log p, and constant above the highest level. */
function isobaricState(excerpt: Excerpt, pressures: ArrayLike<number>, planet: PlanetConstants, balanced: () => ReturnType<typeof balancedGeopotential>): InitialState {
  const [{ u, v, temperature, q, height, columns }, levels, logs] = [excerpt, pressures.length, Float64Array.from(pressures, log)];
  const bottom = pressures[levels - 1];
  return (lon, lat) => {
    const read = excerpt.bilinearAt(lon, lat);
    const [us, vs, temperatures, qs] = [u, v, temperature, q].map((field) => tabulate(levels, (level) => (field ? read(field, level * columns.length) : 0)));
    const at = (pressure: number): AirSample => {
      const [low, high, share] = bracketOf(logs, log(pressure));
      const between = (values: Float64Array): number => values[low] + share * (values[high] - values[low]);
      return { u: between(us), v: between(vs), temperature: pressure > bottom ? warmed(temperatures[levels - 1], pressure / bottom, planet) : between(temperatures), q: between(qs) };
    };
    return { pressure: bottom, geopotential: height ? planet.gravity * read(height, (levels - 1) * columns.length) : planet.gravity * standardHeight(bottom) + balanced()(lon, lat), at };
  };
}

/** @internal Arrays are checked whole, and a file where it is read. */
export function analysedState(given: Analysis | AnalysisFile, planet: PlanetConstants, moist: boolean): StateAround {
  checkKeys("analysis", given, ["lon", "lat", "pressures", "hybrid", ...("read" in given ? ["read"] : ["u", "v", "temperature", "q", "height"])] as never[]);
  const { lon, lat, pressures, hybrid } = given;
  if (!pressures === !hybrid) throw invalidOption("analysis", "An analysis needs either pressures or hybrid, and not both.");
  checkAxes(given);
  if (hybrid) for (const name of ["a", "b"] as const) checkArray(`analysis.hybrid.${name}`, hybrid[name], [Math.max(2, hybrid.a?.length ?? 0)], Number.MAX_VALUE);
  const analysis = "read" in given ? given : inMemory(given);
  const balanced = once(() => balancedGeopotential(analysis, planet));
  const stateOn = (columns: Int32Array): InitialState => {
    const excerpt = new Excerpt(analysis, columns, planet, moist);
    return pressures ? isobaricState(excerpt, pressures, planet, balanced) : layeredState(excerpt, planet);
  };
  const whole = analysis === given ? undefined : stateOn(indexRange(0, lon.length * lat.length));
  return (places) => whole ?? stateOn(Int32Array.from(new Set(places.flatMap((place) => cellAround(lon, lat, place.lon, place.lat)[0]))).sort());
}
