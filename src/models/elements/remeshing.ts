// What models on triangles that adapt have in common.
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import type { Refinement } from "../../grid/elements/refinement.js";
import type { Layers } from "../../grid/structured.js";
import type { Adapter } from "../../numerics/volumes/adapter.js";
import { ratio } from "../mesh-measures.js";
import { type Measurement, type Memory, type Remeshing, remembered } from "../model.js";

export function remeshingOf(adapter: Adapter, moveTo: (refinement: Refinement) => void, layers?: Layers): Remeshing {
  return {
    room: adapter.room,
    layers,
    shape: () => adapter.present.shape(),
    cellsOf: (shape) => adapter.restored(shape).mesh.elements * (layers?.pressures.length ?? 1),
    restore: (shape) => moveTo(adapter.restored(shape)),
  };
}

/** The steps so far, and the sum of their numbers of elements. */
export class MeshTally {
  steps: number = 0;
  elementSteps: number = 0;
  readonly numbers: Memory["numbers"] = [remembered("mesh_steps", this, "steps"), remembered("mesh_element_steps", this, "elementSteps")];

  /** Notes a step on this mesh, and returns its number. */
  count({ elements }: ElementMesh): number {
    this.elementSteps += elements;
    return ++this.steps;
  }

  measure({ elements }: ElementMesh): Measurement[] {
    return [ratio("mesh_elements", "number of elements", elements), ratio("mesh_mean_elements", "mean number of elements in the steps so far", this.steps > 0 ? this.elementSteps / this.steps : elements)];
  }
}
