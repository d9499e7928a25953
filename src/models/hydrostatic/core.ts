import type { ColumnSpace } from "../../grid/columns/column-space.js";
import type { Field } from "../../grid/space.js";
import type { ColumnAir } from "../../physics/columns/air.js";
import type { ColumnPhysics } from "../../physics/columns/column-physics.js";
import type { Measurement, Memory, Variable } from "../model.js";
import type { Interpolation } from "./options.js";

/** A variable that only one core has. */
export interface CoreVariable extends Variable {
  /** On the cells of the air, or on the columns if it lacks z. The air has just been loaded. All ranks ask. */
  values(): ArrayLike<number>;
}

/** The dynamics. Everything else is the model's. */
export interface Core {
  readonly title: string;
  /** Every field of `prognostic` and `memory` has the levels of this space, or is of the surface. */
  readonly cells: ColumnSpace;
  readonly air: ColumnAir;
  readonly physics: ColumnPhysics;
  readonly prognostic: readonly { readonly name: string; readonly field: Field }[];
  readonly courantLimit: number;
  readonly usualCourant: number;
  readonly interpolation: Interpolation;
  readonly variables?: readonly CoreVariable[];
  /** Its fixer makes up for what its dynamics lose, so a budget closes without `physics.fixed`. */
  readonly restores?: boolean;
  /** The Courant number of one second, in a field of any `ColumnSpace`. It comes before every step, and changes no state. */
  rates(): Field;
  /** From `time` on, physics included. */
  step(dt: number, time: number): void;
  /** Fills the rank's own columns of the air from the state, and changes no state. */
  load(): void;
  /** Takes back the wind, the temperature and the tracers of the air, after something has been added to them between steps. */
  store(): void;
  /** Whether the budget of "mass" or of a tracer closes to round-off, once `physics.fixed` is allowed for. */
  conserves(name: string): boolean;
  /** The Δp in which a tracer's mixing ratio holds, on the cells of the air, if it is not the air's. */
  thicknessOf?(tracer: string): ArrayLike<number> | undefined;
  /** All that the next step reads besides `prognostic`, without that of the physics. */
  memory(): Memory;
  /** Comes after `setState` has replaced prognostic fields. It forgets the steps before. */
  restart(): void;
  /** Labelled lines. No collective call. */
  describe(): Record<string, string>;
  measure?(): Measurement[];
}
