import { tabulate } from "../../base/arrays.js";
import { once } from "../../base/once.js";
import { counted, formatNumber } from "../../base/text.js";
import { oneOf, refuse, wholeNumber } from "../../base/validate.js";
import type { SiteShare } from "./site-share.js";
import { Sites } from "./sites.js";
import { Plane, type Surface } from "./surface.js";
import { type Topology, badMesh } from "./topology.js";
import { type Vector, cross, unit, vectorAt, vectorsOf } from "./vectors.js";

/** Where the values of an array on a `Mesh` lie. */
export type Location = "cell" | "edge" | "vertex";

/** @internal Of a mesh that is one rank's part. */
export interface MeshShares {
  readonly whole: Mesh;
  readonly shares: Readonly<Record<Location, SiteShare>>;
}

/** Polygons on a sphere or a plane. An array on it has one value for each cell, unless it is said to be on edges or vertices. */
export class Mesh extends Sites {
  readonly edges: number;
  readonly vertices: number;
  /** @internal */
  readonly topology: Topology;
  /** @internal */
  readonly corners: Sites;
  /** @internal Where it comes from, for people. */
  readonly origin: string;
  /** @internal The midpoints of the edges. */
  readonly midpoints: () => Sites = once(() => this.onEdges("midpoints", (edge) => this.surface.midpoint(this.edgeEnd(edge, 0), this.edgeEnd(edge, 1))));
  /** @internal Halfway between the centres on the two sides of each edge. */
  readonly crossings: () => Sites = once(() => this.onEdges("crossings", (edge) => this.surface.midpoint(this.edgeCentre(edge, 0), this.edgeCentre(edge, 1))));
  /** @internal */
  readonly lengths: () => Float64Array = once(() => tabulate(this.edges, (edge) => this.surface.distance(this.edgeEnd(edge, 0), this.edgeEnd(edge, 1))));
  /** @internal Between the centres on the two sides of each edge; 0 at a boundary. */
  readonly spacings: () => Float64Array = once(() => tabulate(this.edges, (edge) => this.spacingAt(edge)));
  /** @internal */
  readonly areas: () => Float64Array = once(() => tabulate(this.cells, (cell) => polygonArea(this.surface, this.outline(cell))));
  private readonly normals: () => Float64Array = once(() =>
    vectorsOf(this.edges, (edge) => unit(cross(this.surface.chord(this.edgeEnd(edge, 0), this.edgeEnd(edge, 1)), this.surface.up(this.edgeEnd(edge, 0))))),
  );
  /** It keeps no array, since a rank asks it of the whole mesh. */
  private readonly usualSpacing: () => number = once(() => {
    let [total, inner] = [0, 0];
    for (let edge = 0; edge < this.edges; edge++) {
      const spacing = this.spacingAt(edge);
      total += spacing;
      inner += Number(spacing > 0);
    }
    return inner > 0 ? total / inner : Math.sqrt(this.areas()[0]);
  });
  /** @internal */
  readonly cut: MeshShares | undefined;

  /** @internal */
  constructor(surface: Surface, topology: Topology, centres: Float64Array, corners: Float64Array, origin: string, cut?: MeshShares) {
    super(surface, centres, "cell", cut && { share: cut.shares.cell, whole: (): Sites => cut.whole });
    this.cut = cut;
    this.topology = topology;
    this.origin = origin;
    this.corners = new Sites(surface, corners, "vertex", cut && { share: cut.shares.vertex, whole: (): Sites => cut.whole.corners });
    this.edges = topology.edges;
    this.vertices = topology.vertices;
  }

  /** Of a plane along x and y in metres, with 0 where it does not wrap. */
  get period(): readonly [number, number] | undefined {
    return this.surface instanceof Plane ? this.surface.period : undefined;
  }

  /** `value` of the position of every cell's centre, or of every edge's midpoint or vertex. */
  override sample(value: (position: Float64Array) => number, location: Location = "cell"): Float64Array {
    const sites = this.sitesAt(oneOf("location", location, ["cell", "edge", "vertex"]));
    return sites === this ? super.sample(value) : sites.sample(value);
  }

  /** In m². */
  cellAreas(): Float64Array {
    return this.areas().slice();
  }

  /** Anticlockwise, seen from outside. */
  verticesOf(cell: number): number[] {
    return this.topology.sidesOf(wholeNumber("cell", cell, 0, this.cells - 1)).map((side) => this.topology.corners[side]);
  }

