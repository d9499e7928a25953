import { invalidOption } from "../../base/errors.js";
import { cos } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { listOfLength, refuse } from "../../base/validate.js";
import { anyOver, extremesOver } from "../../grid/across.js";
import { DEGREE } from "../../grid/structured.js";
import { nameFinder } from "../../numerics/formula/expression.js";
import type { Scope } from "../../numerics/formula/scope.js";
import type { TransportField } from "./fields.js";

/** @internal K/Δx² on the faces of each axis. */
export function diffusionRates(label: string, scope: Scope, given: NonNullable<TransportField["diffusivity"]>): Float64Array[] {
  const { grid } = scope;
  const perAxis = Array.isArray(given) ? listOfLength(label, given, grid.shape.length, "diffusivities, one for each axis") : grid.shape.map(() => given);
  return perAxis.map((input: unknown, axis) => {
    if (typeof input !== "number" && typeof input !== "string") refuse(label, input, "a number or a formula, or a list with one for each axis");
    const expression = scope.expression(label, input);
    if (nameFinder()(expression).has("t")) throw invalidOption(label, `${label} must not depend on the time.`);
    const values = scope.sample(label, expression, 0, axis);
    if (anyOver(grid, !values.every(Number.isFinite))) throw invalidOption(label, `${label} is not finite on every face.`);
    const [lowest] = extremesOver(grid, values);
    if (lowest < 0) throw invalidOption(label, `${label} must be 0 or more everywhere, but falls to ${formatNumber(lowest)}.`);
    const latitude = grid.coordinates.indexOf("lat");
    const widths = grid.sample((position) => grid.width(axis) * (grid.axes[axis].name === "lon" ? cos(position[latitude] * DEGREE) : 1), axis);
    return values.map((diffusivity, flat) => diffusivity / (widths[flat] * widths[flat]));
  });
}
