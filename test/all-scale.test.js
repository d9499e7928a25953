import fc from "fast-check";
import { expect, test } from "vitest";
import { FlowSlot } from "../assembly/all-scale/records.js";
import { Space } from "../src/grid/space.js";
import { allScale, boxGrid, simulation } from "../src/index.js";
import { flowForces } from "../src/models/all-scale/flow-forces.js";
import { Profiles } from "../src/models/all-scale/profiles.js";
import { Setting } from "../src/models/all-scale/setting.js";
import { CollocatedOperator } from "../src/numerics/elliptic/collocated.js";
import { engineOf } from "../src/runtime/runtime.js";
import { Workspace } from "../src/runtime/workspace.js";
import { holds } from "./support/problems.js";
import { distance, largest, refusal, sharedRuntime, total } from "./support/tools.js";

const runtime = await sharedRuntime();
const EQUATIONS = ["boussinesq", "anelastic", "pseudo-incompressible", "compressible", "acoustic"];

function stepped(box, options, time) {
  const run = simulation(allScale(runtime, boxGrid(box), options), time);
  run.advance(1e9);
  return run.model;
}

test("the pointwise operator has the inverse that was worked out for it", () => {
  const grid = boxGrid({ x: [0, 4], y: [0, 4], z: [0, 3], nx: 4, ny: 4, nz: 4 });
  Workspace.build(engineOf(runtime), (workspace) => {
    const space = new Space(workspace, grid, () => 0);
    const setting = new Setting(grid, { equations: "boussinesq", coriolis: 1 });
    const forces = flowForces(space, setting, new Profiles(space, setting), false, false);
    const put = (first, values) => values.forEach((value, k) => space.fill((forces.slots[first + k] = space.field()), value));
    // Rotation (0, 1e-4, 1e-4) and the shear of u; minus the gradient of φa; the gradient of Θa.
    put(FlowSlot.Coupling, [0, -1e-4 - 1e-5, 1e-4 + 3e-3, 1e-4, 0, 0, -1e-4, 0, 0]);
    put(FlowSlot.Buoyancy, [0, 1e-3, 9.5]);
    put(FlowSlot.AmbientGradient, [0, -2e-8, 1.2e-5]);
    put(FlowSlot.State, [1, 1, 1, 0]);
    const operator = new CollocatedOperator(space, space.faceField(), true, false);
    forces.assemble(operator.flux, operator.matrixAddress, 600, 2, false);
    const expected = [0.02675954, 0.93915846, 1.01221171].map((value) => expect.closeTo(value, 8));
    expect(operator.flux.components.map((field) => space.read(field)[0])).toEqual(expected);
    expect(operator.matrix.map((row) => total(row.map((field) => space.read(field)[0])))).toEqual(expected);
  });
});

test.for([0.5, 2])("implicit sound is damped as theory has it, at an acoustic number of %d", (s) => {
  const grid = boxGrid({ x: [0, 1600], z: [0, 400], nx: 16, nz: 4, vertical: "periodic" });
  const step = (s * 100) / Math.sin(Math.PI / 8) / Math.sqrt(1.4 * 287 * 300);
  const model = allScale(runtime, grid, { equations: "compressible", gravity: 0, initial: { pressure: "0.01 * cos(pi * x / 800)" }, solver: { tolerance: 2e-14 } });
  const run = simulation(model, { steps: 9, step });
  const [, a, b, c] = [1, 2, 3, 4].map(() => (run.advance(1), model.getField("p_prime")[0]));
  expect(((1 + (s * s) / 2) * c + ((s * s) / 2 - 2) * b + a) / 0.01).toBeCloseTo(0, 5);
});

test.for([{}, { y: [0, 9e5], ny: 3 }])("an inertial oscillation keeps its amplitude, and turns as the trapezoidal rule does: %j", (more) => {
  const windAfter = (steps) => {
    const model = stepped({ x: [0, 9e5], z: [0, 1e3], nx: 3, nz: 3, ...more }, { coriolis: 1e-4, initial: { u: 10 } }, { steps, step: 3000 });
    return ["u", "v"].map((name) => model.getField(name)[0]);
  };
  const [[u1, v1], [u6, v6]] = [windAfter(1), windAfter(6)];
  expect(Math.hypot(u6, v6)).toBeCloseTo(Math.hypot(u1, v1), 12);
  expect(Math.atan2(v6, u6) - Math.atan2(v1, u1)).toBeCloseTo(-5 * 2 * Math.atan(0.15), 12);
});

test.for([0, 3e-3])("a gravity wave converges at second order, with f = %d", (f) => {
  const [k, l, N, U, time] = [Math.PI / 1e4, Math.PI / 5e3, 0.01, 10, 600];
  const omega = Math.sqrt((k * k * N * N + l * l * f * f) / (k * k + l * l));
  const swing = 1 + ((k * k * N * N) / (k * k * N * N + l * l * f * f)) * (Math.cos(omega * time) - 1);
  const errorAt = (n) => {
    const options = { equations: "boussinesq", coriolis: f, ambient: { buoyancyFrequency: N, u: U }, initial: { theta: `1e-5 * cos(${k} * x) * sin(${l} * z)` }, scheme: { nonoscillatory: false } };
    const model = stepped({ x: [0, 2e4], z: [0, 5e3], nx: 2 * n, nz: n + 1 }, options, { duration: time, step: time / 2 / n });
    return distance(model.getField("theta_prime"), model.grid.sample(([z, x]) => 1e-5 * swing * Math.cos(k * (x - U * time)) * Math.sin(l * z)));
  };
  expect(Math.log2(errorAt(24) / errorAt(48))).toBeGreaterThan(1.8);
});

