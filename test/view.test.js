// The parts of the view and the playground that need no browser.
import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { applySettings } from "../src/cases/settings.js";
import { listCases, readCase, runCase } from "../src/index.js";
import { lineOf } from "../src/playground/editor.js";
import { experimentIn, linkOf } from "../src/playground/link.js";
import { Orthographic } from "../src/plot/orthographic.js";
import { withKeys } from "../src/view/client.js";
import { scaleFor } from "../src/view/scale.js";
import { Session } from "../src/view/session.js";
import { briefly } from "./support/coarse.js";
import { ROOT } from "./support/outside.js";
import { SAMPLES } from "./support/samples.js";
import { refusal } from "./support/tools.js";

const SEEDED = { seed: 5, numRuns: 60 };
const unchecked = async (name) => applySettings({ ...(await readCase(name)), checks: undefined });

async function shown(source, set, ...choice) {
  const session = new Session();
  const description = await session.open({ source, set });
  return { session, description, ...(await session.show(...choice)) };
}

const centreOf = ({ faces: [low, high], cells }, index) => low + ((index + 0.5) * (high - low)) / cells;

/** Within the air, and where the truth is a number. */
function largestMiss({ x, y, ground, lid }, { values }, truth) {
  return values.reduce((most, value, flat) => {
    const [column, up] = [flat % x.cells, centreOf(y, Math.floor(flat / x.cells))];
    const wanted = up < ground?.[column] || up > lid?.[column] ? NaN : truth(centreOf(x, column), up);
    return Number.isNaN(wanted) ? most : Math.max(most, Math.abs(value - wanted));
  }, 0);
}

test.for([
  ["a slice", {}, undefined, (x, z) => [x, 0, z]],
  ["a section", { y: [0, 4000], ny: 8 }, undefined, (x, z) => [x, 2250, z]],
  ["a level", { y: [0, 4000], ny: 8 }, { z: 1250 }, (x, y) => [x, y, 1250]],
])("%s through a nest outlines it, and shows waves that only it resolves", async ([, across, slice, placeOf]) => {
  const nests = { core: { x: [1000, 3000], z: [500, 2500], ...(across.y && { y: [1500, 3000] }), ratio: across.y ? [4, 2, 2] : 4 } };
  const given = { model: "nested", grid: { x: [0, 4000], z: [0, 4000], nx: 8, nz: 8, ...across }, nests, initial: { theta: `sin(x / 160) + z / 2000${across.y ? " + y / 3000" : ""}` }, time: { duration: 1 } };
  const { session, sheet } = await shown(given, {}, "theta_prime", slice);
  const [{ name, outline }] = sheet.nests, [low, high] = slice ? nests.core.y : nests.core.z;
  expect([name, outline[0], Math.max(...outline.map(([x]) => x)), Math.min(...outline.map(([, up]) => up))]).toEqual(["core", [1000, expect.closeTo(high)], 3000, expect.closeTo(low)]);
  const truth = (a, b, [x, y, z] = placeOf(a, b)) => (Math.abs(a - 2000) < 900 && b > low + 200 && b < high - 200 ? Math.sin(x / 160) + z / 2000 + y / 3000 : NaN);
  // Crests between the nest's cells are cut by up to 0.08. The outer cells miss the wave altogether.
  expect(largestMiss(sheet, session.advance({ steps: 0 }), truth)).toBeLessThan(0.15);
});

const BENT = { "grid.nx": 21, "grid.ny": 25, "grid.nz": 5, "terrain.height": 0, map: { x: "x + 600 * sin(y / 2000)", y: "y + x / 5" }, "initial.theta": "z / 1000 + x / 5000 + y / 2000" };

