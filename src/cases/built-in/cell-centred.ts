import type { Settings } from "../settings.js";
import { type BuiltInCase, CONSERVED, type Claim, atLeast, atMost, checksOf, invariant, within } from "./checks.js";

const PAPER = "Ahmad et al. 2006";
const BASIC = { nonoscillatory: false, variableSign: "abs" } as const;
const MUSCL: Settings = { scheme: { method: "muscl" }, "time.courant": 0.9 };

/** For 16 to 128 intervals: the paper's integral error, loss of the peak, and shift of the peak. */
const TABLES = {
  MPDATA: [[6.302, 0.382, 7.216], [2.314, 0.106, 1.804], [0.68, 0.036, 0.902], [0.196, 0.01, 0]],
  MUSCL: [[2.932, 0.279, 3.608], [0.692, 0.088, 3.125], [0.166, 0.027, 1.563], [0.058, 0.008, 1.193]],
};

function tableRows(scheme: keyof typeof TABLES): BuiltInCase["checks"] {
  const source = `${PAPER}, table ${scheme === "MPDATA" ? "I" : "II"}`;
  return TABLES[scheme].flatMap(([error, loss, shift], row) => {
    const [intervals, ceiling] = [16 << row, (expected: number, tolerance: number): Claim => ({ ...atMost(expected, source), tolerance })];
    return checksOf(`${scheme}, ${6 * intervals ** 2} cells`, { set: { "mesh.intervals": intervals, ...(scheme === "MUSCL" && MUSCL) }, full: row > 1 }, [
      ["integral error", "q_integral_error", scheme === "MPDATA" ? within(row < 3 ? 0.02 : 0.1, error, "published", source) : row < 2 ? within(0.04, error, "published", source) : ceiling(error, error / 10)],
      ["loss of the peak", "q_peak_error", row < 2 ? { kind: "published", source, expected: loss, tolerance: 0.01 } : ceiling(loss, 0.005)],
      ["shift of the peak", "q_peak_shift", ceiling(shift, 100 / intervals)],
    ]);
  });
}

export const hexagonGaussian: BuiltInCase = {
  name: "hexagon-gaussian",
  summary: `A bell turned once on equilateral triangles, with values at their centres (${PAPER})`,
  model: "element-transport",
  mesh: { outline: "hexagon", side: 100, intervals: 32, centre: [50, 86.6025], centring: "element" },
  define: { bell: "exp(-0.005 * ((x - 50)^2 + (y - 116.047)^2))" },
  flow: { u: "0.1 * (86.6025 - y)", v: "0.1 * (x - 50)" },
  fields: { q: { initial: "bell", exact: "bell" } },
  scheme: BASIC,
  time: { duration: 20 * Math.PI, courant: 0.3 },
  checks: [...tableRows("MPDATA"), ...tableRows("MUSCL")],
};

const kept = [["budget", "q_drift", CONSERVED], ["minimum", "q_min", { ...invariant("positivity"), bound: "lower" }], ["maximum", "q_max", { ...invariant("the limiter", 1), bound: "upper" }]] as const;

export const deformationalFlow: BuiltInCase = {
  name: "deformational-flow",
  summary: `Vortices wind a cone into filaments, on irregular triangles (${PAPER})`,
  model: "element-transport",
  mesh: { x: [0, 100], y: [0, 100], nx: 10, ny: 10, spacing: 0.85, centring: "element" },
  flow: { streamFunction: "8 * sin(pi * x / 25) * cos(pi * y / 25)" },
  fields: { q: { initial: { state: "cone", centre: [50, 50], radius: 15 } } },
  time: { duration: 52.752 },
  checks: [...checksOf("coarse", { set: { "mesh.spacing": 3 } }, kept), ...checksOf("fifty times as long", { set: { "time.duration": 2637.6 }, full: true }, kept)],
};

const FRONT_ERRORS: readonly (readonly [string, Settings, number])[] = [
  ["MUSCL", MUSCL, 0.031],
  ["infinite gauge", { scheme: { nonoscillatory: false } }, 0.049],
  ["offset 2", { scheme: { ...BASIC, offset: 2 } }, 0.052],
  ["absolute values", { scheme: BASIC }, 0.167],
  ["upwind", { scheme: { passes: 1 } }, 0.26],
];

export const doswellFront: BuiltInCase = {
  name: "doswell-front",
  summary: `A vortex winds up a front on equilateral triangles (${PAPER})`,
  model: "element-transport",
  mesh: { outline: "triangle", side: 11.52, intervals: 128, centring: "element" },
  define: { r: "max(1e-9, hypot(x, y))", turn: "t * tanh(r) / (0.385 * r * cosh(r)^2)", front: "-tanh((y * cos(turn) - x * sin(turn)) / 2)" },
  flow: { streamFunction: "tanh(r)^2 / 0.77" },
  fields: { q: { initial: "front", exact: "front" } },
  time: { duration: 4, courant: 0.6 },
  checks: FRONT_ERRORS.flatMap(([name, set, error]) => checksOf(name, { set }, [["integral error", "q_integral_error", within(0.15, error, "cross-check", "a separate implementation")], ["budget", "q_drift", CONSERVED]])),
};

const [FINE, COARSE]: Settings[] = [{ adapt: "", "mesh.nx": 100, "mesh.ny": 100 }, { adapt: "" }];
/** 100 rows of 201 triangles. */
const FINE_CELLS = 20_100;
const ADAPTATION = `${PAPER}, §6.4`;

export const adaptiveCone: BuiltInCase = {
  name: "adaptive-cone",
  summary: `A cone turned once, on triangles that are split ahead of it and merged behind it (${PAPER})`,
  model: "element-transport",
  mesh: { x: [0, 100], y: [0, 100], nx: 25, ny: 25, centring: "element" },
  define: { r: "hypot(x - (50 - 25 * sin(0.4 * t)), y - (50 + 25 * cos(0.4 * t)))", cone: "0.975 * max(0, 1 - r / 10)" },
  flow: { u: "0.4 * (50 - y)", v: "0.4 * (x - 50)" },
  fields: { q: { initial: "cone", exact: "cone" } },
  // The paper's three radii. At the start all of the cone is refined.
  adapt: { spacing: "r < 12.5 and (r > 10 or t == 0) ? 1 : 4", levels: 2, every: 15, margin: 0, coarsen: "r > 14.5", coarsenEvery: 150, maxElements: 5000 },
  time: { duration: 15.7079 },
  output: { interval: 15.7079 / 12 },
  checks: [
    ...checksOf("adaptive", {}, [...kept, ["mean number of cells over the fine mesh's", `mesh_mean_elements / ${FINE_CELLS}`, atMost(0.5, ADAPTATION)]]),
    ...checksOf("against the fine mesh", { other: FINE, full: true }, [
      ["peak", "q_max / other_q_max", atLeast(0.9, ADAPTATION)],
      ["integral error", "q_integral_error / other_q_integral_error", atMost(1.5, ADAPTATION)],
    ]),
    ...checksOf("against the coarse mesh", { other: COARSE }, [["integral error", "q_integral_error / other_q_integral_error", atMost(1, ADAPTATION)]]),
  ],
};
