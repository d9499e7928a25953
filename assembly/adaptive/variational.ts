// Successive over-relaxation of the Euler-Lagrange equations of Brackbill and Saltzman 1982, as in Iselin et al. 2002,
// eqs. A1 and A2. The conventions are those of geometry.ts, with ξ and η the indices along x and y.
//
// The stencil has nine points, so nodes come in four colours. A call takes every second row, and in each the even nodes
// and then the odd ones, so that the lanes are nodes of one colour.
import { TINY } from "../arithmetic";
import { componentStep, innerCells, outerStep, useLayout } from "../grid/layout";
import { CELL, LANES, VECTOR, gather, greater, lane, lesser, linkAt, ptr, readDouble, readWord, splat, vec, writeCell } from "../lanes";
import { NodesSlot, RelaxSlot } from "./records";

// Centred differences do not see the corners of a cell, and would fold them at the foot of a steep weight. So a move
// takes at most `LARGEST_LOSS` of what any corner's Jacobian has above `FLATTEST_CORNER` times that of the node.
const LARGEST_LOSS: f64 = 0.25;
const FLATTEST_CORNER: f64 = 0.1;

/** Stores the lanes in every second node before `stop`. */
function scatter(field: ptr, at: i32, stop: i32, value: vec): void {
  writeCell(field + at, lane(value, 0));
  if (LANES > 1 && at + 2 * CELL < stop) writeCell(field + at + 2 * CELL, lane(value, 1));
  if (LANES > 2 && at + 4 * CELL < stop) writeCell(field + at + 4 * CELL, lane(value, 2));
  if (LANES > 2 && at + 6 * CELL < stop) writeCell(field + at + 6 * CELL, lane(value, 3));
}

/** What a move takes from the triangle of the node and two neighbours p and q, over what that has above `floor`. @inline */
function lossOf(px: vec, py: vec, qx: vec, qy: vec, moveX: vec, moveY: vec, floor: vec): vec {
  return (moveX * (qy - py) - moveY * (qx - px)) / greater(px * qy - py * qx - floor, splat(TINY));
}

/** The same for the three corners that it changes in a cell whose other nodes, counter-clockwise, are p, q and r. @inline */
function lossInCell(px: vec, py: vec, qx: vec, qy: vec, rx: vec, ry: vec, moveX: vec, moveY: vec, floor: vec): vec {
  return greater(lossOf(px, py, rx, ry, moveX, moveY, floor), greater(lossOf(px, py, qx, qy, moveX, moveY, floor), lossOf(qx, qy, rx, ry, moveX, moveY, floor)));
}

/** w J² in such a cell, given the sum of the weights at its nodes. @inline */
function squeeze(px: vec, py: vec, qx: vec, qy: vec, rx: vec, ry: vec, weights: vec): vec {
  const twiceArea = qx * (ry - py) - qy * (rx - px);
  return splat(0.0625) * weights * twiceArea * twiceArea;
}

/** Where a neighbour lies as seen from the node, along one axis on which the even grid has it at `even`. @inline */
function seen(neighbour: ptr, link: ptr, own: vec, even: f64): vec {
  return gather(neighbour, link) - own + splat(even);
}

/** @inline */
function squared(x: vec, y: vec): vec {
  return x * x + y * y;
}

