export { boxcar as vortexAssimilation } from "./boxcar.js";
export { boxcar as bubbleAssimilation } from "./boxcar.js";
