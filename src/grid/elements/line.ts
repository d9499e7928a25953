import { tabulate } from "../../base/arrays.js";
import { finite, listOfLength, wholeNumber } from "../../base/validate.js";
import { type Vector, norm, plus } from "../mesh/vectors.js";
import type { ElementMesh } from "./element-mesh.js";
import { locatorOf } from "./locator.js";

const MOST_POINTS = 1_000_000;
/** A line is moved by this share of its length, so that where it runs between elements it stays on one side. */
const ASIDE = 1e-9;

/** Values along a line. */
export interface Profile {
  /** From its start, in metres. */
  readonly distances: Float64Array;
  readonly values: Float64Array;
}

/** @internal Returns what takes an array on a mesh in a plane or a box at evenly spaced points, the two ends included. */
export function lineThrough(mesh: ElementMesh, from: readonly number[], to: readonly number[], points: number): (values: ArrayLike<number>) => Profile {
  const placeOf = (name: string, given: readonly number[]): Vector => {
    const [x, y, z = 0] = listOfLength(name, given, mesh.dimensions, "coordinates").map((value) => finite(name, value));
    return [x, y, z];
  };
  const [start, last] = [placeOf("from", from), wholeNumber("points", points, 2, MOST_POINTS) - 1];
  const [span, locate] = [plus(placeOf("to", to), start, -1), locatorOf(mesh.primary.elements, mesh.centring === "node")];
  const aside = plus(start, [1, Math.SQRT2, mesh.dimensions === 3 ? Math.PI : 0], ASIDE * norm(span));
  const rows = Array.from({ length: points }, (_, point) => {
    const row: [site: number, weight: number][] = [];
    locate(plus(aside, span, point / last), (site, weight) => void row.push([site, weight]));
    return row;
  });
  return (values) => ({
    distances: tabulate(points, (point) => (norm(span) * point) / last),
    values: tabulate(points, (point) => rows[point].reduce((sum, [site, weight]) => sum + weight * values[site], 0)),
  });
}
