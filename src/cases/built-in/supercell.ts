import type { Settings } from "../settings.js";
import { type BuiltInCase, atLeast, checksOf, invariant } from "./checks.js";

const [STORM, SOLVERS] = ["Klemp et al. 2015", "Piotrowski and Smolarkiewicz 2022"];
const LEAST_COUNT = "the paper counts 3 iterations with each, which looks like an enforced minimum";
const updraught = (name: string, where: string): Settings => ({ [`diagnostics.${name}`]: { take: "max", of: `w * (abs(z - 5000) < 600) * (${where})` } });
const reduced: Settings = { "grid.nx": 90, "grid.ny": 45, "grid.nz": 41, "time.maxStep": 15 };
const water = [["water and fallen rain", "water_drift", invariant("conservation")], ["least water", "min(qv_min, qc_min, qr_min)", { ...invariant("positivity", 0, 1e-16), bound: "lower" }]] as const;

export const supercell: BuiltInCase = {
  name: "supercell",
  summary: "A warm bubble in sheared, moist air grows into a storm that splits, on a small planet (Klemp et al. 2015)",
  model: "all-scale",
  grid: { type: "sphere", nx: 96, ny: 48, nz: 21, z: [0, 20_000], radius: 6_371_220 / 120 },
  define: {
    arc: "6371220 / 120 * acos(min(1, cos(lat * deg) * cos((lon - 180) * deg)))",
    reach: "sqrt((arc / 10000)^2 + ((z - 1500) / 1500)^2)",
  },
  ambient: { atmosphere: "weisman-klemp" },
  initial: { theta: "3 * cos(pi * min(1, reach) / 2)^2" },
  physics: { equations: "compressible", moist: true, rotation: 0, gravity: 9.80616 },
  solver: { tolerance: 1e-6 },
  time: { duration: "2h", courant: 0.9, maxStep: 20 },
  output: { interval: "10min", variables: ["qr", "w", "qc", "theta_prime", "rainfall"], slice: { z: 5000 } },
  checks: [
    ...checksOf("coarse", { set: { "grid.nx": 32, "grid.ny": 16, "grid.nz": 11, "initial.theta": "6 * exp(-reach^2)", "time.maxStep": 60, "time.duration": "40min" } }, [...water, ["rain", "qr_max", atLeast(1e-4, STORM)]]),
    ...checksOf("2 h", { set: { ...reduced, ...updraught("north", "lat > 5"), ...updraught("south", "lat < -5"), ...updraught("equator", "abs(lat) < 5") }, full: true }, [
      ...water,
      ["peak updraught", "w_max", { kind: "published", source: `${STORM}, at second hand: about 40 m/s when resolved`, expected: 35, tolerance: 25 }],
      ["updraught off the equator over that on it", "north / equator", atLeast(2, STORM)],
      ["asymmetry of the two storms", "north / south - 1", invariant("mirror symmetry", 0, 0.01)],
    ]),
    ...["implicit-z", "adi-xz", "adi-xyz"].flatMap((name) =>
      checksOf("20 min", { set: { ...reduced, "time.duration": "20min", "solver.preconditioner": "line-jacobi" }, other: { "solver.preconditioner": name }, full: true }, [
        [`evaluations, ${name} over line Jacobi, as a power of 2`, "log(other_evaluations / evaluations) / log(2)", { kind: "published", source: SOLVERS, expected: 0, tolerance: 1, cause: name === "implicit-z" ? LEAST_COUNT : undefined }],
      ]),
    ),
  ],
};
