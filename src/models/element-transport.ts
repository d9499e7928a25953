import { SEGMENT } from "../../assembly/records.js";
import { tabulate } from "../base/arrays.js";
import { type FoehnError, invalidOption } from "../base/errors.js";
import { listOf } from "../base/text.js";
import { checkArray, checkKeys, isTable } from "../base/validate.js";
import { sumOver } from "../grid/across.js";
import { type ElementMesh, checkConforming } from "../grid/elements/element-mesh.js";
import { volumesPartFor } from "../grid/elements/part.js";
import type { Refinement } from "../grid/elements/refinement.js";
import { type FieldReader, isReader, readChecked } from "../grid/field-reader.js";
import type { Field } from "../grid/space.js";
import { type FieldInput, Scope } from "../numerics/formula/scope.js";
import { courantError } from "../numerics/health.js";
import { leaps } from "../numerics/volumes/advection.js";
import { type VolumeScheme, describeVolumeScheme, resolveVolumeScheme } from "../numerics/volumes/scheme.js";
import { Transfer } from "../numerics/volumes/transfer.js";
import { type Runtime, engineOf } from "../runtime/runtime.js";
import { Workspace } from "../runtime/workspace.js";
import { Carriage, densityOn } from "./elements/carriage.js";
import { Criterion } from "./elements/criterion.js";
import { elementErrors } from "./elements/errors.js";
import type { Probed } from "./elements/indicator.js";
import type { Tracer } from "./elements/midstep.js";
import type { ElementTransportOptions } from "./elements/options.js";
import { MeshTally, remeshingOf } from "./elements/remeshing.js";
import { checkCarried } from "./fields.js";
import { type Inlet, addTo, movingSampler } from "./inlet.js";
import { MeshBudget, errorVariable, ratio } from "./mesh-measures.js";
import { type Measurement, type Memory, Model, type Remeshing, type Variable, remembered } from "./model.js";

export type { ElementField, ElementTransportOptions } from "./elements/options.js";

const TAKEN = /^(courant|(mesh|left|earlier)(_\w+)?)$|_(min|max|total|outflow|drift|error|shift)$/;

/** A field, and what a step reads of its past. */
const levelsOf = ({ field, earlier, previous }: Tracer): Field[] => [field, earlier?.field, previous].filter((level) => level !== undefined);

/** The options, with each array of the base repeated in the elements that have grown from it. */
function inherited(options: ElementTransportOptions, { base, roots }: Refinement): ElementTransportOptions {
  const valuesAt = (label: string, input: ArrayLike<number> | FieldReader, ofBase: Int32Array): ArrayLike<number> => {
    if (isReader(input)) return readChecked(label, input, base.shape, [ofBase]);
    checkArray(label, input, base.shape, Number.MAX_VALUE);
    return tabulate(ofBase.length, (element) => input[ofBase[element]]);
  };
  const onMesh = (label: string, input: FieldInput | undefined): FieldInput | undefined => {
    if (typeof input === "function") return (time) => valuesAt(label, input(time), roots);
    return typeof input === "object" ? { shape: [roots.length], read: ([elements]) => valuesAt(label, input, elements.map((element) => roots[element])) } : input;
  };
  const within = <Table extends object>(path: string, table: Table): Table => (isTable(table) ? (Object.fromEntries(Object.entries(table).map(([key, input]) => [key, onMesh(`${path}.${key}`, input as FieldInput)])) as Table) : table);
  const fields = Object.fromEntries(Object.entries(options.fields).map(([name, field]) => [name, within(`fields.${name}`, field)]));
  return { ...options, fields, flow: within("flow", options.flow ?? {}), jacobian: onMesh("jacobian", options.jacobian) };
}

class ElementTransport extends Model<ElementMesh> implements Probed {
  readonly variables: readonly Variable[];
  readonly courantLimit: number;
  lastStep: number = 0;
  lastCourant: number = 0;
  private readonly tally: MeshTally = new MeshTally();
  /** For each field. `outflow` is what left on earlier meshes. */
  private readonly accounts: readonly { readonly budget: MeshBudget; outflow: number }[];
  private truths: Map<string, (time: number) => Float64Array> = new Map();

