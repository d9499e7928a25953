// The shape of a moving grid. Lengths count cells of the even grid, from which each node has a shift.
//
// A node has the address of the cell whose low corner it is. Here x is the inner axis and y the outer, `row` the step
// along y, and `toY` that from the x to the y component of a vector. A line has 0 for both, which reduces every formula
// to that of one dimension. The kernels run over whole blocks, so they reach the nodes on the high edges too.
import { CELL, VECTOR, lesser, ptr, read, splat, vec, write } from "../lanes";
import { BLOCK } from "../records";

/** The mean difference across a quadrilateral, whose other pair of sides runs `beside`. @inline */
export function differenceAcross(corner: ptr, along: i32, beside: i32): vec {
  return splat(0.5) * (read(corner + along) - read(corner) + (read(corner + along + beside) - read(corner + beside)));
}

/** @inline */
export function meanOfFour(corner: ptr, row: i32): vec {
  return splat(0.25) * (read(corner) + read(corner + CELL) + (read(corner + row) + read(corner + row + CELL)));
}

/** The Jacobian in a cell's corner, from the shifts at the start of its side along x and of its side along y. @inline */
function cornerJacobian(sideX: ptr, sideY: ptr, toY: i32, row: i32): vec {
  const one = splat(1);
  const stretch = (one + (read(sideX + CELL) - read(sideX))) * (one + (read(sideY + toY + row) - read(sideY + toY)));
  return stretch - (read(sideY + row) - read(sideY)) * (read(sideX + toY + CELL) - read(sideX + toY));
}

/** Each cell's size, and minus the least Jacobian in its corners, which passes 0 where the map folds. */
export function measureCells(begin: i32, end: i32, size: ptr, fold: ptr, shift: ptr, toY: i32, row: i32): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const node = shift + at;
    const lowLeft = cornerJacobian(node, node, toY, row);
    const lowRight = cornerJacobian(node, node + CELL, toY, row);
    const highLeft = cornerJacobian(node + row, node, toY, row);
    const highRight = cornerJacobian(node + row, node + CELL, toY, row);
    write(size + at, splat(0.25) * (lowLeft + lowRight + (highLeft + highRight)));
    write(fold + at, splat(0) - lesser(lesser(lowLeft, lowRight), lesser(highLeft, highRight)));
  }
}

/** From nodes to cells. With `values` one row and one cell back, from cells to nodes. */
export function meanOfCorners(begin: i32, end: i32, out: ptr, values: ptr, row: i32): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) write(out + at, meanOfFour(values + at, row));
}
