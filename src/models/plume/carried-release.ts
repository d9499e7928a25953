import { formatDuration, toSeconds } from "../../base/duration.js";
import { FoehnError } from "../../base/errors.js";
import { exp, expm1 } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { positive, refuse } from "../../base/validate.js";
import type { Field } from "../../grid/space.js";
import { type FieldInput, Scope } from "../../numerics/formula/scope.js";
import type { Task } from "../../runtime/engine.js";
import { type Inlet, addTo, movingSampler, staysAbove } from "../inlet.js";
import { type Grid, type Measurement, type Memory, Model, type Remeshing, type StartDate, type Variable, remembered } from "../model.js";
import type { Carrier } from "./carrier.js";
import type { PlumeOptions } from "./options.js";

/** A numerical plume has tails everywhere. It has reached a gap in the wind when this share of its mass is there. */
const REACHED = 1e-4;

export const TRACER: Variable = { name: "tracer", units: "kg m-2", longName: "mass of tracer per area", logarithmic: true };

export const massOf = (name: string, longName: string, value: number): Measurement => ({ name: `mass_${name}`, units: "kg", longName, value });

/** A release, its decay and its budget, whatever carries it. */
export class CarriedRelease<On extends Grid, By extends Carrier<On> = Carrier<On>> extends Model<On> {
  readonly variables: readonly Variable[];
  readonly courantLimit: number;
  /** Kilograms so far. What leaves through the edges is counted by the carrier. */
  released: number = 0;
  decayed: number = 0;
  lostInGaps: number = 0;
  private readonly mass: number;
  private readonly releaseSeconds: number;
  /** Per second. */
  private readonly decayRate: number;
  private clipNegative: Task<"clipNegative">;

  constructor(
    protected carrier: By,
    private readonly options: Omit<PlumeOptions, "scheme">,
    private readonly carried: Variable,
  ) {
    const { space, tracer, source, frames } = carrier;
    super(space);
    this.variables = [carried];
    this.courantLimit = carrier.courantLimit;
    this.mass = positive("mass", options.mass ?? 1);
    const capacity = carrier.cellSize * (carrier.heaviestLayer ?? 1);
    const peak = this.mass / capacity;
    const [least, most] = space.engine.precision === "f32" ? [1e-22, 1e28] : [1e-200, 1e200];
    if (peak < least || peak > most) {
      refuse("mass", this.mass, `between ${formatNumber(least * capacity, 1)} and ${formatNumber(most * capacity, 1)} kg on this grid in ${space.engine.precision}`);
    }
    this.releaseSeconds = options.release === undefined ? 0 : toSeconds("release", options.release);
    this.decayRate = options.halfLife === undefined ? 0 : Math.LN2 / toSeconds("halfLife", options.halfLife);
    if (frames.rim && source.touches(frames.rim)) {
      throw new FoehnError("missing-data", { source: options.source }, "The wind is missing at the source. Move --source to where there is wind, or use --missing interpolate to fill the gap.");
    }
    this.clipNegative = space.blockTask("clipNegative");
    if (this.releaseSeconds === 0) source.add(tracer, (this.released = this.mass));
  }

  get prognostic(): Model["prognostic"] {
    return [{ name: this.carried.name, field: this.carrier.tracer }];
  }

  override get remeshing(): Remeshing | undefined {
    return this.carrier.follower?.remeshing((carrier) => this.moveTo(carrier));
  }

  override get startDate(): StartDate | undefined {
    return this.options.wind.start;
  }

  override get attributes(): Record<string, string | number[]> {
    return { release_point: [this.carrier.source.lon, this.carrier.source.lat] };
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
    if (this.decayRate > 0) this.decay(dt);
    this.emit(time, time + dt / 2, time + dt);
    this.meetGaps();
    carrier.carry(dt);
    this.clipNegative(carrier.tracer.start);
    this.emit(time + dt / 2, time + dt, time + dt);
  }

  override adapt(): void {
    const next = this.carrier.follower?.follow(this.time, this.released, this.time < this.releaseSeconds);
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
    const { carrier: { source, frames, description, follower }, options: { wind, diffusivity, source: [lon] } } = this;
    const release = [
      `${formatNumber(this.mass)} kg ${this.releaseSeconds > 0 ? `over ${formatDuration(this.releaseSeconds)}` : "at once"} at longitude ${lon}, latitude ${source.lat}`,
      this.decayRate > 0 && `half-life ${formatDuration(Math.LN2 / this.decayRate)}`,
      diffusivity && `diffusivity ${formatNumber(diffusivity)} m2 s-1`,
    ];
    const gaps: Record<string, string> = frames.rim ? { gaps: "the wind is missing along the rim of the grid; mass that gets there has left the domain (--missing)" } : {};
    return ["Plume", { ...(follower && { adapts: follower.description }), ...wind.description, ...gaps, release: release.filter(Boolean).join(", "), scheme: description }];
  }

