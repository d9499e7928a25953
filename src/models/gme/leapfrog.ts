// The split semi-implicit leapfrog step of the dry dynamics (Majewski et al. 2002, §3b).
import { LeapSlot, Unknown } from "../../../assembly/gme/records.js";
import type { Field } from "../../grid/space.js";
import type { PlanetConstants } from "../../physics/planet.js";
import type { Task } from "../../runtime/engine.js";
import { type Diamonds, EDGE_ARC } from "./diamonds.js";
import type { Flow } from "./flow.js";
import { Helmholtz } from "./helmholtz.js";
import { SAFE_WEIGHT, type Settings } from "./settings.js";

/** A step that is so much longer than the last starts anew. */
const MOST_STRETCH = 2;
/** The Courant number counts a wind of at least this share of the fastest wave, which keeps the step steady. */
const CALM = 0.18;
/** With too little off-centring the fastest wave counts so many times. */
const UNSAFE_MARGIN = 2;
/** The largest eigenvalue of the Laplacian, times the square of the least spacing. */
const LAPLACIAN_REACH = 6;

export class Leapfrog {
  /** The time from the old level to the present, or 0 if there is no old one. */
  lastStep: number = 0;
  /** The most that the external mode and any other have taken. */
  externalSweeps: number = 0;
  internalSweeps: number = 0;
  readonly helmholtz: Helmholtz;
  /** The last step's vertical Courant number of one second. */
  readonly crossing: Field;
  private readonly frequencies: Field;
  private readonly restingPs: Field;
  private readonly roughPs: Field;
  private readonly explicit: Task<"stepExplicitly">;
  private readonly correct: Task<"correctAndFilter">;
  private readonly survey: Task<"explicitRates">;

  /** `ground` is the geopotential on the columns, and diffusion acts on departures from `reference`. */
  constructor(
    private readonly diamonds: Diamonds,
    private readonly flow: Flow,
    private readonly settings: Settings,
    private readonly planet: PlanetConstants,
    ground: Float64Array,
    reference: Record<"temperature" | "ps", Float64Array>,
  ) {
    const { workspace, workspace: { engine }, space, surface } = diamonds;
    const helmholtz = (this.helmholtz = new Helmholtz(diamonds, settings.modes.slice(0, settings.implicitModes), settings.tolerance));
    [this.crossing, this.frequencies, this.restingPs, this.roughPs] = [surface.field(), surface.field(), surface.fieldOf(reference.ps), surface.field()];
    const table = settings.levels.table(planet.surfacePressure);
    const [layers, gas, rough] = [workspace.cells(table.length), workspace.doubles(3), space.fieldOf(reference.temperature)];
    engine.reals.set(table, layers);
    engine.doubles.set([planet.gasConstant, planet.virtual, 1 / planet.heatCapacity], gas.index);
    diamonds.biharmonic(rough, rough, flow.next[0]);
    const words = [
      [LeapSlot.Ground, surface.fieldOf(ground).address],
      [LeapSlot.Reference, rough.address],
      [LeapSlot.Crossing, this.crossing.address],
      [LeapSlot.Layers, (layers * engine.cell) | 0],
      [LeapSlot.Gas, gas.address],
      [LeapSlot.Projections, helmholtz.projections],
      [LeapSlot.ModeGroups, helmholtz.groups],
      [LeapSlot.Planes, helmholtz.planes.address],
    ];
    for (const [slot, value] of words) flow.set(slot, value);
    [this.explicit, this.correct, this.survey] = [diamonds.task("stepExplicitly", 5), diamonds.task("correctAndFilter", 1), diamonds.task("explicitRates", 0.15)];
  }

  /** The Courant number of one second in each column. Lagged diffusion has a limit of its own, which it includes. */
  rates(): Field {
    const { diamonds: { record, n }, settings: { modes, implicitModes, implicitWeight, diffusion }, flow, frequencies } = this;
    const sharpest = LAPLACIAN_REACH / ((EDGE_ARC * this.planet.radius) / n) ** 2;
    const wave = implicitWeight < SAFE_WEIGHT ? UNSAFE_MARGIN * modes[0].speed : implicitModes < modes.length ? modes[implicitModes].speed : 0;
    this.survey(record, flow.record, frequencies.address, wave, CALM * modes[0].speed, Math.max(diffusion, this.settings.pressureDiffusion) * sharpest * sharpest);
    return frequencies;
  }

  /** Also backward in time, where diffusion and off-centring still damp. The flow must be refreshed afterwards. */
  step(dt: number): void {
    const { diamonds: { record }, settings: { diffusion, implicitWeight, asselin }, flow, helmholtz } = this;
    const ratio = dt / this.lastStep;
    const leaps = ratio > 0 && ratio <= MOST_STRETCH;
    if (ratio !== 1) flow.stretch(leaps ? ratio : 0);
    const interval = leaps ? 2 * dt : dt;
    this.explicit(record, flow.record, interval, Math.abs(interval) * diffusion, implicitWeight);
    helmholtz.solve(flow.record, implicitWeight * interval);
    this.correct(record, flow.record, interval, leaps ? asselin : 0);
    flow.shift();
    if (this.settings.pressureDiffusion > 0) this.smoothPressure(Math.abs(dt) * this.settings.pressureDiffusion);
    this.lastStep = dt;
    this.externalSweeps = Math.max(this.externalSweeps, helmholtz.sweeps[0]);
    for (let mode = 1; mode < helmholtz.sweeps.length; mode++) this.internalSweeps = Math.max(this.internalSweeps, helmholtz.sweeps[mode]);
  }

  /**
   * A pattern of ps in three colours has no gradient, so nothing else holds it, and among storms it doubles every five days.
   * Both levels get the same change, since the solve would undo a tendency at that scale.
   */
  private smoothPressure(damping: number): void {
    const { diamonds, diamonds: { surface }, flow: { old, now, next }, roughPs } = this;
    surface.combine(roughPs, 1, now[Unknown.Pressure], -1, this.restingPs);
    surface.refresh(roughPs);
    diamonds.biharmonic(roughPs, roughPs, next[Unknown.Pressure]);
    surface.combine(old[Unknown.Pressure], 1, old[Unknown.Pressure], -damping, roughPs);
    surface.combine(now[Unknown.Pressure], 1, now[Unknown.Pressure], -damping, roughPs);
  }
}
