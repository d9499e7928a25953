import type { FoehnError } from "../../base/errors.js";
import type { Field, Space } from "../../grid/space.js";
import type { Grid } from "../model.js";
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
  prepare(time: number, dt: number): number;
  /** Advects and diffuses. */
  carry(dt: number): void;
  total(field: Field): number;
  courantError(advise: (factor: number) => string): FoehnError;
}
