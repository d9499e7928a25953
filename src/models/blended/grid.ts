import type { Ends } from "../../grid/boundary.js";
import { GridPart } from "../../grid/part.js";
import { StructuredGrid } from "../../grid/structured.js";

/** @internal The corners of the cells of a grid or of a rank's part, each in memory where the cell above and after it is. */
export function nodesOf(cells: StructuredGrid): StructuredGrid {
  const { axes, boundary } = cells.whole;
  const corners = axes.map((axis, k) => ({ ...axis, cells: axis.cells + Number(boundary[k][0] === "wall"), first: axis.first - axis.spacing / 2 }));
  const whole = new StructuredGrid(corners, boundary.map(([edge]): Ends => (edge === "wall" ? ["rigid", "rigid"] : [edge, edge])));
  const nodes = cells instanceof GridPart ? new GridPart(whole, cells.ranks, cells.starts.map((cuts, axis) => cuts.with(-1, whole.shape[axis]))) : whole;
  nodes.stridesOf = cells;
  return nodes;
}
