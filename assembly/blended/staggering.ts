// From cells to nodes and to faces (Benacchio and Klein 2016, eqs. 1 and 4). Ghosts that mirror the cells at a wall
// give its nodes their half volumes.
import { INNER, MIDDLE, OUTER, componentStep, dimensions, innerCells, middleStep, outerStep, stepAlong, useLayout } from "../grid/layout";
import { CELL, VECTOR, ptr, read, settled, splat, vec, write } from "../lanes";
import { Constant, Level, Makeup, Response } from "./records";
import { edgeDifferences, isMadeUp, levelOfRow, startOfRow, tabled } from "./rows";

/** @variants {0,Makeup.Solid} {0,Makeup.Offset} */
function spreadRow(variant: i32, out: ptr, corner: ptr, compliance: ptr, exner: ptr, table: ptr): void {
  const field = componentStep, up = outerStep, across = middleStep, tau = tabled(table, Constant.Tau);
  const perX = tau * tabled(table, Constant.SlopeX), perZ = tau * tabled(table, Constant.SlopeZ), perY = tau * tabled(table, Constant.SlopeY);
  for (let k = 0, span = innerCells * CELL; k < span; k += VECTOR) {
    let sum = perX * edgeDifferences(variant, corner + k + Response.U * field, CELL, up, across);
    if (isMadeUp(variant, Makeup.Solid)) sum = settled(out + k, settled(out + k, sum) + perY * edgeDifferences(variant, corner + k + Response.V * field, across, CELL, up));
    sum = sum + perZ * edgeDifferences(variant, corner + k + Response.W * field, up, CELL, across);
    write(out + k, isMadeUp(variant, Makeup.Offset) ? sum + read(compliance + k) * read(exner + k) : sum);
  }
}

/** τ ∇·`flux` at the nodes, plus `compliance` times `exner` unless the first is 0. */
export function spreadAtNodes(begin: i32, end: i32, layout: ptr, out: ptr, flux: ptr, compliance: ptr, exner: ptr, table: ptr): void {
  useLayout(layout);
  const variant = (dimensions == 3 ? Makeup.Solid : 0) | (compliance == 0 ? 0 : Makeup.Offset);
  for (let row = begin; row < end; row++) {
    const at = startOfRow(row);
    spreadRow(variant, out + at, flux + at - CELL - outerStep - middleStep, compliance + at, exner + at, table);
  }
}

/** @inline */
function squareSum(corner: ptr, up: i32): vec {
  return read(corner) + read(corner + CELL) + (read(corner + up) + read(corner + up + CELL));
}

/** The mean of the nodes round each cell, or with `ofCells` that of the cells round each node. */
export function staggeredMean(begin: i32, end: i32, layout: ptr, out: ptr, field: ptr, ofCells: i32): void {
  useLayout(layout);
  const up = outerStep, across = middleStep, corner = field - ofCells * (CELL + up + across);
  for (let row = begin; row < end; row++) {
    const start = startOfRow(row), stop = start + innerCells * CELL;
    if (dimensions == 2) for (let at = start; at < stop; at += VECTOR) write(out + at, splat(0.25) * squareSum(corner + at, up));
    else for (let at = start; at < stop; at += VECTOR) write(out + at, splat(0.125) * (squareSum(corner + at, up) + squareSum(corner + at + across, up)));
  }
}

/**
 * Turns P at the nodes into α ∂P/∂π at P - `loss`. That goes as P^`power`, for which Padé's form about the background
 * stands in: it is off by 3e-5 where P is off by a tenth.
 */
export function findCompliance(begin: i32, end: i32, layout: ptr, field: ptr, loss: ptr, table: ptr, alpha: f64, power: f64): void {
  useLayout(layout);
  const more = splat(1 + power), less = splat(1 - power);
  for (let row = begin; row < end; row++) {
    const background = tabled(table, levelOfRow(row) + Level.NodeP), usual = splat(alpha) * tabled(table, levelOfRow(row) + Level.NodeCompliance);
    const above = less * background, under = more * background;
    for (let at = startOfRow(row), stop = at + innerCells * CELL; at < stop; at += VECTOR) {
      const p = read(field + at) - read(loss + at);
      write(field + at, (usual * (more * p + above)) / (less * p + under));
    }
  }
}

/** The two cells of a face, weighed 1, 2, 1 with those beside them. @inline */
function smoothedPair(at: ptr, along: i32, side: i32): vec {
  const own = read(at - along) + read(at);
  return own + own + (read(at - along - side) + read(at - side) + (read(at - along + side) + read(at + side)));
}

/** The flux through each cell's lower face on `axis`, from that component at the cells. */
export function smoothToFaces(begin: i32, end: i32, layout: ptr, out: ptr, component: ptr, axis: i32): void {
  useLayout(layout);
  const along = stepAlong(axis), side = stepAlong(axis == INNER ? OUTER : INNER), deep = stepAlong(axis == MIDDLE ? OUTER : MIDDLE);
  for (let row = begin; row < end; row++) {
    const start = startOfRow(row), stop = start + innerCells * CELL;
    if (dimensions == 2) {
      for (let at = start; at < stop; at += VECTOR) write(out + at, splat(0.125) * smoothedPair(component + at, along, side));
    } else {
      for (let at = start; at < stop; at += VECTOR) {
        const beside = settled(out + at, smoothedPair(component + at - deep, along, side) + smoothedPair(component + at + deep, along, side));
        write(out + at, splat(0.03125) * beside + splat(0.0625) * smoothedPair(component + at, along, side));
      }
    }
  }
}
