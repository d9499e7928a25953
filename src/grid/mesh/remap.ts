// Linear interpolation between the centres of a mesh's cells.
import { extremes, product } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { pow } from "../../base/math.js";
import { checkArray, refuse } from "../../base/validate.js";
import type { ElementMesh } from "../elements/element-mesh.js";
import { samplingOnGlobe } from "../elements/locate-globe.js";
import { allOf, boxAround, samplingOn } from "../elements/locate.js";
import { locatorOf } from "../elements/locator.js";
import { StructuredGrid, cartesianGrid, lonLatGrid } from "../structured.js";
import { Mesh, checkMesh, requireClosed } from "./mesh.js";
import { Sites } from "./sites.js";
import { Sparse } from "./sparse.js";
import { type Plane, pointAt } from "./surface.js";
import { type Vector, cross, dot, norm } from "./vectors.js";

/** A tenth of a degree fits. */
const MOST_REMAPPED_CELLS = 2 ** 23;
/** The heights at which layers on a globe are sampled. */
const SHELL_LEVELS = 20;

/** @internal It loads nothing that only such a mesh needs. */
export const hasElements = (mesh: unknown): mesh is ElementMesh => mesh instanceof Sites && "primary" in mesh;

/** @internal Its rows are the points, which are found fastest if each is near the last. No value leaves the range of the three that make it. */
export function interpolation(mesh: Mesh, count: number, pointOf: (index: number) => Vector): Sparse {
  requireClosed(mesh, "Interpolation");
  const { topology, surface, topology: { start } } = mesh;
  const spokes = new Float64Array(3 * topology.mostSides);
  let cell = 0;
  return new Sparse(count, (index, add) => {
    const point = pointOf(index);
    let offset = surface.chord(mesh.at(cell), point);
    // A neighbour is nearer if the point lies more than halfway to it.
    for (let side = start[cell]; side < start[cell + 1]; side++) {
      const spoke = surface.chord(mesh.at(cell), mesh.at(topology.neighbour(side)));
      for (let axis = 0; axis < 3; axis++) spokes[3 * (side - start[cell]) + axis] = spoke[axis];
      if (dot(spoke, offset) <= 0.500001 * dot(spoke, spoke)) continue;
      cell = topology.neighbour(side);
      offset = surface.chord(mesh.at(cell), point);
      side = start[cell] - 1;
    }
    const [up, sides] = [surface.up(point), topology.sides(cell)];
    const spoke = (k: number): Vector => [spokes[3 * k], spokes[3 * k + 1], spokes[3 * k + 2]];
    const left = cross(up, offset);
    for (let k = 0; k < sides; k++) {
      const next = (k + 1) % sides;
      const [toFirst, toSecond] = [dot(left, spoke(next)), -dot(left, spoke(k))];
      if (toFirst < 0 || toSecond < 0) continue;
      const whole = Math.max(dot(up, cross(spoke(k), spoke(next))), toFirst + toSecond);
      if (!(whole > 0)) continue;
      add(cell, 1 - (toFirst + toSecond) / whole);
      add(topology.neighbour(start[cell] + k), toFirst / whole);
      add(topology.neighbour(start[cell] + next), toSecond / whole);
      return;
    }
    add(cell, 1);
  });
}

