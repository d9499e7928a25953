export { boxcar as gmeAssimilation } from "./boxcar.js";
