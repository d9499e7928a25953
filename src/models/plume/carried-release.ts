import { formatDuration } from "../../base/duration.js";
import { FoehnError } from "../../base/errors.js";
import { exp, expm1 } from "../../base/math.js";
import type { Field } from "../../grid/space.js";
import { type FieldInput, Scope } from "../../numerics/formula/scope.js";
import type { Task } from "../../runtime/engine.js";
import { type Inlet, addTo, movingSampler, staysAbove } from "../inlet.js";
import { type Grid, type Measurement, type Memory, Model, type OwnSteps, type Remeshing, type StartDate, type Variable, remembered } from "../model.js";
import type { Carrier } from "./carrier.js";
import { Emission } from "./emission.js";
import { EvenSteps } from "./even-steps.js";
import { FinalSpan } from "./final-span.js";
import { meetGaps, totalWith } from "./gap-watch.js";
import type { PlumeOptions } from "./options.js";
import type { Receptor } from "./receptor.js";
import type { PointSource } from "./release.js";

export const RIM_NOTICE = "the wind is missing along the rim of the grid; mass that gets there has left the domain (--missing)";

export const TRACER: Variable = { name: "tracer", units: "kg m-2", longName: "mass of tracer per area", logarithmic: true };

export const massOf = (name: string, longName: string, value: number): Measurement => ({ name: `mass_${name}`, units: "kg", longName, value });

export const sampleOf = ({ units }: Receptor, value: number): Measurement => ({ name: "sampled", units: `kg ${units}`, longName: "what the receptor samples of the release", value });

export function centreOf(point: PointSource, field: Field, what: string): Measurement[] {
  const [lon, lat] = point.centreOf(field);
  return [
    { name: "centre_east", units: "degree", longName: `longitude of the centre of ${what}`, value: lon },
    { name: "centre_north", units: "degree", longName: `latitude of the centre of ${what}`, value: lat },
  ];
}

/** A release, its decay and its budget, whatever carries it. */
export class CarriedRelease<On extends Grid, By extends Carrier<On> = Carrier<On>> extends Model<On> {
  readonly variables: readonly Variable[];
  readonly courantLimit: number;
  /** Kilograms so far. What leaves through the edges is counted by the carrier. */
  released: number = 0;
  decayed: number = 0;
  lostInGaps: number = 0;
  private readonly emission: Emission;
  private readonly evenSteps: OwnSteps | undefined;
  /** The receptor's mean so far, if it has a window. */
  private readonly window: FinalSpan | undefined;
  private clipNegative: Task<"clipNegative">;

  constructor(
    protected carrier: By,
    private readonly options: Omit<PlumeOptions, "scheme">,
    private readonly carried: Variable,
    private readonly receptor?: Receptor,
  ) {
    const { space, tracer, source } = carrier;
    super(space);
    this.variables = [carried];
    this.courantLimit = carrier.courantLimit;
    this.emission = new Emission(options);
    this.emission.checkFits(carrier);
    this.evenSteps = carrier.isLinear ? new EvenSteps(carrier).of(this, 1) : undefined;
    this.window = receptor?.site.window ? new FinalSpan(this, "The receptor's window", receptor.site.window) : undefined;
    this.clipNegative = space.blockTask("clipNegative");
    if (this.emission.seconds === 0) source.add(tracer, (this.released = this.emission.mass));
  }

  get prognostic(): Model["prognostic"] {
    return [{ name: this.carried.name, field: this.carrier.tracer }];
  }

  override get remeshing(): Remeshing | undefined {
    return this.carrier.follower?.remeshing((carrier) => this.moveTo(carrier));
  }

  override get ownSteps(): OwnSteps | undefined {
    return this.evenSteps;
  }

  override get startDate(): StartDate | undefined {
    return this.options.wind.start;
  }

  override get attributes(): Record<string, string | number[]> {
    return { release_point: [this.carrier.source.lon, this.carrier.source.lat], ...(this.receptor && { receptor_point: [...this.receptor.site.position] }) };
  }

  override checkDuration(seconds: number): void {
    const { times } = this.carrier.frames;
    const record = times[times.length - 1];
    if (times.length === 1 || seconds <= record * (1 + 1e-12)) return;
    throw new FoehnError(
      "missing-data",
      { duration: seconds, record },
      `The run lasts ${formatDuration(seconds)}, and the wind record ends ${formatDuration(record)} after its start. Set a shorter --duration or an earlier --time, or hold the wind of the start with --steady.`,
    );
  }

  prepare(dt: number): number {
    return this.carrier.prepare(this.time, dt);
  }

  step(dt: number): void {
    const { carrier, time } = this;
    this.checkDuration(time + dt);
    this.sample(time, time + dt / 2);
    if (this.emission.decayRate > 0) this.decay(dt);
    this.emit(time, time + dt / 2, time + dt);
    this.lostInGaps += meetGaps(carrier, this.options, this.released, "plume");
    carrier.carry(dt);
    if (!carrier.undershoots) this.clipNegative(carrier.tracer.start);
    this.emit(time + dt / 2, time + dt, time + dt);
    this.sample(time + dt / 2, time + dt);
  }

