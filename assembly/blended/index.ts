export { compressAir, crossingRates, packAir, unpackAir } from "./air";
export { findResponse, kickAir, pushByExner } from "./forces";
export { factorNodalColumns, invertNodalModes } from "./modes";
export { findCompliance, meanOfCorners, smoothToFaces, spreadAtNodes } from "./staggering";
export { raisePlane, sweepAir } from "./sweep";
