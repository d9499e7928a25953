import { unflatten } from "../base/arrays.js";
import { FoehnError, invalidOption } from "../base/errors.js";
import { formatNumber } from "../base/text.js";
import { checkKeys, nonNegative, oneOf, positive } from "../base/validate.js";
import { anyOver, extremesOver } from "../grid/across.js";
import { partFor } from "../grid/part.js";
import { type Field, type HaloFiller, Space } from "../grid/space.js";
import { type StructuredGrid, checkGrid } from "../grid/structured.js";
import { type Definitions, type FieldInput, Scope } from "../numerics/formula/scope.js";
import { type Advectee, Advection } from "../numerics/mpdata/advection.js";
import { PrognosedFlow } from "../numerics/mpdata/prognosed-flow.js";
import { type SchemeOptions, describeScheme, resolveModelScheme } from "../numerics/mpdata/scheme.js";
import type { Task } from "../runtime/engine.js";
import { type Runtime, engineOf } from "../runtime/runtime.js";
import { Workspace } from "../runtime/workspace.js";
import { type Inlet, staysAbove } from "./inlet.js";
import { Budget, Integrator } from "./measures.js";
import { type Measurement, type Memory, Model, type Variable, remembered } from "./model.js";

export const PREDICTORS = ["force", "extrapolation"] as const;

/**
 * How the velocity at the middle of a step is found. Jaruga et al. 2015 extrapolate it from the last two steps, which
 * lets short gravity waves grow in still water. "force" takes half a step of the pressure force, and extrapolates only
 * what advection did, which leaves them neutral.
 */
export type Predictor = (typeof PREDICTORS)[number];

export interface ShallowWaterOptions {
  /** The depth in metres, and the velocity in m/s, which is 0 by default. */
  initial: { h: FieldInput; u?: FieldInput; v?: FieldInput };
  /** The height of the bed in metres. Flat by default. */
  bottom?: FieldInput;
  /** 9.81 m/s² by default. */
  gravity?: number;
  /** Water at most this deep does not move. 1e-8 m by default. */
  cutoff?: number;
  /** "force" by default. */
  predictor?: Predictor;
  define?: Definitions;
  /** `variableSign` is "abs" by default if part of the bed is dry at the start. */
  scheme?: SchemeOptions;
}

const DEPTH: Variable = { name: "h", units: "m", longName: "fluid depth" };
const VELOCITIES = ["u", "v"] as const;
/** At a drying front q / h is noise. Water thinner than this share of the deepest does not set the Courant number. */
const FILM = 1e-5;
const CUTOFF = 1e-8;

/** Depth and momentum carried by MPDATA, with the pressure force by the trapezoidal rule (Jaruga et al. 2015). */
class ShallowWater extends Model {
  readonly variables: readonly Variable[];
  readonly prognostic: readonly Advectee[];
  readonly courantLimit: number;
  private readonly depth: Advectee;
  private readonly momenta: readonly Advectee[];
  private readonly bottom: Field | undefined;
  private readonly gravity: number;
  private readonly cutoff: number;
  private readonly predictor: Predictor;
  /** The address of the constants of `waveCourant`. */
  private readonly water: number;
  private readonly flow: PrognosedFlow;
  private readonly budget: Budget;
  private readonly fillSurfaceHalo: HaloFiller;
  private readonly velocityFromMomentum: Task<"velocityFromMomentum">;
  private readonly pushDownSlope: Task<"pushDownSlope">;
  private readonly waveCourant: Task<"waveCourant">;

  constructor(
    private readonly advection: Advection,
    options: ShallowWaterOptions,
    private readonly scope: Scope,
    h: Float64Array,
  ) {
    const { space } = advection;
    const { grid } = space;
    super(space);
    this.gravity = positive("gravity", options.gravity ?? 9.81);
    this.cutoff = nonNegative("cutoff", options.cutoff ?? CUTOFF);
    this.predictor = oneOf("predictor", options.predictor ?? "force", PREDICTORS);
    this.courantLimit = advection.scheme.courantLimit;

    const below = h.findIndex((value) => value < 0);
    if (below >= 0) {
      const cell = unflatten(below, grid.shape);
      throw new FoehnError("invalid-array", { cell }, `initial.h is ${formatNumber(h[below])} in ${grid.describeCell(cell)}, and a depth cannot be negative. Use max(0, ...).`);
    }
    this.depth = advection.advectee("h");
    space.write(this.depth.field, "initial.h", h);
    this.momenta = grid.axes.map(({ name }, axis) => {
      const momentum = advection.advectee(`q${name}`, { kind: "component", axis });
      const label = `initial.${VELOCITIES[axis]}`;
      space.write(momentum.field, label, scope.values(label, options.initial[VELOCITIES[axis]] ?? 0).map((speed, flat) => speed * h[flat]));
      return momentum;
    });
    if (options.bottom !== undefined) space.write((this.bottom = space.field()), "bottom", scope.values("bottom", options.bottom));

    this.prognostic = [this.depth, ...this.momenta];
    this.variables = [
      DEPTH,
      ...grid.axes.map(({ name }, axis) => ({ name: VELOCITIES[axis], units: "m s-1", longName: `velocity along ${name}` })),
      ...grid.axes.map(({ name }) => ({ name: `q${name}`, units: "m2 s-1", longName: `depth times velocity along ${name}` })),
    ];
    const water = space.workspace.doubles(2);
    space.engine.doubles.set([this.gravity, FILM * (extremesOver(grid, h)[1] || 1)], water.index);
    this.water = water.address;
    this.flow = new PrognosedFlow(advection);
    this.budget = new Budget(advection, new Integrator(space), this.depth, DEPTH, true);
    this.fillSurfaceHalo = space.haloFiller(1);
    this.velocityFromMomentum = space.segmentTask("velocityFromMomentum");
    this.pushDownSlope = space.segmentTask("pushDownSlope");
    this.waveCourant = space.segmentTask("waveCourant");
  }

