// Regular meshes of a plane, and layers stacked on any.
import { extremes, tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { boolean, checkArray, checkKeys, finite, listOfLength, oneOf, positive, refuse, wholeNumber } from "../../base/validate.js";
import { Sphere } from "../mesh/surface.js";
import { polygonsOf } from "../mesh/topology.js";
import { vectorsOf } from "../mesh/vectors.js";
import { levelShare } from "../terrain-following.js";
import { type RawElements, assembleElements, checkElementCount, surfaceOf } from "./assemble.js";
import { ElementMesh, checkElementMesh } from "./element-mesh.js";
import { shellMesh } from "./shell.js";

export const PLANE_ELEMENTS = ["triangle", "quadrilateral"] as const;
export const OUTLINES = ["hexagon", "triangle"] as const;

/** Nodes from west to east. A row that wraps ends with its first node again. */
type Row = readonly { readonly node: number; readonly x: number }[];

/** @internal The triangles between two rows. */
export function zipped(lower: Row, upper: Row): number[][] {
  const [triangles, ahead]: [number[][], (row: Row, k: number) => number] = [[], (row, k) => row[k].x + (row[k + 1]?.x ?? Infinity)];
  for (let [i, j] = [0, 0]; i + 1 < lower.length || j + 1 < upper.length; ) {
    triangles.push(ahead(lower, i) <= ahead(upper, j) ? [lower[i].node, lower[++i].node, upper[j].node] : [lower[i].node, upper[j + 1].node, upper[j++].node]);
  }
  return triangles;
}

const quadrilaterals = (lower: Row, upper: Row): number[][] => lower.slice(1).map(({ node }, k) => [lower[k].node, node, upper[k + 1].node, upper[k].node]);

/** The diagonals alternate along a row and from row to row, so that they favour no direction. */
const halved = (lower: Row, upper: Row, row: number): number[][] => quadrilaterals(lower, upper).flatMap(([a, b, c, d], k) => ((k + row) % 2 === 0 ? [[a, b, c], [a, c, d]] : [[a, b, d], [b, c, d]]));

/** @internal */
export function meshOfRows(places: readonly { y: number; xs: readonly number[] }[], period: readonly [number, number], join: typeof halved, sides: (points: Float64Array) => RawElements["boundaries"], origin: string): ElementMesh {
  const nodes: number[] = [];
  const rows = places.map(({ y, xs }): Row => {
    const row = xs.map((x) => ({ node: nodes.push(x, y, 0) / 3 - 1, x }));
    return period[0] > 0 ? [...row, { ...row[0], x: row[0].x + period[0] }] : row;
  });
  const [points, cells] = [Float64Array.from(nodes), [...rows.slice(1), ...(period[1] > 0 ? [rows[0]] : [])].flatMap((upper, k) => join(rows[k], upper, k))];
  return assembleElements({ surface: surfaceOf(2, period), points, cells: polygonsOf(cells.length, (cell) => cells[cell]), boundaries: sides(points), origin, trusted: true });
}

/** @internal */
export function endsOf(name: string, ends: readonly number[]): number[] {
  const [low, high] = listOfLength(name, ends, 2, "numbers").map((end) => finite(name, end));
  return high > low ? [low, high] : refuse(name, ends, "a low and then a higher number");
}

export interface RectangleMeshOptions {
  /** The ends in metres, and the number of intervals between them. */
  x: readonly number[];
  y: readonly number[];
  nx: number;
  ny: number;
  /** Triangles by default. Their rows are staggered, so they are equilateral if rows are 0.866 of an interval apart. */
  element?: (typeof PLANE_ELEMENTS)[number];
  /** Instead, so many rows of quadrilaterals in the south, and beyond them the same rectangles cut into right triangles. */
  quadrilateralRows?: number;
  /** Whether x and y wrap. */
  periodic?: readonly boolean[];
}

/** Its boundaries are west, east, south and north. */
export function rectangleMesh(options: RectangleMeshOptions): ElementMesh {
  checkKeys("rectangleMesh", options, ["x", "y", "nx", "ny", "element", "quadrilateralRows", "periodic"]);
  const mixed = options.quadrilateralRows !== undefined;
  if (mixed && options.element !== undefined) throw invalidOption("quadrilateralRows", "quadrilateralRows and element both choose the elements. Leave one out.");
  const [wraps, staggered] = [listOfLength("periodic", options.periodic ?? [false, false], 2, "of true or false").map((each) => boolean("periodic", each)), oneOf("element", options.element ?? "triangle", PLANE_ELEMENTS) === "triangle" && !mixed];
  const [ends, [nx, ny]] = [[endsOf("x", options.x), endsOf("y", options.y)], (["nx", "ny"] as const).map((key, axis) => wholeNumber(key, options[key], wraps[axis] ? 3 : 1))];
  if (staggered && wraps[1] && ny % 2 !== 0) refuse("ny", ny, "even where staggered rows wrap");
  const whole = mixed ? wholeNumber("quadrilateralRows", options.quadrilateralRows, 0, ny) : staggered ? 0 : ny;
  checkElementCount(nx * (2 * ny - whole));
  const join: typeof halved = (lower, upper, row) => (staggered ? zipped : row < whole ? quadrilaterals : halved)(lower, upper, row);
  const along = (axis: number, share: number): number => (share >= 1 ? ends[axis][1] : ends[axis][0] + Math.max(0, share) * (ends[axis][1] - ends[axis][0]));
  const places = Array.from({ length: ny + Number(!wraps[1]) }, (_, row) => {
    const shifted = Number(staggered && row % 2 === 1);
    return { y: along(1, row / ny), xs: Array.from({ length: wraps[0] ? nx : nx + 1 + shifted }, (_, k) => along(0, (k + (wraps[0] ? shifted : -shifted) / 2) / nx)) };
  });
  const sides = (points: Float64Array): RawElements["boundaries"] => new Map(["west", "east", "south", "north"].map((name, k) => [name, (nodes): boolean => nodes.every((node) => points[3 * node + (k >> 1)] === ends[k >> 1][k & 1])]));
  return meshOfRows(places, ends.map(([low, high], axis) => Number(wraps[axis]) * (high - low)) as [number, number], join, sides, "rectangle");
}

export interface EquilateralMeshOptions {
  /** It stands on one of its sides. */
  outline: (typeof OUTLINES)[number];
  /** The length of that in metres, and its number of intervals. */
  side: number;
  intervals: number;
  /** The origin by default. */
  centre?: readonly number[];
}

/** Its boundary is called rim. */
export function equilateralMesh(options: EquilateralMeshOptions): ElementMesh {
  checkKeys("equilateralMesh", options, ["outline", "side", "intervals", "centre"]);
  const [hexagon, count] = [oneOf("outline", options.outline, OUTLINES) === "hexagon", wholeNumber("intervals", options.intervals, 1)];
  const [[x, y], length] = [listOfLength("centre", options.centre ?? [0, 0], 2, "numbers").map((place) => finite("centre", place)), positive("side", options.side) / count];
  checkElementCount((hexagon ? 6 : 1) * count * count);
  const places = Array.from({ length: (hexagon ? 2 : 1) * count + 1 }, (_, row) => {
    const across = hexagon ? 2 * count - Math.abs(row - count) : count - row;
    return { y: y + ((row - (hexagon ? count : count / 3)) * length * Math.sqrt(3)) / 2, xs: Array.from({ length: across + 1 }, (_, k) => x + (k - across / 2) * length) };
  });
  return meshOfRows(places, [0, 0], zipped, () => new Map([["rim", (): boolean => true]]), options.outline);
}

export interface StackedMeshOptions {
  /** The number of layers, and the height of the flat top in metres. */
  layers: number;
  top: number;
  /** A height, or one for each node of the base. 0 by default. */
  ground?: number | ArrayLike<number>;
  /** The thickness of layers at the top over that at the ground, 1 by default; or that of each layer, in any unit. */
  stretch?: number | readonly number[];
  /** Levels from this height up are flat, or spherical on a globe. The top by default. */
  flatAbove?: number;
  /** Cuts each prism in three. */
  tetrahedra?: boolean;
}

/** The height of each level, from 0 to 1. */
function sharesOf(stretch: number | readonly number[], layers: number): Float64Array {
  if (typeof stretch !== "object") return tabulate(layers + 1, (level) => levelShare(level, layers + 1, positive("stretch", stretch)));
  const tops = new Float64Array(layers + 1);
  listOfLength("stretch", stretch, layers, "thicknesses, one for each layer").forEach((thickness, layer) => (tops[layer + 1] = tops[layer] + positive("stretch", thickness)));
  return tops.map((height) => height / tops[layers]);
}

/**
 * Triangles become prisms, and quadrilaterals hexahedra. The base's boundaries rise with it, and ground and top are added.
 * On a globe the columns stand on radii, and the values lie on elements.
 */
export function stackedMesh(base: ElementMesh, options: StackedMeshOptions): ElementMesh {
  checkElementMesh(base);
  checkKeys("stackedMesh", options, ["layers", "top", "ground", "stretch", "flatAbove", "tetrahedra"]);
  const { elements, elements: { nodes, count }, facets, boundaries, origin } = base.primary;
  const [layers, top, cut] = [wholeNumber("layers", options.layers, 1), finite("top", options.top), boolean("tetrahedra", options.tetrahedra ?? false)];
  const given = typeof options.ground === "object" ? options.ground : new Float64Array(nodes).fill(finite("ground", options.ground ?? 0));
  checkArray("ground", given, [nodes], Number.MAX_VALUE);
  const ground = Float64Array.from(given);
  facets.hanging?.settle(ground);
  if (cut && facets.hanging) throw invalidOption("tetrahedra", "Tetrahedra over hanging nodes would not meet. Stack the layers first and refine them then, or leave tetrahedra out.");
  if (base.dimensions !== 2 || elements.start.some((end, k) => end - elements.start[k - 1] > (cut ? 3 : 4))) throw invalidOption("layers", `Layers${cut ? " of tetrahedra" : ""} need a plane of triangles${cut ? "" : " or quadrilaterals"}, and this is: ${base}.`);
  const [flat, [lowest], lid] = [finite("flatAbove", options.flatAbove ?? top), extremes(ground), options.flatAbove === undefined ? "the top" : "flatAbove"];
  if (flat > top) refuse("flatAbove", flat, `at most the top of ${formatNumber(top)} m`);
  const summit = Array.from(ground).findIndex((height) => height >= flat);
  if (summit >= 0) throw invalidOption(lid.replace("the ", ""), `The ground is at ${formatNumber(ground[summit])} m at ${elements.describePlace(elements.at(summit))}, which is not under ${lid} at ${formatNumber(flat)} m. Raise ${lid}.`);
  const pieces = cut ? 3 : 1;
  checkElementCount(pieces * layers * count);
  // A column's nodes lie together, as its neighbours in the vertical do.
  const levels = layers + 1;
  const shares = sharesOf(options.stretch ?? 1, layers);
  const overLowest = tabulate(levels, (level) => (level === layers ? top : lowest + shares[level] * (top - lowest)));
  const heights = tabulate(nodes * levels, (node, own = overLowest[node % levels]) => own + (ground[Math.floor(node / levels)] - lowest) * Math.max(0, (flat - own) / (flat - lowest)));
  if (elements.surface instanceof Sphere) {
    if (cut) throw invalidOption("tetrahedra", "Layers on a globe have curved levels, so they cannot be cut into tetrahedra.");
    if (lowest <= -elements.surface.scale) refuse("ground", lowest, "above the centre of the globe");
    return shellMesh(base.centring === "element" ? base : base.onElements(), layers, heights);
  }
  const points = vectorsOf(nodes * levels, (node, column = Math.floor(node / levels)) => [elements.points[3 * column], elements.points[3 * column + 1], heights[node]]);
  const cells = polygonsOf(pieces * layers * count, (cell) => {
    const prism = Math.floor(cell / pieces);
    const below = Array.from(elements.cornersOf(Math.floor(prism / layers)), (column) => column * levels + (prism % layers));
    // Diagonals follow the order of the columns, so that neighbours choose the same.
    if (cut) below.sort((a, b) => a - b);
    const corners = [...below, ...below.map((node) => node + 1)];
    return cut ? corners.slice(cell % 3, (cell % 3) + 4) : corners;
  });
  const keyOf = (columns: readonly number[]): number => Math.min(...columns) * nodes + Math.max(...columns);
  const walls = [...boundaries].map(([name, sides]) => {
    const keys = new Set(Array.from(sides, (side) => keyOf(facets.nodesOf(side))));
    return [name, (corners: readonly number[]): boolean => corners.some((node) => node % levels !== corners[0] % levels) && keys.has(keyOf(corners.map((node) => Math.floor(node / levels))))] as const;
  });
  const lids = ["ground", "top"].map((name, high) => [name, (corners: readonly number[]): boolean => corners.every((node) => node % levels === high * layers)] as const);
  const taken = lids.find(([name]) => boundaries.has(name));
  if (taken) throw invalidOption("layers", `The base already has a boundary called "${taken[0]}", which layers need for their own. Rename it.`);
  const mesh = assembleElements({ surface: surfaceOf(3, elements.period), points, cells, boundaries: new Map([...walls, ...lids]), origin: `${layers} layers on ${origin}`, trusted: true, hangs: Boolean(facets.hanging) });
  return cut ? mesh : new ElementMesh({ ...mesh.primary, stack: { layers } });
}
