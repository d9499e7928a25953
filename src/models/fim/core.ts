import { COLUMN_GROUP } from "../../../assembly/hydrostatic/records.js";
import { extremes } from "../../base/arrays.js";
import { counted, formatNumber } from "../../base/text.js";
import { ColumnSpace } from "../../grid/columns/column-space.js";
import type { Field } from "../../grid/space.js";
import { ADAMS_BASHFORTH_LIMIT } from "../../numerics/adams-bashforth.js";
import { ColumnAir } from "../../physics/columns/air.js";
import type { ColumnPhysics } from "../../physics/columns/column-physics.js";
import { CLOUD, VAPOUR } from "../../physics/columns/options.js";
import type { Task } from "../../runtime/engine.js";
import type { Core, CoreVariable } from "../hydrostatic/core.js";
import { Moment } from "../hydrostatic/moment.js";
import type { Setup } from "../hydrostatic/setup.js";
import { type Measurement, type Memory, remembered } from "../model.js";
import { fimMeasurements, fimVariables } from "./diagnostics.js";
import { Layering } from "./layering.js";
import { LongSteps } from "./long-steps.js";
import type { FimState } from "./state.js";
import { type Carried, Transport } from "./transport.js";

/** On hexagons, the highest frequency of a centred gradient, in speeds over the spacing. */
const FASTEST_WAVE = 1.17;

/** A field of the state, and the air's copy of it. */
type Pair = readonly [own: Field, inAir: Field];

/** FIM: stacked shallow-water layers that follow the flow (Bao et al. 2012). */
export class FimCore implements Core {
  readonly title: string = "FIM";
  readonly cells: ColumnSpace;
  readonly air: ColumnAir;
  readonly physics: ColumnPhysics;
  readonly prognostic: Core["prognostic"];
  readonly courantLimit: number = 1;
  readonly usualCourant: number = 0.9;
  readonly interpolation: Core["interpolation"] = "limited";
  readonly variables: readonly CoreVariable[];
  readonly transport: Transport;
  readonly layering: Layering;
  /** Of the external wave in the first state. */
  waveSpeed: number = 0;
  /** θ and the water. */
  readonly carried: readonly Carried[];
  private readonly lagging: readonly string[];
  private readonly longSteps: LongSteps | undefined;
  private readonly pairs: Readonly<Record<"prompt" | "lagging", readonly Pair[]>>;
  /** What ranks exchange after a step. */
  private readonly shared: readonly Field[];
  private readonly courants: Field;
  private readonly speeds: Field;
  private readonly run: { readonly [Name in "fimHydrostatics" | "fimSpin" | "fimAccelerate" | "fimWaveRate" | "fimLoadAir" | "fimStoreAir" | "fimTranspose"]: Task<Name> };

  constructor(
    readonly state: FimState,
    setup: Setup,
  ) {
    const { space, columns, workspace, stepper, thickness, theta, u, v } = state;
    const [first, surface, tracers] = [setup.start.on(columns), space.surface(), new Map(setup.tracers.map((name) => [name, space.field()]))];
    const [ground, water] = [Float64Array.from(first, (column) => column.ground), setup.tracers.filter((name) => name === VAPOUR || name === CLOUD)];
    [this.cells, this.lagging, this.courants, this.speeds] = [space, setup.tracers.slice(water.length), surface.field(), surface.field()];
    state.setGround(ground);

    // The air lives between the stages of a step, so it borrows their scratch.
    const rows = new ColumnSpace(workspace, columns, { levels: space.levels, width: COLUMN_GROUP, depth: space.depth });
    const [airU, airV, temperature, pressure, airThickness, exner, ...spare] = [...state.edgeScratch, ...state.cellScratch].map((field) => rows.adopt(field));
    const lent = new Map(setup.tracers.slice(0, spare.length).map((name, k) => [name, spare[k]]));
    const air = (this.air = new ColumnAir(rows, state.planet, ground, setup.tracers, { u: airU, v: airV, temperature, pressure, thickness: airThickness, exner, tracers: lent }));
    const physics = (this.physics = setup.physicsOn(air, first, this.lagging));
    const tracerNamed = (name: string): { field: Field; clipped: Field } => ({ field: tracers.get(name) as Field, clipped: physics.fixed.get(name) as Field });
    const pairOf = (name: string): Pair => [tracerNamed(name).field, air.tracers.get(name) as Field];
    this.pairs = { prompt: [[u, airU], [v, airV], ...water.map(pairOf)], lagging: this.lagging.map(pairOf) };
    this.carried = [{ field: theta, clipped: surface.field() }, ...water.map(tracerNamed)].map((each, k) => ({ ...each, history: stepper.track(["theta", ...water][k], space.block(2)) }));
    this.prognostic = [...Object.entries({ thickness, theta, u, v }), ...tracers].map(([name, field]) => ({ name, field }));
    this.shared = [thickness, u, v, ...this.carried.flatMap(({ field, history }) => [field, history.last]), ...state.fluxes.map(({ last }) => last)];

    [this.transport, this.layering, this.variables] = [new Transport(state), new Layering(state, water.map((name) => tracerNamed(name).field)), fimVariables(state)];
    this.longSteps = this.lagging.length > 0 ? new LongSteps(state, this.transport, this.lagging.map(tracerNamed)) : undefined;
    this.run = {
      ...{ fimHydrostatics: state.task("fimHydrostatics", "all"), fimSpin: state.task("fimSpin", "all"), fimAccelerate: state.task("fimAccelerate", "own", 3), fimWaveRate: state.task("fimWaveRate", "own", 0.2) },
      ...{ fimLoadAir: state.task("fimLoadAir", "groups"), fimStoreAir: state.task("fimStoreAir", "groups", 0.2), fimTranspose: state.task("fimTranspose", "groups", 0.2) },
    };
    this.layering.start(first, [...tracers.values()]);
    this.restart();
  }

