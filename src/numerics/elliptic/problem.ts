// A user's own elliptic problem, put on a grid.
import { strideOf, unflatten } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { checkArray, listOfLength, oneOf, positive } from "../../base/validate.js";
import { anyOver, indexAlong, meanOnFaces, neighbours, sumsOver } from "../../grid/across.js";
import type { Field, Space } from "../../grid/space.js";
import type { StructuredGrid } from "../../grid/structured.js";
import { type FieldInput, Scope } from "../formula/scope.js";
import { CollocatedOperator, paritySets } from "./collocated.js";
import type { Gcr, Operator } from "./gcr.js";
import { type Preconditioner, gcrFields, gridGcr } from "./preconditioners.js";
import type { EllipticOptions } from "./solver.js";
import { Stencil, type StencilWeights } from "./stencil.js";

export const STENCILS = ["compact", "collocated"] as const;

/** How far a right side may be from having a solution, relative to its size, in roundings. */
const BALANCED = 1e6;

function stencilOf({ boundary, radius }: StructuredGrid, options: EllipticOptions): (typeof STENCILS)[number] {
  const stencil = oneOf("stencil", options.stencil ?? (boundary.flat().includes("rigid") ? "collocated" : "compact"), STENCILS);
  const wall = stencil === "compact" ? "wall" : "rigid";
  if (radius !== undefined || boundary.flat().some((edge) => edge !== "periodic" && edge !== wall)) {
    throw invalidOption("boundary", `The ${stencil} stencil needs a Cartesian grid whose edges are "periodic" or "${wall}".`);
  }
  return stencil;
}

/** (1/w) ∇·(w C ∇φ) - b φ = R, with no flux through walls. */
export class EllipticProblem {
  readonly gcr: Gcr<Preconditioner>;
  readonly operator: Operator;
  readonly scope: Scope;
  readonly stencil: (typeof STENCILS)[number];
  private readonly tolerance: number;
  /** w times the cell's share of the domain, if b is 0 everywhere. */
  private readonly nullWeights: Float64Array | undefined;

  static fieldsNeeded({ shape }: StructuredGrid, options: EllipticOptions): number {
    return gcrFields(options) + 3 + shape.length * (3 + shape.length);
  }

  constructor(
    private readonly space: Space,
    private readonly options: EllipticOptions,
  ) {
    const { grid, engine } = space;
    this.stencil = stencilOf(grid.whole, options);
    this.scope = new Scope(grid, options.define);
    this.tolerance = positive("tolerance", options.tolerance ?? (engine.precision === "f32" ? 1e-5 : 1e-8));
    const density = this.sample("density", options.density ?? 1, -1, "above 0");
    const b = this.sample("helmholtz", options.helmholtz ?? 0, -1, "0 or more");
    const { operator, weights } = this.stencil === "compact" ? this.compact(density, b) : this.collocated(density, b);
    this.operator = operator;
    this.gcr = gridGcr(space, operator, this.stencil === "compact" ? 1 : 2, options);
    this.gcr.preconditioner.set(weights);
    this.nullWeights = anyOver(grid, b.some((value) => value > 0)) ? undefined : grid.cellAreas().map((area, flat) => area * density[flat]);
  }

  /** Without b, a right side has a solution only if its weighted sum is 0 over each set of cells that the stencil links. */
  checkBalance(name: string, right: ArrayLike<number>): void {
    const { nullWeights, space: { grid, engine } } = this;
    if (!nullWeights) return;
    const split = this.stencil === "collocated" ? paritySets(grid) : undefined;
    const [size, ...sums] = sumsOver(grid, 9, (totals, flat) => {
      totals[0] += Math.abs(nullWeights[flat] * right[flat]);
      totals[1 + (split?.[flat] ?? 0)] += nullWeights[flat] * right[flat];
    });
    const imbalance = Math.max(...sums.map(Math.abs)) / size;
    if (!(imbalance > Math.max(Math.min(BALANCED * engine.epsilon, 1e-4), this.tolerance))) return;
    const sets = split?.some(Boolean) ? " over the odd and the even nodes of each axis apart" : "";
    throw new FoehnError("invalid-array", { name, imbalance }, `${name} has no solution: with no helmholtz term and no flux through the edges it must sum to 0${sets}, weighted by the density, and ${formatNumber(imbalance, 2)} of it is left over. Subtract its mean.`);
  }

  /** Improves φ until the residual is within the tolerance, relative to the largest value of `right`. */
  solve(phi: Field, right: Field): void {
    const { space, gcr } = this;
    const size = space.largestMagnitude(right);
    if (size === 0) space.fill(phi, 0);
    this.operator.apply(gcr.residual, phi);
    space.combine(gcr.residual, 1, gcr.residual, -1, right);
    gcr.solve(phi, this.tolerance * size);
  }

