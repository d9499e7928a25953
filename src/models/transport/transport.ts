import { type FoehnError, invalidOption } from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import { checkKeys, finite, oneOf } from "../../base/validate.js";
import { extremesOver } from "../../grid/across.js";
import { partFor } from "../../grid/part.js";
import { Space } from "../../grid/space.js";
import { type StructuredGrid, checkGrid } from "../../grid/structured.js";
import { type Expression } from "../../numerics/formula/expression.js";
import { type Definitions, type FieldInput, Scope } from "../../numerics/formula/scope.js";
import { Advection } from "../../numerics/mpdata/advection.js";
import { type ResolvedScheme, SCHEME_KEYS, type SchemeOptions, checkSign, resolveModelScheme } from "../../numerics/mpdata/scheme.js";
import { type Carried, Stepper } from "../../numerics/mpdata/stepper.js";
import { VARIANT_KEYS, type VariantOptions, describeVariant, resolveVariants } from "../../numerics/mpdata/variants.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import { steadyJacobian } from "../fields.js";
import type { Inlet } from "../inlet.js";
import { Budget, Integrator, measureError } from "../measures.js";
import { type Measurement, type Memory, Model, type Variable, remembered } from "../model.js";
import type { Flow, TryStep } from "./advectors.js";
import { diffusionRates } from "./diffusivity.js";
import { type TransportField, checkFields } from "./fields.js";
import { type FlowOptions, createFlow, mayDiverge } from "./flow.js";
import { MOMENTS, StepHooks, type TransportHooks } from "./hooks.js";
import { SOURCE_SCHEMES, type SourceScheme, Sources } from "./sources.js";

export interface TransportOptions {
  fields: Readonly<Record<string, TransportField>>;
  flow?: FlowOptions;
  /** G: a density or a Jacobian, constant in time. The metric of a sphere is included without asking. */
  jacobian?: FieldInput;
  define?: Definitions;
  scheme?: SchemeOptions & VariantOptions;
  /** "trapezoidal" by default. */
  sourceScheme?: SourceScheme;
  /** Functions that are called within each step. */
  hooks?: TransportHooks;
}

const DIAGNOSTIC_SUFFIX = /_(min|max|total|outflow|drift|rms_error|max_error)$/;
const SUFFIX_WHEN_COMPENSATED = /_(min|max|total|outflow|drift|rms_error|max_error|remainder)$/;

class Transport extends Model {
  readonly variables: readonly Variable[];
  readonly prognostic: readonly Carried[];
  readonly courantLimit: number;
  stepsTaken: number = 0;
  private readonly advection: Advection;
  private readonly scope: Scope;
  private readonly hooks: StepHooks | undefined;
  private readonly integrator: Integrator;
  private readonly flow: Flow;
  private readonly sources: Sources | undefined;
  private readonly budgets: readonly Budget[];
  private readonly exact: readonly (Expression | undefined)[];

