import { FlowForm, FlowNumber, FlowSlot } from "../../../assembly/records.js";
import { extremesOver } from "../../grid/across.js";
import type { FaceField, Field, Space } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Table } from "../../runtime/workspace.js";
import type { Setting } from "./setting.js";

/** Buoyancy, rotation, shear and absorbers, which act implicitly at each node, and the fields that they read. */
export class Forces {
  readonly zero: Field;
  /** The field in each `FlowSlot`. The owner fills those of the state, the forcing, the mass flux and the weight. */
  readonly slots: Field[];
  readonly table: Table;
  readonly numbers: Table;
  /** Whether the pressure's matrix has entries off its diagonal. */
  readonly crossed: boolean;
  readonly coupled: boolean;
  private readonly form: number;
  private readonly assembleFlow: Task<"assembleFlow">;
  private readonly recoverFlow: Task<"recoverFlow">;

  /** `drifts` says whether a slice has a wind across it. */
  constructor(
    private readonly space: Space,
    setting: Setting,
    drifts: boolean,
  ) {
    const { grid, workspace, engine } = space;
    const { ambient, levels, coriolis, gravity, form } = setting;
    this.zero = space.field();
    this.slots = new Array<Field>(FlowSlot.Size).fill(this.zero);
    const constants = new Map([[0, this.zero]]);
    const fillHalo = space.haloFiller(1);
    const put = (slot: number, values: Float64Array | number | undefined): void => {
      if (values === undefined) return;
      const [least, greatest] = typeof values === "number" ? [values, values] : extremesOver(grid, values);
      const constant = least === greatest ? least : undefined;
      // Uniform fields are shared, so that what is absent costs no memory traffic.
      if (constant === undefined) return fillHalo((this.slots[slot] = space.fieldOf(values as Float64Array, 1)));
      constants.set(constant, (this.slots[slot] = constants.get(constant) ?? space.field()));
      space.fill(this.slots[slot], constant);
    };
    const perturbed = form.endsWith("is");
    const perKelvin = ambient.theta.map((theta) => 1 / (setting.equations === "boussinesq" ? ambient.reference : theta));
    (["u", "v"] as const).forEach((name, i) => {
      put(FlowSlot.Ambient + i, ambient[name]);
      if (perturbed) put(FlowSlot.Coupling + 3 * i + 2, ambient.gradients[name]);
      else this.slots[FlowSlot.Offset + i] = this.slots[FlowSlot.Ambient + i];
      put(FlowSlot.Coupling + 2 * i + 1, (2 * i - 1) * coriolis);
      put(FlowSlot.Metric + i, levels.slopes[i]);
      // (θ′/θa) f × ua, from the ambient pressure gradient.
      const tilt = (): Float64Array => ambient[i === 0 ? "v" : "u"].map((wind, flat) => (2 * i - 1) * coriolis * wind * perKelvin[flat]);
      if (setting.tiltsBuoyancy) put((form.startsWith("gb") ? FlowSlot.Buoyancy : FlowSlot.LaggedBuoyancy) + i, tilt());
    });
    put(FlowSlot.Buoyancy + 2, perKelvin.map((share) => gravity * share));
    put(FlowSlot.AmbientGradient + 2, ambient.gradients.theta);
    put(FlowSlot.Metric + 2, levels.thickness);
    put(FlowSlot.Absorber, setting.absorber);
    put(FlowSlot.AmbientFactor, setting.baroclinic ? ambient.theta.map((theta) => theta / ambient.reference) : 1);

    const sloping = levels.slopes.some(Boolean);
    this.coupled = drifts || this.slots.slice(FlowSlot.Coupling, FlowSlot.Buoyancy).some((field) => field !== this.zero);
    this.crossed = sloping || this.coupled;
    this.form = (grid.shape.length > 2 ? FlowForm.HasY : 0) | (sloping ? FlowForm.Sloping : 0) | (this.coupled ? FlowForm.Coupled : 0);
    this.table = workspace.record(this.slots.map(() => 0));
    this.numbers = workspace.doubles(FlowNumber.Size);
    const perWidth = ["x", "y", "z"].map((name) => 1 / (2 * (grid.axes.find((axis) => axis.name === name)?.spacing ?? Infinity)));
    engine.doubles.set([setting.baroclinic ? 1 / ambient.reference : 0, ...perWidth], this.numbers.index + FlowNumber.PerKelvin);
    this.assembleFlow = space.segmentTask("assembleFlow", 1);
    this.recoverFlow = space.segmentTask("recoverFlow", 1);
  }

  /** Fields trade memory with each other, so their addresses are written afresh before each use. */
  link(): number {
    const { slots, table, space: { engine: { words } } } = this;
    for (let slot = 0; slot < slots.length; slot++) words[table.index + slot] = slots[slot].address;
    return table.address;
  }

  /** The velocity without pressure, and the pressure's matrix, when forces act for `half` and the pressure for `pressureTime`. */
  assemble(velocity: FaceField, matrix: number, half: number, pressureTime: number, laggedTheta: Field): void {
    const { space, numbers: { index, address } } = this;
    const { doubles } = space.engine;
    doubles[index + FlowNumber.Half] = half;
    doubles[index + FlowNumber.PerHalf] = half > 0 ? 1 / half : 0;
    doubles[index + FlowNumber.PressureTime] = pressureTime;
    this.slots[FlowSlot.LaggedTheta] = laggedTheta;
    this.assembleFlow(space.record, this.form, this.link(), address, velocity.address, matrix);
  }

  /** Takes `velocity` less `correction` as the new state if `final`, and otherwise renews the lagged θ′. */
  recover(velocity: FaceField, correction: FaceField, final: boolean): void {
    this.recoverFlow(this.space.record, this.form | (final ? FlowForm.Final : 0), this.link(), this.numbers.address, velocity.address, correction.address);
  }
}
