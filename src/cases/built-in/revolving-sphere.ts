import type { Check } from "../schema.js";
import { type BuiltInCase, PAPER, VARIANTS, type Variant, checksOf, published, reference } from "./checks.js";

const SPACING = 100 / 58;
const STEP = 0.036 * Math.PI;
const meanError = { "diagnostics.mean_error": { take: "mean", of: "abs(tracer - ball)" } };

function errors(variant: Variant, [greatest, least, worst, rms, mean]: readonly string[], full: boolean = true): Check[] {
  return checksOf(variant, { set: { ...VARIANTS[variant], ...meanError }, full }, [
    ["maximum", "tracer_max", reference(greatest)],
    ["minimum", "tracer_min", reference(least)],
    ["largest error", "tracer_max_error", reference(worst)],
    ["rms error", "tracer_rms_error / time", reference(rms)],
    ["mean error", "mean_error / time", reference(mean)],
  ]);
}

export const revolvingSphere: BuiltInCase = {
  name: "revolving-sphere",
  summary: `A ball carried once round the diagonal of a cube (${PAPER})`,
  model: "transport",
  grid: { shape: [59, 59, 59], bounds: [0, 1, 2].map(() => [-SPACING / 2, 100 + SPACING / 2]), boundary: "open" },
  define: { omega: "0.1 / sqrt(3)", shift: "25 / sqrt(3)", ball: "4 * (hypot(x - 50 + shift, y - 50 - shift, z - 50 - shift) <= 15)" },
  flow: { u: "omega * (z - y)", v: "omega * (x - z)", w: "omega * (y - x)" },
  fields: { tracer: { initial: "ball", exact: "ball" } },
  scheme: { divergentFlow: false },
  time: { duration: 556 * STEP, step: STEP },
  output: { interval: 28 * STEP },
  checks: [
    ...errors("upwind", ["1.72131033", "0.00000000", "3.38441916", "5.67238e-3", "1.28141e-3"], false),
    ...errors("basic", ["4.94170863", "0.00000000", "2.92022414", "3.67407e-3", "6.5310e-4"]),
    ...errors("limited", ["3.99999989", "0.00000000", "2.90357355", "3.65567e-3", "6.4920e-4"]),
    ...errors("gauge", ["6.16075462", "-1.01495101", "2.94529169", "3.28204e-3", "6.4378e-4"]),
    ...errors("gauge, limited", ["3.99999978", "0.00000000", "2.74523808", "2.81070e-3", "3.8398e-4"], false),
    ...checksOf("gauge, limited", { set: { ...VARIANTS["gauge, limited"], ...meanError } }, [["rms error as published", "tracer_rms_error / time", published("2.8e-3")]]),
  ],
};
