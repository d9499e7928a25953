import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { toSeconds } from "../../base/duration.js";
import { hypot } from "../../base/math.js";
import { nonNegative, oneOf } from "../../base/validate.js";
import { anyOver, extremesOver } from "../../grid/across.js";
import type { Field } from "../../grid/space.js";
import { areaAt, jacobianOf } from "../../grid/terrain-following.js";
import type { Advection } from "../../numerics/mpdata/advection.js";
import { HEAT_CAPACITY, XI } from "../../physics/air.js";
import { Averages } from "./averages.js";
import { GridCarrier } from "./carrier.js";
import { Dunes } from "./dunes.js";
import type { Forces } from "./forces.js";
import { surfaceDrag } from "./friction.js";
import type { Gas } from "./gas.js";
import { type GridPressure, gridPressure } from "./grid-pressure.js";
import { Magnetism } from "./magnetism.js";
import { Mixing } from "./mixing.js";
import { Moisture } from "./moisture.js";
import { Motion } from "./motion.js";
import { type AllScaleOptions, STARTS, TRANSPORTS } from "./options.js";
import type { Carried, Dynamics, Process } from "./process.js";
import type { Profiles } from "./profiles.js";
import type { Setting } from "./setting.js";
import { MovingSides, heldWinds } from "./sides.js";
import { State } from "./state.js";
import type { Parts } from "./stepper.js";

/** At the start, the nodes' velocity is taken over this share of the time in which the wind crosses a cell. */
const FIRST_LAG = 1e-3;

/** The least true spacings along x, y and z. */
function spacingsOf({ grid, levels, levels: { scales, skews, thickness } }: Setting): number[] {
  const last = grid.shape.length - 1;
  const across = scales.map((scale, k) => (skews.some(Boolean) ? thickness.map((_, flat) => areaAt(levels, flat) / hypot(scales[1 - k]?.[flat] ?? 1, skews[k]?.[flat] ?? 0)) : scale));
  return [...across, thickness].map((scale, k) => (k === 1 && last < 2 ? Infinity : grid.width([last, 1, 0][k]) * (scale ? extremesOver(grid, scale)[0] : 1)));
}

/** The step's transport, pressure and physics on a structured grid. */
export class GridParts implements Parts, Dynamics {
  readonly state: State;
  readonly profiles: Profiles;
  readonly forces: Forces;
  readonly pressure: GridPressure;
  readonly carrier: GridCarrier;
  readonly processes: readonly Process[];
  readonly carried: readonly Carried[];
  readonly soundRate: number;
  readonly fallRate: number;
  readonly gas?: Gas;
  readonly motion?: Motion;
  readonly sides?: MovingSides;
  readonly mixing?: Mixing;
  readonly moisture?: Moisture;
  readonly magnetism?: Magnetism;

  constructor(
    readonly advection: Advection,
    readonly setting: Setting,
    options: AllScaleOptions,
  ) {
    const [{ space, spare, space: { grid } }, { ambient, levels, planet }, { solver = {}, magnetic }] = [advection, setting, options];
    const state = (this.state = new State(space, spare, setting, (name, horizontal) => advection.advectee(name, { kind: horizontal ? "horizontal" : "scalar" }), options));
    const [profiles, forces] = ([this.profiles, this.forces] = [state.profiles, state.forces]);
    const jacobian = (): Field => this.motion?.jacobian ?? (levels.scales.some(Boolean) ? profiles.fixed(jacobianOf(levels)) : forces.slots[FlowSlot.Metric + 2]);
    if (setting.moves) {
      this.motion = new Motion(this, options);
      advection.jacobian = this.motion.mass;
    } else if (setting.compressible) {
      this.gas = state.gasUnder((advection.jacobian = jacobian()));
      advection.allowDensity();
    } else if (anyOver(grid, setting.now.weight.some((weight) => weight !== 1))) {
      advection.setJacobian("The density", setting.now.weight);
    }
    const { gas, motion } = this;
    forces.slots[FlowSlot.Weight] = motion?.weight ?? advection.jacobian ?? profiles.uniform(1);
    this.pressure = gridPressure(this, forces, gas, solver);
    this.carrier = new GridCarrier(this, gas, motion, this.pressure, oneOf("method", options.scheme?.method ?? "mpdata", TRANSPORTS) === "semi-lagrangian");

    const spacings = spacingsOf(setting);
    this.moisture = state.heating && options.moist ? new Moisture(this, state.vapour(), state.heating.theta, this.mass, gas, gas && state.phi.field) : undefined;
    this.magnetism = magnetic && new Magnetism(this, magnetic, solver, spacings.map((spacing) => 1 / spacing));
    const drag = nonNegative("surfaceDrag", options.surfaceDrag ?? 0);
    const processes = [
      ...[...state.processes, this.moisture, this.magnetism, motion && options.sand && new Dunes(this, motion, options), drag > 0 && surfaceDrag(this, drag)],
      options.averageFrom !== undefined && new Averages(this, options.averageFrom === 0 ? 0 : toSeconds("averageFrom", options.averageFrom)),
    ];
    this.processes = processes.filter((process): process is Process => Boolean(process));
    this.carried = [...state.fields, ...state.passive, ...this.processes.flatMap(({ carried = [] }) => carried), ...(state.transportedPhi ? [state.phi] : [])];
    this.mixing = Mixing.of(this, this.carried, options);
    this.sides = motion && new MovingSides(this, motion, this.pressure);

    const soundSpeed = Math.sqrt(XI * HEAT_CAPACITY * extremesOver(grid, ambient.exner.map((exner, flat) => exner * ambient.theta[flat]))[1]);
    this.soundRate = setting.equations === "acoustic" ? soundSpeed * hypot(...spacings.map((spacing) => 1 / spacing)) : 0;
    this.fallRate = Math.sqrt((setting.gravity * grid.width(0)) / ambient.reference) / Math.max(grid.width(0), planet ? grid.width(1) : Math.min(spacings[0], spacings[1]));
    this.begin(oneOf("start", options.start ?? "potential-flow", STARTS) === "potential-flow", Math.max(...spacings.filter(Number.isFinite)) / state.fastest, jacobian);
  }

  get mass(): Field {
    return this.gas?.mass ?? this.advection.jacobian ?? this.forces.slots[FlowSlot.Weight];
  }

  /** Weighs the constraints, and fits the first wind and field to them as over a step of `dt`. */
  private begin(solenoidal: boolean, dt: number, jacobian: () => Field): void {
    const { advection: { space, spare }, pressure, motion, magnetism } = this;
    const volumes = magnetism && jacobian();
    if (motion) {
      if (volumes) motion.listeners.push(() => magnetism.pressure.weigh(volumes));
      motion.start(FIRST_LAG * dt);
    } else {
      space.writeUnchecked(spare, this.setting.now.weight);
      pressure.weigh(spare);
      pressure.held = heldWinds(space, this.setting);
      if (volumes) magnetism.pressure.weigh(volumes);
    }
    pressure.project(spare, solenoidal, dt);
    magnetism?.start(dt);
  }
}
