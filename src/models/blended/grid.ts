import { checkKeys, oneOf } from "../../base/validate.js";
import type { Ends } from "../../grid/boundary.js";
import { boxGrid } from "../../grid/box.js";
import { GridPart } from "../../grid/part.js";
import { StructuredGrid } from "../../grid/structured.js";

export const CLOSED_SIDES = ["periodic", "wall"] as const;
type ClosedSide = (typeof CLOSED_SIDES)[number];

export interface CellGridOptions {
  /** The two ends of each axis in metres. Without y the box is a vertical slice. */
  x: readonly number[];
  y?: readonly number[];
  z: readonly number[];
  /** Cells along each axis. */
  nx: number;
  ny?: number;
  nz: number;
  /** For all sides, or for x and for y. Periodic by default. */
  sides?: ClosedSide | readonly ClosedSide[];
  /** The ground and the lid. Walls by default. */
  vertical?: ClosedSide;
}

/** The grid of the blended model, whose edges are faces of cells. Its arrays run z, y, x, with x fastest. */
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

/** @internal The corners of the cells of a grid or of a rank's part, each in memory where the cell above and after it is. */
export function nodesOf(cells: StructuredGrid): StructuredGrid {
  const { axes, boundary } = cells.whole;
  const corners = axes.map((axis, k) => ({ ...axis, cells: axis.cells + Number(boundary[k][0] === "wall"), first: axis.first - axis.spacing / 2 }));
  const whole = new StructuredGrid(corners, boundary.map(([edge]): Ends => (edge === "wall" ? ["rigid", "rigid"] : [edge, edge])));
  const nodes = cells instanceof GridPart ? new GridPart(whole, cells.ranks, cells.starts.map((cuts, axis) => cuts.with(-1, whole.shape[axis]))) : whole;
  nodes.stridesOf = cells;
  return nodes;
}
