import { Operation } from "../../../assembly/records.js";
import { acos, asin, atan, atan2, cos, cosh, exp, log, log10, pow, sin, sinh, tan, tanh } from "../../base/math.js";

export interface FormulaFunction {
  readonly arity: number;
  /** For values that are the same in all cells or at all times. */
  readonly apply: (a: number, b: number, c: number) => number;
  /** For the rest: a kernel operation, or a formula in a, b and c that leads to some. */
  readonly kernel: Operation | string;
}

/** The error function, by a series whose terms are all positive. */
export function erf(x: number): number {
  if (Math.abs(x) >= 6) return Math.sign(x);
  let sum = x;
  for (let n = 1, term = x; Math.abs(term) > 1e-18 * Math.abs(sum); n++) sum += term *= (2 * x * x) / (2 * n + 1);
  return (2 / Math.sqrt(Math.PI)) * exp(-x * x) * sum;
}

const unary = (apply: (a: number) => number, kernel: Operation | string): FormulaFunction => ({ arity: 1, apply, kernel });
const binary = (apply: (a: number, b: number) => number, kernel: Operation | string): FormulaFunction => ({ arity: 2, apply, kernel });

/** Abramowitz and Stegun 1964, formula 7.1.26: good to 1.5e-7. */
const ERF_FIT = [0.254829592, -0.284496736, 1.421413741, -1.453152027, 1.061405429].reduceRight(
  (rest, coefficient) => `(${coefficient} + ${rest}) / (1 + 0.3275911 * abs(a))`,
  "0",
);

/** Operators go by their symbols, and `negate` is the unary minus. Truth is 1 and falsehood 0. */
export const FUNCTIONS: ReadonlyMap<string, FormulaFunction> = new Map(
  Object.entries({
    "+": binary((a, b) => a + b, Operation.Add),
    "-": binary((a, b) => a - b, Operation.Subtract),
    "*": binary((a, b) => a * b, Operation.Multiply),
    "/": binary((a, b) => a / b, Operation.Divide),
    "^": binary(pow, "b == 0 ? 1 : exp(b * log(floor(b) == b ? abs(a) : a)) * (a < 0 ? 1 - 2 * mod(b, 2) : 1)"),
    "<": binary((a, b) => Number(a < b), Operation.Below),
    ">": binary((a, b) => Number(a > b), "b < a"),
    "<=": binary((a, b) => Number(a <= b), "(a < b) + (a == b)"),
    ">=": binary((a, b) => Number(a >= b), "b <= a"),
    "==": binary((a, b) => Number(a === b), Operation.Equal),
    "!=": binary((a, b) => Number(a !== b), "1 - (a == b)"),
    "?": { arity: 3, apply: (a: number, b: number, c: number): number => (a !== 0 ? b : c), kernel: Operation.Choose },
    and: binary((a, b) => Number(a !== 0 && b !== 0), "a ? b != 0 : 0"),
    or: binary((a, b) => Number(a !== 0 || b !== 0), "a ? 1 : b != 0"),
    not: unary((a) => Number(a === 0), "a == 0"),
    negate: unary((a) => -a, "0 - a"),
    abs: unary(Math.abs, Operation.Abs),
    sign: unary(Math.sign, "(0 < a) - (a < 0)"),
    floor: unary(Math.floor, Operation.Floor),
    ceil: unary(Math.ceil, "-floor(-a)"),
    round: unary((a) => Math.floor(a + 0.5), "floor(a + 0.5)"),
    mod: binary((a, b) => a - b * Math.floor(a / b), "a - b * floor(a / b)"),
    min: binary((a, b) => Math.min(a, b), Operation.Min),
    max: binary((a, b) => Math.max(a, b), Operation.Max),
    sqrt: unary(Math.sqrt, Operation.Sqrt),
    hypot: binary((a, b) => Math.sqrt(a * a + b * b), "sqrt(a * a + b * b)"),
    exp: unary(exp, Operation.Exp),
    log: unary(log, Operation.Log),
    log10: unary(log10, `log(a) / ${Math.LN10}`),
    sin: unary(sin, Operation.Sin),
    cos: unary(cos, Operation.Cos),
    tan: unary(tan, "sin(a) / cos(a)"),
    asin: unary(asin, "atan(a / sqrt((1 - a) * (1 + a)))"),
    acos: unary(acos, "2 * atan(sqrt((1 - a) / (1 + a)))"),
    atan: unary(atan, Operation.Atan),
    atan2: binary(atan2, `b == 0 ? sign(a) * ${Math.PI / 2} : atan(a / b) + (b < 0) * (a < 0 ? -1 : 1) * ${Math.PI}`),
    sinh: unary(sinh, "(exp(a) - exp(-a)) / 2"),
    cosh: unary(cosh, "(exp(a) + exp(-a)) / 2"),
    tanh: unary(tanh, "1 - 2 / (exp(2 * a) + 1)"),
    erf: unary(erf, `sign(a) * (1 - exp(-a * a) * ${ERF_FIT})`),
  }),
);

/** Functions that take any number of arguments from two up, by folding. */
export const VARIADIC: readonly string[] = ["min", "max", "hypot"];
