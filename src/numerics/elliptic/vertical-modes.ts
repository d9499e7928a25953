import { LayoutSlot, SEGMENT } from "../../../assembly/records.js";
import { product } from "../../base/arrays.js";
import { cutOf } from "../../grid/part.js";
import type { Field, Space } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Table } from "../../runtime/workspace.js";
import { tridiagonalModes } from "./eigen.js";
import { WholeLines } from "./whole-lines.js";

/** Takes the addresses of two fields. */
export type BoxTransform = (out: number, field: number, backward: boolean) => void;

/** An eigenvalue under this share of the largest belongs to a constant. */
const ROUND_OFF = 1e-13;

/** The eigenvectors of a column's stencil, as a transform along the first axis. */
export class VerticalModes {
  /** Of each mode: what it adds to the diagonal. */
  readonly eigenvalues: Float64Array;
  /** Forward and backward. */
  private readonly matrices: readonly Table[];
  private readonly width: number;
  private readonly lines: WholeLines | undefined;
  private readonly whole: { space: Space; spare: Field | undefined; mix: Task<"mixPlanes"> } | undefined;

  constructor(
    private readonly space: Space,
    private readonly reach: number,
  ) {
    const [levels] = space.grid.whole.shape;
    this.eigenvalues = new Float64Array(levels);
    this.width = 4 * Math.ceil(levels / reach / 4);
    this.matrices = [0, 1].map(() => space.workspace.doubles(levels * this.width));
    this.lines = cutOf(space.grid, 0) && new WholeLines(space, 0, false).allocate();
    const own = this.lines ? this.lines.own?.space : space;
    this.whole = own && { space: own, spare: this.lines && own.field(), mix: own.engine.task("mixPlanes", own.layout.segments / levels, (own.grid.cells * levels) / 32) };
  }

  /** Solves (lower + upper + b) v - lower v(k - reach) - upper v(k + reach) = λ share v, whose weights make it symmetric. */
  set(lower: Float64Array, upper: Float64Array, b: Float64Array, share: Float64Array): void {
    const { reach, width, matrices: [forward, backward], space: { engine: { doubles } } } = this;
    for (let first = 0; first < reach; first++) {
      const chain = [...b.keys()].filter((level) => level % reach === first);
      const weights = chain.slice(1).reduce((all, level, j) => [...all, (all[j] * upper[level - reach]) / lower[level]], [1]);
      const roots = chain.map((level, j) => Math.sqrt(weights[j] * share[level]));
      const link = (level: number): number => -Math.sqrt((upper[level] * lower[level + reach]) / (share[level] * share[level + reach]));
      const { values, vectors } = tridiagonalModes(chain.map((level) => (lower[level] + upper[level] + b[level]) / share[level]), chain.slice(0, -1).map(link));
      const least = ROUND_OFF * Math.max(...values);
      chain.forEach((mode, m) => {
        this.eigenvalues[mode] = values[m] > least ? values[m] : 0;
        chain.forEach((level, j) => {
          doubles[forward.index + mode * width + j] = (vectors[m][j] * roots[j]) / share[level];
          doubles[backward.index + level * width + m] = vectors[m][j] / roots[j];
        });
      });
    }
  }

  /** Whether ranks share the columns. */
  get shared(): boolean {
    return this.lines !== undefined;
  }

  /** The transform of the columns in one box, which has their first and their end along each axis. They must not be shared. */
  within(box: readonly (readonly number[])[]): BoxTransform {
    const { matrices, width, reach, space: { layout, workspace, engine } } = this;
    const shape = box.map(([first, end]) => end - first), [, rows, cells] = layout.inMemoryOrder(shape, 1);
    const corner = box.reduce((offset, [first], axis) => offset + first * layout.strides[axis] * engine.cell, 0);
    const record = workspace.record(layout.record(engine.cell).with(LayoutSlot.MiddleCells, rows).with(LayoutSlot.InnerCells, cells)).address;
    const mix = engine.task("mixPlanes", rows * Math.ceil(cells / SEGMENT), (product(shape) * shape[0]) / 32);
    return (out, field, backward) => mix(record, out + corner, field + corner, matrices[Number(backward)].address, width, reach);
  }

  /** `out` must not be `field`, unless the columns are shared. */
  apply(out: Field, field: Field, backward: boolean): void {
    const { lines, whole, width, reach } = this;
    const { address } = this.matrices[Number(backward)];
    if (!lines) return whole?.mix(whole.space.record, out.address, field.address, address, width, reach);
    lines.apply(out, field, (columns) => {
      if (!whole?.spare) return;
      whole.mix(whole.space.record, whole.spare.address, columns.address, address, width, reach);
      whole.space.scale(columns, 1, whole.spare);
    });
  }
}
