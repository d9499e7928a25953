import { formatDuration } from "../../../base/duration.js";
import { FoehnError, invalidOption } from "../../../base/errors.js";
import { exp } from "../../../base/math.js";
import type { Field } from "../../../grid/space.js";
import { type FieldInput, Scope } from "../../../numerics/formula/scope.js";
import { type Inlet, addTo } from "../../inlet.js";
import { type Grid, type Measurement, type Memory, Model, type OwnSteps, type StartDate, type Variable } from "../../model.js";
import { RIM_NOTICE, centreOf, sampleOf } from "../carried-release.js";
import type { Carrier } from "../carrier.js";
import { Emission } from "../emission.js";
import { EvenSteps } from "../even-steps.js";
import { FinalSpan } from "../final-span.js";
import { meetGaps, totalWith } from "../gap-watch.js";
import type { Receptor } from "../receptor.js";
import type { Adjoint } from "./grid-adjoint.js";
import { IdentityTrial } from "./identity.js";
import type { FootprintOptions } from "./options.js";

/** Besides those of a forward run. */
export const FIELDS = 8;

/** The step on which the identity is tried has at most this Courant number, and this many seconds. */
const [TRIAL_COURANT, LONGEST_TRIAL] = [0.5, 3600];

/**
 * The adjoint of CarriedRelease. Its time counts back from the end of the receptor's window, which is time 0 of the wind.
 * The carrier's tracer is the sensitivity of the sample to a kilogram that is released at the present time.
 */
export class TracedReceptor<On extends Grid, By extends Carrier<On> = Carrier<On>> extends Model<On> {
  readonly variables: readonly Variable[];
  readonly courantLimit: number;
  /** The sensitivity, integrated from the present time to the end of the window. */
  protected readonly footprint: Field;
  private readonly emission: Emission;
  private readonly steps: EvenSteps;
  private readonly stepsBack: OwnSteps;
  private readonly trial: IdentityTrial;
  /** The total of the receptor's weights. */
  private readonly whole: number;
  /** If a source is given: the tracer that a kilogram of it makes, and its part of the sample. */
  private readonly source: { readonly tracer: Field; readonly span: FinalSpan } | undefined;

  constructor(
    protected readonly carrier: By,
    private readonly adjoint: Adjoint,
    protected readonly receptor: Receptor,
    private readonly options: FootprintOptions,
  ) {
    const { space, tracer } = carrier;
    super(space);
    this.variables = [
      { name: "footprint", units: `s ${receptor.units}`, longName: "footprint", logarithmic: true },
      { name: "sensitivity", units: receptor.units, longName: "sensitivity to a release", logarithmic: true },
    ];
    [this.courantLimit, this.footprint, this.whole] = [carrier.courantLimit, space.field(), carrier.total(receptor.weights)];
    [this.emission, this.steps, this.trial] = [new Emission(options), new EvenSteps(carrier), new IdentityTrial(carrier, adjoint)];
    this.stepsBack = this.steps.of(this, -1);
    if (options.source) {
      this.emission.checkFits(carrier);
      this.source = { tracer: space.field(), span: new FinalSpan(this, "The release", this.emission.seconds) };
      carrier.source.add(this.source.tracer, 1);
    }
    if (receptor.site.window === 0) space.scale(tracer, 1, receptor.weights);
  }

  get prognostic(): Model["prognostic"] {
    return [{ name: "footprint", field: this.footprint }, { name: "sensitivity", field: this.carrier.tracer }];
  }

  override get runsBackward(): boolean {
    return true;
  }

  override get ownSteps(): OwnSteps {
    return this.stepsBack;
  }

  override get startDate(): StartDate | undefined {
    return this.options.wind.start;
  }

  override get attributes(): Record<string, string | number[]> {
    const { source } = this.carrier;
    return { time_direction: "backward", receptor_point: [...this.receptor.site.position], ...(this.source && { release_point: [source.lon, source.lat] }) };
  }

  override checkDuration(seconds: number): void {
    const { window } = this.receptor.site;
    this.checkWindReaches(Math.max(seconds, window));
    if (window > seconds * (1 + 1e-12)) {
      throw invalidOption("receptor.window", `The receptor samples for ${formatDuration(window)}, and the run goes back only ${formatDuration(seconds)}. Set a longer --duration or a shorter --window.`);
    }
  }

  prepare(dt: number): number {
    return this.carrier.prepare(-this.time - dt, dt);
  }

