import { FlowForm, FlowNumber, FlowSlot } from "../../../assembly/all-scale/records.js";
import type { FaceField, Field, Places, Space } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Table } from "../../runtime/workspace.js";

/** The implicit part of the step at each node, for a vector that is kept solenoidal, and the fields that it reads. */
export class Forces {
  readonly table: Table;
  readonly numbers: Table;
  /** Whether the pressure's matrix has entries off its diagonal. */
  readonly crossed: boolean;
  readonly coupled: boolean;
  private readonly assembleFlow: Task<"assembleFlow">;
  private readonly recoverFlow: Task<"recoverFlow">;

  /** `slots` has the field in each `FlowSlot`, and `zero` in those that are empty. The owner fills the state's. */
  constructor(
    private readonly space: Space<Places>,
    readonly slots: Field[],
    readonly zero: Field,
    readonly form: number,
    perKelvin: number,
  ) {
    const { grid, workspace, engine } = space;
    this.coupled = (form & FlowForm.Coupled) !== 0;
    this.crossed = this.coupled || (form & FlowForm.Sloping) !== 0;
    this.table = workspace.record(slots.map(() => 0));
    this.numbers = workspace.doubles(FlowNumber.Size);
    // A mesh's gradient is a true one, where a grid's is a difference over two cells.
    const widths = "axes" in grid ? [grid.width(grid.shape.length - 1), grid.shape.length > 2 ? grid.width(1) : Infinity, grid.width(0)] : [1 / 2, 1 / 2, 1 / 2];
    engine.doubles.set([perKelvin, ...widths.map((width) => 1 / (2 * width))], this.numbers.index + FlowNumber.PerKelvin);
    this.assembleFlow = space.segmentTask("assembleFlow", 1);
    this.recoverFlow = space.segmentTask("recoverFlow", 1);
  }

  /** Fields trade memory with each other, so their addresses are written afresh before each use. */
  link(): number {
    const { slots, table, space: { engine: { words } } } = this;
    for (let slot = 0; slot < slots.length; slot++) words[table.index + slot] = slots[slot].address;
    return table.address;
  }

  /** The first guess of the new state: the transported one, with the last forcing for `half`. */
  predict(half: number): void {
    const { space, slots, zero } = this;
    for (let k = 0; k < 4; k++) if (slots[FlowSlot.Lagged + k] !== zero) space.combine(slots[FlowSlot.Lagged + k], 1, slots[FlowSlot.State + k], half, slots[FlowSlot.Forcing + k]);
  }

  /**
   * The velocity without pressure, and the pressure's matrix, when forces act for `half` and the pressure for
   * `pressureTime`. Without `lagged`, all that comes from the lagged state counts as 0.
   */
  assemble(velocity: FaceField, matrix: number, half: number, pressureTime: number, lagged: boolean): void {
    const { space, zero, table, numbers: { index, address } } = this;
    const { doubles, words } = space.engine;
    doubles[index + FlowNumber.Half] = half;
    doubles[index + FlowNumber.PerHalf] = half > 0 ? 1 / half : 0;
    doubles[index + FlowNumber.PressureTime] = pressureTime;
    this.link();
    if (!lagged) words.fill(zero.address, table.index + FlowSlot.Lagged, table.index + FlowSlot.Excess + 1).fill(zero.address, table.index + FlowSlot.Force, table.index + FlowSlot.Force + 3);
    this.assembleFlow(space.record, this.form & ~FlowForm.Lagging, table.address, address, velocity.address, matrix);
  }

  /** Takes `velocity` less `correction` as the new state if `final`, and otherwise as the lagged one. */
  recover(velocity: FaceField, correction: FaceField, final: boolean): void {
    this.recoverFlow(this.space.record, final ? (this.form & ~FlowForm.Lagging) | FlowForm.Final : this.form, this.link(), this.numbers.address, velocity.address, correction.address);
  }
}
