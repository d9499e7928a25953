import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { extremesOver } from "../../grid/across.js";
import type { Field } from "../../grid/space.js";
import type { Flow, Process } from "./process.js";

/** Carries the whole θ, so that the buoyancy is known before the pressure (Szmelter et al. 2015, §2.2). `ambientTheta` is what that adds to θ′. */
export function explicitBuoyancy({ space, setting: { grid, ambient, gravity }, forces: { slots, zero } }: Flow, ambientTheta: Field): Process {
  slots.fill(zero, FlowSlot.AmbientGradient, FlowSlot.AmbientGradient + 3);
  const frequency = Math.sqrt(extremesOver(grid, ambient.gradients.theta.map((rise, node) => Math.max(0, (gravity * rise) / ambient.buoyantTheta[node])))[1]);
  const add = (sign: number): void => space.combine(slots[FlowSlot.State + 3], 1, slots[FlowSlot.State + 3], sign, ambientTheta);
  return { description: "explicit buoyancy", courant: (dt) => dt * frequency, beforeTransport: () => add(1), afterTransport: () => add(-1) };
}
