// What crosses inflow edges. Only the surface of the grid is visited, one cell at a time.
import { INNER, MIDDLE, OUTER, cellsAlong, componentStep, dimensions, highEdge, lowEdge, middleCells, offsetOf, outerCells, segmentsPerRow, shareInside, stepAlong, useLayout } from "../grid/layout";
import { ptr, readCell, readDouble, writeCell, writeDouble } from "../lanes";
import { Edge, HALO, SEGMENT } from "../records";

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

function admitThroughEdge(psi: ptr, advector: ptr, axis: i32, high: bool, value: f64, bySegment: ptr): f64 {
  const face = high ? cellsAlong(axis) * stepAlong(axis) : 0;
  const ghost = high ? face : -stepAlong(axis);
  let netOutflow: f64 = 0;
  for (let i = firstOnEdge(OUTER, axis, HALO); i < endOnEdge(OUTER, axis, HALO); i++) {
    for (let j = firstOnEdge(MIDDLE, axis, HALO); j < endOnEdge(MIDDLE, axis, HALO); j++) {
      const plane = axis == OUTER && high ? outerCells - 1 : i;
      const row = plane * middleCells + (axis == MIDDLE && high ? middleCells - 1 : j);
      const end = endOnEdge(INNER, axis, HALO);
      let segment = row * segmentsPerRow + (axis == INNER && high ? segmentsPerRow - 1 : 0);
      let ofSegment: f64 = 0;
      for (let k = firstOnEdge(INNER, axis, HALO); k < end; k++) {
        const at = offsetOf(i, j, k);
        const normal = readCell(advector + axis * componentStep + face + at);
        const outward = high ? normal : -normal;
        if (outward < 0) writeCell(psi + ghost + at, value);
        const share = shareOfFace(OUTER, axis, i) * shareOfFace(MIDDLE, axis, j) * shareOfFace(INNER, axis, k);
        if (share > 0) ofSegment += share * outward * readCell(psi + ghost + at);
        if (k + 1 < end && (k < 0 || (k + 1) % SEGMENT != 0)) continue;
        const entry = 2 * segment++ + (high ? 1 : 0);
        if (bySegment != 0 && ofSegment != 0) writeDouble(bySegment, entry, readDouble(bySegment, entry) + ofSegment);
        netOutflow += ofSegment;
        ofSegment = 0;
      }
    }
  }
  return netOutflow;
}

/**
 * Puts `value` into the ghost cells where the flow enters; the others already repeat their edge cell.
 * Returns the sum of Gψ that the coming step takes out through inflow edges, less what it brings in. If there is a
 * table `bySegment`, each segment's part of that is added to it, for low and for high edges. @scalar
 */
export function admitInflow(layout: ptr, psi: ptr, advector: ptr, value: f64, bySegment: ptr): f64 {
  useLayout(layout);
  let netOutflow: f64 = 0;
  for (let axis = 0; axis < dimensions; axis++) {
    if (lowEdge(axis) == Edge.Inflow) netOutflow += admitThroughEdge(psi, advector, axis, false, value, bySegment);
    if (highEdge(axis) == Edge.Inflow) netOutflow += admitThroughEdge(psi, advector, axis, true, value, bySegment);
  }
  return netOutflow;
}
