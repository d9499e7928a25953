import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Refinement } from "../src/grid/elements/refinement.js";
import { adaptedMesh, elementMesh, elementTransport, globeMesh, gradedMesh, readTerrain, rectangleMesh, runCase, simulation, terrainOn } from "../src/index.js";
import { Transfer } from "../src/numerics/volumes/transfer.js";
import { shakenMesh } from "./support/element-samples.js";
import { dataFile, python } from "./support/outside.js";
import { holds } from "./support/problems.js";
import { contentsOf, distance, foehn, random, refusal, scratchFolder, sharedRuntime, total } from "./support/tools.js";

const runtime = await sharedRuntime();
const square = (count, periodic) => rectangleMesh({ x: [0, 1], y: [0, 1], nx: count, ny: count, periodic });

/** From the corners alone: each edge's length, its middle, and how many triangles have it. */
function edgesOf(mesh) {
  const [edges, { elements, elements: { surface } }] = [new Map(), mesh.primary];
  for (let side = 0; side < 3 * mesh.elements; side++) {
    const ends = [side, side - (side % 3) + ((side + 1) % 3)].map((corner) => elements.corners[corner]);
    const [key, [a, b]] = [Math.min(...ends) * mesh.nodes + Math.max(...ends), ends.map((node) => elements.at(node))];
    if (edges.has(key)) edges.get(key).uses++;
    else edges.set(key, { uses: 1, length: surface.distance(a, b), middle: surface.position(surface.midpoint(a, b)) });
  }
  return [...edges.values()];
}

function expectSound(mesh, euler, area) {
  const [edges, areas] = [edgesOf(mesh), mesh.onElements().cellAreas()];
  expect(mesh.nodes - edges.length + mesh.elements).toBe(euler);
  expect(areas.every((size) => size > 0)).toBe(true);
  expect(Math.abs(total(areas) / area - 1)).toBeLessThan(1e-13);
  // The edges that lack a second triangle are the outline of the unit square.
  expect(total(edges.map(({ uses, length }) => (uses === 2 ? 0 : length)))).toBeCloseTo(euler === 1 ? 4 : 0, 12);
  return edges;
}

function meanLength(edges, where) {
  const chosen = edges.filter(({ middle }) => where(...middle));
  return total(chosen.map(({ length }) => length)) / chosen.length;
}

const BASES = { disc: [shakenMesh("triangle", 3, 1), 1, 1], torus: [square(4, [true, true]), 0, 1], globe: [globeMesh({ level: 0, radius: 2 }), 2, 16 * Math.PI] };

test.for(Object.keys(BASES))("any run of changes on a %s leaves a sound mesh, and keeps mass, constants and bounds", (name) => {
  const [base, euler, area] = BASES[name];
  holds([fc.nat()], (seed) => {
    const next = random(seed);
    let present = new Refinement(base.onElements());
    let values = present.mesh.sample(() => next() - 0.3);
    for (let round = 0; round < 5; round++) {
      const merging = next() < 0.5;
      const change = present.toward(present.levels.map((level) => (next() < 0.04 ? Math.min(4, level + 2) : merging && next() < 0.9 ? Math.max(0, level - 2) : level)), () => {});
      if (!change) continue;
      const [before, after] = [present, (present = change.to)].map(({ mesh }) => mesh.cellAreas());
      const [transfer, old] = [new Transfer(change, before, after), values];
      values = transfer.apply(old);
      expectSound(present.mesh, euler, area);
      expect(Math.abs(total(values.map((value, k) => value * after[k])) - total(old.map((value, k) => value * before[k])))).toBeLessThan(1e-14 * area);
      expect(Math.max(Math.max(...values) - Math.max(...old), Math.min(...old) - Math.min(...values))).toBeLessThan(1e-13);
      expect(distance(transfer.apply(before.map(() => 7)), after.map(() => 7))).toBeLessThan(1e-13);
    }
    const { elements, facets } = Refinement.ofShape(present.base, present.shape(), 4).mesh.primary;
    expect([elements.points, elements.corners]).toEqual([present.mesh.primary.elements.points, present.mesh.primary.elements.corners]);
    expect(facets.twin).toEqual(new facets.constructor(elements, String).twin);
    expect(present.toward(present.levels.map(() => 0), () => {})?.to.mesh.elements ?? base.elements).toBe(base.elements);
  }, 12);
});

