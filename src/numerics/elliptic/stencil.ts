import type { Field, HaloFiller, Space } from "../../grid/space.js";
import type { StructuredGrid } from "../../grid/structured.js";
import type { Task } from "../../runtime/engine.js";

/** P q = Σ over axes of lower (q(k - reach) - q) + upper (q(k + reach) - q), less b q. All are flat arrays. */
export interface StencilWeights {
  readonly lower: readonly Float64Array[];
  readonly upper: readonly Float64Array[];
  readonly b: Float64Array;
}

/** The axis of the lines that preconditioners treat implicitly: z, or else the last. */
export function verticalAxis({ axes }: StructuredGrid): number {
  const z = axes.findIndex(({ name }) => name === "z");
  return z < 0 ? axes.length - 1 : z;
}

/** b, and then a lower and an upper weight for each axis, in one block as the kernels want them. */
export class WeightBlock {
  readonly b: Field;
  readonly lower: readonly Field[];
  readonly upper: readonly Field[];

  constructor(space: Space) {
    const { kernelAxes, dimensions } = space.layout;
    const block = space.block(1 + 2 * dimensions);
    this.b = block[0];
    [this.lower, this.upper] = [1, 2].map((first) => space.grid.shape.map((_, axis) => block[first + 2 * kernelAxes.indexOf(axis)]));
  }
}

/** An operator without cross terms, in kernel memory. */
export class Stencil {
  private readonly weights: WeightBlock;
  private readonly fillHalo: HaloFiller;
  private readonly run: Task<"applyStencil">;

  constructor(
    private readonly space: Space,
    private readonly reach: number,
  ) {
    this.weights = new WeightBlock(space);
    this.fillHalo = space.haloFiller(reach);
    this.run = space.segmentTask("applyStencil", 1 / 2);
  }

  set({ lower, upper, b }: StencilWeights): void {
    const { space, weights } = this;
    space.writeUnchecked(weights.b, b);
    lower.forEach((values, axis) => space.writeUnchecked(weights.lower[axis], values));
    upper.forEach((values, axis) => space.writeUnchecked(weights.upper[axis], values));
  }

  apply(out: Field, q: Field): void {
    this.fillHalo(q);
    this.run(this.space.record, out.address, q.address, this.weights.b.address, this.reach);
  }
}
