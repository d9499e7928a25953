export { boxcar as travellingVortex } from "./boxcar.js";
export { boxcar as blendedBubble } from "./boxcar.js";
