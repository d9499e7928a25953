// The step of the mass, of θ and of the tracers, which comes before that of the wind (Dowling et al. 2006, §5.3).
import { Cargo, Held } from "../../../assembly/epic/records.js";
import type { Field } from "../../grid/space.js";
import type { Frame, RowTask } from "./frame.js";
import type { EpicScheme } from "./scheme.js";
import { type Smoothing, smoothingOf } from "./smoothing.js";

export interface Tracer {
  readonly ratio: Field;
  /** Whether it must stay at 0 or above, and the account of what that adds. */
  readonly clipped: boolean;
  readonly fixed: Field;
}

export class Mass {
  /** Each tracer's Δp q after the horizontal transport. */
  private readonly loads: readonly Field[];
  private readonly carry: RowTask<"carryAlongLayers">;
  private readonly advect: RowTask<"advectTheta">;
  private readonly exchange: RowTask<"exchangeLayers">;
  private readonly lift: RowTask<"liftTracer">;

  constructor(
    private readonly frame: Frame,
    private readonly scheme: EpicScheme,
    private readonly smoothing: Smoothing,
    private readonly tracers: readonly Tracer[],
    private readonly floored: Field,
  ) {
    this.loads = tracers.map(() => frame.space.field());
    this.carry = frame.task("carryAlongLayers", 2);
    this.advect = frame.task("advectTheta", 1);
    this.exchange = frame.task("exchangeLayers", 1);
    this.lift = frame.task("liftTracer", 1);
  }

  step(dt: number): void {
    const { frame: { space, fields, band }, scheme, smoothing, tracers, loads } = this;
    const thickness = fields[Held.Thickness], carried = fields[Held.Carried], theta = fields[Held.Theta], carriedTheta = fields[Held.CarriedTheta], spare = fields[Held.Kinetic];
    const strength = scheme.smoothScalars ? smoothingOf(scheme, band.lattice.spacing, dt) : 0;
    this.carry(carried.address, thickness.address, tracers.length > 0 ? Cargo.Leading : Cargo.Air, dt);
    smoothing.scalar(carried, thickness, strength);
    for (let index = 0; index < tracers.length; index++) {
      space.multiply(spare, 1, thickness, tracers[index].ratio);
      this.carry(loads[index].address, spare.address, Cargo.Tracer, dt);
      smoothing.scalar(loads[index], spare, strength);
    }
    this.advect(scheme.vertical, dt);
    smoothing.scalar(carriedTheta, theta, strength);
    this.exchange(this.floored.address, scheme.vertical, dt);
    for (let index = 0; index < tracers.length; index++) {
      const { ratio, fixed, clipped } = tracers[index];
      this.lift(ratio.address, loads[index].address, fixed.address, Number(clipped));
      space.refresh(ratio);
    }
    thickness.swap(carried);
    theta.swap(carriedTheta);
    space.refresh(thickness);
    space.refresh(theta);
    space.refresh(fields[Held.Upward]);
  }
}
