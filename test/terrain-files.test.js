import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { boxGrid, groundOnGrid, openTerrain, plot, readSounding, readTerrain, runCase, terrainOnGrid } from "../src/index.js";
import { dataFile } from "./support/outside.js";
import { distance, refusal, scratchFile, scratchFolder, sharedRuntime } from "./support/tools.js";
import { range, writeFields } from "./support/winds.js";

const bytesOf = (text) => new TextEncoder().encode(text);

// As Python reads them; rows count from the south here.
test.for([
  ["etopo60.cdf", "degrees", [360, 180], [-7473.22, 5731.146], [118, 66], [86.5, 28.5]],
  ["colorado_elev.nc", "degrees", [481, 420], [943, 4096], [191, 212], [-106.46667, 39.18333]],
  ["big_butte_small.tif", "metres", [245, 270], [1527, 2301], [269 - 143, 136], [332006.522 + 136.5 * 30.923611, 4811267.578 - 143.5 * 30.923611]],
  ["srtm_front_range.asc", "degrees", [144, 144], [2186, 3345], [143 - 57, 0], [-105.56, 40.090417 + 86.5 / 1200]],
])("%s is read, and carries a wind", async ([name, units, shape, extremes, [row, column], place], context) => {
  const file = dataFile(context, `terrain/${name}`);
  const terrain = await readTerrain(file);
  const sorted = terrain.heights.toSorted();
  expect([terrain.units, terrain.x.length, terrain.y.length]).toEqual([units, ...shape]);
  expect([sorted[0], sorted.at(-1), terrain.heights[row * shape[0] + column]]).toEqual([...extremes, extremes[1]].map((height) => expect.closeTo(height, 2)));
  expect([terrain.x[column], terrain.y[row]]).toEqual(place.map((value) => expect.closeTo(value, units === "metres" ? 2 : 4)));
  const { diagnostics } = await runCase("terrain-flow", { set: { "terrain.file": file, "grid.nx": 21, "grid.ny": 21, "grid.nz": 11, "time.steps": 5 } });
  expect(diagnostics.w_max).toBeGreaterThan(1e-3);
  expect(diagnostics.divergence_max).toBeLessThan(1e-7);
});

test.for([
  ["94975.2013070900.txt", 48, 103300, [5640, 301.4, 270, 14]],
  ["bna_day1.txt", 80, 99000, [5690, 311.9, 255, 52]],
])("the listing %s is read", async ([name, levels, pressure, [height, theta, direction, knots]], context) => {
  const sounding = await readSounding(dataFile(context, `soundings/${name}`));
  const level = sounding.heights.indexOf(height);
  const wind = [Math.sin, Math.cos].map((part) => expect.closeTo((-knots * 1852 * part((direction * Math.PI) / 180)) / 3600, 10));
  expect([sounding.heights.length, sounding.pressure, sounding.theta[level], sounding.u[level], sounding.v[level]]).toEqual([levels, pressure, theta, ...wind]);
});

test.for([
  ["input_sounding_jordan", 28, 101510, [298.1718, 778.0787, 0, 0]],
  ["input_sounding_supercell", 223, 100000, [300, 782.1495, 27.15, 3.5]],
])("%s is read", async ([name, levels, pressure, ends], context) => {
  const sounding = await readSounding(dataFile(context, `soundings/${name}`));
  expect([sounding.heights.length, sounding.heights.at(-1), sounding.pressure]).toEqual([levels, 30000, pressure]);
  expect([sounding.theta[0], ...["theta", "u", "v"].map((key) => sounding[key].at(-1))]).toEqual(ends.map((value) => expect.closeTo(value, 4)));
});

