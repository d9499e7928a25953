import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { toSeconds } from "../../base/duration.js";
import { invalidOption } from "../../base/errors.js";
import { hypot } from "../../base/math.js";
import { boolean, checkKeys, nonNegative, oneOf, wholeNumber } from "../../base/validate.js";
import { anyOver, extremesOver } from "../../grid/across.js";
import type { Field } from "../../grid/space.js";
import { jacobianOf } from "../../grid/terrain-following.js";
import type { Advection } from "../../numerics/mpdata/advection.js";
import { HEAT_CAPACITY, XI } from "../../physics/air.js";
import { EPSILON } from "../../physics/moisture.js";
import { Averages } from "./averages.js";
import { Carrier } from "./carrier.js";
import { Dunes } from "./dunes.js";
import { curvature, flowForces } from "./flow-forces.js";
import type { Forces } from "./forces.js";
import { heldSuarez, surfaceDrag } from "./friction.js";
import { Gas } from "./gas.js";
import { Heating } from "./heating.js";
import { Magnetism } from "./magnetism.js";
import { Mixing } from "./mixing.js";
import { Moisture } from "./moisture.js";
import { Motion } from "./motion.js";
import { type AllScaleOptions, STARTS, TRANSPORTS } from "./options.js";
import { Pressure } from "./pressure.js";
import type { Carried, Dynamics, Process } from "./process.js";
import { Profiles } from "./profiles.js";
import { pascalsPerPhi } from "./report.js";
import type { Setting } from "./setting.js";
import { MovingSides, heldWinds } from "./sides.js";

/** At the start, the nodes' velocity is taken over this share of the time in which the wind crosses a cell. */
const FIRST_LAG = 1e-3;

function checkTogether({ equations, compressible }: Setting, { initial = {}, solver = {}, moist = false }: AllScaleOptions): void {
  checkKeys("initial", initial, ["theta", "u", "v", "w", "pressure", "vapour"]);
  if (initial.pressure !== undefined && !compressible) throw invalidOption("initial.pressure", "initial.pressure acts in compressible flow only. Elsewhere the wind settles the pressure.");
  if (equations === "acoustic" && (solver.stopping ?? solver.keepResidual) !== undefined) throw invalidOption("solver", "The acoustic equations solve for no pressure after the start, so stopping and keepResidual have no effect.");
  if (boolean("moist", moist) && (equations === "boussinesq" || equations === "acoustic")) throw invalidOption("moist", "Moist air needs the anelastic, pseudo-incompressible or compressible equations.");
  if (initial.vapour !== undefined && !moist) throw invalidOption("initial.vapour", "initial.vapour acts in moist air only. Set moist, or leave it out.");
}

/** Forward-in-time transport, implicit forces and a pressure solve, for all sets of equations (Smolarkiewicz et al. 2019). */
export class Stepper implements Dynamics {
  readonly profiles: Profiles;
  readonly forces: Forces;
  readonly pressure: Pressure;
  readonly carrier: Carrier;
  readonly gas: Gas | undefined;
  readonly motion: Motion | undefined;
  readonly mixing: Mixing | undefined;
  readonly processes: readonly Process[];
  /** The wind and θ′, and the passive tracers. */
  readonly state: readonly Carried[];
  readonly passive: readonly Carried[];
  readonly phi: Carried;
  readonly carried: readonly Carried[];
  /** The wind's part of the Courant number that was prepared. */
  windCourant: number = 0;
  private readonly outerIterations: number;
  private readonly wind: readonly Carried[];
  /** φ′ as transport left it. */
  private readonly transportedPhi: Field | undefined;
  private readonly heating: Heating | undefined;
  private readonly moisture: Moisture | undefined;
  private readonly magnetism: Magnetism | undefined;
  private readonly sides: MovingSides | undefined;
  /** Rates that bound the step besides the wind's: of sound, and per √K that of a buoyant cell, which is lower if the cell is flat. */
  private readonly soundRate: number;
  private readonly fallRate: number;

