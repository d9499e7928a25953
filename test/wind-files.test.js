import { describe, expect, test } from "vitest";
import { plume, readAnalysis, readWind, runCase, simulation, windGrid } from "../src/index.js";
import { GLOBE, gribFile, message } from "./support/grib.js";
import { dataFile, netcdfTool } from "./support/outside.js";
import { distance, foehn, refusal, scratchFile, scratchFolder, sharedRuntime } from "./support/tools.js";
import { range, writeFields } from "./support/winds.js";

const runtime = await sharedRuntime();
const DEGREE = Math.PI / 180;
/** Whole sixteenths, so that packing loses nothing. */
const speed = (value) => Math.round(16 * value) / 16;
const eastward = ({ lon, lat, level = 500, time = 0 }) => speed((level / 25 + 8 * Math.sin(2 * lon * DEGREE) + time / 4) * Math.cos(lat * DEGREE) + 0.01);
const northward = ({ lon, lat, time = 0 }) => speed(9 * Math.cos(lon * DEGREE + time / 9) * Math.cos(lat * DEGREE) + 0.01);

const AXES = {
  time: { values: [0, 12, 24], units: "hours since 2000-02-28" },
  level: { values: [200, 500, 850], units: "hPa" },
  lat: { values: range(-90, 90, 10), units: "degrees_north" },
  lon: { values: range(-180, 170, 10), units: "degrees_east" },
};
const FIELDS = { u: { value: eastward, units: "m s-1" }, v: { value: northward, units: "m s-1" } };
const withAxes = (changes, fields = FIELDS) => writeFields({ ...AXES, ...Object.fromEntries(Object.entries(changes).map(([name, change]) => [name, { ...AXES[name], ...change }])) }, fields);
const mapped = (change) => Object.fromEntries(Object.entries(FIELDS).map(([name, field]) => [name, change(field)]));
const seenAs = (convert) => mapped((field) => ({ ...field, value: (point) => field.value({ ...point, ...convert(point) }) }));
const inUnits = (units, metresPerSecond) => writeFields(AXES, mapped(({ value }) => ({ units, value: (point) => value(point) / metresPerSecond })));

async function plumeIn(files, options, duration = "1d") {
  const wind = await readWind(files, options);
  try {
    const model = plume(runtime, windGrid(wind, { refine: 3 }), { wind, source: [175, 48] });
    await simulation(model, { duration }).run();
    return model.getField();
  } finally {
    wind.close();
  }
}

/** u and v as GRIB fields. `more` may give them another value or surface. */
const gribPair = (lead, level = 500, more = {}) =>
  [eastward, northward].map((wind, k) => ({ parameter: [2, 2 + k], lead, surface: [100, 100 * level], value: (point) => wind({ ...point, level, time: lead }), ...more }));
const gribSeries = (more) => [0, 12, 24].map((lead) => message(gribPair(lead, 500, more)));

const plain = writeFields(AXES, FIELDS);
const expected = await plumeIn(plain);

