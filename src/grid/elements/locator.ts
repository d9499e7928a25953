// Finds the element that holds any one point, through buckets of a regular grid.
import { product } from "../../base/arrays.js";
import { pow } from "../../base/math.js";
import type { AddEntry } from "../mesh/sparse.js";
import { type Vector, plus } from "../mesh/vectors.js";
import type { Elements } from "./elements.js";
import { allOf, barycentric, boxAround, eachIndex, leastOf } from "./locate.js";

/** A point this far outside an element, as a share of it, still takes its value if no other is nearer. Two meshes of one curved outline differ so. */
const SLACK = 0.5;

/** Returns what adds a point's weights on nodes, or else on elements. A point outside the mesh gets NaN. */
export function locatorOf(elements: Elements, onNodes: boolean): (point: Vector, add: AddEntry) => void {
  const { dimensions, count, period } = elements;
  const outlineOf = (element: number): Vector[] => elements.outline(element).map((corner) => plus(corner, elements.at(elements.cornersOf(element)[0])));
  const [low, high] = boxAround(allOf(elements.points));
  const lengths = low.map((end, axis) => period[axis] || high[axis] - end || 1);
  const side = pow(product(lengths.slice(0, dimensions)) / count, 1 / dimensions);
  const shape = lengths.map((length, axis) => (axis < dimensions ? Math.min(count, Math.ceil(length / side)) : 1));
  const indicesOf = (point: readonly number[]): number[] =>
    point.map((place, axis) => {
      const index = Math.floor(((place - low[axis]) / lengths[axis]) * shape[axis]);
      return period[axis] ? index : Math.max(0, Math.min(shape[axis] - 1, index));
    });
  const bucketOf = (...indices: number[]): number => indices.reduce((flat, index, axis) => flat * shape[axis] + index - shape[axis] * Math.floor(index / shape[axis]), 0);
  const buckets = Array.from({ length: product(shape) }, (): number[] => []);
  for (let element = 0; element < count; element++) {
    const [from, to] = boxAround(outlineOf(element));
    const margin = plus(to, from, -1);
    eachIndex(indicesOf(plus(from, margin, -SLACK / 2)), indicesOf(plus(to, margin, SLACK / 2)), (i, j, k) => void buckets[bucketOf(i, j, k)].push(element));
  }
  const weighers = new Map<number, ReturnType<typeof barycentric>[]>();
  const weighersOf = (element: number): ReturnType<typeof barycentric>[] => {
    const known = weighers.get(element);
    if (known) return known;
    const outline = elements.outline(element);
    return weighers.set(element, elements.shapeOf(element).simplices.map((simplex) => barycentric(simplex.map((corner) => outline[corner])))).get(element) ?? [];
  };
  return (point, add) => {
    let [deepest, holder, piece, weights]: [number, number, number, ArrayLike<number>] = [-SLACK, -1, 0, []];
    for (const element of buckets[bucketOf(...indicesOf(point))]) {
      const seen = elements.surface.chord(elements.at(elements.corners[elements.start[element]]), point);
      weighersOf(element).forEach((weigh, simplex) => {
        const own = weigh(...seen), depth = leastOf(own);
        if (depth > deepest) [deepest, holder, piece, weights] = [depth, element, simplex, own.map((weight) => Math.max(0, weight))];
      });
      if (deepest >= 0) break;
    }
    if (holder < 0 || !onNodes) return add(Math.max(0, holder), holder < 0 ? NaN : 1);
    const total = Array.from(weights).reduce((all, weight) => all + weight);
    elements.shapeOf(holder).simplices[piece].forEach((corner, k) => add(elements.cornersOf(holder)[corner], weights[k] / total));
  };
}
