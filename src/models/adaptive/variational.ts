import { BoxSlot } from "../../../assembly/records.js";
import { FoehnError } from "../../base/errors.js";
import { counted, formatNumber } from "../../base/text.js";
import { SHARED } from "../../grid/boundary.js";
import type { FaceField, Field, HaloFiller } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Generator } from "./generator.js";
import type { Lattice } from "./lattice.js";
import type { Nodes } from "./nodes.js";
import type { Motion } from "./options.js";

/** Whether the domain ends at the low or the high end of this rank's part of an axis. */
function endsAt({ space: { grid } }: Lattice, axis: number, high: number): boolean {
  return grid.boundary[axis][high] !== "periodic" && grid.boundary[axis][high] !== SHARED;
}

/** Returns what completes a field on nodes. A node on an edge repeats its inner neighbour, but has 0 on the edges of `pinned`. */
function closerOf(lattice: Lattice, pinned: number): HaloFiller {
  const { space, space: { engine, grid: { shape }, layout, record, workspace }, steps } = lattice;
  const fillHalo = space.haloFiller(1);
  const words = [1, 0].flatMap((axis) => {
    const line = (index: number): number => index * steps[axis] - steps[1 - axis];
    const box = (target: number, source: number): number[] => [line(target), line(source), ...layout.inMemoryOrder(shape.map((cells, each) => (each === axis ? 1 : cells + 2)), 1), Number(axis !== pinned)];
    return [...(endsAt(lattice, axis, 0) ? box(0, 1) : []), ...(endsAt(lattice, axis, 1) && axis === pinned ? box(shape[axis], shape[axis] - 1) : [])];
  });
  const boxes = workspace.record(words).address;
  return (field) => {
    fillHalo(field);
    engine.kernels.fillHalo(0, words.length / BoxSlot.Size, record, field.address, boxes);
  };
}

/** @internal On a plane, the nodes minimise the functional of Brackbill and Saltzman 1982. */
export class Variational implements Generator {
  /** On nodes, which take it along as they move. */
  private readonly weight: Field;
  private readonly before: FaceField;
  private readonly nodes: number;
  private readonly numbers: number;
  /** The rows of even and of odd index in the whole grid. */
  private readonly colours: readonly { firstRow: number; relax: Task<"relaxNodes"> }[];
  private readonly closers: readonly HaloFiller[];
  private readonly closeWeight: HaloFiller;
  private readonly fillHalo: HaloFiller;
  private readonly meanOfCorners: Task<"meanOfCorners">;

  constructor(
    private readonly lattice: Lattice,
    private readonly motion: Motion,
  ) {
    const { space, space: { engine, grid, workspace } } = lattice;
    this.weight = space.field();
    this.before = space.faceField();
    this.nodes = workspace.record([space.record, Number(endsAt(lattice, 1, 0)), ...[0, 2, 4, 6].map((cells) => cells * engine.cell)]).address;
    const numbers = workspace.doubles(4);
    engine.doubles.set([motion.volume, motion.orthogonality, motion.relaxation, 1 + motion.gain], numbers.index);
    this.numbers = numbers.address;
    this.colours = [0, 1].map((colour) => {
      const firstRow = (grid.offsets[0] + colour) % 2 || (endsAt(lattice, 0, 0) ? 2 : 0);
      return { firstRow, relax: engine.task("relaxNodes", Math.ceil((grid.shape[0] - firstRow) / 2), grid.cells) };
    });
    this.closers = [0, 1].map((axis) => closerOf(lattice, axis));
    this.closeWeight = closerOf(lattice, -1);
    this.fillHalo = space.haloFiller(1);
    this.meanOfCorners = space.blockTask("meanOfCorners");
  }

  generate(target: FaceField, { shift }: Nodes, weights: Field): number {
    const { lattice, lattice: { space, row, steps }, motion, weight, before, colours } = this;
    this.fillHalo(weights);
    this.meanOfCorners(weight.start, weights.start - row - steps[1], row);
    this.closeWeight(weight);
    lattice.scale(target, 1, shift);
    for (let sweeps = 1; ; sweeps++) {
      const mayEnd = sweeps >= motion.leastSweeps;
      if (mayEnd) lattice.scale(before, 1, target);
      for (let colour = 0; colour < colours.length; colour++) {
        colours[colour].relax(this.nodes, this.numbers, target.address, weight.address, colours[colour].firstRow);
        this.close(target);
        this.closeWeight(weight);
      }
      if (!mayEnd) continue;
      const moved = Math.max(space.largestDifference(target.components[0], before.components[0]), space.largestDifference(target.components[1], before.components[1]));
      if (moved <= motion.tolerance) return sweeps;
      if (sweeps === motion.mostSweeps) {
        const advice = "Try a lower motion.gain or motion.relaxation, some motion.orthogonality, or more motion.mostSweeps.";
        throw new FoehnError("not-converged", { iterations: sweeps, moved }, `The grid has not settled in ${counted(sweeps, "sweep")}: a node still moves by ${formatNumber(moved, 2)} cells, and the tolerance is ${motion.tolerance}. ${advice}`);
      }
    }
  }

  close({ components }: FaceField): void {
    for (let axis = 0; axis < components.length; axis++) this.closers[axis](components[axis]);
  }
}
