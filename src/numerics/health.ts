import { FoehnError } from "../base/errors.js";
import { formatNumber } from "../base/text.js";
import type { Field } from "../grid/space.js";

/** Stops at a NaN or an infinity, either of which reaches the field's sum. */
export function checkFinite(name: string, field: Field, advice: string): void {
  const { space } = field;
  if (space.hasFiniteSum(field)) return;
  // Finite values can overflow their sum.
  const cell = space.find(field, (value) => !Number.isFinite(value));
  if (cell) throw new FoehnError("non-finite", { field: name, cell }, `${name} is not finite in ${space.grid.describeCell(cell)}. ${advice}`);
}

/** The Courant numbers are `factor` times `rates`. `advise` is given the factor by which the step must shrink. */
export function courantError(rates: Field, factor: number, limit: number, advise: (factor: number) => string): FoehnError {
  const { space } = rates;
  const fastest = space.largest(rates);
  const [courant, cell] = [factor * fastest, space.find(rates, (value) => !(value < fastest)) ?? [0]];
  return new FoehnError("courant-exceeded", { courant, limit, cell }, `The Courant number is ${formatNumber(courant)} in ${space.grid.describeCell(cell)}, over the limit of ${limit}. ${advise(limit / courant)}`);
}
