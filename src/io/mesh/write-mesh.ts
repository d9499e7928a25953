import { boolean, checkKeys, oneOf } from "../../base/validate.js";
import { VERSION } from "../../base/version.js";
import { type Mesh, checkMesh } from "../../grid/mesh/mesh.js";
import { refuseExisting, replaceFile } from "../files.js";
import { ClassicWriter } from "../netcdf/classic-writer.js";
import { meshPlacement } from "../placement.js";
import { mpasPlan } from "./mpas-plan.js";

export const MESH_FORMATS = ["ugrid", "mpas"] as const;

export interface WriteMeshOptions {
  /** "ugrid" by default. "mpas" needs a Voronoi mesh, and holds its TRiSK weights. */
  format?: (typeof MESH_FORMATS)[number];
  /** Replaces a file that exists. */
  force?: boolean;
}

export function writeMesh(file: string, mesh: Mesh, options: WriteMeshOptions = {}): void {
  checkMesh(mesh);
  checkKeys("writeMesh", options, ["format", "force"]);
  if (!boolean("force", options.force ?? false)) refuseExisting(file);
  const plan = oneOf("format", options.format ?? "ugrid", MESH_FORMATS) === "mpas" ? mpasPlan(mesh) : meshPlacement(mesh, mesh.areas());
  replaceFile(file, (sink) => new ClassicWriter(sink, { ...plan, attributes: { ...plan.attributes, source: `foehn ${VERSION}` } }));
}
