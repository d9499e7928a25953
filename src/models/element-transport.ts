import { type FoehnError, invalidOption } from "../base/errors.js";
import { formatNumber, listOf } from "../base/text.js";
import { checkKeys, oneOf } from "../base/validate.js";
import { extremesOver } from "../grid/across.js";
import { type ElementMesh, checkElementMesh } from "../grid/elements/element-mesh.js";
import { volumesPartFor } from "../grid/elements/part.js";
import type { Field } from "../grid/space.js";
import { nameFinder } from "../numerics/formula/expression.js";
import { FieldFormula } from "../numerics/formula/field-formula.js";
import { type Definitions, type FieldInput, Scope } from "../numerics/formula/scope.js";
import { courantError } from "../numerics/health.js";
import { type Carried, VolumeAdvection, leaps, ringsFor } from "../numerics/volumes/advection.js";
import type { Boundaries } from "../numerics/volumes/boundaries.js";
import { type ElementFlow, VolumeFlow } from "../numerics/volumes/flow.js";
import { type ElementScheme, describeVolumeScheme, resolveVolumeScheme } from "../numerics/volumes/scheme.js";
import { VolumeTables } from "../numerics/volumes/tables.js";
import { type Runtime, engineOf } from "../runtime/runtime.js";
import { Workspace } from "../runtime/workspace.js";
import { checkCarried, steadyJacobian } from "./fields.js";
import { type Inlet, addTo } from "./inlet.js";
import { MeshBudget, errorVariable, integral, ratio, sumOn } from "./mesh-measures.js";
import { type Measurement, type Memory, Model, type Variable, remembered } from "./model.js";
import { SOURCE_SCHEMES, type SourceScheme, Sources } from "./transport/sources.js";

export interface ElementField {
  /** 0 by default. */
  initial?: FieldInput;
  /** R, per second. A formula may use the time and any field. */
  source?: FieldInput;
  /** What enters through "inflow" boundaries, and what "fixed" ones hold. 0 by default. */
  inflow?: FieldInput;
  /** A known solution, whose errors are then recorded. */
  exact?: FieldInput;
  units?: string;
}

export interface ElementTransportOptions {
  fields: Readonly<Record<string, ElementField>>;
  flow?: ElementFlow;
  /** "open" by default. */
  boundaries?: Boundaries;
  /** G: a density or a Jacobian, constant in time. */
  jacobian?: FieldInput;
  define?: Definitions;
  scheme?: ElementScheme;
  /** "trapezoidal" by default. */
  sourceScheme?: SourceScheme;
}

const TAKEN = /^(courant|(mesh|left|earlier)(_\w+)?)$|_(min|max|total|outflow|drift|error|shift)$/;

interface Tracer extends Carried {
  readonly variable: Variable;
  readonly budget: MeshBudget;
  /** Of an inflow that changes. */
  readonly formula?: FieldFormula;
  readonly exact?: (time: number) => Float64Array;
  readonly forced: boolean;
}

class ElementTransport extends Model<ElementMesh> {
  readonly variables: readonly Variable[];
  readonly prognostic: Model["prognostic"];
  readonly courantLimit: number;
  lastStep: number = 0;
  lastCourant: number = 0;
  /** The step that is prepared, and its Courant number. */
  private preparedStep: number = NaN;
  private courant: number = 0;
  private readonly tracers: readonly Tracer[];
  private readonly scope: Scope<ElementMesh>;
  private readonly flow: VolumeFlow;
  private readonly sources: Sources | undefined;

