// Meshes in other programs' files, and ours in other programs' readers.
import { existsSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { icosahedralMesh, meshQuality, openNetcdf, plot, readMesh, runCase, writeMesh } from "../src/index.js";
import { hexagons } from "./support/meshes.js";
import { dataFile, netcdfTool, python } from "./support/outside.js";
import { distance, foehn, largest, refusal, scratchFile, scratchFolder } from "./support/tools.js";

const MPAS = "meshes/mesh.QU.1920km.151026.nc";

test.for([
  ["mesh.QU.1920km.151026.nc", 162, 480, 320, [0, 185.04706, 26.56505]],
  ["outCSne30.ug", 5400, 10_800, 5402],
  ["ov_RLL10deg_CSne4.ug", 856, 1537, 683, undefined, [1.2e-7, 0.044, 0.01]],
  ["mesh_C12.nc", 864, 1728, 866],
  ["triangular_grid_ICON.nc", 20_480, 30_720, 10_242, [0, 16.25576, 54.5501], [1.33125e-4, 2.40046e-3, 1e-5]],
  ["icon_grid.nc", 8, 12, 6, undefined, [Math.PI / 2, Math.PI / 2, 1e-5]],
  ["hswm_d000000p000.g2.nc", 2562, 7680, 5120],
])("%s covers the sphere", async ([name, cells, edges, vertices, centre, areas], context) => {
  const mesh = await readMesh(dataFile(context, `meshes/${name}`), { radius: 1 });
  const quality = meshQuality(mesh);
  expect(quality).toMatchObject({ cells, edges, vertices, boundaryEdges: 0 });
  expect(quality.area).toBeCloseTo(4 * Math.PI, 10);
  if (centre) expect(distance([mesh.sample(([lon]) => (lon + 360) % 360)[centre[0]], mesh.sample(([, lat]) => lat)[centre[0]]], centre.slice(1))).toBeLessThan(1e-6);
  if (areas) expect(largest([quality.smallestArea / areas[0] - 1, quality.largestArea / areas[1] - 1])).toBeLessThan(areas[2]);
});

test("a periodic plane, and a region whose faces run both ways", async (context) => {
  const plane = await readMesh(dataFile(context, "meshes/doubly_periodic_16km_64x64km_planar.160120.nc"));
  expect(meshQuality(plane)).toMatchObject({ cells: 24, edges: 72, vertices: 48, boundaryEdges: 0, area: expect.closeTo(5_320_857_600, -1) });
  const region = dataFile(context, "meshes/21_triangle_example.nc");
  // On a sphere of this radius a degree is a metre. Its 61.5 square degrees shrink a little with latitude.
  expect(meshQuality(await readMesh(region, { radius: 180 / Math.PI }))).toMatchObject({ cells: 21, edges: 41, vertices: 20, boundaryEdges: 19, area: expect.closeTo(61.1, 0) });
  await refusal(() => runCase("cosine-bell", { set: { "mesh.file": region } }), "invalid-mesh", /cell \[0\] .* has no neighbour beyond edge 30/);
});

test("our MPAS tables, TRiSK weights included, are those of a file from MPAS's own tools", async (context) => {
  const [given, written] = [dataFile(context, MPAS), scratchFile("ours.nc")];
  writeMesh(written, await readMesh(given), { format: "mpas" });
  const [theirs, ours] = [await openNetcdf(given), await openNetcdf(written)];
  for (const name of ["cellsOnEdge", "verticesOnEdge", "verticesOnCell", "edgesOnCell", "cellsOnCell", "nEdgesOnEdge", "edgesOnEdge"]) expect(ours.read(name), name).toEqual(theirs.read(name));
  // The file's areas are good to about 1e-7.
  for (const name of ["weightsOnEdge", "areaCell", "areaTriangle", "dcEdge", "dvEdge", "latEdge", "lonCell"]) expect(distance(ours.read(name), theirs.read(name)), name).toBeLessThan(1e-6);
  for (const file of [theirs, ours]) file.close();
});

test.for(["mpas", "ugrid"])("a mesh in the %s layout reads back", async (format) => {
  for (const mesh of [await icosahedralMesh({ level: 3, density: "2 + x", radius: 3e6, rotate: [1, 2, 3] }), hexagons(5, 4, 0.1)]) {
    const file = scratchFile("mesh.nc");
    writeMesh(file, mesh, { format });
    const read = await readMesh(file);
    const tables = (of) => [of.radius, of.period, Array.from({ length: of.cells }, (_, cell) => of.verticesOf(cell)), Array.from({ length: of.edges }, (_, edge) => of.edge(edge).cells)];
    expect(tables(read)).toEqual(tables(mesh));
    // UGRID holds degrees, which round.
    for (const [ours, theirs] of [[mesh, read], [mesh.corners, read.corners]]) expect(distance(theirs.points, ours.points)).toBeLessThanOrEqual(format === "mpas" ? 0 : 1e-15);
    await refusal(() => writeMesh(file, mesh), "output-exists", /mesh.nc/);
  }
});

const OCTAHEDRON = [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4], [1, 0, 5], [2, 1, 5], [3, 2, 5], [0, 3, 5]];

