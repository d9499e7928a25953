// The baroclinic jets of Jablonowski and Williamson (2006), which are given on surfaces of η = p / p0.
//
// They are defined for a shallow atmosphere. Along an isobar the balance reads dΦ = (2 Ω u + u² / s) ds, with s the
// distance from the axis, in a deep one too. So the same formulas serve there with Γ cos(lat) for the cosine.
import { cos, exp, log, pow, sin } from "../../base/math.js";
import { GAS_CONSTANT, KAPPA } from "../air.js";
import { type Atmosphere, type Planet, radiiAt } from "./atmosphere.js";

const JET_SPEED = 35;
const JET_LEVEL = 0.252;
const TROPOPAUSE = 0.2;
const GROUND_TEMPERATURE = 288;
const LAPSE_RATE = 0.005;
const STRATOSPHERE_WARMING = 4.8e5;
const MOST_ITERATIONS = 50;
const MOST_KNOWN = 1024;

interface Isobar {
  readonly geopotential: number;
  readonly temperature: number;
  readonly u: number;
}

/** The integral of (1 - x)⁵ / x from x to 1. */
const warmingIntegral = (x: number): number => -log(x) - 137 / 60 + x * (5 - x * (5 - x * (10 / 3 - x * (5 / 4 - x / 5))));

/** All that depends on η alone. */
function levelOf(gravity: number, gasConstant: number, eta: number): Record<"jet" | "shear" | "geopotential" | "temperature", number> {
  const angle = ((eta - JET_LEVEL) * Math.PI) / 2;
  const root = Math.sqrt(Math.max(0, cos(angle)));
  const cooling = pow(eta, (gasConstant * LAPSE_RATE) / gravity);
  const [warming, lift] = eta < TROPOPAUSE ? [pow(TROPOPAUSE - eta, 5), pow(TROPOPAUSE, 5) * warmingIntegral(eta / TROPOPAUSE)] : [0, 0];
  return {
    jet: JET_SPEED * pow(root, 3),
    shear: ((3 * Math.PI * eta * JET_SPEED) / (4 * gasConstant)) * sin(angle) * root,
    geopotential: ((GROUND_TEMPERATURE * gravity) / LAPSE_RATE) * (1 - cooling) + gasConstant * STRATOSPHERE_WARMING * lift,
    temperature: GROUND_TEMPERATURE * cooling + STRATOSPHERE_WARMING * warming,
  };
}

/** The isobars by c, the distance from the axis in radii, and then by η. It remembers some η, which columns often share. */
export function jablonowskiIsobars({ radius, rotation, gravity }: Omit<Planet, "deep">, gasConstant: number = GAS_CONSTANT): (c: number) => (eta: number) => Isobar {
  const known = new Map<number, ReturnType<typeof levelOf>>();
  return (c) => {
    const sineSquared = 1 - c * c;
    const curvature = 10 / 63 - 2 * pow(sineSquared, 3) * (c * c + 1 / 3);
    const coriolis = radius * rotation * (1.6 * pow(c, 3) * (sineSquared + 2 / 3) - Math.PI / 4);
    return (eta) => {
      const level = known.get(eta) ?? levelOf(gravity, gasConstant, eta);
      if (known.size < MOST_KNOWN) known.set(eta, level);
      const { jet, shear, geopotential, temperature } = level;
      return { geopotential: geopotential + jet * (curvature * jet + coriolis), temperature: temperature + shear * (2 * curvature * jet + coriolis), u: 4 * jet * c * c * sineSquared };
    };
  };
}

export function jablonowskiAtmosphere(planet: Planet): Atmosphere {
  const isobars = jablonowskiIsobars(planet);
  return (latitude, z) => {
    const radii = radiiAt(planet, z);
    const [isobar, geopotential] = [isobars(radii * cos(latitude)), (planet.gravity * z) / radii];
    // Newton's method in log η, where the slope is -R T.
    let logEta = -geopotential / (GAS_CONSTANT * GROUND_TEMPERATURE);
    for (let left = MOST_ITERATIONS; left > 0; left--) {
      const guess = isobar(exp(logEta));
      const change = (guess.geopotential - geopotential) / (GAS_CONSTANT * guess.temperature);
      logEta += change;
      if (Math.abs(change) < 1e-10) break;
    }
    const [{ temperature, u }, exner] = [isobar(exp(logEta)), exp(KAPPA * logEta)];
    return { theta: temperature / exner, exner, u, vapour: 0 };
  };
}

/** The height at which that atmosphere has 1000 hPa, by latitude in radians. */
export function jablonowskiGround(planet: Planet): (latitude: number) => number {
  const isobars = jablonowskiIsobars(planet);
  return (latitude) => {
    let z = 0;
    // Each pass gains a factor of about z over the radius.
    for (let pass = 0; pass < 8; pass++) z = (radiiAt(planet, z) * isobars(radiiAt(planet, z) * cos(latitude))(1).geopotential) / planet.gravity;
    return z;
  };
}
