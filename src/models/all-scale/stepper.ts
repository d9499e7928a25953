import { FlowSlot } from "../../../assembly/all-scale/records.js";
import type { Field } from "../../grid/space.js";
import type { Gas } from "./gas.js";
import type { Magnetism } from "./magnetism.js";
import type { Mixing } from "./mixing.js";
import type { Moisture } from "./moisture.js";
import type { Motion } from "./motion.js";
import type { Pressure } from "./pressure.js";
import type { Carried, Process } from "./process.js";
import type { MovingSides } from "./sides.js";
import type { State } from "./state.js";

/** The transport of a step. */
export interface Carrier {
  /** The weighted velocity at the start of this step and of the last. */
  readonly flow: { readonly now: readonly Field[]; readonly memory: [string, Field][]; lastStep: number; preparedStep: number };
  readonly courantLimit: number;
  readonly conserves: boolean;
  readonly description: string;
  /** Of each node, as `prepare` left them. */
  readonly courants: Field;
  /** Returns the wind's Courant number. */
  prepare(dt: number): number;
  /** Clears a forcing where the inflow would copy it. */
  closeForcing?(forcing: Field): void;
  /** Moves the density, if there is one, and then `fields`. */
  carry(fields: readonly Carried[], dt: number): void;
  /** The largest derivative of a wind along an axis. */
  shearOf?(wind: readonly Carried[]): number;
}

/** What a grid or a mesh brings to the step. */
export interface Parts {
  readonly state: State;
  readonly pressure: Pressure;
  readonly carrier: Carrier;
  readonly processes: readonly Process[];
  readonly carried: readonly Carried[];
  /** ρ*, which weighs all that is carried. */
  readonly mass: Field;
  /** Rates that bound the step besides the wind's: of sound, and per √K that of a buoyant cell, which is lower if the cell is flat. */
  readonly soundRate: number;
  readonly fallRate: number;
  readonly gas?: Gas;
  readonly motion?: Motion;
  readonly sides?: MovingSides;
  readonly mixing?: Mixing;
  readonly moisture?: Moisture;
  readonly magnetism?: Magnetism;
}

/** Forward-in-time transport, implicit forces and a pressure solve, for all sets of equations (Smolarkiewicz et al. 2019). */
export class Stepper {
  /** The wind's part of the Courant number that was prepared. */
  windCourant: number = 0;

  constructor(private readonly parts: Parts) {}

  /** Returns the Courant number. */
  prepare(dt: number): number {
    const { state: { space, spare, forces }, processes, motion, mixing, gas, mass, carrier, soundRate, fallRate } = this.parts;
    motion?.settle();
    let others = dt * (soundRate + (mixing?.prepare(gas?.renewMass() ?? mass, spare) ?? 0));
    for (const process of processes) others += process.courant?.(dt) ?? 0;
    this.windCourant = carrier.prepare(dt);
    // Air at rest has no Courant number yet, so the time in which buoyancy moves it a cell counts too.
    return others + Math.max(this.windCourant, dt * fallRate * Math.sqrt(space.largestMagnitude(forces.slots[FlowSlot.State + 3])));
  }

  step(time: number, dt: number): void {
    const { state: { space, spare, forces, wind, heating, outerIterations, phi: { field: phi }, transportedPhi }, pressure, gas, motion, magnetism, mixing, moisture, processes, carrier, carried, mass, sides, soundRate } = this.parts;
    // The first step knows no earlier forcing, and is implicit throughout. That keeps second order.
    const half = carrier.flow.lastStep > 0 ? dt / 2 : dt;
    if (pressure.physical && !gas) pressure.scale = Math.min(this.windCourant, dt * (carrier.shearOf?.(wind) ?? Infinity));
    mixing?.beforeTransport(mass, spare, dt);
    for (const process of processes) process.beforeTransport?.(dt);
    for (const { field, forcing } of carried) {
      if (!forcing) continue;
      carrier.closeForcing?.(forcing);
      space.combine(field, 1, field, dt - half, forcing);
    }
    carrier.carry(carried, dt);
    if (soundRate === 0 && pressure.isStale(half, dt)) {
      motion?.placeAsAtStart();
      pressure.buildPreconditioner();
      gas?.renewMass();
    }
    if (magnetism?.pressure.isStale(half, dt)) {
      motion?.placeAsAtStart();
      magnetism.pressure.buildPreconditioner();
    }
    motion?.place(time + dt, dt / 2);
    sides?.checkVolume();
    for (const process of processes) process.afterTransport?.();
    mixing?.afterTransport(mass, spare, half, dt);

    forces.predict(half);
    magnetism?.predict(half);
    heating?.apply(processes, dt, moisture, transportedPhi && gas, phi);
    for (const process of processes) process.push?.(time + dt, half);
    if (transportedPhi) space.scale(transportedPhi, 1, phi);
    pressure.iterations = 0;
    for (let left = outerIterations; left > 0; left--) {
      for (const process of processes) process.beforeSolve?.();
      this.solve(half, dt, left === 1);
      for (const process of processes) process.afterSolve?.(half, dt, left === 1);
    }
    for (const process of processes) process.afterStep?.(time + dt, dt);
  }

  private solve(half: number, dt: number, final: boolean): void {
    const { state: { space, spare, forces, phi: { field: phi }, transportedPhi }, pressure, gas, soundRate } = this.parts;
    pressure.assemble(half, half, true);
    if (soundRate > 0) {
      gas?.pressureFromGasLaw(phi, forces.slots[FlowSlot.Lagged + 3]);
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
