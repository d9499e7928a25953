// The anelastic model of Clark and Hall (1991), with interactive nests.
import { product } from "../../base/arrays.js";
import { formatDuration } from "../../base/duration.js";
import { type FoehnError, invalidOption } from "../../base/errors.js";
import { counted, formatBytes, formatNumber, quoted, suggestion } from "../../base/text.js";
import { checkKeys, wholeNumber } from "../../base/validate.js";
import { sumOver, wholeOf } from "../../grid/across.js";
import { placeFieldsApart } from "../../grid/apart.js";
import type { Field } from "../../grid/space.js";
import { type StructuredGrid, checkGrid } from "../../grid/structured.js";
import { describeScheme } from "../../numerics/mpdata/scheme.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import { type Inlet, addTo } from "../inlet.js";
import { type Measurement, type Memory, Model, RESERVED_NAME, type Variable, remembered } from "../model.js";
import { alongSpan, spanOf } from "../spans.js";
import type { Domain } from "./domain.js";
import { LEAST_CELLS } from "./grid.js";
import { type Hierarchy, hierarchyOf } from "./hierarchy.js";
import type { Nest } from "./nests.js";
import { NESTED_KEYS, type NestedOptions } from "./options.js";
import { measureDomain, valuesIn, variablesOf, volumesOf } from "./report.js";
import { type Settings, settingsOf } from "./settings.js";
import { BENCHMARK, plotOf, prefixOf } from "./sites.js";
import { COURANT_LIMIT, Stability } from "./stability.js";
import { carriedDown, samplerOn, start } from "./start.js";

/** The model of `nestedAnelastic`, with its nests. */
export interface NestedModel extends Model {
  /** By name, with the benchmark if there is one. The model's own grid and fields are the outer domain's. */
  readonly nests: Readonly<Record<string, Nest>>;
  /** The memory of the arrays that hold a step's intermediate values, which virtual nesting shrinks. */
  readonly workingBytes: number;
}

/** Times that differ by less than this share are the same. */
const SAME = 1e-9;

const FLUXES = [["flux_z", "flux_x"], ["flux_z", "flux_y", "flux_x"]];

