// Adding to a field between two steps.
import { FoehnError, invalidOption } from "../base/errors.js";
import { formatNumber } from "../base/text.js";
import { extremesOver } from "../grid/across.js";
import type { Field } from "../grid/space.js";
import type { FieldInput } from "../numerics/formula/scope.js";

/** A variable that can be added to. */
export interface Inlet {
  readonly name: string;
  /** Reads inputs as the model reads its initial state. */
  readonly scope: { sampler(label: string, input: FieldInput): (time: number) => Float64Array };
  /** Changes nothing if it throws. The model's budgets allow for what is added. */
  add(label: string, values: Float64Array): void;
}

/** On a mesh that changes, an input is read anew each time, by a `sampler` on the present mesh. */
export const movingSampler = (sampler: Inlet["scope"]["sampler"]): Inlet["scope"]["sampler"] => (label, input) => {
  if (typeof input !== "string" && typeof input !== "number") throw invalidOption(label, `${label} must be a number, a formula or a shape, because the mesh changes.`);
  sampler(label, input);
  return (time) => sampler(label, input)(time);
};

/** Sees a sum before it is stored, and may refuse it by its least and greatest value. */
export type SumCheck = (label: string, range: readonly number[]) => void;

export function addTo(field: Field, label: string, values: Float64Array, check?: SumCheck): void {
  const before = field.space.read(field);
  const sum = values.map((value, flat) => before[flat] + value);
  check?.(label, extremesOver(field.space.grid, sum));
  field.space.write(field, label, sum);
}

export function staysAbove(what: string, floor: number): SumCheck {
  return (label, [least]) => {
    if (least < floor) throw new FoehnError("invalid-array", { name: label, least }, `${label} takes ${what} down to ${formatNumber(least)}. Take less away.`);
  };
}
