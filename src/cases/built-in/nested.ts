import type { BuiltInCase } from "./checks.js";

/** Isothermal at 300 K up to 10 km, of constant stability up to 18 km, and isothermal again above. */
const LOW = 9.81 / (1004.5 * 300);
const HIGH = 9.81 / (1004.5 * 243.6);

export const nestedBubble: BuiltInCase = {
  name: "nested-bubble",
  summary: "A mixed region collapses in stable air, inside a nest of half the spacing (Clark and Hall 1991)",
  model: "nested",
  grid: { nx: 140, nz: 140, x: [0, 28_000], z: [0, 28_000] },
  define: {
    low: LOW,
    middle: 1e-5,
    high: HIGH,
    base: "300 * exp((10 * low + 8 * middle + 10 * high) / 28 * z)",
    across: "tanh((x - 12000) / 300) - tanh((x - 16000) / 300)",
    up: "tanh((z - 12000) / 300) - tanh((z - 16000) / 300)",
  },
  nests: { inner: { x: [12_000, 16_000], z: [12_000, 16_000], ratio: 2 } },
  ambient: { theta: "300 * exp(low * min(z, 10000) + middle * max(0, min(z, 18000) - 10000) + high * max(0, z - 18000))" },
  initial: { theta: "base * (exp(middle * (14000 - z)) - 1) * across * up / 4" },
  physics: { viscosity: 10 },
  time: { duration: "20min", step: 3 },
  output: { interval: "1min" },
  checks: [],
};

export const nestedMountain: BuiltInCase = {
  name: "nested-mountain",
  summary: "Stable flow past a high mountain, under a nest of half the spacing (Clark and Hall 1991)",
  model: "nested",
  grid: { nx: 60, ny: 60, nz: 30, x: [-300_000, 300_000], y: [-300_000, 300_000], z: [0, 30_000] },
  nests: { inner: { x: [-100_000, 100_000], y: [-100_000, 100_000], z: [0, 15_000], ratio: 2 } },
  terrain: { height: "1500 / (1 + (x / 25000)^2 + (y / 30000)^2)" },
  ambient: { theta: "300 * exp(1e-5 * z)", u: 10, v: 1 },
  physics: { smagorinsky: 0.2 },
  absorber: { top: 12_000, rate: 1e-3 },
  time: { duration: "120min", step: 50 },
  output: { interval: "10min", variables: ["w", "u", "v", "theta_prime"] },
  checks: [],
};
