import { type Duration, formatDuration, toSeconds } from "../base/duration.js";
import { FoehnError, invalidOption } from "../base/errors.js";
import { formatNumber, summary } from "../base/text.js";
import { checkKeys, positive, refuse, wholeNumber } from "../base/validate.js";
import { gridOfField } from "../grid/apart.js";
import { type Grid, Model } from "../models/model.js";
import type { FieldInput } from "../numerics/formula/scope.js";
import { nextTurn } from "../runtime/host.node.js";
import { type Addition, adder, scheduleOf } from "./additions.js";
import { Clock } from "./clock.js";
import { type Snapshot, hashOf, restoreSnapshot, takeSnapshot } from "./snapshot.js";

export interface SimulationOptions {
  /** When to stop. */
  duration?: Duration;
  /** Stop after this step instead. The steps are those that a run to `duration` takes. */
  steps?: number;
  /** A fixed time step. It is shortened where it does not divide the time between records. */
  step?: Duration;
  /** Without `step`, steps adapt to keep the Courant number at this value. By default 0.5, 0.25 for a flow that follows the fields, and 0.8 or 0.9 on a mesh. */
  courant?: number;
  /** The longest adaptive step. */
  maxStep?: Duration;
  /** Time between records. By default a run has about 20. */
  interval?: Duration;
  /** What is added to the fields on the way. */
  additions?: readonly Addition[];
}

/** Of a simulation's `run`. */
export interface RunOptions {
  /** Ends the run after the present step. */
  signal?: AbortSignal;
  /** Called at the start, at every multiple of the interval, and at the end. The run waits for a promise that it returns. */
  onRecord?: (simulation: Simulation) => unknown;
  /** Called between steps, about twenty times a second, and after the last. */
  onProgress?: (simulation: Simulation) => unknown;
}

const DEFAULT_RECORDS = 20;
/** An adaptive step grows by at most this factor, so that a lull in the flow is not stepped over. */
const GROWTH = 1.5;
/** With no flow to go by, sources still get this many steps between records. */
const STEPS_AT_REST = 10;
const MOST_RETRIES = 50;
/** More steps than any run can finish: the flow has blown up, or a unit is wrong. */
const MOST_STEPS = 1e12;
const SLICE_MILLISECONDS = 50;
const ROUND_TIMES = [600, 900, 1800, 3600, 7200, 10800, 21600, 43200];

enum Wish {
  Step,
  Pause,
  Stop,
}

/** The default interval: whole fixed steps, or a round time on the clock for a long run. */
function defaultInterval(duration: number, step: number | undefined, steps: number): number {
  const rough = duration / DEFAULT_RECORDS;
  if (step !== undefined) return Math.ceil(((duration < Infinity ? rough / step : steps / DEFAULT_RECORDS) || 1) * (1 - 1e-9)) * step;
  if (rough < 600) return rough;
  return ROUND_TIMES.find((round) => round >= rough) ?? Math.ceil(rough / 86400) * 86400;
}

/** One that divides the duration, so that records fall on the same times from either end. */
function evenInterval(duration: number): number {
  const usual = defaultInterval(duration, undefined, Infinity);
  const fits = (interval: number): boolean => interval <= usual && duration % interval === 0 && duration / interval <= 2 * DEFAULT_RECORDS;
  return [...ROUND_TIMES, 86400, usual].findLast(fits) ?? duration / DEFAULT_RECORDS;
}

/** Steps a model, and watches its health. */
export class Simulation<On extends Grid = Grid> {
  /** @internal */
  readonly clock: Clock;
  private readonly duration: number;
  private lastStep: number;
  private readonly fixedStep: number | undefined;
  private readonly courant: number;
  private readonly maxStep: number;
  private readonly additions: ReadonlyMap<number, readonly (() => void)[]>;
  private started: boolean = false;
  private failure: Error | undefined;

