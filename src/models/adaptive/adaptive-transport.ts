import { type FoehnError, invalidOption } from "../../base/errors.js";
import { listOf, quoted } from "../../base/text.js";
import { checkKeys, checkName, finite, oneOf } from "../../base/validate.js";
import { extremesOver } from "../../grid/across.js";
import { partFor } from "../../grid/part.js";
import { Space } from "../../grid/space.js";
import { type StructuredGrid, checkGrid } from "../../grid/structured.js";
import { Scope } from "../../numerics/formula/scope.js";
import { type Advectee, Advection } from "../../numerics/mpdata/advection.js";
import { SCHEME_KEYS, type SchemeOptions, checkSign, describeScheme, resolveModelScheme } from "../../numerics/mpdata/scheme.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import type { Inlet } from "../inlet.js";
import { type Measurement, type Memory, Model, type Variable } from "../model.js";
import { checkFields } from "../transport/fields.js";
import { AdaptiveMover } from "./adaptation.js";
import { CentreSampler } from "./inputs.js";
import { Lattice } from "./lattice.js";
import { type Mover, StaticMover } from "./mover.js";
import { Nodes, POINTS } from "./nodes.js";
import { type AdaptiveTransportOptions, FORMS, type Motion, checkMovable, resolveMotion } from "./options.js";
import { PrescribedMover } from "./prescribed.js";
import { Part, Stopwatch } from "./stopwatch.js";
import { Tracer } from "./tracer.js";
import { Transfer } from "./transfer.js";

const DIAGNOSTIC_SUFFIX = /_(min|max|total|outflow|drift|imbalance|expansion|peak_shift|rms_error|max_error|peak_error)$/;
const GRID_NAME = /^([xy]_(centre|low|high|shift)|cell_size(_min|_max)?|limited_steps|start_sweeps|sweeps_per_step)$/;
const POINT_NAMES = { centre: "centre", low: "low corner", high: "high corner" };
/** The most scalar and vector fields that the grid and its mover take. */
const [GRID_SCALARS, GRID_VECTORS] = [17, 11];

/** Fields carried by MPDATA on a grid whose nodes move. */
export class AdaptiveTransport extends Model {
  /** The fields, and then the grid: `x_centre`, `x_low` and `x_high` of each cell, the same for y, and `cell_size`. */
  readonly variables: readonly Variable[];
  /** @internal */
  readonly prognostic: readonly Advectee[];
  /** @internal */
  readonly courantLimit: number;
  private readonly now: Nodes;
  private readonly transfer: Transfer;
  private readonly centres: CentreSampler;
  private readonly mover: Mover;
  private readonly tracers: readonly Tracer[];
  private readonly stopwatch: Stopwatch = new Stopwatch();
  private steps: number = 0;

  /** @internal */
  constructor(advection: Advection, options: AdaptiveTransportOptions, motion: Motion) {
    const { space, space: { grid }, scheme } = advection;
    super(space);
    const [entries, scope] = [Object.entries(options.fields), new Scope(grid, options.define)];
    const now = (this.now = new Nodes(new Lattice(space)));
    const transfer = (this.transfer = new Transfer(advection, now, scope, options.flow ?? {}, oneOf("form", options.form ?? "conservative", FORMS) === "conservative"));
    const centres = (this.centres = new CentreSampler(now, scope));
    this.courantLimit = scheme.courantLimit;
    this.prognostic = entries.map(([name, { inflow = 0 }]) => ({ ...advection.advectee(name), inflow: finite(`fields.${name}.inflow`, inflow) }));
    this.variables = [
      ...entries.map(([name, { units = "1" }]) => ({ name, units, longName: name })),
      ...POINTS.flatMap((point) => grid.coordinates.map((name) => ({ name: `${name}_${point}`, units: "m", longName: `${name} of the cell's ${POINT_NAMES[point]}` }))),
      { name: "cell_size", units: grid.shape.length === 1 ? "m" : "m2", longName: `present cell ${grid.shape.length === 1 ? "length" : "area"}` },
    ];

    if (motion.type === "static") this.mover = new StaticMover(transfer, motion.constantStep);
    else if (motion.type === "prescribed") this.mover = new PrescribedMover(transfer, now, scope, motion, this.stopwatch);
    else this.mover = new AdaptiveMover(transfer, now, this.prognostic, motion, this.stopwatch);
    const initials = entries.map(([name, { initial = 0 }]) => centres.sampler(`fields.${name}.initial`, initial));
    this.mover.start(() =>
      this.prognostic.forEach(({ name, field }, index) => {
        const values = initials[index](0);
        space.write(field, `fields.${name}.initial`, values);
        checkSign(`fields.${name}.initial`, extremesOver(grid, values), scheme, space.engine.epsilon);
      }),
    );
    this.stopwatch.reset();
    this.tracers = entries.map(([name, { exact }], index) => new Tracer(transfer, this.prognostic[index], this.variables[index], exact === undefined ? undefined : centres.sampler(`fields.${name}.exact`, exact)));
  }

  /** The present length or area of each cell. */
  override cellAreas(): Float64Array {
    return Float64Array.from(this.getField("cell_size"));
  }

