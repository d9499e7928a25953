import { FlowSlot } from "../../../assembly/records.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { hypot } from "../../base/math.js";
import { formatNumber, quoted } from "../../base/text.js";
import { checkKeys, checkName, isTable, nonNegative, oneOf, refuse, wholeNumber } from "../../base/validate.js";
import { anyOver, extremesOver, sumOver } from "../../grid/across.js";
import { partFor } from "../../grid/part.js";
import { type Field, Space } from "../../grid/space.js";
import { type StructuredGrid, checkGrid } from "../../grid/structured.js";
import { Gcr } from "../../numerics/elliptic/gcr.js";
import { transformsPlanes } from "../../numerics/elliptic/preconditioners.js";
import { type Advectee, Advection } from "../../numerics/mpdata/advection.js";
import { PrognosedFlow } from "../../numerics/mpdata/prognosed-flow.js";
import { describeScheme, resolveModelScheme } from "../../numerics/mpdata/scheme.js";
import { HEAT_CAPACITY, XI } from "../../physics/air.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import { type Inlet, addTo, staysAbove } from "../inlet.js";
import { type Measurement, type Memory, Model, RESERVED_NAME, type Variable, remembered } from "../model.js";
import { Forces } from "./forces.js";
import { Gas } from "./gas.js";
import { Mixing } from "./mixing.js";
import { ALL_SCALE_KEYS, type AllScaleOptions, STARTS } from "./options.js";
import { Pressure } from "./pressure.js";
import { VARIABLES, measureFlow, withoutNullModes } from "./report.js";
import { Setting } from "./setting.js";

const TAKEN_NAME = /^(phi|x|y|z|drag|iterations|evaluations|(forcing|flow)_\w+|\w+_(min|max|total|drift))$/;

/** Forward-in-time transport, implicit forces and a pressure solve, for all sets of equations (Smolarkiewicz et al. 2019). */
class AllScale extends Model {
  readonly variables: readonly Variable[];
  readonly prognostic: readonly Advectee[];
  readonly courantLimit: number;
  private readonly setting: Setting;
  private readonly forces: Forces;
  private readonly pressure: Pressure;
  private readonly gas: Gas | undefined;
  private readonly mixing: Mixing | undefined;
  private readonly flow: PrognosedFlow;
  private readonly outerIterations: number;
  /** The wind and θ′, each with its forcing. */
  private readonly forced: readonly { name: string; field: Field; forcing: Field }[];
  private readonly mixed: readonly { field: Field; offset: Field }[];
  private readonly carried: readonly Advectee[];
  private readonly wind: readonly Advectee[];
  private readonly theta: Field;
  private readonly phi: Advectee;
  /** θ′ where it multiplies another unknown, and φ′ as transport left it. */
  private readonly laggedTheta: Field;
  private readonly transportedPhi: Field | undefined;
  /** Rates that bound the step besides the wind's: of sound, and per √K that of a buoyant cell, which is lower if the cell is flat. */
  private readonly soundRate: number;
  private readonly fallRate: number;
  private readonly tracers: readonly string[];
  /** Mass integrals: at the start, of the magnitude then, and of what has been added since. */
  private readonly budgets: readonly { name: string; first: number; size: number; added: number }[];

