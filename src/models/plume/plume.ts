import { type Duration, formatDuration, toSeconds } from "../../base/duration.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { checkKeys, nonNegative, oneOf, positive, refuse } from "../../base/validate.js";
import { type Field, Space } from "../../grid/space.js";
import { type StructuredGrid, checkGrid } from "../../grid/structured.js";
import { type Advectee, Advection } from "../../numerics/mpdata/advection.js";
import { type SchemeOptions, describeScheme, resolveModelScheme } from "../../numerics/mpdata/scheme.js";
import type { Task } from "../../runtime/engine.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import { Integrator } from "../measures.js";
import { type Measurement, type Memory, Model, type StartDate, type Variable, remembered } from "../model.js";
import { Diffusion } from "./diffusion.js";
import { MISSING_POLICIES, type MissingPolicy } from "./gaps.js";
import { PointSource } from "./release.js";
import type { Wind } from "./wind.js";
import { WindFlow } from "./wind-flow.js";

export interface PlumeOptions {
  wind: Wind;
  /** Longitude and latitude in degrees. */
  source: readonly number[];
  /** All that is released, in kilograms. 1 by default. */
  mass?: number;
  /** The mass is released evenly over this time. All at once by default. */
  release?: Duration;
  halfLife?: Duration;
  /** Horizontal eddy diffusivity in m²/s. 0 by default. */
  diffusivity?: number;
  /** By default an empty rim of a regional wind counts as outside, and any other gap stops the run. */
  missing?: MissingPolicy;
  scheme?: SchemeOptions;
}

const TRACER: Variable = { name: "tracer", units: "kg m-2", longName: "mass of tracer per area", logarithmic: true };
/** A numerical plume has tails everywhere. It has reached a gap in the wind when this share of its mass is there. */
const REACHED = 1e-4;
/** A hundred times the largest values that are used for the atmosphere. */
const LARGEST_DIFFUSIVITY = 1e8;

class Plume extends Model {
  readonly variables: readonly Variable[] = [TRACER];
  readonly prognostic: readonly Advectee[];
  readonly courantLimit: number;
  /** Kilograms so far. What leaves through the edges is counted by the advectee. */
  released: number = 0;
  decayed: number = 0;
  lostInGaps: number = 0;
  private readonly tracer: Advectee;
  private readonly mass: number;
  private readonly releaseSeconds: number;
  /** Per second. */
  private readonly decayRate: number;
  private readonly policy: MissingPolicy | undefined;
  private readonly flow: WindFlow;
  private readonly source: PointSource;
  private readonly diffusion: Diffusion | undefined;
  private readonly integrator: Integrator;
  private readonly clipNegative: Task<"clipNegative">;

  constructor(
    private readonly advection: Advection,
    private readonly options: PlumeOptions,
  ) {
    const { space } = advection;
    super(space);
    this.courantLimit = advection.scheme.courantLimit;
    this.mass = positive("mass", options.mass ?? 1);
    const peak = this.mass / space.grid.cellSize;
    const [least, most] = space.engine.precision === "f32" ? [1e-22, 1e28] : [1e-200, 1e200];
    if (peak < least || peak > most) {
      refuse("mass", this.mass, `between ${formatNumber(least * space.grid.cellSize, 1)} and ${formatNumber(most * space.grid.cellSize, 1)} kg on this grid in ${space.engine.precision}`);
    }
    this.releaseSeconds = options.release === undefined ? 0 : toSeconds("release", options.release);
    this.decayRate = options.halfLife === undefined ? 0 : Math.LN2 / toSeconds("halfLife", options.halfLife);
    this.policy = options.missing === undefined ? undefined : oneOf("missing", options.missing, MISSING_POLICIES);
    const diffusivity = nonNegative("diffusivity", options.diffusivity ?? 0);
    if (diffusivity > LARGEST_DIFFUSIVITY) refuse("diffusivity", diffusivity, `at most ${formatNumber(LARGEST_DIFFUSIVITY)} m2 s-1`);

    this.source = new PointSource(space, options.source);
    advection.setJacobian("The metric", space.grid.metric() as Float64Array);
    this.tracer = advection.advectee(TRACER.name);
    this.prognostic = [this.tracer];
    this.flow = new WindFlow(advection, options.wind, this.policy);
    if (this.flow.rim && this.source.touches(this.flow.rim)) {
      throw new FoehnError("missing-data", { source: options.source }, "The wind is missing at the source. Move --source to where there is wind, or use --missing interpolate to fill the gap.");
    }
    this.diffusion = diffusivity > 0 ? new Diffusion(space, diffusivity) : undefined;
    this.integrator = new Integrator(space);
    this.clipNegative = space.blockTask("clipNegative");
    if (this.releaseSeconds === 0) this.source.add(this.tracer.field, (this.released = this.mass));
  }

  override get startDate(): StartDate | undefined {
    return this.options.wind.start;
  }

  override get attributes(): Record<string, string | number[]> {
    return { release_point: [this.source.lon, this.source.lat] };
  }

  override checkDuration(seconds: number): void {
    const { times } = this.flow;
    const record = times[times.length - 1];
    if (times.length === 1 || seconds <= record * (1 + 1e-12)) return;
    throw new FoehnError(
      "missing-data",
      { duration: seconds, record },
      `The run lasts ${formatDuration(seconds)}, and the wind record ends ${formatDuration(record)} after its start. Set a shorter --duration or an earlier --time, or hold the wind of the start with --steady.`,
    );
  }

