// The standard atmosphere of aviation, in SI units and geopotential metres.
import { exp, log, pow } from "../base/math.js";
import { GAS_CONSTANT, GRAVITY } from "./air.js";

interface Stratum {
  readonly height: number;
  /** The rise of temperature with height. */
  readonly gradient: number;
  readonly temperature: number;
  readonly pressure: number;
}

const GRADIENTS = [[11e3, 0], [20e3, 1e-3], [32e3, 2.8e-3], [47e3, 0], [51e3, -2.8e-3], [71e3, -2e-3], [84852, 0]];
const LAPSE = GRAVITY / GAS_CONSTANT;

function within({ height: base, gradient, temperature: start, pressure }: Stratum, height: number): { temperature: number; pressure: number } {
  const temperature = start + gradient * (height - base);
  return { temperature, pressure: pressure * (gradient === 0 ? exp((LAPSE * (base - height)) / start) : pow(start / temperature, LAPSE / gradient)) };
}

const STRATA: readonly Stratum[] = GRADIENTS.reduce(
  (strata, [height, gradient]) => [...strata, { height, gradient, ...within(strata[strata.length - 1], height) }],
  [{ height: 0, gradient: -6.5e-3, temperature: 288.15, pressure: 101325 }],
);

export interface StandardAir {
  readonly temperature: number;
  readonly pressure: number;
  readonly density: number;
}

export function standardAir(height: number): StandardAir {
  const air = within(STRATA.findLast((stratum) => stratum.height <= height) ?? STRATA[0], height);
  return { ...air, density: air.pressure / (GAS_CONSTANT * air.temperature) };
}

export function standardHeight(pressure: number): number {
  const { height, gradient, temperature, pressure: base } = STRATA.findLast((stratum) => stratum.pressure >= pressure) ?? STRATA[0];
  return height + temperature * (gradient === 0 ? log(base / pressure) / LAPSE : (pow(base / pressure, gradient / LAPSE) - 1) / gradient);
}
