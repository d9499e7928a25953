import type { Check } from "../schema.js";
import type { Settings } from "../settings.js";
import { type BuiltInCase, type Claim, checksOf, invariant, within } from "./checks.js";
import { BAROCLINIC_WAVE, type SharedChecks, baroclinicChecks, under } from "./global-checks.js";

const PAPER = "Majewski et al. 2002";
const PROTOTYPE = "an independent calculation";
const SQUARE_KILOMETRE = 1e6;

/** No step is taken, so one layer will do. */
const operators = (intervals: number, m: number = 1): Settings => ({ "grid.intervals": intervals, "grid.layers": 1, "initial.state": "rest", "analysis.operators": [m, m], "output.levels": [500], "time.steps": 0 });

/** Table 1: the least and the greatest area in km², and the mean, the least and the greatest spacing in km. */
const GRIDS = [
  [16, 154_109, 238_061, 477.6, 440.5, 526],
  [24, 68_477, 97_683, 319, 293.7, 346.9],
  [32, 38_515, 59_955, 239.3, 220.3, 263.2],
  [48, 17_117, 24_494, 159.7, 146.8, 173.5],
  [64, 9628, 15_017, 119.8, 110.1, 131.6],
  [128, 2407, 3756, 59.9, 55.1, 65.8],
];

const area = (expected: number): Claim => ({ kind: "published", source: PAPER, expected, tolerance: 1 });

const gridChecks: Check[] = GRIDS.flatMap(([intervals, least, greatest, mean, shortest, longest]) =>
  checksOf(`${intervals} intervals`, { set: operators(intervals), full: intervals > 16 }, [
    ["nodes", "nodes", { kind: "published", source: PAPER, expected: 10 * intervals ** 2 + 2, tolerance: 0 }],
    ["least area", `node_area_min / ${SQUARE_KILOMETRE}`, area(least)],
    ["greatest area", `node_area_max / ${SQUARE_KILOMETRE}`, area(greatest)],
    // The table's distances fit a radius that is 0.08 % less than that of its areas.
    ["mean spacing", "spacing_average / 1000", within(0.01, mean, "published", PAPER)],
    ["least spacing", "spacing_min / 1000", within(0.002, shortest, "published", PAPER)],
    ["greatest spacing", "spacing_max / 1000", within(0.002, longest, "published", PAPER)],
  ]),
);

const NORMS = ["gradient_l2", "gradient_linf", "laplacian_l2", "laplacian_linf"];
const ERRORS = [
  [1, 16, 4.513e-3, 9.535e-3, 1.118e-2, 4.05e-2],
  [1, 32, 1.134e-3, 2.391e-3, 3.43e-3, 2.011e-2],
  [1, 64, 2.842e-4, 6.026e-4, 1.107e-3, 1.003e-2],
  [3, 16, 1.33e-1, 3.352e-1, 7.17e-1, 2.655],
  [3, 32, 3.402e-2, 9.047e-2, 1.918e-1, 7.514e-1],
  [3, 64, 8.563e-3, 2.281e-2, 5.247e-2, 3.248e-1],
];

const fall = (expected: number, cause?: string): Claim => within(0.1, expected, "published", `${PAPER}, figure 8`, cause);

const operatorChecks: Check[] = [
  ...ERRORS.flatMap(([m, intervals, ...figures]) =>
    checksOf(`m = n = ${m}, ${intervals} intervals`, { set: operators(intervals, m), full: intervals > 16 }, NORMS.map((norm, k) => [norm.replace("_", ", "), norm, within(0.02, figures[k], "cross-check", PROTOTYPE)] as const)),
  ),
  ...checksOf("fall of the error from 32 to 64 intervals", { set: operators(32), other: { "grid.intervals": 64 }, full: true }, [
    ["gradient, l1", "gradient_l1 / other_gradient_l1", fall(4)],
    ["gradient, l2", "gradient_l2 / other_gradient_l2", fall(4)],
    ["laplacian, l1", "laplacian_l1 / other_laplacian_l1", fall(4)],
    ["laplacian, l2", "laplacian_l2 / other_laplacian_l2", fall(4, "An error of first order along the icosahedron's edges makes that norm fall by 2.8 in the limit.")],
    ["laplacian, linf", "laplacian_linf / other_laplacian_linf", fall(2)],
  ]),
];

const MODE_SPEEDS = [340.7, 180.8, 97.2, 60.4, 41.5, 30.4];
const PAPERS_STEP = { "grid.intervals": 32, "time.step": 960 };

const FIFTH = ["energy of degree 5 over its neighbours' at 250 hPa", "spectrum_fifth", under(2, `${PAPER}: the icosahedron leaves no peak`)] as const;

const stepChecks: Check[] = [
  ...checksOf("20 σ layers", { set: { ...operators(4), "grid.layers": 20 } }, MODE_SPEEDS.map((expected, mode) => [`speed of mode ${mode + 1}`, `mode_speed_${mode + 1}`, { kind: "cross-check", source: PROTOTYPE, expected, tolerance: 0.1 }] as const)),
  ...checksOf("16 intervals, 8 hours", { set: { "grid.intervals": 16, "time.step": 1920, "time.duration": "8h" } }, [
    ["sweeps for the external mode", "external_sweeps", under(40, `${PAPER} took about 20`)],
    ["sweeps for an internal mode", "internal_sweeps", under(20, `${PAPER} took 3 to 11`)],
  ]),
  ...checksOf("240 km, day 7", { set: { ...PAPERS_STEP, "time.duration": "7d" }, other: { "dynamics.modes": 20 }, full: true }, [
    ["least ps with five implicit modes less that with all, in hPa", "(ps_min - other_ps_min) / 100", invariant("the slow modes need not be implicit", 0, 0.5)],
  ]),
  ...checksOf(
    "Held-Suarez, 240 km, day 60",
    { set: { ...PAPERS_STEP, "initial.state": "rest", "initial.noise": 0.5, "physics.heldSuarez": true, "analysis.spectrum": 250, "time.duration": "60d", "output.interval": "60d" }, full: true },
    [["change of the mean ps without a fixer, in hPa", "1000 * mass_change", { kind: "cross-check", source: `${PAPER} had 0.14 at 60 km`, expected: 0, tolerance: 0.5 }], FIFTH],
  ),
];

/** 0.5 hPa of the air, and a hundredth of the water. */
const leaks = { mass: 5e-4, water: 0.01 };

export const gmeBaroclinicWave: BuiltInCase = {
  name: "gme-baroclinic-wave",
  summary: "A baroclinic wave on the ten diamonds of GME, with its semi-implicit step (Majewski et al. 2002)",
  model: "gme",
  ...BAROCLINIC_WAVE,
  checks: [...gridChecks, ...operatorChecks, ...stepChecks, ...baroclinicChecks({ leaks }, false)],
};

const TOO_COARSE = "At 480 km the centred differences resolve too little of the storms that would move the jet poleward. A quarter of the diffusion does not help, and 240 km does.";

export const GME_CLIMATE: SharedChecks = { leaks, misses: { "gme, climate: its latitude": TOO_COARSE, "gme, climate: westerlies at the ground": TOO_COARSE } };