test("splitting keeps a linear field, and the names of the boundaries", () => {
  const change = new Refinement(square(6).onElements()).toward(new Uint8Array(78).fill(1), () => {});
  const [before, after] = [change.from.mesh, change.to.mesh];
  const errors = new Transfer(change, before.cellAreas(), after.cellAreas()).apply(before.sample(([x, y]) => x + 2 * y)).map((value, k) => value - after.at(k)[0] - 2 * after.at(k)[1]);
  expect(Math.max(...errors.filter((_, k) => after.at(k).slice(0, 2).every((place) => Math.abs(place - 0.5) < 0.25)).map(Math.abs))).toBeLessThan(1e-14);
  const { boundaries, facets } = after.primary;
  expect(Array.from(boundaries.get("east"), (facet) => facets.nodesOf(facet).map((node) => after.node(node).position[0]))).toEqual(new Array(12).fill([1, 1]));
});

test("a mesh that follows a bell over the poles has the error of the fine one, with a quarter of its triangles", () => {
  const bell = "exp(-30 * ((x - cos(t))^2 + y^2 + (z - sin(t))^2) / 2)";
  const [coarse, fine, adaptive] = [[2], [4], [2, { spacing: "q > q_max / 200 ? 0 : 1", levels: 2 }]].map(([level, adapt]) => {
    const model = elementTransport(runtime, globeMesh({ level, radius: 1 }).onElements(), { flow: { streamFunction: "y" }, fields: { q: { initial: bell, exact: bell } }, adapt });
    simulation(model, { duration: 3 }).advance(1e9);
    return model.diagnostics();
  });
  expect(adaptive.q_integral_error).toBeLessThan(Math.min(1.1 * fine.q_integral_error, coarse.q_integral_error / 4));
  expect(adaptive.mesh_mean_elements).toBeLessThan(5120 / 4);
  expect(Math.abs(adaptive.q_drift)).toBeLessThan(1e-13);
});

test("triangles merge only where and when they may, and arrays are those of the given mesh", () => {
  const base = square(4).onElements();
  const model = elementTransport(runtime, base, { fields: { q: { initial: base.sample(([x]) => x) } }, adapt: { spacing: "t == 0 ? 0 : 9", levels: 1, every: 2, coarsenEvery: 6, coarsen: "q < 0.5" } });
  const run = simulation(model, { steps: 6, step: 1 });
  run.advance(5);
  expect(model.grid.elements).toBe(4 * base.elements);
  run.advance(1);
  const [west, east] = [0, 1].map((side) => model.cellAreas().filter((_, k) => Math.abs(model.grid.at(k)[0] - side) < 0.2).length);
  expect(east / west).toBeGreaterThan(3);
  expect(model.diagnostics().q_total).toBeCloseTo(0.5, 14);
});

const READ_RECORDS = `import xarray, vtkmodules.vtkIOXML as io
data, rows = xarray.open_dataset(sys.argv[1] + "/output.nc"), []
for k in range(data.sizes["time"]):
    record, reader = data.isel(time=k).dropna("mesh_face"), io.vtkXMLUnstructuredGridReader()
    reader.SetFileName(f"{sys.argv[1]}/output-vtu/{k:04}.vtu")
    reader.Update()
    grid = reader.GetOutput()
    rows.append([record.sizes["mesh_face"], grid.GetNumberOfCells(), float((record.q * record.cell_area).sum()), sum(grid.GetCell(c).ComputeArea() * grid.GetCellData().GetScalars().GetValue(c) for c in range(grid.GetNumberOfCells()))])
print(json.dumps(rows))`;

