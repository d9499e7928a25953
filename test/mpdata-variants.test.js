// The variants that run pass by pass: their orders, their invariants, and the hooks.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cartesianGrid, lonLatGrid, mpdata, runCase, shallowWater, simulation, transport } from "../src/index.js";
import { onRanks, outcomeOf } from "./support/mpi.js";
import { SCHEMES, holds, problems, randomProblem, solve } from "./support/problems.js";
import { distance, largest, refusal, sharedRuntime, total } from "./support/tools.js";

const runtime = await sharedRuntime();
const gauge = { variableSign: "infinite-gauge" };
const plain = { nonoscillatory: false, variableSign: "none" };
const linear = { nonoscillatory: false, ...gauge };
const full = { fullThirdOrder: true };

const torus = (cells, axes = 1) => cartesianGrid({ shape: new Array(axes).fill(cells), bounds: new Array(axes).fill([0, 2 * Math.PI]) });
const line = (cells, boundary) => cartesianGrid({ shape: [cells], boundary });
const uniform = (cells, courant) => [new Array(cells + 1).fill(courant)];

function after(grid, options, time) {
  const model = transport(runtime, grid, options);
  simulation(model, { interval: time.duration, ...time }).advance(1e9);
  return model;
}

/** The order at which the rms error of `exact` falls from `cells` to twice as many. `optionsOn` may depend on the grid. */
function orderOf(cells, gridOf, exact, optionsOn, timeOf = (count) => ({ duration: 1, step: 1 / count })) {
  const [coarse, fine] = [cells, 2 * cells].map((count) => {
    const grid = gridOf(count);
    const { field, ...options } = typeof optionsOn === "function" ? optionsOn(grid) : optionsOn;
    const model = after(grid, { ...options, fields: { tracer: { initial: exact, exact, ...field } } }, timeOf(count));
    const error = model.diagnostics().tracer_rms_error;
    model.dispose();
    return error;
  });
  return Math.log2(coarse / fine);
}

function expectOrder(found, order, above = 0.1) {
  expect(found).toBeGreaterThan(order - 0.1);
  expect(found).toBeLessThan(order + above);
}

