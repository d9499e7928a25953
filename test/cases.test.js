import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { parseSettings } from "../src/cases/settings.js";
import { listCases, readCase, runCase, showCase, verify } from "../src/index.js";
import { briefly } from "./support/coarse.js";
import { refusal, scratchFile, scratchFolder } from "./support/tools.js";
import { range, writeFields } from "./support/winds.js";

const TEXT = `# A café in the wind
model = "transport"
[grid]
shape = [9, 7]
[flow]
u = "0.3 * y"
[fields.tracer]
initial = { state = "gaussian", centre = [4, 3], radius = 1.5 }
units = "µg m-3"
[time]
duration = 2
`;

function saved(contents, name = "mine.toml") {
  const file = scratchFile(name);
  writeFileSync(file, contents);
  return file;
}

const clean = await readCase(saved(TEXT));
const utf16 = (text) => Buffer.from(text, "utf16le");

test.for(
  Object.entries({
    "a byte-order mark": `\uFEFF${TEXT}`,
    "Windows line ends": TEXT.replaceAll("\n", "\r\n"),
    "old Mac line ends": TEXT.replaceAll("\n", "\r"),
    "UTF-16": utf16(`\uFEFF${TEXT.replaceAll("\n", "\r\n")}`),
    "big-endian UTF-16": utf16(`\uFEFF${TEXT}`).swap16(),
    "UTF-16 without a mark": utf16(TEXT),
    "a Windows code page": Buffer.from(TEXT, "latin1"),
    "a Ctrl-Z at its end": `${TEXT}\x1a`,
    "JSON in it": `\uFEFF ${JSON.stringify(clean)}`,
  }),
)("a case file with %s is the same case", async ([, contents]) => {
  expect(await readCase(saved(contents))).toEqual(clean);
});

test.for(await listCases())("$name is shown as a file that holds the same case", async ({ name }) => {
  expect(await readCase(saved(await showCase(name, { checks: true })))).toEqual(await readCase(name));
});

test.for(await listCases())("$name starts in single precision too", async ({ name, model }) => {
  // Whether a pressure solver reaches its tolerance depends on the size.
  const set = model.endsWith("all-scale") ? { "time.steps": 2 } : await briefly(name);
  expect((await runCase(name, { precision: "f32", set })).steps).toBe(2);
});

test("any text and number survive being shown", async () => {
  const odd = { ...clean, summary: 'a "b" \\ \n\t\x7f\0 ] # 🌬', define: { tiny: 5e-324, huge: 1e22, large: 2 ** 60, zero: -0 } };
  expect(await readCase(saved(await showCase(odd)))).toEqual(odd);
});

test.for([
  [["[time]", "[tiem]"], /unknown key "tiem"\. Did you mean "time"/],
  [["initial", "inital"], /unknown key "fields.tracer.inital"\. Did you mean "initial"/],
  [["centre", "center"], /unknown key "fields.tracer.initial.center"\. Did you mean "centre"/],
  [["duration = 2", "duration = 2\ninterval = 1"], /Did you mean "output.interval"/],
  [['"gaussian"', '"gauss"'], /state must be "gaussian", "cone", "cosine-bell" or "ball", not "gauss"/],
  [["[9, 7]", '[9, "7"]'], /grid.shape\[1\] must be a number, not "7"/],
  [["radius = 1.5", "radius = nan"], /radius must be a finite number, not NaN/],
  [["shape = [9, 7]", ""], /needs grid.shape: a list/],
  [["shape = [9, 7]", "shape = [9, 7]\nradius = 1"], /grid.radius does not apply/],
  [['"transport"', '"transprot"'], /Did you mean "transport"/],
  [['model = "transport"', ""], /needs a model/],
  [["model", "version = 2\nmodel"], /format version 2.*Update foehn/],
  [["[flow]", "[__proto__]"], /no key "__proto__"/],
])("a wrong case is refused by its key: %j", ([[from, to], message]) => refusal(() => runCase(saved(TEXT.replace(from, to))), "invalid-option", message));

test.for([
  [TEXT.replace("duration = 2", "duration = 5d"), /line 11.*need quotes/],
  [TEXT.replace("1.5", ".5"), /line 8.*digit on both sides/],
  [TEXT.replace('"transport"', "“transport”"), /line 2.*straight quotes/],
  [`a = ${"[".repeat(9999)}`, /not valid TOML/],
  ['{\n "model": 1,\n}', /not valid JSON: .* in line 3/],
  [Buffer.from([137, 80, 78, 71, 0, 0, 0, 13, 73]), /not a text file/],
])("a file that cannot be parsed is refused with the place: %#", ([contents, message]) => refusal(() => readCase(saved(contents)), "invalid-file", message));

test("limits of size and nesting hold", async () => {
  await refusal(() => readCase(saved("#".repeat(17 * 2 ** 20))), "too-large", /limit is 16 MiB/);
  await refusal(() => readCase(saved(`${'{"a":'.repeat(5000)}1${"}".repeat(5000)}`)), "invalid-option", /more than 16 deep/);
});

test("settings are read as a shell leaves them", async () => {
  const typed = ["grid.shape=4,5", "grid.boundary=[open,wall]", "flow.u=max(x,1)", "flow.v=.5", "time.duration=5d", "name=2026", "scheme.thirdOrder=true", "output.variables=a", "time.step="];
  expect(Object.values(await parseSettings(clean, typed))).toEqual([[4, 5], ["open", "wall"], "max(x,1)", 0.5, "5d", "2026", true, ["a"], ""]);
});

