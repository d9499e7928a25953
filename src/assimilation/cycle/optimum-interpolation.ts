// x_a = x_b + B Hᵀ (H B Hᵀ + R)⁻¹ (y - H x_b) on a sphere, as GME's analysis has it (Majewski et al. 2002, table 3a).
import { tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { log } from "../../base/math.js";
import { checkKeys, finite, nonNegative, oneOf, positive, refuse, wholeNumber } from "../../base/validate.js";
import { type PlanetConstants, type PlanetOptions, planetOf } from "../../physics/planet.js";
import { type BoxRules, Boxes, type Sighting, type Solution, type Verdict } from "./boxes.js";
import { GuessErrors } from "./guess-errors.js";

const VARIABLES = ["height", "u", "v", "temperature", "humidity"] as const;
/** What `optimumInterpolation` analyses. */
export type AnalysedVariable = "height" | "u" | "v" | "temperature" | "humidity";

/** An observation less the first guess at its place, which is in degrees and hPa. Heights are in metres, and the relative humidity is from 0 to 1. */
export interface Departure {
  lon: number;
  lat: number;
  pressure: number;
  variable: AnalysedVariable;
  departure: number;
  /** The standard deviation of the observation's error. */
  error: number;
}

export interface OptimumInterpolationOptions {
  /** Of the first guess's height, in metres; 15 by default. The temperature's follows hydrostatically. */
  heightError?: number;
  /** Of its rotational wind, in m/s; by default geostrophic. */
  windError?: number;
  /** Of the Gaussian correlation: in metres, 400 km by default, and in log p, 0.4. */
  length?: number;
  verticalLength?: number;
  /** How geostrophic the wind is poleward of 30°, from 0 to 1; 0.9 by default. */
  coupling?: number;
  /** The divergent share of the wind's variance; 0.1 by default. */
  divergence?: number;
  /** The same for relative humidity; 0.15 and 350 km by default. */
  humidityError?: number;
  humidityLength?: number;
  /** An observation that is so many standard deviations from the first guess, or from the analysis of all others, is rejected; 4 by default. */
  rejection?: number;
  /** In metres; 1200 km by default. Crowded boxes are smaller. */
  boxSize?: number;
  /** A box takes the nearest so many; 400 by default. */
  mostObservations?: number;
}

/** @internal */
export const INTERPOLATION_KEYS = ["heightError", "windError", "length", "verticalLength", "coupling", "divergence", "humidityError", "humidityLength", "rejection", "boxSize", "mostObservations"] as const;

/** An analysis, which can be evaluated anywhere. */
export interface Increments {
  /** For each departure. */
  readonly verdicts: readonly Verdict[];
  /** What the analysis adds to the first guess, at pressures in hPa. It is fastest if calls share them. */
  at(variable: AnalysedVariable, lon: number, lat: number, pressures: readonly number[]): Float64Array;
}

function share(option: string, value: number, most: number): number {
  return nonNegative(option, value) <= most ? value : refuse(option, value, `from 0 to ${most}`);
}

/** @internal Checks the options at once. `prefix` is their table in messages. */
export function analyser(options: OptimumInterpolationOptions, planet: PlanetConstants, prefix: string): (departures: readonly Departure[]) => Increments {
  const size = (key: keyof OptimumInterpolationOptions, usual: number): number => positive(prefix + key, options[key] ?? usual);
  if (planet.rotation === 0 && options.windError === undefined) throw invalidOption(`${prefix}windError`, `A planet that does not turn has no geostrophic wind. Give ${prefix}windError.`);
  const model = { verticalLength: size("verticalLength", 0.4), coupling: share(`${prefix}coupling`, options.coupling ?? 0.9, 1), divergence: share(`${prefix}divergence`, options.divergence ?? 0.1, 0.9) };
  const errors = [
    new GuessErrors({ ...model, deviation: size("heightError", 15), length: size("length", 400e3), windError: options.windError === undefined ? undefined : size("windError", 0) }, planet),
    new GuessErrors({ ...model, deviation: size("humidityError", 0.15), length: size("humidityLength", 350e3) }, planet),
  ];
  const rules: BoxRules = { size: Math.max(1e-3, size("boxSize", 1200e3) / planet.radius), most: wholeNumber(`${prefix}mostObservations`, options.mostObservations ?? 400, 1, 5000), rejection: size("rejection", 4) };
  return (departures) => {
    const kindOf = (variable: string): number => Number(variable === "humidity");
    const sightings = departures.map(({ lon, lat, pressure, variable, departure, error }): Sighting => {
      const { at, logPressure, sloped, size: amount, wind } = errors[kindOf(variable)].probe(variable, lon, lat, pressure);
      return { at, logPressure, sloped, size: amount, wind, lon, lat, departure, error, verdict: "used" };
    });
    const boxes = errors.map((each, kind) => new Boxes(each, sightings.filter((_, k) => kindOf(departures[k].variable) === kind), rules));
    // By whether the variable is a slope: for each box, the vertical correlations with the last pressures that were asked for.
    const profiles = [0, 1].map(() => new Map<Solution, { pressures: readonly number[]; shapes: Float64Array }>());
    const shapesOf = (solution: Solution, of: GuessErrors, sloped: boolean, pressures: readonly number[]): Float64Array => {
      const known = profiles[Number(sloped)].get(solution);
      if (known && known.pressures.length === pressures.length && known.pressures.every((pressure, k) => pressure === pressures[k])) return known.shapes;
      const levels = pressures.map((pressure) => ({ logPressure: log(positive("pressures", pressure)), sloped }));
      const shapes = tabulate(solution.taken.length * levels.length, (at) => of.upward(levels[at % levels.length], solution.taken[Math.floor(at / levels.length)]));
      profiles[Number(sloped)].set(solution, { pressures: [...pressures], shapes });
      return shapes;
    };
    return {
      verdicts: sightings.map(({ verdict }) => verdict),
      at(variable, lon, lat, pressures): Float64Array {
        const [box, { length: count }] = [boxes[kindOf(oneOf("variable", variable, VARIABLES))], pressures];
        const [solution, here, sums] = [box.solutionAt(finite("lon", lon), checkedLatitude("lat", lat)), box.errors.probe(variable, lon, lat, 1), new Float64Array(count)];
        const [{ taken, weights }, shapes] = [solution, shapesOf(solution, box.errors, here.sloped, pressures)];
        for (let k = 0, nearness = 0; k < taken.length; k++) {
          if (k === 0 || taken[k].lon !== taken[k - 1].lon || taken[k].lat !== taken[k - 1].lat) nearness = box.errors.nearness(here.at, taken[k].at);
          const pull = weights[k] * nearness * box.errors.across(here, taken[k]);
          for (let level = 0; level < count; level++) sums[level] += pull * shapes[k * count + level];
        }
        return sums;
      },
    };
  };
}

/** @internal */
export const checkedLatitude = (option: string, lat: number): number => (Math.abs(finite(option, lat)) <= 90 ? lat : refuse(option, lat, "from -90 to 90"));

/** Height, wind and temperature are analysed together, and humidity by itself. */
export function optimumInterpolation(departures: readonly Departure[], options: OptimumInterpolationOptions & { planet?: PlanetOptions } = {}): Increments {
  checkKeys("optimumInterpolation", options, [...INTERPOLATION_KEYS, "planet"]);
  if (!Array.isArray(departures)) refuse("departures", departures, "a list");
  departures.forEach((each: Departure, index) => {
    const label = `departures[${index}]`;
    checkKeys(label, each, ["lon", "lat", "pressure", "variable", "departure", "error"]);
    oneOf(`${label}.variable`, each.variable, VARIABLES);
    checkedLatitude(`${label}.lat`, each.lat);
    for (const key of ["lon", "departure"] as const) finite(`${label}.${key}`, each[key]);
    for (const key of ["pressure", "error"] as const) positive(`${label}.${key}`, each[key]);
  });
  return analyser(options, planetOf(options.planet), "")(departures);
}