/** @internal */
export function interpolationTo(mesh: Mesh | ElementMesh, target: Mesh | ElementMesh | StructuredGrid): Sparse {
  if (hasElements(mesh)) {
    if (hasElements(target) && mesh.radius === undefined && target.radius === undefined && target.dimensions === mesh.dimensions) {
      const locate = locatorOf(mesh.primary.elements, mesh.centring === "node");
      return new Sparse(target.cells, (site, add) => locate(target.at(site), add));
    }
    if (mesh.radius !== undefined) {
      const fits = target instanceof StructuredGrid && target.radius !== undefined && target.axes.map(({ name }) => name).join() === `${mesh.dimensions === 3 ? "z," : ""}lat,lon`;
      return fits ? samplingOnGlobe(mesh.primary.elements, mesh.centring === "node", target) : refuse("target", String(target), mesh.dimensions === 3 ? "a sphereGrid" : "a lonLatGrid");
    }
    const cartesian = target instanceof StructuredGrid && target.coordinates.join() === mesh.coordinates.join();
    return cartesian ? samplingOn(mesh.primary.elements, mesh.centring === "node", target) : refuse("target", String(target), `a cartesianGrid or an ElementMesh of ${mesh.dimensions} dimensions`);
  }
  checkMesh(mesh);
  if (hasElements(target)) return refuse("target", String(target), "a Mesh or a grid");
  const fits = (target instanceof Mesh || (target instanceof StructuredGrid && target.shape.length === 2)) && (target.radius === undefined) === (mesh.radius === undefined);
  if (!fits) refuse("target", String(target), mesh.radius === undefined ? "a mesh or a grid of two dimensions on a plane" : "a mesh on a sphere, or a longitude-latitude grid");
  if (target instanceof Mesh) return interpolation(mesh, target.cells, (cell) => target.at(cell));
  const [rows, columns] = [target.centres(0), target.centres(1)];
  return interpolation(mesh, target.cells, (flat) => {
    const [row, column] = [rows[Math.floor(flat / columns.length)], columns[flat % columns.length]];
    return mesh.radius === undefined ? [row, column, 0] : pointAt(column, row);
  });
}

/** @internal The ends of a mesh that is not on a sphere, along each axis. */
export function boundsOf(mesh: Mesh | ElementMesh): [number, number][] {
  const [[low, high], { period }] = [boxAround(allOf(hasElements(mesh) ? mesh.primary.elements.points : mesh.corners.points)), mesh.surface as Plane];
  return mesh.coordinates.map((_, axis) => [low[axis], period[axis] > 0 ? low[axis] + period[axis] : high[axis]]);
}

/** @internal Its cells are about `spacing` degrees wide, or metres on a plane. A box gets at least `levels` along z. */
export function regularGridOver(mesh: Mesh | ElementMesh, spacing: number, levels: number = 2): StructuredGrid {
  const [{ radius }, bounds] = [mesh, mesh.radius === undefined ? boundsOf(mesh) : undefined];
  const shape = (bounds?.map(([low, high]) => high - low) ?? [180, 360]).map((length, axis) => Math.max(axis === 2 ? levels : 2, Math.round(length / spacing)));
  if (radius !== undefined) shape[1] = 2 * shape[0];
  const heights = radius !== undefined && hasElements(mesh) && mesh.dimensions === 3 ? extremes(Array.from(allOf(mesh.primary.elements.points), (point) => Math.round(1e3 * (norm(point) - 1) * radius) / 1e3)) : undefined;
  if (heights) shape.unshift(SHELL_LEVELS);
  if (product(shape) > MOST_REMAPPED_CELLS) throw new FoehnError("too-large", { spacing }, `A regular grid with a spacing of ${spacing} has ${shape.join(" x ")} cells, and the limit is ${MOST_REMAPPED_CELLS}.`);
  if (bounds) return cartesianGrid({ shape, bounds });
  const map = lonLatGrid({ shape: shape.slice(-2), radius });
  if (!heights) return map;
  const thickness = (heights[1] - heights[0]) / SHELL_LEVELS;
  return new StructuredGrid([{ name: "z", cells: SHELL_LEVELS, first: heights[0] + thickness / 2, spacing: thickness }, ...map.axes], [["wall", "wall"], ...map.boundary], radius);
}

/** @internal The spacing at which about so many cells cover a mesh of elements. */
export function spacingFor(mesh: ElementMesh, cells: number): number {
  if (mesh.radius !== undefined) return Math.sqrt((180 * 360 * (mesh.dimensions === 3 ? SHELL_LEVELS : 1)) / cells);
  return pow(product(boundsOf(mesh).map(([low, high]) => high - low)) / cells, 1 / mesh.dimensions);
}

/** Values on a mesh, at the cell centres of another mesh or of a grid. It is linear and bounded, and does not conserve. Outside an `ElementMesh` it gives NaN. */
export function remap(mesh: Mesh | ElementMesh, values: ArrayLike<number>, target: Mesh | ElementMesh | StructuredGrid): Float64Array {
  const weights = interpolationTo(mesh, target);
  checkArray("values", values, mesh.shape, Number.MAX_VALUE);
  return weights.apply(values);
}
