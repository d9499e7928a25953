import { FoehnError, invalidOption } from "../base/errors.js";
import { quoted, suggestion, summary } from "../base/text.js";
import { wholeOf } from "../grid/across.js";
import type { ElementMesh } from "../grid/elements/element-mesh.js";
import type { Location, Mesh } from "../grid/mesh/mesh.js";
import type { Field, Space } from "../grid/space.js";
import type { Layers, StructuredGrid } from "../grid/structured.js";
import { checkFinite } from "../numerics/health.js";
import { describeEngine } from "../runtime/runtime.js";
import type { Inlet } from "./inlet.js";
import { alongSpan, spanOf } from "./spans.js";

/** Whatever a model's fields can lie on. */
export type Grid = StructuredGrid | Mesh | ElementMesh;

/** @internal Names that output files and checkpoints use for something else. */
export const RESERVED_NAME: RegExp = /^(time|cell_area|(x|y|z|lon|lat)_bounds|bounds|previous_flow_\d)$/;

/** Something a model can write. Its units are spelt as CF has them. */
export interface Variable {
  readonly name: string;
  readonly units: string;
  readonly longName: string;
  /** Its values span decades, so pictures take their logarithm. */
  readonly logarithmic?: boolean;
  /** It never changes, so a file holds it once. */
  readonly steady?: boolean;
  /** On a grid of levels, the axis that it lacks: it has one value for a column, or for a row along x or longitude. */
  readonly lacks?: "z" | "x";
  /** On a mesh; "cell" by default. */
  readonly location?: Location;
}

export interface Measurement extends Variable {
  readonly value: number;
}

/** The date of time 0, as CF writes it, such as "1996-01-05 00:00:00". */
export interface StartDate {
  readonly date: string;
  readonly calendar: string;
}

/** @internal All that the next step reads: fields, and numbers that are properties of objects. A number with an `absent` value may be missing from a checkpoint. */
export interface Memory {
  readonly fields: readonly (readonly [string, Field])[];
  readonly numbers: readonly (readonly [name: string, get: () => number, set: (value: number) => void, absent?: number])[];
}

/** @internal Of a model whose fields lie on a mesh that changes. Its snapshots hold them whole, with the mesh's shape. */
export interface Remeshing {
  /** The most that the mesh may have. */
  readonly room: { readonly elements: number; readonly nodes: number };
  /** Of a model whose fields have a column over each element. */
  readonly layers?: Layers;
  shape(): number[];
  /** The length of a field on the mesh of a shape. It refuses one that does not fit. */
  cellsOf(shape: ArrayLike<number> | undefined): number;
  /** Moves to that mesh, with fields that are yet to be written. */
  restore(shape: ArrayLike<number>): void;
}

/** @internal Steps that depend on the model's time alone, and not on the steps before, so that a run the other way takes the same. */
export interface OwnSteps {
  /** The longest that may follow, for a Courant number. */
  longest(courant: number): number;
  nextStop(): number;
}

/** @internal */
export function remembered<Key extends string>(name: string, owner: Record<Key, number>, key: Key, absent?: number): Memory["numbers"][number] {
  return [name, (): number => owner[key], (value): void => void (owner[key] = value), absent];
}

/** Physics on a grid. A simulation steps it. */
export abstract class Model<On extends Grid = StructuredGrid> {
  /** The fields that `getField` gives and output files hold. */
  abstract readonly variables: readonly Variable[];
  /** @internal Seconds since the start; the simulation sets it. */
  time: number = 0;
  /** @internal The run's duration; the simulation sets it. */
  endOfRun: number = Infinity;
  /** @internal The state proper, in the order in which it is hashed. */
  abstract readonly prognostic: readonly { readonly name: string; readonly field: Field }[];
  /** @internal */
  abstract readonly courantLimit: number;
  /** @internal A mesh that adapts replaces it. */
  space: Space<On>;

  /** @internal */
  constructor(space: Space<On>) {
    this.space = space;
  }

  /** What its fields lie on; under MPI, the whole of it. */
  get grid(): On {
    return this.space.grid.whole as On;
  }

  /** @internal Where `valuesOf` and `ownAreas` have their values. */
  get places(): On {
    return this.space.grid;
  }

  /** The variables that a simulation can add to. */
  get addable(): string[] {
    return this.inlets().map(({ name }) => name);
  }

