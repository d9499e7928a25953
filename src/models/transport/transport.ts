import { type FoehnError, invalidOption } from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import { checkKeys, finite, oneOf } from "../../base/validate.js";
import { extremesOver } from "../../grid/across.js";
import { partFor } from "../../grid/part.js";
import { Space } from "../../grid/space.js";
import { type StructuredGrid, checkGrid } from "../../grid/structured.js";
import { type Expression } from "../../numerics/formula/expression.js";
import { type Definitions, type FieldInput, Scope } from "../../numerics/formula/scope.js";
import { type Advectee, Advection } from "../../numerics/mpdata/advection.js";
import { type SchemeOptions, checkSign, describeScheme, resolveModelScheme } from "../../numerics/mpdata/scheme.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import { checkCarried, steadyJacobian } from "../fields.js";
import type { Inlet } from "../inlet.js";
import { Budget, Integrator, measureError } from "../measures.js";
import { type Measurement, type Memory, Model, type Variable } from "../model.js";
import { type Flow, type FlowOptions, createFlow, mayDiverge } from "./flow.js";
import { SOURCE_SCHEMES, type SourceScheme, Sources } from "./sources.js";

/** A field that `transport` carries. */
export interface TransportField {
  /** 0 by default. */
  initial?: FieldInput;
  /** R, per second. A formula may use the time and any field. */
  source?: FieldInput;
  /** The value that enters through inflow edges. 0 by default. */
  inflow?: number;
  /** A known solution; the diagnostics then hold the errors. */
  exact?: FieldInput;
  /** "1" by default. */
  units?: string;
}

export interface TransportOptions {
  fields: Readonly<Record<string, TransportField>>;
  flow?: FlowOptions;
  /** G: a density or a Jacobian, constant in time. The metric of a sphere is included without asking. */
  jacobian?: FieldInput;
  define?: Definitions;
  scheme?: SchemeOptions;
  /** "trapezoidal" by default. */
  sourceScheme?: SourceScheme;
}

const DIAGNOSTIC_SUFFIX = /_(min|max|total|outflow|drift|rms_error|max_error)$/;

class Transport extends Model {
  readonly variables: readonly Variable[];
  readonly prognostic: readonly Advectee[];
  readonly courantLimit: number;
  private readonly scope: Scope;
  private readonly flow: Flow;
  private readonly sources: Sources | undefined;
  private readonly budgets: readonly Budget[];
  private readonly exact: readonly (Expression | undefined)[];

  constructor(
    private readonly advection: Advection,
    options: TransportOptions,
  ) {
    const { space, scheme } = advection;
    const { grid } = space;
    super(space);
    const entries = Object.entries(options.fields);
    const scope = (this.scope = new Scope(grid, options.define, Object.keys(options.fields)));
    this.courantLimit = scheme.courantLimit;
    this.variables = entries.map(([name, { units = "1" }]) => ({ name, units, longName: name }));

    const density = options.jacobian === undefined ? undefined : scope.sample("jacobian", steadyJacobian(scope, options.jacobian));
    const weights = grid.metric()?.map((metric, flat) => metric * (density?.[flat] ?? 1)) ?? density;
    if (weights) advection.setJacobian("jacobian", weights);

    this.prognostic = entries.map(([name, { initial = 0, inflow = 0 }]) => {
      const advectee = advection.advectee(name);
      const values = scope.values(`fields.${name}.initial`, initial);
      space.write(advectee.field, `fields.${name}.initial`, values);
      checkSign(`fields.${name}.initial`, extremesOver(grid, values), scheme, space.engine.epsilon);
      advectee.inflow = finite(`fields.${name}.inflow`, inflow);
      return advectee;
    });
    const fields = new Map(this.prognostic.map(({ name, field }) => [name, field]));
    const sources = new Map(entries.flatMap(([name, { source }]) => (source === undefined ? [] : [[name, scope.expression(`fields.${name}.source`, source)] as const])));
    if (sources.size === 0 && options.sourceScheme !== undefined) throw invalidOption("sourceScheme", "sourceScheme has no effect, because no field has a source.");
    const sourceScheme = oneOf("sourceScheme", options.sourceScheme ?? "trapezoidal", SOURCE_SCHEMES);
    this.sources = sources.size > 0 ? new Sources(space, scope, sourceScheme, sources, fields) : undefined;
    this.flow = createFlow(advection, scope, options.flow ?? {}, fields, density);
    this.exact = entries.map(([name, { exact }]) => (exact === undefined ? undefined : scope.expression(`fields.${name}.exact`, exact)));
    const integrator = new Integrator(space, density);
    this.budgets = this.prognostic.map((advectee, index) => new Budget(advection, integrator, advectee, this.variables[index], !sources.has(advectee.name)));
  }

