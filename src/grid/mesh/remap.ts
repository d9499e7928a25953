// Linear interpolation between the centres of a mesh's cells.
import { extremes } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { checkArray, refuse } from "../../base/validate.js";
import { StructuredGrid, cartesianGrid, lonLatGrid } from "../structured.js";
import { Mesh, checkMesh, requireClosed } from "./mesh.js";
import { Sparse } from "./sparse.js";
import { pointAt } from "./surface.js";
import { type Vector, cross, dot } from "./vectors.js";

/** A tenth of a degree fits. */
const MOST_REMAPPED_CELLS = 2 ** 23;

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
export function interpolationTo(mesh: Mesh, target: Mesh | StructuredGrid): Sparse {
  checkMesh(mesh);
  const fits = (target instanceof Mesh || (target instanceof StructuredGrid && target.shape.length === 2)) && (target.radius === undefined) === (mesh.radius === undefined);
  if (!fits) refuse("target", String(target), mesh.radius === undefined ? "a mesh or a grid of two dimensions on a plane" : "a mesh on a sphere, or a longitude-latitude grid");
  if (target instanceof Mesh) return interpolation(mesh, target.cells, (cell) => target.at(cell));
  const [rows, columns] = [target.centres(0), target.centres(1)];
  return interpolation(mesh, target.cells, (flat) => {
    const [row, column] = [rows[Math.floor(flat / columns.length)], columns[flat % columns.length]];
    return mesh.radius === undefined ? [row, column, 0] : pointAt(column, row);
  });
}

/** @internal Its cells are about `spacing` degrees wide, or metres on a plane. */
export function regularGridOver(mesh: Mesh, spacing: number): StructuredGrid {
  const { period, radius } = mesh;
  const shape = (period ?? [180, 360]).map((length) => Math.max(2, Math.round(length / spacing)));
  if (radius !== undefined) shape[1] = 2 * shape[0];
  if (shape[0] * shape[1] > MOST_REMAPPED_CELLS) throw new FoehnError("too-large", { spacing }, `A regular grid with a spacing of ${spacing} has ${shape.join(" x ")} cells, and the limit is ${MOST_REMAPPED_CELLS}.`);
  const lowest = (axis: number): number => extremes(mesh.sample((position) => position[axis], "vertex"))[0];
  return period ? cartesianGrid({ shape, bounds: period.map((length, axis) => [lowest(axis), lowest(axis) + length]) }) : lonLatGrid({ shape, radius });
}

/** Values on a mesh, at the cell centres of another mesh or of a grid. It is linear and bounded, and does not conserve. */
export function remap(mesh: Mesh, values: ArrayLike<number>, target: Mesh | StructuredGrid): Float64Array {
  const weights = interpolationTo(mesh, target);
  checkArray("values", values, mesh.shape, Number.MAX_VALUE);
  return weights.apply(values);
}
