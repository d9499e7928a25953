// One sample of each kind of damage that has led to something other than a clear error.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { caseToToml, parseCase } from "../src/cases/text.js";
import { openNetcdf, plot, readAnalysis, readCase, readObservations, readSounding, readTerrain, readWind, runCase, writeVtu } from "../src/index.js";
import { readPlanetSounding } from "../src/io/sounding/read-profiles.js";
import { numberIn } from "../src/io/text.js";
import { experimentIn } from "../src/playground/link.js";
import { contentsIn, encode } from "./fuzz/netcdf.js";
import { ANALYSES, MAPS, TABLES, WINDS, converted } from "./fuzz/targets.js";
import { lzwOf, tiffOf } from "./fuzz/tiff.js";
import { savedAs } from "./support/ensemble-samples.js";
import { ROOT, python } from "./support/outside.js";
import { refusal, scratchFile, scratchFolder } from "./support/tools.js";

const bytesOf = (text) => Buffer.from(text);
const stored = (model) => `${ROOT}/test/fixtures/format-1/${model}`;

/** `change` gets the variables by name, and the file. */
async function changed(bytes, change) {
  const file = await contentsIn(bytes);
  change(Object.fromEntries(file.variables.map((variable) => [variable.name, variable])), file);
  return encode(file);
}

describe("text", () => {
  const sounding = (...rows) => ["z,p,T,u,v", ...rows].join("\n");
  const grid = (columns, spacing, heights) => `ncols ${columns}\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize ${spacing}\n${heights}`;

  test.for([
    [readSounding, sounding("0,1000,15,1,0", "500,940,12,,"), /no wind above its lowest temperature/],
    [readSounding, sounding("0,1000,15,1,0", "500,940,12,1,0", "0,1000,15,1,0"), /out of order/],
    [readSounding, sounding("0,1000,15,1,0", "500,940,12,9999,0"), /impossible wind in line 3/],
    [readSounding, sounding("0,1000,15,1,0", "1e300,940,12,1,0"), /impossible height in line 3/],
    [readSounding, "-5 290 9\n500 293 8 3 -1\n990 295 7 4 -2", /impossible temperature or pressure in line 1/],
    [readSounding, sounding("0,1000,15,1,0", "500,940,12,1,0", "lost,,,,", "900,890,9,1,0"), /"lost" in line 4/],
    [readSounding, sounding("#DIV/0!,1000,15,1,0", "500,940,12,1,0", "900,890,9,1,0"), /"#DIV\/0!" in line 2/],
    [readSounding, "\n".repeat(300_000), /limit of 200000 lines/, "too-large"],
    [readSounding, `z${",".repeat(2 ** 20)}`, /characters in line 1, and the limit/],
    [readPlanetSounding, "p (bar),T\n1e308,100\n1,90", /impossible pressure in line 2/],
    [readObservations, "time,x (km),variable,value,error\n0,1e308,h,1,1", /line 2: the x is too large/],
    [readObservations, "time,x,variable,value,error\n#REF!,1,h,1,1", /line 2: "#REF!" is not a time/],
    [readTerrain, grid(2 ** 25, 30, "1 2 3 4"), /holds 4 heights, and its header promises 33554432 x 2/],
    [readTerrain, grid(2, 1.7e308, "1 2 3 4"), /coordinate that is missing or not finite/],
    [readTerrain, grid(2, 30, "1 2 3 1e999"), /"1e999" in line 6/],
  ])("%#: $2", ([read, text, message, code = "invalid-file"]) => refusal(() => read(bytesOf(text)), code, message));

  test("a terminal's colours and full-width characters change no table", async () => {
    const plain = "z (km),p,T,u,v\n0,1000,15,1,0\n0.5,940,12,2,0";
    for (const text of [plain.replace(",p,", ",\x1b[32mp\x1b[0m,"), plain.replace("(km)", "（km）").replace("0.5", "０．５")]) expect(await readSounding(bytesOf(text))).toEqual(await readSounding(bytesOf(plain)));
  });

  test("long runs of one character take no time to speak of", { timeout: 20_000 }, async () => {
    expect(numberIn(`${"1".repeat(1e6)}x`)).toBeNaN();
    for (const key of ["case", "data"]) await refusal(() => experimentIn(`#${key}=${".".repeat(59_000)}x`), "invalid-file", /This link/);
    await refusal(() => experimentIn(`#case=boxcar${"&set=a=1".repeat(201)}`), "invalid-file", /more than 200 keys/);
  });

  test("a case with numbers that are not finite is stored as TOML has them", async () => {
    const given = await readCase("boxcar");
    given.checks[0].set = { a: [Infinity, -Infinity, NaN] };
    expect(await parseCase(await caseToToml(given, false), "copy")).toEqual(given);
  });
});

