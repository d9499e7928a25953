import { anyOver } from "../../grid/across.js";
import type { Field, Places, Space } from "../../grid/space.js";
import { allOrNone } from "../../runtime/ranks.js";
import { type CompleteFrame, type MissingPolicy, completeFrame, emptyRim } from "./gaps.js";
import type { Wind } from "./wind.js";
import type { WindGeometry } from "./wind-grid.js";

/** How a carrier holds one frame of the wind. */
export interface FrameLoader<Rates> {
  make(): Rates;
  load(rates: Rates, frame: CompleteFrame): void;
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
export class WindFrames<Rates> {
  readonly times: readonly number[];
  /** 1 in the cells of an empty rim, which count as outside the domain unless a policy is given. */
  readonly rim: Field | undefined;
  /** Set by `seek`, with the later frame's share. */
  earlier: Rates;
  later: Rates;
  weight: number = 0;
  private readonly rimNodes: Float64Array | undefined;
  /** Even frames go to the first slot and odd frames to the second. */
  private readonly slots: readonly Slot<Rates>[];
  private readonly gaps: Field;
  private hasGaps: boolean = false;
  private frame: number;

  constructor(
    private readonly space: Space<Places>,
    private readonly wind: Wind,
    private readonly geometry: WindGeometry,
    private readonly policy: MissingPolicy | undefined,
    private readonly loader: FrameLoader<Rates>,
  ) {
    this.times = wind.times ?? [0];
    this.gaps = space.field();
    this.rimNodes = policy === undefined ? emptyRim(space.ranks, wind, geometry) : undefined;
    if (this.rimNodes) this.markCells((this.rim = space.field()), this.rimNodes);
    this.slots = this.times.slice(0, 2).map(() => ({ frame: -1, rates: loader.make(), gaps: space.field(), hasGaps: false }));
    this.frame = Math.max(0, Math.min(this.times.findLastIndex((time) => time <= 0), this.times.length - 2));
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
    const complete = allOrNone(this.space.ranks, () => completeFrame(this.wind, this.geometry, frame, this.policy ?? "stop"));
    this.loader.load(slot.rates, complete);
    const gaps = complete.missing?.map((mark, flat) => (this.rimNodes?.[flat] ? 0 : mark));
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
