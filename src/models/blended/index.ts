export { type BlendedModel, blended } from "./blended.js";
export { type CellGridOptions, cellGrid } from "./grid.js";
export type { BlendedOptions, BlendingOptions, FluxOptions } from "./options.js";