const settings = fc.record({
  equations: fc.constantFrom(...EQUATIONS),
  sides: fc.constantFrom("periodic", "wall", "open"),
  nodes: fc.array(fc.integer({ min: 7, max: 12 }), { minLength: 3, maxLength: 3 }),
  slice: fc.boolean(),
  stretch: fc.constantFrom(1, 3),
  coriolis: fc.constantFrom(0, 1e-3),
});
const boxOf = ({ nodes: [nx, ny, nz], sides, slice }) => ({ x: [0, 4000], z: [0, 3000], nx, nz, sides, ...(slice ? {} : { y: [0, 4000], ny }) });
const optionsOf = ({ equations, stretch, coriolis, slice }) => ({ equations, stretch, coriolis, terrain: `300 * sin(pi * x / 2000 + 1) * ${slice ? 1 : "cos(pi * y / 2000)"}` });

test("rest over any terrain stays rest", () => {
  holds([settings], (drawn) => {
    const model = stepped(boxOf(drawn), { ...optionsOf(drawn), ambient: { buoyancyFrequency: 0.015 }, smagorinsky: 0.2, viscosity: 5 }, { steps: 5, step: 0.1 });
    expect(Math.max(...["u", "v", "w", "theta_prime"].map((name) => largest(model.getField(name))))).toBeLessThan(1e-13);
    model.dispose();
  }, 40);
});

test("any flow leaves a uniform tracer alone, conserves another, and meets its constraint", () => {
  holds([settings], (drawn) => {
    const flow = { ambient: { buoyancyFrequency: 0.01, u: "5 + z / 500", v: 2 }, initial: { theta: "sin(x / 500 + z / 300)" }, tracers: { even: 1, dye: "x * z" }, viscosity: 30, solver: { tolerance: 1e-12 } };
    const model = stepped(boxOf(drawn), { ...optionsOf(drawn), ...flow }, { steps: 8, maxStep: 5 });
    const { divergence_max: divergence = 0, dye_drift: drift = 0, rho_drift: massDrift = 0, w_max: fastest } = model.diagnostics();
    expect(fastest).toBeGreaterThan(0.1);
    expect(largest(model.getField("even").map((value) => value - 1))).toBeLessThan(drawn.equations.match(/^(compressible|acoustic)/) ? 1e-14 : 1e-9);
    expect(divergence).toBeLessThan(1.1e-12);
    expect(Math.max(Math.abs(drift), Math.abs(massDrift))).toBeLessThan(1e-13);
    model.dispose();
  }, 60);
});

test("a ridge along x gives what a ridge along y does, and what a slice does", () => {
  const options = (along, wind) => ({ equations: "compressible", terrain: `400 * exp(-(${along} / 900)^2)`, ambient: { buoyancyFrequency: 0.01, [wind]: "8 + z / 900" }, smagorinsky: 0.3, solver: { tolerance: 1e-13 } });
  const [time, wide, narrow, z] = [{ steps: 15, step: 4 }, [-4e3, 4e3], [0, 1200], { z: [0, 4e3], nz: 11 }];
  const alongX = stepped({ x: wide, y: narrow, nx: 21, ny: 3, ...z, sides: ["open", "periodic"] }, options("x", "u"), time).getField("w");
  const alongY = stepped({ x: narrow, y: wide, nx: 3, ny: 21, ...z, sides: ["periodic", "open"] }, options("y", "v"), time).getField("w");
  const slice = stepped({ x: wide, nx: 21, ...z, sides: "open" }, options("x", "u"), time).getField("w");
  const [a, b] = [alongX.filter((_, flat) => flat % 63 < 21), alongY.filter((_, flat) => flat % 3 === 0)];
  expect(distance(a, b)).toBeLessThan(1e-9);
  expect(distance(slice, a)).toBeLessThan(1e-9);
});

test("the four forms solve the same equations, and outer iterations refine the lagged terms", () => {
  const common = { equations: "compressible", coriolis: 5e-3, ambient: { buoyancyFrequency: 0.01, u: "5 + z / 400", v: "z / 500" }, initial: { theta: "2 * sin(pi * x / 4000) * sin(pi * z / 4000)" } };
  const after = (options, n) => stepped({ x: [0, 8e3], z: [0, 4e3], nx: 2 * n, nz: n + 1 }, { ...common, ...options }, { duration: 200, step: 50 / n }).getField("v");
  for (const options of [{ form: "gb" }, { form: "is" }, { form: "gbis" }, { outerIterations: 2 }]) {
    const [coarse, fine] = [12, 24].map((n) => distance(after(options, n), after({}, n)));
    expect(fine, JSON.stringify(options)).toBeGreaterThan(0);
    expect(fine, JSON.stringify(options)).toBeLessThan(Math.min(coarse / 1.8, 0.01));
  }
});

