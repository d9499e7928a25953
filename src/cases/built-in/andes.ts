import type { Settings } from "../settings.js";
import { type BuiltInCase, atLeast, atMost, checksOf, invariant, solenoidal, within } from "./checks.js";

const PAPER = "Prusa and Gutowski 2006";
const even = (nx: number, step: number): Settings => ({ "grid.nx": nx, map: {}, "time.step": step });
const gathered = (kind: string): Settings => ({ "grid.nx": 543, map: { x: { kind, refinement: 2.801, centre: "summit" } }, "time.step": 45 });
/** The paper's runs, and its flux integrals. Those are read as Pa km, which is their size; it labels them J/m². */
const RUNS: Readonly<Record<string, readonly [Settings, number]>> = {
  R2: [even(32, 360), -0.165],
  R3: [even(77, 240), -0.42],
  R4: [even(191, 180), -0.64],
  R5: [even(543, 90), -0.69],
  R6: [even(1521, 45), -0.79],
  R7: [gathered("nest"), -0.78],
  R8: [gathered("smooth"), -0.79],
};
const over = (run: string, other: string): { set: Settings; other: Settings; full: boolean } => ({ set: RUNS[run][0], other: RUNS[other][0], full: true });
const FLUX_RATIO = "eddy_flux / other_eddy_flux";
const BREAKING = "the flux is taken at one instant of waves that break, in a wind that the paper only sketches";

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
  checks: [
    ...checksOf("at rest", { set: { "ambient.u": 0, "time.duration": "1h" } }, [["greatest wind", "max(w_max, -w_min, u_max, -u_min)", invariant("rest stays rest", 0, 0)]]),
    ...checksOf("2 h", { set: { "time.duration": "2h" } }, [solenoidal(1e-7), ["flux integral", "eddy_flux", atMost(0, PAPER)]]),
    ...Object.entries(RUNS).flatMap(([name, [set, flux]]) => checksOf(name, { set, full: true }, [["flux integral over the paper's, as a power of 2", `log(eddy_flux / ${1000 * flux}) / log(2)`, { kind: "published", source: PAPER, expected: 0, tolerance: 1 }]])),
    ...["R3", "R4", "R6"].flatMap((name, k) => checksOf(`${name} over R${[2, 3, 4][k]}`, over(name, `R${[2, 3, 4][k]}`), [["flux integral", FLUX_RATIO, atLeast(1, PAPER)]])),
    ...checksOf("R5 over R6", over("R5", "R6"), [["flux integral", FLUX_RATIO, { kind: "published", source: PAPER, expected: 0.87, tolerance: 0.15, cause: BREAKING }]]),
    ...["R7", "R8"].flatMap((name) => checksOf(`${name} over R6`, over(name, "R6"), [["flux integral", FLUX_RATIO, { ...within(0.05, 1, "published", PAPER), cause: name === "R7" ? BREAKING : undefined }], ["drag", "drag / other_drag", within(0.05, 1, "cross-check", "the even grid")]])),
  ],
};

const zonal: Settings = { "define.peak": 0, map: {}, "analysis.averageFrom": "999d", "diagnostics.eddies": { take: "max", of: "abs(u - u_zonal)" }, "diagnostics.odd": { take: "mean", of: "u * sin(lat * deg)" } };
const symmetric = [["departure from the zonal mean", "eddies", invariant("zonal symmetry", 0, 1e-6)], ["difference between the hemispheres", "odd", invariant("mirror symmetry", 0, 1e-6)]] as const;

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
  // Short gravity waves beside a pole have periods of two steps, and would grow.
  absorber: { top: 7500, poles: 2_000_000, rate: 1e-4 },
  solver: { tolerance: 3e-5 },
  time: { duration: "10d", step: 900 },
  output: { interval: "1d", variables: ["u", "w", "theta", "ps"], slice: { z: 10_000 } },
  checks: [
    ...checksOf("flat, coarse", { set: { ...zonal, "grid.nx": 16, "grid.ny": 8, "grid.nz": 9, "time.duration": "1d" } }, symmetric),
    ...checksOf("G1", { set: zonal, full: true }, symmetric),
    ...Object.entries({ G1: zonal, G2: { map: {} }, G3: {} }).flatMap(([name, set]) =>
      checksOf(name, { set, full: true }, [["extreme divergence", "divergence_max", atMost(1e-4, PAPER)], ["mean divergence", "abs(divergence_mean)", atMost(1e-7, PAPER)]]),
    ),
  ],
};
