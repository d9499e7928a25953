import { type BuiltInCase, CONSERVED, checksOf, exact, invariant, within } from "./checks.js";
import { ICELAND } from "./jet-plume.js";

type Run = { set: Record<string, unknown> };

const least = { "diagnostics.least": { take: "min", of: "mixing_ratio" } };
const closed = [
  ["mass budget", "mass_drift", CONSERVED],
  ["minimum", "min(least, 0)", invariant("a plume is never negative", 0, 0)],
] as const;

/** The wind of `shear` is SHEAR times the height, on cells of one degree and layers of LAYER metres. */
const [SHEAR, LAYER, METRES_PER_DEGREE] = [2e-3, 250, (6_371_000 * Math.PI) / 180];
const [LON, HEIGHT, SETTLING, DIFFUSIVITY, SECONDS] = [10.5, 6125, 0.1, 20, 6 * 3600];
const FALL = HEIGHT / SETTLING;

const point = (release: object, duration: number): Run => ({ set: { ...least, "wind.analytic": "shear", release: { source: [LON, 0], height: HEIGHT, ...release }, "time.duration": duration } });

/** A cloud that the grid resolves, beside which the release is nothing. The density of the air goes as pressure^0.81. */
const cloud = (duration: number): Run => ({
  set: {
    ...point({ settling: SETTLING, mass: 1e-9 }, duration).set,
    additions: [{ step: 0, to: "mixing_ratio", field: `exp(-((lon - ${LON}) / 2)^2 / 2 - ((height - ${HEIGHT}) / 600)^2 / 2) / pressure^0.81` }],
    "time.maxStep": 600,
    "diagnostics.moment": { take: "sum", of: `deposit * ground_area * (lon - ${LON})` },
    "diagnostics.landed": { take: "sum", of: "deposit * ground_area" },
  },
});

const uniform = {
  release: { source: ICELAND, height: 5000, mass: 1e-9, verticalDiffusivity: DIFFUSIVITY },
  additions: [{ step: 0, to: "mixing_ratio", field: 1 }],
  "diagnostics.error": { take: "max", of: "abs(mixing_ratio - 1)" },
  "time.duration": "1d",
};

const ON_THE_GRID = "the same release on a grid of 1 degree";

export const ashPlume: BuiltInCase = {
  name: "ash-plume",
  summary: "A column of fine ash over Iceland, which falls through an analytic jet in three dimensions; set wind.files for real winds (Ahmad et al. 2006)",
  model: "plume",
  grid: { refine: 1 },
  release: { source: ICELAND, height: [2000, 10000], mass: 1e9, duration: "1d", diameter: 15, deposition: 0.005, boundaryLayer: [1500, 50] },
  time: { duration: "4d" },
  checks: [
    ...checksOf("in the jet", { set: { ...least, "time.duration": "2d", "release.halfLife": "2d", "release.diffusivity": 1e5 } }, closed),
    ...checksOf("uniform mixing ratio", { set: uniform }, [["largest change", "error", invariant("fluxes that keep the mass of air")]]),
    ...checksOf("a falling cloud", cloud(SECONDS), [
      ...closed,
      ["distance fallen", `${HEIGHT} - centre_height`, within(0.01, SETTLING * SECONDS, "exact", "speed times time")],
      ["distance downwind", `(centre_east - ${LON}) * ${METRES_PER_DEGREE}`, within(0.01, SHEAR * SECONDS * (HEIGHT - (SETTLING * SECONDS) / 2), "exact", "a parabola through the shear")],
    ]),
    ...checksOf("its arrival", cloud(FALL), [["share on the ground", "mass_deposited / mass_released", exact(0.5, 0.05, "half has landed after height over speed")]]),
    ...checksOf("its deposit", cloud(2 * FALL), [
      ["share on the ground", "mass_deposited / mass_released", exact(1, 1e-6, "all has landed after twice that time")],
      ["distance downwind", `moment / landed * ${METRES_PER_DEGREE}`, within(0.01, (SHEAR * (HEIGHT ** 2 + 600 ** 2)) / (2 * SETTLING), "exact", "parabolas through the shear")],
    ]),
    ...checksOf("a falling point", point({ settling: SETTLING }, SECONDS), [
      ["distance fallen", `${HEIGHT} - centre_height`, exact(SETTLING * SECONDS, LAYER, "speed times time, to the one layer by which the limiter can shift a point")],
    ]),
    ...checksOf("vertical diffusion", point({ verticalDiffusivity: DIFFUSIVITY }, SECONDS), [
      ...closed,
      ["spread", "height_spread", within(0.01, Math.sqrt(2 * DIFFUSIVITY * SECONDS), "exact", "the root of 2 K t")],
    ]),
    ...checksOf("adaptive, against the grid", { set: { ...least, "grid.refine": "", "adapt.spacing": 1.2e5, "time.duration": "2d" }, other: { "adapt.spacing": "", "grid.refine": 3 }, full: true }, [
      ...closed,
      ["mass outside the finest triangles", "mesh_coarse_share", { ...invariant("adapt.tolerance", 1e-3, 0), bound: "upper" }],
      ["mass on the ground", "mass_deposited / other_mass_deposited", within(0.05, 1, "cross-check", ON_THE_GRID)],
      ["height of the centre", "centre_height / other_centre_height", within(0.05, 1, "cross-check", ON_THE_GRID)],
      ["degrees between the centres", `hypot((centre_east - other_centre_east) * cos(centre_north * ${Math.PI / 180}), centre_north - other_centre_north)`, { kind: "cross-check", source: `${ON_THE_GRID}, to one cell`, expected: 0, tolerance: 1 }],
    ]),
  ],
};
