// The one generator of geodesic meshes: an icosahedron that is bisected, and optimised after each bisection.
import { atan, pow } from "../../base/math.js";
import { DEGREE } from "../structured.js";
import { type Density, relaxToDensity } from "./density.js";
import type { Mesh } from "./mesh.js";
import { GOALS, optimise } from "./optimise.js";
import { Sphere, UNIT_SPHERE, pointAt } from "./surface.js";
import { type Mirror, mirrorsOf } from "./symmetry.js";
import { Topology, trianglesOf } from "./topology.js";
import { renumbered } from "./transform.js";
import { type Vector, vectorAt, vectorsOf } from "./vectors.js";

export const OPTIMISATIONS = ["scvt", "hr95", "spring", "none"] as const;
export type Optimisation = (typeof OPTIMISATIONS)[number];

/** Unit vectors, and three of them anticlockwise for each triangle. */
export interface Triangulation {
  readonly points: Float64Array;
  readonly triangles: Int32Array;
}

export const cellsAtLevel = (level: number): number => 10 * pow(4, level) + 2;
const connected = ({ points, triangles }: Triangulation): Topology => new Topology(trianglesOf(triangles), points.length / 3);

/** With a node at each pole, and one on the meridian 0 in the north. */
export function icosahedron(): Triangulation {
  const lat = atan(0.5) / DEGREE;
  const belt = (k: number): number => 2 + (k % 10);
  return {
    points: vectorsOf(12, (node) => (node < 2 ? [0, 0, 1 - 2 * node] : pointAt(36 * (node - 2), node % 2 === 0 ? lat : -lat))),
    triangles: Int32Array.from([0, 2, 4, 6, 8].flatMap((k) => [0, belt(k), belt(k + 2), belt(k), belt(k + 1), belt(k + 2), belt(k + 1), belt(k + 3), belt(k + 2), 1, belt(k + 3), belt(k + 1)])),
  };
}

/** The node in the middle of edge e follows the old nodes as their number plus e. */
function bisected(points: Float64Array, topology: Topology): Triangulation {
  const { vertices, corners, edgeOf } = topology;
  const end = (node: number, which: number): number => topology.edgeVertex(node - vertices, which);
  const triangles = new Int32Array(4 * corners.length);
  corners.forEach((corner, side) => {
    const first = 12 * topology.cellOf[side];
    const k = side % 3;
    triangles[first + 3 * k] = corner;
    triangles[first + 3 * k + 1] = triangles[first + 9 + k] = vertices + edgeOf[side];
    triangles[first + 3 * k + 2] = vertices + edgeOf[topology.previous(side)];
  });
  return { triangles, points: vectorsOf(vertices + topology.edges, (node) => (node < vertices ? vectorAt(points, node) : UNIT_SPHERE.midpoint(vectorAt(points, end(node, 0)), vectorAt(points, end(node, 1))))) };
}

function bisectedMirror({ normal, image }: Mirror, topology: Topology): Mirror {
  const { vertices, edges, edgeOf } = topology;
  const imageOfEdge = (edge: number): number => edgeOf[topology.sideBetween(image[topology.edgeVertex(edge, 0)], image[topology.edgeVertex(edge, 1)])];
  return { normal, image: new Int32Array(vertices + edges).map((_, node) => (node < vertices ? image[node] : vertices + imageOfEdge(node - vertices))) };
}

export function icosahedralNodes(level: number, goal: Optimisation | Density): Triangulation {
  let nodes = icosahedron();
  let [topology, mirrors] = [connected(nodes), mirrorsOf(nodes.points)];
  for (let reached = 1; reached <= level; reached++) {
    nodes = bisected(nodes.points, topology);
    if (typeof goal === "function") relaxToDensity(nodes.points, connected(nodes), goal);
    else if (goal !== "none") mirrors = mirrors.map((mirror) => bisectedMirror(mirror, topology));
    topology = connected(nodes);
    if (typeof goal === "string" && goal !== "none") optimise(nodes.points, topology, mirrors, GOALS[goal](reached));
  }
  return nodes;
}

/** `order` lists the nodes as the cells are to be numbered; along a space-filling curve by default. */
export function voronoiMesh(nodes: Triangulation, radius: number, origin: string, order?: Int32Array): Mesh {
  const { points, triangles } = nodes;
  const topology = connected(nodes);
  const corner = (side: number): Vector => vectorAt(points, triangles[side]);
  const vertices = vectorsOf(topology.cells, (triangle) => UNIT_SPHERE.circumcentre(corner(3 * triangle), corner(3 * triangle + 1), corner(3 * triangle + 2)));
  return renumbered(new Sphere(radius), points, vertices, (node) => topology.around(node).map((side) => topology.cellOf[side]), origin, order);
}
