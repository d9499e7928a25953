import { describe, expect, test } from "vitest";
import { Space } from "../src/grid/space.js";
import { adaptiveTransport, cartesianGrid, lonLatGrid, mpdata, plot, runCase, simulation, transport } from "../src/index.js";
import { Lattice } from "../src/models/adaptive/lattice.js";
import { Nodes } from "../src/models/adaptive/nodes.js";
import { resolveMotion } from "../src/models/adaptive/options.js";
import { Variational } from "../src/models/adaptive/variational.js";
import { cellsUnder, movedNodes } from "../src/plot/moved-cells.js";
import { engineOf } from "../src/runtime/runtime.js";
import { Workspace } from "../src/runtime/workspace.js";
import { contentsOf, distance, largest, random, refusal, scratchFolder, sharedRuntime, total } from "./support/tools.js";

const runtime = await sharedRuntime();
const PLAIN = { nonoscillatory: false, variableSign: "none" };
const SCHEMES = [{}, { passes: 1 }, PLAIN, { passes: 3, thirdOrder: true }, { recursive: true }, { ...PLAIN, recursive: true, thirdOrder: true }];
const unitGrid = (shape, boundary = "periodic") => cartesianGrid({ shape, boundary, bounds: shape.map(() => [0, 1]) });
const seeds = (count) => Array.from({ length: count }, (_, seed) => seed + 1);

function ran(grid, options, time) {
  const model = adaptiveTransport(runtime, grid, options);
  simulation(model, { interval: time.duration ?? 1e3, ...time }).advance(1e6);
  return model;
}

/** The nodes of a plane, by their indices along x and y. */
function nodesOf(model) {
  const [columns, rows] = model.grid.shape;
  const turned = (values) => Float64Array.from(values, (_, flat) => values[(flat % columns) * rows + Math.floor(flat / columns)]);
  const { xs, ys } = movedNodes(columns, ["x_low", "x_high", "y_low", "y_high"].map((name) => turned(model.getField(name))), [[0, 1], [0, 1]]);
  return (i, j) => [xs[j * (columns + 1) + i], ys[j * (columns + 1) + i]];
}

/** From the corners alone. */
function sizesOf(model) {
  const { shape, cells } = model.grid;
  if (shape.length === 1) return model.getField("x_high").map((high, cell) => high - model.getField("x_low")[cell]);
  const node = nodesOf(model);
  return new Float64Array(cells).map((_, flat) => {
    const [i, j] = [Math.floor(flat / shape[1]), flat % shape[1]];
    const ring = [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)];
    return total(ring.map(([x, y], k) => x * ring[(k + 1) % 4][1] - y * ring[(k + 1) % 4][0])) / 2;
  });
}

function randomProblem(seed) {
  const next = random(seed);
  const pick = (choices) => choices[Math.floor(next() * choices.length)];
  const plane = seed % 3 > 0;
  const shape = plane ? [7 + Math.floor(8 * next()), 7 + Math.floor(8 * next())] : [9 + Math.floor(40 * next())];
  const boundary = shape.map(() => pick(["periodic", "inflow", "wall"]));
  const shift = (own, other) => `0.05 * sin(2 * pi * ${own}) * sin(${9 * next()} * t + 1)${plane ? ` * cos(2 * pi * ${other})` : ""}`;
  const wave = (name, axis) => (boundary[axis] === "wall" ? `sin(pi * ${name})` : `sin(2 * pi * ${name} + ${next()})`);
  return {
    grid: unitGrid(shape, boundary),
    blob: `exp(-((x - ${0.3 + 0.4 * next()})^2${plane ? ` + (y - ${0.3 + 0.4 * next()})^2` : ""}) / 0.02)`,
    motion: seed % 2 ? { shiftX: shift("x", "y"), ...(plane && { shiftY: shift("y", "x") }) } : { gain: 20 * next() },
    scheme: SCHEMES[Math.floor(seed / 3) % SCHEMES.length],
    solenoidal: plane ? { streamFunction: `${wave("x", 0)} * ${wave("y", 1)} * cos(t) / 5` } : { u: boundary[0] === "wall" ? 0 : "cos(t)" },
    divergent: { u: `0.3 + ${wave("x", 0)}`, ...(plane && { v: wave("y", 1) }) },
    inflow: boundary.includes("inflow") ? { inflow: 1 } : {},
  };
}

