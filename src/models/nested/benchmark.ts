// The errors of a nest against a domain that is as fine everywhere (Clark and Hall 1991, eqs. 25 and 26).
import type { Field } from "../../grid/space.js";
import { type Measurement, type Memory, remembered } from "../model.js";
import { Coupling } from "./coupling.js";
import type { Domain } from "./domain.js";
import { Link } from "./link.js";

const ratioOf = (error: number, size: number): number => (size > 0 ? error / size : 0);

export class Benchmark {
  /** Makes the nest a copy of its part of the benchmark. */
  readonly copying: Coupling;
  /** Of the energy error over all steps: its integral in time, and its largest value. */
  integral: number = 0;
  largest: number = 0;
  /** Sums over the nest, by mass, of squares of errors and of the benchmark's values. The last is of w alone. */
  private readonly sums: { error: number; size: number; vertical: number } = { error: 0, size: 0, vertical: 0 };

  /** For `together` seconds it stands between the outer domain and the nest, as in section 4.1 of the paper. */
  constructor(
    readonly domain: Domain,
    readonly nest: Domain,
    readonly together: number,
  ) {
    const { origin, grid: { shape } } = nest.frame.site;
    const tie = { ratio: shape.map(() => 1), box: origin.map((first, axis) => [first, first + shape[axis]] as const), substeps: 1, quadratic: false, coupling: "one-way", corrections: 0 } as const;
    this.copying = new Coupling(domain, nest, new Link(domain.frame, nest.frame, tie, false), tie);
  }

  get numbers(): Memory["numbers"] {
    return [remembered("energy_error_integral", this, "integral"), remembered("energy_error_largest", this, "largest")];
  }

  afterStep(dt: number): void {
    this.compareWinds();
    const error = ratioOf(this.sums.error, this.sums.size);
    this.integral += dt * error;
    this.largest = Math.max(this.largest, error);
  }

  measure(time: number): Measurement[] {
    const { domain, nest, sums } = this;
    this.compareWinds();
    const [energy, waves] = [ratioOf(sums.error, sums.size), ratioOf(sums.error, 3 * sums.vertical)];
    sums.error = sums.size = 0;
    for (const { scalars, spare, frame } of [domain, nest]) {
      scalars.buoyancyInto(spare);
      scalars.quotient(spare, spare, frame.density);
    }
    this.compare(domain.spare, nest.spare);
    const of = (name: string, longName: string, value: number): Measurement => ({ name, units: "1", longName, value });
    return [
      of("energy_error", "kinetic energy of the nest's error, over the benchmark's", energy),
      of("energy_error_mean", "mean energy error since the start", ratioOf(this.integral, time)),
      of("energy_error_max", "largest energy error since the start", this.largest),
      of("wave_error", "kinetic energy of the nest's error, over three times that of the benchmark's w", waves),
      of("buoyancy_error", "square of the nest's error of buoyancy, over the benchmark's", ratioOf(sums.error, sums.size)),
    ];
  }

  private compareWinds(): void {
    const { domain, nest, sums } = this;
    sums.error = sums.size = 0;
    for (let axis = 0; axis < nest.frame.axes.length; axis++) {
      domain.momentum.windInto(domain.spare, domain.now, axis, false);
      nest.momentum.windInto(nest.spare, nest.now, axis, false);
      this.compare(domain.spare, nest.spare);
      if (axis === 0) sums.vertical = sums.size;
    }
  }

  /** It overwrites `own`. */
  private compare(reference: Field, own: Field): void {
    const { frame: { space, density }, scalars: { advection: { advector: { components } } } } = this.nest;
    const part = components[0];
    const weighted = components[1];
    this.copying.link.cells.apply(part, reference);
    space.multiply(weighted, 1, density, part);
    this.sums.size += space.dot(weighted, part);
    space.combine(own, 1, own, -1, part);
    space.multiply(weighted, 1, density, own);
    this.sums.error += space.dot(weighted, own);
  }
}
