import { FoehnError } from "../../base/errors.js";
import { formatNumber, listOf } from "../../base/text.js";
import { gridOfField, placeFieldsApart } from "../../grid/apart.js";
import type { Inlet } from "../../models/inlet.js";
import { type Grid, type Measurement, type Memory, Model, type StartDate, type Variable, remembered } from "../../models/model.js";
import type { Reals } from "../../runtime/engine.js";
import type { Crew } from "./crew.js";
import type { Filter, Group } from "./filter.js";
import { estimatesImbalance, imbalanceMeasurement } from "./imbalance.js";
import { type Run, blamed } from "./member.js";
import type { EnsembleOptions } from "../options.js";
import { Order } from "./shift.js";
import { shownAreas, shownPlaces, showsApart } from "../shown.js";
import { Statistics } from "./statistics.js";

/** The errors that a picture shows. */
const MOST_PANELS = 4;

/** Runs of one model that take the same steps, and the analyses between them. A member's variable stands for their mean. */
export class Ensemble extends Model<Grid> {
  readonly variables: readonly Variable[];
  readonly courantLimit: number;
  private readonly statistics: Statistics;
  private prepared: number = 0;

  constructor(
    private readonly crew: Crew,
    private readonly groups: readonly Group[],
    private readonly truth: Run | undefined,
    private readonly filter: Filter | undefined,
    private readonly options: EnsembleOptions,
  ) {
    super(crew.first.space);
    crew.owner = this;
    const { space: { grid }, prognostic } = crew.first;
    const names = [...prognostic.map(({ name }) => name), ...crew.first.memory().fields.map(([name]) => name)];
    placeFieldsApart(grid, crew.runs.flatMap(({ prefix }) => names.map((name) => [`${prefix}_${name}`, gridOfField(grid, name)] as const)));
    this.statistics = new Statistics(crew, groups, truth, options);
    [this.variables, this.courantLimit] = [this.statistics.variables, crew.first.courantLimit];
    this.analyseIfDue();
  }

  get prognostic(): Model["prognostic"] {
    return this.memories().flatMap(({ fields }) => fields.slice(0, this.crew.first.prognostic.length).map(([name, field]) => ({ name, field })));
  }

  override get grid(): Grid {
    return this.crew.first.grid;
  }

  override get places(): Grid {
    return shownPlaces(this.crew.first);
  }

  override get usualCourant(): number {
    return this.crew.first.usualCourant;
  }

  override get startDate(): StartDate | undefined {
    return this.crew.first.startDate;
  }

  override get effort(): string | undefined {
    return this.filter && `${formatNumber(this.filter.seconds, 3)} s in analyses`;
  }

  override get attributes(): Record<string, string | number[]> {
    const { groups, statistics: { measured } } = this;
    const curves = groups.toReversed().sort((a, b) => Number(a.assimilates) - Number(b.assimilates)).map(({ suffix, title }) => `_rmse${suffix}: ${title}`);
    const picture = { plot_series: measured.slice(0, MOST_PANELS).map(({ name }) => name).join(" "), plot_curves: curves.join("; ") };
    return { ...this.crew.first.attributes, ensemble_size: [groups[0].runs.length], ...(this.truth && measured.length > 0 && picture) };
  }

  override get nextStop(): number {
    return this.filter?.nextTime ?? Infinity;
  }

  prepare(dt: number): number {
    return this.crew.order(Order.Prepare, (this.prepared = dt));
  }

  step(dt: number): void {
    this.statistics.forget();
    this.crew.order(Order.Step, dt);
  }

  /** Each member was checked on its own thread, as part of the step. */
  override checkHealth(): void {}

  override adapt(): void {
    this.crew.order(Order.Adapt, 0);
    this.analyseIfDue();
  }

  courantError(advise: (factor: number) => string): FoehnError {
    const { crew, crew: { runs } } = this;
    const courants = crew.call("courant", runs, () => [this.prepared]);
    const worst = runs[courants.findIndex((courant) => Number.isNaN(courant) || courant === Math.max(...courants))];
    const [{ facts, message, factor }] = crew.call("courantError", [worst], () => []);
    return blamed(new FoehnError("courant-exceeded", facts, message + advise(factor)), worst) as FoehnError;
  }

  measure(): Measurement[] {
    const all = this.crew.call("drifts", this.crew.runs, () => []);
    const drifts = all[0].map((drift, k) => ({ ...drift, longName: `${drift.longName}, apart from analyses, in the worst member`, value: Math.max(...all.map((own) => Math.abs(own[k].value))) }));
    const imbalances = this.estimating.map(({ suffix, imbalance }) => imbalanceMeasurement(suffix, imbalance));
    return [...this.statistics.measure(), ...(this.filter?.measure(this.endOfRun) ?? []), ...imbalances, ...drifts];
  }

  describe(): [string, Record<string, string>] {
    const { crew, filter, groups: [{ runs, rebalances }, ...others], options: { seed = 1 } } = this;
    const [title, lines] = crew.first.describe();
    const members = [`${runs.length} from seed ${seed}`, this.truth && "a truth", others.length > 0 && `the same again ${listOf(others.map((group) => group.title))}`, crew.threads > 1 && `whole on ${crew.threads} threads`];
    const assimilation = filter && { observed: filter.source.describe(this.endOfRun), filter: `${filter.description}${rebalances ? ", then rebalancing" : ""}` };
    return [`Ensemble of ${title.toLowerCase()}`, { ...lines, members: members.filter(Boolean).join(", "), ...assimilation }];
  }

  memory(): Memory {
    const all = this.memories();
    const own = [...(this.filter?.numbers ?? []), ...this.estimating.map((group) => remembered(`imbalance${group.suffix}`, group, "imbalance"))];
    return { fields: all.flatMap(({ fields }) => fields.slice(this.crew.first.prognostic.length)), numbers: [...all.flatMap(({ numbers }) => numbers), ...own] };
  }

  override restored(): void {
    this.statistics.forget();
    this.crew.restored();
  }

  /** An addition goes to every run, the truth too. */
  override inlets(): Inlet[] {
    const { crew } = this;
    return crew.first.inlets().map(({ name, scope }) => ({ name, scope, add: (label, values) => (this.statistics.forget(), void crew.call("add", crew.runs, () => [name, label, values])) }));
  }

  override checkDuration(seconds: number): void {
    this.crew.first.checkDuration(seconds);
  }

  override ownAreas(): Float64Array {
    return shownAreas(this.crew.first);
  }

  override startAreas(): Float64Array {
    return showsApart(this.crew.first) ? this.ownAreas() : this.crew.first.startAreas();
  }

  override valuesOf(name: string): Reals {
    return this.statistics.valuesOf(name);
  }

  override dispose(): void {
    this.crew.dispose();
  }

  /** The groups that have an estimate of their imbalance. */
  private get estimating(): Group[] {
    return this.filter && estimatesImbalance(this.crew.first) ? this.groups.filter(({ assimilates }) => assimilates) : [];
  }

  private analyseIfDue(): void {
    while (this.filter?.isDue(this.time)) this.filter.analyse(this.crew, this.groups, this.truth);
  }

  /** With names that tell the runs apart. */
  private memories(): Memory[] {
    return this.crew.memories().map(({ fields, numbers }, index) => {
      const { prefix } = this.crew.runs[index];
      return { fields: fields.map(([name, field]) => [`${prefix}_${name}`, field]), numbers: numbers.map(([name, ...rest]) => [`${prefix}_${name}`, ...rest]) };
    });
  }
}
