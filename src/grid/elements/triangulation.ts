// Triangles that can be cut, merged, flipped and smoothed. Each operation makes one pass, which changes a place at most once.

export interface Vertex {
  x: number;
  y: number;
  /** The length that its edges should have. */
  spacing: number;
  /** The outline turns here, or changes its name. */
  readonly corner: boolean;
  /** If it is on the outline: the next vertex along that, and the label of the side between. */
  onward: { to: number; label: number } | undefined;
}

/** An edge, with the triangle on its left and that one's third vertex, and then the same on its right if it has one. */
interface Edge {
  readonly from: number;
  readonly to: number;
  readonly triangles: number[];
  readonly apexes: number[];
}

/** An edge is cut above this many spacings, and merged below the inverse. */
const LONGEST = Math.SQRT2;
/** A spacing may grow by this share of the distance. */
const GROWTH = 0.3;
/** Twice the area over the summed squares of the sides, which is 0.29 for an equilateral triangle. No change goes below this unless it was there. */
const POOR = 0.1;

const squared = (a: Vertex, b: Vertex): number => (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
const distance = (a: Vertex, b: Vertex): number => Math.sqrt(squared(a, b));
const inSpacings = (a: Vertex, b: Vertex): number => (2 * distance(a, b)) / (a.spacing + b.spacing);
const twiceArea = (a: Vertex, b: Vertex, c: Vertex): number => (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
const quality = (a: Vertex, b: Vertex, c: Vertex): number => twiceArea(a, b, c) / (squared(a, b) + squared(b, c) + squared(c, a));
const cotangent = (apex: Vertex, a: Vertex, b: Vertex): number => ((a.x - apex.x) * (b.x - apex.x) + (a.y - apex.y) * (b.y - apex.y)) / Math.abs(twiceArea(apex, a, b));

export class Triangulation {
  /** Triangles run anticlockwise. A vertex that has been merged stays in the list. */
  constructor(
    readonly vertices: Vertex[],
    public triangles: number[][],
    private readonly spacingAt: (x: number, y: number) => number,
  ) {}

  /** Takes the spacings anew, and lowers those that grow too fast. */
  grade(): void {
    const [{ vertices }, edges] = [this, this.edges(() => true)];
    for (const vertex of vertices) vertex.spacing = this.spacingAt(vertex.x, vertex.y);
    for (let changed = true; changed; edges.reverse()) {
      changed = false;
      for (const { from, to } of edges) {
        const [fine, coarse] = vertices[from].spacing < vertices[to].spacing ? [vertices[from], vertices[to]] : [vertices[to], vertices[from]];
        const most = fine.spacing + GROWTH * distance(fine, coarse);
        if (coarse.spacing > 1.01 * most) [coarse.spacing, changed] = [most, true];
      }
    }
  }

  /** Halves long edges. Like the next two, it returns how many it changed. */
  cut(): number {
    const { vertices, triangles } = this;
    const spacingBetween = (a: Vertex, b: Vertex): number => Math.min((a.spacing + b.spacing) / 2, this.spacingAt((a.x + b.x) / 2, (a.y + b.y) / 2));
    const long = this.edges((a, b) => distance(a, b) > LONGEST * spacingBetween(a, b)).map((edge) => {
      const [a, b] = [vertices[edge.from], vertices[edge.to]];
      return { edge, length: distance(a, b), middle: { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, spacing: spacingBetween(a, b), corner: false, onward: undefined } as Vertex };
    });
    // Cutting the longest side of a triangle first keeps its angles from closing.
    long.sort((a, b) => b.length - a.length);
    const touched = new Uint8Array(triangles.length);
    return long.filter(({ edge: { from, to, triangles: beside, apexes }, middle }) => {
      const free = beside.every((triangle) => !touched[triangle]);
      for (const triangle of beside) touched[triangle] = 1;
      if (!free) return false;
      const added = vertices.push(middle) - 1;
      beside.forEach((triangle, right) => {
        const [a, b] = right ? [to, from] : [from, to];
        triangles[triangle] = [a, added, apexes[right]];
        triangles.push([added, b, apexes[right]]);
      });
      if (beside.length === 1) [middle.onward, vertices[from].onward] = [vertices[from].onward, { to: added, label: vertices[from].onward?.label as number }];
      return true;
    }).length;
  }

  /** Flips the edges whose opposite angles add up to more than π. */
  flip(): number {
    const [{ triangles }, touched] = [this, new Uint8Array(this.triangles.length)];
    const obtuse = this.edges((from, to, left, right) => right !== undefined && cotangent(left, from, to) + cotangent(right, from, to) < -1e-9);
    return obtuse.filter(({ from, to, triangles: [left, right], apexes: [a, b] }) => {
      if (touched[left] || touched[right]) return false;
      [triangles[left], triangles[right], touched[left], touched[right]] = [[from, b, a], [to, a, b], 1, 1];
      return true;
    }).length;
  }

  /** Removes one end of each short edge, unless that changes the outline or leaves a long edge or a poor triangle. */
  merge(): number {
    const [{ vertices, triangles }, fans, touched] = [this, this.fans(), new Uint8Array(this.vertices.length)];
    const removes = (gone: number, kept: number, onOutline: boolean): boolean => {
      const [vertex, ring] = [vertices[gone], fans[gone].flatMap((triangle) => triangles[triangle])];
      if (vertex.corner || (vertex.onward !== undefined && !onOutline) || ring.some((other) => touched[other])) return false;
      const after = fans[gone].map((triangle) => (triangles[triangle].includes(kept) ? [] : triangles[triangle].map((other) => (other === gone ? kept : other))));
      if (ring.some((other) => inSpacings(vertices[kept], vertices[other]) > LONGEST) || this.worstOf(after) < Math.min(POOR, this.worstOf(fans[gone].map((triangle) => triangles[triangle])))) return false;
      fans[gone].forEach((triangle, k) => (triangles[triangle] = after[k]));
      for (const other of ring) {
        touched[other] = 1;
        if (vertices[other].onward?.to === gone) vertices[other].onward = vertex.onward;
      }
      vertex.onward = undefined;
      return true;
    };
    const short = this.edges((a, b) => inSpacings(a, b) < 1 / LONGEST);
    const merged = short.filter(({ from, to, apexes: { length } }) => !touched[from] && !touched[to] && (removes(from, to, length === 1) || removes(to, from, length === 1))).length;
    this.triangles = triangles.filter(({ length }) => length > 0);
    return merged;
  }

  /** Moves each vertex toward where its neighbours pull it, each by the inverse of its spacing. */
  smooth(): void {
    const { vertices, triangles } = this;
    this.fans().forEach((fan, index) => {
      const [vertex, own] = [vertices[index], fan.map((triangle) => triangles[triangle])];
      if (vertex.corner || fan.length === 0) return;
      let [east, north, pulls] = [0, 0, 0];
      for (const corners of own) {
        for (const number of corners) {
          const other = vertices[number];
          if (number === index || (vertex.onward && number !== vertex.onward.to && other.onward?.to !== index)) continue;
          const pull = 1 / (vertex.spacing + other.spacing);
          east += pull * (other.x - vertex.x);
          north += pull * (other.y - vertex.y);
          pulls += pull;
        }
      }
      const [{ x, y }, before] = [vertex, this.worstOf(own)];
      [vertex.x, vertex.y] = [x + east / pulls, y + north / pulls];
      if (this.worstOf(own) < Math.min(2 * POOR, before)) [vertex.x, vertex.y] = [x, y];
    });
  }

  private worstOf(triangles: readonly number[][]): number {
    return triangles.reduce((worst, own) => (own.length === 0 ? worst : Math.min(worst, quality(this.vertices[own[0]], this.vertices[own[1]], this.vertices[own[2]]))), Infinity);
  }

  /** The triangles round each vertex. */
  private fans(): number[][] {
    const fans = this.vertices.map((): number[] => []);
    this.triangles.forEach((corners, triangle) => corners.forEach((vertex) => fans[vertex].push(triangle)));
    return fans;
  }

  /** Those that are `wanted`, which is asked with their ends and the apexes on their left and right. */
  private edges(wanted: (from: Vertex, to: Vertex, left: Vertex, right: Vertex | undefined) => boolean): Edge[] {
    const [{ vertices, triangles }, found]: [this, Edge[]] = [this, []];
    // Side 3 t + k leaves corner k of triangle t. Those that leave a vertex form a list.
    const [corners, next, leaving] = [new Int32Array(3 * triangles.length), new Int32Array(3 * triangles.length), new Int32Array(vertices.length).fill(-1)];
    const after = (side: number): number => (side % 3 === 2 ? side - 2 : side + 1);
    for (let side = 0; side < corners.length; side++) {
      corners[side] = triangles[Math.floor(side / 3)][side % 3];
      next[side] = leaving[corners[side]];
      leaving[corners[side]] = side;
    }
    for (let side = 0; side < corners.length; side++) {
      const from = corners[side];
      const to = corners[after(side)];
      let twin = leaving[to];
      while (twin >= 0 && corners[after(twin)] !== from) twin = next[twin];
      if (twin > side || !wanted(vertices[from], vertices[to], vertices[corners[after(after(side))]], twin < 0 ? undefined : vertices[corners[after(after(twin))]])) continue;
      const sides = twin < 0 ? [side] : [side, twin];
      found.push({ from, to, triangles: sides.map((each) => Math.floor(each / 3)), apexes: sides.map((each) => corners[after(after(each))]) });
    }
    return found;
  }
}
