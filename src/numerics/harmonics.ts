// Spherical harmonics by sums over points, for spectra and for setting up. Each has a mean square of 1.
import { cos, sin } from "../base/math.js";
import { DEGREE } from "../grid/structured.js";

/** Entries are by order m and then by degree n from m up, each the cosine's and then the sine's. */
export class Harmonics {
  /** The degree of each pair of entries. */
  readonly degrees: Int32Array;
  /** The harmonics at the point last visited, and their slopes to the east and to the north on a unit sphere. */
  readonly values: Float64Array;
  readonly east: Float64Array;
  readonly north: Float64Array;
  /** √((n² - m²) / (4 n² - 1)), by m and n up to one above the highest. */
  private readonly epsilons: readonly Float64Array[];

  constructor(readonly highest: number) {
    const upTo = (last: number): number[] => Array.from({ length: last + 1 }, (_, k) => k);
    this.degrees = Int32Array.from(upTo(highest).flatMap((m) => upTo(highest).slice(m)));
    [this.values, this.east, this.north] = [0, 1, 2].map(() => new Float64Array(2 * this.degrees.length));
    this.epsilons = upTo(highest).map((m) => Float64Array.from(upTo(highest + 1), (n) => (n > m ? Math.sqrt((n * n - m * m) / (4 * n * n - 1)) : 0)));
  }

  /** In degrees. A pole is taken a few metres down its meridian. */
  visit(lon: number, lat: number): void {
    const { highest, values, east, north } = this;
    const angle = Math.max(-89.9999, Math.min(89.9999, lat)) * DEGREE;
    const [mu, cosine, turnCosine, turnSine] = [sin(angle), cos(angle), cos(lon * DEGREE), sin(lon * DEGREE)];
    let [sectoral, c, s, at] = [1, 1, 0, 0];
    for (let m = 0; m <= highest; m++) {
      const epsilon = this.epsilons[m];
      for (let n = m, before = 0, now = sectoral; n <= highest; n++, at += 2) {
        const next = (mu * now - epsilon[n] * before) / epsilon[n + 1];
        const slope = ((n + 1) * epsilon[n] * before - n * epsilon[n + 1] * next) / cosine;
        const turning = (m * now) / cosine;
        values[at] = now * c;
        values[at + 1] = now * s;
        east[at] = -turning * s;
        east[at + 1] = turning * c;
        north[at] = slope * c;
        north[at + 1] = slope * s;
        before = now;
        now = next;
      }
      sectoral *= cosine * Math.sqrt(((m === 0 ? 2 : 1) * (2 * m + 3)) / (2 * m + 2));
      [c, s] = [c * turnCosine - s * turnSine, s * turnCosine + c * turnSine];
    }
  }

  /** The coefficients of the potential and the stream function of a vector field, whose points have `shares` of the sphere. */
  analyse(count: number, pointOf: (index: number) => readonly [lon: number, lat: number, share: number, u: number, v: number]): Record<"potential" | "stream", Float64Array> {
    const { east, north, degrees } = this;
    const [potential, stream] = [new Float64Array(east.length), new Float64Array(east.length)];
    for (let index = 0; index < count; index++) {
      const [lon, lat, share, u, v] = pointOf(index);
      this.visit(lon, lat);
      for (let at = 0; at < east.length; at++) {
        potential[at] += share * (u * east[at] + v * north[at]);
        stream[at] += share * (v * east[at] - u * north[at]);
      }
    }
    const scaled = (sums: Float64Array): Float64Array => sums.map((sum, at) => sum / (degrees[at >> 1] * (degrees[at >> 1] + 1) || Infinity));
    return { potential: scaled(potential), stream: scaled(stream) };
  }
}
