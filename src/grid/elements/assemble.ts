// From elements of any origin to a mesh that is known to be sound.
import { tabulate } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { pow } from "../../base/math.js";
import { listOf } from "../../base/text.js";
import { boolean, checkArray, checkKeys, isTable, refuse } from "../../base/validate.js";
import { Mesh } from "../mesh/mesh.js";
import { Plane, Sphere, UNIT_SPHERE } from "../mesh/surface.js";
import { type Polygons, badMesh, polygonsOf } from "../mesh/topology.js";
import { curveOrder } from "../mesh/transform.js";
import { norm, plus, vectorAt, vectorsOf } from "../mesh/vectors.js";
import { ElementMesh } from "./element-mesh.js";
import { Elements, Room, meanOf } from "./elements.js";
import { Facets } from "./facets.js";
import { allOf, boxAround } from "./locate.js";
import { shapeWith } from "./shapes.js";

export const MOST_ELEMENTS = 8_000_000;
/** Of a mesh with its control volumes, while they are made. */
export const BYTES_PER_ELEMENT = 400;
/** Each piece of an element must have this share of the cube of its size. */
const FLATTEST = 1e-13;

export interface RawElements {
  /** On a sphere the points are unit vectors, and the elements must cover it. */
  readonly surface: Plane | Sphere;
  readonly points: Float64Array;
  readonly cells: Polygons;
  /** Whether an outer facet with these nodes has the name. */
  readonly boundaries: ReadonlyMap<string, (nodes: readonly number[]) => boolean>;
  readonly origin: string;
  /** How the source numbers its nodes and its elements, if not from 0. */
  readonly nodeTags?: Int32Array;
  readonly elementTags?: Int32Array;
  /** It was made here, so it has no gap, and no hanging node unless `hangs`. */
  readonly trusted?: boolean;
  readonly hangs?: boolean;
}

export function checkElementCount(elements: number): void {
  if (elements > MOST_ELEMENTS) throw new FoehnError("too-large", { elements }, `The mesh has ${elements} elements, and the limit is ${MOST_ELEMENTS}.`);
}

export const surfaceOf = (dimensions: number, period: readonly [number, number] = [0, 0]): Plane => (dimensions === 2 ? new Plane(period) : new Room(period));

/** The test of a boundary that is given as a list of facets. */
export function amongFacets(facets: Iterable<readonly number[]>): (nodes: readonly number[]) => boolean {
  const keyOf = (nodes: readonly number[]): string => nodes.toSorted((a, b) => a - b).join();
  const keys = new Set(Array.from(facets, keyOf));
  return (nodes) => keys.has(keyOf(nodes));
}

/**
 * Points of a box in upright pencils two spacings wide, row by row; columns stay whole. Kernels then read a few streams that
 * the processor can foresee, and take a fifth less time than along a curve.
 */
function pencilOrder(points: Float64Array): Int32Array {
  const [count, [, high]] = [points.length / 3, boxAround(allOf(points))];
  const width = 2 * pow((high[0] * high[1] * high[2]) / count, 1 / 3) || 1;
  const along = (axis: number) => (a: number, b: number): number => points[3 * a + axis] - points[3 * b + axis];
  const [x, y, z, order] = [along(0), along(1), along(2), new Int32Array(count).map((_, point) => point)];
  const pencils = tabulate(count, (point) => Math.floor(points[3 * point + 1] / width) * Math.ceil(1 + high[0] / width) + Math.floor(points[3 * point] / width));
  order.sort((a, b) => pencils[a] - pencils[b] || y(a, b) || x(a, b) || z(a, b));
  const inColumns = 2 * order.filter((point, k) => k === 0 || x(point, order[k - 1]) !== 0 || y(point, order[k - 1]) !== 0).length <= count;
  return inColumns ? order : order.sort((a, b) => pencils[a] - pencils[b] || z(a, b) || y(a, b) || x(a, b));
}

