import { formatDuration, toSeconds } from "../../base/duration.js";
import { FoehnError } from "../../base/errors.js";
import { exp, expm1 } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { positive, refuse } from "../../base/validate.js";
import type { Grid } from "../model.js";
import type { Carrier } from "./carrier.js";
import type { PlumeOptions } from "./options.js";

/** How much is released, for how long, and how fast it decays. */
export class Emission {
  readonly mass: number;
  /** 0 for all at once. */
  readonly seconds: number;
  /** Per second. */
  readonly decayRate: number;

  constructor(private readonly options: Pick<PlumeOptions, "mass" | "release" | "halfLife" | "diffusivity">) {
    this.mass = positive("mass", options.mass ?? 1);
    this.seconds = options.release === undefined ? 0 : toSeconds("release", options.release);
    this.decayRate = options.halfLife === undefined ? 0 : Math.LN2 / toSeconds("halfLife", options.halfLife);
  }

  /** What happens to the tracer on its way, in words. */
  get processes(): string[] {
    const { decayRate, options: { diffusivity } } = this;
    return [...(decayRate > 0 ? [`half-life ${formatDuration(Math.LN2 / decayRate)}`] : []), ...(diffusivity ? [`diffusivity ${formatNumber(diffusivity)} m2 s-1`] : [])];
  }

  describeAt([lon, lat]: readonly number[]): string {
    return `${formatNumber(this.mass)} kg ${this.seconds > 0 ? `over ${formatDuration(this.seconds)}` : "at once"} at longitude ${lon}, latitude ${lat}`;
  }

  /** Refuses a mass that the carrier's precision cannot hold, and a source where there is no wind. */
  checkFits({ space: { engine }, cellSize, heaviestLayer = 1, frames: { rim }, source }: Carrier<Grid>): void {
    const capacity = cellSize * heaviestLayer;
    const peak = this.mass / capacity;
    const [least, most] = engine.precision === "f32" ? [1e-22, 1e28] : [1e-200, 1e200];
    if (peak < least || peak > most) refuse("mass", this.mass, `between ${formatNumber(least * capacity, 1)} and ${formatNumber(most * capacity, 1)} kg on this grid in ${engine.precision}`);
    if (rim && source.touches(rim)) {
      throw new FoehnError("missing-data", { source: [source.lon, source.lat] }, "The wind is missing at the source. Move --source to where there is wind, or use --missing interpolate to fill the gap.");
    }
  }

  /** Of what is released evenly for `seconds`, the share that is left `wait` seconds after those. */
  surviving(seconds: number, wait: number): number {
    const rate = this.decayRate;
    return rate > 0 ? (exp(-rate * wait) * -expm1(-rate * seconds)) / (rate * seconds) : 1;
  }
}
