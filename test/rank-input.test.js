// Each rank reads only its part of a field, a wind or a terrain, and gets the bits that one process gets from the whole.
import { statSync } from "node:fs";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { fillHoles, filledBand } from "../src/base/holes.js";
import { once } from "../src/base/once.js";
import { readField } from "../src/cases/file-fields.js";
import { readSlab } from "../src/io/netcdf/cf.js";
import { withDataset } from "../src/io/netcdf/open.js";
import { readScattered } from "../src/io/netcdf/scattered.js";
import { cartesianGrid, gme, icosahedralMesh, openAnalysis, readAnalysis, rectangleMesh, runCase, transport } from "../src/index.js";
import { outcomeOf, reportsOf } from "./support/mpi.js";
import { refusal, scratchFolder, sharedRuntime } from "./support/tools.js";
import { range, writeFields } from "./support/winds.js";

const axesOf = (lines) => Object.fromEntries(Object.entries(lines).map(([name, values]) => [name, { values }]));

/** On each rank: what came of each case or its error, and the bytes that it read meanwhile. */
const readingOf = (context, ranks, cases) =>
  reportsOf(context, ranks, `
    const [{ default: fs }, { syncBuiltinESMExports }] = [await import("node:fs"), await import("node:module")];
    const [{ readSync }, reports] = [fs, []];
    let bytes = 0;
    fs.readSync = (file, ...rest) => ((got) => ((bytes += fs.readlinkSync("/proc/self/fd/" + file).endsWith(".nc") ? got : 0), got))(readSync(file, ...rest));
    syncBuiltinESMExports();
    for (const given of ${JSON.stringify(cases)}) {
      bytes = 0;
      const outcome = await foehn.runCase(given).then(({ stateHash, diagnostics, steps }) => ({ stateHash, diagnostics, steps }), ({ code, message }) => ({ code, message }));
      reports.push({ outcome, bytes });
    }
    fs.readSync = readSync;
    syncBuiltinESMExports();
    return reports;`);

/** Each is a case, and perhaps the most bytes that a rank may read for it. Returns what came of them. */
async function expectSerialOutcomes(context, ranks, runs) {
  const [reports, outcomes] = [await readingOf(context, ranks, runs.map(([given]) => given)), []];
  for (const [index, [given, most]] of runs.entries()) {
    outcomes.push(await runCase(given).then(outcomeOf, ({ code, message }) => ({ code, message })));
    for (const report of reports) expect(report[index].outcome, `case ${index}`).toEqual(outcomes[index]);
    for (const report of most ? reports : []) expect(report[index].bytes / most, `case ${index}`).toSatisfy((share) => share > 0.1 && share < 1);
  }
  return outcomes.map(({ message }) => message);
}

test("scattered entries are those of the whole variable, in any order of axes and size of piece", async () => {
  const sizes = [5, 3, 7, 4];
  const file = writeFields(axesOf({ a: range(0, 4, 1), b: range(0, 2, 1), c: range(0, 6, 1), d: range(0, 3, 1) }), { q: { value: ({ a, b, c, d }) => 1000 * a + 100 * b + 10 * c + d } });
  await withDataset(file, ({ variables }) => {
    const [variable, at] = [variables.at(-1), [3, 1, 2, 2]];
    fc.assert(fc.property(fc.shuffledSubarray([0, 1, 2, 3], { minLength: 1 }), fc.tuple(...sizes.map((size) => fc.array(fc.nat(size - 1), { maxLength: 5 }))), fc.integer({ min: 1, max: 99 }), (kept, lists, piece) => {
      const whole = readSlab(variable, kept, at);
      const expected = kept.reduce((flats, axis) => flats.flatMap((flat) => lists[axis].map((index) => flat * sizes[axis] + index)), [0]).map((flat) => whole[flat]);
      expect([...readScattered(variable, kept, at, kept.map((axis) => lists[axis]), piece)]).toEqual(expected);
    }), { seed: 6, numRuns: 300 });
  });
});

test("a band's holes are filled as in the whole map, however deep they are", () => {
  const [rows, columns] = [range(0, 59, 1), [2, 0, 1, 2, 0]];
  fc.assert(fc.property(fc.array(fc.nat(179), { maxLength: 9 }), fc.nat(54), (known, first) => {
    const map = new Float64Array(180).map((_, flat) => (known.includes(flat) ? Math.sin(flat) : NaN));
    const found = filledBand(([from, to]) => map.slice(3 * from, 3 * to), [first, first + 6], 60, columns, 3);
    expect(found).toEqual(fillHoles(map, rows, columns, 3) ? map.slice(3 * first, 3 * first + 18) : undefined);
  }), { seed: 6, numRuns: 300 });
});

