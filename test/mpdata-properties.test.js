import fc from "fast-check";
import { expect, test } from "vitest";
import { cartesianGrid, mpdata } from "../src/index.js";
import { SCHEMES, faceShape, holds, problems, randomProblem, solve } from "./support/problems.js";
import { flatOf, indicesOf, textbookMpdata } from "./support/textbook.js";
import { distance, sharedRuntime, total } from "./support/tools.js";

const runtime = await sharedRuntime();
const mass = (values, g) => total(Array.from(values, (value, flat) => value * (g?.[flat] ?? 1)));
const edges = (...choices) => fc.array(fc.constantFrom(...choices), { minLength: 3, maxLength: 3 });
const withEdges = (problem, chosen) => ({ ...problem, boundary: problem.shape.map((cells, axis) => (cells < 2 && String(chosen[axis]).includes("rigid") ? "wall" : chosen[axis])) });

test.for([[[11]], [[5, 7]], [[3, 4, 5]]])("every combination of options equals the textbook on %j cells", ([shape]) => {
  SCHEMES.forEach((options, seed) => {
    const problem = randomProblem({ shape, options, seed, weighted: seed % 3 === 0, solenoidal: false });
    expect(distance(solve(runtime, problem), textbookMpdata(problem)), JSON.stringify(options)).toBeLessThan(1e-12);
  });
});

test("so does any shape, also one narrower than the halo", () => {
  holds([problems()], (problem) => void expect(distance(solve(runtime, problem), textbookMpdata(problem))).toBeLessThan(1e-12), 80);
});

test("a closed domain conserves the sum of Gψ", () => {
  holds([problems(), edges("periodic", "wall")], (problem, chosen) => {
    expect(mass(solve(runtime, withEdges(problem, chosen)), problem.g)).toBeCloseTo(mass(problem.initial, problem.g), 11);
  });
});

test("what inflow edges let through is counted", () => {
  holds([problems(), edges("periodic", "wall", "inflow", ["inflow", "wall"])], (problem, chosen) => {
    const solver = mpdata(runtime, cartesianGrid({ shape: problem.shape, boundary: withEdges(problem, chosen.with(0, "inflow")).boundary }), problem.options);
    if (problem.g) solver.setJacobian(problem.g);
    solver.setCourant(problem.courant);
    solver.setField(problem.initial);
    solver.setInflow(0.7);
    solver.advance(4);
    expect(mass(solver.getField(), problem.g) + solver.getOutflow()).toBeCloseTo(mass(problem.initial, problem.g), 11);
    solver.dispose();
  });
});

test("a field that is not negative stays so", () => {
  holds([problems({}, SCHEMES.filter(({ variableSign = "none" }) => variableSign === "none")), edges("periodic", "wall", "open", "inflow")], (problem, chosen) => {
    expect(Math.min(...solve(runtime, withEdges(problem, chosen)))).toBeGreaterThan(-1e-15);
  });
});

test("the limiter keeps a field within its bounds where the flow has no divergence", () => {
  holds([problems({ solenoidal: true }, SCHEMES.filter(({ nonoscillatory }) => nonoscillatory)), edges("periodic", "open")], (problem, chosen) => {
    const result = solve(runtime, { ...withEdges(problem, chosen), steps: 10 });
    expect(Math.min(...result)).toBeGreaterThan(Math.min(...problem.initial) - 1e-14);
    expect(Math.max(...result)).toBeLessThan(Math.max(...problem.initial) + 1e-14);
  });
});

