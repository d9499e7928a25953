import type { Check } from "../schema.js";
import type { Settings } from "../settings.js";
import { type BuiltInCase, type Claim, atLeast, atMost, checksOf, invariant, solenoidal, within } from "./checks.js";

const CLARK_HALL = "Clark and Hall 1991";
const LINEAR = "linear theory";
const UNSTATED = "The paper does not state its base state, its time filter or its variant of MPDATA";
const TRANSIENTS = "Deep waves from the start circle the domain, and only nonhydrostatic ones disperse. Round the mountain the two differ by about 5 %";

const bound = (expected: number, source: string): Claim => ({ ...atMost(expected, source), kind: "cross-check" });
const identity = (tolerance: number): Claim => ({ kind: "published", source: CLARK_HALL, expected: 0, tolerance });

const COMPARED: Settings = { "benchmark.nest": "inner" };
/** The paper's options. Its CF exchanges the whole θ. */
const CF: Settings = { ...COMPARED, "nesting.perturbationMixing": false };
const ONE_WAY: Settings = { "nests.inner.coupling": "one-way" };
const PDC: Settings = { "nests.inner.coupling": "pressure-defect" };
const refinedInTime = (step: number, timeInterpolation: string): Settings => ({ "time.step": step, "nests.inner.substeps": 2, "nests.inner.timeInterpolation": timeInterpolation });

/** `tolerance` is round-off, or what the solver leaves. */
function identities(label: string, set: Settings, tiles: readonly number[], tolerance: number): Check[] {
  const same = (claim: Claim, name: string = "w"): readonly [string, string, Claim] => [`difference of ${name}`, `${name}_linf_difference`, claim];
  return [
    ...checksOf(`${label}, defect correction against insertion`, { set: { ...set, ...PDC }, reference: { "nests.inner.coupling": "" } }, [
      same(identity(tolerance)),
      ["what insertion would still change", "inner_mismatch", identity(tolerance)],
    ]),
    ...checksOf(`${label}, three corrections against one`, { set: { ...set, ...PDC, "nests.inner.corrections": 3 }, reference: { "nests.inner.corrections": "" } }, [same(identity(tolerance))]),
    ...checksOf(`${label}, virtual nesting against one domain`, { set: { ...set, nests: {}, "nesting.virtual": tiles }, reference: { "nesting.virtual": false } }, [same(identity(0)), same(identity(0), "theta_prime")]),
  ];
}

const MOIST: Settings = { "physics.moist": true, "physics.humidity": 0.5, "initial.vapour": "vapour", "physics.viscosity": 60 };
const BRIEF: Settings = { "time.duration": 60 };
const CLOUD: Settings = {
  "diagnostics.cloud": { take: "sum", of: "qc > 1e-4" },
  "diagnostics.cloud_z": { take: "sum", of: "(qc > 1e-4) * z" },
  "diagnostics.cloud_x": { take: "sum", of: "(qc > 1e-4) * x" },
};