test("xarray and VTK find each record's own mesh, and the picture shows its edges", async (context) => {
  const out = scratchFolder();
  const given = { model: "element-transport", mesh: { x: [0, 1], y: [0, 1], nx: 5, ny: 5 }, flow: { u: 1 }, fields: { q: { initial: "max(0, 0.2 - hypot(x - 0.3, y - 0.5))" } }, adapt: { spacing: "0.02 / q_gradient", levels: 2, every: 3 } };
  await runCase({ ...given, time: { duration: 0.6 }, output: { interval: 0.3, vtu: true } }, { out, picture: false });
  const { variables: { mesh_elements: { values: counts }, q_total: { values: totals } } } = await contentsOf(`${out}/output.nc`);
  expect(new Set(counts).size).toBe(3);
  expect(python(context, "xarray, netCDF4, vtkmodules")(READ_RECORDS, out)).toEqual([...counts].map((count, k) => [count, count, expect.closeTo(totals[k], 14), expect.closeTo(totals[k], 14)]));
  const moves = (...flags) => (foehn(out, "plot", ".", "--out", "plot.svg", "--force", "--time", "0.3", ...flags), readFileSync(`${out}/plot.svg`, "utf8").match(/M[\d.]+ [\d.]+L/g).length);
  expect((moves() - moves("--no-mesh")) / counts[1]).toBeCloseTo(1.5, 0.5);
});

test.for([
  [{ spacing: "x - 0.5" }, "invalid-formula", /adapt.spacing gives -0.* in element \[.* must be 0 or more/],
  [{ spacing: "p_gradient" }, "invalid-formula", /Did you mean "q_gradient"/],
  [{ spacing: "1", every: 4, coarsenEvery: 6 }, "invalid-option", /a multiple of adapt.every/],
  [{ spacing: "0", levels: 12, maxElements: 999 }, "too-large", /more than 999 triangles.*Raise adapt.maxElements/],
  [{ spacing: "1" }, "invalid-option", /values on elements/, square(2)],
  [{ spacing: "1" }, "invalid-option", /Only triangles/, shakenMesh("both", 3, 1).onElements()],
])("adapt = %j is refused", ([adapt, code, pattern, mesh = square(2).onElements()]) => refusal(() => elementTransport(runtime, mesh, { fields: { q: {} }, adapt }), code, pattern));

test("six splittings give the paper's global grid", () => {
  const mesh = globeMesh({ level: 6, radius: 6371e3 });
  const lengths = edgesOf(mesh).map(({ length }) => length / 1000).sort((a, b) => a - b);
  expect([mesh.elements, lengths.length, mesh.nodes]).toEqual([81_920, 122_880, 40_962]);
  // Ahmad et al. 2006 give 100 to 150 km. The digits are from a separate calculation.
  expect(distance([lengths[0], total(lengths) / lengths.length, lengths.at(-1)], [110.2, 120.3, 131.7])).toBeLessThan(0.2 / 131.7);
});

test("the median dual of a globe covers it, and carries a bell at second order", () => {
  const bell = "exp(4 * (x * cos(t) + z * sin(t) - 1))";
  const errors = [3, 4].map((level) => {
    const model = elementTransport(runtime, globeMesh({ level, radius: 1 }), { flow: { u: "y * z / hypot(x, y + 1e-99)", v: "x / hypot(x, y + 1e-99)" }, fields: { q: { initial: bell, exact: bell } }, scheme: { nonoscillatory: false } });
    expect(total(model.cellAreas()) / (4 * Math.PI)).toBeCloseTo(1, 13);
    simulation(model, { duration: 1, courant: 0.3 }).advance(1e9);
    return model.diagnostics().q_rms_error;
  });
  expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.8);
});

test("each criterion and each region gets its spacing, and the rest stays coarse", () => {
  const regions = [{ centre: [0.85, 0.85], radius: 0.002, spacing: 0.004 }, { x: [0, 0.5], y: [0, 0.25], spacing: 0.05, finest: 0.04 }];
  const ground = (x) => Math.min(0.05, x - 0.2) / 100 + Math.max(0, Math.min(0.1, x - 0.5));
  const mesh = adaptedMesh(square(2), { spacing: 0.15, finest: 0.02, ground, slope: 1, coast: 0, feature: (x, y) => Number(x > 0.9 && y < 0.1), regions });
  const edges = expectSound(mesh, 1, 1);
  const wanted = [
    [0.02, (x, y) => Math.abs(x - 0.2) < 0.015 && y > 0.4],
    [0.02, (x) => Math.abs(x - 0.55) < 0.04],
    [0.02, (x, y) => x > 0.92 && y < 0.08],
    [0.004, (x, y) => Math.hypot(x - 0.85, y - 0.85) < 0.004],
    [0.04, (x, y) => Math.abs(x - 0.2) < 0.03 && y < 0.15],
    [0.11, (x, y) => x > 0.88 && Math.abs(y - 0.47) < 0.1],
  ];
  for (const [length, where] of wanted) expect(Math.abs(Math.log2(meanLength(edges, where) / length)), String(where)).toBeLessThan(0.5);
});

