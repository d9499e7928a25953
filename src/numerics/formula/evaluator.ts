import { type Expression, functionOf, memoised } from "./expression.js";
import type { FormulaFunction } from "./functions.js";

/** Where and when an expression is evaluated. `flat` is the index into its arrays. */
export interface Point {
  position: ArrayLike<number>;
  time: number;
  flat: number;
}

/** The slot of an argument that a function lacks. */
const NONE = 0;

function readerOf(leaf: Extract<Expression, { kind: "name" | "array" }>, coordinates: readonly string[]): (point: Point) => number {
  if (leaf.kind === "name") {
    const axis = coordinates.indexOf(leaf.name);
    return axis < 0 ? (point): number => point.time : (point): number => point.position[axis];
  }
  let [time, values]: [number, ArrayLike<number>] = [NaN, []];
  return (point) => {
    if (point.time !== time) [time, values] = [point.time, leaf.values(point.time)];
    return values[point.flat];
  };
}

/**
 * Turns an expression in `t` and `coordinates` into a list of calls. No text is ever run as code. A shared branch is one
 * call, and a call is skipped while its arguments stay as they were at the last point, as the latitude does along a row.
 */
export function evaluator(root: Expression, coordinates: readonly string[]): (point: Point) => number {
  const firsts = [0];
  const inputs: { slot: number; read: (point: Point) => number }[] = [];
  const calls: { slot: number; apply: FormulaFunction["apply"]; a: number; b: number; c: number }[] = [];
  const varying = new Set<number>();
  const slotOf: (expression: Expression) => number = memoised((expression) => {
    if (expression.kind === "number") return firsts.push(expression.value) - 1;
    if (expression.kind !== "call") {
      inputs.push({ slot: firsts.length, read: readerOf(expression, coordinates) });
      varying.add(firsts.length);
      return firsts.push(NaN) - 1;
    }
    const [{ apply }, [a, b = NONE, c = NONE]] = [functionOf(expression.name), expression.args.map(slotOf)];
    if ([a, b, c].some((slot) => varying.has(slot))) {
      calls.push({ slot: firsts.length, apply, a, b, c });
      varying.add(firsts.length);
    }
    return firsts.push(apply(firsts[a], firsts[b], firsts[c])) - 1;
  });
  const result = slotOf(root);
  const [values, changed] = [Float64Array.from(firsts), new Uint8Array(firsts.length)];
  return (point) => {
    for (let k = 0; k < inputs.length; k++) {
      const { slot, read } = inputs[k];
      const value = read(point);
      changed[slot] = Object.is(value, values[slot]) ? 0 : 1;
      values[slot] = value;
    }
    for (let k = 0; k < calls.length; k++) {
      const { slot, apply, a, b, c } = calls[k];
      if ((changed[slot] = changed[a] | changed[b] | changed[c]) !== 0) values[slot] = apply(values[a], values[b], values[c]);
    }
    return values[result];
  };
}
