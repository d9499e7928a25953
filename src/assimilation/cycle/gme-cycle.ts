// GME's intermittent cycle (Majewski et al. 2002, §4): a forecast, an analysis, and a filter on its increments.
import { tabulate } from "../../base/arrays.js";
import { formatDuration, toSeconds } from "../../base/duration.js";
import { type FoehnError, invalidOption } from "../../base/errors.js";
import { counted } from "../../base/text.js";
import { boolean, checkKeys, refuse } from "../../base/validate.js";
import type { Field } from "../../grid/space.js";
import type { GmeCore } from "../../models/gme/core.js";
import { buildGme } from "../../models/gme/gme.js";
import { measured } from "../../models/hydrostatic/budgets.js";
import { HydrostaticModel } from "../../models/hydrostatic/model.js";
import { Moment } from "../../models/hydrostatic/moment.js";
import type { Setup } from "../../models/hydrostatic/setup.js";
import { type Measurement, type Memory, remembered } from "../../models/model.js";
import { checkFinite, courantError } from "../../numerics/health.js";
import type { Runtime } from "../../runtime/runtime.js";
import type { Verdict } from "./boxes.js";
import type { GmeCycleOptions } from "./options.js";
import { DigitalFilter, type State, putState, stateOf } from "./digital-filter.js";
import { GroundCycle } from "./ground-cycle.js";
import { INTERPOLATION_KEYS, analyser } from "./optimum-interpolation.js";
import { Soundings } from "./soundings.js";
import { SEA, SNOW, type TimedReport, Twin, reportsOf } from "./stations.js";
import { type Report, departuresOf, withIncrements } from "./upper-air.js";

/** What is remembered of the analyses. A misfit is the rms departure of the observations that the last one used, over their errors. */
const TALLIES = {
  observations_used: "observations that were used",
  observations_against_guess: "observations rejected by the first guess",
  observations_against_analysis: "observations rejected by those round them",
  observations_outside: "observations under the ground or too high",
  guess_misfit: "misfit of the last first guess",
  analysis_misfit: "misfit of the last analysis",
};
const ERRORS = [["ps", "Pa"], ["wind", "m s-1"], ["temperature", "K"]] as const;
const TALLY_OF: Readonly<Record<Verdict, keyof typeof TALLIES>> = { used: "observations_used", guess: "observations_against_guess", analysis: "observations_against_analysis" };

interface Parts {
  readonly interval: number;
  readonly window: number;
  readonly analyse: ReturnType<typeof analyser>;
  readonly filter: DigitalFilter | undefined;
  readonly twin: Twin | undefined;
  readonly reports: readonly TimedReport[];
  readonly ground: GroundCycle;
}

class GmeCycle extends HydrostaticModel {
  /** The number of the next analysis, which comes at that many intervals. */
  next: number = 1;
  private readonly tallies: Record<string, number>;
  private stepTried: number = 0;

  constructor(
    private readonly forecast: GmeCore,
    setup: Setup,
    private readonly parts: Parts,
  ) {
    super(forecast, setup);
    const errors = parts.twin?.errorsOf(stateOf(forecast)) ?? [];
    this.tallies = Object.fromEntries([...Object.keys(TALLIES).map((name) => [name, 0]), ...errors.map((error, k) => [`${ERRORS[k][0]}_guess_rms`, error])]);
    if (!parts.twin) this.analyse(0);
  }

  override get nextStop(): number {
    return this.next * this.parts.interval;
  }

  override prepare(dt: number): number {
    this.stepTried = dt;
    return Math.max(super.prepare(dt), dt * this.truthsRate());
  }

  override step(dt: number): void {
    super.step(dt);
    this.parts.twin?.truth.step(dt, this.time);
  }

  override checkHealth(): void {
    super.checkHealth();
    if (this.parts.twin) for (const { name, field } of this.parts.twin.truth.prognostic) checkFinite(name, field, "That is in the truth. Try a shorter time step, and check twin.initial.");
  }

