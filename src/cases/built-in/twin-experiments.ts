import type { BuiltInCase } from "./checks.js";

const SETTINGS = { probes: {}, blending: { start: true }, solver: { tolerance: 1e-7 } };
const FOLLOWED = ["rho", "rho_theta", "rho_u", "rho_w", "p_prime", "theta_prime"];

export const vortexAssimilation: BuiltInCase = {
  name: "vortex-assimilation",
  summary: "Ten travelling vortices drawn toward sparse observations of an eleventh, with and without a soundproof step after each analysis (Chew et al. 2021)",
  model: "ensemble",
  members: { case: "travelling-vortex", set: { grid: { nx: 32, nz: 32 }, probes: "", blending: SETTINGS.blending, solver: SETTINGS.solver }, size: 10, variables: FOLLOWED },
  draws: { xc: { between: [-1000, 1000] }, zc: { between: [-1000, 1000] } },
  twin: { variables: ["rho_u", "rho_w"] },
  filter: { interval: 25, compare: true },
  time: { duration: 300 },
  output: { interval: 5 },
  checks: [],
};

export const bubbleAssimilation: BuiltInCase = {
  name: "bubble-assimilation",
  summary: "Ten warm bubbles of unknown strength, without assimilation, with it, and with it and blending (Chew et al. 2021)",
  model: "ensemble",
  members: { case: "blended-bubble", set: { grid: { nx: 80, nz: 40 }, probes: "", solver: SETTINGS.solver }, size: 10, variables: FOLLOWED },
  draws: { amplitude: { between: [2, 12] } },
  twin: { variables: ["rho_u", "rho_w"] },
  filter: { start: 500, interval: 50, compare: true },
  time: { duration: 1000 },
  output: { interval: 25 },
  checks: [],
};