  constructor(
    readonly advection: Advection,
    readonly setting: Setting,
    options: AllScaleOptions,
  ) {
    checkTogether(setting, options);
    const [{ space, space: { grid } }, { ambient, levels, planet }, { initial = {}, tracers = {}, solver = {}, magnetic }] = [advection, setting, options];
    const [lagsWind, relaxes] = [planet !== undefined || magnetic !== undefined, boolean("heldSuarez", options.heldSuarez ?? false)];
    const lags = setting.baroclinic || lagsWind || options.moist;
    this.outerIterations = wholeNumber("outerIterations", options.outerIterations ?? (magnetic ? 2 : 1), 1, 10);
    if (this.outerIterations > 1 && !lags) throw invalidOption("outerIterations", `outerIterations has no effect, because the ${setting.equations} equations lag nothing.`);

    const profiles = (this.profiles = new Profiles(space, setting));
    const forces = (this.forces = flowForces(space, setting, profiles, grid.shape.length === 2 && (initial.v !== undefined || anyOver(grid, ambient.v.some((wind) => wind !== 0))), lagsWind));
    if (lags) forces.slots[FlowSlot.Lagged + 3] = space.field();
    const start = (name: keyof typeof initial): Float64Array => setting.values(`initial.${name}`, initial[name] ?? 0);
    this.state = (["u", "v", "w", "theta"] as const).flatMap((name, slot) => (name === "v" && grid.shape.length === 2 && !forces.coupled ? [] : this.stateField(name, slot, start(name))));
    this.wind = this.state.slice(0, -1);
    this.passive = Object.entries(tracers).map(([name, input]) => {
      const advectee = advection.advectee(name);
      space.write(advectee.field, `tracers.${name}`, setting.values(`tracers.${name}`, input));
      return Object.assign(advectee, { offset: forces.zero });
    });
    this.phi = advection.advectee("phi");
    this.transportedPhi = setting.equations === "compressible" ? space.field() : undefined;
    const vapour = start("vapour").map((added, flat) => added + ambient.vapour[flat]);
    const jacobian = (): Field => this.motion?.jacobian ?? (levels.scales.some(Boolean) ? profiles.fixed(jacobianOf(levels)) : forces.slots[FlowSlot.Metric + 2]);
    if (setting.moves) {
      this.motion = new Motion(this, options);
      advection.jacobian = this.motion.mass;
    } else if (setting.compressible) {
      const perPhi = pascalsPerPhi(setting, ambient);
      const phi = start("pressure").map((pascals, flat) => pascals / perPhi[flat]);
      space.writeUnchecked(this.phi.field, phi);
      this.gas = new Gas(advection, setting, jacobian(), start("theta").map((theta, flat) => (1 + theta / ambient.theta[flat]) * ((EPSILON + vapour[flat]) / (EPSILON + ambient.vapour[flat]))), phi);
    } else if (anyOver(grid, setting.now.weight.some((weight) => weight !== 1))) {
      advection.setJacobian("The density", setting.now.weight);
    }
    forces.slots[FlowSlot.Weight] = this.motion?.weight ?? advection.jacobian ?? profiles.uniform(1);
    this.mixing = nonNegative("viscosity", options.viscosity ?? 0) + nonNegative("smagorinsky", options.smagorinsky ?? 0) > 0 ? new Mixing(space, setting, forces, options) : undefined;
    this.pressure = new Pressure(space, setting.uneven, forces, this.gas, advection.advector, solver);
    this.carrier = new Carrier(this, this.gas, this.motion, this.pressure.operator.ends, oneOf("method", options.scheme?.method ?? "mpdata", TRANSPORTS) === "semi-lagrangian");

    // The least true spacings along x, y and z.
    const last = grid.shape.length - 1;
    const spacings = [levels.scales[0], levels.scales[1], levels.thickness].map((scale, k) => (k === 1 && last < 2 ? Infinity : grid.width([last, 1, 0][k]) * (scale ? extremesOver(grid, scale)[0] : 1)));
    this.heating = relaxes || options.moist ? new Heating(this) : undefined;
    this.moisture = this.heating && options.moist ? new Moisture(this, vapour, this.heating.theta, this.mass, this.gas, this.gas && this.phi.field) : undefined;
    this.magnetism = magnetic && new Magnetism(this, magnetic, solver, spacings.map((spacing) => 1 / spacing));
    const drag = nonNegative("surfaceDrag", options.surfaceDrag ?? 0);
    const processes = [
      ...[planet && curvature(space, setting, profiles, forces), relaxes && heldSuarez(this), this.moisture, this.magnetism, this.motion && options.sand && new Dunes(this, this.motion, options), drag > 0 && surfaceDrag(this, drag)],
      options.averageFrom !== undefined && new Averages(this, options.averageFrom === 0 ? 0 : toSeconds("averageFrom", options.averageFrom)),
    ];
    this.processes = processes.filter((process): process is Process => Boolean(process));
    this.carried = [...this.state, ...this.passive, ...this.processes.flatMap(({ carried = [] }) => carried), ...(this.transportedPhi ? [this.phi] : [])];
    this.sides = this.motion && new MovingSides(this, this.motion, this.pressure);

    const soundSpeed = Math.sqrt(XI * HEAT_CAPACITY * extremesOver(grid, ambient.exner.map((exner, flat) => exner * ambient.theta[flat]))[1]);
    this.soundRate = setting.equations === "acoustic" ? soundSpeed * hypot(...spacings.map((spacing) => 1 / spacing)) : 0;
    this.fallRate = Math.sqrt((setting.gravity * grid.width(0)) / ambient.reference) / Math.max(grid.width(0), planet ? grid.width(1) : Math.min(spacings[0], spacings[1]));
    const fastest = Math.max(1, ...this.wind.map(({ field }) => space.largestMagnitude(field)), ...[ambient.u, ambient.v].map((wind) => extremesOver(grid, wind.map(Math.abs))[1]));
    this.begin(oneOf("start", options.start ?? "potential-flow", STARTS) === "potential-flow", Math.max(...spacings.filter(Number.isFinite)) / fastest, jacobian);
  }

