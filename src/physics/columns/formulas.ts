// The formulas of a global model. All know the same names, so that one definition serves any of them.
import { listOf, quoted } from "../../base/text.js";
import { refuse } from "../../base/validate.js";
import { Sites } from "../../grid/mesh/sites.js";
import { Sphere } from "../../grid/mesh/surface.js";
import { evaluator } from "../../numerics/formula/evaluator.js";
import { type Expression, nameFinder } from "../../numerics/formula/expression.js";
import { formulaError } from "../../numerics/formula/parse.js";
import { type Definitions, Scope } from "../../numerics/formula/scope.js";

export const PLACE_NAMES: readonly string[] = ["lon", "lat", "x", "y", "z"];
/** `pressure` is in hPa, `ps` in Pa and `ground` in metres. */
export const AIR_NAMES: readonly string[] = ["ground", "ps", "pressure", "sigma", "u", "v", "temperature", "theta"];

export class Formulas {
  /** Those of a place, of the air and of the tracers, in the order in which `compile`'s functions take them. */
  readonly names: readonly string[];
  private readonly scope: Scope<Sites>;

  constructor(
    radius: number,
    readonly define: Definitions | undefined,
    tracers: readonly string[],
  ) {
    this.names = [...PLACE_NAMES, ...AIR_NAMES, ...tracers];
    this.scope = new Scope(new Sites(new Sphere(radius), new Float64Array(0), "column"), define, this.names.slice(PLACE_NAMES.length));
  }

  expression(label: string, input: unknown, allowed: readonly string[] = this.names): Expression {
    if (typeof input !== "string" && typeof input !== "number") return refuse(label, input, "a number or a formula");
    const expression = this.scope.expression(label, input);
    const stray = [...nameFinder()(expression)].find((name) => name !== "t" && !allowed.includes(name));
    if (stray !== undefined) throw formulaError(label, `cannot depend on ${quoted(stray)}, but only on ${listOf(allowed)}.`);
    return expression;
  }

  compile(label: string, input: unknown, allowed?: readonly string[]): (values: ArrayLike<number>, time?: number) => number {
    const evaluate = evaluator(this.expression(label, input, allowed), this.names);
    return (position, time = 0) => evaluate({ position, time, flat: 0 });
  }
}
