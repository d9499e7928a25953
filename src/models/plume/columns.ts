import { cos } from "../../base/math.js";
import { Field, type Space } from "../../grid/space.js";
import { DEGREE } from "../../grid/structured.js";
import { Tridiagonal } from "../../numerics/elliptic/tridiagonal.js";
import type { Advection } from "../../numerics/mpdata/advection.js";
import type { Task } from "../../runtime/engine.js";
import { STABLE_IN_LAYERS, undershoots } from "./options.js";

/** No cell gives away so much that less than a tenth of its air is left, unless the horizontal wind alone does that. */
const MOST_TAKEN = 0.9;

/** The vertical part of a step. MPDATA gets as much of the upward flux as it has room for, and the rest is implicit, with diffusion. */
export class Columns {
  /** The upward flux of a step, settling included, from the ground to the lid. */
  readonly upward: Field;
  /** Air times mixing ratio that has left: the lowest layer holds what went into the ground, and the highest what crossed the lid. */
  readonly lost: Field;
  private readonly space: Space;
  private readonly explicitShare: Field;
  private readonly matrix: readonly Field[];
  /** The same fields as the matrix's transpose. */
  private readonly transpose: readonly Field[];
  private factored: readonly Field[] | undefined;
  private readonly mostTaken: number;
  private readonly lines: Tridiagonal;
  private readonly record: number;
  private readonly share: Task<"shareOutflow">;
  private readonly split: Task<"splitUpwardFlux">;
  private readonly collect: Task<"collectOutflow">;

  /** `exchanges` has, for each face, the air in kg m-2 s-1 that diffusion swaps across it. */
  constructor(
    private readonly advection: Advection,
    air: Field,
    zonal: Field,
    exchanges: Float64Array,
  ) {
    const { space, space: { grid, engine, workspace, layout } } = advection;
    [this.space, this.upward, this.lost, this.explicitShare, this.matrix] = [space, space.field(), space.field(), space.field(), space.block(3)];
    const [[lower, diagonal, upper], [up]] = [this.matrix, layout.strides];
    this.transpose = [new Field(upper.index - up, space), diagonal, new Field(lower.index + up, space)];
    this.mostTaken = undershoots(advection.scheme) ? STABLE_IN_LAYERS : MOST_TAKEN;
    this.lines = new Tridiagonal(space, 0, 1);
    const tables = [exchanges, grid.centres(1).map((lat) => cos(lat * DEGREE))].map((values) => {
      const table = workspace.doubles(values.length);
      engine.doubles.set(values, table.index);
      return table.address;
    });
    this.record = workspace.record([space.record, advection.advector.address, zonal.address, this.upward.address, air.address, ...tables]).address;
    this.share = space.segmentTask("shareOutflow");
    this.split = space.segmentTask("splitUpwardFlux");
    this.collect = engine.task("collectOutflow", layout.segments / grid.shape[0], grid.cells / grid.shape[0] / 8);
  }

  /** That of the horizontal wind. Those of all cells are left in the spare field. */
  courant(): number {
    const { spare } = this.advection;
    this.share(this.record, spare.address, this.explicitShare.address, this.mostTaken);
    return this.space.largest(spare);
  }

  /** Completes the advector, after `courant`. */
  prepare(dt: number): void {
    const { matrix } = this;
    this.split(this.record, this.explicitShare.address, matrix[0].address, matrix[1].address, matrix[2].address, dt);
    this.factored = undefined;
  }

  /** From a mixing ratio in the air that the explicit steps have left, to one in the air at rest. */
  solve(tracer: Field, air: Field): void {
    const { space, lost, upward, space: { grid, layout, engine } } = this;
    this.solveWith(this.matrix, tracer, air);
    const layer = layout.strides[0] * engine.cell;
    const top = (grid.shape[0] - 1) * layer;
    this.collect(space.record, lost.address, tracer.address, upward.address, -1);
    this.collect(space.record, (lost.address + top) | 0, (tracer.address + top) | 0, (upward.address + top + layer) | 0, 1);
  }

  /** The same for a sensitivity to mass, backward. `air` is that at rest. */
  solveTransposed(lambda: Field, air: Field): void {
    this.solveWith(this.transpose, lambda, air);
  }

  private solveWith(matrix: readonly Field[], field: Field, air: Field): void {
    if (this.factored !== matrix) this.lines.factorFields(matrix[0], matrix[1], matrix[2]);
    this.factored = matrix;
    this.space.multiply(field, 1, field, air);
    this.lines.solve(field, 1, field);
  }
}
