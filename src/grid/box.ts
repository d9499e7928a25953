import { invalidOption } from "../base/errors.js";
import { checkKeys, finite, listOfLength, oneOf, refuse, wholeNumber } from "../base/validate.js";
import type { Edge, Ends } from "./boundary.js";
import { type Axis, StructuredGrid, lonLatGrid } from "./structured.js";

export const SIDES = ["periodic", "wall", "open"] as const;
/** Of a box: open to the ambient wind, joined to the opposite side, or a free-slip wall. */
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

export interface SphereGridOptions {
  /** Longitudes, an even number from 0 degrees east, and latitudes, which lie half a spacing from the poles. */
  nx: number;
  ny: number;
  /** Levels, and the heights of the bottom and the lid in metres. */
  nz: number;
  z: readonly number[];
  /** In metres; the Earth's by default. */
  radius?: number;
}

function nodesAlong(name: Axis["name"], ends: readonly number[] | undefined, count: number | undefined, wraps: boolean): Axis {
  const [low, high] = listOfLength(name, ends as readonly number[], 2, "numbers").map((end) => finite(name, end));
  if (high <= low) refuse(name, ends, "a low and then a higher number");
  const cells = wholeNumber(`n${name}`, count, 3);
  return { name, cells, first: low, spacing: (high - low) / (cells - Number(!wraps)) };
}

/** A whole atmosphere for the all-scale model. Its arrays run z, latitude, longitude. */
export function sphereGrid(options: SphereGridOptions): StructuredGrid {
  checkKeys("sphereGrid", options, ["nx", "ny", "nz", "z", "radius"]);
  const [nx, ny] = [wholeNumber("nx", options.nx, 4), wholeNumber("ny", options.ny, 4)];
  if (nx % 2 !== 0) refuse("nx", nx, "even on a sphere, so that each meridian has an opposite");
  const { axes, boundary, radius } = lonLatGrid({ shape: [ny, nx], radius: options.radius });
  return new StructuredGrid([nodesAlong("z", options.z, options.nz, false), axes[0], { ...axes[1], first: 0 }], [["rigid", "rigid"], ...boundary], radius);
}

/** The grid of the all-scale model, whose edges run through nodes. Its arrays run z, y, x, with x fastest. */
export function boxGrid(options: BoxGridOptions): StructuredGrid {
  checkKeys("boxGrid", options, ["x", "y", "z", "nx", "ny", "nz", "sides", "vertical"]);
  if ((options.y === undefined) !== (options.ny === undefined)) throw invalidOption("y", "y and ny go together. Give both for a box, or neither for a slice.");
  const across = options.y === undefined ? (["x"] as const) : (["x", "y"] as const);
  const { sides = "periodic" } = options;
  const given = typeof sides === "string" ? across.map(() => sides) : listOfLength("sides", sides, across.length, "sides, one for each horizontal axis");
  const kinds = [...given.map((side) => oneOf("sides", side, SIDES)), oneOf("vertical", options.vertical ?? "wall", ["wall", "periodic"])];
  const axes = [...across, "z" as const].map((name, k) => nodesAlong(name, options[name], options[`n${name}`], kinds[k] === "periodic"));
  const boundary = kinds.map((kind): Edge => (kind === "wall" ? "rigid" : kind)).map((edge): Ends => [edge, edge]);
  return new StructuredGrid(axes.reverse(), boundary.reverse());
}

export const CLOSED_SIDES = ["periodic", "wall"] as const;
type ClosedSide = (typeof CLOSED_SIDES)[number];

/** Here `nx`, `ny` and `nz` count cells. */
export interface CellGridOptions extends BoxGridOptions {
  /** For all sides, or for x and for y. Periodic by default. */
  sides?: ClosedSide | readonly ClosedSide[];
}

/** The grid of the blended and the nested model, whose edges are faces of cells. Its arrays run z, y, x, with x fastest. */
export function cellGrid(options: CellGridOptions): StructuredGrid {
  checkKeys("cellGrid", options, ["x", "y", "z", "nx", "ny", "nz", "sides", "vertical"]);
  for (const side of [options.sides ?? []].flat()) oneOf("sides", side, CLOSED_SIDES);
  const { axes, boundary } = boxGrid(options);
  const cells = axes.map((axis) => {
    const [low, high] = options[axis.name as "x"];
    const spacing = (high - low) / axis.cells;
    return { ...axis, first: low + spacing / 2, spacing };
  });
  return new StructuredGrid(cells, boundary.map(([edge]): Ends => (edge === "rigid" ? ["wall", "wall"] : [edge, edge])));
}