  /** The share of this process's stepping time that each part has taken. */
  timeShares(): Record<"weights" | "grid" | "velocities" | "advection", number> {
    return this.stopwatch.shares();
  }

  /** @internal */
  override get effort(): string {
    return listOf(Object.entries(this.timeShares()).map(([part, share]) => `${Math.round(100 * share)} % on ${part}`));
  }

  /** @internal */
  override get attributes(): Record<string, string> {
    return { moving_grid: "The axes and cell_area are those of the even grid. The variables that end in _centre, _low and _high, and cell_size, say where the cells are." };
  }

  /** @internal */
  prepare(dt: number): number {
    this.stopwatch.start();
    const courant = this.mover.prepare(this.time, dt);
    this.stopwatch.lap(Part.Velocities);
    return courant;
  }

  /** @internal */
  step(): void {
    const { tracers } = this;
    this.mover.finishStep();
    this.transfer.commit();
    for (let index = 0; index < tracers.length; index++) tracers[index].advect();
    this.steps++;
    this.stopwatch.lap(Part.Advection);
  }

  /** @internal */
  courantError(advise: (factor: number) => string): FoehnError {
    return this.transfer.courantError(advise);
  }

  /** @internal */
  measure(): Measurement[] {
    const { now: { lattice, size }, space, transfer: { advection } } = this;
    return [
      ...this.tracers.flatMap((tracer) => tracer.measure(this.time)),
      { name: "cell_size_min", units: "1", longName: "smallest cell over that of the even grid", value: lattice.least(size, advection.spare) },
      { name: "cell_size_max", units: "1", longName: "largest cell over that of the even grid", value: space.largest(size) },
      ...(this.mover.measure?.(this.steps) ?? []),
    ];
  }

  /** @internal */
  describe(): [string, Record<string, string>] {
    const { conservative, advection: { scheme } } = this.transfer;
    return ["Adaptive transport", { fields: listOf(this.prognostic.map(({ name }) => name)), motion: this.mover.description, scheme: `${describeScheme(scheme)}, ${conservative ? "conservative" : "advective"} form` }];
  }

  /** @internal */
  override inlets(): Inlet[] {
    const { scheme, space: { engine } } = this.transfer.advection;
    return this.tracers.map(({ advectee: { name }, budget }) => ({
      name,
      scope: this.centres,
      add: (label, values): void => {
        budget.add(label, values, (_, range) => checkSign(`With ${label}, ${name}`, range, scheme, engine.epsilon));
        this.mover.forget?.();
      },
    }));
  }

  /** @internal */
  memory(): Memory {
    const { fields, numbers } = this.mover.memory;
    return { fields, numbers: [...numbers, ["steps", (): number => this.steps, (steps): void => void (this.steps = steps)], ...this.tracers.flatMap((tracer) => tracer.numbers)] };
  }

  /** @internal */
  override valuesOf(name: string): Float64Array | Float32Array {
    const { now, space, space: { grid } } = this;
    if (!GRID_NAME.test(name)) return super.valuesOf(name);
    const [axis, point] = name.split("_");
    const values = name === "cell_size" ? Float64Array.from(space.read(now.size), (size) => size * grid.cellSize) : now.coordinates(grid.coordinates.indexOf(axis), point as (typeof POINTS)[number]);
    return space.engine.precision === "f32" ? Float32Array.from(values) : values;
  }
}

/**
 * Solves ∂q/∂t + u·∇q = 0 on a line or a plane whose nodes follow the fields, or a formula (Iselin et al. 2002).
 * `grid` is the even grid from which they start.
 */
export function adaptiveTransport(runtime: Runtime, grid: StructuredGrid, options: AdaptiveTransportOptions): AdaptiveTransport {
  const engine = engineOf(runtime);
  checkGrid(grid);
  checkMovable(grid);
  checkKeys("adaptiveTransport", options, ["fields", "flow", "motion", "form", "define", "scheme"]);
  checkFields(options.fields, grid, ["initial", "inflow", "exact", "units"], DIAGNOSTIC_SUFFIX);
  const names = Object.keys(options.fields);
  for (const name of names) {
    checkName(name);
    if (GRID_NAME.test(name) || grid.coordinates.includes(name)) throw invalidOption(`fields.${name}`, `The name ${quoted(name)} is taken in the output file. Choose another for the field.`);
  }
  const given: SchemeOptions = options.scheme ?? {};
  // The term for divergent flow belongs to the flux form, and here G takes its place.
  checkKeys("scheme", given, SCHEME_KEYS.filter((key) => key !== "divergentFlow"));
  const [scheme, motion] = [resolveModelScheme(given, grid, false), resolveMotion(options.motion ?? {}, grid.shape, names)];
  return Workspace.build(engine, (workspace) => {
    // The nodes of a row are relaxed in one sweep.
    const space = new Space(workspace, partFor(grid, engine.ranks, "whole-rows"), (layout) => Advection.cellsNeeded(layout, engine, scheme, names.length + GRID_SCALARS + GRID_VECTORS * layout.dimensions));
    return new AdaptiveTransport(new Advection(space, scheme), options, motion);
  });
}