  /** A forward step samples, decays, emits, meets gaps, carries, emits and samples. */
  step(dt: number): void {
    const { carrier, space, time, emission: { decayRate } } = this;
    const half = dt / 2;
    this.checkWindReaches(time + dt);
    this.sample(time, half);
    this.integrate(time, half, 0);
    this.adjoint(dt);
    meetGaps(carrier, this.options, this.whole, "footprint");
    this.integrate(time + half, half, half);
    if (decayRate > 0) space.scale(carrier.tracer, exp(-decayRate * dt), carrier.tracer);
    this.sample(time + half, half);
  }

  courantError(advise: (factor: number) => string): FoehnError {
    return this.carrier.courantError(advise);
  }

  measure(): Measurement[] {
    const { space, carrier, footprint, source, emission, receptor, carrier: { tracer, spare } } = this;
    const units = `s ${receptor.units}`;
    space.scale(spare, -1, footprint);
    const least = 0 - space.largest(spare);
    return [
      ...(source ? [sampleOf(receptor, emission.mass * (emission.seconds > 0 ? source.span.sum : totalWith(carrier, source.tracer)))] : []),
      { name: "footprint_max", units, longName: "greatest footprint", value: space.largest(footprint) },
      { name: "footprint_min", units, longName: "least footprint", value: least },
      { name: "footprint_total", units: "s", longName: "integral of the footprint", value: this.integral(footprint) },
      { name: "sensitivity_total", units: "1", longName: "integral of the sensitivity", value: this.integral(tracer) },
      { name: "adjoint_drift", units: "1", longName: "relative error of the dot-product identity in the last step", value: this.drift() },
      ...centreOf(receptor.point, tracer, "the sensitivity"),
    ];
  }

  describe(): [string, Record<string, string>] {
    const { emission, emission: { processes }, options: { wind, source }, carrier: { frames, description } } = this;
    return [
      "Footprint",
      {
        ...wind.description,
        ...(frames.rim && { gaps: RIM_NOTICE }),
        receptor: this.receptor.site.description,
        ...(source && { release: `${emission.describeAt(source)}, from the earliest time` }),
        ...(processes.length > 0 && { tracer: processes.join(", ") }),
        scheme: `the adjoint of ${description}`,
      },
    ];
  }

  /** An addition is a further receptor, of any shape, that samples at that instant. */
  override inlets(): Inlet[] {
    return [{ name: "sensitivity", scope: { sampler: (label, input) => this.sampler(label, input) }, add: (label, values) => addTo(this.carrier.tracer, label, values) }];
  }

  memory(): Memory {
    return { fields: [], numbers: this.source?.span.numbers ?? [] };
  }

  override restored(): void {
    this.source?.span.checkEnd();
  }

  protected sampler(label: string, input: FieldInput): (time: number) => Float64Array {
    return new Scope(this.space.grid).sampler(label, input);
  }

  /** Over the area of the domain, or its volume. */
  protected integral(field: Field): number {
    return this.carrier.total(field);
  }

  private checkWindReaches(seconds: number): void {
    const { times } = this.carrier.frames;
    if (times.length === 1 || seconds <= -times[0] * (1 + 1e-12)) return;
    const begins = times[0] < 0 ? `${formatDuration(-times[0])} before that` : "only then";
    throw new FoehnError(
      "missing-data",
      { duration: seconds, record: -times[0] },
      `The run needs the wind for ${formatDuration(seconds)} before the end of the receptor's window, and the record begins ${begins}. Set a later --time, a shorter --duration or --window, or hold the wind with --steady.`,
    );
  }

  /** The trapezoidal rule gives each end of a step the part of the window in its half. */
  private sample(from: number, half: number): void {
    const { carrier: { tracer }, receptor: { weights, site: { window } } } = this;
    if (from < window) this.space.combine(tracer, 1, tracer, Math.min(half, window - from) / window, weights);
  }

  /** Over half a step, which a forward step leaves behind it `wait` seconds before its end. */
  private integrate(from: number, half: number, wait: number): void {
    const { carrier, footprint, emission, source } = this;
    this.space.combine(footprint, 1, footprint, half * emission.surviving(half, wait), carrier.tracer);
    const seconds = source ? source.span.within(from, from + half) : 0;
    if (source && seconds > 0) source.span.add((seconds / emission.seconds) * emission.surviving(seconds, wait + half - seconds) * totalWith(carrier, source.tracer));
  }

  /** Tried on a step toward the receptor, whose frames are still at hand. */
  private drift(): number {
    const { steps, time } = this;
    if (time === 0) return 0;
    const dt = Math.min(time, LONGEST_TRIAL, steps.longest(-time, 1, TRIAL_COURANT), steps.nextFrame(-time, 1) + time);
    this.carrier.prepare(-time, dt);
    return this.trial.mismatch(this.footprint, dt);
  }
}
