import type { Check } from "../schema.js";
import type { Settings } from "../settings.js";
import { type BuiltInCase, CONSERVED, checksOf } from "./checks.js";

const SOURCE = "Waruszewski et al. 2018";
const REFERENCE = "libmpdata++ reference data";
const AXES = ["x", "y", "z"] as const;
/** The reference stores the first plane of each axis at both ends, and its norm counts both. */
const WEIGHT = ["density", ...AXES.map((x) => `(${x} == 0 ? 2 : 1)`)].join(" * ");
const ERROR = "sqrt(squared_error / squared_solution)";

/** Cells along an axis, and the reference's errors for the fully third-order scheme and for the terms of uniform flow. */
const ERRORS = [[8, 1.14e-2, 2.19e-2], [16, 1.49e-3, 5.24e-3], [32, 1.8e-4, 1.29e-3], [64, 2.16e-5, 3.28e-4], [128, 2.71e-6, 8.27e-5]] as const;

const speed = (x: string): string => `cos(t) / (2 + sin(${x}) * sin(t))`;
const resolution = (cells: number): Settings => ({ "grid.shape": [cells, cells, cells], "grid.spacing": (2 * Math.PI) / cells, "output.interval": 1 });

/** The usual form takes the mean G of a face's two cells. The factor turns that into the exact value, as in the reference. */
const UNIFORM_TERMS: Settings = {
  "scheme.fullThirdOrder": false,
  "scheme.passes": 3,
  "scheme.thirdOrder": true,
  ...Object.fromEntries(AXES.map((x, axis) => [`flow.${"uvw"[axis]}`, `${speed(x)} * 2 * exp(cos(${x})) / (exp(cos(${x} - dx / 2)) + exp(cos(${x} + dx / 2)))`])),
};

/** The reference takes other steps, differences the flow backward and interpolates its result in time, so its error is a bound. */
function error(label: string, variant: Settings, cells: number, expected: number): Check[] {
  return checksOf(`${label}, ${cells} cells`, { set: { ...variant, ...resolution(cells) }, full: cells > 32 }, [
    ["error", ERROR, { kind: "cross-check", source: REFERENCE, expected, tolerance: 0, bound: "upper" }],
    ["drift", "tracer_drift", CONSERVED],
  ]);
}

function order(label: string, variant: Settings, cells: number, expected: number): Check[] {
  const run = { set: { ...variant, ...resolution(cells) }, other: resolution(2 * cells), full: cells > 16 };
  return checksOf(`${label}, ${cells} to ${2 * cells} cells`, run, [["order", `log(${ERROR} / sqrt(other_squared_error / other_squared_solution)) / log(2)`, { kind: "published", source: SOURCE, expected, tolerance: 0.1 }]]);
}

export const manufacturedFlow: BuiltInCase = {
  name: "manufactured-flow",
  summary: `An exact solution in a divergent flow that varies in space and time, carried to third order (${SOURCE})`,
  model: "transport",
  grid: { shape: [32, 32, 32], spacing: Math.PI / 16, origin: 0, jacobian: "density" },
  define: { density: "exp(cos(x) + cos(y) + cos(z))", solution: AXES.map((x) => `(2 + sin(${x}) * sin(t))`).join(" * ") },
  flow: { u: speed("x"), v: speed("y"), w: speed("z") },
  fields: { tracer: { initial: "solution", exact: "solution" } },
  scheme: { fullThirdOrder: true, nonoscillatory: false, variableSign: "none" },
  time: { duration: 1 },
  output: { interval: 0.25 },
  diagnostics: { squared_error: { take: "sum", of: `${WEIGHT} * (tracer - solution)^2` }, squared_solution: { take: "sum", of: `${WEIGHT} * solution^2` } },
  checks: [
    ...ERRORS.flatMap(([cells, full, uniform]) => [...error("full third order", {}, cells, full), ...error("terms of uniform flow", UNIFORM_TERMS, cells, uniform)]),
    ...[16, 64].flatMap((cells) => [...order("full third order", {}, cells, 3), ...order("terms of uniform flow", UNIFORM_TERMS, cells, 2)]),
  ],
};
