// From values at nodes to even samples at true positions.
import { extremes, sum, tabulate } from "../base/arrays.js";
import { type Extent, lengthExtent } from "./extent.js";
import { type Nodes, wrapped } from "./nodes.js";
import type { Range } from "./ticks.js";

/** Samples past the last node that still get its value, so that no gap shows beside an outline. */
const OVERLAP = 2;
const DEGREES: Readonly<Record<string, Extent["degrees"]>> = { lon: "WE", lat: "SN" };

export interface Side extends Extent {
  readonly name: string;
}

export interface Plane {
  readonly x: Side;
  readonly y: Side;
  /** The heights under and over each column of a section. */
  readonly ground?: Float64Array;
  readonly lid?: Float64Array;
  /** Both have x varying fastest. Outside the domain it gives NaN. */
  resample(values: Float64Array): Float64Array;
}

export function sideAlong(nodes: Nodes, cells: number): Side {
  const { name, range, places, mapped } = nodes;
  const extent = DEGREES[name] ? { title: name === "lon" ? "longitude" : "latitude", cells, faces: range, shown: range, degrees: DEGREES[name] } : lengthExtent(name === "z" ? "height" : name, cells, range);
  return { ...extent, name, nodes: mapped ? Array.from(places, (place) => wrapped(nodes, place)) : undefined };
}

export const centreOf = ({ faces: [low, high], cells }: Extent, cell: number): number => low + ((cell + 0.5) * (high - low)) / cells;

/** Where the centres of a side lie among some nodes. */
class Sampler {
  /** For each centre: the node before it and its share of the way to the next, or NaN outside. */
  private readonly before: Int32Array;
  private readonly shares: Float32Array;
  /** From each node to the next. */
  private readonly widths: Float64Array;

  constructor({ name, places, period }: Pick<Nodes, "name" | "places" | "period">, side: Extent) {
    const [count, step] = [places.length, (side.faces[1] - side.faces[0]) / side.cells];
    const [last, reach] = [count - (period ? 1 : 2), name === "lat" ? Infinity : OVERLAP * step];
    [this.before, this.shares, this.widths] = [new Int32Array(side.cells), new Float32Array(side.cells), new Float64Array(last + 1)];
    for (let k = 0; k <= last; k++) this.widths[k] = (k + 1 < count ? places[k + 1] : places[0] + (period as number)) - places[k];
    for (let cell = 0, k = 0; cell < side.cells; cell++) {
      const centre = centreOf(side, cell);
      const place = period ? centre - period * Math.floor((centre - places[0]) / period) : centre;
      if (place < places[k]) k = 0;
      while (k < last && places[k + 1] < place) k++;
      this.before[cell] = k;
      this.shares[cell] = !period && (place < places[0] - reach || place > places[count - 1] + reach) ? NaN : Math.max(0, Math.min(1, (place - places[k]) / this.widths[k]));
    }
  }

  /**
   * A cubic through `count` values. Its slopes are harmonic means, so it makes no new extremes, such as negative rain.
   * Values and samples start at an index, and lie `stride` apart.
   */
  apply(values: ArrayLike<number>, from: number, count: number, samples: Float64Array, to: number, stride: number): void {
    const { before, shares, widths, widths: { length: intervals } } = this;
    if (rises.length <= count) [rises, slopes] = [new Float64Array(2 * count), new Float64Array(2 * count)];
    const wraps = intervals === count;
    for (let k = 0; k < intervals; k++) rises[k] = (values[from + (k + 1 < count ? k + 1 : 0) * stride] - values[from + k * stride]) / widths[k];
    for (let k = 0; k <= intervals; k++) {
      const left = rises[k > 0 ? k - 1 : wraps ? intervals - 1 : 0];
      const right = rises[k < intervals ? k : wraps ? 0 : k - 1];
      slopes[k] = left * right > 0 ? (2 * left * right) / (left + right) : 0;
    }
    for (let cell = 0; cell < shares.length; cell++) {
      const k = before[cell];
      const t = shares[cell];
      const bend = (1 - t) * (slopes[k] - rises[k]) - t * (slopes[k + 1] - rises[k]);
      samples[to + cell * stride] = values[from + k * stride] + widths[k] * t * (rises[k] + (1 - t) * bend);
    }
  }
}

/** A view resamples in every frame, so this room is kept. */
let [rises, slopes] = [new Float64Array(0), new Float64Array(0)];

/** Each row of `values`, at the centres of a side. */
export function smoothly(nodes: Pick<Nodes, "name" | "places" | "period">, values: ArrayLike<number>, side: Extent): Float64Array {
  const [sampler, count] = [new Sampler(nodes, side), nodes.places.length];
  const samples = new Float64Array((values.length / count) * side.cells);
  for (let row = 0; row < values.length / count; row++) sampler.apply(values, row * count, count, samples, row * side.cells, 1);
  return samples;
}

/** Each column of `rows`, by its own sampler. */
function upward(rows: Float64Array, x: Side, y: Side, samplerOf: (column: number) => Sampler): Float64Array {
  const samples = new Float64Array(x.cells * y.cells);
  for (let column = 0; column < x.cells; column++) samplerOf(column).apply(rows, column, rows.length / x.cells, samples, column, x.cells);
  return samples;
}

/** A level, or the ground. */
export function mapPlane(across: Nodes, up: Nodes, columns: number, rows: number): Plane {
  const [x, y, polar] = [sideAlong(across, columns), sideAlong(up, rows), up.name === "lat"];
  const sampler = new Sampler(polar ? { ...up, places: Float64Array.of(-90, ...up.places, 90) } : up, y);
  // A pole is one point, so it takes the mean of the ring round it.
  const withPoles = (rows: Float64Array): Float64Array => {
    const all = new Float64Array(rows.length + 2 * columns).fill(sum(rows.subarray(0, columns)) / columns).fill(sum(rows.subarray(-columns)) / columns, -columns);
    all.set(rows, columns);
    return all;
  };
  const resample = (values: Float64Array): Float64Array => upward(polar ? withPoles(smoothly(across, values, x)) : smoothly(across, values, x), x, y, () => sampler);
  return { x, y, resample };
}

/** A vertical section. `heights` run level by level, and `range` is the part of them that is covered. */
export function sectionPlane(across: Nodes, heights: Float64Array, columns: number, rows: number, range: Range = extremes(heights)): Plane {
  const [x, y] = [sideAlong(across, columns), { ...lengthExtent("height", rows, range), name: "z" }];
  const levels = smoothly(across, heights, x);
  const samplers = Array.from({ length: columns }, (_, column) => new Sampler({ name: "z", places: tabulate(levels.length / columns, (level) => levels[level * columns + column]) }, y));
  const resample = (values: Float64Array): Float64Array => upward(smoothly(across, values, x), x, y, (column) => samplers[column]);
  return { x, y, ground: levels.slice(0, columns), lid: levels.slice(-columns), resample };
}
