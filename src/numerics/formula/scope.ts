import { unflatten } from "../../base/arrays.js";
import { type FoehnError, invalidOption } from "../../base/errors.js";
import { quoted, suggestion } from "../../base/text.js";
import { checkName, finite, isTable, refuse } from "../../base/validate.js";
import { type FieldReader, checkedPart } from "../../grid/field-reader.js";
import type { Places } from "../../grid/space.js";
import { DEGREE, type StructuredGrid } from "../../grid/structured.js";
import { evaluator } from "./evaluator.js";
import { type Expression, memoised, nameFinder, named, number, steadyArray, substitute } from "./expression.js";
import { formulaError, parseFormula } from "./parse.js";

/** A number, a formula, a flat array, a reader of its parts, or a function that gives the array for a time in seconds. */
export type FieldInput = number | string | ArrayLike<number> | FieldReader | ((time: number) => ArrayLike<number>);

/** Numbers and formulas that other formulas may use by name. */
export type Definitions = Readonly<Record<string, number | string>>;

const MOST_OPERATIONS = 20_000;
const MOST_DEPTH = 500;
const MOST_DEFINITIONS = 200;
const KEYWORDS = ["and", "or", "not", "t", "pi", "deg"];

function checkSize(label: string, root: Expression): void {
  const tooDeep = (): FoehnError => formulaError(label, `is more than ${MOST_DEPTH} operations deep.`);
  let level = 0;
  const measure: (expression: Expression) => { operations: number; depth: number } = memoised((expression) => {
    // The walk itself must not outrun the stack.
    if (++level > MOST_DEPTH) throw tooDeep();
    const parts = expression.kind === "call" ? expression.args.map(measure) : [];
    level--;
    return { operations: parts.reduce((sum, part) => sum + part.operations, 1), depth: 1 + Math.max(0, ...parts.map((part) => part.depth)) };
  });
  const { operations, depth } = measure(root);
  if (operations > MOST_OPERATIONS) throw formulaError(label, `has more than ${MOST_OPERATIONS} terms once its definitions are written out.`);
  if (depth > MOST_DEPTH) throw tooDeep();
}

/** @internal The names that formulas on one grid may use. */
export class Scope<Grid extends Places = StructuredGrid> {
  readonly coordinates: readonly string[];
  private readonly meanings: Map<string, Expression> = new Map();
  private readonly pending: Map<string, number | string>;
  private readonly resolving: Set<string> = new Set();

  constructor(
    readonly grid: Grid,
    definitions: Definitions = {},
    readonly fields: readonly string[] = [],
  ) {
    if (!isTable(definitions)) refuse("define", definitions, "a table of numbers and formulas");
    this.pending = new Map(Object.entries(definitions));
    if (this.pending.size > MOST_DEFINITIONS) throw invalidOption("define", `define has ${this.pending.size} entries, and the limit is ${MOST_DEFINITIONS}.`);
    this.coordinates = grid.coordinates;
    for (const name of [...this.coordinates, "t"]) this.meanings.set(name, named(name));
    for (const [name, value] of Object.entries(grid.constants)) this.meanings.set(name, number(value));
    this.meanings.set("pi", number(Math.PI)).set("deg", number(DEGREE));
    const taken = new Set([...this.meanings.keys(), ...KEYWORDS]);
    for (const name of [...fields, ...this.pending.keys()]) {
      checkName(name);
      if (taken.has(name)) throw invalidOption(name, `The name ${quoted(name)} already has a meaning in formulas. Choose another.`);
      taken.add(name);
    }
    for (const name of fields) this.meanings.set(name, named(name));
    for (const name of this.pending.keys()) this.meaningOf("define", name);
  }

  /** `onGrid` checks an array or a reader, and may move it to where the expression is evaluated. */
  expression(label: string, input: FieldInput, onGrid?: (values: ArrayLike<number> | FieldReader) => ArrayLike<number>): Expression {
    const place = (values: ArrayLike<number> | FieldReader): ArrayLike<number> => (onGrid ? onGrid(values) : checkedPart(label, this.grid, values));
    if (typeof input === "number") return number(finite(label, input));
    if (typeof input === "function") return { kind: "array", values: (time) => place(input(time)), steady: false };
    if (typeof input !== "string") return steadyArray(Float64Array.from(place(input)));
    const parsed = parseFormula(label, input);
    checkSize(label, parsed);
    const expression = substitute(parsed, (name) => this.meaningOf(label, name));
    checkSize(label, expression);
    return expression;
  }

  /** An expression in time and place alone, at every cell centre or at every face of `faceAxis`. */
  sample(label: string, expression: Expression, time: number = 0, faceAxis: number = -1): Float64Array {
    substitute(expression, (name) => {
      if (this.fields.includes(name)) throw formulaError(label, `uses the field ${quoted(name)}. Only a source or a flow can.`);
      return undefined;
    });
    const evaluate = evaluator(expression, this.coordinates);
    const point = { position: new Float64Array(0) as Float64Array, time, flat: -1 };
    const value = (position: Float64Array): number => {
      point.position = position;
      point.flat++;
      return evaluate(point);
    };
    return faceAxis < 0 ? this.grid.sample(value) : this.grid.sample(value, faceAxis);
  }

  /** As `sample`, and an error names the first place where the value is not finite. */
  finiteSample(label: string, expression: Expression, time: number = 0): Float64Array {
    const [values, { grid }] = [this.sample(label, expression, time), this as Scope<Places>];
    const flat = values.findIndex((value) => !Number.isFinite(value));
    if (flat >= 0) throw formulaError(label, `gives ${values[flat]} in ${grid.describeCell("points" in grid ? [grid.numberOf(flat)] : unflatten(flat, grid.shape))}.`);
    return values;
  }

  /** Returns what gives an input's finite values at any time. It keeps the last, which must not be changed. */
  history(label: string, input: FieldInput): (time: number) => Float64Array {
    const expression = this.expression(label, input);
    const steady = !nameFinder()(expression).has("t");
    let [last, values] = [0, this.finiteSample(label, expression)];
    return (time) => (steady || time === last ? values : (values = this.finiteSample(label, expression, (last = time))));
  }

  /** Checks an input now, and evaluates it when asked. */
  sampler(label: string, input: FieldInput): (time: number) => Float64Array {
    const expression = this.expression(label, input);
    return (time) => this.finiteSample(label, expression, time);
  }

  /** The values of an input at the start, at cell centres. */
  values(label: string, input: FieldInput): Float64Array {
    return this.sample(label, this.expression(label, input));
  }

  private meaningOf(label: string, name: string): Expression {
    const known = this.meanings.get(name);
    if (known) return known;
    const definition = this.pending.get(name);
    if (definition === undefined) {
      throw formulaError(label, `uses the unknown name ${quoted(name)}. ${suggestion(name, [...new Set([...this.meanings.keys(), ...this.pending.keys()])])}`);
    }
    if (this.resolving.has(name)) throw formulaError(`define.${name}`, "depends on itself.");
    this.resolving.add(name);
    const meaning = this.expression(`define.${name}`, typeof definition === "string" ? definition : finite(`define.${name}`, definition));
    this.meanings.set(name, meaning);
    return meaning;
  }
}
