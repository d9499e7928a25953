import { type BuiltInCase, CONSERVED, PAPER, VARIANTS, checksOf, exact, invariant } from "./checks.js";

const shapes = { "diagnostics.mismatch": { take: "max", of: "abs((tracer - 2) - (signed + 1))" } };
const sameShape = invariant(`the infinite gauge ignores an offset (${PAPER})`, 0, 1e-11);
const bounded = (value: number): ReturnType<typeof invariant> => invariant("the limiter allows no new extremum", value);

export const boxcar: BuiltInCase = {
  name: "boxcar",
  summary: `Two steps in one dimension, one of which changes sign, carried round a ring (${PAPER})`,
  model: "transport",
  grid: { shape: [600], bounds: [[-0.5, 599.5]] },
  define: { speed: -0.75, place: "mod(x - speed * t, 600)", box: "place > 75 and place < 125" },
  flow: { u: "speed" },
  fields: {
    tracer: { initial: "2 + 2 * box", exact: "2 + 2 * box" },
    signed: { initial: "2 * box - 1", exact: "2 * box - 1" },
  },
  scheme: { divergentFlow: false },
  time: { duration: 1200, step: 1 },
  output: { interval: 50 },
  checks: [
    ...(["gauge, limited", "gauge, third order, limited", "absolute, limited"] as const).flatMap((variant) =>
      checksOf(variant, { set: { ...VARIANTS[variant], ...shapes } }, [
        ["minimum", "min(tracer_min - 2, signed_min + 1, 0)", bounded(0)],
        ["maximum", "max(tracer_max - 4, signed_max - 1, 0)", bounded(0)],
        ["drift of the totals", "max(abs(tracer_drift), abs(signed_drift))", CONSERVED],
      ]),
    ),
    ...checksOf("gauge", { set: { ...VARIANTS.gauge, ...shapes } }, [["difference of the two shapes", "mismatch", sameShape]]),
    ...checksOf("Courant number 1", { set: { "define.speed": -1 } }, [["largest error", "max(tracer_max_error, signed_max_error)", exact(0, 1e-13, "a shift by whole cells")]]),
  ],
};