test("a rank reads its part of a field in a file, on a grid or a mesh, and all refuse a gap in any part", async (context) => {
  const box = writeFields(axesOf({ x: range(0.5, 47.5, 1), y: range(47.5, 0.5, -1), z: range(0.5, 99.5, 1) }), { c: { value: ({ x, y, z }) => 2 + Math.sin(x * y + z) } });
  const faces = writeFields(axesOf({ y: range(0.5, 8.5, 1), x: range(0, 30, 1) }), { u: { value: ({ x, y }) => Math.sin(x + y) } });
  const centres = writeFields(axesOf({ y: range(0.5, 8.5, 1), x: range(0.5, 29.5, 1) }), { v: { value: ({ x, y }) => Math.cos(x * y) }, gap: { _FillValue: [-9], value: ({ x }) => (x > 29 ? -9 : 1) } });
  const globe = writeFields(axesOf({ lat: range(89.75, -89.75, -0.5), lon: range(0.25, 359.75, 0.5) }), { c: { value: ({ lon, lat }) => 2 + Math.sin(lon * lat) } });
  const plane = writeFields(axesOf({ y: range(500, 0, -10), x: range(0, 500, 10) }), { c: { value: ({ x, y }) => 2 + Math.sin(x * y) } });
  const arctic = writeFields(axesOf({ lat: range(-90, 90, 5), lon: range(0, 355, 5) }), { c: { value: ({ lat }) => (lat > 85 ? NaN : 1) } });
  const carried = (grid, initial, flow) => ({ model: "transport", grid, flow, fields: { tracer: { initial } }, time: { steps: 1, step: 0.1 } });
  const onMesh = (level, initial) => ({ model: "mesh-transport", mesh: { level, optimise: "none" }, flow: { u: 9 }, fields: { tracer: { initial } }, scheme: { order: 1 }, time: { steps: 0 } });
  const out = scratchFolder();
  await runCase(onMesh(4, "2 + sin(70 * x * y)"), { out, picture: false });
  const stored = { file: `${out}/output.nc`, variable: "tracer" };
  const [ofBox, ofGlobe] = [box, globe].map((file) => statSync(file).size);
  const errors = await expectSerialOutcomes(context, 4, [
    [carried({ shape: [48, 48, 100] }, { file: box, variable: "c" }, { u: 1 }), 0.75 * ofBox],
    [carried({ type: "lon-lat", shape: [360, 720] }, { file: globe, variable: "c" }, { u: 1 }), 0.45 * ofGlobe],
    [carried({ shape: [30, 9] }, "x", { u: { file: faces, variable: "u" }, v: { file: centres, variable: "v" } })],
    [onMesh(5, { file: globe, variable: "c" })],
    [onMesh(5, stored)],
    [{ ...carried(undefined, { file: plane, variable: "c" }, { u: 1 }), model: "element-transport", mesh: { x: [1, 499], y: [1, 499], nx: 63, ny: 63 } }],
    [carried({ shape: [30, 9] }, { file: centres, variable: "gap" }, {})],
    [onMesh(5, { file: arctic, variable: "c" })],
  ]);
  expect(errors).toEqual([...new Array(6), ...new Array(2).fill(expect.stringMatching(/has missing values/))]);
});

const rough = (x, y) => 300 + 99 * Math.sin(x) * Math.cos(y) + 20 * Math.sin(9 * x * y);
const plane = (value) => writeFields(axesOf({ y: range(3000, -3000, -10), x: range(-3000, 3000, 10) }), { z: { value } });
/** The hole in the hills spans the rows of two ranks. */
const terrains = once(() => [
  plane(({ x, y }) => (Math.hypot(x, y - 900) < 1200 ? NaN : rough(x / 500, y / 700))),
  writeFields(axesOf({ lat: range(-89.75, 89.75, 0.5), lon: range(0.25, 359.75, 0.5) }), { z: { value: ({ lon, lat }) => rough(lon / 20, lat / 9) } }),
  plane(() => NaN),
]);

