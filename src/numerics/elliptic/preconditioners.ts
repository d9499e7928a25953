// Sweeps toward the steady state of ∂q/∂τ = P q - r (Piotrowski et al. 2016; Piotrowski and Smolarkiewicz 2022).
// Each is written as a correction, q += M (P q - r), so that from q = 0 the first needs no stencil.
import { invalidOption } from "../../base/errors.js";
import { pow } from "../../base/math.js";
import { listOf } from "../../base/text.js";
import { oneOf, positive, refuse, wholeNumber } from "../../base/validate.js";
import { extremesOver } from "../../grid/across.js";
import type { Field, Space } from "../../grid/space.js";
import { Gcr, type Operator, directionsOf } from "./gcr.js";
import { LINE_SOLVES, type LineSolve, PRECONDITIONERS, type PreconditionerName, REORDERING, type SolverOptions } from "./options.js";
import { Separable } from "./separable.js";
import { tridiagonalAlong } from "./shared-lines.js";
import { Spectral } from "./spectral.js";
import { Stencil, type StencilWeights, verticalAxis } from "./stencil.js";
import type { LineSolver } from "./tridiagonal.js";

export interface Preconditioner {
  /** Takes the operator, without its cross terms, and stores what depends on it. */
  set(weights: StencilWeights): void;
  /** q ≈ P⁻¹ r */
  apply(q: Field, r: Field): void;
}

type Relaxation = Exclude<PreconditionerName, "none" | "spectral">;

const DEFAULT_SWEEPS: Readonly<Record<Relaxation, number>> = { explicit: 2, "implicit-z": 3, "dufort-frankel": 2, "line-jacobi": 2, "adi-xz": 1, "adi-xyz": 1 };
const DEFAULT_WEIGHT = { "line-jacobi": 0.7, "dufort-frankel": 2 };

/** One sweep from q = 0: a product of line solves, (shift - P along the axis)⁻¹, and a factor. */
class LineSweep implements Preconditioner {
  private readonly solvers: readonly { axis: number; lines: LineSolver }[];
  private factor: number = 0;

  constructor(
    private readonly space: Space,
    reach: number,
    private readonly name: Relaxation,
    private readonly options: SolverOptions,
  ) {
    const [x, y] = this.horizontalAxes;
    const implicit = name === "explicit" ? [] : [name.startsWith("adi") ? x : undefined, name === "adi-xyz" ? y : undefined, verticalAxis(space.grid)];
    this.solvers = implicit.flatMap((axis) => (axis === undefined ? [] : { axis, lines: tridiagonalAlong(space, axis, reach, lineSolveOf(options)) }));
  }

  set({ lower, upper, b }: StencilWeights): void {
    const { name, options, solvers, space: { grid } } = this;
    const vertical = verticalAxis(grid);
    const diagonalOf = (axes: readonly number[]): Float64Array =>
      axes.reduce((sum, axis) => sum.map((value, flat) => value + lower[axis][flat] + upper[axis][flat] + (axis === vertical ? b[flat] : 0)), new Float64Array(b.length));
    const largest = (axes: readonly number[]): number => extremesOver(grid, diagonalOf(axes))[1] || extremesOver(grid, diagonalOf([...lower.keys()]))[1] || 1;
    let shiftAt: (flat: number) => number;
    if (name === "line-jacobi" || name === "dufort-frankel") {
      const [weight, across] = [options.weight ?? DEFAULT_WEIGHT[name], diagonalOf(this.horizontalAxes)];
      shiftAt = (flat): number => across[flat] * (name === "line-jacobi" ? 1 : 1 + 1 / weight);
      this.factor = name === "line-jacobi" ? -weight : -1;
    } else {
      // By Gershgorin's theorem the spectrum along an axis reaches twice its largest diagonal.
      const explicitAxes = name === "explicit" ? [...lower.keys()] : name === "implicit-z" ? this.horizontalAxes : this.horizontalAxes.slice(-1);
      const tau = options.pseudoStep ?? (name === "adi-xyz" ? 1 : 0.5) / largest(explicitAxes);
      const each = name === "adi-xyz" ? tau / 2 : tau;
      shiftAt = (): number => 1 / each;
      this.factor = -(name === "adi-xz" ? 2 * tau : tau) / pow(each, solvers.length);
    }
    for (const { axis, lines } of solvers) lines.factor(lower[axis], diagonalOf([axis]).map((value, flat) => value + shiftAt(flat)), upper[axis]);
  }

