// The weights of the C-grid's operators (Peixoto 2016, section 3).
import { tabulate } from "../../base/arrays.js";
import { asin } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { DEGREE } from "../../grid/structured.js";
import { type Mesh, polygonArea, requireTriangles } from "../../grid/mesh/mesh.js";
import { skewnessOf } from "../../grid/mesh/quality.js";
import type { Sites } from "../../grid/mesh/sites.js";
import { type AddEntry, Sparse } from "../../grid/mesh/sparse.js";
import { badMesh } from "../../grid/mesh/topology.js";
import { type Vector, dot, scaled, vectorAt } from "../../grid/mesh/vectors.js";
import { fromNormals, perotVectors } from "../../numerics/mesh/wind.js";
import type { CGridScheme } from "./options.js";

/** Enough for corners that were stored in single precision. */
const MOST_SKEWNESS = 0.01;

export class CGridGeometry {
  /** Where the velocity lies. */
  readonly points: Sites;
  readonly triangleAreas: Float64Array;
  readonly perot: Float64Array;
  /** The three sides that leave each vertex. */
  private readonly spokes: Int32Array;

  constructor(
    readonly mesh: Mesh,
    readonly scheme: Pick<CGridScheme, "velocityPoints" | "edgeDepth" | "vertexDepth" | "tangentialWind" | "kites">,
    user: string = "A C-grid scheme",
  ) {
    requireTriangles(mesh, user);
    for (let edge = 0; edge < mesh.edges; edge++) {
      if (skewnessOf(mesh, edge) <= MOST_SKEWNESS) continue;
      const number = mesh.midpoints().numberOf(edge);
      const problem = mesh.lengths()[edge] > 0 ? `is ${formatNumber(asin(skewnessOf(mesh, edge)) / DEGREE, 2)}° from a right angle to the line between its cells` : "has no length";
      throw badMesh("edge", number, `${user} needs a Voronoi mesh, and ${mesh.midpoints().describeCell([number])} ${problem}.`);
    }
    this.points = scheme.velocityPoints === "voronoi" ? mesh.midpoints() : mesh.crossings();
    this.spokes = new Int32Array(3 * mesh.vertices);
    for (let vertex = 0; vertex < mesh.vertices; vertex++) this.spokes.set(mesh.topology.around(vertex), 3 * vertex);
    this.triangleAreas = tabulate(mesh.vertices, (vertex) => polygonArea(mesh.surface, this.triangle(vertex)));
    this.perot = perotVectors(mesh);
  }

  /** For each side, the signed area of the cell's part at the side's first vertex. Only overlap kites also tile the triangles. */
  kiteAreas(kind: CGridScheme["kites"]): Float64Array {
    const { mesh, mesh: { topology, surface } } = this;
    const tips = kind === "overlap" ? mesh.crossings() : mesh.midpoints();
    return tabulate(topology.corners.length, (side) => {
      const [centre, corner] = [mesh.at(topology.cellOf[side]), mesh.corners.at(topology.corners[side])];
      return surface.area(centre, tips.at(topology.edgeOf[topology.previous(side)]), corner) + surface.area(centre, corner, tips.at(topology.edgeOf[side]));
    });
  }

  /** For each side, the share of the cell's kites that lie between its first side and this one. */
  runningKites(): Float64Array {
    const { topology: { start, cellOf } } = this.mesh;
    const [shares, areas] = [this.kiteAreas(this.scheme.kites), this.mesh.areas()];
    shares.forEach((kite, side) => (shares[side] = side === start[cellOf[side]] ? 0 : shares[side - 1] + kite / areas[cellOf[side]]));
    return shares;
  }

  curl(): Sparse {
    const { mesh, mesh: { topology } } = this;
    return this.overVertices((vertex, side, add) => add(topology.edgeOf[side], (-topology.sign(side) * mesh.spacings()[topology.edgeOf[side]]) / this.triangleAreas[vertex]));
  }

  vertexDepth(): Sparse {
    const { mesh, mesh: { topology: { cellOf } } } = this;
    if (this.scheme.vertexDepth === "barycentric") return new Sparse(mesh.vertices, (vertex, add) => this.addBarycentric(vertex, mesh.corners.at(vertex), add));
    const kites = this.kiteAreas("overlap");
    return this.overVertices((vertex, side, add) => add(cellOf[side], kites[side] / this.triangleAreas[vertex]));
  }

