// How elements meet, and whether they meet as they should.
import { badMesh } from "../mesh/topology.js";
import { type Vector, norm, plus } from "../mesh/vectors.js";
import { Bins, widened } from "./bins.js";
import type { Elements } from "./elements.js";
import { Hanging } from "./hanging.js";
import { barycentric, boxAround, leastOf } from "./locate.js";

/** How far beyond a facet, as a share of the way back to its element's centre, another element is looked for. */
const PROBE = 1e-3;
/** In a mesh with hanging nodes, where a slit is more likely one of those out of place than a thin wall. */
const FAR_PROBE = 0.1;
const ROUND_OFF = 1e-9;

/** The sides or faces of all elements, each as its own element sees it. */
export class Facets {
  /** Those of element e are from `start[e]` up to `start[e + 1]`. */
  readonly start: Int32Array;
  readonly elementOf: Int32Array;
  /** The same one as the neighbour sees it, or -1 on the outside and at hanging nodes. */
  readonly twin: Int32Array;
  /** Those on the outside. */
  outer: Int32Array;
  /** Once `joinHanging` has found any. */
  hanging: Hanging | undefined;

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

  isOuter(facet: number): boolean {
    return this.twin[facet] < 0 && !this.hanging?.joins(facet);
  }

  /** Finds the facets that are filled by finer ones, and with `equals` those that coincide with one of other nodes. */
  joinHanging(equals: boolean): void {
    const hanging = new Hanging(this.elements, this, equals, this.describe);
    if (hanging.hostOf.size === 0) return;
    this.hanging = hanging;
    this.outer = this.outer.filter((facet) => !hanging.joins(facet));
  }

  /** Facets that overlap in part, or two nodes in one place, leave outer facets inside the mesh. */
  checkOutside(): void {
    const { elements, elements: { dimensions }, elementOf, outer, twin, hanging } = this;
    const middles = Array.from(outer, (facet): Vector => elements.surface.mean(this.nodesOf(facet).map((node) => elements.at(node))));
    const reaches = hanging ? [PROBE, FAR_PROBE] : [PROBE];
    const probes = reaches.flatMap((reach) => middles.map((middle, k) => plus(middle, elements.surface.chord(elements.centre(elementOf[outer[k]]), middle), reach)));
    const [bins, proberOf] = [new Bins(probes, dimensions), (probe: number): number => elementOf[outer[probe % outer.length]]];
    for (const element of new Set(elementOf.filter((_, facet) => twin[facet] < 0))) {
      const outline = elements.outline(element).map((corner) => plus(corner, elements.at(elements.cornersOf(element)[0])));
      const [box, simplices] = [boxAround(outline), elements.shapeOf(element).simplices.map((simplex) => barycentric(simplex.map((corner) => outline[corner])))];
      const near = bins.within(widened(box, ROUND_OFF * norm(plus(box[1], box[0], -1))));
      const inside = near.find((probe) => proberOf(probe) !== element && simplices.some((weightsAt) => leastOf(weightsAt(...probes[probe])) > -ROUND_OFF));
      if (inside === undefined) continue;
      const [other, facet] = [proberOf(inside), dimensions === 2 ? "side" : "face"];
      const found = `${this.describe(other)} ${inside < outer.length ? "touches" : "all but touches"} ${this.describe(element)}, and neither shares a whole ${facet} with it nor helps to fill one`;
      throw badMesh("cell", other, `The mesh does not conform: ${found}. Look there for a hanging node that is off its ${facet}, or for nodes that are to be merged.`);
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
