// Checks of the meshes and of each discrete operator, on the state of Williamson's test 2. None takes a step.
import type { Check } from "../schema.js";
import type { Settings } from "../settings.js";
import { type Claim, checksOf } from "./checks.js";
import { C_GRIDS, NODAL, PEIXOTO, atLevel, orderOf, prototype, prototypeWithin } from "./sphere.js";

const meshChecks: Check[] = [
  ...([["scvt", 3, 0.836, 0.087], ["scvt", 4, 0.811, 0.088], ["scvt", 5, 0.787, 0.088], ["hr95", 3, 0.8, 0.0312], ["hr95", 4, 0.792, 0.0162], ["hr95", 5, 0.789, 0.0083]] as const).flatMap(([optimise, level, ratio, gap]) =>
    checksOf(`${optimise}, level ${level}`, { set: { ...atLevel(level), "mesh.optimise": optimise, "analysis.mesh": true, "exact.steady": false, "time.steps": 0 } }, [
      ["least over greatest spacing", "mesh_spacing_ratio", prototypeWithin(0.005, ratio)],
      ["gap between the midpoints", "mesh_midpoint_gap", prototype(0.05, gap)],
    ]),
  ),
  ...[[2, 2.12e-3], [3, 5.83e-4]].flatMap(([level, cost]) =>
    checksOf(`hr95, level ${level}`, { set: { ...atLevel(level), "mesh.optimise": "hr95", "analysis.mesh": true, "time.steps": 0 } }, [["cost", "mesh_gap_cost", prototype(0.005, cost)]]),
  ),
];

const truncation = (set: Settings, level: number): Settings => ({ ...set, ...atLevel(level), "analysis.truncation": true, "exact.steady": false, "time.steps": 0 });
const MIDPOINT_KITES = { "scheme.kites": "midpoint" };

/** The largest error of these operators, at levels 4 and 5. */
const COMPARED = ["divergence", "kinetic_energy", "tangential_wind", "acceleration", "inconsistency"];
const LARGEST: readonly (readonly [string, Settings, number[], number[]])[] = [
  ["TRiSK, SCVT", C_GRIDS["TRiSK, SCVT"], [1.52e-4, 11, 0.208, 4.26e-5, 6.3e-3], [1.52e-4, 11.3, 0.24, 7.73e-5, 7.1e-3]],
  ["TRiSK, SCVT, midpoint kites", { ...C_GRIDS["TRiSK, SCVT"], ...MIDPOINT_KITES }, [1.52e-4, 11, 0.0379, 4.23e-5, 2.8e-3], [1.52e-4, 11.3, 0.0095, 8.81e-5, 1.3e-3]],
  ["TRiSK, HR95", C_GRIDS["TRiSK, HR95"], [6.08e-5, 3.25, 0.889, 8.22e-5, 0.027], [2.95e-5, 1.62, 0.85, 7.19e-5, 0.025]],
  ["consistent, SCVT", C_GRIDS["consistent, SCVT"], [2.44e-5, 1.07, 0.0471, 5.76e-6, 2.8e-3], [1.08e-5, 0.408, 0.0148, 4.19e-6, 1.3e-3]],
  ["consistent, HR95", C_GRIDS["consistent, HR95"], [2.11e-5, 0.705, 0.0424, 3.72e-6, 3.5e-3], [1.01e-5, 0.177, 0.0109, 1.23e-6, 1.5e-3]],
];

const largestChecks: Check[] = LARGEST.flatMap(([name, set, ...levels]) =>
  levels.flatMap((figures, k) =>
    checksOf(`${name}, level ${4 + k}`, { set: truncation(set, 4 + k), full: k > 0 }, COMPARED.map((operator, index) => [`largest error: ${operator}`, `truncation_${operator}_max`, prototype(0.1, figures[index])] as const)),
  ),
);

/** Peixoto 2016, table 1: the orders of the largest and of the root-mean-square error, for each of `C_GRIDS`. */
const ORDERS = {
  divergence: [[0, 1], [1, 2], [1, 2], [1, 2]],
  pv: [[1, 1], [1, 1], [0, 1], [1, 1]],
  kinetic_energy: [[0, 1], [1, 1], [1, 2], [2, 2]],
  gradient: [[-1, 0], [0, 1], [0, 1], [1, 2]],
  tangential_wind: [[1, 2], [0, 1], [1, 2], [1, 2]],
  coriolis: [[1, 2], [0, 1], [0, 1], [1, 2]],
  acceleration: [[-1, 0], [0, 1], [0, 1], [1, 2]],
};

/** The table rounds to whole orders. One that converges may do better, and one that does not must not. */
const orderClaim = (expected: number, cause?: string): Claim => ({ kind: "published", source: PEIXOTO, expected, tolerance: 0.35, bound: expected > 0 ? "lower" : undefined, cause });

const HALF_ORDER = "It is half an order above that of the largest error, as where the error lies along lines of the mesh. The table has whole orders only.";
const HALF_ORDERS: Readonly<Record<string, readonly string[]>> = { "TRiSK, HR95": ["divergence", "gradient", "tangential_wind", "coriolis", "acceleration"], "consistent, HR95": ["divergence"] };

const orderChecks: Check[] = Object.entries(C_GRIDS).flatMap(([name, set], column) =>
  checksOf(
    `${name}, from level 5 to 7`,
    { set: truncation({ ...set, ...(set["scheme.method"] === "trisk" ? MIDPOINT_KITES : {}) }, 5), other: atLevel(7), full: true },
    Object.entries(ORDERS).flatMap(([operator, row]) =>
      ["max", "rms"].map((norm, k) => [`order of ${operator}, ${norm}`, orderOf(`truncation_${operator}_${norm}`, 2), orderClaim(row[column][k], k > 0 && HALF_ORDERS[name]?.includes(operator) ? HALF_ORDER : undefined)] as const),
    ),
  ),
);

const UNIT = { ...NODAL, "mesh.radius": 1, "water.gravity": 1, "water.coriolis": 0, "initial.v": 0, "time.step": 1 };
const NODAL_ERRORS = [
  [4, 8.36e-3, 2.26e-3, 7.43e-3, 2.16e-3, 2.2e-3, 6.41e-4],
  [5, 4.17e-3, 8e-4, 3.71e-3, 7.75e-4, 1.07e-3, 2.31e-4],
  [6, 2.08e-3, 2.84e-4, 1.86e-3, 2.76e-4, 5.35e-4, 8.26e-5],
];

const nodalChecks: Check[] = NODAL_ERRORS.flatMap(([level, ...figures]) =>
  ["gradient", "vorticity", "divergence"].flatMap((operator, index) =>
    checksOf(
      `nodal, unit sphere, level ${level}`,
      { set: truncation({ ...UNIT, ...(index === 0 ? { "initial.h": "1 + z^2", "initial.u": 0 } : { "initial.h": 1, "initial.u": "cos(lat * deg)" }) }, level), full: level > 4 },
      ["max", "rms"].map((norm, k) => [`${operator}, ${norm}`, `truncation_${operator}_${norm}`, prototype(0.1, figures[2 * index + k])] as const),
    ),
  ),
);

export const OPERATOR_CHECKS: readonly Check[] = [...meshChecks, ...largestChecks, ...orderChecks, ...nodalChecks];
