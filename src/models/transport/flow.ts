import { FoehnError, invalidOption } from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import { checkKeys } from "../../base/validate.js";
import { meanOnFaces } from "../../grid/across.js";
import { type FieldReader, checkedPart, lengthOf } from "../../grid/field-reader.js";
import type { FaceField, Field } from "../../grid/space.js";
import { DEGREE, type StructuredGrid } from "../../grid/structured.js";
import { type Expression, call, nameFinder, named, number, steadyArray, substitute } from "../../numerics/formula/expression.js";
import { FieldFormula } from "../../numerics/formula/field-formula.js";
import type { FieldInput, Scope } from "../../numerics/formula/scope.js";
import { checkFinite } from "../../numerics/health.js";
import type { Advection } from "../../numerics/mpdata/advection.js";
import { PrognosedFlow } from "../../numerics/mpdata/prognosed-flow.js";
import { type Memory, remembered } from "../model.js";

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

/** @internal Keeps the advector up to date. */
export interface Flow {
  readonly description: string;
  readonly followsFields: boolean;
  readonly memory: Memory;
  /** Sets the advector for the step from `time` to `time + dt`, and returns its Courant number. */
  prepare(time: number, dt: number): number;
  finishStep(dt: number): void;
}

const NO_MEMORY: Memory = { fields: [], numbers: [] };

function componentOf({ axes }: StructuredGrid, axis: number): "u" | "v" | "w" {
  return ({ x: "u", lon: "u", y: "v", lat: "v", z: "w", pressure: "w" } as const)[axes[axis].name];
}

/** On a sphere, the northward velocity crosses faces that shorten toward the poles. */
function timesFaceLength(grid: StructuredGrid, axis: number, velocity: Expression): Expression {
  return grid.axes[axis].name === "lat" ? call("*", velocity, call("cos", call("*", named("lat"), number(DEGREE)))) : velocity;
}

/** The advector per second, from the stream function at the two ends of each face. */
function streamRate(grid: StructuredGrid, axis: number, stream: Expression): Expression {
  const { name, spacing } = grid.axes[1 - axis];
  const at = (shift: number): Expression => substitute(stream, (found) => (found === name ? call("+", named(name), number(shift * spacing)) : undefined));
  const sign = componentOf(grid, axis) === "u" ? -1 : 1;
  return call("*", call("-", at(0.5), at(-0.5)), number(sign / (grid.width(0) * grid.width(1))));
}

/** A flow that is a function of place, and perhaps of time, in which case it is taken at the middle of each step. */
class PrescribedFlow implements Flow {
  readonly description: string;
  readonly followsFields: boolean = false;
  readonly memory: Memory = NO_MEMORY;
  private readonly rate: FaceField;
  private readonly formulas: (FieldFormula | undefined)[];
  private readonly steady: boolean;
  private dt: number = NaN;
  private courant: number = NaN;

  constructor(
    private readonly advection: Advection,
    scope: Scope,
    rates: readonly Expression[],
  ) {
    const { space } = advection;
    this.rate = space.faceField();
    this.formulas = rates.map((rate, axis) => {
      const label = `flow.${componentOf(space.grid, axis)}`;
      space.write(this.rate.components[axis], label, scope.sample(label, rate, 0, axis), space.grid.faceShape(axis));
      return nameFinder()(rate).has("t") ? new FieldFormula(space, scope, label, rate, new Map(), axis) : undefined;
    });
    this.steady = this.formulas.every((formula) => !formula);
    this.description = this.steady ? "steady" : "changing in time";
  }

  prepare(time: number, dt: number): number {
    if (this.steady && dt === this.dt) return this.courant;
    const { advection, rate, formulas } = this;
    for (let axis = 0; axis < formulas.length; axis++) {
      formulas[axis]?.evaluate(rate.components[axis], time + dt / 2);
      advection.space.scale(advection.advector.components[axis], dt, rate.components[axis]);
    }
    advection.fillAdvectorHalo();
    this.dt = dt;
    return (this.courant = finiteCourant(advection));
  }

  finishStep(): void {}
}

class FlowOfFields implements Flow {
  readonly description: string = "following the fields";
  readonly followsFields: boolean = true;
  readonly memory: Memory;
  private readonly flow: PrognosedFlow;
  private readonly formulas: FieldFormula[];

