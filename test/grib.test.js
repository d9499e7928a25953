// The GRIB2 format: grids, packings, refusals and damage. Winds in it are in wind-files.test.js.
import { execSync, spawnSync } from "node:child_process";
import { copyFileSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { openNetcdf, readWind } from "../src/index.js";
import { GLOBE, ecCodes, gribFile, message } from "./support/grib.js";
import { dataFile, need } from "./support/outside.js";
import { contentsOf, distance, refusal, scratchFile, scratchFolder } from "./support/tools.js";

const DEGREE = Math.PI / 180;
const [sin, cos] = [Math.sin, Math.cos].map((of) => (degrees) => of(degrees * DEGREE));
const GFS = "winds/gfs_2p5deg_uv.grib2";
const REGION = { west: -30, north: 60, step: 5, columns: 12, rows: 8, mode: 0 };
const wavy = ({ lon, lat }) => Math.round(300 * Math.sin(lon / 23 + 1) * Math.cos(lat / 31) + lat) / 16;
/** With single gaps and long ones, and a flat part. */
const gappy = (point) => (point.lat === 60 || point.lat === 40 || (point.lon + 2 * point.lat) % 35 === 0 ? NaN : point.lat === 30 ? 2 : wavy(point));
const regional = (fields, grid) => message(fields, { grid: { ...REGION, ...grid } });
const uv = (more) => [[2, 2], [2, 3]].map((parameter) => ({ parameter, value: wavy, ...more }));

/** The points of a variable's first map, as [lat, lon, value]. */
async function pointsIn(file, name = "u") {
  const { lat, lon, [name]: field } = (await contentsOf(file)).variables;
  return [...lat.values].flatMap((north, j) => Array.from(lon.values, (east, i) => [north, east, field.values[j * lon.values.length + i]]));
}

async function expectValues(file, value, name) {
  const points = await pointsIn(file, name);
  expect(points.map((point) => point[2])).toEqual(points.map(([lat, lon]) => value({ lon, lat }) + 0));
}

async function expectAsEcCodes(run, file, name = "u", where = "count=1") {
  const lines = run("grib_get_data", "-w", where, "-m", "NaN", "-F", "%.17g", "-L", "%.8f %.8f", file).trim().split("\n").slice(1);
  const ordered = (points) => points.map(([lat, lon, value]) => [lat, (lon + 720) % 360, value]).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const [theirs, ours] = [lines.map((line) => line.trim().split(/\s+/).map(Number)), await pointsIn(file, name)].map(ordered);
  // Files hold angles to a millionth of a degree.
  for (const [k, tolerance] of [1e-7, 1e-7, 1e-14].entries()) expect(distance(...[ours, theirs].map((points) => points.map((point) => (Number.isNaN(point[k]) ? -99 : point[k]))))).toBeLessThan(tolerance);
}

const PACKED = Object.entries({
  "simple packing": { value: wavy },
  "simple packing in 37 bits, with a decimal scale": { value: wavy, bits: 37, decimal: 2 },
  "a negative decimal scale": { value: (point) => 10 * wavy(point), decimal: -1 },
  "a bitmap": { value: gappy },
  "a constant": { value: () => -2.5 },
  "a constant under a bitmap": { value: (point) => 0 * gappy(point) + 7 },
  "nothing but a bitmap": { value: () => NaN },
  ...Object.fromEntries([0, 1, 2].flatMap((order) => [0, 1, 2].map((marks) => [`complex packing of order ${order} with ${marks} marks for missing values`, { value: gappy, packing: "complex", order, marks }]))),
  ...Object.fromEntries([8, 16, 24, 32].map((bits) => [`PNG of ${bits} bits`, { value: (point) => (Math.abs(wavy(point) * 16 * 4099) % 2 ** bits) / 16, packing: "png", bits, width: 12 }])),
  "PNG under a bitmap": { value: gappy, packing: "png" },
});

describe("values", () => {
  test.for(PACKED)("%s is read exactly", ([, field]) => expectValues(regional(field), field.value));

  test("and ecCodes reads those files alike", async (context) => {
    const run = ecCodes(context);
    for (const [, field] of PACKED) await expectAsEcCodes(run, gribFile(regional(field)));
  });

  test.for([1, 2, 4])("PNG of %d bits has padded rows", async (bits) => {
    const value = (point) => (Math.abs(16 * wavy(point)) % 2 ** bits) / 16;
    await expectValues(regional({ value, packing: "png", bits, width: 11 }, { columns: 11 }), value);
  });

  test("a constant field has no decimal scale, as in ecCodes", async (context) => {
    const file = gribFile(regional({ value: () => 3, decimal: 1 }));
    await expectValues(file, () => 30);
    await expectAsEcCodes(ecCodes(context), file);
  });

  test("the fields of a message share a bitmap, and may change the grid", async (context) => {
    const doubled = (point) => 2 * gappy(point);
    const fields = [{ value: gappy }, { parameter: [2, 3], value: doubled, bitmap: 254 }, { parameter: [0, 0], value: wavy }, { parameter: [2, 8], value: gappy, bitmap: 254 }];
    const file = gribFile(regional([...fields, { value: wavy, grid: GLOBE }]));
    for (const [name, value] of Object.entries({ u: gappy, v: doubled, t: wavy, w: gappy })) await expectValues(file, value, name);
    const { u_grid2: second, "u_grid2/lon": lon } = (await contentsOf(file)).variables;
    expect([second.values[37], lon.values[35]]).toEqual([wavy({ lon: 10, lat: 80 }), 350]);
    await expectAsEcCodes(ecCodes(context), gribFile(regional(fields.slice(0, 2))), "v", "shortName=v");
  });

  test("the GFS sample has the values that ecCodes gives", async (context) => {
    const file = dataFile(context, GFS);
    const { u, v, pressure, time } = (await contentsOf(file)).variables;
    expect([[...pressure.values], [...time.values], time.attributes.units]).toEqual([[250, 500, 850], [120], "hours since 2011-01-10 12:00:00"]);
    expect([u, v].map(({ values }) => [0, 1, 2].map((level) => values[level * 144 * 73 + 2308]))).toEqual([[25.3, 18.94, 20.63], [-36.1, -12.38, 2.93]]);
    for (const name of ["u", "v"]) await expectAsEcCodes(ecCodes(context), file, name, `shortName=${name},level=250`);
  });

  test.for(["grid_simple", "grid_png", "grid_complex", "grid_complex_spatial_differencing"])("so has what ecCodes packs as %s", async (packing, context) => {
    const [run, file] = [ecCodes(context), scratchFile("packed.grib2")];
    run("grib_set", "-r", "-s", `packingType=${packing}`, gribFile(message({ value: wavy, bits: 16 })), file);
    expect(run("grib_get", "-p", "packingType", file).trim()).toBe(packing);
    await expectAsEcCodes(run, file);
    expect(distance(...(await Promise.all([file, message({ value: wavy })].map(async (each) => (await contentsOf(each)).variables.u.values))))).toBeLessThan(1e-4);
  });

  test("a box is read across levels and times, with NaN for a field that is not there", async () => {
    const file = await openNetcdf(regional([[0, 850], [0, 500], [6, 850]].map(([lead, level]) => ({ lead, surface: [100, 100 * level], value: ({ lon, lat }) => lead + level + lon + lat / 5 }))));
    expect(file.variables[0]).toMatchObject({ name: "u", dimensions: ["time", "pressure", "lat", "lon"], shape: [2, 2, 8, 12] });
    expect([...file.read("u", { start: [0, 0, 2, 6], count: [2, 2, 1, 2] })]).toEqual([510, 515, 860, 865, NaN, NaN, 866, 871]);
  });
});

describe("grids", () => {
  const MODES = Array.from({ length: 16 }, (_, k) => 16 * k);

  test.for(MODES)("the scanning mode %d puts each value in its place", async (mode) => {
    for (const more of [{}, { trueEnd: true }, { noSteps: true }, { subdivisions: 120 }]) {
      const file = regional({ value: gappy }, { mode, ...more });
      expect((await pointsIn(file)).map(([lat, lon]) => [lat, lon]).filter((_, k) => k % 95 === 0)).toEqual([[60, -30], [25, 25]]);
      await expectValues(file, gappy);
    }
  });

  test("and ecCodes agrees", async (context) => {
    const run = ecCodes(context);
    for (const mode of MODES.filter((each) => !(each & 0x10))) await expectAsEcCodes(run, gribFile(regional({ value: gappy }, { mode })));
    // It lists alternating rows as if they were not, but can turn them.
    const turned = scratchFile("turned.grib2");
    run("grib_set", "-s", "swapScanningAlternativeRows=1", gribFile(regional({ value: wavy }, { mode: 0x50 })), turned);
    expect(run("grib_get", "-p", "scanningMode", turned).trim()).toBe("64");
    await expectValues(turned, wavy);
  });

  test("a globe may start at the date line, or repeat its first meridian", async () => {
    for (const [grid, ends] of [[{ west: -180 }, [-180, 170]], [{ columns: 37 }, [0, 360]], [{ columns: 37, noSteps: true }, [0, 360]]]) {
      const { values } = (await contentsOf(message({ value: wavy }, { grid: { ...GLOBE, ...grid } }))).variables.lon;
      expect([values[0], values.at(-1)]).toEqual(ends);
    }
  });

  test.for([
    ["the globe", { west: 0, step: 5.625, columns: 64, rows: 32, mode: 0 }, [85.760587, -85.760587]],
    ["a region scanned northward", { west: 11.25, step: 5.625, columns: 9, rows: 6, mode: 0x40 }, [-8.306703, 19.382231]],
  ])("a Gaussian grid of %s has the latitudes of ecCodes", async ([, grid, [first, last]], context) => {
    const [run, file] = [ecCodes(context), scratchFile("gaussian.grib2")];
    const keys = `gridDefinitionTemplateNumber=40,N=16,latitudeOfFirstGridPointInDegrees=${first},latitudeOfLastGridPointInDegrees=${last}`;
    run("grib_set", "-s", keys, gribFile(message({ value: wavy }, { grid: { ...grid, north: 88 } })), file);
    await expectAsEcCodes(run, file);
  });
});

describe("times", () => {
  test.for([
    [{ unit: 0, lead: 90 }, 1.5],
    [{ unit: 2, lead: 2 }, 48],
    [{ unit: 3, lead: 1 }, 29 * 24],
    [{ unit: 11, lead: 3 }, 18],
    [{ unit: 13, lead: 1800 }, 0.5],
    [{ lead: -6 }, -6],
    ...[{}, { member: 4 }, { derived: 0 }].map((more) => [{ lead: 18, until: [2000, 2, 29, 0], ...more }, 24]),
  ])("%j holds %d hours after the start", async ([field, hours]) => {
    expect([...(await contentsOf(regional({ value: wavy, ...field }))).variables.time.values]).toEqual([hours]);
  });
});

describe("what is not read", () => {
  /** Runs the command that the refusal gives, and returns its result. */
  async function converted(context, file, name) {
    const [command] = /(?<=with: ).*/.exec((await refusal(() => readWind(file), "invalid-file", name)).message);
    if (command.includes("cdo ")) need(context, !spawnSync("cdo", ["--version"]).error, "CDO");
    const cwd = scratchFolder();
    copyFileSync(file, path.join(cwd, "IN"));
    execSync(command, { cwd, stdio: "pipe", env: { ...process.env, OMP_NUM_THREADS: "1" } });
    return path.join(cwd, "OUT");
  }

  async function windAt(file, lon, lat) {
    const wind = await readWind(file);
    const nearest = (values, wanted) => [...values.keys()].sort((a, b) => Math.abs(values[a] - wanted) - Math.abs(values[b] - wanted))[0];
    const [{ u, v }, flat] = [wind.frame(0), nearest(wind.lat, lat) * wind.lon.length + nearest(wind.lon, lon)];
    wind.close();
    return [u[flat], v[flat]];
  }

  test.for([
    ["packingType=grid_jpeg", /JPEG 2000 packing \(template 5.40\)/],
    ["packingType=grid_ccsds", /CCSDS packing/],
    ["packingType=grid_ieee", /IEEE floating-point packing/],
    ["packingType=grid_second_order", /second-order packing/],
    ["packingType=grid_simple,edition=1", /GRIB1/],
  ])("%s is named, with a command that converts it", async ([keys, name], context) => {
    const file = scratchFile("other.grib");
    ecCodes(context)("grib_set", "-r", "-s", keys, gribFile(message(uv({ bits: 16 }))), file);
    expect(await windAt(await converted(context, file, name), 40, 20)).toEqual(Array(2).fill(expect.closeTo(wavy({ lon: 40, lat: 20 }), 2)));
  });

  /** A sample of ecCodes as u and v, with those keys. */
  function sampled(context, sample, keys, ...more) {
    const run = ecCodes(context);
    const template = path.join(run("codes_info", "-s").trim().split(":").at(-1), `${sample}_grib2.tmpl`);
    const parts = ["u", "v"].map((name) => {
      const file = scratchFile(`${name}.grib2`);
      run("grib_set", "-s", ["typeOfLevel=isobaricInhPa", "level=500", `shortName=${name}`, ...keys].join(), ...more, template, file);
      return readFileSync(file);
    });
    return gribFile(...parts);
  }

  const CONE = ["Nx=16", "Ny=31", "Dx=200000000", "Dy=200000000", "LoV=30000000", "longitudeOfFirstGridPoint=25000000", "resolutionAndComponentFlags=56", "scanningMode=64"];
  /** A wind of 10 m/s along both axes of a grid whose north is turned clockwise. */
  const turned = (degrees) => [1, -1].map((sign) => 10 * (cos(degrees) + sign * sin(degrees)));
  const bearing = ([lon, lat], [toLon, toLat]) => Math.atan2(sin(toLon - lon) * cos(toLat), cos(lat) * sin(toLat) - sin(lat) * cos(toLat) * cos(toLon - lon)) / DEGREE;

  test.for([
    ["a reduced Gaussian", "reduced_gg_pl_32", [], [10, 10], [10, 10]],
    ["a rotated longitude-latitude", "rotated_ll_pl", ["uvRelativeToGrid=1", "latitudeOfSouthernPole=-40000000", "longitudeOfSouthernPole=10000000"], [40, 60], turned(bearing([40, 60], [190, 40]))],
    ["a Mercator", "regular_ll_pl", ["gridDefinitionTemplateNumber=10", "Ni=16", "Nj=31", "Di=200000000", "Dj=200000000", "LaD=20000000", "orientationOfTheGrid=0", "scanningMode=64", "latitudeOfFirstGridPoint=0"], [10, 20], [10, 10]],
    ["a polar stereographic", "polar_stereographic_pl", [...CONE.map((key) => key.replace("LoV", "orientationOfTheGrid")), "LaD=60000000", "latitudeOfFirstGridPoint=30000000"], [50, 50], turned(20)],
    ["a Lambert conformal", "polar_stereographic_pl", ["gridDefinitionTemplateNumber=30", ...CONE, "Latin1=33000000", "Latin2=45000000", "LaD=33000000", "latitudeOfFirstGridPoint=20000000"], [50, 40], turned(0.6305 * 20)],
  ])("%s grid is named, with a command that gives its wind to east and north", async ([name, sample, keys, place, wind], context) => {
    const file = await converted(context, sampled(context, sample, keys, "-d", "10"), new RegExp(`has ${name} grid`));
    expect(await windAt(file, ...place)).toEqual(wind.map((speed) => expect.closeTo(speed, 1)));
  });

  test("so are spherical harmonics", async (context) => {
    const [u] = await windAt(await converted(context, sampled(context, "sh_pl", []), /has a spectral grid/), 0, 0);
    // The sample is a temperature.
    expect(u).toSatisfy((value) => value > 280 && value < 320);
  });

  test("other fields of a file may have any grid, packing or product", async (context) => {
    const [run, jpeg, mercator] = [ecCodes(context), scratchFile("jpeg.grib2"), scratchFile("mercator.grib2")];
    run("grib_set", "-r", "-s", "packingType=grid_jpeg", gribFile(message({ parameter: [0, 0], value: wavy })), jpeg);
    run("grib_set", "-s", "gridDefinitionTemplateNumber=10", gribFile(message({ value: wavy })), mercator);
    const file = gribFile(readFileSync(mercator), readFileSync(jpeg), message(uv({ template: 7 })), message(uv()));
    expect(await windAt(file, 40, 20)).toEqual(Array(2).fill(wavy({ lon: 40, lat: 20 })));
    await refusal(() => readWind(file, { u: "t", v: "v" }), "invalid-file", /JPEG 2000 packing .* message 2/);
    await refusal(() => readWind(file, { u: "u_grid2", v: "v" }), "invalid-file", /Mercator grid .* message 1/);
    await refusal(() => readWind(file, { u: "u_product_7" }), "invalid-file", /template 4.7 in its GRIB message 3/);
  });

  test("a truncated file comes with the command that keeps its whole messages", async (context) => {
    const [first, second] = [0, 6].map((lead) => message(uv({ lead })));
    for (const kept of [4, 7, 12, 100, second.length - 1]) await refusal(() => readWind(gribFile(first, second.subarray(0, kept))), "invalid-file", new RegExp(`truncated: its GRIB message 2 has only ${kept} `));
    expect(readFileSync(await converted(context, gribFile(first, second.subarray(0, 900)), /truncated/))).toEqual(first);
  });
});

describe("damage", () => {
  /** With octets of a section of the first field replaced. */
  function changed(bytes, ...changes) {
    const copy = Buffer.from(bytes);
    for (const [number, octet, size, value] of changes) {
      let at = 16;
      while (bytes[at + 4] !== number) at += bytes.readUInt32BE(at);
      copy.writeUIntBE(value, at + octet - 1, size);
    }
    return copy;
  }
  const [simple, masked, complex, png] = [{}, { value: gappy }, { packing: "complex", order: 2 }, { packing: "png", width: 12 }].map((more) => regional({ value: wavy, ...more }));

  test.for([
    [changed(simple, [4, 1, 4, 2 ** 31]), /section of 2147483648 bytes where \d+ are left/],
    [changed(simple, [4, 5, 1, 6]), /section 6 after its section 3/],
    [Buffer.concat([simple.subarray(0, -1), Buffer.from("8")]), /does not end in 7777/],
    [changed(simple, [1, 15, 1, 13]), /the date 2000-13-28/],
    [changed(simple, [3, 31, 4, 2 ** 30]), /96 points on a grid of 1073741824 by 8/],
    [changed(simple, [3, 72, 1, 0x40]), /latitudes from 25 south to 60/],
    [changed(simple, [3, 72, 1, 0x80]), /longitudes .* contradicts/],
    [changed(simple, [3, 72, 1, 0x08]), /staggered rows/],
    [changed(simple, [3, 13, 2, 40], [3, 68, 4, 64]), /no part of the Gaussian grid N64/],
    [changed(simple, [5, 6, 4, 2 ** 31]), /2147483648 values for 96 points/],
    [changed(simple, [5, 20, 1, 30]), /bytes for 96 values of 30 bits/],
    [changed(simple, [6, 6, 1, 254]), /earlier bitmap, and has none/],
    [changed(simple, [6, 6, 1, 0]), /bitmap of 0 bytes for 96 points/],
    [changed(simple, [6, 6, 1, 5]), /predefined bitmap 5/],
    [changed(masked, [6, 7, 1, 255]), /values for the \d+ points of its bitmap/],
    [changed(complex, [5, 32, 4, 2 ** 31]), /2147483648 groups for 96 points/],
    [changed(complex, [5, 43, 4, 2 ** 31]), /values in its groups, and 96 in all/],
    [changed(complex, [5, 36, 1, 9]), /its groups need/],
    [changed(png, [7, 22, 4, 2 ** 30]), /PNG image of 1073741824 by 8 for 96 values/],
    [changed(png, [7, 90, 2, 0]), /PNG image that cannot be unpacked/],
    [regional({ value: wavy, packing: "png", surplus: 1e6 }), /PNG image that cannot be unpacked/],
  ])("is named: %#", ([bytes, problem]) => refusal(() => contentsOf(bytes), "invalid-file", problem));

  test.for([
    [changed(simple, [3, 7, 4, 2 ** 30], [3, 31, 4, 2 ** 15], [3, 35, 4, 2 ** 15]), /1073741824 points in a field .* limit is 67108864/],
    [changed(simple, [3, 13, 2, 40], [3, 68, 4, 1e6]), /1000000 Gaussian parallels/],
    [Buffer.concat(Array.from({ length: 33 }, (_, west) => regional({ value: () => 1 }, { west }))), /33 grids .* limit is 32/],
  ])("a limit is stated before anything is allocated: %#", ([bytes, problem]) => refusal(() => openNetcdf(bytes), "too-large", problem));
});
