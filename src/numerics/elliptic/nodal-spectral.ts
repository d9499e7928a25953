// The inverse of c π - ∇·(K ∇π) on the nodes of a box, where the gradient is a cell's mean over its edges and the
// divergence is its transpose. That has 9 or 27 points. c and K may vary with the level, and change at every step.
import { ModeLevel } from "../../../assembly/blended/records.js";
import { BLOCK } from "../../../assembly/records.js";
import { tabulate } from "../../base/arrays.js";
import { sin } from "../../base/math.js";
import { indexAlong } from "../../grid/across.js";
import { cutOf } from "../../grid/part.js";
import type { Field, Space } from "../../grid/space.js";
import type { StructuredGrid } from "../../grid/structured.js";
import type { Task } from "../../runtime/engine.js";
import type { Table } from "../../runtime/workspace.js";
import type { Operator } from "./gcr.js";
import { periodOf, transformAlong } from "./transform.js";
import { WholeLines } from "./whole-lines.js";

/** By level of the whole grid: c at the nodes, and K in the cells over them. */
export type NodalWeights = Readonly<Record<"diagonal" | "horizontal" | "vertical", Float64Array>>;

enum Modes {
  Horizontal,
  Vertical,
  Pivots,
  Lower,
  Upper,
  Size,
}

/** What the horizontal and the vertical K are multiplied by in each mode of the transformed axes. Those of null vectors are exactly 0. */
function eigenvaluesOf(grid: StructuredGrid, transformed: readonly number[]): Float64Array[] {
  const [horizontal, vertical] = [new Float64Array(grid.cells), new Float64Array(grid.cells).fill(1 / grid.width(0) ** 2)];
  const means = new Float64Array(grid.cells).fill(1);
  for (const axis of transformed) {
    const [period, modeOf, perLength] = [periodOf(grid, axis), indexAlong(grid, axis), 4 / grid.width(axis) ** 2];
    const sines = tabulate(grid.whole.shape[axis], (mode) => sin((Math.PI * mode) / period) ** 2);
    const cosines = sines.map((_, mode) => sin((Math.PI * (period - 2 * mode)) / period / 2) ** 2);
    for (let flat = 0; flat < grid.cells; flat++) {
      const [sine, cosine] = [sines[modeOf(flat)], cosines[modeOf(flat)]];
      horizontal[flat] = horizontal[flat] * cosine + (axis > 0 ? means[flat] * perLength * sine : 0);
      vertical[flat] *= axis > 0 ? cosine : 4 * sine;
      means[flat] *= cosine;
    }
  }
  return [horizontal, vertical];
}

interface ModeSolver {
  factor(weights: NodalWeights): void;
  solve(spectrum: Field): void;
}

/** The modes of a box whose vertical wraps. It takes the mean of the weights. */
function separateModes(space: Space, eigenvalues: readonly Float64Array[], scale: number): ModeSolver {
  const [modes, invert] = [space.block(Modes.Pivots + 1), space.blockTask("invertNodalModes")];
  const mean = (values: Float64Array): number => values.reduce((sum, value) => sum + value) / values.length;
  eigenvalues.forEach((values, k) => space.writeUnchecked(modes[k], values));
  return {
    factor: ({ diagonal, horizontal, vertical }) => invert(modes[0].start, space.layout.size * space.engine.cell, mean(diagonal), mean(horizontal), mean(vertical)),
    solve: (spectrum) => space.multiply(spectrum, scale, modes[Modes.Pivots], spectrum),
  };
}

/** A tridiagonal solve for each mode of a space that holds whole columns. */
class Columns implements ModeSolver {
  private readonly modes: readonly Field[];
  private readonly table: Table;
  private readonly record: number;
  private readonly sweep: number;
  /** The cells from a plane's first past its last. */
  private readonly span: number;
  /** Where a column has a null vector if c is 0, and that vector's ratio from level to level. */
  private readonly nulls: { offset: number; ratio: number }[] = [];
  private singular: boolean = false;
  private readonly factorColumns: Task<"factorNodalColumns">;
  private readonly recur: Task<"recurThroughPlanes">;

  constructor(
    private readonly space: Space,
    [horizontal, vertical]: readonly Float64Array[],
    private readonly scale: number,
  ) {
    const { grid: { shape, cells }, layout, engine, workspace } = space;
    this.modes = space.block(Modes.Size);
    [horizontal, vertical].forEach((values, k) => space.writeUnchecked(this.modes[k], values));
    layout.forEachRow(shape.with(0, 1), (flat, offset, length) => {
      for (let k = 0; k < length; k++) if ((horizontal[flat + k] === 0) !== (vertical[flat + k] === 0)) this.nulls.push({ offset: offset + k, ratio: vertical[flat + k] === 0 ? -1 : 1 });
    });
    this.span = 4 * Math.ceil(shape.reduce((last, count, axis) => last + (axis > 0 ? (count - 1) * layout.strides[axis] : 0), 1) / 4);
    this.table = workspace.doubles(shape[0] * ModeLevel.Size);
    this.record = workspace.record([shape[0], layout.strides[0] * engine.cell, this.span * engine.cell, this.table.address]).address;
    this.sweep = workspace.record([shape[0], 1]).address;
    this.factorColumns = engine.task("factorNodalColumns", Math.ceil(this.span / BLOCK), cells / 4);
    this.recur = engine.task("recurThroughPlanes", Math.ceil(this.span / BLOCK), cells / 8);
  }

