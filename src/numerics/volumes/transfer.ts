// From one state of an adaptive mesh to the next. A patch keeps its mass, and shares it out along a limited linear profile.
import { bracketOf } from "../../base/arrays.js";
import type { Change, Patch } from "../../grid/elements/refinement.js";
import { indexRange } from "../../grid/field-reader.js";
import type { Sites } from "../../grid/mesh/sites.js";
import { dot } from "../../grid/mesh/vectors.js";
import type { Reals } from "../../runtime/engine.js";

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
  apply(values: Reals, layers: number = 1): Float64Array {
    const result = new Float64Array(this.massesAfter.length * layers);
    let [from, to] = [0, 0];
    for (const stencil of this.stencils) {
      const { before, after } = stencil;
      if (before[0] > from) result.set(values.subarray(from * layers, before[0] * layers), to * layers);
      this.shareOut(stencil, values, layers, (old) => old, result.subarray(after[0] * layers, after[1] * layers));
      [from, to] = [before[1], after[1]];
    }
    result.set(values.subarray(from * layers), to * layers);
    return result;
  }

  /** The same from this rank's part of the old mesh to its part of the new. It fetches only the old elements that it needs. */
  carry(values: Reals, from: Sites, to: Sites, layers: number = 1): Float64Array {
    if (!from.part || !to.part) return this.apply(values, layers);
    const { stencils } = this;
    const [starts, slots] = [stencils.map(({ after }) => after[0]), new Map<number, number>()];
    const want = (old: number): unknown => slots.has(old) || slots.set(old, slots.size);
    const origins = Array.from(to.part.share.numbers.filter((site) => site % layers === 0), (site) => {
      const element = site / layers;
      const [low, high] = bracketOf(starts, element);
      const last = [stencils[high], stencils[low]].find((stencil) => stencil?.after[0] <= element);
      if (last && element < last.after[1]) return { element, stencil: last };
      return { element: last ? element - last.after[1] + last.before[1] : element };
    });
    for (const { element, stencil } of origins) {
      if (!stencil) want(element);
      else [...indexRange(stencil.before[0], stencil.before[1] - stencil.before[0]), ...stencil.neighbours].forEach(want);
    }
    const olds = [...slots.keys()];
    const fetched = from.part.share.fetch(values, new Int32Array(olds.length * layers).map((_, at) => olds[Math.floor(at / layers)] * layers + (at % layers)));
    const [result, patches, slotOf] = [new Float64Array(to.cells), new Map<Stencil, Float64Array>(), (old: number): number => slots.get(old) as number];
    origins.forEach(({ element, stencil }, column) => {
      if (stencil && !patches.has(stencil)) patches.set(stencil, this.shareOut(stencil, fetched, layers, slotOf, new Float64Array((stencil.after[1] - stencil.after[0]) * layers)));
      const [source, first] = stencil ? [patches.get(stencil) as Float64Array, element - stencil.after[0]] : [fetched, slotOf(element)];
      result.set(source.subarray(first * layers, (first + 1) * layers), column * layers);
    });
    return result;
  }

  /** Fills `out` with a patch's new values. `slotOf` says where in `values` an old element lies. */
  private shareOut({ before, neighbours, weights, mass }: Stencil, values: Reals, layers: number, slotOf: (old: number) => number, out: Float64Array): Float64Array {
    const { massesBefore } = this;
    for (let layer = 0; layer < layers; layer++) {
      let mean = 0, least = Infinity, most = -Infinity, share = 1;
      for (let old = before[0]; old < before[1]; old++) mean += massesBefore[old] * values[slotOf(old) * layers + layer];
      mean /= mass;
      for (let k = -1; k < neighbours.length; k++) {
        const value = k < 0 ? mean : values[slotOf(neighbours[k]) * layers + layer];
        least = Math.min(least, value);
        most = Math.max(most, value);
      }
      for (let at = layer, weight = 0; at < out.length; at += layers) {
        let change = 0;
        for (let k = 0; k < neighbours.length; k++) change += weights[weight++] * (values[slotOf(neighbours[k]) * layers + layer] - mean);
        // The limiter of Barth and Jespersen 1989.
        if (change !== 0) share = Math.min(share, ((change > 0 ? most : least) - mean) / change);
        out[at] = change;
      }
      for (let at = layer; at < out.length; at += layers) out[at] = Math.max(least, Math.min(most, mean + share * out[at]));
    }
    return out;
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
