import type { ElementMesh } from "../../../grid/elements/element-mesh.js";
import type { Vector } from "../../../grid/mesh/vectors.js";

/** So many centres always surround a point. */
const NEAREST = 8;

/** The squares of the chords from a point to the centres of a globe's triangles, in radii. */
export function squaredChords({ points, cells }: ElementMesh, [x, y, z]: Vector): Float64Array {
  const squares = new Float64Array(cells);
  for (let k = 0; k < cells; k++) squares[k] = (points[3 * k] - x) ** 2 + (points[3 * k + 1] - y) ** 2 + (points[3 * k + 2] - z) ** 2;
  return squares;
}

/** The nearest three triangles whose centres surround a point, with the shares that put their centre of mass there. */
export function sharesAround(mesh: ElementMesh, point: Vector): [triangle: number, share: number][] {
  const [squares, nearest]: [Float64Array, number[]] = [squaredChords(mesh, point), []];
  squares.forEach((square, triangle) => {
    if (nearest.length === NEAREST && square >= squares[nearest[NEAREST - 1]]) return;
    nearest.splice(nearest.findLastIndex((other) => squares[other] <= square) + 1, 0, triangle);
    nearest.splice(NEAREST);
  });
  for (let c = 2; c < NEAREST; c++) {
    for (let b = 1; b < c; b++) {
      const three = [nearest[0], nearest[b], nearest[c]];
      const shares = mesh.surface.barycentric(point, mesh.at(three[0]), mesh.at(three[1]), mesh.at(three[2]));
      if (shares.every((share) => share >= 0 && share <= 1)) return three.map((triangle, k) => [triangle, shares[k]]);
    }
  }
  return [[nearest[0], 1]];
}
