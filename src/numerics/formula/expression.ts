import { FUNCTIONS, type FormulaFunction } from "./functions.js";

/** A formula as a tree. Equal branches may be one object. */
export type Expression =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Expression[] }
  /** A value for every cell or face, which may depend on the time. */
  | { readonly kind: "array"; readonly values: (time: number) => ArrayLike<number>; readonly steady: boolean };

export const number = (value: number): Expression => ({ kind: "number", value });
export const named = (name: string): Expression => ({ kind: "name", name });
export const call = (name: string, ...args: Expression[]): Expression => ({ kind: "call", name, args });
export const steadyArray = (values: ArrayLike<number>): Expression => ({ kind: "array", values: () => values, steady: true });

export function functionOf(name: string): FormulaFunction {
  return FUNCTIONS.get(name) as FormulaFunction;
}

/** Wraps a recursive function of a tree so that it visits a shared branch once. */
export function memoised<T>(visit: (expression: Expression) => T): (expression: Expression) => T {
  const results = new Map<Expression, T>();
  return (expression) => {
    if (!results.has(expression)) results.set(expression, visit(expression));
    return results.get(expression) as T;
  };
}

/** Stands among an expression's names for any array that it holds. */
export const ARRAY = "[]";

/** A function that lists the names in an expression. An array that changes counts as `t` too. */
export function nameFinder(): (expression: Expression) => ReadonlySet<string> {
  const namesIn: (expression: Expression) => ReadonlySet<string> = memoised((expression) => {
    if (expression.kind === "call") return new Set(expression.args.flatMap((arg) => [...namesIn(arg)]));
    if (expression.kind === "array") return new Set(expression.steady ? [ARRAY] : [ARRAY, "t"]);
    return new Set(expression.kind === "name" ? [expression.name] : []);
  });
  return namesIn;
}

export function substitute(root: Expression, replacement: (name: string) => Expression | undefined): Expression {
  const visit: (expression: Expression) => Expression = memoised((expression) => {
    if (expression.kind === "call") return call(expression.name, ...expression.args.map(visit));
    return (expression.kind === "name" && replacement(expression.name)) || expression;
  });
  return visit(root);
}
