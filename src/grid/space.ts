import { BLOCK, Reduction } from "../../assembly/records.js";
import { product, strideOf, unflatten } from "../base/arrays.js";
import { checkArray } from "../base/validate.js";
import type { Engine, Reals, Task } from "../runtime/engine.js";
import type { Ranks } from "../runtime/ranks.js";
import type { Workspace } from "../runtime/workspace.js";
import { largestOver, ranksOf } from "./across.js";
import { Fold } from "./fold.js";
import { type Quantity, SCALAR, haloBoxes } from "./halo.js";
import { Layout } from "./layout.js";
import type { Sites } from "./mesh/sites.js";
import { type Cut, type Exchanger, cutOf, planeExchanger, polarExchanger, rowExchangers } from "./part.js";
import { StructuredGrid, cartesianGrid } from "./structured.js";

/** Where values lie. */
export type Places = StructuredGrid | Sites;

/** A pointwise loop costs about this share of an MPDATA step over the same cells. */
export const POINTWISE_COST = 1 / 8;

/** Values on a grid, in kernel memory. */
export class Field {
  private readonly cell: number;
  private readonly origin: number;

  constructor(
    /** Of the first real cell, in the engine's `reals`. */
    public index: number,
    readonly space: Space<Places>,
  ) {
    this.cell = space.engine.cell;
    this.origin = space.layout.origin;
  }

  /** Of the first real cell, for stencil kernels. */
  get address(): number {
    return (this.index * this.cell) | 0;
  }

  /** Of the first block, for pointwise kernels. */
  get start(): number {
    return ((this.index - this.origin) * this.cell) | 0;
  }

  /** Exchanges contents with `other` without copying. */
  swap(other: Field): void {
    const { index } = this;
    this.index = other.index;
    other.index = index;
  }
}

/** One field for the faces of each axis. They are evenly spaced in memory, so a kernel needs one address for all. */
export interface FaceField {
  readonly components: readonly Field[];
  readonly address: number;
}

export type HaloFiller = (field: Field) => void;

/** A grid in a workspace. It makes fields, moves arrays in and out of them, fills their halos and reduces them. */
export class Space<Grid extends Places = StructuredGrid> {
  readonly engine: Engine;
  readonly layout: Layout;
  /** The address of the layout's record. */
  readonly record: number;
  /** Those that share its fields. */
  readonly ranks: Ranks | undefined;
  private readonly partials: Fold;
  /** Where a kernel writes the results of segments. */
  private readonly results: number;
  private readonly reduceTask: Task<"reduce">;
  private readonly descendTask: Task<"descend">;
  private readonly orthogonaliseTask: Task<"orthogonalise">;
  private readonly scaleTask: Task<"scale">;
  private readonly combineTask: Task<"combine">;
  private readonly multiplyTask: Task<"multiply">;
  private rowExchanger: ReturnType<typeof rowExchangers> | undefined;

  /** `cellsNeeded` foretells the owner's whole need, so that a problem that is too large is refused at once. */
  constructor(
    readonly workspace: Workspace,
    readonly grid: Grid,
    cellsNeeded: (layout: Layout, engine: Engine) => number,
  ) {
    const engine = (this.engine = workspace.engine);
    // The sites of a mesh lie in memory as one row.
    const layout = (this.layout = new Layout(grid instanceof StructuredGrid ? grid : cartesianGrid({ shape: grid.shape })));
    engine.heap.ensureRoom(cellsNeeded(layout, engine) * engine.bytesPerCell + 8 * layout.segments, `${ranksOf(grid) ? "A rank's part" : grid instanceof StructuredGrid ? "A grid" : "A mesh"} of ${grid.shape.join(" x ")} cells`);
    this.record = workspace.record(layout.record(engine.cell)).address;
    this.ranks = ranksOf(grid);
    this.partials = new Fold(workspace, layout.segments, this.ranks);
    this.results = this.partials.table.address;
    this.reduceTask = this.segmentTask("reduce");
    this.descendTask = this.segmentTask("descend");
    this.orthogonaliseTask = this.segmentTask("orthogonalise");
    this.scaleTask = this.blockTask("scale");
    this.combineTask = this.blockTask("combine");
    this.multiplyTask = this.blockTask("multiply");
  }

