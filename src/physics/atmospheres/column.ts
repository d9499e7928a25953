// The Exner function of one column in hydrostatic balance.
import { tabulate } from "../../base/arrays.js";
import { refuse } from "../../base/validate.js";
import { HEAT_CAPACITY, exnerOf } from "../air.js";

const SPACING = 10;
export const COLUMN_REACH = [-5000, 100_000] as const;
const [LOWEST, HIGHEST] = COLUMN_REACH;

export const COLUMN_HEIGHTS: Float64Array = tabulate((HIGHEST - LOWEST) / SPACING + 1, (level) => LOWEST + level * SPACING);

/** Integrates cp θv dπ/dz = -g from `pressure` at z = 0, once, and interpolates with a continuous slope. */
export function hydrostaticColumn(pressure: number, gravityAt: (z: number) => number, virtualTheta: (z: number, exner: number) => number): (z: number) => number {
  const slope = (z: number, exner: number): number => -gravityAt(z) / (HEAT_CAPACITY * virtualTheta(z, exner));
  const [values, ground] = [new Float64Array(COLUMN_HEIGHTS.length), -LOWEST / SPACING];
  values[ground] = exnerOf(pressure);
  for (const way of [1, -1]) {
    for (let level = ground; level + way >= 0 && level + way < values.length; level += way) values[level + way] = rungeKuttaStep(slope, COLUMN_HEIGHTS[level], values[level], way * SPACING);
  }
  const rises = values.map((exner, level) => SPACING * slope(COLUMN_HEIGHTS[level], exner));
  return (z) => {
    if (!(z >= LOWEST && z <= HIGHEST)) refuse("A height in this atmosphere", z, `from ${LOWEST} to ${HIGHEST} m`);
    const level = Math.min(Math.floor((z - LOWEST) / SPACING), values.length - 2);
    const [t, rise] = [(z - COLUMN_HEIGHTS[level]) / SPACING, values[level + 1] - values[level]];
    return values[level] + t * (rise + (1 - t) * ((1 - t) * (rises[level] - rise) - t * (rises[level + 1] - rise)));
  };
}

/** The classical fourth-order step of dy/dx = slope(x, y). */
export function rungeKuttaStep(slope: (x: number, y: number) => number, x: number, y: number, step: number): number {
  const a = slope(x, y);
  const b = slope(x + step / 2, y + (step * a) / 2);
  const c = slope(x + step / 2, y + (step * b) / 2);
  return y + (step * (a + 2 * (b + c) + slope(x + step, y + step * c))) / 6;
}
