import { FoehnError } from "../../base/errors.js";

/** Polygons as one list of vertices. Those of cell c are from `start[c]` up to `start[c + 1]`. */
export interface Polygons {
  readonly start: Int32Array;
  readonly corners: Int32Array;
}

export function polygonsOf(count: number, cornersOf: (cell: number) => ArrayLike<number>): Polygons {
  const start = new Int32Array(count + 1);
  let corners = new Int32Array(6 * count);
  for (let cell = 0; cell < count; cell++) {
    const own = cornersOf(cell);
    start[cell + 1] = start[cell] + own.length;
    if (start[cell + 1] > corners.length) {
      const larger = new Int32Array(2 * start[cell + 1]);
      larger.set(corners);
      corners = larger;
    }
    for (let k = 0; k < own.length; k++) corners[start[cell] + k] = own[k];
  }
  return { start, corners: corners.slice(0, start[count]) };
}

export const trianglesOf = (corners: Int32Array): Polygons => ({ start: new Int32Array(corners.length / 3 + 1).map((_, cell) => 3 * cell), corners });

/** Elements are counted from 0, whatever a file counts from. */
export function badMesh(element: string, index: number, problem: string): FoehnError {
  return new FoehnError("invalid-mesh", { [element]: index }, problem);
}

/**
 * How anticlockwise polygons join. A side is a cell's own view of an edge: side s runs from the vertex `corners[s]` to
 * the cell's next one. An edge's normal leaves the cell of its first side, and its tangent runs along that side.
 */
export class Topology implements Polygons {
  readonly start: Int32Array;
  readonly corners: Int32Array;
  readonly cells: number;
  readonly edges: number;
  readonly mostSides: number = 0;
  /** For each side: its cell, its edge, and the neighbour's side of that edge or -1. */
  readonly cellOf: Int32Array;
  readonly edgeOf: Int32Array;
  readonly twin: Int32Array;
  readonly firstSide: Int32Array;
  /** The sides that leave each vertex, as linked lists. */
  readonly leaving: Int32Array;
  private readonly alsoLeaving: Int32Array;

  /** `edgeVertices`, if it lists each edge once, fixes their order and direction. `cellOrder` is that in which cells join the lists of their vertices. */
  constructor(
    { start, corners }: Polygons,
    readonly vertices: number,
    edgeVertices?: ArrayLike<number>,
    cellOrder?: ArrayLike<number>,
  ) {
    [this.start, this.corners, this.cells] = [start, corners, start.length - 1];
    [this.cellOf, this.edgeOf, this.twin, this.alsoLeaving] = [0, 1, 2, 3].map(() => new Int32Array(corners.length).fill(-1));
    this.leaving = new Int32Array(vertices).fill(-1);
    for (let cell = 0; cell < this.cells; cell++) {
      this.mostSides = Math.max(this.mostSides, this.sides(cell));
      for (let side = start[cell]; side < start[cell + 1]; side++) this.cellOf[side] = cell;
    }
    for (let place = 0; place < this.cells; place++) {
      const cell = cellOrder ? cellOrder[place] : place;
      for (let side = start[cell]; side < start[cell + 1]; side++) this.join(side);
    }
    const natural = corners.map((_, side) => side).filter((side) => this.twin[side] < 0 || this.twin[side] > side);
    this.firstSide = (edgeVertices && this.listedSides(edgeVertices, natural.length)) ?? natural;
    this.edges = natural.length;
    this.firstSide.forEach((side, edge) => {
      this.edgeOf[side] = edge;
      if (this.twin[side] >= 0) this.edgeOf[this.twin[side]] = edge;
    });
  }

  sides(cell: number): number {
    return this.start[cell + 1] - this.start[cell];
  }

  sidesOf(cell: number): number[] {
    const sides: number[] = [];
    for (let side = this.start[cell]; side < this.start[cell + 1]; side++) sides.push(side);
    return sides;
  }

