import type { BuiltInCase } from "./checks.js";

export const andesRegional: BuiltInCase = {
  name: "andes-regional",
  summary: "Waves over an idealised Andes, with the nodes gathered round it (Prusa and Gutowski 2006)",
  model: "all-scale",
  grid: { nx: 191, nz: 41, x: [-1_900_000, 1_900_000], z: [0, 30_000], sides: "open" },
  define: { summit: 0.1053 * 1_900_000, sigma: "exp(-z / 7000)" },
  map: { x: { refinement: 2.857, centre: "summit" } },
  terrain: { height: "5000 * exp(-(((x - summit) / 278000)^2 + 0.3844)^2)" },
  ambient: {
    theta: "max(200 * sigma^(-2 / 7), 315 - 60 * sin(35.5 * deg)^2 - 10 * log(sigma) * cos(35.5 * deg)^2)",
    u: "max(0, min(1 + 0.0019 * z, 23.8 + 0.0008 * (z - 12000), 25 - 0.003012 * (z - 13500)))",
  },
  absorber: { top: 7500, sides: 400_000, rate: 0.002 },
  time: { duration: "12h", step: 120 },
  output: { interval: "1h", variables: ["w", "u", "theta", "theta_prime"] },
  checks: [],
};

export const andesGlobal: BuiltInCase = {
  name: "andes-global",
  summary: "An idealised climate spins up over the Andes, with the nodes gathered round them (Prusa and Gutowski 2006)",
  model: "all-scale",
  grid: { type: "sphere", nx: 64, ny: 32, nz: 21, z: [0, 30_000] },
  define: { peak: 5000, sigma: "exp(-z / 7000)" },
  map: { x: { refinement: 3, centre: 180 }, y: { refinement: 2, centre: -20 } },
  terrain: { height: "peak * exp(-(((lon - 180) / 2.5)^2 + ((lat + 20) / 25)^2)^2)" },
  ambient: { theta: "max(200 * sigma^(-2 / 7), 295 - 20 / 3 * log(sigma))" },
  physics: { heldSuarez: true },
  absorber: { top: 7500, rate: 1e-4 },
  solver: { tolerance: 3e-5 },
  time: { duration: "10d", step: 900 },
  output: { interval: "1d", variables: ["u", "w", "theta", "ps"] },
  checks: [],
};
