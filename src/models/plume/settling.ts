import { exp, pow } from "../../base/math.js";
import { GAS_CONSTANT, GRAVITY } from "../../physics/air.js";
import type { StandardAir } from "../../physics/standard-atmosphere.js";

/** The iteration below at least halves its error each time. */
const ITERATIONS = 60;

/** The terminal speed of a sphere, in SI units: Stokes' law with slip in thin air, and with more drag as the Reynolds number grows. */
export function terminalSpeed(diameter: number, particleDensity: number, { temperature, pressure, density }: StandardAir): number {
  // Sutherland's law.
  const viscosity = (1.458e-6 * temperature * Math.sqrt(temperature)) / (temperature + 110.4);
  const knudsen = ((2 * viscosity) / (pressure * diameter)) * Math.sqrt((Math.PI * GAS_CONSTANT * temperature) / 2);
  const slip = 1 + knudsen * (1.257 + 0.4 * exp(-1.1 / knudsen));
  const stokes = (slip * particleDensity * GRAVITY * diameter * diameter) / (18 * viscosity);
  let speed = stokes;
  for (let k = 0; k < ITERATIONS; k++) {
    const reynolds = (density * speed * diameter) / viscosity;
    // The drag over that of Stokes. Its coefficient levels off at 0.44.
    const drag = Math.max(1 + 0.15 * pow(reynolds, 0.687), (0.44 * reynolds) / 24);
    speed = Math.sqrt((speed * stokes) / drag);
  }
  return speed;
}
