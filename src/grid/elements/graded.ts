import { FoehnError, invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { checkArray, positive } from "../../base/validate.js";
import { UNIT_SPHERE } from "../mesh/surface.js";
import { polygonsOf } from "../mesh/topology.js";
import { cross, dot, norm, plus, scaled, vectorsOf } from "../mesh/vectors.js";
import { amongFacets, assembleElements, renumbered } from "./assemble.js";
import { type ElementMesh, checkConforming } from "./element-mesh.js";
import { locatorOf } from "./locator.js";
import { type Place, Triangulation, type Vertex } from "./triangulation.js";

const MOST_TRIANGLES = 1_000_000;
const CYCLES = 6;
/** Cutting halves lengths, so this many passes are never needed. */
const MOST_PASSES = 300;

/** Sides are labelled by their outer facet in the base. */
function verticesOf({ primary: { elements, facets, boundaries } }: ElementMesh): { vertices: Vertex[]; namesOf: (label: number) => string[] } {
  const names = new Map(Array.from(facets.outer, (facet): [number, string[]] => [facet, []]));
  for (const [name, members] of boundaries) for (const facet of members) names.get(facet)?.push(name);
  const [arriving, leaving] = [1, 0].map((end) => new Map(Array.from(facets.outer, (facet) => [facets.nodesOf(facet)[end], facet])));
  if (leaving.size < facets.outer.length) throw invalidOption("spacing", "The outline of the mesh touches itself in a node, so it cannot be remeshed.");
  const vertices = Array.from({ length: elements.nodes }, (_, node): Vertex => {
    const [[x, y, z], before, after] = [scaled(elements.at(node), elements.surface.scale), arriving.get(node), leaving.get(node)];
    if (before === undefined || after === undefined) return { x, y, z, spacing: 0, corner: false, onward: undefined };
    const [a, b] = [before, after].map((facet) => plus(elements.at(facets.nodesOf(facet)[1]), elements.at(facets.nodesOf(facet)[0]), -1));
    const straight = dot(a, b) > 0 && norm(cross(a, b)) < 1e-9 * dot(a, b) && String(names.get(before)) === String(names.get(after));
    return { x, y, z, spacing: 0, corner: !straight, onward: { to: facets.nodesOf(after)[1], label: after } };
  });
  return { vertices, namesOf: (label) => names.get(label) ?? [] };
}

/** @internal */
export function checkRemeshable(base: ElementMesh): void {
  checkConforming(base, "A spacing");
  if (base.dimensions !== 2 || base.primary.elements.period.some((length) => length > 0)) throw invalidOption("spacing", "A spacing needs a mesh of two dimensions that does not wrap.");
}

/** Linear between the nodes of a background mesh. */
function interpolated(base: ElementMesh, lengths: ArrayLike<number>): (x: number, y: number) => number {
  if (base.radius !== undefined) throw invalidOption("spacing", "On a globe the spacing is a number or a function.");
  checkArray("spacing", lengths, base.shape, Number.MAX_VALUE);
  const locate = locatorOf(base.primary.elements, base.centring === "node");
  return (x, y) => {
    let length = 0;
    locate([x, y, 0], (site, weight) => void (length += weight * lengths[site]));
    return length;
  };
}

/** @internal It refuses a length that is not above 0. */
export function spacingFunction({ coordinates }: ElementMesh, spacing: number | ((x: number, y: number) => number)): (x: number, y: number) => number {
  return (x, y) => {
    const length = typeof spacing === "function" ? spacing(x, y) : positive("spacing", spacing);
    if (length > 0 && length < Infinity) return length;
    throw invalidOption("spacing", `The spacing is ${formatNumber(length)} at ${coordinates[0]} = ${formatNumber(x, 6)}, ${coordinates[1]} = ${formatNumber(y, 6)}, and must be above 0 everywhere.`);
  };
}

/**
 * Triangles within the outline and the boundaries of `base`, with edges of about `spacing` metres. An array has that
 * for each value of `base`. On a globe a function is given the longitude and the latitude.
 * Where the spacing grows faster than 0.3 m in a metre, edges are kept shorter.
 * A fine patch is found only if it holds a node, the middle of an edge or a centre of the triangles that the rest needs.
 */
export function gradedMesh(base: ElementMesh, spacing: number | ArrayLike<number> | ((x: number, y: number) => number)): ElementMesh {
  checkRemeshable(base);
  const [{ elements, elements: { surface }, origin }, lengthAt] = [base.primary, spacingFunction(base, typeof spacing === "object" ? interpolated(base, spacing) : spacing)];
  const spacingAt = ({ x, y, z }: Place): number => (base.radius === undefined ? lengthAt(x, y) : lengthAt(...(UNIT_SPHERE.position([x, y, z]) as [number, number])));
  const { vertices, namesOf } = verticesOf(base);
  const triangles = Array.from({ length: elements.count }, (_, element) => elements.shapeOf(element).simplices.map((simplex) => simplex.map((corner) => elements.cornersOf(element)[corner]))).flat();
  const mesh = new Triangulation(vertices, triangles, spacingAt, base.radius);
  /** Until a pass changes only a `share` of the triangles. */
  const repeat = (pass: () => number, share: number): void => {
    for (let left = MOST_PASSES; left > 0 && pass() > share * mesh.triangles.length; left--) {
      if (mesh.triangles.length > MOST_TRIANGLES) throw new FoehnError("too-large", { triangles: mesh.triangles.length }, `That spacing needs over ${MOST_TRIANGLES} triangles, which is the limit. Make it larger.`);
    }
  };
  for (let cycle = 1; cycle <= CYCLES; cycle++) {
    const share = cycle === CYCLES ? 0 : 1e-3;
    mesh.grade();
    repeat(() => mesh.cut() + mesh.flip(), share);
    if (cycle === 1 && mesh.add() > 0) continue;
    repeat(() => mesh.merge(), 1e-3);
    for (let round = 0; round < 2; round++) {
      mesh.smooth();
      repeat(() => mesh.flip(), share);
    }
  }
  const sidesOf = (name: string): number[][] => vertices.flatMap(({ onward }, from) => (onward && namesOf(onward.label).includes(name) ? [[from, onward.to]] : []));
  const raw = {
    ...{ surface, points: vectorsOf(vertices.length, (node) => scaled([vertices[node].x, vertices[node].y, vertices[node].z], 1 / surface.scale)), cells: polygonsOf(mesh.triangles.length, (triangle) => mesh.triangles[triangle]) },
    ...{ boundaries: new Map(base.boundaries.map((name) => [name, amongFacets(sidesOf(name))])), origin: `${typeof spacing === "object" ? "adapted" : "graded"} ${origin}`, trusted: true },
  };
  return assembleElements({ ...renumbered(raw), nodeTags: undefined });
}
