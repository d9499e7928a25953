import type { Check } from "../schema.js";
import { type BuiltInCase, CONSERVED, type Claim, atLeast, atMost, checksOf } from "./checks.js";

const PAPER = "Chew et al. 2021";
const FIELDS = ["rho", "rho_theta", "rho_u", "rho_w", "pi_prime"];
const FOLLOWED = [...FIELDS, "p_prime", "theta_prime"];
/** The error of an analysis is far above what a looser solve adds. */
const solver = { tolerance: 1e-7 };

const overFree = (name: string): string => `${name}_rmse / ${name}_rmse_free`;
const JUMP = "abs(log10(imbalance_unbalanced / (rho_theta_rmse_unbalanced - rho_theta_rmse_free)))";
const SAME_ORDER = atMost(1, `${PAPER}, appendix B`);

/** One observation of the first of two values, without localisation. */
const BY_HAND = {
  members: { case: "boxcar", set: { grid: { shape: [2], bounds: [[0, 2]] }, define: { first: 0, second: 0 }, fields: { tracer: { initial: "x < 1 ? first : second" } } }, size: 3, keep: [1, 2, 3] },
  draws: { first: { values: [1, 2, 4] }, second: { values: [0, 3, 1] } },
  "observations.rows": [{ time: 0, x: 0.5, variable: "tracer", value: 3, error: Math.SQRT1_2 }],
  filter: { taper: "none" },
  time: { steps: 0 },
  diagnostics: Object.fromEntries([1, 2, 3].flatMap((member) => ["<", ">"].map((side, k) => [`value_${member}_${k + 1}`, { take: "sum", of: `tracer_member_${member} * (x ${side} 1)` }]))),
};
const ANALYSIS = [[2.32224091, 0.18889156], [2.74232493, 3.10604642], [3.58249298, 0.94035614]];
const MISMATCHES = ANALYSIS.flatMap((values, member) => values.map((value, k) => `abs(value_${member + 1}_${k + 1} - ${value})`));

/** The paper's vortices, a second before the last analysis. */
const vortices = { "members.set.grid": { nx: 64, nz: 64 }, "time.duration": 299 };
const allObserved = { ...vortices, "twin.variables": FIELDS, "members.keep": [1], diagnostics: { highest: { take: "max", of: "p_prime_member_1" }, lowest: { take: "min", of: "p_prime_member_1" } } };
/** A field reaches less than one interval beyond its outermost contours. */
const contoured = (span: number, interval: number, cause?: string): Claim => ({ kind: "published", source: `${PAPER}, figure 10`, expected: span + interval, tolerance: interval, cause });

export const vortexAssimilation: BuiltInCase = {
  name: "vortex-assimilation",
  summary: `Ten travelling vortices drawn toward sparse observations of another, with and without a soundproof step after each analysis (${PAPER})`,
  model: "ensemble",
  members: { case: "travelling-vortex", set: { grid: { nx: 32, nz: 32 }, probes: "", blending: { start: true }, solver }, size: 10, variables: FOLLOWED },
  draws: { xc: { between: [-1000, 1000] }, zc: { between: [-1000, 1000] } },
  twin: { variables: ["rho_u", "rho_w"] },
  filter: { interval: 25, compare: true },
  time: { duration: 300 },
  output: { interval: 5 },
  checks: [
    ...checksOf("three members of two values", { set: BY_HAND }, [
      ["largest error of the analysis", `max(${MISMATCHES.join(", ")})`, { kind: "cross-check", source: "a separate program of the same formulas", expected: 0, tolerance: 1e-8 }],
    ]),
    ...[1, 2, 3].flatMap((seed) =>
      checksOf(`32 x 32, seed ${seed}, at 49 s`, { set: { "members.seed": seed, "time.duration": 49 } }, [
        ["error of P without blending over that with it", "rho_theta_rmse_unbalanced / rho_theta_rmse", atLeast(5, PAPER)],
        ["decades between the estimated imbalance and the jump in the error of P", JUMP, SAME_ORDER],
        ["drift of the totals between analyses", "max(rho_drift, rho_theta_drift)", CONSERVED],
      ]),
    ),
    ...checksOf("64 x 64, momenta observed", { set: vortices, full: true }, [
      ["least error with blending over that without assimilation", `min(${FIELDS.map(overFree).join(", ")})`, atLeast(1, PAPER)],
    ]),
    ...checksOf("64 x 64, all fields observed", { set: allObserved, full: true }, [
      ["largest error with blending over that without assimilation", `max(${FIELDS.map(overFree).join(", ")})`, atMost(1, PAPER)],
      ["span of a member's pressure with blending, in Pa", "highest - lowest", contoured(200, 40)],
    ]),
    ...checksOf("64 x 64, all fields observed", { set: { ...allObserved, "filter.rebalance": false, "filter.compare": false }, full: true }, [
      ["span of a member's pressure without blending, in Pa", "highest - lowest", contoured(3200, 640, "The cause is unknown. The span depends on the draws, which the paper does not give: three seeds give 2200 to 2750 Pa.")],
    ]),
  ],
};

function bubbleChecks(nx: number, full?: true): Check[] {
  const [label, set] = [`${nx} x ${nx / 2}`, { "members.set.grid": { nx, nz: nx / 2 } }];
  return [
    ...checksOf(label, { set, full }, [
      ["error of P with blending over that without", "rho_theta_rmse / rho_theta_rmse_unbalanced", atMost(1, PAPER)],
      ["error of the momenta with blending over that without assimilation", `max(${overFree("rho_u")}, ${overFree("rho_w")})`, atMost(1, PAPER)],
    ]),
    ...checksOf(`${label}, 25 s after the first analysis`, { set: { ...set, "time.duration": 525 }, full }, [["decades between the estimated imbalance and the jump in the error of P", JUMP, SAME_ORDER]]),
  ];
}

export const bubbleAssimilation: BuiltInCase = {
  name: "bubble-assimilation",
  summary: `Ten warm bubbles of unknown strength: without assimilation, with it, and with it and blending (${PAPER})`,
  model: "ensemble",
  members: { case: "blended-bubble", set: { grid: { nx: 80, nz: 40 }, probes: "", solver }, size: 10, variables: FOLLOWED },
  draws: { amplitude: { between: [2, 12] } },
  twin: { variables: ["rho_u", "rho_w"] },
  filter: { start: 500, interval: 50, compare: true },
  time: { duration: 1000 },
  output: { interval: 25 },
  checks: [...bubbleChecks(40), ...bubbleChecks(80, true), ...bubbleChecks(160, true)],
};
