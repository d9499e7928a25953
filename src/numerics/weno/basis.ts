// The polynomials of one cell (Tsoutsanis and Drikakis 2016, eqs. 19 to 25 and 36).
import { solveBanded } from "../../base/linear.js";
import { ORIGIN, type Vector, cross, dot, plus, scaled } from "../../grid/mesh/vectors.js";
import { cellRule } from "./rules.js";

/** Those of degree 1 and more. */
export const termsOf = (degree: number, dimensions: number): number => ((degree + 1) * (degree + 2) * (dimensions === 2 ? 3 : degree + 3)) / 6 - 1;

/** The monomials up to a degree, from the constant up. Each but that is an earlier one times a coordinate. */
interface Monomials {
  readonly powers: readonly Vector[];
  readonly earlier: Int32Array;
  readonly axes: Int32Array;
}

const known: Monomials[] = [];

function monomialsOf(degree: number, dimensions: number): Monomials {
  if (known[2 * degree + dimensions]) return known[2 * degree + dimensions];
  const [powers, earlier, axes]: [Vector[], number[], number[]] = [[ORIGIN], [0], [0]];
  for (let term = 0; powers[term][0] + powers[term][1] + powers[term][2] < degree; term++) {
    for (let axis = axes[term]; axis < dimensions; axis++) {
      powers.push(plus(powers[term], [Number(axis === 0), Number(axis === 1), Number(axis === 2)]));
      earlier.push(term);
      axes.push(axis);
    }
  }
  return (known[2 * degree + dimensions] = { powers, earlier: Int32Array.from(earlier), axes: Int32Array.from(axes) });
}

/** For each entry of the lower triangle of the smoothness matrix: the moments that make it up, each with a factor. */
type Recipe = readonly (readonly [entry: number, moment: number, factor: number])[];

const recipes: Recipe[] = [];
const falling = (power: number, times: number): number => (times === 0 ? 1 : power * falling(power - 1, times - 1));

function recipeOf(degree: number, dimensions: number): Recipe {
  if (recipes[2 * degree + dimensions]) return recipes[2 * degree + dimensions];
  const terms = monomialsOf(degree, dimensions).powers.slice(1);
  const moments = new Map(monomialsOf(2 * degree - 2, dimensions).powers.map((power, moment) => [power.join(), moment]));
  const factorOf = (power: Vector, derivative: Vector): number => power.reduce((factor, each, axis) => factor * falling(each, derivative[axis]), 1);
  const parts = terms.flatMap((a, row) => terms.slice(0, row + 1).flatMap((b, column) => terms.flatMap((derivative) => {
    const factor = factorOf(a, derivative) * factorOf(b, derivative);
    return factor === 0 ? [] : [[row * terms.length + column, moments.get(plus(plus(a, b), derivative, -2).join()) as number, factor] as const];
  })));
  return (recipes[2 * degree + dimensions] = parts);
}

/**
 * By dimensions and corners: the edges whose mean is each axis of the reference frame. They make a simplex, a
 * parallelogram or a parallelepiped the unit one.
 */
const AXES: Readonly<Record<string, readonly string[]>> = {
  "2 3": ["01", "02"],
  "2 4": ["01 32", "03 12"],
  "3 4": ["01", "02", "03"],
  "3 5": ["01 32", "03 12", "04 14 24 34"],
  "3 6": ["01 34", "02 35", "03 14 25"],
  "3 8": ["01 32 45 76", "03 12 47 56", "04 15 26 37"],
};

/** The rows of the inverse Jacobian. */
function frameOf(outline: readonly Vector[], dimensions: number): Vector[] {
  const meanEdge = (edges: string[]): Vector => edges.reduce((sum, [from, to]) => plus(sum, plus(outline[Number(to)], outline[Number(from)], -1), 1 / edges.length), ORIGIN);
  const [a, b, c = [0, 0, 1] as const] = AXES[`${dimensions} ${outline.length}`].map((edges) => meanEdge(edges.split(" ")));
  return [cross(b, c), cross(c, a), cross(a, b)].map((row) => scaled(row, 1 / dot(a, cross(b, c))));
}

