// From polygons of any origin to a mesh that is known to be sound.
import { sum } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { formatBytes, formatNumber } from "../../base/text.js";
import { checkArray, checkKeys, listOfLength, nonNegative, positive, refuse } from "../../base/validate.js";
import { EARTH_RADIUS } from "../structured.js";
import { Mesh, polygonArea } from "./mesh.js";
import { Plane, Sphere, type Surface, pointAt } from "./surface.js";
import { Topology, badMesh, polygonsOf } from "./topology.js";
import { type Vector, vectorAt, vectorsOf } from "./vectors.js";

/** Level 9 fits. */
export const MOST_CELLS = 3_000_000;
export const MOST_SIDES = 64;
/** Of a mesh with its geometry and a model on it, roughly. */
export const BYTES_PER_CELL = 1500;
/** Of those, the positions and the topology, which every rank holds whole. */
export const BARE_BYTES_PER_CELL = 220;
/** Corners in single precision can fold a side by this share of the cell's area. */
const FOLD = 1e-4;

export function checkMeshSize(cells: number): void {
  if (cells <= MOST_CELLS) return;
  throw new FoehnError("too-large", { cells }, `A mesh of ${cells} cells needs ${formatBytes(cells * BYTES_PER_CELL)} of memory, and the limit is ${MOST_CELLS} cells.`);
}

export interface RawMesh {
  readonly surface: Surface;
  readonly vertices: Float64Array;
  readonly cells: number;
  /** In either sense. A corner may be repeated at once. */
  cornersOf(cell: number): number[];
  /** The means of the corners by default. */
  readonly centres?: Float64Array;
  readonly edgeVertices?: ArrayLike<number>;
  readonly origin: string;
}

function anticlockwise({ surface, vertices, cornersOf }: RawMesh, cell: number): number[] {
  const listed = cornersOf(cell);
  const count = vertices.length / 3;
  const stray = listed.find((vertex) => !(Number.isInteger(vertex) && vertex >= 0 && vertex < count));
  if (stray !== undefined) throw badMesh("cell", cell, `Cell ${cell} names vertex ${stray}, and the vertices are 0 to ${count - 1}, counted from 0.`);
  const corners = listed.filter((vertex, k) => vertex !== listed[k - 1]);
  if (corners.length > 1 && corners[0] === corners.at(-1)) corners.pop();
  if (corners.length < 3 || corners.length > MOST_SIDES) throw badMesh("cell", cell, `Cell ${cell} has ${corners.length} corners, and a cell has 3 to ${MOST_SIDES}.`);
  const outline = corners.map((vertex) => vectorAt(vertices, vertex));
  const [area, middle] = [polygonArea(surface, outline), surface.mean(outline)];
  const folded = (corner: Vector, k: number): boolean => !(surface.area(middle, corner, outline[(k + 1) % outline.length]) / area > -FOLD);
  if (area === 0 || outline.some(folded) || corners.some((vertex, k) => corners.indexOf(vertex) < k)) {
    throw badMesh("cell", cell, `Cell ${cell} is tangled or has no area: its vertices ${corners.join(", ")} do not run once round its middle.`);
  }
  return area > 0 ? corners : corners.reverse();
}

function checkPoints(points: Float64Array, element: string): void {
  const index = Math.floor(points.findIndex((value) => !Number.isFinite(value)) / 3);
  if (index >= 0) throw badMesh(element, index, `The position of ${element} ${index} is missing or not finite.`);
}

