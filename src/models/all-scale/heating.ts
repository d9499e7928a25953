import { FlowSlot } from "../../../assembly/all-scale/records.js";
import type { Field } from "../../grid/space.js";
import type { Gas } from "./gas.js";
import type { Moisture } from "./moisture.js";
import type { Flow, Process } from "./process.js";

/** Lets processes warm the air as it is predicted at the end of the step, so that the buoyancy feels it at once. */
export class Heating {
  /** The full θ that they change. */
  readonly theta: Field;
  private readonly ambientTheta: Field;

  constructor(private readonly flow: Flow) {
    this.theta = flow.space.field();
    this.ambientTheta = flow.profiles.of(({ theta }) => theta);
  }

  /** With a `gas`, `phi` is its φ′. */
  apply(processes: readonly Process[], dt: number, moisture: Moisture | undefined, gas: Gas | undefined, phi: Field): void {
    const { theta, flow: { space, spare: warming, forces: { slots, zero } } } = this;
    space.combine(theta, 1, this.ambientTheta, 1, slots[FlowSlot.Lagged + 3]);
    space.scale(warming, 1, theta);
    for (const process of processes) process.warm?.(theta, dt);
    space.combine(warming, 1, theta, -1, warming);
    space.combine(slots[FlowSlot.State + 3], 1, slots[FlowSlot.State + 3], 1, warming);
    space.combine(slots[FlowSlot.Lagged + 3], 1, slots[FlowSlot.Lagged + 3], 1, warming);
    gas?.expand(phi, theta, warming, moisture?.vapour ?? zero, moisture?.moistening ?? zero);
  }
}
