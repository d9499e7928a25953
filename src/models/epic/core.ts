import { Held, Vertical } from "../../../assembly/epic/records.js";
import { extremes } from "../../base/arrays.js";
import { pow } from "../../base/math.js";
import { counted } from "../../base/text.js";
import { anyOver } from "../../grid/across.js";
import type { ColumnSpace } from "../../grid/columns/column-space.js";
import type { Field } from "../../grid/space.js";
import { REFERENCE_PRESSURE } from "../../physics/air.js";
import { ColumnAir } from "../../physics/columns/air.js";
import type { ColumnPhysics } from "../../physics/columns/column-physics.js";
import type { StartColumn } from "../../physics/start/start.js";
import { measured } from "../hydrostatic/budgets.js";
import type { Core, CoreVariable } from "../hydrostatic/core.js";
import type { Setup } from "../hydrostatic/setup.js";
import { type Measurement, type Memory, remembered } from "../model.js";
import type { FirstState } from "./first-state.js";
import type { Frame, RowTask } from "./frame.js";
import type { Levels } from "./levels.js";
import { Mass } from "./mass.js";
import type { EpicTurbulence } from "./options.js";
import type { EpicScheme } from "./scheme.js";
import { Smoothing, smoothingOf } from "./smoothing.js";
import { type Turbulence, turbulenceFor } from "./turbulence.js";
import { epicVariables } from "./variables.js";
import { Winds } from "./winds.js";

/** Adams-Bashforth carries a wave up to a Courant number of 0.72, and the gravity waves' scheme up to 1. */
const WIND_MARGIN = 1.4;

export interface EpicPlan {
  readonly setup: Setup;
  readonly scheme: EpicScheme;
  readonly levels: Levels;
  readonly columns: readonly StartColumn[];
  readonly first: FirstState;
  readonly solid: boolean;
  readonly turbulence: EpicTurbulence | undefined;
}

export class EpicCore implements Core {
  readonly title: string = "EPIC";
  readonly courantLimit: number = 1;
  readonly usualCourant: number = 0.8;
  readonly interpolation: Core["interpolation"] = "quadratic";
  readonly cells: ColumnSpace;
  readonly air: ColumnAir;
  readonly physics: ColumnPhysics;
  readonly prognostic: Core["prognostic"];
  readonly variables: readonly CoreVariable[];
  /** 1 while the diagnosed fields are not those of the state. */
  stale: number = 1;
  private readonly scheme: EpicScheme;
  private readonly levels: Levels;
  private readonly mass: Mass;
  private readonly winds: Winds;
  private readonly turbulence: Turbulence | undefined;
  private readonly tracers: readonly Field[];
  private readonly courant: Field;
  private readonly topExner: number;
  /** The explicit hyperviscosity's own limit on the step, if it has a fixed viscosity. */
  private readonly slowest: number;
  private readonly tasks: { diagnose: RowTask<"diagnoseColumns">; rates: RowTask<"columnRates">; load: RowTask<"loadEpicAir">; take: RowTask<"takeEpicAir"> };

