// What the global cores share. FIM stands for them where a whole model is needed.
import { describe, expect, test } from "vitest";
import { ColumnSpace } from "../src/grid/columns/column-space.js";
import { Columns, meshColumns } from "../src/grid/columns/columns.js";
import { diamondNodes } from "../src/grid/mesh/diamonds.js";
import { voronoiMesh } from "../src/grid/mesh/icosahedron.js";
import { fim, plot, runCase, simulation } from "../src/index.js";
import { createSink } from "../src/io/files.js";
import { ClassicWriter } from "../src/io/netcdf/classic-writer.js";
import { readAnalysis } from "../src/io/read-analysis.js";
import { Setup } from "../src/models/hydrostatic/setup.js";
import { AdamsBashforth } from "../src/numerics/adams-bashforth.js";
import { ColumnAir } from "../src/physics/columns/air.js";
import { engineOf } from "../src/runtime/runtime.js";
import { Workspace } from "../src/runtime/workspace.js";
import { dataFile } from "./support/outside.js";
import { contentsOf, distance, foehn, largest, random, refusal, scratchFile, scratchFolder, sharedRuntime, total } from "./support/tools.js";

const [RADIUS, GRAVITY, DEGREE, KAPPA, DAY] = [6_371_229, 9.80616, Math.PI / 180, 2 / 7, 86_400];
const runtime = await sharedRuntime();
const workspaceOf = () => Workspace.build(engineOf(runtime), (workspace) => workspace);
const MESH = voronoiMesh(diamondNodes(2), RADIUS, "");
const range = (count, value) => Array.from({ length: count }, (_, k) => value(k));

function using(options, use) {
  const model = fim(runtime, options);
  try {
    return use(model);
  } finally {
    model.dispose();
  }
}

/** Physics alone, on columns that all have these layers from the top down. Returns the one nearest to `lat` after `dt`. */
function afterPhysics(options, { thickness, top = 0, lat = 0, ...given }, dt) {
  const [setup, columns, levels] = [new Setup(options), meshColumns(MESH, undefined, 4), thickness.length];
  const space = new ColumnSpace(workspaceOf(), columns, { levels, width: 4 });
  const air = new ColumnAir(space, setup.planet, new Float64Array(columns.count), setup.tracers);
  const physics = setup.physicsOn(air, setup.start.on(columns));
  const fields = { u: air.u, v: air.v, temperature: air.temperature, pressure: air.pressure, thickness: air.thickness, exner: air.exner, ...Object.fromEntries(air.tracers) };
  const pressure = given.pressure ?? thickness.map((mass, k) => top + total(thickness.slice(0, k)) + mass / 2);
  for (const [name, values] of Object.entries({ ...given, thickness, pressure })) space.writeUnchecked(fields[name], range(columns.count, () => values).flat());
  air.surface.fill(air.surfacePressure, top + total(thickness));
  air.deriveExner();
  if (physics.advance(dt)) physics.apply(dt);
  const column = columns.lat.reduce((best, other, k) => (Math.abs(other - lat) < Math.abs(columns.lat[best] - lat) ? k : best), 0);
  const [fallen, evaporated] = [physics.fallen, physics.evaporated].map((field) => field && air.surface.read(field)[column]);
  const result = { ...Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, [...space.read(field).subarray(column * levels, (column + 1) * levels)]])), fallen, evaporated, lat: columns.lat[column] };
  space.workspace.dispose();
  return result;
}

const weighed = (values, thickness) => total(values.map((value, k) => value * thickness[k]));

