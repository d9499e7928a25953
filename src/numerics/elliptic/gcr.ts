import { FoehnError, invalidOption } from "../../base/errors.js";
import { counted, formatNumber } from "../../base/text.js";
import { oneOf, wholeNumber } from "../../base/validate.js";
import type { Field, Places, Space } from "../../grid/space.js";
import { checkFinite } from "../health.js";
import { METHODS, type SolverOptions } from "./options.js";

export interface Operator {
  apply(out: Field, phi: Field): void;
}

interface Direction {
  readonly q: Field;
  readonly lq: Field;
  norm: number;
}

/** The residual's maximum need not fall at every iteration. After this many without a new low it has stalled. */
const PATIENCE = 300;

/** Directions kept: conjugate residual is GCR(1), and minimal residual keeps none. */
export function directionsOf({ method = "gcr", restart }: SolverOptions): number {
  if (oneOf("method", method, METHODS) === "gcr") return wholeNumber("restart", restart ?? 4, 1, 1000);
  if (restart !== undefined) throw invalidOption("restart", `restart acts on the method "gcr" only, not on "${method}".`);
  return method === "conjugate-residual" ? 1 : 0;
}

/** The restarted generalised conjugate residual method with a flexible preconditioner (Eisenstat et al. 1983). */
export class Gcr<Inverse extends Operator = Operator> {
  readonly description: string;
  /** L φ - R. The owner fills it before a solve. */
  readonly residual: Field;
  /** The largest residual at the start of the last solve, and after each of its iterations. */
  readonly history: Float64Array;
  iterations: number = 0;
  /** Wall time of all solves, and the preconditioner's part of it. */
  seconds: number = 0;
  preconditionerSeconds: number = 0;
  /** Whether the user can choose another, which an error then advises. */
  offersPreconditioners: boolean = true;
  private readonly directions: readonly Direction[];

  /**
   * With `masses`, in whose product the operator is nearly symmetric, each residual is made orthogonal to the directions, as in
   * conjugate gradients (Notay 2000). The least residual in the plain norm can stall where cells differ much in size.
   */
  constructor(
    private readonly space: Space<Places>,
    private readonly operator: Operator,
    readonly preconditioner: Inverse,
    preconditionerName: string,
    options: SolverOptions,
    private readonly masses?: { readonly field: Field; readonly scratch: Field },
  ) {
    const kept = directionsOf(options);
    this.history = new Float64Array(1 + wholeNumber("maxIterations", options.maxIterations ?? 2000, 1, 1e6));
    this.residual = space.field();
    this.directions = Array.from({ length: kept + 1 }, () => ({ q: space.field(), lq: space.field(), norm: 0 }));
    this.description = `${(options.method ?? "gcr") === "gcr" ? `${masses ? "GCG" : "GCR"}(${kept})` : options.method}, preconditioner ${preconditionerName}`;
  }

  /** Improves φ until no residual is above `most`, or above `reduction` times the first; `least` is always enough. */
  solve(phi: Field, most: number, reduction: number = 1, least: number = 0): void {
    const { space, residual, directions, history, masses } = this;
    const start = performance.now();
    let [largest, lowest, lowestAt] = [(history[0] = space.largestMagnitude(residual)), Infinity, 0];
    const tolerance = Math.max(least, Math.min(most, reduction * largest));
    // A maximum skips a NaN, which must not pass for a small residual.
    if (largest <= tolerance && Number.isNaN(space.sum(residual))) largest = NaN;
    for (let slot = (this.iterations = 0); !(largest <= tolerance); slot++) {
      if (largest < lowest) [lowest, lowestAt] = [largest, this.iterations];
      if (this.iterations + 1 === history.length) throw this.failure("has reached its limit of iterations", tolerance);
      if (this.iterations - lowestAt > PATIENCE) throw this.failure("has stalled", tolerance);
      const next = directions[Math.min(slot, directions.length - 1)];
      const before = performance.now();
      this.preconditioner.apply(next.q, residual);
      this.preconditionerSeconds += (performance.now() - before) / 1000;
      this.operator.apply(next.lq, next.q);
      const against = masses ? this.conjugate(next, slot) : this.orthogonalise(next, slot);
      const beta = -space.dot(residual, against) / next.norm;
      if (!Number.isFinite(beta)) {
        checkFinite("The elliptic problem", residual, "Try a shorter time step, and check its fields.");
        throw this.failure("has stalled", tolerance);
      }
      largest = history[++this.iterations] = space.descend(phi, next.q, residual, next.lq, beta);
      if (slot < directions.length - 1) continue;
      // The newest direction survives the restart, unless none is kept.
      directions[0].q.swap(next.q);
      directions[0].lq.swap(next.lq);
      directions[0].norm = next.norm;
      slot = directions.length > 1 ? 0 : -1;
    }
    this.seconds += (performance.now() - start) / 1000;
  }

  get effort(): string {
    return `${formatNumber(this.seconds, 3)} s in the elliptic solver, of which ${formatNumber(this.preconditionerSeconds, 3)} s in its preconditioner`;
  }

  /** Takes the first `count` directions out of `next`, each in one pass that also finds the following product. Returns what the residual is tested against. */
  private orthogonalise(next: Direction, count: number): Field {
    const { space, directions } = this;
    let product = space.dot(next.lq, count > 0 ? directions[0].lq : next.lq);
    for (let earlier = 0; earlier < count; earlier++) {
      const { q, lq, norm } = directions[earlier];
      product = space.orthogonalise(next.q, q, next.lq, lq, -product / norm, (earlier + 1 < count ? directions[earlier + 1] : next).lq);
    }
    next.norm = product;
    return next.lq;
  }

  /** The same in the product of the masses. */
  private conjugate(next: Direction, count: number): Field {
    const { space, directions } = this;
    const tested = count > 0 ? this.weighed(next.lq) : next.lq;
    for (let earlier = 0; earlier < count; earlier++) {
      const { q, lq, norm } = directions[earlier];
      const alpha = -space.dot(tested, q) / norm;
      space.combine(next.q, 1, next.q, alpha, q);
      space.combine(next.lq, 1, next.lq, alpha, lq);
    }
    const against = this.weighed(next.q);
    next.norm = space.dot(next.lq, against);
    return against;
  }

  private weighed(field: Field): Field {
    const { field: masses, scratch } = this.masses as NonNullable<Gcr["masses"]>;
    this.space.multiply(scratch, 1, masses, field);
    return scratch;
  }

  private failure(what: string, tolerance: number): FoehnError {
    const { space, residual, iterations } = this;
    const largest = space.largestMagnitude(residual);
    const cell = space.find(residual, (value) => !(Math.abs(value) < largest)) as number[];
    return new FoehnError(
      "not-converged",
      { iterations, residual: largest, tolerance, cell },
      `The elliptic solver (${this.description}) ${what} after ${counted(iterations, "iteration")}. The residual is ${formatNumber(largest)} in ${space.grid.describeCell(cell)}, and the tolerance ${formatNumber(tolerance)}. Try ${this.masses || !this.offersPreconditioners ? "" : "another preconditioner, "}a larger restart or a looser tolerance.`,
    );
  }
}
