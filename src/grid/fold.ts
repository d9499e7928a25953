// Combines the results of segments in a fixed binary tree, whose rounding does not depend on who computed which.
import type { Ranks } from "../runtime/ranks.js";
import type { Table, Workspace } from "../runtime/workspace.js";

/** A whole branch of the tree: `size` is a power of two, and `start` a multiple of it. */
type Branch = readonly [start: number, size: number];

/** The fewest branches that cover the items from `start` to `end`, of `total`. */
export function branchesOf(start: number, end: number, total: number): Branch[] {
  const branches: Branch[] = [];
  for (let at = start; at < end; ) {
    let size = 1;
    while (at % (2 * size) === 0 && at + size < total && Math.min(at + 2 * size, total) <= end) size *= 2;
    branches.push([at, size]);
    at += size;
  }
  return branches;
}

/** The additions that finish the tree, as pairs of places: the second is added to the first. */
export function additionsOf(places: ReadonlyMap<number, { place: number; size: number }>, total: number): number[] {
  const pairs: number[] = [];
  const visit = (start: number, size: number): number => {
    const known = places.get(start);
    if (known && known.size >= size) return known.place;
    const left = visit(start, size / 2);
    if (start + size / 2 < total) pairs.push(left, visit(start + size / 2, size / 2));
    return left;
  };
  let size = 1;
  while (size < total) size *= 2;
  visit(0, size);
  return pairs;
}

function foldRun(doubles: Float64Array, first: number, end: number, adds: boolean): number {
  for (let gap = 1; first + gap < end; gap *= 2) {
    for (let at = first; at + gap < end; at += 2 * gap) doubles[at] = adds ? doubles[at] + doubles[at + gap] : Math.max(doubles[at], doubles[at + gap]);
  }
  return doubles[first];
}

export class Fold {
  /** A kernel writes one double here for each of this rank's items. */
  readonly table: Table;
  /** Ranks hold runs of the items. Each folds its own branches, and all finish the tree alike. */
  private readonly shared: { ranks: Ranks; runs: readonly (readonly number[])[]; own: Float64Array; all: Float64Array; pairs: readonly number[] } | undefined;

  constructor(
    private readonly workspace: Workspace,
    readonly count: number,
    ranks: Ranks | undefined,
  ) {
    this.table = workspace.doubles(count);
    if (!ranks) return;
    const starts = [...ranks.numbers(count)].reduce((all, each) => [...all, all[all.length - 1] + each], [0]);
    const total = starts[ranks.size];
    const branches = starts.slice(1).map((end, rank) => branchesOf(starts[rank], end, total));
    const width = Math.max(...branches.map(({ length }) => length));
    const places = new Map(branches.flatMap((ofRank, rank) => ofRank.map(([start, size], k) => [start, { place: rank * width + k, size }] as const)));
    const runs = branches[ranks.rank].map(([start, size]) => [start, Math.min(start + size, total)].map((item) => this.table.index + item - starts[ranks.rank]));
    this.shared = { ranks, runs, own: new Float64Array(width), all: new Float64Array(width * ranks.size), pairs: additionsOf(places, total) };
  }

  sum(): number {
    const { shared, table: { index }, workspace: { engine: { doubles } } } = this;
    if (!shared) return foldRun(doubles, index, index + this.count, true);
    const { ranks, runs, own, all, pairs } = shared;
    for (let k = 0; k < runs.length; k++) own[k] = foldRun(doubles, runs[k][0], runs[k][1], true);
    ranks.gather(own, all);
    for (let k = 0; k < pairs.length; k += 2) all[pairs[k]] += all[pairs[k + 1]];
    return all[0];
  }

  largest(): number {
    const own = this.count === 0 ? -Infinity : foldRun(this.workspace.engine.doubles, this.table.index, this.table.index + this.count, false);
    return this.shared ? this.shared.ranks.largest(own) : own;
  }
}
