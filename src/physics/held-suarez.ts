// The idealised climate of Held and Suarez (1994), by latitude in radians and σ = p / p_ground. Rates are per second.
import { FORCED_CONTRAST, FORCED_EQUATOR, FORCED_LAYER_TOP, FORCED_RATE_ALOFT, FORCED_RATE_AT_GROUND, FORCED_STABILITY, FORCED_STRATOSPHERE } from "../../assembly/physics/records.js";
import { cos, log, pow, sin } from "../base/math.js";
import { KAPPA } from "./air.js";

const DAY = 86_400;

/** From 1 at the ground to 0 at the top of the boundary layer. */
const nearGround = (sigma: number): number => Math.max(0, (sigma - FORCED_LAYER_TOP) / (1 - FORCED_LAYER_TOP));

/** Here σ stands for p / 1000 hPa, which differs over high ground. */
export function equilibriumTheta(latitude: number, sigma: number): number {
  return Math.max(FORCED_STRATOSPHERE * pow(sigma, -KAPPA), FORCED_EQUATOR - FORCED_CONTRAST * sin(latitude) ** 2 - FORCED_STABILITY * log(sigma) * cos(latitude) ** 2);
}

export function thermalRate(latitude: number, sigma: number): number {
  return (FORCED_RATE_ALOFT + (FORCED_RATE_AT_GROUND - FORCED_RATE_ALOFT) * nearGround(sigma) * pow(cos(latitude), 4)) / DAY;
}

export function frictionRate(sigma: number): number {
  return nearGround(sigma) / DAY;
}
