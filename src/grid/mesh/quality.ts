import { extremes, sumOf, tabulate } from "../../base/arrays.js";
import { pow } from "../../base/math.js";
import { type Mesh, checkMesh } from "./mesh.js";
import { ORIGIN, dot, norm, plus, unit } from "./vectors.js";

/** Lengths are in metres. Ratios are over the edges that have two cells. */
export interface MeshQuality {
  readonly cells: number;
  readonly edges: number;
  readonly vertices: number;
  readonly boundaryEdges: number;
  readonly area: number;
  readonly smallestArea: number;
  readonly largestArea: number;
  /** Between neighbouring centres. */
  readonly meanSpacing: number;
  /** The least spacing over the greatest. */
  readonly spacingRatio: number;
  /** The largest distance from an edge's midpoint to the midpoint between its centres, over its length (Peixoto 2016). */
  readonly midpointGap: number;
  /** The sum of the fourth powers of those gaps, which Heikes and Randall 1995 minimise. */
  readonly gapCost: number;
  /** The largest distance from a centre to its cell's centroid, over the root of the area. */
  readonly centroidOffset: number;
  /** The largest cosine between an edge and the line through its centres; 0 on a Voronoi mesh. */
  readonly skewness: number;
}

/** @internal */
export function skewnessOf(mesh: Mesh, edge: number): number {
  const { surface } = mesh;
  return Math.abs(dot(unit(surface.chord(mesh.edgeCentre(edge, 0), mesh.edgeCentre(edge, 1))), unit(surface.chord(mesh.edgeEnd(edge, 0), mesh.edgeEnd(edge, 1)))));
}

function centroidOffset(mesh: Mesh, cell: number): number {
  const { surface, topology } = mesh;
  const [centre, area, outline] = [mesh.at(cell), mesh.areas()[cell], mesh.outline(cell)];
  // By Gauss's theorem on a sphere, and triangle by triangle on a plane.
  const moment = topology.sidesOf(cell).reduce((sum, side, k) => {
    const [a, b, edge] = [outline[k], outline[(k + 1) % outline.length], topology.edgeOf[side]];
    if (mesh.radius === undefined) return plus(sum, plus(surface.chord(centre, a), surface.chord(centre, b)), surface.area(centre, a, b) / 3 / area);
    return plus(sum, mesh.normal(edge), -topology.sign(side) * mesh.lengths()[edge]);
  }, ORIGIN);
  return (mesh.radius === undefined ? norm(moment) : surface.distance(centre, unit(moment))) / Math.sqrt(area);
}

/** A mesh's counts and sizes, and how far it is from regular. */
export function meshQuality(mesh: Mesh): MeshQuality {
  checkMesh(mesh);
  const { cells, edges, vertices, surface, topology, meanSpacing } = mesh;
  const inner = topology.firstSide.filter((side) => topology.twin[side] >= 0).map((side) => topology.edgeOf[side]);
  const onInner = (value: (edge: number) => number): Float64Array => tabulate(inner.length, (k) => value(inner[k]));
  const largest = (values: Float64Array): number => Math.max(0, extremes(values)[1]);
  const gaps = onInner((edge) => surface.distance(mesh.midpoints().at(edge), mesh.crossings().at(edge)) / mesh.lengths()[edge]);
  const [[smallestArea, largestArea], [nearest, farthest]] = [extremes(mesh.areas()), extremes(onInner((edge) => mesh.spacings()[edge]))];
  return {
    cells,
    edges,
    vertices,
    boundaryEdges: edges - inner.length,
    area: sumOf(cells, (cell) => mesh.areas()[cell]),
    smallestArea,
    largestArea,
    meanSpacing,
    spacingRatio: inner.length > 0 ? nearest / farthest : 1,
    midpointGap: largest(gaps),
    gapCost: sumOf(gaps.length, (k) => pow(gaps[k], 4)),
    centroidOffset: largest(tabulate(cells, (cell) => centroidOffset(mesh, cell))),
    skewness: largest(onInner((edge) => skewnessOf(mesh, edge))),
  };
}
