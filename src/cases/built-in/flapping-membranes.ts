import type { BuiltInCase } from "./checks.js";

export const flappingMembranes: BuiltInCase = {
  name: "flapping-membranes",
  summary: "A ring of magnetic field between a ground and a lid that flap (Smolarkiewicz and Charbonneau 2013)",
  model: "all-scale",
  grid: { nx: 38, ny: 38, nz: 30, x: [-2.5, 2.5], y: [-2.5, 2.5], z: [0, 4], sides: "open", lid: "4 - bulge" },
  define: {
    r: "sqrt(x^2 + y^2)",
    bulge: "1.6 * cos(pi * min(1, r / 1.6) / 2)^2 * sin(2 * pi * t / 17.28)",
    ring: "0.005 / 0.5 * exp(-(r^2 + (z - 2)^2) / 0.25)",
  },
  terrain: { height: "bulge" },
  magnetic: { x: "-y * ring", y: "x * ring", permeability: (287 * 300) / 1e5 },
  physics: { equations: "boussinesq", gravity: 0 },
  absorber: { rate: 0 },
  time: { duration: 12.96, step: 0.072 },
  output: { interval: 1.08, variables: ["by", "u", "v", "w"] },
  checks: [],
};