  override inlets(): Inlet[] {
    const add: Inlet["add"] = (label, values) => {
      const { carrier, carrier: { tracer } } = this;
      const before = carrier.total(tracer);
      addTo(tracer, label, values, staysAbove("the tracer", 0));
      this.released += carrier.total(tracer) - before;
    };
    const sampler: Inlet["scope"]["sampler"] = (label, input) => this.sampler(label, input);
    return [{ name: this.carried.name, scope: { sampler: this.carrier.follower ? movingSampler(sampler) : sampler }, add }];
  }

  memory(): Memory {
    const numbers = (["released", "decayed", "lostInGaps"] as const).map((key) => remembered(key, this, key));
    return { fields: [], numbers: [...numbers, remembered("outflow", this.carrier.counter, "outflow"), ...(this.carrier.follower?.numbers ?? [])] };
  }

  /** Reads an addition on the present cells. */
  protected sampler(label: string, input: FieldInput): (time: number) => Float64Array {
    return new Scope(this.space.grid).sampler(label, input);
  }

  /** `escaped` is what has left besides through the edges and in gaps. */
  protected budget(escaped: number = 0, deposited?: Measurement): Measurement[] {
    const { released, decayed, carrier } = this;
    const aloft = carrier.total(carrier.tracer);
    const left = carrier.counter.outflow * carrier.cellSize + this.lostInGaps + escaped;
    return [
      massOf("released", "mass released so far", released),
      massOf("aloft", deposited ? "mass in the air of the domain" : "mass in the domain", aloft),
      ...(deposited ? [deposited] : []),
      massOf("left", "mass that has left the domain", left),
      massOf("decayed", "mass that has decayed", decayed),
      { name: "mass_drift", units: "1", longName: "relative error in the mass budget", value: (aloft + (deposited?.value ?? 0) + left + decayed - released) / (released || 1) },
    ];
  }

  protected centre(): Measurement[] {
    const [lon, lat] = this.carrier.source.centreOf(this.carrier.tracer);
    return [
      { name: "centre_east", units: "degree", longName: "longitude of the centre of mass", value: lon },
      { name: "centre_north", units: "degree", longName: "latitude of the centre of mass", value: lat },
    ];
  }

  private moveTo(carrier: By): void {
    [this.carrier, this.space, this.clipNegative] = [carrier, carrier.space, carrier.space.blockTask("clipNegative")];
  }

  /**
   * Adds what is released between `from` and `to`, less what decays of it until `stepEnd`.
   * A step adds its first half before the transport and its second half after, which is the trapezoidal rule.
   */
  private emit(from: number, to: number, stepEnd: number): void {
    const seconds = Math.min(to, this.releaseSeconds) - from;
    if (seconds <= 0) return;
    const kilograms = (this.mass * seconds) / this.releaseSeconds;
    const rate = this.decayRate;
    const surviving = rate > 0 ? (exp(-rate * (stepEnd - from - seconds)) * -expm1(-rate * seconds)) / (rate * seconds) : 1;
    this.carrier.source.add(this.carrier.tracer, kilograms * surviving);
    this.released += kilograms;
    this.decayed += kilograms * (1 - surviving);
  }

  private decay(dt: number): void {
    const { carrier, carrier: { tracer: field }, decayRate } = this;
    this.decayed -= expm1(-decayRate * dt) * carrier.total(field);
    this.space.scale(field, exp(-decayRate * dt), field);
  }

  /** The tracer in those cells is left in the spare field. */
  private massIn(cells: Field): number {
    const { carrier } = this;
    this.space.multiply(carrier.spare, 1, carrier.tracer, cells);
    return carrier.total(carrier.spare);
  }

  private meetGaps(): void {
    const { space, carrier: { tracer: field, spare, frames: { missingCells, rim } } } = this;
    const outside = this.options.missing === "outside" ? missingCells : rim;
    if (outside) {
      this.lostInGaps += this.massIn(outside);
      space.combine(field, 1, field, -1, spare);
    }
    if (missingCells && missingCells !== outside && this.massIn(missingCells) > REACHED * this.released) {
      const peak = space.largest(spare);
      const cell = space.find(spare, (value) => value === peak) as number[];
      const cause = this.options.wind.levels ? " Files often leave out the levels that lie under terrain." : "";
      throw new FoehnError(
        "missing-data",
        { cell },
        `The wind is missing in the plume's path, in ${space.grid.describeCell(cell)}.${cause} Use --missing outside to count what gets there as having left the domain, or --missing interpolate to fill the gap.`,
      );
    }
  }
}
