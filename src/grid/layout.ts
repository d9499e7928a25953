import { BLOCK, Edge as KernelEdge, HALO, SEGMENT } from "../../assembly/records.js";
import { strideOf } from "../base/arrays.js";
import type { Edge } from "./boundary.js";
import type { StructuredGrid } from "./structured.js";

const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

/** Where a grid's cells lie in memory: C order, with a halo on every side and rows padded to whole vectors. */
export class Layout {
  readonly dimensions: number;
  /** Distance in cells between neighbours along each axis of the grid. */
  readonly strides: readonly number[];
  /** The grid's axes in the kernels' order: inner, outer, middle. */
  readonly kernelAxes: readonly number[];
  /** From the start of a field's blocks to its first real cell. */
  readonly origin: number;
  /** Blocks that cover a field and its halo. */
  readonly blocks: number;
  /** Cells that a field occupies, with a margin on both sides for reads that run past its ends. */
  readonly size: number;
  readonly margin: number;
  readonly segments: number;

  constructor(readonly grid: StructuredGrid) {
    const { shape } = grid;
    const last = shape.length - 1;
    const padded = (grid.stridesOf ?? grid).shape.map((cells) => cells + 2 * HALO);
    padded[last] = roundUp(padded[last], 4);
    // Rows a power of two apart would compete for the same cache sets.
    if (padded[last] % 128 === 0) padded[last] += 8;
    this.dimensions = shape.length;
    this.strides = shape.map((_, axis) => strideOf(padded, axis));
    this.kernelAxes = [last, 0, 1].slice(0, shape.length);
    this.origin = this.strides.reduce((offset, stride) => offset + HALO * stride, 0);
    this.blocks = Math.ceil((padded[0] * this.strides[0]) / BLOCK);
    this.margin = roundUp(this.strides[0] + 16, 16);
    this.size = this.blocks * BLOCK + 2 * this.margin;
    this.segments = (grid.cells / shape[last]) * Math.ceil(shape[last] / SEGMENT);
  }

  /** A per-axis list as outer, middle and inner entry, with `absent` for the axes that the grid lacks. */
  inMemoryOrder<T>(perAxis: readonly T[], absent: T): [T, T, T] {
    const [inner, outer = absent, middle = absent] = this.kernelAxes.map((axis) => perAxis[axis]);
    return [outer, middle, inner];
  }

  /** The words of `LayoutSlot`, for kernels whose cells are `cell` apart. */
  record(cell: number): number[] {
    const [outerStride, middleStride] = this.inMemoryOrder(this.strides, 0);
    const kind = (edge?: Edge): number => (edge === "open" ? KernelEdge.Open : edge === "inflow" ? KernelEdge.Inflow : KernelEdge.Image);
    const edges = [0, 1, 2].flatMap((slot) => [0, 1].map((end) => this.grid.boundary[this.kernelAxes[slot]]?.[end]));
    const halved = edges.reduce((bits, edge, bit) => bits | (Number(edge === "rigid") << bit), 0);
    const steps = [outerStride * cell, middleStride * cell, this.size * cell];
    return [this.dimensions, ...this.inMemoryOrder(this.grid.shape, 1), ...steps, halved, ...edges.map(kind)];
  }

  /** Calls `visit` with each row's position in a flat array of `shape`, and its offset in a field. */
  forEachRow(shape: readonly number[], visit: (flat: number, offset: number, length: number) => void): void {
    const [planes, rows, length] = this.inMemoryOrder(shape, 1);
    const [outerStride, middleStride] = this.inMemoryOrder(this.strides, 0);
    for (let plane = 0; plane < planes; plane++) {
      for (let row = 0; row < rows; row++) visit((plane * rows + row) * length, plane * outerStride + row * middleStride, length);
    }
  }
}