  constructor(
    readonly frame: Frame,
    { setup, setup: { planet }, scheme, levels, columns, first, solid, turbulence }: EpicPlan,
  ) {
    const { space, fields, band: { lattice } } = frame;
    [this.cells, this.scheme, this.levels, this.courant] = [space, scheme, levels, space.surface().field()];
    const ground = Float64Array.from(columns, (column) => column.ground);
    const air = (this.air = new ColumnAir(space, planet, ground, setup.tracers, { thickness: fields[Held.Thickness], exner: fields[Held.Exner] }));
    const { fixed } = (this.physics = setup.physicsOn(air, columns));
    this.tracers = [...air.tracers.values()];
    const smoothing = new Smoothing(frame, scheme.order);
    const tracers = [...air.tracers].map(([name, ratio], index) => ({ ratio, fixed: fixed.get(name) as Field, clipped: !anyOver(space.grid, extremes(first.tracers[index])[0] < 0) }));
    this.mass = new Mass(frame, scheme, smoothing, tracers, fixed.get("mass") as Field);
    this.winds = new Winds(frame, scheme, smoothing);
    this.turbulence = turbulenceFor(frame, air, turbulence, solid);
    this.topExner = pow(levels.coordinate.top / REFERENCE_PRESSURE, planet.kappa);
    this.slowest = scheme.viscosity === undefined ? 0 : smoothingOf(scheme, lattice.spacing, scheme.leapfrog ? 2 : 1) * (1 << scheme.order);
    // Ghost rows are diagnosed as far as any stencil reads θ.
    const reach = Math.max(2, scheme.smoothScalars ? scheme.order / 2 : 0);
    this.tasks = { diagnose: frame.task("diagnoseColumns", 2, reach, reach), rates: frame.task("columnRates", 0.1), load: frame.task("loadEpicAir", 0.5, 1, 1), take: frame.task("takeEpicAir", 0.5) };
    const state = { thickness: fields[Held.Thickness], theta: fields[Held.Theta], u: fields[Held.U], v: fields[Held.V], ...(this.turbulence && { eddy_viscosity: this.turbulence.eddy }) };
    this.prognostic = [...Object.entries(state), ...air.tracers].map(([name, field]) => ({ name, field }));
    this.variables = epicVariables(frame, this.winds, levels, planet.rotation, this.turbulence);

    space.surface().writeUnchecked(fields[Held.Ground], ground);
    for (const [field, values] of [[state.thickness, first.thickness], [state.theta, first.theta], [air.u, first.u], [air.v, first.v]] as const) space.writeUnchecked(field, values);
    this.tracers.forEach((field, index) => space.writeUnchecked(field, first.tracers[index]));
    this.winds.add(air.u, air.v);
    this.diagnose();
  }

  rates(): Field {
    if (this.stale) this.diagnose();
    this.tasks.rates(this.courant.address, WIND_MARGIN, this.slowest);
    return this.courant;
  }

  step(dt: number, time: number): void {
    const { air, physics, turbulence } = this;
    this.mass.step(dt);
    this.diagnose();
    this.winds.step(dt);
    if (turbulence?.advance(dt)) {
      this.load();
      turbulence.mix(dt);
      this.winds.add(air.u, air.v);
    }
    if (!physics.advance(dt)) return;
    this.load();
    physics.apply(time + dt);
    this.store();
  }

  load(): void {
    if (this.stale) this.diagnose();
    this.tasks.load(this.air.record);
  }

  store(): void {
    const { air, tracers, cells } = this;
    this.tasks.take(air.record);
    this.winds.add(air.u, air.v);
    for (let index = 0; index < tracers.length; index++) cells.refresh(tracers[index]);
  }

  conserves(): boolean {
    return true;
  }

  /** Restoring the last number has the rest diagnosed anew. */
  memory(): Memory {
    const [{ fields, numbers }, { turbulence }] = [this.winds.memory(), this];
    return {
      fields: [...fields, ["pending_heating", this.frame.fields[Held.Heating]]],
      numbers: [...numbers, ...(turbulence ? [remembered("turbulence_waited", turbulence, "waited")] : []), ["diagnosed", (): number => 0, (): void => void (this.stale = 1)]],
    };
  }

  restart(): void {
    this.winds.restart();
    this.cells.fill(this.frame.fields[Held.Heating], 0);
    this.diagnose();
  }

  describe(): Record<string, string> {
    const { scheme: { leapfrog, vertical, order, spongeLayers }, turbulence } = this;
    const dynamics = `${leapfrog ? "leapfrog" : "Adams-Bashforth"}, ${vertical & Vertical.Direct ? "direct" : "exact"} vertical velocity, hyperviscosity of order ${order}`;
    return { layers: String(this.levels), dynamics: `${dynamics}${spongeLayers > 0 ? `, a sponge of ${counted(spongeLayers, "layer")}` : ""}`, ...(turbulence && { eddies: String(turbulence) }) };
  }

  measure(): Measurement[] {
    const { cells, cells: { levels, columns } } = this;
    const thickness = cells.read(this.frame.fields[Held.Thickness]);
    const means = Array.from({ length: levels }, (_, k) => columns.mean((column) => thickness[column * levels + k]));
    const [own] = extremes(Float64Array.from(thickness, (value, cell) => value / means[cell % levels]));
    return [measured("thinnest_layer", "1", "least mass of a layer, over its mean", -(columns.ranks?.largest(-own) ?? -own))];
  }

  private diagnose(): void {
    this.tasks.diagnose(this.scheme.vertical, this.topExner);
    this.stale = 0;
  }
}
