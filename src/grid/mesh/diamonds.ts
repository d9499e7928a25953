// The icosahedron as ten diamonds, each a lattice (i, j) from 0 to n. Diamonds 0 to 4 have the north pole at (0, 0), and
// 5 to 9 are their mirror images in the south, 36° further east. From the pole, i runs along the western edge and j
// along the eastern one. The neighbours of a node are (±1, 0), (0, ±1) and ±(1, -1).
import { acos, sin } from "../../base/math.js";
import { type Triangulation, icosahedron } from "./icosahedron.js";
import { ORIGIN, plus, unit, vectorAt } from "./vectors.js";

export const DIAMONDS = 10;
export const nodesOfDiamonds = (n: number): number => DIAMONDS * n * n + 2;

/** The poles are nodes 0 and 1. Each diamond then has those with i from 1 to n and j from 0 to n - 1, i running fastest. */
export function diamondNode(n: number, diamond: number, i: number, j: number): number {
  const [south, next] = [diamond >= 5, (diamond + 1) % 5];
  if (i === 0) return j === 0 ? Number(south) : diamondNode(n, south ? 5 + next : next, j, 0);
  if (j === n) return diamondNode(n, south ? next : diamond + 5, n, n - i);
  return 2 + (diamond * n + j) * n + i - 1;
}

/**
 * "bisected" halves great circles as often as n allows, after cutting the icosahedron's edges into equal arcs by what is
 * left of it. "flat" divides the plane faces evenly, and then projects them.
 */
export function diamondNodes(n: number, method: "bisected" | "flat" = "bisected"): Triangulation {
  const [corners, points] = [icosahedron().points, new Float64Array(3 * nodesOfDiamonds(n))];
  const edge = acos(1 / Math.sqrt(5));
  const weightOf = (steps: number): number => (method === "flat" ? steps : sin((steps / n) * edge));
  const eachOwn = (step: number, visit: (diamond: number, i: number, j: number) => void): void => {
    for (let diamond = 0; diamond < DIAMONDS; diamond++) for (let j = 0; j < n; j += step) for (let i = step; i <= n; i += step) visit(diamond, i, j);
  };
  const coarsest = method === "flat" ? 1 : n & -n;
  points.set(corners.subarray(0, 6));
  eachOwn(coarsest, (diamond, i, j) => {
    const [west, far, east] = [0, 1, 2].map((k) => 2 + ((2 * diamond + Number(diamond >= 5) + k) % 10));
    const shares = i + j <= n ? [[Number(diamond >= 5), n - i - j], [west, i], [east, j]] : [[far, i + j - n], [west, n - j], [east, n - i]];
    points.set(unit(shares.reduce((sum, [corner, steps]) => plus(sum, vectorAt(corners, corner), weightOf(steps)), ORIGIN)), 3 * diamondNode(n, diamond, i, j));
  });
  for (let step = coarsest / 2; step >= 1; step /= 2) {
    eachOwn(step, (diamond, i, j) => {
      const [along, across] = [i % (2 * step), j % (2 * step)];
      if (along + across === 0) return;
      const [first, second] = [1, -1].map((way) => vectorAt(points, diamondNode(n, diamond, i + way * along, j - way * across)));
      points.set(unit(plus(first, second)), 3 * diamondNode(n, diamond, i, j));
    });
  }
  const triangles = new Int32Array(6 * DIAMONDS * n * n);
  eachOwn(1, (diamond, i, j) => {
    const [near, west, east, far] = [[i - 1, j], [i, j], [i - 1, j + 1], [i, j + 1]].map(([along, across]) => diamondNode(n, diamond, along, across));
    triangles.set(diamond < 5 ? [near, west, east, west, far, east] : [near, east, west, west, east, far], 6 * (west - 2));
  });
  return { points, triangles };
}
