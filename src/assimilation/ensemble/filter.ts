// The cycle of forecasts and analyses.
import { joined } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { once } from "../../base/once.js";
import { listOf, quoted } from "../../base/text.js";
import { boolean, finite, refuse } from "../../base/validate.js";
import type { Places } from "../../grid/space.js";
import { type Grid, type Measurement, type Memory, Model, remembered } from "../../models/model.js";
import type { Reals } from "../../runtime/engine.js";
import type { Crew } from "./crew.js";
import { Innovations } from "./innovations.js";
import { type Departures, analyseLocally } from "../local-analysis.js";
import type { Run } from "./member.js";
import { type Metric, metricOf, placesOn, positionsOf } from "../metric.js";
import { type FilterOptions, namesAmong } from "../options.js";
import type { Observable, Sightings, Source } from "./sightings.js";

/** Times that differ by less than this share are the same. */
const SAME = 1e-9;

/** Members that are analysed together, or never. */
export interface Group {
  /** Ends the names of its diagnostics. */
  readonly suffix: string;
  readonly title: string;
  readonly runs: readonly Run[];
  readonly assimilates: boolean;
  readonly rebalances: boolean;
  /** The members' mean at the last analysis, if the model estimates it. */
  imbalance: number;
}

export function rebalances(model: Model<Grid>, { rebalance }: FilterOptions): boolean {
  const can = model.rebalance !== Model.prototype.rebalance;
  if (boolean("filter.rebalance", rebalance ?? can) && !can) throw invalidOption("filter.rebalance", "filter.rebalance has no effect, because this model has no way to shed fast waves.");
  return rebalance ?? can;
}

const read = (crew: Crew, runs: readonly Run[], wanted: readonly Observable[]): Reals[][] => crew.call("read", runs, () => [wanted.map(({ name, isPrognostic }) => ({ name, isPrognostic }))]);

export class Filter {
  analyses: number = 0;
  used: number = 0;
  /** Wall time of all analyses. */
  seconds: number = 0;
  private readonly metric: Metric;
  private readonly inflation: number;
  /** Undefined where each analysis updates what it observes. */
  private readonly updated: readonly Observable[] | undefined;
  private readonly innovations: ReadonlyMap<Observable, Innovations>;
  private readonly positions: ReadonlyMap<Places, () => Float64Array>;

  constructor(
    model: Model<Grid>,
    observables: readonly Observable[],
    readonly source: Source,
    options: FilterOptions,
  ) {
    const [fields, derived] = [observables.filter(({ isPrognostic }) => isPrognostic), source.observed.find(({ isPrognostic }) => !isPrognostic)];
    const { inflation = 1, update = derived ? "all" : "observed" } = options;
    const known = fields.map(({ name }) => name);
    this.metric = metricOf(model.grid, options);
    this.inflation = finite("filter.inflation", inflation) >= 1 ? inflation : refuse("filter.inflation", inflation, "1 or more");
    if (update === "observed" && derived) {
      throw invalidOption("filter.update", `${quoted(derived.name)} is derived from other fields, so it cannot be updated alone. Set filter.update to "all", or to a list from ${listOf(known)}.`);
    }
    if (typeof update === "string" && update !== "all" && update !== "observed") refuse("filter.update", update, '"observed", "all" or a list of fields');
    const names = typeof update === "string" ? known : namesAmong("filter.update", update, known, "prognostic field");
    this.updated = update === "observed" ? undefined : fields.filter(({ name }) => names.includes(name));
    this.innovations = new Map(source.observed.map((of) => [of, new Innovations(of)]));
    // Cells that move count as they lie at the start, which a resumed run also knows.
    const placed = fields.map(({ places }) => [places, placesOn(places)] as const);
    this.positions = new Map(placed.map(([places, placeAt]) => [places, once(() => positionsOf(this.metric, places.cells, placeAt))]));
  }

  get nextTime(): number {
    return this.source.timeOf(this.analyses);
  }

  get description(): string {
    const updated = this.updated ? listOf(this.updated.map(({ name }) => name)) : "the observed fields";
    return `LETKF ${this.metric.description}, inflation ${this.inflation}, updating ${updated}`;
  }

  get numbers(): Memory["numbers"] {
    return [remembered("analyses", this, "analyses"), remembered("observations_used", this, "used"), ...[...this.innovations.values()].flatMap(({ numbers }) => numbers)];
  }

  isDue(time: number): boolean {
    return time >= this.nextTime * (1 - SAME);
  }

  /** All groups get the same observations. The statistics are those of the first. */
  analyse(crew: Crew, groups: readonly Group[], truth: Run | undefined): void {
    const start = performance.now();
    const all = this.source.sightings(this.analyses, (observed) => read(crew, [truth as Run], observed)[0]);
    const positions = all.map(({ places }) => positionsOf(this.metric, places.length, (row) => places[row]));
    for (const group of groups) if (group.assimilates && all.length > 0) this.update(crew, group, all, positions, group === groups[0]);
    this.analyses++;
    this.used += all.reduce((count, { values }) => count + values.length, 0);
    this.seconds += (performance.now() - start) / 1000;
  }

  measure(end: number): Measurement[] {
    return [
      ...[...this.innovations.values()].flatMap((each) => each.measure()),
      { name: "analyses", units: "1", longName: "analyses so far", value: this.analyses },
      { name: "observations_used", units: "1", longName: "observations used so far", value: this.used },
      ...this.source.measure(end),
    ];
  }

  private update(crew: Crew, group: Group, all: readonly Sightings[], positions: readonly Float64Array[], reports: boolean): void {
    const [{ runs }, observed] = [group, all.map(({ of }) => of)];
    const updated = this.updated ?? observed;
    const needed = [...new Set([...observed, ...updated])];
    const states = read(crew, runs, needed);
    const predict = (each: typeof states): Float64Array[][] => all.map(({ observe }, k) => each.map((state) => observe(state[k])));
    const forecast = predict(states);
    for (const places of new Set(updated.map((field) => field.places))) {
      // Where only the observed fields are updated, cells and nodes have analyses of their own, as in the authors' code.
      const counting = [...all.keys()].filter((k) => this.updated || observed[k].places === places);
      const gathered = (part: (k: number) => Float64Array): Float64Array => joined(Float64Array, counting.map(part));
      const departures: Departures = {
        positions: gathered((k) => positions[k]),
        values: gathered((k) => all[k].values),
        errors: gathered((k) => all[k].errors),
        predicted: runs.map((_, member) => gathered((k) => forecast[k][member])),
      };
      const fields = updated.filter((field) => field.places === places).map((field) => states.map((state) => state[needed.indexOf(field)]));
      analyseLocally(crew.engine, fields, this.positions.get(places)?.() as Float64Array, departures, this.metric, this.inflation);
    }
    const analysisOf = (member: number): Record<string, Reals> => Object.fromEntries(updated.map((field) => [field.name, states[member][needed.indexOf(field)]]));
    group.imbalance = crew.call("overwrite", runs, (member) => [analysisOf(member), group.rebalances, this.metric.patch]).reduce((sum, each) => sum + each) / runs.length;
    if (!reports) return;
    const analysis = predict(observed.every(({ isPrognostic }) => isPrognostic) ? states : read(crew, runs, observed));
    all.forEach((sightings, k) => this.innovations.get(sightings.of)?.note(sightings, forecast[k], analysis[k]));
  }
}
