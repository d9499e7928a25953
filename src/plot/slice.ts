// The coordinate that a slice holds.
import { extremes } from "../base/arrays.js";
import { formatNumber, listOf } from "../base/text.js";
import { isTable, refuse } from "../base/validate.js";
import type { ElementMesh } from "../grid/elements/element-mesh.js";
import { allOf } from "../grid/elements/locate.js";
import { boundsOf, hasElements } from "../grid/mesh/remap.js";
import { norm } from "../grid/mesh/vectors.js";
import { eastOf } from "../grid/structured.js";
import type { Grid, Model } from "../models/model.js";
import { placesName } from "../models/spans.js";
import type { Range } from "./ticks.js";
import type { ViewOptions } from "./views.js";

export interface Cut {
  readonly name: string;
  readonly value: number;
}

/** Checks a slice against the axes that it may hold. A longitude may be given in any turn. */
export function cutOf(slice: ViewOptions["slice"], names: readonly string[], rangeOf: (name: string) => Range, option: string = "slice"): Cut {
  const [[name, given] = ["", NaN], surplus] = isTable(slice) ? Object.entries(slice) : [];
  if (surplus || !names.includes(name) || !Number.isFinite(given)) refuse(option, slice, `one of ${listOf(names, "or")} with a number`);
  const [low, high] = rangeOf(name);
  const value = name === "lon" ? eastOf(given, low) : given;
  if (value < low || value > high) refuse(`${option}.${name}`, given, `from ${formatNumber(low)} to ${formatNumber(high)}`);
  return { name, value };
}

/** The ends of a mesh of three dimensions along each axis. */
export function solidBoundsOf(mesh: ElementMesh): Record<string, Range> {
  const { radius, primary: { elements: { points } } } = mesh;
  if (radius === undefined) return Object.fromEntries(boundsOf(mesh).map((ends, axis) => ["xyz"[axis], ends]));
  // Heights come back from radii with round-off.
  return { lon: [-180, 180], lat: [-90, 90], z: extremes(Array.from(allOf(points), (point) => Math.round((norm(point) - 1) * radius))) };
}

/** Checks a case's slice, and returns the attribute with which an output file asks for it, such as "z=5000". */
export function sliceAttribute(slice: ViewOptions["slice"], model: Model<Grid>): string | undefined {
  const { grid, variables } = model;
  if (slice === undefined) return undefined;
  if (hasElements(grid) && grid.dimensions === 3) {
    const bounds = solidBoundsOf(grid);
    const { name, value } = cutOf(slice, Object.keys(bounds), (axis) => bounds[axis], "output.slice");
    return `${name}=${value}`;
  }
  if (!("axes" in grid) || grid.shape.length < 3) return refuse("output.slice", slice, "left out, because the grid has no third dimension");
  const rangeOf = (axis: string): Range => {
    const mapped = axis !== "z" && variables.some(({ name }) => name === placesName(axis));
    return extremes([...grid.faces(grid.coordinates.indexOf(axis)), ...(mapped ? model.getField(placesName(axis)) : [])]);
  };
  const { name, value } = cutOf(slice, grid.coordinates, rangeOf, "output.slice");
  return `${name}=${value}`;
}

/** Of a global model's levels in hPa, the one that a map shows unless another is asked for. */
export const usualPressure = (levels: Float64Array): number => levels.reduce((best, level) => (Math.abs(level - 850) < Math.abs(best - 850) ? level : best));
