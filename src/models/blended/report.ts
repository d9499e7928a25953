// The blended model's variables and diagnostics. None of it is computed in a step.
import { Part, Response } from "../../../assembly/blended/records.js";
import { checkKeys, positive } from "../../base/validate.js";
import { extremesOver, sumOver } from "../../grid/across.js";
import { checkedPart } from "../../grid/field-reader.js";
import { extremesOf } from "../all-scale/variables.js";
import type { Measurement, Variable } from "../model.js";
import type { Lattice } from "./lattice.js";
import { type State, WINDS } from "./state.js";

const MOMENTUM = "kg m-2 s-1";
const VARIABLES: readonly Variable[] = [
  { name: "theta_prime", units: "K", longName: "departure of potential temperature" },
  { name: "u", units: "m s-1", longName: "wind along x" },
  { name: "v", units: "m s-1", longName: "wind along y" },
  { name: "w", units: "m s-1", longName: "upward wind" },
  { name: "p_prime", units: "Pa", longName: "departure of pressure" },
  { name: "theta", units: "K", longName: "potential temperature" },
  { name: "rho", units: "kg m-3", longName: "density" },
  { name: "rho_u", units: MOMENTUM, longName: "momentum along x" },
  { name: "rho_v", units: MOMENTUM, longName: "momentum along y" },
  { name: "rho_w", units: MOMENTUM, longName: "upward momentum" },
  { name: "rho_theta", units: "K kg m-3", longName: "density times potential temperature" },
  { name: "pi_prime", units: "1", longName: "departure of Exner pressure at the cell's lower corner" },
  { name: "height", units: "m", longName: "height of the cell's centre", steady: true },
];
const WITH_EXTREMES = ["theta_prime", "u", "v", "w", "p_prime"];

export const variablesOf = ({ across }: Lattice): Variable[] => VARIABLES.filter(({ name }) => across || !["v", "rho_v"].includes(name));

/** A variable that is not prognostic. */
export function derived(lattice: Lattice, { parts, exner }: State, name: string): Float64Array {
  const { cells, spare, background, levelOf } = lattice;
  if (name === "height") return cells.grid.sample(([z]) => z);
  if (name === "p_prime") {
    lattice.meanAtCells(spare, exner);
    return lattice.read(spare).map((departure, flat) => background.pascals(background.exner[levelOf(flat)], departure));
  }
  const rho = lattice.read(parts[Part.Chi]);
  const ratio = lattice.read(parts[WINDS.find(([wind]) => wind === name)?.[1] ?? Part.P]).map((value, flat) => value / rho[flat]);
  return name === "theta_prime" ? ratio.map((theta, flat) => theta - background.theta[levelOf(flat)]) : ratio;
}

export function measureFlow(lattice: Lattice, state: State): Measurement[] {
  const { cells: { grid }, background, levelOf } = lattice;
  const [, compression] = extremesOver(grid, lattice.read(state.parts[Part.P]).map((p, flat) => Math.abs(p / background.p[levelOf(flat)] - 1)));
  return [
    ...variablesOf(lattice).filter(({ name }) => WITH_EXTREMES.includes(name)).flatMap((variable) => extremesOf(grid, variable, derived(lattice, state, variable.name))),
    { name: "compression_max", units: "1", longName: "largest relative departure of density times potential temperature", value: compression },
  ];
}

/** The speed that buoyancy b gives air within a cell, over the cell's height: √(b / Δz), or b / (N Δz) if that is less. */
export function buoyantRate(lattice: Lattice, state: State): number {
  const { cells: { grid }, background, levelOf } = lattice;
  const rates = derived(lattice, state, "theta_prime").map((departure, flat) => {
    const squared = (background.gravity * Math.abs(departure)) / background.theta[levelOf(flat)] / grid.width(0);
    return squared > 0 ? squared / Math.sqrt(Math.max(squared, background.stability(levelOf(flat)))) : 0;
  });
  return extremesOver(grid, rates)[1];
}

/** Chew et al. 2021, eqs. 63 to 67, with the local speed of sound: P̂ = P (2 / π) t ∇·δv, where sound crosses half a patch in t. */
export function imbalanceOf(lattice: Lattice, { parts }: State, increments: Readonly<Record<string, ArrayLike<number> | undefined>>, patch: number): number {
  const { cells, flux, spare, background, cells: { grid } } = lattice;
  checkKeys("imbalance", increments, WINDS.map(([name]) => `rho_${name}`));
  const [p, rho] = [lattice.read(parts[Part.P]), lattice.read(parts[Part.Chi])];
  const reach = (positive("patch", patch) / 2) * grid.width(grid.shape.length - 1);
  for (const [name, part] of WINDS) {
    const given = increments[`rho_${name}`];
    const own = given && checkedPart(`rho_${name}`, grid, given);
    cells.writeUnchecked(flux[part - Part.U], rho.map((density, flat) => (own?.[flat] ?? 0) / density));
  }
  lattice.setStep(1, false);
  lattice.fillFlux();
  lattice.spread(spare);
  lattice.meanAtCells(flux[Response.U], spare);
  const squares = lattice.read(flux[Response.U]).map((divergence, flat) => {
    const soundSquared = (background.gamma * background.gasConstant * background.exnerOfP(p[flat]) * p[flat]) / rho[flat];
    return ((2 / Math.PI) * p[flat] * reach * divergence) ** 2 / soundSquared;
  });
  return Math.sqrt(sumOver(grid, squares) / grid.whole.cells);
}