test("a fine patch in the middle of a triangle is found", () => {
  const base = elementMesh({ nodes: [[0, 0], [3, 0], [0, 3]], elements: [[0, 1, 2]] });
  expect(meanLength(edgesOf(gradedMesh(base, (x, y) => (Math.hypot(x - 1, y - 1) < 0.3 ? 0.1 : 9))), (x, y) => Math.hypot(x - 1, y - 1) < 0.2)).toBeLessThan(0.15);
});

test("a globe adapts to the coasts of a file, across the date line too", async (context) => {
  const base = globeMesh({ level: 2, radius: 6371e3 });
  const ground = terrainOn(base, await readTerrain(dataFile(context, "terrain/etopo60.cdf")));
  expect([ground(86.5, 28.5), ground(-105.5, 39.5)]).toEqual([expect.closeTo(5731.146, 2), expect.closeTo(2599.59, 2)]);
  const edges = expectSound(adaptedMesh(base, { finest: 7e5, coast: 0, ground, regions: [{ x: [170, 190], y: [25, 40], spacing: 3e5 }] }), 2, 4 * Math.PI * 6371e3 ** 2);
  const near = (east, north) => meanLength(edges, (lon, lat) => Math.abs(lon - east) < 8 && Math.abs(lat - north) < 8);
  expect([near(-72, -25) < 9e5, near(-125, -45) > 1.3e6, near(-178, 32) < 4e5]).toEqual([true, true, true]);
});

test("layers stand on a terrain file, which the mesh covers unless it is given", async (context) => {
  const [out, terrain] = [scratchFolder(), { file: dataFile(context, "terrain/big_butte_small.tif") }];
  const given = { model: "element-transport", mesh: { terrain, nx: 30, ny: 30, layers: 1, top: 4000 }, fields: { q: { initial: 1 } }, time: { steps: 0, step: 1 } };
  const { diagnostics } = await runCase(given, { out, picture: false });
  // The file has 245 x 270 pixels of 30.92 m, and a mean height of 1646.7 m.
  expect(4000 - diagnostics.q_total / (244 * 269 * 30.923611 ** 2)).toBeCloseTo(1646.7, -0.8);
  await refusal(() => runCase(given, { set: { "mesh.x": [0, 9000] } }), "invalid-option", /runs from 0 to 9000 m along x, and the terrain only from -3773 to 3773/);
  await refusal(() => runCase(given, { set: { mesh: { level: 1, terrain, coast: 0, finest: 1e6 } } }), "invalid-option", /terrain of the whole globe/);
});

test.for([
  [{ slope: 1, finest: 0.1 }, /slope needs the ground/],
  [{ feature: () => 1 }, /needs finest/],
  [{ feature: (x) => 1 / x, finest: 0.1 }, /feature at \(0, 0\) must be a finite number/],
  [{ regions: [{ centre: [5, 5], radius: 1, spacing: 1 }] }, /regions\[0\] lies outside/],
  [{ regions: [{ x: [0, 1], y: [0, 1], radius: 1, spacing: 1 }] }, /either x and y, or centre and radius/],
])("adaptedMesh refuses %j", ([options, pattern]) => refusal(() => adaptedMesh(square(2), options), "invalid-option", pattern));

test("a run whose mesh outgrows its room keeps the records that it has", async () => {
  const out = scratchFolder();
  const given = { model: "element-transport", mesh: { x: [0, 1], y: [0, 1], nx: 4, ny: 4 }, fields: { q: { initial: 1 } }, adapt: { spacing: "t > 0.5 ? 0 : 1", every: 1, maxElements: 60 }, time: { duration: 1, step: 0.1 }, output: { interval: 0.2 } };
  await refusal(() => runCase(given, { out }), "too-large", /Raise adapt.maxElements/);
  expect([...(await contentsOf(`${out}/output.nc`)).variables.time.values]).toEqual([0, 0.2, 0.4]);
});