  /** `options` are those for the carriage's mesh. */
  constructor(
    private carriage: Carriage,
    private options: ElementTransportOptions,
    private readonly scheme: VolumeScheme,
    private readonly adaptation?: { readonly criterion: Criterion; readonly given: ElementTransportOptions },
  ) {
    const { sites, scope, tracers } = carriage;
    super(sites);
    const carried = tracers.map(({ name }) => ({ name, units: options.fields[name].units ?? "1", longName: name }));
    this.courantLimit = scheme.courantLimit;
    this.accounts = tracers.map(({ name, field }, index) => {
      const [label, { initial = 0 }] = [`fields.${name}.initial`, options.fields[name]];
      for (const each of levelsOf(tracers[index])) sites.write(each, label, scope.history(label, initial)(0));
      return { budget: new MeshBudget(carried[index], sites.grid, carriage.massesAt(0), sites.read(field)), outflow: 0 };
    });
    this.variables = [...carried, ...carried.filter(({ name }) => this.truthOf(name)).map(errorVariable)];
  }

  get prognostic(): Model["prognostic"] {
    return this.carriage.tracers;
  }

  override get remeshing(): Remeshing | undefined {
    return this.adaptation && remeshingOf(this.adaptation.criterion.adapter, (refinement) => this.moveTo(refinement));
  }

  override get usualCourant(): number {
    return super.usualCourant / (this.carriage.midstep ? 2 : 1);
  }

  get probeNames(): string[] {
    return this.carriage.tracers.map(({ name }) => name);
  }

  probe(name: string): ReturnType<Probed["probe"]> {
    const { advection, sites, tracers } = this.carriage;
    const { field, inflow } = tracers[this.probeNames.indexOf(name)];
    return { advection, values: Float64Array.from(sites.read(field)), inflow };
  }

  prepare(dt: number): number {
    return this.carriage.prepare(this.time, dt, this.lastStep);
  }

  step(dt: number): void {
    this.carriage.step(this.time, dt, this.lastStep / dt);
    this.lastStep = dt;
    this.lastCourant = this.carriage.courant;
  }

  override adapt(): void {
    if (!this.adaptation) return;
    const { adaptation: { criterion }, carriage: { tracers, sites, advection: { tables: { part } } }, time, options } = this;
    const steps = this.tally.count(this.grid);
    if (!criterion.isDue(steps)) return;
    for (const { field } of tracers) sites.refresh(field);
    const change = criterion.plan(steps, time, { part, read: (name) => this.valuesOf(name) });
    if (!change) return;
    const massesOn = (mesh: ElementMesh, on: ElementTransportOptions): Float64Array => {
      const [masses, { sizes }] = [densityOn(mesh, on, time), mesh.volumes()];
      for (let element = 0; element < masses.length; element++) masses[element] *= sizes[element];
      return masses;
    };
    const [values, losses] = [tracers.flatMap(levelsOf).map((field) => sites.read(field)), tracers.map(({ left }) => this.sumOf(left))];
    this.moveTo(change.to);
    const transfer = new Transfer(change, massesOn(change.from.mesh, options), massesOn(change.to.mesh, this.options));
    this.carriage.tracers.flatMap(levelsOf).forEach((field, index) => this.space.writeUnchecked(field, transfer.carry(values[index], sites.grid, this.space.grid)));
    this.accounts.forEach((account, index) => (account.outflow += losses[index]));
  }

  courantError(advise: (factor: number) => string): FoehnError {
    return courantError(this.carriage.courants, 1, this.courantLimit, advise);
  }

  measure(): Measurement[] {
    const { space, space: { grid }, carriage, time } = this;
    const masses = carriage.massesAt(time);
    const ofFields = carriage.tracers.flatMap(({ name, field, left }, index) => {
      const [values, { budget, outflow }, truth] = [space.read(field), this.accounts[index], this.truthOf(name)];
      const kept = budget.measure(values, masses, outflow + this.sumOf(left)).filter((found) => this.options.fields[name].source === undefined || found.name !== `${name}_drift`);
      return [...kept, ...(truth ? elementErrors(grid, this.variables[index], values, truth(time)) : [])];
    });
    return [...ofFields, ratio("courant", "Courant number of the last step", this.lastCourant), ...(this.adaptation ? this.tally.measure(grid.whole) : [])];
  }

  describe(): [string, Record<string, string>] {
    const { carriage: { scope, sources, advection: { tables: { kinds } } }, adaptation, options } = this;
    const lines = { fields: listOf(scope.fields) + (sources ? `, with ${sources.scheme} sources` : ""), edges: listOf([...kinds]) || (this.grid.radius === undefined ? "periodic" : "none") };
    const scheme = describeVolumeScheme(this.scheme) + (options.verticalDiffusivity === undefined ? "" : "; implicit vertical diffusion");
    return ["Transport", { ...(adaptation && { adapts: adaptation.criterion.description }), ...lines, scheme }];
  }

