// The hydrostatic pressure (Clark and Hall 1991, appendix A): a recursion up each column, and one problem in the plane
// for its foot. In q = p / s the recursion is a plain sum, and the plane's problem is symmetric.
import { HALO } from "../../../assembly/records.js";
import { neighbours } from "../../grid/across.js";
import { GridPart, cutOf } from "../../grid/part.js";
import { type Field, Space } from "../../grid/space.js";
import { StructuredGrid } from "../../grid/structured.js";
import { Gcr } from "../../numerics/elliptic/gcr.js";
import { Spectral } from "../../numerics/elliptic/spectral.js";
import { Stencil } from "../../numerics/elliptic/stencil.js";
import { GRAVITY } from "../../physics/air.js";
import type { Reals, Task } from "../../runtime/engine.js";
import { sideWeights, stencilOf } from "./direct.js";
import type { Frame } from "./frame.js";
import type { Level } from "./level.js";
import type { Operators } from "./operators.js";
import { Pressure } from "./pressure.js";
import type { Tiles } from "./tiles.js";

/** This rank's columns. Ranks that share them all solve the same problem. */
function planOf(grid: StructuredGrid): StructuredGrid {
  const [{ axes, boundary, shape }, cut] = [grid.whole, cutOf(grid, 1)];
  const plan = new StructuredGrid(axes.slice(1), boundary.slice(1));
  return cut ? new GridPart(plan, cut.ranks, [cut.starts, [0, shape[2]]]) : plan;
}

export class HydrostaticPressure extends Pressure {
  readonly description: string;
  private readonly plan: Space;
  private readonly foot: Field;
  private readonly residual: Field;
  private readonly gcr: Gcr;
  private readonly rise: Task<"hydrostaticRise">;
  private readonly depth: number;

  constructor(frame: Frame, tiles: Tiles, operators: Operators, spare: Field) {
    super(frame, tiles, operators, spare);
    const { space, spacings, settings: { solver } } = frame;
    const plan = (this.plan = new Space(space.workspace, planOf(space.grid), () => 0));
    [this.foot, this.residual] = [plan.field(), space.field()];
    [this.rise, this.depth] = [tiles.cells.task("hydrostaticRise"), operators.thickness([], GRAVITY * spacings[0], false)];
    space.scale(spare, 1, frame.weight);
    this.sumColumns(this.foot, spare);
    const totals = plan.read(this.foot);
    const weights = stencilOf(plan.grid.shape.map((_, axis) => {
      const beside = ([-1, 1] as const).map((shift) => neighbours(plan.grid, totals, axis, shift));
      return sideWeights(plan, axis, (flat, high) => (totals[flat] + beside[high][flat]) / 2);
    }));
    const [stencil, spectral] = [new Stencil(plan, 1), new Spectral(plan, 1, "pipelined")];
    stencil.set(weights);
    spectral.set(weights);
    this.gcr = new Gcr(plan, stencil, spectral, "spectral", solver);
    this.description = `hydrostatic, with ${this.gcr.description} in the plane`;
  }

  override balance(buoyancy: Field): void {
    this.rise(this.tiles.cells.record, this.field.address, buoyancy.address, this.frame.weight.address, this.depth);
    this.accumulate(this.field);
  }

  project(next: Level, span: number, dt: number): void {
    const { gcr, foot, field, residual, tiles: { level, floors }, frame: { steps, space: { grid } } } = this;
    const up = steps[0];
    next.fillHalos();
    this.findResidual(residual, next, span, dt);
    this.sumColumns(gcr.residual, residual);
    this.plan.fill(foot, 0);
    gcr.solve(foot, this.tolerance(span, dt));
    this.iterations += gcr.iterations;
    this.solves++;
    for (let k = 0; k < grid.shape[0]; k++) level.combine(field.address + k * up, 1, field.address + k * up, 1, foot.address);
    this.push(next, span);
    next.fillHalos(1);
    // ω follows from continuity.
    this.continuity(residual.address, next.addresses, 1, 0);
    this.accumulate(residual);
    floors.combine(next.addresses[0], 1, next.addresses[0], -1, residual.address - up);
    this.frame.fillFluxHalos[0](next.components[0]);
  }

  /** Replaces each value with the sum of its column up to it. Above another rank, the ghosts below get that one's sums. */
  private accumulate(field: Field): void {
    const { tiles: { level, ends }, frame: { steps, space: { grid } } } = this;
    const ranks = cutOf(grid, 0)?.ranks;
    if (ranks && !ends[0]) ranks.exchange([], [{ rank: ranks.rank - 1, data: this.planeOf(field, -1) }]);
    for (let k = Number(ends[0]), at = field.address + k * steps[0]; k < grid.shape[0]; k++, at += steps[0]) level.combine(at, 1, at, 1, at - steps[0]);
    if (ranks && !ends[1]) ranks.exchange([{ rank: ranks.rank + 1, data: this.planeOf(field, grid.shape[0] - 1) }], []);
  }

  /** It overwrites `field`. */
  private sumColumns(totals: Field, field: Field): void {
    const { steps, space: { grid } } = this.frame;
    const ranks = cutOf(grid, 0)?.ranks;
    const top = grid.shape[0] - 1;
    this.accumulate(field);
    ranks?.broadcast(this.planeOf(field, top), ranks.size - 1);
    this.tiles.level.combine(totals.address, 1, field.address + top * steps[0]);
  }

  private planeOf({ index }: Field, level: number): Reals {
    const { layout: { origin, strides: [up] }, engine } = this.frame.space;
    const start = index - origin + (HALO + level) * up;
    return engine.reals.subarray(start, start + up);
  }
}
