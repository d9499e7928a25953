import { tabulate } from "../../base/arrays.js";
import { extremesOver } from "../../grid/across.js";
import type { Field, HaloFiller, Places, Space } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Ambient } from "./ambient.js";
import type { AirTable, Scene } from "./scene.js";

/** Makes the fields that no step writes. Uniform ones are shared, so that what is absent costs no memory traffic. */
export class Profiles {
  readonly zero: Field;
  private readonly constants: Map<number, Field> = new Map();
  /** If the grid moves: the atmosphere, and the fields that follow it. */
  private table: AirTable | undefined;
  private readonly tracked: { field: Field; entries: number; fillHalo: HaloFiller | undefined }[] = [];
  private lookUp: ((heights: Field, rows?: Field) => void) | undefined;
  private readonly scalarHalo: HaloFiller;
  private readonly windHalo: HaloFiller;

  constructor(
    private readonly space: Space<Places>,
    private readonly setting: Scene,
  ) {
    this.zero = this.uniform(0);
    [this.scalarHalo, this.windHalo] = [space.haloFiller(1), space.haloFiller(1, { kind: "horizontal" })];
    this.table = setting.airTable();
  }

  uniform(value: number): Field {
    if (!this.constants.has(value)) this.space.fill(this.constants.set(value, this.space.field()).get(value) as Field, value);
    return this.constants.get(value) as Field;
  }

  /** Values that stay with their nodes. A `horizontal` wind changes sign across a pole. */
  fixed(values: Float64Array, horizontal: boolean = false): Field {
    const [least, greatest] = extremesOver(this.space.grid, values);
    if (least === greatest && (least === 0 || !horizontal || !this.setting.planet)) return this.uniform(least + 0);
    const field = this.space.fieldOf(values, 1);
    (horizontal ? this.windHalo : this.scalarHalo)(field);
    return field;
  }

  /** A quantity of the atmosphere, which stays where it is when the nodes move. Only a `horizontal` one then keeps its halo. */
  of(quantity: (ambient: Ambient) => Float64Array, horizontal: boolean = false): Field {
    const { space, table } = this;
    if (!table) return this.fixed(quantity(this.setting.ambient), horizontal);
    const [values, { entries }] = [quantity(table.ambient).slice(), table];
    // Beyond the heights where the atmosphere is defined, its last values hold.
    for (let start = 0; start < values.length; start += entries) {
      const row = values.subarray(start, start + entries);
      const [first, last] = [row.findIndex(Number.isFinite), row.findLastIndex(Number.isFinite)];
      row.fill(row[first], 0, first).fill(row[last], last);
    }
    if (values.every((value) => value === values[0])) return this.uniform(values[0] + 0);
    // Interpolation reads one entry and one row beyond the last, with the weight 0.
    const [field, size] = [space.fieldOf(quantity(this.setting.ambient), 1), values.length + entries + 1];
    const index = space.workspace.cells(size);
    space.engine.reals.set(tabulate(size, (k) => values[k] ?? 0), index);
    this.tracked.push({ field, entries: (index * space.engine.cell) | 0, fillHalo: horizontal ? this.windHalo : undefined });
    return field;
  }

  /** Brings all to the nodes' new heights, and on a sphere to their `rows` of the table. No field can be added afterwards. */
  follow(heights: Field, rows?: Field): void {
    (this.lookUp ??= this.finder())(heights, rows);
  }

  private finder(): (heights: Field, rows?: Field) => void {
    const [{ space, space: { workspace }, tracked }, { entries: count, reach: [low, high] }] = [this, this.table as AirTable];
    this.table = undefined;
    const pairs = workspace.record([tracked.length, count, ...tracked.flatMap(({ field, entries }) => [field.address, entries])]).address;
    const [scratch, run]: [{ address: number; size: number }, Task<"lookUpHeights">] = [workspace.scratch(4), space.segmentTask("lookUpHeights", tracked.length / 4)];
    return (heights, rows) => {
      if (tracked.length > 0) run(space.record, heights.address, rows?.address ?? 0, pairs, low, (count - 1) / (high - low), scratch.address, scratch.size);
      for (const { field, fillHalo } of tracked) fillHalo?.(field);
    };
  }
}
