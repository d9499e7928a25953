export { fimLoadAir, fimStoreAir, fimTranspose } from "./air";
export { fimAllowance, fimLimitFluxes, fimLowThickness, fimMassFluxes, fimNewThickness, fimThicknessShares } from "./continuity";
export { fimHydrostatics, fimPressurePeaks } from "./hydrostatics";
export { fimAccelerate, fimSpin, fimWaveRate } from "./momentum";
export { fimRegrid, fimRemapTracer } from "./regrid";
export { fimCorrectTracer, fimOutflowShare, fimTracerFluxes, fimTracerShares } from "./tracers";
