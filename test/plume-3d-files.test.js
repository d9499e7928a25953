// The plume in three dimensions, from the files that it reads to those that it writes.
import { expect, test } from "vitest";
import { plot, readWind, runCase } from "../src/index.js";
import { Session } from "../src/view/session.js";
import { dataFile, python } from "./support/outside.js";
import { foehn, refusal, scratchFolder } from "./support/tools.js";
import { range, writeFields } from "./support/winds.js";

const MAP = { lat: { values: [10, 0] }, lon: { values: [0, 10, 20] } };
const HORIZONTAL = { u: { value: ({ level, time = 0 }) => level / 100 + time }, v: { value: ({ lon }) => lon } };
const fileOf = (fields = {}, levels = [300, 850, 500], axes = {}) => writeFields({ ...axes, level: { values: levels, units: "hPa" }, ...MAP }, { ...HORIZONTAL, ...fields });
const onlyVertical = (fields, levels = [300, 500, 850], axes = {}) => writeFields({ ...axes, level: { values: levels, units: "hPa" }, ...MAP }, fields);

async function read(files, options, frame = 0) {
  const wind = await readWind(files, { level: "all", ...options });
  const byLevel = Object.entries(wind.frame(frame)).map(([name, values]) => [name, wind.levels.map((_, k) => values[6 * k])]);
  wind.close();
  return { levels: wind.levels, ...Object.fromEntries(byLevel) };
}

test("levels come from the ground up, from one file or from several, at any time", async () => {
  expect(await read(fileOf())).toEqual({ levels: [850, 500, 300], u: [8.5, 5, 3], v: [0, 0, 0] });
  const time = { time: { values: [0, 6], units: "hours since 2000-01-01" } };
  const files = [fileOf({}, [500], time), fileOf({}, [200, 850], time)];
  expect(await read(files, {}, 1)).toMatchObject({ levels: [850, 500, 200], u: [14.5, 11, 8] });
  expect(await read(files, { top: 400, steady: true, time: "3h" })).toMatchObject({ levels: [850, 500], u: [11.5, 8] });
});

test.for([
  ["w", { units: "Pa s**-1" }, {}, 2],
  ["omega", { units: "Pascal/s" }, {}, 2],
  ["anything", { units: "hPa/day", standard_name: "lagrangian_tendency_of_air_pressure" }, {}, 200 / 86400],
  ["lift", {}, { w: "lift", wUnits: "hPa/h" }, 200 / 3600],
  // The standard density at 500 hPa is 0.6914 kg/m3.
  ["wa", { units: "cm s-1" }, {}, -0.02 * 9.81 * 0.6914],
])("vertical motion is found as %s and brought to Pa/s", async ([name, attributes, options, expected]) => {
  const { omega } = await read([fileOf(), onlyVertical({ [name]: { ...attributes, value: () => 2 } })], options);
  expect(omega[1] / expected).toBeCloseTo(1, 3);
});

test("bad files are refused with a remedy", async () => {
  const w = (units) => ({ w: { units, value: () => 1 } });
  await refusal(() => read(fileOf({}, [500])), "invalid-option", /only the level of 500 hPa.*leave --height/);
  await refusal(() => read(fileOf(), { top: 600 }), "invalid-option", /Set --top to 500 or less/);
  await refusal(() => read(fileOf(w("furlongs"))), "ambiguous-input", /"furlongs".*--w-units.*--vertical continuity/);
  await refusal(() => read(fileOf(w(undefined))), "ambiguous-input", /no units/);
  await refusal(() => read(fileOf({ ...w("Pa/s"), omega: w("Pa/s").w })), "ambiguous-input", /could be w or omega/);
  await refusal(() => read(fileOf(), { vertical: "file" }), "missing-data", /No vertical motion/);
  await refusal(() => read([fileOf(), onlyVertical(w("Pa/s"), [500, 850])]), "invalid-option", /lacks the level of 300 hPa. Use --vertical continuity, or a --top/);
  const hours = (...values) => ({ time: { values, units: "hours since 2000-01-01" } });
  await refusal(() => read([fileOf({}, [500], hours(0, 6)), fileOf({}, [850], hours(0, 12))]), "missing-data", /at 500 hPa and the wind at the lowest level do not both have 2000-01-01 12/);
  await refusal(() => readWind(fileOf(), { w: "u" }), "invalid-option", /Set level to "all"/);
  expect(await read(fileOf(w("furlongs")), { vertical: "continuity" })).not.toHaveProperty("omega");
});

test.for([
  [{ "release.settling": 1 }, /release.settling is for a plume in three dimensions. Give --height/],
  [{ "release.height": 1, "mesh.level": 2 }, /not on a mesh/],
  [{ "release.height": 1, "wind.level": 500 }, /--level keeps a plume on one level/],
  [{ "release.height": 1, "grid.refine": 1, "diagnostics.height": { take: "max", of: "load" } }, /"height" is taken/],
])("a case whose keys do not go together is refused, %#", ([set, message]) => refusal(() => runCase("jet-plume", { set }), "invalid-option", message));