  /** A kernel over the segments of real cells. */
  segmentTask<Name extends keyof Engine["kernels"]>(name: Name, cost: number = POINTWISE_COST): Task<Name> {
    return this.engine.task(name, this.layout.segments, this.grid.cells * cost);
  }

  /** A kernel over the blocks of a field, halo included. */
  blockTask<Name extends keyof Engine["kernels"]>(name: Name, cost: number = POINTWISE_COST): Task<Name> {
    return this.engine.task(name, this.layout.blocks, this.grid.cells * cost);
  }

  field(): Field {
    return this.fieldAt(this.workspace.cells(this.layout.size));
  }

  /** A new field of values that are known to be good, with `outside` in its halo. */
  fieldOf(values: ArrayLike<number>, outside: number = 0): Field {
    const field = this.field();
    this.fill(field, outside);
    this.writeUnchecked(field, values);
    return field;
  }

  /** Fields that are evenly spaced in memory, so that a kernel needs one address for all. They must not be swapped. */
  block(count: number): Field[] {
    const { size } = this.layout;
    const start = this.workspace.cells(count * size);
    return Array.from({ length: count }, (_, k) => this.fieldAt(start + k * size));
  }

  faceField(): FaceField {
    const { kernelAxes, dimensions } = this.layout;
    const block = this.block(dimensions);
    const components = this.grid.shape.map((_, axis) => block[kernelAxes.indexOf(axis)]);
    return { components, address: components[kernelAxes[0]].address };
  }

  /** Copies a flat array of `shape` into a field, once all of it is known to be good. */
  write(field: Field, name: string, values: ArrayLike<number>, shape: readonly number[] = this.grid.shape): void {
    checkArray(name, values, shape, this.engine.largestNumber, this.layout.grid.offsets);
    this.writeUnchecked(field, values, shape);
  }

  writeUnchecked(field: Field, values: ArrayLike<number>, shape: readonly number[] = this.grid.shape): void {
    const { reals } = this.engine;
    this.layout.forEachRow(shape, (flat, offset, length) => {
      for (let k = 0, at = field.index + offset; k < length; k++) reals[at + k] = values[flat + k];
    });
  }

  /** A copy of a field's values in the runtime's precision. */
  read(field: Field, shape: readonly number[] = this.grid.shape): Reals {
    const { reals, precision } = this.engine;
    const values = new (precision === "f32" ? Float32Array : Float64Array)(product(shape));
    this.layout.forEachRow(shape, (flat, offset, length) => values.set(reals.subarray(field.index + offset, field.index + offset + length), flat));
    return values;
  }

  /** Sets every cell, ghosts included. */
  fill(field: Field, value: number): void {
    const start = field.index - this.layout.origin;
    this.engine.reals.fill(value, start, start + this.layout.blocks * BLOCK);
  }

  /** On a mesh that ranks share: brings the sites round this rank's own up to date. */
  refresh(_field: Field): void {}

  /** Whether this is the rank that writes files. */
  get leads(): boolean {
    return (this.ranks?.rank ?? 0) === 0;
  }

  /** With `onlyAxis`, it fills the ghosts along that axis alone, and no corners. */
  haloFiller(width: number, quantity: Quantity = SCALAR, onlyAxis?: number): HaloFiller {
    const { engine, record, layout } = this;
    const stages = haloBoxes(layout, width, quantity, engine.cell, onlyAxis).map(({ axis, words, boxes, cells, unturned }) => ({
      turn: unturned.length > 0 ? polarExchanger(cutOf(this.grid, 1) as Cut, layout, this.workspace, unturned) : undefined,
      exchange: this.exchanger(axis, width, quantity.kind === "advector" && quantity.axis === axis),
      run: engine.task("fillHalo", boxes, cells),
      boxes: this.workspace.record(words).address,
    }));
    return (field: Field): void => {
      for (let stage = 0; stage < stages.length; stage++) {
        stages[stage].run(record, field.address, stages[stage].boxes);
        stages[stage].turn?.(engine.reals, field.index);
        stages[stage].exchange?.(engine.reals, field.index);
      }
    };
  }

