import { pow } from "../../base/math.js";
import type { Settings } from "../settings.js";
import { type BuiltInCase, atLeast, atMost, checksOf, invariant } from "./checks.js";

const [FORMS, ADI, RICHARDSON] = ["Smolarkiewicz et al. 2019", "Piotrowski et al. 2016", "Piotrowski and Smolarkiewicz 2022"];
const ANGLE = (lat: number): string => `acos(min(1, sin(${lat} * deg) * sin(lat * deg) + cos(${lat} * deg) * cos(lat * deg) * cos((lon - 20) * deg))) / 0.1`;

const wave: Omit<BuiltInCase & { model: "all-scale" }, "name" | "summary" | "checks"> = {
  model: "all-scale",
  grid: { type: "sphere", nx: 120, ny: 60, nz: 11, z: [0, 20_000], radius: 6_371_220, stretch: 5 },
  define: { north: 1, south: 0, from_north: ANGLE(40), from_south: ANGLE(-40), depth: "min(1, z / 15000)" },
  ambient: { atmosphere: "ullrich" },
  initial: { u: "(1 - 3 * depth^2 + 2 * depth^3) * (north * (from_north < 1) * exp(-from_north^2) + south * (from_south < 1) * exp(-from_south^2))", start: "as-given" },
  physics: { equations: "compressible", form: "gbis", deep: true, gravity: 9.80616 },
  solver: { tolerance: 1e-6 },
  time: { duration: "10d", courant: 0.9, maxStep: 1800 },
  output: { interval: "1d", variables: ["theta", "theta_prime", "u", "v", "ps", "u_850"] },
};

const small: Settings = { "grid.nx": 24, "grid.ny": 12, "grid.nz": 7, "time.duration": "1d" };
const reduced: Settings = { "grid.nx": 96, "grid.ny": 48, "grid.nz": 31, "grid.z": [0, 44_250], "grid.stretch": 20, "solver.tolerance": 1e-7 };
const form = (name: string): Settings => ({ "physics.form": name });
const largest = (name: string, of: string): Settings => ({ [`diagnostics.${name}`]: { take: "max", of } });
const train: Settings = { ...largest("surface", "abs(theta_prime) * (z < 1)"), "diagnostics.energy": { take: "sum", of: "v^2" }, "diagnostics.moment": { take: "sum", of: "v^2 * lon" } };
const tracked: Settings = { ...reduced, ...train };
const mirrored: Settings = { "define.south": 1, ...largest("north_peak", "v * (lat > 0)"), ...largest("south_peak", "-v * (lat < 0)") };
const SYMMETRIC = ["asymmetry", "north_peak / south_peak - 1", invariant("mirror symmetry", 0, 1e-6)] as const;
const UNDISTURBED = "max(theta_prime_max, -theta_prime_min)";
const GAP = "theta_prime_linf_difference";

/** The set-up of the papers on preconditioners. */
const solved = (equations: string, preconditioner: string, more: Settings = {}): Settings => ({
  ...{ "grid.nx": 64, "grid.ny": 32, "grid.nz": 24, "grid.z": [0, 23_000], "grid.stretch": 1, "ambient.atmosphere": "jablonowski", "initial.u": "exp(-from_north^2)", "initial.start": "potential-flow" },
  ...{ "physics.equations": equations, "physics.form": "ref", "physics.deep": false, "solver.preconditioner": preconditioner, "solver.tolerance": 1e-7, time: { duration: "2d", step: 600 } },
  ...more,
});
const brief: Settings = { time: { duration: "3h", step: 600 }, "initial.start": "as-given", "solver.maxIterations": 50_000 };
const finer: Settings = { ...brief, "grid.nx": 128, "grid.ny": 64, time: { duration: "3h", step: 300 } };
const residualIn = (name: string, where: string): Settings => ({ [`diagnostics.${name}`]: { take: "sum", of: `residual * (${where})` } });
/** Bands of equal width. The wave grows in the northern one. */
const mapped: Settings = {
  ...{ time: { duration: "8d", step: 600 }, "solver.keepResidual": true },
  ...{ ...residualIn("northern", "abs(lat - 56.25) < 22.5"), ...residualIn("southern", "abs(lat + 56.25) < 22.5"), ...residualIn("tropical", "abs(lat) < 22.5") },
};
const RATIO = "evaluations / other_evaluations";
const UNSTATED = "the papers state neither the pseudo-time steps nor the restart of GCR";