/** Nodes along a space-filling curve or in pencils, without the unused ones, and elements in the order of their nodes, once each. */
export function renumbered(raw: RawElements): RawElements {
  const { points, cells: { start, corners }, nodeTags, elementTags } = raw;
  const used = Int32Array.from(new Set(corners)).sort();
  const [low] = boxAround(allOf(points));
  // Single precision hides the digit that a file in text has lost.
  const old = (raw.surface instanceof Room ? pencilOrder : curveOrder)(new Float64Array(3 * used.length).map((_, at) => Math.fround(points[3 * used[Math.floor(at / 3)] + (at % 3)] - low[at % 3]))).map((place) => used[place]);
  const numbers = new Int32Array(points.length / 3);
  old.forEach((node, number) => (numbers[node] = number));
  const renamed = corners.map((node) => numbers[node]);
  const sorted = renamed.slice();
  for (let cell = 0; cell + 1 < start.length; cell++) sorted.subarray(start[cell], start[cell + 1]).sort();
  const compare = (a: number, b: number): number => {
    const length = Math.min(start[a + 1] - start[a], start[b + 1] - start[b]);
    for (let k = 0; k < length; k++) if (sorted[start[a] + k] !== sorted[start[b] + k]) return sorted[start[a] + k] - sorted[start[b] + k];
    return start[a + 1] - start[a] - (start[b + 1] - start[b]);
  };
  const order = start.subarray(1).map((_, cell) => cell).sort(compare).filter((cell, k, all) => k === 0 || compare(cell, all[k - 1]) !== 0);
  return {
    ...raw,
    points: vectorsOf(old.length, (node) => vectorAt(points, old[node])),
    cells: polygonsOf(order.length, (cell) => renamed.subarray(start[order[cell]], start[order[cell] + 1])),
    boundaries: new Map([...raw.boundaries].map(([name, has]) => [name, (nodes): boolean => has(nodes.map((node) => old[node]))])),
    nodeTags: old.map((node) => nodeTags?.[node] ?? node),
    elementTags: order.map((cell) => elementTags?.[cell] ?? cell),
  };
}

/** Turns an element that is inside out, in place. */
function orient(elements: Elements, element: number): boolean {
  const outline = elements.outline(element);
  const size = outline.reduce((largest, corner) => Math.max(largest, norm(corner)), 0);
  const floor = FLATTEST * size * size * (elements.dimensions === 3 ? size : 1);
  let [least, most] = [Infinity, -Infinity];
  const note = (volume: number): void => {
    least = Math.min(least, volume);
    most = Math.max(most, volume);
  };
  const corners = elements.cornersOf(element);
  if (elements.surface instanceof Sphere) corners.forEach((node, k) => note(UNIT_SPHERE.area(plus(elements.at(corners[0]), meanOf(outline)), elements.at(node), elements.at(corners[(k + 1) % corners.length]))));
  else elements.eachWedge(element, outline, meanOf(outline), (_facet, _from, _to, _middle, _area, volume) => note(volume));
  if (most < -floor) corners.set(elements.shapeOf(element).mirror.map((corner) => corners[corner]));
  return least > floor || most < -floor;
}

export function assembleElements({ surface, points, cells, boundaries, origin, nodeTags, elementTags, trusted = false, hangs = !trusted }: RawElements): ElementMesh {
  const elements = new Elements(surface, points, cells);
  checkElementCount(elements.count);
  if (elements.count === 0) throw badMesh("cell", 0, "The mesh has no element.");
  const describe = (element: number): string => `${elements.shapeOf(element).name} ${elementTags?.[element] ?? element} (${elements.describePlace(elements.centre(element))})`;
  for (let element = 0; element < elements.count; element++) {
    if (orient(elements, element)) continue;
    const nodes = Array.from(elements.cornersOf(element), (node) => nodeTags?.[node] ?? node);
    throw badMesh("cell", elementTags?.[element] ?? element, `The ${describe(element)} is flat or tangled. Its nodes are ${listOf(nodes)}.`);
  }
  const facets = new Facets(elements, describe);
  if (surface instanceof Sphere && facets.outer.length > 0) throw badMesh("cell", facets.elementOf[facets.outer[0]], `A mesh on a sphere must cover it, and this one has a gap beside ${describe(facets.elementOf[facets.outer[0]])}.`);
  if (hangs) facets.joinHanging(trusted);
  if (!trusted) {
    // Hanging nodes that have lost digits are put back on their hosts, so that every cell is closed.
    for (let axis = 0; axis < 3; axis++) facets.hanging?.settle(points, 3, axis);
    facets.checkOutside();
  }
  const named = [...boundaries].map(([name, has]) => [name, facets.outer.filter((facet) => has(facets.nodesOf(facet)))] as const).filter(([, { length }]) => length > 0);
  return new ElementMesh({ elements, facets, boundaries: new Map(named), tags: nodeTags, origin });
}

