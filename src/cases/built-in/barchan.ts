import type { BuiltInCase } from "./checks.js";

export const barchan: BuiltInCase = {
  name: "barchan",
  summary: "A steady gale turns a pile of sand into a crescent dune (Ortiz and Smolarkiewicz 2006)",
  model: "all-scale",
  grid: { nx: 69, ny: 36, nz: 21, x: [0, 340], y: [-90, 90], z: [0, 40], sides: ["open", "periodic"] },
  define: { bed: 0, r: "sqrt((x - 340 / 3)^2 + y^2)" },
  terrain: { height: "bed + 7.5 * cos(pi * min(1, r / 50) / 2)^2" },
  sand: { floor: 0, acceleration: 5760 },
  ambient: { u: 11 },
  physics: { equations: "boussinesq", gravity: 0, smagorinsky: 0.165, surfaceDrag: 0.01 },
  absorber: { rate: 0 },
  solver: { tolerance: 1e-5 },
  time: { duration: "6min", step: 0.125 },
  output: { interval: "1min", variables: ["sand_depth", "w", "u", "v"] },
  checks: [],
};
