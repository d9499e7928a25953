// Vectors of three components, for setting up. Long lists of them are flat arrays.
import { cos, sin } from "../../base/math.js";

export type Vector = readonly [number, number, number];

export const vectorAt = (flat: Float64Array, index: number): Vector => [flat[3 * index], flat[3 * index + 1], flat[3 * index + 2]];
export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a: Vector, b: Vector): Vector => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
export const norm = (a: Vector): number => Math.sqrt(dot(a, a));
export const scaled = (a: Vector, factor: number): Vector => [a[0] * factor, a[1] * factor, a[2] * factor];
export const unit = (a: Vector): Vector => scaled(a, 1 / norm(a));
export const ORIGIN: Vector = [0, 0, 0];

/** a + factor b */
export const plus = (a: Vector, b: Vector, factor: number = 1): Vector => [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];

/** The part of `a` at right angles to a unit vector. */
export const across = (a: Vector, axis: Vector): Vector => plus(a, axis, -dot(a, axis));

export function vectorsOf(count: number, make: (index: number) => Vector): Float64Array {
  const flat = new Float64Array(3 * count);
  for (let index = 0; index < count; index++) {
    const vector = make(index);
    flat[3 * index] = vector[0];
    flat[3 * index + 1] = vector[1];
    flat[3 * index + 2] = vector[2];
  }
  return flat;
}

/** Turned anticlockwise about the x, y or z axis. */
export function turned(a: Vector, axis: number, radians: number): Vector {
  const [first, second] = [(axis + 1) % 3, (axis + 2) % 3];
  const result: [number, number, number] = [a[0], a[1], a[2]];
  result[first] = a[first] * cos(radians) - a[second] * sin(radians);
  result[second] = a[first] * sin(radians) + a[second] * cos(radians);
  return result;
}
