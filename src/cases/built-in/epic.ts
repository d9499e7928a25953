import type { BuiltInCase } from "./checks.js";
import { BAROCLINIC_WAVE, type SharedChecks, baroclinicChecks } from "./global-checks.js";

export const epicBaroclinicWave: BuiltInCase = {
  name: "epic-baroclinic-wave",
  summary: "A jet breaks into a train of storms, in hybrid isentropic layers on a longitude-latitude grid (Jablonowski and Williamson 2006; Dowling et al. 2006)",
  model: "epic",
  ...BAROCLINIC_WAVE,
  checks: baroclinicChecks({}, true),
};

const LOSES_MOMENTUM = "At 480 km the core loses angular momentum, probably to the upwind transport of mass and the hyperviscosity, and the ground makes it up under winds that are too easterly.";

export const EPIC_CLIMATE: SharedChecks = {
  misses: { "epic, climate: westerlies at the ground": LOSES_MOMENTUM, "epic, climate: net torque of the drag": LOSES_MOMENTUM },
};
