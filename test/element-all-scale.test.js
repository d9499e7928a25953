import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { cartesianGrid, elementAllScale, elementMesh, elementTransport, globeMesh, gradedMesh, indicatedSpacing, octahedralMesh, plot, raisedMesh, rectangleMesh, remap, runCase, simulation, stackedMesh } from "../src/index.js";
import { KINDS, shakenLists } from "./support/element-samples.js";
import { contentsOf, distance, largest, random, refusal, scratchFolder, sharedRuntime, total } from "./support/tools.js";
import { dataFile, python } from "./support/outside.js";
import { range, writeFields } from "./support/winds.js";

const runtime = await sharedRuntime();
const STABLE = { buoyancyFrequency: 0.01 };
const integral = (mesh, value) => total(mesh.cellAreas().map((size, node) => size * value(node)));

/** A shaken square or cube of a kilometre. */
function kilometre(kind, count, seed) {
  const { nodes, elements } = shakenLists(kind, count, seed);
  return elementMesh({ nodes: nodes.map((place) => place.map((share) => 1000 * share)), elements });
}

async function ran(mesh, options, time) {
  const model = elementAllScale(runtime, mesh, options);
  await simulation(model, time).run();
  return model;
}

test.for(KINDS)("on a shaken mesh of %s, rest over a hill and a uniform wind over a plain stay as they are", async (kind) => {
  const flat = kilometre(kind, 4, 3);
  const resting = await ran(raisedMesh(flat, (x, y) => 150 * Math.sin((x + y) / 300)), { ambient: STABLE }, { steps: 5, step: 10 });
  expect(largest(resting.getField("speed"))).toBe(0);
  const windy = await ran(flat, { equations: "boussinesq", ambient: { ...STABLE, u: 7 }, tracers: { one: 1 } }, { steps: 5, step: 2 });
  expect(largest(windy.getField("u").map((u) => u - 7)) + largest(windy.getField("w")) + largest(windy.getField("one").map((one) => one - 1))).toBeLessThan(1e-11);
});

test.for(KINDS)("on %s the divergence is minus the gradient's adjoint, and the gradient of a linear field is exact on simplices", (kind) => {
  const [mesh, next] = [kilometre(kind, 3, 5), random(9)];
  const { space, parts: { pressure: { operator } } } = elementAllScale(runtime, mesh, { equations: "boussinesq", gravity: 0 });
  const [phi, out, winds] = [space.fieldOf(mesh.sample(next)), space.field(), operator.flux.components.map(() => mesh.sample(next))];
  operator.gradient(phi);
  const work = total(operator.flux.components.map((field, k) => ((slope) => integral(mesh, (node) => slope[node] * winds[k][node]))(space.read(field))));
  operator.flux.components.forEach((field, k) => space.write(field, "wind", winds[k]));
  operator.divergence(out, operator.flux);
  const [values, divergence] = [phi, out].map((field) => space.read(field));
  expect(integral(mesh, (node) => values[node] * divergence[node]) / work).toBeCloseTo(-1, 12);
  if (!/^t/.test(kind)) return;
  operator.gradient(space.fieldOf(mesh.sample(([x, y]) => 3 * x + y)));
  expect(largest(space.read(operator.flux.components[0]).map((slope) => slope - 3))).toBeLessThan(1e-12);
});

