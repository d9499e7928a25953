export { boxcar as greatDarkSpot } from "./boxcar.js";
