export { boxcar as heldSuarez } from "./boxcar.js";
