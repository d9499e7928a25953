import type { Settings } from "../settings.js";
import { type BuiltInCase, type Claim, atLeast, atMost, checksOf, invariant } from "./checks.js";

const PAPER = "Ortiz and Smolarkiewicz 2006";
/** A minute stands for four of the paper's. */
const reduced = (minutes: number, more: Settings = {}): Settings => ({
  ...{ "grid.nx": 69, "grid.ny": 36, "grid.nz": 21, "grid.x": [0, 340], "grid.y": [-90, 90], "sand.acceleration": 5760, time: { duration: 60 * minutes, courant: 0.9, maxStep: 0.125 } },
  "diagnostics.behind": { take: "sum", of: "sand_depth * dx * dy * (z == 0 and x < 340 / 3 - 50)" },
  ...more,
});
const kept = [["sand and its outflow", "sand_drift", invariant("conservation", 0, 1e-11)], ["least depth", "sand_min", { ...invariant("positivity", 0, 1e-14), bound: "lower" }]] as const;
const between = (low: number, high: number, source: string): Claim => ({ kind: "published", source, expected: (low + high) / 2, tolerance: (high - low) / 2 });
const TRAVEL = "(dune_x - 340 / 3)";

export const barchan: BuiltInCase = {
  name: "barchan",
  summary: "A steady gale turns a pile of sand into a crescent dune (Ortiz and Smolarkiewicz 2006)",
  model: "all-scale",
  grid: { nx: 51, ny: 30, nz: 13, x: [20, 270], y: [-75, 75], z: [0, 40], sides: ["open", "periodic"] },
  define: { bed: 0, r: "sqrt((x - 340 / 3)^2 + y^2)" },
  terrain: { height: "bed + 7.5 * cos(pi * min(1, r / 50) / 2)^2" },
  sand: { floor: 0, acceleration: 14_400 },
  ambient: { u: 11 },
  physics: { equations: "boussinesq", gravity: 0, smagorinsky: 0.165, stress: "full", surfaceDrag: 0.01 },
  absorber: { top: 0, sides: 25, rate: 2 },
  solver: { tolerance: 1e-5 },
  time: { duration: "6min", courant: 0.9 },
  output: { interval: "1min", variables: ["sand_depth", "w", "u", "v"] },
  checks: [
    ...checksOf("30 steps", { set: { "time.steps": 30 } }, kept),
    ...checksOf("100 steps", { set: reduced(1, { "time.steps": 100 }), full: true }, [["drift across the wind", "dune_y", invariant("mirror symmetry", 0, 1e-8)]]),
    ...checksOf("calm", { set: { "ambient.u": 3, "time.steps": 10 } }, [["travel", TRAVEL, invariant("no sand moves under the threshold", 0, 0.02)]]),
    ...checksOf("24 min", { set: reduced(6), other: { "sand.acceleration": 2880, "time.duration": "12min" }, full: true }, [
      ["metres a minute", `${TRAVEL} / 24`, between(0.3, 1.2, `${PAPER}, who find 0.8`)],
      ["lee over windward slope", "lee_slope / windward_slope", atLeast(1, PAPER)],
      ["travel at half the acceleration, over this", `(other_dune_x - 340 / 3) / ${TRAVEL}`, { kind: "cross-check", source: "the acceleration only scales time", expected: 1, tolerance: 0.15 }],
    ]),
    ...checksOf("72 min", { set: reduced(18), full: true }, [
      ...kept,
      ["lee slope", "lee_slope", between(0.5, 0.7, PAPER)],
      ["horns, in dune heights", "horn_length / dune_height", { ...between(4, 8, `${PAPER}, who find 5 to 6`), cause: "the nodes are 5 m apart, against 2 m there, and donor cell smears the thin horns" }],
      ["share of the sand left upwind", "behind / sand_volume", atMost(0.01, PAPER)],
    ]),
    ...checksOf("on a bed, 24 min", { set: reduced(6, { "define.bed": 5 }), full: true }, kept),
  ],
};