test("a rank reads the terrain under its rows, and fills, smooths and tapers it as one process does", async (context) => {
  const [hills, globe, empty] = terrains();
  const over = (file, grid, more) => ({ model: "all-scale", grid: { nx: 12, nz: 5, ...grid }, terrain: { file, smoothing: 3 }, ambient: { u: 9, buoyancyFrequency: 0.01 }, time: { steps: 1, step: 1 }, ...more });
  const box = { ny: 25, sides: "open" };
  const errors = await expectSerialOutcomes(context, 3, [
    [over(hills, box), 0.5 * statSync(hills).size],
    [over(globe, { type: "sphere", ny: 24 }), 0.5 * statSync(globe).size],
    [over(hills, { nz: 19 })],
    [over(hills, box, { sand: {}, map: { y: { refinement: 2 } } })],
    [over(hills, { ...box, x: [-2e3, 2e3], y: [-2e3, 2e3] }, { map: { x: "x + y / 9" } })],
    [over(hills, { ...box, x: [-2e3, 2e3], y: [-2e3, 2e3] }, { map: { y: { file: writeFields(axesOf({ y: range(-2e3, 2e3, 4e3 / 24), x: range(-2e3, 2e3, 4e3 / 11) }), { z: { value: ({ x, y }) => y + x / 9 } }), variable: "z" } } })],
    [over(plane(({ y }) => (y > 2900 ? -32768 : 1)), box)],
    [over(empty, box)],
  ]);
  expect(errors).toEqual([...new Array(6), expect.stringMatching(/has a height of -32768 m/), expect.stringMatching(/no data under the grid/)]);
});

test("nests, meshes of elements and cores share the rows of a terrain file", async (context) => {
  const [hills, globe, empty] = terrains();
  const [time, third] = [{ steps: 1, step: 1 }, (file) => 0.45 * statSync(file).size];
  const nested = (terrain, grid, y) => ({ model: "nested", grid: { nx: 8, nz: 6, x: [-2400, 2400], z: [0, 3600], ...grid }, terrain, ambient: { u: 9, buoyancyFrequency: 0.01 }, nests: { inner: { x: [-1200, 1200], y, ratio: 2 } }, time });
  const wide = { ny: 20, y: [-2500, 2500] };
  const elements = (mesh) => ({ model: "element-transport", mesh: { layers: 3, top: 3000, ...mesh }, fields: { tracer: { initial: "z" } }, time });
  const shared = await expectSerialOutcomes(context, 3, [
    [nested({ file: hills }, wide, [-1000, 1500]), third(hills)],
    [nested({ file: hills }, { nz: 18 }), third(hills)],
    [elements({ terrain: { file: hills }, nx: 36, ny: 36 }), third(hills)],
    [{ model: "element-all-scale", mesh: { terrain: { file: globe }, rows: 14, layers: 3, top: 2e4 }, time }, third(globe)],
    [{ model: "gme", grid: { spacing: 480e3, layers: 3 }, terrain: { file: globe, smoothing: 1 }, time }, third(globe)],
    [elements({ terrain: { file: empty }, nx: 36, ny: 36 })],
  ]);
  expect(shared).toEqual([...new Array(5), expect.stringMatching(/nothing but no-data/)]);
});

test("a core reads the columns of an analysis round the rank's own, and starts as from the whole", async (context) => {
  const lines = { level: [1000, 850, 700, 500, 300, 200, 100, 10], lat: range(90, -90, -1.5), lon: range(0, 357, 3) };
  const wind = { value: ({ lon, lat, level }) => (level === 1000 && lat > 60 ? NaN : 9 * Math.cos(lat / 57) + Math.sin(lon / 19)) };
  const fileOf = (isGap, more) => writeFields(axesOf(lines), { u: wind, v: wind, t: { units: "K", value: (at) => (isGap(at) ? NaN : 220 + at.level / 15 - (at.lat / 20) ** 2) }, ...more });
  const [file, time] = [fileOf(() => false, { z: { units: "m", value: ({ level }) => 7000 * Math.log(1000 / level) } }), { steps: 1, step: 60 }];
  const core = (model, initial) => ({ model, grid: { spacing: model === "fim" ? 240e3 : 480e3, layers: 8 }, initial, time });
  const errors = await expectSerialOutcomes(context, 3, [
    [core("gme", { file })],
    ...["fim", "epic"].map((model) => [core(model, { file: fileOf(() => false) })]),
    [core("gme", { file: fileOf(({ lat, level }) => lat === -90 && level === 500) })],
  ]);
  expect(errors).toEqual([...new Array(3), expect.stringMatching(/no temperature at 500 hPa in the column at lon = .*, lat = -90/)]);
  const runtime = await sharedRuntime();
  const [fromPart, fromWhole] = [await openAnalysis(file), await readAnalysis(file)].map((state) => gme(runtime, { grid: { spacing: 960e3, layers: 8 }, initial: { state } }).getState());
  expect(fromPart).toEqual(fromWhole);
  const shares = await reportsOf(context, 3, `
    const [{ read, ...axes }, seen] = [await foehn.openAnalysis(${JSON.stringify(file)}), new Set()];
    foehn.gme(runtime, { grid: { spacing: 480e3, layers: 8 }, initial: { state: { ...axes, read: (name, columns) => (columns.forEach((column) => seen.add(column)), read(name, columns)) } } });
    return seen.size / axes.lon.length / axes.lat.length;`);
  for (const share of shares) expect(share).toSatisfy((found) => found > 0.1 && found < 0.4);
});

