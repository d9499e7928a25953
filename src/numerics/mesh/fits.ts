// The least-squares polynomial of each cell, in its tangent plane (Skamarock and Menchaca 2010, section 2).
import { pseudoInverse } from "../../base/linear.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import { badMesh } from "../../grid/mesh/topology.js";
import { type Vector, cross, dot, scaled } from "../../grid/mesh/vectors.js";
import { GAUSS_POINTS } from "../quadrature.js";
import type { LeastSquaresScheme } from "./scheme.js";

type Pair = readonly [number, number];

/** Lashley 2002. */
const CENTRE_WEIGHT = 1000;

/** Monomials up to an order, the constant included. */
export const termsOf = (order: number): number => ((order + 1) * (order + 2)) / 2;

/** 1, x, y, x², xy, y², and so on. */
function monomials(x: number, y: number, order: number, values: Float64Array): void {
  values[0] = 1;
  for (let degree = 1, at = 1; degree <= order; degree++, at++) {
    for (let k = 0; k < degree; k++, at++) values[at] = x * values[at - degree];
    values[at] = y * values[at - degree - 1];
  }
}

/** The means of the monomials over a polygon. One of degree d is the divergence of itself times (x, y) / (d + 2). */
function meansOver(outline: readonly Pair[], order: number): Float64Array {
  const [means, values] = [new Float64Array(termsOf(order)), new Float64Array(termsOf(order))];
  outline.forEach((a, k) => {
    const b = outline[(k + 1) % outline.length];
    for (const point of GAUSS_POINTS) {
      monomials(a[0] + point[0] * (b[0] - a[0]), a[1] + point[0] * (b[1] - a[1]), order, values);
      for (let term = 0; term < means.length; term++) means[term] += point[1] * (a[0] * b[1] - a[1] * b[0]) * values[term];
    }
  });
  const twiceArea = means[0];
  for (let degree = 0, term = 0; degree <= order; degree++) for (let k = 0; k <= degree; k++) means[term++] *= 2 / (degree + 2) / twiceArea;
  return means;
}

function leastSquares(points: readonly Pair[], order: number, centre: LeastSquaresScheme["centre"]): Float64Array | undefined {
  // With a weighted centre the constant is a further unknown, and the centre a further point.
  const extra = Number(centre === "weight");
  const [rows, count, values] = [points.length + extra, termsOf(order) - 1 + extra, new Float64Array(termsOf(order))];
  const columns = new Float64Array(rows * count);
  points.forEach((point, row) => {
    monomials(point[0], point[1], order, values);
    for (let k = 0; k < count; k++) columns[k * rows + row] = values[k + 1 - extra];
  });
  if (extra) columns[points.length] = CENTRE_WEIGHT;
  const inverse = pseudoInverse(columns, rows);
  return extra ? inverse?.filter((_, at) => at >= rows && at % rows < points.length) : inverse;
}

/** From the planes through the centre and each two neighbours (Mittal and Skamarock 2010, eqs. 3 and 4). */
function triangleGradient(ring: readonly Pair[], byArea: boolean): Float64Array {
  const weights = new Float64Array(2 * ring.length);
  let total = 0;
  ring.forEach((a, k) => {
    const next = (k + 1) % ring.length;
    const b = ring[next];
    const twiceArea = a[0] * b[1] - a[1] * b[0];
    const share = byArea ? 1 : 1 / twiceArea;
    total += share * twiceArea;
    weights[k] += share * b[1];
    weights[ring.length + k] -= share * b[0];
    weights[next] -= share * a[1];
    weights[ring.length + next] += share * a[0];
  });
  return weights.map((weight) => weight / total);
}

/** Gauss's theorem, with the value at each corner from the plane through the three centres round it (Tomita et al. 2001). */
function greenGaussGradient(ring: readonly Pair[], outline: readonly Pair[]): Float64Array {
  const { length } = ring;
  const weights = new Float64Array(2 * length);
  const twiceArea = outline.reduce((sum, a, k) => sum + a[0] * outline[(k + 1) % length][1] - a[1] * outline[(k + 1) % length][0], 0);
  outline.forEach(([x, y], k) => {
    const [before, after] = [(k + length - 1) % length, (k + 1) % length];
    const [a, b] = [ring[before], ring[k]];
    const scale = 1 / ((a[0] * b[1] - a[1] * b[0]) * twiceArea);
    for (const [neighbour, share] of [[before, x * b[1] - y * b[0]], [k, a[0] * y - a[1] * x]]) {
      weights[neighbour] += scale * share * (outline[after][1] - outline[before][1]);
      weights[length + neighbour] -= scale * share * (outline[after][0] - outline[before][0]);
    }
  });
  return weights;
}

export interface Fit {
  /** Row k gives the coefficient of monomial k + 1 from the stencil's differences from the cell's value. */
  readonly weights: Float64Array;
  /** In the tangent plane, in widths of the cell. */
  readonly outline: readonly Pair[];
  /** Of the monomials over the cell. */
  readonly means: Float64Array;
}

/** One ring of cells up to order 2 and two beyond, as far as those hold enough. It is empty if it would pass the rim of a rank's part. */
export function stencilOf({ topology }: Mesh, cell: number, { order, gradient }: LeastSquaresScheme): number[] {
  if (topology.atRim(cell)) return [];
  if (gradient !== "quadratic") return topology.sidesOf(cell).map((side) => topology.neighbour(side));
  let cells = topology.widened([cell]);
  for (let rings = 1; rings < 4 && ((order > 2 && rings < 2) || cells.length < termsOf(Math.max(2, order))); rings++) {
    if (cells.some((other) => topology.atRim(other))) return [];
    cells = topology.widened(cells);
  }
  return cells.slice(1);
}

export function fitOf(mesh: Mesh, cell: number, stencil: readonly number[], { order, gradient, centre }: LeastSquaresScheme): Fit {
  const [{ surface }, middle] = [mesh, mesh.at(cell)];
  const first = scaled(surface.east(middle), 1 / Math.sqrt(mesh.areas()[cell]));
  const second = cross(surface.up(middle), first);
  const mapped = (point: Vector): Pair => {
    const offset = surface.offset(middle, point);
    return [dot(offset, first), dot(offset, second)];
  };
  const [points, outline] = [stencil.map((other) => mapped(mesh.at(other))), mesh.outline(cell).map(mapped)];
  const weights =
    gradient === "quadratic" ? leastSquares(points, Math.max(2, order), centre) : gradient === "green-gauss" ? greenGaussGradient(points, outline) : triangleGradient(points, gradient === "triangles");
  if (!weights?.every(Number.isFinite)) {
    throw badMesh("cell", mesh.numberOf(cell), `The ${stencil.length} cells round ${mesh.describeCell([mesh.numberOf(cell)])} do not fix a polynomial of order ${Math.max(2, order)}. Use a finer mesh, a lower order, or order 1 with another gradient.`);
  }
  return { weights, outline, means: meansOver(outline, order) };
}
