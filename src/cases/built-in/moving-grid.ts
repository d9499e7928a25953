import type { Check } from "../schema.js";
import type { Settings } from "../settings.js";
import { type BuiltInCase, CONSERVED, type Claim, atLeast, atMost, checksOf, exact, invariant, within } from "./checks.js";

const ISELIN = "Iselin et al. 2002";
const PROTOTYPE = "an independent prototype";

const STATIC: Settings = { "motion.type": "static" };
const ADVECTIVE: Settings = { "scheme.form": "advective" };
const THIRD_ORDER: Settings = { "scheme.thirdOrder": true };
/** The paper's variants of MPDATA. */
const PASSES = {
  "2 passes": { "scheme.passes": 2, "scheme.recursive": false },
  "3 passes": { "scheme.passes": 3, "scheme.recursive": false },
  "4 passes": { "scheme.passes": 4, "scheme.recursive": false },
  recursive: { "scheme.passes": 2, "scheme.recursive": true },
} as const;
type Passes = keyof typeof PASSES;

/** Equation 19, in per cent. The other run is on the static grid. */
const L2_REDUCTION = "100 * (1 - tracer_rms_error / other_tracer_rms_error)";
const orderOver = (refinement: number): string => `log(tracer_rms_error / other_tracer_rms_error) / log(${refinement})`;
const prototype = (share: number, expected: number): Claim => within(share, expected, "cross-check", PROTOTYPE);
const asPrototype = (least: number): Claim => ({ ...atLeast(least, PROTOTYPE), kind: "cross-check" });
/** The paper reads its orders from a figure, so they are met to a tenth. */
const publishedOrder = (expected: number, cause?: string): Claim => ({ kind: "published", source: ISELIN, expected, tolerance: 0.1, cause });

/** A sine wave on a periodic line whose nodes swing to and fro. */
function swinging(cells: number): Settings {
  return {
    grid: { shape: [cells], bounds: [[0, 1]] },
    motion: { shiftX: "0.08 * sin(2 * pi * x) * sin(2 * pi * t)" },
    "define.pulse": "2 + sin(2 * pi * (x - t))",
    time: { duration: 0.75, step: 0.15 / cells },
    "output.interval": 0.75,
  };
}

const SWINGING_ERRORS = [[100, 3.23e-3, 2.38e-3], [200, 8.09e-4, 5.54e-4], [400, 2.02e-4, 1.92e-4], [800, 5.04e-5, 1.02e-4], [1600, 1.26e-5, 5.62e-5]];

const swingingChecks: Check[] = [
  ...SWINGING_ERRORS.flatMap(([cells, conservative, advective]) => [
    ...checksOf(`prescribed, ${cells} cells`, { set: swinging(cells), full: cells > 400 }, [["L2 error", "tracer_rms_error", prototype(0.1, conservative)], ["drift", "tracer_drift", CONSERVED]]),
    ...checksOf(`prescribed, advective, ${cells} cells`, { set: { ...swinging(cells), ...ADVECTIVE }, full: cells > 400 }, [["L2 error", "tracer_rms_error", prototype(0.1, advective)]]),
  ]),
  ...[100, 400].flatMap((cells) => checksOf(`prescribed, ${cells} to ${4 * cells} cells`, { set: swinging(cells), other: swinging(4 * cells), full: cells > 100 }, [["order", orderOver(4), exact(2, 0.1, "second order")]])),
  ...checksOf("prescribed, advective, 800 to 1600 cells", { set: { ...swinging(800), ...ADVECTIVE }, other: swinging(1600), full: true }, [
    ["order", orderOver(2), publishedOrder(2, "The paper's form takes the divergence at the start of the step, which leaves an error of first order in time.")],
  ]),
];

/** One record, so that all steps are equal. */
const line = (cells: number): Settings => ({ "grid.shape": [cells], "output.interval": 0.5 });