test.for(
  Object.entries({
    "with latitude descending": () => withAxes({ lat: { values: range(90, -90, -10) } }),
    "with longitude from 0": () => withAxes({ lon: { values: range(0, 350, 10) } }),
    "with longitude descending from 380": () => withAxes({ lon: { values: range(380, 30, -10) } }),
    "with the end meridian repeated": () => withAxes({ lon: { values: range(0, 360, 10) } }),
    "with its dimensions in another order": () => writeFields({ lon: AXES.lon, level: AXES.level, lat: AXES.lat, time: AXES.time }, FIELDS),
    "packed with a negative scale": () => writeFields(AXES, mapped(({ value }) => ({ type: "int16", scale_factor: [-1 / 16], add_offset: [3], _FillValue: [NaN], value: (point) => -16 * (value(point) - 3) }))),
    "in single precision": () => withAxes({ lat: { type: "float32" }, lon: { type: "float32" } }, mapped((field) => ({ ...field, type: "float32" }))),
    "with levels in Pa": () => withAxes({ level: { values: [85000, 50000], units: "Pa" } }, seenAs(({ level }) => ({ level: level / 100 }))),
    "with levels in Pa and no units": () => withAxes({ level: { values: [85000, 50000], units: undefined } }, seenAs(({ level }) => ({ level: level / 100 }))),
    "in knots": () => inUnits("Knots", 1852 / 3600),
    "in km/h": () => inUnits("km h**-1", 1 / 3.6),
    "in capitals": () =>
      writeFields({ TIME: AXES.time, PLEV: AXES.level, LATITUDE: { values: AXES.lat.values }, Longitude: { values: AXES.lon.values } }, {
        UGRD: { value: (p) => eastward({ lon: p.Longitude, lat: p.LATITUDE, level: p.PLEV, time: p.TIME }) },
        Vgrd: { value: (p) => northward({ lon: p.Longitude, lat: p.LATITUDE, time: p.TIME }) },
      }),
    "under standard names": () => writeFields(AXES, { a: { ...FIELDS.u, standard_name: "eastward_wind" }, b: { ...FIELDS.v, standard_name: "northward_wind" } }),
    "beside a stress and a gust": () => writeFields(AXES, { ...FIELDS, taux: { value: () => 1, long_name: "zonal wind stress", units: "N m-2" }, gust: { value: () => 1, units: "m/s" } }),
    "in days of a 360-day calendar": () => withAxes({ time: { values: [59, 59.5, 60], units: "days since 1850-01-01", calendar: "360_day" } }, seenAs(({ time }) => ({ time: 24 * (time - 59) }))),
    "with time running backward": () => withAxes({ time: { values: [24, 12, 0] } }),
    "as a file for each component, stored differently": () => [withAxes({ lat: { values: range(90, -90, -10) }, lon: { values: range(0, 350, 10) } }, { v: FIELDS.v }), writeFields(AXES, { u: FIELDS.u })],
    "as overlapping files with origins of their own": () => [withAxes({ time: { values: [0, 12], units: "hours since 2000-02-28 12:00" } }, seenAs(({ time }) => ({ time: time + 12 }))), withAxes({ time: { values: [0, 12] } })],
    "as GRIB in one message": () => message([24, 0, 12].flatMap((lead) => [850, 500].flatMap((level) => gribPair(lead, level)))),
    "as a GRIB file for each time, in any order, packing and scanning": () => [
      message(gribPair(12, 500, { packing: "png" }), { grid: { ...GLOBE, mode: 0xf0 } }),
      message(gribPair(24, 500, { packing: "complex", order: 2 }), { grid: { ...GLOBE, west: -180 } }),
      message(gribPair(0)),
    ],
    "as a GRIB file for each field": () => [0, 12, 24].flatMap((lead) => [200, 500].flatMap((level) => gribPair(lead, level).map((field) => message(field)))),
    "as GRIB bulletins with padding": () => gribFile(...gribSeries().flatMap((bytes) => ["\x01\r\r\n000\r\r\nHUXK50 KWBC 280000 GRIB2 follows\r\r\n", bytes, "\r\r\n\x03", Buffer.alloc(4084)])),
    "as GRIB of successive forecasts": () => [0, 12, 24].map((time) => message(gribPair(time, 500, { lead: 6 }), { start: [[2000, 2, 27, 18], [2000, 2, 28, 6], [2000, 2, 28, 18]][time / 12] })),
    "as GRIB with repeats": () => [gribFile(...gribSeries(), ...gribSeries({ packing: "complex" })), gribSeries()[1]],
    "as GRIB with more times on another level": () => gribFile(message(gribPair(6, 850)), ...gribSeries()),
    "partly as GRIB": () => [gribSeries()[2], withAxes({ time: { values: [0, 12] } })],
    "as a file for each level": () => [850, 500].map((level) => withAxes({ level: { values: [level] } })),
  }),
)("the same wind %s gives the same plume", async ([, files]) => {
  expect(distance(await plumeIn(files(), { level: 500 }), expected)).toBeLessThan(1e-10);
});

test.for(["classic", "cdf5", "netCDF-4"])("so does its copy as %s", async (kind, context) => {
  const copy = scratchFile("copy.nc");
  netcdfTool(context, "nccopy")("-k", kind, plain, copy);
  expect(await plumeIn(copy)).toEqual(expected);
});

test("uneven latitudes that miss the poles give nearly the same plume", async () => {
  const centre = async (values) => (await runCase({ model: "plume", wind: { files: withAxes({ lat: { values } }) }, release: { source: [175, 48] }, scheme: { passes: 1 }, time: { duration: "1d" } })).diagnostics;
  const [even, uneven] = [await centre(range(-90, 90, 3)), await centre(range(-87.5, 87.5, 5).map((lat) => lat * (1 - 0.01 * Math.cos(lat * DEGREE))))];
  expect(Math.hypot(even.centre_east - uneven.centre_east, even.centre_north - uneven.centre_north)).toBeLessThan(0.2);
});

