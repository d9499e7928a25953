// The weights of FIM's operators (Bao et al. 2012, §3b to §3d).
import { CellLink, CellWeight, EdgeWeight, KEPT_EDGES, SIDES } from "../../../assembly/fim/records.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import type { Topology } from "../../grid/mesh/topology.js";
import { type Vector, cross, dot, plus, unit } from "../../grid/mesh/vectors.js";
import type { FimScheme } from "./options.js";

/** A vector at `from`, carried along the great circle to `to`. */
const carried = (vector: Vector, from: Vector, to: Vector): Vector => plus(vector, plus(from, to), -dot(vector, to) / (1 + dot(from, to)));

const THIRDS = [1 / 3, 1 / 3, 1 / 3];

/** The weights of three points that are exact at a fourth for a linear field. The rim of a rank's part lacks points, and its values go unused. */
function barycentric(point: Vector, a: Vector, b: Vector, c: Vector): readonly number[] {
  const areas = [cross(b, c), cross(c, a), cross(a, b)].map((normal) => dot(point, normal));
  const whole = areas[0] + areas[1] + areas[2];
  return areas.every((area) => Math.abs(area) < 2 * Math.abs(whole)) ? areas.map((area) => area / whole) : THIRDS;
}

/** For each side of the whole mesh: 1 if its cell keeps the edge. Every planar graph has such a choice with at most three to a cell. */
function keptSides(mesh: Mesh): Uint8Array {
  const { topology, topology: { twin, cellOf, firstSide }, cells } = mesh;
  const [kept, counts] = [new Uint8Array(twin.length), new Int32Array(cells)];
  // Nearly every hexagon has three neighbours that lie further along any one direction.
  const along = (side: number): number => dot(mesh.at(cellOf[side]), [0.13, 0.29, 0.95]);
  for (const side of firstSide) {
    const chosen = along(side) < along(twin[side]) ? side : twin[side];
    kept[chosen] = 1;
    counts[cellOf[chosen]]++;
  }
  const [reachedBy, seenIn] = [new Int32Array(cells), new Int32Array(cells)];
  for (let cell = 0, search = 1; cell < cells; cell++) {
    // A cell with too many passes one along kept edges to the nearest that has room.
    for (; counts[cell] > KEPT_EDGES; search++) {
      const queue = [cell];
      seenIn[cell] = search;
      let found: number;
      for (let at = 0; counts[(found = queue[at])] >= KEPT_EDGES; at++) {
        for (const side of topology.sidesOf(found)) {
          const next = topology.neighbour(side);
          if (!kept[side] || seenIn[next] === search) continue;
          [seenIn[next], reachedBy[next]] = [search, side];
          queue.push(next);
        }
      }
      counts[found]++;
      counts[cell]--;
      for (; found !== cell; found = cellOf[reachedBy[found]]) [kept[reachedBy[found]], kept[twin[reachedBy[found]]]] = [0, 1];
    }
  }
  return kept;
}

/** Rows by `CellLink` and `CellWeight` for the cells of a mesh, or of a rank's part of one. */
export class FimGeometry {
  /** For each side: which of its cell's kept edges it is, or -1. */
  private readonly places: Int8Array;
  private readonly frames: readonly (readonly Vector[])[];
  private readonly topology: Topology;

  constructor(
    readonly mesh: Mesh,
    private readonly rotation: number,
    private readonly vertices: FimScheme["vertices"],
  ) {
    const [{ topology, whole, surface }, kept] = [mesh, keptSides(mesh.whole)];
    [this.topology, this.places] = [topology, new Int8Array(topology.corners.length)];
    for (let cell = 0; cell < mesh.cells; cell++) {
      let count = 0;
      topology.sidesOf(cell).forEach((side, k) => (this.places[side] = kept[whole.topology.start[mesh.numberOf(cell)] + k] ? count++ : -1));
    }
    this.frames = Array.from({ length: mesh.cells }, (_, cell) => [surface.east(mesh.at(cell)), surface.north(mesh.at(cell))]);
  }

