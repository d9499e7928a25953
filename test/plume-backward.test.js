import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { adaptivePlume, footprint, icosahedralMesh, plot, plume, plume3d, runCase, simulation, windGrid } from "../src/index.js";
import { expectNoAllocation } from "./support/heap.js";
import { dataFile } from "./support/outside.js";
import { contentsOf, foehn, largest, random, refusal, scratchFolder, sharedRuntime, total } from "./support/tools.js";
import { layeredWindOf, range, windOf, writeFields } from "./support/winds.js";

const [runtime, coarseMesh] = [await sharedRuntime(), await icosahedralMesh({ level: 3 })];
const [RADIUS, DEGREE, HOUR] = [6_371_000, Math.PI / 180, 3600];
const LINEAR = { nonoscillatory: false };

/** Each with a place that is well inside it. */
const REGIONS = {
  globe: [{ lon: range(0, 340, 20), lat: range(-90, 90, 10) }, [33, 71]],
  "polar cap": [{ lon: range(0, 330, 30), lat: range(50, 90, 5) }, [200, 84]],
  "polar sector": [{ lon: range(0, 21, 3), lat: range(54, 90, 3) }, [10, 80]],
  box: [{ lon: range(-30, 60, 10), lat: range(5, 70, 5) }, [15, 38]],
};

describe("the dot-product identity holds for a whole run", () => {
  const common = { seed: fc.nat(), region: fc.constantFrom(...Object.keys(REGIONS)), changes: fc.boolean(), diffuses: fc.boolean(), decays: fc.boolean(), gap: fc.boolean(), duration: fc.constantFrom(5, 13, 24) };

  /** `own` gives the wind's levels and omega, the grid, and further options. Fields have both signs unless the scheme forbids it. */
  async function mismatch({ seed, region, changes, diffuses, decays, gap, duration }, own) {
    const next = random(seed);
    const noise = (size) => size * (2 * next() - 1);
    const [[area, place], { levels, withOmega, mesh, ...options }] = [REGIONS[region], own(next)];
    const times = changes ? [-2, 3.7, 11, 30].map((hours) => hours * HOUR) : undefined;
    const velocity = (lon, lat) => [gap && lon === area.lon[1] && lat === area.lat[2] ? NaN : 10 + noise(30), noise(30), ...(withOmega ? [noise(0.3)] : [])];
    const drawn = levels ? layeredWindOf(velocity, { ...area, levels, times }) : windOf(velocity, { ...area, times });
    const frames = (times ?? [0]).map((_, index) => drawn.frame(index));
    const wind = { ...drawn, frame: (index) => frames[index] };
    const [grid, height] = [mesh ?? windGrid(wind, { refine: 1 }), levels && 150];
    const shared = { ...options, missing: "outside", diffusivity: diffuses ? 3e6 * next() : 0, halfLife: decays ? "9h" : undefined };
    const forward = (levels ? plume3d : plume)(runtime, grid, { ...shared, wind, source: place, ...(height && { height }) });
    const backward = footprint(runtime, grid, { ...shared, wind: { ...wind, times: times?.map((time) => time - duration * HOUR) }, receptor: { position: place, height } });
    const ends = async (model, name, signed) => {
      const [run, [to]] = [simulation(model, { duration: duration * HOUR }), model.addable];
      run.add(to, model.cellAreas().map(() => (signed ? noise(1) : next())));
      const first = model.getField(name);
      await run.run();
      return [first, model.getField(name)];
    };
    const [before, after] = await ends(forward, levels ? "concentration" : "tracer", options.scheme.passes !== 1);
    const [late, early] = await ends(backward, "sensitivity", true);
    const sizes = forward.cellAreas();
    const [left, right] = [[after, late], [before, early]].map(([x, y]) => sizes.map((size, cell) => size * x[cell] * y[cell]));
    const drift = backward.diagnostics().adjoint_drift;
    for (const model of [forward, backward]) model.dispose();
    return Math.max(Math.abs(total(left) - total(right)) / total(left.map(Math.abs)), Math.abs(drift));
  }

  const holds = (drawn, own, numRuns) => fc.assert(fc.asyncProperty(fc.record({ ...common, ...drawn }), async (given) => void expect(await mismatch(given, (next) => own(given, next))).toBeLessThan(1e-12)), { seed: 12, numRuns });

  test("on one level", () => holds({ scheme: fc.constantFrom({ passes: 1 }, LINEAR, { ...LINEAR, divergentFlow: false }) }, ({ scheme }) => ({ scheme }), 60));

  test("in layers", () =>
    holds({ scheme: fc.constantFrom({ passes: 1 }, LINEAR), count: fc.integer({ min: 2, max: 6 }), withOmega: fc.boolean() }, ({ scheme, count, withOmega }, next) => ({
      ...{ scheme, withOmega, levels: [1000, 980, 700, 690, 300, 50].slice(0, count) },
      ...{ settling: 0.05 * next() ** 3, deposition: 0.01 * next(), verticalDiffusivity: 10 * next() },
    }), 40));

  test("on a mesh", () => holds({ region: fc.constantFrom("globe", "box"), order: fc.integer({ min: 1, max: 4 }) }, ({ order }) => ({ mesh: coarseMesh, scheme: { limiter: "none", order } }), 10));
});

