import { checkKeys, positive, wholeNumber } from "../../base/validate.js";
import { icosahedralNodes } from "../mesh/icosahedron.js";
import { Sphere } from "../mesh/surface.js";
import { trianglesOf } from "../mesh/topology.js";
import { EARTH_RADIUS } from "../structured.js";
import { assembleElements, renumbered } from "./assemble.js";
import type { ElementMesh } from "./element-mesh.js";

/** 5 242 880 triangles. */
export const MOST_SPLITS = 9;

export interface GlobeMeshOptions {
  /** How often each triangle is split in four. After 6 times, edges on the Earth are about 120 km long. */
  level: number;
  /** In metres. The Earth's by default. */
  radius?: number;
}

/** The triangles of an icosahedron that is split, and put back on the sphere each time (Ahmad et al. 2006, §3.3). */
export function globeMesh(options: GlobeMeshOptions): ElementMesh {
  checkKeys("globeMesh", options, ["level", "radius"]);
  const [level, surface] = [wholeNumber("level", options.level, 0, MOST_SPLITS), new Sphere(positive("radius", options.radius ?? EARTH_RADIUS))];
  const { points, triangles } = icosahedralNodes(level, "none");
  return assembleElements({ ...renumbered({ surface, points, cells: trianglesOf(triangles), boundaries: new Map(), origin: `globe of level ${level}`, trusted: true }), nodeTags: undefined });
}
