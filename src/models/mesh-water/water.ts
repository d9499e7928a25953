import { tabulate } from "../../base/arrays.js";
import { type FoehnError, invalidOption } from "../../base/errors.js";
import { once } from "../../base/once.js";
import { boolean, checkArray, checkKeys } from "../../base/validate.js";
import { extremesOver, ownPart, wholeOf, wholeShapeOf } from "../../grid/across.js";
import { meshPartFor } from "../../grid/mesh/mesh-part.js";
import { type Mesh, checkMesh } from "../../grid/mesh/mesh.js";
import { type Vector, dot, norm, plus } from "../../grid/mesh/vectors.js";
import { courantError } from "../../numerics/health.js";
import { STAGE_RINGS } from "../../numerics/runge-kutta.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import { type Inlet, addTo, staysAbove } from "../inlet.js";
import { MeshBudget, errorMeasurements, errorVariable, errorsOn, integral, normsOn, ratio, relativeNormsOn } from "../mesh-measures.js";
import { type Measurement, type Memory, Model, type Variable } from "../model.js";
import { CGrid } from "./c-grid.js";
import type { Core, View } from "./core.js";
import { Nodal } from "./nodal.js";
import { type NormalModes, normalModesOf } from "./normal-modes.js";
import { type MeshWaterOptions, describeWaterScheme, resolveWaterScheme } from "./options.js";
import { Problem } from "./problem.js";

/** Of one operator, in its own units. */
export interface TruncationError {
  readonly max: number;
  readonly rms: number;
  readonly units: string;
}

const DEPTH: Variable = { name: "h", units: "m", longName: "depth" };
const ON_CELLS: readonly Variable[] = [
  DEPTH,
  { name: "surface", units: "m", longName: "height of the surface" },
  { name: "u", units: "m s-1", longName: "eastward velocity" },
  { name: "v", units: "m s-1", longName: "northward velocity" },
  { name: "vorticity", units: "s-1", longName: "relative vorticity" },
  { name: "pv", units: "m-1 s-1", longName: "potential vorticity" },
  { name: "bottom", units: "m", longName: "height of the ground", steady: true },
];
const NORMAL_VELOCITY: Variable = { name: "normal_velocity", units: "m s-1", longName: "velocity along the normal of the edge", location: "edge" };

const windAt = (wind: View["wind"], cell: number): Vector => [wind[0][cell], wind[1][cell], wind[2][cell]];

/** Rotating shallow water on a mesh. */
export class MeshShallowWater extends Model<Mesh> {
  readonly variables: readonly Variable[];
  /** @internal */
  readonly prognostic: Model["prognostic"];
  /** @internal */
  readonly courantLimit: number;
  private readonly core: Core;
  private readonly problem: Problem;
  private readonly scheme: string;
  /** The height of the surface of the same water at rest. */
  private readonly level: number;
  private readonly first: { wind: View["wind"]; pv: Float64Array; sums: number[] };
  private readonly budget: MeshBudget;
  private readonly exactDepth: ((time: number) => Float64Array) | undefined;
  private readonly steadyPv: (() => Float64Array) | undefined;
  /** The view is kept until the state changes. */
  private seen: { view: View; time: number } | undefined;
  private dt: number = 0;

  /** @internal */
  constructor(core: Core, problem: Problem, scheme: string, exact: NonNullable<MeshWaterOptions["exact"]>) {
    super(core.cells);
    [this.core, this.problem, this.scheme, this.courantLimit] = [core, problem, scheme, core.courantLimit];
    this.prognostic = core.stepper.state.map((field, index) => ({ name: core.names[index], field }));
    const view = this.view();
    this.level = integral(problem.mesh, core.areas, (cell) => view.h[cell] + problem.bottom[cell]) / integral(problem.mesh, core.areas, () => 1);
    this.first = { wind: view.wind, pv: view.pv, sums: this.sums(view) };
    this.budget = new MeshBudget(DEPTH, problem.mesh, core.areas, view.h);
    checkKeys("exact", exact, ["h", "steady"]);
    const steady = boolean("exact.steady", exact.steady ?? false);
    if (steady && exact.h !== undefined) throw invalidOption("exact.h", "exact.steady takes the first depth as the exact one. Give it or exact.h.");
    this.exactDepth = steady ? (): Float64Array => problem.depth : exact.h === undefined ? undefined : problem.scope.history("exact.h", exact.h);
    this.steadyPv = steady ? once(() => this.truePv()) : undefined;
    this.variables = [...ON_CELLS, ...(core.names.includes(NORMAL_VELOCITY.name) ? [NORMAL_VELOCITY] : []), ...(this.exactDepth ? [errorVariable(DEPTH)] : [])];
  }

