// The LETKF on arrays of the user's own, with no model.
import { invalidOption } from "../base/errors.js";
import { checkArray, checkKeys, finite, listOfLength, positive, refuse, wholeNumber } from "../base/validate.js";
import type { Mesh } from "../grid/mesh/mesh.js";
import { Sites } from "../grid/mesh/sites.js";
import { pointAt } from "../grid/mesh/surface.js";
import { StructuredGrid } from "../grid/structured.js";
import { type Runtime, engineOf } from "../runtime/runtime.js";
import { type Matrix, checkMatrix, checkMembers, lengthOf } from "./kalman.js";
import { analyseLocally } from "./local-analysis.js";
import { type LocalisationOptions, type Metric, type Place, metricOf, placesOn, positionsOf } from "./metric.js";
import { MOST_MEMBERS } from "./options.js";

export interface LetkfOptions extends LocalisationOptions {
  /** Each member's state. On a grid it is one field, or several one after another. */
  members: Matrix;
  /** What each member gives for the observations. */
  predicted: Matrix;
  values: ArrayLike<number>;
  /** Their standard deviations. */
  errors: ArrayLike<number>;
  /** Multiplies the forecast's covariance; 1 by default. */
  inflation?: number;
  /** A grid, or a mesh of a surface. Without it every observation counts everywhere. */
  grid?: StructuredGrid | Mesh;
  /** Of each observation: its coordinates in the order of the grid's axes, or on a mesh lon and lat, or x and y. */
  positions?: Matrix;
}

const EVERYWHERE: Metric = { taper: "none", reach: 1, periods: [Infinity, Infinity, Infinity], description: "", embed: () => [] };

function placeOf(grid: StructuredGrid | Sites, positions: Matrix, row: number): Place {
  const given = Array.from(positions[row] ?? [], (coordinate) => finite(`positions[${row}]`, coordinate));
  const place = listOfLength(`positions[${row}]`, given, "axes" in grid ? grid.axes.length : 2, "coordinates");
  return "axes" in grid ? place : grid.radius === undefined ? [...place, 0] : pointAt(place[0], place[1]);
}

/** The members after one analysis of the local ensemble transform Kalman filter (Hunt et al. 2007). */
export function letkf(runtime: Runtime, options: LetkfOptions): (Float64Array | Float32Array)[] {
  const engine = engineOf(runtime);
  checkKeys("letkf", options, ["members", "predicted", "values", "errors", "inflation", "grid", "positions", "patch", "radius", "verticalRadius", "taper"]);
  const { members, predicted, values, errors, grid, positions = [] } = options;
  const [size, count] = [checkMembers(members), lengthOf("values", values)];
  checkMatrix("predicted", predicted, wholeNumber("The number of members", members.length, 2, MOST_MEMBERS), count);
  checkArray("errors", errors, [count], Number.MAX_VALUE);
  for (let row = 0; row < count; row++) if (!(errors[row] > 0)) positive(`errors[${row}]`, errors[row]);
  const idle = grid ? undefined : (["positions", "patch", "radius", "verticalRadius", "taper"] as const).find((key) => options[key] !== undefined);
  if (idle) throw invalidOption(idle, `${idle} is for localisation, which needs a grid.`);
  if (grid !== undefined && !(grid instanceof StructuredGrid || (grid instanceof Sites && "topology" in grid))) refuse("grid", grid, "a grid, or a mesh of a surface");
  const points = grid?.cells ?? size;
  if (size % points !== 0) refuse("The length of a member", size, `a multiple of the grid's ${points} cells`);
  if (grid) listOfLength("positions", positions, count, "positions, one for each observation");

  const metric = grid ? metricOf(grid, options) : EVERYWHERE;
  const states = members.map((member) => new (engine.precision === "f32" ? Float32Array : Float64Array)(member));
  const fields = Array.from({ length: size / points }, (_, field) => states.map((state) => state.subarray(field * points, (field + 1) * points)));
  const observed = { positions: positionsOf(metric, count, (row) => (grid ? placeOf(grid, positions, row) : [])), values, errors, predicted };
  analyseLocally(engine, fields, positionsOf(metric, points, grid ? placesOn(grid) : (): Place => []), observed, metric, positive("inflation", options.inflation ?? 1));
  return states;
}
