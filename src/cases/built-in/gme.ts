import type { SharedChecks } from "./global-checks.js";

export { boxcar as gmeBaroclinicWave } from "./boxcar.js";
export const GME_CLIMATE: SharedChecks | undefined = undefined;
