import { transformed } from "../../src/grid/mesh/transform.js";
import { polygonMesh } from "../../src/index.js";
import { random } from "./tools.js";

/** A Voronoi mesh of a plane that wraps, whose centres are 1 m apart before each is moved by up to `jitter`. `rows` is even. */
export function hexagons(columns, rows, jitter = 0, seed = 1) {
  const [next, height] = [random(seed), Math.sqrt(3) / 2];
  const places = Array.from({ length: columns * rows }, (_, k) => [k % columns, Math.floor(k / columns)]);
  const node = (i, j) => (j % rows) * columns + (i % columns);
  const vertices = places.map(([i, j]) => [i + (j % 2) / 2 + 0.25, (j + 0.5) * height].map((value) => value + jitter * (2 * next() - 1)));
  const cells = places.flatMap(([i, j]) => [[node(i, j), node(i + 1, j), node(i + (j % 2), j + 1)], [node(i + 1 - (j % 2), j), node(i + 1, j + 1), node(i, j + 1)]]);
  return transformed(polygonMesh({ vertices, cells, period: [columns, rows * height] }), { dual: true });
}

export const noise = (count, seed, mean = 0, size = 1) => Float64Array.from({ length: count }, ((next) => () => mean + size * (2 * next() - 1))(random(seed)));
