import type { SharedChecks } from "./global-checks.js";

export { boxcar as epicBaroclinicWave } from "./boxcar.js";
export const EPIC_CLIMATE: SharedChecks | undefined = undefined;
