// Triangles that are split in four, again and again, by bifurcating their edges. Neighbours differ by at most one level.
import { Sphere, wrapped } from "../mesh/surface.js";
import type { Primary } from "./element-mesh.js";

/** Across a side whose neighbour is of the level before. Below this are outer sides, as `OUTER` less their facet in the base. */
const COARSER = -1;
export const OUTER = -2;

export const following = (k: number): number => (k === 2 ? 0 : k + 1);
export const preceding = (k: number): number => (k === 0 ? 2 : k - 1);

function grown<Values extends Int32Array | Float64Array>(values: Values): Values {
  const larger = new (values.constructor as new (length: number) => Values)(2 * values.length);
  larger.set(values);
  return larger;
}

/**
 * The base's triangles are the roots. Side k of a triangle leaves its corner k. Child k lies at that corner, and child 3 in
 * the middle, so the halves of side k are side k of child k and of the next.
 */
export class Forest {
  readonly roots: number;
  count: number;
  vertices: number;
  points: Float64Array;
  corners: Int32Array;
  /** For each side: the same one as a neighbour of the same level sees it. */
  across: Int32Array;
  /** The first of four, or 0 for a leaf. */
  child: Int32Array;
  private parent: Int32Array;
  /** Leaves that have got a split neighbour. */
  private readonly pending: number[] = [];

  /** `room` foretells the number of triangles of all levels. */
  constructor(
    private readonly base: Primary,
    room: number,
  ) {
    const { elements, facets: { twin, outer } } = base;
    const size = Math.max(room, elements.count, 4);
    [this.roots, this.count, this.vertices] = [elements.count, elements.count, elements.nodes];
    [this.points, this.corners, this.across, this.child, this.parent] = [new Float64Array(3 * (elements.nodes + (size >> 1))), new Int32Array(3 * size), new Int32Array(3 * size), new Int32Array(size), new Int32Array(size)];
    this.points.set(elements.points);
    this.corners.set(elements.corners);
    this.across.set(twin);
    for (const facet of outer) this.across[facet] = OUTER - facet;
  }

  /** The first child of the neighbour across a side, or 0. */
  childAcross(side: number): number {
    return this.across[side] < 0 ? 0 : this.child[(this.across[side] / 3) | 0];
  }

  /** The vertex that a split neighbour has put in the middle of a side. */
  hangingOn(side: number): number {
    const theirs = this.across[side] % 3;
    return this.corners[3 * (this.childAcross(side) + theirs) + following(theirs)];
  }

  /** Returns its first child. */
  split(triangle: number): number {
    if (this.child[triangle] > 0) return this.child[triangle];
    for (let k = 0; k < 3; k++) if (this.across[3 * triangle + k] === COARSER) this.split((this.across[3 * this.parent[triangle] + k] / 3) | 0);
    if (this.count + 4 > this.child.length) [this.corners, this.across, this.child, this.parent] = [this.corners, this.across, this.child, this.parent].map(grown);
    const { corners, across, parent } = this;
    const first = this.count, middle = first + 3;
    this.count += 4;
    for (let k = 0; k < 3; k++) {
      const side = 3 * triangle + k, next = following(k), other = across[side], theirs = this.childAcross(side);
      const vertex = theirs > 0 ? this.hangingOn(side) : this.addMidpoint(corners[side], corners[3 * triangle + next]);
      const near = 3 * (first + k) + k, far = 3 * (first + next) + k;
      corners[near] = corners[side];
      corners[3 * (first + k) + next] = corners[far] = corners[3 * middle + preceding(k)] = vertex;
      across[(across[3 * middle + next] = 3 * (first + k) + next)] = 3 * middle + next;
      if (theirs > 0) {
        across[(across[near] = 3 * (theirs + following(other % 3)) + (other % 3))] = near;
        across[(across[far] = 3 * (theirs + (other % 3)) + (other % 3))] = far;
      } else {
        across[near] = across[far] = other >= 0 ? COARSER : other;
        if (other >= 0) this.pending.push((other / 3) | 0);
      }
      parent[first + k] = triangle;
    }
    parent[middle] = triangle;
    return (this.child[triangle] = first);
  }

  /** Splits the leaves that have more than one split neighbour, so that one cut is enough to make each conform. */
  close(): void {
    for (let triangle = this.pending.pop(); triangle !== undefined; triangle = this.pending.pop()) {
      if (Math.sign(this.childAcross(3 * triangle)) + Math.sign(this.childAcross(3 * triangle + 1)) + Math.sign(this.childAcross(3 * triangle + 2)) > 1) this.split(triangle);
    }
  }

  private addMidpoint(from: number, to: number): number {
    if (3 * this.vertices === this.points.length) this.points = grown(this.points);
    const { points, base: { elements: { surface, period } } } = this;
    // The bits must not depend on which neighbour comes first.
    const forward = (points[3 * from] - points[3 * to] || points[3 * from + 1] - points[3 * to + 1] || points[3 * from + 2] - points[3 * to + 2]) > 0;
    const a = 3 * (forward ? from : to), b = 3 * (forward ? to : from), at = 3 * this.vertices;
    const x = points[a] + wrapped(points[b] - points[a], period[0]) / 2, y = points[a + 1] + wrapped(points[b + 1] - points[a + 1], period[1]) / 2, z = (points[a + 2] + points[b + 2]) / 2;
    const lift = surface instanceof Sphere ? 1 / Math.sqrt(x * x + y * y + z * z) : 1;
    points[at] = x * lift;
    points[at + 1] = y * lift;
    points[at + 2] = z * lift;
    return this.vertices++;
  }
}
