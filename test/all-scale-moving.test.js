import fc from "fast-check";
import { expect, test } from "vitest";
import { allScale, boxGrid, createRuntime, simulation } from "../src/index.js";
import { holds } from "./support/problems.js";
import { distance, largest, refusal, sharedRuntime } from "./support/tools.js";

const runtime = await sharedRuntime();

function stepped(box, options, time) {
  const run = simulation(allScale(runtime, boxGrid(box), options), time);
  run.advance(1e9);
  return run.model;
}

const offOne = (values) => largest(values.map((value) => value - 1));

test.for(["open", "periodic"])("a uniform wind stays uniform under a moving refinement, with %s sides", (sides) => {
  const map = { x: { refinement: 2, centre: "300 * sin(2 * pi * t / 100)" }, y: { refinement: "1.5 + sin(t / 9) / 3" } };
  const model = stepped({ x: [-1e3, 1e3], y: [-900, 900], z: [0, 400], nx: 21, ny: 8, nz: 5, sides }, { equations: "boussinesq", map, ambient: { u: 9, v: -4 }, tracers: { even: 1 } }, { steps: 200, step: 0.5 });
  expect(offOne(model.getField("u").map((u) => u / 9))).toBeLessThan(1e-12);
  expect(largest(model.getField("w"))).toBeLessThan(1e-12);
  expect(offOne(model.getField("even"))).toBeLessThan(1e-13);
});

test("however the grid moves, a uniform tracer stays uniform, another is conserved, and the mass follows the geometry", () => {
  const settings = fc.record({
    equations: fc.constantFrom("boussinesq", "anelastic", "pseudo-incompressible"),
    sides: fc.constantFrom("periodic", "wall", "open"),
    nodes: fc.array(fc.integer({ min: 9, max: 13 }), { minLength: 3, maxLength: 3 }),
    slice: fc.boolean(),
    stretch: fc.constantFrom(1, 3),
    scheme: fc.constantFrom({}, {}, { method: "semi-lagrangian" }),
    lid: fc.constantFrom(undefined, "3000 + 90 * cos(pi * x / 2000) * sin(t / 40)"),
    map: fc.constantFrom(undefined, { x: { refinement: "1.3 + 0.2 * sin(t / 50)", centre: "2000 + t" } }, { x: "x + 90 * sin(pi * x / 2000) * sin(t / 30)" }),
  });
  holds([settings], ({ nodes: [nx, ny, nz], sides, slice, ...drawn }) => {
    const flow = { terrain: "150 * cos(pi * x / 1000) * sin(t / 30)", ambient: { buoyancyFrequency: 0.01, u: sides === "wall" ? 0 : "5 + z / 500" }, tracers: { even: 1, dye: "x * z" }, viscosity: 30 };
    const model = stepped({ x: [0, 4000], z: [0, 3000], nx, nz, sides, ...(slice ? {} : { y: [0, 4000], ny }) }, { ...drawn, ...flow }, { steps: 12, step: 2 });
    const { dye_drift: drift = 0, mass_mismatch: mismatch, w_max: fastest } = model.diagnostics();
    expect(fastest).toBeGreaterThan(1);
    expect(offOne(model.getField("even"))).toBeLessThan(1e-14);
    expect(Math.abs(drift)).toBeLessThan(1e-14);
    expect(mismatch).toBeLessThan(0.05);
    model.dispose();
  }, 20);
});

test("a ground that ripples drives the potential flow of theory, to second order", () => {
  const [k, omega, depth, time] = [Math.PI / 1000, 0.1, 1000, 20];
  const errorAt = (n) => {
    const model = stepped({ x: [0, 2000], z: [0, depth], nx: 2 * n, nz: n + 1 }, { equations: "boussinesq", terrain: `0.01 * sin(${k} * x - ${omega} * t)`, solver: { tolerance: 1e-13 } }, { duration: time, step: time / n });
    const wave = (shape) => model.grid.sample(([z, x]) => (0.01 * omega * shape(k * (depth - z), k * x - omega * time)) / Math.sinh(k * depth));
    expect(model.diagnostics().mass_mismatch).toBeLessThan(1e-4 / n ** 2);
    return Math.max(distance(model.getField("w"), wave((up, phase) => -Math.sinh(up) * Math.cos(phase))), distance(model.getField("u"), wave((up, phase) => -Math.cosh(up) * Math.sin(phase))));
  };
  const [coarse, fine] = [16, 32].map(errorAt);
  expect(fine).toBeLessThan(0.01);
  expect(Math.log2(coarse / fine)).toBeGreaterThan(1.8);
});