  /** @internal */
  constructor(
    readonly model: Model<On>,
    options: SimulationOptions,
  ) {
    if (!(model instanceof Model)) refuse("model", model, "a model, such as the result of transport");
    checkKeys("simulation", options, ["duration", "steps", "step", "courant", "maxStep", "interval", "additions"]);
    const seconds = (key: "duration" | "step" | "maxStep" | "interval"): number | undefined => (options[key] === undefined ? undefined : toSeconds(key, options[key]));
    this.duration = seconds("duration") ?? Infinity;
    this.lastStep = options.steps === undefined ? Infinity : wholeNumber("steps", options.steps, 0);
    this.fixedStep = seconds("step");
    this.courant = positive("courant", options.courant ?? Math.min(model.usualCourant, model.courantLimit));
    this.maxStep = seconds("maxStep") ?? Infinity;
    if (this.duration === Infinity && this.lastStep === Infinity) throw invalidOption("duration", "A run needs an end. Give a duration or a number of steps.");
    if (this.courant > model.courantLimit) refuse("courant", this.courant, `at most the scheme's limit of ${model.courantLimit}`);
    const adaptiveKey = (["courant", "maxStep"] as const).find((key) => options[key] !== undefined);
    if (this.fixedStep !== undefined && adaptiveKey) throw invalidOption(adaptiveKey, `${adaptiveKey} steers an adaptive step, and step fixes it. Give one of the two.`);
    if (model.time > 0) throw invalidOption("model", "This model has been stepped by another simulation. Build a new one.");
    if (this.lastStep === Infinity) model.checkDuration(this.duration);
    model.endOfRun = this.duration;
    this.additions = scheduleOf(model, options.additions ?? []);

    const allowed = this.fixedStep ?? this.firstStep();
    const unbounded = this.duration === Infinity && this.fixedStep === undefined;
    if (unbounded && allowed === Infinity) throw invalidOption("step", "Nothing flows, so there is no Courant number to choose a step by. Give a step or a duration.");
    const interval = seconds("interval") ?? (model.ownSteps && this.duration < Infinity ? evenInterval(this.duration) : defaultInterval(this.duration, unbounded ? allowed : this.fixedStep, this.lastStep));
    if (this.lastStep === Infinity && this.duration / Math.min(allowed, interval) > MOST_STEPS) {
      throw invalidOption("duration", `A run of ${formatDuration(this.duration)} in steps of ${formatNumber(Math.min(allowed, interval))} s would never end. Check the units of both.`);
    }
    this.clock = new Clock(interval, allowed < Infinity ? allowed : interval / STEPS_AT_REST, this.duration, model);
    this.makeAdditions();
  }

  /** Seconds since the start. */
  get time(): number {
    return this.clock.time;
  }

  /** How many have been taken. */
  get steps(): number {
    return this.clock.state.steps;
  }

  get finished(): boolean {
    return this.lastStep < Infinity ? this.steps >= this.lastStep : this.clock.ended;
  }

  /** @internal Whether a restored state lies beyond the end. */
  get overrun(): boolean {
    return this.lastStep < Infinity ? this.steps > this.lastStep : this.time > this.duration * (1 + 1e-9);
  }

  /** From 0 to 1. */
  get progress(): number {
    return this.finished ? 1 : this.lastStep < Infinity ? this.steps / this.lastStep : this.time / this.duration;
  }

  /** Takes `steps` steps at once, or fewer if the run ends first. */
  advance(steps: number): void {
    this.model.space.workspace.assertLive();
    if (this.failure) throw this.failure;
    try {
      for (let left = wholeNumber("steps", steps, 0); left > 0 && !this.finished; left--) this.step();
    } catch (error) {
      if (!(error instanceof FoehnError) || error.code === "invalid-option") throw error;
      const [step, time] = [this.steps + 1, this.time];
      throw (this.failure = new FoehnError(error.code, { ...error.facts, step, time }, `Step ${step}, ${formatDuration(time)} into the run: ${error.message}`));
    }
  }

  /** Steps to the end, and lets timers and signals in on the way. After an abort it can be called again. */
  async run(options: RunOptions = {}): Promise<void> {
    checkKeys("run", options, ["signal", "onRecord", "onProgress"]);
    const { signal, onRecord, onProgress } = options;
    if (!this.started && this.steps === 0) await onRecord?.(this);
    this.started = true;
    let sliceEnd = performance.now() + SLICE_MILLISECONDS;
    // Ranks have their own clocks and signals, and must pause and stop after the same step.
    const ownWish = (): Wish => (signal?.aborted ? Wish.Stop : performance.now() >= sliceEnd ? Wish.Pause : Wish.Step);
    const wish = (): Wish => this.model.space.ranks?.largest(ownWish()) ?? ownWish();
    for (let next = wish(); !this.finished && next !== Wish.Stop; ) {
      this.advance(1);
      if (this.clock.onRecord || this.finished) await onRecord?.(this);
      if ((next = wish()) !== Wish.Pause && !this.finished) continue;
      await onProgress?.(this);
      await nextTurn();
      sliceEnd = performance.now() + SLICE_MILLISECONDS;
      next = wish();
    }
  }

