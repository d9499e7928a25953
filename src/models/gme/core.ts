import { LeapSlot, Unknown } from "../../../assembly/gme/records.js";
import { counted, formatNumber } from "../../base/text.js";
import type { ColumnSpace } from "../../grid/columns/column-space.js";
import type { Field } from "../../grid/space.js";
import { ColumnAir } from "../../physics/columns/air.js";
import type { ColumnPhysics } from "../../physics/columns/column-physics.js";
import type { Task } from "../../runtime/engine.js";
import { measured } from "../hydrostatic/budgets.js";
import type { Core, CoreVariable } from "../hydrostatic/core.js";
import type { Interpolation } from "../hydrostatic/options.js";
import type { Setup } from "../hydrostatic/setup.js";
import { type Measurement, type Memory, remembered } from "../model.js";
import { Carriage } from "./carriage.js";
import type { Diamonds } from "./diamonds.js";
import { Fixer } from "./fixer.js";
import { Flow, UNKNOWNS } from "./flow.js";
import { Leapfrog } from "./leapfrog.js";
import { CLIPS } from "./options.js";
import type { Settings } from "./settings.js";
import { referenceAir, sampledStart } from "./start.js";
import { ownVariables } from "./variables.js";

export class GmeCore implements Core {
  readonly title: string = "GME";
  readonly courantLimit: number = 1;
  readonly usualCourant: number = 0.7;
  readonly interpolation: Interpolation = "linear";
  readonly cells: ColumnSpace;
  readonly air: ColumnAir;
  readonly physics: ColumnPhysics;
  readonly prognostic: Core["prognostic"];
  readonly variables: CoreVariable[];
  readonly restores: boolean;
  readonly flow: Flow;
  readonly leapfrog: Leapfrog;
  readonly fixer: Fixer | undefined;
  /** 1 if the physics acted in the last step, and `heating` holds what it added to the temperature. */
  heated: number = 0;
  private readonly heating: Field | undefined;
  private readonly tracers: readonly Field[];
  private readonly carriage: Carriage | undefined;
  private readonly lend: Task<"lendDiamondAir">;
  private readonly share: Task<"shareIncrements">;

  constructor(
    readonly diamonds: Diamonds,
    readonly settings: Settings,
    setup: Setup,
  ) {
    const [{ space, space: { columns }, surface }, { planet }] = [diamonds, setup];
    const first = setup.start.on(columns);
    const [u, v, temperature, ...carried] = sampledStart(columns, settings.levels, first, setup.tracers.length);
    const [flow, ground] = [(this.flow = new Flow(diamonds)), Float64Array.from(first, (column) => column.ground)];
    [u, v, temperature].forEach((values, unknown) => space.writeUnchecked(flow.now[unknown], values));
    surface.writeUnchecked(flow.now[Unknown.Pressure], first.map((column) => column.surfacePressure));
    this.leapfrog = new Leapfrog(diamonds, flow, settings, planet, ground, referenceAir(columns, settings.levels, first, temperature, planet));
    this.tracers = carried.map((values) => space.fieldOf(values));
    const tracers = new Map(setup.tracers.map((name, index) => [name, this.tracers[index]]));
    const air = (this.air = new ColumnAir(space, planet, ground, setup.tracers, { u: flow.next[Unknown.U], v: flow.next[Unknown.V], temperature: flow.next[Unknown.Temperature], surfacePressure: flow.now[Unknown.Pressure], tracers }));
    flow.set(LeapSlot.Vapour, air.vapour?.address ?? 0);
    [this.lend, this.share] = [diamonds.task("lendDiamondAir", 0.4), diamonds.task("shareIncrements", 0.4)];
    this.physics = setup.physicsOn(air, first);
    this.heating = this.physics.isIdle ? undefined : space.field();
    this.carriage = tracers.size > 0 ? new Carriage(diamonds, flow, air, this.physics.fixed, CLIPS.indexOf(settings.clip)) : undefined;
    this.fixer = settings.fixer ? new Fixer(diamonds, flow, tracers, this.physics.fixed) : undefined;
    this.prognostic = [...UNKNOWNS.map((name, unknown) => ({ name, field: flow.now[unknown] })), ...[...tracers].map(([name, field]) => ({ name, field }))];
    [this.cells, this.restores, this.variables] = [space, settings.fixer, ownVariables(diamonds, flow, air, settings.levels)];
    flow.stretch(0);
  }

