import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { pow } from "../../base/math.js";
import { sectionAt } from "../../grid/across.js";
import type { FaceField, Field, HaloFiller, Space } from "../../grid/space.js";
import { jacobianOf } from "../../grid/terrain-following.js";
import type { Task } from "../../runtime/engine.js";
import type { Forces } from "./forces.js";
import type { AllScaleOptions } from "./options.js";
import type { Carried } from "./process.js";
import type { Setting } from "./setting.js";

/** Of the eddies: one viscosity serves momentum, heat and tracers. */
const PRANDTL = 1;
/** In flat cells the mixing length counts at most this many level spacings. */
const FLATTEST = 3;
/** Over rough ground it counts at most this share of the height above it. */
const NEAR_WALL = 0.845;

function mixingLengths({ grid, levels, levels: { thickness, heights } }: Setting, rough: boolean): Float64Array {
  const ground = sectionAt(grid, heights, 0, 0);
  return jacobianOf(levels).map((jacobian, flat) => {
    const spacing = thickness[flat] * grid.width(0);
    return Math.min(pow(jacobian * grid.cellSize, 1 / grid.shape.length), FLATTEST * spacing, rough ? NEAR_WALL * Math.max(spacing, heights[flat] - ground[flat % ground.length]) : Infinity);
  });
}

/** Constant and eddy viscosity, stepped forward along the coordinate surfaces, with no flux through walls. */
export class Mixing {
  readonly description: string;
  private readonly viscosity: Field;
  private readonly lengthSquared: Field | undefined;
  private readonly across: FaceField;
  private readonly base: number;
  private readonly scalarHalo: HaloFiller;
  private readonly windHalo: HaloFiller;
  private readonly smagorinsky: Task<"smagorinsky">;
  private readonly conductances: Task<"conductances">;
  private readonly diffuse: Task<"diffuse">;

  constructor(
    private readonly space: Space,
    setting: Setting,
    private readonly forces: Forces,
    options: AllScaleOptions,
  ) {
    const constant = options.smagorinsky ?? 0;
    this.base = options.viscosity ?? 0;
    space.fill((this.viscosity = space.field()), this.base);
    this.across = space.faceField();
    this.lengthSquared = constant > 0 ? space.fieldOf(mixingLengths(setting, (options.surfaceDrag ?? 0) > 0).map((length) => (constant * length) ** 2)) : undefined;
    [this.scalarHalo, this.windHalo] = [space.haloFiller(1), space.haloFiller(1, { kind: "horizontal" })];
    this.smagorinsky = space.segmentTask("smagorinsky", 1);
    this.conductances = space.segmentTask("conductances", 1 / 2);
    this.diffuse = space.segmentTask("diffuse", 1 / 2);
    this.description = [this.base > 0 && `viscosity ${this.base} m2 s-1`, constant > 0 && `Smagorinsky ${constant}`].filter(Boolean).join(", ");
  }

  /** Finds the viscosity of the present state, and returns the largest share of a cell that it exchanges in a second. `spare` is overwritten. */
  prepare(zeta: Field, spare: Field): number {
    const { space, forces, viscosity, lengthSquared } = this;
    if (lengthSquared) {
      for (let slot = 0; slot < 4; slot++) (slot < 2 ? this.windHalo : this.scalarHalo)(forces.slots[FlowSlot.State + slot]);
      this.smagorinsky(space.record, viscosity.address, forces.link(), forces.numbers.address, lengthSquared.address, this.base, PRANDTL);
    }
    this.conductances(space.record, this.across.address, spare.address, viscosity.address, zeta.address, forces.link(), forces.numbers.address);
    return space.largest(spare);
  }

  /** Mixes each field's departure from its offset, weighted by the `zeta` that was prepared. */
  apply(fields: readonly Carried[], zeta: Field, spare: Field, dt: number): void {
    const { space, across } = this;
    for (const component of across.components) this.scalarHalo(component);
    for (const { field, offset, horizontal } of fields) {
      if (!offset) continue;
      space.combine(spare, 1, field, -1, offset);
      (horizontal ? this.windHalo : this.scalarHalo)(spare);
      this.diffuse(space.record, field.address, spare.address, across.address, zeta.address, this.forces.numbers.address, dt);
    }
  }
}