function relaxColour(shiftX: ptr, weight: ptr, start: i32, stop: i32, link: ptr, numbers: ptr): void {
  const row = outerStep;
  const shiftY = shiftX + componentStep;
  const volume = splat(readDouble(numbers, RelaxSlot.Volume));
  const orthogonality = splat(readDouble(numbers, RelaxSlot.Orthogonality));
  const relaxation = splat(readDouble(numbers, RelaxSlot.Relaxation));
  const largestWeight = splat(readDouble(numbers, RelaxSlot.LargestWeight));
  const one = splat(1);
  const two = splat(2);
  const half = splat(0.5);
  for (let at = start; at < stop; at += 2 * VECTOR) {
    const x = gather(shiftX + at, link);
    const y = gather(shiftY + at, link);
    const eastX = seen(shiftX + at + CELL, link, x, 1);
    const eastY = seen(shiftY + at + CELL, link, y, 0);
    const westX = seen(shiftX + at - CELL, link, x, -1);
    const westY = seen(shiftY + at - CELL, link, y, 0);
    const northX = seen(shiftX + at + row, link, x, 0);
    const northY = seen(shiftY + at + row, link, y, 1);
    const southX = seen(shiftX + at - row, link, x, 0);
    const southY = seen(shiftY + at - row, link, y, -1);
    const northEastX = seen(shiftX + at + row + CELL, link, x, 1);
    const northEastY = seen(shiftY + at + row + CELL, link, y, 1);
    const northWestX = seen(shiftX + at + row - CELL, link, x, -1);
    const northWestY = seen(shiftY + at + row - CELL, link, y, 1);
    const southEastX = seen(shiftX + at - row + CELL, link, x, 1);
    const southEastY = seen(shiftY + at - row + CELL, link, y, -1);
    const southWestX = seen(shiftX + at - row - CELL, link, x, -1);
    const southWestY = seen(shiftY + at - row - CELL, link, y, -1);

    // x_ξ, x_η, y_ξ and y_η.
    const a = half * (eastX - westX);
    const b = half * (northX - southX);
    const c = half * (eastY - westY);
    const d = half * (northY - southY);
    const jacobian = a * d - b * c;
    const perJacobian = one / jacobian;
    const perCube = perJacobian * perJacobian * perJacobian;

    const w = gather(weight + at, link);
    const wEast = gather(weight + at + CELL, link);
    const wWest = gather(weight + at - CELL, link);
    const wNorth = gather(weight + at + row, link);
    const wSouth = gather(weight + at - row, link);
    const wXi = half * (wEast - wWest);
    const wEta = half * (wNorth - wSouth);
    const wX = (d * wXi - c * wEta) * perJacobian;
    const wY = (a * wEta - b * wXi) * perJacobian;

    const xXiXi = eastX + westX;
    const yXiXi = eastY + westY;
    const xEtaEta = northX + southX;
    const yEtaEta = northY + southY;
    const xXiEta = splat(0.25) * (northEastX - northWestX - (southEastX - southWestX));
    const yXiEta = splat(0.25) * (northEastY - northWestY - (southEastY - southWestY));

    // Smoothness: Winslow's operator on x and y, mixed by a symmetric matrix.
    const skew = a * b + c * d;
    const alpha = squared(b, d);
    const gamma = squared(a, c);
    const winslowX = alpha * xXiXi - two * skew * xXiEta + gamma * xEtaEta;
    const winslowY = alpha * yXiXi - two * skew * yXiEta + gamma * yEtaEta;
    const mixXX = squared(c, d) * perCube;
    const mixYY = squared(a, b) * perCube;
    const mixXY = (a * c + b * d) * perCube;

    // Volume: ∇(w J²) / 2, from its values in the four cells. Expanded at the node it would have a curl, which under a
    // large weight outweighs smoothness and keeps the nodes circling.
    const northEast = squeeze(eastX, eastY, northEastX, northEastY, northX, northY, w + wEast + wNorth + gather(weight + at + row + CELL, link));
    const northWest = squeeze(northX, northY, northWestX, northWestY, westX, westY, w + wWest + wNorth + gather(weight + at + row - CELL, link));
    const southWest = squeeze(westX, westY, southWestX, southWestY, southX, southY, w + wWest + wSouth + gather(weight + at - row - CELL, link));
    const southEast = squeeze(southX, southY, southEastX, southEastY, eastX, eastY, w + wEast + wSouth + gather(weight + at - row + CELL, link));
    const squeezeXi = northEast + southEast - (northWest + southWest);
    const squeezeEta = northEast + northWest - (southEast + southWest);
    const pull = splat(0.25) * volume * perJacobian;

    // Orthogonality: the derivatives of the skew.
    const skewXi = xXiXi * b + a * xXiEta + yXiXi * d + c * yXiEta;
    const skewEta = xXiEta * b + a * xEtaEta + yXiEta * d + c * yEtaEta;

    const residualX = mixXX * winslowX - mixXY * winslowY + pull * (d * squeezeXi - c * squeezeEta) + orthogonality * (b * skewXi + a * skewEta + two * skew * xXiEta);
    const residualY = mixYY * winslowY - mixXY * winslowX + pull * (a * squeezeEta - b * squeezeXi) + orthogonality * (d * skewXi + c * skewEta + two * skew * yXiEta);

    // The node's own 2 x 2 block of eq. A2, solved by Cramer's rule. Its volume part is twice what four cells give, which
    // keeps the seam of an odd periodic axis stable, where two neighbours have one colour.
    const pressure = volume * (half * w + splat(0.125) * (wEast + wWest + (wNorth + wSouth)));
    const stiffXX = (alpha + gamma) * mixXX + pressure * squared(c, d) + orthogonality * squared(a, b);
    const stiffYY = (alpha + gamma) * mixYY + pressure * squared(a, b) + orthogonality * squared(c, d);
    const stiffXY = (orthogonality - pressure) * (a * c + b * d) - (alpha + gamma) * mixXY;
    const factor = (half * relaxation) / (stiffXX * stiffYY - stiffXY * stiffXY);
    const wantedX = factor * (stiffYY * residualX - stiffXY * residualY);
    const wantedY = factor * (stiffXX * residualY - stiffXY * residualX);

    const floor = splat(FLATTEST_CORNER) * jacobian;
    let loss = greater(splat(LARGEST_LOSS), lossInCell(eastX, eastY, northEastX, northEastY, northX, northY, wantedX, wantedY, floor));
    loss = greater(loss, lossInCell(northX, northY, northWestX, northWestY, westX, westY, wantedX, wantedY, floor));
    loss = greater(loss, lossInCell(westX, westY, southWestX, southWestY, southX, southY, wantedX, wantedY, floor));
    loss = greater(loss, lossInCell(southX, southY, southEastX, southEastY, eastX, eastY, wantedX, wantedY, floor));
    const share = splat(LARGEST_LOSS) / loss;

    scatter(shiftX, at, stop, x + share * wantedX);
    scatter(shiftY, at, stop, y + share * wantedY);
    // The weight belongs to the place and not to the node (eq. 36).
    scatter(weight, at, stop, lesser(greater(w + share * (wX * wantedX + wY * wantedY), one), largestWeight));
  }
}

/** Relaxes the rows `firstRow + 2 * item`. `nodes` is a record of `NodesSlot`, and `numbers` one of `RelaxSlot`. */
export function relaxNodes(begin: i32, end: i32, nodes: ptr, numbers: ptr, shift: ptr, weight: ptr, firstRow: i32): void {
  useLayout(readWord(nodes, NodesSlot.Layout));
  const first = readWord(nodes, NodesSlot.First);
  for (let item = begin; item < end; item++) {
    const row = (firstRow + 2 * item) * outerStep;
    for (let colour = first; colour < first + 2; colour++) relaxColour(shift, weight, row + colour * CELL, row + innerCells * CELL, linkAt(nodes, NodesSlot.Link), numbers);
  }
}
