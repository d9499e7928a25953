import { type FoehnError, invalidOption } from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import { checkKeys, oneOf } from "../../base/validate.js";
import { extremesOver } from "../../grid/across.js";
import { type Mesh, checkMesh } from "../../grid/mesh/mesh.js";
import type { Field } from "../../grid/space.js";
import { type Definitions, type FieldInput, Scope } from "../../numerics/formula/scope.js";
import { courantError } from "../../numerics/health.js";
import { NODAL_KEYS, type NodalOptions } from "../../numerics/mesh/median-dual.js";
import { LEAST_SQUARES_KEYS, type LeastSquaresOptions, resolveLeastSquares } from "../../numerics/mesh/scheme.js";
import type { MeshWind } from "../../numerics/mesh/wind.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import { checkCarried } from "../fields.js";
import { type Inlet, addTo } from "../inlet.js";
import { MeshBudget, errorMeasurements, errorVariable, errorsOn, ratio } from "../mesh-measures.js";
import { type Measurement, type Memory, Model, type Variable, remembered } from "../model.js";
import { type Mover, nodalMover, sweptAreaMover } from "./movers.js";

export const TRANSPORT_METHODS = ["least-squares", "nodal"] as const;

/** A field that `meshTransport` carries. */
export interface MeshTracer {
  /** 0 by default. */
  initial?: FieldInput;
  /** A known solution, whose errors are then recorded. */
  exact?: FieldInput;
  units?: string;
}

/** The scheme of `meshTransport`. */
export interface MeshTransportScheme extends LeastSquaresOptions, NodalOptions {
  /** "least-squares" (the default) carries mixing ratios. "nodal" carries amounts per area, with no limiter. */
  method?: (typeof TRANSPORT_METHODS)[number];
}

export interface MeshTransportOptions {
  fields: Readonly<Record<string, MeshTracer>>;
  /** Unless it is a stream function, it may diverge, and the air's density is carried too. */
  flow?: MeshWind;
  define?: Definitions;
  scheme?: MeshTransportScheme;
}

const DENSITY: Variable = { name: "density", units: "1", longName: "density of the air over its first value" };
const TAKEN = /^(density|courant(_\w+)?|mesh(_\w+)?)$|_(min|max|total|drift|error|overshoot|undershoot|asymmetry)$/;

interface Tracer {
  readonly variable: Variable;
  readonly field: Field;
  readonly range: number;
  readonly budget: MeshBudget;
  readonly exact?: (time: number) => Float64Array;
}

class MeshTransport extends Model<Mesh> {
  readonly variables: readonly Variable[];
  readonly prognostic: Model["prognostic"];
  readonly courantLimit: number;
  /** Of the last step. */
  lastStep: number = 0;
  lastCourant: number = 0;
  private prepared: number = 0;
  private readonly tracers: readonly Tracer[];
  private readonly scope: Scope<Mesh>;

  constructor(
    private readonly mover: Mover,
    { fields, define }: MeshTransportOptions,
  ) {
    const { cells, areas, density } = mover;
    super(cells);
    const scope = (this.scope = new Scope(cells.grid, define, Object.keys(fields)));
    this.courantLimit = mover.courantLimit;
    this.tracers = Object.entries(fields).map(([name, { initial = 0, exact, units = "1" }], index) => {
      const [variable, field, label] = [{ name, units, longName: name }, mover.tracers[index], `fields.${name}.initial`];
      cells.write(field, label, scope.history(label, initial)(0));
      const [least, greatest] = extremesOver(cells.grid, cells.read(field));
      return { variable, field, range: greatest - least, budget: new MeshBudget(variable, cells.grid, areas, cells.read(field)), exact: exact === undefined ? undefined : scope.history(`fields.${name}.exact`, exact) };
    });
    this.prognostic = [...this.tracers.map(({ variable: { name }, field }) => ({ name, field })), ...(density ? [{ name: DENSITY.name, field: density }] : [])];
    this.variables = [...this.tracers.map(({ variable }) => variable), ...(density ? [DENSITY] : []), ...this.tracers.filter(({ exact }) => exact).map(({ variable }) => errorVariable(variable))];
  }

  override get usualCourant(): number {
    return 0.8;
  }

  override ownAreas(): Float64Array {
    return this.mover.areas.slice();
  }

