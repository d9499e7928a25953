import type { Settings } from "../settings.js";
import { type BuiltInCase, atLeast, atMost, checksOf, invariant, solenoidal, within } from "./checks.js";

const PAPER = "Piotrowski and Smolarkiewicz 2022";
const measured: Settings = { "diagnostics.speed": { take: "max", of: "sqrt(u^2 + v^2 + w^2)" }, tracers: { even: 1 }, "diagnostics.uneven": { take: "max", of: "abs(even - 1)" } };
const kept = [solenoidal(1e-7), ["divergence of the field", "0.072 * magnetic_divergence", invariant("the solver's tolerance", 0, 1e-7)], ["uniform tracer", "uneven", invariant("the geometric conservation law", 0, 1e-13)]] as const;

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
  output: { interval: 1.08, variables: ["by", "u", "v", "w"], slice: { y: 0 } },
  checks: [
    ...checksOf("coarse", { set: { ...measured, "grid.nx": 16, "grid.ny": 16, "grid.nz": 10, "time.steps": 12 } }, kept),
    ...checksOf("start", { set: { ...measured, "time.steps": 0 } }, [["peak speed", "speed", within(0.1, 0.58, "published", PAPER)]]),
    ...[1, 3].flatMap((quarters) => checksOf(`${quarters}/4 of a period`, { set: { ...measured, "time.duration": quarters * 4.32 }, full: true }, [["peak speed", "speed", atMost(0.05, `${PAPER}, who find ${quarters > 1 ? "0.01" : "0.00"}`)], ...kept])),
    ...["implicit-z", "line-jacobi", "adi-xz", "adi-xyz"].flatMap((name) =>
      checksOf("15 steps", { set: { "time.steps": 15, "solver.preconditioner": "none" }, other: { "solver.preconditioner": name }, full: true }, [[`evaluations, none over ${name}`, "evaluations / other_evaluations", atLeast(1, PAPER)]]),
    ),
  ],
};
