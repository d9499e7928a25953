// Control volumes as a list of faces: the elements themselves, or their median dual (Smolarkiewicz and Szmelter 2005).
import { wrapped } from "../mesh/surface.js";
import { ORIGIN, type Vector, plus, scaled, vectorAt } from "../mesh/vectors.js";
import { type Elements, meanOf, outward } from "./elements.js";
import type { Facets } from "./facets.js";

/** Faces between two sites come first. Each of the rest lies on one outer facet, and has its site at both ends. */
export class Volumes {
  readonly sizes: Float64Array;
  readonly faces: number;
  readonly ends: Int32Array;
  /** The area of each face times its normal, which leaves the first site. */
  readonly areas: Float64Array;
  /** From the first site to where the face's values are taken. */
  readonly reaches: Float64Array;
  /** From the first site to the second. */
  readonly spans: Float64Array;
  /** Where the face's values are taken, as a point of the mesh's surface. */
  readonly places: Float64Array;
  /** The areas, but for layers on a sphere: there gradients, reaches and spans have a stretched vertical. */
  gradientAreas: Float64Array;
  /** In two dimensions: from its place to its right and its left end, in the units of points. */
  readonly tips: readonly Float64Array[];
  /** Of each outer face. */
  readonly facets: Int32Array;
  /** By twice the face plus the end: what a boundary adds to the weight of the other site in the gradient. */
  readonly leans: Map<number, Vector> = new Map();

  constructor(
    sites: number,
    readonly inner: number,
    outer: number,
    dimensions: number,
  ) {
    const faces = (this.faces = inner + outer);
    [this.sizes, this.areas, this.reaches, this.spans, this.places] = [sites, 3 * faces, 3 * faces, 3 * faces, 3 * faces].map((length) => new Float64Array(length));
    this.gradientAreas = this.areas;
    [this.ends, this.facets] = [2 * faces, outer].map((length) => new Int32Array(length));
    this.tips = dimensions === 2 ? [0, 1].map(() => new Float64Array(3 * faces)) : [];
  }

  addArea(face: number, area: Vector, factor: number): void {
    for (let axis = 0; axis < 3; axis++) this.areas[3 * face + axis] += factor * area[axis];
  }

  /** The points are all seen from the first site. */
  place(face: number, reach: Vector, right: Vector, left: Vector): void {
    this.reaches.set(reach, 3 * face);
    this.tips.forEach((tips, side) => tips.set(plus(side === 0 ? right : left, reach, -1), 3 * face));
  }

  /** Completes the faces of a mesh that is not on a sphere. */
  among(sites: Float64Array, period: readonly number[]): this {
    const { ends, reaches, spans, places, faces } = this;
    for (let axis = 0; axis < 3; axis++) {
      for (let face = 0, length = period[axis] ?? 0; face < faces; face++) {
        const from = sites[3 * ends[2 * face] + axis];
        places[3 * face + axis] = from + reaches[3 * face + axis];
        spans[3 * face + axis] = wrapped(sites[3 * ends[2 * face + 1] + axis] - from, length);
      }
    }
    return this;
  }
}

/** An adaptive mesh makes these many times in a run, so they are written out in numbers. */
export function polygonVolumes(elements: Elements, { twin, elementOf, outer }: Facets): Volumes {
  const [{ count, start, corners, points, period, period: [east, north] }, centres] = [elements, elements.centres()];
  const volumes = new Volumes(count, (twin.length - outer.length) / 2, outer.length, 2);
  const { sizes, ends, areas, reaches, tips: [right, left] } = volumes;
  volumes.facets.set(outer);
  for (let element = 0, inner = 0, rim = volumes.inner; element < count; element++) {
    for (let side = start[element], end = start[element + 1]; side < end; side++) {
      const from = 3 * corners[side], to = 3 * corners[side + 1 < end ? side + 1 : start[element]];
      const x = wrapped(points[to] - points[from], east), y = wrapped(points[to + 1] - points[from + 1], north);
      const reachX = wrapped(points[from] - centres[3 * element], east) + x / 2, reachY = wrapped(points[from + 1] - centres[3 * element + 1], north) + y / 2;
      sizes[element] += (reachX * y - reachY * x) / 2;
      if (twin[side] >= 0 && twin[side] < side) continue;
      const face = twin[side] < 0 ? rim++ : inner++, at = 3 * face;
      ends[2 * face] = element;
      ends[2 * face + 1] = twin[side] < 0 ? element : elementOf[twin[side]];
      areas[at] = y;
      areas[at + 1] = -x;
      reaches[at] = reachX;
      reaches[at + 1] = reachY;
      right[at] = -(left[at] = x / 2);
      right[at + 1] = -(left[at + 1] = y / 2);
    }
  }
  return volumes.among(centres, period);
}

