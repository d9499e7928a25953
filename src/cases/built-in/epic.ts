import type { BuiltInCase } from "./checks.js";
import { BAROCLINIC_WAVE, type SharedChecks, baroclinicChecks } from "./global-checks.js";

export const epicBaroclinicWave: BuiltInCase = {
  name: "epic-baroclinic-wave",
  summary: "A jet breaks into a train of storms, in hybrid isentropic layers on a longitude-latitude grid (Jablonowski and Williamson 2006; Dowling et al. 2006)",
  model: "epic",
  ...BAROCLINIC_WAVE,
  checks: baroclinicChecks({}, true),
};

export const EPIC_CLIMATE: SharedChecks | undefined = {};
