import { invalidOption } from "../../base/errors.js";
import type { StructuredGrid } from "../../grid/structured.js";
import type { FieldInput } from "../../numerics/formula/scope.js";
import { checkCarried } from "../fields.js";

/** A field that `transport` carries. */
export interface TransportField {
  /** 0 by default. */
  initial?: FieldInput;
  /** R, per second. A formula may use the time and any field. */
  source?: FieldInput;
  /** K in m²/s, for all axes or for each: numbers, or formulas in place. The field must keep one sign. */
  diffusivity?: number | string | readonly (number | string)[];
  /** The value that enters through inflow edges. 0 by default. */
  inflow?: number;
  /** A formula in the time and any field, which replaces this field before each step. */
  beforeStep?: string;
  /** The same after each of its passes. */
  afterPass?: string;
  /** The same after each step. */
  afterStep?: string;
  /** A known solution; the diagnostics then hold the errors. */
  exact?: FieldInput;
  /** "1" by default. */
  units?: string;
}

/** @internal `suffix` matches the ends of the names of a field's diagnostics. */
export function checkFields(fields: Readonly<Record<string, TransportField>>, grid: StructuredGrid, keys: readonly (keyof TransportField)[], suffix: RegExp): void {
  checkCarried(fields, keys, (name) => suffix.test(name) && Object.hasOwn(fields, name.replace(suffix, "")));
  for (const [name, field] of Object.entries(fields)) {
    if (field.inflow !== undefined && !grid.boundary.flat().includes("inflow")) {
      throw invalidOption(`fields.${name}.inflow`, `fields.${name}.inflow has no effect, because the grid has no "inflow" edge.`);
    }
  }
}
