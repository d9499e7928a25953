import { tabulate } from "../../base/arrays.js";
import { extremesOver } from "../../grid/across.js";
import type { Field, HaloFiller, Space } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Ambient } from "./ambient.js";
import type { Setting } from "./setting.js";

/** Of the tables in which a moving grid looks up the atmosphere. */
const ENTRIES = 8192;

/** Makes the fields that no step writes. Uniform ones are shared, so that what is absent costs no memory traffic. */
export class Profiles {
  readonly zero: Field;
  private readonly constants: Map<number, Field> = new Map();
  /** The atmosphere at even heights, if the grid moves, and the fields that follow it. */
  private table: Ambient | undefined;
  private readonly tracked: { field: Field; entries: number; fillHalo: HaloFiller | undefined }[] = [];
  private lookUp: ((heights: Field) => void) | undefined;
  private readonly scalarHalo: HaloFiller;
  private readonly windHalo: HaloFiller;

  constructor(
    private readonly space: Space,
    private readonly setting: Setting,
  ) {
    const { moves, reach: [low, high], grid } = setting;
    this.zero = this.uniform(0);
    [this.scalarHalo, this.windHalo] = [space.haloFiller(1), space.haloFiller(1, { kind: "horizontal" })];
    const layer = (setting.levels.lid - setting.levels.groundRange[0]) / (grid.whole.shape[0] - 1) / grid.axes[0].spacing;
    this.table = moves ? setting.ambientAt({ heights: tabulate(ENTRIES, (k) => low + ((high - low) * k) / (ENTRIES - 1)), thickness: new Float64Array(ENTRIES).fill(layer) }) : undefined;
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
    // Beyond the heights where the atmosphere is defined, its last values hold.
    const values = quantity(table);
    const [first, last] = [values.findIndex(Number.isFinite), values.findLastIndex(Number.isFinite)];
    if (values.subarray(first, last + 1).every((value) => value === values[first])) return this.uniform(values[first] + 0);
    const [field, index] = [space.fieldOf(quantity(this.setting.ambient), 1), space.workspace.cells(ENTRIES + 1)];
    space.engine.reals.set(tabulate(ENTRIES + 1, (k) => values[Math.max(first, Math.min(last, k))]), index);
    this.tracked.push({ field, entries: (index * space.engine.cell) | 0, fillHalo: horizontal ? this.windHalo : undefined });
    return field;
  }

  /** Brings all to the nodes' new heights. No field can be added afterwards. */
  follow(heights: Field): void {
    (this.lookUp ??= this.finder())(heights);
  }

  private finder(): (heights: Field) => void {
    const { space, space: { workspace }, tracked, setting: { reach: [low, high] } } = this;
    this.table = undefined;
    const pairs = workspace.record([tracked.length, ENTRIES, ...tracked.flatMap(({ field, entries }) => [field.address, entries])]).address;
    const [scratch, run]: [{ address: number; size: number }, Task<"lookUpHeights">] = [workspace.scratch(4), space.segmentTask("lookUpHeights", tracked.length / 4)];
    return (heights) => {
      if (tracked.length > 0) run(space.record, heights.address, pairs, low, (ENTRIES - 1) / (high - low), scratch.address, scratch.size);
      for (const { field, fillHalo } of tracked) fillHalo?.(field);
    };
  }
}
