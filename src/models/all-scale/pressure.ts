import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { boolean, checkKeys, oneOf, positive, refuse } from "../../base/validate.js";
import type { FaceField, Field, Places, Space } from "../../grid/space.js";
import type { CollocatedOperator } from "../../numerics/elliptic/collocated.js";
import type { Gcr, Operator } from "../../numerics/elliptic/gcr.js";
import { SOLVER_KEYS, type SolverOptions } from "../../numerics/elliptic/options.js";
import type { Forces } from "./forces.js";
import type { Gas } from "./gas.js";
import { type PressureOptions, STOPPING_RULES } from "./options.js";

/** The preconditioner is rebuilt when the step has changed by this share. */
const STALE = 0.15;
/** In a box the operator is nearly symmetric, so more directions cost memory and save no iteration. On a sphere, rotation stalls fewer. */
const RESTART = { box: 2, sphere: 4 };
/** δt times the divergence cannot fall below this many roundings. */
const FLOOR = 50;

/** The gradient and the divergence of a grid or a mesh, as `CollocatedOperator` describes them. */
export interface PressureOperator extends Operator, Pick<CollocatedOperator, "flux" | "matrixAddress" | "weighBy" | "closeWeights" | "closeMatrix" | "gradient" | "divergence"> {
  readonly weights: { readonly b: Field };
}

/** A solver, and what fits its preconditioner to the operator as that stands. */
export type SolverMaker = (options: SolverOptions) => { gcr: Gcr; precondition: () => void };

/** Finds φ′, and with it the velocity of the new time. */
export class Pressure<Own extends PressureOperator = PressureOperator> {
  readonly gcr: Gcr;
  readonly tolerance: number;
  readonly physical: boolean;
  /** What a physical tolerance is a share of. */
  scale: number = 1;
  /** Weak flows would pass the tolerance untouched, so the first residual must also fall by this factor. */
  leastReduction: number = 1e-3;
  /** The value of the projected field that counts as 1 m/s. */
  unit: number = 1;
  /** The sum over `solves` of the square of δt times the final residual, if it is kept. */
  readonly squaredResidual: Field | undefined;
  solves: number = 0;
  /** Of the last step, and of all steps. */
  iterations: number = 0;
  evaluations: number = 0;
  /** The times for which the preconditioner is to be built; a checkpoint holds them. */
  preparedHalf: number = 0;
  preparedStep: number = 0;
  private builtHalf: number = NaN;
  private builtStep: number = NaN;
  /** By axis, the flow through its open sides; 0 by default. */
  held: readonly (Field | undefined)[] = [];
  /** On a moving grid: completes the first residual. */
  complete: ((residual: Field) => void) | undefined;
  private readonly floor: number;
  private readonly precondition: () => void;

  /** `velocity` is scratch. Call `weigh` before the first solve. */
  constructor(
    private readonly space: Space<Places>,
    readonly operator: Own,
    solverFor: SolverMaker,
    private readonly forces: Forces,
    private readonly gas: Gas | undefined,
    private readonly velocity: FaceField,
    options: PressureOptions,
  ) {
    checkKeys("solver", options, [...SOLVER_KEYS, "stopping", "keepResidual"]);
    this.physical = oneOf("stopping", options.stopping ?? "absolute", STOPPING_RULES) === "physical";
    this.squaredResidual = boolean("keepResidual", options.keepResidual ?? false) ? space.field() : undefined;
    this.floor = FLOOR * space.engine.epsilon;
    const tolerance = positive("tolerance", options.tolerance ?? (this.physical && gas ? 1e-3 : this.physical || space.engine.precision === "f32" ? 1e-5 : 1e-7));
    if (tolerance < FLOOR * Number.EPSILON) refuse("tolerance", tolerance, "above the round-off of 1.2e-14");
    // A case that is written for f64 still runs in f32, and its summary gives the tolerance that holds.
    this.tolerance = Math.max(tolerance, this.floor);
    ({ gcr: this.gcr, precondition: this.precondition } = solverFor((options.method ?? "gcr") === "gcr" ? { restart: RESTART[space.grid.radius === undefined ? "box" : "sphere"], ...options } : options));
  }

  /** Takes ζ, the weight under which the flow has no divergence. */
  weigh(zeta: Field): void {
    this.operator.weighBy(zeta, 1);
    this.operator.closeWeights();
  }

  /** Puts the wind on the edges, and if `solenoidal` removes its divergence, as over a step of `dt`. `potential` is scratch. */
  project(potential: Field, solenoidal: boolean, dt: number): void {
    const { space } = this;
    space.fill(potential, 0);
    this.assemble(0, 1, false);
    if (solenoidal) {
      this.precondition();
      this.solve(potential, undefined, dt);
    }
    this.finish(potential, true);
    this.iterations = this.evaluations = this.solves = 0;
    if (this.squaredResidual) space.fill(this.squaredResidual, 0);
  }

  /** Whether the preconditioner must be built anew for this step. */
  isStale(half: number, dt: number): boolean {
    if (!(Math.abs(half - this.preparedHalf) <= STALE * this.preparedHalf)) [this.preparedHalf, this.preparedStep] = [half, dt];
    return this.preparedHalf !== this.builtHalf || this.preparedStep !== this.builtStep;
  }

  /** From the ambient state alone, so that a resumed run has the same one. */
  buildPreconditioner(): void {
    [this.builtHalf, this.builtStep] = [this.preparedHalf, this.preparedStep];
    this.assemble(this.builtHalf, this.builtHalf, false);
    this.gas?.weigh(this.operator, this.forces.zero, this.gas.ambientDensity, this.builtStep);
    this.precondition();
  }

  assemble(half: number, pressureTime: number, lagged: boolean): void {
    this.forces.assemble(this.velocity, this.operator.matrixAddress, half, pressureTime, lagged);
    this.operator.closeMatrix(this.velocity, this.held);
  }

  /** The contravariant flow of the state as it stands, times its weight. */
  noteMassFlux(flux: readonly Field[]): void {
    const { space, forces, velocity } = this;
    this.assemble(0, 1, false);
    for (let axis = 0; axis < flux.length; axis++) space.multiply(flux[axis], 1, velocity.components[axis], forces.slots[FlowSlot.Weight]);
  }

  /** `change` is φ′ less its transported value, for compressible flow. */
  solve(phi: Field, change: Field | undefined, dt: number): void {
    const { operator, operator: { flux }, gcr, velocity } = this;
    operator.gradient(phi, velocity);
    operator.divergence(gcr.residual, flux, change);
    this.complete?.(gcr.residual);
    gcr.solve(phi, (this.unit * this.scale * this.tolerance) / dt, this.leastReduction, (this.unit * this.floor) / dt);
    this.iterations += gcr.iterations;
    this.evaluations += gcr.iterations + 1;
    if (!this.squaredResidual) return;
    this.solves++;
    this.space.multiply(gcr.residual, dt * dt, gcr.residual, gcr.residual);
    this.space.combine(this.squaredResidual, 1, this.squaredResidual, 1, gcr.residual);
  }

  /** Sets `scale` to δt times the divergence that the change of φ′ implies. `change` is overwritten. */
  scaleByCompression(change: Field, dt: number): void {
    this.space.multiply(change, dt, change, this.operator.weights.b);
    this.scale = this.space.largestMagnitude(change);
  }

  finish(phi: Field, final: boolean): void {
    this.operator.gradient(phi);
    this.forces.recover(this.velocity, this.operator.flux, final);
  }
}
