import { type Duration, formatDuration, toSeconds } from "../../base/duration.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { exp, expm1 } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { checkKeys, nonNegative, oneOf, positive, refuse } from "../../base/validate.js";
import { Mesh } from "../../grid/mesh/mesh.js";
import { partFor } from "../../grid/part.js";
import { type Field, Space } from "../../grid/space.js";
import { type StructuredGrid, checkGrid } from "../../grid/structured.js";
import { Scope } from "../../numerics/formula/scope.js";
import { MeshAdvection } from "../../numerics/mesh/advection.js";
import { type LeastSquaresOptions, resolveLeastSquares } from "../../numerics/mesh/scheme.js";
import { Advection } from "../../numerics/mpdata/advection.js";
import { type SchemeOptions, resolveModelScheme } from "../../numerics/mpdata/scheme.js";
import type { Task } from "../../runtime/engine.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import { type Inlet, addTo, staysAbove } from "../inlet.js";
import { type Grid, type Measurement, type Memory, Model, type StartDate, type Variable, remembered } from "../model.js";
import type { Carrier } from "./carrier.js";
import { MISSING_POLICIES, type MissingPolicy } from "./gaps.js";
import { GridCarrier } from "./grid-carrier.js";
import { MeshCarrier } from "./mesh-carrier.js";
import type { Wind } from "./wind.js";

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
  /** MPDATA's options on a grid, and those of swept areas on a mesh. */
  scheme?: SchemeOptions & LeastSquaresOptions;
}

const TRACER: Variable = { name: "tracer", units: "kg m-2", longName: "mass of tracer per area", logarithmic: true };
/** A numerical plume has tails everywhere. It has reached a gap in the wind when this share of its mass is there. */
const REACHED = 1e-4;
/** A hundred times the largest values that are used for the atmosphere. */
const LARGEST_DIFFUSIVITY = 1e8;

class Plume<On extends Grid> extends Model<On> {
  readonly variables: readonly Variable[] = [TRACER];
  readonly prognostic: Model["prognostic"];
  readonly courantLimit: number;
  /** Kilograms so far. What leaves through the edges is counted by the carrier. */
  released: number = 0;
  decayed: number = 0;
  lostInGaps: number = 0;
  private readonly mass: number;
  private readonly releaseSeconds: number;
  /** Per second. */
  private readonly decayRate: number;
  private readonly clipNegative: Task<"clipNegative">;

