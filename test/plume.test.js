import { expect, test } from "vitest";
import { analyticJet, plume, simulation, windGrid } from "../src/index.js";
import { refusal, sharedRuntime, total } from "./support/tools.js";
import { range, windOf } from "./support/winds.js";

const runtime = await sharedRuntime();
const [RADIUS, DEGREE, DAY] = [6_371_000, Math.PI / 180, 86400];
const REGION = { lon: range(0, 40, 1), lat: range(-20, 20, 1) };
/** Once round the globe in twelve days. */
const SPEED = (2 * Math.PI * RADIUS) / (12 * DAY);
const overThePoles = (lon, lat) => [SPEED * Math.sin(lat * DEGREE) * Math.sin(lon * DEGREE), SPEED * Math.cos(lon * DEGREE)];

async function carry(wind, options, duration, refine) {
  const model = plume(runtime, windGrid(wind, { refine }), { wind, ...options });
  const run = simulation(model, { duration });
  await run.run({ onRecord: () => expect(model.getField().every((value) => value >= 0)).toBe(true) });
  const result = { ...model.diagnostics(), steps: run.steps, tracer: model.getField(), grid: model.grid, text: String(model) };
  const aloft = total(model.grid.cellAreas().map((area, flat) => area * result.tracer[flat]));
  expect((aloft + result.mass_left + result.mass_decayed) / result.mass_released).toBeCloseTo(1, 12);
  model.dispose();
  return result;
}

test.for([0, 45, 80])("solid-body rotation carries a release along latitude %i, across the date line", async (lat) => {
  const result = await carry(windOf((_, y) => [SPEED * Math.cos(y * DEGREE), 0]), { source: [150, lat], mass: 5e9 }, "2d");
  // Within a cell, after 60 of them.
  expect(Math.abs(result.centre_east + 150)).toBeLessThan(1);
  expect(Math.abs(result.centre_north - lat)).toBeLessThan(0.1);
  expect(result.mass_aloft / 5e9).toBeCloseTo(1, 12);
});

test("a release crosses the pole, in steps that the rows there do not dictate", async () => {
  const result = await carry(windOf(overThePoles), { source: [0, 60] }, "2d");
  expect(Math.abs(Math.abs(result.centre_east) - 180)).toBeLessThan(1);
  expect(Math.abs(result.centre_north - 60)).toBeLessThan(1);
  // The last row is 114 times narrower than the equator's, where this wind needs 120 steps.
  expect(result.steps).toBeLessThan(400);
});

test("a wind that changes is interpolated in time", async () => {
  const result = await carry(windOf((x, y, t) => [(20 * t) / DAY, 0], { ...REGION, times: [0, DAY / 2, DAY] }), { source: [10, 0] }, "1d", 4);
  expect(result.centre_east).toBeCloseTo(10 + (10 * DAY) / (RADIUS * DEGREE), 1);
});

test.for([0, 88])("diffusion at latitude %i spreads a release as on a sphere", async (lat) => {
  const closeness = ({ grid, tracer }) => {
    const cosines = grid.sample(([y, x]) => Math.sin(y * DEGREE) * Math.sin(lat * DEGREE) + Math.cos(y * DEGREE) * Math.cos(lat * DEGREE) * Math.cos(x * DEGREE));
    return total(grid.cellAreas().map((area, flat) => area * tracer[flat] * cosines[flat]));
  };
  const [start, end] = [await carry(windOf(() => [0, 0]), { source: [0, lat] }, "1d"), await carry(windOf(() => [0, 0]), { source: [0, lat], diffusivity: 2e6 }, "1d")];
  // The mean cosine of the distance decays as the first spherical harmonic.
  expect(Math.log(closeness(end) / closeness(start)) / ((-2 * 2e6 * DAY) / RADIUS ** 2)).toBeCloseTo(1, 2);
});

