// What MPDATA carries in one domain. θ and vapour are departures from the ambient air.
import type { Field } from "../../grid/space.js";
import { Advection, type Advectee } from "../../numerics/mpdata/advection.js";
import type { Task } from "../../runtime/engine.js";
import type { Frame } from "./frame.js";
import type { Level } from "./level.js";
import type { Mixing } from "./mixing.js";
import type { Settings } from "./settings.js";
import type { Tiles } from "./tiles.js";
import { Water, type WaterFields } from "./water.js";

export interface Scalar extends Advectee {
  /** The profile that it departs from. */
  readonly ambient: Field | undefined;
  /** Domains exchange (field + offset) / unit. */
  readonly offset: Field | undefined;
  readonly unit: Field | undefined;
  readonly nonNegative: boolean;
}

const CONDENSATES = ["qc", "qr", "qi"];

export const scalarNames = ({ moist, rain, ice, tracers }: Settings): string[] => ["theta_prime", ...(moist ? ["qv_prime", "qc"] : []), ...(rain ? ["qr"] : []), ...(ice ? ["qi"] : []), ...tracers];

export class Scalars {
  readonly advection: Advection;
  readonly all: readonly Scalar[];
  readonly water: Water | undefined;
  private readonly fields: Partial<WaterFields> & Pick<WaterFields, "theta">;
  private readonly weigh: Task<"weighAir">;
  private readonly displace: Task<"displaceAmbient">;
  private readonly relax: Task<"relax">;
  private readonly divide: Task<"divide">;

  constructor(
    private readonly frame: Frame,
    tiles: Tiles,
    private readonly mixing: Mixing | undefined,
  ) {
    const { space, settings, settings: { moist, perturbationMixing, tracers } } = frame;
    this.advection = new Advection(space, settings.scheme);
    this.advection.jacobian = frame.density;
    const names = scalarNames(settings);
    const own = names.slice(0, names.length - tracers.length);
    this.all = names.map((name, k): Scalar => {
      const ambient = k === 0 ? frame.ambient.theta : k === 1 && moist ? frame.ambient.vapour : undefined;
      // The ghosts are filled before a step, and get its sources as the cells do.
      const carried: Advectee = { name, field: space.field(), fillHalo: () => {}, inflow: 0, outflow: 0 };
      return { ...carried, ambient, offset: perturbationMixing ? undefined : ambient, unit: k === 0 ? frame.baseTheta : undefined, nonNegative: k < own.length && CONDENSATES.includes(name) };
    });
    const [vapour, cloud, rain, ice] = ["qv_prime", ...CONDENSATES].map((name): Field | undefined => this.all[own.indexOf(name)]?.field);
    this.fields = { theta: this.all[0].field, vapour, cloud, rain, ice };
    this.water = moist ? new Water(frame, tiles, this.fields as WaterFields) : undefined;
    [this.weigh, this.displace, this.relax, this.divide] = [space.blockTask("weighAir"), space.blockTask("displaceAmbient", 1 / 4), space.blockTask("relax"), space.blockTask("divide")];
  }

  /** ρ B, with its ghosts. */
  buoyancyInto(out: Field): void {
    const { fields: { theta, vapour, cloud, rain, ice }, frame: { density, baseTheta } } = this;
    this.weigh(out.start, density.start, theta.start, baseTheta.start, vapour?.start ?? 0, cloud?.start ?? 0, rain?.start ?? 0, ice?.start ?? 0);
  }

  /** out = x / y */
  quotient(out: Field, x: Field, y: Field): void {
    this.divide(out.start, x.start, y.start, 1);
  }

  /** A scalar as domains exchange it, with its ghosts. */
  exchangedInto(out: Field, { field, offset, unit }: Scalar): void {
    const { space } = this.frame;
    if (offset) space.combine(out, 1, field, 1, offset);
    if (unit) this.quotient(out, offset ? out : field, unit);
    else if (!offset) space.scale(out, 1, field);
  }

  /** From `now` to `next` by the mean of their mass fluxes. `zero` is a field of zeros. */
  step(now: Level, next: Level, zero: Field, dt: number): void {
    const { advection, advection: { advector, spare }, all, frame: { space, ambient: { rate }, settings: { absorber } } } = this;
    for (let axis = 0; axis < now.components.length; axis++) space.combine(advector.components[axis], dt / 2, now.components[axis], dt / 2, next.components[axis]);
    this.water?.rain?.lookUp();
    for (let k = 0; k < all.length; k++) {
      const { field, ambient } = all[k];
      if (ambient) this.displaceAmbient(field, ambient);
      advection.advect(all[k]);
      if (ambient) this.displaceAmbient(field, ambient);
      // `spare` now holds the field as it was before the transport, with its ghosts.
      this.mixing?.diffuse(field, spare, dt);
      if (ambient && absorber) this.relax(field.start, zero.start, rate.start, dt);
    }
    this.water?.step(dt);
  }

  private displaceAmbient(field: Field, ambient: Field): void {
    const { space, density } = this.frame;
    const { components } = this.advection.advector;
    this.displace(space.record, field.start, ambient.start, components[components.length - 1].start, density.start);
  }
}
