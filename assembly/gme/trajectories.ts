// Semi-Lagrangian transport along the layers (Majewski et al. 2002, §2c).
// A point is sought in the six triangles round its node. Lanes mostly share one, so the others are skipped.
import { positive } from "../arithmetic";
import { VECTOR, anyLane, below, choose, except, greater, lesser, mask, ptr, read, readWord, splat, vec, write } from "../lanes";
import { Clip, DiamondSlot, RowSlot, SPOKES, Weight } from "./records";
import { OWN, ofRow, ownRow, weightAt } from "./rows";

/** How far a point lies to the left of a spoke, times the spoke's length. @inline */
function leftOf(spoke: ptr, step: i32, x: vec, y: vec): vec {
  return weightAt(spoke, step, Weight.SpokeX) * y - weightAt(spoke, step, Weight.SpokeY) * x;
}

/** Each point is in one triangle at most. The node itself is in none. @inline */
function isBetween(first: vec, second: vec): mask {
  return below(except(below(first, splat(0)), second), splat(0));
}

/** The eastward and the northward part of a neighbour's vector, in the home frame. @inline */
function turnedEast(spoke: ptr, step: i32, u: ptr, v: ptr): vec {
  return weightAt(spoke, step, Weight.Cos) * read(u) + weightAt(spoke, step, Weight.Sin) * read(v);
}

/** @inline */
function turnedNorth(spoke: ptr, step: i32, u: ptr, v: ptr): vec {
  return weightAt(spoke, step, Weight.Cos) * read(v) - weightAt(spoke, step, Weight.Sin) * read(u);
}

/** Where each parcel was, in metres in its node's frame, from the wind at the midpoint by eq. 2.12. */
export function traceBackward(begin: i32, end: i32, diamonds: ptr, outX: ptr, outY: ptr, u: ptr, v: ptr, dt: f64): void {
  const step = readWord(diamonds, DiamondSlot.LevelStep), depth = readWord(diamonds, DiamondSlot.RowStep);
  for (let item = begin; item < end; item++) {
    const row = ownRow(diamonds, item), span = ofRow(diamonds, row, RowSlot.Span), start = row * depth + OWN;
    for (let i = 0; i < span; i += VECTOR) {
      const weights = ofRow(diamonds, row, RowSlot.Weights) + OWN + i, back = splat(-0.5 * dt) * weightAt(weights, step, Weight.Hand);
      for (let at = start + i; at < start + depth; at += step) {
        const homeU = read(u + at), homeV = read(v + at), x = back * homeU, y = back * homeV;
        let east = homeU, north = homeV, first = leftOf(weights, step, x, y);
        for (let m = 0; m < SPOKES; m++) {
          const one = weights + m * step, two = m == SPOKES - 1 ? weights : one + step, second = leftOf(two, step, x, y), inside = isBetween(first, second);
          if (anyLane(inside)) {
            const perArea = weightAt(one, step, Weight.PerArea), share1 = -(second * perArea), share2 = first * perArea;
            const at1 = at + readWord(diamonds, DiamondSlot.Neighbours + m), at2 = at + readWord(diamonds, DiamondSlot.Neighbours + m + 1);
            east = choose(inside, homeU + share1 * (turnedEast(one, step, u + at1, v + at1) - homeU) + share2 * (turnedEast(two, step, u + at2, v + at2) - homeU), east);
            north = choose(inside, homeV + share1 * (turnedNorth(one, step, u + at1, v + at1) - homeV) + share2 * (turnedNorth(two, step, u + at2, v + at2) - homeV), north);
          }
          first = second;
        }
        write(outX + at, splat(-dt) * east);
        write(outY + at, splat(-dt) * north);
      }
    }
  }
}

/** The rise from a neighbour to a point along the neighbour's gradient. @inline */
function riseFrom(spoke: ptr, step: i32, east: ptr, north: ptr, x: vec, y: vec): vec {
  return turnedEast(spoke, step, east, north) * (x - weightAt(spoke, step, Weight.SpokeX)) + turnedNorth(spoke, step, east, north) * (y - weightAt(spoke, step, Weight.SpokeY));
}

/**
 * Eq. 2.13 with Hermite midpoints, which comes to Σ γ (ψ + ∇ψ·(point - corner) / 2) over the corners. `points` is a record
 * of x, y, the gradient's two parts, and a field of the surface that gets the largest γ₁ + γ₂: above 1 the point is outside.
 */
export function interpolateAtPoints(begin: i32, end: i32, diamonds: ptr, out: ptr, field: ptr, points: ptr, clip: i32): void {
  const step = readWord(diamonds, DiamondSlot.LevelStep), depth = readWord(diamonds, DiamondSlot.RowStep);
  const xs = readWord(points, 0), ys = readWord(points, 1), east = readWord(points, 2), north = readWord(points, 3);
  for (let item = begin; item < end; item++) {
    const row = ownRow(diamonds, item), span = ofRow(diamonds, row, RowSlot.Span), start = row * depth + OWN;
    for (let i = 0; i < span; i += VECTOR) {
      const weights = ofRow(diamonds, row, RowSlot.Weights) + OWN + i, hand = weightAt(weights, step, Weight.Hand);
      let reach = splat(0);
      for (let at = start + i; at < start + depth; at += step) {
        const home = read(field + at), x = read(xs + at), y = read(ys + at), handedX = hand * x, handedY = hand * y;
        let value = home, first = leftOf(weights, step, handedX, handedY);
        for (let m = 0; m < SPOKES; m++) {
          const one = weights + m * step, two = m == SPOKES - 1 ? weights : one + step, second = leftOf(two, step, handedX, handedY), inside = isBetween(first, second);
          if (anyLane(inside)) {
            const perArea = weightAt(one, step, Weight.PerArea), share1 = -(second * perArea), share2 = first * perArea, away = share1 + share2;
            const at1 = at + readWord(diamonds, DiamondSlot.Neighbours + m), at2 = at + readWord(diamonds, DiamondSlot.Neighbours + m + 1), value1 = read(field + at1), value2 = read(field + at2);
            const rise = (splat(1) - away) * (read(east + at) * x + read(north + at) * y) + share1 * riseFrom(one, step, east + at1, north + at1, x, y) + share2 * riseFrom(two, step, east + at2, north + at2, x, y);
            let found = home + (share1 * (value1 - home) + share2 * (value2 - home) + splat(0.5) * rise);
            if (clip == Clip.Monotone) found = greater(lesser(found, greater(home, greater(value1, value2))), lesser(home, lesser(value1, value2)));
            value = choose(inside, found, value);
            reach = choose(inside, greater(reach, away), reach);
          }
          first = second;
        }
        write(out + at, clip == Clip.Positive ? positive(value) : value);
      }
      write(readWord(points, 4) + row * step + OWN + i, reach);
    }
  }
}
