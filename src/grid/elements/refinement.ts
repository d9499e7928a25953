// One state of a mesh that adapts: the leaves of a forest, each cut in two where a neighbour is finer (Bank et al. 1983).
import { ElementMesh } from "./element-mesh.js";
import { Elements } from "./elements.js";
import { Facets } from "./facets.js";
import { Forest, OUTER, following, preceding } from "./forest.js";

/** Triangles of two meshes that cover the same ground. Each pair is the first and the end of a run. */
export interface Patch {
  readonly before: readonly [number, number];
  readonly after: readonly [number, number];
}

/** How one refinement became another. Between the patches the triangles are the same, and in the same order. */
export interface Change {
  readonly from: Refinement;
  readonly to: Refinement;
  readonly patches: readonly Patch[];
}

/** The mesh depends on the forest's shape alone, and not on how it grew. Its order keeps the children of a triangle together. */
export class Refinement {
  readonly mesh: ElementMesh;
  /** For each element: how often it has been split, and the element of the base that holds it. */
  readonly levels: Uint8Array;
  readonly roots: Int32Array;
  /** For each triangle of the forest: the run of its elements, and for a leaf the side that is cut, or -1. */
  private readonly firsts: Int32Array;
  private readonly ends: Int32Array;
  private readonly cuts: Int8Array;

  constructor(
    readonly base: ElementMesh,
    private readonly forest: Forest = new Forest(base.primary, 0),
  ) {
    const { count, child, across, corners: own } = forest;
    const [firsts, ends, cuts] = [(this.firsts = new Int32Array(count)), (this.ends = new Int32Array(count)), (this.cuts = new Int8Array(count).fill(-1))];
    let elements = 0;
    for (let triangle = 0; triangle < count; triangle++) {
      if (child[triangle] > 0) continue;
      for (let k = 0; k < 3; k++) if (forest.childAcross(3 * triangle + k) > 0) cuts[triangle] = k;
      elements += cuts[triangle] < 0 ? 1 : 2;
    }
    const [levels, roots, corners, facetOf] = [(this.levels = new Uint8Array(elements)), (this.roots = new Int32Array(elements)), new Int32Array(3 * elements), new Int32Array(3 * count)];
    let next = 0;
    const list = (triangle: number, level: number, root: number): void => {
      const at = 3 * (firsts[triangle] = next), side = 3 * triangle, cut = cuts[triangle];
      if (child[triangle] > 0) {
        for (let k = 0; k < 4; k++) list(child[triangle] + k, level + 1, root);
      } else {
        if (cut < 0) {
          for (let k = 0; k < 3; k++) corners[(facetOf[side + k] = at + k)] = own[side + k];
        } else {
          corners[(facetOf[side + cut] = at)] = own[side + cut];
          corners[at + 1] = corners[at + 3] = forest.hangingOn(side + cut);
          corners[(facetOf[side + following(cut)] = at + 4)] = own[side + following(cut)];
          corners[(facetOf[side + preceding(cut)] = at + 2)] = corners[at + 5] = own[side + preceding(cut)];
        }
        for (const end = next + (cut < 0 ? 1 : 2); next < end; next++) {
          levels[next] = level;
          roots[next] = root;
        }
      }
      ends[triangle] = next;
    };
    for (let root = 0; root < forest.roots; root++) list(root, 0, root);

    const [twin, inBase] = [new Int32Array(corners.length).fill(-1), new Map<number, number>()];
    for (let side = 0; side < 3 * count; side++) {
      const triangle = (side / 3) | 0, facet = facetOf[side], other = across[side];
      if (child[triangle] > 0) continue;
      if (cuts[triangle] === side % 3) {
        const theirs = forest.childAcross(side), k = other % 3;
        twin[(twin[facet] = facetOf[3 * (theirs + following(k)) + k])] = facet;
        twin[(twin[facet + 3] = facetOf[3 * (theirs + k) + k])] = facet + 3;
        twin[(twin[facet + 1] = facet + 5)] = facet + 1;
      } else if (other >= 0) twin[facet] = facetOf[other];
      else if (other <= OUTER) inBase.set(facet, OUTER - other);
    }
    this.mesh = meshOf(base, forest, corners, twin, inBase);
  }

