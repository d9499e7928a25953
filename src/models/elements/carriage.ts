// All that element transport holds on one mesh. A mesh that adapts gets a new one each time it changes.
import { invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { oneOf } from "../../base/validate.js";
import { extremesOver } from "../../grid/across.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { volumesPartFor } from "../../grid/elements/part.js";
import type { SiteSpace } from "../../grid/mesh/site-space.js";
import type { Field } from "../../grid/space.js";
import { type Expression, call, nameFinder, steadyArray } from "../../numerics/formula/expression.js";
import { FieldFormula } from "../../numerics/formula/field-formula.js";
import { type FieldInput, Scope } from "../../numerics/formula/scope.js";
import { type Masses, VolumeAdvection, leaps, ringsFor } from "../../numerics/volumes/advection.js";
import { VolumeColumns } from "../../numerics/volumes/columns.js";
import { VolumeFlow, onFaces } from "../../numerics/volumes/flow.js";
import type { VolumeScheme } from "../../numerics/volumes/scheme.js";
import { VolumeTables } from "../../numerics/volumes/tables.js";
import type { Workspace } from "../../runtime/workspace.js";
import { SOURCE_SCHEMES, Sources } from "../transport/sources.js";
import { Midstep, type Tracer } from "./midstep.js";
import { type ElementTransportOptions, FLOW_PREDICTORS } from "./options.js";

const changes = (expression: Expression): boolean => nameFinder()(expression).has("t");

/** G at the sites of a mesh. */
export function densityOn(mesh: ElementMesh, { jacobian = 1, define }: ElementTransportOptions, time: number): Float64Array {
  const values = typeof jacobian === "number" && jacobian < Infinity ? new Float64Array(mesh.cells).fill(jacobian) : new Scope(mesh, define).sampler("jacobian", jacobian)(time);
  const [least] = extremesOver(mesh, values);
  if (least <= 0) throw invalidOption("jacobian", `jacobian must be above 0 everywhere, and goes down to ${formatNumber(least)}${time > 0 ? ` at t = ${formatNumber(time)}` : ""}.`);
  return values;
}

/** The number of sites in a column, if the options need columns. */
function heightOf(mesh: ElementMesh, { verticalDiffusivity }: ElementTransportOptions, scheme: VolumeScheme): number | undefined {
  const [option, { stack }] = [scheme.vertical === "implicit" ? "vertical" : verticalDiffusivity !== undefined && "verticalDiffusivity", mesh.primary];
  if (!option) return undefined;
  if (!stack) throw invalidOption(option, `${option === "vertical" ? "An implicit vertical scheme" : option} needs the columns of a stacked mesh that is not cut into tetrahedra. Set mesh.layers, or use stackedMesh.`);
  if (leaps(scheme)) throw invalidOption("method", "Leapfrog has no implicit vertical part. Use MPDATA or MUSCL.");
  return stack.layers + Number(mesh.centring === "node");
}

export class Carriage {
  readonly advection: VolumeAdvection;
  readonly sites: SiteSpace<ElementMesh>;
  readonly scope: Scope<ElementMesh>;
  /** Their fields start as zeros. */
  readonly tracers: readonly Tracer[];
  readonly sources: Sources | undefined;
  readonly courants: Field;
  readonly midstep: Midstep | undefined;
  private readonly flow: VolumeFlow;
  private readonly columns: VolumeColumns | undefined;
  /** Of a G that changes: the mass of each site. */
  private readonly weighing: { readonly formula: FieldFormula; readonly masses: Masses } | undefined;
  private readonly mixing: { readonly formula: FieldFormula; readonly rates: Field; readonly steady: boolean } | undefined;
  /** The step that is prepared, and its Courant number. */
  private preparedStep: number = NaN;
  courant: number = 0;

  constructor(
    workspace: Workspace,
    mesh: ElementMesh,
    private readonly options: ElementTransportOptions,
    scheme: VolumeScheme,
  ) {
    const { fields, flow = {}, boundaries = "open", jacobian = 1, verticalDiffusivity, define, sourceScheme, predictor } = options;
    const height = heightOf(mesh, options, scheme);
    const tables = new VolumeTables(workspace, volumesPartFor(mesh, workspace.engine.ranks, ringsFor(scheme), height), scheme, boundaries, (part) => densityOn(part, options, 0), 5 * Object.keys(fields).length + (height ? 20 : 0));
    const { sites, kinds } = tables;
    const [advection, scope] = [(this.advection = new VolumeAdvection(tables, scheme)), (this.scope = new Scope(sites.grid, define, Object.keys(fields)))];
    [this.sites, this.flow] = [sites, new VolumeFlow(tables, flow, jacobian, define, Object.keys(fields))];
    const density = scope.expression("jacobian", jacobian);
    if (changes(density)) {
      if (leaps(scheme)) throw invalidOption("method", "Leapfrog needs a jacobian that does not depend on the time. Use MPDATA or MUSCL.");
      this.weighing = { formula: new FieldFormula(sites, scope, "jacobian", call("*", steadyArray(sites.grid.cellAreas()), density), new Map()), masses: { before: sites.field(), after: sites.field() } };
    }
    const steadyMasses = (): Masses => ((mass): Masses => ({ before: mass, after: mass }))(sites.steadyField(tables.masses));
    this.columns = height === undefined ? undefined : new VolumeColumns(advection, height, this.weighing?.masses ?? steadyMasses(), scheme.vertical === "implicit");
    this.mixing = verticalDiffusivity === undefined ? undefined : this.mixingOf(verticalDiffusivity, jacobian);
    this.courants = (this.columns ?? advection).courants;
    const [{ followed }, predicts] = [this.flow, oneOf("predictor", predictor ?? "extrapolation", FLOW_PREDICTORS) === "upwind"];
    if (predictor !== undefined && (followed.size === 0 || leaps(scheme))) throw invalidOption("predictor", `predictor has no effect, because ${leaps(scheme) ? "leapfrog takes the flow at the start of its step" : "the flow uses no field"}.`);
    if (predicts && (this.weighing ?? this.columns)) throw invalidOption("predictor", 'The predictor "upwind" needs a steady jacobian, and nothing implicit in the vertical. Leave it out.');
    this.tracers = Object.entries(fields).map(([name, { inflow }]) => {
      const [carried, label] = [{ ...advection.carried(), previous: followed.has(name) && !predicts && !leaps(scheme) ? sites.field() : undefined }, `fields.${name}.inflow`];
      if (inflow === undefined) return { ...carried, name };
      if (!kinds.has("inflow") && !kinds.has("fixed")) throw invalidOption(label, `${label} has no effect, because no boundary is "inflow" or "fixed".`);
      const entering = scope.expression(label, inflow);
      sites.write(carried.inflow, label, scope.finiteSample(label, entering));
      return { ...carried, name, formula: changes(entering) ? new FieldFormula(sites, scope, label, entering, new Map()) : undefined };
    });
    const sources = new Map(Object.entries(fields).flatMap(([name, { source }]) => (source === undefined ? [] : [[name, scope.expression(`fields.${name}.source`, source)] as const])));
    if (sources.size === 0 && sourceScheme !== undefined) throw invalidOption("sourceScheme", "sourceScheme has no effect, because no field has a source.");
    if (sources.size > 0 && leaps(scheme)) throw invalidOption("method", "Leapfrog takes no sources. Use MPDATA or MUSCL.");
    const byName = new Map(this.tracers.map(({ name, field }) => [name, field]));
    this.sources = sources.size > 0 ? new Sources(sites, scope, oneOf("sourceScheme", sourceScheme ?? "trapezoidal", SOURCE_SCHEMES), sources, byName) : undefined;
    const withSource = (tracer: Tracer, source = sources.get(tracer.name)): Tracer => ({ ...tracer, source: predicts && source ? new FieldFormula(sites, scope, `fields.${tracer.name}.source`, source, byName) : undefined });
    this.midstep = followed.size > 0 ? new Midstep(advection, this.flow, this.tracers.filter(({ name }) => followed.has(name)).map((tracer) => withSource(tracer)), predicts) : undefined;
  }

  /** G V of this rank's sites, as a step that starts then has them. */
  massesAt(time: number): ArrayLike<number> {
    const { weighing, sites } = this;
    if (!weighing) return this.advection.tables.masses;
    weighing.formula.evaluate(weighing.masses.before, time);
    return sites.read(weighing.masses.before);
  }

  prepare(time: number, dt: number, lastStep: number): number {
    const { advection, flow, weighing, mixing, columns, sites } = this;
    if (flow.steady && !weighing && (mixing?.steady ?? true) && dt === this.preparedStep) return this.courant;
    this.midstep?.prepare(time, dt, lastStep);
    flow.write(advection.flow, time + (advection.scheme.method === "leapfrog" ? 0 : dt / 2), (this.preparedStep = dt));
    if (weighing) {
      const { formula, masses: { before, after } } = weighing;
      formula.evaluate(after, time + dt);
      sites.scale(before, -1, after);
      // The check of the samples names the fault.
      if (!(sites.largest(before) < 0)) densityOn(sites.grid, this.options, time + dt);
      formula.evaluate(before, time);
    }
    if (mixing && columns) {
      mixing.formula.evaluate(mixing.rates, time + dt / 2);
      columns.toTops(columns.exchanges, mixing.rates, -1);
      if (sites.largest(columns.exchanges) > 0) throw invalidOption("verticalDiffusivity", `verticalDiffusivity must be 0 or more, and is not over ${sites.grid.describeCell(sites.find(columns.exchanges, (rate) => rate > 0) as number[])} at t = ${formatNumber(time)}.`);
      sites.scale(columns.exchanges, -dt, columns.exchanges);
    }
    return (this.courant = columns ? columns.prepare() : advection.prepare(weighing?.masses));
  }

  /** `back` is the last step over this one. */
  step(time: number, dt: number, back: number): void {
    this.midstep?.remember();
    this.sources?.beforeAdvection(time, dt);
    for (const tracer of this.tracers) {
      tracer.formula?.evaluate(tracer.inflow, time + dt / 2);
      (this.columns ?? this.advection).advect(tracer, back);
    }
    this.sources?.afterAdvection(time, dt);
  }

  private mixingOf(diffusivity: FieldInput, density: FieldInput): Carriage["mixing"] {
    const { tables, tables: { faces } } = this.advection;
    const scope = new Scope(faces.grid, this.options.define);
    const rate = call("*", call("*", steadyArray((this.columns as VolumeColumns).conductances()), onFaces(tables, scope, "jacobian", density)), onFaces(tables, scope, "verticalDiffusivity", diffusivity));
    scope.finiteSample("verticalDiffusivity", rate);
    return { formula: new FieldFormula(faces, scope, "verticalDiffusivity", rate, new Map()), rates: faces.field(), steady: !changes(rate) };
  }
}
