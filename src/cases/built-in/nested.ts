export { boxcar as nestedBubble } from "./boxcar.js";
export { boxcar as nestedMountain } from "./boxcar.js";