  /** From what `shape` gave, or undefined if that is of another base. */
  static ofShape(base: ElementMesh, shape: ArrayLike<number>, deepest: number): Refinement | undefined {
    const forest = new Forest(base.primary, shape.length);
    let at = 0;
    const visit = (triangle: number, level: number): void => {
      if (shape[at++] !== 1 || level === deepest) return;
      for (let k = 0, first = forest.split(triangle); k < 4; k++) visit(first + k, level + 1);
    };
    for (let root = 0; root < forest.roots; root++) visit(root, 0);
    forest.close();
    return at === shape.length && at === forest.count ? new Refinement(base, forest) : undefined;
  }

  /** 1 for each triangle that is split and 0 for a leaf, with children after their parent. */
  shape(): number[] {
    const [{ child, roots }, shape]: [Forest, number[]] = [this.forest, []];
    const visit = (triangle: number): void => {
      shape.push(Math.sign(child[triangle]));
      for (let k = 0; k < 4 && child[triangle] > 0; k++) visit(child[triangle] + k);
    };
    for (let root = 0; root < roots; root++) visit(root);
    return shape;
  }

  /** To the coarsest mesh that gives each element the level that it wishes. `check` sees the number of leaves as they grow. */
  toward(wishes: Uint8Array, check: (leaves: number) => void): Change | undefined {
    const { firsts, ends, cuts, forest: { child, count, roots } } = this;
    const [forest, deepest] = [new Forest(this.base.primary, count + (count >> 2)), new Uint8Array(count)];
    // Children come after their parents.
    for (let triangle = count - 1; triangle >= 0; triangle--) {
      const first = child[triangle];
      deepest[triangle] = first > 0 ? Math.max(deepest[first], deepest[first + 1], deepest[first + 2], deepest[first + 3]) : Math.max(wishes[firsts[triangle]], wishes[ends[triangle] - 1]);
    }
    const grow = (triangle: number, old: number, level: number): void => {
      if (deepest[old] <= level) return;
      check(roots + 0.75 * (forest.count - roots));
      for (let k = 0, first = forest.split(triangle); k < 4; k++) grow(first + k, child[old] > 0 ? child[old] + k : old, level + 1);
    };
    for (let root = 0; root < roots; root++) grow(root, root, 0);
    forest.close();
    const [to, patches]: [Refinement, Patch[]] = [new Refinement(this.base, forest), []];
    check(to.mesh.elements);
    const compare = (triangle: number, old: number): void => {
      if (forest.child[triangle] > 0 && child[old] > 0) for (let k = 0; k < 4; k++) compare(forest.child[triangle] + k, child[old] + k);
      else if (forest.child[triangle] + child[old] > 0 || to.cuts[triangle] !== cuts[old]) patches.push({ before: [firsts[old], ends[old]], after: [to.firsts[triangle], to.ends[triangle]] });
    };
    for (let root = 0; root < roots; root++) compare(root, root);
    return patches.length > 0 ? { from: this, to, patches } : undefined;
  }
}

/** It numbers the vertices as the elements meet them, in `corners`. `inBase` has the base's facet for each outer one. */
function meshOf({ primary: base }: ElementMesh, forest: Forest, corners: Int32Array, twin: Int32Array, inBase: ReadonlyMap<number, number>): ElementMesh {
  const [numbers, points, start] = [new Int32Array(forest.vertices).fill(-1), new Float64Array(3 * forest.vertices), new Int32Array(corners.length / 3 + 1)];
  for (let at = 0, met = 0; at < corners.length; at++) {
    const vertex = corners[at];
    if (numbers[vertex] < 0) {
      for (let axis = 0; axis < 3; axis++) points[3 * met + axis] = forest.points[3 * vertex + axis];
      numbers[vertex] = met++;
    }
    corners[at] = numbers[vertex];
  }
  for (let element = 0; element < start.length; element++) start[element] = 3 * element;
  const elements = new Elements(base.elements.surface, points, { start, corners });
  const facets = new Facets(elements, String, twin);
  const boundaries = new Map([...base.boundaries].map(([name, members]) => {
    const named = new Set(members);
    return [name, facets.outer.filter((facet) => named.has(inBase.get(facet) as number))];
  }));
  return new ElementMesh({ elements, facets, boundaries, tags: undefined, origin: `adaptive ${base.origin}` }, "element");
}
