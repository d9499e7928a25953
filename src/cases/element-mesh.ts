// The table of a case that makes or reads an `ElementMesh`.
import * as z from "zod";
import { invalidOption } from "../base/errors.js";
import { pow } from "../base/math.js";
import type { PlaceFunction } from "../grid/elements/adapted.js";
import { BYTES_PER_ELEMENT } from "../grid/elements/assemble.js";
import type { ElementMesh } from "../grid/elements/element-mesh.js";
import { type EquilateralMeshOptions, OUTLINES, PLANE_ELEMENTS, type RectangleMeshOptions, equilateralMesh, rectangleMesh, stackedMesh } from "../grid/elements/generate.js";
import { boundsOf } from "../grid/mesh/remap.js";
import { pointAt } from "../grid/mesh/surface.js";
import type { SharedTerrain } from "../io/terrain/raster.js";
import { evaluator } from "../numerics/formula/evaluator.js";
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
  quadrilateralRows: z.number().describe("Instead, this many rows of quadrilaterals in the south, under right triangles"),
  periodic: z.array(z.boolean()).describe("Whether its x and y wrap"),
  outline: z.enum(OUTLINES).describe("Instead, equilateral triangles in a hexagon or a triangle, whose boundary is rim"),
  side: z.number().describe("The length of its side in metres"),
  intervals: z.number().describe("Along its side"),
  centre: numbers.describe("Its centre; the origin by default"),
  level: z.number().describe("Instead, a globe: an icosahedron whose triangles are split in four this many times"),
  radius: z.number().describe("Of the globe in metres; the Earth's by default"),
  spacing: z.union([z.number(), z.string()]).describe("Remeshes two dimensions with triangles of this size in metres; a formula in the place grades them"),
  finest: z.number().describe("Adapts those to slope, coast or feature: their size where one is fully met"),
  slope: z.number().describe("The slope of the ground from which the mesh is finest"),
  coast: z.number().describe("The height of the sea, along whose shore the mesh is finest"),
  feature: z.string().describe("Any other criterion: a formula from 0 for none to 1 for the finest mesh"),
  regions: z.array(table({ x: numbers, y: numbers, centre: numbers, radius: z.number(), spacing: z.number(), finest: z.number() })).describe("Rectangles { x, y } or circles { centre, radius }, each with its own spacing and finest"),
  terrain: table({
    file: filePath.describe("GeoTIFF, ESRI ASCII or NetCDF. A mesh that is not given covers it"),
    variable: z.string().describe("In NetCDF, the heights"),
    units: z.enum(["metres", "degrees"]).describe("Of the file's coordinates, where it does not say"),
    centre: numbers.describe("The point of the file at x = y = 0; its middle by default"),
  }).describe("The ground from a terrain file"),
  layers: z.number().describe("Stacks this many layers on a mesh of two dimensions, between the boundaries ground and top"),
  top: z.number().describe("The height of the layers' top in metres"),
  ground: field.describe("The height of their bottom, which slope and coast use too: a formula in the place, or from a file; 0 by default"),
  stretch: z.union([z.number(), numbers]).describe("The thickness of layers at the top over that at the ground, or a list with that of each, in any unit"),
  flatAbove: z.number().describe("Levels from this height up are flat, or spherical on a globe; the top by default"),
  tetrahedra: z.boolean().describe("Cuts each prism in three"),
  centring: z.enum(["node", "element"]).describe("Where the values lie: on nodes (the default), with the median dual, or on elements"),
});

export type MeshSpec = z.infer<typeof elementMeshKeys>;
/** Refuses a mesh of so many elements if it is too large. */
type RoomMaker = (elements: number) => void;

/** Gives a new mesh for one of two dimensions. `lift` puts such a mesh on the case's ground, or stacks its layers. */
export type Remesher = (flat: ElementMesh, lift: (flat: ElementMesh) => Promise<ElementMesh>) => Promise<ElementMesh>;

/** Of a rectangle that covers a terrain, before it is remeshed. */
const INTERVALS = 16;

const firstIn = (keys: object): string | undefined => Object.entries(keys).find(([, value]) => value !== undefined)?.[0];

async function baseOf({ file, x, y, nx, ny, element, quadrilateralRows, periodic, outline, side, intervals, centre, level, radius, terrain: placing }: MeshSpec, terrain: SharedTerrain | undefined, makeRoom: RoomMaker): Promise<ElementMesh> {
  const [rectangle, equilateral] = [{ x, y, nx, ny, element, quadrilateralRows, periodic }, { outline, side, intervals, centre }];
  const [kind, other] = [{ file }, { level, radius }, equilateral, rectangle].flatMap((keys) => firstIn(keys) ?? []);
  if (other || !(kind ?? terrain)) throw invalidOption(`mesh.${other ?? "file"}`, other ? `mesh.${kind} and mesh.${other} are for different meshes. Leave one out.` : "The mesh needs a file, an outline, a level, a terrain, or x, y, nx and ny.");
  makeRoom(level !== undefined ? 20 * pow(4, Math.min(level, 30)) : outline ? (outline === "hexagon" ? 6 : 1) * Number(intervals) ** 2 : (element === "quadrilateral" ? 1 : 2) * Number(nx) * Number(ny));
  if (file !== undefined) return (await import("../io/elements/read-gmsh.js")).readGmsh(file);
  if ((level ?? radius) !== undefined) return (await import("../grid/elements/globe.js")).globeMesh({ level: level as number, radius });
  if (kind in equilateral) return equilateralMesh(equilateral as EquilateralMeshOptions);
  if (!terrain) return rectangleMesh(rectangle as RectangleMeshOptions);
  const [east, north] = (await import("../io/terrain/resample.js")).localCoordinates(terrain, placing?.centre).map((line) => [line[0], line[line.length - 1]]);
  return rectangleMesh({ ...rectangle, x: x ?? east, y: y ?? north, nx: nx ?? INTERVALS, ny: ny ?? INTERVALS });
}

