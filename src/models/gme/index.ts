export { gme } from "./gme.js";
export { type GmeInterpolation, type GmeOperatorOptions, type GmeOperators, gmeOperators } from "./operators.js";
export type { GmeClip, GmeDynamics, GmeGrid, GmeOptions } from "./options.js";
