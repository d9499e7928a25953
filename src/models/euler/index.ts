export type { Profile } from "../../grid/elements/line.js";
export { type Euler, euler } from "./euler.js";
export type { EulerAmbient, EulerInitial, EulerOptions, EulerScheme } from "./options.js";