function pulseOrder(label: string, set: Settings, [coarse, fine]: readonly number[], claim: Claim): Check[] {
  return checksOf(`${label}, ${coarse} to ${fine} cells`, { set: { ...set, ...line(coarse) }, other: line(fine), full: fine > 256 }, [["order", orderOver(fine / coarse), claim]]);
}

function pulseReduction(label: string, set: Settings, cells: number, claim: Claim): Check[] {
  return checksOf(`${label}, ${cells} cells`, { set: { ...set, ...line(cells) }, other: STATIC }, [["reduction of the L2 error in per cent", L2_REDUCTION, claim]]);
}

const UNNAMED_VARIANT = "The paper does not say which variant of MPDATA it measured.";
const COARSE_START = `${UNNAMED_VARIANT} With 16 cells the limiter holds most steps back here, and the error is still far from its asymptote.`;

const pulseChecks: Check[] = [
  ...[[32, 1.453e-2], [64, 7.73e-3], [128, 2.712e-3], [256, 7.764e-4]].flatMap(([cells, error]) => checksOf(`static, ${cells} cells`, { set: { ...STATIC, ...line(cells) } }, [["L2 error", "tracer_rms_error", prototype(0.02, error)]])),
  ...checksOf("64 cells", { set: line(64) }, [["drift", "tracer_drift", CONSERVED], ["smallest cell", "cell_size_min", prototype(0.1, 0.21)]]),
  ...pulseReduction("conservative", {}, 64, asPrototype(80)),
  ...pulseReduction("conservative", {}, 128, asPrototype(90)),
  ...pulseOrder("conservative", {}, [32, 128], asPrototype(2.2)),
  ...pulseReduction("advective", ADVECTIVE, 64, atLeast(90, ISELIN, "The paper does not say for how many cells its figure holds.")),
  ...pulseReduction("advective", ADVECTIVE, 128, atLeast(90, ISELIN)),
  ...[64, 128].flatMap((cells) => pulseReduction("advective, recursive", { ...ADVECTIVE, ...PASSES.recursive }, cells, atLeast(90, ISELIN))),
  ...pulseOrder("advective, 2 passes", ADVECTIVE, [16, 64], publishedOrder(2.8, COARSE_START)),
  ...pulseOrder("advective, recursive", { ...ADVECTIVE, ...PASSES.recursive }, [16, 64], publishedOrder(2.8, COARSE_START)),
  ...pulseOrder("static, 2 passes", STATIC, [32, 128], publishedOrder(1.6, UNNAMED_VARIANT)),
  ...pulseOrder("static, recursive", { ...STATIC, ...PASSES.recursive }, [32, 128], publishedOrder(1.6, UNNAMED_VARIANT)),
  ...Object.entries(PASSES).flatMap(([label, passes]) => pulseOrder(`static, ${label}`, { ...STATIC, ...passes }, [4096, 8192], publishedOrder(2))),
  ...(["3 passes", "4 passes", "recursive"] as const).flatMap((label) => pulseOrder(`static, ${label}, third order`, { ...STATIC, ...PASSES[label], ...THIRD_ORDER }, [4096, 8192], publishedOrder(3))),
  // The static grid is of second order there, so a lower one is the reversal that the paper describes.
  ...pulseOrder("advective, 4 passes of the filter", { ...ADVECTIVE, "motion.smoothing": 4 }, [256, 1024], atMost(2, ISELIN)),
  ...checksOf("advective, 64 cells", { set: { ...ADVECTIVE, ...line(64) } }, [["limited steps", "limited_steps", atMost(0, ISELIN, "The paper does not give its passes of the filter, nor its quadrature of the weight.")]]),
  ...checksOf("advective, 128 cells", { set: { ...ADVECTIVE, ...line(128) } }, [["limited steps", "limited_steps", atMost(0, ISELIN)]]),
  ...checksOf("advective, 512 cells, 4 passes of the filter", { set: { ...ADVECTIVE, ...line(512), "motion.smoothing": 4 }, other: { "motion.smoothing": 16 }, full: true }, [
    ["limited steps", "limited_steps", atLeast(1, ISELIN)],
    ["limited steps with 16 passes of the filter", "other_limited_steps", atMost(0, ISELIN)],
    ["L2 error over that with 16 passes", "tracer_rms_error / other_tracer_rms_error", atLeast(1, ISELIN)],
  ]),
];

