import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { formatNumber, quoted } from "../../base/text.js";
import { checkKeys, checkName, isTable, refuse } from "../../base/validate.js";
import { extremesOver } from "../../grid/across.js";
import { partFor } from "../../grid/part.js";
import { type Field, Space } from "../../grid/space.js";
import { type StructuredGrid, checkGrid } from "../../grid/structured.js";
import { jacobianOf } from "../../grid/terrain-following.js";
import { Gcr } from "../../numerics/elliptic/gcr.js";
import { transformsPlanes } from "../../numerics/elliptic/preconditioners.js";
import { Advection } from "../../numerics/mpdata/advection.js";
import { resolveModelScheme } from "../../numerics/mpdata/scheme.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import { type Inlet, addTo, staysAbove } from "../inlet.js";
import { type Measurement, type Memory, Model, RESERVED_NAME, type Variable, remembered } from "../model.js";
import { Budgets } from "./budgets.js";
import { ALL_SCALE_KEYS, type AllScaleOptions } from "./options.js";
import type { Read } from "./process.js";
import { VARIABLES, derived, evenVolumes, measureFlow, variablesOf } from "./report.js";
import { Setting } from "./setting.js";
import { Stepper } from "./stepper.js";

/** Names that some option gives to a variable, a diagnostic or a stored field. */
const TAKEN_NAME = /^(phi|[xyz]|lon|lat|ps|u_850|q[vcr]|b[xyz]|water|rainfall|fallen|sand|drag|eddy_flux|iterations|evaluations|carried_mass|mass_mismatch|residual|horn_length|(forcing|flow|residual|integral|magnetic|sand|dune)_\w+|\w+_(min|max|total|drift|mean|deviation|zonal|true|slope))$/;

/** The stepper's state as variables, diagnostics and checkpoints. */
class AllScale extends Model {
  readonly variables: readonly Variable[];
  readonly prognostic: readonly { name: string; field: Field }[];
  readonly courantLimit: number;
  private readonly setting: Setting;
  private readonly budgets: Budgets;

  constructor(private readonly stepper: Stepper) {
    const { advection: { space }, setting, state, phi, gas, passive, processes, pressure, carrier, motion } = stepper;
    super(space);
    [this.setting, this.courantLimit] = [setting, carrier.courantLimit];
    this.prognostic = [...state, phi, ...(gas ? [gas.density] : []), ...passive, ...processes.flatMap(({ carried = [], resting = [] }) => [...carried, ...resting])];
    const [own, tracers] = [variablesOf(setting, pressure.squaredResidual !== undefined), passive.map(({ name }) => name)];
    this.variables = [...own, ...processes.flatMap(({ variables = [] }) => variables), ...tracers.map((name) => ({ name, units: "1", longName: name }))];
    const mass = (): Float64Array => (gas ? this.read("rho").map(timesEach(jacobianOf(setting.levels))) : motion ? Float64Array.from(space.read(motion.mass)) : setting.now.weight);
    const closed = (name: string): boolean => !this.grid.boundary.flat().includes("open") && (carrier.conserves || name === "rho");
    this.budgets = new Budgets(setting, [...(gas ? ["rho"] : []), ...(this.stored("qv") ? ["water"] : []), ...tracers], this.read, mass, closed);
  }

  override ownAreas(): Float64Array {
    return evenVolumes(this.space.grid).map(timesEach(jacobianOf(this.setting.now.geometry)));
  }

  override startAreas(): Float64Array {
    return evenVolumes(this.space.grid).map(timesEach(jacobianOf(this.setting.levels)));
  }

  override get effort(): string {
    return this.stepper.pressure.gcr.effort;
  }

  prepare(dt: number): number {
    return this.stepper.prepare(dt);
  }

  step(dt: number): void {
    this.stepper.step(this.time, dt);
  }

  courantError(advise: (factor: number) => string): FoehnError {
    const { space, stepper: { carrier }, courantLimit: limit } = this;
    const [courant, largest] = [this.prepare(carrier.flow.preparedStep), space.largest(carrier.courants)];
    const cell = space.find(carrier.courants, (value) => !(value < largest)) ?? [];
    const parts = `the wind's part is ${formatNumber(this.stepper.windCourant)} in ${space.grid.describeCell(cell)}, and the rest is from buoyancy, mixing, sand or fast waves`;
    return new FoehnError("courant-exceeded", { courant, limit, cell }, `The Courant number is ${formatNumber(courant)}, over the limit of ${limit}: ${parts}. ${advise(limit / courant)}`);
  }

  measure(): Measurement[] {
    const { space, setting, read, stepper: { pressure, carrier, processes, motion } } = this;
    const flow = measureFlow(setting, read, carrier.flow.lastStep);
    const mismatch = motion && extremesOver(space.grid, Float64Array.from(space.read(motion.mass)).map(timesEach(setting.now.weight.map((weight) => 1 / weight))));
    return [
      ...flow,
      ...this.budgets.measure(),
      ...(mismatch ? [{ name: "mass_mismatch", units: "1", longName: "largest relative gap between the carried mass and that of the geometry", value: Math.max(1 - mismatch[0], mismatch[1] - 1) }] : []),
      ...processes.flatMap((process) => process.measure?.(read) ?? []),
      { name: "iterations", units: "1", longName: "iterations of the pressure solver in the last step", value: pressure.iterations },
      { name: "evaluations", units: "1", longName: "evaluations of the elliptic operator so far", value: pressure.evaluations },
    ];
  }

