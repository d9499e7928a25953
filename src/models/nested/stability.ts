// What limits the step: the flow, gravity waves, mixing, and at the start the buoyancy. Each is put as a Courant number.
import type { FoehnError } from "../../base/errors.js";
import { courantError } from "../../numerics/health.js";
import { GRAVITY } from "../../physics/air.js";
import type { Domain } from "./domain.js";
import { waveFrequency } from "./frame.js";
import { titleOf } from "./sites.js";

export const COURANT_LIMIT = 1;

export class Stability {
  /** Courant numbers for a second of the domain's own step. Waves need ω δt under 2. */
  private readonly waves: number;
  private readonly mixing: number;

  constructor(private readonly domain: Domain) {
    this.waves = waveFrequency(domain.frame) / 2;
    this.mixing = (domain.mixing?.stiffness ?? 0) * domain.frame.settings.viscosity;
  }

  /** For a second of the outer domain's step. */
  rate(): number {
    return Math.max(this.buoyancy(), this.flow(), this.waves, this.mixing) / this.domain.frame.site.pace;
  }

  error(dt: number, advise: (factor: number) => string): FoehnError {
    const { spare, frame: { space, site } } = this.domain;
    const causes = [["the buoyancy at the start", this.buoyancy()], ["gravity waves", this.waves], ["mixing", this.mixing], ["the flow", this.flow()]] as const;
    const [cause, rate] = causes.reduce((worst, other) => (other[1] >= worst[1] ? other : worst));
    if (cause !== "the flow") space.fill(spare, rate);
    return courantError(spare, dt / site.pace, COURANT_LIMIT, (factor) => `It is that of ${cause} in ${titleOf(site)}. ${advise(factor)}`);
  }

  /** It leaves each cell's rate in the domain's spare field. */
  private flow(): number {
    return this.domain.scalars.advection.courant(this.domain.now);
  }

  /** Air at rest has no flow to go by, so the first step must not let it rise through a level. */
  private buoyancy(): number {
    const { lastStep, scalars, spare, frame: { space, density, spacings } } = this.domain;
    if (lastStep > 0) return 0;
    scalars.buoyancyInto(spare);
    scalars.quotient(spare, spare, density);
    return Math.sqrt((GRAVITY * space.largestMagnitude(spare)) / (2 * spacings[0]));
  }
}
