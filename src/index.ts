export { FoehnError } from "./base/errors.js";
export { createRuntime } from "./runtime/runtime.js";
export { cartesianGrid, lonLatGrid } from "./grid/structured.js";
export { mpdata } from "./numerics/mpdata/solver.js";