test.for(["mpdata", "semi-lagrangian"])("a gravity wave under a moving refinement converges at second order with %s", (method) => {
  const [k, l, N, U, time] = [Math.PI / 1e4, Math.PI / 5e3, 0.01, 10, 600];
  const swing = Math.cos((N * k * time) / Math.hypot(k, l));
  const errorAt = (n) => {
    const options = { equations: "boussinesq", map: { x: { refinement: 1.5, centre: "5000 + 8 * t" } }, ambient: { buoyancyFrequency: N, u: U }, initial: { theta: `1e-5 * cos(${k} * x) * sin(${l} * z)` }, scheme: { method, nonoscillatory: false }, solver: { tolerance: 1e-13 } };
    const model = stepped({ x: [0, 2e4], z: [0, 5e3], nx: 2 * n, nz: n + 1 }, options, { duration: time, step: time / 2 / n });
    const [x, z] = [model.getField("x_true"), model.getField("height")];
    return distance(model.getField("theta_prime"), z.map((height, flat) => 1e-5 * swing * Math.cos(k * (x[flat % x.length] - U * time)) * Math.sin(l * height)));
  };
  expect(Math.log2(errorAt(24) / errorAt(48))).toBeGreaterThan(1.8);
});

test("stratified air stays at rest, to second order, while a refinement slides over a mountain", () => {
  const restless = (n) => {
    const options = { map: { x: { refinement: 2, centre: "3 * t - 500" } }, terrain: "400 * exp(-(x / 1500)^2)", ambient: { buoyancyFrequency: 0.01 } };
    const model = stepped({ x: [-6e3, 6e3], z: [0, 4e3], nx: 2 * n + 1, nz: n + 1, sides: "wall" }, options, { duration: 300, step: 120 / n });
    const [theta, heights] = [model.getField("theta"), model.getField("height")];
    expect(distance(theta, heights.map((z) => 300 * Math.exp((1e-4 * z) / 9.81)))).toBeLessThan(1e-4);
    return Math.max(largest(model.getField("u")), largest(model.getField("w")));
  };
  // The ground rises under the nodes at up to 0.7 m/s.
  const [coarse, fine] = [24, 48].map(restless);
  expect(fine).toBeLessThan(0.007);
  expect(Math.log2(coarse / fine)).toBeGreaterThan(1.7);
});

test("an Alfvén wave moves at B / √(μρ), and converges at second order", () => {
  const [density, k, time] = [1e5 / (287 * 300), Math.PI / 32, 8];
  const perTesla = 1 / Math.sqrt(4e-7 * Math.PI * density);
  const errorAt = (nx) => {
    const options = { equations: "boussinesq", gravity: 0, magnetic: { x: 2 / perTesla, y: `${0.01 / perTesla} * sin(${k} * x)`, z: `${0.01 / perTesla} * cos(${k} * x)` }, initial: { v: `-0.01 * sin(${k} * x)`, w: `-0.01 * cos(${k} * x)` } };
    const model = stepped({ x: [0, 64], z: [0, 300], nx, nz: 3, vertical: "periodic" }, options, { duration: time, step: 16 / nx });
    const [by, bz] = ["by", "bz"].map((name) => model.getField(name)[0] * perTesla);
    return { speed: Math.atan2(-by, bz) / (k * time), error: distance(model.getField("v"), model.grid.sample(([, x]) => -0.01 * Math.sin(k * (x - 2 * time)))) };
  };
  const [coarse, fine] = [32, 64].map(errorAt);
  expect(Math.abs(fine.speed / 2 - 1)).toBeLessThan(0.01);
  expect(Math.log2(coarse.error / fine.error)).toBeGreaterThan(1.8);
});

test("a weak field is made solenoidal in f32 too", async () => {
  const options = { equations: "boussinesq", gravity: 0, magnetic: { x: "1e-3 * sin(pi * x / 32)", z: "1e-3 * cos(pi * x / 32)" }, initial: { u: "sin(pi * z / 32)", w: "cos(pi * x / 16)" } };
  const single = await createRuntime({ precision: "f32" });
  const run = simulation(allScale(single, boxGrid({ x: [0, 64], z: [0, 64], nx: 32, nz: 32, vertical: "periodic" }), options), { steps: 20, step: 0.2 });
  run.advance(20);
  expect(0.2 * run.model.diagnostics().magnetic_divergence).toBeLessThan(1e-5);
  single.dispose();
});

test("a shear winds up a weak field at its own rate", () => {
  const model = stepped({ x: [0, 90], z: [0, 100], nx: 3, nz: 64, vertical: "periodic" }, { equations: "boussinesq", gravity: 0, magnetic: { z: 1e-9 }, initial: { u: "sin(pi * z / 50)" } }, { steps: 10, step: 2 });
  expect(distance(model.getField("bx"), model.grid.sample(([z]) => 1e-9 * 20 * (Math.PI / 50) * Math.cos((Math.PI * z) / 50)))).toBeLessThan(0.002);
});

test("the ground's drag takes from the air the momentum that it should", () => {
  const model = stepped({ x: [0, 900], z: [0, 40], nx: 3, nz: 21 }, { equations: "boussinesq", ambient: { u: 10 }, surfaceDrag: 0.01, viscosity: 9 }, { steps: 10, step: 0.001 });
  const [u, areas] = [model.getField("u"), model.cellAreas()];
  expect(u.reduce((sum, speed, flat) => sum + (10 - speed) * areas[flat], 0) / (900 * 0.01 * 100 * 0.01)).toBeCloseTo(1, 2);
});

