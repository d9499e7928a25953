// The weights of a row of nodes, from a least-squares fit in each node's own frame (Majewski et al. 2002, §2b).
import { RIM, SPOKES, Weight } from "../../../assembly/gme/records.js";
import { pseudoInverse } from "../../base/linear.js";
import { asin, atan2, hypot } from "../../base/math.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import { cross, dot, unit } from "../../grid/mesh/vectors.js";
import { type Row, unfolded } from "./patches.js";

export const OFFSETS: readonly (readonly [i: number, j: number])[] = [[1, 0], [0, 1], [-1, 1], [-1, 0], [0, -1], [1, -1]];

/** On regular hexagons the gradient returns wavenumbers up to this over the spacing. */
const GRADIENT_REACH = 1.174;

/** A neighbour's local longitude and latitude, and the cosine and sine that turn its wind into the home frame. */
export interface Spoke {
  readonly eta: number;
  readonly chi: number;
  readonly cos: number;
  readonly sin: number;
}

/** With a `mirror` of -1 it is that of their images in the other hemisphere. */
export function spokeOf({ surface }: Mesh, home: ReturnType<Mesh["at"]>, other: ReturnType<Mesh["at"]>, mirror: number = 1): Spoke {
  const [east, north] = [surface.east(home), surface.north(home)];
  const homeEast = unit(cross(north, other));
  return { eta: atan2(dot(other, east), dot(other, home)), chi: mirror * asin(dot(other, north)), cos: dot(surface.east(other), homeEast), sin: mirror * dot(surface.north(other), homeEast) };
}

/** Eqs. 2.6 to 2.9 on a sphere of a radius. The unknowns are scaled by the length of a spoke. */
function fitted(spokes: readonly Spoke[], radius: number): { east: number; north: number; laplacian: number }[] {
  const [count, scale] = [spokes.length, hypot(spokes[0].eta, spokes[0].chi)];
  const terms = spokes.map(({ eta, chi }) => [eta / scale, chi / scale]).map(([x, y]) => [x, y, x * x, x * y, y * y]);
  const beta = pseudoInverse(new Float64Array(5 * count).map((_, at) => terms[at % count][Math.floor(at / count)]), count) as Float64Array;
  const metres = scale * radius;
  return spokes.map((_, m) => ({ east: beta[m] / metres, north: beta[count + m] / metres, laplacian: (2 * (beta[2 * count + m] + beta[4 * count + m])) / metres ** 2 }));
}

/** Where a row has a copy beside a pentagon whose sixth neighbour lies off the stencil, and that neighbour in the row before. */
export function oddPlaces(n: number, { i, j, nodes }: Row): [number, number] | undefined {
  if (j !== 0) return undefined;
  return i === 0 ? [RIM - 1, RIM + 1] : i + nodes === n + 1 ? [RIM + nodes, RIM + nodes - 1] : undefined;
}

/** By `Weight` and then by place, for the row's own nodes and one more at each end. */
export function rowWeights(mesh: Mesh, n: number, row: Row, width: number, mirror: number, rotation: number): Float64Array {
  const [weights, radius, odd] = [new Float64Array(Weight.Size * width), mesh.radius as number, oddPlaces(n, row)];
  const nodeAt = (place: number, j: number): number => unfolded(n, row.diamond, row.i + place - RIM, j);
  for (let place = RIM - 1; place <= RIM + row.nodes; place++) {
    const add = (which: number, value: number): void => void (weights[which * width + place] += value);
    const [node, held] = [nodeAt(place, row.j), OFFSETS.map(([i, j]) => nodeAt(place + i, row.j + j))];
    const neighbours = mesh.topology.sidesOf(node).map((side) => mesh.topology.neighbour(side));
    const spokes = neighbours.map((other) => spokeOf(mesh, mesh.at(node), mesh.at(other), mirror));
    fitted(spokes, radius).forEach(({ east, north, laplacian }, k) => {
      const [{ cos, sin }, m] = [spokes[k], held.indexOf(neighbours[k])];
      add(Weight.HomeOfU, -east);
      add(Weight.HomeOfV, -north);
      add(Weight.LaplacianSum, laplacian);
      const entries = m >= 0
        ? [[Weight.East + m, east], [Weight.North + m, north], [Weight.Laplacian + m, laplacian], [Weight.OfU + m, east * cos - north * sin], [Weight.OfV + m, east * sin + north * cos], [Weight.TurnedCos + m, laplacian * cos], [Weight.TurnedSin + m, laplacian * sin]]
        : place === odd?.[0] ? [[Weight.OddLaplacian, laplacian], [Weight.OddCos, laplacian * cos], [Weight.OddSin, laplacian * sin]] : [];
      for (const [which, value] of entries) add(which, value);
    });
    if (row.ring > 0 || place < RIM || place === RIM + row.nodes) continue;
    add(Weight.Coriolis, 2 * rotation * mirror * mesh.at(node)[2]);
    add(Weight.Wavenumber, GRADIENT_REACH / (radius * Math.min(...spokes.map(({ eta, chi }) => hypot(eta, chi)))));
    // A pentagon holds one neighbour twice, and the triangle between the two is empty.
    const round = held.map((other) => spokes[neighbours.indexOf(other)]);
    const areas = round.map((one, m) => radius * radius * (one.eta * round[(m + 1) % SPOKES].chi - one.chi * round[(m + 1) % SPOKES].eta));
    add(Weight.Hand, Math.sign(areas[0]));
    round.forEach(({ eta, chi, cos, sin }, m) => {
      for (const [which, value] of [[Weight.SpokeX, radius * eta], [Weight.SpokeY, radius * chi], [Weight.Cos, cos], [Weight.Sin, sin], [Weight.PerArea, areas[m] && 1 / Math.abs(areas[m])]]) add(which + m, value);
    });
  }
  return weights;
}