/** A rule of one point. */
const POINT = Float64Array.of(0, 0, 0, 1);
/** Scratch for a place in the reference frame, and for its monomials up to degree 6. */
const [mapped, products] = [new Float64Array(3), new Float64Array(termsOf(6, 3) + 1)];

/**
 * Monomials in the cell's reference frame, less their means. The smoothness matrix Q = L Lᵀ is kept as its factor, and
 * kernels work with Lᵀ times the coefficients, whose squares sum to the indicator.
 */
export class Basis {
  readonly terms: number;
  private readonly frame: readonly Vector[];
  private readonly means: Float64Array;
  private readonly factor: Float64Array;

  /** `outline` is seen from the cell's centre, as are all places. */
  constructor(
    outline: readonly Vector[],
    private readonly dimensions: number,
    private readonly degree: number,
  ) {
    const terms = (this.terms = termsOf(degree, dimensions));
    this.frame = frameOf(outline, dimensions);
    const moments = this.momentsOf(cellRule(outline, dimensions, 2 * degree - 2), ORIGIN, 2 * degree - 2);
    const mappedVolume = dot(this.frame[0], cross(this.frame[1], this.frame[2]));
    this.means = moments.slice(1, terms + 1).map((moment) => moment / moments[0]);
    this.factor = new Float64Array(terms * terms);
    for (const part of recipeOf(degree, dimensions)) this.factor[part[0]] += mappedVolume * part[2] * moments[part[1]];
    solveBanded(this.factor, terms, new Float64Array(terms));
  }

  /** In the reference frame. */
  distanceTo(place: Vector): number {
    return Math.sqrt(this.frame.reduce((sum, row) => sum + dot(row, place) ** 2, 0));
  }

  /** The volume of a cell with that rule and centre, and then the integral of each polynomial over it (eq. 28). */
  integralsOver(rule: Float64Array, centre: Vector): Float64Array {
    const moments = this.momentsOf(rule, centre, this.degree);
    for (let term = 0; term < this.terms; term++) moments[term + 1] -= moments[0] * this.means[term];
    return moments;
  }

  /** Changes the rows of a matrix that gives coefficients of the monomials into those that give the kernels'. */
  forKernels(matrix: Float64Array): Float64Array {
    const { terms, factor } = this;
    const columns = matrix.length / terms;
    for (let row = 0; row < terms; row++) {
      for (let column = 0; column < columns; column++) matrix[row * columns + column] *= factor[row * terms + row];
      for (let later = row + 1; later < terms; later++) {
        const share = factor[later * terms + row];
        for (let column = 0; column < columns; column++) matrix[row * columns + column] += share * matrix[later * columns + column];
      }
    }
    return matrix;
  }

  /** What each of the kernels' coefficients adds to the cell's mean at a place. */
  valuesAt(place: Vector): Float64Array {
    const { terms, factor } = this;
    const values = this.integralsOver(POINT, place).subarray(1);
    for (let row = 0; row < terms; row++) {
      for (let column = 0; column < row; column++) values[row] -= factor[row * terms + column] * values[column];
      values[row] /= factor[row * terms + row];
    }
    return values;
  }

  private momentsOf(rule: Float64Array, centre: Vector, degree: number): Float64Array {
    const { earlier, axes } = monomialsOf(degree, this.dimensions), { frame } = this;
    const moments = new Float64Array(earlier.length);
    for (let at = 0; at < rule.length; at += 4) {
      const x = centre[0] + rule[at], y = centre[1] + rule[at + 1], z = centre[2] + rule[at + 2];
      for (let axis = 0; axis < 3; axis++) mapped[axis] = frame[axis][0] * x + frame[axis][1] * y + frame[axis][2] * z;
      moments[0] += products[0] = rule[at + 3];
      for (let term = 1; term < moments.length; term++) moments[term] += products[term] = products[earlier[term]] * mapped[axes[term]];
    }
    return moments;
  }
}
