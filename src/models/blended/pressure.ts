// The implicit Euler step: α C (π′ - π′ⁿ) + τ ∇·(P v) = 0 at the nodes, with C = ∂P/∂π and P v linear in π′.
import { Constant, Makeup, Part, Response } from "../../../assembly/blended/records.js";
import { extremes } from "../../base/arrays.js";
import { checkKeys, positive } from "../../base/validate.js";
import type { Field } from "../../grid/space.js";
import { Gcr, type Operator, directionsOf } from "../../numerics/elliptic/gcr.js";
import { NodalSpectral, type NodalWeights } from "../../numerics/elliptic/nodal-spectral.js";
import type { Task } from "../../runtime/engine.js";
import type { Air } from "./advection.js";
import { type Lattice, rowTask } from "./lattice.js";
import type { BlendedOptions } from "./options.js";

/** A flow too weak for the tolerance still has its residual cut by this much. */
const LEAST_REDUCTION = 0.01;

export class Pressure implements Operator {
  readonly gcr: Gcr<NodalSpectral>;
  readonly tolerance: number;
  /** The guess for π′, and then the solution. */
  readonly exner: Field;
  /** Since the owner last set it to 0. */
  iterations: number = 0;
  private alpha: number = 0;
  /** α C */
  private readonly compliance: Field;
  /** τ ∇·(P v) at the start of the step. */
  private readonly earlier: Field;
  /** The terms of the equation that are known from the start. */
  private readonly known: Field;
  private readonly response: readonly Field[];
  private readonly weights: NodalWeights;
  /** Of the background's P. */
  private readonly range: readonly number[];
  private readonly findCompliance: Task<"findCompliance">;
  private readonly findResponse: Task<"findResponse">;
  private readonly pushByExner: Task<"pushByExner">;

  static fields({ solver = {} }: BlendedOptions): number {
    checkKeys("solver", solver, ["method", "restart", "tolerance", "maxIterations"]);
    return 7 + Response.Size + 2 * directionsOf(solver) + NodalSpectral.FIELDS;
  }

  constructor(
    private readonly lattice: Lattice,
    { solver = {} }: BlendedOptions,
  ) {
    const { cells, nodes, background: { p } } = lattice;
    this.tolerance = positive("solver.tolerance", solver.tolerance ?? (cells.engine.precision === "f32" ? 1e-6 : 1e-10));
    this.gcr = new Gcr(nodes, this, new NodalSpectral(nodes), "spectral", solver);
    this.gcr.offersPreconditioners = false;
    [this.exner, this.compliance, this.earlier, this.known] = nodes.block(4);
    this.response = cells.block(Response.Size);
    this.weights = { diagonal: new Float64Array(p.length + 1), horizontal: new Float64Array(p.length), vertical: new Float64Array(p.length) };
    this.range = extremes(p);
    this.findCompliance = rowTask(nodes, "findCompliance");
    this.findResponse = rowTask(cells, "findResponse");
    this.pushByExner = rowTask(cells, "pushByExner");
  }

  /** Starts a step from `air`, whose flux the lattice holds. One C, that of the middle of the step, serves all of it. */
  begin(air: Air, exner: Field, alpha: number): void {
    const { lattice, compliance, earlier, lattice: { nodes, table, background } } = this;
    this.alpha = alpha;
    this.precondition();
    nodes.scale(this.exner, 1, exner);
    if (alpha === 0) return;
    lattice.spread(earlier);
    lattice.meanAtNodes(compliance, air[Part.P]);
    this.findCompliance(nodes.record, compliance.address, earlier.address, table.address, alpha, 2 - background.gamma);
    nodes.multiply(this.known, -1, compliance, exner);
  }

  /** Of the vertical force in the explicit and the implicit step that follow, which get 1 - `share` and 1 + `share` of it. */
  offCentre(share: number): void {
    if (share === 0) return;
    this.lattice.set(Constant.ExplicitLift, 1 - share);
    this.lattice.set(Constant.Inertia, 1 / (1 + share));
    this.precondition();
  }

  /** Adds the explicit half of the trapezoidal rule for π′, and extends the guess from the middle of the step to its end. */
  aimAtEnd(exner: Field): void {
    const { known, lattice: { nodes } } = this;
    if (this.alpha === 0) return;
    nodes.combine(known, 1, known, 1, this.earlier);
    nodes.combine(this.exner, 2, this.exner, -1, exner);
  }

  /** Leaves the P v after the step in the lattice's flux, without its ghosts. */
  solve(air: Air): void {
    const { lattice, gcr, exner, range, lattice: { cells, nodes, variant, table } } = this;
    this.findResponse(cells.record, variant, this.response[0].address, air[0].address, table.address);
    this.balance(gcr.residual, exner, variant | Makeup.Offset);
    if (this.alpha > 0) nodes.combine(gcr.residual, 1, gcr.residual, 1, this.known);
    gcr.solve(exner, this.tolerance * range[0], LEAST_REDUCTION, cells.engine.epsilon * range[1]);
    this.iterations += gcr.iterations;
    this.push(exner, lattice.variant | Makeup.Offset);
  }

  apply(out: Field, exner: Field): void {
    this.balance(out, exner, this.lattice.variant & Makeup.Solid ? Makeup.Box : 0);
  }

  private balance(out: Field, exner: Field, variant: number): void {
    this.push(exner, variant);
    this.lattice.fillFlux();
    this.lattice.spread(out, this.alpha > 0 ? this.compliance : undefined, exner);
  }

  private push(exner: Field, variant: number): void {
    const { cells, flux, table, fillNodes } = this.lattice;
    fillNodes(exner);
    this.pushByExner(cells.record, variant, flux[0].address, this.response[0].address, exner.address, table.address);
  }

  /** The preconditioner inverts the operator of the background. */
  private precondition(): void {
    const { lattice, weights, lattice: { background: { p, theta, chiSlope, nodeCompliance, heatCapacity } } } = this;
    const tau = lattice.constant(Constant.Tau);
    const turn = tau * lattice.constant(Constant.Coriolis);
    for (let level = 0; level < p.length; level++) {
      const push = tau * tau * heatCapacity * p[level];
      weights.horizontal[level] = (push * theta[level]) / (1 + turn * turn);
      weights.vertical[level] = push / (lattice.constant(Constant.Inertia) / theta[level] - tau * tau * lattice.constant(Constant.Gravity) * chiSlope[level]);
    }
    for (let level = 0; level <= p.length; level++) weights.diagonal[level] = this.alpha * nodeCompliance[level];
    this.gcr.preconditioner.set(weights);
  }
}