export const movingGridPulse: BuiltInCase = {
  name: "moving-grid-pulse",
  summary: `A narrow pulse on a line whose nodes gather round it and go along (${ISELIN})`,
  model: "adaptive-transport",
  grid: { shape: [64], bounds: [[0, 1]], boundary: "inflow" },
  define: { pulse: "exp(-((x - 0.2 - t) / 0.03)^2 / 2) / (3 * sqrt(2 * pi))" },
  flow: { u: 1 },
  fields: { tracer: { initial: "pulse", exact: "pulse" } },
  motion: { constantStep: true },
  scheme: { nonoscillatory: false, variableSign: "none" },
  time: { duration: 0.5, courant: 0.6 },
  output: { interval: 0.02 },
  checks: [...swingingChecks, ...pulseChecks],
};

/** Equation 37, from the true peak of 4, as a reduction in per cent. The other run is on the static grid. */
const DIFFUSION_REDUCTION = "100 * (1 - (4 - tracer_max) / (4 - other_tracer_max))";
const WEAK_WEIGHT = "With the printed weight, from 1 to 2, cell areas differ by a factor of about 1.4 at most. The paper's program probably gathered its nodes more strongly.";
const OWN_GAIN = "The paper's true weight is unknown, and a gain of 10 only halves the smallest cell.";

/** The paper's grid has points on the edges, and one at the tip of the cone. */
function points(count: number): Settings {
  const ends = [-0.5 / (count - 1), 1 + 0.5 / (count - 1)];
  return { "grid.shape": [count, count], "grid.bounds": [ends, ends] };
}

const variant = (passes: Passes, thirdOrder: boolean): Settings => ({ ...PASSES[passes], "scheme.thirdOrder": thirdOrder, "output.interval": 6 });
const AS_PRINTED: Settings = { ...points(41), ...ADVECTIVE, "motion.gain": 1 };
/** Undoes `AS_PRINTED`, so that all checks share their static runs. */
const staticOn = (count: number): Settings => ({ ...points(count), ...STATIC, "motion.gain": "", "scheme.form": "" });

function paperChecks(passes: Passes, thirdOrder: boolean): Check[] {
  const [label, set] = [`${passes}${thirdOrder ? ", third order" : ""}`, variant(passes, thirdOrder)];
  const reduction = (claim: Claim): [string, string, Claim] => [`reduction of the diffusion error by ${claim.expected} per cent`, DIFFUSION_REDUCTION, claim];
  // All but two of the paper's variants gain 70 per cent, and those are presumably the least accurate.
  const least = passes === "2 passes" ? 25 : 70;
  return [
    ...checksOf(`as printed, ${label}`, { set: { ...set, ...AS_PRINTED }, other: staticOn(41), full: true }, [reduction(atLeast(least, ISELIN, WEAK_WEIGHT))]),
    ...checksOf(`gain 10, ${label}`, { set: { ...set, ...points(41), "motion.gain": "", "scheme.form": "" }, other: staticOn(41), full: true }, [reduction(atLeast(least, ISELIN, OWN_GAIN))]),
  ];
}

const BEST = variant("recursive", true);

