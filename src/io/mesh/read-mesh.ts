import { inFile, invalidFile } from "../../base/errors.js";
import { checkKeys } from "../../base/validate.js";
import { assembleMesh } from "../../grid/mesh/assemble.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import { type TransformOptions, transformed } from "../../grid/mesh/transform.js";
import type { FileInput } from "../bytes.js";
import type { Dataset } from "../netcdf/dataset.js";
import { withDataset } from "../netcdf/open.js";
import { LAYOUTS } from "./layouts.js";

/** @internal Undefined if the file holds none. */
export function meshIn(dataset: Dataset): Mesh | undefined {
  for (const [kind, read] of Object.entries(LAYOUTS)) {
    const raw = read(dataset);
    if (!raw) continue;
    if (raw.centres && raw.centres.length !== 3 * raw.cells) throw invalidFile(dataset.name, `has ${raw.centres.length / 3} centres for ${raw.cells} cells.`);
    return inFile(dataset.name, () => assembleMesh({ ...raw, origin: `${kind} mesh` }));
  }
  return undefined;
}

/** Reads an MPAS, UGRID, ICON or corner-list mesh, in the file's order. A unit sphere becomes the Earth unless `radius` is given. */
export function readMesh(file: FileInput, options: TransformOptions = {}): Promise<Mesh> {
  return withDataset(file, (dataset) => {
    checkKeys("readMesh", options, ["dual", "renumber", "radius", "rotate"]);
    const mesh = meshIn(dataset);
    if (!mesh) throw invalidFile(dataset.name, "holds no mesh: it has no verticesOnCell (MPAS), no mesh_topology with faces (UGRID), no vertex_of_cell (ICON) and no list of corners.");
    return transformed(mesh, options);
  });
}
