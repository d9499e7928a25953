import { RainSlot } from "../../assembly/physics/records.js";
import { SCALAR } from "../grid/halo.js";
import type { Field, HaloFiller, Space } from "../grid/space.js";
import type { Task } from "../runtime/engine.js";
import type { Table } from "../runtime/workspace.js";

/** The share of a node's rain that may leave it in a sub-step, as judged at the start of the step. */
const FALL_COURANT = 0.8;
/** Keeps a state that has blown up from stalling the run before its health is checked. */
const MOST_FALLS = 10_000;
/** Conversions cost several falls, and rain changes little in this many seconds, so they need not follow each one. */
const CONVERSION_TIME = 30;

/** No halo is read, and those of the fields that change are left stale. */
export interface KesslerFields {
  /** Of dry air in kg/m³, and that at the ground of each node's column. */
  readonly density: Field;
  readonly groundDensity: Field;
  /** The density times the Jacobian of the coordinates. */
  readonly mass: Field;
  /** ∂z/∂z̄ */
  readonly thickness: Field;
  readonly exner: Field;
  /** The full potential temperature. */
  readonly theta: Field;
  /** Mixing ratios. */
  readonly vapour: Field;
  readonly cloud: Field;
  readonly rain: Field;
  /** Its ground nodes gather the rain, in kg for each unit of computational area. */
  readonly fallen: Field;
}

/** Warm rain (Kessler 1969, Klemp and Wilhelmson 1978) on a grid whose first axis is height. It conserves water. */
export class Kessler {
  /** The sub-steps of sedimentation in the last step. */
  falls: number = 0;
  private readonly slots: readonly Field[];
  private readonly table: Table;
  private readonly falling: Field;
  private readonly fillHalo: HaloFiller;
  private readonly fallRate: Task<"rainFallRate">;
  private readonly drop: Task<"dropRain">;
  private readonly catch: Task<"catchRain">;
  private readonly convert: Task<"convertWater">;

  /** It allocates one field. Where no node lies on the ground, `atEnds` must gather what each drop leaves there, and set what comes in above. */
  constructor(
    private readonly space: Space,
    { density, groundDensity, mass, thickness, exner, theta, vapour, cloud, rain, fallen }: KesslerFields,
    private readonly atEnds?: (falling: Field, dt: number) => void,
  ) {
    this.slots = [density, groundDensity, mass, thickness, exner, theta, vapour, cloud, rain, fallen];
    this.table = space.workspace.words(RainSlot.Size);
    this.falling = space.field();
    this.fillHalo = space.haloFiller(1, SCALAR, 0);
    this.fallRate = space.segmentTask("rainFallRate", 1);
    this.drop = space.segmentTask("dropRain");
    this.catch = space.segmentTask("catchRain");
    this.convert = space.segmentTask("convertWater", 3);
  }

  step(dt: number): void {
    const { space, slots, falling, table: { index, address } } = this;
    const { record, engine: { words } } = space;
    const { spacing } = space.grid.axes[0];
    for (let slot = 0; slot < slots.length; slot++) words[index + slot] = slots[slot].address;
    this.fallRate(record, falling.address, address, spacing);
    const needed = Math.min(MOST_FALLS, Math.max(1, Math.ceil((dt * space.largest(falling)) / FALL_COURANT)));
    const conversions = Math.min(needed, Math.ceil(dt / CONVERSION_TIME));
    const between = Math.ceil(needed / conversions);
    const falls = (this.falls = conversions * between);
    for (let fall = 1; fall <= falls; fall++) {
      if (fall > 1) this.fallRate(record, falling.address, address, spacing);
      this.drop(record, falling.address, address, spacing, dt / falls);
      this.fillHalo(falling);
      this.atEnds?.(falling, dt / falls);
      this.catch(record, falling.address, address, spacing);
      if (fall % between === 0) this.convert(record, address, dt / conversions);
    }
  }
}
