import type { Mesh } from "../../../grid/mesh/mesh.js";
import type { StructuredGrid } from "../../../grid/structured.js";
import type { Runtime } from "../../../runtime/runtime.js";
import type { Model } from "../../model.js";
import { footprintInLayers } from "./layered-receptor.js";
import { footprintOnOneLevel } from "./one-level.js";
import type { FootprintOptions } from "./options.js";

/**
 * Where what a receptor samples came from: the exact adjoint of `plume`, or of `plume3d` if the wind has levels, with a
 * linear scheme. A simulation's time counts back from the end of the receptor's window.
 */
export function footprint<On extends StructuredGrid | Mesh>(runtime: Runtime, grid: On, options: FootprintOptions): Model<On> {
  return (options?.wind?.levels ? footprintInLayers(runtime, grid as StructuredGrid, options) : footprintOnOneLevel(runtime, grid, options)) as Model<On>;
}
