// A nest as users and output files see it.
import type { StructuredGrid } from "../../grid/structured.js";

/** One of the finer domains of a `NestedModel`. */
export interface Nest {
  readonly name: string;
  /** The name of the nest that it lies in, or "" for the outer domain. A benchmark has none. */
  readonly parent: string | undefined;
  /** Its arrays run z, y, x. */
  readonly grid: StructuredGrid;
  /** As the model's `getField` and `cellAreas`, at the nest's own resolution. */
  getField(name?: string): Float64Array;
  cellAreas(): Float64Array;
  /** @internal This rank's part of the grid, and a variable and the volumes in all of its cells. */
  readonly part: StructuredGrid;
  /** @internal */
  valuesOf(name: string): Float64Array;
  /** @internal */
  ownAreas(): Float64Array;
}
