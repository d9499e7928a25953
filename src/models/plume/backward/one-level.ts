import { Mesh } from "../../../grid/mesh/mesh.js";
import type { StructuredGrid } from "../../../grid/structured.js";
import { type Runtime, engineOf } from "../../../runtime/runtime.js";
import { Workspace } from "../../../runtime/workspace.js";
import type { Model } from "../../model.js";
import { carrierOnGrid, carrierOnMesh } from "../plume.js";
import { Receptor } from "../receptor.js";
import { gridAdjoint } from "./grid-adjoint.js";
import { meshAdjoint } from "./mesh-adjoint.js";
import { type FootprintOptions, resolveFootprint } from "./options.js";
import { FIELDS, TracedReceptor } from "./traced-receptor.js";

/** Reals that a mesh's adjoint keeps for each cell. */
const ON_A_MESH = 30;

export function footprintOnOneLevel(runtime: Runtime, grid: StructuredGrid | Mesh, options: FootprintOptions): Model<StructuredGrid | Mesh> {
  const engine = engineOf(runtime);
  const { site, forward } = resolveFootprint(grid, options);
  return Workspace.build(engine, (workspace): Model<StructuredGrid | Mesh> => {
    if (!(grid instanceof Mesh)) {
      const carrier = carrierOnGrid(workspace, grid, forward, FIELDS);
      return new TracedReceptor(carrier, gridAdjoint(carrier), new Receptor(carrier, options.wind, site), options);
    }
    const carrier = carrierOnMesh(workspace, grid, forward, FIELDS + ON_A_MESH);
    if (options.source) carrier.surroundings.checkSource();
    return new TracedReceptor(carrier, meshAdjoint(carrier), new Receptor(carrier, options.wind, site), options);
  });
}
