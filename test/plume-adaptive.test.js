import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { adaptivePlume, plot, plume3d, runCase, simulation, windGrid, writeVtu } from "../src/index.js";
import { sheeterOf } from "../src/view/sheet.js";
import { onRanks, outcomeOf } from "./support/mpi.js";
import { python } from "./support/outside.js";
import { contentsOf, foehn, largest, random, refusal, scratchFolder, sharedRuntime, total } from "./support/tools.js";
import { layeredWindOf, range, windOf, writeFields } from "./support/winds.js";

const runtime = await sharedRuntime();
const [RADIUS, DEGREE, DAY] = [6_371_000, Math.PI / 180, 86400];
const REGION = { lon: range(0, 60, 2), lat: range(-20, 20, 2) };

/** The budget is checked from the fields, as a user would. */
function carry(options, time, initial) {
  const before = runtime.bytesInUse;
  const model = adaptivePlume(runtime, { source: [10, 1], ...options });
  simulation(model, { ...time, additions: initial ? [{ step: 0, to: "mixing_ratio", field: initial }] : [] }).advance(1e9);
  const result = { ...model.diagnostics(), ...Object.fromEntries(model.variables.map(({ name }) => [name, model.getField(name)])), mesh: model.grid };
  const [areas, aloft] = [model.cellAreas(), result.load ?? result.tracer];
  result.over = (field, weight = () => 1) => total(model.grid.sample((place) => weight(...place)).map((value, k) => value * areas[k] * field[k]));
  expect(aloft.every((value) => value >= 0)).toBe(true);
  expect((result.over(aloft) + (result.deposit ? result.over(result.deposit) : 0) + result.mass_left + result.mass_decayed) / result.mass_released).toBeCloseTo(1, 12);
  model.dispose();
  expect(runtime.bytesInUse).toBe(before);
  return result;
}

test.for([false, true])("a uniform mixing ratio stays uniform in a changing random wind, with vertical motion given: %s", (withOmega) => {
  const next = random(1);
  const noise = (size) => size * (2 * next() - 1);
  // The lid is open to a given vertical motion, and clean air would enter there.
  const wind = layeredWindOf((lon, lat, level) => [noise(30), noise(30), ...(withOmega ? [level === 300 ? 0 : noise(0.3)] : [])], { lon: range(0, 340, 20), lat: range(-90, 90, 15), levels: [1000, 980, 700, 300], times: [0, DAY] });
  const { mixing_ratio, mesh } = carry({ wind, height: 150, mass: 1e-9, verticalDiffusivity: 5, diffusivity: 1e5, adapt: { spacing: 1e6 } }, { duration: "12h", maxStep: "1h" }, 1);
  expect(largest(mixing_ratio.map((ratio) => ratio - 1))).toBeLessThan(1e-11);
  expect(mesh.elements).toBe(1280);
});

test("on one level the mesh follows a release over the pole, and is coarse again behind it", () => {
  const wind = windOf((lon, lat) => [40 * Math.sin(lat * DEGREE) * Math.sin(lon * DEGREE), 40 * Math.cos(lon * DEGREE)]);
  const { centre_east, centre_north, mesh, mesh_mean_elements, mesh_coarse_share } = carry({ wind, source: [0, 50], adapt: { spacing: 1.2e5 } }, { duration: (80 * DEGREE * RADIUS) / 40 });
  // A point is sharper than any mesh can hold, and lags by up to an edge.
  expect(Math.hypot((180 - Math.abs(centre_east)) * Math.cos(50 * DEGREE), centre_north - 50)).toBeLessThan(1.1);
  expect(mesh_coarse_share).toBeLessThan(1e-3);
  expect(mesh_mean_elements).toBeLessThan(81_920 / 30);
  expect(total(mesh.sample(([lon, lat]) => Number(Math.abs(lon) < 10 && Math.abs(lat - 50) < 6)))).toBeLessThan(5);
});

test("air that crosses a whole circle of latitude carries it through the date line", () => {
  const wind = layeredWindOf((lon, lat) => [20 * Math.cos(lat * DEGREE), 10 / Math.cos(lat * DEGREE)], { lat: range(-30, 30, 10), levels: [850, 500] });
  const { centre_east, centre_north, height_spread } = carry({ wind, source: [172, -4], pressure: 500, adapt: { spacing: 1.2e5 } }, { duration: (16 * DEGREE * RADIUS) / 20 });
  expect(Math.hypot(centre_east + 172, centre_north - 4)).toBeLessThan(1.1);
  expect(height_spread).toBeLessThan(100);
});