export const baroclinicWave: BuiltInCase = {
  name: "baroclinic-wave",
  summary: "A puff of wind grows on a mid-latitude jet into a train of breaking cyclones (Ullrich et al. 2014, Smolarkiewicz et al. 2019)",
  ...wave,
  checks: [
    ...checksOf("no trigger", { set: { ...small, "define.north": 0 } }, [["departure of θ", UNDISTURBED, invariant("the ambient state is a solution", 0, 1e-9)]]),
    ...checksOf("two triggers", { set: { ...small, ...mirrored } }, [SYMMETRIC, ["mass", "rho_drift", invariant("conservation")]]),
    ...["ref", "gb", "is", "gbis"].flatMap((name) => checksOf(`no trigger, ${name}, day 5`, { set: { ...reduced, ...form(name), "grid.nx": 48, "grid.ny": 24, "define.north": 0, "time.duration": "5d" }, full: true }, [["departure of θ", UNDISTURBED, invariant("the ambient state is a solution", 0, 1e-9)]])),
    ...checksOf("two triggers, day 5", { set: { ...reduced, ...mirrored, "time.duration": "5d" }, full: true }, [SYMMETRIC]),
    ...checksOf("day 10", { set: tracked, reference: form("ref"), full: true }, [
      ["θ′ at the ground", "surface", atLeast(3, FORMS)],
      ["longitude of the wave train", "moment / energy", atLeast(60, FORMS)],
      ["gbis against ref, over the amplitude", GAP, atMost(0.1, `${FORMS}, who find 0.01 at 55 km`)],
    ]),
    ...checksOf("day 10", { set: tracked, reference: form("is"), full: true }, [["gbis against is", GAP, atMost(0.1, FORMS)]]),
    ...checksOf("day 10", { set: tracked, other: form("is"), reference: form("ref"), full: true }, [["is against ref, over gbis against ref", `other_${GAP} / ${GAP}`, { kind: "published", source: `${FORMS}: is lies close to gbis`, expected: 1, tolerance: 0.5 }]]),
    ...checksOf("day 10", { set: tracked, other: form("gb"), reference: form("ref"), full: true }, [["gb against ref, over gbis against ref", `other_${GAP} / ${GAP}`, atMost(1, FORMS)]]),
    ...checksOf("day 10", { set: tracked, other: form("ref"), reference: { "physics.outerIterations": 2 }, full: true }, [["effect of a second outer iteration, gbis over ref", `${GAP} / other_${GAP}`, { ...atMost(1, FORMS), cause: "the paper's mesh does not hold the ambient state exactly in the form ref, and this grid does" }]]),
    ...checksOf("anelastic", { set: solved("anelastic", "adi-xz"), other: { "solver.preconditioner": "implicit-z" }, full: true }, [["evaluations, ADI over implicit z", RATIO, atMost(0.8, `${ADI}, who find 0.60`)]]),
    ...["implicit-z", "spectral"].flatMap((name) => checksOf("anelastic", { set: solved("anelastic", "adi-xz"), reference: { "solver.preconditioner": name }, full: true }, [[`θ′ with ADI against ${name}`, GAP, atMost(0.01, ADI)]])),
    ...checksOf("anelastic, day 8", { set: solved("anelastic", "adi-xz", mapped), other: { "solver.preconditioner": "implicit-z" }, full: true }, [
      ["the wave's imprint on the residual, ADI over implicit z", "northern / southern / (other_northern / other_southern)", atMost(1, ADI)],
      ["that of high latitudes", "southern / tropical / (other_southern / other_tropical)", atMost(1, ADI)],
    ]),
    ...checksOf("compressible", { set: solved("compressible", "adi-xz"), other: { "solver.preconditioner": "implicit-z" }, full: true }, [["evaluations, ADI over implicit z", RATIO, { kind: "published", source: `${ADI}, who find 1.11`, expected: 1, tolerance: 0.5, cause: UNSTATED }]]),
    ...checksOf("implicit z", { set: solved("compressible", "implicit-z"), other: { "physics.equations": "anelastic" }, full: true }, [["evaluations, compressible over anelastic", RATIO, atMost(1, ADI)]]),
    ...checksOf("compressible, 3 h", { set: solved("compressible", "implicit-z", { ...brief, "solver.sweeps": 2 }), other: { "solver.preconditioner": "line-jacobi" }, full: true }, [["evaluations, implicit z over line Jacobi", RATIO, atLeast(1, RICHARDSON)]]),
    ...checksOf("compressible, 3 h", { set: solved("compressible", "none", brief), other: { "solver.preconditioner": "implicit-z" }, full: true }, [["evaluations, none over implicit z", RATIO, atLeast(2, RICHARDSON)]]),
    ...checksOf("compressible, twice as fine", { set: solved("compressible", "adi-xz", finer), other: { "solver.preconditioner": "line-jacobi" }, full: true }, [["evaluations, ADI over line Jacobi", RATIO, { ...atMost(1, RICHARDSON), cause: `${UNSTATED}, and ADI overtakes there on a far finer grid` }]]),
  ],
};

