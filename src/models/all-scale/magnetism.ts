import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { checkKeys, positive } from "../../base/validate.js";
import { extremesOver, sumOver } from "../../grid/across.js";
import type { End } from "../../grid/ends.js";
import type { Field, HaloFiller, Space } from "../../grid/space.js";
import { jacobianOf } from "../../grid/terrain-following.js";
import type { Task } from "../../runtime/engine.js";
import { type Measurement, type Memory, type Variable, remembered } from "../model.js";
import { Forces } from "./forces.js";
import { type GridPressure, gridPressure } from "./grid-pressure.js";
import type { AllScaleOptions, PressureOptions } from "./options.js";
import type { Carried, Dynamics, Process, Read } from "./process.js";
import { divergenceOf } from "./report.js";
import { extremesOf } from "./variables.js";

const VACUUM = 4e-7 * Math.PI;
const AXES = ["x", "y", "z"] as const;

/**
 * Ideal magnetohydrodynamics (Smolarkiewicz and Charbonneau 2013). The field is carried like the wind, and kept
 * solenoidal by a pressure of its own. It crosses no edge but a periodic one.
 */
export class Magnetism implements Process {
  readonly description: string = "magnetic field";
  readonly variables: readonly Variable[] = AXES.map((axis) => ({ name: `b${axis}`, units: "T", longName: `magnetic field along ${axis}` }));
  readonly carried: readonly Carried[];
  readonly resting: readonly { name: string; field: Field }[];
  readonly pressure: GridPressure;
  private readonly space: Space;
  private readonly forces: Forces;
  private readonly permeability: number;
  /** 1 / (μ ρ), and its root at the most. */
  private readonly perMass: Field;
  private readonly perTesla: number;
  private readonly ends: readonly End[];
  private readonly fillHalo: HaloFiller;
  private readonly run: Task<"magneticForces">;

  /** `rates` are one over the least spacing along x, y and z. */
  constructor(
    private readonly dynamics: Dynamics,
    options: NonNullable<AllScaleOptions["magnetic"]>,
    solver: PressureOptions,
    private readonly rates: readonly number[],
  ) {
    const { advection, advection: { space }, setting, profiles, forces: flow } = dynamics;
    checkKeys("magnetic", options, [...AXES, "permeability"]);
    [this.space, this.permeability] = [space, positive("magnetic.permeability", options.permeability ?? VACUUM)];
    this.perMass = profiles.of(({ density }) => density.map((rho) => 1 / (this.permeability * rho)));
    this.perTesla = 1 / Math.sqrt(this.permeability * extremesOver(space.grid, setting.ambient.density)[0]);
    // The kernels write zeros to the slots of θ′, and a mass flux that nothing reads.
    const zero = space.field();
    const slots = new Array<Field>(FlowSlot.Size).fill(zero).fill(advection.spare, FlowSlot.MassFlux, FlowSlot.Weight).fill(profiles.uniform(1), FlowSlot.AmbientFactor, FlowSlot.Lagged);
    for (const slot of [FlowSlot.Metric, FlowSlot.Metric + 1, FlowSlot.Metric + 2, FlowSlot.Scale, FlowSlot.Scale + 1, FlowSlot.Skew, FlowSlot.Skew + 1]) slots[slot] = flow.slots[slot];
    this.carried = AXES.map((axis, k) => {
      const carried = Object.assign(advection.advectee(`b${axis}`), { forcing: space.field() });
      space.write(carried.field, `magnetic.${axis}`, setting.values(`magnetic.${axis}`, options[axis] ?? 0));
      [slots[FlowSlot.State + k], slots[FlowSlot.Forcing + k], slots[FlowSlot.Lagged + k], slots[FlowSlot.Force + k]] = [carried.field, carried.forcing, space.field(), space.field()];
      return carried;
    });
    this.resting = [{ name: "magnetic_phi", field: space.field() }];
    this.forces = new Forces(space, slots, zero, flow.form, 0);
    this.pressure = gridPressure(dynamics, this.forces, undefined, { ...solver, stopping: undefined, keepResidual: undefined });
    // The tolerance is for the field as an Alfvén speed.
    this.pressure.unit = 1 / this.perTesla;
    [this.ends, this.fillHalo, this.run] = [this.pressure.operator.ends, space.haloFiller(1), space.segmentTask("magneticForces", 2)];
  }

  /** Takes the divergence out of the first field. */
  start(dt: number): void {
    this.pressure.project(this.resting[0].field, true, dt);
    this.space.fill(this.resting[0].field, 0);
  }

  courant(dt: number): number {
    let rate = 0;
    for (let k = 0; k < AXES.length; k++) rate += this.rates[k] * this.space.largestMagnitude(this.carried[k].field);
    return dt * this.perTesla * rate;
  }

  predict(half: number): void {
    this.forces.predict(half);
    this.pressure.iterations = 0;
  }

  beforeSolve(): void {
    const { space, forces, dynamics: { forces: flow } } = this;
    for (let k = 0; k < 6; k++) {
      const field = (k < 3 ? flow : forces).slots[FlowSlot.Lagged + (k % 3)];
      this.fillHalo(field);
      for (const end of this.ends) end.extrapolate(field);
    }
    this.run(space.record, flow.link(), forces.link(), flow.numbers.address, this.perMass.address);
  }

  afterSolve(half: number, dt: number, final: boolean): void {
    const { pressure, resting: [{ field: phi }] } = this;
    pressure.assemble(half, half, true);
    pressure.solve(phi, undefined, dt);
    pressure.finish(phi, final);
  }

  measure(read: Read): Measurement[] {
    const { grid, now: { geometry } } = this.dynamics.setting;
    const [components, jacobian] = [this.variables.map(({ name }) => read(name)), jacobianOf(geometry)];
    const energy = grid.cellAreas().map((area, flat) => (area * jacobian[flat] * components.reduce((sum, values) => sum + values[flat] ** 2, 0)) / (2 * this.permeability));
    const divergence = extremesOver(grid, divergenceOf(grid, geometry, jacobian, components).map(Math.abs))[1];
    return [
      ...this.variables.flatMap((variable, k) => extremesOf(grid, variable, components[k])),
      { name: "magnetic_energy", units: grid.shape.length > 2 ? "J" : "J m-1", longName: "energy of the magnetic field", value: sumOver(grid, energy) },
      { name: "magnetic_divergence", units: "s-1", longName: "largest divergence of the field as an Alfven speed", value: this.perTesla * divergence },
      { name: "magnetic_iterations", units: "1", longName: "iterations of the field's solver in the last step", value: this.pressure.iterations },
    ];
  }

  memory(): Memory {
    return { fields: [], numbers: (["iterations", "preparedHalf", "preparedStep"] as const).map((key) => remembered(`magnetic_${key}`, this.pressure, key)) };
  }
}
