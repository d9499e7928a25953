import type { BuiltInCase } from "./checks.js";

const wave = {
  model: "all-scale",
  grid: { type: "sphere", nx: 64, ny: 32, nz: 16, z: [0, 30_000], radius: 6_371_220, stretch: 6 },
  define: {
    trigger: 1,
    north: "acos(min(1, sin(40 * deg) * sin(lat * deg) + cos(40 * deg) * cos(lat * deg) * cos((lon - 20) * deg))) / 0.1",
    depth: "min(1, z / 15000)",
  },
  ambient: { atmosphere: "ullrich" },
  initial: { u: "trigger * (1 - 3 * depth^2 + 2 * depth^3) * (north < 1) * exp(-north^2)", start: "as-given" },
  physics: { equations: "compressible", form: "gbis", deep: true, gravity: 9.80616 },
  time: { duration: "12d", courant: 0.9, maxStep: 1800 },
  output: { interval: "1d", variables: ["theta_prime", "u", "v", "ps", "u_850"] },
} as const satisfies object;

export const baroclinicWave = { ...wave, name: "baroclinic-wave", summary: "x", checks: [] } as unknown as BuiltInCase;
export const moistBaroclinicWave = { ...wave, physics: { ...wave.physics, moist: true }, name: "moist-baroclinic-wave", summary: "x", checks: [] } as unknown as BuiltInCase;