  prepare(dt: number): number {
    return this.flow.prepare(this.time, dt);
  }

  step(dt: number): void {
    const { tracer, time } = this;
    this.checkDuration(time + dt);
    if (this.decayRate > 0) this.decay(dt);
    this.emit(time, time + dt / 2, time + dt);
    this.meetGaps();
    this.flow.advect(tracer);
    this.diffusion?.apply(tracer.field, this.advection.spare, dt);
    this.clipNegative(tracer.field.start);
    this.emit(time + dt / 2, time + dt, time + dt);
  }

  courantError(advise: (factor: number) => string): FoehnError {
    this.advection.courant();
    return this.advection.courantError(advise);
  }

  measure(): Measurement[] {
    const { released, decayed, tracer, space } = this;
    const aloft = this.integrator.total(tracer.field);
    const left = tracer.outflow * space.grid.cellSize + this.lostInGaps;
    const [lon, lat] = this.source.centreOf(tracer.field);
    const mass = (name: string, longName: string, value: number): Measurement => ({ name: `mass_${name}`, units: "kg", longName, value });
    return [
      mass("released", "mass released so far", released),
      mass("aloft", "mass in the domain", aloft),
      mass("left", "mass that has left the domain", left),
      mass("decayed", "mass that has decayed", decayed),
      { name: "mass_drift", units: "1", longName: "relative error in the mass budget", value: (aloft + left + decayed - released) / (released || 1) },
      { name: "tracer_max", units: TRACER.units, longName: `greatest ${TRACER.longName}`, value: space.largest(tracer.field) },
      { name: "centre_east", units: "degree", longName: "longitude of the centre of mass", value: lon },
      { name: "centre_north", units: "degree", longName: "latitude of the centre of mass", value: lat },
    ];
  }

  describe(): [string, Record<string, string>] {
    const { source, options: { wind, source: [lon] } } = this;
    const release = [
      `${formatNumber(this.mass)} kg ${this.releaseSeconds > 0 ? `over ${formatDuration(this.releaseSeconds)}` : "at once"} at longitude ${lon}, latitude ${source.lat}`,
      this.decayRate > 0 && `half-life ${formatDuration(Math.LN2 / this.decayRate)}`,
      this.diffusion && `diffusivity ${formatNumber(this.diffusion.diffusivity)} m2 s-1`,
    ];
    const gaps: Record<string, string> = this.flow.rim ? { gaps: "the wind is missing along the rim of the grid; mass that gets there has left the domain (--missing)" } : {};
    return ["Plume", { ...wind.description, ...gaps, release: release.filter(Boolean).join(", "), scheme: describeScheme(this.advection.scheme) }];
  }

  memory(): Memory {
    const numbers = (["released", "decayed", "lostInGaps"] as const).map((key) => remembered(key, this, key));
    return { fields: [], numbers: [...numbers, remembered("outflow", this.tracer, "outflow")] };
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
    const surviving = rate > 0 ? (Math.exp(-rate * (stepEnd - from - seconds)) * -Math.expm1(-rate * seconds)) / (rate * seconds) : 1;
    this.source.add(this.tracer.field, kilograms * surviving);
    this.released += kilograms;
    this.decayed += kilograms * (1 - surviving);
  }

  private decay(dt: number): void {
    const { tracer: { field }, decayRate } = this;
    this.decayed -= Math.expm1(-decayRate * dt) * this.integrator.total(field);
    this.space.scale(field, Math.exp(-decayRate * dt), field);
  }

  /** The tracer in those cells is left in the spare field. */
  private massIn(cells: Field): number {
    this.space.multiply(this.advection.spare, 1, this.tracer.field, cells);
    return this.integrator.total(this.advection.spare);
  }

  private meetGaps(): void {
    const { space, tracer: { field }, advection: { spare }, flow: { missingCells, rim } } = this;
    const outside = this.policy === "outside" ? missingCells : rim;
    if (outside) {
      this.lostInGaps += this.massIn(outside);
      space.combine(field, 1, field, -1, spare);
    }
    if (missingCells && missingCells !== outside && this.massIn(missingCells) > REACHED * this.released) {
      const peak = space.largest(spare);
      const cell = space.find(spare, (value) => value === peak) as number[];
      throw new FoehnError(
        "missing-data",
        { cell },
        `The wind is missing in the plume's path, in ${space.grid.describeCell(cell)}. Use --missing outside to count what gets there as having left the domain, or --missing interpolate to fill the gap.`,
      );
    }
  }
}

/** A release carried by the wind at one level. */
export function plume(runtime: Runtime, grid: StructuredGrid, options: PlumeOptions): Model {
  const engine = engineOf(runtime);
  checkGrid(grid);
  checkKeys("plume", options, ["wind", "source", "mass", "release", "halfLife", "diffusivity", "missing", "scheme"]);
  if (grid.radius === undefined) throw invalidOption("grid", "A plume needs a grid from windGrid or lonLatGrid.");
  const scheme = resolveModelScheme(options.scheme ?? {}, grid, true);
  if (scheme.passes > 1 && !scheme.nonoscillatory) throw invalidOption("nonoscillatory", "A plume needs the nonoscillatory option, which keeps it from going negative.");
  return Workspace.build(engine, (workspace) => {
    const space = new Space(workspace, grid, (layout) => Advection.cellsNeeded(layout, engine, scheme, 14));
    return new Plume(new Advection(space, scheme), options);
  });
}