describe.for(seeds(18))("on random moving grid %i", (seed) => {
  const { grid, blob, motion, scheme, solenoidal, divergent, inflow } = randomProblem(seed);

  test.for(["conservative", "advective"])("a uniform field stays uniform in the %s form", (form) => {
    const model = ran(grid, { fields: { blob: { initial: blob }, one: { initial: 1, ...inflow } }, flow: divergent, motion, scheme, form }, { steps: 25, maxStep: 0.02 });
    expect(model.diagnostics().cell_size_max).toBeGreaterThan(1.01);
    expect(largest(model.getField("one").map((value) => value - 1))).toBeLessThan(1e-13);
  });

  test("a flow without divergence conserves the integral over the cells' true areas, and keeps the sign", () => {
    const model = adaptiveTransport(runtime, grid, { fields: { q: { initial: blob, ...inflow } }, flow: solenoidal, motion, scheme });
    const integral = () => total(sizesOf(model).map((size, flat) => size * model.getField("q")[flat]));
    const before = integral();
    simulation(model, { steps: 25, maxStep: 0.02, interval: 1 }).advance(25);
    const { q_outflow = 0, q_expansion, q_min } = model.diagnostics();
    expect(distance(model.cellAreas(), sizesOf(model))).toBeLessThan(1e-13);
    expect(Math.abs(integral() + q_outflow - before)).toBeLessThan(1e-14);
    expect(Math.abs(q_expansion)).toBeLessThan(1e-14);
    expect(q_min).toBeGreaterThan(-1e-15);
  });
});

test.for(["conservative", "advective"])("a grid that goes with the flow leaves the field as it is at any step, in the %s form", (form) => {
  const options = { fields: { q: { initial: "x < 0.4 and y > 0.3" } }, flow: { u: 3, v: -2 }, motion: { shiftX: "3 * t + sin(2 * pi * y) / 20", shiftY: "-2 * t" }, form };
  const [before, after] = [0, 3].map((steps) => ran(unitGrid([12, 9]), options, { steps, step: 0.77, interval: 7.7 }).getField());
  expect(distance(after, before)).toBeLessThan(1e-12);
});

test.for(SCHEMES)("a static grid gives what the transport model gives with %j", (scheme) => {
  const [grid, time] = [unitGrid([14, 11], ["inflow", "periodic"]), { steps: 12, step: 0.01 }];
  const options = { fields: { q: { initial: "exp(-9 * (x - y)^2)", inflow: 0.5 } }, flow: { streamFunction: "x * cos(t) + sin(2 * pi * y) / 9" }, scheme };
  const fixed = transport(runtime, grid, options);
  simulation(fixed, time).advance(12);
  expect(distance(ran(grid, { ...options, motion: { type: "static" } }, time).getField(), fixed.getField())).toBeLessThan(1e-12);
});

test.for([
  ["a divergent flow on a line", [200], { u: "sin(2 * pi * x) / pi" }, "2 + cos(2 * atan(tan(pi * x) * exp(-2 * t)))", { shiftX: "sin(2 * pi * x) * sin(9 * t) / 20" }],
  ["a plane", [40, 32], { u: 1, v: -0.5 }, "2 + sin(2 * pi * (x - t)) * sin(2 * pi * (y + t / 2))", { shiftX: "sin(2 * pi * (x + y)) * sin(9 * t) / 25", shiftY: "cos(2 * pi * x) * t / 9" }],
])("the conservative form is of second order in %s", ([, shape, flow, exact, motion]) => {
  const [coarse, fine] = [1, 2].map((factor) => {
    const options = { fields: { q: { initial: exact, exact } }, flow, motion, scheme: PLAIN };
    return ran(unitGrid(shape.map((cells) => cells * factor)), options, { duration: 0.3, step: 0.15 / shape[0] / factor }).diagnostics().q_rms_error;
  });
  expect(Math.log2(coarse / fine)).toBeCloseTo(2, 1);
});

