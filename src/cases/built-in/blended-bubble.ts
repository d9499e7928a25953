import type { BuiltInCase } from "./checks.js";

export const blendedBubble: BuiltInCase = {
  name: "blended-bubble",
  summary: "A warm bubble that rises in compressible air, which one soundproof step has rid of sound (Chew et al. 2021)",
  model: "blended",
  grid: { nx: 160, nz: 80, x: [-10_000, 10_000], z: [0, 10_000] },
  define: { amplitude: 2 },
  initial: { theta: "amplitude * cos(pi / 2 * min(1, hypot(x, z - 2000) / 2000))^2" },
  physics: { gravity: 10, gasConstant: 287.4 },
  blending: { start: true },
  probes: { aside: [-7500, 5000], above: [0, 5000] },
  time: { duration: 1000, courant: 0.5 },
  output: { interval: 100, variables: ["theta_prime", "p_prime", "u", "w"] },
  checks: [],
};
