// From an atmosphere in σ layers to FIM's own (Bao et al. 2012, §6). All of it works in the Exner function, which keeps each column's height.
import { tabulate } from "../../base/arrays.js";
import { pow } from "../../base/math.js";
import { limitedSlopes } from "../../numerics/profiles.js";
import { REFERENCE_PRESSURE } from "../../physics/air.js";
import type { StartColumn } from "../../physics/start/start.js";

const SOURCE_LAYERS = 64;

/** The σ layers of one column, each with a limited slope. */
export class SourceColumn {
  readonly faces: Float64Array;
  /** Virtual θ, u, v and the tracers. */
  private readonly means: readonly Float64Array[];

  /** Its own layers if it has any, and otherwise 64 that are thinner toward the ground. */
  constructor(
    { interfaces, surfacePressure, at }: StartColumn,
    top: number,
    private readonly kappa: number,
    pressureOf: (exner: number) => number,
  ) {
    const [highest, lowest] = [this.exnerOf(top), this.exnerOf(surfacePressure)];
    const inner = interfaces?.map((pressure) => this.exnerOf(pressure)) ?? tabulate(SOURCE_LAYERS + 1, (k, s = k / SOURCE_LAYERS) => highest + (lowest - highest) * s * (1.5 - 0.5 * s)).subarray(1, SOURCE_LAYERS);
    const faces = (this.faces = Float64Array.from([highest, ...inner.filter((exner: number) => exner > highest && exner < lowest), lowest]));
    const centres = faces.subarray(1).map((exner, k) => (faces[k] + exner) / 2);
    const samples = Array.from(centres, (exner) => at(pressureOf(exner)));
    this.means = [centres.map((exner, k) => samples[k].virtualTemperature / exner), centres.map((_, k) => samples[k].u), centres.map((_, k) => samples[k].v), ...samples[0].tracers.map((_, tracer) => centres.map((__, k) => samples[k].tracers[tracer]))];
  }

  exnerOf(pressure: number): number {
    return pow(pressure / REFERENCE_PRESSURE, this.kappa);
  }

  /** Eq. 21 for the sloping θ: the Exner function of the interfaces between `targets`, which fall. */
  restepped(targets: Float64Array): Float64Array {
    const { faces, means: [theta] } = this;
    const slopes = limitedSlopes(theta, faces);
    return tabulate(targets.length - 1, (k) => {
      const step = targets[k] - targets[k + 1];
      // The integral of a share that rises from 0 to 1.
      const ramp = (x: number): number => (x <= 0 ? 0 : x < 1 ? (x * x) / 2 : x - 0.5);
      let exner = faces[0];
      for (let m = 0; m < theta.length; m++) {
        const width = faces[m + 1] - faces[m];
        const middle = (theta[m] - targets[k + 1]) / step;
        const reach = Math.abs(slopes[m] * width) / (2 * step);
        exner += width * (reach > 1e-6 && middle - reach < 1 ? (ramp(middle + reach) - ramp(middle - reach)) / (2 * reach) : Math.max(0, Math.min(1, middle)));
      }
      return exner;
    });
  }

  /** Writes the mean of each field between `exners`, from `first` on in its array. A layer without mass takes the value at its place. */
  averageOnto(exners: Float64Array, fields: readonly Float64Array[], first: number): void {
    const { faces } = this;
    this.means.forEach((means, field) => {
      const slopes = limitedSlopes(means, faces);
      const valueIn = (m: number, exner: number): number => means[m] + slopes[m] * (exner - (faces[m] + faces[m + 1]) / 2);
      for (let k = 0, m = 0; k + 1 < exners.length; k++) {
        while (m + 1 < means.length && faces[m + 1] <= exners[k]) m++;
        const base = valueIn(m, exners[k]);
        let change = 0;
        for (let n = m; n < means.length && faces[n] < exners[k + 1]; n++) {
          const from = Math.max(exners[k], faces[n]);
          const to = Math.min(exners[k + 1], faces[n + 1]);
          change += (to - from) * (valueIn(n, (from + to) / 2) - base);
        }
        fields[field][first + k] = base + (exners[k + 1] > exners[k] ? change / (exners[k + 1] - exners[k]) : 0);
      }
    });
  }
}
