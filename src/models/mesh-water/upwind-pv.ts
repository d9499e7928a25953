import type { SiteSpace } from "../../grid/mesh/site-space.js";
import { type AddEntry, Sparse } from "../../grid/mesh/sparse.js";
import { type Vector, scaled } from "../../grid/mesh/vectors.js";
import type { Field } from "../../grid/space.js";
import type { CGridGeometry } from "./c-grid-geometry.js";
import type { CGridScheme } from "./options.js";

/** The two linear functions of the vertices' PV that the kernel takes: slopes along the normal and the tangent, or values from the two vertices. */
function ingredients(geometry: CGridGeometry, form: CGridScheme["edgePv"]): Sparse[] {
  const { mesh, mesh: { topology, surface }, points } = geometry;
  const overEnds = (visit: (edge: number, end: number, add: AddEntry) => void): Sparse => new Sparse(mesh.edges, (edge, add) => [0, 1].forEach((end) => visit(edge, end, add)));
  // Peixoto's form. Its gradient does not see PV that alternates between neighbouring vertices, so it leaves that undamped.
  if (form === "apvm-perot") {
    const directions = [(edge: number): Vector => mesh.normal(edge), (edge: number): Vector => mesh.tangent(edge, points)];
    return directions.map((direction) => overEnds((edge, end, add) => geometry.addSlope(topology.edgeVertex(edge, end), scaled(direction(edge), 0.5), add)));
  }
  // As in MPAS (Ringler et al. 2010).
  if (form === "apvm") {
    const mean = geometry.cellMean();
    return [
      overEnds((edge, end, add) => mean.each(topology.edgeCell(edge, end), add, (2 * end - 1) / mesh.spacings()[edge])),
      overEnds((edge, end, add) => add(topology.edgeVertex(edge, end), (2 * end - 1) / mesh.lengths()[edge])),
    ];
  }
  return [0, 1].map((end) =>
    new Sparse(mesh.edges, (edge, add) => {
      add(topology.edgeVertex(edge, end), 1);
      geometry.addSlope(topology.edgeVertex(edge, end), surface.offset(mesh.edgeEnd(edge, end), points.at(edge)), add);
    }),
  );
}

/** Returns what moves the edges' PV upwind, given the velocity and the step. */
export function upwindPv(geometry: CGridGeometry, { edgePv, upwinding }: CGridScheme, edges: SiteSpace, atVertices: Field, atEdges: Field): (u: Field, dt: number) => void {
  const [findTangential, findFirst, findSecond] = [geometry.tangentialWeights(), ...ingredients(geometry, edgePv)].map((matrix) => edges.kernelOf(matrix));
  const [tangential, first, second] = [edges.field(), edges.field(), edges.field()];
  const run = edges.task(edgePv === "clust" ? "blendUpwindPv" : "anticipatePv", 0.25);
  return (u, dt): void => {
    findTangential(tangential, u);
    findFirst(first, atVertices);
    findSecond(second, atVertices);
    run(atEdges.address, u.address, tangential.address, first.address, second.address, edgePv === "clust" ? upwinding : upwinding * dt);
  };
}
