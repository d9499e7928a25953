import fc from "fast-check";
import { expect, test } from "vitest";
import { analyticJet, plume, plume3d, simulation, windGrid } from "../src/index.js";
import { terminalSpeed } from "../src/models/plume/settling.js";
import { standardAir, standardHeight } from "../src/physics/standard-atmosphere.js";
import { expectNoAllocation } from "./support/heap.js";
import { largest, random, refusal, sharedRuntime, total } from "./support/tools.js";
import { layeredWindOf, range } from "./support/winds.js";

const runtime = await sharedRuntime();
const [RADIUS, DEGREE, DAY] = [6_371_000, Math.PI / 180, 86400];
const REGION = { lon: range(0, 20, 1), lat: range(-4, 4, 1) };
const EVEN = { ...REGION, levels: range(975, 225, -25) };
const calm = (grid = REGION) => layeredWindOf(() => [0, 0], grid);
const build = (wind, options, on = runtime) => plume3d(on, windGrid(wind, { refine: 1 }), { wind, source: [10, 0], ...options });

/** The budget is checked from the fields, as a user would. */
async function carry(wind, options, time, initial) {
  const model = build(wind, options);
  const run = simulation(model, { ...time, additions: initial ? [{ step: 0, to: "mixing_ratio", field: initial }] : [] });
  await run.run();
  const result = { ...model.diagnostics(), ...Object.fromEntries(model.variables.map(({ name }) => [name, model.getField(name)])), steps: run.steps, text: String(model) };
  const overGround = (field) => total(result.ground_area.map((area, flat) => area * field[flat]));
  expect(result.concentration.every((value) => value >= 0)).toBe(true);
  for (const aloft of [overGround(result.load), total(model.cellAreas().map((volume, flat) => volume * result.concentration[flat]))]) {
    expect((aloft + overGround(result.deposit) + result.mass_left + result.mass_decayed) / result.mass_released).toBeCloseTo(1, 11);
  }
  model.dispose();
  return result;
}

test("the standard atmosphere has the pressures of its tables", () => {
  for (const [height, pressure] of [[0, 101325], [5000, 54020], [11000, 22632], [20000, 5474.9], [32000, 868.02], [47000, 110.91]]) {
    // The package's gravity over its gas constant is 0.05 % above the standard's.
    expect(Math.abs(standardAir(height).pressure / pressure - 1)).toBeLessThan(1e-4 + 6e-4 * Math.log(101325 / pressure));
    expect(standardHeight(standardAir(height + 123).pressure)).toBeCloseTo(height + 123, 6);
  }
});

test("small spheres fall by Stokes' law, large ones by Newton's, and a fine one faster in thin air", () => {
  const air = standardAir(0);
  expect(terminalSpeed(2e-5, 1000, air) / ((1000 * 9.81 * 4e-10) / (18 * 1.789e-5))).toBeCloseTo(1, 1);
  expect(terminalSpeed(0.02, 2500, air) / Math.sqrt((4 * 2500 * 9.81 * 0.02) / (3 * 0.44 * 1.225))).toBeCloseTo(1, 3);
  expect(terminalSpeed(1e-6, 2500, standardAir(20e3)) / terminalSpeed(1e-6, 2500, air)).toBeGreaterThan(3);
});

test("in any wind a uniform mixing ratio stays uniform on the globe, and any release keeps its budget and its sign", async () => {
  const drawn = fc.record({ seed: fc.nat(), levels: fc.integer({ min: 2, max: 6 }), withOmega: fc.boolean(), changes: fc.boolean(), passes: fc.integer({ min: 1, max: 3 }), courant: fc.constantFrom(0.5, 0.9) });
  const property = fc.asyncProperty(drawn, async ({ seed, levels, withOmega, changes, passes, courant }) => {
    const next = random(seed);
    const noise = (size) => size * (2 * next() - 1);
    const pressures = [1000, 980, 700, 690, 300, 50].slice(0, levels);
    // The lid is open to a given vertical motion, and clean air would enter there.
    const windOn = (grid) => layeredWindOf((lon, lat, level) => [noise(30), noise(30), ...(withOmega ? [level === pressures.at(-1) ? 0 : noise(0.3)] : [])], { ...grid, levels: pressures, times: changes ? [0, DAY] : undefined });
    const [options, time] = [{ height: 150, scheme: { passes }, verticalDiffusivity: 10 * next(), diffusivity: 1e5 * next() }, { duration: "12h", courant }];
    const { mixing_ratio } = await carry(windOn({ lon: range(0, 340, 20), lat: range(-90, 90, 15) }), { ...options, mass: 1e-9 }, time, 1);
    expect(largest(mixing_ratio.map((ratio) => ratio - 1))).toBeLessThan(1e-11);
    const { mass_left } = await carry(windOn({ lon: range(0, 21, 3), lat: range(66, 90, 3) }), { ...options, source: [1, 80], settling: 1e-3 * next(), release: "3h", halfLife: "1d" }, time);
    expect(mass_left).toBeGreaterThanOrEqual(0);
  });
  await fc.assert(property, { seed: 3, numRuns: 12 });
});