test("a release spreads by diffusion as 4 K t, about its source", () => {
  const { tracer, over, centre_east, centre_north } = carry({ wind: windOf(() => [0, 0], REGION), source: [30, 0], diffusivity: 1e6, adapt: { spacing: 6e4 } }, { duration: "12h", step: 600 });
  expect(over(tracer, (lon, lat) => ((lon - 30) ** 2 + lat ** 2) * (DEGREE * RADIUS) ** 2) / (4e6 * 12 * 3600)).toBeCloseTo(1, 1);
  // The lines between centres are not quite square to the edges, which moves it by a part of an edge.
  expect(Math.hypot(centre_east - 30, centre_north)).toBeLessThan(0.15);
  expect(carry({ wind: windOf(() => [0, 0], REGION), source: [30.1, 0.2] }, { steps: 0, step: 1 })).toMatchObject({ centre_east: expect.closeTo(30.1, 4), centre_north: expect.closeTo(0.2, 4) });
});

test("rising and settling put as much through the lid and on the ground as on the grid", () => {
  const wind = layeredWindOf((lon, lat, level) => [30 - level / 40, 3 * Math.sin(lon / 9), -0.3 * Math.cos(lon / 15) * Math.cos(lat / 12)], { ...REGION, levels: [1000, 850, 700, 550, 400] });
  const [options, time] = [{ wind, source: [10, 1], height: [500, 6000], release: "12h", halfLife: "5d", settling: 0.03, deposition: 0.01, verticalDiffusivity: 20, diffusivity: 1e5 }, { duration: "3d" }];
  const [adaptive, grid] = [carry({ ...options, adapt: { spacing: 1.2e5 } }, time), plume3d(runtime, windGrid(wind), options)];
  simulation(grid, time).advance(1e9);
  const expected = grid.diagnostics();
  for (const name of ["mass_aloft", "mass_deposited", "mass_left", "mass_decayed"]) expect(adaptive[name] / expected[name], name).toBeCloseTo(1, 1);
  expect(adaptive.centre_height / expected.centre_height).toBeCloseTo(1, 1);
  // The deposit keeps its triangles after the plume has gone, and so its shape.
  const [deposit, areas, lons] = [grid.getField("deposit"), grid.getField("ground_area"), grid.grid.centres(2)];
  for (const west of [6, 12, 20]) expect(adaptive.over(adaptive.deposit, (lon) => Number(lon < west)), `west of ${west}°`).toBeCloseTo(total(deposit.map((value, flat) => value * areas[flat] * (lons[flat % lons.length] < west))), 2);
  grid.dispose();
});

test("a plume that outgrows its triangles gets coarser ones, and says how much is outside the finest", () => {
  const [tight, free] = [1500, undefined].map((maxElements) => carry({ wind: windOf((lon, lat) => [2 * lat, 0], REGION), source: [30, 0], diffusivity: 1e6, adapt: { spacing: 1.2e5, maxElements } }, { duration: "30h" }));
  expect([tight.mesh_elements <= 1500, free.mesh_elements > 1500, tight.mesh_coarse_share > 1e-3, free.mesh_coarse_share < 1e-3]).toEqual([true, true, true, true]);
  expect(tight.mesh_elements).toBeGreaterThan(1500 / 2);
  expect(tight.tracer_max / free.tracer_max).toBeCloseTo(1, 1);
});

test("a view finds the plume in its map and in its layer", async () => {
  const model = adaptivePlume(runtime, { wind: layeredWindOf(() => [0, 0], { ...REGION, levels: [850, 500, 300] }), source: [30, 10], pressure: 500, adapt: { spacing: 5e5 } });
  for (const variable of model.variables.filter(({ name }) => ["load", "concentration"].includes(name))) {
    const { sheet: { x, y }, take } = await sheeterOf(model, variable);
    const { values, cut } = take(model.getField(variable.name));
    const peak = values.indexOf(largest(values));
    expect(Math.hypot((360 * (peak % x.cells)) / x.cells - 210, (180 * Math.floor(peak / x.cells)) / y.cells - 100)).toBeLessThan(5);
    expect(cut?.value).toBe(variable.lacks ? undefined : 500);
  }
  model.dispose();
});

