// Checks that the models of transport share.
import { invalidOption } from "../base/errors.js";
import { quoted } from "../base/text.js";
import { checkKeys, isTable, refuse } from "../base/validate.js";
import type { Places } from "../grid/space.js";
import { type Expression, nameFinder } from "../numerics/formula/expression.js";
import type { FieldInput, Scope } from "../numerics/formula/scope.js";
import { RESERVED_NAME } from "./model.js";

/** `isTaken` tells the names that the model's own output has. */
export function checkCarried<Entry extends { units?: string }>(fields: Readonly<Record<string, Entry>>, keys: readonly (keyof Entry & string)[], isTaken: (name: string) => boolean): void {
  if (!isTable(fields) || Object.keys(fields).length === 0) refuse("fields", fields, "a table that names at least one field");
  for (const [name, field] of Object.entries(fields)) {
    checkKeys(`fields.${name}`, field, keys);
    if (RESERVED_NAME.test(name) || isTaken(name)) throw invalidOption(`fields.${name}`, `The name ${quoted(name)} is taken in the output file. Choose another for the field.`);
    if (field.units !== undefined && typeof field.units !== "string") refuse(`fields.${name}.units`, field.units, "text");
  }
}

export function steadyJacobian(scope: Scope<Places>, input: FieldInput): Expression {
  const expression = scope.expression("jacobian", input);
  if (nameFinder()(expression).has("t")) throw invalidOption("jacobian", "jacobian must not depend on the time.");
  return expression;
}