test("nests take a reader's terrain by rows, and an ensemble holds a band of a core's levels and finds heights across ranks", async (context) => {
  const reports = await reportsOf(context, 3, `
    const alone = await foehn.createRuntime({ mpi: false });
    let asked = 0;
    const entry = (flat) => 50 + 40 * Math.sin(flat);
    const reader = { shape: [20, 8], read: ([rows, columns]) => [...rows].flatMap((row) => [...columns].map((column) => (asked++, entry(8 * row + column)))) };
    const grid = foehn.cellGrid({ nx: 8, ny: 20, nz: 6, x: [0, 4800], y: [0, 5000], z: [0, 3600] });
    const nested = (on, terrain) => foehn.nestedAnelastic(on, grid, { terrain, ambient: { u: 9 }, nests: { inner: { x: [1200, 3600], y: [0, 3000], ratio: 3 } } });
    const hashOf = (model) => ((run) => (run.advance(1), run.stateHash()))(foehn.simulation(model, { steps: 1, step: 1 }));
    const same = (await hashOf(nested(runtime, reader))) === (await hashOf(nested(alone, Array.from({ length: 160 }, (_, flat) => entry(flat)))));

    const cores = (on) => foehn.ensemble(on, { size: 2, member: (own, random) => foehn.gme(own, { grid: { spacing: 480e3, layers: 4 }, initial: { u: random.normal() + " * cos(lat * deg)" } }) });
    const hills = (on) => foehn.ensemble(on, {
      ...{ size: 3, observations: [[900, 500], [2900, 1800]].map(([x, z]) => ({ time: 0, x, z, variable: "theta", value: 301, error: 0.1 })) },
      member: (own, random) => foehn.allScale(own, foehn.boxGrid({ nx: 9, nz: 19, x: [0, 4e3], z: [0, 2e3] }), { terrain: "x / 20", initial: { theta: random.normal() + " * z / 999" } }),
    });
    const [part, whole] = [await cores(runtime), await cores(alone)];
    const agree = (a, b, names) => names.every((name) => a.getField(name).join() === b.getField(name).join());
    return [same, asked / 160, agree(part, whole, ["u_spread", "ps", "u_zonal"]), part.valuesOf("u").length / whole.valuesOf("u").length, agree(await hills(runtime), await hills(alone), ["theta"])];`);
  for (const report of reports) expect(report).toEqual([true, expect.closeTo(1 / 3, 1), true, expect.closeTo(1 / 3, 1), true]);
});

test.for(["a mesh", "elements"])("some cells of %s take only the window of a map that lies round them", async (kind) => {
  const names = kind === "a mesh" ? ["lon", "lat"] : ["x", "y"];
  const file = writeFields(axesOf({ [names[1]]: range(90, -90, -1), [names[0]]: range(0, 359, 1) }), { c: { value: (at) => at[names[0]] + 9 * at[names[1]] } });
  const mesh = kind === "a mesh" ? await icosahedralMesh({ level: 4, optimise: "none" }) : rectangleMesh({ x: [0, 359], y: [-90, 90], nx: 70, ny: 35 });
  const [reader, plane] = [await readField("c", mesh, { file, variable: "c" }), mesh.sample(([lon, lat]) => (lon > 20 && lon < 50 && Math.abs(lat - 40) < 10 ? lon + 9 * lat : NaN))];
  const cells = Int32Array.from([...plane.keys()].filter((cell) => plane[cell] > 0).reverse());
  const decoded = vi.spyOn(DataView.prototype, "getFloat64");
  const [values, count] = [reader.read([cells]), decoded.mock.calls.length];
  decoded.mockRestore();
  expect([...values]).toEqual([...cells].map((cell) => expect.closeTo(plane[cell], 9)));
  expect(count).toSatisfy((found) => found > cells.length && found <= 31 * 21);
});

