// What the all-scale model writes and measures. It is computed for records only.
import { extremesOver, indexAlong, sumOver, sumsOver } from "../../grid/across.js";
import type { StructuredGrid } from "../../grid/structured.js";
import { derivative } from "../../grid/terrain-following.js";
import { paritySets } from "../../numerics/elliptic/collocated.js";
import type { Measurement, Variable } from "../model.js";
import type { Setting } from "./setting.js";

export const VARIABLES: readonly Variable[] = [
  { name: "w", units: "m s-1", longName: "upward wind" },
  { name: "u", units: "m s-1", longName: "wind along x" },
  { name: "v", units: "m s-1", longName: "wind along y" },
  { name: "theta", units: "K", longName: "potential temperature" },
  { name: "theta_prime", units: "K", longName: "departure of potential temperature" },
  { name: "p_prime", units: "Pa", longName: "departure of pressure" },
  { name: "rho", units: "kg m-3", longName: "density" },
  { name: "residual", units: "1", longName: "rms residual of the pressure solver" },
  { name: "height", units: "m", longName: "height of the node", steady: true },
];

type Read = (name: string) => Float64Array;

/** Soundproof pressure is free by a constant on each parity set. This gives every set the mean 0. */
export function withoutNullModes(grid: StructuredGrid, phi: Float64Array): Float64Array {
  const [sets, areas] = [paritySets(grid), grid.cellAreas()];
  const sums = sumsOver(grid, 16, (totals, flat) => {
    totals[sets[flat]] += areas[flat] * phi[flat];
    totals[8 + sets[flat]] += areas[flat];
  });
  return phi.map((value, flat) => value - sums[sets[flat]] / sums[8 + sets[flat]]);
}

/** The weighted divergence of the wind, from its physical components alone. */
function divergenceOf({ grid, levels: { slopes, thickness }, constraintWeight: zeta }: Setting, read: Read): Float64Array {
  const [u, v, w] = ["u", "v", "w"].map(read);
  const upward = w.map((speed, flat) => (speed - u[flat] * (slopes[0]?.[flat] ?? 0) - v[flat] * (slopes[1]?.[flat] ?? 0)) / thickness[flat]);
  const parts = grid.axes.map(({ name }, axis) => derivative(grid, (name === "x" ? u : name === "y" ? v : upward).map((speed, flat) => speed * zeta[flat]), axis));
  return zeta.map((weight, flat) => parts.reduce((total, part) => total + part[flat], 0) / weight);
}

export function measureFlow(setting: Setting, read: Read, lastStep: number): Measurement[] {
  const { grid, levels: { slopes } } = setting;
  const measurements: Measurement[] = VARIABLES.filter(({ name }) => ["w", "u", "theta_prime"].includes(name)).flatMap(({ name, units, longName }) =>
    extremesOver(grid, read(name)).map((value, high) => ({ name: `${name}_${high ? "max" : "min"}`, units, longName: `${high ? "greatest" : "least"} ${longName}`, value })),
  );
  if (!setting.compressible) {
    measurements.push({ name: "divergence_max", units: "1", longName: "largest divergence times the step", value: lastStep * extremesOver(grid, divergenceOf(setting, read).map(Math.abs))[1] });
  }
  const [slope] = slopes;
  if (slope) {
    const [pressure, levelOf] = [read("p_prime"), indexAlong(grid, 0)];
    // The ground's nodes count half in the volume.
    const value = (2 * sumOver(grid, grid.cellAreas().map((area, flat) => (levelOf(flat) === 0 ? area * pressure[flat] * slope[flat] : 0)))) / grid.axes[0].spacing;
    measurements.push({ name: "drag", units: grid.shape.length > 2 ? "N" : "N m-1", longName: "pressure force on the terrain along x", value });
  }
  return measurements;
}
