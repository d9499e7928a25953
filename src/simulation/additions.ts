import { invalidOption } from "../base/errors.js";
import { listOf, quoted } from "../base/text.js";
import { checkKeys, refuse, wholeNumber } from "../base/validate.js";
import type { Grid, Model } from "../models/model.js";
import type { FieldInput } from "../numerics/formula/scope.js";

export const MOST_ADDITIONS = 2000;

/** A field that is added to a variable during a run. */
export interface Addition {
  /** It comes at the end of this step; 0 is the start. */
  step: number;
  /** One of the model's `addable`. */
  to: string;
  field: FieldInput;
}

/** @internal Checks an addition, and returns what makes it. */
export function adder(model: Model<Grid>, label: string, to: string, field: FieldInput): () => void {
  const inlet = model.inlets().find(({ name }) => name === to);
  if (!inlet) throw invalidOption(label, `${label}: nothing can be added to ${quoted(to)}. This model takes ${model.addable.length > 0 ? listOf(model.addable.map(quoted), "or") : "no additions"}.`);
  const sample = inlet.scope.sampler(label, field);
  return () => inlet.add(label, sample(model.time));
}

/** @internal By step. */
export function scheduleOf(model: Model<Grid>, additions: readonly Addition[]): Map<number, (() => void)[]> {
  if (!Array.isArray(additions) || additions.length > MOST_ADDITIONS) refuse("additions", additions, `a list of at most ${MOST_ADDITIONS} tables`);
  const schedule = new Map<number, (() => void)[]>();
  additions.forEach((addition: Addition, index) => {
    const label = `additions[${index}]`;
    checkKeys(label, addition, ["step", "to", "field"]);
    const step = wholeNumber(`${label}.step`, addition.step, 0);
    schedule.set(step, [...(schedule.get(step) ?? []), adder(model, label, addition.to, addition.field)]);
  });
  return schedule;
}
