// The columns of a global model, and which of them a rank holds where.
import { tabulate } from "../../base/arrays.js";
import { formatNumber } from "../../base/text.js";
import type { Ranks } from "../../runtime/ranks.js";
import { sumOfTerms } from "../fold.js";
import type { Mesh } from "../mesh/mesh.js";
import { interpolation } from "../mesh/remap.js";
import { SiteShare, dealt } from "../mesh/site-share.js";
import type { Sites } from "../mesh/sites.js";
import type { Sparse } from "../mesh/sparse.js";
import type { Vector } from "../mesh/vectors.js";
import { Cells } from "./cells.js";

/** A slot is room for one column in a rank's memory. It holds one of the rank's own, a copy of any, or nothing. */
export interface ColumnPlan {
  /** All columns, in the order of files. */
  readonly whole: Sites;
  /** For each slot, the number of its column in the whole, or -1. */
  readonly numbers: Int32Array;
  /** In the whole job, each column has one slot of which this holds. Any other is a copy, which `refresh` fills. */
  isOwn(slot: number): boolean;
  /** The rank whose own the slot's column is. */
  ownerOf(slot: number): number;
  areaOf(slot: number): number;
  /** Linear weights of the whole's columns at some points, each near the last. The row of a point outside is empty. */
  interpolation(count: number, pointOf: (index: number) => Vector): Sparse;
  /** The usual distance between columns, in metres. */
  readonly spacing: number;
  /** Of columns that lie along meridians and parallels: their outer edges in degrees. They wrap along longitude. */
  readonly lattice?: Readonly<Record<"lon" | "lat", readonly [number, number]>>;
  readonly description: string;
}

/** An array "on the columns" has the rank's own, in the order of their numbers. */
export class Columns {
  readonly count: number;
  /** The slots of its own columns, and then one for each that it borrows. */
  readonly held: Int32Array;
  /** Pairs of a slot and the one of `held` that it repeats. */
  readonly copies: Int32Array;
  /** Its sites are those of `held`. */
  readonly share: SiteShare | undefined;
  readonly areas: Float64Array;
  readonly area: number;
  /** In degrees, with longitudes from -180 to 180. */
  readonly lon: Float64Array;
  readonly lat: Float64Array;
  private readonly stacks: Map<number, Cells> = new Map();

  /** All ranks must call it. */
  constructor(
    readonly plan: ColumnPlan,
    readonly ranks: Ranks | undefined,
  ) {
    const { numbers, whole } = plan;
    const used = numbers.map((_, slot) => slot).filter((slot) => numbers[slot] >= 0);
    const own = used.filter((slot) => plan.isOwn(slot)).sort((a, b) => numbers[a] - numbers[b]);
    const slotOf = new Int32Array(whole.cells).fill(-1);
    for (const slot of own) slotOf[numbers[slot]] = slot;
    const borrowed = used.filter((slot) => slotOf[numbers[slot]] < 0 && (slotOf[numbers[slot]] = slot) >= 0);
    const byOwner = ranks && dealt(borrowed, ranks.size, (slot) => plan.ownerOf(slot)).with(ranks.rank, own);
    this.share = ranks && byOwner && new SiteShare(ranks, whole.cells, byOwner.map((slots) => slots.map((slot) => numbers[slot])));
    this.held = this.share?.numbers.map((number) => slotOf[number]) ?? own;
    const repeats = used.filter((slot) => slotOf[numbers[slot]] !== slot);
    this.copies = new Int32Array(2 * repeats.length).map((_, at) => (at % 2 === 0 ? repeats[at >> 1] : slotOf[numbers[repeats[at >> 1]]]));
    this.count = own.length;
    this.areas = tabulate(own.length, (column) => plan.areaOf(own[column]));
    this.area = sumOfTerms(this.areas, ranks);
    [this.lon, this.lat] = [0, 1].map((axis) => tabulate(own.length, (column) => whole.surface.position(this.at(column))[axis]));
  }

  get slots(): number {
    return this.plan.numbers.length;
  }

  numberOf(column: number): number {
    return this.plan.numbers[this.held[column]];
  }

  at(column: number): Vector {
    return this.plan.whole.at(this.numberOf(column));
  }

  /** Σ area value over all ranks, to the same bits on any number of them. */
  integral(value: (column: number) => number): number {
    return sumOfTerms(tabulate(this.count, (column) => this.areas[column] * value(column)), this.ranks);
  }

  mean(value: (column: number) => number): number {
    return this.integral(value) / this.area;
  }

  /** The first call for a number of levels must be made by all ranks. */
  cells(levels: number): Cells {
    if (!this.stacks.has(levels)) this.stacks.set(levels, new Cells(this, levels));
    return this.stacks.get(levels) as Cells;
  }

  /** "lon = 12.5, lat = -3", for a number in the whole. */
  placeOf(number: number): string {
    const { whole } = this.plan;
    const [lon, lat] = whole.surface.position(whole.at(number)).map((degrees) => formatNumber(Math.round(degrees * 1e9) / 1e9, 5));
    return `lon = ${lon}, lat = ${lat}`;
  }

  describe(column: number): string {
    return `column [${this.numberOf(column)}] (${this.placeOf(this.numberOf(column))})`;
  }
}

/** A slot for each cell of a mesh or of a rank's part of one, and empty ones up to a multiple of `padding`. */
export function meshColumns(part: Mesh, ranks: Ranks | undefined, padding: number): Columns {
  const [{ whole }, share] = [part, part.part?.share];
  return new Columns(
    {
      whole,
      numbers: new Int32Array(Math.ceil(part.cells / padding) * padding).map((_, slot) => (slot < part.cells ? part.numberOf(slot) : -1)),
      isOwn: (slot) => slot < (share?.own ?? part.cells),
      ownerOf: (slot) => share?.borrowed.findIndex(([begin, end]) => slot >= begin && slot < end) ?? 0,
      areaOf: (slot) => part.areas()[slot],
      interpolation: (count, pointOf) => interpolation(whole, count, pointOf),
      spacing: whole.meanSpacing,
      description: String(whole),
    },
    ranks,
  );
}
