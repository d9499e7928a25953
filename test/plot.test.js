import { writeFileSync } from "node:fs";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import { plot, runCase } from "../src/index.js";
import { python } from "./support/outside.js";
import { refusal, scratchFile, scratchFolder } from "./support/tools.js";

async function outputOf(given, set) {
  const out = scratchFolder();
  await runCase(given, { out, set });
  return `${out}/output.nc`;
}

const still = (grid, initial, more) => ({ model: "transport", grid, fields: { tracer: { initial, units: "kg m-3" } }, time: { duration: 2 }, output: { interval: 1 }, ...more });
const svgOf = async (file, options) => new TextDecoder().decode(await plot(file, { ...options, format: "svg" }));
const labelsOf = (svg) => [...svg.matchAll(/<text[^>]*>([^<]*)</g)].map(([, text]) => text);

async function pixelsOf(file, options) {
  const { width, data } = decode(await plot(file, options));
  return (x, y) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3)];
}

const [LOWEST, HIGHEST] = [[68, 1, 84], [253, 231, 37]];

test("x runs to the right and y upward, with axes, units and a colour bar", async () => {
  const file = await outputOf(still({ shape: [4, 4] }, "x > 3 and y < 1"));
  const pixel = await pixelsOf(file);
  expect([pixel(600, 550), pixel(140, 550), pixel(600, 90)]).toEqual([HIGHEST, LOWEST, LOWEST]);
  expect(labelsOf(await svgOf(file))).toEqual(expect.arrayContaining(["x (m)", "y (m)", "tracer (kg m⁻³)", "after 2 s", "0.4"]));
});

test("a slice is the plane that is asked for", async () => {
  const file = await outputOf(still({ shape: [4, 4, 4] }, "x > 3 and y < 1 and z > 3"));
  expect(labelsOf(await svgOf(file))).toContain("after 2 s, at z = 3.5 m");
  expect((await pixelsOf(file, { slice: { y: 0.2 } }))(600, 90)).toEqual(HIGHEST);
  await refusal(() => plot(file, { slice: { y: 9 } }), "invalid-option", /from 0 to 4/);
});

const onLevels = (grid, more) => ({ model: "all-scale", grid: { nx: 24, nz: 9, z: [0, 1e3], ...grid }, physics: { equations: "boussinesq" }, time: { duration: 2, step: 1 }, output: { interval: 1 }, ...more });

test("levels are drawn where a map has put the nodes, and where the ground is at each time", async () => {
  const given = onLevels({ x: [0, 4e3], sides: "open" }, { map: { x: { refinement: 3, centre: 500 } }, terrain: { height: "200 * t * exp(-((x - 3000) / 400)^2)" }, tracers: { dye: "x > 1000" } });
  const file = await outputOf(given, { "time.duration": 1, "time.step": 0.1 });
  const [before, after] = await Promise.all([0, 1].map((time) => pixelsOf(file, { variable: "dye", time, range: [0, 1] })));
  const [column, bottom] = [(x) => Math.round(110 + (860 * x) / 4e3), Array.from({ length: 400 }, (_, y) => y).findLast((y) => String(before(900, y)) === String(HIGHEST))];
  expect([before(column(850), 99), before(column(1200), 99), before(column(3000), bottom - 9)]).toEqual([LOWEST, HIGHEST, HIGHEST]);
  expect(after(column(3000), bottom - 9)).toEqual([107, 98, 89]);
});

test("a map of both axes is drawn at its true places as it moves, in levels, sections, lines and means", async () => {
  const more = { map: { x: "x + y * (0.5 + t / 1000)" }, tracers: { dye: "x > 3000" }, analysis: { averageFrom: 0 } };
  const file = await outputOf(onLevels({ nx: 41, ny: 9, nz: 4, x: [0, 4e3], y: [0, 2e3], sides: "open" }, more));
  const [level, section] = await Promise.all([{ z: 0 }, { y: 1900 }].map((slice) => pixelsOf(file, { variable: "dye", range: [0, 1], slice })));
  // The grid's column at the even x = 3000 leans to 4000, and the dye's edge stands upright.
  const [column, row] = [(x) => Math.round(110 + (860 * x) / 5000), (y) => Math.round(64 + 344 * (1 - y / 2e3))];
  const at = (x, y) => level(column(x), row(y));
  expect([at(2700, 100), at(3300, 100), at(2700, 1900), at(3300, 1900), at(300, 1900), at(4700, 100)]).toEqual([LOWEST, HIGHEST, LOWEST, HIGHEST, [255, 255, 255], [255, 255, 255]]);
  expect([300, 2700, 3300].map((x) => section(column(x), 200))).toEqual([[255, 255, 255], LOWEST, HIGHEST]);
  for (const options of [{ variable: "w" }, { variable: "u_zonal" }, { variable: "u_zonal", slice: { y: 900 } }, { variable: "x_true", slice: { x: 500 } }, { slice: { x: -40 } }, { slice: { x: 5000 } }]) expect(await svgOf(file, options), JSON.stringify(options)).not.toMatch(/NaN|Infinity/);
});

