// The grid's sizes and the operators' errors, as table 1 and figure 8 of Majewski et al. (2002) have them.
import { extremes, tabulate } from "../../base/arrays.js";
import { cos, hypot, pow, sin } from "../../base/math.js";
import { listOfLength, refuse, wholeNumber } from "../../base/validate.js";
import { DEGREE } from "../../grid/structured.js";
import { normsOf } from "../../numerics/norms.js";
import type { Runtime } from "../../runtime/runtime.js";
import { measured } from "../hydrostatic/budgets.js";
import type { Measurement } from "../model.js";
import type { GmeCore } from "./core.js";
import { gmeOperators } from "./operators.js";

const REPORTED_MODES = 6;

/** cos⁴(m lat) cos(n lon) on the unit sphere, with its gradient and Laplacian. Their limits at the poles are 0 for an odd m. */
function testFunction(m: number, n: number, lon: number, lat: number): Record<"value" | "east" | "north" | "laplacian", number> {
  const [c, s, parallel, wave] = [cos(m * lat), sin(m * lat), cos(lat), cos(n * lon)];
  if (parallel < 1e-9) return { value: 0, east: 0, north: 0, laplacian: 0 };
  const [height, slope, curvature] = [pow(c, 4), -4 * m * pow(c, 3) * s, 4 * m * m * c * c * (3 * s * s - c * c)];
  return { value: height * wave, east: (-n * height * sin(n * lon)) / parallel, north: slope * wave, laplacian: wave * (curvature - (slope * sin(lat)) / parallel - (n * n * height) / parallel ** 2) };
}

/** `orders` are m and n of the test function. */
export function accuracyOf(runtime: Runtime, { settings: { intervals, modes }, air: { planet } }: GmeCore, orders: readonly number[]): Measurement[] {
  const [m, n] = listOfLength("analysis.operators", orders, 2, "whole numbers").map((order) => wholeNumber("analysis.operators", order, 1));
  if (m % 2 === 0) refuse("The first of analysis.operators", m, "odd, so that the function is smooth at the poles");
  const operators = gmeOperators(runtime, { intervals, radius: 1 });
  try {
    const { mesh } = operators;
    const exact = Array.from({ length: mesh.cells }, (_, node) => mesh.surface.position(mesh.at(node))).map(([lon, lat]) => testFunction(m, n, lon * DEGREE, lat * DEGREE));
    const values = tabulate(mesh.cells, (node) => exact[node].value);
    const [{ east, north }, laplacian] = [operators.gradient(values), operators.laplacian(values)];
    const errors = { gradient: (node: number): number => hypot(east[node] - exact[node].east, north[node] - exact[node].north), laplacian: (node: number): number => laplacian[node] - exact[node].laplacian };
    const ends = (name: string, units: string, longName: string, sizes: Float64Array, scale: number): Measurement[] =>
      extremes(sizes).map((value, high) => measured(`${name}_${high ? "max" : "min"}`, units, `${high ? "greatest" : "least"} ${longName}`, value * scale));
    return [
      measured("nodes", "1", "nodes", mesh.cells),
      ...ends("node_area", "m2", "area of a node", operators.nodeAreas(), planet.radius ** 2),
      ...ends("spacing", "m", "distance between neighbours", mesh.spacings(), planet.radius),
      measured("spacing_average", "m", "mean distance between neighbours", mesh.meanSpacing * planet.radius),
      ...Object.entries(errors).flatMap(([name, error]) => Object.entries(normsOf(error, mesh.areas())).map(([norm, value]) => measured(`${name}_${norm}`, "1", `error of the ${name} on the unit sphere`, value))),
      ...modes.slice(0, REPORTED_MODES).map(({ speed }, mode) => measured(`mode_speed_${mode + 1}`, "m s-1", `speed of vertical mode ${mode + 1}`, speed)),
    ];
  } finally {
    operators.dispose();
  }
}