const water = [["water and fallen rain", "water_drift", invariant("conservation")], ["least water", "min(qv_min, qc_min, qr_min)", { ...invariant("positivity", 0, 1e-16), bound: "lower" }]] as const;

export const moistBaroclinicWave: BuiltInCase = {
  name: "moist-baroclinic-wave",
  summary: "The baroclinic wave in moist air, whose fronts rain (Ullrich et al. 2014, Smolarkiewicz et al. 2019)",
  ...wave,
  physics: { ...wave.physics, moist: true },
  output: { interval: "1d", variables: ["rainfall", "theta", "theta_prime", "qv", "ps"] },
  checks: [
    ...checksOf("coarse", { set: { ...small, "define.north": 30 } }, water),
    ...checksOf("day 10", { set: reduced, other: { "physics.moist": false, output: {} }, full: true }, [
      ...water,
      ["most rain", "rainfall_max", { kind: "cross-check", source: "fronts rain", expected: 1, tolerance: 0, bound: "lower" }],
      ["fastest ascent, over the dry wave's", "w_max / other_w_max", atLeast(1, `${FORMS}: moisture invigorates the eddies`)],
    ]),
  ],
};

const smallMesh: Settings = { "mesh.rows": 6, "mesh.layers": 6, "time.duration": "1d" };
/** Every second of the paper's levels, roughly. */
const octahedral = (rows: number): Settings => ({ "mesh.rows": rows, "mesh.layers": 30, "mesh.top": 44_250, "mesh.stretch": Array.from({ length: 30 }, (_, k) => Math.round(84 + 1606 * pow(k / 29, 1.42019))), "solver.tolerance": 1e-7 });
const followed: Settings = { ...octahedral(32), ...train };
const QUIETER = ["deviation of θ′, gbis over ref", "theta_prime_deviation / other_theta_prime_deviation", atMost(0.1, `${FORMS}, who find 3e-4 at 16 km`)] as const;

export const octahedralBaroclinicWave: BuiltInCase = {
  name: "octahedral-baroclinic-wave",
  summary: "The baroclinic wave on the median dual of the octahedral mesh (Ullrich et al. 2014, Smolarkiewicz et al. 2019)",
  model: "element-all-scale",
  mesh: { rows: 20, layers: 10, top: 20_000, radius: 6_371_220, stretch: 5 },
  ...{ define: wave.define, ambient: wave.ambient, initial: wave.initial, time: wave.time },
  solver: { tolerance: 1e-6 },
  physics: { equations: "compressible", form: "gbis", deep: true, gravity: 9.80616 },
  output: { interval: "1d", variables: ["theta", "theta_prime", "u", "v", "pressure"], slice: { z: 0 } },
  checks: [
    ...checksOf("no trigger", { set: { ...smallMesh, "define.north": 0 }, other: form("ref") }, [QUIETER]),
    ...checksOf("two triggers", { set: { ...smallMesh, ...mirrored } }, [SYMMETRIC, ["mass", "rho_drift", invariant("conservation")]]),
    ...checksOf("no trigger, O24, day 5", { set: { ...octahedral(24), "define.north": 0, "time.duration": "5d" }, other: form("ref"), full: true }, [QUIETER]),
    ...checksOf("two triggers, O24, day 5", { set: { ...octahedral(24), ...mirrored, "time.duration": "5d" }, full: true }, [SYMMETRIC]),
    ...checksOf("O32, day 10", { set: followed, reference: form("ref"), full: true }, [
      ["θ′ at the ground", "surface", atLeast(3, FORMS)],
      ["longitude of the wave train", "moment / energy", atLeast(60, FORMS)],
      ["gbis against ref, over the amplitude", GAP, atMost(0.1, `${FORMS}, who find 0.01 at 55 km`)],
    ]),
    ...checksOf("O32, day 10", { set: followed, other: form("ref"), reference: form("is"), full: true }, [["gbis against is, over ref against is", `${GAP} / other_${GAP}`, atMost(1, FORMS)]]),
  ],
};
