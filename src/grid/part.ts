// One rank's slab of a grid: a run of whole planes across the first axis. Its arrays are a run of the whole grid's.
import { HALO, SEGMENT } from "../../assembly/records.js";
import { invalidOption } from "../base/errors.js";
import { counted } from "../base/text.js";
import type { Reals } from "../runtime/engine.js";
import type { Message, Ranks } from "../runtime/ranks.js";
import { type Ends, SHARED } from "./boundary.js";
import type { Layout } from "./layout.js";
import { StructuredGrid } from "./structured.js";

/** Cuts fall between pairs of planes, which a Fourier transform takes together. */
const PAIR = 2;
/** A wall's ghosts mirror five planes, which must be its own rank's. */
const LEAST_PAIRS = 3;

/** Where each of `parts` runs begins, and the last one ends, with as nearly equal numbers of `unit` as can be. */
export function cutsOf(count: number, parts: number, unit: number): number[] {
  return Array.from({ length: parts + 1 }, (_, part) => (part === parts ? count : unit * Math.floor((Math.floor(count / unit) * part) / parts)));
}

export class GridPart extends StructuredGrid {
  /** The ranks beyond its low and its high end, if there are any. */
  readonly beyond: readonly (number | undefined)[];

  constructor(
    private readonly all: StructuredGrid,
    readonly ranks: Ranks,
    /** The first plane of each rank, and the number of planes. */
    readonly cuts: readonly number[],
  ) {
    const [{ rank, size }, ends] = [ranks, all.boundary[0]];
    const beyond = [rank - 1, rank + 1].map((other) => (ends[0] === "periodic" ? (other + size) % size : other >= 0 && other < size ? other : undefined));
    const own = ends.map((edge, high) => (beyond[high] === undefined ? edge : SHARED)) as unknown as Ends;
    super(all.axes.with(0, { ...all.axes[0], cells: cuts[rank + 1] - cuts[rank] }), all.boundary.with(0, own), all.radius);
    this.beyond = beyond;
  }

  override get whole(): StructuredGrid {
    return this.all;
  }

  override get offset(): number {
    return this.cuts[this.ranks.rank];
  }
}

/** The grid itself where there is one rank. */
export function partFor(grid: StructuredGrid, ranks: Ranks | undefined): StructuredGrid {
  if (!ranks) return grid;
  if (grid.boundary[1]?.includes("polar") && grid.boundary[0][0] === "periodic") throw invalidOption("ranks", "Ranks cut a grid along its first axis, which must not be longitude. Put latitude first.");
  // A line is cut between the segments that it is summed in.
  const [[planes], [unit, least]] = [grid.shape, grid.shape.length === 1 ? [SEGMENT, 1] : [PAIR, LEAST_PAIRS]];
  const most = Math.max(1, Math.floor(Math.floor(planes / unit) / least));
  if (ranks.size <= most) return new GridPart(grid, ranks, cutsOf(planes, ranks.size, unit));
  const rule = `it is cut along ${grid.axes[0].name}, which has ${counted(planes, "cell")}, and a rank needs ${unit * least}`;
  throw invalidOption("ranks", `This grid cannot be cut into ${ranks.size} parts: ${rule}. Use at most ${counted(most, "rank")}, with threads for more cores.`);
}

/** Returns what fills the ghost planes at a part's shared ends, straight from memory to memory. A field on the cut's own faces has one more above. */
export function planeExchanger({ ranks, beyond: [below, above], shape: [planes] }: GridPart, { strides: [stride], origin }: Layout, width: number, onFaces: boolean): (reals: Reals, index: number) => void {
  const upper = width + Number(onFaces);
  return (reals, index) => {
    const corner = index - (origin - HALO * stride);
    const run = (rank: number | undefined, tag: number, first: number, count: number): Message[] => (rank === undefined ? [] : [{ rank, tag, data: reals.subarray(corner + first * stride, corner + (first + count) * stride) }]);
    ranks.exchange([...run(below, 0, 0, upper), ...run(above, 1, planes - width, width)], [...run(above, 0, planes, upper), ...run(below, 1, -width, width)]);
  };
}