test("a wind that diverges alike at all levels loses just that part, and the run says how much it was", async () => {
  const rotation = (lon, lat) => [10 * Math.cos(lat * DEGREE), 0];
  const grid = { lon: range(0, 355, 5), lat: range(-90, 90, 5), levels: [850, 500] };
  const [plain, spreading] = [rotation, (lon, lat) => [rotation(lon, lat)[0], 6 * Math.cos(lat * DEGREE)]].map((velocity) => carry(layeredWindOf(velocity, grid), { height: 3000 }, { duration: "2d", step: "2h" }));
  const [a, b] = [await plain, await spreading];
  expect(largest(a.load.map((load, flat) => load - b.load[flat])) / a.load_max).toBeLessThan(1e-9);
  // 6 m/s times the root of 2/3.
  expect([a.text, b.text]).toEqual([expect.stringContaining("changed by 0 m/s"), expect.stringContaining("changed by 4.9 m/s")]);
});

const CLOUD = "exp(-((lon - 10) / 1.5)^2 / 2 - ((pressure - 600) / 50)^2 / 2)";
const meanPressure = ({ mixing_ratio }) => total(mixing_ratio.map((ratio, flat) => ratio * EVEN.levels[Math.floor(flat / 160)])) / total(mixing_ratio);

test("air that converges low down and diverges aloft rises as continuity says", async () => {
  // The divergence is rate (pm - p) / depth, so omega is -rate (ground - p) (p - lid) / (2 depth).
  const [rate, ground, lid] = [2e-5, 1013.25, 213.4];
  const [middle, depth] = [(ground + lid) / 2, ground - lid];
  const wind = layeredWindOf((lon, lat, level) => [((rate * (middle - level)) / depth) * RADIUS * (lon - 10) * DEGREE, 0], EVEN);
  const ends = range(-4, 4, 0.1).map((offset) => [Math.exp(-(offset ** 2) / 2), 600 + 50 * offset]).map(([weight, start]) => [weight, lid + depth / (1 + ((ground - start) / (start - lid)) * Math.exp((rate * DAY) / 2))]);
  const expected = total(ends.map(([weight, end]) => weight * end)) / total(ends.map(([weight]) => weight));
  expect(600 - expected).toBeGreaterThan(150);
  expect(Math.abs(meanPressure(await carry(wind, { height: 0, mass: 1e-9 }, { duration: DAY, step: "30min" }, CLOUD)) - expected)).toBeLessThan(2);
});

test("a given vertical motion is followed, as it changes, and can carry mass through the lid", async () => {
  const wind = layeredWindOf((lon, lat, level, time) => [0, 0, (-0.4 * time) / DAY], { ...EVEN, times: [0, 3 * DAY] });
  const after = (duration) => carry(wind, { height: 0, mass: 1e-9 }, { duration, maxStep: "30min" }, CLOUD);
  expect(Math.abs(meanPressure(await after(DAY)) - (600 - (0.2 * DAY) / 100))).toBeLessThan(2);
  const { mass_left, mass_released } = await after(3 * DAY);
  expect(mass_left / mass_released).toBeGreaterThan(0.999);
});

test("vertical motion through the lowest level does not blow a thin layer away", async () => {
  // Were the lowest 18 hPa to feed this alone, their wind 5 degrees from the middle would be 15 m/s, and over 250 hPa it is 1.
  const wind = layeredWindOf(() => [0, 0, -0.1], { lon: range(0, 20, 1), lat: range(-10, 10, 1), levels: [1000, 990, 900, 700, 500] });
  const { centre_east } = await carry(wind, { source: [15, 0], height: 0 }, { duration: "6h" });
  expect(Math.abs(centre_east - 15)).toBeLessThan(0.3);
});

test("fast settling, strong mixing and thin layers do not shorten the step", async () => {
  const wind = layeredWindOf(() => [10, 0], { ...REGION, levels: [1000, 999, 998, 900, 500] });
  const [slow, fast] = [await carry(wind, { height: 5000 }, { duration: "1d" }), await carry(wind, { height: 5000, settling: 5, verticalDiffusivity: 1000 }, { duration: "1d" })];
  expect(fast.steps).toBe(slow.steps);
  expect([slow.mass_deposited, fast.mass_deposited]).toEqual([0, expect.closeTo(1, 9)]);
});