describe("orders", () => {
  const NAMES = ["x", "y", "z"];
  /** G, ψ and a divergent flow that solve the equation on any number of axes (Waruszewski et al. 2018). */
  const manufactured = (axes) => ({
    exact: NAMES.slice(0, axes).map((x) => `(2 + sin(${x}) * sin(t))`).join(" * "),
    jacobian: `exp(${NAMES.slice(0, axes).map((x) => `cos(${x})`).join(" + ")})`,
    flow: Object.fromEntries(NAMES.slice(0, axes).map((x, axis) => ["uvw"[axis], `cos(t) / (2 + sin(${x}) * sin(t))`])),
  });

  test.for([[1, 128], [2, 32], [3, 12]].flatMap(([axes, cells]) => [
    [axes, "flux divergence", 2, cells, { ...plain, fluxDivergence: true }],
    [axes, "full third order", 3, cells, { ...plain, ...full }],
    [axes, "the same in the gauge", 3, cells, { ...linear, ...full }],
    [axes, "the same by time differences", 3, cells, { ...plain, ...full, timeDifferences: true }],
  ]))("on %i axes in varying flow, %s has order %i", ([axes, , order, cells, scheme]) => {
    const { exact, ...problem } = manufactured(axes);
    // Third order is approached from above: on two axes 3.3, 3.2, 3.1 and 3.05 from 16 to 256 cells.
    expectOrder(orderOf(cells, (count) => torus(count, axes), exact, { ...problem, scheme }), order, order === 3 && axes > 1 ? 0.6 : 0.1);
  });

  test("third order holds with a flow and a Jacobian that are given at cell centres", () => {
    const options = (grid) => ({
      jacobian: grid.sample(([x]) => Math.exp(Math.cos(x))),
      flow: { u: (t) => grid.sample(([x]) => Math.cos(t) / (2 + Math.sin(x) * Math.sin(t))) },
      scheme: { ...plain, ...full },
    });
    expect(orderOf(64, torus, manufactured(1).exact, options)).toBeGreaterThan(2.9);
  });

  test("and with a stream function, whose flow still has no divergence", () => {
    // A cellular flow that is carried along x, and a tracer that is constant on its streamlines.
    const problem = { flow: { streamFunction: "sin(x - t) * sin(2 * y) / 2 - y" }, scheme: { ...linear, ...full } };
    expect(orderOf(32, (count) => torus(count, 2), "2 + sin(x - t) * sin(2 * y)", problem)).toBeGreaterThan(2.9);
    const extremes = [];
    const afterPass = ({ pass, getField }) => pass === 1 && extremes.push(largest(getField("tracer").map((value) => value - 1)));
    after(torus(12, 2), { ...problem, fields: { tracer: { initial: 1 } }, hooks: { afterPass } }, { duration: 0.05, step: 0.05 });
    expect(extremes[0]).toBeLessThan(1e-15);
  });

  test.for([["fixed", (count) => ({ duration: 1, step: 1 / count })], ["adaptive", () => ({ duration: 1 })]])("and in a flow that follows the field, with %s steps", ([, timeOf]) => {
    // Burgers' equation before its shock, by fixed-point iteration along the characteristics.
    const wave = (x) => `1 + 0.2 * sin(${x})`;
    const exact = Array.from({ length: 24 }).reduce((guess) => wave(`x - t * (${guess})`), "1");
    expect(orderOf(128, torus, exact, { flow: { u: "tracer / 2" }, scheme: { ...plain, ...full } }, timeOf)).toBeGreaterThan(2.9);
  });

  test("and on a sphere, away from its poles", () => {
    const exact = "2 + sin((lon - lat * t / 2) * deg) * exp(-(lat / 15)^2)";
    const band = (count) => lonLatGrid({ shape: [count, 2 * count], radius: 1 });
    expect(orderOf(32, band, exact, { flow: { u: "lat * deg / 2 * cos(lat * deg)" }, scheme: { ...plain, ...full } })).toBeGreaterThan(2.9);
  });

  const fourth = { ...linear, thirdOrder: true, fourthOrder: true };
  test.for([
    ["the fourth-order terms", 1, 4, fourth],
    ["the fourth-order terms", 2, 4, fourth],
    ["the double pass", 1, 2, { ...plain, doublePass: true }],
    ["the double pass with third-order terms", 1, 3, { ...plain, doublePass: true, thirdOrder: true }],
    ["compensated sums", 2, 2, { ...plain, compensatedSums: true }],
    ["no cross terms", 2, 1, { ...plain, crossTerms: false }],
    ["the upwind filter", 1, 1, { ...plain, upwindEvery: 4 }],
  ])("in uniform flow, %s on %i axes: order %i", ([, axes, order, scheme]) => {
    const [exact, flow] = axes === 1 ? ["2 + sin(x - 2 * t)", { u: 2 }] : ["2 + sin(x - 2 * t) * cos(y + t)", { u: 2, v: -1 }];
    expectOrder(orderOf(axes === 1 ? 128 : 48, (count) => torus(count, axes), exact, { flow, scheme }), order);
  });

  const diffusive = (count) => ({ duration: 1, step: 16 / count ** 2 });
  test.for([
    [1, "2 + sin(x - t) * exp(-0.3 * t)", 0.3, { u: 1 }, 64],
    [2, "2 + sin(x - t) * cos(y) * exp(-0.3 * t)", [0.1, 0.2], { u: 1 }, 32],
    [3, "2 + sin(x - t) * cos(y) * cos(z) * exp(-0.3 * t)", 0.1, { u: 1 }, 12],
  ])("diffusion on %i axes is of second order when the step falls with the square of the cell", ([axes, exact, diffusivity, flow, cells]) => {
    expectOrder(orderOf(cells, (count) => torus(count, axes), exact, { field: { diffusivity }, flow, scheme: plain }, diffusive), 2, axes === 3 ? 0.4 : 0.15);
  });

  test("diffusion knows the metric of a sphere, and a diffusivity that varies", () => {
    const sphere = (count) => lonLatGrid({ shape: [count, 2 * count], radius: 2 });
    const harmonic = "2 + (sin(lat * deg) + cos(lat * deg) * cos(lon * deg)) * exp(-t / 2)";
    expect(orderOf(6, sphere, harmonic, { field: { diffusivity: 1 } }, () => ({ duration: 0.2 }))).toBeGreaterThan(1.8);
    const varying = { diffusivity: "(2 + cos(x)) / 9", source: "2 * sin(x) * (1 + cos(x)) / 9" };
    expect(orderOf(32, torus, "2 + sin(x)", { field: varying }, diffusive)).toBeGreaterThan(1.9);
  });

  test("an extrapolated edge keeps second order where the field leaves, and an open one does not", () => {
    const order = (edge) => orderOf(100, (count) => cartesianGrid({ shape: [count], bounds: [[0, 1]], boundary: [["inflow", edge]] }), "max(0, x - t)^4", { flow: { u: 1 }, scheme: linear }, (count) => ({ duration: 0.3, step: 0.3 / count }));
    expect(order("extrapolated")).toBeGreaterThan(1.9);
    expect(order("open")).toBeLessThan(1.6);
  });
});