test.for([[[30]], [[9, 8]]])("a field that is flat but for round-off leaves a grid of %j even", ([shape]) => {
  const { cell_size_min, cell_size_max } = ran(unitGrid(shape, "inflow"), { fields: { q: { initial: "sin(9 * x)^2 + cos(9 * x)^2", inflow: 1 } }, flow: { u: 1 } }, { steps: 5 }).diagnostics();
  expect(cell_size_max - cell_size_min).toBeLessThan(1e-13);
});

test.for(seeds(3))("on a line every cell gets the same share of the weight, seed %i", (seed) => {
  const [cells, gain, next] = [37, 30, random(seed)];
  const q = Array.from({ length: cells }, next);
  const at = (values, k) => values[Math.max(0, Math.min(cells - 1, k))];
  const monitor = q.map((here, k) => (cells * Math.abs(at(q, k + 1) - at(q, k - 1))) / 2 + cells ** 2 * Math.abs(at(q, k + 1) - 2 * here + at(q, k - 1)));
  const smooth = monitor.map((here, k) => (at(monitor, k - 1) + 2 * here + at(monitor, k + 1)) / 4);
  const weights = smooth.map((value) => 1 + gain * ((value - Math.min(...smooth)) / (Math.max(...smooth) - Math.min(...smooth))) ** 0.25);
  const integralTo = (x) => total(weights.map((weight, k) => weight * Math.max(0, Math.min(1, x * cells - k))));
  const model = adaptiveTransport(runtime, unitGrid([cells], "wall"), { fields: { q: { initial: q } }, motion: { gain, smoothing: 1, rounds: 1 } });
  expect(distance(model.getField("x_high").map(integralTo), q.map((_, k) => (total(weights) * (k + 1)) / cells))).toBeLessThan(1e-12);
});

test.for([{ volume: 5 }, { volume: 1, orthogonality: 8 }])("on a plane the settled grid is a minimum of the functional with %j", (factors) => {
  const [n, { volume, orthogonality = 0 }] = [48, factors];
  const weight = (x, y) => 2.5 + 1.5 * Math.sin(2 * Math.PI * (x + y)) * Math.cos(2 * Math.PI * y);
  const shifts = Workspace.build(engineOf(runtime), (workspace) => {
    const space = new Space(workspace, unitGrid([n, n]), () => 0);
    const [lattice, weights] = [new Lattice(space), space.field()];
    const [now, target, generator] = [new Nodes(lattice), space.faceField(), new Variational(lattice, resolveMotion({ ...factors, leastSweeps: 20 }, [n, n], ["q"]))];
    for (let round = 0; round < 60; round++) {
      const [xs, ys] = [0, 1].map((axis) => now.coordinates(axis, "centre"));
      space.writeUnchecked(weights, xs.map((x, flat) => weight(x, ys[flat])));
      generator.generate(target, now, weights);
      lattice.scale(now.shift, 1, target);
    }
    return now.shift.components.map((field) => space.read(field, [n + 1, n + 1]));
  });
  const functional = (shiftAt) => {
    let sum = 0;
    for (let flat = 0; flat < n * n; flat++) {
      const [i, j] = [Math.floor(flat / n), flat % n];
      const [[x, a, b], [y, c, d]] = [0, 1].map((axis) => {
        const [p, q, r, s] = [[i, j], [i + 1, j], [i, j + 1], [i + 1, j + 1]].map((node) => node[axis] + shiftAt(axis, ...node));
        return [(p + q + r + s) / 4 / n, (q - p + s - r) / 2, (r - p + s - q) / 2];
      });
      const jacobian = a * d - b * c;
      sum += (a * a + b * b + c * c + d * d) / jacobian + volume * weight(x, y) * jacobian ** 2 + orthogonality * (a * b + c * d) ** 2;
    }
    return sum;
  };
  const settled = (axis, i, j) => shifts[axis][i * (n + 1) + j];
  expect(functional(settled)).toBeLessThan(functional(() => 0));
  for (const [moved, k, l] of [0, 1].flatMap((axis) => [[1, 0], [1, 2], [0, 2], [2, 2]].map((wave) => [axis, ...wave]))) {
    for (const phase of [0, 1, 2, 3]) {
      const nudged = (axis, i, j) => settled(axis, i, j) + (axis === moved ? 0.06 * Math.sin((2 * Math.PI * (k * i + l * j)) / n + (phase * Math.PI) / 2) : 0);
      expect(functional(nudged), `axis ${moved}, wave ${k}, ${l}`).toBeGreaterThan(functional(settled));
    }
  }
});

