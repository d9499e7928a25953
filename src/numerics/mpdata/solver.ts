import { strideOf, unflatten } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { formatNumber, summary } from "../../base/text.js";
import { checkArray, checkKeys, finite, listOfLength, wholeNumber } from "../../base/validate.js";
import { Space } from "../../grid/space.js";
import { type StructuredGrid, checkGrid } from "../../grid/structured.js";
import { type Runtime, describeEngine, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import { checkFinite } from "../health.js";
import { type Advectee, Advection } from "./advection.js";
import { SCHEME_KEYS, type SchemeOptions, checkSign, describeScheme, resolveScheme } from "./scheme.js";

export interface MpdataOptions extends SchemeOptions {
  /** How many fields share the advector. 1 by default. */
  fields?: number;
}

/** MPDATA on a caller's own arrays. They are flat, in C order, without halos, and always copied. */
export interface Mpdata {
  /** G at cell centres: a density, a Jacobian or their product. It is 1 until set. */
  setJacobian(values: ArrayLike<number>): void;
  /**
   * The advector G u Δt/Δx: an array for each axis, with one entry more along that axis. For a flow that changes, call
   * it before each step with the value at the middle of that step. Faces on walls and poles are taken as 0.
   */
  setCourant(components: readonly ArrayLike<number>[]): void;
  /** ψ at cell centres. Fields count from 0, which is the default. */
  setField(values: ArrayLike<number>, field?: number): void;
  /** The value that enters through inflow edges. It is 0 until set. */
  setInflow(value: number, field?: number): void;
  /** Takes that many steps at once. */
  advance(steps: number): void;
  /** A copy of ψ, in the runtime's precision. */
  getField(field?: number): Float64Array | Float32Array;
  /** The sum of Gψ that has left through inflow edges since `setField`, less what has entered. */
  getOutflow(field?: number): number;
  /** Returns the solver's memory to its runtime. */
  dispose(): void;
  toString(): string;
}

/** The two end faces of a periodic axis are one face, so they must agree to the round-off of single precision. */
function checkPeriodicFaces(name: string, values: ArrayLike<number>, shape: readonly number[], axis: number): void {
  const stride = strideOf(shape, axis);
  const across = (shape[axis] - 1) * stride;
  let scale = 0;
  for (let i = 0; i < values.length; i++) scale = Math.max(scale, Math.abs(values[i]));
  for (let block = 0; block < values.length; block += across + stride) {
    for (let low = block; low < block + stride; low++) {
      if (Math.abs(values[low] - values[low + across]) <= 1e-6 * scale) continue;
      const index = unflatten(low, shape);
      throw new FoehnError(
        "invalid-array",
        { name, index },
        `${name} is ${values[low]} at [${index.join(", ")}] and ${values[low + across]} at the other end of its axis. On a periodic axis those are the same face.`,
      );
    }
  }
}

class MpdataSolver implements Mpdata {
  private readonly advectees: Advectee[];
  private advectorState: "unset" | "unchecked" | "checked" = "unset";
  private steps: number = 0;

  constructor(
    private readonly advection: Advection,
    fields: number,
  ) {
    this.advectees = Array.from({ length: fields }, (_, index) => advection.advectee(fields > 1 ? `Field ${index}` : "The field"));
  }

  setJacobian(values: ArrayLike<number>): void {
    this.space.workspace.assertLive();
    this.advection.setJacobian("The Jacobian", values);
    if (this.advectorState === "checked") this.advectorState = "unchecked";
  }

  setCourant(components: readonly ArrayLike<number>[]): void {
    const { grid, engine, workspace } = this.space;
    workspace.assertLive();
    listOfLength("courant", components, grid.shape.length, "arrays, one for each axis").forEach((values, axis) => {
      checkArray(`courant[${axis}]`, values, grid.faceShape(axis), engine.largestNumber);
      if (grid.boundary[axis][0] === "periodic") checkPeriodicFaces(`courant[${axis}]`, values, grid.faceShape(axis), axis);
    });
    components.forEach((values, axis) => this.space.write(this.advection.advector.components[axis], `courant[${axis}]`, values, grid.faceShape(axis)));
    this.advection.fillAdvectorHalo();
    this.advectorState = "unchecked";
  }

  setField(values: ArrayLike<number>, field: number = 0): void {
    const { space, advection } = this;
    const advectee = this.advectee(field);
    space.write(advection.spare, advectee.name, values);
    checkSign(advectee.name, values, advection.scheme, space.engine.epsilon);
    advectee.field.swap(advection.spare);
    advectee.outflow = 0;
  }

  setInflow(value: number, field: number = 0): void {
    if (!this.space.grid.boundary.flat().includes("inflow")) throw invalidOption("inflow", 'setInflow needs a grid with an "inflow" edge.');
    this.advectee(field).inflow = finite("inflow", value);
  }

  advance(steps: number): void {
    const { space, advection, advectees } = this;
    space.workspace.assertLive();
    wholeNumber("steps", steps, 0);
    if (this.advectorState === "unset") throw invalidOption("courant", "There is no flow yet. Call setCourant before advance.");
    if (this.advectorState === "unchecked" && !advection.allows(advection.courant())) {
      throw advection.courantError((factor) => `Before step ${this.steps + 1}, shorten the time step to ${formatNumber(factor, 3)} of its length or less.`);
    }
    this.advectorState = "checked";
    for (let step = 0; step < steps; step++) {
      for (let index = 0; index < advectees.length; index++) advection.advect(advectees[index]);
    }
    this.steps += steps;
    for (const { name, field } of advectees) {
      checkFinite(name, field, `That is after step ${this.steps}. Try a shorter time step, or the nonoscillatory option.`);
    }
  }

  getField(field: number = 0): Float64Array | Float32Array {
    return this.space.read(this.advectee(field).field);
  }

  getOutflow(field: number = 0): number {
    return this.advectee(field).outflow;
  }

  dispose(): void {
    this.space.workspace.dispose();
  }

  toString(): string {
    return summary(describeScheme(this.advection.scheme), {
      grid: String(this.space.grid),
      fields: String(this.advectees.length),
      runtime: describeEngine(this.space.engine),
    });
  }

  private get space(): Space {
    return this.advection.space;
  }

  private advectee(field: number): Advectee {
    this.space.workspace.assertLive();
    return this.advectees[wholeNumber("field", field, 0, this.advectees.length - 1)];
  }
}

/** Solves ∂(Gψ)/∂t + ∇·(G u ψ) = 0. By default it takes two passes and no option. */
export function mpdata(runtime: Runtime, grid: StructuredGrid, options: MpdataOptions = {}): Mpdata {
  const engine = engineOf(runtime);
  checkGrid(grid);
  checkKeys("mpdata", options, [...SCHEME_KEYS, "fields"]);
  const scheme = resolveScheme(options, grid);
  const fields = wholeNumber("fields", options.fields ?? 1, 1);
  return Workspace.build(engine, (workspace) => {
    const space = new Space(workspace, grid, (layout) => Advection.cellsNeeded(layout, engine, scheme, fields));
    return new MpdataSolver(new Advection(space, scheme), fields);
  });
}
