import { VAPOUR_CONSTANT } from "../../assembly/hydrostatic/records.js";
import { checkKeys, finite, positive, refuse } from "../base/validate.js";
import { GAS_CONSTANT, HEAT_CAPACITY, REFERENCE_PRESSURE } from "./air.js";

/** In SI units. The defaults are the Earth's, as the test cases of global models have them. */
export interface PlanetOptions {
  radius?: number;
  /** Ω */
  rotation?: number;
  gravity?: number;
  /** R and cp of the dry gas. */
  gasConstant?: number;
  heatCapacity?: number;
  /** Of air at rest, at a height of 0. θ refers to 1000 hPa whatever this is. */
  surfacePressure?: number;
}

/** @internal */
export interface PlanetConstants extends Readonly<Required<PlanetOptions>> {
  readonly kappa: number;
  /** The virtual temperature is T (1 + virtual q). */
  readonly virtual: number;
}

const EARTH: Required<PlanetOptions> = { radius: 6_371_229, rotation: 7.29212e-5, gravity: 9.80616, gasConstant: GAS_CONSTANT, heatCapacity: HEAT_CAPACITY, surfacePressure: REFERENCE_PRESSURE };

/** @internal */
export function planetOf(options: PlanetOptions = {}): PlanetConstants {
  const keys = Object.keys(EARTH) as (keyof PlanetOptions)[];
  checkKeys("planet", options, keys);
  const planet = Object.fromEntries(keys.map((key) => [key, (key === "rotation" ? finite : positive)(`planet.${key}`, options[key] ?? EARTH[key])])) as typeof EARTH;
  if (planet.gasConstant > planet.heatCapacity) refuse("planet.gasConstant", planet.gasConstant, `at most planet.heatCapacity, which is ${planet.heatCapacity}`);
  return { ...planet, kappa: planet.gasConstant / planet.heatCapacity, virtual: VAPOUR_CONSTANT / planet.gasConstant - 1 };
}
