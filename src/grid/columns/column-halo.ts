// Fills the slots that hold copies, from other ranks and from this one.
import type { Task } from "../../runtime/engine.js";
import { messagesOf } from "../mesh/site-share.js";
import { POINTWISE_COST } from "../space.js";
import type { ColumnSpace } from "./column-space.js";

interface Copier {
  readonly pairs: number;
  readonly run: Task<"copyColumns">;
}

export class ColumnHalo {
  private readonly local: Copier | undefined;
  /** What is sent and what arrives lie in one buffer, a column after another. `sent` and `received` are each rank's columns in it. */
  private readonly shared: { pack: Copier; unpack: Copier; buffer: number; sent: number[][]; received: number[][] } | undefined;

  constructor(private readonly space: ColumnSpace) {
    const { columns: { copies, share, held }, levels, workspace } = space;
    this.local = copies.length > 0 ? this.copier(Array.from(copies, (slot) => space.offsetOf(slot))) : undefined;
    if (!share) return;
    const lent = share.lent.flatMap((sites) => [...sites]);
    const borrowed = [...held.subarray(share.own)];
    let end = 0;
    this.shared = {
      pack: this.copier(lent.flatMap((site, k) => [k * levels, space.offsetOf(held[site])])),
      unpack: this.copier(borrowed.flatMap((slot, k) => [space.offsetOf(slot), (lent.length + k) * levels])),
      buffer: workspace.cells((lent.length + borrowed.length) * levels),
      sent: share.lent.map(({ length }) => [end, (end += length)]),
      received: share.borrowed.map((run) => run.map((site) => lent.length + Math.max(0, site - share.own))),
    };
  }

  fill(field: number): void {
    const { local, shared, space: { levels, levelStep, engine, ranks } } = this;
    if (shared && ranks) {
      const { pack, unpack, buffer } = shared;
      const address = (buffer * engine.cell) | 0;
      pack.run(pack.pairs, levels, address, engine.cell, field, levelStep);
      const [sent, received] = [shared.sent, shared.received].map((runs) => messagesOf(ranks, runs.map(([begin, end]) => engine.reals.subarray(buffer + begin * levels, buffer + end * levels))));
      ranks.exchange(sent, received);
      unpack.run(unpack.pairs, levels, field, levelStep, address, engine.cell);
    }
    local?.run(local.pairs, levels, field, levelStep, field, levelStep);
  }

  private copier(offsets: readonly number[]): Copier {
    const { workspace, engine, levels } = this.space;
    return { pairs: workspace.record(offsets.map((offset) => offset * engine.cell)).address, run: engine.task("copyColumns", offsets.length / 2, (offsets.length / 2) * levels * POINTWISE_COST) };
  }
}