  /** The normal points from the first cell to the second, which is -1 at a boundary, and has the second vertex on its left. */
  edge(edge: number): { cells: number[]; vertices: number[]; length: number } {
    wholeNumber("edge", edge, 0, this.edges - 1);
    return { cells: [0, 1].map((end) => this.topology.edgeCell(edge, end)), vertices: [0, 1].map((end) => this.topology.edgeVertex(edge, end)), length: this.lengths()[edge] };
  }

  override toString(): string {
    const spacing = this.meanSpacing;
    return `${this.origin}, ${counted(this.cells, "cell")} about ${spacing >= 1000 ? `${formatNumber(spacing / 1000, 3)} km` : `${formatNumber(spacing, 3)} m`} apart`;
  }

  /** @internal */
  get meanSpacing(): number {
    return this.usualSpacing();
  }

  /** @internal Itself, unless it is one rank's part. */
  get whole(): Mesh {
    return this.cut?.whole ?? this;
  }

  /** @internal */
  sitesAt(location: Location): Sites {
    return location === "cell" ? this : location === "edge" ? this.midpoints() : this.corners;
  }

  /** @internal */
  outline(cell: number): Vector[] {
    return this.topology.sidesOf(cell).map((side) => this.corners.at(this.topology.corners[side]));
  }

  /** @internal */
  edgeEnd(edge: number, end: number): Vector {
    return this.corners.at(this.topology.edgeVertex(edge, end));
  }

  /** @internal The centre of one of an edge's cells; at a boundary, of the only one. */
  edgeCentre(edge: number, end: number): Vector {
    const cell = this.topology.edgeCell(edge, end);
    return this.at(cell < 0 ? this.topology.edgeCell(edge, 0) : cell);
  }

  /** @internal It is the same all along the edge. */
  normal(edge: number): Vector {
    return vectorAt(this.normals(), edge);
  }

  /** @internal At one of the sets of points on edges. */
  tangent(edge: number, sites: Sites): Vector {
    return cross(this.surface.up(sites.at(edge)), this.normal(edge));
  }

  private spacingAt(edge: number): number {
    return this.surface.distance(this.edgeCentre(edge, 0), this.edgeCentre(edge, 1));
  }

  private onEdges(name: "midpoints" | "crossings", point: (edge: number) => Vector): Sites {
    const { cut } = this;
    return new Sites(this.surface, vectorsOf(this.edges, point), "edge", cut && { share: cut.shares.edge, whole: cut.whole[name] });
  }
}

/** @internal Negative if it runs clockwise. */
export function polygonArea(surface: Surface, outline: readonly Vector[]): number {
  let area = 0;
  for (let k = 2; k < outline.length; k++) area += surface.area(outline[0], outline[k - 1], outline[k]);
  return area;
}

/** @internal */
export function checkMesh(mesh: Mesh): void {
  if (!(mesh instanceof Mesh)) refuse("mesh", mesh, "the awaited result of icosahedralMesh or readMesh, or the result of polygonMesh");
}

/** @internal `user` is the subject of the message. */
export function requireClosed({ whole: mesh }: Mesh, user: string): void {
  const { twin, edgeOf, cellOf } = mesh.topology;
  const side = twin.indexOf(-1);
  if (side >= 0) throw badMesh("edge", edgeOf[side], `${user} needs a whole sphere or a plane that wraps both ways, and ${mesh.describeCell([cellOf[side]])} has no neighbour beyond edge ${edgeOf[side]}.`);
}

/** @internal The centres must form triangles that do not overlap, one round each vertex. */
export function requireTriangles({ whole: mesh }: Mesh, user: string): void {
  requireClosed(mesh, user);
  const { topology, surface, corners } = mesh;
  for (let vertex = 0; vertex < mesh.vertices; vertex++) {
    const centres = topology.around(vertex).map((side) => mesh.at(topology.cellOf[side]));
    if (centres.length !== 3) {
      const advice = topology.mostSides === 3 ? " This mesh is made of triangles: set mesh.dual = true for the cells round their corners." : "";
      throw badMesh("vertex", vertex, `${user} needs three cells at each vertex, and ${corners.describeCell([vertex])} has ${centres.length}.${advice}`);
    }
    if (!(polygonArea(surface, centres) > 0)) throw badMesh("vertex", vertex, `${user} cannot use this mesh: the centres round ${corners.describeCell([vertex])} are tangled.`);
  }
}