class Nested extends Model implements NestedModel {
  readonly variables: readonly Variable[];
  readonly prognostic: readonly { readonly name: string; readonly field: Field }[];
  readonly courantLimit: number = COURANT_LIMIT;
  readonly nests: Readonly<Record<string, Nest>>;
  readonly workingBytes: number;
  /** When the last step began, or -1. It decides which nests are still spawned. */
  private readonly clock: { began: number } = { began: -1 };
  private stale: boolean = true;
  private readonly domains: readonly Domain[];
  private readonly stabilities: readonly Stability[];
  private preparedStep: number = 0;
  /** Of each tracer in the outer domain: the amount that it has been given, and the sum of the magnitudes of that. */
  private readonly budgets: readonly { name: string; scalar: number; given: number; size: number }[];

  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly settings: Settings,
    private readonly options: NestedOptions,
  ) {
    super(hierarchy.domains[0].frame.space);
    const [outer, ...inner] = (this.domains = hierarchy.domains);
    const { axes } = outer.frame;
    this.variables = variablesOf(settings, axes.length);
    this.prognostic = this.domains.flatMap(({ frame: { site }, now, scalars }) =>
      [...now.components.map((field, axis) => ({ name: FLUXES[axes.length - 2][axis], field })), ...scalars.all].map(({ name, field }) => ({ name: prefixOf(site) + name, field })),
    );
    this.nests = Object.fromEntries(inner.map((domain) => [domain.frame.site.name, this.viewOf(domain)]));
    this.workingBytes = this.domains.reduce((bytes, { tiles }) => bytes + tiles.workingBytes, 0);
    this.stabilities = this.domains.map((domain) => new Stability(domain));
    this.budgets = settings.tracers.map((name, k, all) => ({ name, scalar: outer.scalars.all.length - all.length + k, given: 0, size: 0 }));
    this.chooseSources();
    start(this.domains, options);
    for (const budget of this.budgets) this.account(budget, Float64Array.from(this.space.read(outer.scalars.all[budget.scalar].field)));
    const fields = [...this.prognostic.map(({ name, field }) => [name, field] as const), ...this.memory().fields];
    this.checkNames(fields.map(([name]) => name));
    placeFieldsApart(this.space.grid, fields.map(([name, { space }]) => [name, space.grid]));
  }

  prepare(dt: number): number {
    this.refresh();
    this.preparedStep = dt;
    let rate = 0;
    for (let k = 0; k < this.stabilities.length; k++) rate = Math.max(rate, this.stabilities[k].rate());
    return rate * dt;
  }

  step(dt: number): void {
    this.clock.began = this.time;
    this.chooseSources();
    this.domains[0].advance(dt, 1);
    this.domains[0].refresh();
    this.hierarchy.benchmark?.afterStep(dt);
  }

  courantError(advise: (factor: number) => string): FoehnError {
    const rates = this.stabilities.map((stability) => stability.rate());
    return this.stabilities[Math.max(0, rates.indexOf(Math.max(...rates)))].error(this.preparedStep, advise);
  }

  measure(): Measurement[] {
    this.refresh();
    const [{ frame: { density }, scalars, inserted }] = this.domains;
    const budgets = this.budgets.flatMap(({ name, scalar, given, size }) => [
      { name: `${name}_inserted`, units: "1", longName: `share of ${name} that the nests' means have added`, value: inserted[scalar] / (size || 1) },
      { name: `${name}_drift`, units: "1", longName: `share of ${name} gained in any other way`, value: (this.space.dot(density, scalars.all[scalar].field) - given - inserted[scalar]) / (size || 1) },
    ]);
    const tiles = { name: "tiles", units: "1", longName: "virtual nests that a domain is taken in", value: product(this.settings.tiles) };
    return [...this.domains.flatMap((domain) => measureDomain(domain, this.variables)), ...budgets, ...(this.hierarchy.benchmark?.measure(this.time) ?? []), tiles];
  }

  describe(): [string, Record<string, string>] {
    const { settings: { moist, rain, ice, viscosity, smagorinsky, tiles, scheme }, domains: [outer, ...inner] } = this;
    const physics = [moist ? "cloud" : "dry", ice && "ice", rain && "warm rain", viscosity > 0 && `K = ${formatNumber(viscosity)} m2/s`, smagorinsky > 0 && "Smagorinsky mixing"];
    const nests = inner.map(({ frame: { site: { name, grid, tie, hydrostatic, start: from } } }) => {
      const ties = name === BENCHMARK || !tie ? [] : [tie.coupling, tie.parent.name && `in ${tie.parent.name}`, tie.substeps > 1 && counted(tie.substeps, "substep"), from > 0 && `from ${formatDuration(from)}`];
      return [name === BENCHMARK ? name : `nest ${name}`, [grid, ...ties, hydrostatic && "hydrostatic"].filter(Boolean).join(", ")];
    });
    const lines = { ...Object.fromEntries(nests), physics: physics.filter(Boolean).join(", "), scheme: `leapfrog; ${describeScheme(scheme)}`, pressure: outer.pressure.description };
    return ["Nested anelastic flow", { ...lines, memory: `${formatBytes(this.workingBytes)} of working arrays${outer.tiles.all.length > 1 ? `, in ${tiles.toReversed().join(" x ")} virtual nests` : ""}` }];
  }

  memory(): Memory {
    const { domains, clock, budgets } = this;
    const fields = domains.flatMap(({ frame: { site, axes }, before, pressure, offered, scalars: { all, water } }) => {
      const own: [string, Field][] = [
        ...before.components.map((field, axis): [string, Field] => [`previous_${FLUXES[axes.length - 2][axis]}`, field]),
        ["scaled_pressure", pressure.field],
        ...offered.flatMap(([earlier, present], k): [string, Field][] => (earlier === present ? [] : [[`previous_${all[k].name}`, earlier]])),
        ...(water?.rain ? [["fallen", water.rain.fallen] as [string, Field]] : []),
      ];
      return own.map(([name, field]) => [prefixOf(site) + name, field] as const);
    });
    const [{ inserted }] = domains;
    const numbers: Memory["numbers"] = [
      ["step_began", (): number => clock.began, (value): void => void ([clock.began, this.stale] = [value, true])],
      ...domains.map((domain) => remembered(`${prefixOf(domain.frame.site)}last_step`, domain, "lastStep")),
      ...budgets.flatMap((budget) => [remembered(`${budget.name}_given`, budget, "given"), remembered(`${budget.name}_size`, budget, "size"), remembered(`${budget.name}_inserted`, inserted as never, String(budget.scalar))]),
      ...(this.hierarchy.benchmark?.numbers ?? []),
    ];
    return { fields, numbers };
  }

  override inlets(): Inlet[] {
    const { domains, options: { define } } = this;
    return [{ name: "theta", scalar: 0 }, ...this.budgets].map(({ name, scalar }) => ({
      name,
      scope: { sampler: (label, input) => samplerOn(domains[0], define, label, input) },
      add: (label, values): void => {
        carriedDown(domains, values).forEach((own, k) => addTo(domains[k].scalars.all[scalar].field, label, own));
        for (const budget of this.budgets) if (budget.scalar === scalar) this.account(budget, values);
        this.stateChanged();
      },
    }));
  }

  override stateChanged(): void {
    this.stale = true;
    this.refresh();
  }

  override get effort(): string {
    return `iterations in a pressure solve: ${this.domains.map(({ frame: { site }, pressure }) => `${formatNumber(pressure.iterations / pressure.solves, 3)} (${site.name || "outer"})`).join(", ")}`;
  }

  override get attributes(): Record<string, string> {
    return { foehn_staggered: "values are at cell centres, and each nest has variables under its own name" };
  }

  override ownAreas(): Float64Array {
    return volumesOf(this.domains[0]);
  }

  override valuesOf(name: string): Float64Array {
    this.refresh();
    return valuesIn(this.domains[0], name);
  }

  /** After the state has changed between steps. */
  private refresh(): void {
    if (!this.stale) return;
    this.stale = false;
    this.chooseSources();
    this.domains[0].refresh();
  }

  private chooseSources(): void {
    const { domains, clock: { began }, hierarchy: { benchmark } } = this;
    for (let k = 1; k < domains.length; k++) {
      const from = domains[k].frame.site.start;
      domains[k].source = from > 0 && began < from * (1 - SAME) ? domains[k].coupling : undefined;
    }
    if (!benchmark?.domain.coupling) return;
    benchmark.domain.coupling.feedsBack = benchmark.together > 0 && began < benchmark.together * (1 - SAME);
    if (benchmark.domain.coupling.feedsBack) benchmark.nest.source = benchmark.copying;
  }

  private account(budget: Nested["budgets"][number], values: Float64Array): void {
    const { space } = this;
    const density = space.read(this.domains[0].frame.density);
    budget.given += sumOver(space.grid, values.map((value, flat) => value * density[flat]));
    budget.size += sumOver(space.grid, values.map((value, flat) => Math.abs(value) * density[flat]));
  }

  /** Of all that an output file holds, and of all that a checkpoint does. */
  private checkNames(saved: readonly string[]): void {
    const placed = [...this.variables.map(({ name }) => name), ...this.grid.coordinates];
    const ofNests = Object.keys(this.nests).flatMap((nest) => [...placed, "cell_area", ...this.grid.coordinates.map((axis) => `${axis}_bounds`)].map((name) => `${nest}_${name}`));
    const twice = (names: readonly string[]): string | undefined => names.toSorted().find((name, k, all) => name === all[k + 1] || RESERVED_NAME.test(name));
    const taken = twice(saved) ?? twice([...placed, ...ofNests]) ?? twice([...placed, ...ofNests, ...this.measure().map(({ name }) => name)]);
    if (taken) throw invalidOption("tracers", `The name ${quoted(taken)} is taken in the output file. Choose another for the tracer or the nest.`);
  }

  private viewOf(domain: Domain): Nest {
    const { site: { name, grid, tie }, space: { grid: part, workspace } } = domain.frame;
    const valuesOf = (variable: string): Float64Array => (this.refresh(), valuesIn(domain, variable));
    const getField = (wanted: string = this.variables[0].name): Float64Array => {
      workspace.assertLive();
      const variable = this.variables.find((known) => known.name === wanted);
      if (!variable) throw invalidOption("name", `The model has no variable ${quoted(wanted)}. ${suggestion(String(wanted), this.variables.map((known) => known.name))}`);
      const span = spanOf(part, variable);
      return span ? (alongSpan(part, valuesOf(wanted), span) as Float64Array) : wholeOf(part, valuesOf(wanted));
    };
    return { name, parent: name === BENCHMARK ? undefined : tie?.parent.name, grid, part, getField, valuesOf, cellAreas: () => wholeOf(part, volumesOf(domain)), ownAreas: () => volumesOf(domain) };
  }
}

/** Anelastic flow over terrain on a staggered grid, with any number of finer grids nested in it (Clark and Hall 1991). */
export function nestedAnelastic(runtime: Runtime, grid: StructuredGrid, options: NestedOptions = {}): NestedModel {
  const engine = engineOf(runtime);
  checkGrid(grid);
  checkKeys("nestedAnelastic", options, NESTED_KEYS);
  const fits = grid.axes[0].name === "z" && grid.boundary[0][0] === "wall" && grid.boundary.flat().every((edge) => edge === "wall" || edge === "periodic");
  if (!fits) throw invalidOption("grid", "The nested model needs a grid from cellGrid, with a ground and a lid.");
  for (const { name, cells } of grid.axes) wholeNumber(`n${name}`, cells, LEAST_CELLS);
  const [settings, plot] = [settingsOf(options, grid, engine), plotOf(grid, options)];
  return Workspace.build(engine, (workspace) => new Nested(hierarchyOf(workspace, plot, options, settings), settings, options));
}
