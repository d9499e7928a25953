// A pole joins opposite longitudes, which lie on different ranks where a map's rows are cut.
import type { Reals } from "../runtime/engine.js";
import type { Message } from "../runtime/ranks.js";
import type { Cut } from "./part.js";

/** The runs of this rank's longitudes whose opposites lie together on one rank. The tag tells the two hemispheres apart. */
function oppositeRuns({ ranks: { rank: own }, starts }: Cut): { rank: number; from: number; to: number; tag: number }[] {
  const half = starts[starts.length - 1] / 2;
  return starts.slice(1).flatMap((end, rank) =>
    [half, -half].flatMap((shift, tag) => {
      const [from, to] = [Math.max(starts[own], starts[rank] + shift), Math.min(starts[own + 1], end + shift)];
      return from < to ? { rank, from: from - starts[own], to: to - starts[own], tag } : [];
    }),
  );
}

/** Returns what gives this rank's part of a row the values of the opposite longitudes. `copy` is as long, and is overwritten. */
export function halfTurner(cut: Cut): (row: Reals, copy: Reals) => void {
  const runs = oppositeRuns(cut);
  return (row, copy) => {
    copy.set(row);
    const messagesOf = (values: Reals, flip: number): Message[] => runs.map(({ rank, from, to, tag }) => ({ rank, tag: tag ^ flip, data: values.subarray(from, to) }));
    cut.ranks.exchange(messagesOf(copy, 0), messagesOf(row, 1));
  };
}
