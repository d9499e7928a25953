import { BLOCK, Reduction } from "../../assembly/records.js";
import { product, unflatten } from "../base/arrays.js";
import { checkArray } from "../base/validate.js";
import type { Engine, Reals, Task } from "../runtime/engine.js";
import type { Table, Workspace } from "../runtime/workspace.js";
import { type Quantity, SCALAR, haloBoxes } from "./halo.js";
import { Layout } from "./layout.js";
import type { Sites } from "./mesh/sites.js";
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
  private readonly partials: Table;
  private readonly reduceTask: Task<"reduce">;
  private readonly descendTask: Task<"descend">;
  private readonly scaleTask: Task<"scale">;
  private readonly combineTask: Task<"combine">;
  private readonly multiplyTask: Task<"multiply">;

  /** `cellsNeeded` foretells the owner's whole need, so that a problem that is too large is refused at once. */
  constructor(
    readonly workspace: Workspace,
    readonly grid: Grid,
    cellsNeeded: (layout: Layout, engine: Engine) => number,
  ) {
    const engine = (this.engine = workspace.engine);
    // The sites of a mesh lie in memory as one row.
    const layout = (this.layout = new Layout(grid instanceof StructuredGrid ? grid : cartesianGrid({ shape: grid.shape })));
    engine.heap.ensureRoom(cellsNeeded(layout, engine) * engine.bytesPerCell + 8 * layout.segments, `A ${grid instanceof StructuredGrid ? "grid" : "mesh"} of ${grid.shape.join(" x ")} cells`);
    this.record = workspace.record(layout.record(engine.cell)).address;
    this.partials = workspace.doubles(layout.segments);
    this.reduceTask = this.segmentTask("reduce");
    this.descendTask = this.segmentTask("descend");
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
    checkArray(name, values, shape, this.engine.largestNumber);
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

  /** With `onlyAxis`, it fills the ghosts along that axis alone, and no corners. */
  haloFiller(width: number, quantity: Quantity = SCALAR, onlyAxis?: number): HaloFiller {
    const { engine, record } = this;
    const stages = haloBoxes(this.layout, width, quantity, engine.cell, onlyAxis).map(({ words, boxes, cells }) => ({
      run: engine.task("fillHalo", boxes, cells),
      boxes: this.workspace.record(words).address,
    }));
    return (field: Field): void => {
      for (let stage = 0; stage < stages.length; stage++) stages[stage].run(record, field.address, stages[stage].boxes);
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
    this.reduceTask(this.record, this.partials.address, Reduction.LargestDifference, x.address, (x.address + this.layout.strides[axis] * this.engine.cell) | 0);
    return this.fold(false);
  }

  /** x += step dx and r += step dr. Returns the largest magnitude of the new r. */
  descend(x: Field, dx: Field, r: Field, dr: Field, step: number): number {
    this.descendTask(this.record, this.partials.address, x.address, dx.address, r.address, dr.address, step);
    return this.fold(false);
  }

  /** The indices of the first cell whose value passes `test`. It is slow, and meant for error messages. */
  find(field: Field, test: (value: number) => boolean): number[] | undefined {
    const flat = this.read(field).findIndex(test);
    return flat < 0 ? undefined : unflatten(flat, this.grid.shape);
  }

  private reduce(reduction: Reduction, x: Field, y: Field): number {
    this.reduceTask(this.record, this.partials.address, reduction, x.address, y.address);
    return this.fold(reduction === Reduction.Sum || reduction === Reduction.Dot);
  }

  /** The sum or the maximum of the segments' results. */
  private fold(adds: boolean): number {
    const { doubles } = this.engine;
    const first = this.partials.index;
    const end = first + this.layout.segments;
    // A fixed binary tree: its rounding does not depend on who computed which segment.
    for (let gap = 1; first + gap < end; gap *= 2) {
      for (let at = first; at + gap < end; at += 2 * gap) doubles[at] = adds ? doubles[at] + doubles[at + gap] : Math.max(doubles[at], doubles[at + gap]);
    }
    return doubles[first];
  }

  private fieldAt(start: number): Field {
    return new Field(start + this.layout.margin + this.layout.origin, this);
  }
}
