export { blendedBubble } from "./blended-bubble.js";
export { travellingVortex } from "./travelling-vortex.js";
