// What crosses the faces of a moving grid in a step, and whether that is too much. The conventions are those of
// geometry.ts. A face's low node has its address, and `toHigh` leads to its other node.
import { TINY } from "../arithmetic";
import { CELL, VECTOR, below, choose, greater, lesser, magnitude, ptr, read, splat, vec, write } from "../lanes";
import { entering, leaving } from "../mpdata/correction";
import { BLOCK } from "../records";

/**
 * The volume that crosses the faces of one axis. `travel` is how far the air at each node goes relative to it, and
 * `midway` the shift at the middle of the step; `toOther` leads to their other component. With the face taken at that
 * time, the nodes' own part is exactly the area that they sweep.
 */
export function faceVolumes(begin: i32, end: i32, out: ptr, travel: ptr, midway: ptr, toOther: i32, toHigh: i32): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const own = travel + at;
    const node = midway + at;
    const straight = (read(own) + read(own + toHigh)) * (splat(1) + (read(node + toOther + toHigh) - read(node + toOther)));
    write(out + at, splat(0.5) * (straight - (read(own + toOther) + read(own + toOther + toHigh)) * (read(node + toHigh) - read(node))));
  }
}

export function addStreamVolumes(begin: i32, end: i32, out: ptr, stream: ptr, toHigh: i32, factor: f64): void {
  const scale = splat(factor);
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    write(out + at, read(out + at) + scale * (read(stream + at + toHigh) - read(stream + at)));
  }
}

/**
 * By how much the air in each cell expands, and the G that goes with it. G is the cell's new size less half of that,
 * which centres the divergence in time. It stays above 0 in a step that is too long, so that the step is refused.
 */
export function balanceCells(begin: i32, end: i32, expansion: ptr, jacobian: ptr, volumes: ptr, size: ptr, nextSize: ptr, toY: i32, row: i32): void {
  const half = splat(0.5);
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const face = volumes + at;
    const next = read(nextSize + at);
    const gained = read(face + CELL) - read(face) + (read(face + toY + row) - read(face + toY)) + (next - read(size + at));
    write(expansion + at, gained);
    write(jacobian + at, greater(next - half * gained, half * next));
  }
}

/** The Courant numbers of Iselin et al. 2002, eqs. 2, 21 and 22: volumes over the mean size of the cells beside a face. */
export function perFaceSize(begin: i32, end: i32, out: ptr, volumes: ptr, size: ptr, along: i32): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    write(out + at, (splat(2) * read(volumes + at)) / (read(size + at) + read(size + at - along)));
  }
}

/** @inline */
function turnover(advector: ptr, toY: i32, row: i32): vec {
  if (row == 0) return greater(entering(advector, CELL), leaving(advector, CELL));
  return greater(entering(advector, CELL) + entering(advector + toY, row), leaving(advector, CELL) + leaving(advector + toY, row));
}

/** The share of each cell that enters or leaves it, whichever is more (the extended condition, eq. 11). */
export function cellCourants(begin: i32, end: i32, out: ptr, advector: ptr, jacobian: ptr, toY: i32, row: i32): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) write(out + at, turnover(advector + at, toY, row) / read(jacobian + at));
}

/**
 * Minus the share of the move that each cell allows (eq. 14). `room` is what the standing grid leaves below the limit,
 * as a volume; what is over the limit grows from there in proportion to the move.
 */
export function moveShares(begin: i32, end: i32, out: ptr, room: ptr, courants: ptr, jacobian: ptr, limit: f64): void {
  const most = splat(limit);
  const zero = splat(0);
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const excess = (read(courants + at) - most) * read(jacobian + at);
    const left = greater(read(room + at), zero);
    write(out + at, zero - choose(below(zero, excess), left / (left + excess), splat(1)));
  }
}

/** What the move of the nodes adds to the Courant number of a face, in the direction of the flow. @inline */
function againstMove(advector: ptr, ofFlow: ptr): vec {
  const move = read(advector) - read(ofFlow);
  return choose(below(read(ofFlow), splat(0)), splat(0) - move, move);
}

/**
 * On a line: the shortest step, and minus the longest, for which both faces of a cell meet eq. 12. They are multiples
 * of the step for which `advector` was made, and `ofFlow` is the flow's part of that.
 */
export function stepBounds(begin: i32, end: i32, shortest: ptr, longest: ptr, advector: ptr, ofFlow: ptr, jacobian: ptr, limit: f64): void {
  for (let at = begin * BLOCK * CELL, stop = end * BLOCK * CELL; at < stop; at += VECTOR) {
    const room = splat(limit) * read(jacobian + at);
    const lowMove = againstMove(advector + at, ofFlow + at);
    const highMove = againstMove(advector + at + CELL, ofFlow + at + CELL);
    const lowFlow = magnitude(read(ofFlow + at)) + splat(TINY);
    const highFlow = magnitude(read(ofFlow + at + CELL)) + splat(TINY);
    write(shortest + at, splat(0) - lesser((room + lowMove) / lowFlow, (room + highMove) / highFlow));
    write(longest + at, greater((lowMove - room) / lowFlow, (highMove - room) / highFlow));
  }
}