  constructor(
    private readonly advection: VolumeAdvection,
    { fields, flow = {}, jacobian = 1, define, sourceScheme }: ElementTransportOptions,
  ) {
    const { tables, tables: { sites, masses, kinds }, scheme } = advection;
    super(sites);
    const scope = (this.scope = new Scope(sites.grid, define, Object.keys(fields)));
    [this.courantLimit, this.flow] = [scheme.courantLimit, new VolumeFlow(tables, flow, jacobian, define)];
    this.tracers = Object.entries(fields).map(([name, { initial = 0, inflow, source, exact, units = "1" }]) => {
      const [variable, carried, label] = [{ name, units, longName: name }, advection.carried(), `fields.${name}`];
      if (inflow !== undefined && !kinds.has("inflow") && !kinds.has("fixed")) throw invalidOption(`${label}.inflow`, `${label}.inflow has no effect, because no boundary is "inflow" or "fixed".`);
      const entering = scope.expression(`${label}.inflow`, inflow ?? 0);
      sites.write(carried.inflow, `${label}.inflow`, scope.finiteSample(`${label}.inflow`, entering));
      for (const { field } of [carried, carried.earlier ?? []].flat()) sites.write(field, `${label}.initial`, scope.history(`${label}.initial`, initial)(0));
      const formula = nameFinder()(entering).has("t") ? new FieldFormula(sites, scope, `${label}.inflow`, entering, new Map()) : undefined;
      return { ...carried, variable, formula, forced: source !== undefined, budget: new MeshBudget(variable, sites.grid, masses, sites.read(carried.field)), exact: exact === undefined ? undefined : scope.history(`${label}.exact`, exact) };
    });
    this.prognostic = this.tracers.map(({ variable: { name }, field }) => ({ name, field }));
    this.variables = [...this.tracers.map(({ variable }) => variable), ...this.tracers.filter(({ exact }) => exact).map(({ variable }) => errorVariable(variable))];
    const sources = new Map(Object.entries(fields).flatMap(([name, { source }]) => (source === undefined ? [] : [[name, scope.expression(`fields.${name}.source`, source)] as const])));
    if (sources.size === 0 && sourceScheme !== undefined) throw invalidOption("sourceScheme", "sourceScheme has no effect, because no field has a source.");
    if (sources.size > 0 && leaps(scheme)) throw invalidOption("method", "Leapfrog takes no sources. Use MPDATA or MUSCL.");
    this.sources = sources.size > 0 ? new Sources(sites, scope, oneOf("sourceScheme", sourceScheme ?? "trapezoidal", SOURCE_SCHEMES), sources, new Map(this.prognostic.map(({ name, field }) => [name, field]))) : undefined;
  }

  prepare(dt: number): number {
    const { advection, flow } = this;
    if (flow.steady && dt === this.preparedStep) return this.courant;
    flow.write(advection.flow, this.time + (advection.scheme.method === "leapfrog" ? 0 : dt / 2), (this.preparedStep = dt));
    return (this.courant = advection.prepare());
  }

  step(dt: number): void {
    this.sources?.beforeAdvection(this.time, dt);
    for (const tracer of this.tracers) {
      tracer.formula?.evaluate(tracer.inflow, this.time + dt / 2);
      this.advection.advect(tracer, this.lastStep / dt);
    }
    this.sources?.afterAdvection(this.time, dt);
    this.lastStep = dt;
    this.lastCourant = this.courant;
  }

  courantError(advise: (factor: number) => string): FoehnError {
    return courantError(this.advection.courants, 1, this.courantLimit, advise);
  }

  measure(): Measurement[] {
    const { space, space: { grid } } = this;
    const ofTracer = ({ variable, field, left, budget, exact, forced }: Tracer): Measurement[] => {
      const [values, losses] = [space.read(field), space.read(left)];
      const kept = budget.measure(values, undefined, sumOn(grid, (site) => losses[site])).filter(({ name }) => !forced || name !== `${variable.name}_drift`);
      return [...kept, ...(exact ? this.errors(variable, values, exact(this.time)) : [])];
    };
    return [...this.tracers.flatMap(ofTracer), ratio("courant", "Courant number of the last step", this.lastCourant)];
  }

  describe(): [string, Record<string, string>] {
    const { scheme, tables: { kinds } } = this.advection;
    return ["Transport", { fields: listOf(this.scope.fields) + (this.sources ? `, with ${this.sources.scheme} sources` : ""), edges: listOf([...kinds]) || "periodic", scheme: describeVolumeScheme(scheme) }];
  }