describe("GeoTIFF", () => {
  test.for([
    [{ compression: 5, pack: () => lzwOf([1, 2, 260, 3, 260]) }, /cannot be unpacked/],
    [{ tiled: true, tags: { 322: [3, 0] } }, /tiles have 0 x 4 points/],
    [{ tags: { 257: [4, 2 ** 20] } }, /lists 4 strips or tiles, and its size needs 524288/],
    [{ tags: { 279: [4, 64, 64, 64, 2 ** 31] } }, /truncated: a strip or a tile/],
    [{ tags: { 33550: undefined, 33922: undefined, 34264: [12, 30, 9, 0, 5e5, 9, -30, 0, 4e6, 0, 0, 0, 0, 0, 0, 0, 1] } }, /is turned.*gdalwarp/],
  ])("%#: $1", ([options, message]) => refusal(() => readTerrain(tiffOf(options)), "invalid-file", message));

  test("LZW as libtiff packs it passes, with codes of every width", async (context) => {
    const file = scratchFile("hills.tif");
    const sum = python(context, "numpy, PIL")(`
import numpy as np
from PIL import Image
heights = np.random.default_rng(1).integers(0, 3000, (200, 200)).astype("float32")
heights[50:120] = 7
Image.fromarray(heights).save(sys.argv[1], compression="tiff_lzw", tiffinfo={33550: (30.0, 30.0, 0.0), 33922: (0.0, 0.0, 0.0, 5e5, 4e6, 0.0)})
print(heights.sum(dtype="float64"))`, file);
    expect((await readTerrain(file)).heights.reduce((a, b) => a + b)).toBe(sum);
  });
});

describe("NetCDF", () => {
  test.for([
    [openNetcdf, WINDS[0], ({ u }) => (u.name = "v"), /two variables or dimensions of one name/],
    [openNetcdf, WINDS[0], ({ u }) => (u.name = "u".repeat(2000)), /a name of 2000 bytes/],
    [readWind, WINDS[0], ({ level }) => (level.values[1] = -12), /pressure below 0/],
    [readAnalysis, ANALYSES[0], ({ t }) => (t.values[3] = Infinity), /value of Infinity in t/],
    [readAnalysis, ANALYSES[0], ({ lon }) => (lon.values[0] = -1e300), /not in degrees/],
    [readAnalysis, ANALYSES[1], ({ hybi }) => (hybi.values[1] = NaN), /hybrid coefficients that are missing/],
    [readObservations, TABLES[0], ({ time }) => (time.attributes.calendar = "lunar"), /The data counts time in the calendar "lunar"/],
    [(bytes) => runCase({ model: "transport", grid: { type: "lon-lat", shape: [4, 6] }, fields: { q: { initial: { file: savedAs("map.nc", bytes), variable: "z" } } }, time: { duration: 1 } }), MAPS[0], (_, { sizes }) => (sizes.lat = 0), /dimension lat is empty/],
  ])("%#: $3", async ([read, sound, change, message]) => refusal(async () => read(await changed(sound, change)), "invalid-file", message));

  test("a dimension along which nothing is written has a limit", async (context) => {
    const file = scratchFile("empty.nc");
    python(context, "netCDF4")(`
import netCDF4
with netCDF4.Dataset(sys.argv[1], "w") as file:
    file.createDimension("y", 2), file.createDimension("x", 2**31 - 9)
    file.createVariable("z", "f4", ("y", "x"), chunksizes=(2, 9))
print(0)`, file);
    await refusal(() => readTerrain(file), "too-large", /empty.nc has 2147483639 entries along a dimension of z/);
  });

  test("NetCDF-4 with zeros in its heap is refused", async (context) => {
    const [bytes] = converted(context, [WINDS[0]]);
    await refusal(() => openNetcdf(bytes.fill(0, bytes.indexOf("GCOL") + 40, bytes.indexOf("GCOL") + 200)), "invalid-file", /heap at byte \d+ is in disorder/);
  });

  test("NetCDF-4 that is mended in place is read anew", async (context) => {
    const [first, second] = converted(context, [WINDS[0], MAPS[0]]);
    // The last chunk of compressed values.
    const file = savedAs("download.nc", first.fill(255, first.length - 12));
    const opened = await openNetcdf(file);
    await refusal(() => opened.variables.map(({ name }) => opened.read(name)), "invalid-file", /is damaged/);
    opened.close();
    writeFileSync(file, second);
    expect((await readTerrain(file)).heights).toHaveLength(30);
  });
});

