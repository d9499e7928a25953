// Carries the tracers over one step. They have one time level, so a trajectory is half as long as a leap.
import { LeapSlot, Unknown } from "../../../assembly/gme/records.js";
import { FoehnError } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import type { Field } from "../../grid/space.js";
import type { ColumnAir } from "../../physics/columns/air.js";
import type { Task } from "../../runtime/engine.js";
import type { Table } from "../../runtime/workspace.js";
import type { Diamonds } from "./diamonds.js";
import type { Flow } from "./flow.js";

/** Quadratic interpolation to one point beside each node. */
export class Interpolator {
  /** For each column: the largest γ₁ + γ₂ of the last call. */
  readonly reach: Field;
  private readonly points: Table;
  private readonly interpolateTask: Task<"interpolateAtPoints">;
  private readonly departTask: Task<"traceBackward">;

  /** The fields are for the points, in metres east and north of their nodes, and for the gradient. */
  constructor(
    private readonly diamonds: Diamonds,
    readonly fields: Readonly<Record<"x" | "y" | "east" | "north", Field>>,
  ) {
    [this.reach, this.points] = [diamonds.surface.field(), diamonds.workspace.words(5)];
    [this.interpolateTask, this.departTask] = [diamonds.task("interpolateAtPoints", 2), diamonds.task("traceBackward", 2)];
  }

  /** Sets the points to where the wind in `east` and `north` brings the air from. */
  depart(dt: number): void {
    const { diamonds: { near, record }, fields: { x, y, east, north } } = this;
    near.refresh(east);
    near.refresh(north);
    this.departTask(record, x.address, y.address, east.address, north.address, dt);
  }

  /** With `quadratic` false it is linear. */
  interpolate(out: Field, field: Field, clip: number, quadratic: boolean = true): void {
    const { diamonds, diamonds: { near, record, workspace: { engine: { words } } }, fields: { x, y, east, north }, points: { index, address } } = this;
    if (quadratic) {
      diamonds.gradient(east, north, field);
      near.refresh(east);
      near.refresh(north);
    } else {
      near.fill(east, 0);
      near.fill(north, 0);
    }
    words[index] = x.address;
    words[index + 1] = y.address;
    words[index + 2] = east.address;
    words[index + 3] = north.address;
    words[index + 4] = this.reach.address;
    this.interpolateTask(record, out.address, field.address, address, clip);
  }

  /** It never extrapolates. */
  checkReach(): void {
    const { reach, diamonds: { surface } } = this;
    const courant = surface.largest(reach);
    if (courant <= 1) return;
    const cell = surface.find(reach, (value) => value >= courant) ?? [0];
    throw new FoehnError("courant-exceeded", { courant, limit: 1, cell }, `A trajectory starts ${formatNumber(courant)} times as far away as the nearest nodes of ${surface.grid.describeCell(cell)}. Try a shorter step.`);
  }
}

export class Carriage {
  private readonly interpolator: Interpolator;
  private readonly tracers: readonly (readonly [field: Field, fixed: Field])[];
  private readonly lift: Task<"carryAcrossLayers">;
  private readonly smooth: Task<"smoothAndFill">;

  /** It works in the memory of the air. `fixed` are the accounts of floors. */
  constructor(
    private readonly diamonds: Diamonds,
    private readonly flow: Flow,
    private readonly air: ColumnAir,
    fixed: ReadonlyMap<string, Field>,
    private readonly clip: number,
  ) {
    flow.set(LeapSlot.Descent, diamonds.space.field().address);
    this.interpolator = new Interpolator(diamonds, { x: air.pressure, y: air.thickness, east: air.u, north: air.v });
    this.tracers = [...air.tracers].map(([name, field]) => [field, fixed.get(name) as Field]);
    [this.lift, this.smooth] = [diamonds.task("carryAcrossLayers", 1), diamonds.task("smoothAndFill", 0.2)];
  }

  /** Comes when the flow has been shifted. Only vapour is diffused, by `damping`, which is |dt| K₄. */
  step(dt: number, damping: number): void {
    const { diamonds, diamonds: { space, record }, flow, air, interpolator, tracers, clip } = this;
    space.combine(air.u, 0.5, flow.old[Unknown.U], 0.5, flow.now[Unknown.U]);
    space.combine(air.v, 0.5, flow.old[Unknown.V], 0.5, flow.now[Unknown.V]);
    interpolator.depart(dt);
    for (let index = 0; index < tracers.length; index++) {
      const field = tracers[index][0];
      interpolator.interpolate(air.temperature, field, clip);
      if (index === 0) interpolator.checkReach();
      if (field === air.vapour) diamonds.biharmonic(air.u, field, air.v);
      this.lift(record, flow.record, field.address, air.temperature.address, clip, dt);
      if (field === air.vapour) this.smooth(record, flow.record, field.address, air.u.address, tracers[index][1].address, damping);
    }
  }
}
