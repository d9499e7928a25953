import type { Mesh } from "../../grid/mesh/mesh.js";
import { Sparse } from "../../grid/mesh/sparse.js";

/** The divergence of the differences across a cell's edges (Peixoto 2016, section 3.6). It is consistent on Voronoi meshes only. */
export function cellLaplacian(mesh: Mesh): Sparse {
  const { topology } = mesh;
  return new Sparse(mesh.cells, (cell, add) => {
    for (const side of topology.sidesOf(cell)) {
      const weight = mesh.lengths()[topology.edgeOf[side]] / mesh.spacings()[topology.edgeOf[side]] / mesh.areas()[cell];
      add(cell, -weight);
      add(topology.neighbour(side), weight);
    }
  });
}
