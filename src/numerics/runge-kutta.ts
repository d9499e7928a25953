import type { Field } from "../grid/space.js";

/** What a kernel needs to end a stage (`assembly/steppers/runge-kutta.ts`). */
export interface Stage {
  /** The address of the stage's record. */
  readonly record: number;
  /** The state whose tendency is wanted. */
  readonly input: readonly Field[];
  /** The stage's time, and the shares of its tendency in the next stage and in the step, all in steps. */
  readonly time: number;
  readonly toNext: number;
  readonly toSum: number;
}

const CLASSICAL = [[0, 1 / 2, 1 / 6], [1 / 2, 1 / 2, 1 / 3], [1 / 2, 1, 1 / 3], [1, 0, 1 / 6]];

/** The classical fourth-order method, in two spare copies of the state. The fields must never be swapped. */
export class RungeKutta {
  readonly stages: readonly Stage[];
  /** A stage that leaves the tendency of `trial` in `sum`, once that is cleared. `trial` stays as it is. */
  readonly probe: Stage;
  readonly trial: readonly Field[];
  readonly sum: readonly Field[];

  constructor(readonly state: readonly Field[]) {
    const [trial, sum] = ([this.trial, this.sum] = [0, 1].map(() => state.map(({ space }) => space.field())));
    const recordOf = (...slots: (readonly Field[])[]): number => state[0].space.workspace.record(state.flatMap((_, index) => slots.map((fields) => fields[index].address))).address;
    this.stages = CLASSICAL.map(([time, toNext, toSum], index) => {
      const input = index === 0 ? state : trial;
      return { record: recordOf(input, state, index === 0 ? state : sum, index === CLASSICAL.length - 1 ? state : sum, trial), input, time, toNext, toSum };
    });
    this.probe = { record: recordOf(trial, sum, sum, sum, sum), input: trial, time: 0, toNext: 0, toSum: 1 };
  }

  /** The tendency of `values`, or of the state, as `run` finds it with the probe and a step of 1. */
  tendency(run: (stage: Stage) => void, values?: readonly ArrayLike<number>[]): Float64Array[] {
    this.trial.forEach((field, index) => {
      if (values) field.space.writeUnchecked(field, values[index]);
      else field.space.scale(field, 1, this.state[index]);
      field.space.fill(this.sum[index], 0);
    });
    run(this.probe);
    return this.sum.map((field) => new Float64Array(field.space.read(field)));
  }
}

/** The third-order method of Shu and Osher 1988, in one spare block. Kernels end its stages with `strongStage`. */
export class StrongRungeKutta {
  readonly stages: readonly { readonly input: readonly Field[]; readonly output: readonly Field[]; readonly share: number }[];

  constructor(state: readonly Field[]) {
    const trial = state[0].space.block(state.length);
    this.stages = [{ input: state, output: trial, share: 1 }, { input: trial, output: trial, share: 1 / 4 }, { input: trial, output: state, share: 2 / 3 }];
  }
}

/** Rings of a mesh's cells that one stage of any scheme reads. */
export const STAGE_RINGS = 4;

/** Where ranks share a mesh, a stage starts with this. */
export function refresh(fields: readonly Field[]): void {
  for (let index = 0; index < fields.length; index++) fields[index].space.refresh(fields[index]);
}
