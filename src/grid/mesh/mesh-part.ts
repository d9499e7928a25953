// One rank's part of a mesh, as a mesh with numbers of its own. The rank owns a stretch of a space-filling curve, and
// also computes some rings round that, so that one exchange serves a whole stage. Whatever is set up or computed near
// the rim is wrong, and may be NaN; the rings are wide enough that it never reaches the rank's own sites.
import type { Ranks } from "../../runtime/ranks.js";
import { Mesh, type MeshShares } from "./mesh.js";
import { ownersAlongCurve } from "./owners.js";
import { SiteShare, dealt } from "./site-share.js";
import { Topology, polygonsOf } from "./topology.js";
import { type Vector, vectorsOf } from "./vectors.js";

type Shares = MeshShares["shares"];

/** It walks round cells and vertices in the whole mesh's order, so that sums keep their bits. At the rim a cell is its own neighbour. */
class PartTopology extends Topology {
  override readonly mostSides: number;
  private readonly onRim: Uint8Array;

  constructor(whole: Topology, { cell: { numbers: cells }, edge: { numbers: edges }, vertex }: Shares) {
    const vertexOf = vertex.sitesByNumber();
    const polygons = polygonsOf(cells.length, (cell) => whole.sidesOf(cells[cell]).map((side) => vertexOf[whole.corners[side]]));
    const ends = new Int32Array(2 * edges.length).map((_, at) => vertexOf[whole.edgeVertex(edges[at >> 1], at & 1)]);
    super(polygons, vertex.numbers.length, ends, cells.map((_, cell) => cell).sort((a, b) => cells[a] - cells[b]));
    this.mostSides = whole.mostSides;
    this.onRim = new Uint8Array(this.vertices);
    this.twin.forEach((twin, side) => {
      if (twin < 0) [this.twin[side], this.onRim[this.corners[side]]] = [side, 1];
    });
  }

  override atRim(cell: number): boolean {
    return this.sidesOf(cell).some((side) => this.onRim[this.corners[side]] === 1);
  }

  /** At the rim one side stands for the three that schemes expect. */
  override around(vertex: number): number[] {
    return this.onRim[vertex] ? [0, 1, 2].map(() => this.leaving[vertex]) : super.around(vertex);
  }
}

class MeshPart extends Mesh {
  constructor(whole: Mesh, shares: Shares) {
    const [centres, corners] = (["cell", "vertex"] as const).map((location) => vectorsOf(shares[location].numbers.length, (site) => whole.sitesAt(location).at(shares[location].numbers[site])));
    super(whole.surface, new PartTopology(whole.topology, shares), centres, corners, whole.origin, { whole, shares });
  }

  override get meanSpacing(): number {
    return this.whole.meanSpacing;
  }

  /** Also beyond the rim, so that formulas are evaluated only where one process would evaluate them. */
  override edgeCentre(edge: number, end: number): Vector {
    const { whole, topology: { firstSide, twin, cellOf, start } } = this;
    const side = firstSide[edge];
    if (end === 0 || twin[side] !== side) return super.edgeCentre(edge, end);
    const beyond = whole.topology.neighbour(whole.topology.start[this.numberOf(cellOf[side])] + side - start[cellOf[side]]);
    return beyond < 0 ? this.at(cellOf[side]) : whole.at(beyond);
  }
}

/** Adds the cells that share a vertex with a marked one, so many times. */
function widen({ corners, cellOf, vertices }: Topology, marks: Uint8Array, rings: number): void {
  const touched = new Uint8Array(vertices);
  for (let ring = 0; ring < rings; ring++) {
    for (let side = 0; side < corners.length; side++) touched[corners[side]] |= marks[cellOf[side]];
    for (let side = 0; side < corners.length; side++) marks[cellOf[side]] |= touched[corners[side]];
  }
}

/** The edges or vertices of some cells, as those meet them, and then `others`. */
function metBy({ start }: Topology, cells: Int32Array, ofSide: Int32Array, count: number, others: ArrayLike<number> = []): Int32Array {
  const [seen, met] = [new Uint8Array(count), new Int32Array(count)];
  let found = 0;
  for (const cell of cells) {
    for (let side = start[cell]; side < start[cell + 1]; side++) {
      if (!seen[ofSide[side]]) met[found++] = ofSide[side];
      seen[ofSide[side]] = 1;
    }
  }
  met.set(others, found);
  return met.subarray(0, found + others.length);
}

/**
 * The mesh itself where there is one rank. `rings` is how many layers of cells that share a vertex a result depends on,
 * from one exchange to the next.
 */
export function meshPartFor(mesh: Mesh, ranks: Ranks | undefined, rings: number): Mesh {
  if (!ranks) return mesh;
  const { topology, cells, edges, vertices } = mesh;
  const { order, owners } = ownersAlongCurve(mesh, ranks);
  const marks = new Uint8Array(cells).map((_, cell) => Number(owners[cell] === ranks.rank));
  // An edge or a vertex goes with one of its cells, and the others lie one ring out.
  widen(topology, marks, rings + 1);
  const held = order.filter((cell) => marks[cell]);
  // A file may list vertices that no cell has. They go with cell 0.
  const strays: number[] = [];
  if (owners[0] === ranks.rank) topology.leaving.forEach((side, vertex) => side < 0 && strays.push(vertex));
  const shareOf = (total: number, sites: Int32Array, cellAt: (site: number) => number): SiteShare => new SiteShare(ranks, total, dealt(sites, ranks.size, (site) => owners[cellAt(site)]));
  return new MeshPart(mesh, {
    cell: shareOf(cells, held, (cell) => cell),
    edge: shareOf(edges, metBy(topology, held, topology.edgeOf, edges), (edge) => topology.edgeCell(edge, 0)),
    vertex: shareOf(vertices, metBy(topology, held, topology.corners, vertices, strays), (vertex) => topology.cellOf[Math.max(0, topology.leaving[vertex])]),
  });
}
