import type { Settings } from "../settings.js";
import { type BuiltInCase, CONSERVED, atLeast, atMost, checksOf, exact, invariant, within } from "./checks.js";
import { MITTAL, RADIUS, SKAMAROCK, SOLID_BODY, TURNING, angleOf, atLevel, bellOf, orderOf, overOther } from "./sphere.js";

const L2 = "tracer_l2_error";

/** The wind reaches 51.5 m/s, and cells of level 6 are 120 km apart. */
const vortices = (level: number, limiter: string, courant: number): Settings => ({
  ...atLevel(level),
  "mesh.optimise": "none",
  "scheme.gradient": "triangles",
  "scheme.limiter": limiter,
  "scheme.courantLimit": 1.2,
  "time.step": (courant * 120e3 * 2 ** (6 - level)) / 51.5,
});

export const movingVortices: BuiltInCase = {
  name: "moving-vortices",
  summary: `Two vortices that wind a front up as they go round the globe (Nair and Jablonowski 2008, ${MITTAL})`,
  model: "mesh-transport",
  mesh: { level: 5, radius: RADIUS },
  define: {
    ...SOLID_BODY,
    ...TURNING,
    rho: "3 * sqrt(max(1e-6, 1 - front^2))",
    swirl: "tanh(rho)",
    spin: "speed * 1.5 * sqrt(3) * (1 - swirl^2) * swirl / rho",
    centreEast: "-sin(lon * deg) * cos(alpha * deg) * sin(turn) - cos(lon * deg) * cos(turn)",
    centreNorth: "(cos(lat * deg) * sin(alpha * deg) - z * cos(lon * deg) * cos(alpha * deg)) * sin(turn) + z * sin(lon * deg) * cos(turn)",
    wound: "1 - tanh(0.6 * (ahead * cos(spin * t / radius) + axial * sin(spin * t / radius)))",
  },
  flow: { u: "solidU + spin * centreNorth", v: "solidV - spin * centreEast" },
  fields: { tracer: { initial: "wound", exact: "wound" } },
  time: { duration: "12d" },
  output: { interval: "1d", centre: [-90, 10] },
  checks: [
    ...checksOf("tilted, after 2 days, while the front is resolved", { set: { ...atLevel(3), "define.alpha": 45, "time.duration": "2d" }, other: atLevel(4) }, [
      ["order from level 3 to 4", orderOf(L2), { ...exact(1.5, 0, "the analytic vortices"), bound: "lower" }],
      ["drift of the total", "tracer_drift", CONSERVED],
    ]),
    ...["zalesak", "thuburn"].flatMap((limiter) =>
      checksOf(`${limiter} over none, level 6, Courant number 0.5`, { set: vortices(6, limiter, 0.5), other: { "scheme.limiter": "none" }, full: true }, [["l2 error", overOther(L2), within(0.15, 1, "published", MITTAL)]]),
    ),
    ...checksOf("thuburn over zalesak, level 6, Courant number 0.75", { set: vortices(6, "thuburn", 0.75), other: { "scheme.limiter": "zalesak" }, full: true }, [["l2 error", overOther(L2), atLeast(1.15, MITTAL)]]),
  ],
};

const shear = (r: string): string => `(${r})^2 / 2 + log(1 - 16 * (${r})^2 + 256 * (${r})^4) / 96 - log(1 + 16 * (${r})^2) / 48 - sqrt(3) / 48 * atan((32 * (${r})^2 - 1) / sqrt(3))`;
const returned = (level: number, order: number): Settings => ({ ...atLevel(level), "scheme.order": order, "time.step": 900 / 2 ** (level - 5), "time.duration": "12d" });

const AMBIGUOUS_WIND = "The paper's wind on the sphere is ambiguous, and this reading may draw the spiral thinner than level 6 resolves.";

export const blosseyDurran: BuiltInCase = {
  name: "blossey-durran",
  summary: `A bell sheared into a spiral round the pole; it is back after 12 days (Blossey and Durran 2008, ${SKAMAROCK})`,
  model: "mesh-transport",
  mesh: { level: 6, radius: RADIUS },
  define: {
    period: "24 * 86400",
    kappa: 1,
    colatitude: "max(1e-9, pi / 2 - abs(lat * deg))",
    r: "colatitude / pi",
    profile: `${shear("r")} - (${shear("0.5")})`,
    shift: "4 * pi * t / period - 2 * kappa * colatitude / sin(colatitude) * (1 - (4 * r)^6) / (1 + (4 * r)^6) * sin(2 * pi * t / period)",
    bell: bellOf(`3 * ${angleOf("z * sin(54 * deg) + cos(lat * deg) * cos(54 * deg) * cos(lon * deg - shift)")}`),
  },
  flow: { streamFunction: "-4 * pi * radius^2 / period * (z - sign(lat) * kappa * pi^2 * profile * cos(2 * pi * t / period))" },
  fields: { tracer: { initial: "bell", exact: "bell" } },
  time: { duration: "6d" },
  output: { interval: "12h", centre: [0, 90] },
  checks: [
    ...checksOf("after a day, while the spiral is resolved", { set: { ...atLevel(4), "time.duration": "1d" }, other: atLevel(5) }, [
      ["order from level 4 to 5", orderOf(L2), { ...exact(1.5, 0, "the analytic spiral"), bound: "lower" }],
      ["drift of the total", "tracer_drift", CONSERVED],
    ]),
    ...[1, 2, 4].flatMap((order) =>
      checksOf(`order ${order}`, { set: returned(6, order), other: returned(7, order), full: true }, [["order from level 6 to 7", orderOf(L2), { kind: "published", source: SKAMAROCK, expected: 2.1, tolerance: 0.6, cause: order === 1 ? AMBIGUOUS_WIND : undefined }]]),
    ),
    ...[[2, 1], [4, 2]].flatMap(([order, lower]) => checksOf(`order ${order} over ${lower}, level 7`, { set: returned(7, order), other: returned(7, lower), full: true }, [["l2 error", overOther(L2), atMost(1, SKAMAROCK)]])),
    ...checksOf("order 4 at level 6 over order 1 at level 7", { set: returned(6, 4), other: returned(7, 1), full: true }, [["l2 error", overOther(L2), atMost(1, SKAMAROCK, AMBIGUOUS_WIND)]]),
    ...checksOf("order 4 at level 6 over order 2 at level 7", { set: returned(6, 4), other: returned(7, 2), full: true }, [["l2 error", overOther(L2), atLeast(1, SKAMAROCK)]]),
  ],
};