test.for([["quadrilateral", 200, "implicit"], ["triangle", 200, "implicit"], ["triangle", 20, "explicit"]])("a standing wave on %ss in steps of %d s with %s buoyancy has its frequency, and keeps its energy", ([element, step, buoyancy]) => {
  const mesh = rectangleMesh({ x: [0, 1000], y: [0, 1000], nx: 39, ny: 39, element });
  const shape = mesh.sample(([x, y]) => Math.cos((Math.PI * x) / 1000) * Math.sin((Math.PI * y) / 1000));
  const model = elementAllScale(runtime, mesh, { equations: "boussinesq", buoyancy, ambient: STABLE, initial: { theta: shape.map((value) => 1e-4 * value) } });
  const [run, frequency] = [simulation(model, { step, steps: 1000 }), (2 / step) * Math.atan(((0.01 / Math.SQRT2) * step) / 2)];
  const [amplitudes, energies] = [[], []];
  while (run.time < (10 * Math.PI) / frequency) {
    run.advance(1);
    const [theta, speed] = ["theta_prime", "speed"].map((name) => model.getField(name));
    amplitudes.push(integral(mesh, (node) => theta[node] * shape[node]));
    energies.push(integral(mesh, (node) => speed[node] ** 2 + ((9.81 / 300 / 0.01) * theta[node]) ** 2));
  }
  const inner = amplitudes.slice(1, -1);
  const cosine = total(inner.map((value, k) => value * (amplitudes[k] + amplitudes[k + 2]))) / total(inner.map((value) => 2 * value ** 2));
  expect(Math.abs(Math.acos(cosine) / step / frequency - 1)).toBeLessThan(0.01);
  expect(Math.abs(Math.sqrt(energies.at(-1) / energies[0]) - 1)).toBeLessThan(buoyancy === "implicit" ? 0.01 : 0.1);
});

test.for([1, 2, 3])("stirred air in a closed box over a hill gains no energy, and keeps its tracer in bounds: seed %d", (seed) => {
  const [mesh, next] = [raisedMesh(kilometre(KINDS[2 * seed - 2], 6, seed), (x) => 100 * Math.sin(x / 200)), random(seed)];
  const model = elementAllScale(runtime, mesh, { equations: "boussinesq", ambient: STABLE, initial: { theta: mesh.sample(() => next() - 0.5) }, tracers: { dye: "x > 500" }, solver: { tolerance: 1e-10 } });
  const energy = ([theta, speed] = ["theta_prime", "speed"].map((name) => model.getField(name))) => integral(mesh, (node) => speed[node] ** 2 + ((9.81 / 300 / 0.01) * theta[node]) ** 2);
  const [before, run] = [energy(), simulation(model, { steps: 60, maxStep: 20 })];
  for (let step = 0; step < 60; step++) expect((run.advance(1), model.diagnostics().divergence_max)).toBeLessThan(1e-10);
  expect(energy()).toBeLessThan(before);
  expect(largest(model.getField("dye").map((dye) => dye - 0.5))).toBeLessThan(0.5 + 1e-7);
});

test("a wind over a ridge gives the waves of the structured model, in soundproof and in compressible air", async () => {
  const ground = "150 * exp(-(x / 2500)^2)";
  const common = { ambient: { ...STABLE, u: 10 }, absorber: { top: 4000, sides: 5000, rate: 0.02 }, time: { duration: 2400 }, diagnostics: { rise: { take: "max", of: "w * (abs(z - 3000) < 1000)" } } };
  const expected = (await runCase({ ...common, model: "all-scale", grid: { nx: 81, nz: 41, x: [-2e4, 2e4], z: [0, 1e4], sides: "open" }, terrain: { height: ground } })).diagnostics;
  for (const equations of ["anelastic", "compressible"]) {
    const mesh = { x: [-2e4, 2e4], y: [0, 1e4], nx: 16, ny: 4, spacing: "280 + hypot(x, y) / 25", ground };
    const { drag, rise } = (await runCase({ ...common, model: "element-all-scale", mesh, physics: { equations } })).diagnostics;
    expect(largest([drag / expected.drag - 1, rise / expected.rise - 1]), equations).toBeLessThan(0.08);
  }
});