export interface ElementMeshOptions {
  /** x and y, or x, y and z, in metres. */
  nodes: readonly (readonly number[])[];
  /** The nodes of each, counted from 0: polygons in either sense, or tetrahedra, pyramids, prisms and hexahedra in Gmsh's order. */
  elements: readonly (readonly number[])[];
  /** The nodes of the outer sides or faces that have each name. */
  boundaries?: Readonly<Record<string, readonly (readonly number[])[]>>;
  /** Puts neighbours near in memory, and drops unused nodes and repeated elements. `node` then tells the old numbers. */
  renumber?: boolean;
}

const listsIn = (name: string, value: unknown): readonly (readonly number[])[] => (Array.isArray(value) && value.every((entry) => entry?.length > 0) ? value : refuse(name, value, "a list of lists of numbers"));

/** From lists, or from a `Mesh` on a plane or a whole sphere, whose vertices become the nodes. */
export function elementMesh(options: ElementMeshOptions | Mesh): ElementMesh {
  if (options instanceof Mesh) {
    const { surface, corners: { points }, topology: { start, corners }, origin } = options;
    return assembleElements({ surface: surface as Plane | Sphere, points, cells: { start, corners }, boundaries: new Map(), origin, trusted: true });
  }
  checkKeys("elementMesh", options, ["nodes", "elements", "boundaries", "renumber"]);
  const [nodes, elements, { boundaries = {}, renumber = false }] = [listsIn("nodes", options.nodes), listsIn("elements", options.elements), options];
  const dimensions = nodes[0]?.length === 3 ? 3 : 2;
  if (!isTable(boundaries)) refuse("boundaries", boundaries, "a table of lists of sides or faces");
  const points = vectorsOf(nodes.length, (node) => (checkArray(`nodes[${node}]`, nodes[node], [dimensions], Number.MAX_VALUE), [nodes[node][0], nodes[node][1], nodes[node][2] ?? 0]));
  const used = new Uint8Array(nodes.length);
  const cells = polygonsOf(elements.length, (element) => {
    const corners = elements[element];
    if (!shapeWith(corners.length, dimensions)) throw badMesh("cell", element, `Element ${element} has ${corners.length} nodes, and one in ${dimensions} dimensions has ${dimensions === 2 ? "3 to 64" : "4, 5, 6 or 8"}.`);
    for (const node of corners) {
      if (!Number.isInteger(node) || used[node] === undefined) throw badMesh("cell", element, `Element ${element} names node ${node}, and the nodes are 0 to ${nodes.length - 1}.`);
      used[node] = 1;
    }
    return corners;
  });
  const raw = { surface: surfaceOf(dimensions), points, cells, boundaries: new Map(Object.entries(boundaries).map(([name, facets]) => [name, amongFacets(listsIn(`boundaries.${name}`, facets))])), origin: "elements" };
  if (!boolean("renumber", renumber) && used.includes(0)) throw badMesh("vertex", used.indexOf(0), `No element has node ${used.indexOf(0)}. Leave it out, or set renumber.`);
  const mesh = assembleElements(renumber ? renumbered(raw) : raw);
  const inside = Object.keys(boundaries).find((name) => !mesh.boundaries.includes(name));
  return inside === undefined ? mesh : refuse(`boundaries.${inside}`, boundaries[inside], "sides or faces on the outside of the mesh");
}
