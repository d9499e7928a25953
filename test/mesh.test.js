// Making meshes, and interpolating from them.
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { icosahedralMesh, lonLatGrid, meshQuality, polygonMesh, remap } from "../src/index.js";
import { hexagons, noise } from "./support/meshes.js";
import { distance, refusal, scratchFile, scratchFolder, total } from "./support/tools.js";

const latitudes = (mesh) => mesh.sample(([, lat]) => lat);

test.for(["none", "scvt", "hr95", "spring"])("a %s mesh is a Voronoi tiling of the sphere with twelve pentagons", async (optimise) => {
  for (const level of [0, 1, 3]) {
    const mesh = await icosahedralMesh({ level, optimise, radius: 2 });
    const quality = meshQuality(mesh);
    expect(quality).toMatchObject({ cells: 10 * 4 ** level + 2, edges: 30 * 4 ** level, vertices: 20 * 4 ** level, boundaryEdges: 0 });
    expect(quality.area / (16 * Math.PI)).toBeCloseTo(1, 13);
    expect(quality.skewness).toBeLessThan(1e-12);
    expect(Array.from({ length: mesh.cells }, (_, cell) => mesh.verticesOf(cell).length).filter((sides) => sides !== 6)).toEqual(new Array(12).fill(5));
    expect(Math.max(...latitudes(mesh))).toBe(90);
  }
});

test("each optimisation wins at its own measure", async () => {
  const [none, scvt, hr95, spring] = await Promise.all(["none", "scvt", "hr95", "spring"].map(async (optimise) => meshQuality(await icosahedralMesh({ level: 4, optimise }))));
  expect(scvt.centroidOffset).toBeLessThan(1e-7);
  expect(hr95.midpointGap).toBeLessThan(Math.min(none.midpointGap, scvt.midpointGap, spring.midpointGap) / 2);
  expect(spring.centroidOffset).toBeLessThan(none.centroidOffset / 2);
});

test("a density sixteen times as great halves the spacing", async () => {
  const mesh = await icosahedralMesh({ level: 4, density: "1 + 7.5 * (1 + tanh(6 * z))" });
  const [areas, lats] = [mesh.cellAreas(), latitudes(mesh)];
  const [north, south] = [1, -1].map((sign) => areas.filter((_, cell) => sign * lats[cell] > 50)).map((part) => Math.sqrt(total(part) / part.length));
  expect(south / north).toBeCloseTo(2, 0.7);
  expect(meshQuality(mesh).skewness).toBeLessThan(1e-10);
  await refusal(() => icosahedralMesh({ level: 2, density: "z" }), "invalid-formula", /above 0 everywhere/);
});

test("neighbours lie near each other in memory", async () => {
  const mesh = await icosahedralMesh({ level: 5 });
  const gaps = Array.from({ length: mesh.edges }, (_, edge) => Math.abs(mesh.edge(edge).cells[0] - mesh.edge(edge).cells[1]));
  expect(gaps.filter((gap) => gap < 64).length / gaps.length).toBeGreaterThan(0.75);
});

test("the cache gives the same mesh, and one that is damaged or cannot be written is made anew", async () => {
  const cache = scratchFolder();
  const made = async (folder = cache) => latitudes(await icosahedralMesh({ level: 5, cache: folder }));
  const fresh = await made(false);
  expect(await made()).toEqual(fresh);
  const file = `${cache}/${readdirSync(cache)[0]}`;
  const whole = readFileSync(file);
  expect(await made()).toEqual(fresh);
  for (const damaged of [whole.subarray(0, 9000), Buffer.alloc(0), whole.map((byte, at) => (at === 50_000 ? byte ^ 1 : byte)), whole.map((byte, at) => (at < 200 && at > 8 ? 255 : byte))]) {
    writeFileSync(file, damaged);
    expect(await made()).toEqual(fresh);
    expect(readFileSync(file).equals(whole)).toBe(true);
  }
  const notAFolder = scratchFile("plain");
  writeFileSync(notAFolder, "");
  expect(await made(`${notAFolder}/below`)).toEqual(fresh);
});

const SQUARES = { vertices: [[0, 0], [1, 0], [2, 0], [0, 1], [1, 1], [2, 1]], cells: [[0, 1, 4, 3], [1, 2, 5, 4]], period: [0, 0] };

test.for([
  [{ cells: [[0, 1, 4, 3], [1, 2, 6, 4]] }, { cell: 1 }, /Cell 1 names vertex 6, and the vertices are 0 to 5/],
  [{ cells: [[0, 1, 4, 3], [1, 5, 2, 4]] }, { cell: 1 }, /Cell 1 is tangled/],
  [{ cells: [[0, 1, 4, 3], [0, 1, 5]] }, { cell: 1 }, /Cells 0 and 1 are tangled: they overlap/],
  [{ cells: [[0, 1, 4, 3], [1, 2, 2]] }, { cell: 1 }, /Cell 1 has 2 corners/],
  [{ cells: [[0, 1, 2]] }, { cell: 0 }, /no area/],
])("bad polygons are refused with the element named: %#", async ([change, facts, message]) => {
  expect((await refusal(() => polygonMesh({ ...SQUARES, ...change }), "invalid-mesh", message)).facts).toMatchObject(facts);
});

test("a globe with a hole is refused beside it", async () => {
  const mesh = await icosahedralMesh({ level: 2 });
  const [lons, lats] = [0, 1].map((axis) => mesh.sample((position) => position[axis], "vertex"));
  const cells = Array.from({ length: mesh.cells }, (_, cell) => mesh.verticesOf(cell));
  const vertices = Array.from(lons, (lon, vertex) => [lon, lats[vertex]]);
  expect(distance(polygonMesh({ vertices, cells }).cellAreas(), mesh.cellAreas())).toBeLessThan(1e-13);
  await refusal(() => polygonMesh({ vertices, cells: cells.toSpliced(70, 1) }), "invalid-mesh", /hole beside cell \[\d+\] \(lon = /);
});

test("jittered hexagons tile their plane", () => {
  fc.assert(
    fc.property(fc.integer({ min: 4, max: 8 }), fc.integer({ min: 2, max: 4 }), fc.nat(), (columns, pairs, seed) => {
      const quality = meshQuality(hexagons(columns, 2 * pairs, 0.1, seed));
      expect(quality.area).toBeCloseTo(columns * pairs * Math.sqrt(3), 11);
      expect(quality.skewness).toBeLessThan(1e-11);
    }),
    { seed: 4, numRuns: 20 },
  );
});

test("remapping is of second order, stays in range, and leaves a mesh's own values", async () => {
  const grid = lonLatGrid({ shape: [45, 90] });
  const field = (lon, lat) => Math.cos(lat / 57.29578) * Math.sin(lon / 57.29578);
  const errors = [];
  for (const level of [3, 4]) {
    const mesh = await icosahedralMesh({ level, rotate: [10, 20, 30] });
    errors.push(distance(remap(mesh, mesh.sample(([lon, lat]) => field(lon, lat)), grid), grid.sample(([lat, lon]) => field(lon, lat))));
    const rough = noise(mesh.cells, level);
    expect(remap(mesh, rough, grid).every((value) => Math.abs(value) <= 1)).toBe(true);
    expect(distance(remap(mesh, rough, mesh), rough)).toBeLessThan(1e-12);
  }
  expect(errors[0] / errors[1]).toBeGreaterThan(3.3);
});
