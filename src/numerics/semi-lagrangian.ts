import { HALO } from "../../assembly/records.js";
import { wholeNumber } from "../base/validate.js";
import type { FaceField, Field, Space } from "../grid/space.js";
import type { Task } from "../runtime/engine.js";
import type { Advectee } from "./mpdata/advection.js";

export interface SemiLagrangianOptions {
  /** How many ghost cells the `fillHalo` of its advectees fills. For those of an `Advection` that is `reachOf(scheme)`. */
  readonly reach: number;
  /** Keeps each value between those round its departure point. */
  readonly monotone?: boolean;
}

/** Transport in advective form on two or three axes, by cubic interpolation at departure points. It does not conserve mass. */
export class SemiLagrangian {
  /** The longest displacement along an axis whose stencil stays in the halo, in cells. A longer one is cut to it. */
  readonly courantLimit: number;
  /** After `setFlow`, the longest displacement of each node. It is overwritten by `advect`. */
  readonly spare: Field;
  private readonly monotone: number;
  private readonly links: number;
  private readonly fractions: FaceField;
  private readonly findDepartures: Task<"findDepartures">;
  private readonly interpolate: Task<"interpolateDepartures">;

  /** It allocates at most two fields more than the grid has axes. */
  constructor(
    private readonly space: Space,
    { reach, monotone = false }: SemiLagrangianOptions,
  ) {
    wholeNumber("The number of axes for semi-Lagrangian transport", space.layout.dimensions, 2, 3);
    this.courantLimit = wholeNumber("The halo for semi-Lagrangian transport", reach, 2, HALO) - 1;
    this.monotone = Number(monotone);
    this.spare = space.field();
    this.links = space.workspace.words(space.layout.size).address;
    this.fractions = space.faceField();
    this.findDepartures = space.segmentTask("findDepartures", 1 / 2);
    this.interpolate = space.segmentTask("interpolateDepartures", 1);
  }

  /**
   * Takes u δt / Δx at the nodes and the middle of the step, for each axis of the grid, with one ghost cell filled.
   * Returns the longest displacement along an axis, which must not pass `courantLimit`. It skips a NaN.
   */
  setFlow(courants: readonly Field[]): number {
    const { space, spare } = this;
    this.findDepartures(space.record, this.links, this.fractions.address, spare.address, courants[courants.length - 1].address, courants[0].address, courants[1].address, this.courantLimit);
    return space.largest(spare);
  }

  advect({ field, fillHalo }: Pick<Advectee, "field" | "fillHalo">): void {
    fillHalo(field);
    this.interpolate(this.space.record, this.spare.address, field.address, this.links, this.fractions.address, this.monotone);
    field.swap(this.spare);
  }
}