  factor({ diagonal, horizontal, vertical }: NodalWeights): void {
    const { grid: { shape }, layout, engine: { doubles, cell } } = this.space;
    const last = shape[0] - 1;
    for (let level = 0, row = this.table.index; level <= last; level++, row += ModeLevel.Size) {
      doubles[row + ModeLevel.Volume] = level === 0 || level === last ? 0.5 : 1;
      doubles[row + ModeLevel.Diagonal] = diagonal[level];
      doubles[row + ModeLevel.Horizontal] = level < last ? horizontal[level] : 0;
      doubles[row + ModeLevel.Vertical] = level < last ? vertical[level] : 0;
    }
    this.singular = diagonal[0] === 0;
    this.factorColumns(this.record, this.modes[0].address, layout.size * cell);
  }

  readonly solve = (spectrum: Field): void => {
    const { modes, span, sweep, space: { grid: { shape }, layout: { strides }, engine: { reals, cell } } } = this;
    const [step, levels] = [strides[0], shape[0]];
    const top = (levels - 1) * step * cell;
    // The recurrences start from the ghost planes, and a link of 0 would not stop a NaN there.
    reals.fill(0, spectrum.index - step, spectrum.index - step + span);
    reals.fill(0, spectrum.index + levels * step, spectrum.index + levels * step + span);
    this.recur(sweep, spectrum.address, spectrum.address, modes[Modes.Pivots].address, modes[Modes.Lower].address, this.scale, span * cell, step * cell);
    this.recur(sweep, (spectrum.address + top) | 0, (spectrum.address + top) | 0, 0, (modes[Modes.Upper].address + top) | 0, 1, span * cell, -step * cell);
    if (this.singular) for (const { offset, ratio } of this.nulls) this.removeNull(spectrum.index + offset, ratio);
  };

  /** The constant and the checkerboards move no air, but would show in the pressure at a node. */
  private removeNull(first: number, ratio: number): void {
    const { grid: { shape }, layout: { strides }, engine: { reals } } = this.space;
    const last = shape[0] - 1;
    let share = 0;
    for (let level = 0, sign = 1; level <= last; level++, sign *= ratio) share += (sign * reals[first + level * strides[0]]) / (level === 0 || level === last ? 2 * last : last);
    for (let level = 0, sign = 1; level <= last; level++, sign *= ratio) reals[first + level * strides[0]] -= sign * share;
  }
}

/** Columns that cross ranks are dealt out anew, and solved whole. */
function sharedColumns(space: Space, eigenvalues: readonly Float64Array[], scale: number): ModeSolver {
  const lines = new WholeLines(space, 0, false).allocate();
  const collected = eigenvalues.map((values) => lines.collectArray(values));
  const own = lines.own && new Columns(lines.own.space, collected, scale);
  return { factor: (weights) => own?.factor(weights), solve: (spectrum) => lines.apply(spectrum, spectrum, (whole) => own?.solve(whole)) };
}

/** Its result holds no null vector. */
export class NodalSpectral implements Operator {
  /** That it allocates, at most. */
  static readonly FIELDS: number = Modes.Size + 3;
  private readonly transforms: readonly ReturnType<typeof transformAlong>[];
  private readonly modes: ModeSolver;

  constructor(space: Space) {
    const { grid } = space;
    const wraps = grid.whole.boundary[0][0] === "periodic";
    const transformed = [...grid.shape.keys()].filter((axis) => axis > 0 || wraps);
    const [eigenvalues, scale] = [eigenvaluesOf(grid, transformed), transformed.reduce((share, axis) => share / periodOf(grid, axis), 1)];
    this.transforms = transformed.map((axis) => transformAlong(space, axis));
    this.modes = wraps ? separateModes(space, eigenvalues, scale) : cutOf(grid, 0) ? sharedColumns(space, eigenvalues, scale) : new Columns(space, eigenvalues, scale);
  }

  set(weights: NodalWeights): void {
    this.modes.factor(weights);
  }

  apply(q: Field, r: Field): void {
    const { transforms } = this;
    for (let k = 0; k < transforms.length; k++) transforms[k].forward(q, k === 0 ? r : q);
    this.modes.solve(q);
    for (let k = 0; k < transforms.length; k++) transforms[k].backward(q);
  }
}
