import { invalidOption } from "../base/errors.js";
import { BYTES_PER_ELEMENT } from "../grid/elements/assemble.js";
import type { ElementMesh } from "../grid/elements/element-mesh.js";
import { globeMesh } from "../grid/elements/globe.js";
import { octahedralMesh } from "../grid/elements/octahedral.js";
import type { Definitions } from "../numerics/formula/scope.js";
import { type Runtime, engineOf } from "../runtime/runtime.js";
import { type MeshSpec, checkKeysAgree, placeFunction } from "./element-mesh.js";

/** The samples along each side of a column over which a file's ground is averaged. */
const SAMPLES = 5;

export async function octahedralMeshOf(rows: number, spec: MeshSpec, define: Definitions | undefined, runtime: Runtime): Promise<ElementMesh> {
  const { layers, top, stretch, radius, ground = 0, terrain: { file, centre, ...reading } = {} } = spec;
  const stray = Object.keys(spec).find((key) => !["layers", "top", "stretch", "radius", "ground", "terrain"].includes(key));
  if (stray) throw invalidOption(`mesh.${stray}`, `mesh.rows and mesh.${stray} are for different meshes. Leave one out.`);
  if (layers === undefined) throw invalidOption("mesh.layers", "mesh.rows needs mesh.layers and mesh.top.");
  if (typeof ground === "object") throw invalidOption("mesh.ground", "With mesh.rows the ground is a formula in lon and lat, or mesh.terrain.");
  checkKeysAgree(spec, false);
  const [globe, elements] = [globeMesh({ level: 0, radius }), 8 * rows * (rows + 9) * layers];
  engineOf(runtime).heap.ensureRoom(elements * BYTES_PER_ELEMENT, `A mesh of ${elements} elements`);
  const relief = file === undefined ? undefined : (await import("../io/elements/terrain.js")).terrainOn(globe, await (await import("../io/terrain/share-terrain.js")).shareTerrain(runtime, file, reading), { centre });
  const offsets = Array.from({ length: SAMPLES }, (_, k) => (((k + 0.5) / SAMPLES - 0.5) * 90) / rows);
  // The sea is at 0.
  const averaged = (lon: number, lat: number): number => offsets.flatMap((north) => offsets.map((east) => Math.max(0, relief?.(lon + east, lat + north) ?? 0))).reduce((all, height) => all + height) / SAMPLES ** 2;
  return octahedralMesh({ rows, layers, top: top as number, stretch, radius, ground: relief ? averaged : placeFunction(globe, define, "ground", ground) });
}