test("rows of columns fill their copies, and leave them and the padding out of what they read and reduce", () => {
  const numbers = Int32Array.from(range(48, (slot) => (slot === 47 ? -1 : (slot + 41) % 42)));
  const columns = new Columns({ ...meshColumns(MESH, undefined, 1).plan, numbers, isOwn: (slot) => slot >= 1 && slot <= 42, areaOf: () => 2 }, undefined);
  const space = new ColumnSpace(workspaceOf(), columns, { levels: 3, width: 8, depth: 4 });
  const [field, values] = [space.field(), range(126, (cell) => cell)];
  space.fill(field, NaN);
  space.writeUnchecked(field, values);
  const inSlot = (slot) => range(3, (k) => space.engine.reals[field.index + (Math.floor(slot / 8) * 4 + k) * 8 + (slot % 8)]);
  expect([inSlot(0), inSlot(1), inSlot(44), inSlot(47)]).toEqual([[123, 124, 125], [0, 1, 2], [3, 4, 5], [NaN, NaN, NaN]]);
  expect([[...space.read(field)], space.largest(field), space.hasFiniteSum(field), space.find(field, (value) => value > 99)]).toEqual([values, 125, true, [100]]);
  expect(space.surface().integral(space.surface().fieldOf(range(42, (column) => column)))).toBe(41 * 42);
  space.workspace.dispose();
});

test("Adams-Bashforth has its weights, and integrates a parabola exactly in uneven steps", () => {
  const stepper = new AdamsBashforth();
  const weightsOf = (dt) => (stepper.begin(dt), stepper.end(), [stepper.ofNow, stepper.ofLast, stepper.ofOlder]);
  expect(distance([12, 12, 12].flatMap(weightsOf), [12, 0, 0, 18, -6, 0, 23, -16, 5])).toBeLessThan(1e-15);
  const [, , weights] = [3, 0.7, 2].map(weightsOf);
  expect(weighed([0, -0.7, -3.7].map((t) => 1 + 2 * t + 3 * t * t), weights)).toBeCloseTo(2 + 4 + 8, 12);
});

