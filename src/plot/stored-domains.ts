// The domains in the output of a nested run, and planes through them that reach to their end faces.
import { bracketOf, tabulate } from "../base/arrays.js";
import { readValues } from "../io/netcdf/cf.js";
import { type Dataset, type StoredVariable, textAttribute } from "../io/netcdf/dataset.js";
import type { Nodes } from "./nodes.js";
import type { Cut } from "./slice.js";
import { readHeld } from "./stored-levels.js";
import { required } from "./stored.js";
import type { Range } from "./ticks.js";

/** Values in rows, with one more all round: a repeat, or for heights the face half a level on. */
export function rimmed(values: Float64Array, columns: number, heights: boolean = false): Float64Array {
  const rows = values.length / columns;
  const at = (row: number, column: number): number => values[row * columns + Math.max(0, Math.min(columns - 1, column))];
  return tabulate((rows + 2) * (columns + 2), (flat) => {
    const [row, column] = [Math.floor(flat / (columns + 2)) - 1, (flat % (columns + 2)) - 1];
    const inside = Math.max(0, Math.min(rows - 1, row));
    return inside === row || !heights ? at(inside, column) : 1.5 * at(inside, column) - 0.5 * at(2 * inside - row, column);
  });
}

export class StoredDomain {
  /** By axis. */
  readonly centres: Readonly<Record<string, Float64Array>>;
  readonly ends: Readonly<Record<string, Range>>;

  /** The outer domain's name is empty. A benchmark has no parent. */
  constructor(
    private readonly dataset: Dataset,
    readonly name: string,
    readonly parent: string | undefined,
    axes: readonly string[],
  ) {
    this.centres = Object.fromEntries(axes.map((axis) => [axis, readValues(this.variable(axis))]));
    this.ends = Object.fromEntries(axes.map((axis) => [axis, readValues(this.variable(`${axis}_bounds`))] as const).map(([axis, faces]) => [axis, [faces[0], faces[faces.length - 1]]]));
  }

  get prefix(): string {
    return this.name && `${this.name}_`;
  }

  variable(name: string): StoredVariable {
    return required(this.dataset, this.prefix + name);
  }

  holds(cut: Cut | undefined): boolean {
    return !cut || (cut.value >= this.ends[cut.name][0] && cut.value <= this.ends[cut.name][1]);
  }

  /** Its centres and end faces, in a picture that covers `range`. */
  nodes(axis: string, range: Range): Nodes {
    return { name: axis, places: Float64Array.of(this.ends[axis][0], ...this.centres[axis], this.ends[axis][1]), range, mapped: false };
  }

  /** A plane, interpolated between those on either side of the cut. */
  read(name: string, record: number, cut: Cut | undefined): Float64Array {
    if (!cut) return readHeld(this.variable(name), record);
    const [low, high, share] = bracketOf(this.centres[cut.name], cut.value);
    const [below, above] = [low, high].map((index) => readHeld(this.variable(name), record, { [this.prefix + cut.name]: index }));
    return below.map((value, flat) => value + share * (above[flat] - value));
  }

  /** The ground under its columns, wherever its own levels start: all levels of a column are equally thick. */
  ground(bottom: number): Float64Array {
    const [first, second] = [0, 1].map((level) => readHeld(this.variable("height"), 0, { [`${this.prefix}z`]: level }));
    const { z } = this.centres;
    return first.map((height, flat) => height - ((second[flat] - height) * (z[0] - bottom)) / (z[1] - z[0]));
  }
}

/** The outer domain first, and each nest after its parent. */
export function storedDomains(dataset: Dataset): StoredDomain[] {
  const axes = required(dataset, "cell_area").dimensions;
  const nests = dataset.variables.filter(({ attributes }) => attributes.has("nest")).map((areas) => {
    const parent = areas.attributes.has("nest_parent") ? textAttribute(areas, "nest_parent").replace(/_?cell_area$/, "") : undefined;
    return new StoredDomain(dataset, textAttribute(areas, "nest"), parent, axes);
  });
  return [new StoredDomain(dataset, "", undefined, axes), ...nests];
}
