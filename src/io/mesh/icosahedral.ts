// Geodesic meshes for programs, with the nodes of those that take time kept on disk.
import { FoehnError, invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { checkKeys, oneOf, refuse, wholeNumber } from "../../base/validate.js";
import { checkMeshSize } from "../../grid/mesh/assemble.js";
import type { Density } from "../../grid/mesh/density.js";
import { OPTIMISATIONS, type Optimisation, type Triangulation, cellsAtLevel, icosahedralNodes, voronoiMesh } from "../../grid/mesh/icosahedron.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import { Sites } from "../../grid/mesh/sites.js";
import { UNIT_SPHERE } from "../../grid/mesh/surface.js";
import { type PlacingOptions, transformed } from "../../grid/mesh/transform.js";
import { EARTH_RADIUS } from "../../grid/structured.js";
import { evaluator } from "../../numerics/formula/evaluator.js";
import { formulaError } from "../../numerics/formula/parse.js";
import { Scope } from "../../numerics/formula/scope.js";
import { hashOf } from "../../simulation/snapshot.js";
import { cacheFolder, pathIn } from "../files.js";

export interface IcosahedralOptions extends PlacingOptions {
  /** Bisections, from 0 to 9. Level 5, the default, has 10,242 cells 240 km apart, and each further one four times as many. */
  level?: number;
  /** Centroidal (the default), Heikes and Randall's, spring dynamics, or none. */
  optimise?: Optimisation;
  /** A formula in lon, lat, x, y and z for a centroidal mesh whose spacing goes as its power -1/4. */
  density?: string;
  /** The folder that keeps optimised meshes, or false for none. By default FOEHN_CACHE, or foehn in the user's cache. */
  cache?: string | false;
}

/** Rises when the generator gives other nodes. */
const GENERATOR_VERSION = 2;
/** @internal */
export const HIGHEST_LEVEL = 9;
/** Below this level making a mesh is as quick as reading it. */
const FIRST_CACHED_LEVEL = 5;
const TITLES: Readonly<Record<Optimisation, string>> = { scvt: "SCVT", hr95: "HR95", spring: "spring", none: "bisected" };

function densityOf(formula: string): Density {
  const scope = new Scope(new Sites(UNIT_SPHERE, new Float64Array(0), "node"));
  const evaluate = evaluator(scope.expression("density", typeof formula === "string" ? formula : refuse("density", formula, "a formula")), scope.coordinates);
  return (point) => {
    const position = UNIT_SPHERE.position(point);
    const value = evaluate({ position, time: 0, flat: 0 });
    if (value > 0 && value < Infinity) return value;
    throw formulaError("density", `gives ${value} at lon = ${formatNumber(position[0])}, lat = ${formatNumber(position[1])}, and it must be above 0 everywhere.`);
  };
}

/** A cache that is damaged, or cannot be read or written, only costs time. */
async function cached(folder: string, recipe: string, make: () => Triangulation): Promise<Triangulation> {
  const { readCheckpoint, writeCheckpoint } = await import("../checkpoint.js");
  const file = pathIn(folder, `mesh-${(await hashOf([new TextEncoder().encode(recipe)])).slice(0, 20)}.nc`);
  const ignore = (error: unknown): undefined => {
    if (!(error instanceof FoehnError)) throw error;
  };
  const kept = await readCheckpoint(file).catch(ignore);
  const { points, triangles } = kept?.snapshot.fields ?? {};
  if (kept?.caseText === recipe && points && triangles) return { points: Float64Array.from(points), triangles: Int32Array.from(triangles) };
  const nodes = make();
  await writeCheckpoint(file, { snapshot: { fields: { points: nodes.points, triangles: Float64Array.from(nodes.triangles) }, numbers: {} }, caseText: recipe }).catch(ignore);
  return nodes;
}

/** The Voronoi mesh of a bisected icosahedron that has a node at each pole. */
export async function icosahedralMesh(options: IcosahedralOptions = {}): Promise<Mesh> {
  checkKeys("icosahedralMesh", options, ["level", "optimise", "density", "radius", "rotate", "cache"]);
  const { density, radius, rotate, cache = cacheFolder() } = options;
  const [level, optimise] = [wholeNumber("level", options.level ?? 5, 0, 20), oneOf("optimise", options.optimise ?? "scvt", OPTIMISATIONS)];
  checkMeshSize(cellsAtLevel(level));
  if (density !== undefined && optimise !== "scvt") throw invalidOption("density", `density needs optimise = "scvt", not "${optimise}".`);
  if (cache !== false && (typeof cache !== "string" || cache === "")) refuse("cache", cache, "the path of a folder, or false");
  const goal = density === undefined ? optimise : densityOf(density);
  const make = (): Triangulation => icosahedralNodes(level, goal);
  const keeps = cache !== false && optimise !== "none" && level >= FIRST_CACHED_LEVEL;
  const nodes = keeps ? await cached(cache, JSON.stringify([GENERATOR_VERSION, level, optimise, density]), make) : make();
  return transformed(voronoiMesh(nodes, EARTH_RADIUS, `${density === undefined ? "" : "graded "}${TITLES[optimise]} mesh of level ${level}`), { radius, rotate });
}