describe("stored output", () => {
  const output = (model, change) => changed(readFileSync(`${stored(model)}/output.nc`), change);

  test.for([
    ["plume", ({ time }) => (time.values[0] = NaN), /time has a value that is missing/],
    ["plume", (_, { attributes }) => (attributes.planet_radius = [0]), /its planet_radius is \[0\]/],
    ["plume", (_, { attributes }) => (attributes.foehn_output_version = [2]), /version 2.*Update foehn/],
    ["gme", ({ lat }) => lat.values.reverse(), /lat does not rise/],
    ["gme", ({ ps }) => (ps.dimensions = ["time", "lon", "lat"]), /ps lies over \(time, lon, lat\)/],
    ["all-scale", ({ x_bounds }) => x_bounds.values.fill(1), /x_bounds are not those of x/],
    ["adaptive-transport", ({ x_low }) => (x_low.values[30] = 1e9), /x_low does not lie over the grid/],
    ["euler", ({ mesh_face_nodes }) => (mesh_face_nodes.values[5] = 99), /names a node that is not there/],
    ["euler", ({ mesh_face_nodes }) => mesh_face_nodes.values.fill(-1, 2, 4), /element 0 of its mesh has 2 nodes/],
    ["euler", ({ mesh_node_x }) => (mesh_node_x.name = "other"), /lacks the nodes/],
  ])("of %s is not drawn: $2", async ([model, change, message]) => refusal(async () => plot(await output(model, change), { format: "svg" }), "invalid-file", message));

  test("a mesh that cannot be remapped is refused with the name of its file", async () => {
    const file = savedAs("open.nc", await output("mesh-transport", (_, { sizes }) => (sizes.mesh_face = 1)).then((bytes) => changed(bytes, ({ mesh }) => delete mesh.attributes.edge_node_connectivity)));
    await refusal(() => plot(file), "invalid-mesh", /open.nc: Interpolation needs a whole sphere/);
  });

  test("a tangled mesh is refused with the name of its file", async () => {
    const file = savedAs("bent.nc", await output("euler", ({ mesh_node_x }) => mesh_node_x.values.fill(0)));
    await refusal(() => writeVtu(scratchFile("series.pvd"), file), "invalid-mesh", /bent.nc: The quadrilateral 0 /);
  });

  test("values and times at the ends of the numbers are drawn", async () => {
    const bytes = await output("plume", ({ time }, { variables }) => {
      time.attributes.units = "seconds since 2000-01-01";
      time.values[time.values.length - 1] = 1e29;
      variables.find(({ dimensions }) => dimensions.length === 3).values.splice(-2, 2, Infinity, -1.7e308);
    });
    for (const scale of ["linear", "log"]) expect(Buffer.from(await plot(bytes, { format: "svg", scale })).toString().replace(/base64[^"]*/g, "")).not.toMatch(/NaN/);
  });

  test.for([
    ["checkpoint.nc", (_, { attributes }) => (attributes.case = attributes.case.replace("version", "versiom")), "invalid-file", /checkpoint.nc is damaged/],
    ["checkpoint.nc", (_, { variables }) => ([variables[0].name, variables[1].name] = [variables[1].name, variables[0].name]), "invalid-file", /checkpoint.nc is damaged/],
    ["output.nc", (_, { sizes }) => (sizes.time = 1), "cannot-resume", /output.nc lacks some of the records/],
    ["output.nc", ({ time }) => (time.values[1] *= 1.01), "cannot-resume", /output.nc lacks some of the records/],
    ["output.nc", ({ h }) => (h.dimensions = ["time"]), "cannot-resume", /output.nc has h in another shape/],
  ])("a run does not resume from a changed %s: %#", async ([name, change, code, message]) => {
    const out = scratchFolder();
    cpSync(`${stored("shallow-water")}/case.toml`, `${out}/case.toml`);
    await runCase(`${out}/case.toml`, { out, picture: false });
    writeFileSync(`${out}/${name}`, await changed(readFileSync(`${out}/${name}`), change));
    const before = readFileSync(`${out}/output.nc`);
    await refusal(() => runCase(`${out}/case.toml`, { out, picture: false, resume: true }), code, message);
    expect(readFileSync(`${out}/output.nc`).equals(before)).toBe(true);
  });
});