test.for([[[29, 30], "inflow"], [[9, 23], "periodic"]])("a plane of %j settles about a sharp front at a high gain", ([shape, boundary]) => {
  const { cell_size_min, start_sweeps } = adaptiveTransport(runtime, unitGrid(shape, boundary), { fields: { q: { initial: "tanh(50 * (x - y))" } }, motion: { gain: 70 } }).diagnostics();
  expect(cell_size_min).toBeLessThan(0.7);
  expect(start_sweeps).toBeLessThan(1000);
});

test.for([[[60], {}], [[16, 16], { leastSweeps: 40 }]])("the movement limiter keeps a step on %j within bounds when the nodes have far to go", ([shape, motion]) => {
  const options = { fields: { q: { initial: "1 + (abs(x - 0.4) < 0.1)" } }, flow: { u: 1 }, motion: { ...motion, rounds: 0 }, scheme: { passes: 1 } };
  const { limited_steps, q_min, q_max, q_drift } = ran(unitGrid(shape), options, { steps: 6, courant: 0.9 }).diagnostics();
  expect(limited_steps).toBeGreaterThan(0);
  expect(Math.max(1 - q_min, q_max - 2, Math.abs(q_drift))).toBeLessThan(1e-14);
});

test("the time-step limiter takes steps that the standing grid forbids, and says when none is left", async () => {
  const set = (cells) => ({ "grid.shape": [cells], motion: { limiter: "time-step" }, "output.interval": 0.5 });
  const { steps, diagnostics } = await runCase("moving-grid-pulse", { set: set(128) });
  expect((0.5 / steps) * 128).toBeGreaterThan(diagnostics.cell_size_min);
  expect(diagnostics.tracer_rms_error).toBeLessThan(2e-4);
  await refusal(() => runCase("moving-grid-pulse", { set: set(32) }), "courant-exceeded", /No step suits .* cell \[\d+\] \(x = .*\) needs a step of at least .* at most .*"movement" limiter/);
});

test("a constant step is that of the smallest first cell", async () => {
  const { cell_size_min } = (await runCase("moving-grid-pulse", { set: { "time.steps": 0 } })).diagnostics;
  expect((await runCase("moving-grid-pulse", { set: { "output.interval": 0.5 } })).steps).toBe(Math.ceil(0.5 / ((0.6 * cell_size_min) / 64)));
});

test("arrays and functions of time give what the formulas give that they sample", () => {
  const [grid, time] = [unitGrid([12, 10], "open"), { steps: 8, step: 0.01 }];
  // The shift is 0 in the outermost half cells, beyond which an array at centres is constant.
  const motion = { shiftX: "(1 + t) * max(0, 0.3 - abs(x - 0.5)) * y / 5", shiftY: "(1 - t) * max(0, 0.3 - abs(y - 0.5)) * x / 5" };
  const byFormula = ran(grid, { fields: { q: { initial: "1 + x + 2 * y" } }, flow: { u: "1 + x", v: "(1 + 9 * t) * (2 - y)" }, motion }, time);
  const flow = { u: grid.sample(([x]) => 1 + x, 0), v: (t) => grid.sample(([, y]) => (1 + 9 * t) * (2 - y), 1) };
  expect(distance(ran(grid, { fields: { q: { initial: grid.sample(([x, y]) => 1 + x + 2 * y) } }, flow, motion }, time).getField(), byFormula.getField())).toBeLessThan(1e-13);
});

test("an array wraps with its axis", () => {
  const initial = [1, 2, 4, 8];
  expect([...adaptiveTransport(runtime, unitGrid([4]), { fields: { q: { initial } }, motion: { shiftX: -1.125 } }).getField()]).toEqual([4.5, 1.5, 3, 6]);
});

