import { invalidOption } from "../../base/errors.js";
import { checkKeys, finite, listOfLength, oneOf, refuse, wholeNumber } from "../../base/validate.js";
import type { Ends } from "../../grid/boundary.js";
import { type Axis, StructuredGrid } from "../../grid/structured.js";
import { NESTED_SIDES } from "./options.js";

/** @internal Along an axis of any domain: as many as its ghosts, which may mirror them. */
export const LEAST_CELLS = 4;

export interface NestedGridOptions {
  /** The end faces of each axis in metres. Without y the grid is a vertical slice. */
  x: readonly number[];
  y?: readonly number[];
  z: readonly number[];
  /** Cells along each axis. */
  nx: number;
  ny?: number;
  nz: number;
  /** For all sides, or for x and for y. Periodic by default. */
  sides?: (typeof NESTED_SIDES)[number] | readonly (typeof NESTED_SIDES)[number][];
}

/** @internal */
export function endsOf(option: string, ends: readonly number[] | undefined): [number, number] {
  const [low, high] = listOfLength(option, ends as readonly number[], 2, "numbers").map((end) => finite(option, end));
  return high > low ? [low, high] : refuse(option, ends, "a low and then a higher number");
}

/** @internal The end faces of an axis. */
export const facesOf = ({ first, cells, spacing }: Axis): [number, number] => [first - spacing / 2, first + (cells - 0.5) * spacing];

/** The outer domain of the nested model, between a rigid ground and lid. Its arrays run z, y, x over the cells, with x fastest. */
export function nestedGrid(options: NestedGridOptions): StructuredGrid {
  checkKeys("nestedGrid", options, ["x", "y", "z", "nx", "ny", "nz", "sides"]);
  if ((options.y === undefined) !== (options.ny === undefined)) throw invalidOption("y", "y and ny go together. Give both for a box, or neither for a slice.");
  const [across, { sides = "periodic" }] = [options.y === undefined ? (["x"] as const) : (["x", "y"] as const), options];
  const given = typeof sides === "string" ? across.map(() => sides) : listOfLength("sides", sides, across.length, "sides, one for each horizontal axis");
  const boundary = [...given.map((side) => oneOf("sides", side, NESTED_SIDES)), "wall" as const].map((edge): Ends => [edge, edge]);
  const axes = [...across, "z" as const].map((name): Axis => {
    const [[low, high], cells] = [endsOf(name, options[name]), wholeNumber(`n${name}`, options[`n${name}`], LEAST_CELLS)];
    return { name, cells, first: low + (high - low) / cells / 2, spacing: (high - low) / cells };
  });
  return new StructuredGrid(axes.reverse(), boundary.reverse());
}
