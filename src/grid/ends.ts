import { type Edge, SHARED } from "./boundary.js";
import type { Field, Space } from "./space.js";

/** The nodes at one end of an axis that does not wrap. */
export class End {
  readonly edge: Edge;
  /** The axis as kernels count it. */
  readonly kernelAxis: number;
  /** A record of `BoxSlot` from these nodes to the ghosts beside them, and its number of rows. */
  readonly box: number;
  readonly rows: number;
  /** Records that multiply these nodes by -1, 0, 1 and 2. */
  private readonly scalings: readonly number[];
  private readonly negation: number;

  static allOf(space: Space): End[] {
    return space.grid.boundary.flatMap((ends, axis) => ends.flatMap((edge, high) => (edge === "periodic" || edge === SHARED ? [] : new End(space, axis, high))));
  }

  private constructor(
    private readonly space: Space,
    readonly axis: number,
    readonly high: number,
  ) {
    const { grid, layout, engine, workspace } = space;
    const step = layout.strides[axis] * engine.cell;
    const [nodes, cells] = [high * (grid.shape[axis] - 1) * step, layout.inMemoryOrder(grid.shape.with(axis, 1), 1)];
    this.edge = grid.boundary[axis][high];
    this.kernelAxis = layout.kernelAxes.indexOf(axis);
    this.box = workspace.record([nodes + (high ? step : -step), nodes, ...cells, 1]).address;
    this.negation = workspace.record([nodes + (high ? step : -step), nodes, ...cells, -1]).address;
    this.rows = cells[0] * cells[1];
    this.scalings = [-1, 0, 1, 2].map((factor) => workspace.record([nodes, nodes, ...cells, factor]).address);
  }

  scale(field: Field, factor: -1 | 0 | 1 | 2): void {
    this.space.engine.kernels.fillHalo(0, 1, this.space.record, field.address, this.scalings[factor + 1]);
  }

  fill(field: Field, value: number): void {
    this.space.engine.kernels.fillEnd(0, this.rows, this.space.record, this.box, field.address, value);
  }

  /** Gives the ghosts the opposite of these nodes, so that the mean on the face between is 0. */
  negate(field: Field): void {
    this.space.engine.kernels.fillHalo(0, 1, this.space.record, field.address, this.negation);
  }

  extrapolate(field: Field): void {
    this.space.engine.kernels.extrapolateEnd(0, this.rows, this.space.record, this.box, field.address);
  }
}