describe("physics", () => {
  test("has the Exner function to round-off", () => {
    const pressure = range(60, (k) => 10 ** (k / 8 - 1));
    const { exner } = afterPhysics({}, { thickness: pressure, pressure }, 1);
    expect(largest(exner.map((value, k) => value / (pressure[k] / 1e5) ** KAPPA - 1))).toBeLessThan(2e-15);
  });

  test.for([[0, 1000, 315], [90, 1000, 255], [0, 200, 209.048], [0, 100, 200]])("of Held and Suarez draws %i° and %i hPa toward %f K, at their rates", ([lat, level, equilibrium]) => {
    const { temperature, u } = afterPhysics({ physics: { heldSuarez: true } }, { lat, thickness: [1e5], pressure: [100 * level], temperature: [300], u: [1] }, DAY);
    const rate = level === 1000 && lat === 0 ? 1 / 4 : 1 / 40;
    expect(temperature[0] * (1 + rate) - 300).toBeCloseTo(rate * equilibrium, 5);
    expect(u[0]).toBeCloseTo(level === 1000 ? 0.5 : 1, 12);
  });

  test("condenses as Reed and Jablonowski do, keeping enthalpy and water", () => {
    const given = { thickness: [2e4, 1e4, 1e4], pressure: [85_000, 1e5, 1e5], temperature: [290, 300, 300], q: [0.016, 0.0223943, 0.0223944] };
    const { temperature, q, fallen } = afterPhysics({ physics: { condensation: true } }, given, 600);
    expect((0.016 - q[0]) / 5.709663e-4).toBeCloseTo(1, 6);
    expect(temperature[0] - 290).toBeCloseTo(1.421021, 6);
    expect([q[1] === given.q[1], q[2] < given.q[2]]).toEqual([true, true]);
    expect((1004.5 * temperature[0] + 2.5e6 * q[0]) / (1004.5 * 290 + 2.5e6 * 0.016)).toBeCloseTo(1, 14);
    expect((weighed(q, given.thickness) + fallen) / weighed(given.q, given.thickness)).toBeCloseTo(1, 14);
  });

  test("keeps cloud, evaporates it in dry air, and rains what is too much", () => {
    const given = { thickness: [1e4, 1e4], pressure: [85_000, 85_000], temperature: [290, 290], q: [0.016, 0.001], cloud: [0, 2e-4] };
    const { cloud, q, fallen } = afterPhysics({ physics: { condensation: true, cloud: true } }, given, 1000);
    expect(distance([...cloud, q[1], fallen / 1e4], [5.354832e-4, 0, 0.0012, 0.354832e-4])).toBeLessThan(1e-6);
  });

  test.for([5, 19.999999, 20, 30])("takes from the sea at %f m/s by the implicit bulk formulas", (speed) => {
    const { u, temperature, q, evaporated } = afterPhysics({ physics: { boundaryLayer: true, moist: true, seaTemperature: 300 } }, { top: 98_000, thickness: [2000], temperature: [290], u: [speed], q: [0.01] }, 900);
    const swept = (speed * 900) / (((287 * 290 * (1 + (461.5 / 287 - 1) * 0.01)) / GRAVITY / 2) * Math.log(100 / 98));
    const [drag, share] = [Math.min(0.002, 7e-4 + 6.5e-5 * speed), 0.0011 * swept];
    expect(distance([u[0], temperature[0]], [speed / (1 + drag * swept), (290 + share * 300) / (1 + share)])).toBeLessThan(1e-12);
    expect(q[0] / ((0.01 + share * 0.02239432) / (1 + share))).toBeCloseTo(1, 6);
    expect(evaporated).toBeCloseTo(2000 * (q[0] - 0.01), 10);
  });

  test.for([60, 1e4, 1e9])("mixes for %f s without loss or new extremes, also through layers without mass", (dt) => {
    const next = random(dt);
    const [thickness, smoke] = [range(12, (k) => (k % 5 === 3 ? 0 : 1000 + 3000 * next())), range(12, next)];
    const after = afterPhysics({ physics: { boundaryLayer: true }, tracers: { smoke: 0 } }, { top: 75_000, thickness, smoke, temperature: range(12, () => 280), u: range(12, () => 9) }, dt);
    expect(Math.abs(weighed(after.smoke, thickness) / weighed(smoke, thickness) - 1)).toBeLessThan(1e-13);
    expect([Math.min(...after.smoke) >= Math.min(...smoke), Math.max(...after.smoke) <= Math.max(...smoke), distance(after.smoke, smoke) > 0.01]).toEqual([true, true, true]);
  });

  test("mixes two layers at the rate of its eddy diffusivity", () => {
    const { smoke, temperature } = afterPhysics({ physics: { boundaryLayer: true, seaTemperature: 280 }, tracers: { smoke: 0 } }, { top: 96_000, thickness: [2000, 2000], smoke: [0, 1], temperature: [280, 280], u: [9, 9] }, 600);
    const diffusivity = 0.0011 * 9 * ((287 * 280) / GRAVITY / 2) * Math.log(100 / 98);
    const exchange = (600 * (GRAVITY * (98_000 / (287 * 280))) ** 2 * diffusivity) / 2000;
    expect(smoke[0]).toBeCloseTo(exchange / (2000 + 2 * exchange), 12);
    // It is θ that mixes, so heat goes down.
    expect(temperature[1]).toBeGreaterThan(280);
  });

  test("adjusts unstable runs to their mean θ, keeps the enthalpy, and leaves the rest alone", () => {
    const [thickness, theta] = [[1e4, 2e4, 1e4, 3e4, 1e4, 2e4], [340, 305, 300, 320, 290, 280]];
    const exner = thickness.map((mass, k) => ((total(thickness.slice(0, k)) + mass / 2) / 1e5) ** KAPPA);
    const before = theta.map((value, k) => value * exner[k]);
    const { temperature } = afterPhysics({ physics: { dryAdjustment: true } }, { thickness, temperature: before }, 1);
    const mean = weighed(before.slice(1, 4), thickness.slice(1)) / weighed(exner.slice(1, 4), thickness.slice(1));
    expect(distance(temperature.map((value, k) => value / exner[k]), [340, mean, mean, mean, 290, 280])).toBeLessThan(1e-14);
    expect([temperature[0], temperature[5]]).toEqual([before[0], before[5]]);
  });

  test("calls a user's function at its interval, and gets what the same formulas give", () => {
    const calls = new Set();
    const warm = ({ lat, time, pressure, surfacePressure, temperature, tracers: { smoke } }, dt) => {
      calls.add(`${time} ${dt}`);
      pressure.forEach((value, k) => {
        temperature[k] += dt * 1e-5 * (value / surfacePressure) * Math.cos(lat * DEGREE);
        smoke[k] -= dt * 1e-5 * smoke[k];
      });
    };
    const [byFunction, byFormulas] = [warm, { temperature: "1e-5 * sigma * cos(lat * deg)", tracers: { smoke: "-1e-5 * smoke" } }].map((scheme) =>
      using({ grid: { level: 1, layers: 6 }, dynamics: { tracerSteps: 6 }, tracers: { smoke: 1 }, schemes: { warm: scheme }, physics: { intervals: { warm: "30min" } } }, (model) => {
        simulation(model, { steps: 6, step: 600 }).advance(6);
        expect(model.diagnostics().smoke_max).toBeCloseTo(1 - 0.036, 12);
        expect(Math.abs(model.diagnostics().smoke_drift)).toBeLessThan(1e-14);
        return model.getState().theta;
      }),
    );
    // The last call is for the tracer, at the end of its long step.
    expect([...calls]).toEqual(["1800 1800", "3600 1800", "3600 3600"]);
    expect(distance(byFunction, byFormulas)).toBeLessThan(1e-13);
  });
});

