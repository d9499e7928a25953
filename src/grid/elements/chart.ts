// The median dual of columns on a globe, taken in longitude and latitude (Szmelter and Smolarkiewicz 2010).
import { cos } from "../../base/math.js";
import { DEGREE } from "../structured.js";
import type { ElementMesh } from "./element-mesh.js";
import { Volumes } from "./volumes.js";

/** Its vectors point east, north and up, and count the metres of a shallow atmosphere. */
export class ChartVolumes extends Volumes {
  private readonly cosines: Float64Array;
  private readonly levels: number;

  /**
   * `chart` is a plane of degrees that wraps, whose first and last rows are polar rings of `ring` nodes. `heights` has the
   * levels over each of its nodes, from the ground up.
   */
  constructor(chart: ElementMesh, ring: number, radius: number, heights: Float64Array) {
    const [flat, count, metres] = [chart.volumes(), chart.nodes, radius * DEGREE];
    const levels = heights.length / count, sides = flat.inner * levels;
    super(heights.length, sides + count * (levels - 1), 2 * count, 3);
    [this.levels, this.cosines] = [levels, chart.sample(([, lat]) => cos(lat * DEGREE))];
    const { sizes, ends, areas, reaches, spans, cosines } = this;
    // The volumes of a ring reach on to the pole. A difference across it would have no adjoint flux, and makes noise grow there.
    const [gap, isPolar] = [90 + chart.at(0)[1], (column: number): boolean => column < ring || column >= count - ring];
    const plan = flat.sizes.map((size, column) => (size + (isPolar(column) ? (gap * 360) / ring : 0)) * metres ** 2);
    /** The bottom of a level's volumes, or for `level` = `levels` the top of the last. */
    const floor = (column: number, level: number): number => (heights[column * levels + Math.max(0, level - 1)] + heights[column * levels + Math.min(levels - 1, level)]) / 2;
    const thickness = (column: number, level: number): number => floor(column, level + 1) - floor(column, level);
    // The horizontal part of the floors' areas, by Green's theorem.
    const tilts = new Float64Array(2 * count * (levels + 1));
    const join = (face: number, from: number, to: number, area: readonly number[], span: readonly number[]): void => {
      const cosine = (cosines[Math.floor(from / levels)] + cosines[Math.floor(to / levels)]) / 2;
      ends[2 * face] = from;
      ends[2 * face + 1] = to;
      for (let axis = 0, at = 3 * face; axis < 3; axis++, at++) {
        areas[at] = area[axis] * (axis > 0 ? cosine : 1);
        reaches[at] = (spans[at] = span[axis] * (axis > 0 ? 1 : cosine)) / 2;
      }
    };
    for (let edge = 0; edge < flat.inner; edge++) {
      const [a, b, east, north] = [flat.ends[2 * edge], flat.ends[2 * edge + 1], flat.spans[3 * edge], flat.spans[3 * edge + 1]];
      const normal = [flat.areas[3 * edge] + (isPolar(a) && isPolar(b) && north === 0 ? gap * Math.sign(east) : 0), flat.areas[3 * edge + 1]].map((length) => length * metres);
      for (let level = 0; level <= levels; level++) {
        for (let k = 0; k < 4; k++) tilts[2 * ((k < 2 ? a : b) * (levels + 1) + level) + (k % 2)] += ((floor(b, level) - floor(a, level)) / 2) * normal[k % 2];
        if (level === levels) break;
        const [from, to, depth] = [a * levels + level, b * levels + level, (thickness(a, level) + thickness(b, level)) / 2];
        join(edge * levels + level, from, to, [normal[0] * depth, normal[1] * depth, 0], [east * metres, north * metres, heights[to] - heights[from]]);
      }
    }
    for (let column = 0; column < count; column++) {
      for (let level = 0; level <= levels; level++) {
        const [within, sign, at] = [level > 0 && level < levels, level > 0 ? 1 : -1, 2 * (column * (levels + 1) + level)];
        const [face, node] = [within ? sides + column * (levels - 1) + level - 1 : this.inner + 2 * column + Number(level > 0), column * levels + Math.max(0, level - 1)];
        join(face, node, node + Number(within), [-sign * tilts[at], -sign * tilts[at + 1], sign * plan[column]], [0, 0, within ? heights[node + 1] - heights[node] : 0]);
        if (level < levels) sizes[column * levels + level] = plan[column] * cosines[column] * thickness(column, level);
      }
    }
  }

  /** The cosine of a node's latitude, over that of its face toward another. */
  narrowing(node: number, other: number): number {
    const [own, beyond] = [this.cosines[Math.floor(node / this.levels)], this.cosines[Math.floor(other / this.levels)]];
    return (2 * own) / (own + beyond);
  }
}
