import { tabulate, unflatten } from "../../base/arrays.js";
import type { FaceField, Field, Space } from "../../grid/space.js";

/** @internal Where kernels find a vector field: at the blocks of its inner component. */
export const startOf = ({ components }: FaceField): number => components[components.length - 1].start;

/** @internal The even grid from which nodes are shifted. A node is stored with the cell whose low corner it is. */
export class Lattice {
  readonly axes: number;
  readonly nodeShape: readonly number[];
  /** As kernels count addresses: the step along the outer axis, and from a vector's inner to its outer component. A line has 0 for both. */
  readonly row: number;
  readonly toOuter: number;
  /** The step along each axis of the grid. */
  readonly steps: readonly number[];
  /** Each node's index in the whole grid. */
  readonly indices: FaceField;

  constructor(readonly space: Space) {
    const { grid, layout, engine: { cell } } = space;
    this.axes = grid.shape.length;
    this.nodeShape = grid.shape.map((cells) => cells + 1);
    this.steps = layout.strides.map((stride) => stride * cell);
    this.row = this.axes > 1 ? this.steps[0] : 0;
    this.toOuter = this.axes > 1 ? layout.size * cell : 0;
    this.indices = space.faceField();
    const nodes = this.nodeShape.reduce((a, b) => a * b);
    this.indices.components.forEach((field, axis) => space.writeUnchecked(field, tabulate(nodes, (flat) => grid.offsets[axis] + unflatten(flat, this.nodeShape)[axis]), this.nodeShape));
  }

  wraps(axis: number): boolean {
    return this.space.grid.whole.boundary[axis][0] === "periodic";
  }

  /** The low and the high edge of an axis, in metres. */
  bounds(axis: number): [number, number] {
    const { first, spacing, cells } = this.space.grid.whole.axes[axis];
    return [first - spacing / 2, first + (cells - 0.5) * spacing];
  }

  /** out = a x, halo included. */
  scale(out: FaceField, a: number, x: FaceField): void {
    for (let axis = 0; axis < this.axes; axis++) this.space.scale(out.components[axis], a, x.components[axis]);
  }

  /** out = a x + b y, halo included. */
  combine(out: FaceField, a: number, x: FaceField, b: number, y: FaceField): void {
    for (let axis = 0; axis < this.axes; axis++) this.space.combine(out.components[axis], a, x.components[axis], b, y.components[axis]);
  }

  /** `spare` is overwritten. */
  least(field: Field, spare: Field): number {
    this.space.scale(spare, -1, field);
    return 0 - this.space.largest(spare);
  }
}