  /**
   * A copy of a variable, flat and in C order, without an axis that it `lacks`; `x_true` and its kin have their own axis
   * alone. The first variable by default. Under MPI every rank must ask, and gets all of it.
   */
  getField(name: string = this.variables[0].name): Float64Array | Float32Array {
    this.space.workspace.assertLive();
    const names = this.variables.map((variable) => variable.name);
    if (!names.includes(name)) throw invalidOption("name", `The model has no variable ${quoted(name)}. ${suggestion(String(name), names)}`);
    const grid = this.places;
    const span = spanOf(grid, this.variables[names.indexOf(name)]);
    return span ? alongSpan(grid as StructuredGrid, this.valuesOf(name), span) : wholeOf(grid, this.valuesOf(name));
  }

  /** The true length, area or volume of each cell. */
  cellAreas(): Float64Array {
    return wholeOf(this.places, this.ownAreas());
  }

  /** Extremes, budgets and errors of the present state. */
  diagnostics(): Record<string, number> {
    this.space.workspace.assertLive();
    return Object.fromEntries(this.measure().map(({ name, value }) => [name, value]));
  }

  /** Returns the model's memory to its runtime. */
  dispose(): void {
    this.space.workspace.dispose();
  }

  toString(): string {
    const [title, lines] = this.describe();
    return summary(`${title}, ${describeEngine(this.space.engine)}`, { grid: String(this.grid), ...lines });
  }

  /** @internal Sets up the step from `time` to `time + dt` without changing the state, and returns its Courant number. */
  abstract prepare(dt: number): number;

  /** @internal Takes the step that was last prepared. */
  abstract step(dt: number): void;

  /** @internal Says where the prepared step's Courant number is over the limit. */
  abstract courantError(advise: (factor: number) => string): FoehnError;

  /** @internal */
  abstract measure(): Measurement[];

  /** @internal A title, and labelled lines. */
  abstract describe(): [string, Record<string, string>];

  /** @internal What a checkpoint holds besides the prognostic fields. */
  abstract memory(): Memory;

  /** @internal */
  inlets(): Inlet[] {
    return [];
  }

  /** @internal */
  get remeshing(): Remeshing | undefined {
    return undefined;
  }

  /** @internal Comes after each step, once its state is known to be sound and `time` is its end. */
  adapt(): void {}

  /** @internal Comes after the prognostic fields were overwritten from outside, as by an analysis. */
  stateChanged(): void {}

  /** @internal Comes after all of a snapshot has been written back. */
  restored(): void {}

  /** @internal Asks it to shed the fast waves that a changed state would launch. */
  rebalance(): void {}

  /** @internal The prognostic fields whose values lie at the lower corner of each cell. */
  get onCorners(): readonly string[] {
    return [];
  }

  /** @internal The next time on which a step must end, besides those of records. */
  get nextStop(): number {
    return this.ownSteps?.nextStop() ?? Infinity;
  }

  /** @internal */
  get ownSteps(): OwnSteps | undefined {
    return undefined;
  }

  /** @internal Whether `time` counts back from the start date. */
  get runsBackward(): boolean {
    return false;
  }

  /** @internal The drifts that an ensemble follows from one analysis to the next. Steps must not change their scales. */
  drifts(): Measurement[] {
    return [];
  }

  /** @internal Refuses a run that would outlast the model's input. */
  checkDuration(_seconds: number): void {}

  /** @internal The Courant number of adaptive steps, unless the user gives one. */
  get usualCourant(): number {
    return 0.5;
  }

  /** @internal */
  get startDate(): StartDate | undefined {
    return undefined;
  }

  /** @internal What its solver did, for a report. It is no part of the results. */
  get effort(): string | undefined {
    return undefined;
  }

  /** @internal Facts for the output file and its pictures. */
  get attributes(): Record<string, string | number[]> {
    return {};
  }

  /** @internal */
  checkHealth(): void {
    for (const { name, field } of this.prognostic) checkFinite(name, field, "Try a shorter time step, and check the formulas for sources and flow.");
  }

  /** @internal Those of this rank's cells. */
  ownAreas(): Float64Array {
    return this.space.grid.cellAreas();
  }

  /** @internal The same before any motion of the grid, which is what an output file holds. */
  startAreas(): Float64Array {
    return this.ownAreas();
  }

  /** @internal A copy of a variable in all of this rank's cells, whatever it lacks. */
  valuesOf(name: string): Float64Array | Float32Array {
    const field = this.fieldOf(name);
    return field.space.read(field);
  }

  /** @internal */
  protected fieldOf(name: string): Field {
    return (this.prognostic.find((candidate) => candidate.name === name) as { field: Field }).field;
  }
}
