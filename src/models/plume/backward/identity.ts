import type { Field } from "../../../grid/space.js";
import type { Grid } from "../../model.js";
import type { Carrier } from "../carrier.js";
import type { Adjoint } from "./grid-adjoint.js";

/** Tries the dot-product identity ⟨M x, y⟩ = ⟨x, Mᵀ y⟩ on a step of a carrier, with its tracer as y. */
export class IdentityTrial {
  private readonly kept: Field;

  constructor(
    private readonly carrier: Carrier<Grid>,
    private readonly adjoint: Adjoint,
  ) {
    this.kept = carrier.space.field();
  }

  /** The difference of the two sides over the norms of x and y, for the step that is prepared. The tracer is left as it was. */
  mismatch(x: Field, dt: number): number {
    const { carrier, kept: y, carrier: { space, tracer } } = this;
    const [ofX, ofY] = [x, tracer].map((field) => 1 / space.largestMagnitude(field));
    if (!Number.isFinite(ofX * ofY)) return 0;
    tracer.swap(y);
    // Both are scaled to 1, since single precision could not hold their products.
    space.scale(tracer, ofX, x);
    const squareOfX = this.product(ofX, x);
    carrier.carry(dt);
    const forward = this.product(ofY, y);
    space.scale(tracer, ofY, y);
    const squareOfY = this.product(ofY, y);
    this.adjoint(dt);
    const backward = this.product(ofX, x);
    tracer.swap(y);
    return (forward - backward) / Math.sqrt(squareOfX * squareOfY);
  }

  private product(factor: number, field: Field): number {
    const { carrier, carrier: { space, spare, tracer } } = this;
    space.multiply(spare, factor, field, tracer);
    return carrier.total(spare);
  }
}
