import { formatNumber } from "../../base/text.js";
import { Plane } from "../mesh/surface.js";
import type { Polygons } from "../mesh/topology.js";
import { ORIGIN, type Vector, cross, dot, plus, scaled, vectorAt } from "../mesh/vectors.js";
import { type Shape, shapeWith } from "./shapes.js";

/** The space over a plane, which wraps as the plane does. */
export class Room extends Plane {
  override readonly coordinates: readonly string[] = ["x", "y", "z"];

  override chord(from: Vector, to: Vector): Vector {
    const [x, y] = super.chord(from, to);
    return [x, y, to[2] - from[2]];
  }

  override position([x, y, z]: Vector): number[] {
    return [x, y, z];
  }
}

export const meanOf = (points: readonly Vector[]): Vector => scaled(points.reduce((sum, point) => plus(sum, point), ORIGIN), 1 / points.length);

/** The area and direction of a side from `a` to `b` in two dimensions, or of the triangle that they form with `middle` in three. */
export function outward(dimensions: number, a: Vector, b: Vector, middle: Vector): Vector {
  return dimensions === 2 ? [b[1] - a[1], a[0] - b[0], 0] : scaled(cross(plus(b, a, -1), plus(middle, a, -1)), 1 / 2);
}

/** The piece of an element between its centre, the centre of a facet, and one edge of that. */
export type WedgeVisitor = (facet: number, from: number, to: number, middle: Vector, area: Vector, volume: number) => void;

/** Nodes, and the corners of each element. */
export class Elements {
  readonly dimensions: number;
  readonly nodes: number;
  readonly count: number;
  readonly start: Int32Array;
  readonly corners: Int32Array;

  constructor(
    readonly surface: Plane,
    readonly points: Float64Array,
    { start, corners }: Polygons,
  ) {
    [this.dimensions, this.nodes, this.count, this.start, this.corners] = [surface.coordinates.length, points.length / 3, start.length - 1, start, corners];
  }

  at(node: number): Vector {
    return vectorAt(this.points, node);
  }

  cornersOf(element: number): Int32Array {
    return this.corners.subarray(this.start[element], this.start[element + 1]);
  }

  shapeOf(element: number): Shape {
    return shapeWith(this.start[element + 1] - this.start[element], this.dimensions) as Shape;
  }

  /** Its corners as seen from the first, which undoes the wrapping. */
  outline(element: number): Vector[] {
    const [outline, first]: [Vector[], Vector] = [[], this.at(this.corners[this.start[element]])];
    for (let at = this.start[element]; at < this.start[element + 1]; at++) outline.push(this.surface.chord(first, this.at(this.corners[at])));
    return outline;
  }

  /** The mean of its corners. */
  centre(element: number): Vector {
    return plus(this.at(this.corners[this.start[element]]), meanOf(this.outline(element)));
  }

  /** Corners and facets are counted within the element, and points are as in `outline`. */
  eachWedge(element: number, outline: readonly Vector[], centre: Vector, visit: WedgeVisitor): void {
    const { dimensions } = this;
    this.shapeOf(element).facets.forEach((corners, facet) => {
      const middle = meanOf(corners.map((corner) => outline[corner]));
      for (let k = 0; k < (dimensions === 2 ? 1 : corners.length); k++) {
        const [from, to] = [corners[k], corners[(k + 1) % corners.length]];
        const area = outward(dimensions, outline[from], outline[to], middle);
        visit(facet, from, to, middle, area, dot(area, plus(middle, centre, -1)) / dimensions);
      }
    });
  }

  describePlace(point: Vector): string {
    return this.surface.coordinates.map((name, axis) => `${name} = ${formatNumber(point[axis], 6)}`).join(", ");
  }
}