  /** Adds a field to one of the model's `addable` variables, as an addition at the present step would. */
  add(to: string, field: FieldInput): void {
    this.model.space.workspace.assertLive();
    if (this.failure) throw this.failure;
    adder(this.model, "The addition", to, field)();
  }

  /** @internal Moves the end to this step, as the option `steps` does. */
  runOnTo(step: number): void {
    this.lastStep = step;
  }

  /** A copy of everything that the next step reads. */
  snapshot(): Snapshot {
    if (this.failure) throw this.failure;
    return takeSnapshot(this.model, this.clock);
  }

  /** Goes on from a snapshot of the same model, with the bits of a run that never stopped. */
  restore(snapshot: Snapshot): void {
    restoreSnapshot(snapshot, this.model, this.clock);
    this.model.time = this.time;
    this.failure = undefined;
  }

  /** SHA-256 of the prognostic fields, each in C order. */
  stateHash(): Promise<string> {
    const { model } = this;
    model.space.workspace.assertLive();
    return hashOf(model.prognostic.map(({ field }) => field.space.read(field)), model.prognostic.map(({ name }) => gridOfField(model.space.grid, name)));
  }

  toString(): string {
    const [title] = String(this.model).split("\n");
    const end = this.lastStep < Infinity ? `step ${this.lastStep}` : formatDuration(this.duration);
    const step = this.fixedStep === undefined ? `adaptive steps at Courant number ${this.courant}` : `steps of ${formatDuration(this.fixedStep)}`;
    const run = `to ${end} in ${step}, a record every ${formatDuration(this.clock.state.interval)}`;
    return summary(title, { grid: String(this.model.grid), ...this.model.describe()[1], run });
  }

  /** The adaptive step that the flow at the start allows. */
  private firstStep(): number {
    const probe = 2 ** -20;
    const courant = this.model.prepare(probe);
    return Math.min(this.maxStep, courant > 0 ? (probe * this.courant) / courant : Infinity);
  }

  private step(): void {
    const { model, clock } = this;
    const own = this.fixedStep === undefined ? model.ownSteps?.longest(this.courant) : undefined;
    if (own !== undefined) clock.state.allowed = Math.min(own < Infinity ? own : clock.state.interval / STEPS_AT_REST, this.maxStep);
    const adapts = this.fixedStep === undefined && own === undefined;
    let dt = clock.plan();
    let courant = model.prepare(dt);
    // A steady flow's Courant number comes back with the round-off of its precision.
    const slack = 1 + 64 * model.space.engine.epsilon + 1e-8;
    if (adapts) {
      for (let retry = 0; courant > this.courant * slack && retry < MOST_RETRIES; retry++) {
        const shorter = ((dt * this.courant) / courant) * (retry > 0 ? 0.9 : 1);
        if (!(shorter * MOST_STEPS > clock.state.interval)) break;
        clock.state.allowed = shorter;
        courant = model.prepare((dt = clock.plan()));
      }
      const fitting = courant > 0 ? (dt * this.courant) / courant : clock.state.interval / STEPS_AT_REST;
      const next = Math.min(fitting, GROWTH * clock.state.allowed, this.maxStep);
      if (next > clock.state.allowed * slack || next * slack < clock.state.allowed) clock.state.allowed = next;
    }
    if (!(courant <= model.courantLimit * slack)) {
      throw model.courantError((factor) =>
        adapts
          ? "No step is short enough, so the flow has blown up. Check its formulas and sources."
          : `Try a step of ${formatNumber(0.995 * factor * dt, 3)} s or less, or leave the step out for an adaptive one.`,
      );
    }
    model.step(dt);
    model.checkHealth();
    clock.tick();
    model.time = clock.time;
    model.adapt();
    this.makeAdditions();
  }

  private makeAdditions(): void {
    this.additions.get(this.steps)?.forEach((add) => add());
  }
}

/** Gives a model a clock, which chooses its steps and the times of its records. A model takes one simulation. */
export function simulation<On extends Grid>(model: Model<On>, options: SimulationOptions): Simulation<On> {
  return new Simulation(model, options);
}
