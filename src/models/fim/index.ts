export { fim } from "./fim.js";
export type { FimDynamics, FimGrid, FimOptions } from "./options.js";
