// The boxes that kernels work through, and the working memory of each. Virtual nesting (Clark and Hall 1991, section 5)
// takes a domain tile by tile, so that the room of one field holds several working arrays.
import { HALO } from "../../../assembly/records.js";
import { product, tabulate, unflatten } from "../../base/arrays.js";
import type { Layout } from "../../grid/layout.js";
import { cutsOf } from "../../grid/part.js";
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

/** By horizontal axis: where tiles are cut, the cells of one with its rim, and how many such fit the axis with its ghosts. */
function cuttingOf({ grid: { shape }, strides }: Layout, tiles: readonly number[]): { cuts: number[]; room: number; fitting: number }[] {
  return shape.slice(1).map((cells, k) => {
    const [count, unit] = [Math.min(cells, tiles[k]), k + 2 < shape.length ? 1 : VECTOR_CELLS];
    const room = unit * Math.ceil((Math.ceil(cells / count) + 2) / unit);
    return { cuts: cutsOf(cells, count, 1), room, fitting: Math.min(count, Math.floor(strides[k] / strides[k + 1] / room)) };
  });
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
  readonly workingBytes: number;

  /** The fields that hold `arrays` working arrays. */
  static fieldsFor(arrays: number, layout: Layout, tiles: readonly number[]): number {
    return Math.ceil(arrays / product(cuttingOf(layout, tiles).map(({ fitting }) => fitting)));
  }

  constructor(frame: Frame, arrays: number) {
    const { space, space: { grid, grid: { shape }, workspace, engine }, steps, site, settings: { tiles } } = frame;
    const tilts = workspace.doubles(2 * (shape[0] + 2 * HALO));
    engine.doubles.set(tabulate(2 * (shape[0] + 2 * HALO), (half) => (site.origin[0] + grid.offsets[0] - HALO + half / 2) / (site.outer.shape[0] * site.scale[0]) - 1), tilts.index);
    this.ends = [grid.offsets[0] === 0, grid.offsets[0] + shape[0] === grid.whole.shape[0]];
    const patch = (levels: Box[number], columns: Box, rim: number = 0): Patch => new Patch(frame, tilts.address, [levels, ...columns.map(([first, end]) => [first - rim, end + rim] as const)]);
    const [whole, floors]: [Box, Box[number]] = [shape.slice(1).map((cells) => [0, cells]), [Number(this.ends[0]), shape[0]]];
    [this.cells, this.floors, this.level, this.rimmedLevel] = [patch([0, shape[0]], whole), patch(floors, whole), patch([0, 1], whole), patch([0, 1], whole, 1)];

    const fields: Field[] = Array.from({ length: Tiles.fieldsFor(arrays, space.layout, tiles) }, () => space.field());
    this.workingBytes = fields.length * space.layout.size * engine.bytesPerCell;
    const cutting = cuttingOf(space.layout, tiles);
    const [counts, fittings] = [cutting.map(({ cuts }) => cuts.length - 1), cutting.map(({ fitting }) => fitting)];
    this.all = Array.from({ length: product(counts) }, (_, tile): Tile => {
      const columns: Box = unflatten(tile, counts).map((place, k) => [cutting[k].cuts[place], cutting[k].cuts[place + 1]]);
      const shiftOf = (array: number): number => unflatten(array, fittings).reduce((shift, place, k) => shift + (place * cutting[k].room + 1 - HALO - columns[k][0]) * steps[k + 1], 0);
      return {
        ...{ cells: patch([0, shape[0]], columns), floors: patch(floors, columns), rimmed: patch([-1, shape[0] + 1], columns, 1), deep: patch([-2, shape[0] + 2], columns, 1) },
        work: Array.from({ length: arrays }, (_, array) => (fields[Math.floor(array / product(fittings))].address + shiftOf(array)) | 0),
      };
    });
  }
}