  override adapt(): void {
    const next = this.carrier.follower?.follow(this.time, this.released, this.time < this.emission.seconds);
    if (next) this.moveTo(next);
  }

  courantError(advise: (factor: number) => string): FoehnError {
    return this.carrier.courantError(advise);
  }

  measure(): Measurement[] {
    const { name, units, longName } = this.carried;
    return [...this.budget(), { name: `${name}_max`, units, longName: `greatest ${longName}`, value: this.space.largest(this.carrier.tracer) }, ...this.centre(), ...(this.carrier.follower?.measure() ?? [])];
  }

  describe(): [string, Record<string, string>] {
    const { emission, receptor, carrier: { source, frames, description, follower }, options: { wind, source: [lon] } } = this;
    const release = [emission.describeAt([lon, source.lat]), ...emission.processes].join(", ");
    return ["Plume", { ...(follower && { adapts: follower.description }), ...wind.description, ...(frames.rim && { gaps: RIM_NOTICE }), ...(receptor && { receptor: receptor.site.description }), release, scheme: description }];
  }

  override inlets(): Inlet[] {
    const add: Inlet["add"] = (label, values) => {
      const { carrier, carrier: { tracer } } = this;
      const before = carrier.total(tracer);
      addTo(tracer, label, values, carrier.undershoots ? undefined : staysAbove("the tracer", 0));
      this.released += carrier.total(tracer) - before;
    };
    const sampler: Inlet["scope"]["sampler"] = (label, input) => this.sampler(label, input);
    return [{ name: this.carried.name, scope: { sampler: this.carrier.follower ? movingSampler(sampler) : sampler }, add }];
  }

  memory(): Memory {
    const numbers = (["released", "decayed", "lostInGaps"] as const).map((key) => remembered(key, this, key));
    return { fields: [], numbers: [...numbers, remembered("outflow", this.carrier.counter, "outflow"), ...(this.carrier.follower?.numbers ?? []), ...(this.window?.numbers ?? [])] };
  }

  override restored(): void {
    this.window?.checkEnd();
  }

  /** Reads an addition on the present cells. */
  protected sampler(label: string, input: FieldInput): (time: number) => Float64Array {
    return new Scope(this.space.grid).sampler(label, input);
  }

  /** `escaped` is what has left besides through the edges and in gaps. */
  protected budget(escaped: number = 0, deposited?: Measurement): Measurement[] {
    const { released, decayed, carrier, receptor } = this;
    const aloft = carrier.total(carrier.tracer);
    const left = carrier.counter.outflow * carrier.cellSize + this.lostInGaps + escaped;
    return [
      ...(receptor ? [sampleOf(receptor, this.window?.sum ?? totalWith(carrier, receptor.weights))] : []),
      massOf("released", "mass released so far", released),
      massOf("aloft", deposited ? "mass in the air of the domain" : "mass in the domain", aloft),
      ...(deposited ? [deposited] : []),
      massOf("left", "mass that has left the domain", left),
      massOf("decayed", "mass that has decayed", decayed),
      { name: "mass_drift", units: "1", longName: "relative error in the mass budget", value: (aloft + (deposited?.value ?? 0) + left + decayed - released) / (released || 1) },
    ];
  }

  protected centre(): Measurement[] {
    return centreOf(this.carrier.source, this.carrier.tracer, "mass");
  }

  private moveTo(carrier: By): void {
    [this.carrier, this.space, this.clipNegative] = [carrier, carrier.space, carrier.space.blockTask("clipNegative")];
  }

  /**
   * Adds what is released between `from` and `to`, less what decays of it until `stepEnd`.
   * A step adds its first half before the transport and its second half after, which is the trapezoidal rule.
   */
  private emit(from: number, to: number, stepEnd: number): void {
    const { emission } = this;
    const seconds = Math.min(to, emission.seconds) - from;
    if (seconds <= 0) return;
    const kilograms = (emission.mass * seconds) / emission.seconds;
    const surviving = emission.surviving(seconds, stepEnd - from - seconds);
    this.carrier.source.add(this.carrier.tracer, kilograms * surviving);
    this.released += kilograms;
    this.decayed += kilograms * (1 - surviving);
  }

  private decay(dt: number): void {
    const { carrier, carrier: { tracer: field }, emission: { decayRate } } = this;
    this.decayed -= expm1(-decayRate * dt) * carrier.total(field);
    this.space.scale(field, exp(-decayRate * dt), field);
  }

  /** The trapezoidal rule again: each end of a step stands for the part of the window in its half. */
  private sample(from: number, to: number): void {
    const { window, receptor } = this;
    const seconds = window ? window.within(from, to) : 0;
    if (window && receptor && seconds > 0) window.add((seconds / window.seconds) * totalWith(this.carrier, receptor.weights));
  }
}
