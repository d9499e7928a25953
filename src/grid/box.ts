import { invalidOption } from "../base/errors.js";
import { checkKeys, finite, listOfLength, oneOf, refuse, wholeNumber } from "../base/validate.js";
import type { Edge, Ends } from "./boundary.js";
import { type Axis, StructuredGrid } from "./structured.js";

export const SIDES = ["periodic", "wall", "open"] as const;
export type Side = (typeof SIDES)[number];

export interface BoxGridOptions {
  /** The two ends of each axis in metres. Without y the box is a vertical slice. */
  x: readonly number[];
  y?: readonly number[];
  z: readonly number[];
  /** Nodes along each axis. They include both ends, unless it is periodic. */
  nx: number;
  ny?: number;
  nz: number;
  /** For all sides, or for x and for y. Periodic by default. */
  sides?: Side | readonly Side[];
  /** The ground and the lid. Walls by default. */
  vertical?: "wall" | "periodic";
}

/** The grid of the all-scale model, whose edges run through nodes. Its arrays run z, y, x, with x fastest. */
export function boxGrid(options: BoxGridOptions): StructuredGrid {
  checkKeys("boxGrid", options, ["x", "y", "z", "nx", "ny", "nz", "sides", "vertical"]);
  if ((options.y === undefined) !== (options.ny === undefined)) throw invalidOption("y", "y and ny go together. Give both for a box, or neither for a slice.");
  const across = options.y === undefined ? (["x"] as const) : (["x", "y"] as const);
  const { sides = "periodic" } = options;
  const given = typeof sides === "string" ? across.map(() => sides) : listOfLength("sides", sides, across.length, "sides, one for each horizontal axis");
  const kinds = [...given.map((side) => oneOf("sides", side, SIDES)), oneOf("vertical", options.vertical ?? "wall", ["wall", "periodic"])];
  const axes = [...across, "z" as const].map((name, k): Axis => {
    const [low, high] = listOfLength(name, options[name] as readonly number[], 2, "numbers").map((end) => finite(name, end));
    if (high <= low) refuse(name, options[name], "a low and then a higher number");
    const cells = wholeNumber(`n${name}`, options[`n${name}`], 3);
    return { name, cells, first: low, spacing: (high - low) / (cells - Number(kinds[k] !== "periodic")) };
  });
  const boundary = kinds.map((kind): Edge => (kind === "wall" ? "rigid" : kind)).map((edge): Ends => [edge, edge]);
  return new StructuredGrid(axes.reverse(), boundary.reverse());
}