const [LONS, LATS] = [range(36, (i) => 10 * i), range(19, (j) => 10 * j - 90)];
const JET = new Setup({ initial: { state: "steady-jet" } }).start;
const onMaps = (levels, value) => range(levels, (k) => LATS.map((lat) => LONS.map((lon) => value(k, lon, lat)))).flat(2);

/** Each field is its dimensions, its units and its values. */
function netcdfOf(fields) {
  const [file, all] = [scratchFile("start.nc"), { lon: [["lon"], "degrees_east", LONS], lat: [["lat"], "degrees_north", LATS], ...fields }];
  const dimensions = Object.fromEntries(Object.values(all).flatMap(([names, , values]) => (names.length === 1 ? [[names[0], values.length]] : [])));
  new ClassicWriter(createSink(file), { dimensions, attributes: {}, variables: Object.entries(all).map(([name, [names, units, values]]) => ({ name, type: "float64", dimensions: names, attributes: { units }, values })) }).close();
  return file;
}

function jetFields(pressures) {
  const field = (units, name) => [["lev", "lat", "lon"], units, onMaps(pressures.length, (k, lon, lat) => JET.column(lon, lat).at(100 * pressures[k])[name])];
  return { lev: [["lev"], "hPa", pressures], U: field("m/s", "u"), V: field("m/s", "v"), T: field("K", "temperature") };
}

