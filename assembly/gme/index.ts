export { explicitRates, lendDiamondAir, shareIncrements } from "./air";
export { stepExplicitly } from "./explicit";
export { forceModes, relaxModes, spreadModes } from "./helmholtz";
export { correctAndFilter } from "./modes";
export { diamondDivergence, diamondGradient, diamondLaplacian } from "./operators";
export { carryAcrossLayers, smoothAndFill, weighTracer } from "./tracers";
export { traceBackward, interpolateAtPoints } from "./trajectories";