  rates(): Field {
    const { courants, speeds } = this;
    const scale = FASTEST_WAVE / ADAMS_BASHFORTH_LIMIT;
    this.run.fimWaveRate(this.state.record, courants.address, speeds.address, scale * this.waveSpeed, scale);
    return courants;
  }

  /** In the order of §5. */
  step(dt: number, time: number): void {
    const { state, state: { stepper, space }, run, transport, physics, longSteps, shared } = this;
    const { record } = state;
    stepper.begin(dt);
    transport.findFluxes(dt);
    run.fimHydrostatics(record);
    run.fimSpin(record, Number(state.scheme.damping === "biharmonic"));
    run.fimAccelerate(record, stepper.ofNow, stepper.ofLast, stepper.ofOlder, dt);
    transport.advance(dt, this.carried, longSteps?.summed[0].address ?? 0);
    stepper.end();
    if (physics.advance(dt)) {
      this.load();
      physics.apply(time + dt);
      this.storePrompt();
    }
    this.layering.regrid();
    for (let index = 0; index < shared.length; index++) space.refresh(shared[index]);
    if (!longSteps?.advance(dt, this.speeds)) return;
    longSteps.move();
    if (!physics.isIdle) {
      this.load();
      physics.applyToLagging(longSteps.seconds, time + dt);
      this.storeLagging();
    }
    longSteps.begin();
  }

  load(): void {
    this.transpose(this.pairs.prompt, 0);
    this.transpose(this.pairs.lagging, 0);
    this.run.fimLoadAir(this.state.record, this.air.record);
  }

  store(): void {
    this.storePrompt();
    this.storeLagging();
    for (const field of this.shared) field.space.refresh(field);
  }

  conserves(): boolean {
    return true;
  }

  thicknessOf(tracer: string): ArrayLike<number> | undefined {
    return this.longSteps && this.lagging.includes(tracer) ? this.cells.read(this.longSteps.thickness) : undefined;
  }

  memory(): Memory {
    const parts: Memory[] = [this.state.stepper.memory(), { fields: [["theta_fixed", this.carried[0].clipped]], numbers: [remembered("wave_speed", this, "waveSpeed")] }, ...(this.longSteps ? [this.longSteps.memory()] : [])];
    return { fields: parts.flatMap(({ fields }) => fields), numbers: parts.flatMap(({ numbers }) => numbers) };
  }

  /** The external wave is about as fast as sound in the column's mean temperature, and as fast as a shallow-water wave where κ is 1. */
  restart(): void {
    const { state: { stepper, columns, planet: { gasConstant, kappa } } } = this;
    const moment = new Moment(this, this.interpolation);
    const [temperature, ps] = [moment.values("temperature"), moment.values("ps")];
    const warmth = moment.summed((cell) => temperature[cell]);
    const warmest = extremes(columns.areas.map((_, column) => warmth(column) / ps[column]))[1];
    this.waveSpeed = Math.sqrt(gasConstant * (columns.ranks?.largest(warmest) ?? warmest) * Math.min(2, 1 / (1 - kappa)));
    stepper.restart();
    this.longSteps?.begin();
  }

  describe(): Record<string, string> {
    const { layers, targets, top, regrid, inflation, remap } = this.state.scheme;
    const kind = `${inflation ? "σ near the ground and " : ""}isentropic from ${formatNumber(targets[layers - 1])} to ${formatNumber(targets[0])} K, remapped by ${remap.toUpperCase()}`;
    return { layers: `${counted(layers, "layer")} up to ${formatNumber(top / 100)} hPa, ${regrid && layers > 1 ? kind : "moving with the air"}` };
  }

  measure(): Measurement[] {
    return fimMeasurements(this.state, this.carried[0].clipped);
  }

  private storePrompt(): void {
    this.run.fimStoreAir(this.state.record, this.air.record);
    this.transpose(this.pairs.prompt, 1);
  }

  private storeLagging(): void {
    const { lagging } = this.pairs;
    this.transpose(lagging, 1);
    for (let index = 0; index < lagging.length; index++) this.cells.refresh(lagging[index][0]);
  }

  private transpose(pairs: readonly Pair[], back: number): void {
    for (let index = 0; index < pairs.length; index++) this.run.fimTranspose(this.state.record, this.air.record, pairs[index][0].address, pairs[index][1].address, back);
  }
}
