import type { SharedChecks } from "./global-checks.js";

export { boxcar as fimBaroclinicWave } from "./boxcar.js";
export const FIM_CLIMATE: SharedChecks | undefined = undefined;