describe("through the command, in real winds, a forward run agrees with the footprint", () => {
  function run(folder, out, ...args) {
    const { status, stdout, stderr } = foehn(folder, "plume", ...args, "--out", out, "--threads", "1", "--json");
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout).diagnostics;
  }

  /** The cell where a record of a map has its largest value, and the centre of that. */
  function peakOf(map, { lon, lat }) {
    const cell = map.indexOf(map.reduce((a, b) => Math.max(a, b)));
    return [cell, `${lon.values[cell % lon.values.length]},${lat.values[Math.floor(cell / lon.values.length)]}`];
  }

  const recordOf = ({ values }, record, { time }) => values.slice((record * values.length) / time.values.length, ((record + 1) * values.length) / time.values.length);

  test("for a source that starts and ends on records, in a storm, to second order", async (context) => {
    const folder = scratchFolder();
    const winds = ["U500storm.cdf", "V500storm.cdf"].flatMap((name) => ["--wind", dataFile(context, `winds/${name}`)]);
    const both = [...winds, "--scheme", "linear", "--receptor", "-80,40", "--radius", "2e5", "--window", "5h", "--half-life", "1d", "--diffusivity", "3e4", "--interval", "4h"];
    run(folder, "back", ...both, "--backward", "--time", "1996-01-09T07:00", "--duration", "32h");
    const { variables } = await contentsOf(`${folder}/back/output.nc`);
    expect([variables.time.attributes.units, ...variables.time.values]).toEqual(["seconds since 1996-01-09 07:00:00", 0, ...range(-4, -32, -4).map((hours) => hours * HOUR)]);
    expect([variables.footprint.attributes.units, variables.sensitivity.attributes.units]).toEqual(["s m-2", "m-2"]);
    // From 24 to 12 hours before the end.
    const during = recordOf(variables.footprint, 6, variables).map((value, cell) => value - variables.footprint.values[3 * variables.cell_area.values.length + cell]);
    const [cell, source] = peakOf(during, variables);
    const { sampled } = run(folder, "forth", ...both, "--time", "1996-01-08T07:00", "--duration", "24h", "--source", source, "--mass", "7", "--release", "12h");
    expect(Math.abs(sampled / ((7 / (12 * HOUR)) * during[cell]) - 1)).toBeLessThan(1e-12);

    const svg = new TextDecoder().decode(await plot(`${folder}/back/output.nc`, { format: "svg", time: "24h" }));
    expect(svg).toMatch(/24 h back, 1996-01-08 07:00[^]*<circle/);
  });

  test("for a source on the ground, in three dimensions, by the donor cell", async (context) => {
    const folder = scratchFolder();
    const both = ["--wind", dataFile(context, "winds/nc4uvt.nc"), "--refine", "1", "--top", "200", "--duration", "25h", "--receptor", "11,47.4", "--receptor-height", "300,1200", "--window", "7h"];
    both.push("--diameter", "5", "--deposition", "0.003", "--boundary-layer", "1500,50");
    run(folder, "back", ...both, "--backward", "--set", "output.variables=surface_footprint");
    const { variables } = await contentsOf(`${folder}/back/output.nc`);
    expect(variables.surface_footprint.attributes.units).toBe("s m-3");
    const whole = recordOf(variables.surface_footprint, variables.time.values.length - 1, variables);
    const [cell, source] = peakOf(whole, variables);
    const { sampled } = run(folder, "forth", ...both, "--scheme", "upwind", "--source", source, "--height", "0", "--release", "25h", "--set", "output.variables=load");
    expect(Math.abs((sampled * 25 * HOUR) / whole[cell] - 1)).toBeLessThan(1e-12);
  });
});