  describe(): [string, Record<string, string>] {
    const { setting: { equations, form, coriolis, levels: { groundRange, lid }, absorber, maps, moves }, stepper: { mixing, processes, carrier, pressure } } = this;
    const [lowest, highest] = groundRange.map((height) => formatNumber(Number(height.toFixed(1))));
    const physics = [`${equations}, form ${form}`, coriolis !== 0 && `f = ${coriolis} s-1`, absorber && "absorbing layers", mixing?.description, ...processes.map(({ description }) => description)];
    const levels = [`ground at ${lowest === highest ? lowest : `${lowest} to ${highest}`} m`, `top at ${formatNumber(lid)} m`, ...maps.map((map) => map && `mapped in ${map.name}`), moves && "moving"];
    return ["All-scale", {
      levels: levels.filter(Boolean).join(", "),
      physics: physics.filter(Boolean).join(", "),
      scheme: carrier.description,
      solver: `${pressure.gcr.description}, ${pressure.physical ? "physical " : ""}tolerance ${formatNumber(pressure.tolerance, 2)}`,
    }];
  }

  override inlets(): Inlet[] {
    return ["theta_prime", ...this.stepper.passive.map(({ name }) => name)].map((name) => ({
      name,
      scope: this.setting,
      add: (label, values): void => this.budgets.around(() => (name === "theta_prime" ? this.warm(label, values) : addTo(super.fieldOf(name), label, values))),
    }));
  }

  memory(): Memory {
    const { pressure, carrier: { flow }, carried, motion, processes } = this.stepper;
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

  protected override fieldOf(name: string): Field {
    const { spare } = this.stepper.advection;
    this.space.writeUnchecked(spare, this.read(name));
    return spare;
  }

  /** Compressible air is warmed at constant pressure, so that no sound starts. */
  private warm(label: string, kelvins: Float64Array): void {
    const { gas, forces: { slots } } = this.stepper;
    const before = this.read("theta");
    const after = before.map((theta, flat) => theta + kelvins[flat]);
    addTo(slots[FlowSlot.State + 3], label, kelvins, () => staysAbove("the potential temperature", 1)(label, extremesOver(this.space.grid, after)));
    if (gas) this.space.writeUnchecked(gas.density.field, this.read("rho").map((rho, flat) => (rho * before[flat]) / after[flat]));
  }

  private readonly stored = (name: string): Float64Array | undefined => {
    const found = this.prognostic.find((candidate) => candidate.name === name);
    return found && new Float64Array(this.space.read(found.field));
  };

  private readonly read: Read = (name) => {
    const { pressure, processes, motion } = this.stepper;
    motion?.settle();
    if (name === "residual") return Float64Array.from(this.space.read(pressure.squaredResidual as Field), (squares) => Math.sqrt(squares / (pressure.solves || 1)));
    const owner = processes.find(({ variables }) => variables?.some((variable) => variable.name === name));
    return (owner && (this.stored(name) ?? owner.derived?.(name, this.read))) ?? derived(this.setting, name, this.read, this.stored);
  };
}

const timesEach = (factors: Float64Array) => (value: number, flat: number): number => value * factors[flat];

/** Stratified flow in a box or a slice from `boxGrid`, or on a `sphereGrid`, over terrain, from Boussinesq to fully compressible. */
export function allScale(runtime: Runtime, grid: StructuredGrid, options: AllScaleOptions = {}): Model {
  const engine = engineOf(runtime);
  checkGrid(grid);
  checkKeys("allScale", options, ALL_SCALE_KEYS);
  if (grid.axes[0].name !== "z") throw invalidOption("grid", "The all-scale model needs a grid from boxGrid or sphereGrid.");
  const { tracers = {}, scheme: given = {}, solver = {} } = options;
  if (!isTable(tracers)) refuse("tracers", tracers, "a table of fields by name");
  for (const name of Object.keys(tracers)) {
    checkName(name);
    if (RESERVED_NAME.test(name) || TAKEN_NAME.test(name) || VARIABLES.some((variable) => variable.name === name)) throw invalidOption(`tracers.${name}`, `The name ${quoted(name)} is taken. Choose another for the tracer.`);
  }
  checkKeys("scheme", given, ["method", "passes", "nonoscillatory", "variableSign", "thirdOrder", "courantLimit"]);
  const { method, ...variant } = given;
  const idle = method === "semi-lagrangian" && (["passes", "variableSign", "thirdOrder"] as const).find((key) => variant[key] !== undefined);
  if (idle) throw invalidOption(idle, `${idle} is for MPDATA, and the method is semi-Lagrangian.`);
  if (method === "semi-lagrangian" && options.equations === "acoustic") throw invalidOption("method", "The acoustic equations need MPDATA.");
  const scheme = resolveModelScheme(variant, grid, false);
  if (scheme.variableSign === "none") throw invalidOption("variableSign", 'The wind changes sign, so the all-scale model needs 2 passes or more with variableSign "infinite-gauge" or "abs".');
  const axes = grid.shape.length;
  const extra = (grid.radius === undefined ? 0 : 20) + (options.moist ? 13 : 0) + (options.magnetic ? 40 : 0);
  const fields = 24 + axes * (axes + 6) + Gcr.fieldsNeeded(solver) + Object.keys(tracers).length + extra;
  // Under a sphere or a map both cuts cost a transform, so the blocks may as well be compact.
  const inSlabs = transformsPlanes(solver) && grid.radius === undefined && options.map === undefined;
  return Workspace.build(engine, (workspace) => {
    const space = new Space(workspace, partFor(grid, engine.ranks, inSlabs), (layout) => Advection.cellsNeeded(layout, engine, scheme, fields));
    return new AllScale(new Stepper(new Advection(space, scheme), new Setting(space.grid, options), options));
  });
}
