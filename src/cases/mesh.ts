// The parts of the case schema that the models on meshes share.
import * as z from "zod";
import { invalidOption } from "../base/errors.js";
import { BARE_BYTES_PER_CELL, BYTES_PER_CELL } from "../grid/mesh/assemble.js";
import { OPTIMISATIONS, cellsAtLevel } from "../grid/mesh/icosahedron.js";
import type { Mesh } from "../grid/mesh/mesh.js";
import { meshQuality } from "../grid/mesh/quality.js";
import type { Measurement } from "../models/model.js";
import { CONSTRAINTS, GRADIENTS, LIMITERS } from "../numerics/mesh/scheme.js";
import { type Runtime, engineOf } from "../runtime/runtime.js";
import { viewKeys } from "./view-keys.js";
import { field, filePath, numbers, outputKeys, runKeys, table } from "./schema.js";

export const mesh = table({
  level: z.number().describe("Bisections of the icosahedron; 5 by default, which is 10242 cells 240 km apart"),
  optimise: z.enum(OPTIMISATIONS).describe("scvt (the default), hr95, spring or none"),
  density: z.string().describe("A formula for a graded scvt mesh, whose spacing goes as its power -1/4"),
  file: filePath.describe("Instead: an MPAS, UGRID, ICON or corner-list mesh"),
  dual: z.boolean().describe("Takes the cells round the file's vertices: a Voronoi mesh from triangles"),
  renumber: z.boolean().describe("Puts the file's neighbours near in memory, and the output in that order"),
  radius: z.number().describe("Of the planet in metres; the file's or the Earth's by default"),
  rotate: numbers.describe("Turns the mesh under the fields: degrees about x, y and z"),
});

export type MeshSpec = z.infer<typeof mesh>;

export const meshRunKeys = {
  ...runKeys,
  output: table({
    ...outputKeys,
    remap: z.number().describe("Writes a longitude-latitude grid of this spacing in degrees, instead of the mesh"),
    ...viewKeys,
  }).optional(),
};

export const windKeys = {
  u: field.describe("Eastward, in m/s"),
  v: field.describe("Northward, in m/s"),
  streamFunction: z.string().describe("Instead of u and v, in m2/s"),
  normal: z.union([z.string(), numbers]).describe("Instead: the velocity along the normal of each edge"),
};

export const leastSquaresKeys = {
  order: z.number().describe("Of the polynomial in each cell: 1 to 4, and 2 by default"),
  limiter: z.enum(LIMITERS).describe("zalesak (the default), thuburn, dukowicz-kodis or none"),
  gradient: z.enum(GRADIENTS).describe("For order 1: quadratic (the default), triangles, triangle-mean or green-gauss"),
  centre: z.enum(CONSTRAINTS).describe("How a fit is held to the cell's value: differences (the default) or weight"),
};

export const nodalKeys = {
  gradientFactor: z.number().describe("Nodal: the multiple of the gradient in face values; 1.5 by default"),
  printedWeights: z.boolean().describe("Nodal: the paper's other weights in the divergence and the curl"),
};

/** A mesh lies outside the runtime's memory, and is still held to its limit. */
export async function meshOf({ file, level, optimise, density, dual, renumber, ...placing }: MeshSpec = {}, runtime?: Runtime): Promise<Mesh> {
  const [idle] = Object.entries(file === undefined ? { dual, renumber } : { level, optimise, density }).filter(([, value]) => value !== undefined).map(([key]) => key);
  if (idle) throw invalidOption(`mesh.${idle}`, `mesh.${idle} is for a mesh that is ${file === undefined ? "read from a file" : "made, not read from a file"}.`);
  if (file !== undefined) return (await import("../io/mesh/read-mesh.js")).readMesh(file, { dual, renumber, ...placing });
  const { HIGHEST_LEVEL, icosahedralMesh } = await import("../io/mesh/icosahedral.js");
  const bytesPerCell = BARE_BYTES_PER_CELL + (BYTES_PER_CELL - BARE_BYTES_PER_CELL) / (runtime?.ranks ?? 1);
  if (runtime && level !== undefined && level <= HIGHEST_LEVEL) engineOf(runtime).heap.ensureRoom(cellsAtLevel(level) * bytesPerCell, `A mesh of level ${level}`);
  return icosahedralMesh({ level, optimise, density, ...placing });
}

export const analysisKeys = { mesh: z.boolean().describe("Records the mesh's spacing and how far it is from regular") };

export function meshMeasurements(of: Mesh): Measurement[] {
  const { meanSpacing, spacingRatio, midpointGap, gapCost, centroidOffset } = meshQuality(of);
  return [
    { name: "mesh_spacing", units: "m", longName: "mean distance between neighbouring centres", value: meanSpacing },
    { name: "mesh_spacing_ratio", units: "1", longName: "least spacing over the greatest", value: spacingRatio },
    { name: "mesh_midpoint_gap", units: "1", longName: "largest gap between an edge's two midpoints over its length", value: midpointGap },
    { name: "mesh_gap_cost", units: "1", longName: "sum of the fourth powers of those gaps", value: gapCost },
    { name: "mesh_centroid_offset", units: "1", longName: "largest distance from a centre to its centroid over the cell's width", value: centroidOffset },
  ];
}
