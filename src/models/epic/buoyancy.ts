import { checkKeys, finite, positive } from "../../base/validate.js";

/** A fluid at one level of a hydrostatic column, in SI units. */
export interface FluidLevel {
  gravity: number;
  density: number;
  temperature: number;
  /** At constant pressure. */
  heatCapacity: number;
  /** -(∂ρ/∂T) / ρ at constant pressure, and (∂ρ/∂p) / ρ at constant temperature. */
  expansivity: number;
  compressibility: number;
  /** dρ/dp along the column, with its changes of temperature and composition. */
  densityGradient: number;
}

/** N² in 1/s², for any equation of state (Dowling et al. 2006, eq. A.6). */
export function buoyancyFrequencySquared(level: FluidLevel): number {
  const [sizes, slopes] = [["gravity", "density", "temperature", "heatCapacity"] as const, ["expansivity", "compressibility", "densityGradient"] as const];
  checkKeys("level", level, [...sizes, ...slopes]);
  const [[gravity, density, temperature, heatCapacity], [expansivity, compressibility, gradient]] = [sizes.map((key) => positive(key, level[key])), slopes.map((key) => finite(key, level[key]))];
  return gravity * gravity * (gradient - density * compressibility + (expansivity * expansivity * temperature) / heatCapacity);
}
