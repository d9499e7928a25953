export { compressAir, crossingRates, packAir, unpackAir } from "./air";
export { findResponse, kickAir, pushByExner } from "./forces";
export { factorNodalColumns, invertNodalModes } from "./modes";
export { findCompliance, smoothToFaces, spreadAtNodes, staggeredMean } from "./staggering";
export { raisePlane, sweepAir } from "./sweep";
