// Ghost cells that continue the field. Only the surface of the grid is visited, one cell at a time.
import { cellsAlong, dimensions, stepAlong, useLayout } from "../grid/layout";
import { ptr, readCell, writeCell } from "../lanes";

/** The ratio of two differences has a pole wherever an extremum passes, so it is bounded. */
const FASTEST_GROWTH: f64 = 2;

/** The differences go on as a geometric series, which is exact for a line and for an exponential. */
function continueLine(edge: ptr, outward: i32, width: i32, sign: f64): void {
  const last = readCell(edge), second = readCell(edge - outward), third = readCell(edge - outward - outward);
  let difference = last - second;
  let growth = second == third ? 0 : difference / (second - third);
  growth = growth < 0 ? 0 : growth > FASTEST_GROWTH ? FASTEST_GROWTH : growth;
  // Round-off may have taken the edge cell past 0. Where the flow enters, continuing that would let it grow.
  const bound = sign * last < 0 ? last : 0;
  let value = last;
  for (let ghost = 1; ghost <= width; ghost++) {
    difference *= growth;
    value += difference;
    writeCell(edge + ghost * outward, sign * value < sign * bound ? bound : value);
  }
}

/** Fills `width` ghosts at one end of `axis`, also beside the ghosts of the other axes. A `sign` of 1 or -1 is kept. @scalar */
export function extrapolateGhosts(layout: ptr, field: ptr, axis: i32, high: i32, width: i32, sign: f64): void {
  useLayout(layout);
  const edge = field + high * (cellsAlong(axis) - 1) * stepAlong(axis), outward = (2 * high - 1) * stepAlong(axis);
  const first = (axis + 1) % 3, second = (axis + 2) % 3;
  const marginFirst = first < dimensions ? width : 0, marginSecond = second < dimensions ? width : 0;
  for (let i = -marginFirst; i < cellsAlong(first) + marginFirst; i++) {
    for (let j = -marginSecond; j < cellsAlong(second) + marginSecond; j++) continueLine(edge + i * stepAlong(first) + j * stepAlong(second), outward, width, sign);
  }
}
