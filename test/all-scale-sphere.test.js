import fc from "fast-check";
import { expect, test } from "vitest";
import { allScale, readTerrain, simulation, sphereGrid, terrainOnGrid } from "../src/index.js";
import { PRECONDITIONERS } from "../src/numerics/elliptic/options.js";
import { dataFile } from "./support/outside.js";
import { holds } from "./support/problems.js";
import { distance, largest, refusal, sharedRuntime } from "./support/tools.js";

const runtime = await sharedRuntime();
const [RADIUS, DEGREE] = [6_371_000, Math.PI / 180];
const globe = (ny, nz, more) => ({ nx: 2 * ny, ny, nz, z: [0, 12_000], ...more });

function stepped(sphere, options, time) {
  const run = simulation(allScale(runtime, sphereGrid(sphere), options), time);
  run.advance(1e9);
  return run.model;
}

const settings = fc.record({
  equations: fc.constantFrom("boussinesq", "anelastic", "pseudo-incompressible", "compressible"),
  form: fc.constantFrom("ref", "is", "gb", "gbis"),
  deep: fc.boolean(),
  rows: fc.integer({ min: 5, max: 9 }),
  map: fc.constantFrom(undefined, { x: { refinement: 1.5, centre: 100 }, y: { refinement: 1.4, centre: -20 } }),
});
const optionsOf = ({ equations, form, deep, map }) => ({ equations, form: /^[ba]/.test(equations) ? form.replace(/^gb$/, "ref").replace("gb", "") : form, deep, map, stretch: 2 });

test("a balanced jet stays as it is, in every set of equations and form", () => {
  holds([settings], (drawn) => {
    const model = stepped(globe(drawn.rows, 6), { ...optionsOf(drawn), ambient: { atmosphere: "ullrich" } }, { steps: 4, step: 1800 });
    expect(Math.max(...["v", "w", "theta_prime"].map((name) => largest(model.getField(name))))).toBeLessThan(1e-9);
    expect(model.diagnostics().u_max).toBeGreaterThan(10);
    model.dispose();
  }, 16);
});

test("flow over mountains and poles keeps a uniform tracer, conserves another, and meets its constraint", () => {
  holds([settings], (drawn) => {
    const flow = { terrain: "900 * (1 + cos(lat * deg) * sin(lon * deg))", ambient: { buoyancyFrequency: 0.01, u: "5 + z / 900" }, initial: { v: "9 * sin(lon * deg)" }, tracers: { even: 1, dye: "lat > 30" }, viscosity: 20, solver: { tolerance: 1e-12 } };
    const model = stepped(globe(drawn.rows, 6), { ...optionsOf(drawn), ...flow }, { steps: 5, maxStep: 900 });
    const { divergence_max: divergence = 0, dye_drift: drift, rho_drift: massDrift = 0 } = model.diagnostics();
    expect(largest(model.getField("even").map((value) => value - 1))).toBeLessThan(1e-10);
    expect(divergence).toBeLessThan(1.1e-12);
    expect(Math.max(Math.abs(drift), Math.abs(massDrift))).toBeLessThan(1e-14);
    model.dispose();
  }, 16);
});

// Trajectories are straight in longitude and latitude, which costs order near the poles.
test.for([["mpdata", 1.7], ["semi-lagrangian", 1.4]])("solid rotation over the poles is steady, and converges with %s", ([method, order]) => {
  const initial = { u: "40 * sin(lat * deg) * cos(lon * deg)", v: "-40 * sin(lon * deg)" };
  const errorAt = (rows) => {
    const model = stepped(globe(rows, 3), { equations: "boussinesq", rotation: 0, initial, scheme: { method } }, { duration: 20_000, interval: 20_000, step: 1e5 / rows ** 2 });
    const exact = model.grid.sample(([, , lon]) => -40 * Math.sin(lon * DEGREE));
    const areas = model.cellAreas();
    return Math.sqrt(model.getField("v").reduce((sum, v, flat) => sum + areas[flat] * (v - exact[flat]) ** 2, 0) / areas.reduce((a, b) => a + b));
  };
  const [coarse, fine] = [12, 24].map(errorAt);
  expect(fine).toBeLessThan(0.1);
  expect(Math.log2(coarse / fine)).toBeGreaterThan(order);
});

test("a Rossby-Haurwitz wave drifts at its exact speed", () => {
  // ψ = -a² ω sin φ + a² K cos⁴φ sin φ cos 4λ, whose pattern turns at (28 ω - 2 Ω) / 30.
  const [omega, K, time] = [7.848e-6, 2e-6, 86_400];
  const define = { c: "cos(lat * deg)", s: "sin(lat * deg)" };
  const initial = { u: `${RADIUS * K} * c^3 * (4 * s^2 - c^2) * cos(4 * lon * deg)`, v: `${-4 * RADIUS * K} * c^3 * s * sin(4 * lon * deg)` };
  const model = stepped(globe(48, 3, { z: [0, 100] }), { equations: "boussinesq", define, initial: { ...initial, u: `${RADIUS * omega} * c + ${initial.u}` } }, { duration: time, step: 900 });
  const v = model.getField("v");
  const [sine, cosine] = [Math.sin, Math.cos].map((wave) => model.grid.sample(([, lat, lon]) => -Math.sign(lat) * wave(4 * lon * DEGREE)).reduce((sum, weight, flat) => sum + weight * v[flat], 0));
  expect(-Math.atan2(cosine, sine) / 4 / time / ((28 * omega - 2 * 7.29212e-5) / 30)).toBeCloseTo(1, 1);
});