  override inlets(): Inlet[] {
    return this.tracers.map(({ variable: { name }, field, earlier, budget }) => ({
      name,
      scope: this.scope,
      add: (label, values): void => {
        addTo(field, label, values);
        if (earlier) addTo(earlier.field, label, values);
        budget.noteAdded(values);
      },
    }));
  }

  memory(): Memory {
    const fields = this.tracers.flatMap(({ variable: { name }, left, earlier }): [string, Field][] => (earlier ? [[`left_${name}`, left], [`earlier_${name}`, earlier.field], [`earlier_left_${name}`, earlier.left]] : [[`left_${name}`, left]]));
    return { fields, numbers: [remembered("last_step", this, "lastStep"), remembered("last_courant", this, "lastCourant"), ...this.tracers.map(({ budget }) => budget.number)] };
  }

  override valuesOf(name: string): Float64Array | Float32Array {
    const tracer = this.tracers.find(({ variable }) => errorVariable(variable).name === name);
    const truth = tracer?.exact?.(this.time);
    return tracer && truth ? this.space.read(tracer.field).map((value, site) => value - truth[site]) : super.valuesOf(name);
  }

  /** Those of Ahmad et al. 2006, eqs. 19 to 22. */
  private errors({ name, units }: Variable, values: ArrayLike<number>, truth: Float64Array): Measurement[] {
    const { space: { grid }, grid: whole } = this;
    const [sizes, squared] = [grid.cellAreas(), (site: number): number => (values[site] - truth[site]) ** 2];
    const [peak, truePeak] = [values, truth].map((all) => {
      const [, value] = extremesOver(grid, all);
      return { value, site: extremesOver(grid, sizes.map((_, site) => (all[site] === value ? grid.numberOf(site) : NaN)))[0] };
    });
    const rows: [string, string, string, number][] = [
      ["rms_error", units, "root-mean-square error", Math.sqrt(sumOn(grid, squared) / whole.cells)],
      ["max_error", units, "largest error", extremesOver(grid, sizes.map((_, site) => Math.sqrt(squared(site))))[1]],
      ["integral_error", `${units === "1" ? "" : `${units} `}m${grid.dimensions === 2 ? "" : "^1.5"}`, "root of the integral of the squared error", Math.sqrt(integral(grid, sizes, squared))],
      ["peak_error", units, "loss of the peak", truePeak.value - peak.value],
      ["peak_shift", "m", "distance from the true place of the peak", whole.surface.distance(whole.at(peak.site), whole.at(truePeak.site))],
    ];
    return rows.map(([suffix, own, what, value]) => ({ name: `${name}_${suffix}`, units: own, longName: `${what} of ${name}`, value }));
  }
}

function densityOn(mesh: ElementMesh, { jacobian = 1, define }: ElementTransportOptions): Float64Array {
  const scope = new Scope(mesh, define);
  const values = scope.finiteSample("jacobian", steadyJacobian(scope, jacobian));
  const [least] = extremesOver(mesh, values);
  if (least <= 0) throw invalidOption("jacobian", `jacobian must be above 0 everywhere, and goes down to ${formatNumber(least)}.`);
  return values;
}

/** Solves ∂(Gψ)/∂t + ∇·(G u ψ) = G R on the median dual of a mesh, or on its elements. */
export function elementTransport(runtime: Runtime, mesh: ElementMesh, options: ElementTransportOptions): Model<ElementMesh> {
  const engine = engineOf(runtime);
  checkElementMesh(mesh);
  checkKeys("elementTransport", options, ["fields", "flow", "boundaries", "jacobian", "define", "scheme", "sourceScheme"]);
  const { fields, boundaries = "open" } = options;
  checkCarried(fields, ["initial", "source", "inflow", "exact", "units"], (name) => TAKEN.test(name));
  const scheme = resolveVolumeScheme(options.scheme ?? {}, mesh.centring === "node");
  return Workspace.build(engine, (workspace) => {
    const tables = new VolumeTables(workspace, volumesPartFor(mesh, engine.ranks, ringsFor(scheme)), scheme, boundaries, (part) => densityOn(part, options), 5 * Object.keys(fields).length);
    return new ElementTransport(new VolumeAdvection(tables, scheme), options);
  });
}
