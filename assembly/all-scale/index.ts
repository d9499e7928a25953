export { gasLaw, pressurise, stiffness } from "./gas";
export { assembleFlow, recoverFlow } from "./implicit";
export { curvatureForce, magneticForces, moistExcess } from "./lagged";
export { conductances, diffuse, dragGround, smagorinsky } from "./mixing";
export { carryMass, lookUpHeights, placeNodes } from "./motion";
