import { type BuiltInCase, checksOf, exact, invariant, within } from "./checks.js";

/** The Zugspitze, which has an observatory. */
export const ZUGSPITZE: number[] = [11, 47.4];

const ADJOINT = invariant("the dot-product identity");
const FORWARD = { "receptor.backward": false };

/** A source that lies upwind of the receptor, with everything that can happen to its release. */
const release = { source: [-18, 62], duration: "30h", halfLife: "2d", diffusivity: 1e5 };
const onOneLevel = { release, "time.duration": "2d" };
const inLayers = {
  ...onOneLevel,
  "grid.refine": 1,
  release: { ...release, height: [3000, 8000], settling: 0.02, deposition: 0.01, boundaryLayer: [1500, 50] },
  "receptor.height": [2000, 4000],
};

const bothWays = (label: string, set: Record<string, unknown>): BuiltInCase["checks"] =>
  checksOf(label, { set, other: FORWARD }, [
    ["one step", "adjoint_drift", ADJOINT],
    ["against a forward run", "sampled / other_sampled - 1", ADJOINT],
  ]);

/** The wind of `shear` is SHEAR times the height. */
const [SHEAR, METRES_PER_DEGREE] = [2e-3, (6_371_000 * Math.PI) / 180];
const [LON, HEIGHT, SETTLING, SECONDS] = [30.5, 4125, 0.05, 12 * 3600];
const inShear = (ofRelease: object): Record<string, unknown> => ({
  "wind.analytic": "shear",
  receptor: { backward: true, position: [LON, 0], height: HEIGHT },
  release: ofRelease,
  "time.duration": SECONDS,
  "time.maxStep": 600,
});
const PATH = "the path of a particle that falls through the shear";

export const jetFootprint: BuiltInCase = {
  name: "jet-footprint",
  summary: "Where the air over the Zugspitze came from in an analytic jet, by the adjoint of linear transport; set wind.files for real winds (Jaruga et al. 2015)",
  model: "plume",
  receptor: { backward: true, position: ZUGSPITZE, radius: 2e5, window: "12h" },
  release: { diffusivity: 1e5 },
  scheme: { nonoscillatory: false },
  time: { duration: "5d" },
  checks: [
    ...bothWays("second order", onOneLevel),
    ...bothWays("upwind", { ...onOneLevel, "scheme.passes": 1 }),
    ...bothWays("on a geodesic mesh", { ...onOneLevel, "mesh.level": 4, scheme: { limiter: "none" } }),
    ...bothWays("in three dimensions", inLayers),
    ...checksOf("with decay", { set: inShear({ halfLife: SECONDS }) }, [
      ["integral of the footprint", "footprint_total", within(1e-12, SECONDS / (2 * Math.LN2), "exact", "the integral of exponential decay")],
      ["what is left", "sensitivity_total", exact(0.5, 1e-12, "one half-life")],
    ]),
    ...checksOf("with settling", { set: inShear({ settling: SETTLING }) }, [
      ["height over the receptor", `centre_height - ${HEIGHT}`, within(0.02, SETTLING * SECONDS, "exact", PATH)],
      ["distance upwind", `(${LON} - centre_east) * ${METRES_PER_DEGREE}`, within(0.02, SHEAR * SECONDS * (HEIGHT + (SETTLING * SECONDS) / 2), "exact", PATH)],
    ]),
  ],
};
