import type { Check } from "../schema.js";
import { type BuiltInCase, PAPER, VARIANTS, type Variant, checksOf, published, reference } from "./checks.js";

const RMS = "tracer_rms_error / time";

function cone(variant: Variant, least: string, greatest: string, rms: string): Check[] {
  return checksOf(variant, { set: VARIANTS[variant] }, [
    ["minimum", "tracer_min", reference(least)],
    ["maximum", "tracer_max", reference(greatest)],
    ["rms error", RMS, reference(rms)],
  ]);
}

/** The paper's errors are for the bell in its program listing, and its program's reference data for a true cone. */
function bell(variant: Variant, rms: string, cause?: string): Check[] {
  return checksOf(`bell, ${variant}`, { set: { ...VARIANTS[variant], "define.cone": "1 + 4 * max(0, 1 - r^2)^2" } }, [["rms error", RMS, published(rms, cause)]]);
}

export const rotatingCone: BuiltInCase = {
  name: "rotating-cone",
  summary: `A cone carried six times round by solid-body rotation (${PAPER})`,
  model: "transport",
  grid: { shape: [101, 101], bounds: [[-0.5, 100.5], [-0.5, 100.5]], boundary: "open" },
  define: { omega: 0.1, r: "hypot(x - 50, y - 75) / 15", cone: "1 + 4 * max(0, 1 - r)" },
  flow: { u: "omega * (y - 50)", v: "-omega * (x - 50)" },
  fields: { tracer: { initial: "cone", exact: "cone" } },
  scheme: { divergentFlow: false },
  time: { duration: 376.8, step: 0.1 },
  output: { interval: 15.7 },
  checks: [
    ...cone("basic", "0.86381076", "3.54697914", "3.7726e-4"),
    ...cone("limited", "1.00000000", "3.52544410", "3.6731e-4"),
    ...cone("3 passes, third order, limited", "1.00000000", "4.26672894", "1.2049e-4"),
    ...cone("gauge, limited", "1.00000000", "4.25518091", "2.6658e-4"),
    ...cone("gauge, third order, limited", "1.00000000", "4.24063598", "1.0491e-4"),
    ...bell("limited", "0.48e-3"),
    ...bell("3 passes, third order, limited", "0.14e-3", "Today's libmpdata++ gives 1.517e-4 too, so the paper's program or set-up differed."),
    ...bell("gauge, limited", "0.34e-3"),
  ],
};
