// A formula at all sites of a mesh, with the bits of `Scope.sample`. It takes one operation at a time through a run of
// sites, and a shared branch once, which is several times faster. An adaptive mesh needs that.
import type { Sites } from "../../grid/mesh/sites.js";
import { evaluator } from "../formula/evaluator.js";
import { type Expression, functionOf, memoised, nameFinder } from "../formula/expression.js";

const RUN = 256;

function operate(name: string, out: Float64Array, a: Float64Array, b: Float64Array, c: Float64Array): void {
  if (name === "+") for (let k = 0; k < RUN; k++) out[k] = a[k] + b[k];
  else if (name === "-") for (let k = 0; k < RUN; k++) out[k] = a[k] - b[k];
  else if (name === "*") for (let k = 0; k < RUN; k++) out[k] = a[k] * b[k];
  else for (let k = 0, { apply } = functionOf(name); k < RUN; k++) out[k] = apply(a[k], b[k], c[k]);
}

/** `root` may use the place and the time alone. */
export function sampleOn(sites: Sites, root: Expression, time: number): Float64Array {
  const [{ cells, points, coordinates }, namesIn] = [sites, nameFinder()];
  const stages: ((first: number) => void)[] = [];
  const compile: (expression: Expression) => Float64Array = memoised((expression) => {
    const out = new Float64Array(RUN);
    if ([...namesIn(expression)].every((name) => name === "t")) return out.fill(evaluator(expression, [])({ position: [], time, flat: 0 }));
    if (expression.kind === "call") {
      const [a, b = a, c = a] = expression.args.map(compile);
      stages.push(() => operate(expression.name, out, a, b, c));
      return out;
    }
    const axis = expression.kind === "name" ? coordinates.indexOf(expression.name) : -1;
    const [values, stride, offset] = expression.kind === "array" ? [expression.values(time), 1, 0] : sites.radius === undefined ? [points, 3, axis] : [sites.sample((position) => position[axis]), 1, 0];
    stages.push((first) => {
      for (let k = 0, count = Math.min(RUN, cells - first); k < count; k++) out[k] = values[stride * (first + k) + offset];
    });
    return out;
  });
  const [last, result] = [compile(root), new Float64Array(cells + RUN)];
  for (let first = 0; first < cells; first += RUN) {
    for (const stage of stages) stage(first);
    result.set(last, first);
  }
  return result.subarray(0, cells);
}