const VARIANTS = [
  { fluxDivergence: true, passes: 3 },
  { fluxDivergence: true, variableSign: "abs", nonoscillatory: true },
  full,
  { ...full, ...gauge, nonoscillatory: true },
  { ...full, timeDifferences: true, nonoscillatory: true },
  { compensatedSums: true, passes: 4, nonoscillatory: true },
  { compensatedSums: true, passes: 1 },
  { upwindEvery: 2, thirdOrder: true },
];
const CLOSED = ["periodic", "wall", "rigid"];
const edgesOf = (kinds) => fc.array(fc.constantFrom(...kinds), { minLength: 3, maxLength: 3 });
const within = (problem, edges) => ({ ...problem, boundary: problem.shape.map((cells, axis) => (cells < 3 ? "periodic" : edges[axis])) });

describe("properties", () => {
  test("pass by pass, every usual variant has the bits of the fused sweep, on any edges", () => {
    const schemes = [...SCHEMES, { recursive: true }, { recursive: true, variableSign: "abs", nonoscillatory: true }];
    holds([problems({}, schemes), edgesOf([...CLOSED, "open", "inflow"])], (drawn, edges) => {
      const problem = within(drawn, edges);
      expect(solve(runtime, { ...problem, hooks: { afterPass() {} } })).toEqual(solve(runtime, problem));
    });
    const polar = { ...randomProblem({ shape: [8, 5, 3], options: { passes: 3, nonoscillatory: true, thirdOrder: true }, seed: 1, weighted: true }), boundary: ["periodic", "polar", "wall"] };
    expect(solve(runtime, { ...polar, hooks: { afterPass() {} } })).toEqual(solve(runtime, polar));
  });

  test("the variants have the same bits on any threads and build", async () => {
    const others = [await sharedRuntime({ threads: 3 }), await sharedRuntime({ backend: "ts" })];
    const single = await sharedRuntime({ precision: "f32" });
    holds([problems({}, VARIANTS), edgesOf([...CLOSED, "open", "inflow", "extrapolated"])], (drawn, edges) => {
      const problem = within(drawn, edges);
      const expected = solve(runtime, problem);
      for (const other of others) expect(solve(other, problem)).toEqual(expected);
      expect(distance(solve(single, problem), expected)).toBeLessThan(1e-4);
    }, 50);
  });

  test("they conserve, and rough fields with zeros keep their sign", () =>
    holds([problems({}, VARIANTS), edgesOf(["periodic", "wall"])], (drawn, edges) => {
      const problem = within(drawn, edges);
      const result = solve(runtime, problem);
      const mass = (values) => total(values.map((value, flat) => value * (problem.g?.[flat] ?? 1)));
      expect(Math.abs(mass(result) - mass(problem.initial))).toBeLessThan(1e-12);
      if (!problem.options.variableSign) expect(Math.min(...result)).toBeGreaterThan(-1e-15);
    }));

  test("with the limiter they make no new extremum", () =>
    holds([problems({ solenoidal: true }, VARIANTS.filter(({ nonoscillatory }) => nonoscillatory))], (problem) => {
      const result = solve(runtime, problem);
      expect(Math.min(...result)).toBeGreaterThan(Math.min(...problem.initial) - 1e-14);
      expect(Math.max(...result)).toBeLessThan(Math.max(...problem.initial) + 1e-14);
    }, 60));

  test("the double pass keeps the sign of a spike, and more of its height", () => {
    const spike = (options) => solve(runtime, { shape: [40], options, courant: uniform(40, 0.5), initial: Array.from({ length: 40 }, (_, i) => Number(i > 3 && i < 8)), steps: 40 });
    expect(Math.min(...spike({ doublePass: true }))).toBeGreaterThanOrEqual(0);
    expect(largest(spike({ doublePass: true }))).toBeGreaterThan(largest(spike({})));
  });

  test("in single precision, compensated sums move a ripple that plain sums lose", async () => {
    const single = await sharedRuntime({ precision: "f32" });
    const initial = Array.from({ length: 32 }, (_, i) => Math.fround(300 + Math.sin((2 * Math.PI * i) / 32)));
    const run = (on, compensatedSums) => solve(on, { shape: [32], options: { ...gauge, compensatedSums }, courant: uniform(32, 2 ** -14), initial, steps: 4000 });
    const expected = run(runtime, false);
    expect(distance(run(single, false), expected)).toBeGreaterThan(1e-4);
    expect(distance(run(single, true), expected)).toBeLessThan(1e-7);
  });

  test("extrapolated edges carry a slope exactly, also through corners", () => {
    const grid = cartesianGrid({ shape: [5, 4, 6], boundary: "extrapolated" });
    const exact = "-3 + (x - t) - (y + t / 2) + 2 * (z - t / 4)";
    const model = after(grid, { flow: { u: 1, v: -0.5, w: 0.25 }, fields: { tracer: { initial: exact, exact } } }, { duration: 0.5, step: 0.25 });
    expect(model.diagnostics().tracer_max_error).toBeLessThan(1e-11);
    expect(model.diagnostics()).not.toHaveProperty("tracer_drift");
  });

  test.for([1, -1])("round-off does not grow to the other sign where the flow enters an extrapolated edge: %i", (sign) => {
    const grid = cartesianGrid({ shape: [30, 16], spacing: 200, boundary: [["inflow", "extrapolated"], "extrapolated"] });
    const tracer = { initial: `${sign} * (x < 200 and abs(y - 1600) < 200)`, source: `${sign} / 99 * exp(-((x - 1e3)^2 + (y - 1600)^2) / 2e4)` };
    const values = after(grid, { flow: { u: 5, v: "2 * sin(t / 300)" }, fields: { tracer }, scheme: full }, { duration: 3600 }).getField();
    expect(Math.min(...values.map((value) => sign * value))).toBeGreaterThan(-1e-15);
  });

  test("extrapolated and open edges give the same bits on three ranks", async (context) => {
    const common = { model: "transport", flow: { u: "1 + sin(y + t) / 3", v: "cos(x) / 2" }, time: { duration: 2 } };
    const fields = { tracer: { initial: "2 + sin(x / 3 + y / 2)", diffusivity: 0.05 } };
    const cases = [
      { ...common, fields, grid: { shape: [19, 5], boundary: "extrapolated" }, scheme: { thirdOrder: true, fourthOrder: true } },
      { ...common, fields, grid: { shape: [4, 19, 3], boundary: ["extrapolated", ["open", "extrapolated"], "open"] }, scheme: { ...full, timeDifferences: true } },
    ];
    const found = await onRanks(context, 3, cases.map((given) => [given, {}]));
    for (const [index, given] of cases.entries()) expect(found[index]).toEqual(outcomeOf(await runCase(given)));
  });
});