  override courantError(advise: (factor: number) => string): FoehnError {
    const { stepTried, parts: { twin } } = this;
    return twin && stepTried * this.truthsRate() > super.prepare(stepTried) ? courantError(twin.truth.rates(), stepTried, this.courantLimit, advise) : super.courantError(advise);
  }

  override adapt(): void {
    if (this.time >= this.nextStop * (1 - 1e-9)) this.analyse(this.next++);
    super.adapt();
  }

  override measure(): Measurement[] {
    const { tallies, parts: { twin, reports, interval, window } } = this;
    const between = reports.filter(({ variable, time }) => variable !== SEA && !(time > -window && [Math.floor, Math.ceil].some((round) => isWithin(time - interval * round(time / interval), window))));
    return [
      ...super.measure(),
      ...Object.entries(TALLIES).map(([name, longName]) => measured(name, "1", longName, tallies[name])),
      ...(twin ? [] : [measured("observations_between", "1", "observations in no window", between.length)]),
      ...(twin?.errorsOf(stateOf(this.forecast)) ?? []).flatMap((error, k) => {
        const [name, units] = ERRORS[k];
        return [measured(`${name}_error_rms`, units, `rms error of ${name}`, error), measured(`${name}_guess_rms`, units, `rms error of ${name} in the last first guess`, tallies[`${name}_guess_rms`])];
      }),
    ];
  }

  override describe(): [string, Record<string, string>] {
    const [[title, lines], { interval, window, twin, reports, filter }] = [super.describe(), this.parts];
    const source = twin ? "a twin's observations" : `those of ${counted(reports.length, "observation")} that are within ${formatDuration(window)}`;
    return [title, { ...lines, cycle: `optimum interpolation every ${formatDuration(interval)}, of ${source}${filter ? ", and a digital filter on the increments" : ""}` }];
  }

  override memory(): Memory {
    const [{ fields, numbers }, { twin, ground }] = [super.memory(), this.parts];
    const truths = twin ? [{ fields: twin.truth.prognostic.map(({ name, field }) => [name, field] as const), numbers: [] }, twin.truth.memory(), twin.truth.physics.memory()] : [];
    return {
      fields: [...fields, ...ground.kinds.map(({ name, field }) => [name, field] as const), ...truths.flatMap((part) => part.fields.map(([name, field]) => [`truth_${name}`, field] as const))],
      numbers: [
        ...numbers,
        remembered("next_analysis", this as GmeCycle, "next"),
        ...Object.keys(this.tallies).map((name) => remembered(name, this.tallies, name)),
        ...truths.flatMap((part) => part.numbers.map(([name, get, set]) => [`truth_${name}`, get, set] as const)),
      ],
    };
  }

  private truthsRate(): number {
    const rates = this.parts.twin?.truth.rates();
    return rates ? rates.space.largest(rates) : 0;
  }

  private analyse(number: number): void {
    const { forecast, tallies, parts: { twin, reports, interval, window, analyse, filter, ground } } = this;
    const [time, guess] = [number * interval, stateOf(forecast)];
    twin?.errorsOf(guess).forEach((error, k) => (tallies[`${ERRORS[k][0]}_guess_rms`] = error));
    const given: readonly Report[] = twin?.reports(number) ?? reports.filter((row) => row.variable !== SEA && row.variable !== SNOW && isWithin(row.time - time, window));
    const departures = departuresOf(given, new Soundings(forecast, given));
    const inside = given.filter((_, row) => departures[row]);
    const increments = analyse(departures.filter((each) => each !== undefined));
    tallies.observations_outside += given.length - inside.length;
    for (const verdict of [...increments.verdicts, ...ground.analyse(time)]) tallies[TALLY_OF[verdict]]++;
    const used = inside.filter((_, row) => increments.verdicts[row] === "used");
    if (used.length > 0) {
      tallies.guess_misfit = this.misfitOf(used);
      const [before, analysis] = [this.burdens(), withIncrements(forecast, guess, increments)];
      this.replace(filter?.incremental(guess, analysis, time) ?? analysis, before);
      tallies.analysis_misfit = this.misfitOf(used);
    }
    this.atlas.forget();
  }

