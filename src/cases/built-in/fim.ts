export { boxcar as fimBaroclinicWave } from "./boxcar.js";
