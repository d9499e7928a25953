// The hydrostatic base state (Tsoutsanis and Drikakis 2016, eqs. 7 to 9).
import { invalidOption } from "../../base/errors.js";
import { exp, pow } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { nonNegative, positive, refuse } from "../../base/validate.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { boundsOf } from "../../grid/mesh/remap.js";
import { evaluator } from "../../numerics/formula/evaluator.js";
import { ARRAY, nameFinder } from "../../numerics/formula/expression.js";
import type { Scope } from "../../numerics/formula/scope.js";
import { GAS_CONSTANT, KAPPA, REFERENCE_PRESSURE, exnerOf } from "../../physics/air.js";
import { hydrostaticColumn } from "../../physics/atmospheres/column.js";
import type { EulerAmbient } from "./options.js";

export interface StillAir {
  readonly theta: number;
  readonly pressure: number;
  readonly density: number;
}

/** Heights that are remembered, since the points of a regular mesh have few. */
const KNOWN_HEIGHTS = 4096;

export const thetaOf = (density: number, pressure: number): number => pressure / (GAS_CONSTANT * density * exnerOf(pressure));
export const densityAt = (theta: number, pressure: number): number => pressure / (GAS_CONSTANT * theta * exnerOf(pressure));

function thetaProfile(scope: Scope<ElementMesh>, { theta = 300, buoyancyFrequency }: EulerAmbient, gravity: number): (z: number) => number {
  if (buoyancyFrequency !== undefined) {
    if (typeof theta !== "number" || gravity === 0) throw invalidOption("ambient.buoyancyFrequency", "ambient.buoyancyFrequency needs gravity, and a number as ambient.theta.");
    const rate = nonNegative("ambient.buoyancyFrequency", buoyancyFrequency) ** 2 / gravity;
    return (z) => theta * exp(rate * z);
  }
  const [expression, up] = [scope.expression("ambient.theta", theta), scope.coordinates.slice(-1)];
  const stray = [...nameFinder()(expression)].find((name) => name !== up[0]);
  if (stray) refuse("ambient.theta", stray === ARRAY ? "an array" : theta, "a number or a formula in z alone");
  const evaluate = evaluator(expression, up);
  return (z) => evaluate({ position: [z], time: 0, flat: 0 });
}

export function ambientOf(scope: Scope<ElementMesh>, options: EulerAmbient, gravity: number): (z: number) => StillAir {
  const [thetaAt, ground] = [thetaProfile(scope, options, gravity), positive("ambient.pressure", options.pressure ?? REFERENCE_PRESSURE)];
  const [exnerAt, known] = [gravity > 0 ? hydrostaticColumn(ground, () => gravity, thetaAt) : undefined, new Map<number, StillAir>()];
  const airAt = (z: number): StillAir => {
    const remembered = known.get(z);
    if (remembered) return remembered;
    const theta = thetaAt(z), exner = exnerAt ? exnerAt(z) : 1;
    if (!(theta > 0 && theta < Infinity)) throw invalidOption("ambient.theta", `ambient.theta is ${formatNumber(theta)} K at z = ${formatNumber(z)} m, and must be above 0.`);
    if (!(exner > 0)) throw invalidOption("ambient", `The ambient air has no pressure left at z = ${formatNumber(z)} m. Lower the top of the mesh, or let ambient.theta rise with the height.`);
    const pressure = exnerAt ? REFERENCE_PRESSURE * pow(exner, 1 / KAPPA) : ground;
    if (known.size === KNOWN_HEIGHTS) known.clear();
    const air = { theta, pressure, density: densityAt(theta, pressure) };
    known.set(z, air);
    return air;
  };
  boundsOf(scope.grid.whole).at(-1)?.forEach((z) => airAt(z));
  return airAt;
}
