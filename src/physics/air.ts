// Dry air on Earth, in SI units.
import { pow } from "../base/math.js";

export const GRAVITY = 9.81;
export const GAS_CONSTANT = 287;
export const HEAT_CAPACITY = 1004.5;
export const REFERENCE_PRESSURE = 1e5;
export const KAPPA = GAS_CONSTANT / HEAT_CAPACITY;
/** R / cv */
export const XI = GAS_CONSTANT / (HEAT_CAPACITY - GAS_CONSTANT);

export const exnerOf = (pressure: number): number => pow(pressure / REFERENCE_PRESSURE, KAPPA);
export const densityOf = (exner: number, theta: number): number => (REFERENCE_PRESSURE * pow(exner, 1 / XI)) / (GAS_CONSTANT * theta);