  override inlets(): Inlet[] {
    const sampler: Inlet["scope"]["sampler"] = (label, input) => this.carriage.scope.sampler(label, input);
    return this.carriage.tracers.map(({ name }, index) => ({
      name,
      scope: { sampler: this.adaptation ? movingSampler(sampler) : sampler },
      add: (label, values): void => {
        for (const field of levelsOf(this.carriage.tracers[index])) addTo(field, label, values);
        this.accounts[index].budget.noteAdded(values, this.carriage.massesAt(this.time));
      },
    }));
  }

  memory(): Memory {
    const { accounts, carriage: { tracers } } = this;
    const fields = tracers.flatMap(({ name, left, earlier, previous }) => Object.entries({ left, earlier: earlier?.field ?? previous, earlier_left: earlier?.left }).flatMap(([prefix, field]): [string, Field][] => (field ? [[`${prefix}_${name}`, field]] : [])));
    const ofMesh = [...this.tally.numbers, ...accounts.map((account, index) => remembered(`${tracers[index].name}_outflow`, account, "outflow"))];
    return { fields, numbers: [remembered("last_step", this, "lastStep"), remembered("last_courant", this, "lastCourant"), ...accounts.map(({ budget }) => budget.number), ...(this.adaptation ? ofMesh : [])] };
  }

  override valuesOf(name: string): Float64Array | Float32Array {
    const tracer = this.carriage.tracers.find((_, index) => errorVariable(this.variables[index]).name === name);
    const truth = tracer && this.truthOf(tracer.name)?.(this.time);
    return tracer && truth ? this.space.read(tracer.field).map((value, site) => value - truth[site]) : super.valuesOf(name);
  }

  private truthOf(name: string): ((time: number) => Float64Array) | undefined {
    const { exact } = this.options.fields[name];
    if (exact !== undefined && !this.truths.has(name)) this.truths.set(name, this.carriage.scope.history(`fields.${name}.exact`, exact));
    return this.truths.get(name);
  }

  private sumOf(field: Field): number {
    return sumOver(this.space.grid, new Float64Array(this.space.read(field)));
  }

  /** It leaves the fields as zeros. */
  private moveTo(refinement: Refinement): void {
    const { criterion, given } = this.adaptation as NonNullable<ElementTransport["adaptation"]>;
    const [{ engine, workspace }, options] = [this.space, inherited(given, refinement)];
    this.carriage = Workspace.build(engine, (next) => new Carriage(next, refinement.mesh, options, this.scheme));
    [criterion.adapter.present, this.space, this.options, this.truths] = [refinement, this.carriage.sites, options, new Map()];
    for (const { budget } of this.accounts) budget.cells = this.space.grid;
    workspace.dispose();
  }
}

/** Solves ∂(Gψ)/∂t + ∇·(G u ψ) = G R on the median dual of a mesh, or on its elements. */
export function elementTransport(runtime: Runtime, mesh: ElementMesh, options: ElementTransportOptions): Model<ElementMesh> {
  const engine = engineOf(runtime);
  checkConforming(mesh, "Transport on elements or their median dual");
  if (mesh.primary.nodeVolumes && mesh.centring === "node") throw invalidOption("mesh", "The nodes of an octahedral mesh are for elementAllScale, which carries tracers too. Give mesh.onElements().");
  checkKeys("elementTransport", options, ["fields", "flow", "boundaries", "jacobian", "verticalDiffusivity", "define", "scheme", "sourceScheme", "predictor", "adapt"]);
  const { fields, define, adapt } = options;
  checkCarried(fields, ["initial", "source", "inflow", "exact", "units"], (name) => TAKEN.test(name));
  const scheme = resolveVolumeScheme(options.scheme ?? {}, mesh.centring === "node");
  if (adapt === undefined) return Workspace.build(engine, (workspace) => new ElementTransport(new Carriage(workspace, mesh, options, scheme), options, scheme));
  if (leaps(scheme)) throw invalidOption("method", "Leapfrog needs a mesh that does not change. Use MPDATA or MUSCL.");
  const criterion = new Criterion(mesh, adapt, define, Object.keys(fields));
  const { adapter } = criterion;
  criterion.start((present) => {
    // The first meshes may be too small to cut.
    const part = volumesPartFor(present, present.cells > SEGMENT * (engine.ranks?.size ?? 0) ? engine.ranks : undefined, 1);
    return { part, read: (name) => new Scope(part.mesh, define).sampler(`fields.${name}.initial`, inherited(options, adapter.present).fields[name].initial ?? 0)(0) };
  });
  const first = inherited(options, adapter.present);
  return Workspace.build(engine, (workspace) => new ElementTransport(new Carriage(workspace, adapter.mesh, first, scheme), first, scheme, { criterion, given: options }));
}