test("options override each choice", async () => {
  const firstU = async (files, options) => {
    const wind = await readWind(files, options);
    const { u } = wind.frame(wind.times?.indexOf(0) ?? 0);
    wind.close();
    return u[9 * 36 + 18];
  };
  const at = (point) => eastward({ lon: 0, lat: 0, ...point });
  expect(await firstU(plain, { level: 850 })).toBe(at({ level: 850 }));
  for (const time of ["2000-02-29", "2000-02-29T01:00+01:00", "1d", 24]) expect(await firstU(plain, { time })).toBe(at({ time: 24 }));
  expect(await firstU(plain, { time: "6h", steady: true })).toBe(at({ time: 6 }));
  expect(await firstU(plain, { time: "12d", timeUnits: "days" })).toBe(at({ time: 12 }));
  expect(await firstU(plain, { units: "cm/s" })).toBeCloseTo(at({}) / 100, 12);
  expect(await firstU(plain, { u: "v", v: "u" })).toBe(northward({ lon: 0, lat: 0 }));
  const months = writeFields({ month: { values: [1, 7] }, lat: AXES.lat, lon: AXES.lon }, seenAs(({ month }) => ({ time: month })));
  for (const options of [{ time: "7" }, { select: { month: 7 } }]) expect(await firstU(months, options)).toBe(at({ time: 7 }));
});

test("the wind says what was chosen", async () => {
  const wind = await readWind(plain);
  wind.close();
  expect(wind.description).toEqual({
    wind: `u and v (--u, --v) from ${plain}, in m/s`,
    level: "500 hPa, the nearest to 500 of 3 levels (--level)",
    time: "changing, from 2000-02-28 00:00:00 (--time, --steady); 3 records over 24 h",
  });
});

test("of two winds one must be named", async () => {
  const two = writeFields(AXES, { u10: { value: () => 1 }, v10: { value: () => 1 }, ...FIELDS });
  await refusal(() => readWind(two), "ambiguous-input", /could be u10 or u\. Choose with --u NAME and --v NAME/);
  expect(await plumeIn(two, { u: "U" })).toEqual(expected);
});

test.for([
  [() => readWind(writeFields(AXES, { u: FIELDS.u })), "missing-data", /No northward wind.*another --wind.*--v NAME/],
  [() => readWind(plain, { level: 50000 }), "invalid-option", /no wind at 50000 hPa.*--level to 200, 500 or 850/],
  [() => readWind(writeFields({ lat: AXES.lat, lon: AXES.lon }, FIELDS), { level: 500 }), "invalid-option", /no pressure levels/],
  [() => readWind(plain, { time: "2001-01-01" }), "invalid-option", /runs from 2000-02-28 00:00:00 to 2000-02-29 00:00:00/],
  [() => readWind(plain, { u: "uu" }), "invalid-option", /Did you mean "u"/],
  [() => readWind(plain, { select: { member: 1 } }), "invalid-option", /no further dimension "member"/],
  [() => readWind(inUnits("furlongs", 1)), "ambiguous-input", /"furlongs".*--wind-units/],
  [() => readWind(withAxes({ time: { units: "sols" } })), "ambiguous-input", /"sols".*--time-units/],
  [() => readWind([plain, inUnits("m/s", 2)]), "ambiguous-input", /different winds for 2000-02-28/],
  [() => readWind([writeFields(AXES, { u: FIELDS.u }), withAxes({ time: { values: [0, 12] } }, { v: FIELDS.v })]), "missing-data", /eastward wind for 2000-02-29/],
  [() => readWind([writeFields(AXES, { u: FIELDS.u }), withAxes({ lon: { values: range(5, 355, 10) } }, { v: FIELDS.v })]), "invalid-file", /different longitudes/],
  [() => readWind(writeFields({ y: { values: [0, 1], units: "m" }, x: { values: [0, 1], units: "m" } }, { u: { value: () => 1 }, v: { value: () => 1 } })), "invalid-file", /projected/],
  [() => plumeIn(plain, {}, "2d"), "missing-data", /record ends 24 h.*--steady/],
])("what is ambiguous or absent is named, with its flag: %#", ([action, code, message]) => refusal(action, code, message));

