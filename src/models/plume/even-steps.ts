import type { OwnSteps } from "../model.js";
import type { Carrier } from "./carrier.js";

/** Short enough that the wind does not change in it, in seconds. */
const PROBE = 2 ** -10;
/** A frame that is nearer than this share of the time counts as reached. */
const REACHED = 4e-9;

/**
 * The steps of a linear scheme. They are equal from one frame of the wind to the next, and fit the faster of the two, so
 * a forward and a backward run take the same ones. A `direction` of -1 is backward.
 */
export class EvenSteps {
  /** The Courant number of a second between each frame and the next, once it is known. */
  private readonly rates: Float64Array;
  private readonly times: readonly number[];
  private span: number = 0;

  constructor(private readonly carrier: Pick<Carrier<never>, "frames" | "prepare">) {
    this.times = carrier.frames.times;
    this.rates = new Float64Array(this.times.length).fill(NaN);
  }

  of(model: { readonly time: number }, direction: 1 | -1): OwnSteps {
    return {
      longest: (courant) => this.longest(direction * model.time, direction, courant),
      nextStop: () => direction * this.nextFrame(direction * model.time, direction),
    };
  }

  /** It may leave another step prepared. `time` is the wind's. */
  longest(time: number, direction: 1 | -1, courant: number): number {
    const { carrier, times, rates } = this;
    const span = this.spanAhead(time, direction);
    if (Number.isNaN(rates[span])) rates[span] = Math.max(carrier.prepare(times[span], PROBE), carrier.prepare(Math.max(times[span], (times[span + 1] ?? 0) - PROBE), PROBE)) / PROBE;
    return courant / rates[span];
  }

  nextFrame(time: number, direction: 1 | -1): number {
    const frame = this.spanAhead(time, direction) + Number(direction > 0);
    return frame > 0 && frame < this.times.length - 1 ? this.times[frame] : direction * Infinity;
  }

  private spanAhead(time: number, direction: 1 | -1): number {
    const { times } = this;
    const ahead = time + direction * Math.max(REACHED * Math.abs(time), PROBE * PROBE);
    while (this.span > 0 && times[this.span] > ahead) this.span--;
    while (this.span < times.length - 2 && times[this.span + 1] <= ahead) this.span++;
    return this.span;
  }
}
