// Where a coarse facet, the host, is met by several finer ones, its guests.
import { formatNumber } from "../../base/text.js";
import { badMesh } from "../mesh/topology.js";
import { ORIGIN, type Vector, cross, dot, norm, plus, scaled } from "../mesh/vectors.js";
import { Bins, widened } from "./bins.js";
import { type Elements, meanOf, outward } from "./elements.js";
import type { Facets } from "./facets.js";
import { boxAround } from "./locate.js";

/** A node lies on a facet if it is nearer than this share of the facet's shortest edge. Files with few digits need so much. */
const NEAR = 1e-4;
/** The guests must have their host's area but for this share. */
const COVERED = 1e-3;

/** A node that hangs, as a mean of its host's nodes. */
interface Tie {
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
}

/** A facet that has no twin, with its corners as seen from the first. */
interface Patch {
  readonly facet: number;
  readonly nodes: readonly number[];
  readonly corners: readonly Vector[];
  readonly middle: Vector;
  readonly area: Vector;
  readonly slack: number;
}

function patchOf(elements: Elements, facet: number, nodes: readonly number[]): Patch {
  const first = elements.at(nodes[0]), corners = nodes.map((node) => elements.surface.chord(first, elements.at(node)));
  const [a, b, c, d = a] = corners;
  const area = corners.length === 2 ? outward(2, a, b, ORIGIN) : scaled(cross(plus(c, a, -1), plus(d, b, -1)), 1 / 2);
  const shortest = Math.min(...corners.map((corner, k) => norm(plus(corner, corners.at(k - 1) as Vector, -1))));
  return { facet, nodes, corners, middle: plus(first, meanOf(corners)), area, slack: NEAR * shortest };
}

const weightsAt = (corners: number, s: number, t: number): number[] => (corners === 2 ? [1 - s, s] : corners === 3 ? [1 - s - t, s, t] : [(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t]);

/** Those of the corners that give a point, if it lies on the patch. A quadrilateral may be warped, so it takes Newton's method. */
function weightsOn({ corners, corners: { length }, slack }: Patch, point: Vector): number[] | undefined {
  const placeOf = (weights: readonly number[]): Vector => corners.reduce((sum, corner, k) => plus(sum, corner, weights[k]), ORIGIN);
  let s = 0.5, t = 0.5;
  for (let iteration = 0, change = 1; iteration < 12 && change > 1e-9; iteration++) {
    const here = placeOf(weightsAt(length, s, t)), miss = plus(point, here, -1);
    const along = plus(placeOf(weightsAt(length, s + 1, t)), here, -1), across: Vector = length === 2 ? [0, 0, 1] : plus(placeOf(weightsAt(length, s, t + 1)), here, -1);
    const normal = cross(along, across), ds = dot(cross(miss, across), normal) / dot(normal, normal), dt = dot(cross(along, miss), normal) / dot(normal, normal);
    s += ds;
    t += dt;
    change = length === 4 ? Math.abs(ds) + Math.abs(dt) : 0;
  }
  // A node near an edge or a corner belongs there.
  const kept = weightsAt(length, s, t).map((weight) => (weight > NEAR ? weight : 0)), total = kept.reduce((sum, weight) => sum + weight);
  const weights = kept.map((weight) => weight / total);
  return norm(plus(placeOf(weights), point, -1)) <= slack ? weights : undefined;
}

export class Hanging {
  readonly guestsOf: Map<number, readonly number[]> = new Map();
  readonly hostOf: Map<number, number> = new Map();
  /** By node, from the largest host down. */
  readonly ties: Map<number, Tie> = new Map();

  /** Searches the outer facets. Two that coincide are joined only if `equals`, since in a user's mesh they are a mistake or a thin wall. */
  constructor(elements: Elements, facets: Facets, equals: boolean, describe: (element: number) => string) {
    const { dimensions, surface, period } = elements, { elementOf } = facets;
    const patches = Array.from(facets.outer, (facet) => patchOf(elements, facet, facets.nodesOf(facet)));
    const bins = new Bins(patches.map(({ middle }) => middle), dimensions);
    const [easts, norths] = period.map((length) => (length > 0 ? [0, -length, length] : [0]));
    const shifts = easts.flatMap((east) => norths.map((north): Vector => [east, north, 0]));
    const meetings = patches.flatMap((host) => {
      const first = elements.at(host.nodes[0]), [low, high] = widened(boxAround(host.corners), host.slack), size = norm(host.area);
      const weightsOf = (point: Vector): number[] | undefined => weightsOn(host, surface.chord(first, point));
      const fits = ({ facet, area }: Patch): boolean => norm(area) < (1 - COVERED) * size || (equals && facet > host.facet);
      const guests = shifts
        .flatMap((shift) => bins.within([plus(plus(first, shift), low), plus(plus(first, shift), high)]))
        .sort((a, b) => a - b)
        .map((index) => patches[index])
        .filter((guest) => elementOf[guest.facet] !== elementOf[host.facet] && dot(guest.area, host.area) < 0 && fits(guest) && weightsOf(guest.middle))
        .map((guest) => ({ guest, weights: guest.nodes.map((node) => weightsOf(elements.at(node))) }))
        .filter(({ weights }) => weights.every(Boolean));
      return guests.length > 0 ? [{ host, size, guests }] : [];
    });
    for (const { host, size, guests } of meetings.sort((a, b) => b.size - a.size)) {
      const covered = -guests.reduce((sum, { guest }) => sum + dot(guest.area, host.area), 0) / size ** 2;
      if (Math.abs(covered - 1) > COVERED) {
        const facet = dimensions === 2 ? "side" : "face";
        const found = `${describe(elementOf[guests[0].guest.facet])} lies on a ${facet} of ${describe(elementOf[host.facet])}, but finer ${facet}s cover ${formatNumber(100 * covered, 3)} % of that`;
        throw badMesh("cell", elementOf[host.facet], `The mesh has ${covered < 1 ? "a gap" : "an overlap"}: ${found}. At hanging nodes they must fill it, and each must lie within it.`);
      }
      this.guestsOf.set(host.facet, guests.map(({ guest }) => guest.facet));
      for (const { guest, weights } of guests) {
        this.hostOf.set(guest.facet, host.facet);
        guest.nodes.forEach((node, k) => host.nodes.includes(node) || this.ties.has(node) || this.ties.set(node, { nodes: host.nodes, weights: weights[k] as number[] }));
      }
    }
  }

  joins(facet: number): boolean {
    return this.guestsOf.has(facet) || this.hostOf.has(facet);
  }

  /** Gives each hanging node the value that its host has there. That of node k is at `stride` k + `offset`. */
  settle(values: Float64Array, stride: number = 1, offset: number = 0): void {
    for (const [node, { nodes, weights }] of this.ties) {
      const first = values[stride * nodes[0] + offset];
      values[stride * node + offset] = first + nodes.reduce((sum, other, k) => sum + weights[k] * (values[stride * other + offset] - first), 0);
    }
  }
}
