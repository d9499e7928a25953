export { boxcar as epicBaroclinicWave } from "./boxcar.js";