  prepare(dt: number): number {
    const { space, momenta, depth, advection: { spare } } = this;
    const last = momenta.length - 1;
    const alongY = last > 0 ? dt / space.grid.width(1) : 0;
    this.waveCourant(space.record, spare.address, depth.field.address, this.water, momenta[0].field.address, dt / space.grid.width(0), momenta[last].field.address, alongY);
    return space.largest(spare);
  }

  step(dt: number): void {
    const { flow } = this;
    const byForce = this.predictor === "force";
    if (byForce) this.accelerate(dt / 2);
    this.noteVelocity();
    if (byForce) {
      flow.predictByForce(dt);
    } else {
      flow.setAdvector(dt);
      flow.finishStep(dt);
      this.accelerate(dt / 2);
    }
    for (const advectee of this.prognostic) this.advection.advect(advectee);
    if (byForce) {
      this.noteVelocity();
      flow.noteChange();
    }
    this.accelerate(dt / 2);
  }

  courantError(advise: (factor: number) => string): FoehnError {
    return this.advection.courantError(advise);
  }

  measure(): Measurement[] {
    const speed = Math.max(...this.momenta.map((_, axis) => this.space.largestMagnitude(this.velocity(axis))));
    return [...this.budget.measure(), { name: "velocity_max", units: "m s-1", longName: "largest velocity component", value: speed }];
  }

  describe(): [string, Record<string, string>] {
    const water = `gravity ${this.gravity} m s-2, ${this.bottom ? "uneven" : "flat"} bed, still below ${this.cutoff} m, velocity predicted by ${this.predictor}`;
    return ["Shallow water", { water, scheme: describeScheme(this.advection.scheme) }];
  }

  override inlets(): Inlet[] {
    // Transport leaves a dry bed below 0 by round-off.
    const floor = (): number => Math.min(0, extremesOver(this.space.grid, this.valuesOf("h"))[0]);
    return [{ name: DEPTH.name, scope: this.scope, add: (label, values) => this.budget.add(label, values, staysAbove("the depth", floor())) }];
  }

  override drifts(): Measurement[] {
    return this.budget.measure().filter(({ name }) => name.endsWith("_drift"));
  }

  memory(): Memory {
    return { fields: this.flow.memory, numbers: [remembered("last_step", this.flow, "lastStep"), remembered("h_added", this.budget, "added", 0)] };
  }

  protected override fieldOf(name: string): Field {
    const axis = VELOCITIES.findIndex((velocity) => velocity === name);
    return axis < 0 ? super.fieldOf(name) : this.velocity(axis);
  }

  private noteVelocity(): void {
    for (let axis = 0; axis < this.momenta.length; axis++) this.velocity(axis);
  }

  private velocity(axis: number): Field {
    const out = this.flow.now[axis];
    this.velocityFromMomentum(this.space.record, out.address, this.momenta[axis].field.address, this.depth.field.address, this.cutoff);
    return out;
  }

  private accelerate(dt: number): void {
    const { space, bottom, momenta, depth: { field: depth } } = this;
    const surface = bottom ? this.advection.spare : depth;
    if (bottom) space.combine(surface, 1, depth, 1, bottom);
    this.fillSurfaceHalo(surface);
    for (let axis = 0; axis < momenta.length; axis++) {
      const weight = (this.gravity * dt) / (2 * space.grid.width(axis));
      this.pushDownSlope(space.record, momenta[axis].field.address, depth.address, surface.address, space.layout.strides[axis] * space.engine.cell, weight);
    }
  }
}

/** Solves ∂h/∂t + ∇·(u h) = 0 and ∂q/∂t + ∇·(u q) = -g h ∇(h + bottom), with q = u h, on a line or a plane. */
export function shallowWater(runtime: Runtime, grid: StructuredGrid, options: ShallowWaterOptions): Model {
  const engine = engineOf(runtime);
  checkGrid(grid);
  checkKeys("shallowWater", options, ["initial", "bottom", "gravity", "cutoff", "predictor", "define", "scheme"]);
  const axes = grid.shape.length;
  if (axes > 2 || grid.radius !== undefined || grid.boundary.flat().some((edge) => edge === "polar" || edge === "inflow")) {
    throw invalidOption("grid", "Shallow water needs a Cartesian grid of one or two axes with periodic, open, wall or rigid edges.");
  }
  checkKeys("initial", options.initial, ["h", ...VELOCITIES.slice(0, axes)]);
  const scheme = resolveModelScheme(options.scheme ?? {}, grid, true);
  if (scheme.passes > 1 && scheme.variableSign === "none") {
    throw invalidOption("variableSign", 'Momentum changes sign, so shallow water needs variableSign "infinite-gauge" or "abs".');
  }
  return Workspace.build(engine, (workspace) => {
    const space = new Space(workspace, partFor(grid, engine.ranks), (layout) => Advection.cellsNeeded(layout, engine, scheme, 2 + 3 * axes));
    const scope = new Scope(space.grid, options.define);
    const h = scope.values("initial.h", options.initial.h);
    // The infinite gauge limits depth and momentum apart, and at a shore their ratio can then grow without bound.
    const shore = scheme.passes > 1 && options.scheme?.variableSign === undefined && anyOver(space.grid, h.some((depth) => depth <= (options.cutoff ?? CUTOFF)));
    return new ShallowWater(new Advection(space, shore ? { ...scheme, variableSign: "abs" } : scheme), options, scope, h);
  });
}