export function solidVolumes(elements: Elements, { start, twin, elementOf, outer }: Facets): Volumes {
  const volumes = new Volumes(elements.count, (twin.length - outer.length) / 2, outer.length, elements.dimensions);
  volumes.facets.set(outer);
  for (let element = 0, inner = 0, rim = volumes.inner; element < elements.count; element++) {
    const outline = elements.outline(element);
    const centre = meanOf(outline);
    let [last, face] = [-1, -1];
    elements.eachWedge(element, outline, centre, (own, _from, _to, middle, area, volume) => {
      const facet = start[element] + own;
      volumes.sizes[element] += volume;
      if (twin[facet] >= 0 && twin[facet] < facet) return;
      if (own !== last) [last, face] = [own, twin[facet] < 0 ? rim++ : inner++];
      volumes.ends.set([element, twin[facet] < 0 ? element : elementOf[twin[facet]]], 2 * face);
      volumes.addArea(face, area, 1);
      volumes.reaches.set(plus(middle, centre, -1), 3 * face);
    });
  }
  return volumes.among(elements.centres(), elements.period);
}

/** Without faces, for a mesh with hanging nodes. */
export function sizesAlone(elements: Elements): Volumes {
  const volumes = new Volumes(elements.count, 0, 0, elements.dimensions);
  for (let element = 0; element < elements.count; element++) {
    const outline = elements.outline(element);
    elements.eachWedge(element, outline, meanOf(outline), (_facet, _from, _to, _middle, _area, volume) => (volumes.sizes[element] += volume));
  }
  return volumes;
}

/** The edges in order of their two nodes, and where those of each lower node begin. */
export function edgesOf(elements: Elements): { first: Int32Array; others: Int32Array } {
  const [first, higher] = [new Int32Array(elements.nodes + 1), Array.from({ length: elements.nodes }, (): number[] => [])];
  for (let element = 0; element < elements.count; element++) {
    const nodes = elements.cornersOf(element);
    for (const corners of elements.shapeOf(element).facets) {
      for (let k = 0; k < corners.length; k++) {
        // A side has two corners, so this takes it both ways. In a solid two faces take each edge.
        const [from, to] = [nodes[corners[k]], nodes[corners[(k + 1) % corners.length]]];
        if (from < to && !higher[from].includes(to)) higher[from].push(to);
      }
    }
  }
  higher.forEach(({ length }, node) => (first[node + 1] = first[node] + length));
  const others = new Int32Array(first[elements.nodes]);
  higher.forEach((list, node) => others.set(list.sort((a, b) => a - b), first[node]));
  return { first, others };
}

/** On a simplex this weight of an outer facet's other nodes makes linear fields and flows exact at the boundary too. */
export const leanOf = (elements: Elements, element: number): number => (elements.cornersOf(element).length === elements.dimensions + 1 ? 1 / (2 * elements.dimensions + 2) : 0);

export function medianDualVolumes(elements: Elements, facets: Facets): Volumes {
  const [{ dimensions, surface }, { first, others }] = [elements, edgesOf(elements)];
  const volumes = new Volumes(elements.nodes, others.length, facets.outer.reduce((count, facet) => count + facets.nodesOf(facet).length, 0), dimensions);
  const edgeOf = (a: number, b: number): number => others.indexOf(Math.max(a, b), first[Math.min(a, b)]);
  for (let node = 0; node < elements.nodes; node++) {
    for (let edge = first[node]; edge < first[node + 1]; edge++) {
      volumes.ends.set([node, others[edge]], 2 * edge);
      volumes.reaches.set(scaled(surface.chord(elements.at(node), elements.at(others[edge])), 1 / 2), 3 * edge);
    }
  }
  for (let element = 0; element < elements.count; element++) {
    const [nodes, outline] = [elements.cornersOf(element), elements.outline(element)];
    const centre = meanOf(outline);
    elements.eachWedge(element, outline, centre, (_facet, from, to, middle, _area, volume) => {
      const [edge, forward, half] = [edgeOf(nodes[from], nodes[to]), nodes[from] < nodes[to], scaled(plus(outline[from], outline[to]), 1 / 2)];
      volumes.sizes[nodes[from]] += volume / 2;
      volumes.sizes[nodes[to]] += volume / 2;
      volumes.addArea(edge, outward(dimensions, half, centre, middle), forward ? 1 : -1);
      volumes.tips[Number(forward)]?.set(plus(centre, half, -1), 3 * edge);
    });
  }
  let face = volumes.inner;
  for (const facet of facets.outer) {
    const nodes = facets.nodesOf(facet);
    const lean = leanOf(elements, facets.elementOf[facet]);
    nodes.forEach((node, k) => {
      const seen = nodes.map((other) => surface.chord(elements.at(node), elements.at(other)));
      const [middle, after, before] = [meanOf(seen), scaled(seen[(k + 1) % nodes.length], 1 / 2), scaled(seen.at(k - 1) as Vector, 1 / 2)];
      const [right, left] = k === 0 ? [ORIGIN, middle] : [middle, ORIGIN];
      volumes.addArea(face, dimensions === 2 ? outward(2, right, left, middle) : plus(outward(3, ORIGIN, after, middle), outward(3, before, ORIGIN, middle)), 1);
      volumes.place(face, scaled(middle, lean * nodes.length), right, left);
      volumes.ends.set([node, node], 2 * face);
      volumes.facets[face - volumes.inner] = facet;
      for (const other of nodes) {
        const key = lean > 0 && other !== node ? 2 * edgeOf(node, other) + Number(other < node) : -1;
        if (key >= 0) volumes.leans.set(key, plus(volumes.leans.get(key) ?? ORIGIN, vectorAt(volumes.areas, face), lean));
      }
      face++;
    });
  }
  return volumes.among(elements.points, elements.period);
}