/** A region may have islands. A mesh that has no outer rim must cover its surface, once. */
function checkCover(mesh: Mesh): void {
  const { topology, surface, radius, period } = mesh;
  const { twin, corners, cellOf } = topology;
  const whole = radius === undefined ? (period as readonly number[])[0] * (period as readonly number[])[1] : 4 * Math.PI * radius ** 2;
  const share = sum(mesh.areas()) / whole;
  if (whole === 0) return;
  if (share > 1 + 1e-4) throw badMesh("cell", mesh.cells - 1, `Cells 0 to ${mesh.cells - 1} are tangled: they cover their surface ${formatNumber(share)} times.`);
  const seen = new Set<number>();
  const loops: number[] = [];
  twin.forEach((beyond, first) => {
    const loop: Vector[] = [];
    for (let side = first; beyond < 0 && !seen.has(side); ) {
      seen.add(side);
      loop.push(mesh.corners.at(corners[side]));
      for (side = topology.next(side); twin[side] >= 0; ) side = topology.next(twin[side]);
    }
    if (loop.length > 0) loops.push(polygonArea(surface, loop));
  });
  if (loops.length === 0 || share < 0.5 + 1e-6 || loops.some((area) => area > 1e-6 * whole)) return;
  const [side] = seen;
  throw badMesh("cell", cellOf[side], `The mesh has a hole beside ${mesh.describeCell([cellOf[side]])}, which has no neighbour between vertices ${corners[side]} and ${corners[topology.next(side)]}.`);
}

export function assembleMesh(raw: RawMesh): Mesh {
  const { surface, vertices, cells, origin } = raw;
  checkMeshSize(cells);
  if (cells === 0) throw badMesh("cell", 0, "The mesh has no cell.");
  checkPoints(vertices, "vertex");
  const topology = new Topology(polygonsOf(cells, (cell) => anticlockwise(raw, cell)), vertices.length / 3, raw.edgeVertices);
  const centres = raw.centres ?? vectorsOf(cells, (cell) => surface.mean(topology.sidesOf(cell).map((side) => vectorAt(vertices, topology.corners[side]))));
  checkPoints(centres, "cell");
  const mesh = new Mesh(surface, topology, centres, vertices, origin);
  checkCover(mesh);
  return mesh;
}

export interface PolygonMeshOptions {
  /** Longitude and latitude of each vertex in degrees; on a plane, x and y in metres. */
  vertices: readonly (readonly number[])[];
  /** The vertices of each cell, counted from 0, in either sense. */
  cells: readonly (readonly number[])[];
  /** A point in each cell; the mean of its corners by default. */
  centres?: readonly (readonly number[])[];
  /** In metres; the Earth's by default. */
  radius?: number;
  /** Makes it a plane, which wraps after these lengths along x and y, or not where they are 0. */
  period?: readonly [number, number];
}

/** A mesh from your own vertices and cells, on a sphere or a plane. */
export function polygonMesh(options: PolygonMeshOptions): Mesh {
  checkKeys("polygonMesh", options, ["vertices", "cells", "centres", "radius", "period"]);
  const { cells, centres, period, radius } = options;
  if (period !== undefined && radius !== undefined) refuse("radius", radius, "left out on a plane");
  const surface = period ? new Plane(listOfLength("period", period, 2, "lengths").map((length) => nonNegative("period", length)) as [number, number]) : new Sphere(positive("radius", radius ?? EARTH_RADIUS));
  const pointsOf = (name: string, pairs: readonly (readonly number[])[]): Float64Array =>
    vectorsOf(Array.isArray(pairs) ? pairs.length : refuse(name, pairs, "a list of pairs of numbers"), (index) => {
      checkArray(`${name}[${index}]`, pairs[index], [2], Number.MAX_VALUE);
      return period ? [pairs[index][0], pairs[index][1], 0] : pointAt(pairs[index][0], pairs[index][1]);
    });
  if (!Array.isArray(cells) || !cells.every((corners) => corners?.length >= 0)) refuse("cells", cells, "a list of lists of vertices");
  return assembleMesh({
    surface,
    vertices: pointsOf("vertices", options.vertices),
    cells: cells.length,
    cornersOf: (cell) => Array.from(cells[cell]),
    centres: centres && pointsOf("centres", listOfLength("centres", centres, cells.length, "points")),
    origin: "polygons",
  });
}
