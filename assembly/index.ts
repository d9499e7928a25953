// Every kernel that TypeScript calls. One that takes `begin` and `end` first can be shared among threads.
export { evaluateFormula } from "./fields/formula";
export { clipNegative, combine, multiply, scale } from "./fields/pointwise";
export { reduce } from "./fields/reduce";
export { fillHalo } from "./grid/halo";
export { extrapolateToFaces, outflowCourant } from "./mpdata/advector";
export { admitInflow } from "./mpdata/inflow";
export { mpdataSweep } from "./mpdata/sweep";
export { diffuseOnSphere } from "./plume/diffusion";
export { advectPolarRows } from "./plume/polar-rows";
export { pushDownSlope, velocityFromMomentum, waveCourant } from "./shallow-water";
export { setThread } from "./thread";