  prepare(dt: number): number {
    return (this.prepared = this.mover.prepare(this.time, dt));
  }

  step(dt: number): void {
    this.mover.step(this.time, dt);
    this.lastStep = dt;
    this.lastCourant = this.prepared;
  }

  courantError(advise: (factor: number) => string): FoehnError {
    const { courants } = this.mover;
    return courantError(courants, this.prepared / this.space.largest(courants), this.courantLimit, advise);
  }

  measure(): Measurement[] {
    const { space, mover, mover: { areas } } = this;
    const masses = this.masses();
    const ofTracer = ({ variable: { name }, field, range, budget, exact }: Tracer): Measurement[] => {
      const [values, truth] = [space.read(field), exact?.(this.time)];
      if (!truth) return budget.measure(values, masses);
      const [[least, greatest], [trueLeast, trueGreatest]] = [extremesOver(space.grid, values), extremesOver(space.grid, truth)];
      return [
        ...budget.measure(values, masses),
        ...errorMeasurements(name, name, errorsOn(space.grid, values, truth, areas)),
        ratio(`${name}_overshoot`, `error of the greatest ${name} over its first range`, (greatest - trueGreatest) / (range || 1)),
        ratio(`${name}_undershoot`, `error of the least ${name} over its first range`, (least - trueLeast) / (range || 1)),
      ];
    };
    return [
      ...this.tracers.flatMap(ofTracer),
      ratio("courant", "Courant number of the last step, which decides stability", this.lastCourant),
      ratio("courant_speed", "top speed times the last step over the mean spacing", (mover.topSpeed(this.time) * this.lastStep) / this.grid.meanSpacing),
    ];
  }

  describe(): [string, Record<string, string>] {
    return ["Transport", { fields: listOf(this.tracers.map(({ variable }) => variable.name)), scheme: this.mover.description }];
  }

  override inlets(): Inlet[] {
    return this.tracers.map(({ variable: { name }, field, budget }) => ({
      name,
      scope: this.scope,
      add: (label, values): void => {
        addTo(field, label, values);
        budget.noteAdded(values, this.masses());
      },
    }));
  }

  memory(): Memory {
    return { fields: [], numbers: [remembered("last_step", this, "lastStep"), remembered("last_courant", this, "lastCourant"), ...this.tracers.map(({ budget }) => budget.number)] };
  }

  override valuesOf(name: string): Float64Array | Float32Array {
    const tracer = this.tracers.find(({ variable }) => errorVariable(variable).name === name);
    const truth = tracer?.exact?.(this.time);
    return tracer && truth ? this.space.read(tracer.field).map((value, cell) => value - truth[cell]) : super.valuesOf(name);
  }

  /** Of the air in each cell, where its density changes. */
  private masses(): Float64Array | undefined {
    const { areas, density } = this.mover;
    const air = density && this.space.read(density);
    return air && areas.map((area, cell) => area * air[cell]);
  }
}

/** Tracers in a given wind, on a sphere or a plane that wraps. */
export function meshTransport(runtime: Runtime, mesh: Mesh, options: MeshTransportOptions): Model<Mesh> {
  const engine = engineOf(runtime);
  checkMesh(mesh);
  checkKeys("meshTransport", options, ["fields", "flow", "define", "scheme"]);
  const { fields, flow = {}, define, scheme = {} } = options;
  checkCarried(fields, ["initial", "exact", "units"], (name) => TAKEN.test(name));
  checkKeys("scheme", scheme, ["method", ...LEAST_SQUARES_KEYS, ...NODAL_KEYS]);
  const { method = "least-squares", ...rest } = scheme;
  const nodal = oneOf("method", method, TRANSPORT_METHODS) === "nodal";
  const foreign = (nodal ? LEAST_SQUARES_KEYS : NODAL_KEYS).find((key) => rest[key] !== undefined);
  if (foreign) throw invalidOption(foreign, `${foreign} does not apply to the method "${method}".`);
  const load = { tracers: Object.keys(fields).length, flow, define };
  return Workspace.build(engine, (workspace) => new MeshTransport(nodal ? nodalMover(workspace, mesh, rest, load) : sweptAreaMover(workspace, mesh, resolveLeastSquares(rest), load), options));
}
