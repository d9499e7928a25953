// The idealised climate of Held and Suarez (1994), by latitude in radians and σ = p / p_ground. Rates are per second.
import { cos, log, pow, sin } from "../base/math.js";
import { KAPPA } from "./air.js";

const DAY = 86_400;
const BOUNDARY_LAYER_TOP = 0.7;

/** From 1 at the ground to 0 at the top of the boundary layer. */
const nearGround = (sigma: number): number => Math.max(0, (sigma - BOUNDARY_LAYER_TOP) / (1 - BOUNDARY_LAYER_TOP));

/** Here σ stands for p / 1000 hPa, which differs over high ground. */
export function equilibriumTheta(latitude: number, sigma: number): number {
  return Math.max(200 * pow(sigma, -KAPPA), 315 - 60 * sin(latitude) ** 2 - 10 * log(sigma) * cos(latitude) ** 2);
}

export function thermalRate(latitude: number, sigma: number): number {
  return (1 / 40 + (1 / 4 - 1 / 40) * nearGround(sigma) * pow(cos(latitude), 4)) / DAY;
}

export function frictionRate(sigma: number): number {
  return nearGround(sigma) / DAY;
}
