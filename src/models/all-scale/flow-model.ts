import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { FoehnError } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { extremesOver } from "../../grid/across.js";
import type { Field, Space } from "../../grid/space.js";
import { type Inlet, addTo, staysAbove } from "../inlet.js";
import { type Grid, type Measurement, type Memory, Model, remembered } from "../model.js";
import type { Budgets } from "./budgets.js";
import type { Read } from "./process.js";
import { type Parts, Stepper } from "./stepper.js";

/** The stepper's state as a model, with its checkpoints. A grid or a mesh adds its variables and diagnostics. */
export abstract class FlowModel<On extends Grid, Own extends Parts> extends Model<On> {
  readonly prognostic: readonly { name: string; field: Field }[];
  readonly courantLimit: number;
  protected abstract readonly budgets: Budgets;
  private readonly stepper: Stepper;

  constructor(
    space: Space<On>,
    protected readonly parts: Own,
  ) {
    super(space);
    const { state: { fields, phi, passive }, gas, processes, carrier } = parts;
    [this.stepper, this.courantLimit] = [new Stepper(parts), carrier.courantLimit];
    this.prognostic = [...fields, phi, ...(gas ? [gas.density] : []), ...passive, ...processes.flatMap(({ carried = [], resting = [] }) => [...carried, ...resting])];
  }

  override get effort(): string {
    return this.parts.pressure.gcr.effort;
  }

  prepare(dt: number): number {
    return this.stepper.prepare(dt);
  }

  step(dt: number): void {
    this.stepper.step(this.time, dt);
  }

  courantError(advise: (factor: number) => string): FoehnError {
    const { space, parts: { carrier }, courantLimit: limit } = this;
    const [courant, largest] = [this.prepare(carrier.flow.preparedStep), space.largest(carrier.courants)];
    const cell = space.find(carrier.courants, (value) => !(value < largest)) ?? [];
    const parts = `the wind's part is ${formatNumber(this.stepper.windCourant)} in ${space.grid.describeCell(cell)}, and the rest is from buoyancy, mixing, sand or fast waves`;
    return new FoehnError("courant-exceeded", { courant, limit, cell }, `The Courant number is ${formatNumber(courant)}, over the limit of ${limit}: ${parts}. ${advise(limit / courant)}`);
  }

  measure(): Measurement[] {
    const { pressure, processes } = this.parts;
    return [
      ...this.measureFlow(),
      ...this.budgets.measure(),
      ...processes.flatMap((process) => process.measure?.(this.read) ?? []),
      { name: "iterations", units: "1", longName: "iterations of the pressure solver in the last step", value: pressure.iterations },
      { name: "evaluations", units: "1", longName: "evaluations of the elliptic operator so far", value: pressure.evaluations },
    ];
  }

  describe(): [string, Record<string, string>] {
    const { state: { setting: { equations, form, coriolis, absorber } }, mixing, processes, carrier, pressure } = this.parts;
    const physics = [`${equations}, form ${form}`, coriolis !== 0 && `f = ${coriolis} s-1`, absorber && "absorbing layers", mixing?.description, ...processes.map(({ description }) => description)];
    return ["All-scale", {
      ...this.describeEdges(),
      physics: physics.filter(Boolean).join(", "),
      scheme: carrier.description,
      solver: `${pressure.gcr.description}, ${pressure.physical ? "physical " : ""}tolerance ${formatNumber(pressure.tolerance, 2)}`,
    }];
  }

  override inlets(): Inlet[] {
    const { setting, passive } = this.parts.state;
    return ["theta_prime", ...passive.map(({ name }) => name)].map((name) => ({
      name,
      scope: setting,
      add: (label, values): void => this.budgets.around(() => (name === "theta_prime" ? this.warm(label, values) : addTo(super.fieldOf(name), label, values))),
    }));
  }

  /** The stored forcings stay for half a step. That errs by a share of the change, and a first-order step would err even with none. */
  override stateChanged(): void {
    this.parts.motion?.unsettle();
  }

  override drifts(): Measurement[] {
    return this.budgets.measure().filter(({ name }) => name.endsWith("_drift"));
  }

  memory(): Memory {
    const { pressure, carrier: { flow }, carried, motion, processes } = this.parts;
    const kept = pressure.squaredResidual ? [["residual", pressure.squaredResidual] as const] : [];
    const others = [motion, ...processes].flatMap((part) => part?.memory?.() ?? []);
    return {
      fields: [
        ...kept,
        ...carried.flatMap(({ name, forcing }): [string, Field][] => (forcing ? [[`forcing_${name}`, forcing]] : [])),
        ...flow.now.map((field, axis): [string, Field] => [`flow_${axis}`, field]),
        ...flow.memory,
        ...others.flatMap(({ fields }) => fields),
      ],
      numbers: [
        remembered("last_step", flow, "lastStep"),
        ...(["iterations", "evaluations", "preparedHalf", "preparedStep", "scale", "solves"] as const).map((key) => remembered(key, pressure, key)),
        ...this.budgets.numbers,
        ...others.flatMap(({ numbers }) => numbers),
      ],
    };
  }

  protected abstract measureFlow(): Measurement[];

  protected abstract describeEdges(): Record<string, string>;

  /** A variable that no process owns. */
  protected abstract derived(name: string): Float64Array;

  protected override fieldOf(name: string): Field {
    const { spare } = this.parts.state;
    this.space.writeUnchecked(spare, this.read(name));
    return spare;
  }

  protected readonly stored = (name: string): Float64Array | undefined => {
    const found = this.prognostic.find((candidate) => candidate.name === name);
    return found && new Float64Array(this.space.read(found.field));
  };

  protected readonly read: Read = (name) => {
    const { pressure, processes, motion } = this.parts;
    motion?.settle();
    if (name === "residual") return Float64Array.from(this.space.read(pressure.squaredResidual as Field), (squares) => Math.sqrt(squares / (pressure.solves || 1)));
    const owner = processes.find(({ variables }) => variables?.some((variable) => variable.name === name));
    return (owner && (this.stored(name) ?? owner.derived?.(name, this.read))) ?? this.derived(name);
  };

  /** Compressible air is warmed at constant pressure, so that no sound starts. */
  private warm(label: string, kelvins: Float64Array): void {
    const { gas, state: { forces: { slots } } } = this.parts;
    const before = this.read("theta");
    const after = before.map((theta, flat) => theta + kelvins[flat]);
    addTo(slots[FlowSlot.State + 3], label, kelvins, () => staysAbove("the potential temperature", 1)(label, extremesOver(this.space.grid, after)));
    if (gas) this.space.writeUnchecked(gas.density.field, this.read("rho").map((rho, flat) => (rho * before[flat]) / after[flat]));
  }
}