  rates(): Field {
    return this.leapfrog.rates();
  }

  /** A step backward has no physics. */
  step(dt: number, time: number): void {
    const { physics, fixer, flow, heating } = this;
    fixer?.weighTracers();
    flow.set(LeapSlot.Heating, heating && this.heated ? heating.address : 0);
    this.leapfrog.step(dt);
    fixer?.restoreMass();
    this.carriage?.step(dt, Math.abs(dt) * this.settings.diffusion);
    fixer?.restoreTracers();
    this.heated = Number(dt > 0 && physics.advance(dt));
    if (heating && this.heated) {
      this.load();
      physics.apply(time + dt);
      this.share(this.diamonds.record, flow.record, heating.address);
    }
    this.refresh();
  }

  load(): void {
    this.lend(this.diamonds.record, this.flow.record, this.air.pressure.address, this.air.thickness.address);
    this.air.deriveExner();
  }

  store(): void {
    this.share(this.diamonds.record, this.flow.record, 0);
    this.refresh();
  }

  conserves(): boolean {
    return this.restores;
  }

  memory(): Memory {
    const { flow, leapfrog, fixer, heating } = this;
    return {
      fields: [...UNKNOWNS.map((name, unknown) => [`${name}_last`, flow.old[unknown]] as const), ["crossing_last", leapfrog.crossing], ...(heating ? [["heating_last", heating] as const] : [])],
      numbers: [
        remembered("last_step", leapfrog, "lastStep"),
        remembered("heated", this as GmeCore, "heated"),
        remembered("external_sweeps", leapfrog, "externalSweeps"),
        remembered("internal_sweeps", leapfrog, "internalSweeps"),
        ...(fixer ? [remembered("kept_mass", fixer, "mass")] : []),
      ],
    };
  }

  restart(): void {
    this.forgetSteps();
    this.fixer?.keepPresentMass();
  }

  /** The next step goes forward from the present level alone. */
  forgetSteps(): void {
    this.leapfrog.lastStep = this.heated = 0;
    this.diamonds.surface.fill(this.leapfrog.crossing, 0);
    this.refresh();
  }

  describe(): Record<string, string> {
    const { levels, modes, implicitModes, diffusion, fixer } = this.settings;
    const speeds = `${counted(implicitModes, "implicit mode")} of ${[...new Set([0, implicitModes - 1])].map((mode) => formatNumber(modes[mode].speed, 3)).join(" to ")} m/s`;
    return { layers: counted(levels.count, levels.isSigma ? "σ layer" : "hybrid layer"), dynamics: `leapfrog with ${speeds}, K₄ = ${formatNumber(diffusion, 3)} m⁴/s${fixer ? ", and a mass fixer" : ""}` };
  }

  measure(): Measurement[] {
    const { leapfrog: { externalSweeps, internalSweeps, lastStep }, flow, air: { surface } } = this;
    const [old, now] = [flow.old, flow.now].map((level) => surface.read(level[Unknown.Pressure]));
    const noise = lastStep === 0 ? 0 : surface.columns.mean((column) => Math.abs((now[column] - old[column]) / lastStep));
    return [
      measured("ps_tendency", "Pa s-1", "mean size of the tendency of surface pressure", noise),
      measured("external_sweeps", "1", "most sweeps for the external mode", externalSweeps),
      measured("internal_sweeps", "1", "most sweeps for an internal mode", internalSweeps),
    ];
  }

  private refresh(): void {
    this.flow.refresh();
    for (let index = 0; index < this.tracers.length; index++) this.diamonds.near.refresh(this.tracers[index]);
  }
}
