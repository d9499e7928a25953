import { summary } from "../../base/text.js";
import { checkKeys } from "../../base/validate.js";
import { type Field, Space } from "../../grid/space.js";
import { type StructuredGrid, checkGrid } from "../../grid/structured.js";
import { type Runtime, describeEngine, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import type { Definitions, FieldInput } from "../formula/scope.js";
import { SOLVER_KEYS, type SolverOptions } from "./options.js";
import { EllipticProblem } from "./problem.js";

/** The problem (1/w) ∇·(w C ∇φ) - b φ = R. `tolerance` is relative to the largest |R|: 1e-8 by default, or 1e-5 in f32. */
export interface EllipticOptions extends SolverOptions {
  /** The diagonal of C, a field for each axis. 1 by default. */
  coefficients?: readonly FieldInput[];
  /** The rest of C, for the collocated stencil: `xz` multiplies ∂φ/∂z in the flux along x. */
  crossCoefficients?: Readonly<Partial<Record<"xy" | "xz" | "yx" | "yz" | "zx" | "zy", FieldInput>>>;
  /** w; 1 by default. */
  density?: FieldInput;
  /** b, which is not negative; 0 by default. */
  helmholtz?: FieldInput;
  /**
   * "compact" differences across faces, between "wall" edges. "collocated" takes centred differences twice, as a model
   * with all of its fields at nodes does, between "rigid" edges. By default it follows the edges.
   */
  stencil?: "compact" | "collocated";
  define?: Definitions;
}

export const ELLIPTIC_KEYS = [...SOLVER_KEYS, "coefficients", "crossCoefficients", "density", "helmholtz", "stencil", "define"] as const;

/** What a solve gives. */
export interface EllipticSolution {
  readonly solution: Float64Array | Float32Array;
  readonly iterations: number;
  /** Of the operator. */
  readonly evaluations: number;
  /** The largest residual at the start, and after each iteration. */
  readonly residuals: readonly number[];
  /** Wall time of the iterations, and the preconditioner's part of it. */
  readonly seconds: number;
  readonly preconditionerSeconds: number;
}

/** A Poisson or Helmholtz problem on a caller's own arrays. */
export interface EllipticSolver {
  /** Starts from `guess`, or from 0. */
  solve(right: ArrayLike<number>, guess?: ArrayLike<number>): EllipticSolution;
  /** The left side for φ. */
  apply(phi: ArrayLike<number>): Float64Array | Float32Array;
  /** The preconditioner's estimate of the solution for a right side. */
  precondition(right: ArrayLike<number>): Float64Array | Float32Array;
  /** Returns the solver's memory to its runtime. */
  dispose(): void;
  toString(): string;
}

/** Solves (1/w) ∇·(w C ∇φ) - b φ = R by a preconditioned Krylov iteration. */
export function ellipticSolver(runtime: Runtime, grid: StructuredGrid, options: EllipticOptions = {}): EllipticSolver {
  const engine = engineOf(runtime);
  checkGrid(grid);
  checkKeys("ellipticSolver", options, ELLIPTIC_KEYS);
  return Workspace.build(engine, (workspace) => {
    const space = new Space(workspace, grid, (layout) => EllipticProblem.fieldsNeeded(grid, options) * layout.size);
    const problem = new EllipticProblem(space, options);
    const { gcr } = problem;
    const [input, result] = [space.field(), space.field()];
    const mapped = (name: string, values: ArrayLike<number>, map: (out: Field, given: Field) => void): Float64Array | Float32Array => {
      workspace.assertLive();
      space.write(input, name, values);
      map(result, input);
      return space.read(result);
    };
    return {
      solve(right, guess): EllipticSolution {
        gcr.seconds = gcr.preconditionerSeconds = 0;
        const solution = mapped("The right side", right, (phi, given) => {
          problem.checkBalance("The right side", right);
          if (guess === undefined) space.fill(phi, 0);
          else space.write(phi, "The guess", guess);
          problem.solve(phi, given);
        });
        const { iterations, seconds, preconditionerSeconds } = gcr;
        return { solution, iterations, evaluations: iterations + 1, residuals: [...gcr.history.subarray(0, iterations + 1)], seconds, preconditionerSeconds };
      },
      apply: (phi) => mapped("phi", phi, (out, given) => problem.operator.apply(out, given)),
      precondition: (right) => mapped("The right side", right, (out, given) => gcr.preconditioner.apply(out, given)),
      dispose: () => workspace.dispose(),
      toString: () => summary(`Elliptic solver, ${problem.stencil} stencil`, { grid: String(grid), solver: gcr.description, runtime: describeEngine(engine) }),
    };
  });
}
