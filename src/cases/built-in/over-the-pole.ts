import type { Check } from "../schema.js";
import { type BuiltInCase, CONSERVED, PAPER, VARIANTS, type Variant, checksOf, published, reference } from "./checks.js";

/** The norms of Smolarkiewicz and Rasch 1991, on a unit sphere. */
const sums = {
  diagnostics: {
    peak: { take: "max", of: "cone" },
    error: { take: "sum", of: "(dlat * deg)^2 * cos(lat * deg) * (tracer - cone)^2" },
    variance: { take: "integral", of: "tracer^2" },
    first_variance: { take: "integral", of: "cone^2" },
  },
};

function norms(variant: Variant, [peak, error, variance]: readonly string[], printed: string): Check[] {
  return checksOf(variant, { set: { ...VARIANTS[variant], ...sums } }, [
    ["change of the maximum", "tracer_max / peak - 1", reference(peak)],
    ["error", "sqrt(error) / peak", reference(error)],
    ["change of variance", "variance / first_variance - 1", reference(variance)],
    ["change of variance as published", "variance / first_variance - 1", published(printed)],
    ["minimum", "tracer_min", reference("0.00000000")],
    ["drift of the total", "tracer_drift", CONSERVED],
  ]);
}

export const overThePole: BuiltInCase = {
  name: "over-the-pole",
  summary: `A cone carried over both poles of a longitude-latitude grid (Smolarkiewicz and Rasch 1991, ${PAPER})`,
  model: "transport",
  grid: { type: "lon-lat", shape: [64, 128], lon: [-1.40625, 358.59375] },
  define: {
    speed: "2 * pi * 6371000 / (12 * 86400)",
    distance: "sqrt(2 * (cos(lat * deg)^2 * sin((lon - 270) * deg / 2)^2 + sin(lat * deg / 2)^2))",
    cone: "max(0, 1 - distance / (7 * pi / 64))",
  },
  flow: { u: "-speed * sin(lat * deg) * cos(lon * deg)", v: "speed * sin(lon * deg)" },
  fields: { tracer: { initial: "cone", exact: "cone" } },
  scheme: { divergentFlow: false },
  time: { duration: "12d", step: 202.5 },
  output: { interval: "9h" },
  checks: [
    ...norms("gauge, limited", ["-0.12406172", "0.07387930", "-0.06625659"], "-0.066"),
    ...norms("3 passes, third order, limited", ["-0.11622545", "0.04586822", "-0.10626399"], "-0.11"),
  ],
};
