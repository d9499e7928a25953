import { FoehnError, invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { evaluator } from "../../numerics/formula/evaluator.js";
import { type Expression, call, number } from "../../numerics/formula/expression.js";
import type { Scope } from "../../numerics/formula/scope.js";
import type { Memory } from "../model.js";
import { type NodeInput, formulaAt } from "./inputs.js";
import type { Lattice } from "./lattice.js";
import type { Mover } from "./mover.js";
import { Nodes } from "./nodes.js";
import type { Motion } from "./options.js";
import { Part, type Stopwatch } from "./stopwatch.js";
import type { Transfer } from "./transfer.js";

const KEYS = ["shiftX", "shiftY"] as const;
/** Times of every size, and shares of an edge, at which no usual formula happens to vanish. */
const TRIAL_TIMES = [0, 0.00371, 0.0371, 0.371, 3.71, 37.1, 371, 3710, 37_100, 371_000];
const TRIAL_SHARES = [0, 0.137, 0.419, 0.773, 1];

/** Refuses shifts that take an edge with them, or that tear a periodic axis apart. They count cells. */
function checkEdges(lattice: Lattice, shifts: readonly Expression[]): void {
  const { coordinates } = lattice.space.grid;
  const between = (axis: number, share: number): number => lattice.bounds(axis).reduce((low, high) => low + share * (high - low));
  shifts.forEach((shift, component) => {
    const evaluate = evaluator(shift, coordinates);
    for (const [axis, name] of coordinates.entries()) {
      if (axis !== component && !lattice.wraps(axis)) continue;
      for (const [time, share] of TRIAL_TIMES.flatMap((each) => TRIAL_SHARES.map((other) => [each, other]))) {
        const values = TRIAL_SHARES.map((along) => evaluate({ position: coordinates.map((_, each) => between(each, each === axis ? along : share)), time, flat: 0 }));
        const [low, high] = [values[0], values[values.length - 1]];
        const gap = lattice.wraps(axis) ? Math.abs(high - low) : Math.max(Math.abs(low), Math.abs(high));
        if (!(gap > 1e-6 * Math.max(1, ...values.map(Math.abs)))) continue;
        const rule = lattice.wraps(axis) ? `be the same at both ends of the periodic axis ${name}` : `be 0 at both ends of ${name}, where the edges stay in place`;
        throw invalidOption(`motion.${KEYS[component]}`, `motion.${KEYS[component]} must ${rule}, but is off by ${formatNumber(gap, 3)} cells at t = ${time} s.`);
      }
    }
  });
}

/** @internal Nodes that follow formulas. */
export class PrescribedMover implements Mover {
  readonly description: string = "prescribed";
  readonly memory: Memory;
  private readonly next: Nodes;
  private readonly shifts: readonly NodeInput[];
  /** Those of the present and the prepared nodes. The clock's time can differ from a sum of steps in the last bit. */
  private time: number = 0;
  private nextTime: number = 0;

  constructor(
    private readonly transfer: Transfer,
    private readonly now: Nodes,
    scope: Scope,
    motion: Motion,
    private readonly stopwatch: Stopwatch,
  ) {
    const { lattice } = now;
    const shifts = lattice.space.grid.axes.map(({ spacing }, axis) => call("/", scope.expression(`motion.${KEYS[axis]}`, motion[KEYS[axis]]), number(spacing)));
    checkEdges(lattice, shifts);
    this.next = new Nodes(lattice);
    this.shifts = shifts.map((shift, axis) => formulaAt(lattice, scope, `motion.${KEYS[axis]}`, shift, lattice.indices, false));
    this.memory = { fields: [], numbers: [["grid_time", (): number => this.time, (time): void => this.moveTo(time)]] };
  }

  start(sample: () => void): void {
    this.moveTo(0);
    sample();
  }

  prepare(time: number, dt: number): number {
    this.place(time + dt);
    this.stopwatch.lap(Part.Grid);
    return this.transfer.assemble(this.next, time, dt);
  }

  finishStep(): void {
    this.now.copy(this.next);
    this.time = this.nextTime;
  }

  private moveTo(time: number): void {
    this.place(time);
    this.finishStep();
  }

  private place(time: number): void {
    const { next, now, shifts } = this;
    for (let axis = 0; axis < shifts.length; axis++) shifts[axis](next.shift.components[axis], time);
    next.measure();
    if (!Number.isFinite(now.lattice.space.sum(next.size))) {
      const { cell, place } = now.greatest(next.size);
      throw new FoehnError("non-finite", { field: "The shift", cell }, `The shift of the nodes is not finite in ${place}. Check its formulas.`);
    }
    next.refuseFold(now, "invalid-mesh", "Give motion a smaller or smoother shift, so that no node overtakes its neighbour.");
    this.nextTime = time;
  }
}
