// The variables that the all-scale model has on any grid or mesh.
import { pow } from "../../base/math.js";
import { extremesOver } from "../../grid/across.js";
import type { Places } from "../../grid/space.js";
import { KAPPA, REFERENCE_PRESSURE } from "../../physics/air.js";
import type { Measurement, Variable } from "../model.js";
import type { Ambient } from "./ambient.js";
import type { Read } from "./process.js";
import type { Scene } from "./scene.js";

export const VARIABLES: readonly Variable[] = [
  { name: "w", units: "m s-1", longName: "upward wind" },
  { name: "u", units: "m s-1", longName: "wind along x" },
  { name: "v", units: "m s-1", longName: "wind along y" },
  { name: "theta", units: "K", longName: "potential temperature" },
  { name: "theta_prime", units: "K", longName: "departure of potential temperature" },
  { name: "p_prime", units: "Pa", longName: "departure of pressure" },
  { name: "rho", units: "kg m-3", longName: "density" },
  { name: "height", units: "m", longName: "height of the node" },
];

export const RESIDUAL: Variable = { name: "residual", units: "1", longName: "rms residual of the pressure solver" };

export function dryVariables({ moves, compressible, planet }: Scene): Variable[] {
  const steady = (name: string): boolean | undefined => (name === "height" ? !moves : name === "rho" ? !moves && !compressible : undefined);
  const named = ({ name, longName }: Variable): string => (planet && name === "u" ? "eastward wind" : planet && name === "v" ? "northward wind" : longName);
  return VARIABLES.map((variable) => ({ ...variable, longName: named(variable), steady: steady(variable.name) }));
}

export function pascalsPerPhi({ baroclinic }: Scene, { density, buoyantTheta, vapour, reference }: Ambient): Float64Array {
  return density.map((rho, flat) => rho * (baroclinic ? ((1 + vapour[flat]) * buoyantTheta[flat]) / reference : 1));
}

export const fullPressure = ({ exner }: Ambient, read: Read): Float64Array => read("p_prime").map((value, flat) => value + REFERENCE_PRESSURE * pow(exner[flat], 1 / KAPPA));

/** `stored` gives a field as it is transported, if there is one, and `soundproof` the φ′ of such flow, which is free by some modes. */
export function dryVariable(scene: Scene, ambient: Ambient, name: string, stored: (name: string) => Float64Array | undefined, soundproof: (phi: Float64Array) => Float64Array): Float64Array {
  const own = (key: string): Float64Array => stored(key) ?? new Float64Array(scene.grid.cells);
  if (name === "height") return ambient.heights;
  if (name === "rho") return stored(name) ?? ambient.density;
  if (name === "theta") return own("theta_prime").map((value, flat) => value + ambient.theta[flat]);
  if (name === "p_prime") {
    const pascals = pascalsPerPhi(scene, ambient);
    return (scene.compressible ? own("phi") : soundproof(own("phi"))).map((value, flat) => value * pascals[flat]);
  }
  return (name === "u" || name === "v") && scene.form.endsWith("is") ? own(name).map((value, flat) => value + ambient[name][flat]) : own(name);
}

export function extremesOf(grid: Places, { name, units, longName }: Variable, values: Float64Array): Measurement[] {
  return extremesOver(grid, values).map((value, high) => ({ name: `${name}_${high ? "max" : "min"}`, units, longName: `${high ? "greatest" : "least"} ${longName}`, value }));
}

/** The mean and the standard deviation of a departure, by `mean` over the volume. */
export function momentsOf({ name, units, longName }: Variable, values: Float64Array, mean: (value: (flat: number) => number) => number): Measurement[] {
  const middle = mean((flat) => values[flat]);
  return [
    { name: `${name}_mean`, units, longName: `mean ${longName}`, value: middle },
    { name: `${name}_deviation`, units, longName: `standard deviation of the ${longName}`, value: Math.sqrt(mean((flat) => (values[flat] - middle) ** 2)) },
  ];
}
