import { SiteShare } from "../mesh/site-share.js";
import { type PartOf, Sites } from "../mesh/sites.js";
import type { Columns } from "./columns.js";

/** Sites whose positions are not stored, since they repeat those of columns. */
abstract class Repeated extends Sites {
  override readonly cells: number;
  override readonly shape: readonly number[];

  constructor(
    readonly columns: Columns,
    cells: number,
    part?: PartOf,
  ) {
    super(columns.plan.whole.surface, new Float64Array(0), "cell", part);
    [this.cells, this.shape] = [cells, [cells]];
  }
}

function partOf(columns: Columns, levels: number): PartOf | undefined {
  const { ranks, count, plan: { whole } } = columns;
  if (!ranks) return undefined;
  const own = new Int32Array(count * levels).map((_, cell) => columns.numberOf(Math.floor(cell / levels)) * levels + (cell % levels));
  return { share: new SiteShare(ranks, whole.cells * levels, Array.from({ length: ranks.size }, (_, rank) => (rank === ranks.rank ? own : new Int32Array(0)))), whole: () => whole };
}

/** The levels of a rank's own columns, as hashes and checkpoints take them: a column at a time, from the top down. */
export class Cells extends Repeated {
  readonly whole: { readonly cells: number };
  /** A checkpoint takes fields of a second size where a mesh has its edges. Here they are those of the surface. */
  readonly cut: { readonly shares: { readonly edge: SiteShare | undefined } };
  /** The model says where the cells are now: the pressure of each in hPa, and its σ. */
  heights: (() => readonly [pressure: ArrayLike<number>, sigma: ArrayLike<number>]) | undefined;

  constructor(
    columns: Columns,
    readonly levels: number,
  ) {
    super(columns, columns.count * levels, partOf(columns, levels));
    this.whole = { cells: columns.plan.whole.cells * levels };
    this.cut = { shares: { edge: levels > 1 ? columns.cells(1).part?.share : undefined } };
  }

  override get coordinates(): readonly string[] {
    return [...this.surface.coordinates, "pressure", "sigma"];
  }

  override sample(value: (position: Float64Array) => number): Float64Array {
    const { columns, levels, surface } = this;
    const [values, position, [pressure, sigma] = [[], []]] = [new Float64Array(this.cells), new Float64Array(7), this.heights?.()];
    for (let cell = 0; cell < this.cells; cell++) {
      if (cell % levels === 0) position.set(surface.position(columns.at(cell / levels)));
      position[5] = pressure[cell];
      position[6] = sigma[cell];
      values[cell] = value(position);
    }
    return values;
  }

  override describeCell([number]: readonly number[]): string {
    const column = Math.floor(number / this.levels);
    return `cell [${column}${this.levels > 1 ? `, ${number % this.levels}` : ""}] (${this.columns.placeOf(column)})`;
  }
}

/** Every place in the memory of a field, for formulas that run over all of it. An empty slot stands at the first column. */
export class Slots extends Repeated {
  constructor(
    columns: Columns,
    private readonly width: number,
    private readonly depth: number,
  ) {
    super(columns, columns.slots * depth);
  }

  slotOf(index: number): number {
    return Math.floor(index / (this.depth * this.width)) * this.width + (index % this.width);
  }

  override sample(value: (position: Float64Array) => number): Float64Array {
    const { whole, numbers } = this.columns.plan;
    const positions = Array.from(numbers, (number) => Float64Array.from(this.surface.position(whole.at(Math.max(0, number)))));
    return new Float64Array(this.cells).map((_, index) => value(positions[this.slotOf(index)]));
  }
}