  /** A formula is evaluated on the faces of `faceAxis`, and an array averaged to them. */
  private sample(label: string, input: FieldInput, faceAxis: number, rule?: "above 0" | "0 or more"): Float64Array {
    const { scope, space: { grid, engine } } = this;
    const atCentres = scope.values(label, input);
    checkArray(label, atCentres, grid.shape, engine.largestNumber, grid.offsets);
    const flat = rule ? atCentres.findIndex((value) => value < 0 || (value === 0 && rule === "above 0")) : -1;
    if (flat >= 0) throw new FoehnError("invalid-array", { name: label }, `${label} must be ${rule}, and is ${formatNumber(atCentres[flat])} in ${grid.describeCell(unflatten(flat, grid.shape))}.`);
    if (faceAxis < 0) return atCentres;
    return typeof input === "string" ? scope.sample(label, scope.expression(label, input), 0, faceAxis) : meanOnFaces(grid, faceAxis, atCentres);
  }

  /** Entry (i, j) of C, or undefined if it is not given. */
  private coefficient(i: number, j: number, faceAxis: number): Float64Array | undefined {
    const axes = this.space.grid.shape.length;
    const { coefficients = new Array<FieldInput>(axes).fill(1), crossCoefficients } = this.options;
    if (i === j) return this.sample(`coefficients[${i}]`, listOfLength("coefficients", coefficients, axes, "fields, one for each axis")[i], faceAxis, "above 0");
    const name = this.space.grid.axes[i].name + this.space.grid.axes[j].name;
    const input = crossCoefficients?.[name as keyof typeof crossCoefficients];
    return input === undefined ? undefined : this.sample(`crossCoefficients.${name}`, input, -1);
  }

  private compact(density: Float64Array, b: Float64Array): { operator: Operator; weights: StencilWeights } {
    const { space, space: { grid } } = this;
    if (this.options.crossCoefficients) throw invalidOption("crossCoefficients", 'Cross terms need the stencil "collocated".');
    const sides = grid.shape.map((cells, axis) => {
      const [w, c, stride] = [this.sample("density", this.options.density ?? 1, axis), this.coefficient(axis, axis, axis) as Float64Array, strideOf(grid.shape, axis)];
      const [indexOf, wraps] = [indexAlong(grid, axis), grid.whole.boundary[axis][0] === "periodic"];
      const lowFaces = density.map((_, flat) => w[flat + Math.floor(flat / stride / cells) * stride] * c[flat + Math.floor(flat / stride / cells) * stride]);
      const both = [lowFaces, neighbours(grid, lowFaces, axis, 1)].map((faces, high) =>
        density.map((own, flat) => (!wraps && indexOf(flat) === high * (grid.whole.shape[axis] - 1) ? 0 : faces[flat] / (own * grid.width(axis) ** 2))),
      );
      for (const values of both) checkArray(`coefficients[${axis}] on the faces`, values, grid.shape, space.engine.largestNumber, grid.offsets);
      return both;
    });
    const weights = { lower: sides.map(([lower]) => lower), upper: sides.map(([, upper]) => upper), b };
    const operator = new Stencil(space, 1);
    operator.set(weights);
    return { operator, weights };
  }

  private collocated(density: Float64Array, b: Float64Array): { operator: Operator; weights: StencilWeights } {
    const { space, space: { grid } } = this;
    const axes = [...grid.shape.keys()];
    const names = axes.flatMap((i) => axes.filter((j) => j !== i).map((j) => grid.axes[i].name + grid.axes[j].name));
    const stray = Object.keys(this.options.crossCoefficients ?? {}).find((name) => !names.includes(name));
    if (stray !== undefined) throw invalidOption("crossCoefficients", `crossCoefficients.${stray} is no entry off the diagonal on this grid.`);
    const operator = new CollocatedOperator(space, space.faceField(), this.options.crossCoefficients !== undefined, anyOver(grid, b.some((value) => value > 0)));
    for (const i of axes) for (const j of axes) space.writeUnchecked(operator.matrix[i][j], (this.coefficient(i, j, -1) ?? new Float64Array(grid.cells)).map((value) => value / (2 * grid.width(j))));
    space.writeUnchecked(operator.weights.b, b);
    const weight = operator.flux.components[0];
    space.writeUnchecked(weight, density);
    operator.weighBy(weight, 1);
    operator.closeWeights();
    operator.closeMatrix();
    return { operator, weights: operator.withoutCrossTerms() };
  }
}