test("decay follows the half-life, also after a release has ended", async () => {
  expect((await carry(analyticJet(), { source: [0, 50], halfLife: "12h" }, "1d")).mass_aloft).toBeCloseTo(0.25, 12);
  const result = await carry(analyticJet(), { source: [0, 50], halfLife: "7h", release: "7h" }, "14h");
  expect(result.mass_aloft).toBeCloseTo(0.25 / Math.LN2, 12);
});

test.for([[30, 0, 0], [-30, 0, 0], [0, 30, 0], [20, -25, 1e5]])("what leaves a region in the wind (%i, %i) is counted", async ([u, v, diffusivity]) => {
  expect((await carry(windOf(() => [u, v], REGION), { source: [20, 0], diffusivity }, "3d")).mass_left).toBeCloseTo(1, 6);
});

test("a region may span the date line or reach a pole", async () => {
  const result = await carry(windOf(() => [10, 0], { lon: [...range(160, 179, 1), ...range(-180, -140, 1)], lat: range(55, 90, 1) }), { source: [-179, 70] }, "6h");
  expect(result.centre_east).toBeCloseTo(-179 + (10 * DAY) / 4 / (RADIUS * DEGREE * Math.cos(70 * DEGREE)), 0);
});

test("a gap in the wind matters only in the plume's path", async () => {
  const holed = windOf((x, y) => (Math.hypot(x - 20, y) < 4 ? [NaN, NaN] : [20, 0]), REGION);
  expect((await carry(holed, { source: [5, 12] }, "1d")).mass_aloft).toBeCloseTo(1, 6);
  await refusal(() => carry(holed, { source: [5, 0] }, "1.5d"), "missing-data", /missing in the plume's path.*--missing/);
  expect((await carry(holed, { source: [5, 0], missing: "outside" }, "1.5d")).mass_left).toBeCloseTo(1, 3);
  const [filled, whole] = [await carry(holed, { source: [5, 0], missing: "interpolate" }, "1.5d"), await carry(windOf(() => [20, 0], REGION), { source: [5, 0] }, "1.5d")];
  expect(filled.centre_east).toBeCloseTo(whole.centre_east, 8);
});

test("an empty rim counts as outside, and the model says so", async () => {
  const rounded = windOf((x, y) => (Math.hypot(x - 20, y) > 21 ? [NaN, NaN] : [20, 0]), REGION);
  const result = await carry(rounded, { source: [20, 15] }, "2d");
  expect(result.mass_left).toBeCloseTo(1, 4);
  expect(result.text).toMatch(/missing along the rim.*--missing/);
  await refusal(() => carry(rounded, { source: [20, 15], missing: "stop" }, "2d"), "missing-data", /--missing outside/);
  await refusal(() => carry(rounded, { source: [1, 19] }, "2d"), "missing-data", /missing at the source/);
});

test("a record that is missing whole is bridged on request", async () => {
  const wind = windOf((x, y, t) => (t === DAY / 2 ? [NaN, 0] : [(20 * t) / DAY, 0]), { ...REGION, times: [0, DAY / 2, DAY] });
  await refusal(() => carry(wind, { source: [10, 0] }, "1d"), "missing-data", /eastward wind is missing everywhere in record 2.*--missing interpolate/);
  expect((await carry(wind, { source: [10, 0], missing: "interpolate" }, "1d", 4)).centre_east).toBeCloseTo(10 + (10 * DAY) / (RADIUS * DEGREE), 1);
});

test("what cannot be run is refused with the flag that settles it", async () => {
  await refusal(() => carry(windOf(() => [1, 0], REGION), { source: [0, 50] }, "1d"), "invalid-option", /outside the grid.*--source/);
  await refusal(() => carry(windOf(() => [1, 0], { ...REGION, times: [0, DAY] }), { source: [9, 0] }, "2d"), "missing-data", /record ends 24 h.*--steady/);
  await refusal(() => carry(windOf(() => [-9999, 0], REGION), { source: [9, 0] }, "1d"), "invalid-array", /_FillValue.*--wind-units/);
});
