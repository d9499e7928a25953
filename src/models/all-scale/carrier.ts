import { FlowSlot } from "../../../assembly/all-scale/records.js";
import type { Field, HaloFiller } from "../../grid/space.js";
import type { Advectee } from "../../numerics/mpdata/advection.js";
import { PrognosedFlow } from "../../numerics/mpdata/prognosed-flow.js";
import { describeScheme, reachOf } from "../../numerics/mpdata/scheme.js";
import { SemiLagrangian } from "../../numerics/semi-lagrangian.js";
import type { Task } from "../../runtime/engine.js";
import type { Gas } from "./gas.js";
import type { Motion } from "./motion.js";
import type { GridPressure } from "./grid-pressure.js";
import type { Dynamics } from "./process.js";
import type { Carrier } from "./stepper.js";

/** The transport of a step: MPDATA under whatever weighs the fields, or interpolation along trajectories. */
export class GridCarrier implements Carrier {
  readonly flow: PrognosedFlow;
  readonly courantLimit: number;
  readonly conserves: boolean;
  private readonly trajectories: { solver: SemiLagrangian; courants: readonly Field[]; halos: readonly HaloFiller[]; divide: Task<"divide"> } | undefined;

  constructor(
    private readonly dynamics: Dynamics,
    private readonly gas: Gas | undefined,
    private readonly motion: Motion | undefined,
    private readonly pressure: GridPressure,
    semiLagrangian: boolean,
  ) {
    const { advection, advection: { space, scheme }, forces } = dynamics;
    this.flow = new PrognosedFlow(advection, pressure.operator.ends.filter(({ edge }) => edge === "open"));
    const last = space.grid.shape.length - 1;
    this.flow.now.forEach((field, axis) => (forces.slots[FlowSlot.MassFlux + (axis === 0 ? 2 : last - axis)] = field));
    if (semiLagrangian) {
      const solver = new SemiLagrangian(space, { reach: reachOf(scheme), monotone: scheme.nonoscillatory });
      this.trajectories = { solver, courants: this.flow.now.map(() => space.field()), halos: this.flow.now.map((_, axis) => space.haloFiller(1, { kind: "component", axis })), divide: space.blockTask("divide") };
    }
    this.conserves = !semiLagrangian;
    // A density is always carried by MPDATA.
    this.courantLimit = this.trajectories && !gas ? this.trajectories.solver.courantLimit * Math.min(1, scheme.courantLimit) : scheme.courantLimit;
  }

  get description(): string {
    const { scheme } = this.dynamics.advection;
    return this.trajectories ? `semi-Lagrangian, cubic${scheme.nonoscillatory ? ", bounded" : ""}` : describeScheme(scheme);
  }

  /** Returns the wind's Courant number, and leaves that of each node in `courants`. */
  prepare(dt: number): number {
    const { flow, trajectories, dynamics: { advection, advection: { space }, forces } } = this;
    flow.setAdvector(dt);
    if (!trajectories) return advection.courant();
    const { solver, courants, halos, divide } = trajectories;
    const lean = flow.leanFor(dt);
    const weight = this.motion?.weightHalfway(advection.advector, solver.spare) ?? forces.slots[FlowSlot.Weight];
    for (let axis = 0; axis < courants.length; axis++) {
      space.combine(courants[axis], 1 + lean, flow.now[axis], -lean, flow.before[axis]);
      divide(courants[axis].start, courants[axis].start, weight.start, dt / space.grid.width(axis));
      halos[axis](courants[axis]);
    }
    const longest = solver.setFlow(courants);
    return this.gas ? Math.max(longest, advection.courant()) : longest;
  }

  get courants(): Field {
    return this.trajectories && !this.gas ? this.trajectories.solver.spare : this.dynamics.advection.spare;
  }

  /** Inflow copies the end nodes. Copies of their forces would feed the pressure of period 2δt, which then grows. */
  closeForcing(forcing: Field): void {
    for (const end of this.pressure.operator.ends) if (end.edge === "open") end.scale(forcing, 0);
  }

  carry(fields: readonly Advectee[], dt: number): void {
    const { flow, pressure } = this;
    if (this.dynamics.setting.equations !== "acoustic") {
      this.advect(fields);
      return flow.finishStep(dt);
    }
    pressure.noteMassFlux(flow.now);
    flow.predictByForce(dt);
    this.advect(fields);
    pressure.noteMassFlux(flow.now);
    flow.noteChange();
  }

  shearOf(wind: readonly Advectee[]): number {
    const { space } = this.dynamics.advection;
    let shear = 0;
    for (const { field, fillHalo } of wind) {
      fillHalo(field);
      for (let axis = 0; axis < space.grid.shape.length; axis++) shear = Math.max(shear, space.largestStep(field, axis) / space.grid.width(axis));
    }
    return shear;
  }

  private advect(fields: readonly Advectee[]): void {
    const { gas, motion, trajectories, dynamics: { advection } } = this;
    motion?.carry(advection.advector);
    if (gas) {
      advection.advectDensity(gas.density);
      advection.jacobian = gas.renewMass();
    }
    for (const field of fields) {
      if (trajectories) trajectories.solver.advect(field);
      else advection.advect(field, (gas ?? motion) !== undefined);
    }
    if (gas) advection.jacobian = gas.jacobian;
  }
}