describe("hooks", () => {
  test("come in order, and see each pass with its fluxes", () => {
    const solver = mpdata(runtime, line(4), { fields: 2 });
    const calls = [];
    let before;
    solver.setField([1, 2, 4, 3], 1);
    solver.advance(1, {
      beforeStep: ({ step }) => (solver.setCourant(uniform(4, 0.25)), calls.push(`step ${step}`)),
      beforeField: ({ field }) => ((before = solver.getField(field)), calls.push(`field ${field}`)),
      afterPass({ field, pass, getFlux }) {
        const [flux, now] = [getFlux(0), solver.getField(field)];
        expect(now).toEqual(before.map((value, i) => value - (flux[i + 1] - flux[i])));
        if (field === 1 && pass === 1) expect([...now]).toEqual([1.5, 1.75, 3.5, 3.25]);
        before = now;
        calls.push(`pass ${pass}`);
      },
      afterStep: ({ step }) => calls.push(`done ${step}`),
    });
    expect(calls).toEqual(["step 1", "field 0", "pass 1", "pass 2", "field 1", "pass 1", "pass 2", "done 1"]);
  });

  test("may set a field between passes, and a flow that is too fast is caught", async () => {
    const solver = mpdata(runtime, line(3));
    solver.setCourant(uniform(3, 0.5));
    solver.setField([1, 0, 0]);
    solver.advance(1, { afterPass: ({ pass }) => pass === 1 && solver.setField([7, 7, 7]) });
    expect([...solver.getField()]).toEqual([7, 7, 7]);
    await refusal(() => solver.advance(5, { beforeStep: ({ step }) => solver.setCourant(uniform(3, 0.3 * step)) }), "courant-exceeded", /1\.2 in cell.*Before step 4/);
  });

  test("of the model do what the formulas of a case do, and the budget allows for them", async () => {
    const problem = { flow: { u: 1 }, fields: { tracer: { initial: "sin(x)^2" } } };
    const formulas = { beforeStep: "tracer + t / 64", afterPass: "min(tracer, 0.75)", afterStep: "max(tracer, t / 8)" };
    const hooks = {
      beforeStep: ({ time, getField, setField }) => setField("tracer", getField("tracer").map((value) => value + time / 64)),
      afterPass: ({ field, getField, setField }) => setField(field, getField(field).map((value) => Math.min(value, 0.75))),
      afterStep: ({ time, dt, getField, setField }) => setField("tracer", getField("tracer").map((value) => Math.max(value, (time + dt) / 8))),
    };
    const time = { duration: 3, step: 0.25 };
    const byFunctions = after(line(9), { ...problem, hooks }, time).diagnostics();
    const { diagnostics } = await runCase({ model: "transport", grid: { shape: [9] }, ...problem, fields: { tracer: { ...problem.fields.tracer, ...formulas } }, time });
    expect(byFunctions).toMatchObject({ tracer_min: diagnostics.tracer_min, tracer_max: 0.75, tracer_total: diagnostics.tracer_total });
    expect(Math.abs(byFunctions.tracer_drift)).toBeLessThan(1e-14);
    expect(diagnostics).not.toHaveProperty("tracer_drift");
  });
});

