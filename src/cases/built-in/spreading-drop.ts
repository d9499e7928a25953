import { cosh, hypot, log, sinh } from "../../base/math.js";
import type { Check } from "../schema.js";
import type { Settings } from "../settings.js";
import { type BuiltInCase, PAPER, VARIANTS, checksOf, published, reference } from "./checks.js";

const DURATION = 3;

/** The half-width of the drop on a line is cosh²(s/2), where s + sinh s = 4t (Schär and Smolarkiewicz 1996). */
function halfWidthOnLine(time: number): number {
  let s = log(4 * time + hypot(4 * time, 1));
  for (let iteration = 0; iteration < 20; iteration++) s -= (s + sinh(s) - 4 * time) / (1 + cosh(s));
  return cosh(s / 2) ** 2;
}

const errors = (exact: string): Settings => ({
  "diagnostics.rms_error": { take: "rms", of: `h - ${exact}` },
  "diagnostics.max_error": { take: "max", of: `abs(h - ${exact})` },
  "diagnostics.max_qx": { take: "max", of: "qx" },
});

const SHAPES = {
  line: { "grid.shape": [320], "grid.bounds": [[-8, 8]], "define.r": "abs(x)", "define.width": halfWidthOnLine(DURATION), ...errors("max(0, 1 - (r / width)^2) / width") },
  plane: { "define.width": "sqrt(2 * t^2 + 1)", ...errors("max(0, 1 - (r / width)^2) / width^2") },
};

/** The reference depths were read from single-precision output, whose rounding is up to 2^-27 here. */
function single(figure: string): ReturnType<typeof reference> {
  const claim = reference(figure);
  return { ...claim, tolerance: claim.tolerance + 2 ** -27 };
}

const LOWER = "The error here is the lower one, and equals that of the reference data of the paper's own program.";

function drop(shape: keyof typeof SHAPES, variant: "absolute, limited" | "gauge, limited", [depth, worst, momentum, rms]: readonly string[], printed: string): Check[] {
  return checksOf(`${shape}, ${variant}`, { set: { ...SHAPES[shape], ...VARIANTS[variant] } }, [
    ["greatest depth", "h_max", single(depth)],
    ["largest error", "max_error", single(worst)],
    ["greatest momentum", "max_qx", reference(momentum)],
    ["rms error", "rms_error / time", reference(rms)],
    ["rms error as published", "rms_error / time", published(printed, LOWER)],
  ]);
}

export const spreadingDrop: BuiltInCase = {
  name: "spreading-drop",
  summary: `A drop of shallow water that spreads over a dry plane under its own weight (${PAPER})`,
  model: "shallow-water",
  grid: { shape: [320, 320], bounds: [[-8, 8], [-8, 8]], boundary: "open" },
  define: { r: "hypot(x, y)" },
  water: { gravity: 1, predictor: "extrapolation" },
  initial: { h: "max(0, 1 - r^2)" },
  time: { duration: DURATION, step: 0.01 },
  output: { interval: 0.25, variables: ["h", "u", "v"] },
  checks: [
    ...drop("line", "absolute, limited", ["0.19649652", "0.00928934", "0.13677955", "5.7717e-4"], "6.49e-4"),
    ...drop("line", "gauge, limited", ["0.19698937", "0.00431101", "0.13615823", "1.8665e-4"], "3.51e-4"),
    ...drop("plane", "absolute, limited", ["0.0524667", "0.0032659", "0.0280415", "1.600e-4"], "1.74e-4"),
    ...drop("plane", "gauge, limited", ["0.0526432", "0.0022010", "0.0278708", "6.99e-5"], "0.98e-4"),
  ],
};
