import type { Measurement, Memory } from "../model.js";
import type { Transfer } from "./transfer.js";

/** @internal Decides where the nodes go. */
export interface Mover {
  readonly description: string;
  readonly memory: Memory;
  /** Places the first nodes. `sample` takes the initial fields afresh on the present grid. */
  start(sample: () => void): void;
  /** Assembles the step, and returns the Courant number that is to steer its length. */
  prepare(time: number, dt: number): number;
  /** Moves the nodes as was last prepared. */
  finishStep(): void;
  /** The fields have changed between two steps. */
  forget?(): void;
  measure?(steps: number): Measurement[];
}

/** A step so short that the Courant number is proportional to it. */
const PROBE = 2 ** -20;

/** @internal The Courant number per second of the grid and the flow at the start, which gives the step of Iselin et al. 2002, eq. 17. */
export function firstRate(transfer: Transfer): number {
  return transfer.assemble(transfer.now, 0, PROBE) / PROBE;
}

/** @internal With a `rate`, steps follow that wherever `courant` is within the limit. */
export function steering({ advection }: Transfer, courant: number, dt: number, rate: number | undefined): number {
  return rate !== undefined && advection.allows(courant) ? Math.min(dt * rate, advection.scheme.courantLimit) : courant;
}

/** @internal The even grid, for comparison. */
export class StaticMover implements Mover {
  readonly description: string = "static";
  readonly memory: Memory = { fields: [], numbers: [] };
  private readonly rate: number | undefined;

  constructor(
    private readonly transfer: Transfer,
    constantStep: boolean,
  ) {
    this.rate = constantStep ? firstRate(transfer) : undefined;
  }

  start(sample: () => void): void {
    sample();
  }

  prepare(time: number, dt: number): number {
    return steering(this.transfer, this.transfer.assemble(this.transfer.now, time, dt), dt, this.rate);
  }

  finishStep(): void {}
}
