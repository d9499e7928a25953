// The control volumes round the nodes of a triangulation, through the triangles' centres and the edges' midpoints,
// and the operators of Pudykiewicz's scheme on them.
import { NodalSlot } from "../../../assembly/mesh/records.js";
import { sumOf, tabulate } from "../../base/arrays.js";
import { boolean, nonNegative } from "../../base/validate.js";
import { type Mesh, requireTriangles } from "../../grid/mesh/mesh.js";
import type { SiteSpace } from "../../grid/mesh/site-space.js";
import { Sparse } from "../../grid/mesh/sparse.js";
import { ORIGIN, type Vector, cross, dot, norm, plus, unit, vectorAt, vectorsOf } from "../../grid/mesh/vectors.js";

export interface NodalOptions {
  /** The nodal gradient in a face value is this multiple of the true one. 1.5 by default, as in the paper. */
  gradientFactor?: number;
  /** Takes the paper's weights (0.25, 0.75) for that gradient in the divergence and the curl, and not (-0.75, 0.75). */
  printedWeights?: boolean;
}

export const NODAL_KEYS = ["gradientFactor", "printedWeights"] as const;
/** RK4 takes frequencies up to 2.83 per step, and the scheme's highest is about 1.5 times the speed over the spacing. */
export const NODAL_COURANT_LIMIT = 1.8;

/** @internal */
export class MedianDual {
  readonly areas: Float64Array;
  /** For each edge, the normals and the tangents of its two segments, times their lengths. */
  private readonly normals: Float64Array;
  private readonly tangents: Float64Array;

  constructor(readonly mesh: Mesh) {
    requireTriangles(mesh, "The nodal scheme");
    const { topology, surface } = mesh;
    const middles = vectorsOf(mesh.vertices, (vertex) => surface.mean(topology.around(vertex).map((side) => mesh.at(topology.cellOf[side]))));
    const path = (edge: number): Vector[] => [vectorAt(middles, topology.edgeVertex(edge, 0)), mesh.crossings().at(edge), vectorAt(middles, topology.edgeVertex(edge, 1))];
    const overSegments = (direction: (chord: Vector, from: Vector) => Vector): Float64Array =>
      vectorsOf(mesh.edges, (edge) => {
        const [a, m, b] = path(edge);
        return plus(plus(ORIGIN, unit(direction(surface.chord(a, m), a)), surface.distance(a, m)), unit(direction(surface.chord(m, b), m)), surface.distance(m, b));
      });
    this.normals = overSegments((chord, from) => cross(chord, surface.up(from)));
    this.tangents = overSegments((chord) => chord);
    this.areas = new Float64Array(mesh.cells);
    topology.cellOf.forEach((node, side) => {
      const [a, m, b] = path(topology.edgeOf[side]);
      this.areas[node] += topology.sign(side) * (surface.area(mesh.at(node), a, m) + surface.area(mesh.at(node), m, b));
    });
  }

  /** One over the distance to the nearest node. */
  perSpacing(): Float64Array {
    const { mesh, mesh: { topology } } = this;
    return tabulate(mesh.cells, (node) => 1 / Math.min(...topology.sidesOf(node).map((side) => mesh.spacings()[topology.edgeOf[side]])));
  }

  /** With the cotangents of the angles that face each edge. */
  laplacian(): Sparse {
    const { mesh, mesh: { topology, surface } } = this;
    return new Sparse(mesh.cells, (node, add) => {
      for (const side of topology.sidesOf(node)) {
        const cotangents = sumOf(2, (which) => {
          const facing = mesh.at(topology.neighbour(which === 0 ? topology.previous(side) : topology.next(side)));
          const [a, b] = [surface.chord(facing, mesh.at(node)), surface.chord(facing, mesh.at(topology.neighbour(side)))];
          return dot(a, b) / norm(cross(a, b));
        });
        add(node, -cotangents / 2 / this.areas[node]);
        add(topology.neighbour(side), cotangents / 2 / this.areas[node]);
      }
    });
  }

  /** The words of `NodalSlot` that hold the geometry. */
  tables(nodes: SiteSpace, edges: SiteSpace, options: NodalOptions): Record<number, number> {
    const { topology } = this.mesh;
    const half = nonNegative("gradientFactor", options.gradientFactor ?? 1.5) / 2;
    const faces = this.faceValues(-half, half);
    const weights = edges.weightsOf(faces, faces.width);
    const sides = topology.mostSides;
    return {
      [NodalSlot.Sides]: sides,
      [NodalSlot.Stencil]: faces.width,
      [NodalSlot.FaceLinks]: edges.linksOf(faces, faces.width),
      [NodalSlot.FaceWeights]: boolean("printedWeights", options.printedWeights ?? false) ? edges.weightsOf(this.faceValues(1 - half, half), faces.width) : weights,
      [NodalSlot.GradientWeights]: weights,
      [NodalSlot.FaceVectors]: edges.weights(6, (edge, row) => row.set([...vectorAt(this.normals, edge), ...vectorAt(this.tangents, edge)])),
      [NodalSlot.CellLinks]: nodes.links(sides, (node, row) => row.forEach((_, k) => (row[k] = topology.edgeOf[topology.sideAt(node, k)]))),
      [NodalSlot.CellWeights]: nodes.weights(4 * sides, (node, row) =>
        topology.sidesOf(node).forEach((side, k) => row.set([1, ...vectorAt(this.normals, topology.edgeOf[side])].map((value) => (value * topology.sign(side)) / this.areas[node]), 4 * k)),
      ),
      [NodalSlot.Flux]: edges.field().address,
    };
  }

  /** Cubic Hermite interpolation to the middle of each edge, with nodal gradients Σ (own ψ_i + other ψ_j) γ_ij. */
  private faceValues(own: number, other: number): Sparse {
    const { mesh, mesh: { topology, surface } } = this;
    return new Sparse(mesh.edges, (edge, add) => {
      for (let end = 0; end < 2; end++) {
        const node = topology.edgeCell(edge, end);
        const toward = surface.offset(mesh.at(node), mesh.edgeCentre(edge, 1 - end));
        add(node, 0.5);
        for (let side = topology.start[node]; side < topology.start[node + 1]; side++) {
          const slope = (topology.sign(side) * dot(toward, vectorAt(this.normals, topology.edgeOf[side]))) / (8 * this.areas[node]);
          add(node, own * slope);
          add(topology.neighbour(side), other * slope);
        }
      }
    });
  }
}