const bubbleChecks: Check[] = [
  ...identities("dry", BRIEF, [2], 1e-12),
  ...checksOf("ratio 1 against one domain", { set: { ...BRIEF, "nests.inner.ratio": 1 }, reference: { nests: {} } }, [["difference of w", "w_linf_difference", invariant("the same equations")]]),
  ...checksOf("4 min", { set: { "time.duration": "4min" } }, [
    ["greatest w in the nest", "max(inner_w_max, -inner_w_min)", within(0.2, 3.7, "cross-check", "a prototype with centred scalars")],
    ["mirror symmetry", "abs(inner_u_max + inner_u_min) + abs(u_max + u_min)", invariant("symmetry", 0, 1e-8)],
    ["the parent's divergence after insertion", "divergence_max", invariant("eq. 17")],
  ]),
  ...checksOf("dry, two-way", { set: { ...CF, "time.duration": "8min" } }, [["largest energy error to 8 min", "energy_error_max", bound(0.02, "a prototype with centred scalars")]]),
  ...checksOf("dry", { set: CF, other: ONE_WAY, full: true }, [["mean energy error, one-way over two-way", "other_energy_error_mean / energy_error_mean", atLeast(1, CLARK_HALL)]]),
  ...checksOf("dry", { set: CF, other: refinedInTime(6, "linear"), full: true }, [["mean energy error, refined in time over CF", "other_energy_error_mean / energy_error_mean", atMost(1, CLARK_HALL)]]),
  ...checksOf("dry over moist", { set: CF, other: MOIST, full: true }, [["mean energy error", "energy_error_mean / other_energy_error_mean", within(0.5, 6, "published", CLARK_HALL, UNSTATED)]]),
  ...checksOf("moist, one-way over two-way", { set: { ...CF, ...MOIST }, other: ONE_WAY, full: true }, [
    ["energy error at 20 min", "other_energy_error / energy_error", { ...atLeast(5, "an eighth of the paper's greatest ratio"), kind: "cross-check" }],
    ["the greater ratio of errors at 20 min", "max(other_energy_error / energy_error, other_buoyancy_error / buoyancy_error)", within(0.5, 40, "published", CLARK_HALL, `${UNSTATED}; and 40 is the peak of its curves`)],
  ]),
  ...checksOf("moist, PM over CF", { set: { ...CF, ...MOIST }, other: { "nesting.perturbationMixing": true }, full: true }, [["mean energy error", "other_energy_error_mean / energy_error_mean", atMost(1, CLARK_HALL)]]),
  ...checksOf("moist, refined in time over CF", { set: { ...CF, ...MOIST }, other: refinedInTime(6, "linear"), full: true }, [["mean energy error", "other_energy_error_mean / energy_error_mean", atMost(1, CLARK_HALL)]]),
  ...checksOf("moist, quadratic over linear in time", { set: { ...CF, ...MOIST, ...refinedInTime(6, "linear") }, other: refinedInTime(6, "quadratic"), full: true }, [
    ["mean energy error", "other_energy_error_mean / energy_error_mean", within(0.1, 1, "published", CLARK_HALL)],
  ]),
  ...checksOf("moist, cloud at 14 min", { set: { ...MOIST, ...CLOUD, "time.duration": "14min" }, full: true }, [
    ["height", "cloud_z / cloud", { kind: "published", source: `${CLARK_HALL}: just below 14 km`, expected: 13_500, tolerance: 500 }],
    ["centre", "cloud_x / cloud", { kind: "published", source: CLARK_HALL, expected: 14_000, tolerance: 1e-6 }],
  ]),
];

/** Isothermal at 300 K up to 10 km, of constant stability up to 18 km, and isothermal again above. */
const LOW = 9.81 / (1004.5 * 300);
const HIGH = 9.81 / (1004.5 * 243.6);
const tetens = (temperature: string): string => `exp(17.27 * (${temperature} - 273) / (${temperature} - 36))`;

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
    bubble: "base * (exp(middle * (14000 - z)) - 1) * across * up / 4",
    // For moist runs: the vapour that keeps the bubble's air half saturated too. It lies in the middle layer.
    warmth: "300 * exp(10000 * low + middle * (z - 10000))",
    exner: "exp(-10000 * low) * (1 - low / middle * (1 - exp(middle * (10000 - z))))",
    vapour: `0.5 * 0.0038 / exner^3.5 * (${tetens("exner * (warmth + bubble)")} - ${tetens("exner * warmth")})`,
  },
  nests: { inner: { x: [12_000, 16_000], z: [12_000, 16_000], ratio: 2 } },
  ambient: { theta: "300 * exp(low * min(z, 10000) + middle * max(0, min(z, 18000) - 10000) + high * max(0, z - 18000))" },
  initial: { theta: "bubble" },
  physics: { viscosity: 10 },
  time: { duration: "20min", step: 3 },
  output: { interval: "1min" },
  checks: bubbleChecks,
};

