// Finds the elements that hold given points, by going through the elements and not through the points.
import { Sparse } from "../mesh/sparse.js";
import { type Vector, cross, dot, plus, scaled, vectorAt } from "../mesh/vectors.js";
import type { StructuredGrid } from "../structured.js";
import type { Elements } from "./elements.js";

/** A point this far outside a solid, as a share of it, still takes its value if no other holds it. Warped faces leave such gaps. */
const [WARP_SLACK, ROUND_OFF] = [0.15, 1e-9];

export type Box = readonly [low: Vector, high: Vector];

export function boxAround(points: Iterable<Vector>): Box {
  const [low, high] = [[Infinity, Infinity, Infinity], [-Infinity, -Infinity, -Infinity]];
  for (const point of points) {
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(low[axis], point[axis]);
      high[axis] = Math.max(high[axis], point[axis]);
    }
  }
  return [low, high] as unknown as Box;
}

export function* allOf(points: Float64Array): Generator<Vector> {
  for (let index = 0; index < points.length / 3; index++) yield vectorAt(points, index);
}

/** Returns what gives a point's weights on the corners of a triangle or a tetrahedron, in an array that it reuses. */
export function barycentric([first, ...others]: readonly Vector[]): (x: number, y: number, z: number) => Float64Array {
  const [a, b, c = [0, 0, 1]] = others.map((corner): Vector => plus(corner, first, -1));
  const [rows, weights] = [[cross(b, c), cross(c, a), cross(a, b)].map((row) => scaled(row, 1 / dot(a, cross(b, c)))), new Float64Array(others.length + 1)];
  return (x, y, z) => {
    weights[0] = 1;
    for (let k = 1; k < weights.length; k++) weights[0] -= weights[k] = rows[k - 1][0] * (x - first[0]) + rows[k - 1][1] * (y - first[1]) + rows[k - 1][2] * (z - first[2]);
    return weights;
  };
}

export const leastOf = (weights: Float64Array): number => Math.min(weights[0], weights[1], weights[2], weights[weights.length - 1]);

/** Visits the whole numbers from `first` to `last` along three axes. */
export function eachIndex(first: readonly number[], last: readonly number[], visit: (i: number, j: number, k: number) => void): void {
  for (let i = first[0]; i <= last[0]; i++) for (let j = first[1]; j <= last[1]; j++) for (let k = first[2]; k <= last[2]; k++) visit(i, j, k);
}

/** The weights of a grid's cells on nodes, or else on elements. Cells outside the mesh get NaN. */
export function samplingOn(elements: Elements, onNodes: boolean, grid: StructuredGrid): Sparse {
  const axes = [0, 1, 2].map((axis) => grid.axes[axis] ?? { cells: 1, first: 0, spacing: 1 });
  const [width, wraps] = [onNodes ? elements.dimensions + 1 : 1, [...elements.period, 0]];
  const [depths, columns, weights] = [new Float32Array(grid.cells).fill(-Infinity), new Int32Array(width * grid.cells), new Float64Array(width * grid.cells).fill(NaN)];
  const wrapped = (index: number, axis: number): number => (index + axes[axis].cells) % axes[axis].cells;
  for (let element = 0; element < elements.count; element++) {
    const corners = elements.cornersOf(element);
    const outline = elements.outline(element).map((corner) => plus(corner, elements.at(corners[0])));
    const [first, last] = boxAround(outline).map((end, high) =>
      axes.map(({ cells, first: origin, spacing }, axis) => {
        const index = high ? Math.floor((end[axis] - origin) / spacing) : Math.ceil((end[axis] - origin) / spacing);
        return wraps[axis] > 0 ? index : high ? Math.min(cells - 1, index) : Math.max(0, index);
      }),
    );
    if (first.some((index, axis) => index > last[axis])) continue;
    const slack = elements.dimensions === 3 && corners.length > 4 ? WARP_SLACK : ROUND_OFF;
    for (const simplex of elements.shapeOf(element).simplices) {
      const weightsAt = barycentric(simplex.map((corner) => outline[corner]));
      eachIndex(first, last, (i, j, k) => {
        const own = weightsAt(axes[0].first + i * axes[0].spacing, axes[1].first + j * axes[1].spacing, axes[2].first + k * axes[2].spacing);
        const depth = leastOf(own);
        if (!(depth > -slack)) return;
        const flat = (wrapped(i, 0) * axes[1].cells + wrapped(j, 1)) * axes[2].cells + k;
        if (depth <= depths[flat]) return;
        depths[flat] = depth;
        let total = 0;
        for (let n = 0; n < own.length; n++) total += Math.max(0, own[n]);
        for (let n = 0; n < width; n++) {
          columns[width * flat + n] = onNodes ? corners[simplex[n]] : element;
          weights[width * flat + n] = onNodes ? Math.max(0, own[n]) / total : 1;
        }
      });
    }
  }
  return tableOf(width, columns, weights);
}

/** Each row has `width` entries. */
export function tableOf(width: number, columns: Int32Array, weights: Float64Array): Sparse {
  return new Sparse(columns.length / width, (row, add) => {
    for (let at = width * row; at < width * (row + 1); at++) add(columns[at], weights[at]);
  });
}
