import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { End } from "../../grid/ends.js";
import type { FaceField, Field, HaloFiller, Space } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Table } from "../../runtime/workspace.js";
import type { Forces } from "./forces.js";

/** Where the derivative along x, y and z lies in a gradient's block. */
const ALONG = [0, 2, 1];

/**
 * What ∇·(ζ K (∇u + ∇uᵀ)) has beyond diffusion along the grid's axes (Ortiz and Smolarkiewicz 2006). The divergence is
 * minus the adjoint of the gradient, so that the stress only takes energy and none crosses a wall.
 */
export class FullStress {
  /** The gradients of u, v and w, and then that of a scalar. */
  private readonly gradients: readonly Field[];
  private readonly flux: FaceField;
  private readonly fields: Table;
  private readonly ends: readonly End[];
  private readonly fillHalo: HaloFiller;
  private readonly trueGradient: Task<"trueGradient">;
  private readonly crossFluxes: Task<"crossFluxes">;
  private readonly addDivergence: Task<"addDivergence">;

  constructor(
    private readonly space: Space,
    private readonly forces: Forces,
    viscosity: Field,
    conductances: FaceField,
  ) {
    [this.gradients, this.flux, this.ends, this.fillHalo] = [space.block(12), space.faceField(), End.allOf(space), space.haloFiller(1)];
    this.fields = space.workspace.record([0, viscosity.address, conductances.address]);
    this.trueGradient = space.segmentTask("trueGradient", 1 / 2);
    this.crossFluxes = space.segmentTask("crossFluxes", 1);
    this.addDivergence = space.segmentTask("addDivergence", 1 / 2);
  }

  /** Before any of the wind changes. */
  readWind(spare: Field): void {
    const { space, forces: { slots } } = this;
    for (let k = 0; k < 3; k++) {
      space.combine(spare, 1, slots[FlowSlot.State + k], -1, slots[FlowSlot.Offset + k]);
      this.fillHalo(spare);
      this.findGradient(k, spare);
    }
  }

  /** Adds to `out` the change of `field`, whose `departure` comes with its halo. */
  add(out: Field, field: Field, departure: Field, zeta: Field, dt: number): void {
    const { space, forces, gradients, flux, fields } = this;
    const component = forces.slots.indexOf(field, FlowSlot.State) - FlowSlot.State;
    const k = component >= 0 && component < 3 ? component : 3;
    if (k === 3) this.findGradient(k, departure);
    space.engine.words[fields.index] = zeta.address;
    this.crossFluxes(space.record, flux.address, gradients[3 * k].address, k < 3 ? gradients[ALONG[k]].address : 0, fields.address, forces.link());
    for (const part of flux.components) this.fillHalo(part);
    for (const end of this.ends) {
      const normal = flux.components[end.axis];
      if (end.edge === "open") {
        end.negate(normal);
        continue;
      }
      // A wall's half cell loses the mean flux of its inner face, and nothing else.
      end.scale(normal, -1);
      end.extrapolate(normal);
      end.scale(normal, -1);
    }
    this.addDivergence(space.record, out.address, flux.address, zeta.address, forces.numbers.address, dt);
  }

  private findGradient(k: number, values: Field): void {
    const { space, forces } = this;
    for (const end of this.ends) end.extrapolate(values);
    this.trueGradient(space.record, this.gradients[3 * k].address, values.address, forces.link(), forces.numbers.address);
  }
}
