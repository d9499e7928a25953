// The table of a case that makes or reads an `ElementMesh`.
import * as z from "zod";
import { invalidOption } from "../base/errors.js";
import { pow } from "../base/math.js";
import { BYTES_PER_ELEMENT } from "../grid/elements/assemble.js";
import type { ElementMesh } from "../grid/elements/element-mesh.js";
import { type EquilateralMeshOptions, OUTLINES, PLANE_ELEMENTS, type RectangleMeshOptions, equilateralMesh, rectangleMesh, stackedMesh } from "../grid/elements/generate.js";
import { evaluator } from "../numerics/formula/expression.js";
import { type Definitions, Scope } from "../numerics/formula/scope.js";
import { type Runtime, engineOf } from "../runtime/runtime.js";
import { fieldInput } from "./fields.js";
import { field, filePath, numbers, table } from "./schema.js";

export const elementMeshKeys = table({
  file: filePath.describe("A Gmsh mesh, whose physical groups name the boundaries"),
  x: numbers.describe("Instead, a rectangle: its ends in metres, where the boundaries are west and east"),
  y: numbers.describe("As x, with south and north"),
  nx: z.number().describe("Its intervals along x"),
  ny: z.number().describe("Its intervals along y"),
  element: z.enum(PLANE_ELEMENTS).describe("Of a rectangle: triangle (the default) or quadrilateral"),
  periodic: z.array(z.boolean()).describe("Whether its x and y wrap"),
  outline: z.enum(OUTLINES).describe("Instead, equilateral triangles in a hexagon or a triangle, whose boundary is rim"),
  side: z.number().describe("The length of its side in metres"),
  intervals: z.number().describe("Along its side"),
  centre: numbers.describe("Its centre; the origin by default"),
  level: z.number().describe("Instead, a globe: an icosahedron whose triangles are split in four this many times"),
  radius: z.number().describe("Of the globe in metres; the Earth's by default"),
  spacing: z.union([z.number(), z.string()]).describe("Remeshes two dimensions with triangles of this size in metres; a formula in x and y grades them"),
  layers: z.number().describe("Stacks this many layers on a mesh of two dimensions, between the boundaries ground and top"),
  top: z.number().describe("The height of the layers' top in metres"),
  ground: field.describe("The height of their bottom, as a formula in x and y or from a file; 0 by default"),
  stretch: z.number().describe("The thickness of layers at the top over that at the ground"),
  tetrahedra: z.boolean().describe("Cuts each prism in three"),
  centring: z.enum(["node", "element"]).describe("Where the values lie: on nodes (the default), with the median dual, or on elements"),
});

export async function elementMeshOf(spec: z.infer<typeof elementMeshKeys>, define: Definitions | undefined, runtime: Runtime): Promise<ElementMesh> {
  const { file, x, y, nx, ny, element, periodic, outline, side, intervals, centre, level, radius, spacing, layers, top, ground, stretch, tetrahedra, centring } = spec;
  const [rectangle, equilateral] = [{ x, y, nx, ny, element, periodic }, { outline, side, intervals, centre }];
  const firstIn = (keys: object): string | undefined => Object.entries(keys).find(([, value]) => value !== undefined)?.[0];
  const [kind, other] = [{ file }, { level, radius }, equilateral, rectangle].flatMap((keys) => firstIn(keys) ?? []);
  if (!kind || other) throw invalidOption(`mesh.${other ?? "file"}`, other ? `mesh.${kind} and mesh.${other} are for different meshes. Leave one out.` : "The mesh needs a file, an outline, a level, or x, y, nx and ny.");
  const idle = layers === undefined && firstIn({ top, ground, stretch, tetrahedra });
  if (idle) throw invalidOption(`mesh.${idle}`, `mesh.${idle} needs mesh.layers.`);
  // A mesh lies outside the runtime's memory, and is still held to its limit.
  const makeRoom = (elements: number): void => engineOf(runtime).heap.ensureRoom((elements || 0) * BYTES_PER_ELEMENT, `A mesh of ${elements} elements`);
  makeRoom(level !== undefined ? 20 * pow(4, Math.min(level, 30)) : outline ? (outline === "hexagon" ? 6 : 1) * Number(intervals) ** 2 : (element === "quadrilateral" ? 1 : 2) * Number(nx) * Number(ny));
  let mesh: ElementMesh;
  if (file !== undefined) mesh = (await import("../io/elements/read-gmsh.js")).readGmsh(file);
  else if ((level ?? radius) !== undefined) mesh = (await import("../grid/elements/globe.js")).globeMesh({ level: level as number, radius });
  else mesh = kind in equilateral ? equilateralMesh(equilateral as EquilateralMeshOptions) : rectangleMesh(rectangle as RectangleMeshOptions);
  // Definitions may use the vertical coordinate, which is 0 on the plane or the globe.
  const scopeOn = (plane: ElementMesh): Scope<ElementMesh> => new Scope(plane, plane.dimensions === 2 ? { [plane.radius === undefined ? "z" : "height"]: 0, ...define } : define);
  if (spacing !== undefined) {
    const evaluate = evaluator(scopeOn(mesh).expression("mesh.spacing", spacing), mesh.coordinates);
    mesh = (await import("../grid/elements/graded.js")).gradedMesh(mesh, (...position) => evaluate({ position, time: 0, flat: 0 }));
  }
  if (layers !== undefined) {
    makeRoom(mesh.elements * layers * (tetrahedra ? 3 : 1));
    const heights = scopeOn(mesh).history("mesh.ground", await fieldInput("mesh.ground", mesh, ground ?? 0))(0);
    mesh = stackedMesh(mesh, { layers, top: top as number, ground: heights, stretch, tetrahedra });
  }
  if (centring === "node" && mesh.centring !== "node") throw invalidOption("mesh.centring", "Layers on a globe have their values on elements. Leave mesh.centring out.");
  return centring === "element" ? mesh.onElements() : mesh;
}