test("the octahedral mesh has its columns on Gaussian latitudes, covers the globe, and carries a rotation over the poles", async () => {
  const mesh = octahedralMesh({ rows: 2, layers: 2, top: 1000 });
  // The zeros of the Legendre polynomial of degree 4.
  expect([mesh.nodes / 3, ...[0, 60].map((node) => Math.sin((mesh.node(node).position[1] * Math.PI) / 180).toFixed(10))]).toEqual([88, "-0.8611363116", "-0.3399810436"]);
  const errors = [];
  for (const rows of [6, 12]) {
    const globe = octahedralMesh({ rows, layers: 2, top: 1e4, radius: 6e6 });
    expect(total(globe.cellAreas()) / (4 * Math.PI * 36e16)).toBeCloseTo(1, 1);
    const exact = globe.sample(([lon, lat]) => 20 * Math.sin((lat * Math.PI) / 180) * Math.cos((lon * Math.PI) / 180));
    const u = (await ran(globe, { equations: "boussinesq", rotation: 0, initial: { u: exact, v: "-20 * sin(lon * deg)" } }, { duration: "1d" })).getField("u");
    errors.push(Math.sqrt(integral(globe, (node) => (u[node] - exact[node]) ** 2) / integral(globe, (node) => exact[node] ** 2)));
  }
  expect(errors[0]).toBeLessThan(0.03);
  expect(errors[0] / errors[1]).toBeGreaterThan(1.5);
});

test("the indicator is the same for a weaker flow, grows with the step, and leaves the run as it was", async () => {
  const mesh = rectangleMesh({ x: [0, 6000], y: [0, 1000], nx: 60, ny: 10, element: "quadrilateral", periodic: [true, false] });
  const start = (size, step) => ran(mesh, { equations: "boussinesq", ambient: { u: 10 }, tracers: { dye: `${size} * sin(2 * pi * x / 3000)` } }, { steps: 1, step });
  const [model, bounds] = [await start(1, 4), { finest: 1, widest: 1e6, variable: "dye" }];
  const spacing = indicatedSpacing(model, bounds);
  // Two faces, each with a flux of C (1 - C) / 2 times the difference across it.
  const error = Math.SQRT2 * 0.4 * 0.3 * ((2 * Math.PI) / 30);
  expect(Math.min(...spacing) / ((100 * 0.05 * Math.SQRT1_2) / error)).toBeCloseTo(1, 1);
  expect(distance(indicatedSpacing(await start(1e-3, 4), bounds), spacing)).toBeLessThan(1e-6);
  expect(Math.min(...indicatedSpacing(await start(1, 2), bounds))).toBeGreaterThan(1.4 * Math.min(...spacing));
  // The increment peaks where the field bends, not where it is steep.
  expect(Math.min(...indicatedSpacing(model, { ...bounds, form: "solution" }))).toBeGreaterThan(3 * Math.min(...spacing));
  const hashes = [];
  for (const asks of [false, true]) {
    const run = simulation(elementAllScale(runtime, mesh, { equations: "compressible", ambient: { ...STABLE, u: 10 }, initial: { theta: "sin(x / 900)" } }), { steps: 6 });
    run.advance(3);
    if (asks) indicatedSpacing(run.model, { finest: 1, widest: 99 });
    hashes.push((run.advance(3), await run.stateHash()));
  }
  expect(hashes[0]).toBe(hashes[1]);
  await refusal(() => indicatedSpacing(model, { ...bounds, variable: "die" }), "invalid-option", /no field "die". Did you mean "dye"/);
  await refusal(() => indicatedSpacing(elementAllScale(runtime, mesh), { finest: 1, widest: 2 }), "invalid-option", /taken no step/);
  await refusal(() => indicatedSpacing(mesh, bounds), "invalid-option", /result of elementAllScale/);
});

test.for([{}, { layers: 2, top: 20 }])("a pilot run draws the nodes to a plume's edge, which they then resolve better than as many even ones: %j", async (layers) => {
  const edge = "tanh((y - 50) / 3)";
  const given = { model: "element-transport", mesh: { x: [0, 100], y: [0, 100], nx: 20, ny: 20, ...layers }, flow: { u: 1 }, boundaries: { west: "inflow" }, fields: { q: { inflow: edge, exact: edge } }, time: { duration: 200 }, diagnostics: { nodes: { take: "sum", of: "1" } } };
  const adapted = (await runCase({ ...given, indicator: { finest: 1.5, widest: 20, error: 0.003 } })).diagnostics;
  const count = Math.round(Math.sqrt(adapted.nodes / (1 + (layers.layers ?? 0))));
  expect(adapted.q_max_error).toBeLessThan((await runCase(given, { set: { "mesh.nx": count, "mesh.ny": count } })).diagnostics.q_max_error / 1.5);
});

