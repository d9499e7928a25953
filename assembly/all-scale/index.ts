export { bothFluxes, dualDivergence, dualFlow, dualGradient, solveBands } from "./dual";
export { gasLaw, pressurise, stiffness } from "./gas";
export { assembleFlow, recoverFlow } from "./implicit";
export { curvatureForce, magneticForces, moistExcess } from "./lagged";
export { addDivergence, conductances, crossFluxes, diffuse, dragGround, smagorinsky, trueGradient } from "./mixing";
export { carryMass, lookUpHeights, placeNodes } from "./motion";