function ugrid(context, { faces = OCTAHEDRON, start = 0, stated = true, transposed = false, unit = "degrees", pad = false }) {
  const [source, file, factor] = [scratchFile("mesh.cdl"), scratchFile("mesh.nc"), unit.startsWith("deg") ? 1 : Math.PI / 180];
  const rows = faces.map((face) => [...face.map((vertex) => vertex + start), ...(pad ? ["_"] : [])]);
  writeFileSync(
    source,
    `netcdf m { dimensions: node = 6; face = ${faces.length}; corner = ${rows[0].length};
    variables: int m; m:cf_role = "mesh_topology"; m:node_coordinates = "lat lon"; m:face_node_connectivity = "faces"; m:face_dimension = "face";
    double lon(node); lon:units = "${unit}"; double lat(node); lat:units = "${unit}";
    int faces(${transposed ? "corner, face" : "face, corner"}); faces:_FillValue = 999; ${stated ? `faces:start_index = ${start};` : ""}
    data: lon = ${[0, 90, 180, 270, 0, 0].map((value) => value * factor)}; lat = ${[0, 0, 0, 0, 90, -90].map((value) => value * factor)};
    faces = ${transposed ? rows[0].map((_, k) => rows.map((row) => row[k])) : rows}; }`,
  );
  netcdfTool(context, "ncgen")("-o", file, source);
  return readMesh(file, { radius: 1 });
}

test.for([{}, { start: 1 }, { start: 1, stated: false }, { stated: false }, { transposed: true }, { unit: "radians" }, { pad: true, transposed: true, start: 1 }, { faces: OCTAHEDRON.map((face) => face.toReversed()) }])(
  "a UGRID file saved with %j is the same mesh",
  async (habit, context) => {
    const mesh = await ugrid(context, habit);
    expect(distance(mesh.cellAreas(), new Array(8).fill(Math.PI / 2))).toBeLessThan(1e-14);
    expect(OCTAHEDRON.map((_, cell) => mesh.verticesOf(cell))).toEqual(OCTAHEDRON);
  },
);