  /** A copy of the unknowns: h and normal_velocity, or for the nodal scheme h, velocity_x, velocity_y and velocity_z. */
  getState(): Record<string, Float64Array> {
    this.space.workspace.assertLive();
    return Object.fromEntries(this.prognostic.map(({ name, field }) => [name, wholeOf(field.space.grid, new Float64Array(field.space.read(field)))]));
  }

  /** The rate of change of a state, for an ODE solver of your own. APVM looks upstream by its share of `step` seconds. */
  tendency(state: Readonly<Record<string, ArrayLike<number>>> = this.getState(), step: number = 0): Record<string, Float64Array> {
    const { core, prognostic, space: { workspace, engine } } = this;
    workspace.assertLive();
    checkKeys("state", state, core.names);
    for (const { name, field } of prognostic) checkArray(name, state[name], wholeShapeOf(field.space.grid), engine.largestNumber);
    const rates = core.stepper.tendency((stage) => core.stage(stage, 1, step), prognostic.map(({ name, field }) => ownPart(field.space.grid, state[name])));
    return Object.fromEntries(prognostic.map(({ name, field }, index) => [name, wholeOf(field.space.grid, rates[index])]));
  }

  /** How far each discrete operator is from the truth for the initial state, which must be given by formulas in u and v. */
  truncationErrors(): Record<string, TruncationError> {
    this.space.workspace.assertLive();
    const exact = this.problem.continuum();
    if (!exact || this.time > 0) throw invalidOption("truncation", "Truncation errors need a model that has not been stepped, with formulas or numbers for h, u, v, bottom and coriolis.");
    return Object.fromEntries(
      Object.entries(this.core.compare(exact)).map(([name, { units, sites, areas, error }]) => {
        const { linf, l2 } = normsOn(sites, error, areas);
        return [name, { max: linf, rms: l2, units }];
      }),
    );
  }

  /** Of the scheme, linearised about the same water at rest. */
  normalModes(): Promise<NormalModes> {
    this.space.workspace.assertLive();
    return normalModesOf(this.core, this.problem.bottom.map((height) => this.level - height), this.problem.gravity);
  }

  /** @internal */
  override ownAreas(): Float64Array {
    return this.core.areas.slice();
  }

  /** @internal */
  override get usualCourant(): number {
    return 0.9;
  }

  /** @internal */
  prepare(dt: number): number {
    const rates = this.core.waveRates();
    return (this.dt = dt) * rates.space.largest(rates);
  }

  /** @internal */
  step(dt: number): void {
    const { stages } = this.core.stepper;
    this.seen = undefined;
    for (let stage = 0; stage < stages.length; stage++) this.core.stage(stages[stage], dt);
  }

  /** @internal */
  courantError(advise: (factor: number) => string): FoehnError {
    return courantError(this.core.waveRates(), this.dt, this.courantLimit, advise);
  }

  /** @internal */
  measure(): Measurement[] {
    const [view, { core: { areas, pvSites, pvAreas }, problem: { mesh }, first }] = [this.view(), this];
    const sums = this.sums(view);
    const change = (name: string, index: number): Measurement => ratio(`${name}_change`, `relative change of ${name.replace("_", " ")}`, (sums[index] - first.sums[index]) / (first.sums[index] || 1));
    const exact = this.exactDepth?.(this.time);
    const windErrors = (): Measurement[] =>
      errorMeasurements("wind", "the wind", relativeNormsOn(mesh, (cell) => norm(plus(windAt(view.wind, cell), windAt(first.wind, cell), -1)), (cell) => norm(windAt(first.wind, cell)), areas));
    return [
      ...this.budget.measure(view.h),
      { name: "speed_max", units: "m s-1", longName: "greatest speed", value: extremesOver(mesh, view.h.map((_, cell) => norm(windAt(view.wind, cell))))[1] },
      ...["kinetic_energy", "energy", "available_energy", "enstrophy"].map(change),
      { name: "coriolis_work", units: "m3 s-3", longName: "mean work of the Coriolis term", value: view.coriolisWork / integral(mesh, areas, () => 1) },
      ...(exact ? errorMeasurements("h", "the depth", errorsOn(mesh, view.h, exact, areas)) : []),
      ...(this.steadyPv ? [...windErrors(), ...errorMeasurements("pv", "the PV", errorsOn(pvSites, view.pv, this.steadyPv(), pvAreas))] : []),
    ];
  }