const CSV = "height (m),pressure (hPa),theta (K),u,v\n10,1000.5,290.5,1.5,0\n500,940,293,,\n990,890,295.5,4.5,-2\n";
const LISTING = "   PRES   HGHT   TEMP   DRCT   SKNT   THTA\n    hPa      m      C    deg   knot      K\n 1010.0    -70\n 1000.5     10   17.4    270      3  290.5\n  940.0    500   14.7                293.0\n  890.0    990   12.7    300      9  295.5\n\nStation number: 1\n";
const INPUT = "1000.5 290.5 9\n500 293 8 3.5 -1\n990.0 295.5 7 4.5 -2\n";
const GRID = "ncols 3\nnrows 2\nxllcorner 500000.5\nyllcorner 4e6\ncellsize 30\nNODATA_value -1\n1.5 2 3\n4 -1 6.5\n";
const SAVED = {
  "a byte-order mark and Windows line ends": (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`,
  "UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "blank lines": (text) => text.replaceAll("\n", "\n\n"),
  "a title": (text) => `Launch of 9 July; site 4, by the lake\n\n${text}`,
  "capitals": (text) => text.toUpperCase(),
  "small letters": (text) => text.toLowerCase(),
  "decimal commas": (text) => text.replaceAll(",", ";").replaceAll(".", ","),
};

test.for(Object.keys(SAVED))("text files with %s give the same result", async (how) => {
  for (const [text, read] of [[CSV, readSounding], [LISTING, readSounding], [INPUT, readSounding], [GRID, readTerrain]]) {
    const saved = SAVED[how](text);
    expect(await read(typeof saved === "string" ? bytesOf(saved) : saved)).toEqual(await read(bytesOf(text)));
  }
});

test("gaps in a sounding are interpolated, and other units and orders converted", async () => {
  expect(await readSounding(bytesOf(CSV))).toEqual({ heights: [10, 500, 990], theta: [290.5, 293, 295.5], u: [1.5, 3, 4.5], v: [0, -1, -2], pressure: 100050 });
  expect((await readSounding(bytesOf("z,p,T,u,v\n0,,15,0,0\n1000,898.76,8.5,0,0\n"))).pressure).toBeCloseTo(101325, -2);
  const other = await readSounding(bytesOf('"Altitude [km]"\t"Temperature"\t"Wind speed (km/h)"\t"Wind direction"\n1\t8.5\t36\t180\n0\t15\t18\t90\n'));
  expect(other).toMatchObject({ heights: [0, 1000], pressure: 101325, u: [-5, expect.closeTo(0)], v: [expect.closeTo(0), 10], theta: [expect.closeTo(287.07, 1), expect.closeTo(290.38, 1)] });
  expect(await readTerrain(bytesOf(GRID))).toEqual({ x: Float64Array.of(500015.5, 500045.5, 500075.5), y: Float64Array.of(4000015, 4000045), heights: Float64Array.of(4, NaN, 6.5, 1.5, 2, 3), units: "metres" });
});

test.for([
  ['z,p,theta,u,v\n0,"1,000.5",290,1,0\n"2,000",800,295,4,0\n', 2000],
  ["z\ttheta\tu\tv\n0\t290.5\t1\t0\n12,000\t295\t4\t0\n", 12000],
  ["z;theta;u;v\n0;290,5;1;0\n2.000;295;4;0\n", 2000],
  ["z (km);theta;u;v\n0;290,5;1;0\n2,125;295;4;0\n", 2125],
  ["z (km),theta,u,v\n0,290,1,0\n2.125,295,4,0\n", 2125],
  ["z;theta;u;v\n0;290,5;1;0\n2\u00a0000,5;295;4;0\n", 2000.5],
  ["1000 290.5 9\n2,000 293 8 3 -1\n", 2000],
])("the other numbers of %j tell thousands from decimals", async ([text, top]) => {
  expect((await readSounding(bytesOf(text))).heights).toEqual([0, top]);
});

const withColumn = (title, ...cells) => CSV.split("\n").map((line, k) => line && `${line},${[title, ...cells][k]}`).join("\n");
const vapourIn = async (text) => (await readSounding(bytesOf(text))).vapour;

test("a mixing ratio is read in any units, interpolated over gaps, and 0 above the last", async () => {
  const expected = [0.009, 0.008, 0.007].map((value) => expect.closeTo(value, 15));
  for (const text of [INPUT, withColumn("qv", 9, "", 7), withColumn("vapour", 0.009, 0.008, 0.007), withColumn("Mixing ratio (g kg-1)", 9, 8, 7), withColumn("qv [kg/kg]", 0.009, "", 0.007)]) {
    expect(await vapourIn(text)).toEqual(expected);
  }
  expect(await vapourIn(withColumn("mixr (g/kg)", "", 0.05, ""))).toEqual([5e-5, 5e-5, 0]);
  for (const title of ["vapour pressure (hPa)", "dew point depression"]) expect(await vapourIn(withColumn(title, 9, 8, 7))).toBeUndefined();
});

test("relative humidity needs neither a temperature nor a pressure at each level", async () => {
  const percent = await vapourIn(withColumn("RH", 80, 50, 100));
  // Tables give 12.6 g/kg for saturation at 17.4 °C and 1000 hPa.
  expect(percent[0] / (0.8 * 0.0126)).toBeCloseTo(1, 1);
  expect(distance(await vapourIn(withColumn("relative_humidity", 0.8, 0.5, 1)), percent)).toBeLessThan(1e-15);
  const [hydrostatic, blank] = await Promise.all([["944.2", "890.7"], ["", ""]].map(([middle, top]) => vapourIn(withColumn("RH", 80, 50, 100).replace("940", middle).replace("890", top))));
  expect(distance(blank, hydrostatic)).toBeLessThan(2e-4);
});

test.for(["94975.2013070900.txt", "bna_day1.txt"])("the dew points and humidities of %s give its mixing ratios", async (name, context) => {
  const text = readFileSync(dataFile(context, `soundings/${name}`), "utf8");
  const given = await vapourIn(text);
  expect(given[0]).toBeCloseTo(name.startsWith("bna") ? 0.0094 : 0.00386, 15);
  // The listing rounds humidity to 1 %, and Tetens's formula is good to about as much.
  for (const hidden of [/MIXR/, /MIXR|DWPT/g]) {
    const error = distance(await vapourIn(text.replace(hidden, "XXXX")), given);
    expect(error).toBeGreaterThan(0);
    expect(error).toBeLessThan(0.02);
  }
});

test.for([
  [readSounding, withColumn("qv (kg/kg)", 9, 8, 7), "invalid-file", /impossible humidity in line 2/],
  [readSounding, withColumn("rh", 80, 500, 70), "invalid-file", /impossible humidity in line 3/],
  [readSounding, withColumn("qv (ppm)", 9, 8, 7), "ambiguous-input", /mixing ratio in "ppm"/],
  [readSounding, CSV.replace("500,", "1500,"), "invalid-file", /out of order: the height 990 in line 4 follows 1500/],
  [readSounding, CSV.replace("293", "29x"), "invalid-file", /"29x" in line 3/],
  [readSounding, CSV.replace("290.5", "290,5"), "invalid-file", /decimal commas/],
  [readSounding, "z;theta;u;v\n0;290;1;0\n2,000;295;4;0\n", "ambiguous-input", /"2,000" in line 3.*thousands or decimals/],
  [readSounding, CSV.replace("990,", "2,000,"), "invalid-file", /6 values in line 4.*between thousands/],
  [readSounding, CSV.replace("u,v", "u (furlongs),v"), "ambiguous-input", /"furlongs"/],
  [readSounding, CSV.replace("u,v", "east,north"), "invalid-file", /no level with a wind/],
  [readSounding, INPUT.replace(" -1\n", "\n"), "invalid-file", /line 2, where five numbers belong/],
  [readSounding, "lon,lat\n1,2\n", "invalid-file", /is not a sounding/],
  [readTerrain, GRID.slice(0, -4), "invalid-file", /truncated: it holds 5 heights/],
  [readTerrain, GRID.replace("6.5", "-32768"), "invalid-file", /declare it as the no-data value/],
  [readTerrain, GRID.replace("500000.5", "0").replace("4e6", "0").replace("cellsize 30", "cellsize 1"), "ambiguous-input", /terrain.units/],
  [readTerrain, GRID.replace("ncols 3", "ncols 99999999"), "too-large", /Crop it/],
  [readTerrain, CSV, "invalid-file", /is not terrain/],
])("a bad file is refused with its place: %#", ([read, text, code, message]) => refusal(() => read(bytesOf(text)), code, message));

test("a GeoTIFF that is cut short is refused", async (context) => {
  const bytes = readFileSync(dataFile(context, "terrain/big_butte_small.tif"));
  for (const length of [6, 300, bytes.length >> 1]) await refusal(() => readTerrain(bytes.subarray(0, length)), "invalid-file", /truncated/);
});

test("a slope in degrees with a hole comes onto the grid in metres, at any resolution", async () => {
  const metres = (6_371_000 * Math.PI) / 180;
  const slope = ({ lon, lat }) => (Math.hypot(lon - 10, lat - 60) < 0.002 ? NaN : 900 + 0.02 * (lon - 10) * metres * 0.5 - 0.05 * (lat - 60) * metres);
  const terrain = await readTerrain(writeFields({ lon: { values: range(9.9, 10.1, 0.002) }, lat: { values: range(60.05, 59.95, -0.001) } }, { elevation: { value: slope } }));
  for (const nodes of [7, 81]) {
    const grid = boxGrid({ x: [-2e3, 2e3], y: [-2e3, 2e3], z: [0, 1], nx: nodes, ny: nodes, nz: 3, sides: "open" });
    expect(distance(terrainOnGrid(terrain, grid, { taper: 0 }), grid.sample(([, y, x]) => 900 + 0.02 * x - 0.05 * y).subarray(0, nodes ** 2))).toBeLessThan(0.008);
    expect(new Set(terrainOnGrid(terrain, grid).subarray(0, nodes)).size).toBe(1);
    await refusal(() => terrainOnGrid(terrain, grid, { centre: [10.09, 60] }), "invalid-option", /reaches beyond the terrain.*terrain.centre/);
  }
});

test.for([["colorado_elev.nc", 4e4], ["big_butte_small.tif", 900], ["srtm_front_range.asc", 1200]])("of %s only the window under a grid is read, and it gives the same ground", async ([name, reach], context) => {
  const [file, windows] = [dataFile(context, `terrain/${name}`), []];
  const [whole, opened, grid] = [await readTerrain(file), await openTerrain(file), boxGrid({ x: [-reach, reach / 2], y: [-reach / 3, reach], z: [0, 1], nx: 14, ny: 11, nz: 3, sides: "open" })];
  const read = async (...window) => (windows.push(await opened.read(...window)), windows.at(-1));
  const [ground, expected] = [await groundOnGrid(await sharedRuntime(), { ...opened, read }, grid), terrainOnGrid(whole, grid)];
  expect([ground.lowest, ground.highest, ground.read([range(3, 10, 1), range(0, 13, 1)])]).toEqual([Math.min(...expected), Math.max(...expected), expected.subarray(3 * 14)]);
  expect(windows.reduce((count, { length }) => count + length, 0)).toBeLessThan(whole.heights.length / 20);
});

test("a real hill and a real sounding give a map of the wind and a section", async (context) => {
  const out = scratchFolder();
  const files = { "terrain.file": dataFile(context, "terrain/big_butte_small.tif"), "sounding.file": dataFile(context, "soundings/94975.2013070900.txt") };
  const { diagnostics } = await runCase("terrain-flow", { out, set: { ...files, "grid.nx": 31, "grid.ny": 31, "grid.nz": 17, "time.duration": "4min" } });
  expect(diagnostics.drag).toBeGreaterThan(0);
  expect(new TextDecoder().decode(await plot(`${out}/output.nc`, { format: "svg" }))).toMatch(/above the ground; contours from 15\d\d to 2\d\d\d m[^]*wind speed[^]*at y = [^]*height \(km\)/);
});

test("the default lid fits a sounding that is nearly deep enough, and a huge grid is refused before it is resampled", async () => {
  const run = (top, more) => {
    const file = scratchFile("sounding.csv");
    writeFileSync(file, `z,theta,u,v\n0,290,5,0\n${top},310,9,0\n`);
    return runCase("terrain-flow", { set: { "sounding.file": file, "grid.nx": 11, "grid.ny": 11, "time.steps": 1, "diagnostics.lid": { take: "max", of: "height" }, ...more } });
  };
  expect((await run(5000)).diagnostics.lid).toBeCloseTo(5000, 8);
  await refusal(() => run(3000), "missing-data", /too shallow/);
  const terrain = writeFields({ y: { values: [0, 900] }, x: { values: [0, 900] } }, { z: { value: () => 1 } });
  await refusal(() => run(9000, { "terrain.file": terrain, "grid.nx": 1e6, "grid.ny": 1e6 }), "too-large", /needs .* TiB/);
});