test("a setting replaces what would contradict it, and a misspelt one is refused", async () => {
  expect((await runCase("boxcar", { set: { "time.courant": 0.25, "time.duration": 50 } })).steps).toBe(150);
  expect((await runCase("gaussian-convergence", { set: { "time.steps": 50 } })).steps).toBe(50);
  for (const value of [3, ""]) await refusal(() => runCase("boxcar", { set: { "time.stpes": value } }), "invalid-option", /Did you mean "steps"/);
  await refusal(() => runCase("boxcar", { set: { "__proto__.x": 1 } }), "invalid-option", /names joined by dots/);
  await refusal(() => runCase("boxcr"), "invalid-option", /Did you mean "boxcar"/);
});

test("named states have their shapes, on a plane and on a sphere", async () => {
  const integral = async (grid, state, centre, radius) =>
    (await runCase({ model: "transport", grid, fields: { tracer: { initial: { state, centre, radius, height: 2 } } }, time: { steps: 0, step: 1 } })).diagnostics.tracer_total / 2;
  const plane = { shape: [400, 400], bounds: [[-8, 4], [-6, 6]] };
  const volumes = { gaussian: 2 * Math.PI, cone: Math.PI / 3, "cosine-bell": Math.PI / 2 - 2 / Math.PI, ball: Math.PI };
  for (const [state, volume] of Object.entries(volumes)) expect((await integral(plane, state, [-2, 0], 1)) / volume).toBeCloseTo(1, 2);
  expect(await integral({ type: "lon-lat", shape: [180, 360], radius: 1 }, "ball", [170, -70], 60)).toBeCloseTo(Math.PI, 2);
});

test("fields come from files beside the case, in any order of dimensions", async () => {
  const folder = path.join(scratchFolder(), "my case");
  mkdirSync(folder);
  const fields = { c: { value: ({ x, y, time }) => time * x * y }, speed: { value: ({ y }) => 0.25 * y } };
  writeFields({ x: { values: range(0.5, 8.5, 1) }, time: { values: [1, 2] }, y: { values: range(6.5, 0.5, -1) } }, fields, path.join(folder, "in.nc"));
  const fromFile = (variable, select) => ({ file: "in.nc", variable, select });
  const run = (initial, u) => {
    writeFileSync(path.join(folder, "case.json"), JSON.stringify({ ...clean, fields: { tracer: { initial } }, flow: { u } }));
    return runCase(path.join(folder, "case.json"));
  };
  expect((await run(fromFile("c", { time: 2 }), fromFile("speed", { time: 1 }))).stateHash).toBe((await run("2 * x * y", "0.25 * y")).stateHash);
  await refusal(() => run(fromFile("c"), 1), "ambiguous-input", /2 entries along time.*select = \{ time = 2 \}/);
  await refusal(() => run(fromFile("sped"), 1), "invalid-option", /Did you mean "speed"/);
  await refusal(() => run([1, 2, 3], 1), "invalid-array", /63 numbers \(9 x 7\), not 3/);
});

test("a run's output holds its case, and starts another run", async () => {
  const out = scratchFolder();
  const first = await runCase(clean, { out });
  expect(await readCase(`${out}/output.nc`)).toEqual(clean);
  const initial = { file: `${out}/output.nc`, variable: "tracer", select: { time: 2 } };
  expect((await runCase(clean, { set: { "fields.tracer.initial": initial, "time.steps": 0 } })).stateHash).toBe(first.stateHash);
});

test("a user's checks pass, fail or stay visible", async () => {
  const check = { kind: "exact", source: "arithmetic", value: "mean_x + time", tolerance: 1e-12 };
  const checks = [
    { ...check, name: "right", expected: 6.5 },
    { ...check, name: "wrong", expected: 7 },
    { ...check, name: "known", expected: 7, cause: "a misprint" },
    { ...check, name: "unstable", expected: 7, cause: "a misprint", set: { "time.step": 2, "output.interval": 2 } },
    { ...check, name: "long", expected: 7, full: true },
  ];
  const results = await verify([{ ...clean, diagnostics: { mean_x: { take: "mean", of: "x" } }, checks }]);
  expect(results.map(({ pass, status }) => [pass, status])).toEqual([[true, "passed"], [false, "failed"], [false, "not reproduced"], [false, "failed"]]);
  expect(results[3].cause).toMatch(/Courant number/);
});

test("the quick checks of the built-in cases pass, apart from the published figures that are known misses", async () => {
  const results = await verify();
  expect(new Set(results.map((result) => result.case)).size).toBe((await listCases()).length);
  expect(results.filter(({ pass }) => !pass).map((result) => [result.case, result.kind, result.status])).toEqual([
    ["rotating-cone", "published", "not reproduced"],
    ...new Array(4).fill(["spreading-drop", "published", "not reproduced"]),
    ...new Array(6).fill(["moving-grid-pulse", "published", "not reproduced"]),
    ...new Array(2).fill(["density-current", "published", "not reproduced"]),
    ...new Array(2).fill(["edge-cone", "published", "not reproduced"]),
  ]);
}, 600_000);