  constructor(
    private readonly advection: Advection,
    scope: Scope,
    fluxes: readonly Expression[],
    fields: ReadonlyMap<string, Field>,
  ) {
    const { space } = advection;
    this.flow = new PrognosedFlow(advection);
    this.formulas = fluxes.map((flux, axis) => new FieldFormula(space, scope, `flow.${componentOf(space.grid, axis)}`, flux, fields));
    this.memory = { fields: this.flow.memory, numbers: [remembered("last_step", this.flow, "lastStep")] };
  }

  prepare(time: number, dt: number): number {
    for (let axis = 0; axis < this.formulas.length; axis++) this.formulas[axis].evaluate(this.flow.now[axis], time);
    this.flow.setAdvector(dt);
    return finiteCourant(this.advection);
  }

  finishStep(dt: number): void {
    this.flow.finishStep(dt);
  }
}

/** A maximum skips a NaN, and a formula can make one. */
function finiteCourant(advection: Advection): number {
  const courant = advection.courant();
  checkFinite("The flow", advection.spare, "Check its formulas.");
  return courant;
}

/** Whether the options can describe a flow with divergence. */
export function mayDiverge(options: FlowOptions, density: FieldInput | undefined): boolean {
  const uniform = [options.u, options.v, options.w].every((component) => component === undefined || typeof component === "number");
  return options.streamFunction === undefined && !(uniform && density === undefined);
}

/** @internal */
export function createFlow(advection: Advection, scope: Scope, options: FlowOptions, fields: ReadonlyMap<string, Field>, density?: Float64Array): Flow {
  const { grid, grid: { whole } } = advection.space;
  const components = grid.shape.map((_, axis) => componentOf(grid, axis));
  const surplus = (["v", "w"] as const).find((name) => options[name] !== undefined && !components.includes(name));
  if (surplus) throw invalidOption(`flow.${surplus}`, `flow.${surplus} has no axis on a grid of ${listOf(scope.coordinates)}.`);
  checkKeys("flow", options, ["u", "v", "w", "streamFunction"]);

  if (options.streamFunction !== undefined) {
    if (grid.shape.length !== 2 || typeof options.streamFunction !== "string" || components.some((name) => options[name] !== undefined)) {
      throw invalidOption("flow.streamFunction", "flow.streamFunction must be a formula on a grid of two axes, given without u and v.");
    }
    const stream = scope.expression("flow.streamFunction", options.streamFunction);
    return new PrescribedFlow(advection, scope, [streamRate(grid, 0, stream), streamRate(grid, 1, stream)]);
  }

  const usesField = (input: FieldInput | undefined, name: string): boolean =>
    typeof input === "string" && [...nameFinder()(scope.expression(`flow.${name}`, input))].some((found) => fields.has(found));
  if (components.some((name) => usesField(options[name], name))) {
    const fluxes = components.map((name, axis) => {
      const flux = timesFaceLength(grid, axis, scope.expression(`flow.${name}`, options[name] ?? 0));
      return density ? call("*", flux, steadyArray(density)) : flux;
    });
    return new FlowOfFields(advection, scope, fluxes, fields);
  }

  const rates = components.map((name, axis) => {
    const [label, input] = [`flow.${name}`, options[name] ?? 0];
    const onFaces = (values: ArrayLike<number> | FieldReader): ArrayLike<number> => {
      try {
        return lengthOf(label, values) === whole.cells ? meanOnFaces(grid, axis, checkedPart(label, grid, values)) : checkedPart(label, grid, values, axis);
      } catch (error) {
        if (!(error instanceof FoehnError) || error.facts.expected === undefined) throw error;
        throw new FoehnError(error.code, error.facts, `${error.message} An array of ${whole.cells} values at cell centres is also accepted.`);
      }
    };
    const velocity = timesFaceLength(grid, axis, scope.expression(label, input, onFaces));
    const rate = call("/", velocity, number(grid.width(axis)));
    return density ? call("*", rate, steadyArray(meanOnFaces(grid, axis, density))) : rate;
  });
  return new PrescribedFlow(advection, scope, rates);
}
