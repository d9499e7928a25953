// The regions of a case in which its mesh is split.
import { BYTES_PER_ELEMENT } from "../grid/elements/assemble.js";
import type { ElementMesh } from "../grid/elements/element-mesh.js";
import type { RefinedRegion } from "../grid/elements/refined-regions.js";
import { refinedWithin } from "../grid/elements/refined.js";
import { evaluator } from "../numerics/formula/evaluator.js";
import { type Definitions, Scope } from "../numerics/formula/scope.js";
import { type Runtime, engineOf } from "../runtime/runtime.js";

type RegionSpec = Omit<RefinedRegion, "where"> & { where?: string };

/** The mesh's last axis is the height, which formulas call z. */
export function refinedMeshOf(base: ElementMesh, regions: readonly RegionSpec[], define: Definitions | undefined, runtime: Runtime): ElementMesh {
  const scope = new Scope(base, base.dimensions === 2 ? { z: "y", ...define } : define);
  const functionOf = (formula: string, index: number): RefinedRegion["where"] => {
    const evaluate = evaluator(scope.expression(`mesh.refine[${index}].where`, formula), base.coordinates);
    return (x, y, z) => evaluate({ position: [x, y, z], time: 0, flat: 0 });
  };
  const given = regions.map(({ where, ...rest }, index) => ({ ...rest, where: where === undefined ? undefined : functionOf(where, index) }));
  return refinedWithin(base, "mesh.refine", given, (elements) => engineOf(runtime).heap.ensureRoom(elements * BYTES_PER_ELEMENT, `A mesh of ${elements} elements`));
}
