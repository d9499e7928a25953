// Forces that act toward rest or equilibrium, once in a step.
import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { exp } from "../../base/math.js";
import { sectionAt } from "../../grid/across.js";
import { equilibriumTheta, frictionRate, thermalRate } from "../../physics/held-suarez.js";
import type { Dynamics, Process } from "./process.js";

/** Turns heights into σ, in metres. */
const SCALE_HEIGHT = 7000;

/** Held and Suarez 1994. The boundary layer follows the ground. */
export function heldSuarez({ advection: { space }, setting: { grid, ambient: { heights, latitudes, u } }, profiles, forces: { slots, zero } }: Dynamics): Process {
  const ground = sectionAt(grid, heights, 0, 0);
  const byNode = (value: (latitude: number, sigma: number) => number, aboveGround: boolean): Float64Array =>
    heights.map((z, flat) => value(latitudes?.[flat] ?? 0, exp(((aboveGround ? ground[flat % ground.length] : 0) - z) / SCALE_HEIGHT)));
  const [target, cooling, friction] = [byNode(equilibriumTheta, false), byNode(thermalRate, true), byNode((_, sigma) => frictionRate(sigma), true)].map((values) => profiles.fixed(values));
  const calm = slots[FlowSlot.Offset] === slots[FlowSlot.Ambient] ? zero : profiles.fixed(u.map((wind) => -wind));
  const relax = space.blockTask("relax");
  return {
    description: "Held-Suarez forcing",
    beforeTransport(dt): void {
      relax(slots[FlowSlot.State].start, calm.start, friction.start, dt);
      relax(slots[FlowSlot.State + 1].start, zero.start, friction.start, dt);
    },
    warm: (theta, dt) => relax(theta.start, target.start, cooling.start, dt),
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
