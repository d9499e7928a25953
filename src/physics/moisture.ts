// Water in air. Amounts are mixing ratios, in kg for each kg of dry air.
import { TETENS_MELTING, TETENS_OFFSET, TETENS_RATE, TETENS_SCALE } from "../../assembly/physics/records.js";
import { exp } from "../base/math.js";

/** ε: the gas constant of dry air over that of vapour. */
export const EPSILON = 0.622;

/** Over liquid water, at a pressure in Pa and a temperature in K. */
export const saturationVapour = (pressure: number, temperature: number): number =>
  (TETENS_SCALE / pressure) * exp((TETENS_RATE * (temperature - TETENS_MELTING)) / (temperature - TETENS_OFFSET));

/** The virtual temperature over the true one. */
export const virtualFactor = (vapour: number): number => (1 + vapour / EPSILON) / (1 + vapour);

export const vapourOfSpecificHumidity = (humidity: number): number => humidity / (1 - humidity);
