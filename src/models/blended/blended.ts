import { FoehnError, invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { boolean, checkArray, checkKeys } from "../../base/validate.js";
import { partFor } from "../../grid/part.js";
import { type Field, Space } from "../../grid/space.js";
import { type StructuredGrid, checkGrid } from "../../grid/structured.js";
import { Scope } from "../../numerics/formula/scope.js";
import { courantError } from "../../numerics/health.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import type { Inlet } from "../inlet.js";
import { type Measurement, type Memory, Model, type Variable, remembered } from "../model.js";
import { Background } from "./background.js";
import { Lattice } from "./lattice.js";
import { BLENDED_KEYS, type BlendedOptions } from "./options.js";
import { Probe } from "./probes.js";
import { buoyantRate, derived, imbalanceOf, measureFlow, variablesOf } from "./report.js";
import { Schedule } from "./schedule.js";
import { State } from "./state.js";
import { Stepper } from "./stepper.js";
import { Total } from "./totals.js";

/** The model of `blended`, which can shed sound on demand. */
export interface BlendedModel extends Model {
  /** Makes the next step begin a switch to soundproof flow and back, which sheds the sound in the present state. */
  rebalance(): void;
  /**
   * The root mean square of the change of P = ρ Θ that the sound from these changes of momentum would make, in K kg/m³.
   * They are arrays over the cells, and `patch` is the width in cells of the regions that they were found in, 11 by default.
   */
  imbalance(increments: Partial<Record<"rho_u" | "rho_v" | "rho_w", ArrayLike<number>>>, patch?: number): number;
}

/** Air at rest has no Courant number, so in these first steps its buoyancy counts too. */
const STARTING_STEPS = 2;

class Blended extends Model implements BlendedModel {
  readonly variables: readonly Variable[];
  readonly prognostic: readonly { name: string; field: Field }[];
  readonly courantLimit: number = 1;
  steps: number = 0;
  private readonly stepper: Stepper;
  private readonly state: State;
  /** The pseudo-incompressible run that the probes are measured against. */
  private readonly reference: State | undefined;
  private readonly probes: readonly Probe[];
  private readonly totals: readonly Total[];
  private readonly prepared: { dt: number; buoyant: number } = { dt: 0, buoyant: 0 };

  constructor(
    private readonly lattice: Lattice,
    private readonly scope: Scope,
    private readonly schedule: Schedule,
    options: BlendedOptions,
  ) {
    super(lattice.cells);
    this.stepper = new Stepper(lattice, options);
    this.state = this.startState(options, schedule.usual);
    this.reference = options.reference ? this.startState(options, 0) : undefined;
    this.probes = Probe.allOf(options, lattice, this.state, this.reference);
    if (this.reference && this.probes.length === 0) throw invalidOption("reference", "The reference run is what probes are measured against. Give probes too.");
    this.totals = Total.allOf(this.state);
    this.variables = variablesOf(lattice);
    this.prognostic = this.state.named;
  }

  prepare(dt: number): number {
    const { prepared } = this;
    prepared.dt = dt;
    // An implicit step must resolve the growth in unstable layers.
    prepared.buoyant = Math.max(this.lattice.background.growthRate, this.steps < STARTING_STEPS ? buoyantRate(this.lattice, this.state) : 0);
    return dt * Math.max(prepared.buoyant, this.stepper.crossingRate(this.state));
  }

  step(dt: number): void {
    const { stepper, state, reference, schedule, probes } = this;
    for (const probe of probes) probe.beforeStep();
    if (reference) stepper.advance(reference, dt, 0, this.steps);
    stepper.pressure.iterations = 0;
    if (stepper.correction) stepper.correction.corrections = 0;
    if (schedule.pending) {
      this.convert(schedule.alpha, 0);
      schedule.beginSwitch();
    }
    const { alpha } = schedule;
    stepper.advance(state, dt, alpha, this.steps);
    schedule.countStep();
    if (alpha === 0 && schedule.alpha > 0 && schedule.halfPressure) stepper.findHalfPressure(state, dt);
    this.convert(alpha, schedule.alpha);
    for (const probe of probes) probe.afterStep(this.steps === 0);
    this.steps++;
  }

  override rebalance(): void {
    this.schedule.pending = 1;
  }

  override stateChanged(): void {
    this.state.solenoidal = 0;
    this.lattice.fillNodes(this.state.exner);
    for (const total of this.totals) total.expected = total.sum;
  }

  imbalance(increments: Parameters<BlendedModel["imbalance"]>[0], patch: number = 11): number {
    this.space.workspace.assertLive();
    return imbalanceOf(this.lattice, this.state, increments, patch);
  }

  courantError(advise: (factor: number) => string): FoehnError {
    const { courantLimit: limit, prepared: { dt, buoyant } } = this;
    if (this.stepper.crossingRate(this.state) >= buoyant) return courantError(this.lattice.spare, dt, limit, advise);
    const courant = dt * buoyant;
    return new FoehnError("courant-exceeded", { courant, limit }, `The Courant number is ${formatNumber(courant)} for the motion that buoyancy starts, over the limit of ${limit}. ${advise(limit / courant)}`);
  }

  measure(): Measurement[] {
    const { pressure, correction } = this.stepper;
    return [
      ...measureFlow(this.lattice, this.state),
      ...this.totals.map((total) => total.measure()),
      ...this.probes.flatMap((probe) => probe.measure(this.steps)),
      { name: "alpha", units: "1", longName: "blending parameter", value: this.schedule.alpha },
      { name: "iterations", units: "1", longName: "iterations of the pressure solver in the last step", value: pressure.iterations },
      ...(correction ? [{ name: "corrections", units: "1", longName: "corrections of the flux in the last step", value: correction.corrections }] : []),
    ];
  }

  describe(): [string, Record<string, string>] {
    const { schedule, stepper: { pressure, correction }, lattice: { background: { hydrostatic, coriolis } } } = this;
    const physics = [schedule.equations, hydrostatic && "hydrostatic", coriolis !== 0 && `f = ${coriolis} s-1`, this.reference && "with a pseudo-incompressible reference"];
    return ["Blended", {
      physics: physics.filter(Boolean).join(", "),
      ...(schedule.usual > 0 && { switch: String(schedule) }),
      flux: correction ? `iterated to ${formatNumber(correction.tolerance, 2)}` : "from an implicit half step",
      solver: `${pressure.gcr.description}, tolerance ${formatNumber(pressure.tolerance, 2)}`,
    }];
  }

  memory(): Memory {
    const { state, reference, schedule, stepper: { pressure, correction } } = this;
    const ofReference = reference ? [...reference.named.map(({ name, field }) => [name, field] as const), ...reference.upperCorners] : [];
    return {
      fields: [...state.upperCorners, ...ofReference.map(([name, field]) => [`reference_${name}`, field] as const)],
      numbers: [
        remembered("steps", this, "steps"),
        remembered("switch_pending", schedule, "pending"),
        remembered("switch_left", schedule, "left"),
        remembered("solenoidal", state, "solenoidal"),
        remembered("iterations", pressure, "iterations"),
        ...(reference ? [remembered("reference_solenoidal", reference, "solenoidal")] : []),
        ...(correction ? [remembered("corrections", correction, "corrections")] : []),
        ...this.totals.map((total) => total.number),
        ...this.probes.flatMap((probe) => probe.numbers),
      ],
    };
  }

  override inlets(): Inlet[] {
    const { scope, totals, space: { grid, engine } } = this;
    const sampler: Inlet["scope"]["sampler"] = (label, input) => {
      const expression = scope.expression(label, input);
      return (time) => scope.sample(label, expression, time);
    };
    const add = (label: string, kelvins: Float64Array): void => {
      checkArray(label, kelvins, grid.shape, engine.largestNumber, grid.offsets);
      for (const total of totals) total.beforeChange();
      for (const state of [this.state, this.reference]) state?.warm(label, kelvins);
      for (const total of totals) total.afterChange();
    };
    return [{ name: "theta_prime", scope: { sampler }, add }];
  }

  override get onCorners(): readonly string[] {
    return ["pi_prime"];
  }

  override drifts(): Measurement[] {
    return this.totals.map((total) => total.measure());
  }

  override get effort(): string {
    return this.stepper.pressure.gcr.effort;
  }

  protected override fieldOf(name: string): Field {
    if (this.prognostic.some((own) => own.name === name)) return super.fieldOf(name);
    this.space.writeUnchecked(this.lattice.spare, derived(this.lattice, this.state, name));
    return this.lattice.spare;
  }

  private startState(options: BlendedOptions, alpha: number): State {
    const state = new State(this.lattice);
    state.initialise(options, this.scope, alpha);
    if (boolean("project", options.project ?? false)) this.stepper.project(state);
    state.addAmbientWind();
    return state;
  }

  private convert(from: number, to: number): void {
    if (from === to) return;
    for (const total of this.totals) total.beforeChange();
    this.stepper.convert(this.state, from, to);
    for (const total of this.totals) total.afterChange();
  }
}

/** Dry flow in a box or a slice from `cellGrid`, from pseudo-incompressible to compressible by one parameter (Chew et al. 2021). */
export function blended(runtime: Runtime, grid: StructuredGrid, options: BlendedOptions = {}): BlendedModel {
  const engine = engineOf(runtime);
  checkGrid(grid);
  checkKeys("blended", options, BLENDED_KEYS);
  if (grid.axes[0].name !== "z" || grid.boundary.flat().some((edge) => edge !== "wall" && edge !== "periodic")) {
    throw invalidOption("grid", "The blended model needs a grid from cellGrid.");
  }
  checkKeys("initial", options.initial ?? {}, ["theta", "u", "v", "w", "pressure"]);
  const schedule = new Schedule(options);
  const fields = Lattice.FIELDS + Stepper.fields(options, grid.shape.length) + State.FIELDS * (boolean("reference", options.reference ?? false) ? 2 : 1);
  return Workspace.build(engine, (workspace) => {
    const cells = new Space(workspace, partFor(grid, engine.ranks, "slabs"), ({ size }) => fields * size);
    const scope = new Scope(cells.grid, options.define);
    const background = new Background(options, scope);
    const across = background.coriolis !== 0 || options.initial?.v !== undefined || background.v.some((speed) => speed !== 0);
    return new Blended(new Lattice(cells, background, across), scope, schedule, options);
  });
}
