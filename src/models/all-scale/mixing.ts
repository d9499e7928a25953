import { FlowSlot } from "../../../assembly/records.js";
import { pow } from "../../base/math.js";
import type { Field, HaloFiller, Space } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Forces } from "./forces.js";
import type { AllScaleOptions } from "./options.js";
import type { Setting } from "./setting.js";

/** Of the eddies: one viscosity serves momentum, heat and tracers. */
const PRANDTL = 1;
/** In flat cells the mixing length counts at most this many level spacings. */
const FLATTEST = 3;

/** Constant and eddy viscosity, stepped forward along the coordinate surfaces, with free slip at walls. */
export class Mixing {
  readonly description: string;
  private readonly viscosity: Field;
  private readonly lengthSquared: Field | undefined;
  /** 1 / (∂z/∂z̄)², and the sum of 2 / Δ² over the axes. */
  private readonly perThickness: Field;
  private readonly stiffness: Field;
  private readonly across: Field;
  private readonly upward: Field;
  private readonly base: number;
  private readonly fillHalo: HaloFiller;
  private readonly smagorinsky: Task<"smagorinsky">;
  private readonly diffuse: Task<"diffuse">;

  constructor(
    private readonly space: Space,
    { levels: { thickness } }: Setting,
    private readonly forces: Forces,
    options: AllScaleOptions,
  ) {
    const { grid } = space;
    const constant = options.smagorinsky ?? 0;
    const filled = (value: (jacobian: number) => number): Field => space.fieldOf(thickness.map(value));
    this.base = options.viscosity ?? 0;
    [this.viscosity, this.across, this.upward] = [0, 1, 2].map(() => filled(() => this.base));
    this.lengthSquared = constant > 0 ? filled((jacobian) => (constant * Math.min(pow(jacobian * grid.cellSize, 1 / grid.shape.length), FLATTEST * jacobian * grid.width(0))) ** 2) : undefined;
    this.perThickness = filled((jacobian) => 1 / jacobian ** 2);
    this.stiffness = filled((jacobian) => grid.axes.reduce((sum, { spacing }, axis) => sum + 2 / (spacing * (axis === 0 ? jacobian : 1)) ** 2, 0));
    this.fillHalo = space.haloFiller(1);
    this.smagorinsky = space.segmentTask("smagorinsky", 1);
    this.diffuse = space.segmentTask("diffuse", 1 / 2);
    this.description = [this.base > 0 && `viscosity ${this.base} m2 s-1`, constant > 0 && `Smagorinsky ${constant}`].filter(Boolean).join(", ");
  }

  /** Finds the viscosity of the present state, and returns the largest share of a cell that it exchanges in a second. */
  prepare(): number {
    const { space, forces, viscosity, lengthSquared } = this;
    if (lengthSquared) {
      for (let slot = 0; slot < 4; slot++) this.fillHalo(forces.slots[FlowSlot.State + slot]);
      this.smagorinsky(space.record, viscosity.address, forces.link(), forces.numbers.address, lengthSquared.address, this.base, PRANDTL);
    }
    space.multiply(this.across, 1, viscosity, this.stiffness);
    return space.largest(this.across);
  }

  /** Mixes each field's departure from its offset, weighted by `zeta`. `spare` is overwritten. */
  apply(fields: readonly { field: Field; offset: Field }[], zeta: Field, spare: Field, dt: number): void {
    const { space, across, upward } = this;
    space.multiply(across, 1, this.viscosity, zeta);
    space.multiply(upward, 1, across, this.perThickness);
    this.fillHalo(across);
    this.fillHalo(upward);
    for (const { field, offset } of fields) {
      space.combine(spare, 1, field, -1, offset);
      this.fillHalo(spare);
      this.diffuse(space.record, field.address, spare.address, across.address, upward.address, zeta.address, this.forces.numbers.address, dt);
    }
  }
}
