// Forces that act toward rest or equilibrium, once in a step.
import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { exp } from "../../base/math.js";
import type { Field } from "../../grid/space.js";
import { equilibriumTheta, frictionRate, thermalRate } from "../../physics/held-suarez.js";
import type { Dynamics, Flow, Process } from "./process.js";

/** Turns heights into σ, in metres. */
const SCALE_HEIGHT = 7000;

/** Held and Suarez 1994. The boundary layer follows the ground. */
export function heldSuarez({ space, setting, profiles, forces: { slots, zero } }: Flow): Process {
  const [{ moves, ambient: { heights } }, ground] = [setting, setting.groundHeights()];
  const nearGround = (value: (sigma: number) => number): Field => profiles.fixed(heights.map((z, flat) => value(exp((ground[flat] - z) / SCALE_HEIGHT))));
  const byPlace = (value: (latitude: number, sigma: number) => number): Field => profiles.of((air) => air.heights.map((z, flat) => value(air.latitudes?.[flat] ?? 0, exp(-z / SCALE_HEIGHT))));
  // The thermal rate is that aloft, plus a factor of latitude times one that stays with the levels.
  const aloft = thermalRate(0, 0);
  const [target, friction, tropical, low] = [byPlace(equilibriumTheta), nearGround(frictionRate), byPlace((latitude) => thermalRate(latitude, 1) - aloft), nearGround((sigma) => (thermalRate(0, sigma) - aloft) / (thermalRate(0, 1) - aloft))];
  const [cooling, least] = [space.field(), profiles.uniform(aloft)];
  const renewCooling = (): void => (space.multiply(cooling, 1, tropical, low), space.combine(cooling, 1, cooling, 1, least));
  renewCooling();
  const calm = slots[FlowSlot.Offset] === slots[FlowSlot.Ambient] ? zero : profiles.of(({ u }) => u.map((wind) => -wind));
  const relax = space.blockTask("relax");
  return {
    description: "Held-Suarez forcing",
    beforeTransport(dt): void {
      relax(slots[FlowSlot.State].start, calm.start, friction.start, dt);
      relax(slots[FlowSlot.State + 1].start, zero.start, friction.start, dt);
    },
    warm(theta, dt): void {
      if (moves) renewCooling();
      relax(theta.start, target.start, cooling.start, dt);
    },
  };
}

export function surfaceDrag({ advection: { space }, forces }: Dynamics, coefficient: number): Process {
  const { grid, layout, engine } = space;
  const run = engine.task("dragGround", grid.offsets[0] === 0 ? layout.segments / grid.shape[0] : 0, grid.cells / grid.shape[0]);
  return {
    description: `surface drag ${coefficient}`,
    beforeTransport: (dt) => run(space.record, forces.link(), (2 * coefficient * dt) / grid.width(0), Number(forces.slots[FlowSlot.State + 1] !== forces.zero)),
  };
}
