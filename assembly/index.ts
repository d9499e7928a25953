// Every kernel that TypeScript calls. One that takes `begin` and `end` first can be shared among threads.
export { gasLaw, stiffness } from "./all-scale/gas";
export { assembleFlow, recoverFlow } from "./all-scale/implicit";
export { diffuse, smagorinsky } from "./all-scale/mixing";
export { closeEnd, extrapolateEnd, weighNeighbours } from "./elliptic/ends";
export { transformLines } from "./elliptic/fourier";
export { applyStencil, fluxDivergence, gradientFlux } from "./elliptic/operators";
export { solveLines } from "./elliptic/thomas";
export { evaluateFormula } from "./fields/formula";
export { clipNegative, combine, multiply, scale } from "./fields/pointwise";
export { descend, reduce } from "./fields/reduce";
export { fillHalo } from "./grid/halo";
export { extrapolateToFaces, outflowCourant, totalFlux } from "./mpdata/advector";
export { admitInflow } from "./mpdata/inflow";
export { mpdataSweep } from "./mpdata/sweep";
export { diffuseOnSphere } from "./plume/diffusion";
export { advectPolarRows } from "./plume/polar-rows";
export { pushDownSlope, velocityFromMomentum, waveCourant } from "./shallow-water";
export { setThread } from "./thread";
