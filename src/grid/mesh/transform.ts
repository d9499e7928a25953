// Meshes made from other meshes.
import { extremes } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { boolean, finite, listOfLength, positive } from "../../base/validate.js";
import { DEGREE } from "../structured.js";
import { assembleMesh } from "./assemble.js";
import { Mesh, requireClosed } from "./mesh.js";
import { Sphere, type Surface } from "./surface.js";
import { Topology, polygonsOf } from "./topology.js";
import { turned, vectorAt, vectorsOf } from "./vectors.js";

const HILBERT_BITS = 12;

/** The place along a Hilbert curve of a point with whole coordinates, which are overwritten (Skilling 2004). */
function hilbertKey(axes: Int32Array): number {
  for (let bit = 1 << (HILBERT_BITS - 1); bit > 1; bit >>= 1) {
    for (let axis = 0; axis < 3; axis++) {
      const swap = axes[axis] & bit ? 0 : (axes[0] ^ axes[axis]) & (bit - 1);
      axes[0] ^= axes[axis] & bit ? bit - 1 : swap;
      axes[axis] ^= swap;
    }
  }
  let [key, parity] = [0, 0];
  for (let bit = HILBERT_BITS - 1; bit >= 0; bit--) for (let axis = 0; axis < 3; axis++) key = 2 * key + (parity ^= (axes[axis] >> bit) & 1);
  return key;
}

/** @internal The numbers of the points, along a space-filling curve. */
export function curveOrder(centres: Float64Array): Int32Array {
  const [cells, [low, high], axes] = [centres.length / 3, extremes(centres), new Int32Array(3)];
  const keys = new Float64Array(cells).map((_, cell) => {
    for (let axis = 0; axis < 3; axis++) axes[axis] = ((centres[3 * cell + axis] - low) / (high - low)) * (2 ** HILBERT_BITS - 1);
    return hilbertKey(axes);
  });
  return new Int32Array(cells).map((_, cell) => cell).sort((a, b) => keys[a] - keys[b] || a - b);
}

/** Cells along a space-filling curve, and vertices and edges as the cells meet them, so that neighbours are near in memory. */
export function renumbered(surface: Surface, centres: Float64Array, vertices: Float64Array, cornersOf: (cell: number) => number[], origin: string, order: Int32Array = curveOrder(centres)): Mesh {
  const cells = centres.length / 3;
  const newNumber = new Int32Array(vertices.length / 3).fill(-1);
  const met: number[] = [];
  const polygons = polygonsOf(cells, (cell) => cornersOf(order[cell]).map((vertex) => (newNumber[vertex] < 0 ? (newNumber[vertex] = met.push(vertex) - 1) : newNumber[vertex])));
  const [newCentres, newVertices] = [vectorsOf(cells, (cell) => vectorAt(centres, order[cell])), vectorsOf(met.length, (vertex) => vectorAt(vertices, met[vertex]))];
  return new Mesh(surface, new Topology(polygons, met.length), newCentres, newVertices, origin);
}

/** The cells round the vertices of a mesh. For Delaunay triangles that is the Voronoi mesh. */
function dualOf(mesh: Mesh): Mesh {
  requireClosed(mesh, "The dual");
  const { surface, topology } = mesh;
  const vertices = vectorsOf(mesh.cells, (cell) => {
    const [a, b, c, fourth] = mesh.outline(cell);
    return fourth ? mesh.at(cell) : surface.circumcentre(a, b, c);
  });
  const cornersOf = (vertex: number): number[] => topology.around(vertex).map((side) => topology.cellOf[side]);
  return assembleMesh({ surface, vertices, cells: mesh.vertices, cornersOf, centres: mesh.corners.points, origin: `the dual of ${mesh.origin}` });
}

export interface PlacingOptions {
  /** Of the planet, in metres. */
  radius?: number;
  /** Turns the mesh under the fields: degrees about the x, the y and then the z axis, which runs through the poles. */
  rotate?: readonly number[];
}

export interface TransformOptions extends PlacingOptions {
  /** Takes the cells round the vertices instead, which makes a Voronoi mesh of triangles. */
  dual?: boolean;
  /** Puts neighbours near in memory, which is faster. Arrays are then no longer in the file's order. */
  renumber?: boolean;
}

export function transformed(given: Mesh, { dual = false, renumber = false, radius, rotate }: TransformOptions): Mesh {
  const first = boolean("dual", dual) ? dualOf(given) : given;
  const mesh = boolean("renumber", renumber) ? renumbered(first.surface, first.points, first.corners.points, (cell) => first.verticesOf(cell), first.origin) : first;
  if (radius === undefined && rotate === undefined) return mesh;
  if (mesh.radius === undefined) throw invalidOption(rotate ? "rotate" : "radius", `${rotate ? "rotate" : "radius"} is for a mesh on a sphere, and this one is on a plane.`);
  const angles = listOfLength("rotate", rotate ?? [0, 0, 0], 3, "angles in degrees, about x, y and z").map((degrees) => finite("rotate", degrees) * DEGREE);
  const turn = (points: Float64Array): Float64Array =>
    rotate ? vectorsOf(points.length / 3, (index) => angles.reduce((point, angle, axis) => turned(point, axis, angle), vectorAt(points, index))) : points;
  return new Mesh(new Sphere(positive("radius", radius ?? mesh.radius)), mesh.topology, turn(mesh.points), turn(mesh.corners.points), mesh.origin);
}