/** Half the paper's cells along x and y, and a fifth for the identities. */
const REDUCED: Settings = { "grid.nx": 30, "grid.ny": 30, ...COMPARED, "benchmark.together": "10min" };
const TINY: Settings = { "grid.nx": 12, "grid.ny": 12, "grid.nz": 10, "time.duration": "10min", "solver.tolerance": 1e-13 };
const HYDROSTATIC: Settings = { "physics.hydrostatic": true };
/** The benchmark's grid alone. */
const FINE: Settings = { nests: {}, "grid.nx": 60, "grid.ny": 60, "grid.nz": 60 };

/** A ridge 1 m high in a slice, whose drag is (π/4) ρ N U h² if the flow is hydrostatic. */
const ridge = (width: number, wind: number, ambient: Settings, reach: number, lid: number): Settings => ({
  grid: { nx: 200, nz: 120, x: [-reach, reach], z: [0, lid] },
  nests: { inner: { x: [-reach / 10, reach / 10], z: [0, lid / 4], ratio: [2, 1] } },
  terrain: { height: `1 / (1 + (x / ${width})^2)` },
  ambient: { ...ambient, u: wind },
  absorber: { top: 0.4 * lid, sides: 0.3 * reach, rate: 0.02 },
  physics: {},
  solver: { tolerance: 1e-11 },
  output: {},
  time: { duration: (100 * width) / wind },
});
const WIDE = ridge(10_000, 20, { theta: "250 * exp(9.81 * z / (1004.5 * 250))" }, 120_000, 30_000);
const NARROW = ridge(1000, 10, { buoyancyFrequency: 0.01 }, 20_000, 24_000);
/** Nonhydrostatic waves spread downstream, and in the shorter slice the drag is 7 % low. */
const LONGER: Settings = { "grid.nx": 400, "grid.x": [-40_000, 40_000], "absorber.sides": 12_000 };
const [WIDE_DRAG, NARROW_DRAG] = [0.4286, (Math.PI / 4) * (1e5 / (287 * 300)) * 0.01 * 10];

const mountainChecks: Check[] = [
  ...identities("nonhydrostatic", TINY, [2, 2], 1e-9),
  ...identities("hydrostatic", { ...TINY, ...HYDROSTATIC }, [2, 2], 1e-9),
  ...checksOf("with the benchmark, at 10 min", { set: { ...TINY, ...COMPARED, "benchmark.together": "10min" } }, [["errors", "wave_error + buoyancy_error", identity(1e-12)], solenoidal(1e-13)]),
  ...checksOf("reduced, at 120 min", { set: REDUCED, other: ONE_WAY, full: true }, [
    ["energy error, one-way over two-way", "other_wave_error / wave_error", atLeast(1, CLARK_HALL)],
    ["buoyancy error, one-way over two-way", "other_buoyancy_error / buoyancy_error", atLeast(1, CLARK_HALL)],
  ]),
  ...checksOf("reduced, at 120 min", { set: REDUCED, other: HYDROSTATIC, full: true }, [
    ["energy errors, hydrostatic and not: the greater over the less", "max(other_wave_error / wave_error, wave_error / other_wave_error)", atMost(2, CLARK_HALL)],
  ]),
  ...checksOf("reduced benchmark, hydrostatic against not", { set: { ...FINE, ...HYDROSTATIC }, reference: { "physics.hydrostatic": false }, full: true }, [["difference of w", "w_l2_difference", atMost(0.15, CLARK_HALL, TRANSIENTS)]]),
  ...checksOf("wide ridge", { set: WIDE, full: true }, [["drag", "drag", within(0.05, 0.992 * WIDE_DRAG, "exact", LINEAR)]]),
  ...checksOf("narrow ridge", { set: { ...NARROW, ...LONGER }, full: true }, [["drag", "drag", within(0.05, 0.4578 * NARROW_DRAG, "exact", LINEAR)]]),
  ...checksOf("narrow ridge, hydrostatic", { set: { ...NARROW, ...HYDROSTATIC }, full: true }, [["drag", "drag", within(0.05, NARROW_DRAG, "exact", LINEAR)]]),
];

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
  checks: mountainChecks,
};