describe("the recursive pseudo-velocity", () => {
  function stepped(shape, courants, values, options, steps = 1) {
    const grid = cartesianGrid({ shape });
    const solver = mpdata(runtime, grid, options);
    solver.setCourant(courants.map((courant, axis) => grid.sample(() => courant, axis)));
    solver.setField(values);
    solver.advance(steps);
    return solver.getField();
  }

  test.for(seeds(3))("is the sum of the series on a line, seed %i", (seed) => {
    const [next, courant] = [random(seed), seed % 2 ? 0.4 : -0.3];
    const values = Array.from({ length: 20 }, () => 1 + next());
    const pass = (q, courantAt) => {
      const flux = (k) => ((u) => u * q.at((u > 0 ? k - 1 : k) % 20))(courantAt(q.at(k - 1), q[k % 20]));
      return q.map((here, k) => here - flux(k + 1) + flux(k));
    };
    const series = (left, right) => {
      let sum = 0;
      for (let term = 0, u = courant; term < 60; term++) sum += u = ((Math.abs(u) - u * u) * (right - left)) / (right + left);
      return sum;
    };
    expect(distance(stepped([20], [courant], values, { recursive: true }), pass(pass(values, () => courant), series))).toBeLessThan(1e-8);
  });

  test.for([[[40], [0.4]], [[24, 20], [0.3, -0.2]], [[16, 14, 15], [0.2, -0.15, 0.1]]])("stands for many passes on %j", ([shape, courants]) => {
    const values = cartesianGrid({ shape }).sample((place) => Math.exp(-total(place.map((x, axis) => ((5 * x) / shape[axis] - 2.5) ** 2))));
    const [two, many, recursive] = [{}, { passes: 9 }, { recursive: true }].map((options) => stepped(shape, courants, values, options, 5));
    expect(distance(recursive, many)).toBeLessThan(distance(two, many) / 3);
  });

  test.for([[[31], [0.9]], [[9, 8], [0.45, -0.45]], [[5, 6, 7], [0.3, 0.3, -0.3]]])("keeps the sign and the sum of a ragged field on %j", ([shape, courants]) => {
    const next = random(7);
    const values = cartesianGrid({ shape }).sample(() => Math.max(0, next() - 0.5) ** 3);
    const result = stepped(shape, courants, values, { recursive: true, thirdOrder: true }, 9);
    expect(Math.min(...result)).toBeGreaterThan(-1e-17);
    expect(total(result) / total(values)).toBeCloseTo(1, 13);
  });
});

test.for([
  [[20], { shiftX: "t * sin(2 * pi * x)" }, {}, /The grid (folds over|shrinks .*) in cell \[(9|10)\] \(x = 0\.(49|5)\d*\)\. Give motion a smaller/],
  [[20], { shiftX: "t * sin(2 * pi * x)" }, { step: 0.2 }, /^Step 1, .* The grid folds over in cell \[(9|10)\]/],
  [[8, 8], { shiftX: "t * sin(2 * pi * y)", shiftY: "t * sin(2 * pi * x)" }, {}, /The grid (folds over|shrinks .*) in cell \[\d, \d\] \(x = .*, y = .*\)\. Give motion/],
])("a map that folds stops the run with the place and a remedy, %#", async ([shape, motion, time, message]) => {
  await refusal(() => ran(unitGrid(shape), { fields: { q: { initial: 1 } }, flow: { u: 1 }, motion }, { duration: 1, ...time }), "invalid-mesh", message);
});

