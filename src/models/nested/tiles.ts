// The boxes that kernels work through, and the working memory of each. Virtual nesting (Clark and Hall 1991, section 5)
// takes a domain in 2 x 2 tiles, so that the room of one field holds four working arrays.
import { HALO } from "../../../assembly/records.js";
import { product, tabulate } from "../../base/arrays.js";
import type { Field } from "../../grid/space.js";
import { type Box, sizesOf } from "../../numerics/nesting/borrowed.js";
import type { Engine, Task } from "../../runtime/engine.js";
import type { Frame } from "./frame.js";

/** A stencil costs about this share of an MPDATA step. */
const STENCIL_COST = 1 / 4;
/** Cells in the widest vector. */
const VECTOR_CELLS = 4;

/** A box of this rank's cells and ghosts. */
export class Patch {
  readonly record: number;
  private readonly sizes: readonly number[];
  private readonly combineTask: Task<"combinePatch">;

  constructor(
    private readonly frame: Frame,
    tilts: number,
    readonly box: Box,
  ) {
    const { space, steps } = frame;
    const [, rows, cells] = (this.sizes = space.layout.inMemoryOrder(sizesOf(box), 1));
    const corner = box.reduce((offset, [first], axis) => offset + (axis > 0 ? first * steps[axis] : 0), 0);
    this.record = space.workspace.record([space.record, rows, cells * space.engine.cell, box[0][0], corner, tilts]).address;
    this.combineTask = this.task("combinePatch");
  }

  task<Name extends keyof Engine["kernels"]>(name: Name, cost: number = STENCIL_COST): Task<Name> {
    return this.frame.space.engine.task(name, this.sizes[0] * this.sizes[1], product(this.sizes) * cost);
  }

  /** out = a x + b y, for addresses. */
  combine(out: number, a: number, x: number, b: number = 0, y: number = x): void {
    this.combineTask(this.record, out, a, x, b, y);
  }
}

export interface Tile {
  readonly cells: Patch;
  /** The faces between levels, without the domain's lowest. */
  readonly floors: Patch;
  /** With one cell more on each side, and with two more above and below. */
  readonly rimmed: Patch;
  readonly deep: Patch;
  /** The addresses of working arrays that cover `deep`. They last until the next tile's turn. */
  readonly work: readonly number[];
}

export class Tiles {
  readonly all: readonly Tile[];
  /** Of this rank: all cells, all of their `floors`, and the lowest level with and without a rim. */
  readonly cells: Patch;
  readonly floors: Patch;
  readonly level: Patch;
  readonly rimmedLevel: Patch;
  /** Whether this rank has the domain's lowest level, and its highest. */
  readonly ends: readonly boolean[];
  /** The fields that hold the working arrays, and their size on this rank. */
  readonly fields: number;
  readonly workingBytes: number;

  /** The fields that hold `arrays` working arrays. */
  static fieldsFor(arrays: number, axes: number, virtual: boolean): number {
    return Math.ceil(arrays / (virtual ? 2 ** (axes - 1) : 1));
  }

  constructor(frame: Frame, arrays: number) {
    const { space, space: { grid, grid: { shape }, workspace, engine }, steps, site, settings: { virtual } } = frame;
    const tilts = workspace.doubles(2 * (shape[0] + 2 * HALO));
    engine.doubles.set(tabulate(2 * (shape[0] + 2 * HALO), (half) => (site.origin[0] + grid.offsets[0] - HALO + half / 2) / (site.outer.shape[0] * site.scale[0]) - 1), tilts.index);
    this.ends = [grid.offsets[0] === 0, grid.offsets[0] + shape[0] === grid.whole.shape[0]];
    const patch = (levels: Box[number], columns: Box, rim: number = 0): Patch => new Patch(frame, tilts.address, [levels, ...columns.map(([first, end]) => [first - rim, end + rim] as const)]);
    const [whole, floors]: [Box, Box[number]] = [shape.slice(1).map((cells) => [0, cells]), [Number(this.ends[0]), shape[0]]];
    [this.cells, this.floors, this.level, this.rimmedLevel] = [patch([0, shape[0]], whole), patch(floors, whole), patch([0, 1], whole), patch([0, 1], whole, 1)];

    const fields: Field[] = Array.from({ length: Tiles.fieldsFor(arrays, shape.length, virtual) }, () => space.field());
    [this.fields, this.workingBytes] = [fields.length, fields.length * space.layout.size * engine.bytesPerCell];
    const count = virtual ? 2 ** whole.length : 1;
    const widths = whole.map(([, cells]) => (virtual ? Math.ceil(cells / 2) : cells));
    const halfAlong = (quarter: number, k: number): number => (quarter >> k) & 1;
    // Two tiles with their rims, in whole vectors, fit the length of an axis with its ghosts.
    const rooms = widths.map((width, k) => (k + 1 < widths.length ? width + 2 : VECTOR_CELLS * Math.ceil((width + 2) / VECTOR_CELLS)));
    this.all = Array.from({ length: count }, (_, tile): Tile => {
      const columns: Box = whole.map(([, cells], k) => [halfAlong(tile, k) * widths[k], halfAlong(tile, k) ? cells : widths[k]]);
      const shiftTo = (quarter: number): number => columns.reduce((shift, [first], k) => shift + (halfAlong(quarter, k) * rooms[k] + 1 - HALO - first) * steps[k + 1], 0);
      return {
        ...{ cells: patch([0, shape[0]], columns), floors: patch(floors, columns), rimmed: patch([-1, shape[0] + 1], columns, 1), deep: patch([-2, shape[0] + 2], columns, 1) },
        work: Array.from({ length: arrays }, (_, array) => (fields[Math.floor(array / count)].address + shiftTo(array % count)) | 0),
      };
    });
  }
}
