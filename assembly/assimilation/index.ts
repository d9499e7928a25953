export { analyseLocally } from "./letkf";
