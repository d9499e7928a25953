// The kernels that only the bare solver and the transport model call.
export { amendCorrectiveAdvector } from "./amendments";
export { addDiffusiveFlow } from "./diffusive-advector";
export { divergenceFormAdvector } from "./divergence-form";
export { extrapolateGhosts } from "./extrapolated-edges";
export { centredFluxDivergences } from "./flux-divergence";
export { applyFaceFluxes, balanceOpenFaces, cellAllowances, closeInflowFaces, correctiveFaceFluxes, donorFaceFluxes, limitFaceFluxes } from "./passes";