  /** Side k of a cell, or its first if it has too few. Kernels give such a repeat no weight. */
  sideAt(cell: number, k: number): number {
    return this.start[cell] + (k < this.sides(cell) ? k : 0);
  }

  next(side: number): number {
    return side + 1 < this.start[this.cellOf[side] + 1] ? side + 1 : this.start[this.cellOf[side]];
  }

  previous(side: number): number {
    return side > this.start[this.cellOf[side]] ? side - 1 : this.start[this.cellOf[side] + 1] - 1;
  }

  /** The cell beyond a side, or -1. */
  neighbour(side: number): number {
    return this.twin[side] < 0 ? -1 : this.cellOf[this.twin[side]];
  }

  /** 1 if the edge's normal leaves the side's cell, else -1. */
  sign(side: number): number {
    return this.firstSide[this.edgeOf[side]] === side ? 1 : -1;
  }

  /** The side of an edge in its first or its second cell. */
  sideOf(edge: number, end: number): number {
    return end === 0 ? this.firstSide[edge] : this.twin[this.firstSide[edge]];
  }

  edgeCell(edge: number, end: number): number {
    return end === 0 ? this.cellOf[this.firstSide[edge]] : this.neighbour(this.firstSide[edge]);
  }

  edgeVertex(edge: number, end: number): number {
    return this.corners[end === 0 ? this.firstSide[edge] : this.next(this.firstSide[edge])];
  }

  sideBetween(from: number, to: number): number {
    let side = this.leaving[from];
    while (side >= 0 && this.corners[this.next(side)] !== to) side = this.alsoLeaving[side];
    return side;
  }

  /** The sides that leave a vertex, anticlockwise. At a boundary they stop short. */
  around(vertex: number): number[] {
    const sides: number[] = [];
    for (let side = this.leaving[vertex]; side >= 0 && (sides.length === 0 || side !== sides[0]); side = this.twin[this.previous(side)]) sides.push(side);
    return sides;
  }

  /** Whether some cells that share a vertex with this one are left out, as in a rank's part of a mesh. */
  atRim(_cell: number): boolean {
    return false;
  }

  /** `cells` and then all others that share a vertex with one of them. */
  widened(cells: readonly number[]): number[] {
    const found = [...cells];
    for (const cell of cells) {
      for (let own = this.start[cell]; own < this.start[cell + 1]; own++) {
        for (let side = this.leaving[this.corners[own]]; side >= 0; side = this.alsoLeaving[side]) if (!found.includes(this.cellOf[side])) found.push(this.cellOf[side]);
      }
    }
    return found;
  }

  private join(side: number): void {
    const [from, to] = [this.corners[side], this.corners[this.next(side)]];
    const same = this.sideBetween(from, to);
    if (same >= 0) throw badMesh("cell", this.cellOf[side], `Cells ${this.cellOf[same]} and ${this.cellOf[side]} are tangled: they overlap along the edge from vertex ${from} to vertex ${to}.`);
    const opposite = this.sideBetween(to, from);
    if (opposite >= 0) [this.twin[side], this.twin[opposite]] = [opposite, side];
    [this.alsoLeaving[side], this.leaving[from]] = [this.leaving[from], side];
  }

  private listedSides(pairs: ArrayLike<number>, edges: number): Int32Array | undefined {
    if (pairs.length !== 2 * edges) return undefined;
    const taken = new Uint8Array(this.corners.length);
    const sides = new Int32Array(edges).map((_, edge) => {
      const [a, b] = [pairs[2 * edge], pairs[2 * edge + 1]];
      const forward = this.sideBetween(a, b);
      const side = forward >= 0 ? forward : this.sideBetween(b, a);
      return side >= 0 && taken[Math.max(side, this.twin[side])]++ === 0 ? side : -1;
    });
    return sides.includes(-1) ? undefined : sides;
  }
}