  /** The distances are those between columns, and between the three fields of edges. */
  links(cell: number, columnStep: number, edgeStep: number): number[] {
    const { topology, places } = this;
    const row = new Array<number>(CellLink.Size).fill(cell * columnStep).fill(cell, CellLink.Number, CellLink.Number + SIDES);
    topology.sidesOf(cell).forEach((side, k) => {
      const [beyond, place] = [topology.neighbour(side), places[side]];
      row[CellLink.Neighbour + k] = beyond * columnStep;
      row[CellLink.Number + k] = beyond;
      row[CellLink.Edge + k] = place >= 0 ? cell * columnStep + place * edgeStep : beyond * columnStep + Math.max(0, places[topology.twin[side]]) * edgeStep;
      if (place >= 0) this.stencilOf(side).slice(1).forEach((other, which) => (row[CellLink.Kept + 3 * place + which] = other * columnStep));
    });
    // A pentagon's sixth side must read a value that is sound.
    row[CellLink.Edge + SIDES - 1] = row[CellLink.Edge + (topology.sides(cell) === SIDES ? SIDES - 1 : 0)];
    return row;
  }

  weights(cell: number): Float64Array {
    const { mesh, mesh: { surface }, topology, frames } = this;
    const [row, sides, centre, [east, north], area] = [new Float64Array(CellWeight.Size), topology.sidesOf(cell), mesh.at(cell), frames[cell], mesh.areas()[cell]];
    const corners = mesh.outline(cell);
    const mapped = corners.map((corner) => [east, north].map((axis) => (2 * surface.scale * dot(corner, axis)) / (1 + dot(corner, centre))));
    const at = <T>(list: readonly T[], k: number): T => list[(k + list.length) % list.length];
    const normals = mapped.map(([x, y], k) => [at(mapped, k + 1)[1] - y, x - at(mapped, k + 1)[0]]);
    const shares = sides.map((side, k) => this.sharesOf(side, corners[k], at(corners, k + 1)));
    let spacings = 0;
    sides.forEach((side, k) => {
      const [beyond, place] = [topology.neighbour(side), this.places[side]];
      const [length, spacing, theirEast] = [surface.distance(corners[k], at(corners, k + 1)), surface.distance(centre, mesh.at(beyond)), carried(frames[beyond][0], mesh.at(beyond), centre)];
      row[CellWeight.Outward + k] = (place >= 0 ? 1 : -1) / area;
      // A neighbour counts in the value on its own edge, and in those on the two beside it.
      for (const axis of [0, 1]) {
        row[CellWeight.East + SIDES * axis + k] = (shares[k][1] * normals[k][axis] + at(shares, k + 1)[2] * at(normals, k + 1)[axis] + at(shares, k - 1)[3] * at(normals, k - 1)[axis]) / area;
        row[CellWeight.OwnEast + axis] -= row[CellWeight.East + SIDES * axis + k];
      }
      row[CellWeight.Cosine + k] = dot(theirEast, east);
      row[CellWeight.Sine + k] = dot(theirEast, north);
      row[CellWeight.Contact + k] = (2 * length) / area;
      spacings += spacing;
      if (place < 0) return;
      const [middle, normal] = [surface.midpoint(corners[k], at(corners, k + 1)), unit(cross(at(corners, k + 1), corners[k]))];
      const winds = this.stencilOf(side).flatMap((other, which) => frames[other].map((axis) => length * shares[k][which] * dot(carried(axis, mesh.at(other), middle), normal)));
      row.set([...winds, ...shares[k].slice(1), 1 / (length * spacing || 1)], CellWeight.Kept + place * EdgeWeight.Size);
    });
    row.set([1 / sides.length, 2 * this.rotation * centre[2], sides.length / (spacings || 1)], CellWeight.PerSides);
    return row;
  }

  /** The weights of a side's stencil in the mean of the values at its two ends. */
  private sharesOf(side: number, from: Vector, to: Vector): number[] {
    const [own, beyond, left, right] = this.stencilOf(side).map((cell) => this.mesh.at(cell));
    const weightsAt = this.vertices === "plain" ? (): readonly number[] => THIRDS : barycentric;
    const [first, second] = [weightsAt(from, own, beyond, left), weightsAt(to, own, beyond, right)];
    return [(first[0] + second[0]) / 2, (first[1] + second[1]) / 2, first[2] / 2, second[2] / 2];
  }

  /** The cells on the two sides of an edge, and the two that flank it. */
  private stencilOf(side: number): number[] {
    const { topology } = this;
    return [topology.cellOf[side], ...[side, topology.previous(side), topology.next(side)].map((each) => topology.neighbour(each))];
  }
}