describe("the first state", () => {
  test.for([[0, 1, 0, 309.95105, 1106.2239], [45, 1, 8.380049, 278.26937, -491.8336], [90, 1, 0, 226.52661, -3093.5007], [45, 0.5, 31.141176, 256.99969, 52620.026], [30, 0.1, 25.140959, 209.83901, 164522.84]])(
    "is Jablonowski and Williamson's at %i° and η = %f",
    ([lat, eta, ...expected]) => {
      const { at, ground, rise } = JET.column(0, lat);
      const found = [at(1e5 * eta).u, at(1e5 * eta).temperature, ground + rise(1e5, 1e5 * eta)];
      found.forEach((value, k) => expect(Math.abs(value - expected[k])).toBeLessThan(1e-6 * Math.abs(expected[k]) + 1e-12));
    },
  );

  test("has the puff of wind, and in moist air the same virtual temperature", () => {
    const { start } = new Setup({ initial: { state: "baroclinic-wave" }, physics: { moist: true } });
    const [moist, dry] = [start, JET].map((each) => each.column(20, 40).at(9e4));
    expect(distance([moist.u - dry.u, moist.virtualTemperature / dry.temperature, moist.tracers[0] / 0.021], [1, 1, Math.exp(-1 - (0.1 / 0.34) ** 2)])).toBeLessThan(1e-12);
  });

  test("is hydrostatic over terrain", () => {
    const { surfacePressure } = new Setup({ initial: { temperature: 250 } }).start.column(0, 0, 3e4);
    expect(surfacePressure / (1e5 * Math.exp(-3e4 / (287 * 250)))).toBeCloseTo(1, 12);
  });

  test("averages a raster over each column, fills the sea, and smooths", () => {
    const [x, y] = [Float64Array.from(range(180, (i) => 2 * i + 1)), Float64Array.from(range(90, (j) => 2 * j - 89))];
    const height = { x, y, heights: Float64Array.from(range(180 * 90, (flat) => 1000 * Math.sin(y[Math.floor(flat / 180)] * DEGREE) + (flat % 2 ? 300 : -300))) };
    const groundOf = (terrain) => using({ grid: { level: 2, layers: 1 }, terrain: { height, ...terrain } }, (model) => [model.valuesOf("ground"), model.getColumns().lat.map((lat) => 1000 * Math.sin(lat * DEGREE))]);
    const [[ground, exact], [filled], [smooth]] = [{ sea: false }, {}, { sea: false, smoothing: 1 }].map(groundOf);
    expect(distance(ground, exact)).toBeLessThan(0.06);
    expect(Math.min(...filled)).toBe(0);
    // A Gaussian of 0.3 radians keeps exp(-0.09) of the first harmonic.
    expect(weighed(smooth, exact) / weighed(ground, exact)).toBeCloseTo(Math.exp(-0.09), 1);
  });

  test("comes from pressure levels in any order, with a lowest level that balances its wind", async () => {
    const state = await readAnalysis(netcdfOf(jetFields([1000, 850, 700, 500, 300, 200, 100, 10])));
    const { start } = new Setup({ initial: { state } });
    expect(distance(["u", "temperature"].map((name) => start.column(15, 40).at(5e4)[name]), ["u", "temperature"].map((name) => JET.column(15, 40).at(5e4)[name]))).toBeLessThan(1e-12);
    const [found, exact] = [start, JET].map((each) => [20, 40, 60, 80].map((lat) => each.column(0, lat).ground - each.column(0, 0).ground));
    expect(distance(found, exact)).toBeLessThan(0.05);
  });

  test("comes from 64 σ layers, and FIM's layers keep their heights", async () => {
    const sigmas = range(65, (k) => (k / 64) ** 2);
    const middles = range(64, (k) => 1000 * ((sigmas[k] ** KAPPA + sigmas[k + 1] ** KAPPA) / 2) ** (1 / KAPPA));
    const map = (units, value) => [["lat", "lon"], units, onMaps(1, (_, lon, lat) => value(lon, lat))];
    const file = netcdfOf({ ...jetFields(middles), hyai: [["ilev"], "1", sigmas.map(() => 0)], hybi: [["ilev"], "1", sigmas], PS: map("Pa", () => 1e5), PHIS: map("m2/s2", (lon, lat) => JET.column(lon, lat).ground) });
    const [imported, direct] = [await readAnalysis(file), "steady-jet"].map((state) => using({ grid: { level: 2 }, initial: { state }, output: { levels: [850, 500, 200] } }, (model) => ["geopotential_height", "u"].map((name) => model.getField(name))));
    // What is left is the error of interpolating over 10°.
    expect(distance(imported[0], direct[0])).toBeLessThan(2e-3);
    expect(distance(imported[1], direct[1])).toBeLessThan(0.04);
  });

  test("is refused with the column and a remedy", async (context) => {
    const fields = jetFields([1000, 500, 100]);
    const from = async (changed, options) => fim(runtime, { grid: { level: 1 }, initial: { state: await readAnalysis(netcdfOf(changed), options) } }).dispose();
    const withTemperature = (units, change) => ({ ...fields, T: [fields.T[0], units, fields.T[2].map(change)] });
    const windsAlone = { lev: fields.lev, U: fields.U, V: fields.V };
    await refusal(() => from(windsAlone), "missing-data", /No temperature was found .* fields are U and V. Add the file/);
    await refusal(() => from(withTemperature("K", (kelvins) => kelvins - 273.15)), "ambiguous-input", /taken to be in K .* at 100 hPa in the column at lon = 0, lat = -90. If the values are in °C, set initial.temperatureUnits = "C"/);
    await from(withTemperature("K", (kelvins) => kelvins - 273.15), { temperatureUnits: "C" });
    await refusal(() => from(withTemperature("K", (kelvins, flat) => (flat === 36 * 20 + 2 ? NaN : kelvins))), "missing-data", /no temperature at 500 hPa in the column at lon = 20, lat = -80, which is not under the ground. Fill/);
    await from(withTemperature("K", (kelvins, flat) => (flat === 38 ? NaN : kelvins)));
    await refusal(() => from({ ...fields, lev: [["lev"], "hPa", [1000, 500, 500]] }), "invalid-option", /pressures of the analysis must rise/);
    const map = (units, value) => [["lat", "lon"], units, onMaps(1, (__, lon, lat) => (lon === 30 && lat === 0 ? value / 3 : value))];
    const hybrid = { ...fields, hyai: [["ilev"], "Pa", [0, 4e4, 3e4, 0]], hybi: [["ilev"], "1", [0, 0, 0.2, 1]], PS: map("Pa", 1e5), PHIS: map("m", 0) };
    await refusal(() => from(hybrid), "invalid-array", /layers of the analysis cross in the column at lon = 30, lat = 0: interface 2 .* Check/);
    await refusal(() => fim(runtime, { grid: { level: 1 }, initial: { temperature: 15 } }), "invalid-array", /temperature is 15 at 1000 hPa in column \[0\] \(lon.*give it in kelvins/);
    await refusal(() => fim(runtime, { grid: { level: 1 }, initial: { q: "15 * (z > 0.9)" } }), "invalid-array", /q is 15 .*lat = 90\).*kg\/kg/);
    await refusal(() => fim(runtime, { grid: { level: 1 }, terrain: { height: "pressure" } }), "invalid-formula", /terrain.height.* cannot depend on "pressure"/);
    await refusal(() => fim(runtime, { grid: { level: 1 }, physics: { heldSuarez: true, intervals: { heldSuares: 9 } } }), "invalid-option", /Did you mean "heldSuarez"/);
    await refusal(() => readAnalysis(dataFile(context, "winds/nc4uvt.nc")), "ambiguous-input", /taken to be in °C by its units "C", .* in the column at .*temperatureUnits = "K"/);
  });
});

