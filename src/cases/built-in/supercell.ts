import type { BuiltInCase } from "./checks.js";

export const supercell: BuiltInCase = {
  name: "supercell",
  summary: "A warm bubble in sheared, moist air grows into a storm that splits, on a small planet (Klemp et al. 2015)",
  model: "all-scale",
  grid: { type: "sphere", nx: 80, ny: 40, nz: 21, z: [0, 20_000], radius: 6_371_220 / 120 },
  define: {
    arc: "6371220 / 120 * acos(min(1, cos(lat * deg) * cos((lon - 180) * deg)))",
    reach: "sqrt((arc / 10000)^2 + ((z - 1500) / 1500)^2)",
  },
  ambient: { atmosphere: "weisman-klemp" },
  initial: { theta: "3 * cos(pi * min(1, reach) / 2)^2" },
  physics: { equations: "compressible", moist: true, rotation: 0, gravity: 9.80616 },
  time: { duration: "2h", courant: 0.9, maxStep: 20 },
  output: { interval: "10min", variables: ["w", "qr", "qc", "theta_prime", "rainfall"] },
  checks: [],
};
