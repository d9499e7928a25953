// The detached-eddy model of Spalart and Allmaras (Dowling et al. 2006, §5.5), as a step of its own after the dynamics.
import { DIFFUSION_DIVISOR, EddySlot, GRADIENT_GAIN, Held, Stirred } from "../../../assembly/epic/records.js";
import { formatDuration, toSeconds } from "../../base/duration.js";
import { invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { boolean, checkKeys, positive } from "../../base/validate.js";
import type { Field } from "../../grid/space.js";
import type { ColumnAir } from "../../physics/columns/air.js";
import { type Frame, type RowTask, inOrder } from "./frame.js";
import type { EpicTurbulence } from "./options.js";

/** The first ν̃, in molecular viscosities, as Spalart and Rumsey (2007) advise for a free stream. */
const FIRST_EDDIES = 3;

export function turbulenceFor(frame: Frame, air: ColumnAir, options: EpicTurbulence | undefined, solid: boolean): Turbulence | undefined {
  if (options === undefined) return undefined;
  checkKeys("turbulence", options, ["enabled", "viscosity", "roughness", "interval"]);
  if (options.roughness !== undefined && !solid) throw invalidOption("turbulence.roughness", "turbulence.roughness needs a solid bottom.");
  return boolean("turbulence.enabled", options.enabled ?? true) ? new Turbulence(frame, air, options, solid) : undefined;
}

export class Turbulence {
  /** ν̃ */
  readonly eddy: Field;
  /** The time since its last call. */
  waited: number = 0;
  private readonly molecular: number;
  private readonly roughness: number;
  private readonly interval: number;
  /** ν + ν_t */
  private readonly viscosity: Field;
  private readonly tracers: readonly Field[];
  private readonly record: number;
  private readonly findViscosity: RowTask<"eddyViscosity">;
  private readonly along: RowTask<"mixAlongLayers">;
  private readonly through: RowTask<"mixThroughLayers">;
  private readonly blow: RowTask<"blowEddies">;
  private readonly stir: RowTask<"stirEddies">;

  constructor(
    private readonly frame: Frame,
    private readonly air: ColumnAir,
    { viscosity, roughness, interval }: EpicTurbulence,
    solid: boolean,
  ) {
    const { space, fields, workspace } = frame;
    this.molecular = positive("turbulence.viscosity", viscosity ?? 1.5e-5);
    this.roughness = roughness === undefined ? 0 : positive("turbulence.roughness", roughness);
    this.interval = interval === undefined ? 0 : toSeconds("turbulence.interval", interval);
    [this.eddy, this.viscosity, this.tracers] = [space.field(), fields[Held.Pv], [...air.tracers.values()]];
    space.fill(this.eddy, FIRST_EDDIES * this.molecular);
    const addresses = { [EddySlot.Eddy]: this.eddy, [EddySlot.U]: air.u, [EddySlot.V]: air.v, [EddySlot.Viscosity]: this.viscosity, [EddySlot.Drag]: space.surface().field() };
    const words = Object.entries({ ...addresses, [EddySlot.Exchange]: fields[Held.EastFlux], [EddySlot.HeatExchange]: fields[Held.NorthFlux] }).map(([slot, field]) => [slot, field.address]);
    this.record = workspace.record(inOrder(EddySlot.Size, { ...Object.fromEntries(words), [EddySlot.Walled]: Number(solid) })).address;
    this.findViscosity = frame.task("eddyViscosity", 0.3, 1, 1);
    this.along = frame.task("mixAlongLayers", 0.5);
    this.through = frame.task("mixThroughLayers", 0.5);
    this.blow = frame.task("blowEddies", 0.3);
    this.stir = frame.task("stirEddies", 3);
  }

  /** Counts a step, and says whether to load the air and call `mix`. */
  advance(dt: number): boolean {
    return (this.waited += dt) >= this.interval * (1 - 1e-9);
  }

  /** It leaves the changes of the wind in the air's `u` and `v`, and that of θ with the heating. `dt` is the last step. */
  mix(dt: number): void {
    const { frame: { space, fields }, air, eddy, viscosity, tracers, record, waited: time } = this;
    const spare = fields[Held.Kinetic];
    this.waited = 0;
    this.findViscosity(viscosity.address, eddy.address, this.molecular);
    this.along(spare.address, eddy.address, eddy.address, (time * (1 - GRADIENT_GAIN)) / (2 * DIFFUSION_DIVISOR), (time * (1 + GRADIENT_GAIN)) / (2 * DIFFUSION_DIVISOR));
    this.blow(record, spare.address, time);
    this.stir(record, spare.address, this.molecular, this.roughness, time / dt, time);
    space.scale(eddy, 1, spare);
    space.refresh(eddy);
    space.combine(air.u, 1, this.mixed(air.u, Stirred.Wind, time), -1, air.u);
    space.combine(air.v, 1, this.mixed(air.v, Stirred.Wind, time), -1, air.v);
    for (let index = 0; index < tracers.length; index++) {
      space.scale(tracers[index], 1, this.mixed(tracers[index], Stirred.Tracer, time));
      space.refresh(tracers[index]);
    }
    // The heating that waits is mixed too, so that no instability is removed twice.
    const heating = fields[Held.Heating];
    space.combine(heating, 1, heating, 1, fields[Held.Theta]);
    space.refresh(heating);
    space.combine(heating, 1, this.mixed(heating, Stirred.Theta, time), -1, fields[Held.Theta]);
  }

  /** ν + ν_t on the rank's cells. */
  viscosities(): ArrayLike<number> {
    this.findViscosity(this.viscosity.address, this.eddy.address, this.molecular);
    return this.frame.space.read(this.viscosity);
  }

  toString(): string {
    return `Spalart-Allmaras${this.roughness > 0 ? `, over a roughness of ${formatNumber(this.roughness)} m` : ""}${this.interval > 0 ? `, every ${formatDuration(this.interval)}` : ""}`;
  }

  private mixed(field: Field, kind: Stirred, time: number): Field {
    const spare = this.frame.fields[Held.Kinetic];
    this.along(spare.address, field.address, this.viscosity.address, time / 2, time / 2);
    this.through(this.record, spare.address, kind);
    return spare;
  }
}
