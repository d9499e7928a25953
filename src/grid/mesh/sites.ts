import { formatNumber } from "../../base/text.js";
import type { SiteShare } from "./site-share.js";
import { Sphere, type Surface } from "./surface.js";
import { type Vector, vectorAt } from "./vectors.js";

/** @internal Of sites that are one rank's part. The whole's points on edges are computed only if they are asked for. */
export interface PartOf {
  readonly share: SiteShare;
  whole(): Sites;
}

/** A list of points on a mesh that hold values: the centres of its cells, points on its edges, or its vertices. */
export class Sites {
  /** How many there are. */
  readonly cells: number;
  readonly shape: readonly number[];
  /** @internal */
  readonly surface: Surface;
  /** @internal */
  readonly points: Float64Array;
  /** @internal */
  readonly noun: string;
  /** @internal */
  readonly part: PartOf | undefined;
  private known: Float64Array | undefined;

  /** @internal */
  constructor(surface: Surface, points: Float64Array, noun: string, part?: PartOf) {
    this.surface = surface;
    this.points = points;
    this.noun = noun;
    this.part = part;
    this.cells = points.length / 3;
    this.shape = [this.cells];
  }

  /** Of the planet, in metres; undefined on a plane. */
  get radius(): number | undefined {
    return this.surface instanceof Sphere ? this.surface.scale : undefined;
  }

  /** `value` at every site. On a sphere it is given lon and lat in degrees and the unit vector x, y, z; on a plane x and y. */
  sample(value: (position: Float64Array) => number): Float64Array {
    const { cells, surface, coordinates: { length } } = this;
    if (!this.known) {
      this.known = new Float64Array(cells * length);
      for (let site = 0; site < cells; site++) this.known.set(surface.position(this.at(site)), site * length);
    }
    const [position, values] = [new Float64Array(length), new Float64Array(cells)];
    for (let site = 0; site < cells; site++) {
      for (let axis = 0; axis < length; axis++) position[axis] = this.known[site * length + axis];
      values[site] = value(position);
    }
    return values;
  }

  /** @internal */
  get coordinates(): readonly string[] {
    return this.surface.coordinates;
  }

  /** @internal Numbers that formulas know by name. */
  get constants(): Record<string, number> {
    return this.radius === undefined ? {} : { radius: this.radius };
  }

  /** @internal */
  at(site: number): Vector {
    return vectorAt(this.points, site);
  }

  /** @internal */
  faceShape(): readonly number[] {
    return this.shape;
  }

  /** @internal In the whole mesh. */
  numberOf(site: number): number {
    return this.part ? this.part.share.numbers[site] : site;
  }

  /** @internal "edge [7] (lon = 12.5, lat = -3)", for a number in the whole mesh. */
  describeCell([site]: readonly number[]): string {
    if (this.part) return this.part.whole().describeCell([site]);
    const place = this.surface.position(this.at(site)).slice(0, this.radius === undefined ? 3 : 2).map((value, axis) => `${this.coordinates[axis]} = ${formatNumber(Math.round(value * 1e9) / 1e9, 5)}`);
    return `${this.noun} [${site}] (${place.join(", ")})`;
  }
}