  constructor(
    private readonly stepper: Stepper,
    options: TransportOptions,
  ) {
    const { advection, advection: { space, scheme } } = stepper;
    const { grid } = space;
    super(space);
    this.advection = advection;
    const entries = Object.entries(options.fields);
    const scope = (this.scope = new Scope(grid, options.define, Object.keys(options.fields)));
    this.courantLimit = scheme.courantLimit;
    this.variables = entries.map(([name, { units = "1" }]) => ({ name, units, longName: name }));

    const density = options.jacobian === undefined ? undefined : scope.sample("jacobian", steadyJacobian(scope, options.jacobian));
    const weights = grid.metric()?.map((metric, flat) => metric * (density?.[flat] ?? 1)) ?? density;
    if (weights) advection.setJacobian("jacobian", weights);

    this.prognostic = entries.map(([name]) => stepper.carry(name));
    entries.forEach(([name, { initial = 0, inflow = 0, diffusivity }], index) => {
      const carried = this.prognostic[index];
      if (diffusivity !== undefined) stepper.setDiffusion(carried, diffusionRates(`fields.${name}.diffusivity`, scope, diffusivity), this.prognostic);
      const values = scope.values(`fields.${name}.initial`, initial);
      this.setValues(carried, `fields.${name}.initial`, values);
      stepper.noteStart(carried, values);
      carried.inflow = finite(`fields.${name}.inflow`, inflow);
    });
    const fields = new Map(this.prognostic.map(({ name, field }) => [name, field]));
    const sources = new Map(entries.flatMap(([name, { source }]) => (source === undefined ? [] : [[name, scope.expression(`fields.${name}.source`, source)] as const])));
    if (sources.size === 0 && options.sourceScheme !== undefined) throw invalidOption("sourceScheme", "sourceScheme has no effect, because no field has a source.");
    const sourceScheme = oneOf("sourceScheme", options.sourceScheme ?? "trapezoidal", SOURCE_SCHEMES);
    this.sources = sources.size > 0 ? new Sources(space, scope, sourceScheme, sources, fields) : undefined;
    this.flow = createFlow(stepper, scope, options.flow ?? {}, fields, density, options.jacobian);
    const replaced = entries.map(([, entry]) => MOMENTS.some((moment) => entry[moment] !== undefined));
    this.hooks = options.hooks !== undefined || replaced.includes(true) ? new StepHooks(this, stepper, scope, Object.values(options.fields), options.hooks ?? {}) : undefined;
    this.exact = entries.map(([name, { exact }]) => (exact === undefined ? undefined : scope.expression(`fields.${name}.exact`, exact)));
    this.integrator = new Integrator(space, density);
    const leaks = grid.whole.boundary.flat().includes("extrapolated");
    this.budgets = this.prognostic.map((carried, index) => new Budget(advection, this.integrator, carried, this.variables[index], !leaks && !sources.has(carried.name) && !replaced[index]));
  }

  /** Where the flow follows a field, its waves outrun it: twice as fast in Burgers' equation. */
  override get usualCourant(): number {
    return super.usualCourant / (this.flow.followsFields ? 2 : 1);
  }

  prepare(dt: number): number {
    return this.stepper.prepare(this.flow.prepare(this.time, dt), dt);
  }

  step(dt: number): void {
    const { hooks, prognostic, time } = this;
    this.flow.beginStep(time, dt, this.tryStep);
    hooks?.beforeStep(this.stepsTaken + 1, dt);
    this.sources?.beforeAdvection(time, dt);
    for (let index = 0; index < prognostic.length; index++) {
      hooks?.beforeField(index);
      this.stepper.advect(prognostic[index], this.stepsTaken, hooks?.afterPass[index]);
    }
    this.sources?.afterAdvection(time, dt);
    hooks?.afterStep();
    this.flow.finishStep(dt);
    this.stepsTaken++;
  }

  /** For a hook. */
  replaceField(index: number, input: FieldInput, time: number): void {
    const { scope, integrator } = this;
    const carried = this.prognostic[index];
    const label = `A hook's ${carried.name}`;
    const before = integrator.total(carried.field);
    this.setValues(carried, label, scope.sample(label, scope.expression(label, input), time));
    this.budgets[index].added += integrator.total(carried.field) - before;
  }

  courantError(advise: (factor: number) => string): FoehnError {
    return this.stepper.courantError(advise);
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
    return ["Transport", { fields: listOf(this.scope.fields) + sources, flow: this.flow.description, scheme: describeVariant(this.advection.scheme, this.stepper.variants) }];
  }

  override inlets(): Inlet[] {
    const { scope, budgets } = this;
    return this.prognostic.map((carried, index) => ({
      name: carried.name,
      scope,
      add: (label, values) => budgets[index].add(label, values, (_, range) => this.checkSign(carried, `With ${label}, ${carried.name}`, range)),
    }));
  }

