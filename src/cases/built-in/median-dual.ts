import type { Settings } from "../settings.js";
import { type BuiltInCase, CONSERVED, type Claim, PAPER as CARTESIAN, atLeast, atMost, checksOf, exact, invariant, within } from "./checks.js";

const PAPER = "Smolarkiewicz 2006";
const SQUARES: Settings = { "mesh.element": "quadrilateral", "mesh.nx": 100, "mesh.ny": 100 };
const SCHEMES = { MPDATA: {}, upwind: { scheme: { passes: 1 } }, leapfrog: { scheme: { method: "leapfrog" } } };
const near = (expected: number, tolerance: number, cause?: string): Claim => ({ kind: "published", source: `${PAPER}, table I`, expected, tolerance, cause });
const UNKNOWN_MESH = "the paper's triangles are unknown, and the peak depends on how they lie";

/** The paper's maximum, minimum and error for each second, with the margins of each. */
function tableRow(scheme: keyof typeof SCHEMES, squares: boolean, [most, least, error]: readonly number[], margins: readonly number[], cause?: string): BuiltInCase["checks"] {
  return checksOf(`${scheme} on ${squares ? "squares" : "triangles"}`, { set: { ...SCHEMES[scheme], ...(squares && SQUARES) }, full: scheme !== "MPDATA" }, [
    ["maximum", "cone_max", near(most, margins[0], cause)],
    ["minimum", "cone_min", near(least, margins[1])],
    ["error", "1000 * cone_rms_error / time", near(error, margins[2], cause)],
    ["budget", "cone_drift", CONSERVED],
  ]);
}

const BELL = "exp(-((x - 65)^2 + (y - 50)^2) / 128)";
const smooth = (intervals: number, element: string): Settings => ({
  ...{ "mesh.element": element, "mesh.nx": intervals, "mesh.ny": intervals, "fields.cone": { initial: BELL, exact: BELL } },
  ...{ scheme: { nonoscillatory: false }, time: { duration: 20 * Math.PI, step: (20 * Math.PI) / (12 * intervals) } },
});

export const edgeCone: BuiltInCase = {
  name: "edge-cone",
  summary: `A cone turned six times on the median dual of triangles (${PAPER})`,
  model: "element-transport",
  mesh: { x: [0, 100], y: [0, 100], nx: 93, ny: 107 },
  boundaries: "fixed",
  define: { shape: "4 * max(0, 1 - hypot(x - 75, y - 50) / 15)" },
  flow: { u: "0.1 * (50 - y)", v: "0.1 * (x - 50)" },
  fields: { cone: { initial: "shape", exact: "shape" } },
  scheme: { nonoscillatory: false, variableSign: "abs" },
  time: { duration: 376.8, step: 0.1 },
  output: { interval: 15.7 },
  checks: [
    ...tableRow("MPDATA", true, [2.18, 0, 0.47], [0.03, 1e-12, 0.01]),
    ...tableRow("MPDATA", false, [2.19, 0, 0.47], [0.03, 1e-12, 0.01], UNKNOWN_MESH),
    ...tableRow("upwind", true, [0.28, 0, 1.04], [0.015, 1e-12, 0.02]),
    ...tableRow("upwind", false, [0.25, 0, 1.06], [0.03, 1e-12, 0.03]),
    ...tableRow("leapfrog", true, [3.11, -0.67, 0.64], [0.06, 0.06, 0.03]),
    ...tableRow("leapfrog", false, [3.11, -0.69, 0.65], [0.1, 0.08, 0.05]),
    ...["quadrilateral", "triangle"].flatMap((element) => checksOf(`a bell on ${element}s`, { set: smooth(100, element), other: smooth(200, element), full: true }, [["order", "log(cone_rms_error / other_cone_rms_error) / log(2)", exact(2, 0.1, "truncation error")]])),
  ],
};

const tetrahedra = (spacing: number): Settings => ({ "mesh.nx": 100 / spacing, "mesh.ny": Math.round(115 / spacing), "mesh.layers": 100 / spacing });
const bounded = [["maximum", "ball_max", { ...invariant("the limiter", 4), bound: "upper" }], ["minimum", "ball_min", { ...invariant("the limiter"), bound: "lower" }], ["budget", "ball_drift", CONSERVED]] as const;
const TRAPEZOIDAL: Settings = { "scheme.method": "leapfrog-trapezoidal" };

export const edgeSphere: BuiltInCase = {
  name: "edge-sphere",
  summary: `A ball carried once round the diagonal of a cube of tetrahedra (${PAPER})`,
  model: "element-transport",
  mesh: { x: [0, 100], y: [0, 100], nx: 32, ny: 37, layers: 32, top: 100, tetrahedra: true },
  boundaries: "fixed",
  define: { omega: "0.1 / sqrt(3)", shift: "25 / sqrt(3)", shape: "4 * (hypot(x - 50 + shift, y - 50 - shift, z - 50 - shift) <= 15)" },
  flow: { u: "omega * (z - y)", v: "omega * (x - z)", w: "omega * (y - x)" },
  fields: { ball: { initial: "shape", exact: "shape" } },
  time: { duration: 20 * Math.PI, courant: 0.95 },
  output: { interval: 2 * Math.PI },
  checks: [
    ...[{}, TRAPEZOIDAL].flatMap((scheme, k) => checksOf(`spacing 5, ${k ? "leapfrog-trapezoidal" : "MPDATA"}`, { set: { ...tetrahedra(5), ...scheme } }, bounded)),
    ...checksOf("spacing 2", { set: tetrahedra(2), other: TRAPEZOIDAL, full: true }, [
      ...bounded,
      ["error for each second", "ball_rms_error / time", { ...atMost(4.5e-3, `${CARTESIAN}, who find 2.8e-3 on a grid`), kind: "cross-check" }],
      ["error of leapfrog-trapezoidal over MPDATA's", "other_ball_rms_error / ball_rms_error", atLeast(1, PAPER)],
    ]),
    ...checksOf("hexahedra", { set: { "mesh.element": "quadrilateral", "mesh.nx": 58, "mesh.ny": 58, "mesh.layers": 58, "mesh.tetrahedra": false, time: { duration: 20 * Math.PI, step: (20 * Math.PI) / 556 } }, full: true }, [["error for each second", "ball_rms_error / time", within(0.15, 2.8e-3, "published", CARTESIAN)]]),
  ],
};