  constructor(
    private readonly advection: Advection,
    options: AllScaleOptions,
  ) {
    const { space, spare } = advection;
    const { grid } = space;
    super(space);
    const setting = (this.setting = new Setting(grid, options));
    const { ambient, levels } = setting;
    const { initial = {}, tracers = {} } = options;
    checkKeys("initial", initial, ["theta", "u", "v", "w", "pressure"]);
    if (initial.pressure !== undefined && !setting.compressible) throw invalidOption("initial.pressure", "initial.pressure acts in compressible flow only. Elsewhere the wind settles the pressure.");
    if (setting.equations === "acoustic" && (options.solver?.stopping ?? options.solver?.keepResidual) !== undefined) throw invalidOption("solver", "The acoustic equations solve for no pressure after the start, so stopping and keepResidual have no effect.");
    this.courantLimit = advection.scheme.courantLimit;
    this.outerIterations = wholeNumber("outerIterations", options.outerIterations ?? 1, 1, 10);
    if (this.outerIterations > 1 && !setting.baroclinic) throw invalidOption("outerIterations", `outerIterations has no effect, because the ${setting.equations} equations lag nothing.`);

    const drifts = grid.shape.length === 2 && (initial.v !== undefined || anyOver(grid, ambient.v.some((wind) => wind !== 0)));
    const forces = (this.forces = new Forces(space, setting, drifts));
    const start = (name: keyof typeof initial): Float64Array => setting.values(`initial.${name}`, initial[name] ?? 0);
    const state = (["u", "v", "w", "theta"] as const).flatMap((name, slot) => {
      if (name === "v" && grid.shape.length === 2 && !forces.coupled) return [];
      const advectee = advection.advectee(name === "theta" ? "theta_prime" : name);
      const [offset, forcing] = [slot < 3 ? forces.slots[FlowSlot.Offset + slot] : forces.zero, space.field()];
      space.write(advectee.field, `initial.${name}`, start(name));
      space.combine(advectee.field, 1, advectee.field, 1, offset);
      [forces.slots[FlowSlot.State + slot], forces.slots[FlowSlot.Forcing + slot]] = [advectee.field, forcing];
      return Object.assign(advectee, { offset, forcing });
    });
    const passive = Object.entries(tracers).map(([name, input]) => {
      const advectee = advection.advectee(name);
      space.write(advectee.field, `tracers.${name}`, setting.values(`tracers.${name}`, input));
      return Object.assign(advectee, { offset: forces.zero });
    });
    [this.forced, this.mixed, this.wind, this.theta] = [state, [...state, ...passive], state.slice(0, -1), forces.slots[FlowSlot.State + 3]];
    this.phi = advection.advectee("phi");
    this.laggedTheta = setting.baroclinic ? space.field() : forces.zero;
    this.transportedPhi = setting.equations === "compressible" ? space.field() : undefined;
    if (setting.compressible) {
      const phi = start("pressure").map((pascals, flat) => pascals / this.pascalsPerPhi(flat));
      space.writeUnchecked(this.phi.field, phi);
      this.gas = new Gas(advection, setting, forces, start("theta"), phi);
    } else if (anyOver(grid, setting.constraintWeight.some((weight) => weight !== 1))) {
      advection.setJacobian("The density", setting.constraintWeight);
    }
    this.carried = [...state, ...passive, ...(this.transportedPhi ? [this.phi] : [])];
    this.prognostic = [...state, this.phi, ...(this.gas ? [this.gas.density] : []), ...passive];
    this.mixing = nonNegative("viscosity", options.viscosity ?? 0) + nonNegative("smagorinsky", options.smagorinsky ?? 0) > 0 ? new Mixing(space, setting, forces, options) : undefined;
    this.pressure = new Pressure(space, setting, forces, this.gas, advection.advector, options.solver ?? {});
    const offered = VARIABLES.filter(({ name }) => name !== "residual" || this.pressure.squaredResidual);
    this.variables = [...offered.map((variable) => (variable.name === "rho" ? { ...variable, steady: !this.gas } : variable)), ...passive.map(({ name }) => ({ name, units: "1", longName: name }))];
    this.flow = new PrognosedFlow(advection, this.pressure.operator.ends.filter(({ edge }) => edge === "open"));
    grid.axes.forEach(({ name }, axis) => (forces.slots[FlowSlot.MassFlux + "xyz".indexOf(name)] = this.flow.now[axis]));
    forces.slots[FlowSlot.Weight] = advection.jacobian ?? forces.slots[FlowSlot.Metric + 2];

    const spacings = grid.axes.map(({ spacing }, axis) => spacing * (axis === 0 ? extremesOver(grid, levels.thickness)[0] : 1));
    const soundSpeed = Math.sqrt(XI * HEAT_CAPACITY * extremesOver(grid, ambient.exner.map((exner, flat) => exner * ambient.theta[flat]))[1]);
    this.soundRate = setting.equations === "acoustic" ? soundSpeed * hypot(...spacings.map((spacing) => 1 / spacing)) : 0;
    this.fallRate = Math.sqrt((setting.gravity * grid.width(0)) / ambient.reference) / Math.max(grid.width(0), Math.min(...spacings.slice(1)));
    const fastest = Math.max(1, ...this.wind.map(({ field }) => space.largestMagnitude(field)), ...[ambient.u, ambient.v].map((wind) => extremesOver(grid, wind.map(Math.abs))[1]));
    this.pressure.project(spare, oneOf("start", options.start ?? "potential-flow", STARTS) === "potential-flow", Math.max(...spacings) / fastest);
    this.tracers = Object.keys(tracers);
    this.budgets = [...(this.gas ? ["rho"] : []), ...this.tracers].map((name) => {
      const [first, size] = this.totalsOf(name);
      return { name, first, size, added: 0 };
    });
  }