const turning = (grid) => windOf((lon, lat) => [20 * Math.cos(lat * DEGREE), 0], grid);
const hours = { values: [0, 12, 30], units: "hours since 2000-01-01" };
const files = writeFields({ time: hours, lat: { values: range(30, 70, 4) }, lon: { values: range(0, 60, 4) } }, { u: { value: ({ time }) => 10 + time / 2 }, v: { value: ({ lon, lat }) => (lon === 8 && lat === 34 ? NaN : lon / 9) } });
const given = { model: "plume", wind: { files }, grid: { refine: 2 }, receptor: { backward: true, position: [40, 58], window: "5h" }, time: { duration: "30h" } };

test("with a source, a backward run samples what a forward run does, though the window and the release end within steps", async () => {
  const set = { "release.source": [17, 53], "release.duration": "7.3h", "release.halfLife": "5h", "release.mass": 3, "receptor.window": "25.1h", "scheme.passes": 1 };
  const [backward, forward] = [await runCase(given, { set }), await runCase(given, { set: { ...set, "receptor.backward": false } })];
  expect(backward.steps).toBe(forward.steps);
  expect(Math.abs(backward.diagnostics.sampled / forward.diagnostics.sampled - 1)).toBeLessThan(1e-12);
});

test.for([[{ passes: 1 }, 1], [LINEAR, 2]])("the scheme %j takes a smooth receptor upwind with an error of order %i", async ([scheme, order]) => {
  const [wind, seconds] = [turning({ lon: range(0, 60, 2), lat: [-1, 0, 1] }), 12 * HOUR];
  const errors = [4, 8].map((refine) => {
    const model = footprint(runtime, windGrid(wind, { refine }), { wind, scheme, receptor: { position: [55, 0] } });
    const run = simulation(model, { duration: seconds, interval: seconds, step: 2400 / refine });
    run.add("sensitivity", "exp(-((lon - 35) / 6)^2)");
    run.advance(999);
    const lons = model.grid.centres(1);
    return largest(model.getField("sensitivity").map((value, cell) => value - Math.exp(-(((lons[cell % lons.length] - 35 + (20 * seconds) / RADIUS / DEGREE) / 6) ** 2))));
  });
  expect(Math.abs(Math.log2(errors[0] / errors[1]) - order)).toBeLessThan(0.15);
});

test.for([0, 5e4, 1e6])("a receptor with a radius of %i m takes the mean over its disc", (radius) => {
  const wind = turning();
  const model = plume(runtime, windGrid(wind), { wind, source: [0, -60], mass: 1e-9, receptor: { position: [179.7, 0.2], radius } });
  // The mean of a square of the distance in degrees from the equator, which bilinear weights raise by up to 1/4.
  simulation(model, { duration: "1h" }).add("tracer", "100 + (lat - 0.2)^2");
  expect(Math.abs(model.diagnostics().sampled - 100 - (radius / RADIUS / DEGREE) ** 2 / 4)).toBeLessThan(0.25);
  model.dispose();
});

