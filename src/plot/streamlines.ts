// Evenly spaced streamlines of a wind that is sampled over a plane.
import type { Extent } from "./extent.js";
import { centreOf } from "./planes.js";

/** In samples: between seeds, the nearest that two lines come, and the shortest line. */
const [SEEDING, GAP, SHORTEST] = [16, 6, 60];

/** Lines in the plane's coordinates, each running downwind. `u` and `v` have x varying fastest, and NaN where there is no air. */
export function streamlinesOf(x: Extent, y: Extent, u: Float64Array, v: Float64Array): number[][][] {
  const [dx, dy] = [x, y].map(({ faces, cells }) => (faces[1] - faces[0]) / cells);
  const [taken, lines] = [new Uint8Array(x.cells * y.cells), [] as number[][][]];
  const flatOf = ([column, row]: readonly number[]): number => Math.round(row) * x.cells + Math.round(column);
  /** One sample on from `from`, in the direction of the wind at `at`. */
  const moved = (from: readonly number[], at: readonly number[], length: number): number[] => {
    const [column, row] = at.map(Math.round);
    const [east, north] = [u, v].map((wind, axis) => (column >= 0 && column < x.cells ? wind[row * x.cells + column] / (axis ? dy : dx) : NaN));
    return [east, north].map((part, axis) => from[axis] + (length * part) / Math.hypot(east, north));
  };
  const follow = (seed: number[], sign: number): number[][] => {
    const points = [];
    for (let point = seed; points.length < 2 * x.cells && Number.isFinite(point[0] + point[1]) && taken[flatOf(point)] === 0; point = moved(point, moved(point, point, sign / 2), sign)) points.push(point);
    return points;
  };
  const seeds = Array.from({ length: Math.floor(x.cells / SEEDING) }, (_, column) => Array.from({ length: Math.floor(y.cells / SEEDING) }, (_each, row) => [(column + 0.5) * SEEDING, (row + 0.5) * SEEDING])).flat();
  for (const seed of seeds) {
    const line = [...follow(seed, -1).reverse(), ...follow(seed, 1).slice(1)];
    if (line.length < SHORTEST) continue;
    for (const [column, row] of line) for (let k = -GAP; k <= GAP; k++) taken.fill(1, Math.max(0, flatOf([Math.max(0, column - GAP), row + k])), Math.max(0, flatOf([Math.min(x.cells, column + GAP), row + k])));
    lines.push(line.filter((_, k) => k % 2 === 0).map(([column, row]) => [centreOf(x, column), centreOf(y, row)]));
  }
  return lines;
}