test("a program's readers and winds are asked for a rank's part alone", async (context) => {
  const reports = await reportsOf(context, 4, `
    const [mesh, alone] = [await foehn.icosahedralMesh({ level: 5, optimise: "none" }), await foehn.createRuntime({ mpi: false })];
    let asked = 0;
    const entry = (flat) => 2 + Math.sin(flat);
    const readerOf = (shape) => ({ shape, read: (lists) => lists.reduce((flats, list, axis) => flats.flatMap((flat) => [...list].map((index) => flat * shape[axis] + index)), [0]).map((flat) => (asked++, entry(flat))) });
    const [lon, lat, levels] = [Array.from({ length: 36 }, (_, i) => 10 * i), Array.from({ length: 61 }, (_, j) => 90 - 3 * j), [900, 500, 200]];
    const mapOf = ({ level, rows }) => rows.flatMap((row) => lon.map((_, i) => (asked++, entry((level * 61 + row) * 36 + i))));
    const windOf = (values) => ({ lon, lat, levels, frame: (_, part) => ((u) => ({ u, v: u }))(values(part)) });
    const makers = [
      [24 * 24 * 5, (on, given) => foehn.transport(on, foehn.cartesianGrid({ shape: [24, 24, 5] }), { flow: { u: 1 }, fields: { tracer: { initial: given ?? readerOf([24, 24, 5]) } } })],
      [mesh.cells, (on, given) => foehn.meshTransport(on, mesh, { flow: { u: 9 }, fields: { tracer: { initial: given ?? readerOf(mesh.shape) } } })],
      [3 * 61 * 36, (on, given) => ((wind) => foehn.plume3d(on, foehn.windGrid(wind, { refine: 1 }), { wind, source: [0, 0], pressure: 500 }))(windOf(given ? () => given : mapOf))],
    ];
    const hashOf = (model) => ((run) => (run.advance(2), run.stateHash()))(foehn.simulation(model, { steps: 2 }));
    const reports = [];
    for (const [length, make] of makers) {
      asked = 0;
      reports.push([(await hashOf(make(runtime))) === (await hashOf(make(alone, Array.from({ length }, (_, flat) => entry(flat))))), asked / length]);
    }
    return reports;`);
  // A mesh's part has its rings, and a wind's a row more at each end.
  for (const report of reports) expect(report).toEqual([[true, 0.25], [true, expect.toSatisfy((share) => share > 0.25 && share < 0.55)], [true, expect.closeTo(0.28, 1)]]);
});

test("a grid that moves asks for the rows that its nodes reach, and a mesh of elements for its part, also as it adapts", async (context) => {
  const reports = await reportsOf(context, 3, `
    const alone = await foehn.createRuntime({ mpi: false });
    const seen = new Set();
    const entry = (flat) => 2 + Math.sin(flat / 7);
    const readerOf = (shape) => ({ shape, read: (lists) => lists.reduce((flats, list, axis) => flats.flatMap((flat) => [...list].map((index) => flat * shape[axis] + index)), [0]).map((flat) => (seen.add(flat), entry(flat))) });
    const moving = (shape, boundary, motion) => [shape, (on, input) => foehn.adaptiveTransport(on, foehn.cartesianGrid({ shape, boundary }), { flow: { u: input }, fields: { tracer: { initial: input } }, motion: { type: "prescribed", ...motion } })];
    const mesh = foehn.rectangleMesh({ x: [0, 40], y: [0, 40], nx: 40, ny: 40 }).onElements();
    const carried = (adapt) => [mesh.shape, (on, input) => foehn.elementTransport(on, mesh, { flow: { u: input }, fields: { tracer: { initial: input } }, adapt })];
    const makers = [
      moving([150, 5], "periodic", { shiftX: "9 * t * sin(2 * pi * x / 150 + 1)" }),
      moving([150, 5], "wall", { shiftX: "9 * t * sin(pi * x / 150) * (1 + y / 9)" }),
      moving([3100], "periodic", { shiftX: "9 * t * cos(2 * pi * x / 3100)" }),
      carried(undefined),
      carried({ spacing: "abs(x + y - 40 - 9 * t) < 3 and tracer_gradient > tracer_max / 99 ? 0 : 9", levels: 1, every: 4 }),
    ];
    const hashOf = (model) => ((run) => (run.advance(12), run.stateHash()))(foehn.simulation(model, { steps: 12, step: 0.04 }));
    const reports = [];
    for (const [shape, make] of makers) {
      const length = shape.reduce((a, b) => a * b);
      seen.clear();
      reports.push([(await hashOf(make(runtime, readerOf(shape)))) === (await hashOf(make(alone, Array.from({ length }, (_, flat) => entry(flat))))), seen.size / length]);
    }
    return reports;`);
  for (const report of reports) expect(report).toEqual(new Array(5).fill([true, expect.toSatisfy((share) => share > 0.25 && share < 0.75)]));
});

