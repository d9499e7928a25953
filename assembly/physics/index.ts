export { catchRain, convertWater, dropRain, rainFallRate } from "./kessler";