const NAIR = "Nair and Lauritzen 2010";
const FLOWS: Readonly<Record<string, Settings>> = {
  "flow 1": { "flow.streamFunction": "psi1", "define.apart": 0, "define.tilt": 60 },
  "flow 2": { "flow.streamFunction": "psi2" },
  "flow 3, divergent": { "flow.u": "u3", "flow.v": "v3", "define.apart": 45 },
  "flow 4": {},
};

/** Of the two features, which lie `apart` and `tilt` degrees to each side of (180°, 0°). */
const both = (formula: (cosine: string, sign: string) => string, join: string): string => [["near1", "-1"], ["near2", "1"]].map(([cosine, sign]) => formula(cosine, sign)).join(join);
const near = (sign: number): string => `${sign} * z * sin(tilt * deg) + cos(lat * deg) * cos(tilt * deg) * cos((lon - 180 - (${sign}) * apart) * deg)`;

export const nairLauritzen: BuiltInCase = {
  name: "nair-lauritzen",
  summary: `Four tracers drawn into filaments and back again, so that errors mean something only at the end (${NAIR})`,
  model: "mesh-transport",
  mesh: { level: 5, radius: RADIUS },
  define: {
    period: "12 * 86400",
    pace: "5 * radius / period * cos(pi * t / period)",
    psi1: "2.4 * radius * sin(lon * deg / 2)^2 * (1 - z^2) * pace",
    psi2: "2 * radius * y^2 * pace",
    u3: "-sin(lon * deg / 2)^2 * sin(2 * lat * deg) * (1 - z^2) * pace",
    v3: "y * (1 - z^2) / 2 * pace",
    psi4: "2 * radius * (y * cos(2 * pi * t / period) - x * sin(2 * pi * t / period))^2 * pace - 2 * pi * radius^2 / period * z",
    apart: 30,
    tilt: 0,
    near1: near(-1),
    near2: near(1),
    twoBells: `0.1 + 0.9 * (${both((cosine) => bellOf(`2 * ${angleOf(cosine)}`), " + ")})`,
    twoHills: both((cosine) => `exp(-10 * (1 - ${cosine}))`, " + "),
    twoCylinders: `0.1 + 0.9 * (${both((cosine, sign) => `(${cosine} >= cos(0.5) and not (abs(mod(lon, 360) - 180 - (${sign}) * apart) * deg < 1 / 12 and ${sign} * lat * deg - tilt * deg <= 5 / 24))`, " or ")})`,
  },
  flow: { streamFunction: "psi4" },
  fields: {
    cylinders: { initial: "twoCylinders", exact: "twoCylinders" },
    bells: { initial: "twoBells", exact: "twoBells" },
    hills: { initial: "twoHills", exact: "twoHills" },
    correlated: { initial: "0.9 - 0.8 * twoBells^2", exact: "0.9 - 0.8 * twoBells^2" },
  },
  time: { duration: "12d" },
  output: { interval: "1d", centre: [180, 0] },
  checks: Object.entries(FLOWS).flatMap(([name, set]) => [
    ...checksOf(`${name}, level 3`, { set: { ...set, ...atLevel(3), "fields.uniform.initial": 1 } }, [
      ["drift of the total", "cylinders_drift", invariant("conservation", 0, 1e-13)],
      ["excursion from the first range", "max(0, 0.1 - cylinders_min, cylinders_max - 1)", invariant("monotonicity", 0, 1e-14)],
      ["spread of a uniform tracer", "max(uniform_max - 1, 1 - uniform_min)", invariant("consistency with the air's mass", 0, 1e-13)],
    ]),
    ...checksOf(name, { set, other: atLevel(6), full: true }, [["order of the hills from level 5 to 6", orderOf("hills_l2_error"), { ...exact(1.5, 0, "every field returns"), bound: "lower" }]]),
  ]),
};
