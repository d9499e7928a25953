import { readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { cartesianGrid, netcdfOutput, openNetcdf, runCase, simulation, transport } from "../src/index.js";
import { openSource } from "../src/io/files.js";
import { formatDate, parseDate, timeScale } from "../src/io/netcdf/calendar.js";
import { readClassic } from "../src/io/netcdf/classic-reader.js";
import { dataFile, netcdfTool, python } from "./support/outside.js";
import { holds } from "./support/problems.js";
import { refusal, scratchFile, scratchFolder, sharedRuntime } from "./support/tools.js";

// As Python's netCDF4 reads them: the least and the greatest value, one point, and the number of missing values.
test.for([
  ["eraint_uvz.nc", "u", -24.5625, 78.5, [0, 0, 76, 427], 77.99988, 0],
  ["eraint_uvz.nc", "v", -17.125, 14.1875, [0, 0, 76, 427], 6.421969, 0],
  ["uwnd_mean.nc", "uwnd", -25.1207, 76.8887, [0, 23, 56], 76.665, 0],
  ["vwnd_mean.nc", "vwnd", -14.0453, 13.168, [0, 23, 56], 7.241666, 0],
  ["nc4uvt.nc", "U", -23.3702, 81.639, [0, 7, 43, 114], 77.54729, 0],
  ["nc4uvt.nc", "T", 190.024, 310.637, [0, 7, 43, 114], 219.8252, 0],
  ["era5_1995-07-14T12.nc", "u10", -11.6409, 7.664, [32, 149], 3.138543, 0],
  ["tuv_pl.nc", "v", -32.0504, 36.9203, [0, 2, 2, 1], -0.361925, 0],
  ["U500storm.cdf", "u", -24.7516, 63.7471, [0, 16, 18], 22.62982, 14336],
  ["V500storm.cdf", "v", -45.6442, 60.2345, [0, 16, 18], -6.911423, 15300],
])("%s: %s", async ([name, variable, least, greatest, start, value, missing], context) => {
  const path = dataFile(context, `winds/${name}`);
  for (const input of [path, readFileSync(path)]) {
    const file = await openNetcdf(input);
    const all = file.read(variable);
    const known = all.filter(Number.isFinite).sort();
    expect([known[0], known.at(-1)].map((found) => Number(found.toPrecision(6)))).toEqual([least, greatest]);
    expect(Number(file.read(variable, { start, count: start.map(() => 1) })[0].toPrecision(7))).toBeCloseTo(value, 6);
    expect(all.length - known.length).toBe(missing);
    file.close();
  }
});

function generated(context, kind, cdl) {
  const [source, file] = ["in.cdl", "out.nc"].map(scratchFile);
  writeFileSync(source, `netcdf sample { ${cdl} }`);
  netcdfTool(context, "ncgen")("-k", kind, "-o", file, source);
  return file;
}

const SAMPLE = `
  dimensions: time = UNLIMITED; y = 2; x = 3;
  variables:
    short packed(time, y, x); packed:scale_factor = -0.5f; packed:add_offset = 10.; packed:_FillValue = 99s;
    byte small(time, x); byte wrapped(x); wrapped:_Unsigned = "true";
    float marked(x); marked:missing_value = 1e20; float unwritten(y); double alone; int whole(x); :title = "Föhn <&>";
  data: packed = 1, 2, 3, 4, 5, _, 7, 8, 9, 10, 11, 12; small = -1, 2, 3, 4, 5, -6; wrapped = -1, 0, 1;
    marked = 1.5, 1e20, -2; alone = 0.1; whole = -70000, 0, 70000;`;
const KINDS = ["classic", "64-bit offset", "cdf5", "netCDF-4", "netCDF-4 classic model"];

test.for(KINDS)("what ncgen writes as %s is read", async (kind, context) => {
  const file = await openNetcdf(generated(context, kind, SAMPLE));
  expect(Object.fromEntries(file.variables.map(({ name }) => [name, [...file.read(name)]]))).toEqual({
    packed: [9.5, 9, 8.5, 8, 7.5, NaN, 6.5, 6, 5.5, 5, 4.5, 4],
    small: [-1, 2, 3, 4, 5, -6],
    wrapped: [255, 0, 1],
    marked: [1.5, NaN, -2],
    unwritten: [NaN, NaN],
    alone: [0.1],
    whole: [-70000, 0, 70000],
  });
  expect([...file.read("packed", { start: [0, 1, 1], count: [2, 1, 1] })]).toEqual([7.5, 4.5]);
  expect(file.variables.find(({ name }) => name === "packed")).toMatchObject({ dimensions: ["time", "y", "x"], shape: [2, 2, 3] });
  expect(file.attributes.title).toBe("Föhn <&>");
  file.close();
});

test.for([
  ["classic", "dimensions: t = UNLIMITED; variables: short v(t); data: v = 1, -2, 3;", [1, -2, 3]],
  ["cdf5", "dimensions: t = 2; variables: uint64 v(t); data: v = 1, 5000000000;", [1, 5e9]],
  ["netCDF-4", 'dimensions: t = 2; variables: float v(t); v:_Endianness = "big"; v:_DeflateLevel = 4; v:scale_factor = 2.f; data: v = 1.5, -2;', [3, -4]],
  ["netCDF-4", 'variables: int64 v; v:_Endianness = "big"; data: v = 837420;', [837420]],
])("a corner of %s: %s", async ([kind, cdl, expected], context) => {
  const file = await openNetcdf(generated(context, kind, cdl));
  expect([...file.read("v")]).toEqual(expected);
  file.close();
});

test.for(KINDS.slice(0, 4))("a %s file that is cut short is refused", async (kind, context) => {
  const bytes = readFileSync(generated(context, kind, SAMPLE));
  for (let length = 4; length < bytes.length - 3; length += Math.ceil(bytes.length / 100)) await refusal(() => openNetcdf(bytes.subarray(0, length)), "invalid-file", /truncated/);
});

test.for([
  ["", /is empty/],
  ["GRIB\0\0\0\x01", /GRIB1.*grib_set/],
  ["<!DOCTYPE html>", /web page/],
  ["lon,lat,u,v", /not a NetCDF file/],
])("a foreign file is named: %j", ([text, message]) => refusal(() => openNetcdf(new TextEncoder().encode(text)), "invalid-file", message));

test("a file that a run is still writing is not taken for truncated", async () => {
  const file = scratchFile("live.nc");
  const output = netcdfOutput(file, transport(await sharedRuntime(), cartesianGrid({ shape: [4] }), { fields: { tracer: {} } }));
  const source = openSource(file);
  output.record();
  output.close();
  expect([...readClassic(source, 2).variables[0].read()]).toEqual([0]);
  source.close();
});

test("a missing file and a folder are named", async () => {
  await refusal(() => openNetcdf(scratchFile("none.nc")), "invalid-file", /none\.nc cannot be read: it does not exist/);
  await refusal(() => openNetcdf(scratchFolder()), "invalid-file", /is a folder/);
});

test.for([
  ["hours since 1900-01-01 00:00:00.0", "standard", 1039476, "2018-08-01 12:00:00"],
  ["hours since 1-1-1 00:00:0.0", "standard", 17067072, "1948-01-01 00:00:00"],
  ["days since 1582-10-04", "standard", 1, "1582-10-15 00:00:00"],
  ["days since 1900-02-28", "julian", 1, "1900-02-29 00:00:00"],
  ["days since 2000-02-28", "noleap", 366, "2001-03-01 00:00:00"],
  ["days since 2001-02-28", "all_leap", 1, "2001-02-29 00:00:00"],
  ["days since 2000-01-01", "360_day", 419.5, "2001-02-30 12:00:00"],
  ["minutes since 1992-10-8 15:15:42.5 -6:00", "standard", 0.125, "1992-10-08 21:15:50"],
  ["seconds since 1970-01-01T00:00:00Z", "proleptic_gregorian", 1e9, "2001-09-09 01:46:40"],
  ["months since 1960-01-01", "standard", 14, "1961-03-01 00:00:00"],
  ["day as %Y%m%d.%f", "proleptic_gregorian", 20981118.25, "2098-11-18 06:00:00"],
])("%s in the %s calendar", ([units, calendar, value, date]) => {
  expect(formatDate(timeScale(units, calendar).seconds(value), calendar)).toBe(date);
});

test("dates agree with JavaScript's, and come back in every calendar", () => {
  const epoch = parseDate("1970-01-01", "proleptic_gregorian");
  holds([fc.integer({ min: -6e10, max: 1e11 }), fc.constantFrom("standard", "julian", "noleap", "all_leap", "360_day")], (seconds, calendar) => {
    expect(formatDate(epoch + seconds, "proleptic_gregorian")).toBe(new Date(1000 * seconds).toISOString().slice(0, 19).replace("T", " "));
    expect(parseDate(formatDate(seconds, calendar), calendar)).toBe(seconds);
  });
});

test("xarray opens a library user's output, with each value at its coordinates", async (context) => {
  const file = scratchFile("box.nc");
  const grid = cartesianGrid({ shape: [4, 3, 2], spacing: [1, 2, 3] });
  const model = transport(await sharedRuntime(), grid, { fields: { tracer: { initial: "x + 10 * y + 100 * z", source: 1, units: "K" } } });
  const output = netcdfOutput(file, model, { title: 'a "box" <b>' });
  await simulation(model, { duration: 2, interval: 1 }).run({ onRecord: () => output.record() });
  output.close();
  await refusal(() => netcdfOutput(file, model), "output-exists", /exists/);
  const found = python(context)(
    `import xarray
d = xarray.open_dataset(sys.argv[1], decode_timedelta=False)
error = abs(d.tracer - (d.x + 10 * d.y + 100 * d.z + d.time)).max()
print(json.dumps([d.tracer.dims, d.tracer.units, d.title, d.time.values.tolist(), float(error), float(d.cell_area.sum())]))`,
    file,
  );
  expect(found).toEqual([["time", "z", "y", "x"], "K", 'a "box" <b>', [0, 1, 2], expect.closeTo(0, 10), 144]);
});

test("ncdump and xarray open a plume's output, with its dates and its mass", async (context) => {
  const out = scratchFolder();
  const wind = { files: dataFile(context, "winds/era5_1995-07-14T12.nc") };
  await runCase({ model: "plume", wind, release: { source: [-95, 40], mass: 7 }, time: { duration: "6h" } }, { out, precision: "f32" });
  expect(netcdfTool(context, "ncdump")("-h", `${out}/output.nc`)).toMatch(/float tracer\(time, lat, lon\)[^]*kg m-2[^]*:Conventions = "CF-1.8"[^]*:case = /);
  const found = python(context)("import xarray\nd = xarray.open_dataset(sys.argv[1])\nprint(json.dumps([str(d.time.values[-1])[:16], float((d.tracer[-1] * d.cell_area).sum())]))", `${out}/output.nc`);
  expect(found).toEqual(["1995-07-14T18:00", expect.closeTo(7, 4)]);
});