test.for(["anelastic", "pseudo-incompressible", "compressible"])("a moist bubble rains, keeps its water, and leaves the air round it at rest: %s", (equations) => {
  const box = { x: [-15e3, 15e3], z: [0, 12e3], nx: 30, nz: 17 };
  const options = { equations, moist: true, ambient: { theta: "300 + z / 300", vapour: "0.015 * exp(-z / 2200)" } };
  expect(largest(stepped(box, options, { steps: 3, step: 15 }).getField("w"))).toBe(0);
  const bubble = "exp(-(x / 3000)^2 - ((z - 1500) / 1200)^2)";
  const model = stepped(box, { ...options, initial: { theta: `2 * ${bubble}`, vapour: `0.006 * ${bubble}` } }, { duration: "40min", maxStep: 15 });
  const { water_drift: drift, rainfall_max: rainfall, qv_min, qc_min, qr_min } = model.diagnostics();
  expect(Math.abs(drift)).toBeLessThan(1e-13);
  expect(rainfall).toBeGreaterThan(1);
  expect(Math.min(qv_min, qc_min, qr_min)).toBeGreaterThan(-1e-17);
});

test("vapour lifts air as the warmth of the same density does", () => {
  const [box, shape] = [{ x: [-4e3, 4e3], z: [0, 3e3], nx: 20, nz: 13 }, "exp(-(x / 900)^2 - ((z - 900) / 500)^2)"];
  for (const equations of ["anelastic", "compressible"]) {
    const [moist, warm] = [{ vapour: `1e-4 * ${shape}` }, { theta: `300 * 1e-4 * (1 / 0.622 - 1) * ${shape}` }].map((initial) => stepped(box, { equations, moist: true, initial, solver: { tolerance: 1e-12 } }, { steps: 10, step: 9 }).getField("w"));
    expect(distance(moist, warm)).toBeLessThan(0.01);
  }
});

test("means are taken along x and over the time from their start", () => {
  const run = simulation(allScale(runtime, boxGrid({ x: [0, 9e5], z: [0, 1e3], nx: 3, nz: 3 }), { coriolis: 1e-3, initial: { u: 10 }, averageFrom: 2000 }), { duration: 4000, step: 5 });
  run.advance(1e9);
  expect(run.model.getField("u_zonal")[0]).toBeCloseTo(5 * (Math.sin(4) - Math.sin(2)), 1);
});

test("the jolts of avalanches do not grow at the inflow", () => {
  const box = { x: [20, 220], y: [-40, 40], z: [0, 40], nx: 41, ny: 16, nz: 13, sides: ["open", "periodic"] };
  const terrain = "8.5 * cos(pi * min(1, sqrt((2.4 * max(0, x - 120))^2 + min(0, x - 120)^2 + 2 * y^2) / 50) / 2)^2";
  const options = { equations: "boussinesq", gravity: 0, terrain, sand: { acceleration: 14_400 }, ambient: { u: 11 }, smagorinsky: 0.165, surfaceDrag: 0.01, absorber: { sides: 25, rate: 2 }, solver: { tolerance: 1e-5 } };
  // If the inflow copies the forces of the end nodes, the upward wind there reaches several m/s.
  expect(largest(stepped(box, options, { duration: 90, courant: 0.5 }).getField("w").filter((_, flat) => flat % 41 < 8))).toBeLessThan(0.3);
});

const SLICE = { x: [-100, 100], z: [0, 40], nx: 41, nz: 11, sides: "open" };
const pile = "9 * exp(-(x / 20)^2)";

test.for([
  [{}, { map: { x: "x + t * 9 * sin(x / 9)" } }, "invalid-array", /^Step \d+, .*map.x folds at node \d+ \(even x = .*weaker refinement/],
  [{}, { map: { x: { kind: "nest", refinement: 2, centre: 95 } } }, "invalid-option", /nest leaves the domain/],
  [{}, { map: { x: "x + z" } }, "invalid-option", /a formula in x and t alone/],
  [{}, { terrain: `t * ${pile} / 2` }, "invalid-array", /ground has come within .* of the lid in cell \[20\] \(x = 0\). Raise the lid/],
  [{ sides: "wall" }, { terrain: `t * ${pile} / 9` }, "invalid-array", /changed the volume of the closed box.*Open the sides/],
  [{}, { terrain: `t * ${pile}`, equations: "compressible" }, "invalid-option", /soundproof equations/],
  [{}, { terrain: `t + ${pile}`, sand: {} }, "invalid-option", /Sand moves the ground itself/],
  [{}, { terrain: pile, sand: { floor: 2 } }, "invalid-option", /depth of the sand must be 0 or more/],
  [{}, { moist: true }, "invalid-option", /Moist air needs/],
  [{}, { deep: true }, "invalid-option", /deep is for a sphere/],
])("what cannot be run says where and what to try: %#", ([box, options, code, message]) => refusal(() => stepped({ ...SLICE, ...box }, { equations: "boussinesq", ...options }, { duration: 20, maxStep: 0.05 }), code, message));
