import { expect, test } from "vitest";
import { cartesianGrid, lonLatGrid, shallowWater, simulation, transport } from "../src/index.js";
import { distance, largest, refusal, sharedRuntime, total } from "./support/tools.js";

const runtime = await sharedRuntime();

async function finished(model, options) {
  await simulation(model, options).run();
  return model;
}

/** The order at which the rms error falls from `cells` to twice as many. */
async function orderOf(cells, run) {
  const [coarse, fine] = [await run(cells), await run(2 * cells)].map((model) => model.diagnostics().tracer_rms_error);
  return Math.log2(coarse / fine);
}

const ring = (cells) => cartesianGrid({ shape: [cells], bounds: [[0, 1]] });
const unlimited = { nonoscillatory: false };

test.for([["trapezoidal", 2], ["euler-before", 1], ["euler-after", 1]])("%s sources are of order %i", async ([sourceScheme, expected]) => {
  const exact = "(2 + sin(2 * pi * (x - t))) * exp(-sin(t))";
  const options = { fields: { tracer: { initial: exact, exact, source: "-cos(t) * tracer" } }, flow: { u: 1 }, scheme: unlimited, sourceScheme };
  expect(await orderOf(200, (cells) => finished(transport(runtime, ring(cells), options), { duration: 1, step: 0.25 / cells }))).toBeCloseTo(expected, 1);
});

test("the two Euler schemes add the source on either side of the move", async () => {
  const after = (sourceScheme) => finished(transport(runtime, cartesianGrid({ shape: [3] }), { fields: { tracer: { source: [1, 0, 0] } }, flow: { u: 1 }, sourceScheme }), { steps: 1, step: 1 });
  expect([...(await after("euler-before")).getField()]).toEqual([0, 1, 0]);
  expect([...(await after("euler-after")).getField()]).toEqual([1, 0, 0]);
});

test.for([
  ["a formula", () => "cos(3 * t)"],
  ["a function", (cells) => (time) => new Array(cells).fill(Math.cos(3 * time))],
])("a wind that changes in time, given as %s, keeps second order with adaptive steps", async ([, wind]) => {
  const exact = "2 + sin(2 * pi * (x - sin(3 * t) / 3))";
  const run = (cells) => finished(transport(runtime, ring(cells), { fields: { tracer: { initial: exact, exact } }, flow: { u: wind(cells) }, scheme: unlimited }), { duration: 0.4, interval: 0.4, courant: 0.3 });
  expect(await orderOf(200, run)).toBeGreaterThan(1.9);
});

test("divergent flow keeps second order, and needs its term for that", async () => {
  // In u = x the density at x comes from x exp(-t), thinned by exp(-t).
  const exact = "exp(-t) * exp(-30 * (x * exp(-t))^2)";
  const run = (divergentFlow) => (cells) => {
    const grid = cartesianGrid({ shape: [cells], bounds: [[-3, 3]], boundary: "open" });
    return finished(transport(runtime, grid, { fields: { tracer: { initial: exact, exact } }, flow: { u: "x" }, scheme: { ...unlimited, divergentFlow } }), { duration: 0.5, step: 1 / cells });
  };
  expect(await orderOf(800, run(undefined))).toBeGreaterThan(1.9);
  expect(await orderOf(800, run(false))).toBeLessThan(1.3);
});

test("a flow that follows a field solves Burgers' equation", async () => {
  const grid = ring(400);
  const start = (x) => 1 + 0.2 * Math.sin(2 * Math.PI * x);
  const model = await finished(transport(runtime, grid, { fields: { u: { initial: grid.centres(0).map(start) } }, flow: { u: "u / 2" } }), { duration: 0.3 });
  const alongCharacteristic = (x) => Array.from({ length: 60 }).reduce((u) => start(x - 0.3 * u), 1);
  expect(distance(model.getField(), grid.centres(0).map(alongCharacteristic))).toBeLessThan(1e-4);
});

test.for([
  ["a plane with a density", cartesianGrid({ shape: [17, 13], bounds: [[0, 1], [0, 1]], boundary: "wall" }), "sin(pi * x) * sin(pi * y) * cos(t)", "1 + x"],
  ["a sphere", lonLatGrid({ shape: [16, 30], radius: 1 }), "cos(lat * deg) * sin(lon * deg)", undefined],
])("a stream function on %s leaves a uniform field alone, and conserves another", async ([, grid, streamFunction, jacobian]) => {
  const fields = { uniform: { initial: 3 }, tracer: { initial: grid.sample(([a, b]) => Math.sin(5 * a + b)) } };
  const model = await finished(transport(runtime, grid, { fields, flow: { streamFunction }, jacobian }), { duration: 1 });
  expect(largest(model.getField().map((value) => value - 3))).toBeLessThan(1e-13);
  expect(distance(model.getField("tracer"), fields.tracer.initial)).toBeGreaterThan(0.1);
  expect(Math.abs(model.diagnostics().tracer_drift)).toBeLessThan(1e-14);
});

test("a stream function has the sign that is documented", async () => {
  const grid = cartesianGrid({ shape: [6, 5], boundary: "open" });
  const run = async (flow) => (await finished(transport(runtime, grid, { fields: { tracer: { initial: "x * y" } }, flow }), { steps: 3, step: 0.2 })).getField();
  expect(distance(await run({ streamFunction: "2 * x - y" }), await run({ u: 1, v: 2 }))).toBeLessThan(1e-14);
});