test.for([
  [["eraint_uvz.nc"], { level: 200 }, [140.25, 33], [77.99988, 6.421969]],
  [["uwnd_mean.nc", "vwnd_mean.nc"], { level: 200 }, [140, 32.5], [76.665, 7.241666]],
  [["nc4uvt.nc"], { level: 200 }, [140.625, 32.09195], [77.54729, 12.16396]],
  [["era5_1995-07-14T12.nc"], {}, [-87.75, 42], [3.138543, 2.731838]],
  [["tuv_pl.nc"], { level: 700 }, [30, 30], [12.14497, -0.361925]],
  [["gfs_2p5deg_uv.grib2"], {}, [10, 50], [18.94, -12.38]],
  [["U500storm.cdf", "V500storm.cdf"], {}, [-95, 40], [22.62982, -6.911423]],
])("a plume in %j sets off with the wind that Python reads there, and runs for two days", async ([names, options, source, [u, v]], context) => {
  const given = { model: "plume", wind: { files: names.map((name) => dataFile(context, `winds/${name}`)), ...options }, release: { source }, time: { duration: "2d" } };
  // One upwind step moves the centre of mass by just the wind around it. At 10 m that varies from node to node.
  const fine = names[0].startsWith("era5") ? { "grid.refine": 4 } : {};
  const after = async (steps) => (await runCase(given, { set: { "time.steps": steps, "time.step": 10, "scheme.passes": 1, ...fine } })).diagnostics;
  const [start, next] = [await after(0), await after(1)];
  const metres = 6_371_000 * DEGREE;
  const velocity = [(next.centre_east - start.centre_east) * metres * Math.cos(source[1] * DEGREE), (next.centre_north - start.centre_north) * metres].map((moved) => moved / 10);
  expect(Math.hypot(velocity[0] - u, velocity[1] - v) / Math.hypot(u, v)).toBeLessThan(0.1);
  expect(Math.abs((await runCase(given)).diagnostics.mass_drift)).toBeLessThan(1e-13);
});

