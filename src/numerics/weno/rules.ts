// Gauss rules on elements and their faces. Every shape is a square or a cube with some corners drawn together, which on a
// simplex gives the collapsed rule. Unlike a cut into simplices, it also fits an element whose faces are warped.
import { cos } from "../../base/math.js";
import { type Vector, cross, plus, scaled } from "../../grid/mesh/vectors.js";

type Line = readonly (readonly [place: number, weight: number])[];

const lines: Line[] = [];

/** On [0, 1], exact to degree 2 count - 1. */
function gaussLegendre(count: number): Line {
  return (lines[count] ??= Array.from({ length: count }, (_, root) => {
    let [x, slope] = [-cos((Math.PI * (root + 0.75)) / (count + 0.5)), 0];
    for (let iteration = 0; iteration < 8; iteration++) {
      let [value, before] = [x, 1];
      for (let n = 2; n <= count; n++) [value, before] = [((2 * n - 1) * x * value - (n - 1) * before) / n, value];
      slope = (count * (before - x * value)) / (1 - x * x);
      x -= value / slope;
    }
    return [(1 + x) / 2, 1 / ((1 - x * x) * slope * slope)] as const;
  }));
}

/** By the number of corners of a solid: those at the corners of the cube, round its bottom and then round its top. */
const CUBES: Readonly<Record<number, readonly number[]>> = { 4: [0, 1, 2, 2, 3, 3, 3, 3], 5: [0, 1, 2, 3, 4, 4, 4, 4], 6: [0, 1, 2, 2, 3, 4, 5, 5], 8: [0, 1, 2, 3, 4, 5, 6, 7] };

const between = (a: Vector, b: Vector, share: number): Vector => [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])];

export interface FacePoint {
  readonly place: Vector;
  /** Its share of the face's area, times the outward normal. */
  readonly area: Vector;
}

/** On a side, a triangle or a quadrilateral, with `count` points along each direction. */
export function faceRule(corners: readonly Vector[], count: number): FacePoint[] {
  const [line, [a, b, c, d = c]] = [gaussLegendre(count), corners];
  if (corners.length === 2) return line.map(([s, weight]) => ({ place: between(a, b, s), area: [weight * (b[1] - a[1]), weight * (a[0] - b[0]), 0] }));
  return line.flatMap(([t, outer]) => {
    const [from, to] = [between(a, d, t), between(b, c, t)];
    return line.map(([s, inner]) => ({ place: between(from, to, s), area: scaled(cross(plus(to, from, -1), plus(between(d, c, s), between(a, b, s), -1)), outer * inner) }));
  });
}

/** The three coordinates of each point and then its weight. The weights sum to the area or the volume, and polynomials up to `degree` are exact. */
export function cellRule(outline: readonly Vector[], dimensions: number, degree: number): Float64Array {
  const line = gaussLegendre(Math.ceil((degree + dimensions) / 2));
  // A polygon is the middle of a slab of unit depth.
  const solid = dimensions === 3 ? outline : [-0.5, 0.5].flatMap((z) => outline.map(([x, y]): Vector => [x, y, z]));
  const [cube, levels] = [CUBES[solid.length].map((corner) => solid[corner]), dimensions === 3 ? line : gaussLegendre(1)];
  const rises = [0, 1, 2, 3].map((k) => plus(cube[k + 4], cube[k], -1));
  const rule = new Float64Array(4 * levels.length * line.length ** 2);
  let at = 0;
  for (const [level, thickness] of levels) {
    const a = plus(cube[0], rises[0], level), b = plus(cube[1], rises[1], level), c = plus(cube[2], rises[2], level), d = plus(cube[3], rises[3], level);
    for (const row of line) {
      const from = between(a, d, row[0]), to = between(b, c, row[0]), riseFrom = between(rises[0], rises[3], row[0]), riseTo = between(rises[1], rises[2], row[0]);
      for (const point of line) {
        const s = point[0], rise = between(riseFrom, riseTo, s);
        const area = cross(plus(to, from, -1), plus(between(d, c, s), between(a, b, s), -1));
        for (let axis = 0; axis < 3; axis++) rule[at++] = from[axis] + s * (to[axis] - from[axis]);
        rule[at++] = thickness * row[1] * point[1] * (area[0] * rise[0] + area[1] * rise[1] + area[2] * rise[2]);
      }
    }
  }
  return rule;
}
