import { once } from "../../base/once.js";
import { formatNumber } from "../../base/text.js";
import { Plane, Sphere, wrapped } from "../mesh/surface.js";
import type { Polygons } from "../mesh/topology.js";
import { ORIGIN, type Vector, cross, dot, norm, plus, scaled, unit, vectorAt } from "../mesh/vectors.js";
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

/** The space over a sphere. A point is its unit vector times its distance from the centre, in radii. */
export class Shell extends Sphere {
  override readonly coordinates: readonly string[] = ["lon", "lat", "x", "y", "z", "height"];

  override up(point: Vector): Vector {
    return unit(point);
  }

  override position(point: Vector): number[] {
    return [...super.position(unit(point)), (norm(point) - 1) * this.scale];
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
  /** Of a vector: 2 on a plane, and otherwise 3. */
  readonly components: number;
  /** Along x and y; 0 where it does not wrap. */
  readonly period: readonly [number, number];
  readonly nodes: number;
  readonly count: number;
  readonly start: Int32Array;
  readonly corners: Int32Array;
  /** That of each element, as `centre` gives it. */
  readonly centres: () => Float64Array = once(() => this.allCentres());

  constructor(
    readonly surface: Plane | Sphere,
    readonly points: Float64Array,
    { start, corners }: Polygons,
  ) {
    [this.dimensions, this.nodes, this.count, this.start, this.corners] = [surface instanceof Room || surface instanceof Shell ? 3 : 2, points.length / 3, start.length - 1, start, corners];
    [this.components, this.period] = surface instanceof Plane ? [this.dimensions, surface.period] : [3, [0, 0]];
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

  /** The mean of its corners, which on a sphere is lifted to their mean height. */
  centre(element: number): Vector {
    return vectorAt(this.centres(), element);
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
    const [{ surface }, position] = [this, this.surface.position(point)];
    return surface.coordinates.slice(0, surface instanceof Sphere ? 2 : 3).map((name, axis) => `${name} = ${formatNumber(position[axis], 6)}`).join(", ");
  }

  private allCentres(): Float64Array {
    const { points, start, corners, count, period: [east, north] } = this;
    const [centres, round] = [new Float64Array(3 * count), this.surface instanceof Sphere];
    for (let element = 0; element < count; element++) {
      const first = 3 * corners[start[element]], share = 1 / (start[element + 1] - start[element]);
      let x = 0, y = 0, z = 0, radii = 0;
      for (let corner = start[element]; corner < start[element + 1]; corner++) {
        const at = 3 * corners[corner];
        x += wrapped(points[at] - points[first], east);
        y += wrapped(points[at + 1] - points[first + 1], north);
        z += points[at + 2] - points[first + 2];
        if (round) radii += Math.sqrt(points[at] * points[at] + points[at + 1] * points[at + 1] + points[at + 2] * points[at + 2]);
      }
      x = points[first] + x * share;
      y = points[first + 1] + y * share;
      z = points[first + 2] + z * share;
      const lift = round ? (radii * share) / Math.sqrt(x * x + y * y + z * z) : 1;
      centres[3 * element] = x * lift;
      centres[3 * element + 1] = y * lift;
      centres[3 * element + 2] = z * lift;
    }
    return centres;
  }
}
