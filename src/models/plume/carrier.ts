import type { FoehnError } from "../../base/errors.js";
import type { Field, Space } from "../../grid/space.js";
import type { Grid, Measurement, Memory, Remeshing } from "../model.js";
import type { PointSource } from "./release.js";
import type { WindFrames } from "./wind-frames.js";

/** What moves a plume's tracer through a wind, on a grid or on a mesh. */
export interface Carrier<On extends Grid> {
  readonly space: Space<On>;
  readonly tracer: Field;
  readonly spare: Field;
  readonly frames: Pick<WindFrames<unknown>, "times" | "rim" | "missingCells">;
  readonly source: PointSource;
  /** The area that `outflow` counts in, which is about that of a cell. */
  readonly cellSize: number;
  /** Where the tracer is a mixing ratio, the most air in kg/m² that a layer has. */
  readonly heaviestLayer?: number;
  /** Its `outflow` is the tracer that has left the wind's region. */
  readonly counter: { outflow: number };
  readonly courantLimit: number;
  readonly description: string;
  /** Whether a step is linear in the tracer, and whether it may take that below 0. */
  readonly isLinear?: boolean;
  readonly undershoots?: boolean;
  /** On a mesh; its `beyond` is 1 in the cells that a regional wind does not cover. */
  readonly surroundings?: { readonly beyond: Field | undefined };
  /** Of a mesh that adapts. */
  readonly follower?: Follower<this>;
  prepare(time: number, dt: number): number;
  /** Advects and diffuses. */
  carry(dt: number): void;
  total(field: Field): number;
  courantError(advise: (factor: number) => string): FoehnError;
}

/** One that carries a mixing ratio through layers of air. */
export interface CarrierInLayers<On extends Grid> extends Carrier<On> {
  /** In kilograms over `cellSize`: the lowest layer holds what went into the ground, and the highest what crossed the lid. */
  readonly lost: Field;
  /** The area under each of this rank's columns, over `cellSize`. */
  readonly columnSizes: Float64Array;
  /** From a cell to the one above it, and to that in the next column. */
  readonly strides: readonly [layer: number, column: number];
  readonly balanced: Balance | undefined;
  sumOverColumns(values: Float64Array): number;
}

/** What it took to balance the first frame that was read, in m/s, and whether that came with its vertical motion. */
export interface Balance {
  readonly correction: number;
  readonly hasOmega: boolean;
}

/** Keeps a mesh fine round a plume. Each new mesh has a carrier of its own, and the last one's memory is returned. */
export interface Follower<By> {
  readonly description: string;
  readonly numbers: Memory["numbers"];
  remeshing(moveTo: (carrier: By) => void): Remeshing;
  /** After each step. It returns a carrier if the mesh has changed. `released` is in kilograms. */
  follow(time: number, released: number, releasing: boolean): By | undefined;
  measure(): Measurement[];
}
