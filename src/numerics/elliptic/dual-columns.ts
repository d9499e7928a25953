import { Band } from "../../../assembly/all-scale/dual-records.js";
import { GROUP } from "../../../assembly/mesh/records.js";
import type { SiteSpace } from "../../grid/mesh/site-space.js";
import { Sites } from "../../grid/mesh/sites.js";
import type { Field } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { DualOperator } from "./dual.js";

/** The operator's entries from two nodes below to two above, within columns of `height` nodes. */
function bandsOf({ space, geometry, matrix, terms, weights, crossed, helmholtz }: DualOperator, height: number): Float64Array {
  const { dimensions, ends, starts, members } = geometry;
  const [entries, b, weighing] = [matrix.map((field) => space.read(field)), space.read(weights.b), terms.map(({ zeta, factor }) => [zeta, factor].map((field) => space.read(field)))];
  const axes = [...Array(dimensions).keys()];
  const [ownDrains, ownSlopes] = [axes.map((k) => geometry.ownDrains(k)), axes.map((k) => geometry.summed((end) => -geometry.slope(end, k)))];
  const [bands, row] = [new Float64Array(Band.Size * space.grid.cells), new Float64Array(dimensions)];
  /** What the flux at `node` brings to the divergence at `here`, which `end` leads from unless they are one. */
  const add = (here: number, node: number, end: number): void => {
    let weight = 0;
    for (const [zeta, factor] of weighing) weight += factor[here] * zeta[node];
    row.fill(0);
    for (let i = 0; i < dimensions; i++) {
      const drain = weight * (end < 0 ? ownDrains[i][here] : geometry.drain(end, i));
      for (let j = 0; j < dimensions; j++) if (crossed || i === j) row[j] += drain * entries[i * dimensions + j][node];
    }
    for (let at = starts[node] - 1; at < starts[node + 1]; at++) {
      const onward = at < starts[node] ? -1 : members[at], other = onward < 0 ? node : ends[onward ^ 1];
      if (Math.abs(other - here) > 2 || Math.floor(other / height) !== Math.floor(here / height)) continue;
      for (let j = 0; j < dimensions; j++) bands[Band.Size * here + Band.PerPivot + other - here] += row[j] * (onward < 0 ? ownSlopes[j][node] : geometry.slope(onward, j));
    }
  };
  for (let node = 0; node < space.grid.cells; node++) {
    add(node, node, -1);
    for (let at = starts[node]; at < starts[node + 1]; at++) add(node, ends[members[at] ^ 1], members[at]);
    if (helmholtz) bands[Band.Size * node + Band.PerPivot] -= b[node];
  }
  return bands;
}

/** Crout's factors, in place. Columns do not reach into each other, so they are taken as one line. */
function factor(bands: Float64Array): Float64Array {
  const at = (row: number, slot: Band): number => (row < 0 ? 0 : bands[row + slot]);
  for (let row = 0; row < bands.length; row += Band.Size) {
    const [last, earlier, far] = [row - Band.Size, row - 2 * Band.Size, bands[row + Band.FarBelow]];
    const near = (bands[row + Band.Below] -= far && far * at(earlier, Band.Above));
    const perPivot = (bands[row + Band.PerPivot] = 1 / (bands[row + Band.PerPivot] - (far && far * at(earlier, Band.FarAbove)) - (near && near * at(last, Band.Above))));
    bands[row + Band.Above] = perPivot * (bands[row + Band.Above] - (near && near * at(last, Band.FarAbove)));
    bands[row + Band.FarAbove] *= perPivot;
  }
  return bands;
}

/** Block Jacobi: inverts the operator within each column of nodes, or on its diagonal if they are 1 high. */
export class DualColumns {
  readonly name: string;
  private readonly columns: SiteSpace;
  private readonly diagonal: Field | undefined;
  private readonly bottoms: number = 0;
  private readonly factors: number = 0;
  private readonly scratch: { address: number; size: number };
  private readonly run: Task<"solveBands">;

  constructor(
    private readonly operator: DualOperator,
    private readonly height: number,
  ) {
    const { space, space: { grid: { surface, cells }, workspace } } = operator;
    [this.name, this.diagonal] = height > 1 ? ["columns", undefined] : ["diagonal", space.field()];
    const columns = (this.columns = height > 1 ? space.beside(new Sites(surface, new Float64Array((3 * cells) / height), "column")) : space);
    if (height > 1) [this.bottoms, this.factors] = [columns.links(1, (column, row) => (row[0] = column * height)), columns.weights(Band.Size * height)];
    [this.scratch, this.run] = [workspace.scratch(GROUP * height), columns.task("solveBands", height / 3)];
  }

  /** Takes the operator as it stands. */
  set(): void {
    const { operator, operator: { space }, columns, columns: { grid: { cells }, engine }, height, diagonal } = this;
    const [bands, width, first] = [factor(bandsOf(operator, height)), Band.Size * height, (this.factors >>> 0) / engine.cell];
    if (diagonal) return space.writeUnchecked(diagonal, bands.filter((_, at) => at % Band.Size === Band.PerPivot));
    // The last group is filled with copies of the last column.
    for (let column = 0; column < Math.ceil(cells / GROUP) * GROUP; column++) {
      for (let slot = 0; slot < width; slot++) engine.reals[first + columns.entry(column, width, slot)] = bands[Math.min(column, cells - 1) * width + slot];
    }
  }

  apply(q: Field, r: Field): void {
    if (this.diagonal) this.operator.space.multiply(q, 1, this.diagonal, r);
    else this.run(q.address, r.address, this.bottoms, this.factors, this.height, this.scratch.address, this.scratch.size);
  }
}