test("swapping axes swaps the result", () => {
  const anyEdge = edges("periodic", "wall", "open", "inflow", "rigid");
  holds([problems(), anyEdge, fc.shuffledSubarray([0, 1, 2], { minLength: 3 })], (drawn, chosen, shuffled) => {
    const problem = withEdges(drawn, chosen);
    const order = shuffled.filter((axis) => axis < problem.shape.length);
    const pick = (list) => order.map((axis) => list[axis]);
    const swap = (values, shape) => indicesOf(pick(shape)).map((index) => values[flatOf(shape.map((_, axis) => index[order.indexOf(axis)]), shape)]);
    const { shape, boundary, initial, g, courant } = problem;
    const swapped = { ...problem, shape: pick(shape), boundary: pick(boundary), initial: swap(initial, shape), g: g && swap(g, shape), courant: order.map((axis) => swap(courant[axis], faceShape(shape, axis))) };
    expect(distance(solve(runtime, swapped), swap(solve(runtime, problem), shape))).toBeLessThan(1e-12);
  }, 400);
});

test("a wall on a face acts as a mirror", () => {
  holds([problems()], (problem) => {
    const { shape, initial, g, courant } = problem;
    const [cells] = shape;
    const doubled = shape.with(0, 2 * cells);
    const mirror = (values, inner, outer) => indicesOf(outer).map((index) => values[flatOf(index.with(0, Math.min(index[0], 2 * cells - 1 - index[0])), inner)]);
    const normal = indicesOf(faceShape(doubled, 0)).map((index) => {
      const face = Math.min(index[0], 2 * cells - index[0]);
      return face % cells === 0 ? 0 : Math.sign(cells - index[0]) * courant[0][flatOf(index.with(0, face), faceShape(shape, 0))];
    });
    const flow = courant.map((values, axis) => (axis === 0 ? normal : mirror(values, faceShape(shape, axis), faceShape(doubled, axis))));
    const whole = solve(runtime, { ...problem, shape: doubled, initial: mirror(initial, shape, doubled), g: g && mirror(g, shape, doubled), courant: flow });
    const walled = solve(runtime, withEdges(problem, ["wall", "periodic", "periodic"]));
    expect(distance(walled, whole.subarray(0, walled.length))).toBeLessThan(1e-12);
  });
});

test("the units of a field do not matter", () => {
  holds([problems()], (problem) => {
    const small = solve(runtime, { ...problem, initial: problem.initial.map((value) => value * 2 ** -200) });
    expect(distance(small.map((value) => value * 2 ** 200), solve(runtime, problem))).toBeLessThan(1e-13);
  }, 50);
});

test("threads and the TypeScript build change no bit", async () => {
  const others = await Promise.all([{ threads: 2 }, { threads: 5 }, { backend: "ts", threads: 3 }].map(sharedRuntime));
  const [single, singleThreaded] = await Promise.all([1, 3].map((threads) => sharedRuntime({ precision: "f32", threads })));
  holds([problems(), edges("periodic", "wall", "open", "inflow", "rigid", ["open", "rigid"])], (drawn, chosen) => {
    const problem = withEdges(drawn, chosen);
    for (const other of others) expect(solve(other, problem)).toEqual(solve(runtime, problem));
    expect(solve(singleThreaded, problem)).toEqual(solve(single, problem));
  });
});

test.for([[[2501]], [[131, 1031]], [[67, 35, 9]], [[3, 5, 261]]])("tiles of a grid of %j cells leave no seam", async ([shape]) => {
  for (const options of [{ passes: 3, nonoscillatory: true, thirdOrder: true }, { variableSign: "infinite-gauge", nonoscillatory: true }]) {
    const problem = { ...randomProblem({ shape, options, seed: 1, weighted: true, solenoidal: false }), steps: 2 };
    // Moving a periodic problem by a cell along every axis moves the seams within it.
    const moved = (values, inner = shape) => indicesOf(inner).map((index) => values[flatOf(index.map((i, axis) => (i + 1) % shape[axis]), inner)]);
    const shifted = { ...problem, initial: moved(problem.initial), g: moved(problem.g), courant: problem.courant.map((values, axis) => moved(values, faceShape(shape, axis))) };
    expect(distance(solve(await sharedRuntime({ threads: 2 }), shifted), moved(solve(runtime, problem)))).toBe(0);
  }
});
