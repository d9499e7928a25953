// Triangles that can be added to, cut, merged, flipped and smoothed. Each operation makes one pass, which changes a place at most once.

export interface Vertex {
  x: number;
  y: number;
  /** 0 on a plane. */
  z: number;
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
export const LONGEST = Math.SQRT2;
/** A spacing may grow by this share of the distance. */
export const GROWTH = 0.3;
/** Twice the area over the summed squares of the sides, which is 0.29 for an equilateral triangle. No change goes below this unless it was there. */
const POOR = 0.1;

export type Place = Pick<Vertex, "x" | "y" | "z">;

const squared = (a: Vertex, b: Vertex): number => (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z);
const distance = (a: Vertex, b: Vertex): number => Math.sqrt(squared(a, b));
const inSpacings = (a: Vertex, b: Vertex): number => (2 * distance(a, b)) / (a.spacing + b.spacing);

export class Triangulation {
  /** Triangles run anticlockwise. A vertex that has been merged stays in the list. */
  constructor(
    readonly vertices: Vertex[],
    public triangles: number[][],
    private readonly spacingAt: (place: Place) => number,
    /** Of the sphere round the origin on which the vertices lie, if they do. */
    private readonly radius: number | undefined,
  ) {}

  /** Takes the spacings anew, and lowers those that grow too fast. */
  grade(): void {
    const [{ vertices }, edges] = [this, this.edges(() => true)];
    for (const vertex of vertices) vertex.spacing = this.spacingAt(vertex);
    for (let changed = true; changed; edges.reverse()) {
      changed = false;
      for (const { from, to } of edges) {
        const [fine, coarse] = vertices[from].spacing < vertices[to].spacing ? [vertices[from], vertices[to]] : [vertices[to], vertices[from]];
        const most = fine.spacing + GROWTH * distance(fine, coarse);
        if (coarse.spacing > 1.01 * most) [coarse.spacing, changed] = [most, true];
      }
    }
  }

  /** Puts a vertex in the middle of each triangle that holds a fine patch which its edges miss. Like the next three, it returns how many it changed. */
  add(): number {
    const { vertices, triangles } = this;
    const before = vertices.length;
    triangles.forEach(([first, second, third], triangle) => {
      const [a, b, c] = [vertices[first], vertices[second], vertices[third]];
      const centre = this.onto((a.x + b.x + c.x) / 3, (a.y + b.y + c.y) / 3, (a.z + b.z + c.z) / 3);
      const spacing = this.spacingAt(centre);
      if (2 * LONGEST * spacing > Math.min(distance(a, b), distance(b, c), distance(c, a))) return;
      const added = vertices.push(this.vertexAt(centre, spacing)) - 1;
      triangles[triangle] = [first, second, added];
      triangles.push([second, third, added], [third, first, added]);
    });
    return vertices.length - before;
  }

  /** Halves long edges. */
  cut(): number {
    const { vertices, triangles } = this;
    const spacingBetween = (a: Vertex, b: Vertex): number => Math.min((a.spacing + b.spacing) / 2, this.spacingAt(this.onto((a.x + b.x) / 2, (a.y + b.y) / 2, (a.z + b.z) / 2)));
    const long = this.edges((a, b) => distance(a, b) > LONGEST * spacingBetween(a, b)).map((edge) => {
      const [a, b] = [vertices[edge.from], vertices[edge.to]];
      return { edge, length: distance(a, b), middle: this.vertexAt(this.onto((a.x + b.x) / 2, (a.y + b.y) / 2, (a.z + b.z) / 2), spacingBetween(a, b)) };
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
    const obtuse = this.edges((from, to, left, right) => right !== undefined && this.cotangent(left, from, to) + this.cotangent(right, from, to) < -1e-9);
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
      let [east, north, up, pulls] = [0, 0, 0, 0];
      for (const corners of own) {
        for (const number of corners) {
          const other = vertices[number];
          if (number === index || (vertex.onward && number !== vertex.onward.to && other.onward?.to !== index)) continue;
          const pull = 1 / (vertex.spacing + other.spacing);
          east += pull * (other.x - vertex.x);
          north += pull * (other.y - vertex.y);
          up += pull * (other.z - vertex.z);
          pulls += pull;
        }
      }
      const [{ x, y, z }, before] = [vertex, this.worstOf(own)];
      Object.assign(vertex, this.onto(x + east / pulls, y + north / pulls, z + up / pulls));
      if (this.worstOf(own) < Math.min(2 * POOR, before)) [vertex.x, vertex.y, vertex.z] = [x, y, z];
    });
  }

  private onto(x: number, y: number, z: number): Place {
    const lift = this.radius === undefined ? 1 : this.radius / Math.sqrt(x * x + y * y + z * z);
    return { x: x * lift, y: y * lift, z: z * lift };
  }

  private vertexAt({ x, y, z }: Place, spacing: number): Vertex {
    return { x, y, z, spacing, corner: false, onward: undefined };
  }

  private twiceArea(a: Vertex, b: Vertex, c: Vertex): number {
    const flat = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
    if (this.radius === undefined) return flat;
    return (a.x * ((b.y - a.y) * (c.z - a.z) - (b.z - a.z) * (c.y - a.y)) + a.y * ((b.z - a.z) * (c.x - a.x) - (b.x - a.x) * (c.z - a.z)) + a.z * flat) / this.radius;
  }

  private quality(a: Vertex, b: Vertex, c: Vertex): number {
    return this.twiceArea(a, b, c) / (squared(a, b) + squared(b, c) + squared(c, a));
  }

  private cotangent(apex: Vertex, a: Vertex, b: Vertex): number {
    return ((a.x - apex.x) * (b.x - apex.x) + (a.y - apex.y) * (b.y - apex.y) + (a.z - apex.z) * (b.z - apex.z)) / Math.abs(this.twiceArea(apex, a, b));
  }

  private worstOf(triangles: readonly number[][]): number {
    return triangles.reduce((worst, own) => (own.length === 0 ? worst : Math.min(worst, this.quality(this.vertices[own[0]], this.vertices[own[1]], this.vertices[own[2]]))), Infinity);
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
