import { anyOver } from "../../grid/across.js";
import type { Field, Places, Space } from "../../grid/space.js";
import { type Ranks, allOrNone } from "../../runtime/ranks.js";
import { type CompleteFrame, type MissingPolicy, completeFrame, emptyRim } from "./gaps.js";
import type { Wind } from "./wind.js";
import type { WindGeometry } from "./wind-grid.js";

type Gapped = Pick<CompleteFrame, "missing">;

/** A wind's frames, apart from the cells that take them. */
export interface WindRecord<Frame extends Gapped = CompleteFrame> {
  readonly times: readonly number[];
  /** 1 at the nodes of an empty rim. */
  readonly rimNodes: Float64Array | undefined;
  frame(index: number): Frame;
}

export function windRecord(ranks: Ranks | undefined, wind: Wind, geometry: WindGeometry, policy: MissingPolicy | undefined): WindRecord {
  return {
    times: wind.times ?? [0],
    rimNodes: policy === undefined ? emptyRim(ranks, wind, geometry) : undefined,
    frame: (index) => allOrNone(ranks, () => completeFrame(wind, geometry, index, policy ?? "stop")),
  };
}

/** How a carrier holds one frame of the wind. */
export interface FrameLoader<Rates, Frame> {
  make(): Rates;
  load(rates: Rates, frame: Frame): void;
  /** From the wind's nodes to the cells. */
  onCells(values: Float64Array): Float64Array;
}

interface Slot<Rates> {
  frame: number;
  readonly rates: Rates;
  /** 1 in cells whose wind is missing. */
  readonly gaps: Field;
  hasGaps: boolean;
}

/** The two frames of a wind round a time, and where they have gaps. */
export class WindFrames<Rates, Frame extends Gapped = CompleteFrame> {
  readonly times: readonly number[];
  /** 1 in the cells of an empty rim, which count as outside the domain unless a policy is given. */
  readonly rim: Field | undefined;
  /** Set by `seek`, with the later frame's share. */
  earlier: Rates;
  later: Rates;
  weight: number = 0;
  /** Even frames go to the first slot and odd frames to the second. */
  private readonly slots: readonly Slot<Rates>[];
  private readonly gaps: Field;
  private hasGaps: boolean = false;
  private frame: number;

  /** It reads the frame at or before `start`. */
  constructor(
    private readonly space: Space<Places>,
    private readonly record: WindRecord<Frame>,
    private readonly loader: FrameLoader<Rates, Frame>,
    start: number = 0,
  ) {
    this.times = record.times;
    this.gaps = space.field();
    if (record.rimNodes) this.markCells((this.rim = space.field()), record.rimNodes);
    this.slots = this.times.slice(0, 2).map(() => ({ frame: -1, rates: loader.make(), gaps: space.field(), hasGaps: false }));
    this.frame = Math.max(0, Math.min(this.times.findLastIndex((time) => time <= start), this.times.length - 2));
    this.earlier = this.later = this.slot(this.frame).rates;
  }

  get steady(): boolean {
    return this.times.length === 1;
  }

  /** 1 in the cells where the time that was sought lacks its wind; undefined if there are none. */
  get missingCells(): Field | undefined {
    return this.hasGaps ? this.gaps : undefined;
  }

  seek(time: number): void {
    const { space, times, steady } = this;
    while (this.frame > 0 && times[this.frame] > time) this.frame--;
    while (this.frame < times.length - 2 && times[this.frame + 1] <= time) this.frame++;
    const a = this.slot(this.frame);
    const b = steady ? a : this.slot(this.frame + 1);
    this.earlier = a.rates;
    this.later = b.rates;
    this.weight = steady ? 0 : Math.min(1, (time - times[this.frame]) / (times[this.frame + 1] - times[this.frame]));
    this.hasGaps = a.hasGaps || b.hasGaps;
    if (!this.hasGaps) return;
    // The union of two masks: a + b - a b.
    space.multiply(this.gaps, -1, a.gaps, b.gaps);
    space.combine(this.gaps, 1, this.gaps, 1, a.gaps);
    space.combine(this.gaps, 1, this.gaps, 1, b.gaps);
  }

  private slot(frame: number): Slot<Rates> {
    const slot = this.slots[frame % 2];
    if (slot.frame === frame) return slot;
    const complete = this.record.frame(frame);
    this.loader.load(slot.rates, complete);
    const gaps = complete.missing?.map((mark, flat) => (this.record.rimNodes?.[flat] ? 0 : mark));
    this.space.fill(slot.gaps, 0);
    slot.hasGaps = anyOver(this.space.grid, gaps !== undefined && this.markCells(slot.gaps, gaps));
    slot.frame = frame;
    return slot;
  }

  /** Sets 1 in the cells whose wind depends on a marked node, and says whether there are any. */
  private markCells(cells: Field, nodes: Float64Array): boolean {
    const marks = this.loader.onCells(nodes).map((share) => Number(share > 0));
    this.space.writeUnchecked(cells, marks);
    return marks.includes(1);
  }
}