test("the command follows a release through a real analysis, and xarray finds the budget in its fields", (context) => {
  const [wind, run, folder] = [dataFile(context, "winds/nc4uvt.nc"), python(context), scratchFolder()];
  const flags = "--source -19.6,63.6 --height 2000,9000 --mass 1e9 --settling 0.05 --duration 1d --interval 12h --refine 1 --threads 1 --out ash";
  expect(foehn(folder, "plume", "--wind", wind, ...flags.split(" "))).toMatchObject({ status: 0, stderr: expect.stringMatching(/14 from 1000 to 10 hPa[^]*vertical motion is from continuity/) });
  const found = run(
    `import xarray
d = xarray.open_dataset(sys.argv[1]).isel(time=-1)
masses = [d["load"] * d.ground_area, d.concentration * d.cell_area, d.deposit * d.ground_area]
print(json.dumps([[float(m.sum()) for m in masses], d.concentration.dims, float(d.concentration.sel(pressure=500).height), d.pressure.standard_name]))`,
    `${folder}/ash/output.nc`,
  );
  const [[load, concentration, deposit], dimensions, height, name] = found;
  expect([(load + deposit) / 1e9, concentration / load]).toEqual([expect.closeTo(1, 12), expect.closeTo(1, 12)]);
  // What starts under 4320 m has had time to land, which is a third. The lowest layers are 800 m deep and more.
  expect(Math.abs(deposit / 1e9 - 1 / 3)).toBeLessThan(0.1);
  expect([dimensions, Math.round(height / 10), name]).toEqual([["pressure", "lat", "lon"], 557, "air_pressure"]);
});

test("aloft in that analysis, a day's path is that of the plume on one level", async (context) => {
  const set = { "wind.files": dataFile(context, "winds/nc4uvt.nc"), "grid.refine": 1, "time.duration": "1d" };
  const [flat, layered] = [await runCase("jet-plume", { set: { ...set, "wind.level": 300 } }), await runCase("jet-plume", { set: { ...set, "release.pressure": 300 } })].map(({ diagnostics }) => diagnostics);
  // It goes 15 degrees east, in cells of 2.8.
  expect(Math.hypot(flat.centre_east - layered.centre_east, flat.centre_north - layered.centre_north)).toBeLessThan(0.5);
});

const EVEN = {
  model: "plume",
  wind: { files: writeFields({ level: { values: [1000, 850, 500, 200] }, lat: { values: range(0, 10, 1) }, lon: { values: range(0, 20, 1) } }, { u: { value: () => 10 }, v: { value: () => 0 } }) },
  release: { source: [4.5, 5.5], pressure: 500 },
  time: { duration: "6h" },
};

test("pictures show the load, a layer, the deposit and sections", async () => {
  const out = scratchFolder();
  await runCase(EVEN, { out, picture: false });
  const drawn = async (options) => new TextDecoder().decode(await plot(`${out}/output.nc`, { format: "svg", ...options }));
  expect(await drawn({})).toContain("column load");
  expect(await drawn({ variable: "deposit" })).toContain("deposit on the ground");
  expect(await drawn({ variable: "concentration" })).toContain("at 500 hPa (5.57 km)");
  expect(await drawn({ slice: { height: 1000 } })).toContain("at 850 hPa");
  expect(await drawn({ slice: { pressure: 250 } })).toContain("at 200 hPa");
  expect(await drawn({ slice: { lat: 5.2 } })).toMatch(/at lat = 5.5°[^]*height \(km\)|height \(km\)[^]*at lat = 5.5°/);
  await refusal(() => drawn({ slice: { pressure: 5000 } }), "invalid-option", /slice.pressure/);
});

test("the view shows the release at its place and height", async () => {
  const session = new Session();
  await session.open({ source: EVEN });
  const peakOf = async (...choice) => {
    const { sheet: { x, y } } = await session.show(...choice);
    const { values, cut } = session.advance({ steps: 0 });
    const centreOf = ({ faces: [low, high], cells }, index) => low + ((index + 0.5) * (high - low)) / cells;
    const peak = values.indexOf(Math.max(...values));
    return [centreOf(x, peak % x.cells), centreOf(y, Math.floor(peak / x.cells)), cut?.value];
  };
  expect(await peakOf()).toEqual([4.5, 5.5, undefined]);
  expect(await peakOf("concentration")).toEqual([4.5, 5.5, 500]);
  // The layer starts midway between 850 and 500 hPa.
  expect(await peakOf("concentration", { lon: 4.4 })).toEqual([5.5, expect.closeTo(3515, -2.2), 4.5]);
});
