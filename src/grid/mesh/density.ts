// A centroidal Voronoi mesh for a density, which has no symmetry: Lloyd's iteration with momentum, and edge flips.
import { UNIT_SPHERE } from "./surface.js";
import type { Topology } from "./topology.js";
import { type Vector, cross, dot, norm, plus, unit, vectorAt } from "./vectors.js";

/** Of a unit vector. The spacing goes as its power -1/4 (Ringler et al. 2011). */
export type Density = (point: Vector) => number;

const MOMENTUM = 0.9;
/** Of a cell's width: the longest move, which keeps triangles from folding, and the root-mean-square offset from the centroids that ends the search. */
const LONGEST_MOVE = 0.1;
const CONVERGED = 1e-4;
/** Coarse levels are cheap, and move the nodes over the long distances. */
const mostIterations = (nodes: number): number => Math.max(150, Math.min(2000, 3e6 / nodes));

const after = (side: number): number => (side % 3 === 2 ? side - 2 : side + 1);
const before = (side: number): number => (side % 3 === 0 ? side + 2 : side - 1);

/** Flips edges until no node lies in the circle of a triangle, and leaves the circles' centres in `centres`. */
function restoreDelaunay(points: Float64Array, { corners, twin }: Topology, centres: Float64Array): void {
  const at = (side: number): Vector => vectorAt(points, corners[side]);
  const findCentre = (side: number): void => centres.set(UNIT_SPHERE.circumcentre(at(side), at(after(side)), at(before(side))), side - (side % 3));
  const join = (a: number, b: number): void => void ([twin[a], twin[b]] = [b, a]);
  for (let side = 0; side < corners.length; side += 3) findCentre(side);
  for (let flipped = true; flipped; ) {
    flipped = false;
    for (let side = 0; side < corners.length; side++) {
      const other = twin[side];
      if (other < side || !(dot(vectorAt(centres, Math.floor(side / 3)), plus(at(before(other)), at(side), -1)) > 1e-14)) continue;
      const [outer, otherOuter] = [twin[before(side)], twin[before(other)]];
      [corners[side], corners[other]] = [corners[before(other)], corners[before(side)]];
      join(side, otherOuter);
      join(other, outer);
      join(before(side), before(other));
      findCentre(side);
      findCentre(other);
      flipped = true;
    }
  }
}

/** Moves `points`, and changes the corners of their triangles in place. Nothing else of `topology` holds afterwards. */
export function relaxToDensity(points: Float64Array, topology: Topology, density: Density): void {
  const { corners, twin, vertices: nodes, cells: triangles } = topology;
  const [centres, moves] = [new Float64Array(3 * triangles), new Float64Array(3 * nodes)];
  const [atNodes, atCentres, masses, areas, moments] = [nodes, triangles, nodes, nodes, 3 * nodes].map((length) => new Float64Array(length));
  for (let iteration = 0; ; iteration++) {
    restoreDelaunay(points, topology, centres);
    for (let node = 0; node < nodes; node++) atNodes[node] = density(vectorAt(points, node));
    for (let triangle = 0; triangle < triangles; triangle++) atCentres[triangle] = density(vectorAt(centres, triangle));
    for (const sums of [masses, areas, moments]) sums.fill(0);
    // Each side stands for the part of its node's cell that reaches to one edge, over which the density is taken as linear.
    for (let side = 0; side < corners.length; side++) {
      const node = corners[side];
      const right = Math.floor(twin[side] / 3);
      const left = Math.floor(side / 3);
      const point = vectorAt(points, node);
      const a = plus(vectorAt(centres, right), point, -1);
      const b = plus(vectorAt(centres, left), point, -1);
      const area = dot(point, cross(a, b)) / 2;
      const total = atNodes[node] + atCentres[right] + atCentres[left];
      areas[node] += area;
      masses[node] += (area * total) / 3;
      for (let axis = 0; axis < 3; axis++) moments[3 * node + axis] += (area * ((total + atCentres[right]) * a[axis] + (total + atCentres[left]) * b[axis])) / 12;
    }
    const offsetOf = (node: number): Vector => plus(unit(plus(vectorAt(points, node), vectorAt(moments, node), 1 / masses[node])), vectorAt(points, node), -1);
    const squares = areas.reduce((sum, area, node) => sum + norm(offsetOf(node)) ** 2 / area, 0);
    if (squares < nodes * CONVERGED ** 2 || iteration >= mostIterations(nodes)) return;
    for (let node = 0; node < nodes; node++) {
      const move = plus(offsetOf(node), vectorAt(moves, node), MOMENTUM);
      const share = Math.min(1, (LONGEST_MOVE * Math.sqrt(areas[node])) / norm(move));
      const moved = unit(plus(vectorAt(points, node), move, share));
      for (let axis = 0; axis < 3; axis++) {
        moves[3 * node + axis] = share * move[axis];
        points[3 * node + axis] = moved[axis];
      }
    }
  }
}
