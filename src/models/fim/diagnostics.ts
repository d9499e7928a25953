// What FIM records besides the shared variables. It is computed for records only.
import { CellWeight } from "../../../assembly/fim/records.js";
import { tabulate } from "../../base/arrays.js";
import type { Field } from "../../grid/space.js";
import { measured } from "../hydrostatic/budgets.js";
import type { CoreVariable } from "../hydrostatic/core.js";
import { ratio } from "../mesh-measures.js";
import type { Measurement } from "../model.js";
import type { FimState } from "./state.js";

/** A layer counts as isentropic within this share of the step to the next target. */
const ON_TARGET = 0.1;

/** Eq. 16, with ∇·(v Δp) as Δp ∇·v + v·∇Δp. */
function omegaOf({ space, space: { levels, depth, engine: { reals } }, columns, mesh: { topology }, weights, thickness, u, v }: FimState): Float64Array {
  const omega = new Float64Array(space.grid.cells);
  for (let column = 0; column < columns.count; column++) {
    const cell = columns.held[column];
    const [beyond, row] = [topology.sidesOf(cell).map((side) => topology.neighbour(side)), weights + cell * CellWeight.Size];
    let [outflowAbove, slopeEast, slopeNorth] = [0, 0, 0];
    for (let k = 0; k < levels; k++) {
      const valueIn = (field: Field, other: number): number => reals[field.index + other * depth + k];
      let [divergence, east, north] = [reals[row + CellWeight.OwnEast] * valueIn(u, cell) + reals[row + CellWeight.OwnNorth] * valueIn(v, cell), 0, 0];
      beyond.forEach((other, side) => {
        const [x, y, cosine, sine] = [reals[row + CellWeight.East + side], reals[row + CellWeight.North + side], reals[row + CellWeight.Cosine + side], reals[row + CellWeight.Sine + side]];
        divergence += (x * cosine + y * sine) * valueIn(u, other) + (y * cosine - x * sine) * valueIn(v, other);
        east += x * (valueIn(thickness, other) - valueIn(thickness, cell));
        north += y * (valueIn(thickness, other) - valueIn(thickness, cell));
      });
      const outflow = valueIn(thickness, cell) * divergence + valueIn(u, cell) * east + valueIn(v, cell) * north;
      omega[column * levels + k] = valueIn(u, cell) * (slopeEast + east / 2) + valueIn(v, cell) * (slopeNorth + north / 2) - outflow / 2 - outflowAbove;
      [outflowAbove, slopeEast, slopeNorth] = [outflowAbove + outflow, slopeEast + east, slopeNorth + north];
    }
  }
  return omega;
}

export function fimVariables(state: FimState): CoreVariable[] {
  const spin = state.task("fimSpin", "own");
  return [
    { name: "omega", units: "Pa s-1", longName: "rate of change of pressure along the flow", values: () => omegaOf(state) },
    { name: "vorticity", units: "s-1", longName: "relative vorticity", values: () => (spin(state.record, 0), state.space.read(state.cellScratch[1])) },
  ];
}

/** `clipped` is the θ Δp that clipping has made. */
export function fimMeasurements({ space, space: { levels, depth, engine: { reals } }, columns, mesh: { topology, cells }, scheme: { targets }, thickness, theta }: FimState, clipped: Field): Measurement[] {
  const sumIn = (cell: number, term: (mass: number, warmth: number, k: number) => number): number => {
    let total = 0;
    for (let k = 0; k < levels; k++) total += term(reals[thickness.index + cell * depth + k], reals[theta.index + cell * depth + k], k);
    return total;
  };
  const [masses, { held }] = [tabulate(cells, (cell) => sumIn(cell, (mass) => mass)), columns];
  const roughness = (cell: number): number => masses[cell] - topology.sidesOf(cell).reduce((sum, side) => sum + masses[topology.neighbour(side)], 0) / topology.sides(cell);
  const onTarget = (mass: number, warmth: number, k: number): number => (Math.abs(warmth - targets[k]) < ON_TARGET * Math.abs(targets[k] - targets[k > 0 ? k - 1 : 1]) ? mass : 0);
  return [
    measured("ps_noise", "Pa", "rms of surface pressure less the mean of its neighbours", Math.sqrt(columns.mean((column) => roughness(held[column]) ** 2))),
    ratio("theta_fixed", "share of the integral of θ that clipping has added", space.surface().integral(clipped) / (columns.integral((column) => sumIn(held[column], (mass, warmth) => mass * warmth)) || 1)),
    ratio("isentropic_share", "share of the mass in layers that are on target", columns.integral((column) => sumIn(held[column], onTarget)) / (columns.integral((column) => masses[held[column]]) || 1)),
  ];
}
