import { FoehnError, invalidOption } from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import { checkKeys } from "../../base/validate.js";
import { meanOnFaces, neighbours } from "../../grid/across.js";
import { type FieldReader, checkedPart, lengthOf } from "../../grid/field-reader.js";
import type { Field } from "../../grid/space.js";
import { DEGREE, type StructuredGrid } from "../../grid/structured.js";
import { type Expression, call, nameFinder, named, number, steadyArray, substitute } from "../../numerics/formula/expression.js";
import type { FieldInput, Scope } from "../../numerics/formula/scope.js";
import type { Stepper } from "../../numerics/mpdata/stepper.js";
import { type Flow, FlowOfFields, PrescribedFlow, componentOf } from "./advectors.js";

/**
 * Velocities in m/s along x, y and z, or eastward and northward on a sphere; one that is left out is 0. An array holds
 * values at cell centres or on the faces of its axis. A formula that uses a field makes the flow prognostic.
 */
export interface FlowOptions {
  u?: FieldInput;
  v?: FieldInput;
  w?: FieldInput;
  /** In two dimensions, instead: s with G u = -∂s/∂y and G v = ∂s/∂x. Its flow has no divergence on the grid. */
  streamFunction?: string;
}

/** On a sphere, the northward velocity crosses faces that shorten toward the poles. */
function timesFaceLength(grid: StructuredGrid, axis: number, velocity: Expression): Expression {
  return grid.axes[axis].name === "lat" ? call("*", velocity, call("cos", call("*", named("lat"), number(DEGREE)))) : velocity;
}

function shifted({ axes }: StructuredGrid, axis: number, expression: Expression, cells: number): Expression {
  const { name, spacing } = axes[axis];
  return substitute(expression, (found) => (found === name ? call("+", named(name), number(cells * spacing)) : undefined));
}

/** The advector per second, from the stream function at the two ends of each face. */
function streamRate(grid: StructuredGrid, axis: number, stream: Expression): Expression {
  const sign = componentOf(grid, axis) === "u" ? -1 : 1;
  return call("*", call("-", shifted(grid, 1 - axis, stream, 0.5), shifted(grid, 1 - axis, stream, -0.5)), number(sign / (grid.width(0) * grid.width(1))));
}

/** s − (sxx + syy)/24, whose differences are U − Uxx/24: the "four-point" flow of the third-order terms, still without divergence. */
function sharpenedStream(grid: StructuredGrid, stream: Expression): Expression {
  const around = [0, 1].flatMap((axis) => [-1, 1].map((cells) => shifted(grid, axis, stream, cells))).reduce((sum, each) => call("+", sum, each));
  return call("/", call("-", call("*", number(28), stream), around), number(24));
}

/** From cell centres, to fourth order. */
function cubicOnFaces(grid: StructuredGrid, axis: number, values: ArrayLike<number>): Float64Array {
  const [before, after] = [neighbours(grid, values, axis, -1), neighbours(grid, values, axis, 1)];
  return meanOnFaces(grid, axis, Float64Array.from(values, (value, flat) => value - (before[flat] + after[flat] - 2 * value) / 8));
}

/** Beside a jump the cubic could fall below 0. */
function densityOnFaces(grid: StructuredGrid, axis: number, density: Float64Array, cubic: boolean): Float64Array {
  const means = meanOnFaces(grid, axis, density);
  return cubic ? cubicOnFaces(grid, axis, density).map((value, flat) => Math.max(value, means[flat] / 2)) : means;
}

/** Whether the options can describe a flow with divergence. */
export function mayDiverge(options: FlowOptions, density: FieldInput | undefined): boolean {
  const uniform = [options.u, options.v, options.w].every((component) => component === undefined || typeof component === "number");
  return options.streamFunction === undefined && !(uniform && density === undefined);
}

/** @internal `density` holds the values of `jacobian` at cell centres. */
export function createFlow(stepper: Stepper, scope: Scope, options: FlowOptions, fields: ReadonlyMap<string, Field>, density?: Float64Array, jacobian?: FieldInput): Flow {
  const { grid, grid: { whole } } = stepper.advection.space;
  const { fullThirdOrder } = stepper.variants;
  const components = grid.shape.map((_, axis) => componentOf(grid, axis));
  const surplus = (["v", "w"] as const).find((name) => options[name] !== undefined && !components.includes(name));
  if (surplus) throw invalidOption(`flow.${surplus}`, `flow.${surplus} has no axis on a grid of ${listOf(scope.coordinates)}.`);
  checkKeys("flow", options, ["u", "v", "w", "streamFunction"]);

  if (options.streamFunction !== undefined) {
    if (grid.shape.length !== 2 || typeof options.streamFunction !== "string" || components.some((name) => options[name] !== undefined)) {
      throw invalidOption("flow.streamFunction", "flow.streamFunction must be a formula on a grid of two axes, given without u and v.");
    }
    const given = scope.expression("flow.streamFunction", options.streamFunction);
    const stream = fullThirdOrder ? sharpenedStream(grid, given) : given;
    stepper.form?.setFaceFlow("four-point");
    return new PrescribedFlow(stepper, scope, [streamRate(grid, 0, stream), streamRate(grid, 1, stream)]);
  }

  const usesField = (input: FieldInput | undefined, name: string): boolean =>
    typeof input === "string" && [...nameFinder()(scope.expression(`flow.${name}`, input))].some((found) => fields.has(found));
  if (components.some((name) => usesField(options[name], name))) {
    const fluxes = components.map((name, axis) => {
      const flux = timesFaceLength(grid, axis, scope.expression(`flow.${name}`, options[name] ?? 0));
      return density ? call("*", flux, steadyArray(density)) : flux;
    });
    stepper.form?.setFaceFlow("two-point");
    return new FlowOfFields(stepper, scope, fluxes, fields);
  }

  const rates = components.map((name, axis) => {
    const [label, input] = [`flow.${name}`, options[name] ?? 0];
    const onFaces = (values: ArrayLike<number> | FieldReader): ArrayLike<number> => {
      try {
        return lengthOf(label, values) === whole.cells ? (fullThirdOrder ? cubicOnFaces : meanOnFaces)(grid, axis, checkedPart(label, grid, values)) : checkedPart(label, grid, values, axis);
      } catch (error) {
        if (!(error instanceof FoehnError) || error.facts.expected === undefined) throw error;
        throw new FoehnError(error.code, error.facts, `${error.message} An array of ${whole.cells} values at cell centres is also accepted.`);
      }
    };
    const velocity = timesFaceLength(grid, axis, scope.expression(label, input, onFaces));
    const rate = call("/", velocity, number(grid.width(axis)));
    if (!density) return rate;
    const exact = fullThirdOrder && typeof jacobian === "string" ? scope.sample("jacobian", scope.expression("jacobian", jacobian), 0, axis) : undefined;
    return call("*", rate, steadyArray(exact ?? densityOnFaces(grid, axis, density, fullThirdOrder)));
  });
  return new PrescribedFlow(stepper, scope, rates);
}
