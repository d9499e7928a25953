// Digital filter initialisation (Lynch 1997): fast waves are averaged out of a run backward and one forward.
import { tabulate } from "../../base/arrays.js";
import { type Duration, toSeconds } from "../../base/duration.js";
import { acos, cos, cosh, log } from "../../base/math.js";
import { positive, refuse, wholeNumber } from "../../base/validate.js";
import type { Field } from "../../grid/space.js";
import type { GmeCore } from "../../models/gme/core.js";

/** The filter that takes fast waves out of a state or an increment. */
export interface DigitalFilterOptions {
  /** Of each of the two runs; 3 hours by default. */
  span?: Duration;
  /** Waves of shorter periods are removed; 3 hours by default. */
  period?: Duration;
  /** The longest step of those runs. By default the model's own, and at most a sixth of the period. */
  step?: Duration;
}

const THREE_HOURS = 10_800;
const MOST_HALF_STEPS = 5000;

/** T_order(x), for x of at least 0. */
const chebyshev = (order: number, x: number): number => (x > 1 ? cosh(order * log(x + Math.sqrt(x * x - 1))) : cos(order * acos(x)));

/** The Dolph-Chebyshev weights of 2 `half` + 1 states that lie `step` seconds apart. They damp all periods under `period` alike. */
export function dolphWeights(half: number, step: number, period: number): Float64Array {
  const count = 2 * wholeNumber("half", half, 1, MOST_HALF_STEPS) + 1;
  if (!(positive("period", period) > 2 * positive("step", step))) refuse("period", period, "more than twice the step");
  const edge = 1 / cos((Math.PI * step) / period);
  const ripple = 1 / chebyshev(2 * half, edge);
  if (!(ripple > 0)) refuse("period", period, "a larger share of the filter's span");
  const responses = tabulate(half, (m) => ripple * chebyshev(2 * half, edge * cos((Math.PI * (m + 1)) / count)));
  return tabulate(count, (n) => responses.reduce((sum, response, m) => sum + 2 * response * cos((2 * Math.PI * (m + 1) * (n - half)) / count), 1) / count);
}

/** @internal The prognostic fields on this rank's cells. */
export type State = readonly Float64Array[];

/** @internal */
export const stateOf = ({ prognostic }: GmeCore): State => prognostic.map(({ field }) => Float64Array.from(field.space.read(field)));

/** @internal Water is kept from falling below 0. The time stepper starts anew. */
export function putState(core: GmeCore, state: State): void {
  core.prognostic.forEach(({ name, field }, index) => field.space.writeUnchecked(field, name === "q" || name === "cloud" ? state[index].map((value) => Math.max(0, value)) : state[index]));
  core.forgetSteps();
}

/** @internal */
export class DigitalFilter {
  private readonly span: number;
  private readonly period: number;
  private readonly longestStep: number;
  private readonly sums: readonly Field[];

  constructor(
    private readonly core: GmeCore,
    { span = THREE_HOURS, period = THREE_HOURS, step }: DigitalFilterOptions,
  ) {
    [this.span, this.period] = [toSeconds("filter.span", span), toSeconds("filter.period", period)];
    this.longestStep = step === undefined ? this.period / 6 : toSeconds("filter.step", step);
    if (this.longestStep >= this.period / 2) refuse("filter.step", step, "under half of filter.period");
    if (this.span > 2 * MOST_HALF_STEPS * this.longestStep) refuse("filter.span", span, `at most ${2 * MOST_HALF_STEPS} of its steps`);
    this.sums = core.prognostic.map(({ field }) => field.space.field());
  }

  /** Each state as the filter leaves it, by runs of equal steps. The core is left with none of them, and its physics as it was. */
  filtered(states: readonly State[], time: number): State[] {
    const { core, span } = this;
    const fastest = Math.max(...states.map((state) => (putState(core, state), core.cells.surface().largest(core.rates()))));
    const half = Math.ceil((span / 2 / Math.min(this.longestStep, core.usualCourant / fastest)) * (1 - 1e-9));
    const step = span / 2 / half;
    const [weights, { fields, numbers }] = [dolphWeights(half, step, this.period), core.physics.memory()];
    const [accounts, clocks] = [fields.map(([, field]) => field.space.read(field)), numbers.map(([, get]) => get())];
    return states.map((state) => {
      putState(core, state);
      this.run(weights, -step, time);
      this.run(weights, step, time - span / 2);
      fields.forEach(([, field], index) => field.space.writeUnchecked(field, accounts[index]));
      numbers.forEach(([, , set], index) => set(clocks[index]));
      return stateOf(core);
    });
  }

  /** Filters the whole first state. */
  initialise(): void {
    putState(this.core, this.filtered([stateOf(this.core)], 0)[0]);
    this.core.restart();
  }

  /** x_b + DF(x_a) - DF(x_b), which leaves the first guess alone where nothing was observed. */
  incremental(guess: State, analysis: State, time: number): State {
    const [ofGuess, ofAnalysis] = this.filtered([guess, analysis], time);
    return guess.map((values, index) => values.map((value, cell) => value + (ofAnalysis[index][cell] - ofGuess[index][cell])));
  }

  /** Leaves the core with the weighted mean of a run, which holds at the run's middle. */
  private run(weights: Float64Array, step: number, start: number): void {
    const { core, core: { prognostic }, sums } = this;
    weights.forEach((weight, taken) => {
      if (taken > 0) core.step(step, start + (taken - 1) * step);
      prognostic.forEach(({ field, field: { space } }, index) => (taken > 0 ? space.combine(sums[index], 1, sums[index], weight, field) : space.scale(sums[index], weight, field)));
    });
    prognostic.forEach(({ field }, index) => field.space.scale(field, 1, sums[index]));
    core.forgetSteps();
  }
}
