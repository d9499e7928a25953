import type { Vector } from "../mesh/vectors.js";
import { type Box, boxAround, eachIndex } from "./locate.js";

/** Points on the lines or the surfaces of a mesh, sorted into a regular grid. */
export class Bins {
  private readonly box: Box;
  private readonly count: number;
  private readonly bins: Map<number, number[]> = new Map();

  constructor(
    private readonly points: readonly Vector[],
    dimensions: number,
  ) {
    this.box = boxAround(points);
    this.count = Math.ceil(Math.sqrt(points.length / (dimensions === 2 ? 1 : 6)));
    points.forEach((point, index) => {
      const [i, j, k] = this.binOf(point), key = this.keyOf(i, j, k);
      if (!this.bins.get(key)?.push(index)) this.bins.set(key, [index]);
    });
  }

  /** The numbers of those in a box. */
  within([low, high]: Box): number[] {
    const { box, points, bins } = this, found: number[] = [];
    if (low.some((place, axis) => place > box[1][axis] || high[axis] < box[0][axis])) return found;
    eachIndex(this.binOf(low), this.binOf(high), (i, j, k) => {
      for (const index of bins.get(this.keyOf(i, j, k)) ?? []) if (points[index].every((place, axis) => place >= low[axis] && place <= high[axis])) found.push(index);
    });
    return found;
  }

  private binOf(point: Vector): number[] {
    const { box: [low, high], count } = this;
    return point.map((place, axis) => (high[axis] > low[axis] ? Math.max(0, Math.min(count - 1, Math.floor((count * (place - low[axis])) / (high[axis] - low[axis])))) : 0));
  }

  private keyOf(i: number, j: number, k: number): number {
    return (i * this.count + j) * this.count + k;
  }
}

export const widened = ([low, high]: Box, margin: number): Box => [[low[0] - margin, low[1] - margin, low[2] - margin], [high[0] + margin, high[1] + margin, high[2] + margin]];