  override ownAreas(): Float64Array {
    return this.space.grid.cellAreas().map((area, flat) => area * this.setting.levels.thickness[flat]);
  }

  override get effort(): string {
    return this.pressure.gcr.effort;
  }

  prepare(dt: number): number {
    this.flow.setAdvector(dt);
    const otherCourant = dt * (this.soundRate + (this.mixing?.prepare() ?? 0));
    // Air at rest has no Courant number yet, so the time in which buoyancy moves it a cell counts too.
    return otherCourant + Math.max(this.advection.courant(), dt * this.fallRate * Math.sqrt(this.space.largestMagnitude(this.theta)));
  }

  step(dt: number): void {
    const { space, advection, pressure, gas, phi: { field: phi }, laggedTheta, transportedPhi } = this;
    // The first step knows no earlier forcing, and is implicit throughout. That keeps second order.
    const half = this.flow.lastStep > 0 ? dt / 2 : dt;
    if (pressure.physical && !gas) pressure.scaleByShear(this.wind, advection.courant(), dt);
    this.mixing?.apply(this.mixed, gas?.renewMass() ?? this.forces.slots[FlowSlot.Weight], advection.spare, dt);
    for (const { field, forcing } of this.forced) space.combine(field, 1, field, dt - half, forcing);
    const explicitSound = this.soundRate > 0;
    if (explicitSound) {
      pressure.noteMassFlux(this.flow.now);
      this.flow.predictByForce(dt);
    }
    if (gas) gas.advect(this.carried);
    else for (const advectee of this.carried) advection.advect(advectee);
    if (explicitSound) {
      pressure.noteMassFlux(this.flow.now);
      this.flow.noteChange();
    } else {
      this.flow.finishStep(dt);
      pressure.prepare(half, dt);
    }

    if (this.setting.baroclinic) space.combine(laggedTheta, 1, this.theta, half, this.forces.slots[FlowSlot.Forcing + 3]);
    if (transportedPhi) space.scale(transportedPhi, 1, phi);
    pressure.iterations = 0;
    for (let left = this.outerIterations; left > 0; left--) {
      pressure.assemble(half, half, laggedTheta);
      if (explicitSound) {
        gas?.pressureFromGasLaw(phi, laggedTheta);
      } else if (gas && transportedPhi) {
        gas.weigh(pressure.operator, phi, gas.density.field, dt);
        space.combine(advection.spare, 1, phi, -1, transportedPhi);
        pressure.solve(phi, advection.spare, dt);
        if (pressure.physical) {
          space.combine(advection.spare, 1, phi, -1, transportedPhi);
          pressure.scaleByCompression(advection.spare, dt);
        }
      } else {
        pressure.solve(phi, undefined, dt);
      }
      pressure.finish(phi, left === 1);
    }
  }

