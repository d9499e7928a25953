// What crosses inflow edges. Only the surface of the grid is visited, one cell at a time.
import { INNER, MIDDLE, OUTER, cellsAlong, componentStep, dimensions, highEdge, lowEdge, middleCells, offsetOf, outerCells, shareInside, stepAlong, useLayout } from "../grid/layout";
import { ptr, readCell, readDouble, writeCell, writeDouble } from "../lanes";
import { Edge, HALO } from "../records";

/** @inline */
function firstOnEdge(axis: i32, edgeAxis: i32, margin: i32): i32 {
  return axis == edgeAxis || axis >= dimensions ? 0 : -margin;
}

/** @inline */
function endOnEdge(axis: i32, edgeAxis: i32, margin: i32): i32 {
  return axis == edgeAxis || axis >= dimensions ? 1 : cellsAlong(axis) + margin;
}

/** @inline */
function shareOfFace(axis: i32, edgeAxis: i32, index: i32): f64 {
  return axis == edgeAxis ? 1 : shareInside(axis, index);
}

function admitThroughEdge(psi: ptr, advector: ptr, axis: i32, high: bool, value: f64, byRow: ptr): f64 {
  const face = high ? cellsAlong(axis) * stepAlong(axis) : 0;
  const ghost = high ? face : -stepAlong(axis);
  let netOutflow: f64 = 0;
  for (let i = firstOnEdge(OUTER, axis, HALO); i < endOnEdge(OUTER, axis, HALO); i++) {
    for (let j = firstOnEdge(MIDDLE, axis, HALO); j < endOnEdge(MIDDLE, axis, HALO); j++) {
      let ofRow: f64 = 0;
      for (let k = firstOnEdge(INNER, axis, HALO); k < endOnEdge(INNER, axis, HALO); k++) {
        const at = offsetOf(i, j, k);
        const normal = readCell(advector + axis * componentStep + face + at);
        const outward = high ? normal : -normal;
        if (outward < 0) writeCell(psi + ghost + at, value);
        const share = shareOfFace(OUTER, axis, i) * shareOfFace(MIDDLE, axis, j) * shareOfFace(INNER, axis, k);
        if (share > 0) ofRow += share * outward * readCell(psi + ghost + at);
      }
      netOutflow += ofRow;
      const plane = axis == OUTER && high ? outerCells - 1 : i;
      const row = axis == MIDDLE && high ? middleCells - 1 : j;
      const entry = 2 * (plane * middleCells + row) + (high ? 1 : 0);
      if (byRow != 0 && ofRow != 0) writeDouble(byRow, entry, readDouble(byRow, entry) + ofRow);
    }
  }
  return netOutflow;
}

/**
 * Puts `value` into the ghost cells where the flow enters; the others already repeat their edge cell.
 * Returns the sum of Gψ that the coming step takes out through inflow edges, less what it brings in. If there is a
 * table `byRow`, each row's part of that is added to it, for low and for high edges. @scalar
 */
export function admitInflow(layout: ptr, psi: ptr, advector: ptr, value: f64, byRow: ptr): f64 {
  useLayout(layout);
  let netOutflow: f64 = 0;
  for (let axis = 0; axis < dimensions; axis++) {
    if (lowEdge(axis) == Edge.Inflow) netOutflow += admitThroughEdge(psi, advector, axis, false, value, byRow);
    if (highEdge(axis) == Edge.Inflow) netOutflow += admitThroughEdge(psi, advector, axis, true, value, byRow);
  }
  return netOutflow;
}
