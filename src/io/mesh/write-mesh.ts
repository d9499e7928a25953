import { boolean, checkKeys, oneOf } from "../../base/validate.js";
import { VERSION } from "../../base/version.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { type Mesh, checkMesh } from "../../grid/mesh/mesh.js";
import { hasElements } from "../../grid/mesh/remap.js";
import { refuseExisting, replaceFile } from "../files.js";
import { ClassicWriter } from "../netcdf/classic-writer.js";
import { elementPlacement, meshPlacement } from "../placement.js";
import { mpasPlan } from "./mpas-plan.js";

export const MESH_FORMATS = ["ugrid", "mpas"] as const;

export interface WriteMeshOptions {
  /** "ugrid" by default. "mpas" needs a Voronoi mesh, and holds its TRiSK weights. */
  format?: (typeof MESH_FORMATS)[number];
  /** Replaces a file that exists. */
  force?: boolean;
}

/** Writes a mesh as NetCDF, in UGRID's or MPAS's form. */
export function writeMesh(file: string, mesh: Mesh | ElementMesh, options: WriteMeshOptions = {}): void {
  if (!hasElements(mesh)) checkMesh(mesh);
  checkKeys("writeMesh", options, ["format", "force"]);
  if (!boolean("force", options.force ?? false)) refuseExisting(file);
  const format = oneOf("format", options.format ?? "ugrid", hasElements(mesh) ? ["ugrid"] : MESH_FORMATS);
  const plan = hasElements(mesh) ? elementPlacement(mesh, mesh.cellAreas()) : format === "mpas" ? mpasPlan(mesh) : meshPlacement(mesh, mesh.areas());
  replaceFile(file, (sink) => new ClassicWriter(sink, { ...plan, attributes: { ...plan.attributes, source: `foehn ${VERSION}` } }));
}
