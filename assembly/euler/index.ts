export { hllcFluxes } from "./hllc";
export { reconstructWeno } from "./reconstruct";
export { advanceGas, gasWaveRate } from "./update";