describe("output", () => {
  const grid = { level: 3, layers: 16 };
  const onGrid = ({ grid: { shape: [levels] }, grid: places }, value) => range(levels, (k) => [...places.centres(1)].map((lat) => [...places.centres(2)].map((lon) => value(lon, lat, places.centres(0)[k])))).flat(2);

  test.for(["linear", "limited", "quadratic"])("lies on pressure levels over a region, by %s interpolation", (interpolation) =>
    using({ grid, dynamics: { regrid: false }, terrain: { height: "999 * x^2" }, initial: { temperature: 250, u: "pressure / 20 * cos(lat * deg)" }, output: { levels: [300, 700], lon: [-30, 60], lat: [10, 88], spacing: 6, interpolation } }, (model) => {
      expect(model.grid.shape).toEqual([2, 13, 15]);
      expect(distance(model.getField("u"), onGrid(model, (_, lat, level) => (level / 20) * Math.cos(lat * DEGREE)))).toBeLessThan(0.01);
      expect(distance(model.getField("geopotential_height"), onGrid(model, (_, __, level) => ((287 * 250) / GRAVITY) * Math.log(1000 / level)))).toBeLessThan(1e-3);
      expect(model.getField("u_zonal").length).toBe(26);
    }));

  test("follows the ground on σ levels", () =>
    using({ grid, dynamics: { regrid: false }, terrain: { height: "3000 * x^2" }, initial: { temperature: "200 + 100 * sigma" }, output: { levels: [600], sigma: true, interpolation: "quadratic" } }, (model) => {
      expect(largest(model.getField("temperature").map((value) => value - 260))).toBeLessThan(0.1);
    }));

  test("has zonal means, eddy variances, spectra, points and a track", async () => {
    const out = scratchFolder();
    const initial = { u: "10 * cos(lat * deg) + 6 * cos(lat * deg)^2 * sin(2 * lon * deg)", v: "4 * cos(lat * deg)^2 * sin(2 * lon * deg)", ps: "1e5 - 900 * exp(-((lat - 30) / 15)^2 - (sin((lon - 355) * deg / 2) * 6)^2)" };
    const analysis = { spectrum: 500, points: { here: [45, 0, 500] }, track: {} };
    const { diagnostics } = await runCase({ model: "fim", grid: { level: 4, layers: 2 }, initial, analysis, time: { steps: 0 }, output: { levels: [500], lat: [-62, 62] } }, { out, picture: false });
    const { variables } = await contentsOf(`${out}/output.nc`);
    const equator = variables.lat.values.indexOf(0);
    expect(distance(["u_zonal", "u_variance", "v_variance", "momentum_flux"].map((name) => variables[name].values[equator]), [10, 18, 8, 12])).toBeLessThan(0.01);
    const waves = variables.wavenumber.values.length;
    expect(distance(variables.zonal_spectrum.values.subarray(equator * waves, equator * waves + 4), [50, 0, 13, 0])).toBeLessThan(0.005);
    expect(variables.spectrum.values[1]).toBeCloseTo(100 / 3, 1);
    expect(total(variables.spectrum.values) / diagnostics.kinetic_energy).toBeCloseTo(1, 2);
    expect(distance([diagnostics.u_at_here, diagnostics.v_at_here], [16, 4])).toBeLessThan(0.01);
    expect(Math.hypot(diagnostics.vortex_lon - 355, diagnostics.vortex_lat - 30)).toBeLessThan(1.2);
    for (const variable of ["spectrum", "zonal_spectrum", "u_variance", "ground", "vortex_lat"]) expect(new TextDecoder().decode(await plot(`${out}/output.nc`, { format: "svg", variable }))).not.toMatch(/[ "ML](NaN|-?Infinity)[ "]|undefined/);
  });

  test("has means in time, whose eddies are the standing and the passing ones", () =>
    using({ grid: { level: 2, layers: 6 }, initial: { state: "baroclinic-wave" }, schemes: { push: { v: "1e-4 * cos(lat * deg)^2 * (cos(t / 4e3) + x)" } }, analysis: { averageFrom: "2h", averageEvery: "1h" }, output: { levels: [500], spacing: 20 } }, (model) => {
      const run = simulation(model, { steps: 12, step: 1800 });
      const samples = range(6, () => (run.advance(2), [model.getField("v"), model.atlas.moment.onLevel("v", 500)])).slice(1);
      const meanOf = (arrays) => arrays[0].map((_, flat) => total(arrays.map((values) => values[flat])) / arrays.length);
      const [mean, own] = [0, 1].map((which) => meanOf(samples.map((sample) => sample[which])));
      expect(distance(model.getField("v_mean"), mean)).toBeLessThan(1e-13);
      const { rings } = model.atlas;
      const passing = rings.zonalMean(rings.of(meanOf(samples.map(([, values]) => values.map((value, column) => (value - own[column]) ** 2)))));
      expect(distance(model.getField("v_variance_mean"), rings.zonalMean(mean, mean).map((standing, row) => standing + passing[row]))).toBeLessThan(1e-12);
    }));

  test("of several runs is drawn side by side on one scale", async () => {
    const folders = [scratchFolder(), scratchFolder()];
    for (const [k, out] of folders.entries()) await runCase({ model: "fim", name: `run-${k}`, grid: { level: 1, layers: 2 }, initial: { ps: `1e5 + ${k ? 8000 : 300} * z` }, time: { steps: 0 } }, { out, picture: false });
    const drawn = async (files, options) => new TextDecoder().decode(await plot(files, { format: "svg", ...options }));
    const files = folders.map((folder) => `${folder}/output.nc`);
    const [alone, both, column] = [await drawn(files[0]), await drawn(files), await drawn(files, { columns: 1 })];
    const sizeOf = (svg) => /width="(\d+)" height="(\d+)"/.exec(svg).slice(1).map(Number);
    expect([sizeOf(both), sizeOf(column)]).toEqual([[2 * sizeOf(alone)[0], sizeOf(alone)[1]], [sizeOf(alone)[0], 2 * sizeOf(alone)[1]]]);
    expect([alone.match(/>106000</g), both.match(/>106000</g).length, both.match(/>run-\d</g)]).toEqual([null, 2, [">run-0<", ">run-1<"]]);
    expect(foehn(folders[0], "plot", ...folders, "--out", "both.svg").status).toBe(0);
    await refusal(() => plot(files[0], { columns: 2 }), "invalid-option", /for several files/);
  });
});