  /** Where the flow follows a field, its waves outrun it: twice as fast in Burgers' equation. */
  override get usualCourant(): number {
    return super.usualCourant / (this.flow.followsFields ? 2 : 1);
  }

  prepare(dt: number): number {
    return this.flow.prepare(this.time, dt);
  }

  step(dt: number): void {
    this.sources?.beforeAdvection(this.time, dt);
    for (const advectee of this.prognostic) this.advection.advect(advectee);
    this.sources?.afterAdvection(this.time, dt);
    this.flow.finishStep(dt);
  }

  courantError(advise: (factor: number) => string): FoehnError {
    this.advection.courant();
    return this.advection.courantError(advise);
  }

  measure(): Measurement[] {
    return this.variables.flatMap((variable, index) => {
      const exact = this.exact[index] && this.scope.sample(`fields.${variable.name}.exact`, this.exact[index], this.time);
      const errors = exact ? measureError(this.space, this.advection.spare, this.prognostic[index].field, exact, variable) : [];
      return [...this.budgets[index].measure(), ...errors];
    });
  }

  describe(): [string, Record<string, string>] {
    const sources = this.sources ? `, with ${this.sources.scheme} sources` : "";
    return ["Transport", { fields: listOf(this.scope.fields) + sources, flow: this.flow.description, scheme: describeScheme(this.advection.scheme) }];
  }

  override inlets(): Inlet[] {
    const { scope, budgets, advection: { scheme, space: { engine } } } = this;
    return this.variables.map(({ name }, index) => ({ name, scope, add: (label, values) => budgets[index].add(label, values, (_, range) => checkSign(`With ${label}, ${name}`, range, scheme, engine.epsilon)) }));
  }

  memory(): Memory {
    return { fields: this.flow.memory.fields, numbers: [...this.flow.memory.numbers, ...this.budgets.flatMap((budget) => budget.numbers)] };
  }
}

/** @internal `suffix` matches the ends of the names of a field's diagnostics. */
export function checkFields(fields: TransportOptions["fields"], grid: StructuredGrid, keys: readonly (keyof TransportField)[], suffix: RegExp): void {
  checkCarried(fields, keys, (name) => suffix.test(name) && Object.hasOwn(fields, name.replace(suffix, "")));
  for (const [name, field] of Object.entries(fields)) {
    if (field.inflow !== undefined && !grid.boundary.flat().includes("inflow")) {
      throw invalidOption(`fields.${name}.inflow`, `fields.${name}.inflow has no effect, because the grid has no "inflow" edge.`);
    }
  }
}

/** Solves ∂(Gψ)/∂t + ∇·(G u ψ) = G R for any number of fields in one flow. */
export function transport(runtime: Runtime, grid: StructuredGrid, options: TransportOptions): Model {
  const engine = engineOf(runtime);
  checkGrid(grid);
  checkKeys("transport", options, ["fields", "flow", "jacobian", "define", "scheme", "sourceScheme"]);
  checkFields(options.fields, grid, ["initial", "source", "inflow", "exact", "units"], DIAGNOSTIC_SUFFIX);
  const scheme = resolveModelScheme(options.scheme ?? {}, grid, mayDiverge(options.flow ?? {}, options.jacobian));
  const weighted = options.jacobian !== undefined || grid.radius !== undefined;
  const fields = Object.values(options.fields).reduce((count, { source }) => count + (source === undefined ? 1 : 3), grid.shape.length + (weighted ? 2 : 0));
  return Workspace.build(engine, (workspace) => {
    const space = new Space(workspace, partFor(grid, engine.ranks), (layout) => Advection.cellsNeeded(layout, engine, scheme, fields));
    return new Transport(new Advection(space, scheme), options);
  });
}
