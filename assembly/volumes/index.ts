export { centredFluxes, limitGradients, slopeFluxes } from "./comparators";
export { sumFlow, weighFaces } from "./flow";
export { allowFluxes, donorSites, gaugeFluxes, limitFaces, ratioFluxes, sumGradients } from "./mpdata";
export { crossRim, drainSites, holdSites } from "./update";
