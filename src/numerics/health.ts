import { FoehnError } from "../base/errors.js";
import type { Field, Space } from "../grid/space.js";

/** Stops at a NaN or an infinity, either of which reaches the field's sum. */
export function checkFinite(space: Space, name: string, field: Field, advice: string): void {
  if (Number.isFinite(space.sum(field))) return;
  // Finite values can overflow their sum.
  const cell = space.find(field, (value) => !Number.isFinite(value));
  if (cell) throw new FoehnError("non-finite", { field: name, cell }, `${name} is not finite in ${space.grid.describeCell(cell)}. ${advice}`);
}