  courantError(advise: (factor: number) => string): FoehnError {
    const { space, advection, courantLimit: limit } = this;
    const wind = advection.courant();
    const cell = space.find(advection.spare, (value) => !(value < wind)) ?? [];
    const courant = this.prepare(this.flow.preparedStep);
    const parts = `the wind's part is ${formatNumber(wind)} in ${space.grid.describeCell(cell)}, and the rest is from buoyancy, mixing or sound`;
    return new FoehnError("courant-exceeded", { courant, limit, cell }, `The Courant number is ${formatNumber(courant)}, over the limit of ${limit}: ${parts}. ${advise(limit / courant)}`);
  }

  measure(): Measurement[] {
    const { pressure, setting, flow } = this;
    const closed = !this.grid.boundary.flat().includes("open");
    const budgets = this.budgets.flatMap(({ name, first, size, added }): Measurement[] => {
      const [now] = this.totalsOf(name);
      const drift = { name: `${name}_drift`, units: "1", longName: `relative error in the budget of ${name}`, value: (now - first - added) / (size + Math.abs(added) || 1) };
      return [{ name: `${name}_total`, units: this.grid.shape.length > 2 ? "kg" : "kg m-1", longName: `mass integral of ${name}`, value: now }, ...(closed ? [drift] : [])];
    });
    return [
      ...measureFlow(setting, (name) => this.derived(name), flow.lastStep),
      ...budgets,
      { name: "iterations", units: "1", longName: "iterations of the pressure solver in the last step", value: pressure.iterations },
      { name: "evaluations", units: "1", longName: "evaluations of the elliptic operator so far", value: pressure.evaluations },
    ];
  }

  describe(): [string, Record<string, string>] {
    const { equations, form, coriolis, levels: { groundRange, lid }, absorber } = this.setting;
    const [lowest, highest] = groundRange.map((height) => formatNumber(Number(height.toFixed(1))));
    const physics = [`${equations}, form ${form}`, coriolis !== 0 && `f = ${coriolis} s-1`, absorber && "absorbing layers", this.mixing?.description];
    return ["All-scale", {
      levels: `ground at ${lowest === highest ? lowest : `${lowest} to ${highest}`} m, top at ${formatNumber(lid)} m`,
      physics: physics.filter(Boolean).join(", "),
      scheme: describeScheme(this.advection.scheme),
      solver: `${this.pressure.gcr.description}, ${this.pressure.physical ? "physical " : ""}tolerance ${formatNumber(this.pressure.tolerance, 2)}`,
    }];
  }

  override inlets(): Inlet[] {
    return ["theta_prime", ...this.tracers].map((name) => ({
      name,
      scope: this.setting,
      add: (label, values): void => {
        const before = this.budgets.map((budget) => this.totalsOf(budget.name)[0]);
        if (name === "theta_prime") this.warm(label, values);
        else addTo(super.fieldOf(name), label, values);
        this.budgets.forEach((budget, index) => (budget.added += this.totalsOf(budget.name)[0] - before[index]));
      },
    }));
  }

  memory(): Memory {
    const { pressure, flow } = this;
    const kept = pressure.squaredResidual ? [["residual", pressure.squaredResidual] as const] : [];
    return {
      fields: [...kept, ...this.forced.map(({ name, forcing }): [string, Field] => [`forcing_${name}`, forcing]), ...flow.now.map((field, axis): [string, Field] => [`flow_${axis}`, field]), ...flow.memory],
      numbers: [
        remembered("last_step", flow, "lastStep"),
        ...(["iterations", "evaluations", "preparedHalf", "preparedStep", "scale", "solves"] as const).map((key) => remembered(key, pressure, key)),
        ...this.budgets.map((budget) => remembered(`${budget.name}_added`, budget, "added", 0)),
      ],
    };
  }

  protected override fieldOf(name: string): Field {
    this.space.writeUnchecked(this.advection.spare, this.derived(name));
    return this.advection.spare;
  }