test("a reader of the wrong shape, or that gives too few or bad values, is refused", async () => {
  const runtime = await sharedRuntime();
  const from = (initial) => () => transport(runtime, cartesianGrid({ shape: [3, 2] }), { fields: { tracer: { initial } } });
  await refusal(from({ shape: [2, 3], read: () => [] }), "invalid-array", /must have the shape 3 x 2, not 2 x 3/);
  await refusal(from({ read: () => [] }), "invalid-option", /initial.shape must be a list of whole numbers/);
  await refusal(from({ shape: [3, 2], read: () => [1] }), "invalid-array", /initial.read returns must be a flat array of 6 numbers/);
  await refusal(from({ shape: [3, 2], read: () => [1, 2, 3, 4, NaN, 6] }), "invalid-array", /holds NaN at \[2, 0\]/);
});

test("a rank reads its latitudes of a wind, and fills gaps, finds rims and balances air as one process does", async (context) => {
  const wave = ({ lon, lat, level = 0, time = 0 }) => 9 + 9 * Math.sin(lon / 19 + lat / 7 + level + time);
  const fileOf = (lines, isGap, more) => writeFields(axesOf(lines), { u: { value: (at) => (isGap(at) ? NaN : wave(at)) }, v: { value: (at) => wave(at) / 2 }, ...more });
  const fine = fileOf({ lat: range(90, -90, -0.5), lon: range(0, 359.5, 0.5) }, () => false);
  const [globe, region, level] = [{ lat: range(90, -90, -3), lon: range(0, 360, 10) }, { lat: range(10, 70, 1), lon: range(0, 24, 1) }, [1000, 850, 500, 200]];
  // One level is all under the ground, a mountain spans two ranks, and one record has a gap that its neighbours bridge.
  const buried = ({ lon, lat, level, time }) => level === 1000 || (level === 850 && lat < 20 && lat > -60 && lon > 40 && lon < 300) || (time === 1 && lat > 60);
  const rim = ({ lon, lat }) => Math.hypot(lon - 12, (lat - 48) / 2) > 13;
  const omega = { omega: { units: "Pa/s", value: (at) => wave(at) / 99 } };
  const plume = (files, release, wind, grid = { grid: { refine: 1 } }) => ({ model: "plume", wind: { files, ...wind }, ...grid, release: { source: [19, 41], diffusivity: 1e5, ...release }, time: { steps: 4, step: 600, duration: "1h" } });
  const [mountains, flat, aloft] = [fileOf({ time: [0, 1, 2], level, ...globe }, buried), fileOf(region, rim), { pressure: [900, 400] }];
  const errors = await expectSerialOutcomes(context, 3, [
    [{ ...plume(fine), time: { steps: 1 } }, 0.45 * statSync(fine).size],
    ...["interpolate", "outside"].map((missing) => [plume(mountains, aloft, { missing })]),
    [plume(fileOf({ level, ...globe }, () => false, omega), aloft)],
    ...[undefined, omega].map((more) => [plume(fileOf({ level, ...region }, rim, more), aloft)]),
    [plume(flat)],
    [plume(flat, { source: [12, 48] }, {}, { mesh: { level: 5, optimise: "none" } })],
    [plume(mountains, { pressure: 950 })],
    [plume(fileOf(globe, () => false, { v: { value: ({ lat }) => (lat > 80 ? 9999 : 0) } }))],
  ]);
  expect(errors).toEqual([...new Array(8), expect.stringMatching(/missing in the plume's path/), expect.stringMatching(/v is 9999 m\/s at longitude 0, latitude 81/)]);
});
