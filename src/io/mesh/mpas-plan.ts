// A Voronoi mesh with the variables of the MPAS mesh specification 1.0. A sphere has radius 1, as that expects.
import { extremes, tabulate } from "../../base/arrays.js";
import { atan2 } from "../../base/math.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import type { Sites } from "../../grid/mesh/sites.js";
import { dot } from "../../grid/mesh/vectors.js";
import { DEGREE } from "../../grid/structured.js";
import { CGridGeometry } from "../../models/mesh-water/c-grid-geometry.js";
import { type CGridScheme, resolveWaterScheme } from "../../models/mesh-water/options.js";
import type { FilePlan, VariablePlan } from "../netcdf/classic-writer.js";

export function mpasPlan(mesh: Mesh): FilePlan {
  const { topology, surface, surface: { scale }, radius, period } = mesh;
  const geometry = new CGridGeometry(mesh, resolveWaterScheme({}) as CGridScheme, "The MPAS layout");
  const [{ start, columns, weights }, kites, { points: crossings }] = [geometry.tangentialWeights(), geometry.kiteAreas("overlap"), geometry];
  const dimensions: Record<string, number> = { nCells: mesh.cells, nEdges: mesh.edges, nVertices: mesh.vertices, maxEdges: topology.mostSides, maxEdges2: 2 * topology.mostSides, TWO: 2, vertexDegree: 3 };
  const list = (name: string, along: string, value: (element: number) => number, type: VariablePlan["type"] = "float64"): VariablePlan => ({ name, type, dimensions: [along], values: tabulate(dimensions[along], value) });
  const table = (name: string, along: string, across: string, row: (element: number) => ArrayLike<number>, type: VariablePlan["type"]): VariablePlan => {
    const values = new Float64Array(dimensions[along] * dimensions[across]);
    for (let element = 0; element < dimensions[along]; element++) values.set(row(element), element * dimensions[across]);
    return { name, type, dimensions: [along, across], values };
  };
  const indices = (name: string, along: string, across: string, row: (element: number) => number[]): VariablePlan => table(name, along, across, (element) => row(element).map((index) => index + 1), "int32");
  const positions = (element: string, along: string, sites: Sites): VariablePlan[] => [
    ...["lon", "lat"].map((name, axis) => list(name + element, along, (site) => (radius === undefined ? 0 : ((surface.position(sites.at(site))[axis] + (axis === 0 ? 360 : 0)) % 360) * DEGREE))),
    ...[..."xyz"].map((name, axis) => list(name + element, along, (site) => sites.at(site)[axis])),
    list(`indexTo${element}ID`, along, (site) => site + 1, "int32"),
  ];
  // There a cell's edge k ends at its vertex k.
  const arriving = (cell: number): number[] => topology.sidesOf(cell).map((side) => topology.previous(side));
  const [smallest] = extremes(mesh.areas());
  const periods = period ? { is_periodic: "YES", x_period: [period[0]], y_period: [period[1]] } : { is_periodic: "NO", planet_radius: [scale] };
  return {
    dimensions,
    attributes: { Conventions: "MPAS", mesh_spec: "1.0", on_a_sphere: period ? "NO" : "YES", sphere_radius: [period ? 0 : 1], ...periods },
    variables: [
      ...positions("Cell", "nCells", mesh),
      ...positions("Edge", "nEdges", crossings),
      ...positions("Vertex", "nVertices", mesh.corners),
      list("nEdgesOnCell", "nCells", (cell) => topology.sides(cell), "int32"),
      indices("cellsOnCell", "nCells", "maxEdges", (cell) => arriving(cell).map((side) => topology.neighbour(side))),
      indices("edgesOnCell", "nCells", "maxEdges", (cell) => arriving(cell).map((side) => topology.edgeOf[side])),
      indices("verticesOnCell", "nCells", "maxEdges", (cell) => mesh.verticesOf(cell)),
      indices("cellsOnEdge", "nEdges", "TWO", (edge) => mesh.edge(edge).cells),
      indices("verticesOnEdge", "nEdges", "TWO", (edge) => mesh.edge(edge).vertices),
      list("nEdgesOnEdge", "nEdges", (edge) => start[edge + 1] - start[edge], "int32"),
      indices("edgesOnEdge", "nEdges", "maxEdges2", (edge) => Array.from(columns.subarray(start[edge], start[edge + 1]))),
      table("weightsOnEdge", "nEdges", "maxEdges2", (edge) => weights.subarray(start[edge], start[edge + 1]), "float64"),
      indices("cellsOnVertex", "nVertices", "vertexDegree", (vertex) => topology.around(vertex).map((side) => topology.cellOf[side])),
      indices("edgesOnVertex", "nVertices", "vertexDegree", (vertex) => topology.around(vertex).map((side) => topology.edgeOf[side])),
      table("kiteAreasOnVertex", "nVertices", "vertexDegree", (vertex) => topology.around(vertex).map((side) => kites[side] / scale ** 2), "float64"),
      list("areaCell", "nCells", (cell) => mesh.areas()[cell] / scale ** 2),
      list("areaTriangle", "nVertices", (vertex) => geometry.triangleAreas[vertex] / scale ** 2),
      list("dcEdge", "nEdges", (edge) => mesh.spacings()[edge] / scale),
      list("dvEdge", "nEdges", (edge) => mesh.lengths()[edge] / scale),
      list("angleEdge", "nEdges", (edge) => atan2(dot(mesh.normal(edge), surface.north(crossings.at(edge))), dot(mesh.normal(edge), surface.east(crossings.at(edge))))),
      list("meshDensity", "nCells", (cell) => (smallest / mesh.areas()[cell]) ** 2),
    ],
  };
}