  constructor(
    private readonly carrier: Carrier<On>,
    private readonly options: PlumeOptions,
  ) {
    const { space, tracer, source, frames, cellSize } = carrier;
    super(space);
    this.courantLimit = carrier.courantLimit;
    this.mass = positive("mass", options.mass ?? 1);
    const peak = this.mass / cellSize;
    const [least, most] = space.engine.precision === "f32" ? [1e-22, 1e28] : [1e-200, 1e200];
    if (peak < least || peak > most) {
      refuse("mass", this.mass, `between ${formatNumber(least * cellSize, 1)} and ${formatNumber(most * cellSize, 1)} kg on this grid in ${space.engine.precision}`);
    }
    this.releaseSeconds = options.release === undefined ? 0 : toSeconds("release", options.release);
    this.decayRate = options.halfLife === undefined ? 0 : Math.LN2 / toSeconds("halfLife", options.halfLife);
    this.prognostic = [{ name: TRACER.name, field: tracer }];
    if (frames.rim && source.touches(frames.rim)) {
      throw new FoehnError("missing-data", { source: options.source }, "The wind is missing at the source. Move --source to where there is wind, or use --missing interpolate to fill the gap.");
    }
    this.clipNegative = space.blockTask("clipNegative");
    if (this.releaseSeconds === 0) source.add(tracer, (this.released = this.mass));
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

  courantError(advise: (factor: number) => string): FoehnError {
    return this.carrier.courantError(advise);
  }

  measure(): Measurement[] {
    const { released, decayed, carrier, space, carrier: { tracer } } = this;
    const aloft = carrier.total(tracer);
    const left = carrier.counter.outflow * carrier.cellSize + this.lostInGaps;
    const [lon, lat] = carrier.source.centreOf(tracer);
    const mass = (name: string, longName: string, value: number): Measurement => ({ name: `mass_${name}`, units: "kg", longName, value });
    return [
      mass("released", "mass released so far", released),
      mass("aloft", "mass in the domain", aloft),
      mass("left", "mass that has left the domain", left),
      mass("decayed", "mass that has decayed", decayed),
      { name: "mass_drift", units: "1", longName: "relative error in the mass budget", value: (aloft + left + decayed - released) / (released || 1) },
      { name: "tracer_max", units: TRACER.units, longName: `greatest ${TRACER.longName}`, value: space.largest(tracer) },
      { name: "centre_east", units: "degree", longName: "longitude of the centre of mass", value: lon },
      { name: "centre_north", units: "degree", longName: "latitude of the centre of mass", value: lat },
    ];
  }

  describe(): [string, Record<string, string>] {
    const { carrier: { source, frames, description }, options: { wind, diffusivity, source: [lon] } } = this;
    const release = [
      `${formatNumber(this.mass)} kg ${this.releaseSeconds > 0 ? `over ${formatDuration(this.releaseSeconds)}` : "at once"} at longitude ${lon}, latitude ${source.lat}`,
      this.decayRate > 0 && `half-life ${formatDuration(Math.LN2 / this.decayRate)}`,
      diffusivity && `diffusivity ${formatNumber(diffusivity)} m2 s-1`,
    ];
    const gaps: Record<string, string> = frames.rim ? { gaps: "the wind is missing along the rim of the grid; mass that gets there has left the domain (--missing)" } : {};
    return ["Plume", { ...wind.description, ...gaps, release: release.filter(Boolean).join(", "), scheme: description }];
  }

  override inlets(): Inlet[] {
    const { carrier, carrier: { tracer } } = this;
    const add: Inlet["add"] = (label, values) => {
      const before = carrier.total(tracer);
      addTo(tracer, label, values, staysAbove("the tracer", 0));
      this.released += carrier.total(tracer) - before;
    };
    return [{ name: TRACER.name, scope: new Scope(this.space.grid), add }];
  }

  memory(): Memory {
    const numbers = (["released", "decayed", "lostInGaps"] as const).map((key) => remembered(key, this, key));
    return { fields: [], numbers: [...numbers, remembered("outflow", this.carrier.counter, "outflow")] };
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
      throw new FoehnError(
        "missing-data",
        { cell },
        `The wind is missing in the plume's path, in ${space.grid.describeCell(cell)}. Use --missing outside to count what gets there as having left the domain, or --missing interpolate to fill the gap.`,
      );
    }
  }
}

function onGrid(workspace: Workspace, grid: StructuredGrid, options: PlumeOptions): Carrier<StructuredGrid> {
  const scheme = resolveModelScheme(options.scheme ?? {}, grid, true);
  if (scheme.passes > 1 && !scheme.nonoscillatory) throw invalidOption("nonoscillatory", "A plume needs the nonoscillatory option, which keeps it from going negative.");
  return new GridCarrier(new Advection(new Space(workspace, partFor(grid, workspace.engine.ranks), (layout, engine) => Advection.cellsNeeded(layout, engine, scheme, 14)), scheme), options);
}

function onMesh(workspace: Workspace, mesh: Mesh, options: PlumeOptions): Carrier<Mesh> {
  const scheme = resolveLeastSquares(options.scheme ?? {});
  if (scheme.limiter !== "zalesak" && scheme.limiter !== "thuburn") throw invalidOption("limiter", 'A plume needs the limiter "zalesak" or "thuburn", which keeps it from going negative.');
  return new MeshCarrier(new MeshAdvection(workspace, mesh, scheme, true, 30), options);
}

/** A release carried by the wind at one level, on a longitude-latitude grid or on a mesh. */
export function plume<On extends StructuredGrid | Mesh>(runtime: Runtime, grid: On, options: PlumeOptions): Model<On> {
  const engine = engineOf(runtime);
  if (!(grid instanceof Mesh)) checkGrid(grid);
  checkKeys("plume", options, ["wind", "source", "mass", "release", "halfLife", "diffusivity", "missing", "scheme"]);
  if (grid.radius === undefined) throw invalidOption("grid", "A plume needs a grid from windGrid or lonLatGrid, or a mesh on a sphere.");
  if (options.missing !== undefined) oneOf("missing", options.missing, MISSING_POLICIES);
  if (nonNegative("diffusivity", options.diffusivity ?? 0) > LARGEST_DIFFUSIVITY) refuse("diffusivity", options.diffusivity, `at most ${formatNumber(LARGEST_DIFFUSIVITY)} m2 s-1`);
  return Workspace.build(engine, (workspace) => new Plume((grid instanceof Mesh ? onMesh(workspace, grid, options) : onGrid(workspace, grid, options)) as Carrier<On>, options));
}