  /** Each row starts with the edge's own two cells. */
  edgeDepth(): Sparse {
    const { mesh, mesh: { topology }, points } = this;
    const mean = this.scheme.edgeDepth === "mean";
    return new Sparse(mesh.edges, (edge, add) => {
      for (let end = 0; end < 2; end++) add(topology.edgeCell(edge, end), mean ? 0.5 : 0);
      if (!mean) this.addBarycentric(topology.edgeVertex(edge, Number(this.along(edge, mesh.crossings().at(edge), points.at(edge)) > 0)), points.at(edge), add);
    });
  }

  /** The kite-weighted mean of a cell's vertices. */
  cellMean(): Sparse {
    const { mesh, mesh: { topology } } = this;
    const kites = this.kiteAreas("overlap");
    return new Sparse(mesh.cells, (cell, add) => topology.sidesOf(cell).forEach((side) => add(topology.corners[side], kites[side] / mesh.areas()[cell])));
  }

  /** The w of u·t = Σ w u. */
  tangentialWeights(): Sparse {
    const { mesh, mesh: { topology }, points, scheme: { tangentialWind } } = this;
    const [lengths, spacings] = [mesh.lengths(), mesh.spacings()];
    if (tangentialWind === "perot") return fromNormals(mesh, points, { direction: (edge) => mesh.tangent(edge, points) }, this.perot);
    const shares = tangentialWind === "trisk" ? this.runningKites() : undefined;
    return new Sparse(mesh.edges, (edge, add) => {
      for (let end = 0; end < 2; end++) {
        const [own, vertex] = [topology.sideOf(edge, end), topology.edgeVertex(edge, end)];
        for (let side = topology.next(own); shares && side !== own; side = topology.next(side)) {
          const passed = shares[side] - shares[own] + Number(side < own);
          add(topology.edgeOf[side], (topology.sign(own) * topology.sign(side) * (0.5 - passed) * lengths[topology.edgeOf[side]]) / spacings[edge]);
        }
        for (let k = 0; !shares && k < 3; k++) {
          const other = topology.edgeOf[this.spokes[3 * vertex + k]];
          const weight = (this.reach(vertex, other) * spacings[other] * dot(mesh.normal(other), mesh.tangent(edge, points))) / this.triangleAreas[vertex];
          add(other, (this.reach(vertex, edge) / lengths[edge]) * weight);
        }
      }
    });
  }

  /** The second vertex's share in linear interpolation to an edge's velocity point. */
  shareOfSecond(edge: number): number {
    return this.along(edge, this.mesh.edgeEnd(edge, 0), this.points.at(edge)) / this.mesh.lengths()[edge];
  }

  /** Adds the weights of the vertices in the gradient on a triangle, along a vector, by Perot's formula from the differences along its edges. */
  addSlope(vertex: number, vector: Vector, add: AddEntry): void {
    const { mesh, mesh: { topology, surface } } = this;
    for (let k = 0; k < 3; k++) {
      const side = this.spokes[3 * vertex + k];
      const edge = topology.edgeOf[side];
      const arm = scaled(surface.projection(mesh.corners.at(vertex), mesh.crossings().at(edge)), mesh.spacings()[edge] / mesh.lengths()[edge] / this.triangleAreas[vertex]);
      add(topology.corners[topology.next(side)], dot(arm, vector));
      add(vertex, -dot(arm, vector));
    }
  }

  perotVector(side: number): Vector {
    return vectorAt(this.perot, side);
  }

  /** The signed distance from a vertex to the triangle's edge that crosses one of its edges. */
  private reach(vertex: number, edge: number): number {
    const { mesh } = this;
    return (mesh.topology.edgeVertex(edge, 0) === vertex ? 1 : -1) * this.along(edge, mesh.corners.at(vertex), mesh.crossings().at(edge));
  }

  /** The distance between two points of an edge's line, negative against its tangent. */
  private along(edge: number, from: Vector, to: Vector): number {
    const { mesh, mesh: { surface } } = this;
    return Math.sign(dot(surface.chord(from, to), mesh.tangent(edge, this.points))) * surface.distance(from, to);
  }

  private triangle(vertex: number): [Vector, Vector, Vector] {
    const centre = (k: number): Vector => this.mesh.at(this.mesh.topology.cellOf[this.spokes[3 * vertex + k]]);
    return [centre(0), centre(1), centre(2)];
  }

  private addBarycentric(vertex: number, point: Vector, add: AddEntry): void {
    this.mesh.surface.barycentric(point, ...this.triangle(vertex)).forEach((weight, k) => add(this.mesh.topology.cellOf[this.spokes[3 * vertex + k]], weight));
  }

  private overVertices(visit: (vertex: number, side: number, add: AddEntry) => void): Sparse {
    return new Sparse(this.mesh.vertices, (vertex, add) => {
      for (let k = 0; k < 3; k++) visit(vertex, this.spokes[3 * vertex + k], add);
    });
  }
}
