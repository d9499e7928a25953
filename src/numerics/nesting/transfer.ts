// Rules applied from the fields of one grid to boxes of another, on whichever ranks they lie.
import { CallSlot, MOST_SOURCES } from "../../../assembly/nested/records.js";
import { product } from "../../base/arrays.js";
import type { Field, Space } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Table } from "../../runtime/workspace.js";
import { Borrowed, type Box, OVERRUN, isEmpty, overlapOf, reachOfRank, sizesOf } from "./borrowed.js";
import type { Rule } from "./rules.js";

/** What is done to each result, in this order, with fields of the target's grid. */
export interface Finish {
  readonly times?: Field;
  readonly over?: Field;
  readonly less?: Field;
  readonly least?: number;
}

const AS_IT_IS: Finish = {};
const WHOLE = Float64Array.of(1);

/** Weighing so many values costs about as much as a step of MPDATA in one cell. */
const TAPS_IN_A_STEP = 6;

interface Piece {
  readonly record: number;
  readonly run: Task<"transferRows"> | undefined;
  readonly borrowed: Borrowed | undefined;
  /** Of the first cell that it reads, from a field's address. */
  readonly offset: number;
}

export interface TransferOptions {
  /** Ghosts between ranks that are filled too. */
  readonly rim?: number;
  /** The most fields that are blended. */
  readonly sources?: number;
}

export class Transfer {
  private readonly pieces: readonly Piece[];
  private readonly call: Table;
  private readonly numbers: Table;
  private readonly single: Field[] = [];

  /** Boxes and rules count in the whole grids, and may reach into ghosts. */
  constructor(
    private readonly from: Space,
    private readonly to: Space,
    private readonly rules: readonly Rule[],
    boxes: readonly Box[],
    { rim = 0, sources = 1 }: TransferOptions = {},
  ) {
    this.call = to.workspace.words(CallSlot.Sources + MOST_SOURCES);
    this.numbers = to.workspace.doubles(MOST_SOURCES + 1);
    this.pieces = boxes.map((box) => this.pieceOf(box, rim, sources));
  }

  apply(target: Field, source: Field, finish: Finish = AS_IT_IS, factor: number = 1): void {
    this.single[0] = source;
    this.blend(target, this.single, WHOLE, finish, factor);
  }

  /** Of `factor` times a weighted sum of fields. Those whose weight is 0 are not read. */
  blend(target: Field, sources: readonly Field[], weights: Float64Array, finish: Finish = AS_IT_IS, factor: number = 1): void {
    const { call, numbers, pieces, to: { engine: { words, doubles } } } = this;
    words[call.index + CallSlot.Times] = finish.times?.address ?? 0;
    words[call.index + CallSlot.Over] = finish.over?.address ?? 0;
    words[call.index + CallSlot.Less] = finish.less?.address ?? 0;
    doubles[numbers.index + MOST_SOURCES] = finish.least ?? -Infinity;
    for (let piece = 0; piece < pieces.length; piece++) {
      const { record, run, borrowed, offset } = pieces[piece];
      let count = 0;
      for (let k = 0; k < sources.length; k++) {
        if (weights[k] === 0) continue;
        words[call.index + CallSlot.Sources + count] = borrowed ? borrowed.fetch(sources[k], count) : sources[k].address + offset;
        doubles[numbers.index + count++] = factor * weights[k];
      }
      words[call.index + CallSlot.Count] = count;
      run?.(record, call.address, numbers.address, target.address);
    }
  }

  private sourceOf(box: Box): Box {
    if (isEmpty(box)) return box.map(() => [0, 0]);
    return box.map(([first, end], axis) => {
      const last = this.rules[axis](end - 1);
      return [this.rules[axis](first).first, last.first + last.weights.length];
    });
  }

  private pieceOf(whole: Box, rim: number, sources: number): Piece {
    const { from, rules, to: { grid, layout, workspace, engine, ranks } } = this;
    const boxes = Array.from({ length: ranks?.size ?? 1 }, (_, rank) => overlapOf(whole, reachOfRank(grid, rank, rim)));
    const borrowed = ranks && new Borrowed(from, boxes.map((each) => this.sourceOf(each)), sources);
    const box = boxes[ranks?.rank ?? 0];
    if (isEmpty(box)) return { record: 0, run: undefined, borrowed, offset: 0 };
    const [source, strides, sizes] = [this.sourceOf(box), borrowed?.strides ?? from.layout.strides, sizesOf(box)];
    const table = (values: readonly number[]): number => {
      const { index, address } = workspace.doubles(values.length);
      engine.doubles.set(values, index);
      return address;
    };
    const axes = box.map(([first], axis) => {
      const [taps, step] = [Array.from({ length: sizes[axis] }, (_, k) => rules[axis](first + k)), strides[axis] * engine.cell];
      const starts = workspace.record(taps.map((each) => (each.first - source[axis][0]) * step)).address;
      return [sizes[axis], layout.strides[axis] * engine.cell, step, taps[0].weights.length, starts, table(taps.flatMap(({ weights }) => weights))];
    });
    const corner = box.reduce((offset, [first], axis) => offset + (first - grid.offsets[axis]) * layout.strides[axis], 0);
    const length = sizesOf(source)[source.length - 1];
    const scratch = workspace.scratch(length + OVERRUN);
    const absent = [1, 0, 0, 1, workspace.record([0]).address, table([1])];
    return {
      record: workspace.record([...layout.inMemoryOrder(axes, absent).flat(), corner * engine.cell, length * engine.cell, scratch.address, scratch.size]).address,
      run: engine.task("transferRows", product(sizes.slice(0, -1)), (product(sizes) * product(axes.map(([, , , taps]) => taps))) / TAPS_IN_A_STEP),
      borrowed,
      offset: source.reduce((offset, [first], axis) => offset + first * strides[axis] * engine.cell, 0),
    };
  }
}
