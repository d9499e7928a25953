import type { Field, HaloFiller } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Advection } from "./advection.js";

/** The advector of a flow that is itself part of the solution: extrapolated in time, then averaged to faces. */
export class PrognosedFlow {
  /** G u at cell centres for each axis, at the start of this step and of the last. The owner fills `now`. */
  readonly now: readonly Field[];
  readonly before: readonly Field[];
  /** 0 before the first step. */
  lastStep: number = 0;
  private readonly halos: readonly HaloFiller[];
  private readonly toFaces: Task<"extrapolateToFaces">;

  constructor(private readonly advection: Advection) {
    const { space } = advection;
    this.now = space.grid.shape.map(() => space.field());
    this.before = space.grid.shape.map(() => space.field());
    this.halos = space.grid.shape.map((_, axis) => space.haloFiller(1, { kind: "component", axis }));
    this.toFaces = space.blockTask("extrapolateToFaces");
  }

  setAdvector(dt: number): void {
    const { advection, now, before } = this;
    const { grid, layout, engine } = advection.space;
    const lean = this.lastStep > 0 ? dt / (2 * this.lastStep) : 0;
    for (let axis = 0; axis < now.length; axis++) {
      const weight = dt / (2 * grid.width(axis));
      this.halos[axis](now[axis]);
      this.halos[axis](before[axis]);
      const out = advection.advector.components[axis].start;
      this.toFaces(out, now[axis].start, (1 + lean) * weight, before[axis].start, -lean * weight, layout.strides[axis] * engine.cell);
    }
    advection.fillAdvectorHalo();
  }

  finishStep(dt: number): void {
    for (let axis = 0; axis < this.now.length; axis++) this.before[axis].swap(this.now[axis]);
    this.lastStep = dt;
  }

  /** What a checkpoint must hold. */
  get memory(): [string, Field][] {
    return this.before.map((field, axis) => [`previous_flow_${axis}`, field]);
  }
}
