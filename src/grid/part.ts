// One rank's block of a grid, which is cut along its first two axes.
import { HALO, SEGMENT } from "../../assembly/records.js";
import { invalidOption } from "../base/errors.js";
import { counted, listOf } from "../base/text.js";
import type { Reals } from "../runtime/engine.js";
import { type Message, RankGroup, type Ranks } from "../runtime/ranks.js";
import type { Workspace } from "../runtime/workspace.js";
import { type Ends, SHARED, longitudeAxis } from "./boundary.js";
import { halfTurner } from "./half-turn.js";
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

/** How one axis is shared. */
export interface Cut {
  /** Those that share this rank's lines along the axis, in order. */
  readonly ranks: Ranks;
  /** The first cell of each, and the number of cells. */
  readonly starts: readonly number[];
  /** Which of them lie beyond this rank's low and high end, if any do. */
  readonly beyond: readonly (number | undefined)[];
}

export class GridPart extends StructuredGrid {
  /** By axis; undefined where it is not cut. */
  readonly cuts: readonly (Cut | undefined)[];
  private readonly first: readonly number[];

  /** `starts` has the cuts of the first two axes. Ranks are numbered along the second fastest. */
  constructor(
    private readonly all: StructuredGrid,
    readonly ranks: Ranks,
    readonly starts: readonly (readonly number[])[],
  ) {
    const abreast = starts[1].length - 1;
    const cuts = all.axes.map((_, axis): Cut | undefined => {
      const [size, apart] = [(starts[axis]?.length ?? 2) - 1, axis === 0 ? abreast : 1];
      if (size === 1) return undefined;
      const place = Math.floor(ranks.rank / apart) % size;
      const beyond = [place - 1, place + 1].map((other) => (all.boundary[axis][0] === "periodic" ? (other + size) % size : other >= 0 && other < size ? other : undefined));
      return { ranks: size === ranks.size ? ranks : new RankGroup(ranks, place, size, apart), starts: starts[axis], beyond };
    });
    const axes = all.axes.map((whole, axis) => (cuts[axis] ? { ...whole, cells: starts[axis][cuts[axis].ranks.rank + 1] - starts[axis][cuts[axis].ranks.rank] } : whole));
    super(axes, all.boundary.map((ends, axis) => ends.map((edge, high) => (cuts[axis]?.beyond[high] === undefined ? edge : SHARED)) as unknown as Ends), all.radius);
    this.cuts = cuts;
    this.first = cuts.map((cut) => cut?.starts[cut.ranks.rank] ?? 0);
  }

  override get whole(): StructuredGrid {
    return this.all;
  }

  override get offsets(): readonly number[] {
    return this.first;
  }
}

export const cutOf = (grid: unknown, axis: number): Cut | undefined => (grid instanceof GridPart ? grid.cuts[axis] : undefined);

/** How an owner wants its grid cut: into the blocks of least surface, into the widest, or never across a row. */
export type Cutting = "compact" | "slabs" | "whole-rows";

/** Cuts fall at multiples of `unit`. A row is cut between the segments that it is summed in. */
const stepsAlong = ({ length }: readonly number[], axis: number): { unit: number; least: number } => (axis === length - 1 ? { unit: SEGMENT, least: SEGMENT } : { unit: PAIR, least: PAIR * LEAST_PAIRS });

/** The parts along the first two axes. */
export function blocksOf({ shape, axes, boundary }: StructuredGrid, ranks: number, cutting: Cutting = "compact"): number[] {
  // Opposite longitudes meet across a pole, which ranks can do along rows only.
  const polar = boundary.findIndex((ends) => ends.includes("polar"));
  const mayCut = (axis: number): boolean => (axis < shape.length - 1 ? polar < 0 || axis !== longitudeAxis(boundary, polar) : axis === 0 || cutting !== "whole-rows");
  const open = [...shape.keys()].slice(0, 2).filter(mayCut);
  const most = [0, 1].map((axis) => (open.includes(axis) ? Math.max(1, Math.floor(shape[axis] / stepsAlong(shape, axis).least)) : 1));
  const choices = (count: number): number[][] => Array.from({ length: most[1] }, (_, k) => [count / (k + 1), k + 1]).filter(([along]) => Number.isInteger(along) && along <= most[0]);
  // Vertical lines are solved in every iteration, so a cut across them counts twice.
  const cost = ([along, abreast]: number[]): number => (cutting === "slabs" ? abreast : (along - 1) * (shape[1] ?? 1) * (axes[0].name === "z" ? 2 : 1) + (abreast - 1) * shape[0]);
  const [best] = choices(ranks).sort((a, b) => cost(a) - cost(b));
  if (best) return best;
  let fewer = ranks;
  while (choices(fewer).length === 0) fewer--;
  const rule = `it has ${listOf(open.map((axis) => `${counted(shape[axis], "cell")} along ${axes[axis].name}`))}, and a rank needs ${listOf(open.map((axis) => stepsAlong(shape, axis).least))}`;
  throw invalidOption("ranks", `This grid cannot be cut into ${ranks} parts: ${rule}. Use ${fewer === most[0] * most[1] ? "at most " : ""}${counted(fewer, "rank")}, with threads for more cores.`);
}

