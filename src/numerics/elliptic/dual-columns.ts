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
  const [entries, b] = [matrix.map((field) => space.read(field)), space.read(weights.b)];
  const [zetas, factors] = (["zeta", "factor"] as const).map((key) => terms.map((term) => space.read(term[key])));
  const axes = [...Array(dimensions).keys()];
  const [ownDrains, ownSlopes] = [axes.map((k) => geometry.ownDrains(k)), axes.map((k) => geometry.summed((end) => -geometry.slope(end, k)))];
  const [bands, row, neighbours] = [new Float64Array(Band.Size * space.grid.cells), new Float64Array(dimensions), members.map((end) => ends[end ^ 1])];
  /** What the flux at `node` brings to the divergence at `here`, which `end` leads from unless they are one. */
  const add = (here: number, node: number, end: number): void => {
    let weight = 0;
    for (let term = 0; term < zetas.length; term++) weight += factors[term][here] * zetas[term][node];
    for (let j = 0; j < dimensions; j++) row[j] = 0;
    for (let i = 0; i < dimensions; i++) {
      const drain = weight * (end < 0 ? ownDrains[i][here] : geometry.drain(end, i));
      for (let j = 0; j < dimensions; j++) if (crossed || i === j) row[j] += drain * entries[i * dimensions + j][node];
    }
    const level = here % height, lowest = here - Math.min(2, level), highest = here + Math.min(2, height - 1 - level), diagonal = Band.Size * here + Band.PerPivot - here;
    if (node >= lowest && node <= highest) for (let j = 0; j < dimensions; j++) bands[diagonal + node] += row[j] * ownSlopes[j][node];
    for (let at = starts[node]; at < starts[node + 1]; at++) {
      const other = neighbours[at];
      if (other >= lowest && other <= highest) for (let j = 0; j < dimensions; j++) bands[diagonal + other] += row[j] * geometry.slope(members[at], j);
    }
  };
  for (let node = 0; node < space.grid.cells; node++) {
    add(node, node, -1);
    for (let at = starts[node]; at < starts[node + 1]; at++) add(node, neighbours[at], members[at]);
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