  /** ρ*, which weighs all that is carried. */
  get mass(): Field {
    return this.gas?.mass ?? this.advection.jacobian ?? this.forces.slots[FlowSlot.Weight];
  }

  /** Returns the Courant number. */
  prepare(dt: number): number {
    const { advection: { space, spare }, processes } = this;
    this.motion?.settle();
    let others = dt * (this.soundRate + (this.mixing?.prepare(this.gas?.renewMass() ?? this.mass, spare) ?? 0));
    for (const process of processes) others += process.courant?.(dt) ?? 0;
    this.windCourant = this.carrier.prepare(dt);
    // Air at rest has no Courant number yet, so the time in which buoyancy moves it a cell counts too.
    return others + Math.max(this.windCourant, dt * this.fallRate * Math.sqrt(space.largestMagnitude(this.forces.slots[FlowSlot.State + 3])));
  }

  step(time: number, dt: number): void {
    const { advection: { space, spare }, pressure, gas, motion, magnetism, processes, carrier: { flow }, phi: { field: phi }, transportedPhi } = this;
    // The first step knows no earlier forcing, and is implicit throughout. That keeps second order.
    const half = flow.lastStep > 0 ? dt / 2 : dt;
    if (pressure.physical && !gas) pressure.scaleByShear(this.wind, this.windCourant, dt);
    this.mixing?.apply(this.carried, this.mass, spare, dt);
    for (const process of processes) process.beforeTransport?.(dt);
    this.transport(half, dt);
    if (this.soundRate === 0 && pressure.isStale(half, dt)) {
      motion?.placeAsAtStart();
      pressure.buildPreconditioner();
      gas?.renewMass();
    }
    if (magnetism?.pressure.isStale(half, dt)) {
      motion?.placeAsAtStart();
      magnetism.pressure.buildPreconditioner();
    }
    motion?.place(time + dt, dt / 2);
    this.sides?.checkVolume();

    this.forces.predict(half);
    magnetism?.predict(half);
    this.heating?.apply(processes, dt, this.moisture, transportedPhi && gas, phi);
    if (transportedPhi) space.scale(transportedPhi, 1, phi);
    pressure.iterations = 0;
    for (let left = this.outerIterations; left > 0; left--) {
      for (const process of processes) process.beforeSolve?.();
      this.solve(half, dt, left === 1);
      for (const process of processes) process.afterSolve?.(half, dt, left === 1);
    }
    for (const process of processes) process.afterStep?.(time + dt, dt);
  }

  private stateField(name: string, slot: number, departure: Float64Array): Carried {
    const { advection, advection: { space }, forces: { slots, zero } } = this;
    const advectee = advection.advectee(name === "theta" ? "theta_prime" : name, { kind: slot < 2 ? "horizontal" : "scalar" });
    const [offset, forcing] = [slot < 3 ? slots[FlowSlot.Offset + slot] : zero, space.field()];
    space.write(advectee.field, `initial.${name}`, departure);
    space.combine(advectee.field, 1, advectee.field, 1, offset);
    [slots[FlowSlot.State + slot], slots[FlowSlot.Forcing + slot]] = [advectee.field, forcing];
    return Object.assign(advectee, { offset, forcing, horizontal: slot < 2 });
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

  private transport(half: number, dt: number): void {
    const { advection: { space }, pressure, carrier, carrier: { flow } } = this;
    for (const { field, forcing } of this.carried) {
      if (!forcing) continue;
      // Inflow copies the end nodes. Copies of their forces would feed the pressure of period 2δt, which then grows.
      for (const end of pressure.operator.ends) if (end.edge === "open") end.scale(forcing, 0);
      space.combine(field, 1, field, dt - half, forcing);
    }
    if (this.soundRate === 0) {
      carrier.carry(this.carried);
      return flow.finishStep(dt);
    }
    pressure.noteMassFlux(flow.now);
    flow.predictByForce(dt);
    carrier.carry(this.carried);
    pressure.noteMassFlux(flow.now);
    flow.noteChange();
  }

  private solve(half: number, dt: number, final: boolean): void {
    const { advection: { space, spare }, pressure, gas, phi: { field: phi }, transportedPhi } = this;
    pressure.assemble(half, half, true);
    if (this.soundRate > 0) {
      gas?.pressureFromGasLaw(phi, this.forces.slots[FlowSlot.Lagged + 3]);
    } else if (gas && transportedPhi) {
      gas.weigh(pressure.operator, phi, gas.density.field, dt);
      space.combine(spare, 1, phi, -1, transportedPhi);
      pressure.solve(phi, spare, dt);
      if (pressure.physical) {
        space.combine(spare, 1, phi, -1, transportedPhi);
        pressure.scaleByCompression(spare, dt);
      }
    } else {
      pressure.solve(phi, undefined, dt);
    }
    pressure.finish(phi, final);
  }
}
