// The pressure that keeps the mass flux free of divergence. The unknown is q = p / s, where s is the null mode of
// ∇p + g p / C², so the force is -s ∇q and a constant exerts none.
import { FoehnError } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import type { Field } from "../../grid/space.js";
import { Gcr, type Operator } from "../../numerics/elliptic/gcr.js";
import { checkFinite } from "../../numerics/health.js";
import { directSolveOf, directSolver } from "./direct.js";
import type { Frame } from "./frame.js";
import type { Level } from "./level.js";
import type { Divergence, Gradient, Operators, Recast } from "./operators.js";
import { titleOf } from "./sites.js";
import type { Tile, Tiles } from "./tiles.js";

/** A nest's net inflow is the divergence that its parents' solvers have left in it, which this many tolerances bound. */
const INFLOW_TOLERANCES = 10;

interface TileKernels {
  readonly tile: Tile;
  readonly gradients: readonly Gradient[];
  readonly divergence: Divergence;
  readonly across: Recast | undefined;
}

export abstract class Pressure implements Operator {
  readonly field: Field;
  readonly continuity: Divergence;
  /** Of all solves. */
  iterations: number = 0;
  solves: number = 0;
  abstract readonly description: string;
  private readonly kernels: readonly TileKernels[];
  private readonly mass: number;

  constructor(
    protected readonly frame: Frame,
    protected readonly tiles: Tiles,
    operators: Operators,
    /** Free while the pressure is solved. */
    protected readonly spare: Field,
  ) {
    this.field = frame.space.field();
    this.continuity = operators.continuity(tiles.cells);
    this.mass = frame.space.sum(frame.density);
    this.kernels = tiles.all.map((tile) => ({
      tile,
      gradients: frame.axes.map((axis) => operators.gradient(tile.rimmed, [axis], [axis], { sealed: true })),
      divergence: operators.divergence(tile.cells, [], false, [true, true]),
      across: frame.flat ? undefined : operators.recast(tile.floors, "force"),
    }));
  }

  /** Takes the divergence out of a level whose boundary values are set, by a force that acts for `span`. It fills the halos. */
  abstract project(next: Level, span: number, dt: number): void;

  /** Sees ρ B before a step's `project`. */
  balance(_buoyancy: Field): void {}

  /** The divergence of s ∇q: 25 points over terrain. */
  apply(out: Field, q: Field): void {
    this.fillGhosts(q);
    for (let k = 0; k < this.kernels.length; k++) {
      this.findGradient(this.kernels[k], q, 0);
      this.kernels[k].divergence(out.address, this.kernels[k].tile.work, 1, 0);
    }
  }

  /** Lets the force act for `span` on all faces but the domain's ends. A negative span takes it back. */
  push(next: Level, span: number): void {
    const { spacings, site: { hydrostatic } } = this.frame;
    const { addresses } = next;
    this.fillGhosts(this.field);
    for (let k = 0; k < this.kernels.length; k++) {
      const { tile: { cells, floors, work }, across } = this.kernels[k];
      this.findGradient(this.kernels[k], this.field, Number(hydrostatic));
      for (let axis = 1; axis < addresses.length; axis++) cells.combine(addresses[axis], 1, addresses[axis], -span / spacings[axis], work[axis]);
      if (hydrostatic) continue;
      if (across) across(addresses[0], work, -span / spacings[0]);
      else floors.combine(addresses[0], 1, addresses[0], -span / spacings[0], work[0]);
    }
  }

  /** In the units of a residual. */
  protected tolerance(span: number, dt: number): number {
    return (this.frame.settings.solver.tolerance * this.frame.air.bottomDensity) / (span * dt);
  }

  /** The operator on the present pressure, less the divergence that it must remove. */
  protected findResidual(residual: Field, next: Level, span: number, dt: number): void {
    const { space } = this.frame;
    this.continuity(residual.address, next.addresses, -1 / span, 0);
    this.checkInflow(residual, span, dt);
    this.apply(this.spare, this.field);
    space.combine(residual, 1, residual, 1, this.spare);
  }

  /** With a net inflow the Neumann problem has no solution. Only what is within the solvers' tolerance is spread out. */
  protected checkInflow(divergence: Field, span: number, dt: number): void {
    const { space, space: { grid: { whole }, engine }, density, site, settings: { solver } } = this.frame;
    const total = space.sum(divergence);
    const excess = Math.abs(total) / (whole.cells * this.tolerance(span, dt));
    if (excess <= INFLOW_TOLERANCES * Math.max(1, (100 * engine.epsilon) / solver.tolerance)) return space.combine(divergence, 1, divergence, -total / this.mass, density);
    checkFinite(`The flow in ${titleOf(site)}`, divergence, "Try a shorter time step, and check its fields.");
    const inflow = excess * solver.tolerance;
    throw new FoehnError("not-converged", { inflow }, `The net inflow of ${titleOf(site)} is ${formatNumber(inflow)} of its air in a step, so no pressure fits its boundaries. Try a shorter time step.`);
  }

  private findGradient({ gradients, tile: { work } }: TileKernels, q: Field, firstAxis: number): void {
    for (let axis = firstAxis; axis < gradients.length; axis++) gradients[axis](work[axis], q.address, 0, this.frame.weight.address, 1);
  }

  /** The slope of the lowest and the highest level needs the pressure beyond them, which is extrapolated. */
  private fillGhosts(q: Field): void {
    const { frame, tiles: { rimmedLevel, ends } } = this;
    frame.mirrorHalo(q);
    if (frame.flat) return;
    const up = frame.steps[0];
    const top = q.address + (frame.space.grid.shape[0] - 1) * up;
    if (ends[0]) rimmedLevel.combine(q.address - up, 2, q.address, -1, q.address + up);
    if (ends[1]) rimmedLevel.combine(top + up, 2, top, -1, top - up);
  }
}

export class NonhydrostaticPressure extends Pressure {
  readonly description: string;
  private readonly direct: Operator;
  private readonly gcr: Gcr | undefined;

  constructor(frame: Frame, tiles: Tiles, operators: Operators, spare: Field) {
    super(frame, tiles, operators, spare);
    const name = directSolveOf(frame) === "modes" ? "vertical modes" : "horizontal transforms";
    this.direct = directSolver(frame, tiles);
    this.gcr = frame.flat ? undefined : new Gcr(frame.space, this, this.direct, name, frame.settings.solver);
    this.description = this.gcr?.description ?? `direct, by ${name}`;
  }

  project(next: Level, span: number, dt: number): void {
    const { gcr, spare, field } = this;
    next.fillHalos();
    if (gcr) {
      this.findResidual(gcr.residual, next, span, dt);
      gcr.solve(field, this.tolerance(span, dt));
    } else {
      this.continuity(spare.address, next.addresses, 1 / span, 0);
      if (this.frame.site.tie) this.checkInflow(spare, span, dt);
      this.direct.apply(field, spare);
    }
    this.iterations += gcr?.iterations ?? 1;
    this.solves++;
    this.push(next, span);
    next.fillHalos();
  }
}