test.for([
  ["a plane", "rotating-cone", { "fields.tracer.initial": "x + 2 * y" }, [], (x, y) => x + 2 * y, 1e-4],
  ["a slice across x", "revolving-sphere", { "fields.tracer.initial": "y + 2 * z" }, [undefined, { x: 30 }], (y, z) => y + 2 * z, 1e-4],
  ["a map", "over-the-pole", { "fields.tracer.initial": "200 + lon + 2 * lat" }, [], (lon, lat) => 200 + lon + 2 * lat, 1e-4],
  ["a mesh", "cosine-bell", { "mesh.level": 4, "fields.tracer.initial": "y" }, [], (lon, lat) => Math.sin((lon * Math.PI) / 180) * Math.cos((lat * Math.PI) / 180), 2e-3],
  ["a section over terrain", "terrain-flow", { "grid.nx": 21, "grid.ny": 11, "initial.theta": "z / 1000 + x / 5000" }, ["theta_prime"], (x, z) => z / 1000 + x / 5000, 0.02],
  ["a mapped section", "andes-regional", { "initial.theta": "z / 1e4 + x / 2e6" }, ["theta_prime"], (x, z) => z / 1e4 + x / 2e6, 0.02],
  ["a level of a bent grid", "terrain-flow", BENT, ["theta_prime", { z: 0 }], (x, y) => (Math.hypot(x, y) < 3500 ? x / 5000 + y / 2000 : NaN), 0.003],
  ["a straight section of a bent grid", "terrain-flow", BENT, ["theta_prime", { x: 0 }], (y, z) => (Math.abs(y) < 4500 ? z / 1000 + y / 2000 : NaN), 0.003],
  ["a bent periodic grid", "terrain-flow", { ...BENT, "grid.sides": "periodic", absorber: {}, map: { y: "y + 2000 * sin(pi * x / 5000)" }, "initial.theta": "sin(pi * y / 5000)" }, ["theta_prime", { z: 0 }], (_, y) => Math.sin((Math.PI * y) / 5000), 0.03],
  ["a bent sphere", "andes-global", { "initial.theta": "sin(lon * deg) * cos(lat * deg) + lat / 90", "define.peak": 0, map: { x: "lon + 18 * sin(2 * lat * deg)^2", y: "lat + 9 * cos(lat * deg)^2 * sin(lon * deg)" } }, ["theta_prime"], (lon, lat) => Math.sin((lon * Math.PI) / 180) * Math.cos((lat * Math.PI) / 180) + lat / 90, 0.04],
  ["a mapped sphere", "andes-global", { "initial.theta": "sin(lon * deg) + lat / 90", "define.peak": 0 }, ["theta_prime"], (lon, lat) => (Math.abs(lat) < 60 ? Math.sin((lon * Math.PI) / 180) + lat / 90 : NaN), 0.02],
])("%s puts each value where it belongs", async ([, name, set, choice, truth, tolerance]) => {
  const { session, sheet } = await shown(name, set, ...choice);
  expect(largestMiss(sheet, session.advance({ steps: 0 }), truth)).toBeLessThan(tolerance);
});

test.for([
  ["moving-grid-pulse", "x_centre", (x) => x],
  ["moving-grid-cone", "x_centre", (x) => x],
  ["moving-grid-cone", "y_centre", (_, y) => y],
])("%s is drawn where its cells have moved to: %s", async ([name, variable, truth]) => {
  const { session, sheet } = await shown(name, {}, variable);
  const inside = (x, y) => (x > 0.15 && x < 0.3) || (sheet.y && x > 0.1 && x < 0.9) ? truth(x, y) : NaN;
  // A cell of the plane has one value all over, so this is to one even cell.
  expect(largestMiss({ ...sheet, y: sheet.y ?? sheet.x }, session.advance({ steps: 9 }), inside)).toBeLessThan(sheet.y ? 1 / 40 : 1e-6);
});

test("a bent grid leaves the corners of its sheet empty, and is painted where it is pointed at", async () => {
  const { session, sheet } = await shown("terrain-flow", { ...BENT, "initial.theta": 0 }, "theta_prime", { z: 0 });
  session.paint({ to: "theta_prime", at: [2000, 2000], radii: [900, 900] });
  const { values } = session.advance({ steps: 0 });
  const peak = values.indexOf(values.reduce((most, value) => (value > most ? value : most), 0));
  expect(values.at(-sheet.x.cells)).toBeNaN();
  expect(Math.hypot(centreOf(sheet.x, peak % sheet.x.cells) - 2000, centreOf(sheet.y, Math.floor(peak / sheet.x.cells)) - 2000)).toBeLessThan(350);
});

test("every built-in case can be drawn and painted, and its case then repeats the run, also beyond the end", async () => {
  for (const { name, model } of await listCases()) {
    const { session, sheet, description: { addable: [to] } } = await shown(name, await briefly(name));
    expect(session.advance({}).values.some(Number.isFinite), name).toBe(true);
    if (SAMPLES[model].steady) continue;
    const [before, sides] = [await session.state(), [sheet.x, sheet.y ?? sheet.x].map(({ faces }) => faces)];
    const painted = session.paint({ to, at: sides.map(([low, high]) => 0.4 * low + 0.6 * high), radii: sides.map(([low, high]) => (high - low) / 10) });
    const shows = (await session.state()).stateHash !== before.stateHash;
    expect(session.advance({}).steps).toBe(4);
    // In EPIC's isentropic layers warmth is a heating, which acts in the next step.
    if (model === "epic") expect((await runCase({ ...painted, additions: [] })).stateHash, name).not.toBe((await session.state()).stateHash);
    else expect(shows, name).toBe(true);
    expect((await runCase(painted)).stateHash, name).toBe((await session.state()).stateHash);
  }
});

test.for(Object.keys(SAMPLES))("%s refuses to pass a memory limit, before it takes the memory", async (model) => {
  const { cases: [first], tooLarge } = SAMPLES[model];
  const sizes = [tooLarge, ...(first.mesh?.level ? [{ "mesh.level": 8 }] : [])];
  for (const set of sizes) {
    const before = process.memoryUsage().arrayBuffers;
    await refusal(() => runCase({ model, ...first }, { set, memoryLimit: 2 ** 26 }), "too-large", /needs [\d.]+ [MGT]iB/);
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 26);
  }
});

