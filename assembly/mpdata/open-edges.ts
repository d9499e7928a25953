// Open and inflow edges are no image of the interior, so a sweep mends its intermediate fields there.
import { least, most } from "../arithmetic";
import { copyBox } from "../grid/halo";
import {
  INNER, MIDDLE, OUTER, cellsAlong, dimensions, highEdge, innerCells, lowEdge, middleCells, middleStep, offsetOf, stepAlong,
} from "../grid/layout";
import { CELL, ptr, readCell, writeCell } from "../lanes";
import { Edge } from "../records";
import { fluxComponent } from "./scratch";
import { innerBegin, innerEnd, middleBegin, middleEnd } from "./tile";

/** The cell whose value a ghost cell at `index` repeats, or `index` itself. */
export function withinOpenEdges(axis: i32, index: i32): i32 {
  if (index < 0) return lowEdge(axis) == Edge.Image ? index : 0;
  return highEdge(axis) == Edge.Image ? index : least(index, cellsAlong(axis) - 1);
}

/** Repeats the edge cells of one plane into its ghost cells, as far as `margin` beyond the tile. */
export function extendOverOpenEdges(plane: ptr, margin: i32): void {
  const rowMargin = dimensions > 2 ? margin : 0;
  const first = innerBegin - margin;
  const end = innerEnd + margin;
  const firstRow = plane + (middleBegin - rowMargin) * middleStep;
  const rows = middleEnd - middleBegin + 2 * rowMargin;
  if (lowEdge(INNER) != Edge.Image) {
    for (let k = first; k < 0; k++) copyBox(firstRow + k * CELL, firstRow, 1, rows, 1, 1);
  }
  if (highEdge(INNER) != Edge.Image) {
    for (let k = innerCells; k < end; k++) copyBox(firstRow + k * CELL, firstRow + (innerCells - 1) * CELL, 1, rows, 1, 1);
  }
  if (lowEdge(MIDDLE) == Edge.Image && highEdge(MIDDLE) == Edge.Image) return;
  for (let row = middleBegin - rowMargin; row < middleEnd + rowMargin; row++) {
    const source = withinOpenEdges(MIDDLE, row);
    if (source != row) copyBox(plane + offsetOf(0, row, first), plane + offsetOf(0, source, first), 1, 1, end - first, 1);
  }
}

/**
 * Zeroes one plane of a face field on inflow edges, as far as `margin` beyond the tile.
 * Only the donor-cell pass crosses such an edge, which makes its budget exact.
 */
export function closeInflowEdges(faces: ptr, component: i32, plane: i32, margin: i32): void {
  const rowMargin = dimensions > 2 ? margin : 0;
  const firstRow = middleBegin - rowMargin;
  const rows = middleEnd + rowMargin - firstRow;
  const first = innerBegin - margin;
  const cells = innerEnd + margin - first;
  for (let axis = 0; axis < dimensions; axis++) {
    for (let high = 0; high < 2; high++) {
      if ((high == 1 ? highEdge(axis) : lowEdge(axis)) != Edge.Inflow) continue;
      const face = high * cellsAlong(axis);
      const field = faces + axis * component;
      if (axis == INNER && face >= first && face <= first + cells) clearBox(field + offsetOf(plane, firstRow, face), rows, 1);
      if (axis == OUTER && face == plane) clearBox(field + offsetOf(plane, firstRow, first), rows, cells);
      if (axis == MIDDLE && face >= firstRow && face <= firstRow + rows) clearBox(field + offsetOf(plane, face, first), 1, cells);
    }
  }
}

function clearBox(target: ptr, rows: i32, cells: i32): void {
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < cells; k++) writeCell(target + row * middleStep + k * CELL, 0);
  }
}

/**
 * Sets the flux through the far face of the ghost cells beside a box of edge cells, so that each ghost gains what its
 * edge cell loses. The limiter reads it, and libmpdata++ closes its open edges in the same way.
 */
function balanceGhosts(edge: ptr, axis: i32, high: bool, rows: i32, cells: i32): void {
  const along = stepAlong(axis);
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < cells; k++) {
      const cell = edge + row * middleStep + k * CELL;
      let sideways: f64 = 0;
      for (let other = 0; other < dimensions; other++) {
        const face = cell + other * fluxComponent;
        if (other != axis) sideways += readCell(face + stepAlong(other)) - readCell(face);
      }
      const normal = cell + axis * fluxComponent;
      if (high) writeCell(normal + 2 * along, readCell(normal) - sideways);
      else writeCell(normal - along, readCell(normal + along) + sideways);
    }
  }
}

/** Completes the fluxes of those ghost cells in `plane` that lie across an open edge from the tile. */
export function balanceOpenEdges(flux: ptr, plane: i32): void {
  const rows = middleEnd - middleBegin;
  const cells = innerEnd - innerBegin;
  const edgePlane = most(0, least(plane, cellsAlong(OUTER) - 1));
  if (plane != edgePlane) {
    if ((plane < 0 ? lowEdge(OUTER) : highEdge(OUTER)) != Edge.Open) return;
    balanceGhosts(flux + offsetOf(edgePlane, middleBegin, innerBegin), OUTER, plane > 0, rows, cells);
    return;
  }
  if (innerBegin == 0 && lowEdge(INNER) == Edge.Open) {
    balanceGhosts(flux + offsetOf(plane, middleBegin, 0), INNER, false, rows, 1);
  }
  if (innerEnd == innerCells && highEdge(INNER) == Edge.Open) {
    balanceGhosts(flux + offsetOf(plane, middleBegin, innerCells - 1), INNER, true, rows, 1);
  }
  if (middleBegin == 0 && lowEdge(MIDDLE) == Edge.Open) {
    balanceGhosts(flux + offsetOf(plane, 0, innerBegin), MIDDLE, false, 1, cells);
  }
  if (middleEnd == middleCells && highEdge(MIDDLE) == Edge.Open) {
    balanceGhosts(flux + offsetOf(plane, middleCells - 1, innerBegin), MIDDLE, true, 1, cells);
  }
}
