import { type BuiltInCase, CONSERVED, checksOf, exact, invariant } from "./checks.js";

/** Eyjafjallajökull. */
export const ICELAND: number[] = [-19.6, 63.6];

const least = { "diagnostics.least": { take: "min", of: "tracer" } };
const positive = invariant("a plume is never negative", 0, 0);

export const jetPlume: BuiltInCase = {
  name: "jet-plume",
  summary: "A release over Iceland carried by an analytic jet stream; set wind.files for real winds (Jaruga et al. 2015)",
  model: "plume",
  release: { source: ICELAND },
  time: { duration: "5d" },
  checks: [
    ...checksOf("instant", { set: least }, [
      ["mass budget", "mass_drift", CONSERVED],
      ["minimum", "min(least, 0)", positive],
    ]),
    ...checksOf("continuous, diffusing, decaying", { set: { ...least, "release.duration": "5d", "release.halfLife": "1d", "release.diffusivity": 1e5 } }, [
      ["mass budget", "mass_drift", CONSERVED],
      ["minimum", "min(least, 0)", positive],
      ["mass aloft", "mass_aloft", exact((1 - 2 ** -5) / (5 * Math.LN2), 1e-12, "steady release with exponential decay")],
    ]),
    ...checksOf("on a geodesic mesh", { set: { ...least, "mesh.level": 5, "release.diffusivity": 1e5 } }, [
      ["mass budget", "mass_drift", CONSERVED],
      ["minimum", "min(least, 0)", positive],
    ]),
  ],
};