test.for(["triangle", "both", "tetrahedron"])("a linear field passes exactly from a mesh of %s to another, and beyond it is NaN", (kind) => {
  const [from, to, linear] = [kilometre(kind, 4, 1), kilometre(kind, 5, 2), ([x, y, z = 0]) => x - 2 * y + 3 * z];
  expect(distance(remap(from, from.sample(linear), to), to.sample(linear))).toBeLessThan(1e-13);
  if (from.dimensions === 2) expect(remap(from, from.sample(linear), rectangleMesh({ x: [500, 3000], y: [0, 1], nx: 1, ny: 1, element: "quadrilateral" })).map(Number.isNaN)).toEqual(Float64Array.of(0, 1, 0, 1));
});

test("values pass across the seam of a mesh that wraps, and a spacing on nodes grades as its function does", () => {
  const [from, to] = [40, 31].map((nx) => rectangleMesh({ x: [0, 1], y: [0, 1], nx, ny: 4, periodic: [true, false] }));
  const wave = ([x]) => Math.sin(2 * Math.PI * x);
  expect(distance(remap(from, from.sample(wave), to), to.sample(wave))).toBeLessThan(0.01);
  const base = rectangleMesh({ x: [0, 10], y: [0, 10], nx: 8, ny: 8 });
  expect(gradedMesh(base, base.sample(([x]) => 0.2 + x / 10)).nodes / gradedMesh(base, (x) => 0.2 + x / 10).nodes).toBeCloseTo(1, 1);
});

test("layers take a list of thicknesses, and a slice takes its ground from a terrain file", async () => {
  const stack = stackedMesh(rectangleMesh({ x: [0, 1], y: [0, 1], nx: 1, ny: 1 }), { layers: 3, top: 80, stretch: [1, 1, 6] });
  expect([0, 1, 2, 3].map((node) => stack.node(node).position[2])).toEqual([0, 10, 20, 80]);
  const file = writeFields({ y: { values: [-900, 900] }, x: { values: range(-3e3, 3e3, 200) } }, { z: { value: ({ x }) => 500 + x / 10 } });
  const given = { model: "element-all-scale", mesh: { terrain: { file }, y: [0, 4000], nx: 6, ny: 4 }, time: { steps: 0, step: 1 }, diagnostics: { east: { take: "min", of: "x > 2999 ? z : 9999" } } };
  expect((await runCase(given)).diagnostics.east).toBeCloseTo(800, 6);
});

test.for([
  [{ boundaries: { wets: "open" } }, /"wets".*west/],
  [{ boundaries: { east: "wall" }, ambient: { u: 5 } }, /enters through open boundaries.*Open the opposite side/],
  [{ "mesh.ground": 2500 }, /ground is 2500 m high.*Raise its top/],
  [{ "mesh.y": [0, 9e4], ambient: { theta: 300 } }, /atmosphere ends at/],
  [{ "mesh.rows": 4 }, /mesh.rows and mesh.x are for different meshes/],
  [{ indicator: { finest: 100 } }, /needs indicator.widest/],
  [{ indicator: { finest: 100, widest: 200 }, "mesh.periodic": [true, false] }, /does not wrap/],
  [{ tracers: { speed: 1 } }, /"speed" is taken/],
  [{ "output.slice": { z: 1 } }, /no third dimension/],
  [{ "mesh.layers": 2, "mesh.top": 900, "output.slice": { z: 1e3 } }, /output.slice.z must be from 0 to 900/],
])("a wrong case is refused by its cause: %j", ([set, message]) =>
  refusal(() => runCase({ model: "element-all-scale", mesh: { x: [0, 4e3], y: [0, 2e3], nx: 4, ny: 4 }, time: { duration: 9 } }, { set, out: scratchFolder() }), "invalid-option", message));

