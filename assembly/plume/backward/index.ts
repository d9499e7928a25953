export { diffuseAcrossRows, diffuseWithinRows } from "../diffusion";
export { airAfterSweep, correctionBackward, crossTermsBackward, donorCellBackward, polarRowsBackward } from "./grid";
export { collectOwed, oweStencils } from "./mesh";
