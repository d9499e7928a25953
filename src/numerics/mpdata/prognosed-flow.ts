import type { End } from "../../grid/ends.js";
import type { FaceField, Field, HaloFiller } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Advection } from "./advection.js";

/** The advector of a flow that is itself part of the solution: extrapolated in time, then averaged to faces. */
export class PrognosedFlow {
  /** G u at cell centres for each axis, at the start of this step and of the last. The owner fills `now`. */
  readonly now: readonly Field[];
  readonly before: readonly Field[];
  /** 0 before the first step. */
  lastStep: number = 0;
  /** That of the present advector. */
  preparedStep: number = 0;
  private readonly halos: readonly HaloFiller[];
  private readonly toFaces: Task<"extrapolateToFaces">;

  /** Beyond `nodalEnds` the flow is extrapolated, so that their nodes have the one-sided divergence. */
  constructor(
    private readonly advection: Advection,
    private readonly nodalEnds: readonly End[] = [],
  ) {
    const { space } = advection;
    this.now = space.grid.shape.map(() => space.field());
    this.before = space.grid.shape.map(() => space.field());
    this.halos = space.grid.shape.map((_, axis) => space.haloFiller(1, { kind: "component", axis }));
    this.toFaces = space.blockTask("extrapolateToFaces");
  }

  /** The flow in the middle of a step is 1 + this times `now`, less this times `before`. */
  leanFor(dt: number): number {
    return this.lastStep > 0 ? dt / (2 * this.lastStep) : 0;
  }

  setAdvector(dt: number): void {
    const { advection, now, before } = this;
    const { grid, layout, engine } = advection.space;
    const lean = this.leanFor(dt);
    for (let axis = 0; axis < now.length; axis++) {
      const weight = dt / (2 * grid.width(axis));
      this.halos[axis](now[axis]);
      this.halos[axis](before[axis]);
      for (const end of this.nodalEnds) {
        if (end.axis !== axis) continue;
        end.extrapolate(now[axis]);
        end.extrapolate(before[axis]);
      }
      const out = advection.advector.components[axis].start;
      this.toFaces(out, now[axis].start, (1 + lean) * weight, before[axis].start, -lean * weight, layout.strides[axis] * engine.cell);
    }
    advection.fillAdvectorHalo();
    this.preparedStep = dt;
  }

  /** One component of `out` from a field that is like G u, as for a step of `dt`. */
  averageToFaces(out: FaceField, axis: number, centred: Field, dt: number): void {
    const { grid, layout, engine } = this.advection.space;
    this.halos[axis](centred);
    this.toFaces(out.components[axis].start, centred.start, dt / (2 * grid.width(axis)), centred.start, 0, layout.strides[axis] * engine.cell);
  }

  /**
   * For waves that extrapolation would let grow. `now` holds the flow after half a step of its forces, and only what
   * advection did in the last step is extrapolated. After this step's advection, fill `now` again and call `noteChange`.
   */
  predictByForce(dt: number): void {
    this.noteChange();
    this.setAdvector(dt);
    this.finishStep(dt);
  }

  /** before = now - before, which turns an earlier flow into the change since, and back. */
  noteChange(): void {
    for (let axis = 0; axis < this.now.length; axis++) this.advection.space.combine(this.before[axis], 1, this.now[axis], -1, this.before[axis]);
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
