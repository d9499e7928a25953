export const METHODS = ["gcr", "conjugate-residual", "minimal-residual"] as const;
export const PRECONDITIONERS = ["spectral", "none", "explicit", "implicit-z", "dufort-frankel", "line-jacobi", "adi-xz", "adi-xyz"] as const;
export const LINE_SOLVES = ["pipelined", "recurrence", "transposed", "opposite-ends", "last-from-first", "last-from-first-gathered"] as const;
/** The forms that sum in another order than one process does. */
export const REORDERING: readonly LineSolve[] = LINE_SOLVES.slice(3);

/** How a tridiagonal line that crosses MPI ranks is solved. */
export type LineSolve = (typeof LINE_SOLVES)[number];
/** The Krylov iteration of an elliptic solver. */
export type Method = (typeof METHODS)[number];
/** The preconditioners of an elliptic solver. */
export type PreconditionerName = (typeof PRECONDITIONERS)[number];

/** How an elliptic problem is solved. */
export interface SolverOptions {
  /** "gcr" by default. */
  method?: Method;
  /** The k of GCR(k): directions that are kept before a restart. 4 by default. */
  restart?: number;
  /** "spectral" by default. Those of a list act in turn, each on what the last has left. */
  preconditioner?: PreconditionerName | readonly PreconditionerName[];
  /** Of each relaxing preconditioner. By default 3 for "implicit-z", 1 for ADI and 2 for the rest. */
  sweeps?: number;
  /** τ of the Richardson and ADI preconditioners. By default it follows from their limits of stability. */
  pseudoStep?: number;
  /** ω of "line-jacobi", 0.7 by default, or γ of "dufort-frankel", 2 by default. */
  weight?: number;
  /** How lines that cross MPI ranks are solved; "pipelined" by default. The last three forms change the last bits. */
  lineSolve?: LineSolve;
  /** The largest residual that is accepted; each user of a solver says relative to what. */
  tolerance?: number;
  /** 2000 by default. */
  maxIterations?: number;
}

export const SOLVER_KEYS = ["method", "restart", "preconditioner", "sweeps", "pseudoStep", "weight", "lineSolve", "tolerance", "maxIterations"] as const;
