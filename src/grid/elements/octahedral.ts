// The octahedral reduced Gaussian grid, as a mesh (Smolarkiewicz et al. 2016).
import { checkKeys, positive, wholeNumber } from "../../base/validate.js";
import { gaussianLatitudes } from "../gaussian.js";
import { Sphere, pointAt } from "../mesh/surface.js";
import { polygonsOf } from "../mesh/topology.js";
import { vectorsOf } from "../mesh/vectors.js";
import { EARTH_RADIUS } from "../structured.js";
import { assembleElements, checkElementCount } from "./assemble.js";
import { ChartVolumes } from "./chart.js";
import { ElementMesh } from "./element-mesh.js";
import { meshOfRows, stackedMesh, zipped } from "./generate.js";

/** The nodes of the rows beside the poles. Each row toward the equator has 4 more. */
const RING = 20;

export interface OctahedralMeshOptions {
  /** The N of O_N: the rows from a pole to the equator. There are 4 N (N + 9) columns. */
  rows: number;
  /** The number of layers, and the height of the flat top in metres. */
  layers: number;
  top: number;
  /** A height, or a function of the longitude and the latitude in degrees. 0 by default. */
  ground?: number | ((lon: number, lat: number) => number);
  /** As for `stackedMesh`. */
  stretch?: number | readonly number[];
  /** In metres; the Earth's by default. */
  radius?: number;
}

/** Prisms round a globe with values on their nodes, for `elementAllScale`. The nodes run up each column, then east, then north. */
export function octahedralMesh(options: OctahedralMeshOptions): ElementMesh {
  checkKeys("octahedralMesh", options, ["rows", "layers", "top", "ground", "stretch", "radius"]);
  const [{ layers, top, stretch, ground = 0 }, rows, radius] = [options, wholeNumber("rows", options.rows, 2), positive("radius", options.radius ?? EARTH_RADIUS)];
  checkElementCount(8 * rows * (rows + 9) * wholeNumber("layers", layers, 2));
  const southern = Array.from(gaussianLatitudes(rows), (lat, row) => ({ y: -lat, xs: Array.from({ length: RING + 4 * row }, (_, k) => (360 * k) / (RING + 4 * row)) }));
  const band = meshOfRows([...southern, ...southern.toReversed().map(({ y, xs }) => ({ y: -y, xs }))], [360, 0], zipped, () => new Map(), "");
  // The north mirrors the south, so that symmetric flow stays so. Only the band across the equator cannot.
  const [{ nodes, primary: { elements } }, halves] = [band, band.nodes / 2];
  const firsts = southern.map((_, row) => row * (RING + 2 * row - 2));
  const mirrored = (node: number, row: number = firsts.findLastIndex((first) => first <= node)): number => nodes - firsts[row] - southern[row].xs.length + node - firsts[row];
  const lower = Array.from({ length: elements.count }, (_, element) => [...elements.cornersOf(element)]).filter((corners) => corners.every((node) => node < halves));
  const [last, width] = [firsts[rows - 1], southern[rows - 1].xs.length];
  const belt = Array.from({ length: width }, (_, k) => [last + k, last + ((k + 1) % width), halves + ((k + 1) % width), halves + k]);
  const cells = [...lower, ...belt, ...lower.map((corners) => corners.map((node) => mirrored(node)))];
  const [chart, caps] = [assembleElements({ origin: "chart", surface: elements.surface, points: elements.points, cells: polygonsOf(cells.length, (cell) => cells[cell]), boundaries: new Map(), trusted: true }), [0, nodes - RING]];
  // The triangles over the poles are for pictures alone.
  const zigzag = (first: number, k: number): number => first + (k % 2 === 0 ? k / 2 : RING - (k + 1) / 2);
  const closed = [...cells, ...caps.flatMap((first) => Array.from({ length: RING - 2 }, (_, k) => [k, k + 1, k + 2].map((place) => zigzag(first, place))))];
  const points = vectorsOf(nodes, (node) => pointAt(elements.points[3 * node], elements.points[3 * node + 1]));
  const globe = assembleElements({ surface: new Sphere(radius), points, cells: polygonsOf(closed.length, (cell) => closed[cell]), boundaries: new Map(), origin: `octahedral O${rows}`, trusted: true });
  const { primary } = stackedMesh(globe, { layers, top, stretch, ground: typeof ground === "function" ? globe.sample(([lon, lat]) => ground(lon, lat)) : ground });
  const heights = primary.stack?.base?.heights as Float64Array;
  return new ElementMesh(Object.assign(Object.create(primary) as typeof primary, { nodeVolumes: () => new ChartVolumes(chart, RING, radius, heights) }));
}