test("viscosity, eddies and absorbers damp a shear flow at their rates", () => {
  const box = { x: [0, 30], z: [0, 1000], nx: 3, nz: 101 };
  const lossOf = (options, level) => {
    const model = stepped(box, { equations: "boussinesq", initial: { u: "0.01 * cos(pi * z / 1000)" }, ...options }, { steps: 10, step: 0.1 });
    return 1 - model.getField("u")[3 * level] / (0.01 * Math.cos((Math.PI * level) / 100));
  };
  const k = Math.PI / 1000;
  expect(lossOf({ viscosity: 20 }, 25) / (20 * k * k)).toBeCloseTo(1, 2);
  // With K = l² |∂u/∂z| the loss is twice that of a constant K.
  expect(lossOf({ smagorinsky: 0.2 }, 25) / (2 * 4 * 0.01 * k * Math.SQRT1_2 * k * k)).toBeCloseTo(1, 2);
  expect(lossOf({ smagorinsky: 0.2, ambient: { buoyancyFrequency: 0.01 } }, 25)).toBeCloseTo(0, 14);
  expect(lossOf({ absorber: { top: 400, rate: 0.01 } }, 80)).toBeCloseTo(1 - Math.exp(-0.005), 5);
});

test("the start is potential flow over a low, wavy ground", () => {
  const k = Math.PI / 1000;
  const model = stepped({ x: [0, 2000], z: [0, 3000], nx: 64, nz: 97 }, { equations: "boussinesq", terrain: `sin(${k} * x)`, ambient: { u: 10 } }, { steps: 0, step: 1 });
  expect(distance(model.getField("w"), model.grid.sample(([z, x]) => 10 * k * Math.cos(k * x) * Math.exp(-k * z)))).toBeLessThan(0.01);
});

test("a physical tolerance follows the flow's own scale, and the residual can be kept", () => {
  const run = (peak, solver) => stepped({ x: [-4e3, 4e3], z: [0, 4e3], nx: 40, nz: 21 }, { terrain: `${peak} * exp(-(x / 900)^2)`, ambient: { u: 10 }, solver: { preconditioner: "line-jacobi", keepResidual: true, ...solver } }, { steps: 5, step: 8 });
  const [high, low] = [300, 3].map((peak) => largest(run(peak, { stopping: "physical" }).getField("residual")));
  expect(high).toBeLessThan(1e-5);
  expect(low).toBeLessThan(high / 20);
  expect(largest(run(300, { tolerance: 1e-11 }).getField("residual"))).toBeCloseTo(0.55e-11, 11);
});

test("flat cells do not hold adaptive steps far below the wind's", () => {
  const options = { terrain: "1500 * exp(-(x / 5e4)^2)", ambient: { buoyancyFrequency: 0.01, u: 10 }, smagorinsky: 0.2, stretch: 10 };
  const run = simulation(allScale(runtime, boxGrid({ x: [-3e5, 3e5], z: [0, 1e4], nx: 60, nz: 31 }), options), { duration: "3h", interval: "3h" });
  run.advance(1e9);
  expect(run.steps).toBeLessThan(200);
});

const SLICE = { x: [-2e3, 2e3], z: [0, 3e3], nx: 41, nz: 11, sides: "open" };
const sounding = (heights) => ({ heights, theta: heights.map(() => 300), u: heights.map(() => 5), v: heights.map(() => 0), pressure: 1e5 });

test.for([
  [{ terrain: "900 * exp(-(x / 200)^2)" }, "invalid-array", /slope of .*over the limit.* in cell \[0, \d+\].*Smooth it/],
  [{ terrain: "3100 - abs(x)" }, "invalid-array", /reaches the lid at 3000 m, in cell \[0, 20\].*Raise the lid/],
  [{ sounding: sounding([0, 2000]) }, "missing-data", /too shallow: it ends at 2000 m.*Lower the lid/],
  [{ sounding: sounding([0, 4000, 3500]) }, "invalid-array", /out of order: 3500 m follows 4000 m/],
  [{ ambient: { theta: 20 } }, "invalid-option", /atmosphere ends at 2050 m/],
  [{ ambient: { u: "x" } }, "invalid-option", /in z alone/],
  [{ form: "gb" }, "invalid-option", /only under rotation/],
  [{ outerIterations: 2 }, "invalid-option", /no effect/],
  [{ tracers: { theta: 1 } }, "invalid-option", /taken/],
  [{ terrain: "300 * exp(-(x / 500)^2)", ambient: { u: 9 }, solver: { preconditioner: "none", maxIterations: 5 } }, "not-converged", /in cell \[.*Try another preconditioner/],
])("what cannot be run says where and what to try: %#", ([options, code, message]) => refusal(() => stepped(SLICE, options, { steps: 1, step: 1 }), code, message));
