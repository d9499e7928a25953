import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { formatDuration } from "../../base/duration.js";
import type { Field } from "../../grid/space.js";
import { type Memory, type Variable, remembered } from "../model.js";
import type { Dynamics, Process, Read } from "./process.js";
import { zonalMeans } from "./report.js";
import { VARIABLES } from "./variables.js";

const NAMES = ["u", "v", "w", "theta"] as const;

/** Means along x or longitude, and over the steps that end after a time. Until then they are those of the present state. */
export class Averages implements Process {
  readonly description: string;
  readonly variables: readonly Variable[] = VARIABLES.filter(({ name }) => NAMES.some((wanted) => wanted === name)).map(({ name, units, longName }) => ({ name: `${name}_zonal`, units, longName: `zonal and time mean of ${longName}`, lacks: "x" }));
  seconds: number = 0;
  /** Over time, of the fields as they are transported. */
  private readonly integrals: readonly Field[];

  constructor(
    private readonly dynamics: Dynamics,
    private readonly from: number,
  ) {
    this.description = `means from ${formatDuration(from)}`;
    this.integrals = NAMES.map(() => dynamics.advection.space.field());
  }

  afterStep(time: number, dt: number): void {
    const [{ advection: { space }, forces: { slots } }, counted] = [this.dynamics, Math.min(dt, time - this.from)];
    if (counted <= 0) return;
    this.seconds += counted;
    for (let k = 0; k < NAMES.length; k++) space.combine(this.integrals[k], 1, this.integrals[k], counted, slots[FlowSlot.State + k]);
  }

  derived(name: string, read: Read): Float64Array {
    const [{ advection: { space }, forces: { slots } }, k] = [this.dynamics, NAMES.findIndex((each) => `${each}_zonal` === name)];
    const [integral, state] = [this.integrals[k], slots[FlowSlot.State + k]].map((field) => space.read(field));
    return zonalMeans(this.dynamics.setting, read(NAMES[k]).map((value, flat) => (this.seconds > 0 ? value - state[flat] + integral[flat] / this.seconds : value)));
  }

  memory(): Memory {
    return { fields: NAMES.map((name, k) => [`integral_${name}`, this.integrals[k]]), numbers: [remembered("averaged", this, "seconds")] };
  }
}