  /** @internal */
  describe(): [string, Record<string, string>] {
    return ["Shallow water", { scheme: this.scheme }];
  }

  /** @internal */
  override inlets(): Inlet[] {
    const add: Inlet["add"] = (label, values) => {
      addTo(this.fieldOf(DEPTH.name), label, values, staysAbove("the depth", Number.MIN_VALUE));
      this.budget.noteAdded(values);
      this.seen = undefined;
    };
    return [{ name: DEPTH.name, scope: this.problem.scope, add }];
  }

  /** @internal */
  override stateChanged(): void {
    this.seen = undefined;
  }

  /** @internal */
  override drifts(): Measurement[] {
    return this.budget.measure(this.valuesOf(DEPTH.name)).slice(-1);
  }

  /** @internal */
  memory(): Memory {
    this.seen = undefined;
    return { fields: [], numbers: [this.budget.number] };
  }

  /** @internal */
  override valuesOf(name: string): Float64Array | Float32Array {
    if (this.core.names.includes(name)) return super.valuesOf(name);
    const [view, { problem: { bottom, mesh, mesh: { surface } } }] = [this.view(), this];
    const exact = name === "h_error" ? this.exactDepth?.(this.time) : undefined;
    const value: Record<string, (cell: number) => number> = {
      surface: (cell) => view.h[cell] + bottom[cell],
      u: (cell) => dot(windAt(view.wind, cell), surface.east(mesh.at(cell))),
      v: (cell) => dot(windAt(view.wind, cell), surface.north(mesh.at(cell))),
      vorticity: (cell) => view.vorticity[cell],
      pv: (cell) => view.cellPv[cell],
      bottom: (cell) => bottom[cell],
      h_error: (cell) => view.h[cell] - (exact as Float64Array)[cell],
    };
    const values = tabulate(mesh.cells, value[name]);
    return this.space.engine.precision === "f32" ? Float32Array.from(values) : values;
  }

  private view(): View {
    if (this.seen?.time !== this.time) this.seen = { view: this.core.view(), time: this.time };
    return this.seen.view;
  }

  /** Kinetic, total and available energy, and potential enstrophy. */
  private sums({ h, kineticEnergy, pv, pvDepth }: View): number[] {
    const { core: { areas, pvSites, pvAreas }, problem: { mesh, gravity, bottom }, level } = this;
    const kinetic = integral(mesh, areas, (cell) => h[cell] * kineticEnergy[cell]);
    return [
      kinetic,
      kinetic + gravity * integral(mesh, areas, (cell) => h[cell] * (h[cell] / 2 + bottom[cell])),
      kinetic + (gravity / 2) * integral(mesh, areas, (cell) => (h[cell] + bottom[cell] - level) ** 2),
      integral(pvSites, pvAreas, (site) => (pvDepth[site] * pv[site] ** 2) / 2),
    ];
  }

  /** From the formulas if there are such, or else as it was at the start. */
  private truePv(): Float64Array {
    const [exact, { pvSites }] = [this.problem.continuum(), this.core];
    if (!exact) return this.first.pv;
    return tabulate(pvSites.cells, (site) => {
      const { vorticity, coriolis, depth } = exact(pvSites.at(site));
      return (vorticity + coriolis) / depth;
    });
  }
}

/** On a sphere, or a plane that wraps. */
export function meshShallowWater(runtime: Runtime, mesh: Mesh, options: MeshWaterOptions): MeshShallowWater {
  const engine = engineOf(runtime);
  checkMesh(mesh);
  checkKeys("meshShallowWater", options, ["initial", "gravity", "bottom", "coriolis", "exact", "define", "scheme"]);
  const [scheme, problem] = [resolveWaterScheme(options.scheme ?? {}), new Problem(meshPartFor(mesh, engine.ranks, STAGE_RINGS), options)];
  return Workspace.build(engine, (workspace) => {
    const core = scheme.method === "nodal" ? new Nodal(workspace, problem, scheme) : new CGrid(workspace, problem, scheme);
    return new MeshShallowWater(core, problem, describeWaterScheme(scheme), options.exact ?? {});
  });
}