describe("refusals", () => {
  const square = cartesianGrid({ shape: [4, 4] });
  const flowing = (options) => {
    const solver = mpdata(runtime, line(4), options);
    solver.setCourant(uniform(4, 0.5));
    return solver;
  };
  const diffusing = (field) => transport(runtime, line(4), { fields: { tracer: field } });

  test.for([
    [{ ...full, passes: 3 }, /needs 2 passes, not 3/],
    [{ ...full, thirdOrder: true }, /fullThirdOrder does not go with thirdOrder/],
    [{ ...full, fluxDivergence: false }, /builds on the flux-divergence form/],
    [{ fluxDivergence: true, divergentFlow: true }, /Leave divergentFlow out/],
    [{ fluxDivergence: true, recursive: true }, /does not go with recursive/],
    [{ fluxDivergence: true, passes: 1 }, /fluxDivergence acts on corrective passes/],
    [{ timeDifferences: true }, /fullThirdOrder, which is not set/],
    [{ faceFlow: "two-point" }, /fullThirdOrder, which is not set/],
    [{ fourthOrder: true, thirdOrder: true }, /in the infinite gauge/],
    [{ fourthOrder: true, ...gauge }, /Set thirdOrder or fullThirdOrder/],
    [{ doublePass: true }, /one axis, not 2. Use recursive/],
    [{ crossTerms: false, recursive: true }, /cannot be dropped with recursive/],
    [{ upwindEvery: 1 }, /upwindEvery must be a whole number/],
  ])("%j", ([options, message]) => refusal(() => mpdata(runtime, square, options), "invalid-option", message));

  test.for([
    [() => flowing({ doublePass: true, ...gauge }), /no meaning in the infinite gauge/],
    [() => flowing({ crossTerms: false }), /no effect on one axis/],
    [() => mpdata(runtime, torus(4, 3), { ...gauge, thirdOrder: true, fourthOrder: true }), /one or two axes/],
    [() => flowing().setCourant(uniform(4, 0.5), uniform(4, 0)), /Only fullThirdOrder/],
    [() => flowing().setDiffusion(-1), /diffusion must be/],
    [() => flowing().advance(1, { afterSteps() {} }), /Did you mean "afterStep"/],
    [() => flowing().advance(1, { async afterStep() {} }), /cannot wait/],
    [(solver = flowing()) => solver.advance(1, { afterStep: () => solver.advance(1) }), /must not call advance/],
    [() => mpdata(runtime, line(2, "extrapolated")), /at least 3 cells/],
    [() => shallowWater(runtime, line(4, "extrapolated"), { initial: { h: 1 } }), /Only mpdata and transport/],
    [() => diffusing({ diffusivity: "x - 2" }), /falls to -2/],
    [() => diffusing({ diffusivity: "t" }), /must not depend on the time/],
    [() => diffusing({ diffusivity: [1, 2] }), /one for each axis/],
  ])("of an option: %#", ([action, message]) => refusal(() => action(), "invalid-option", message));

  test("diffusion needs one sign, and a step that is short enough", async () => {
    await refusal(() => diffusing({ diffusivity: 1, initial: "x - 2" }), "invalid-array", /changes sign.*Add a constant/);
    const solver = flowing();
    solver.setField([0, 1, 0, 0]);
    solver.setDiffusion(0.3);
    await refusal(() => solver.advance(1), "courant-exceeded", /1\.1, over the limit of 1: 0\.5 of the flow and 0\.6 of diffusion/);
    solver.setCourant(uniform(4, 0));
    await refusal(() => solver.advance(1), "courant-exceeded", /1\.2 in cell \[1\].*stands for diffusion/);
  });
});