test("dry deposition empties a mixed boundary layer exponentially, and nothing mixes out of its top", async () => {
  const levels = range(125, 2875, 250).map((height) => standardAir(height).pressure / 100);
  const { mass_aloft, concentration } = await carry(calm({ ...REGION, levels }), { height: [0, 1000], boundaryLayer: [900, 1e4], deposition: 0.01 }, { duration: DAY, step: 300 });
  // The depth that the layer's air would have at the density of its lowest part.
  const depth = (101325 - standardAir(1000).pressure) / (9.81 * standardAir(125).density);
  expect(mass_aloft / Math.exp((-0.01 * DAY) / depth)).toBeCloseTo(1, 2);
  expect(largest(concentration.subarray(4 * 160))).toBe(0);
});

test("a release lies where it is asked to", async () => {
  const start = async (options) => carry(calm(EVEN), options, { steps: 0, step: 1 });
  expect(await start({ height: 4321 })).toMatchObject({ centre_height: expect.closeTo(4321, 6), centre_east: expect.closeTo(10, 6) });
  expect(await start({ pressure: 500 })).toMatchObject({ centre_height: expect.closeTo(standardHeight(5e4), 6), height_spread: expect.closeTo(0, 3) });
  const { centre_height, height_spread } = await start({ height: [8000, 2000] });
  expect([centre_height / 5000, height_spread / (6000 / Math.sqrt(12))]).toEqual([expect.closeTo(1, 2), expect.closeTo(1, 2)]);
});

test("levels that are missing under terrain stop the run, take the mass, or are filled", async () => {
  const wind = layeredWindOf((lon, lat, level) => (level > 800 && lon > 12 && lon < 16 ? [NaN, NaN] : [10, 0]), REGION);
  const run = (options) => carry(wind, { source: [5, 0], pressure: 850, ...options }, { duration: "42h" });
  await refusal(() => run({}), "missing-data", /pressure = 850.*under terrain.*--missing interpolate/);
  expect((await run({ missing: "outside" })).mass_left).toBeGreaterThan(0.99);
  expect((await run({ missing: "interpolate" })).centre_east).toBeGreaterThan(15.5);
  expect((await run({ pressure: 500 })).centre_east).toBeGreaterThan(15.5);
});

test("a step allocates nothing", () => {
  const model = build(layeredWindOf((lon, lat, level) => [10, level / 100], { lon: range(0, 330, 30), lat: range(-90, 90, 20), times: [0, DAY] }), { height: 3000, settling: 0.1, diffusivity: 1e5, halfLife: "1d" });
  const run = simulation(model, { steps: 1e6, interval: 1e9, step: 1e-3 });
  run.advance(1500);
  expectNoAllocation(run);
  model.dispose();
});

test.for([
  [{}, /either --height in metres or --pressure/],
  [{ height: 1, pressure: 900 }, /not both/],
  [{ height: [0, 13000] }, /13000 m is above the wind's top level of 200 hPa. Set --height within 0 to 11\d{3} m/],
  [{ height: -5 }, /under the ground/],
  [{ pressure: 50000 }, /under the ground. Set --pressure within 200 to 1013.25 hPa/],
  [{ height: [1, 2, 3] }, /one number, or two/],
  [{ height: 0, settling: -1 }, /settling.*counts downward/],
  [{ height: 0, settling: 1, diameter: 9 }, /--settling or --diameter, not both/],
  [{ height: 0, particleDensity: 900 }, /Give --diameter/],
  [{ height: 0, diameter: 1e-5 }, /micrometres/],
  [{ height: 0, verticalDiffusivity: -1 }, /verticalDiffusivity/],
  [{ height: 0, boundaryLayer: [300, 50] }, /within the lowest layer/],
  [{ height: 0, scheme: { divergentFlow: true } }, /Leave divergentFlow out/],
  [{ height: 0, scheme: { courantLimit: 1 } }, /at most 0.95/],
  [{ height: 0, wind: { ...calm(), levels: [500, 850] } }, /falling pressures/],
  [{ height: 0, wind: analyticJet() }, /needs a wind with levels/],
])("bad input %# is refused, and returns its memory", async ([options, message]) => {
  const before = runtime.bytesInUse;
  await refusal(() => build(calm(), options), "invalid-option", message);
  expect(runtime.bytesInUse).toBe(before);
});

test("the plume on one level refuses a wind with several", () => refusal(() => plume(runtime, windGrid(calm()), { wind: calm(), source: [10, 0] }), "invalid-option", /Use plume3d/));