test("a remapped output counts against the memory limit", async () => {
  const opening = { source: "williamson-2", set: { "mesh.level": 2, "output.remap": 0.1 }, record: true, runtime: { memoryLimit: 2 ** 29 } };
  await refusal(() => new Session().open(opening), "too-large", /Output on 6480000 cells needs/);
});

test("a scale covers its values, and stays while they keep to it", () => {
  const field = fc.array(fc.integer({ min: -1e6, max: 1e6 }), { minLength: 1, maxLength: 4 }).map((values) => Float32Array.from(values, (value) => value / 1000));
  fc.assert(fc.property(field, field, (first, values) => {
    const scale = scaleFor(values, false, scaleFor(first, false));
    const [[low, high], slack] = [scale.range, 0.021 * (scale.range[1] - scale.range[0])];
    expect(values.every((value) => value >= low - slack && value <= high + slack) && low < high).toBe(true);
    const settled = scaleFor(values, false, scale);
    expect(scaleFor(values, false, settled)).toBe(settled);
  }), { ...SEEDED, numRuns: 1000 });
});

test("a globe finds the place that it drew at a pixel", () => {
  const place = fc.tuple(fc.integer({ min: -180, max: 180 }), fc.integer({ min: -89, max: 89 }));
  fc.assert(fc.property(place, place, (centre, [lon, lat]) => {
    const globe = new Orthographic(centre, { cx: 50, cy: 70, r: 40 });
    const pixel = globe.place([lon, lat], 0.01);
    fc.pre(pixel !== undefined);
    const [east, north] = globe.at(...pixel);
    expect([Math.abs(((east - lon + 900) % 360) - 180), north]).toEqual([expect.closeTo(0, 6), expect.closeTo(lat, 6)]);
  }), SEEDED);
});

test("a link gives its experiment back, whatever its text, and is short for a built-in case", async () => {
  const base = await unchecked("rotating-cone");
  expect(await linkOf({ case: base, shown: { view: "map" } })).toBe("#v=1&view=map&case=rotating-cone");
  await fc.assert(fc.asyncProperty(fc.string({ unit: "grapheme", minLength: 1 }), fc.double({ noNaN: true, noDefaultInfinity: true }), async (text, number) => {
    const experiment = { case: await applySettings(base, { summary: text, "flow.u": number }), shown: { variable: text } };
    expect(await experimentIn(await linkOf(experiment))).toEqual(experiment);
  }), SEEDED);
});

test("links of version 1 open, also as mail leaves them", async () => {
  const [named, whole] = readFileSync(`${ROOT}/test/fixtures/links-1.txt`, "utf8").trim().split("\n");
  expect(await experimentIn(named)).toMatchObject({ case: { name: "galewsky-jet", mesh: { level: 4 }, define: { bump: "100+20" } }, shown: { variable: "pv", view: "map" } });
  const experiment = await experimentIn(whole);
  expect(experiment).toMatchObject({ case: { model: "all-scale", grid: { nx: 30 }, additions: [{ step: 2, to: "theta_prime" }] }, shown: { precision: "f32" } });
  expect((await runCase(experiment.case, { set: { "time.steps": 4 } })).diagnostics.theta_prime_max).toBeGreaterThan(1.5);
  for (const mangled of [`${whole}).`, whole.replaceAll("&", "&amp;"), `${whole.slice(0, 99)}%0D%0A${whole.slice(99)}`]) expect(await experimentIn(mangled)).toEqual(experiment);
});

test("a link that is cut, too new, too long or too large is refused", async () => {
  const whole = readFileSync(`${ROOT}/test/fixtures/links-1.txt`, "utf8").trim().split("\n")[1];
  for (let length = 1; length < whole.length; length += 7) await refusal(() => experimentIn(whole.slice(0, length)), "invalid-file", /cut short/);
  await refusal(() => experimentIn("#v=2&case=boxcar"), "invalid-file", /of version 2/);
  await refusal(() => experimentIn("#case=examples/swirl.toml"), "invalid-file", /names no built-in case/);
  await refusal(() => experimentIn("#case=boxcar&set=__proto__.x=1"), "invalid-option", /names joined by dots/);
  await refusal(() => experimentIn(`#data=${"A".repeat(60_000)}`), "invalid-file", /longer than 60000/);
  await refusal(() => experimentIn(`#data=${deflateSync(Buffer.alloc(2 ** 25, " ")).toString("base64url")}`), "too-large", /over 1 MiB/);
});

test("an error is put at the line of its key, and names keys where the command line has flags", () => {
  const text = '# shape = 1\nmodel = "x"\n[grid]\nshape = [1]\n\n[fields.a]\ninitial = { state = "cone" }\n[time]\nstep = 1';
  expect(["grid.shape[0]", "fields.a.initial.radius", "step", "time.steps", "other"].map((option) => lineOf(text, option))).toEqual([4, 7, 9, 8, undefined]);
  expect(withKeys("Use --missing outside (--time-units), or foehn plume --wind. a--u")).toBe("Use wind.missing outside (wind.timeUnits), or foehn plume --wind. a--u");
});
