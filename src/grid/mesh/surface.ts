// What a mesh lies on. Schemes are set up in these words alone, so each works on a sphere and on a plane.
import { atan2, cos, sin } from "../../base/math.js";
import { DEGREE } from "../structured.js";
import { ORIGIN, type Vector, across, cross, dot, norm, plus, scaled, unit } from "./vectors.js";

/** Points are unit vectors on a sphere, and metres with z = 0 on a plane. Lengths and areas are in metres. */
export abstract class Surface {
  /** What formulas call the entries of `position`. */
  abstract readonly coordinates: readonly string[];
  /** Metres in one unit of the points. */
  abstract readonly scale: number;

  abstract up(point: Vector): Vector;
  /** The straight line between two points, in their units. */
  abstract chord(from: Vector, to: Vector): Vector;
  /** The nearest point of the surface. */
  abstract onto(point: Vector): Vector;
  abstract distance(a: Vector, b: Vector): number;
  /** Positive if the corners run anticlockwise. */
  abstract area(a: Vector, b: Vector, c: Vector): number;
  abstract circumcentre(a: Vector, b: Vector, c: Vector): Vector;
  abstract position(point: Vector): number[];
  abstract east(point: Vector): Vector;

  north(point: Vector): Vector {
    return cross(this.up(point), this.east(point));
  }

  midpoint(a: Vector, b: Vector): Vector {
    return this.onto(plus(a, this.chord(a, b), 0.5));
  }

  mean(points: readonly Vector[]): Vector {
    return this.onto(plus(points[0], points.reduce((sum, point) => plus(sum, this.chord(points[0], point)), ORIGIN), 1 / points.length));
  }

  /** `to` dropped onto the tangent plane at `from`. */
  projection(from: Vector, to: Vector): Vector {
    return scaled(across(this.chord(from, to), this.up(from)), this.scale);
  }

  /** `to` in the tangent plane at `from`, at its true distance and bearing. */
  offset(from: Vector, to: Vector): Vector {
    const projected = this.projection(from, to);
    return scaled(projected, this.distance(from, to) / (norm(projected) || 1));
  }

  barycentric(point: Vector, a: Vector, b: Vector, c: Vector): Vector {
    const areas: Vector = [this.area(point, b, c), this.area(point, c, a), this.area(point, a, b)];
    return scaled(areas, 1 / (areas[0] + areas[1] + areas[2]));
  }
}

/** Arcs and areas come from atan2 of differences, which keeps their digits however short they are. */
export class Sphere extends Surface {
  readonly coordinates: readonly string[] = ["lon", "lat", "x", "y", "z"];

  constructor(readonly scale: number) {
    super();
  }

  up(point: Vector): Vector {
    return point;
  }

  chord(from: Vector, to: Vector): Vector {
    return plus(to, from, -1);
  }

  onto(point: Vector): Vector {
    return unit(point);
  }

  distance(a: Vector, b: Vector): number {
    return this.scale * atan2(norm(cross(a, plus(b, a, -1))), dot(a, b));
  }

  area(a: Vector, b: Vector, c: Vector): number {
    return 2 * this.scale ** 2 * atan2(dot(a, cross(plus(b, a, -1), plus(c, a, -1))), 1 + dot(a, b) + dot(b, c) + dot(c, a));
  }

  circumcentre(a: Vector, b: Vector, c: Vector): Vector {
    return unit(cross(plus(b, a, -1), plus(c, a, -1)));
  }

  position([x, y, z]: Vector): number[] {
    return [atan2(y, x) / DEGREE, atan2(z, Math.sqrt(x * x + y * y)) / DEGREE, x, y, z];
  }

  /** At a pole, that of the longitude which `position` gives. */
  east([x, y]: Vector): Vector {
    const length = Math.sqrt(x * x + y * y);
    return length > 0 ? [-y / length, x / length, 0] : [0, cos(atan2(y, x)), 0];
  }
}

export const UNIT_SPHERE: Sphere = new Sphere(1);

export function pointAt(lon: number, lat: number): Vector {
  return [cos(lat * DEGREE) * cos(lon * DEGREE), cos(lat * DEGREE) * sin(lon * DEGREE), sin(lat * DEGREE)];
}

/** The shortest of a difference's periodic images. A period of 0 means none. */
export const wrapped = (difference: number, period: number): number => (period > 0 ? difference - period * Math.round(difference / period) : difference);

export class Plane extends Surface {
  readonly coordinates: readonly string[] = ["x", "y"];
  readonly scale: number = 1;

  constructor(readonly period: readonly [number, number]) {
    super();
  }

  up(): Vector {
    return [0, 0, 1];
  }

  chord(from: Vector, to: Vector): Vector {
    return [wrapped(to[0] - from[0], this.period[0]), wrapped(to[1] - from[1], this.period[1]), 0];
  }

  onto(point: Vector): Vector {
    return point;
  }

  distance(a: Vector, b: Vector): number {
    return norm(this.chord(a, b));
  }

  area(a: Vector, b: Vector, c: Vector): number {
    return cross(this.chord(a, b), this.chord(a, c))[2] / 2;
  }

  circumcentre(a: Vector, b: Vector, c: Vector): Vector {
    const [p, q] = [this.chord(a, b), this.chord(a, c)];
    return plus(a, cross(plus(scaled(q, dot(p, p)), p, -dot(q, q)), this.up()), 1 / (4 * this.area(a, b, c)));
  }

  position([x, y]: Vector): number[] {
    return [x, y];
  }

  east(): Vector {
    return [1, 0, 0];
  }
}
