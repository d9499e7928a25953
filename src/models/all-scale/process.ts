// What physics beyond the dry dynamics adds to the step.
import type { Field, Places, Space } from "../../grid/space.js";
import type { Advectee, Advection } from "../../numerics/mpdata/advection.js";
import type { Measurement, Memory, Variable } from "../model.js";
import type { Forces } from "./forces.js";
import type { Profiles } from "./profiles.js";
import type { Scene } from "./scene.js";
import type { Setting } from "./setting.js";

/** A field that the flow carries. */
export interface Carried extends Advectee {
  /** Mixing acts on the departure from this, and without it not at all. */
  readonly offset?: Field;
  /** It changes sign across a pole. */
  readonly horizontal?: boolean;
  /** Its right-hand side, of which half acts before transport. */
  readonly forcing?: Field;
}

/** The parts of the model that a process builds on. */
export interface Flow {
  readonly space: Space<Places>;
  /** Free for anyone's use. */
  readonly spare: Field;
  readonly setting: Scene;
  readonly profiles: Profiles;
  readonly forces: Forces;
}

/** The same for a process that needs a structured grid. */
export interface Dynamics {
  readonly advection: Advection;
  readonly setting: Setting;
  readonly profiles: Profiles;
  readonly forces: Forces;
}

/** Gives a variable in this rank's cells. */
export type Read = (name: string) => Float64Array;

/** Its methods are called in this order. */
export interface Process {
  readonly description: string;
  readonly carried?: readonly Carried[];
  /** State that the flow does not carry. */
  readonly resting?: readonly { readonly name: string; readonly field: Field }[];
  readonly variables?: readonly Variable[];
  /** Its share of the Courant number. */
  courant?(dt: number): number;
  beforeTransport?(dt: number): void;
  afterTransport?(): void;
  /** Once the lagged state has been predicted: changes the full θ in place. */
  warm?(theta: Field, dt: number): void;
  /** `time` is that of the step's end, and forces act implicitly for `half`. */
  push?(time: number, half: number): void;
  /** Before each pressure solve: finds what the lagged state implies. */
  beforeSolve?(): void;
  afterSolve?(half: number, dt: number, final: boolean): void;
  afterStep?(time: number, dt: number): void;
  /** One of its variables that is not a field of its own. */
  derived?(name: string, read: Read): Float64Array;
  measure?(read: Read): Measurement[];
  memory?(): Memory;
}