test("a sphere's levels are maps at the case's slice, and what lacks an axis is drawn whole", async () => {
  const more = { tracers: { dye: "z > 400 and lat > 0 and lon < 180" }, analysis: { averageFrom: 0 }, output: { interval: 1, slice: { z: 500 } } };
  const file = await outputOf(onLevels({ type: "sphere" }, more));
  const pixel = await pixelsOf(file, { variable: "dye", range: [0, 1] });
  expect([pixel(300, 150), pixel(300, 400), pixel(750, 150)]).toEqual([HIGHEST, LOWEST, LOWEST]);
  expect(labelsOf(await svgOf(file, { variable: "dye" }))).toContain("after 2 s, at z = 500 m");
  expect(labelsOf(await svgOf(file, { variable: "ps" }))).toEqual(expect.arrayContaining(["after 2 s", "longitude", "latitude"]));
  expect(labelsOf(await svgOf(file, { variable: "u_zonal" }))).toEqual(expect.arrayContaining(["latitude", "height (m)"]));
  await refusal(() => plot(file, { slice: { x: 3 } }), "invalid-option", /one of z, lat or lon/);
});

test("a map has land where the land is", async () => {
  const pixel = await pixelsOf(await outputOf("jet-plume", { "time.steps": 1 }), { whole: true });
  const at = (lon, lat) => pixel(Math.round(110 + ((lon + 180) / 360) * 860), Math.round(64 + ((90 - lat) / 180) * 430));
  const [land, sea] = [[227, 224, 216], [243, 248, 251]];
  expect([at(15, 23), at(135, -25), at(70, -83), at(-176, 66.8), at(-140, 5), at(-35, 35)].map((colour, k) => (k === 3 ? colour[2] < 240 : colour))).toEqual([land, land, land, true, sea, sea]);
});

test("the view of a plume crosses the date line", async () => {
  const labels = labelsOf(await svgOf(await outputOf("jet-plume", { "release.source": [172, 45], "time.duration": "12h" })));
  expect(labels).toEqual(expect.arrayContaining(["170°E", "180°", "170°W", "mass of tracer per area (kg m⁻²)"]));
  expect(labels).not.toContain("0°");
});

test.for([["0"], ["1e300"], ["1e-300 * x"], ["1 + 1e-16 * x"]])("a field of %s can be drawn on every scale", async ([initial]) => {
  for (const shape of [[1], [300, 1]]) {
    const file = await outputOf(still({ shape }, initial));
    for (const options of [{}, { scale: "log" }, { variable: "tracer_max" }]) expect(await svgOf(file, options)).not.toMatch(/NaN|Infinity/);
  }
});

test("a user's text stays text", async () => {
  const name = '</text><image href="x.png"/> & \x01 é';
  const svg = await svgOf(await outputOf(still({ shape: [4] }, 1, { name })));
  expect(svg).not.toContain("<image");
  expect(labelsOf(svg)[0].replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))).toBe(name.replace("\x01", " "));
});

test("Pillow reads a frame for each record of an animation", async (context) => {
  const gif = scratchFile("a.gif");
  writeFileSync(gif, await plot(await outputOf(still({ shape: [4, 4] }, "x < 1", { flow: { u: 1 }, time: { duration: 2, step: 1 } })), { format: "gif" }));
  const code = "from PIL import Image, ImageSequence\nprint(json.dumps([[frame.convert('RGB').getpixel((170 + 130 * k, 300))[0] > 200 for k in range(3)] for frame in ImageSequence.Iterator(Image.open(sys.argv[1]))]))";
  expect(python(context)(code, gif).map((frame) => frame.indexOf(true))).toEqual([0, 1, 2]);
});

test("what cannot be drawn is refused", async () => {
  const file = await outputOf(still({ shape: [4] }, 1));
  await refusal(() => plot(file, { variable: "tracr" }), "invalid-option", /Did you mean "tracer"/);
  await refusal(() => plot(file, { time: "1h" }), "invalid-option", /ends after 2 s/);
  await refusal(() => plot(file, { range: [0, 1], scale: "log" }), "invalid-option", /above 0/);
  await refusal(() => plot(file.replace("output", "checkpoint")), "invalid-file", /not the output of a foehn run/);
});