const axes = { time: { values: [0, 20, 48], units: "hours since 2000-01-01" }, level: { values: [900, 500], units: "hPa" }, lat: { values: range(-30, 30, 10) }, lon: { values: range(120, 240, 10) } };
const files = writeFields(axes, { u: { value: ({ level }) => 50 - level / 50 }, v: { value: ({ time, lon }) => (time / 4) * Math.cos(lon / 9) } });
const given = { model: "plume", wind: { files }, adapt: { spacing: 2.4e5, maxElements: 2500 }, release: { source: [160, 0], height: 4000, settling: 0.02, diffusivity: 1e4 }, time: { duration: "40h" }, output: { interval: "20h" } };

test("it resumes after a change of mesh to the same bits and records, also on ranks", async (context) => {
  const [whole, parts] = [scratchFolder(), scratchFolder()];
  const expected = await runCase(given, { out: whole, picture: false });
  const { variables } = await contentsOf(`${whole}/output.nc`);
  expect(new Set(variables.mesh_elements.values).size).toBe(3);
  const [remapped, mapped, brief] = [scratchFolder(), scratchFolder(), { picture: false, set: { "time.steps": 11, "output.remap": 9 } }];
  const runs = [{ out: parts, picture: false, set: { "time.steps": Math.ceil(0.55 * expected.steps) } }, { out: parts, picture: false, resume: true }, { ...brief, out: remapped }];
  expect((await onRanks(context, 2, runs.map((options) => [given, options])))[1]).toEqual(outcomeOf(expected));
  expect((await contentsOf(`${parts}/output.nc`)).variables).toEqual(variables);
  expect(readFileSync(`${parts}/checkpoint.nc`).equals(readFileSync(`${whole}/checkpoint.nc`))).toBe(true);
  await runCase(given, { ...brief, out: mapped });
  expect((await contentsOf(`${remapped}/output.nc`)).variables).toEqual((await contentsOf(`${mapped}/output.nc`)).variables);
});

const READ_BUDGET = `import xarray, vtkmodules.vtkIOXML as io
data, reader = xarray.open_dataset(sys.argv[1] + "/output.nc").isel(time=-1), io.vtkXMLUnstructuredGridReader()
reader.SetFileName(sys.argv[1] + "/output-vtu/0002.vtu")
reader.Update()
masses = [data["load"], data.concentration * data.height_bounds.diff("bounds"), data.deposit]
print(json.dumps([*(float((mass * data.cell_area).sum()) for mass in masses), reader.GetOutput().GetCellData().GetArray("concentration_900hPa").GetRange()[1] / float(data.concentration.sel(pressure=900).max())]))`;

test("the command writes what xarray and VTK find the budget in, and maps and sections across the date line", async (context) => {
  const out = scratchFolder();
  const { stdout } = foehn(out, "plume", "--wind", files, "--source", "170,0", "--height", "4000", "--settling", "0.02", "--duration", "10h", "--interval", "5h", "--adaptive", "--spacing", "240e3", "--out", ".", "--json");
  const { mass_aloft, mass_deposited } = JSON.parse(stdout).diagnostics;
  expect(readFileSync(`${out}/final.png`, "latin1").slice(1, 4)).toBe("PNG");
  const section = new TextDecoder().decode(await plot(`${out}/output.nc`, { format: "svg", slice: { lon: -177 } }));
  expect(section).toMatch(/at lon = (183|182\.9).*height \(km\)/s);
  await writeVtu(`${out}/output.pvd`, `${out}/output.nc`);
  expect(python(context, "xarray, netCDF4, vtkmodules")(READ_BUDGET, out)).toEqual([mass_aloft, mass_aloft, mass_deposited, 1].map((value) => expect.closeTo(value, 12)));
});

test.for([
  [{ "adapt.spacing": 60 }, "invalid-option", /adapt.spacing must be from \d+ to \d+, in metres, not 60/],
  [{ "adapt.tolerance": 1 }, "invalid-option", /a share under 1/],
  [{ "adapt.maxElements": 400 }, "too-large", /more than 400 triangles.*Raise adapt.maxElements/],
  [{ "grid.refine": 2 }, "invalid-option", /makes its own mesh. Leave --refine out/],
  [{ "scheme.thirdOrder": true }, "invalid-option", /adaptive plume.*thirdOrder/],
  [{ "scheme.nonoscillatory": false }, "invalid-option", /keeps it from going negative/],
  [{ "release.source": [120.1, 0] }, "invalid-option", /within a cell of the edge/],
  [{ "release.source": [0, 0] }, "invalid-option", /outside the wind/],
])("%j is refused", ([set, code, pattern]) => refusal(() => runCase(given, { set }), code, pattern));