test("in a deep atmosphere the Earth's rotation can be taken as a wind", () => {
  // Solid rotation on a planet at rest is rest on a turning one, which only the deep forces all together make true.
  const [radius, rate] = [60_000, 2e-4];
  const common = { equations: "boussinesq", deep: true, start: "as-given", solver: { tolerance: 1e-11 } };
  const warm = "0.1 * sin(pi * z / 12000) * cos(lat * deg)^2";
  const gapAt = (rows) => {
    const [turning, still] = [{ rotation: rate, initial: { theta: warm } }, { rotation: 0, initial: { theta: warm, u: `${rate} * (${radius} + z) * cos(lat * deg)` } }].map((options) => stepped(globe(rows, 1 + rows / 2, { radius }), { ...common, ...options }, { steps: rows, step: 300 / rows }));
    const wind = turning.grid.sample(([z, lat]) => rate * (radius + z) * Math.cos(lat * DEGREE));
    // The rows beside the poles converge at first order only: 0.16, 0.10 and 0.07 with 14, 28 and 42 rows.
    const inBand = turning.grid.sample(([, lat]) => Number(Math.abs(lat) < 60));
    return distance(...[still.getField("u").map((speed, flat) => speed - wind[flat]), turning.getField("u")].map((u) => u.filter((_, flat) => inBand[flat])));
  };
  const [coarse, fine] = [14, 28].map(gapAt);
  expect(fine).toBeLessThan(Math.min(0.04, coarse / 3));
});

test("every preconditioner gives the same flow", () => {
  const results = PRECONDITIONERS.filter((name) => !["none", "explicit"].includes(name)).map((preconditioner) => {
    const model = stepped(globe(8, 7), { ambient: { atmosphere: "jablonowski" }, initial: { theta: "cos(lat * deg) * sin(lon * deg + z / 3000)" }, solver: { preconditioner, tolerance: 1e-10, restart: 8 } }, { steps: 2, step: 900 });
    return model.getField("v");
  });
  for (const v of results.slice(1)) expect(distance(v, results[0])).toBeLessThan(1e-4);
});

test("Held-Suarez forcing brakes the lowest wind in a day, and relaxes θ in 40 days aloft", () => {
  const model = stepped(globe(8, 13, { z: [0, 24_000] }), { rotation: 0, heldSuarez: true, ambient: { theta: "200 * exp(2 * z / 49000) - 9" }, initial: { u: "0.001 * cos(lat * deg)" } }, { steps: 1, step: 60 });
  const [u, theta] = ["u", "theta_prime"].map((name) => model.getField(name));
  expect((1 - u[64] / (0.001 * Math.cos(11.25 * DEGREE))) / (60 / 86_400)).toBeCloseTo(1, 2);
  expect(theta.at(-1) / ((9 * 60) / 40 / 86_400)).toBeCloseTo(1, 2);
});

test("the Earth's orography lands where it belongs, and the air flows over it", async (context) => {
  const grid = sphereGrid(globe(24, 9, { z: [0, 20_000] }));
  const terrain = terrainOnGrid(await readTerrain(dataFile(context, "terrain/etopo60.cdf")), grid);
  const at = (lat, lon) => terrain[Math.floor((lat + 90) / 7.5) * 48 + Math.round(lon / 7.5)];
  expect([at(33, 88) > 2500, at(-80, 80) > 2500, at(0, 200) < 5, Math.min(...terrain)]).toEqual([true, true, true, 0]);
  const run = simulation(allScale(runtime, grid, { equations: "compressible", terrain, ambient: { atmosphere: "ullrich" } }), { duration: "12h", maxStep: 1800 });
  run.advance(1e9);
  expect(run.model.diagnostics().u_max).toBeLessThan(50);
  expect(Math.min(...run.model.getField("ps"))).toBeLessThan(70_000);
});

test.for([
  [{ nx: 9 }, {}, /nx must be even on a sphere/],
  [{}, { coriolis: 1e-4 }, /coriolis is for a box/],
  [{}, { ambient: { v: 3 } }, /No northward wind is balanced/],
  [{}, { terrain: "t / 9", equations: "compressible" }, /A grid that moves needs .* soundproof/],
  [{ z: [0, 40_000] }, {}, /atmosphere ends at 30700 m, under the lid.*Lower the lid/],
  [{}, { map: { y: "lat * 1.3" } }, /map.y folds at node 0/],
])("what cannot be run on a sphere says why: %#", ([sphere, options, message]) => refusal(() => stepped(globe(6, 5, sphere), options, { steps: 1, step: 1 }), /folds/.test(message) ? "invalid-array" : "invalid-option", message));