describe("GRIB", () => {
  /** A wind that is `value` everywhere. */
  const even = (value, more, lead = 0) => message(gribPair(lead, 500, { value: () => value, ...more }));
  async function chosen(files, options) {
    const wind = await readWind(files, options);
    const speeds = (wind.times ?? [0]).map((_, index) => wind.frame(index).u[0]);
    wind.close();
    return { speeds, ...wind.description };
  }
  const [at10, at80, tropopause, sigma] = [[103, 10], [103, 8, -1], [7, 0], [104, 995, 3]].map((surface, k) => even(k + 1, { surface }));

  test("pressure levels come first, then heights above the ground, and any other wind can be named", async () => {
    const all = gribFile(sigma, at80, tropopause, even(9), at10);
    expect(await chosen(all)).toMatchObject({ speeds: [9], level: "500 hPa" });
    expect(await chosen(all, { select: { height: 80 } })).toMatchObject({ speeds: [2], level: "at a height above the ground" });
    expect(await chosen(all, { u: "u_tropopause" })).toMatchObject({ speeds: [3], level: "at the tropopause", wind: expect.stringMatching(/^u_tropopause and v_tropopause/) });
    expect(await chosen(all, { select: { sigma: 0.995 } })).toMatchObject({ speeds: [4], time: expect.stringMatching(/; sigma = 0.995$/) });
    for (const files of [gribFile(sigma, at80, at10), [at80, at10]]) expect(await chosen(files)).toMatchObject({ speeds: [1], time: expect.stringMatching(/; height = 10 of 10 and 80 \(--select height=VALUE\)/) });
    await refusal(() => readWind(gribFile(sigma, tropopause)), "ambiguous-input", /could be u_sigma or u_tropopause/);
  });

  test("one member is followed, whether they share a file or have their own", async () => {
    const members = [2, 0, 1].flatMap((member) => [6, 0].map((lead) => even(10 * member + lead, { member }, lead)));
    for (const files of [members, gribFile(...members)]) {
      expect(await chosen(files)).toMatchObject({ speeds: [0, 6], time: expect.stringMatching(/member = 0 of 0, 1 and 2 \(--select member=VALUE\)/) });
      expect((await chosen(files, { select: { member: 2 } })).speeds).toEqual([20, 26]);
      await refusal(() => readWind(files, { select: { member: 3 } }), "invalid-option", /no member 3 .* 0, 1 and 2/);
    }
  });

  test("a mean is a wind, and a spread or a maximum is not", async () => {
    const [mean, spread, highest] = [even(5, { derived: 0 }), even(1, { derived: 4 }), even(8, { until: [2000, 2, 28, 6], process: 2 })];
    expect(await chosen(gribFile(spread, highest, mean))).toMatchObject({ speeds: [5], wind: expect.stringMatching(/^u_ensemble_mean and/) });
    expect((await chosen(gribFile(mean, even(7)))).speeds).toEqual([7]);
    await refusal(() => readWind(gribFile(spread, highest)), "missing-data", /No eastward wind.*u_ensemble_spread, v_ensemble_spread, u_time_maximum/);
  });

  test("--time takes the hour of a forecast", async () => expect((await chosen([even(1, {}, 6), even(2, {}, 9)], { time: 9, steady: true })).speeds).toEqual([2]));

  const later = message(gribPair(0), { start: [2000, 2, 28, 12] });
  test.for([
    [() => readWind(gribFile(...gribSeries(), later)), "ambiguous-input", /different fields of u .* 2000-02-28 12:00:00, in message 2 \(12 h after .* and message 4 .* grib_copy -w dataDate=20000228,dataTime=1200 IN OUT/],
    [() => readWind([...gribSeries(), later].map((bytes) => gribFile(bytes))), "ambiguous-input", /hold different winds for 2000-02-28 12:00/],
    [() => readWind(gribFile(...gribSeries(), message(gribPair(36)[0]))), "missing-data", /eastward wind for 2000-02-29 12:00:00, and no file has the other/],
    [() => readWind(gribFile(...gribSeries(), message(gribPair(0, 850))), { level: "all" }), "missing-data", /500 hPa and the wind at the lowest level do not both have 2000-02-28 12:00/],
    [() => readWind(message(gribPair(0, 500, { member: 1 }).with(1, gribPair(0, 500, { member: 2 })[1]))), "invalid-option", /v in .* lacks the level of 500 hPa for member = 1/],
  ])("what is there twice or not at all is named before the run: %#", ([action, code, message]) => refusal(action, code, message));

  const onLevels = (...fields) => message([850, 500, 200].flatMap((level) => [...gribPair(0, level), ...fields.map(([parameter, value]) => ({ parameter, surface: [100, 100 * level], value: () => value(level) }))]));

  test("all levels come with their vertical motion", async () => {
    const wind = await readWind(gribFile(at10, onLevels([[2, 9], () => 1], [[2, 8], (level) => level / 50 / 16])), { level: "all" });
    expect([wind.levels, wind.description.motion]).toEqual([[850, 500, 200], "w (--w, --vertical), in Pa s-1, downward"]);
    const { u, omega } = wind.frame(0);
    wind.close();
    expect([0, 1, 2].map((k) => [u[(19 * k + 9) * 36], omega[19 * 36 * k]])).toEqual(wind.levels.map((level) => [eastward({ lon: 0, lat: 0, level }), level / 50 / 16]));
  });

  test("an analysis finds its temperature and height on pressure levels, among others", async () => {
    const screen = message({ parameter: [0, 0], surface: [103, 2], value: () => 300 });
    const { pressures, temperature, height } = await readAnalysis(gribFile(screen, at10, onLevels([[0, 0], (level) => 200 + level / 10], [[3, 5], (level) => 10000 - 10 * level])));
    expect([[...pressures], temperature[0], temperature.at(-1), height[0]]).toEqual([[20000, 50000, 85000], 220, 285, 8000]);
  });

  test("one --wind takes the files of a forecast", async () => {
    const files = gribSeries().map((bytes) => gribFile(bytes));
    const { stdout } = foehn(scratchFolder(), "plume", "--wind", ...files.toReversed(), "--source", "-5,48", "--duration", "1d", "--refine", "1", "--json");
    expect(JSON.parse(stdout).stateHash).toBe((await runCase({ model: "plume", wind: { files }, grid: { refine: 1 }, release: { source: [-5, 48] }, time: { duration: "1d" } })).stateHash);
  });

  test("the GFS sample carries a plume in three dimensions", async (context) => {
    const given = { model: "plume", wind: { files: dataFile(context, "winds/gfs_2p5deg_uv.grib2") }, grid: { refine: 1 }, release: { source: [10, 50], pressure: 500 }, time: { duration: "3h" } };
    const { diagnostics } = await runCase(given);
    // 19 m/s east and 12 m/s south for three hours.
    expect([diagnostics.centre_east, diagnostics.centre_north]).toEqual([expect.closeTo(12.9, 0), expect.closeTo(48.8, 0)]);
    expect(Math.abs(diagnostics.mass_drift)).toBeLessThan(1e-13);
  });
});
