import type { Field } from "../grid/space.js";

/** The tendencies of the two steps before. A kernel writes the present one over `older`. */
export interface History {
  readonly last: Field;
  readonly older: Field;
}

/** Of ω Δt for a wave. */
export const ADAMS_BASHFORTH_LIMIT = 0.72;

/**
 * The third-order method, for steps of any lengths. It starts with an Euler step and one of second order. Kernels take
 * the weights to `assembly/steppers/adams-bashforth.ts`.
 */
export class AdamsBashforth {
  /** The weights of the three tendencies, in seconds: 23, -16 and 5 twelfths of equal steps. */
  ofNow: number = 0;
  ofLast: number = 0;
  ofOlder: number = 0;
  /** The present step and the two before it; 0 for one that was not taken. */
  private readonly steps: Float64Array = new Float64Array(3);
  private readonly histories: (History & { name: string })[] = [];

  /** `fields` are the two to use, in case their places in memory matter. They must start as zeros. */
  track(name: string, [last, older]: readonly Field[]): History {
    return this.histories[this.histories.push({ name, last, older }) - 1];
  }

  begin(dt: number): void {
    const { steps } = this;
    const last = steps[1];
    const older = steps[2];
    // The integrals over the step of Newton's first and second polynomial.
    const linear = last > 0 ? (dt * dt) / (2 * last) : 0;
    const quadratic = dt * dt * (dt / 3 + last / 2);
    this.ofOlder = older > 0 ? quadratic / (older * (last + older)) : 0;
    this.ofLast = -linear - (older > 0 ? quadratic / (last * older) : 0);
    this.ofNow = dt - this.ofLast - this.ofOlder;
    steps[0] = dt;
  }

  /** Ages every history, whose two fields trade their memory. */
  end(): void {
    const { steps, histories } = this;
    steps[2] = steps[1];
    steps[1] = steps[0];
    for (let index = 0; index < histories.length; index++) histories[index].last.swap(histories[index].older);
  }

  /** Forgets the past, as after a state has been replaced. */
  restart(): void {
    this.steps.fill(0);
    for (const { last, older } of this.histories) for (const field of [last, older]) field.space.fill(field, 0);
  }

  /** What a checkpoint needs. */
  memory(): { fields: [string, Field][]; numbers: [string, () => number, (value: number) => void][] } {
    return {
      fields: this.histories.flatMap(({ name, last, older }): [string, Field][] => [[`${name}_last`, last], [`${name}_older`, older]]),
      numbers: ["last_step", "older_step"].map((name, age) => [name, (): number => this.steps[age + 1], (value): void => void (this.steps[age + 1] = value)]),
    };
  }
}