test("a mesh that the model cannot use is refused", async () => {
  await refusal(() => elementAllScale(runtime, globeMesh({ level: 1 })), "invalid-option", /result of octahedralMesh/);
  await refusal(() => elementAllScale(runtime, kilometre("triangle", 2, 1).onElements()), "invalid-option", /values on its nodes/);
  await refusal(() => elementAllScale(runtime, cartesianGrid({ shape: [4, 4] })), "invalid-option", /mesh must be/);
  await refusal(() => elementTransport(runtime, octahedralMesh({ rows: 2, layers: 2, top: 1 }), { fields: { q: {} } }), "invalid-option", /for elementAllScale/);
});

test("air flows over the hill of a Gmsh mesh, alike in each encoding, and VTK reads it", async (context) => {
  const caseOn = (encoding) => ({ model: "element-all-scale", mesh: { file: dataFile(context, `meshes/gmsh/hill3d_${encoding}.msh`) }, boundaries: { sides: "wall" }, ambient: { ...STABLE, u: 10 }, time: { duration: 300 } });
  const out = scratchFolder();
  const { diagnostics } = await runCase({ ...caseOn("v41_binary"), output: { vtu: true } }, { out, picture: false });
  expect(Math.min(diagnostics.drag, diagnostics.w_max, -diagnostics.w_min)).toBeGreaterThan(0.3);
  expect((await runCase(caseOn("v22_ascii"))).diagnostics.drag / diagnostics.drag).toBeCloseTo(1, 6);
  const code = `from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader as Reader
reader = Reader()
reader.SetFileName(sys.argv[1])
reader.Update()
print(json.dumps([reader.GetOutput().GetNumberOfCells(), *reader.GetOutput().GetPointData().GetArray("w").GetRange()]))`;
  expect(python(context, "vtkmodules")(code, `${out}/output-vtu/${readdirSync(`${out}/output-vtu`).at(-1)}`)).toEqual([2245, diagnostics.w_min, diagnostics.w_max]);
  const svg = async (options) => new TextDecoder().decode(await plot(`${out}/output.nc`, { format: "svg", ...options }));
  expect(await svg({})).toMatch(/at y = .*isentropes every/);
  expect(await svg({ slice: { z: 200 } })).toMatch(/at z = 200 m; streamlines/);
  expect(await svg({ variable: "drag" })).toContain("pressure force on the terrain");
});

test("a globe's layers are written to a regular grid at their heights", async () => {
  const out = scratchFolder();
  await runCase({ model: "element-all-scale", mesh: { rows: 4, layers: 3, top: 9000, stretch: 2 }, tracers: { mark: "z" }, time: { steps: 0, step: 1 }, output: { remap: 30 } }, { out, picture: false });
  const { mark, z } = (await contentsOf(`${out}/output.nc`)).variables;
  expect(distance(mark.values, mark.values.map((_, flat) => z.values[Math.floor(flat / 72)]))).toBeLessThan(1e-9);
});

test("a mesh file takes the place of a case's own mesh, whether or not that is removed first", async (context) => {
  const file = dataFile(context, "meshes/gmsh/hill3d_v22_binary.msh");
  const [named, cleared] = await Promise.all([{}, { mesh: "" }].map((first) => runCase("steep-hill", { set: { ...first, "mesh.file": file, "time.steps": 1 } })));
  expect(named.stateHash).toBe(cleared.stateHash);
});

test("the columns of a shuffled mesh are found again, and the solver works in them", () => {
  const stack = stackedMesh(rectangleMesh({ x: [0, 900], y: [0, 700], nx: 7, ny: 6 }), { layers: 4, top: 50 });
  const nodes = Array.from({ length: stack.nodes }, (_, k) => stack.node((7 * k) % stack.nodes).position);
  const elements = Array.from({ length: stack.elements }, (_, element) => stack.nodesOf(element).map((node) => nodes.findIndex((_place, k) => (7 * k) % stack.nodes === node)));
  expect([false, true].map((renumber) => /preconditioner (\w+)/.exec(elementAllScale(runtime, elementMesh({ nodes, elements, renumber })))[1])).toEqual(["diagonal", "columns"]);
});
