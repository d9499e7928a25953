// Every uniform optimisation is a least-squares problem on the wedge, solved by damped Gauss-Newton steps.
import { solveBanded } from "../../base/linear.js";
import { UNIT_SPHERE } from "./surface.js";
import { type Mirror, Wedge } from "./symmetry.js";
import type { Topology } from "./topology.js";
import { ORIGIN, type Vector, across, cross, norm, plus, unit } from "./vectors.js";

/** What is to vanish, or be least, at a node with its neighbours anticlockwise. */
export type Goal = (node: Vector, ring: readonly Vector[]) => readonly number[];

const MOST_ITERATIONS = 100;
/** Of the spacing: the step for derivatives, and the move that counts as none. */
const PROBE = 1e-5;
const CONVERGED = 1e-9;
/** Where the residuals cannot vanish, a fall of their squares by this share ends the search. */
const STALLED = 1e-6;

const cellCorners = (node: Vector, ring: readonly Vector[]): Vector[] => ring.map((other, k) => UNIT_SPHERE.circumcentre(node, other, ring[(k + 1) % ring.length]));

/** The exact centroid of a spherical polygon, less the node. */
const centroidal: Goal = (node, ring) => {
  const corners = cellCorners(node, ring);
  const moment = corners.reduce((sum, corner, k) => {
    const next = corners[(k + 1) % corners.length];
    return plus(sum, unit(cross(corner, plus(next, corner, -1))), UNIT_SPHERE.distance(corner, next));
  }, ORIGIN);
  return across(unit(moment), node);
};

/** Heikes and Randall 1995: the fourth power of the gap between an edge's two midpoints, over its length. */
const aligned: Goal = (node, ring) => {
  const corners = cellCorners(node, ring);
  return ring.map((other, k) => {
    const [a, b] = [corners.at(k - 1) as Vector, corners[k]];
    return (norm(plus(UNIT_SPHERE.midpoint(node, other), UNIT_SPHERE.midpoint(a, b), -1)) / UNIT_SPHERE.distance(a, b)) ** 2;
  });
};

/** Tomita et al. 2002: the force of springs whose natural length is 1.2 times that of an edge on the equator. */
function sprung(level: number): Goal {
  const natural = (1.2 * 2 * Math.PI) / (10 * 2 ** (level - 1));
  return (node, ring) => ring.reduce((force, other) => plus(force, UNIT_SPHERE.offset(node, other), 1 - natural / UNIT_SPHERE.distance(node, other)), ORIGIN);
}

export const GOALS: Readonly<Record<"scvt" | "hr95" | "spring", (level: number) => Goal>> = { scvt: () => centroidal, hr95: () => aligned, spring: sprung };

/** Moves `points`, the vertices of a symmetric triangulation. */
export function optimise(points: Float64Array, topology: Topology, mirrors: readonly Mirror[], goal: Goal): void {
  const wedge = new Wedge(points, mirrors);
  const spacing = Math.sqrt((4 * Math.PI) / topology.vertices);
  let places = wedge.nodes.map((node): Vector => [points[3 * node], points[3 * node + 1], points[3 * node + 2]]);
  const unknowns = wedge.nodes.flatMap((node, entry) => wedge.freedoms(node).map((direction) => ({ entry, direction })));
  const unknownsOf = wedge.nodes.map((): number[] => []);
  unknowns.forEach(({ entry }, unknown) => unknownsOf[entry].push(unknown));
  const terms = wedge.nodes.map((node, entry) => {
    const ring = topology.around(node).map((side) => topology.corners[topology.next(side)]);
    const touched = [...new Set([node, ...ring].flatMap((near) => unknownsOf[wedge.original[near]]))].sort((a, b) => a - b);
    return { touched, weight: wedge.images[entry], residuals: (at: readonly Vector[]): readonly number[] => goal(at[entry], ring.map((near) => wedge.place(near, at))) };
  });
  const width = Math.max(1, ...terms.map(({ touched }) => (touched.at(-1) ?? 0) - (touched[0] ?? 0)));
  const inner = (a: readonly number[], b: readonly number[]): number => a.reduce((sum, value, k) => sum + value * b[k], 0);
  const costAt = (at: readonly Vector[]): number => terms.reduce((sum, { weight, residuals }) => sum + weight * residuals(at).reduce((squares, value) => squares + value * value, 0), 0);

  const newtonStep = (): Float64Array => {
    const [band, step] = [new Float64Array(unknowns.length * (width + 1)), new Float64Array(unknowns.length)];
    for (const { touched, weight, residuals } of terms) {
      const present = residuals(places);
      const slopes = touched.map((unknown) => {
        const { entry, direction } = unknowns[unknown];
        const home = places[entry];
        const [ahead, behind] = [1, -1].map((sense) => ((places[entry] = unit(plus(home, direction, sense * PROBE * spacing))), residuals(places)));
        places[entry] = home;
        return ahead.map((value, k) => (value - behind[k]) / (2 * PROBE * spacing));
      });
      touched.forEach((row, a) => {
        step[row] -= weight * inner(slopes[a], present);
        for (let b = 0; b <= a; b++) band[row * width + touched[b]] += weight * inner(slopes[a], slopes[b]) * (a === b ? 1 + 1e-12 : 1);
      });
    }
    solveBanded(band, width, step);
    return step;
  };

  for (let iteration = 0, cost = costAt(places); iteration < MOST_ITERATIONS && unknowns.length > 0; iteration++) {
    const step = newtonStep();
    const longest = step.reduce((most, move) => Math.max(most, Math.abs(move)), 0) / spacing;
    const before = cost;
    for (let share = 1; share * longest > CONVERGED && cost === before; share /= 2) {
      const trial = places.map((place, entry) => unit(unknownsOf[entry].reduce((moved, unknown) => plus(moved, unknowns[unknown].direction, share * step[unknown]), place)));
      const found = costAt(trial);
      if (found < cost) [places, cost] = [trial, found];
    }
    if (cost >= before * (1 - STALLED)) break;
  }
  for (let node = 12; node < topology.vertices; node++) points.set(wedge.place(node, places), 3 * node);
}