  memory(): Memory {
    const remainders = this.prognostic.flatMap(({ name, remainder }) => (remainder ? [[`${name}_remainder`, remainder] as const] : []));
    const numbers = [...this.flow.memory.numbers, ...this.budgets.flatMap((budget) => budget.numbers), remembered("steps_taken", this, "stepsTaken", 0)];
    return { fields: [...this.flow.memory.fields, ...remainders], numbers };
  }

  private checkSign({ diffusion }: Carried, label: string, range: ArrayLike<number>): void {
    checkSign(label, range, this.advection.scheme, this.space.engine.epsilon, Boolean(diffusion?.strength));
  }

  private setValues(carried: Carried, label: string, values: Float64Array): void {
    const { space, spare } = this.advection;
    space.write(spare, label, values);
    this.checkSign(carried, label, extremesOver(space.grid, values));
    carried.field.swap(spare);
    this.stepper.forgetRemainder(carried);
  }

  /** Only the first step is ever tried, so no remainder is lost. */
  private readonly tryStep: TryStep = (dt, look) => {
    const { space, stepper, prognostic, time } = this;
    const saved = prognostic.map(({ field, outflow }) => ({ values: space.read(field), outflow }));
    this.sources?.beforeAdvection(time, dt);
    for (const carried of prognostic) stepper.advect(carried, this.stepsTaken);
    this.sources?.afterAdvection(time, dt);
    look();
    prognostic.forEach((carried, index) => {
      space.writeUnchecked(carried.field, saved[index].values);
      carried.outflow = saved[index].outflow;
      stepper.forgetRemainder(carried);
    });
  };
}

/** The defaults of all models, less those that a variant rules out. */
function schemeOf(options: TransportOptions, grid: StructuredGrid): ResolvedScheme {
  const given = options.scheme ?? {};
  checkKeys("scheme", given, [...SCHEME_KEYS, ...VARIANT_KEYS]);
  const shared: SchemeOptions = Object.fromEntries(SCHEME_KEYS.flatMap((key) => (given[key] === undefined ? [] : [[key, given[key]]])));
  if (given.doublePass && given.passes !== 1) shared.variableSign ??= "abs";
  return resolveModelScheme(shared, grid, !given.fluxDivergence && !given.fullThirdOrder && mayDiverge(options.flow ?? {}, options.jacobian));
}

/** Solves ∂(Gψ)/∂t + ∇·(G u ψ) = ∇·(G K ∇ψ) + G R for any number of fields in one flow. */
export function transport(runtime: Runtime, grid: StructuredGrid, options: TransportOptions): Model {
  const engine = engineOf(runtime);
  checkGrid(grid, true);
  checkKeys("transport", options, ["fields", "flow", "jacobian", "define", "scheme", "sourceScheme", "hooks"]);
  const suffix = options.scheme?.compensatedSums ? SUFFIX_WHEN_COMPENSATED : DIAGNOSTIC_SUFFIX;
  checkFields(options.fields, grid, ["initial", "source", "diffusivity", "inflow", ...MOMENTS, "exact", "units"], suffix);
  const [scheme, axes, entries] = [schemeOf(options, grid), grid.shape.length, Object.values(options.fields)];
  const variants = resolveVariants(options.scheme ?? {}, scheme, axes);
  const weighted = options.jacobian !== undefined || grid.radius !== undefined;
  const more = entries.reduce((count, { source, diffusivity }) => count + (source === undefined ? 0 : 2) + (diffusivity === undefined ? 0 : axes), axes + (weighted ? 2 : 0));
  return Workspace.build(engine, (workspace) => {
    const space = new Space(workspace, partFor(grid, engine.ranks), (layout) => Stepper.cellsNeeded(layout, engine, scheme, variants, entries.length, more));
    return new Transport(new Stepper(new Advection(space, scheme), variants), options);
  });
}