test.for([
  [{ motion: { tolerance: 1e-9, mostSweeps: 5 } }, "not-converged", /has not settled in 5 sweeps: .* Try a lower motion.gain/],
  [{ flow: { u: "sqrt(0.6 - x)" } }, "non-finite", /The flow is not finite in cell \[\d, 0\]/],
  [{ motion: { shiftX: "sqrt(-t) * sin(pi * x)" } }, "non-finite", /The shift of the nodes is not finite/],
  [{ motion: { shiftX: "t * x" } }, "invalid-option", /motion.shiftX must be 0 at both ends of x/],
  [{ motion: { shiftX: "t * y * sin(pi * x)" } }, "invalid-option", /motion.shiftX must be the same at both ends of the periodic axis y/],
  [{ motion: { type: "static", gain: 3 } }, "invalid-option", /motion.gain has no effect on a grid whose motion is "static"/],
  [{ motion: { type: "prescribed" } }, "invalid-option", /needs motion.shiftX/],
  [{ motion: { follow: ["p"] } }, "invalid-option", /motion.follow must be "q", not "p"/],
  [{ motion: { limiter: "time-step" } }, "invalid-option", /is for a line/],
  [{ motion: { relaxation: 2 } }, "invalid-option", /between 0 and 2/],
  [{ motion: { volume: 1 }, grid: unitGrid([9]) }, "invalid-option", /motion.volume has no effect on a line/],
  [{ flow: { u: "q" } }, "invalid-formula", /flow.u uses the unknown name "q"/],
  [{ flow: { u: [1, 2] } }, "invalid-array", /flow.u must be a flat array of 72 numbers .* 64 values at cell centres is also accepted/],
  [{ fields: { cell_size: {} } }, "invalid-option", /"cell_size" is taken/],
  [{ scheme: { divergentFlow: true } }, "invalid-option", /no option "divergentFlow"/],
  [{ scheme: { recursive: true, passes: 3 } }, "invalid-option", /needs 2 passes, not 3/],
  [{ scheme: { recursive: true, variableSign: "infinite-gauge" } }, "invalid-option", /no effect in the infinite gauge/],
  [{ grid: unitGrid([4, 4, 4]) }, "invalid-option", /a line along x or a plane of x and y/],
  [{ grid: lonLatGrid({ shape: [4, 8] }) }, "invalid-option", /this one has lat and lon/],
  [{ grid: unitGrid([9], "rigid") }, "invalid-option", /on a moving grid, not "rigid"/],
])("refuses %j", async ([{ grid = unitGrid([8, 8], ["inflow", "periodic"]), ...options }, code, message]) => {
  await refusal(() => ran(grid, { fields: { q: { initial: "x < 0.5" } }, flow: { u: 1 }, ...options }, { steps: 1 }), code, message);
});

test("a case's diagnostics use the moved cells, or are refused", async () => {
  const withDiagnostic = (take, of) => runCase("moving-grid-pulse", { set: { "time.steps": 3, "diagnostics.own": { take, of } } });
  const { own, tracer_total } = (await withDiagnostic("sum", "cell_size * tracer")).diagnostics;
  expect(own).toBeCloseTo(tracer_total, 15);
  await refusal(() => withDiagnostic("integral", "tracer"), "invalid-option", /Take the sum of "cell_size \* \(tracer\)"/);
  await refusal(() => withDiagnostic("max", "tracer - pulse"), "invalid-option", /Use x_centre/);
});

test("every pixel shows the cell that it lies in, also where a periodic grid has slid", () => {
  const [shiftX, shiftY] = [(y) => 1.3 + Math.sin(2 * Math.PI * y) / 9, () => -0.21];
  const corner = (end, axis) => Float64Array.from({ length: 48 }, (_, cell) => ((x, y) => (axis ? y + shiftY() : x + shiftX(y)))(((cell % 8) + end) / 8, (Math.floor(cell / 8) + end) / 6));
  const cells = cellsUnder(movedNodes(8, [corner(0, 0), corner(1, 0), corner(0, 1), corner(1, 1)], [[0, 1], [0, 1]]), [[0, 1], [0, 1]], 50, 40);
  const wrapped = (value) => value - Math.floor(value);
  const expected = cells.map((_, pixel) => {
    const y = 6 * wrapped((Math.floor(pixel / 50) + 0.5) / 40 - shiftY());
    const [below, above] = [0, 1].map((end) => shiftX((Math.floor(y) + end) / 6));
    return 8 * Math.floor(y) + Math.floor(8 * wrapped(((pixel % 50) + 0.5) / 50 - below - (y % 1) * (above - below)));
  });
  expect(cells).toEqual(expected);
});

test.for([["moving-grid-pulse", 64], ["moving-grid-cone", 82]])("the output of %s holds the moving coordinates, and its picture the grid's lines", async ([name, lines]) => {
  const out = scratchFolder();
  await runCase(name, { out, picture: false, set: { "time.steps": 9 } });
  const { values } = (await contentsOf(`${out}/output.nc`)).variables.x_low;
  expect(distance(values.slice(values.length / 2), values.slice(0, values.length / 2))).toBeGreaterThan(1e-3);
  const paths = [...new TextDecoder().decode(await plot(`${out}/output.nc`, { format: "svg" })).matchAll(/ d="([^"]*)"/g)];
  expect(paths.map(([, d]) => d.split("M").length - 1)).toContain(lines);
});
