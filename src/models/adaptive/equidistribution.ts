import { type Cut, cutOf } from "../../grid/part.js";
import type { FaceField, Field, HaloFiller, Space } from "../../grid/space.js";
import type { Message } from "../../runtime/ranks.js";
import type { Generator } from "./generator.js";
import type { Nodes } from "./nodes.js";

/** @internal On a line, every cell gets the same share of the weight (Iselin et al. 2002, eq. 10). */
export class Equidistribution implements Generator {
  private readonly cut: Cut | undefined;
  /** Where ranks share the line, each has copies of all of it: of the weights that cells hold, and of the shifts. */
  private readonly copies: readonly number[];
  private readonly fillHalo: HaloFiller;

  constructor(private readonly space: Space) {
    const { grid, workspace } = space;
    this.cut = cutOf(grid, 0);
    this.copies = this.cut ? [0, 1].map(() => workspace.cells(grid.whole.cells)) : [];
    this.fillHalo = space.haloFiller(1);
  }

  generate(target: FaceField, { shift, size }: Nodes, weights: Field): number {
    const { space, space: { engine, grid }, copies } = this;
    space.multiply(weights, 1, weights, size);
    const first = grid.offsets[0];
    engine.kernels.equidistribute(target.address, this.whole(weights, copies[0]), this.whole(shift.components[0], copies[1]), grid.whole.cells, first, first + grid.cells);
    return 0;
  }

  close({ components: [shift] }: FaceField): void {
    const { engine, grid } = this.space;
    this.fillHalo(shift);
    if (grid.offsets[0] + grid.cells === grid.whole.cells) engine.reals[shift.index + grid.cells] = 0;
  }

  /** The address of a field's values along the whole line. */
  private whole(field: Field, copy: number): number {
    if (!this.cut) return field.address;
    const { cut: { ranks, starts }, space: { engine: { reals, cell }, grid } } = this;
    reals.copyWithin(copy + starts[ranks.rank], field.index, field.index + grid.cells);
    const others = [...starts.keys()].filter((rank) => rank < ranks.size && rank !== ranks.rank);
    const run = (rank: number, owner: number): Message => ({ rank, data: reals.subarray(copy + starts[owner], copy + starts[owner + 1]) });
    ranks.exchange(others.map((rank) => run(rank, ranks.rank)), others.map((rank) => run(rank, rank)));
    return (copy * cell) | 0;
  }
}
