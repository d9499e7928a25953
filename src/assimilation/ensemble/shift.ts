// The members that one thread steps.
import { type Member, blamed } from "./member.js";

/** What all members do in turn. The first three need nothing but the time and the step. */
export enum Order {
  Prepare,
  Step,
  Adapt,
  Call,
  Stop,
}

export type Method = "outline" | "read" | "variable" | "overwrite" | "add" | "drifts" | "courant" | "courantError" | "save" | "load";

/** A method, with its arguments for each of some runs. */
export interface Call {
  readonly method: Method;
  readonly runs: readonly (readonly [index: number, given: readonly unknown[]])[];
}

export class Shift {
  constructor(readonly members: readonly Member[]) {}

  /** Returns the largest Courant number, if the order is to prepare. */
  obey(order: Order, time: number, dt: number): number {
    let courant = 0;
    for (let k = 0; k < this.members.length; k++) {
      const { model, run } = this.members[k];
      model.time = time;
      try {
        if (order === Order.Prepare) {
          courant = Math.max(courant, model.prepare(dt));
        } else if (order === Order.Step) {
          model.step(dt);
          model.checkHealth();
        } else {
          model.adapt();
        }
      } catch (error) {
        throw blamed(error, run);
      }
    }
    return courant;
  }

  answer({ method, runs }: Call, time: number): unknown[] {
    return runs.map(([index, given]) => {
      const member = this.members.find(({ run }) => run.index === index) as Member;
      member.model.time = time;
      try {
        return (member[method] as (...all: readonly unknown[]) => unknown)(...given);
      } catch (error) {
        throw blamed(error, member.run);
      }
    });
  }
}

/** A shift on another thread. Each `begin` is followed by one `end`, which waits for it and throws what it threw. */
export interface FarShift {
  /** Resolves when its members are built. */
  readonly ready: Promise<void>;
  begin(order: Order, time: number, dt: number, call?: Call): void;
  /** A Courant number, or the answers to a call. */
  end(): number | unknown[];
  stop(): void;
}
