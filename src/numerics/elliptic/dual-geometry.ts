// The weights of the gradient on a median dual. With c_ij that of node j at node i, the flow from i to j is
// c_ij·F_i - c_ji·F_j, so the divergence is minus the gradient's adjoint (Szmelter et al. 2015).
import type { VolumesPart } from "../../grid/elements/part.js";
import { ChartVolumes } from "../../grid/elements/chart.js";

/** Ends are counted as twice the face, plus 1 for its second node. Vectors run x, z, y. */
export class DualGeometry {
  readonly dimensions: number;
  /** The faces between two nodes, which come first. */
  readonly inner: number;
  readonly ends: Int32Array;
  readonly sizes: Float64Array;
  /** c_ij for each end of an inner face. */
  readonly weights: Float64Array;
  /** The outward area of each outer face. */
  readonly rims: Float64Array;
  /** The ends at each node, in the order of the whole mesh: those of node i lie from `starts[i]` on. */
  readonly starts: Int32Array;
  readonly members: Int32Array;

  /** `radii` has each node's distance from the centre of a deep atmosphere, in radii. */
  constructor({ mesh, mesh: { cells }, faces, ends }: VolumesPart, radii?: Float64Array) {
    const [volumes, dimensions] = [mesh.volumes(), (this.dimensions = mesh.dimensions)];
    const [{ areas, leans }, order, chart] = [volumes, dimensions === 2 ? [0, 1] : [0, 2, 1], volumes instanceof ChartVolumes ? volumes : undefined];
    const inner = (this.inner = faces.findLastIndex((number) => number < volumes.inner) + 1);
    const weights = (this.weights = new Float64Array(2 * inner * dimensions));
    /** From the area that the mesh has to that at a node. */
    const factor = (end: number, axis: number): number => {
      const [radius, narrowing] = [radii?.[ends[end]] ?? 1, chart && axis > 0 ? chart.narrowing(mesh.numberOf(ends[end]), mesh.numberOf(ends[end ^ 1])) : 1];
      return narrowing * radius * (axis === 2 ? radius : 1);
    };
    for (let end = 0; end < 2 * inner; end++) {
      const number = faces[end >> 1], lean = leans.size > 0 ? leans.get(2 * number + (end & 1)) : undefined;
      for (let k = 0; k < dimensions; k++) weights[end * dimensions + k] = factor(end, order[k]) * ((lean?.[order[k]] ?? 0) + (0.5 - (end & 1)) * areas[3 * number + order[k]]);
    }
    this.rims = new Float64Array((faces.length - inner) * dimensions).map((_, at) => {
      const [face, axis] = [inner + Math.floor(at / dimensions), order[at % dimensions]];
      return factor(2 * face, axis) * areas[3 * faces[face] + axis];
    });
    [this.ends, this.sizes] = [ends, mesh.cellAreas().map((size, node) => size * (radii?.[node] ?? 1) ** 2)];
    const starts = (this.starts = new Int32Array(cells + 1));
    for (let end = 0; end < 2 * inner; end++) starts[ends[end] + 1]++;
    for (let node = 0; node < cells; node++) starts[node + 1] += starts[node];
    const next = starts.slice();
    this.members = new Int32Array(2 * inner);
    for (let end = 0; end < 2 * inner; end++) this.members[next[ends[end]]++] = end;
  }

  /** The weight of the difference along an edge in the gradient at its `end`. */
  slope(end: number, k: number): number {
    return this.weights[end * this.dimensions + k] / this.sizes[this.ends[end]];
  }

  /** The weight of the other node's flux in the divergence at `end`. */
  drain(end: number, k: number): number {
    return -this.weights[(end ^ 1) * this.dimensions + k] / this.sizes[this.ends[end]];
  }

  /** At each node, the sum of a term over its ends. */
  summed(term: (end: number) => number): Float64Array {
    const sums = new Float64Array(this.sizes.length);
    for (let end = 0; end < 2 * this.inner; end++) sums[this.ends[end]] += term(end);
    return sums;
  }

  /** The weight of each node's own flux in its divergence. */
  ownDrains(k: number): Float64Array {
    return this.summed((end) => this.weights[end * this.dimensions + k] / this.sizes[this.ends[end]]);
  }

  /** The extent of each node's volume along an axis. */
  spacings(k: number): Float64Array {
    return this.summed((end) => Math.abs(this.slope(end, k))).map((sum) => 1 / sum);
  }
}
