export { type CoarseningOptions, type RefiningOptions, coarsenField, refineField } from "../../numerics/nesting/interpolation.js";
export { type NestedGridOptions, nestedGrid } from "./grid.js";
export { type NestedModel, nestedAnelastic } from "./nested.js";
export type { Nest } from "./nests.js";
export type { NestOptions, NestedOptions, NestedSolverOptions } from "./options.js";