test.for([
  [{ "time.duration": "2d" }, "missing-data", /needs the wind for 2 d before the end of the receptor's window, and the record begins 30 h before that/],
  [{ "wind.time": "2000-01-01T03:00", "time.duration": "2h" }, "missing-data", /needs the wind for 5 h .* begins 3 h before/],
  [{ "wind.time": 0 }, "missing-data", /begins only then. Set a later --time/],
  [{ "wind.time": "2000-01-03" }, "invalid-option", /is not in the wind, which runs from 2000-01-01/],
  [{ "time.duration": "2h" }, "invalid-option", /samples for 5 h, and the run goes back only 2 h/],
  [{ "receptor.position": [40, 75] }, "invalid-option", /The receptor at longitude 40, latitude 75 is outside the grid.*Set --receptor/],
  [{ "receptor.position": "" }, "invalid-option", /needs its place/],
  [{ "receptor.position": [20, 38] }, "missing-data", /missing in the footprint's path/],
  [{ "receptor.radius": 1.3e6 }, "invalid-option", /reaches beyond the region/],
  [{ "receptor.radius": -1 }, "invalid-option", /receptor.radius must be/],
  [{ "receptor.position": [59.9, 50], mesh: { level: 3 }, grid: "" }, "invalid-option", /receptor is within a cell of the edge/],
  [{ wind: "", "receptor.height": 9e4 }, "invalid-option", /A receptor at 90000 m is above .* Set --receptor-height/],
  [{ wind: "", "release.source": [0, 0], "release.height": 900 }, "invalid-option", /A receptor in three dimensions needs either --receptor-height/],
  [{ "release.mass": 2 }, "invalid-option", /mass of a release needs its source/],
  [{ "receptor.backward": false }, "invalid-option", /needs release.source/],
  [{ "scheme.nonoscillatory": true }, "invalid-option", /adjoint of a scheme that is linear/],
  [{ "scheme.passes": 3 }, "invalid-option", /adjoint of a scheme that is linear/],
  [{ "scheme.thirdOrder": true }, "invalid-option", /adjoint of a scheme that is linear/],
  [{ mesh: { level: 3 }, grid: "", "scheme.limiter": "zalesak" }, "invalid-option", /swept areas with the limiter "none"/],
  [{ "scheme.nonoscillatory": false, "time.courant": 0.7 }, "invalid-option", /at most the scheme's limit of 0.58/],
  [{ "time.step": "12h", "output.interval": "15h" }, "courant-exceeded", /Try a step of/],
  [{ grid: "", "adapt.spacing": 5e5 }, "invalid-option", /An adaptive mesh follows the plume, so its transport is not linear/],
])("%j is refused", ([set, code, pattern]) => refusal(() => runCase(given, { set }), code, pattern));

test("the library refuses a receptor on an adaptive mesh, and a wind that ends before the window does", async () => {
  const [wind, receptor] = [turning(), { position: [0, 0] }];
  await refusal(() => adaptivePlume(runtime, { wind, source: [0, 0], receptor }), "invalid-option", /takes no receptor/);
  await refusal(() => footprint(runtime, windGrid(wind), { wind: { ...wind, times: [-9, -1] }, receptor }), "invalid-option", /wind.times must be times that reach 0/);
});

test("a resumed run may go further back, but not move a window that has begun", async () => {
  const [back, forth, output] = [scratchFolder(), scratchFolder(), { interval: "3h" }];
  await runCase({ ...given, output }, { out: back, picture: false, set: { "time.duration": "9h" } });
  expect((await runCase({ ...given, output }, { out: back, picture: false, resume: true })).stateHash).toBe((await runCase({ ...given, output })).stateHash);
  const set = { "receptor.backward": false, "release.source": [17, 53] };
  await runCase(given, { out: forth, picture: false, set: { ...set, "time.duration": "9h" } });
  await refusal(() => runCase(given, { out: forth, resume: true, set }), "cannot-resume", /window takes up the last 5 h of the run/);
});

test("a backward step allocates nothing", () => {
  const wind = layeredWindOf(() => [9, 1], { ...REGIONS["polar sector"][0], levels: [900, 500], times: [-1e6, 0] });
  const model = footprint(runtime, windGrid(wind, { refine: 1 }), { wind, scheme: LINEAR, diffusivity: 1e5, halfLife: "1d", receptor: { position: [10, 80], height: 2000, window: "1d" } });
  const run = simulation(model, { steps: 1e6, interval: 1e9, maxStep: 1e-3 });
  run.advance(3000);
  expectNoAllocation(run);
  model.dispose();
});
