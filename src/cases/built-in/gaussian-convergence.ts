import type { Check } from "../schema.js";
import type { Settings } from "../settings.js";
import { type BuiltInCase, PAPER, VARIANTS, type Variant, checksOf, reference } from "./checks.js";

/** Cells in a metre, and the Courant number. */
const RUNS = [[1, 0.25], [16, 0.5], [64, 0.25], [128, 0.25], [128, 0.5]] as const;

/** The root-mean-square error per second in each of `RUNS`, on a domain of 440 m. */
const ERRORS: Partial<Record<Variant, readonly string[]>> = {
  upwind: ["2.4324e-3", "1.2327e-4", "4.6474e-5", "2.3275e-5", "1.5525e-5"],
  basic: ["1.0190e-3", "2.8223e-6", "2.9228e-7", "7.3019e-8", "4.3771e-8"],
  limited: ["1.0964e-3", "3.3516e-6", "3.6811e-7", "1.0457e-7", "4.7943e-8"],
  "3 passes": ["6.8939e-4", "1.4007e-7", "1.2802e-7", "3.1999e-8", "2.7603e-10"],
  "3 passes, third order": ["5.1555e-4", "1.5110e-7", "3.3209e-9", "4.1594e-10", "2.9936e-10"],
  gauge: ["6.4242e-4", "1.1960e-7", "1.2801e-7", "3.1998e-8", "2.3383e-10"],
  "gauge, limited": ["8.6262e-4", "1.8670e-6", "2.6086e-7", "8.1631e-8", "1.9649e-8"],
  "gauge, third order, limited": ["8.2965e-4", "1.8670e-6", "1.1531e-7", "2.9239e-8", "1.9649e-8"],
};

function resolution(cellsPerMetre: number, courant: number): Settings {
  return { "grid.shape": [440 * cellsPerMetre], "grid.spacing": 1 / cellsPerMetre, "grid.origin": -220, "time.step": courant / cellsPerMetre, "output.interval": 1 };
}

/** The paper reads its orders from contour maps, so they are met to a tenth. */
function order(variant: Variant, courant: number, expected: number): Check[] {
  const run = { set: { ...VARIANTS[variant], ...resolution(64, courant) }, other: resolution(128, courant) };
  return checksOf(`${variant}, C = ${courant}`, run, [["order", "log(tracer_rms_error / other_tracer_rms_error) / log(2)", { kind: "published", source: PAPER, expected, tolerance: 0.1 }]]);
}

export const gaussianConvergence: BuiltInCase = {
  name: "gaussian-convergence",
  summary: `A Gaussian in uniform flow, whose checks refine the grid to measure each variant's order (${PAPER})`,
  model: "transport",
  grid: { shape: [704], bounds: [[-22, 22]], boundary: "open" },
  define: { width: "1.5 * sqrt(2)", cellMean: "max(0, erf((x - t + dx / 2) / width) - erf((x - t - dx / 2) / width)) / (2 * dx)" },
  flow: { u: 1 },
  fields: { tracer: { initial: "cellMean", exact: "cellMean" } },
  time: { duration: 1, step: 0.03125 },
  output: { interval: 0.125 },
  checks: [
    ...Object.entries(ERRORS).flatMap(([variant, figures]) =>
      RUNS.flatMap(([cells, courant], run) =>
        checksOf(`${variant}, dx = 1/${cells}, C = ${courant}`, { set: { ...VARIANTS[variant as Variant], ...resolution(cells, courant) } }, [["rms error", "tracer_rms_error / time", reference(figures[run])]]),
      ),
    ),
    ...order("upwind", 0.25, 1),
    ...order("basic", 0.25, 2),
    ...order("limited", 0.25, 1.8),
    ...order("3 passes, third order", 0.25, 3),
    ...order("3 passes", 0.5, 3),
    ...order("gauge", 0.5, 3),
  ],
};
