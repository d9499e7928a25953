import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { invalidOption } from "../../base/errors.js";
import { pow } from "../../base/math.js";
import { nonNegative, oneOf } from "../../base/validate.js";
import { sectionAt } from "../../grid/across.js";
import type { FaceField, Field, HaloFiller, Space } from "../../grid/space.js";
import { jacobianOf } from "../../grid/terrain-following.js";
import type { Task } from "../../runtime/engine.js";
import type { Forces } from "./forces.js";
import { FullStress } from "./full-stress.js";
import { type AllScaleOptions, MIXING_SCHEMES, STRESSES } from "./options.js";
import type { Carried, Dynamics } from "./process.js";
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

/** Constant and eddy viscosity, stepped explicitly, with no flux through walls. */
export class Mixing {
  readonly description: string;
  private readonly space: Space;
  private readonly forces: Forces;
  /** Those that mix, and for the trapezoidal rule what keeps each while its new value is guessed. */
  private readonly fields: readonly Carried[];
  private readonly saved: readonly Field[] | undefined;
  private readonly full: FullStress | undefined;
  private readonly viscosity: Field;
  private readonly lengthSquared: Field | undefined;
  private readonly across: FaceField;
  private readonly base: number;
  private readonly scalarHalo: HaloFiller;
  private readonly windHalo: HaloFiller;
  private readonly smagorinsky: Task<"smagorinsky">;
  private readonly conductances: Task<"conductances">;
  private readonly diffuse: Task<"diffuse">;

  /** Undefined if the options ask for none. */
  static of(dynamics: Dynamics, carried: readonly Carried[], options: AllScaleOptions): Mixing | undefined {
    if (nonNegative("viscosity", options.viscosity ?? 0) + nonNegative("smagorinsky", options.smagorinsky ?? 0) > 0) return new Mixing(dynamics, carried, options);
    const idle = (["stress", "mixingScheme"] as const).find((key) => options[key] !== undefined);
    if (idle) throw invalidOption(idle, `${idle} has no effect without viscosity or smagorinsky.`);
    return undefined;
  }

  private constructor({ advection: { space }, setting, forces }: Dynamics, carried: readonly Carried[], options: AllScaleOptions) {
    const [constant, full] = [options.smagorinsky ?? 0, oneOf("stress", options.stress ?? "levels", STRESSES) === "full"];
    if (full && setting.planet) throw invalidOption("stress", "The full stress is for a box. On a sphere mixing runs along the levels.");
    [this.space, this.forces, this.fields] = [space, forces, carried.filter(({ offset }) => offset)];
    this.saved = oneOf("mixingScheme", options.mixingScheme ?? "forward", MIXING_SCHEMES) === "trapezoidal" ? this.fields.map(() => space.field()) : undefined;
    this.base = options.viscosity ?? 0;
    space.fill((this.viscosity = space.field()), this.base);
    this.across = space.faceField();
    this.full = full ? new FullStress(space, forces, this.viscosity, this.across) : undefined;
    this.lengthSquared = constant > 0 ? space.fieldOf(mixingLengths(setting, (options.surfaceDrag ?? 0) > 0).map((length) => (constant * length) ** 2)) : undefined;
    [this.scalarHalo, this.windHalo] = [space.haloFiller(1), space.haloFiller(1, { kind: "horizontal" })];
    this.smagorinsky = space.segmentTask("smagorinsky", 1);
    this.conductances = space.segmentTask("conductances", 1 / 2);
    this.diffuse = space.segmentTask("diffuse", 1 / 2);
    this.description = [this.base > 0 && `viscosity ${this.base} m2 s-1`, constant > 0 && `Smagorinsky ${constant}`, full && "full stress", this.saved && "trapezoidal mixing"].filter(Boolean).join(", ");
  }

  /** Finds the viscosity of the present state, and returns the largest share of a cell that it exchanges in a second. `spare` is overwritten. */
  prepare(zeta: Field, spare: Field): number {
    const { space, forces, viscosity, lengthSquared } = this;
    if (lengthSquared) {
      for (let slot = 0; slot < 4; slot++) (slot < 2 ? this.windHalo : this.scalarHalo)(forces.slots[FlowSlot.State + slot]);
      this.smagorinsky(space.record, viscosity.address, forces.link(), forces.numbers.address, lengthSquared.address, this.base, PRANDTL);
    }
    this.conductances(space.record, this.across.address, spare.address, viscosity.address, zeta.address, forces.link(), forces.numbers.address, Number(this.full !== undefined));
    // The trapezoidal guess holds the last pressure force, which then feeds on itself in steps over about half of the forward limit.
    return (this.saved ? 2 : 1) * space.largest(spare);
  }

  beforeTransport(zeta: Field, spare: Field, dt: number): void {
    this.apply(zeta, spare, this.saved ? dt / 2 : dt);
  }

  /** The trapezoidal rule's second half, from a guess of the new state that is right to first order. */
  afterTransport(zeta: Field, spare: Field, half: number, dt: number): void {
    const { space, fields, saved } = this;
    if (!saved) return;
    for (let k = 0; k < fields.length; k++) {
      const { field, forcing } = fields[k];
      space.scale(saved[k], 1, field);
      if (forcing) space.combine(field, 1, field, half, forcing);
    }
    this.apply(zeta, spare, dt / 2);
    this.prepare(zeta, spare);
    this.apply(zeta, spare, dt / 2, saved);
    for (let k = 0; k < fields.length; k++) fields[k].field.swap(saved[k]);
  }

  /** Mixes each field's departure from its offset, weighted by the `zeta` that was prepared. The change goes to it, or to its one of `outs`. */
  private apply(zeta: Field, spare: Field, dt: number, outs?: readonly Field[]): void {
    const { space, across, fields, full } = this;
    for (const component of across.components) this.scalarHalo(component);
    full?.readWind(spare);
    for (let k = 0; k < fields.length; k++) {
      const [{ field, offset, horizontal }, out] = [fields[k], outs?.[k] ?? fields[k].field];
      space.combine(spare, 1, field, -1, offset as Field);
      (horizontal ? this.windHalo : this.scalarHalo)(spare);
      this.diffuse(space.record, out.address, spare.address, across.address, zeta.address, this.forces.numbers.address, dt);
      full?.add(out, field, spare, zeta, dt);
    }
  }
}