const coneChecks: Check[] = [
  ...checksOf("static, 2 passes", { set: { ...variant("2 passes", false), ...STATIC } }, [
    ["peak", "tracer_max", prototype(0.03, 0.717)],
    ["L2 error", "tracer_rms_error", prototype(0.03, 0.341)],
    ["share that has left", "tracer_outflow / (tracer_total + tracer_outflow)", prototype(0.03, 0.23)],
  ]),
  ...checksOf("4 passes", { set: variant("4 passes", false), other: STATIC }, [
    ["static peak", "other_tracer_max", prototype(0.03, 1.361)],
    ["reduction of the diffusion error in per cent", DIFFUSION_REDUCTION, asPrototype(25)],
    ["drift", "tracer_drift", CONSERVED],
    ["expansion", "tracer_expansion", invariant("the geometric conservation law")],
  ]),
  ...checksOf("4 passes, gain 1", { set: { ...variant("4 passes", false), "motion.gain": 1 }, full: true }, [
    ["peak", "tracer_max", prototype(0.03, 1.62)],
    ["L2 error", "tracer_rms_error", prototype(0.03, 0.287)],
  ]),
  ...(Object.keys(PASSES) as Passes[]).flatMap((passes) => [false, true].flatMap((thirdOrder) => paperChecks(passes, thirdOrder))),
  ...checksOf("as printed, recursive, third order", { set: { ...BEST, ...AS_PRINTED }, other: staticOn(41), full: true }, [["greatest reduction of the diffusion error", DIFFUSION_REDUCTION, atLeast(96, ISELIN, WEAK_WEIGHT)]]),
  ...(["3 passes", "4 passes", "recursive"] as const).flatMap((passes) =>
    checksOf(`static, ${passes}, third order`, { set: { ...variant(passes, true), ...staticOn(41) }, other: { "scheme.thirdOrder": false }, full: true }, [
      ["phase error", "tracer_peak_shift", { ...atMost(0, ISELIN, "The flattened peak ends in a neighbouring cell. The paper does not give its edges or its time step."), tolerance: 1e-12 }],
      ["phase error over that without third order", "tracer_peak_shift / other_tracer_peak_shift", atMost(0.75, ISELIN)],
    ]),
  ),
  ...[101, 201].flatMap((count) =>
    checksOf("as printed, recursive, third order", { set: { ...BEST, ...AS_PRINTED }, other: staticOn(count), full: true }, [
      [`diffusion error over that of ${count} x ${count} static points`, "(4 - tracer_max) / (4 - other_tracer_max)", atMost(1, ISELIN, `${WEAK_WEIGHT} Nor does it say which variant its fine grids used.`)],
    ]),
  ),
  // The paper has no least number of sweeps.
  ...checksOf("as printed, from 1 sweep", { set: { ...BEST, ...AS_PRINTED, "motion.leastSweeps": 1 }, full: true }, [
    ["sweeps for the first grid", "start_sweeps", { kind: "published", source: ISELIN, expected: 55, tolerance: 5, cause: WEAK_WEIGHT }],
    ["sweeps in a step", "sweeps_per_step", within(0.3, 10, "published", ISELIN, WEAK_WEIGHT)],
  ]),
];

export const movingGridCone: BuiltInCase = {
  name: "moving-grid-cone",
  summary: `A cone carried six times round, on a grid that contracts about it (${ISELIN})`,
  model: "adaptive-transport",
  grid: { shape: [40, 40], bounds: [[0, 1], [0, 1]], boundary: "inflow" },
  define: { r: "hypot(x - 0.5 + sin(2 * pi * t) / 4, y - 0.5 - cos(2 * pi * t) / 4) / 0.15", cone: "4 * max(0, 1 - r)" },
  flow: { streamFunction: "pi * ((x - 0.5)^2 + (y - 0.5)^2)" },
  fields: { tracer: { initial: "cone", exact: "cone" } },
  motion: { constantStep: true },
  scheme: { nonoscillatory: false, variableSign: "none", recursive: true, thirdOrder: true },
  time: { duration: 6, courant: 0.6 },
  output: { interval: 0.125 },
  checks: coneChecks,
};
