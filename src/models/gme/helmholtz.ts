// The implicit part of a step: one Helmholtz problem for each of the fastest vertical modes.
import { HelmholtzSlot, MODE_GROUP, ModeCell } from "../../../assembly/gme/records.js";
import { FoehnError } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { ColumnSpace } from "../../grid/columns/column-space.js";
import type { Field } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Diamonds } from "./diamonds.js";
import type { VerticalMode } from "./levels.js";

const MOST_SWEEPS = 500;
/** Neighbours across a diamond's edge can share a colour, and then a larger factor diverges. */
const MOST_RELAXATION = 1.6;

export class Helmholtz {
  readonly groups: number;
  /** Addresses for `LeapSlot`. */
  readonly projections: number;
  readonly planes: Field;
  /** Those that each mode took in the last solve. */
  readonly sweeps: Int32Array;
  readonly unknown: Field;
  readonly forcing: Field;
  private readonly record: number;
  /** Cells for a node. */
  private readonly depth: number;
  /** In `reals`: the stiffness, the response, the relaxation factors, and then the residuals. */
  private readonly factors: number;
  private readonly goals: Float64Array;
  private readonly own: Float64Array;
  private readonly all: Float64Array;
  private readonly force: Task<"forceModes">;
  private readonly relax: Task<"relaxModes">;
  private readonly spread: Task<"spreadModes">;

  constructor(
    private readonly diamonds: Diamonds,
    private readonly modes: readonly VerticalMode[],
    private readonly tolerance: number,
  ) {
    const { workspace, workspace: { engine }, near: { columns, ranks }, levels, items, patches: { rows, width } } = diamonds;
    const [count, groups] = [modes.length, (this.groups = Math.ceil(modes.length / MODE_GROUP))];
    const table = workspace.cells(groups * (levels + 1) * ModeCell.Size);
    modes.forEach(({ fromWind, fromWarmth, toWind, toWarmth }, mode) => {
      const first = table + Math.floor(mode / MODE_GROUP) * (levels + 1) * ModeCell.Size + (mode % MODE_GROUP);
      const parts = [[ModeCell.FromWind, fromWind], [ModeCell.FromWarmth, fromWarmth], [ModeCell.ToWind, toWind], [ModeCell.ToWarmth, toWarmth]] as const;
      for (const [cell, values] of parts) values.forEach((value, k) => (engine.reals[first + k * ModeCell.Size + cell] = value));
    });
    this.projections = (table * engine.cell) | 0;
    this.planes = new ColumnSpace(workspace, columns, { levels: 3 * groups * MODE_GROUP, width }).field();
    const depth = (this.depth = Math.ceil(count / engine.lanes) * engine.lanes);
    const nodes = new ColumnSpace(workspace, columns, { levels: count, width: 1, depth });
    [this.unknown, this.forcing, this.factors] = [nodes.field(), nodes.field(), workspace.cells((3 + items) * depth)];
    const tables = [0, 1, 2, 3].map((k) => ((this.factors + k * depth) * engine.cell) | 0);
    this.record = workspace.record(Object.assign(new Array<number>(HelmholtzSlot.Size), [count, depth * engine.cell, this.unknown.address, this.forcing.address, ...tables])).address;
    [this.sweeps, this.goals, this.own, this.all] = [new Int32Array(count), new Float64Array(count), new Float64Array(count), new Float64Array(count * (ranks?.size ?? 0))];
    const work = columns.count * count;
    [this.force, this.relax, this.spread] = [engine.task("forceModes", items, work / 2), engine.task("relaxModes", items, work / 4), engine.task("spreadModes", rows.length, work / 4)];
  }

  /** Turns the planes that the explicit step has left into d and π. `tau` is the implicit part of the interval. */
  solve(flow: number, tau: number): void {
    const { diamonds: { record: diamonds, workspace: { engine }, mesh }, modes, factors, depth, sweeps, goals, own, unknown } = this;
    const relaxation = factors + 2 * depth;
    for (let mode = 0; mode < modes.length; mode++) {
      const squared = modes[mode].speed ** 2;
      // Young's factor, from the rate of Jacobi's method on regular hexagons.
      const coupling = (4 * tau * tau * squared) / mesh.meanSpacing ** 2;
      const jacobi = coupling / (1 + coupling);
      engine.reals[factors + mode] = tau * tau * squared;
      engine.reals[factors + depth + mode] = tau * squared;
      engine.reals[relaxation + mode] = Math.min(MOST_RELAXATION, 2 / (1 + Math.sqrt(1 - jacobi * jacobi)));
    }
    this.planes.space.refresh(this.planes);
    this.force(diamonds, flow, this.record, tau);
    unknown.space.fill(unknown, 0);
    for (let sweep = 1, active = modes.length; active > 0; sweep++) {
      for (let colour = 0; colour < 3; colour++) {
        this.relax(diamonds, this.record, colour, active * engine.cell);
        unknown.space.refresh(unknown);
      }
      this.findResiduals(active);
      for (let mode = 0; mode < active; mode++) {
        if (engine.reals[relaxation + mode] === 0) continue;
        if (sweep === 1) goals[mode] = this.tolerance * own[mode];
        sweeps[mode] = sweep;
        if (!(own[mode] > goals[mode])) engine.reals[relaxation + mode] = 0;
        else if (sweep === MOST_SWEEPS) throw this.failure(mode);
      }
      while (active > 0 && engine.reals[relaxation + active - 1] === 0) active--;
    }
    this.spread(diamonds, flow, this.record);
  }

  private findResiduals(active: number): void {
    const { diamonds: { items, near: { ranks }, workspace: { engine: { reals } } }, own, all, depth } = this;
    for (let mode = 0; mode < active; mode++) {
      let largest = 0;
      for (let item = 0, at = this.factors + 3 * depth + mode; item < items; item++, at += depth) if (reals[at] > largest) largest = reals[at];
      own[mode] = largest;
    }
    ranks?.gather(own, all);
    for (let at = 0; at < all.length; at++) own[at % own.length] = Math.max(own[at % own.length], all[at]);
  }

  private failure(mode: number): FoehnError {
    const fall = (this.own[mode] * this.tolerance) / this.goals[mode];
    const message = `The residual of vertical mode ${mode + 1} fell to ${formatNumber(fall)} of its first in ${MOST_SWEEPS} sweeps, and not to ${this.tolerance}. Try a larger dynamics.tolerance or a shorter step.`;
    return new FoehnError("not-converged", { mode: mode + 1, fall, sweeps: MOST_SWEEPS }, message);
  }
}
