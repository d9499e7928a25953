// The three time levels of wind, temperature and surface pressure, and the record by which kernels find them.
import { LeapSlot, Unknown } from "../../../assembly/gme/records.js";
import type { Field } from "../../grid/space.js";
import type { Table } from "../../runtime/workspace.js";
import type { Diamonds } from "./diamonds.js";

export const UNKNOWNS = ["u", "v", "temperature", "ps"] as const;

export class Flow {
  /** By `Unknown`. Between steps `next` is free. */
  readonly old: readonly Field[];
  readonly now: readonly Field[];
  readonly next: readonly Field[];
  private readonly table: Table;

  constructor(private readonly diamonds: Diamonds) {
    const { space, surface, workspace } = diamonds;
    [this.old, this.now, this.next] = [0, 1, 2].map(() => [space.field(), space.field(), space.field(), surface.field()]);
    this.table = workspace.words(LeapSlot.Size);
    this.point();
  }

  get record(): number {
    return this.table.address;
  }

  set(slot: number, value: number): void {
    this.diamonds.workspace.engine.words[this.table.index + slot] = value;
  }

  /** The present level becomes the old one, and the next the present. */
  shift(): void {
    for (let unknown = 0; unknown < Unknown.Size; unknown++) {
      this.old[unknown].swap(this.now[unknown]);
      this.now[unknown].swap(this.next[unknown]);
    }
    this.point();
  }

  /** Diffusion reads two rings of the old level, and all else one of the present. All ranks must call it. */
  refresh(): void {
    const { old, now, diamonds: { space, near, surface } } = this;
    for (let unknown = 0; unknown < Unknown.Pressure; unknown++) {
      space.refresh(old[unknown]);
      near.refresh(now[unknown]);
    }
    surface.refresh(now[Unknown.Pressure]);
  }

  /** Moves the old level along the line through the two, to `ratio` times its distance from the present. */
  stretch(ratio: number): void {
    for (let unknown = 0; unknown < Unknown.Size; unknown++) {
      const [old, now] = [this.old[unknown], this.now[unknown]];
      if (ratio === 0) old.space.scale(old, 1, now);
      else {
        old.space.combine(old, 1, old, -1, now);
        old.space.combine(old, ratio, old, 1, now);
      }
    }
    this.refresh();
  }

  private point(): void {
    for (let unknown = 0; unknown < Unknown.Size; unknown++) {
      this.set(LeapSlot.Old + unknown, this.old[unknown].address);
      this.set(LeapSlot.Now + unknown, this.now[unknown].address);
      this.set(LeapSlot.Next + unknown, this.next[unknown].address);
    }
  }
}
