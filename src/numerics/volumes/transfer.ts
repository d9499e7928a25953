// From one state of an adaptive mesh to the next. A patch keeps its mass, and shares it out along a limited linear profile.
import type { Change, Patch } from "../../grid/elements/refinement.js";
import { dot } from "../../grid/mesh/vectors.js";

/** Neighbours that lie so nearly on a line give no slope. */
const COLLINEAR = 1e-3;

/** What a patch's new values depend on. */
interface Stencil extends Patch {
  /** The old elements round it. */
  readonly neighbours: number[];
  /** For each new element, the weight of each neighbour's difference from the mean. Over the patch's mass they add to 0. */
  readonly weights: number[];
  readonly mass: number;
}

export class Transfer {
  private readonly stencils: readonly Stencil[];

  /** The masses are those of the elements. */
  constructor(
    private readonly change: Change,
    private readonly massesBefore: ArrayLike<number>,
    private readonly massesAfter: ArrayLike<number>,
  ) {
    this.stencils = change.patches.map((patch) => this.stencilOf(patch));
  }

  /** Each element has `layers` values, which lie together and are moved one by one. */
  apply(values: Float64Array | Float32Array, layers: number = 1): Float64Array {
    const { massesBefore } = this;
    const result = this.kept(values, layers);
    for (const { before, after, neighbours, weights, mass } of this.stencils) {
      for (let layer = 0; layer < layers; layer++) {
        let mean = 0, least = Infinity, most = -Infinity, share = 1;
        for (let old = before[0]; old < before[1]; old++) mean += massesBefore[old] * values[old * layers + layer];
        mean /= mass;
        for (let k = -1; k < neighbours.length; k++) {
          const value = k < 0 ? mean : values[neighbours[k] * layers + layer];
          least = Math.min(least, value);
          most = Math.max(most, value);
        }
        for (let element = after[0], at = 0; element < after[1]; element++) {
          let change = 0;
          for (let k = 0; k < neighbours.length; k++) change += weights[at++] * (values[neighbours[k] * layers + layer] - mean);
          // The limiter of Barth and Jespersen 1989.
          if (change !== 0) share = Math.min(share, ((change > 0 ? most : least) - mean) / change);
          result[element * layers + layer] = change;
        }
        for (let at = after[0] * layers + layer; at < after[1] * layers; at += layers) result[at] = Math.max(least, Math.min(most, mean + share * result[at]));
      }
    }
    return result;
  }

  /** The values of the elements that have not changed, and zeros in the patches. */
  kept(values: Float64Array | Float32Array, layers: number = 1): Float64Array {
    const result = new Float64Array(this.massesAfter.length * layers);
    let [from, to] = [0, 0];
    for (const { before, after } of this.stencils) {
      if (before[0] > from) result.set(values.subarray(from * layers, before[0] * layers), to * layers);
      [from, to] = [before[1], after[1]];
    }
    result.set(values.subarray(from * layers), to * layers);
    return result;
  }

  /** The slope is that of least squares, in the plane that touches the patch. */
  private stencilOf({ before, after }: Patch): Stencil {
    const { massesAfter, change: { from: { mesh: old }, to: { mesh, mesh: { surface } } } } = this;
    const [{ twin, elementOf }, neighbours, weights]: [typeof old.primary.facets, number[], number[]] = [old.primary.facets, [], []];
    let mass = 0;
    for (let element = after[0]; element < after[1]; element++) mass += massesAfter[element];
    if (after[1] - after[0] === 1) return { before, after, neighbours, weights, mass };
    for (let facet = 3 * before[0]; facet < 3 * before[1]; facet++) if (twin[facet] >= 0 && (twin[facet] < 3 * before[0] || twin[facet] >= 3 * before[1])) neighbours.push(elementOf[twin[facet]]);
    const origin = mesh.at(after[0]);
    const [east, north, xs, ys]: [typeof origin, typeof origin, number[], number[]] = [surface.east(origin), surface.north(origin), [], []];
    let x0 = 0, y0 = 0, xx = 0, xy = 0, yy = 0;
    for (let k = 0, own = after[1] - after[0]; k < own + neighbours.length; k++) {
      const offset = surface.chord(origin, k < own ? mesh.at(after[0] + k) : old.at(neighbours[k - own]));
      xs.push(dot(offset, east));
      ys.push(dot(offset, north));
      if (k < own) {
        x0 += (massesAfter[after[0] + k] * xs[k]) / mass;
        y0 += (massesAfter[after[0] + k] * ys[k]) / mass;
      } else {
        xx += (xs[k] - x0) * (xs[k] - x0);
        xy += (xs[k] - x0) * (ys[k] - y0);
        yy += (ys[k] - y0) * (ys[k] - y0);
      }
    }
    const inverse = xx * yy - xy * xy > COLLINEAR * (xx + yy) * (xx + yy) ? 1 / (xx * yy - xy * xy) : 0;
    for (let k = 0, own = after[1] - after[0]; k < own; k++) {
      for (let other = own; other < xs.length; other++) weights.push(inverse * ((xs[k] - x0) * (yy * (xs[other] - x0) - xy * (ys[other] - y0)) + (ys[k] - y0) * (xx * (ys[other] - y0) - xy * (xs[other] - x0))));
    }
    return { before, after, neighbours, weights, mass };
  }
}