test("a damaged mesh, or one that a scheme cannot use, is refused with the element named", async (context) => {
  await refusal(() => ugrid(context, { faces: OCTAHEDRON.with(3, [3, 0, 7]) }), "invalid-mesh", /mesh.nc: Cell 3 names vertex 7/);
  await refusal(() => ugrid(context, { faces: OCTAHEDRON.slice(1) }), "invalid-mesh", /hole beside cell \[/);
  await refusal(() => ugrid(context, { faces: [...OCTAHEDRON, OCTAHEDRON[2]] }), "invalid-mesh", /Cells 2 and 8 are tangled/);
  await refusal(() => readMesh(dataFile(context, "winds/tuv_pl.nc")), "invalid-file", /holds no mesh/);
  const water = (name) => () => runCase("williamson-5", { set: { "mesh.file": dataFile(context, `meshes/${name}`) } });
  await refusal(water("mesh_C12.nc"), "invalid-mesh", /three cells at each vertex, and vertex \[\d+\]/);
  await refusal(water("icon_grid.nc"), "invalid-mesh", /mesh.dual = true/);
  await refusal(water("hswm_d000000p000.g2.nc"), "invalid-mesh", /needs a Voronoi mesh, and edge \[\d+\]/);
});

test("models run on other programs' meshes as on our own of that size", async (context) => {
  const run = async (name, set) => (await runCase(name, { set })).diagnostics;
  const [onMpas, onOurs] = [await run("williamson-2", { "mesh.file": dataFile(context, MPAS) }), await run("williamson-2", { "mesh.level": 2 })];
  // Both are the SCVT mesh of 162 cells with pentagons at the poles.
  expect(onMpas.h_l2_error / onOurs.h_l2_error).toBeCloseTo(1, 3);
  expect(Math.abs((await run("williamson-5", { "mesh.file": dataFile(context, MPAS) })).energy_change)).toBeLessThan(1e-5);
  expect((await run("williamson-2", { "mesh.file": dataFile(context, "meshes/triangular_grid_ICON.nc"), "mesh.dual": true, "mesh.renumber": true, "time.duration": "6h" })).h_l2_error).toBeLessThan(3e-4);
  expect((await run("cosine-bell", { "mesh.file": dataFile(context, "meshes/outCSne30.ug"), "scheme.order": 4, "time.duration": "3d" })).tracer_l2_error).toBeLessThan(0.08);
});

test("xarray reads a run's mesh and fields, and the same fields remapped", async (context) => {
  const folder = scratchFolder();
  const run = (out, set) => runCase("williamson-2", { out: `${folder}/${out}`, set: { "mesh.level": 4, "time.duration": "12h", ...set } });
  const { diagnostics } = await run("mesh");
  await run("direct", { "output.remap": 5 });
  expect(foehn(folder, "mesh", "mesh/output.nc", "--remap", "5", "--out", "later.nc").status).toBe(0);
  const found = python(context)(
    `import xarray, numpy
mesh, direct, later = (xarray.open_dataset(sys.argv[1] + name) for name in ["/mesh/output.nc", "/direct/output.nc", "/later.nc"])
exact = (2.94e4 - 18683.5049 * numpy.sin(numpy.radians(direct.lat)) ** 2) / 9.80616
print(json.dumps([float((mesh.h[-1] * mesh.cell_area).sum()), sorted(mesh.h.coords), mesh[mesh.mesh.face_node_connectivity].shape, direct.h.shape, float(abs(direct.h[0] - exact).max()), float(abs(direct.h - later.h).max())]))`,
    folder,
  );
  expect(found[0] / diagnostics.h_total).toBeCloseTo(1, 13);
  expect(found.slice(1, 4)).toEqual([["lat", "lon", "time"], [2562, 6], [2, 36, 72]]);
  expect(found[4]).toBeLessThan(4);
  expect(found[5]).toBeLessThan(1e-9);
});

test("real orography comes onto a mesh, and is drawn as a map and a globe", async (context) => {
  const out = scratchFolder();
  const given = { model: "mesh-shallow-water", mesh: { level: 4 }, water: { bottom: { file: dataFile(context, "terrain/etopo60.cdf"), variable: "ROSE" } }, initial: { surface: 9000 }, time: { duration: "6h" } };
  const { diagnostics } = await runCase(given, { out });
  expect(diagnostics.speed_max).toBeLessThan(1e-10);
  const [mesh, file] = [await readMesh(`${out}/output.nc`), await openNetcdf(`${out}/output.nc`)];
  const bottom = file.read("bottom");
  file.close();
  const summit = bottom.indexOf(Math.max(...bottom));
  expect(Math.hypot(mesh.sample(([lon]) => lon - 87)[summit], mesh.sample(([, lat]) => lat - 33)[summit])).toBeLessThan(12);
  const svg = async (options) => new TextDecoder().decode(await plot(`${out}/output.nc`, { format: "svg", variable: "bottom", ...options }));
  expect(await svg({})).toMatch(/longitude[^]*height of the ground/);
  expect(await svg({ centre: [90, 30] })).toMatch(/<circle/);
  expect(await svg({ slice: { lat: 30 } })).toMatch(/at lat = 30/);
});

test("foehn mesh makes, inspects and converts", () => {
  const folder = scratchFolder();
  const made = JSON.parse(foehn(folder, "mesh", "--level", "2", "--optimise", "hr95", "--out", "a.nc", "--format", "mpas", "--json").stdout);
  expect(made).toMatchObject({ cells: 162, gapCost: expect.closeTo(2.12e-3, 4) });
  expect(JSON.parse(foehn(folder, "mesh", "a.nc", "--json").stdout)).toEqual(made);
  expect(foehn(folder, "mesh", "a.nc", "--dual", "--out", "b.nc").stdout).toMatch(/320 cells/);
  expect(foehn(folder, "mesh", "a.nc", "--out", "b.nc")).toMatchObject({ status: 2, stderr: expect.stringMatching(/--force/) });
  expect(foehn(folder, "mesh", "b.nc", "--out", "c.nc", "--format", "mpas")).toMatchObject({ status: 2, stderr: expect.stringMatching(/three cells at each vertex/) });
  expect(existsSync(`${folder}/c.nc`)).toBe(false);
  expect(foehn(folder, "mesh", "a.nc", "--level", "3")).toMatchObject({ status: 2, stderr: expect.stringMatching(/not read from a file/) });
});
