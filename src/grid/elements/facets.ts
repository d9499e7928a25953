// How elements meet, and whether they meet as they should.
import { badMesh } from "../mesh/topology.js";
import { type Vector, norm, plus } from "../mesh/vectors.js";
import { type Elements, meanOf } from "./elements.js";
import { barycentric, boxAround, eachIndex, leastOf } from "./locate.js";

/** How far beyond a facet, as a share of the way back to its element's centre, another element is looked for. */
const PROBE = 1e-3;

/** The sides or faces of all elements, each as its own element sees it. */
export class Facets {
  /** Those of element e are from `start[e]` up to `start[e + 1]`. */
  readonly start: Int32Array;
  readonly elementOf: Int32Array;
  /** The same one as the neighbour sees it, or -1. */
  readonly twin: Int32Array;
  /** Those that have no twin. */
  readonly outer: Int32Array;

  /** `twin` is for a maker that knows it. */
  constructor(
    private readonly elements: Elements,
    private readonly describe: (element: number) => string,
    twin?: Int32Array,
  ) {
    const start = (this.start = new Int32Array(elements.count + 1));
    for (let element = 0; element < elements.count; element++) start[element + 1] = start[element] + elements.shapeOf(element).facets.length;
    const [elementOf, outer]: [Int32Array, number[]] = [(this.elementOf = new Int32Array(start[elements.count])), []];
    for (let element = 0; element < elements.count; element++) for (let facet = start[element]; facet < start[element + 1]; facet++) elementOf[facet] = element;
    this.twin = twin ?? new Int32Array(elementOf.length).fill(-1);
    if (!twin) this.pair();
    for (let facet = 0; facet < elementOf.length; facet++) if (this.twin[facet] < 0) outer.push(facet);
    this.outer = Int32Array.from(outer);
  }

  nodesOf(facet: number): number[] {
    const [{ elements }, element] = [this, this.elementOf[facet]];
    return elements.shapeOf(element).facets[facet - this.start[element]].map((corner) => elements.corners[elements.start[element] + corner]);
  }

  /** A hanging node, or two nodes in one place, leave facets without twins inside the mesh. */
  checkConforming(): void {
    const { elements, elements: { dimensions }, elementOf, outer } = this;
    const probes = Array.from(outer, (facet): Vector => {
      const [element, nodes] = [elementOf[facet], this.nodesOf(facet)];
      const middle = plus(elements.at(nodes[0]), meanOf(nodes.map((node) => elements.surface.chord(elements.at(nodes[0]), elements.at(node)))));
      return plus(middle, elements.surface.chord(elements.centre(element), middle), PROBE);
    });
    const [[low, high], count, bins] = [boxAround(probes), Math.ceil(dimensions === 2 ? probes.length / 4 : Math.sqrt(probes.length / 6)), new Map<number, number[]>()];
    const binOf = (point: Vector): number[] => point.map((place, axis) => Math.max(0, Math.min(count - 1, Math.floor((count * (place - low[axis])) / (high[axis] - low[axis] || norm(plus(high, low, -1)))))));
    const keyOf = (i: number, j: number, k: number): number => (i * count + j) * count + k;
    probes.forEach((probe, index) => {
      const key = keyOf(...(binOf(probe) as [number, number, number]));
      bins.set(key, [...(bins.get(key) ?? []), index]);
    });
    for (const element of new Set(outer.map((facet) => elementOf[facet]))) {
      const outline = elements.outline(element).map((corner) => plus(corner, elements.at(elements.cornersOf(element)[0])));
      const [[first, last], simplices] = [boxAround(outline).map(binOf), elements.shapeOf(element).simplices.map((simplex) => barycentric(simplex.map((corner) => outline[corner])))];
      eachIndex(first, last, (i, j, k) => {
        const inside = bins.get(keyOf(i, j, k))?.find((index) => elementOf[outer[index]] !== element && simplices.some((weightsAt) => leastOf(weightsAt(...probes[index])) > -1e-9));
        if (inside === undefined) return;
        const other = elementOf[outer[inside]];
        throw badMesh("cell", other, `The mesh does not conform: ${this.describe(other)} touches ${this.describe(element)} without sharing a whole ${dimensions === 2 ? "side" : "face"}. Look there for a hanging node, or for nodes that are to be merged.`);
      });
    }
  }

  /** Facets wait in a list at their lowest node, with the two nodes that come after and before that. */
  private pair(): void {
    const { twin, elementOf, elements } = this;
    const [waiting, [next, after, before, sums]] = [new Int32Array(elements.nodes).fill(-1), [0, 1, 2, 3].map(() => new Int32Array(twin.length))];
    for (let facet = 0; facet < twin.length; facet++) {
      const nodes = this.nodesOf(facet);
      const [lowest, { length }] = [Math.min(...nodes), nodes];
      const at = nodes.indexOf(lowest);
      [after[facet], before[facet]] = length === 2 ? [nodes[at + 1] ?? -1, nodes[at - 1] ?? -1] : [nodes[(at + 1) % length], nodes[(at + length - 1) % length]];
      sums[facet] = nodes.reduce((sum, node) => sum + node + 1, 0);
      for (let other = waiting[lowest]; other >= 0; other = next[other]) {
        if (sums[other] !== sums[facet]) continue;
        if (after[other] === after[facet] && before[other] === before[facet]) throw badMesh("cell", elementOf[facet], `The mesh is tangled: ${this.describe(elementOf[other])} and ${this.describe(elementOf[facet])} overlap.`);
        if (after[other] === before[facet] && before[other] === after[facet]) [twin[facet], twin[other]] = [other, facet];
      }
      [next[facet], waiting[lowest]] = [waiting[lowest], facet];
    }
  }
}