export function checkKeysAgree({ layers, top, stretch, flatAbove, tetrahedra, ground, terrain, slope, coast }: MeshSpec, upright: boolean): void {
  const [idle, source, criterion] = [layers === undefined && firstIn({ top, stretch, flatAbove, tetrahedra }), firstIn({ ground, terrain }), firstIn({ slope, coast })];
  if (idle) throw invalidOption(`mesh.${idle}`, `mesh.${idle} needs mesh.layers.`);
  if (source && !criterion && !upright && layers === undefined) throw invalidOption(`mesh.${source}`, `mesh.${source} needs mesh.layers, mesh.slope or mesh.coast.`);
  if (terrain && (ground !== undefined || terrain.file === undefined)) throw invalidOption("mesh.terrain", ground === undefined ? "mesh.terrain needs its file." : "mesh.terrain and mesh.ground both give the ground. Leave one out.");
  if (criterion && !terrain && typeof ground !== "string") throw invalidOption(`mesh.${criterion}`, `mesh.${criterion} needs mesh.terrain, or a formula as mesh.ground.`);
}

/** Definitions may use the vertical coordinate, which is 0 on the plane or the globe. */
const scopeOn = (plane: ElementMesh, define: Definitions | undefined): Scope<ElementMesh> => new Scope(plane, plane.dimensions === 2 ? { [plane.radius === undefined ? "z" : "height"]: 0, ...define } : define);

export function placeFunction(plane: ElementMesh, define: Definitions | undefined, key: string, formula: number | string): PlaceFunction {
  const evaluate = evaluator(scopeOn(plane, define).expression(`mesh.${key}`, formula), plane.coordinates);
  return (x, y) => evaluate({ position: plane.radius === undefined ? [x, y] : [x, y, ...pointAt(x, y)], time: 0, flat: 0 });
}

/** If `upright`, a mesh of two dimensions without layers is a vertical slice, which its ground lifts. */
export async function elementMeshOf(spec: MeshSpec, define: Definitions | undefined, runtime: Runtime, remesh?: Remesher, upright: boolean = false): Promise<ElementMesh> {
  checkKeysAgree(spec, upright);
  const { spacing, finest, slope, coast, feature, regions, layers, top, ground, stretch, flatAbove, tetrahedra, centring, terrain: { file, centre, ...reading } = {} } = spec;
  // A mesh lies outside the runtime's memory, and is still held to its limit.
  const makeRoom: RoomMaker = (elements) => engineOf(runtime).heap.ensureRoom((elements || 0) * BYTES_PER_ELEMENT, `A mesh of ${elements} elements`);
  const terrain = file === undefined ? undefined : await (await import("../io/terrain/share-terrain.js")).shareTerrain(runtime, file, reading);
  const raised = upright && layers === undefined && firstIn({ ground, terrain });
  if (raised && terrain && !(spec.y ?? spec.file)) throw invalidOption("mesh.terrain", "mesh.terrain needs mesh.layers, or for a slice mesh.y, the heights over the ground.");
  let mesh = await baseOf(spec, terrain, makeRoom);
  if (raised && (mesh.dimensions > 2 || typeof ground === "object")) throw invalidOption(`mesh.${raised}`, `Without mesh.layers, mesh.${raised} lifts a mesh of two dimensions by a formula in x or a terrain file.`);
  // A slice runs along y = 0 of the terrain.
  const plan = raised && terrain ? rectangleMesh({ x: boundsOf(mesh)[0], y: [0, 1], nx: 1, ny: 1 }) : mesh;
  const [relief, global] = [terrain && (await import("../io/elements/terrain.js")).terrainOn(plan, terrain, { centre }), mesh.radius !== undefined];
  const functionOf = (key: string, formula: number | string): PlaceFunction => placeFunction(mesh, define, key, formula);
  const widest = typeof spacing === "string" ? functionOf("spacing", spacing) : spacing;
  if (firstIn({ finest, slope, coast, feature, regions })) {
    const criteria = { slope, coast, ground: firstIn({ slope, coast }) ? (relief ?? functionOf("ground", ground as string)) : undefined, feature: feature === undefined ? undefined : functionOf("feature", feature) };
    mesh = (await import("../grid/elements/adapted.js")).adaptedMesh(mesh, { spacing: widest, finest, regions, ...criteria });
  } else if (widest !== undefined) {
    mesh = (await import("../grid/elements/graded.js")).gradedMesh(mesh, widest);
  }
  const lift = async (flat: ElementMesh): Promise<ElementMesh> => {
    if (raised) return (await import("../grid/elements/raised.js")).raisedMesh(flat, relief ?? functionOf("ground", ground as string));
    if (layers === undefined) return flat;
    makeRoom(flat.elements * layers * (tetrahedra ? 3 : 1));
    const [sea, given] = [coast ?? (relief && global ? 0 : -Infinity), relief ? flat.sample(([x, y]) => relief(x, y)) : await fieldInput("mesh.ground", flat, ground ?? 0)];
    return stackedMesh(flat, { layers, top: top as number, ground: scopeOn(flat, define).history("mesh.ground", given)(0).map((height) => Math.max(sea, height)), stretch, flatAbove, tetrahedra });
  };
  mesh = await lift(remesh ? await remesh(mesh, lift) : mesh);
  if (centring === "node" && mesh.centring !== "node") throw invalidOption("mesh.centring", "Layers on a globe have their values on elements. Leave mesh.centring out.");
  return centring === "element" ? mesh.onElements() : mesh;
}
