// Two ways to keep a step within the extended Courant condition (Iselin et al. 2002, section 2c).
import { FoehnError } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import type { Field } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import { Nodes } from "./nodes.js";
import type { Transfer } from "./transfer.js";

/** Keeps each trial clear of the limit, to which the next would otherwise only creep. */
const MARGIN = 0.99;
/** After this many trials the nodes stand. */
const MOST_TRIALS = 20;

/** @internal */
export interface Limiter {
  /** Where the nodes end in the step that was last fitted. */
  readonly next: Nodes;
  /** Whether it held that step back. */
  readonly limited: boolean;
  /** Assembles a step toward `target`, and returns the Courant number that is to steer its length. */
  fit(time: number, dt: number): number;
  /** Throws if the fitted step must not be taken. */
  confirm?(): void;
}

/** @internal Scales all moves by one share, so that no node overtakes another (eq. 14). Steps follow the standing grid. */
export class MovementLimiter implements Limiter {
  next: Nodes;
  limited: boolean = false;
  private readonly partial: Nodes;
  private readonly room: Field;
  private readonly moveShares: Task<"moveShares">;

  constructor(
    private readonly transfer: Transfer,
    private readonly target: Nodes,
  ) {
    const { lattice, lattice: { space } } = target;
    this.next = this.partial = new Nodes(lattice);
    this.room = space.field();
    this.moveShares = space.blockTask("moveShares");
  }

  fit(time: number, dt: number): number {
    const { transfer, transfer: { advection, advection: { spare, scheme }, now, courants, jacobian }, target, target: { lattice, lattice: { space } }, partial, room } = this;
    const standing = transfer.assemble(now, time, dt);
    space.multiply(room, 1, courants, jacobian);
    space.combine(room, scheme.courantLimit, jacobian, -1, room);
    let courant = transfer.assemble((this.next = target), time, dt);
    this.limited = !advection.allows(courant);
    // Nodes that go with the flow can allow a step that the standing grid does not. If they do not, no share will.
    if (!advection.allows(standing)) return this.limited ? transfer.assemble((this.next = now), time, dt) : courant;
    for (let trial = 1, share = 1; !advection.allows(courant); trial++) {
      if (trial > MOST_TRIALS) return transfer.assemble((this.next = now), time, dt);
      this.moveShares(spare.start, room.start, courants.start, jacobian.start, scheme.courantLimit);
      share *= -MARGIN * space.largest(spare);
      lattice.combine(partial.shift, 1 - share, now.shift, share, target.shift);
      partial.measure();
      courant = transfer.assemble((this.next = partial), time, dt);
    }
    return standing;
  }
}

/** @internal Lets the nodes go all the way, and asks for a step in the interval that every face allows (eq. 12). */
export class StepLimiter implements Limiter {
  /** The step is shorter than the standing grid would have it. */
  limited: boolean = false;
  private readonly ofFlow: Field;
  private readonly shortest: Field;
  private readonly longest: Field;
  private readonly stepBounds: Task<"stepBounds">;
  private dt: number = 0;
  private courant: number = 0;

  constructor(
    private readonly transfer: Transfer,
    readonly next: Nodes,
  ) {
    const { space } = next.lattice;
    this.ofFlow = space.field();
    this.shortest = space.field();
    this.longest = space.field();
    this.stepBounds = space.blockTask("stepBounds", 1 / 4);
  }

  fit(time: number, dt: number): number {
    const { transfer, transfer: { advection: { space, advector, scheme: { courantLimit } } }, next, ofFlow } = this;
    const standing = transfer.assemble(transfer.now, time, dt);
    transfer.assemble(next, time, dt, false);
    space.scale(ofFlow, 1, advector.components[0]);
    this.courant = transfer.assemble(next, time, dt);
    this.dt = dt;
    this.stepBounds(this.shortest.start, this.longest.start, advector.components[0].start, ofFlow.start, transfer.jacobian.start, courantLimit);
    const longest = -space.largest(this.longest);
    // Where no step is left, `confirm` says so.
    const steering = longest > Math.max(0, space.largest(this.shortest)) ? courantLimit / longest : 0;
    this.limited = steering > standing;
    return steering;
  }

  confirm(): void {
    const { transfer, transfer: { advection, now }, dt } = this;
    if (advection.allows(this.courant)) return;
    const [slowest, fastest] = [now.greatest(this.shortest), now.greatest(this.longest)];
    const [shortest, longest] = [dt * slowest.value, -dt * fastest.value];
    const remedy = 'Try the "movement" limiter, or more motion.smoothing.';
    if (shortest <= dt && dt <= longest) throw transfer.courantError(() => `The cell changes its size too fast for any step. ${remedy}`);
    const needs = `${slowest.place} needs a step of at least ${formatNumber(Math.max(0, shortest), 3)} s, and ${fastest.place} one of at most ${formatNumber(longest, 3)} s`;
    const message = longest > Math.max(0, shortest) ? `The step of ${formatNumber(dt, 3)} s is too short for the move of the nodes: ${needs}. Try a longer one, or the "movement" limiter.` : `No step suits the move of the nodes: ${needs}. ${remedy}`;
    throw new FoehnError("courant-exceeded", { courant: this.courant, shortest, longest, cell: slowest.cell }, message);
  }
}
