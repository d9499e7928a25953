// Three mirrors generate the icosahedron's 120 symmetries, so the nodes in the wedge between them fix all the others.
import { UNIT_SPHERE } from "./surface.js";
import { type Vector, cross, dot, plus, unit, vectorAt } from "./vectors.js";

export interface Mirror {
  /** It points into the wedge. */
  readonly normal: Vector;
  /** The node that each node is reflected onto. */
  readonly image: Int32Array;
}

const reflected = (point: Vector, normal: Vector): Vector => plus(point, normal, -2 * dot(point, normal));

/** Nodes 0, 2 and 4 of the icosahedron must be a face. */
export function mirrorsOf(points: Float64Array): Mirror[] {
  const nodes = Array.from({ length: 12 }, (_, node) => vectorAt(points, node));
  const wedge = [[0], [0, 2], [0, 2, 4]].map((some) => UNIT_SPHERE.mean(some.map((node) => nodes[node])));
  return wedge.map((corner, k) => {
    const normal = unit(cross(corner, wedge[(k + 1) % 3]));
    return { normal, image: Int32Array.from(nodes, (node) => nodes.findIndex((other) => dot(other, reflected(node, normal)) > 0.99)) };
  });
}

export class Wedge {
  /** Its nodes from the pole outward, so that neighbours are near in the list. */
  readonly nodes: number[];
  /** For every node of the mesh, the entry of `nodes` of which it is an image. */
  readonly original: Int32Array;
  /** How many images each of `nodes` has, itself included. */
  readonly images: number[];
  private readonly parent: Int32Array;
  private readonly mirror: Int8Array;

  constructor(
    private readonly points: Float64Array,
    private readonly mirrors: readonly Mirror[],
  ) {
    const count = points.length / 3;
    this.nodes = [...Array(count).keys()].filter((node) => points[3 * node + 2] > 0.7 && mirrors.every(({ normal }) => dot(normal, vectorAt(points, node)) > -1e-9));
    this.nodes.sort((a, b) => points[3 * b + 2] - points[3 * a + 2]);
    [this.original, this.parent, this.mirror] = [new Int32Array(count).fill(-1), new Int32Array(count).fill(-1), new Int8Array(count)];
    this.images = this.nodes.map((first, entry) => {
      const orbit = [first];
      this.original[first] = entry;
      for (const node of orbit) {
        for (let k = 0; k < mirrors.length; k++) {
          const image = mirrors[k].image[node];
          if (this.original[image] >= 0) continue;
          this.original[image] = entry;
          this.parent[image] = node;
          this.mirror[image] = k;
          orbit.push(image);
        }
      }
      return orbit.length;
    });
  }

  /** The directions in which one of `nodes` can move and keep the symmetry: none on two mirrors, and along one. */
  freedoms(node: number): Vector[] {
    const point = vectorAt(this.points, node);
    const on = this.mirrors.filter(({ image }) => image[node] === node);
    if (on.length > 0) return on.length > 1 ? [] : [unit(cross(on[0].normal, point))];
    return [UNIT_SPHERE.east(point), UNIT_SPHERE.north(point)];
  }

  /** Where any node is when the wedge's are at `places`. */
  place(node: number, places: readonly Vector[]): Vector {
    return this.parent[node] < 0 ? places[this.original[node]] : reflected(this.place(this.parent[node], places), this.mirrors[this.mirror[node]].normal);
  }
}
