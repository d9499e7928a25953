// Atmospheres to start from, as functions of place and pressure.
import { acos, cos, exp, pow, sin } from "../../base/math.js";
import { DEGREE } from "../../grid/structured.js";
import { jablonowskiIsobars } from "../atmospheres/jablonowski.js";
import type { PlanetConstants } from "../planet.js";
import { standardAir, standardHeight } from "../standard-atmosphere.js";

/** The air at one point, with its wind in m/s. */
export interface AirSample {
  readonly u: number;
  readonly v: number;
  /** The true one, in K. */
  readonly temperature: number;
  /** Specific humidity; 0 if it is left out, or the run is dry. */
  readonly q?: number;
}

/** The air over one place. */
export interface AirProfile {
  /** One pressure in Pa and its geopotential. They are the ground's, unless the run has terrain. */
  readonly pressure: number;
  readonly geopotential: number;
  /** At any pressure in Pa, also under the ground. */
  at(pressure: number): AirSample;
  /** If it comes from layers: the pressures of their interfaces, from the top down. */
  readonly interfaces?: readonly number[];
}

/** By longitude and latitude in degrees. */
export type InitialState = (lon: number, lat: number) => AirProfile;

export const INITIAL_STATES = ["rest", "steady-jet", "baroclinic-wave"] as const;

const MOST_KNOWN = 1024;

/** The temperatures of the standard atmosphere. */
function restingState({ surfacePressure }: PlanetConstants): InitialState {
  const known = new Map<number, AirSample>();
  const at = (pressure: number): AirSample => {
    const sample = known.get(pressure) ?? { u: 0, v: 0, temperature: standardAir(standardHeight(pressure)).temperature };
    if (known.size < MOST_KNOWN) known.set(pressure, sample);
    return sample;
  };
  return () => ({ pressure: surfacePressure, geopotential: 0, at });
}

/** Jablonowski and Williamson (2006). In moist air their temperature is the virtual one (Lauritzen et al. 2010). */
function jetState(planet: PlanetConstants, perturbed: boolean, moist: boolean): InitialState {
  const isobars = jablonowskiIsobars(planet, planet.gasConstant);
  return (lon, lat) => {
    const isobar = isobars(cos(lat * DEGREE));
    const fromTrigger = acos(Math.max(-1, Math.min(1, sin(40 * DEGREE) * sin(lat * DEGREE) + cos(40 * DEGREE) * cos(lat * DEGREE) * cos((lon - 20) * DEGREE))));
    const [puff, humidity] = [perturbed ? exp(-((10 * fromTrigger) ** 2)) : 0, moist ? 0.021 * exp(-pow(lat / 40, 4)) : 0];
    const at = (pressure: number): AirSample => {
      const eta = pressure / planet.surfacePressure;
      const [{ u, temperature }, q] = [isobar(eta), moist ? humidity * exp(-(((eta - 1) / 0.34) ** 2)) : 0];
      return { u: u + puff, v: 0, temperature: temperature / (1 + planet.virtual * q), q };
    };
    return { pressure: planet.surfacePressure, geopotential: isobar(1).geopotential, at };
  };
}

/** @internal */
export function namedState(name: (typeof INITIAL_STATES)[number], planet: PlanetConstants, moist: boolean): InitialState {
  return name === "rest" ? restingState(planet) : jetState(planet, name === "baroclinic-wave", moist);
}
