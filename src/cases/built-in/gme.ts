export { boxcar as gmeBaroclinicWave } from "./boxcar.js";
