export { boxcar as wenoVortex } from "./boxcar.js";
export { boxcar as wenoDensityCurrent } from "./boxcar.js";
export { boxcar as wenoBubble } from "./boxcar.js";
export { boxcar as wenoBubble3d } from "./boxcar.js";