test("a source too stiff for the trapezoidal rule stops the run", () => {
  const model = transport(runtime, ring(4), { fields: { tracer: { initial: 1, source: "-2.1 * tracer" } } });
  return refusal(() => finished(model, { steps: 2, step: 1 }), "not-converged", /Step 1.*source of tracer.*shorter time step/);
});

test("a source that blows up stops the run with the field and the place", () => {
  const model = transport(runtime, ring(4), { fields: { calm: {}, tracer: { initial: "x > 0.8", source: "1e200 * tracer" } }, sourceScheme: "euler-after" });
  return refusal(() => finished(model, { steps: 9, step: 1 }), "non-finite", /Step 2, 1 s into the run: tracer is not finite in cell \[3\] \(x = 0\.875\)/);
});

test("a dam break matches Stoker's solution", async () => {
  const grid = cartesianGrid({ shape: [800], bounds: [[-1, 1]], boundary: "wall" });
  const model = await finished(shallowWater(runtime, grid, { initial: { h: "x < 0 ? 2 : 1" }, gravity: 1 }), { duration: 0.4 });
  // The state between the rarefaction and the bore, from the jump conditions for depths 2 and 1.
  const middle = (name) => total(model.getField(name).subarray(350, 500)) / 150;
  expect(middle("h")).toBeCloseTo(1.453841, 3);
  expect(middle("u")).toBeCloseTo(0.416921, 2);
  expect(Math.abs(model.diagnostics().h_drift)).toBeLessThan(1e-14);
});

test("small waves in still water neither grow nor fade", async () => {
  const spread = async (predictor) => {
    const model = await finished(shallowWater(runtime, ring(200), { initial: { h: "1 + 0.01 * exp(-(60 * (x - 0.5))^2)" }, predictor }), { steps: 10_000 });
    return Math.sqrt(total(model.getField().map((h) => (h - 1) ** 2)));
  };
  // All of the energy is in the surface at the start, and half of it later.
  expect((await spread()) / (0.01 * Math.sqrt((200 / 60) * Math.sqrt(Math.PI / 2)))).toBeCloseTo(Math.SQRT1_2, 0.7);
  expect(await spread("extrapolation")).toBeGreaterThan(0.2);
});

test.for(["force", "extrapolation"])("shallow water is of second order with the predictor %s", async (predictor) => {
  const depths = async (cells) => {
    const initial = { h: "1 + 0.2 * sin(2 * pi * x)", u: "0.7 + 0.3 * cos(2 * pi * x)" };
    return (await finished(shallowWater(runtime, ring(cells), { initial, gravity: 1, predictor, scheme: unlimited }), { duration: 0.1, step: 0.1 / cells })).getField();
  };
  // The middle one of three cells lies on the coarse cell's centre.
  const [a, b, c] = [await depths(50), await depths(150), await depths(450)];
  const change = (coarse, fine) => distance(coarse, fine.filter((_, cell) => cell % 3 === 1));
  expect(Math.log(change(a, b) / change(b, c)) / Math.log(3)).toBeGreaterThan(1.9);
});

test("a lake over an uneven bed stays at rest", async () => {
  const grid = cartesianGrid({ shape: [15, 11], boundary: "wall" });
  const model = await finished(shallowWater(runtime, grid, { define: { hill: "exp(-((x - 7)^2 + (y - 5)^2) / 9)" }, bottom: "hill", initial: { h: "2 - hill" } }), { duration: 5 });
  expect(model.diagnostics().velocity_max).toBeLessThan(1e-13);
});

test("adaptive steps are not held up by the film at a drying front", async () => {
  const grid = cartesianGrid({ shape: [120, 120], bounds: [[-6, 6], [-6, 6]], boundary: "open" });
  const run = simulation(shallowWater(runtime, grid, { initial: { h: "max(0, 1 - x^2 - y^2)" }, gravity: 1 }), { duration: 3 });
  await run.run();
  expect(run.steps).toBeLessThan(200);
  expect(run.model.diagnostics().h_max * 19).toBeCloseTo(1, 1);
  expect(run.model.diagnostics().h_min).toBeGreaterThan(-1e-8);
});

test.for([
  [() => transport(runtime, ring(4), { fields: { tracer: {} }, flow: { v: 1 } }), /flow.v has no axis/],
  [() => transport(runtime, ring(4), { fields: { tracer: { inflow: 1 } } }), /no effect/],
  [() => transport(runtime, ring(4), { fields: { tracer: {} }, sourceScheme: "euler-after" }), /no effect/],
  [() => transport(runtime, ring(4), { fields: { time: {} } }), /taken in the output/],
  [() => shallowWater(runtime, ring(4), { initial: { h: 1 }, scheme: { variableSign: "none" } }), /Momentum changes sign/],
  [() => simulation(transport(runtime, ring(4), { fields: { tracer: {} } }), {}), /needs an end/],
  [() => simulation(transport(runtime, ring(4), { fields: { tracer: {} } }), { duration: "5 fortnights" }), /written like 90s/],
  [() => simulation(transport(runtime, ring(4), { fields: { tracer: {} } }), { steps: 1, step: 1, courant: 0.5 }), /Give one of the two/],
])("an option that cannot act is refused: %#", ([action, message]) => refusal(action, "invalid-option", message));
