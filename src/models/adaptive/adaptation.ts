import { listOf } from "../../base/text.js";
import type { Advectee } from "../../numerics/mpdata/advection.js";
import { type Measurement, type Memory, remembered } from "../model.js";
import { Equidistribution } from "./equidistribution.js";
import type { Generator } from "./generator.js";
import { type Limiter, MovementLimiter, StepLimiter } from "./limiters.js";
import { type Mover, firstRate, steering } from "./mover.js";
import { Nodes } from "./nodes.js";
import type { Motion } from "./options.js";
import { Part, type Stopwatch } from "./stopwatch.js";
import type { Transfer } from "./transfer.js";
import { Variational } from "./variational.js";
import { Weights } from "./weights.js";

const FOLD_REMEDY = "Try a lower motion.gain, or more motion.smoothing.";

/** @internal Nodes that gather where the fields are steep or curved (Iselin et al. 2002). */
export class AdaptiveMover implements Mover {
  readonly description: string;
  readonly memory: Memory;
  limitedSteps: number = 0;
  sweeps: number = 0;
  private startSweeps: number = 0;
  /** Those that found the target, which all trials of a step share. Undefined until it is found. */
  private targetSweeps: number | undefined;
  private rate: number | undefined;
  private readonly target: Nodes;
  private readonly weights: Weights;
  private readonly generator: Generator;
  private readonly limiter: Limiter;

  constructor(
    private readonly transfer: Transfer,
    private readonly now: Nodes,
    advectees: readonly Advectee[],
    private readonly motion: Motion,
    private readonly stopwatch: Stopwatch,
  ) {
    const { lattice, lattice: { space, axes } } = now;
    this.target = new Nodes(lattice);
    this.weights = new Weights(lattice, motion, advectees.filter(({ name }) => motion.follow.includes(name)));
    this.generator = axes === 1 ? new Equidistribution(space) : new Variational(lattice, motion);
    this.limiter = motion.limiter === "movement" ? new MovementLimiter(transfer, this.target) : new StepLimiter(transfer, this.target);
    this.description = `following ${listOf(motion.follow)} with gain ${motion.gain}, ${axes === 1 ? "equidistributed" : "Brackbill-Saltzman"}, ${motion.limiter} limiter`;
    this.memory = {
      fields: now.shift.components.map((field, axis) => [`${space.grid.coordinates[axis]}_shift`, field]),
      // Numbers are restored after fields, and a checkpoint holds neither halos nor sizes.
      numbers: [remembered<"limitedSteps">("limited_steps", this, "limitedSteps"), ["sweeps", (): number => this.sweeps, (sweeps): void => this.restore(sweeps)]],
    };
  }

  start(sample: () => void): void {
    sample();
    for (let round = 0; round < this.motion.rounds; round++) {
      this.startSweeps += this.findTarget();
      this.now.copy(this.target);
      sample();
    }
    if (this.motion.constantStep) this.rate = firstRate(this.transfer);
  }

  prepare(time: number, dt: number): number {
    this.targetSweeps ??= this.findTarget();
    return steering(this.transfer, this.limiter.fit(time, dt), dt, this.rate);
  }

  finishStep(): void {
    const { limiter, now } = this;
    limiter.confirm?.();
    // Two grids that are whole can have one between them that is not.
    if (limiter.next !== now && limiter.next !== this.target) limiter.next.refuseFold(now, "not-converged", FOLD_REMEDY);
    now.copy(limiter.next);
    this.limitedSteps += Number(limiter.limited);
    this.sweeps += this.targetSweeps ?? 0;
    this.forget();
  }

  forget(): void {
    this.targetSweeps = undefined;
  }

  measure(steps: number): Measurement[] {
    const limited = { name: "limited_steps", units: "1", longName: "steps that the limiter held back", value: this.limitedSteps };
    if (this.now.lattice.axes === 1) return [limited];
    return [
      limited,
      { name: "start_sweeps", units: "1", longName: "sweeps of relaxation for the first grid", value: this.startSweeps },
      { name: "sweeps_per_step", units: "1", longName: "mean sweeps of relaxation in a step", value: this.sweeps / (steps || 1) },
    ];
  }

  private findTarget(): number {
    const { now, target, weights, stopwatch } = this;
    weights.update(now);
    stopwatch.lap(Part.Weights);
    const sweeps = this.generator.generate(target.shift, now, weights.field);
    target.measure();
    target.refuseFold(now, "not-converged", FOLD_REMEDY);
    stopwatch.lap(Part.Grid);
    return sweeps;
  }

  private restore(sweeps: number): void {
    this.sweeps = sweeps;
    this.generator.close(this.now.shift);
    this.now.measure();
    this.forget();
  }
}
