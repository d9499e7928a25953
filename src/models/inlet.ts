// Adding to a field between two steps.
import { FoehnError } from "../base/errors.js";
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
