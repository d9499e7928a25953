// Means over cells by quadrature. Values at the centres would hold any scheme to second order.
import { GAMMA } from "../../../assembly/euler/records.js";
import { FoehnError } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { ranksOf } from "../../grid/across.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { type Point, evaluator } from "../../numerics/formula/evaluator.js";
import { nameFinder } from "../../numerics/formula/expression.js";
import { formulaError } from "../../numerics/formula/parse.js";
import type { FieldInput, Scope } from "../../numerics/formula/scope.js";
import { cellRule } from "../../numerics/weno/rules.js";
import { allOrNone } from "../../runtime/ranks.js";
import { type StillAir, densityAt } from "./ambient.js";
import type { EulerInitial, Settings } from "./options.js";

type AtPoint = (point: Point) => number;

/** The means of `count` things over each site of a mesh or of a rank's part. `valuesAt` writes them for one point. */
function meansOver(part: ElementMesh, degree: number, count: number, time: number, valuesAt: (point: Point, values: Float64Array) => void): Float64Array[] {
  const { cells, dimensions, primary: { elements } } = part;
  const [means, values, position] = [Array.from({ length: count }, () => new Float64Array(cells)), new Float64Array(count), new Float64Array(dimensions)];
  const point = { position, time, flat: 0 };
  return allOrNone(ranksOf(part), () => {
    for (; point.flat < cells; point.flat++) {
      const site = point.flat, cell = part.numberOf(site), first = elements.at(elements.corners[elements.start[cell]]);
      const rule = cellRule(elements.outline(cell), dimensions, degree);
      let volume = 0;
      for (let at = 0; at < rule.length; at += 4) {
        for (let axis = 0; axis < dimensions; axis++) position[axis] = first[axis] + rule[at + axis];
        valuesAt(point, values);
        volume += rule[at + 3];
        for (let k = 0; k < count; k++) means[k][site] += rule[at + 3] * values[k];
      }
      for (let k = 0; k < count; k++) means[k][site] /= volume;
    }
    return means;
  });
}

function finiteAt(scope: Scope<ElementMesh>, label: string, input: FieldInput): AtPoint & { steady: boolean } {
  const [{ grid }, expression] = [scope, scope.expression(label, input)];
  const evaluate = evaluator(expression, scope.coordinates);
  const checked: AtPoint = (point) => {
    const value = evaluate(point);
    if (Number.isFinite(value)) return value;
    throw formulaError(label, `gives ${value} in ${grid.describeCell([grid.numberOf(point.flat)])}.`);
  };
  return Object.assign(checked, { steady: !nameFinder()(expression).has("t") });
}

/** Returns what gives an input's means at any time. It keeps the last, which must not be changed. */
export function meanHistory(scope: Scope<ElementMesh>, degree: number, label: string, input: FieldInput): (time: number) => Float64Array {
  const valueAt = finiteAt(scope, label, input);
  const meansAt = (time: number): Float64Array => meansOver(scope.grid, degree, 1, time, (point, values) => (values[0] = valueAt(point)))[0];
  let [last, means] = [0, meansAt(0)];
  return (time) => (valueAt.steady || time === last ? means : (means = meansAt((last = time))));
}

/** The means of the ambient state in each cell. */
export interface AmbientMeans {
  readonly height: Float64Array;
  readonly theta: Float64Array;
  readonly density: Float64Array;
  readonly pressure: Float64Array;
  /** With ρ g z. */
  readonly energy: Float64Array;
}

/** The ambient state, and the conserved fields at the start in the kernels' order. In the balanced form they depart from it. */
export function startingMeans(scope: Scope<ElementMesh>, initial: EulerInitial, airAt: (z: number) => StillAir, { gravity, balanced, weno }: Settings): { ambient: AmbientMeans; state: Float64Array[] } {
  const { grid, grid: { dimensions } } = scope;
  const given = (key: keyof EulerInitial): AtPoint | undefined => (initial[key] === undefined ? undefined : finiteAt(scope, `initial.${key}`, initial[key]));
  const [warmer, denser, excess, whole, ...winds] = (["theta", "rho", "pressure", "p", "u", "w", "v"] as const).map(given);
  const checked = (what: string, value: number, { flat }: Point): number => {
    if (value > 0) return value;
    throw new FoehnError("invalid-array", { name: "initial", value }, `The initial ${what} is ${formatNumber(value)} in ${grid.describeCell([grid.numberOf(flat)])}, and must be above 0.`);
  };
  const [height, theta, density, pressure, energy, ...state] = meansOver(grid, weno.order, dimensions + 7, 0, (point, values) => {
    const z = point.position[dimensions - 1], air = airAt(z), warming = warmer?.(point) ?? 0;
    const p = checked("pressure", whole ? whole(point) : air.pressure + (excess?.(point) ?? 0), point);
    const unchanged = warming === 0 && p === air.pressure;
    const rho = denser ? checked("density", denser(point), point) : unchanged ? air.density : densityAt(checked("potential temperature", air.theta + warming, point), p);
    const ownDensity = balanced ? rho - air.density : rho, ownPressure = balanced ? p - air.pressure : p;
    values[0] = z;
    values[1] = air.theta;
    values[2] = air.density;
    values[3] = air.pressure;
    values[4] = air.pressure / (GAMMA - 1) + gravity * z * air.density;
    values[5] = ownDensity;
    values[6] = ownPressure / (GAMMA - 1) + gravity * z * ownDensity;
    for (let axis = 0; axis < dimensions; axis++) {
      const speed = winds[axis]?.(point) ?? 0;
      values[7 + axis] = rho * speed;
      values[6] += (rho * speed * speed) / 2;
    }
  });
  return { ambient: { height, theta, density, pressure, energy }, state };
}
