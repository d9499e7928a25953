// Refinement that leaves hanging nodes, for every shape.
import { FoehnError, invalidOption } from "../../base/errors.js";
import { refuse } from "../../base/validate.js";
import { polygonsOf } from "../mesh/topology.js";
import { type Vector, plus } from "../mesh/vectors.js";
import { amongFacets, assembleElements, checkElementCount } from "./assemble.js";
import { type Children, FLAT_CHILDREN, childrenOf } from "./children.js";
import { ElementMesh, type Primary, checkElementMesh } from "./element-mesh.js";
import { meanOf } from "./elements.js";
import { allOf, boxAround } from "./locate.js";
import { type RefinedRegion, type Wish, wishesOn } from "./refined-regions.js";

/** A hanging node whose weights are equal but for this share is the middle of its host's edge or face. */
const MIDWAY = 1e-9;

/** Adds the coarser neighbours of marked elements, and theirs in turn, so that no jump in size grows beyond 2. */
function balance({ facets: { start, elementOf, hanging } }: Primary, marked: Set<number>): void {
  if (!hanging) return;
  for (const element of marked) {
    for (let facet = start[element]; facet < start[element + 1]; facet++) {
      const host = hanging.hostOf.get(facet);
      if (host !== undefined && hanging.guestsOf.get(host)?.length !== 1) marked.add(elementOf[host]);
    }
  }
}

/** The nodes of a mesh, and those that it gains in the middle of edges, faces and elements. */
class Middles {
  readonly points: number[];
  private readonly known: Map<string, number> = new Map();
  private readonly low: Vector;

  constructor(private readonly primary: Primary) {
    [this.low] = boxAround(allOf(primary.elements.points));
    this.points = Array.from(primary.elements.points);
    for (const [node, { nodes, weights }] of primary.facets.hanging?.ties ?? []) {
      const ends = nodes.filter((_, k) => weights[k] > 0);
      if (weights.every((weight) => weight === 0 || Math.abs(weight * ends.length - 1) < MIDWAY)) this.known.set(ends.sort((a, b) => a - b).join(), node);
    }
  }

  /** The node at the mean of these, which it sorts. */
  of(nodes: number[]): number {
    if (nodes.length === 1) return nodes[0];
    const { points, known, low, primary: { elements } } = this, key = nodes.sort((a, b) => a - b).join();
    if (!known.has(key)) {
      const first = elements.at(nodes[0]), middle = plus(first, meanOf(nodes.map((node) => elements.surface.chord(first, elements.at(node)))));
      known.set(key, points.length / 3);
      // Where the mesh wraps, its bounds must stay the same.
      middle.forEach((place, axis, _, period = elements.period[axis]) => points.push(period > 0 ? place - period * Math.floor((place - low[axis]) / period) : place));
    }
    return known.get(key) as number;
  }
}

/** Children take their parent's place in the order. `parents` has the former number of each element. */
function split(primary: Primary, marked: ReadonlySet<number>): { primary: Primary; parents: number[] } {
  const [{ elements, facets, boundaries, origin }, middles] = [primary, new Middles(primary)];
  const cut = (nodes: ArrayLike<number>, children: Children): number[][] => children.map((child) => child.map((corners) => middles.of(corners.map((corner) => nodes[corner]))));
  const [cells, parents]: [ArrayLike<number>[], number[]] = [[], []];
  for (let element = 0; element < elements.count; element++) {
    const nodes = elements.cornersOf(element);
    cells.push(...(marked.has(element) ? cut(nodes, childrenOf(elements.outline(element), elements.dimensions)) : [nodes]));
    while (parents.length < cells.length) parents.push(element);
  }
  const piecesOf = (facet: number, nodes: number[] = facets.nodesOf(facet)): number[][] => (marked.has(facets.elementOf[facet]) ? cut(nodes, FLAT_CHILDREN[nodes.length]) : [nodes]);
  const named = new Map([...boundaries].map(([name, own]) => [name, amongFacets([...own].flatMap((facet) => piecesOf(facet)))]));
  const raw = { surface: elements.surface, points: Float64Array.from(middles.points), cells: polygonsOf(cells.length, (cell) => cells[cell]), boundaries: named, origin };
  return { primary: assembleElements({ ...raw, trusted: true, hangs: true }).primary, parents };
}

/** @internal As `refinedMesh`, with the name of the regions in messages. `makeRoom` may refuse a number of elements. */
export function refinedWithin(base: ElementMesh, name: string, regions: readonly RefinedRegion[], makeRoom: (elements: number) => void): ElementMesh {
  checkElementMesh(base);
  const { start } = base.primary.elements;
  if (base.radius !== undefined || (base.dimensions === 2 && start.some((first, cell) => start[cell + 1] - first > 4))) refuse("A mesh that is refined", String(base), "in a plane or a box, without polygons of more than four sides");
  const wishes = wishesOn(base.primary.elements, name, regions), met = new Set<Wish>();
  // Only the children of the last round need to be looked at again.
  let [primary, levels, fresh] = [base.primary, new Uint8Array(base.elements), [...Array(base.elements).keys()]];
  for (;;) {
    const marked = new Set<number>();
    for (const wish of wishes) {
      for (const element of fresh) {
        if (levels[element] >= wish.levels || !wish.reaches(primary.elements, element)) continue;
        marked.add(element);
        met.add(wish);
      }
    }
    if (marked.size === 0) break;
    balance(primary, marked);
    const count = primary.elements.count + marked.size * (2 ** base.dimensions - 1);
    checkElementCount(count);
    makeRoom(count);
    const next = refusingMisfits(name, () => split(primary, marked)), before = levels;
    [primary, levels] = [next.primary, Uint8Array.from(next.parents, (parent) => before[parent] + Number(marked.has(parent)))];
    fresh = [...next.parents.keys()].filter((element) => marked.has(next.parents[element]));
  }
  const idle = wishes.find((wish) => !met.has(wish));
  if (idle) throw invalidOption(idle.label, `${idle.label} reaches no element. It lies outside the mesh, or its formula holds at no corner or centre.`);
  return wishes.length === 0 ? base : new ElementMesh({ ...primary, origin: `refined ${primary.origin}` }, base.centring);
}

function refusingMisfits<Result>(name: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof FoehnError && error.code === "invalid-mesh")) throw error;
    throw invalidOption(name, `${name} splits an element that is not convex, or whose halves do not match the mesh's own hanging nodes. ${error.message}`);
  }
}

/**
 * Halves the edges of the elements that reach into each region, `levels` times. Their coarser neighbours keep hanging nodes, and are
 * split too where they would be more than twice as large. `euler` takes the result.
 */
export function refinedMesh(base: ElementMesh, regions: readonly RefinedRegion[]): ElementMesh {
  return refinedWithin(base, "regions", regions, () => {});
}