  /** out = a x */
  scale(out: Field, a: number, x: Field): void {
    this.scaleTask(out.start, x.start, a);
  }

  /** out = a x + b y */
  combine(out: Field, a: number, x: Field, b: number, y: Field): void {
    this.combineTask(out.start, x.start, a, y.start, b);
  }

  /** out = a x y */
  multiply(out: Field, a: number, x: Field, y: Field): void {
    this.multiplyTask(out.start, x.start, y.start, a);
  }

  sum(x: Field): number {
    return this.reduce(Reduction.Sum, x, x);
  }

  hasFiniteSum(x: Field): boolean {
    return Number.isFinite(this.sum(x));
  }

  dot(x: Field, y: Field): number {
    return this.reduce(Reduction.Dot, x, y);
  }

  largest(x: Field): number {
    return this.reduce(Reduction.Largest, x, x);
  }

  largestMagnitude(x: Field): number {
    return this.reduce(Reduction.LargestMagnitude, x, x);
  }

  largestDifference(x: Field, y: Field): number {
    return this.reduce(Reduction.LargestDifference, x, y);
  }

  /** The largest difference from a cell to the next along an axis. The halo must be filled. */
  largestStep(x: Field, axis: number): number {
    this.reduceTask(this.record, this.results, Reduction.LargestDifference, x.address, (x.address + this.layout.strides[axis] * this.engine.cell) | 0);
    return this.partials.largest();
  }

  /** x += step dx and r += step dr. Returns the largest magnitude of the new r. */
  descend(x: Field, dx: Field, r: Field, dr: Field, step: number): number {
    this.descendTask(this.record, this.results, x.address, dx.address, r.address, dr.address, step);
    return this.partials.largest();
  }

  /** The same two updates. Returns the product of the new r and `against`. */
  orthogonalise(x: Field, dx: Field, r: Field, dr: Field, step: number, against: Field): number {
    this.orthogonaliseTask(this.record, this.results, x.address, dx.address, r.address, dr.address, step, against.address);
    return this.partials.sum();
  }

  /** The indices of the first cell whose value passes `test`. They count from this rank's first cell. It is slow, and meant for error messages. */
  find(field: Field, test: (value: number) => boolean): number[] | undefined {
    const [own, { whole, offsets, shape }] = [this.read(field).findIndex(test), this.layout.grid];
    const flat = -largestOver(this.grid, own < 0 ? -Infinity : -unflatten(own, shape).reduce((sum, index, axis) => sum + (index + offsets[axis]) * strideOf(whole.shape, axis), 0));
    return flat === Infinity ? undefined : unflatten(flat, whole.shape).map((index, axis) => index - offsets[axis]);
  }

  reduce(reduction: Reduction, x: Field, y: Field): number {
    this.reduceTask(this.record, this.results, reduction, x.address, y.address);
    return reduction === Reduction.Sum || reduction === Reduction.Dot ? this.partials.sum() : this.partials.largest();
  }

  private exchanger(axis: number, width: number, onFaces: boolean): Exchanger | undefined {
    const cut = cutOf(this.grid, axis);
    return cut && (axis === 0 ? planeExchanger(cut, this.layout, width, onFaces) : (this.rowExchanger ??= rowExchangers(cut, this.layout, this.workspace))(width, onFaces));
  }

  private fieldAt(start: number): Field {
    return new Field(start + this.layout.margin + this.layout.origin, this);
  }
}
