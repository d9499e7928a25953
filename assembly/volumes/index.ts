export { countColumnLosses, shareVertical, solveColumns, splitVertical } from "./columns";
export { centredFluxes, limitGradients, slopeFluxes } from "./comparators";
export { sumFlow, weighFaces } from "./flow";
export { allowFluxes, donorSites, gaugeFluxes, limitFaces, ratioFluxes, sumGradients } from "./mpdata";
export { blendMasses, crossRim, dilute, drainSites, holdSites } from "./update";