  apply(q: Field, r: Field): void {
    const { solvers } = this;
    if (solvers.length === 0) this.space.scale(q, this.factor, r);
    for (let k = 0; k < solvers.length; k++) solvers[k].lines.solve(q, k === 0 ? this.factor : 1, k === 0 ? r : q);
  }

  /** x, and then y. */
  private get horizontalAxes(): number[] {
    const { grid } = this.space;
    const rank = (axis: number): number => Number(!["x", "lon"].includes(grid.axes[axis].name));
    return [...grid.shape.keys()].filter((axis) => axis !== verticalAxis(grid)).sort((a, b) => rank(a) - rank(b));
  }
}

/** Sweeps in turn, each on what those before it have left of r. */
class Sequence implements Preconditioner {
  private readonly stencil: Stencil;
  private readonly rest: Field;
  private readonly correction: Field;

  constructor(
    private readonly space: Space,
    reach: number,
    private readonly sweeps: readonly Preconditioner[],
  ) {
    this.stencil = new Stencil(space, reach);
    [this.rest, this.correction] = [space.field(), space.field()];
  }

  set(weights: StencilWeights): void {
    for (const part of [this.stencil, ...new Set(this.sweeps)]) part.set(weights);
  }

  apply(q: Field, r: Field): void {
    const { space, sweeps, rest, correction } = this;
    sweeps[0].apply(q, r);
    for (let k = 1; k < sweeps.length; k++) {
      this.stencil.apply(rest, q);
      space.combine(rest, 1, r, -1, rest);
      sweeps[k].apply(correction, rest);
      space.combine(q, 1, q, 1, correction);
    }
  }
}

export const lineSolveOf = ({ lineSolve = "pipelined" }: SolverOptions): LineSolve => oneOf("lineSolve", lineSolve, LINE_SOLVES);

export function preconditionerNames({ preconditioner = "spectral" }: SolverOptions): PreconditionerName[] {
  const names = [preconditioner].flat().map((name) => oneOf("preconditioner", name, PRECONDITIONERS));
  if (names.length === 0 || names.length > 8 || (names.length > 1 && names.includes("none"))) refuse("preconditioner", preconditioner, 'a name, or a list of up to 8 without "none"');
  return names;
}

export const transformsPlanes = (options: SolverOptions): boolean => preconditionerNames(options).includes("spectral");

function createPreconditioner(space: Space, reach: number, options: SolverOptions, uneven?: number): Preconditioner {
  const names = preconditionerNames(options);
  const users = { sweeps: Object.keys(DEFAULT_SWEEPS), weight: Object.keys(DEFAULT_WEIGHT), pseudoStep: Object.keys(DEFAULT_SWEEPS).filter((name) => !(name in DEFAULT_WEIGHT)) };
  for (const key of ["sweeps", "weight", "pseudoStep"] as const) {
    if (options[key] === undefined) continue;
    positive(key, options[key]);
    if (!names.some((name) => users[key].includes(name))) throw invalidOption(key, `${key} acts on the preconditioners ${listOf(users[key])} only.`);
  }
  if (names[0] === "none") return { set: (): void => {}, apply: (q, r): void => space.scale(q, 1, r) };
  const sweeps = names.flatMap((name) => {
    if (name === "spectral") return uneven === undefined ? new Spectral(space, reach, lineSolveOf(options)) : new Separable(space, reach, lineSolveOf(options), uneven);
    const count = wholeNumber("sweeps", options.sweeps ?? DEFAULT_SWEEPS[name as Relaxation], 1, 100);
    return new Array<Preconditioner>(count).fill(new LineSweep(space, reach, name as Relaxation, options));
  });
  return sweeps.length === 1 ? sweeps[0] : new Sequence(space, reach, sweeps);
}

/** Fields that `gridGcr` allocates, at most. */
export function gcrFields(options: SolverOptions): number {
  const names = preconditionerNames(options);
  return 3 + 2 * directionsOf(options) + (String(names) === "spectral" ? 4 : 9 + 12 * names.length);
}

/** `reach` is that of the operator's stencil, and `uneven` a horizontal axis along which its weights vary too much for a Fourier transform. */
export function gridGcr(space: Space, operator: Operator, reach: number, options: SolverOptions, uneven?: number): Gcr<Preconditioner> {
  const reordered = REORDERING.includes(lineSolveOf(options)) && space.grid.whole !== space.grid ? `, ${options.lineSolve} line solves (not the bits of one process)` : "";
  return new Gcr(space, operator, createPreconditioner(space, reach, options, uneven), preconditionerNames(options).join(" + ") + reordered, options);
}