  /** What it adds to a tracer counts as a source. With the fixer the air keeps its mass. */
  private replace(state: State, before: readonly Float64Array[]): void {
    const { forecast, forecast: { air: { surface, tracers }, physics } } = this;
    putState(forecast, state);
    forecast.fixer?.restoreMass();
    forecast.forgetSteps();
    this.checkHealth();
    this.burdens().forEach((after, index) => {
      const account = physics.sources.get([...tracers.keys()][index]) as Field;
      surface.writeUnchecked(account, surface.read(account).map((total, column) => total + (after[column] - before[index][column])));
    });
  }

  private burdens(): Float64Array[] {
    const moment = new Moment(this.forecast, "linear");
    return [...this.forecast.air.tracers.keys()].map((name) => moment.values(name)).map((values) => tabulate(moment.columns.count, moment.summed((cell) => values[cell])));
  }

  private misfitOf(reports: readonly Report[]): number {
    const soundings = new Soundings(this.forecast, reports);
    const squares = reports.map(({ value, error }, row) => ((value - soundings.valueOf(row)) / error) ** 2).filter(Number.isFinite);
    return Math.sqrt(squares.reduce((sum, square) => sum + square, 0) / (squares.length || 1));
  }
}

/** A window holds its start and not its end, so that two which touch share nothing. */
const isWithin = (offset: number, window: number): boolean => offset >= -window && offset < window;

export function buildCycle(runtime: Runtime, options: GmeCycleOptions): HydrostaticModel {
  const { observations, twin, assimilation, filter = {}, sea, snow, ...own } = options;
  checkKeys("assimilation", assimilation ?? {}, ["interval", "window", ...INTERPOLATION_KEYS]);
  checkKeys("filter", filter, ["start", "increments", "span", "period", "step"]);
  if (observations !== undefined && twin !== undefined) throw invalidOption("twin", "Give observations or a twin, and not both.");
  const cycles = (observations ?? twin) !== undefined;
  const [atStart, onIncrements] = [boolean("filter.start", filter.start ?? false), cycles && boolean("filter.increments", filter.increments ?? true)];
  const [idle] = Object.entries({ assimilation, sea, snow, "filter.increments": filter.increments }).find(([, value]) => value !== undefined && !cycles) ?? [];
  if (idle) throw invalidOption(idle, `${idle} needs observations or a twin.`);
  if (!atStart && !onIncrements && (filter.span ?? filter.period ?? filter.step) !== undefined) throw invalidOption("filter", "The filter is not used. Set filter.start, or give observations or a twin.");
  if (twin && assimilation?.window !== undefined) throw invalidOption("assimilation.window", "assimilation.window has no effect on a twin, which is observed at the time of each analysis.");
  const interval = toSeconds("assimilation.interval", assimilation?.interval ?? "6h");
  const window = toSeconds("assimilation.window", assimilation?.window ?? interval / 4);
  if (window > interval / 2) refuse("assimilation.window", assimilation?.window, "at most half of assimilation.interval");
  return buildGme(runtime, own, twin ? 2 : 1, (core, setup) => {
    const digital = atStart || onIncrements ? new DigitalFilter(core, filter) : undefined;
    if (atStart) digital?.initialise();
    if (!cycles) return new HydrostaticModel(core, setup);
    const [reports, other] = [observations ? reportsOf(observations, setup.moist, setup.planet.surfacePressure) : [], twin && new Twin(twin, core, setup)];
    if (other && atStart) new DigitalFilter(other.truth, filter).initialise();
    if (other) core.variables.push({ name: "ps_error", units: "Pa", longName: "surface pressure less the truth's", lacks: "z", values: () => other.errorOfPs(core) });
    const ground = new GroundCycle(core, setup, reports, { sea, snow }, { interval, window });
    return new GmeCycle(core, setup, { interval, window, analyse: analyser(assimilation ?? {}, setup.planet, "assimilation."), filter: onIncrements ? digital : undefined, twin: other, reports, ground });
  });
}