/** The grid itself where there is one rank. */
export function partFor(grid: StructuredGrid, ranks: Ranks | undefined, cutting: Cutting = "compact"): StructuredGrid {
  if (!ranks) return grid;
  return new GridPart(grid, ranks, blocksOf(grid, ranks.size, cutting).map((parts, axis) => cutsOf(grid.shape[axis] ?? 1, parts, stepsAlong(grid.shape, axis).unit)));
}

/** An even share of one of the first two axes, for arrays that have no halo. A rank may get nothing. */
export function evenShare(grid: StructuredGrid, ranks: Ranks | undefined, axis: 0 | 1): StructuredGrid {
  return ranks ? new GridPart(grid, ranks, [0, 1].map((each) => cutsOf(grid.shape[each] ?? 1, each === axis ? ranks.size : 1, 1))) : grid;
}

/** The ground plan of a grid of levels, or of a rank's block of one. The ranks of each layer of blocks share it. */
export function planOf(grid: StructuredGrid): StructuredGrid {
  const [{ axes, boundary, radius }, cut] = [grid.whole, cutOf(grid, 1)];
  const plan = new StructuredGrid(axes.slice(1), boundary.slice(1), radius);
  return cut ? new GridPart(plan, cut.ranks, [cut.starts, [0, plan.shape[1] ?? 1]]) : plan;
}

/** Fills `width` ghosts at the shared ends of an axis, for the field that starts at `index`. */
export type Exchanger = (reals: Reals, index: number) => void;

/** Along the first axis the planes go straight from field to field. A field on the cut's own faces has one more above. */
export function planeExchanger({ ranks, beyond: [below, above] }: Cut, { grid: { shape: [planes] }, strides: [stride], origin }: Layout, width: number, onFaces: boolean): Exchanger {
  const upper = width + Number(onFaces);
  return (reals, index) => {
    const corner = index - (origin - HALO * stride);
    const run = (rank: number | undefined, tag: number, first: number, count: number): Message[] => (rank === undefined ? [] : [{ rank, tag, data: reals.subarray(corner + first * stride, corner + (first + count) * stride) }]);
    ranks.exchange([...run(below, 0, 0, upper), ...run(above, 1, planes - width, width)], [...run(above, 0, planes, upper), ...run(below, 1, -width, width)]);
  };
}

/** Along the second, each plane has a few rows to send, or each row of a map a few cells, which are packed. All exchangers of a grid share the room for that. */
export function rowExchangers({ ranks, beyond: [below, above] }: Cut, { grid: { shape }, strides: [apart, stride] }: Layout, workspace: Workspace): (width: number, onFaces: boolean) => Exchanger {
  // A field on the faces of the first axis has one plane more. A map's ghost rows go too, since its poles are filled first.
  const [planes, rows, corner] = shape.length > 2 ? [shape[0] + 1, shape[1], HALO] : [shape[0] + 2 * HALO, shape[1], HALO * apart];
  const rooms = [0, 1, 2, 3].map(() => workspace.cells(planes * (HALO + 1) * stride));
  return (width, onFaces) => {
    const upper = width + Number(onFaces);
    const strips = ([[below, 0, upper], [above, rows - width, width], [above, rows, upper], [below, -width, width]] as const).flatMap(([rank, row, count], k) =>
      rank === undefined ? [] : { rank, tag: k % 2, sent: k < 2, room: rooms[k], start: row * stride - corner, cells: count * stride },
    );
    const [sent, received] = [true, false].map((wanted) => strips.filter((strip) => strip.sent === wanted));
    return (reals, index) => {
      const messagesOf = (some: typeof strips): Message[] => some.map(({ rank, tag, room, cells }) => ({ rank, tag, data: reals.subarray(room, room + planes * cells) }));
      for (const { room, start, cells } of sent) for (let plane = 0, from = index + start; plane < planes; plane++, from += apart) reals.copyWithin(room + plane * cells, from, from + cells);
      ranks.exchange(messagesOf(sent), messagesOf(received));
      for (const { room, start, cells } of received) for (let plane = 0, from = room; plane < planes; plane++, from += cells) reals.copyWithin(index + start + plane * apart, from, from + cells);
    };
  };
}

/** Turns the ghost rows at these indices half-way round the globe. */
export function polarExchanger(cut: Cut, { grid: { shape: [, cells] }, strides: [stride] }: Layout, workspace: Workspace, ghosts: readonly number[]): Exchanger {
  const [turn, copy] = [halfTurner(cut), workspace.cells(cells)];
  return (reals, index) => {
    for (const ghost of ghosts) turn(reals.subarray(index + ghost * stride, index + ghost * stride + cells), reals.subarray(copy, copy + cells));
  };
}