  /** Compressible air is warmed at constant pressure, so that no sound starts. */
  private warm(label: string, kelvins: Float64Array): void {
    const before = this.derived("theta");
    const after = before.map((theta, flat) => theta + kelvins[flat]);
    addTo(this.theta, label, kelvins, () => staysAbove("the potential temperature", 1)(label, extremesOver(this.space.grid, after)));
    if (this.gas) this.space.writeUnchecked(this.gas.density.field, this.derived("rho").map((rho, flat) => (rho * before[flat]) / after[flat]));
  }

  private pascalsPerPhi(flat: number): number {
    const { ambient: { density, theta, reference }, baroclinic } = this.setting;
    return density[flat] * (baroclinic ? theta[flat] / reference : 1);
  }

  private derived(name: string): Float64Array {
    const { space, setting: { ambient, levels, form } } = this;
    const stored = (wanted: string): Float64Array | undefined => {
      const advectee = this.prognostic.find((candidate) => candidate.name === wanted);
      return advectee && new Float64Array(space.read(advectee.field));
    };
    if (name === "residual") return Float64Array.from(space.read(this.pressure.squaredResidual as Field), (squares) => Math.sqrt(squares / (this.pressure.solves || 1)));
    if (name === "height") return levels.heights;
    if (name === "rho") return stored(name) ?? ambient.density;
    if (name === "theta") return this.derived("theta_prime").map((value, flat) => value + ambient.theta[flat]);
    if (name === "p_prime") return (this.gas ? this.derived("phi") : withoutNullModes(space.grid, this.derived("phi"))).map((value, flat) => value * this.pascalsPerPhi(flat));
    const values = stored(name) ?? new Float64Array(space.grid.cells);
    return (name === "u" || name === "v") && form.endsWith("is") ? values.map((value, flat) => value + ambient[name][flat]) : values;
  }

  /** The mass integral of a tracer or of the air itself, and that of its magnitude. */
  private totalsOf(name: string): number[] {
    const { ambient: { theta, reference }, equations } = this.setting;
    const [density, values] = [this.derived("rho"), this.derived(name)];
    const weight = (flat: number): number => (name === "rho" ? 1 : density[flat] * (equations === "pseudo-incompressible" ? theta[flat] / reference : 1));
    const parts = this.ownAreas().map((area, flat) => area * weight(flat) * values[flat]);
    return [parts, parts.map(Math.abs)].map((each) => sumOver(this.space.grid, each));
  }
}

/** Stratified flow in a box or a slice from `boxGrid`, over terrain, from Boussinesq to fully compressible. */
export function allScale(runtime: Runtime, grid: StructuredGrid, options: AllScaleOptions = {}): Model {
  const engine = engineOf(runtime);
  checkGrid(grid);
  checkKeys("allScale", options, ALL_SCALE_KEYS);
  if (grid.axes[0].name !== "z") throw invalidOption("grid", "The all-scale model needs a grid from boxGrid.");
  const { tracers = {}, scheme: given = {} } = options;
  if (!isTable(tracers)) refuse("tracers", tracers, "a table of fields by name");
  for (const name of Object.keys(tracers)) {
    checkName(name);
    if (RESERVED_NAME.test(name) || TAKEN_NAME.test(name) || VARIABLES.some((variable) => variable.name === name)) throw invalidOption(`tracers.${name}`, `The name ${quoted(name)} is taken. Choose another for the tracer.`);
  }
  checkKeys("scheme", given, ["passes", "nonoscillatory", "variableSign", "thirdOrder", "courantLimit"]);
  const scheme = resolveModelScheme(given, grid, false);
  if (scheme.variableSign === "none") throw invalidOption("variableSign", 'The wind changes sign, so the all-scale model needs 2 passes or more with variableSign "infinite-gauge" or "abs".');
  const axes = grid.shape.length;
  const fields = 24 + axes * (axes + 6) + Gcr.fieldsNeeded(options.solver ?? {}) + Object.keys(tracers).length;
  return Workspace.build(engine, (workspace) => {
    const space = new Space(workspace, partFor(grid, engine.ranks, transformsPlanes(options.solver ?? {})), (layout) => Advection.cellsNeeded(layout, engine, scheme, fields));
    return new AllScale(new Advection(space, scheme), options);
  });
}
