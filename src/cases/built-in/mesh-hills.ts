import type { Settings } from "../settings.js";
import { type BuiltInCase, checksOf, invariant, solenoidal } from "./checks.js";

export const adaptiveSchaerRidge: BuiltInCase = {
  name: "adaptive-schaer-ridge",
  summary: "Waves over a rippled ridge, on triangles that MPDATA's own error has placed (Szmelter et al. 2015)",
  model: "element-all-scale",
  mesh: { x: [-35_000, 35_000], y: [0, 21_000], nx: 80, ny: 45, element: "quadrilateral", ground: "peak * exp(-(x / 5000)^2) * cos(pi * x / 4000)^2" },
  define: { peak: 250 },
  ambient: { buoyancyFrequency: 0.01, u: 10 },
  absorber: { top: 11_000, sides: 10_000, rate: 1 / 1200 },
  indicator: { finest: 170, widest: 3600, step: 10 },
  time: { duration: "5h" },
  output: { interval: "20min", variables: ["w", "u", "theta_prime", "speed"] },
  checks: [],
};

export const steepHill: BuiltInCase = {
  name: "steep-hill",
  summary: "Strongly stratified air goes round a steep hill and sheds two vortices, on tetrahedra (Szmelter et al. 2015)",
  model: "element-all-scale",
  mesh: { x: [-7500, 7500], y: [-6000, 6000], nx: 10, ny: 8, spacing: "min(4.5 * fine, fine * max(1, (r - 1500) / 1000))", layers: 14, top: 6000, stretch: 4.5, tetrahedra: true, ground: "1500 * cos(pi / 2 * min(1, r / 3000))^2" },
  define: { fine: 300, r: "hypot(x, y)" },
  ambient: { buoyancyFrequency: 0.01, u: 5 },
  physics: { equations: "boussinesq" },
  absorber: { top: 1500, sides: 1500, rate: 1 / 150 },
  time: { duration: 1200 },
  output: { interval: 120, variables: ["w", "u", "v", "theta", "theta_prime"], slice: { z: 500 } },
  checks: [],
};

export const criticalLevel: BuiltInCase = {
  name: "critical-level",
  summary: "Mountain waves rise to the height where the wind turns round, and are absorbed there, on prisms (Szmelter et al. 2015)",
  model: "element-all-scale",
  mesh: { x: [-50_000, 50_000], y: [-50_000, 50_000], nx: 10, ny: 10, spacing: "min(9 * fine, fine * max(1, r / 5000))", layers: 30, top: 3000, stretch: 3, ground: "peak / (1 + (r / 5000)^2)^1.5" },
  define: { fine: 1200, peak: 100, r: "hypot(x, y)" },
  boundaries: { south: "wall", north: "wall" },
  ambient: { buoyancyFrequency: 0.01, u: "10 * (1 - z / 1000)" },
  absorber: { top: 1000, sides: 10_000, rate: 1 / 150 },
  time: { duration: 3000 },
  output: { interval: 250, variables: ["w", "u", "v", "theta", "theta_prime"] },
  checks: [],
};
