import fc from "fast-check";
import { EigenvalueDecomposition } from "ml-matrix";
import { expect, test } from "vitest";
import { Space } from "../src/grid/space.js";
import { cartesianGrid, ellipticSolver } from "../src/index.js";
import { tridiagonalModes } from "../src/numerics/elliptic/eigen.js";
import { Tridiagonal } from "../src/numerics/elliptic/tridiagonal.js";
import { engineOf } from "../src/runtime/runtime.js";
import { Workspace } from "../src/runtime/workspace.js";
import { holds } from "./support/problems.js";
import { flatOf, indicesOf } from "./support/textbook.js";
import { distance, largest, random, refusal, sharedRuntime, total } from "./support/tools.js";

const runtime = await sharedRuntime();
const noise = (grid, seed, low = -1, high = 1) => {
  const next = random(seed);
  return grid.sample(() => low + (high - low) * next());
};
const norm = (values) => Math.sqrt(total(values.map((value) => value * value)));

test.for([1, 2, 3, 4, 5, 8, 47, 48, 128])("line solves of %i cells satisfy their equations, along each axis", (cells) => {
  for (const [axis, reach, periodic] of indicesOf([3, 2, 2])) {
    const grid = cartesianGrid({ shape: [3, 2, 11].with(axis, cells), boundary: periodic ? "periodic" : "wall" });
    const [lower, upper, diagonal, right] = [noise(grid, 1), noise(grid, 2), noise(grid, 3, 2.1, 3), noise(grid, 4)];
    const solution = Workspace.build(engineOf(runtime), (workspace) => {
      const space = new Space(workspace, grid, () => 0);
      const [lines, field] = [new Tridiagonal(space, axis, reach + 1), space.field()];
      lines.factor(lower, diagonal, upper);
      space.write(field, "right", right);
      lines.solve(field, 1, field);
      return space.read(field);
    });
    const at = (index, shift) => {
      const other = periodic ? (index[axis] + shift + 2 * cells) % cells : index[axis] + shift;
      return other < 0 || other >= cells ? 0 : solution[flatOf(index.with(axis, other), grid.shape)];
    };
    const left = indicesOf(grid.shape).map((index, flat) => diagonal[flat] * solution[flat] - lower[flat] * at(index, -reach - 1) - upper[flat] * at(index, reach + 1));
    expect(distance(left, right)).toBeLessThan(1e-12);
  }
});

test("each preconditioner scales a Fourier mode as theory has it", () => {
  const grid = cartesianGrid({ shape: [12, 10, 8], spacing: [1, 2, 0.5] });
  const [coefficients, waves, tau, weight] = [[1, 3, 0.7], [2, 1, 3], 0.9, 0.6];
  const mode = grid.sample((position) => Math.cos(total(position.map((place, axis) => (2 * Math.PI * waves[axis] * place) / grid.axes[axis].spacing / grid.shape[axis]))));
  const [x, y, z] = grid.axes.map(({ cells, spacing }, axis) => (coefficients[axis] * Math.sin((2 * Math.PI * waves[axis]) / cells) ** 2) / spacing ** 2);
  const D = coefficients[0] / 2 + coefficients[1] / 8;
  const swept = (...gains) => -(1 - gains.reduce((a, b) => a * b)) / (x + y + z);
  const [explicit, implicit, jacobi] = [1 - tau * (x + y + z), (1 - tau * (x + y)) / (1 + tau * z), 1 - (weight * (x + y + z)) / (D + z)];
  const frankel = 1 - (x + y + z) / ((1 + 1 / weight) * D + z);
  for (const [options, ratio] of [
    [{ preconditioner: "none" }, 1],
    [{ preconditioner: "spectral" }, -1 / (x + y + z)],
    [{ preconditioner: "explicit", pseudoStep: tau }, swept(explicit, explicit)],
    [{ preconditioner: "implicit-z", pseudoStep: tau }, swept(implicit, implicit, implicit)],
    [{ preconditioner: "line-jacobi", weight }, swept(jacobi, jacobi)],
    [{ preconditioner: "dufort-frankel", weight }, swept(frankel, frankel)],
    [{ preconditioner: "adi-xz", pseudoStep: tau }, (-2 * tau) / ((1 + tau * x) * (1 + tau * z))],
    [{ preconditioner: "adi-xyz", pseudoStep: tau }, -tau / ((1 + (tau * x) / 2) * (1 + (tau * y) / 2) * (1 + (tau * z) / 2))],
    [{ preconditioner: ["implicit-z", "line-jacobi"], pseudoStep: tau, weight, sweeps: 1 }, swept(implicit, jacobi)],
  ]) {
    const estimate = ellipticSolver(runtime, grid, { stencil: "collocated", coefficients, ...options }).precondition(mode);
    expect(distance(estimate, mode.map((value) => ratio * value)), String(options.preconditioner)).toBeLessThan(1e-12);
  }
});

const boxes = fc.record({
  shape: fc.array(fc.integer({ min: 3, max: 23 }), { minLength: 1, maxLength: 3 }),
  walled: fc.array(fc.boolean(), { minLength: 3, maxLength: 3 }),
  stencil: fc.constantFrom("compact", "collocated"),
  helmholtz: fc.constantFrom(0, 0.3),
  seed: fc.nat(),
});
const gridOf = ({ shape, walled, stencil }) => cartesianGrid({ shape, boundary: shape.map((_, axis) => (!walled[axis] ? "periodic" : stencil === "compact" ? "wall" : "rigid")) });

test("the spectral preconditioner is exact where coefficients vary with height alone, for any size and edges", () => {
  holds([boxes], (box) => {
    const grid = gridOf(box);
    const height = grid.axes.at(-1).name;
    const solver = ellipticSolver(runtime, grid, { stencil: box.stencil, helmholtz: box.helmholtz, density: `2 + sin(${height})`, coefficients: grid.shape.map((_, axis) => `1 + ${axis} + ${height} / 9`) });
    const right = solver.apply(noise(grid, box.seed));
    const { solution, iterations, evaluations } = solver.solve(right);
    expect([iterations, evaluations]).toEqual([1, 2]);
    expect(distance(solver.apply(solution), right)).toBeLessThan(1e-10);
    solver.dispose();
  }, 300);
});

test("every method and preconditioner solves a rough problem, with the same bits on all threads and builds", async () => {
  const others = await Promise.all([{ threads: 3 }, { backend: "ts" }].map(sharedRuntime));
  const preconditioners = fc.constantFrom("spectral", "none", "explicit", "implicit-z", "dufort-frankel", "line-jacobi", "adi-xz", "adi-xyz");
  holds([boxes, preconditioners, fc.constantFrom("gcr", "conjugate-residual", "minimal-residual")], (box, preconditioner, method) => {
    const grid = gridOf({ ...box, shape: box.shape.map((cells) => 3 + (cells % 8)) });
    const crossCoefficients = box.stencil === "collocated" && box.shape.length > 1 ? { xy: noise(grid, 5, 0, 0.3), yx: -0.2 } : undefined;
    const options = { stencil: box.stencil, helmholtz: 0.3, density: noise(grid, box.seed, 1, 1.3), crossCoefficients, preconditioner, method };
    const right = noise(grid, box.seed + 1);
    const [found, ...again] = [runtime, ...others].map((each) => {
      const solver = ellipticSolver(each, grid, options);
      const result = solver.solve(right);
      const left = solver.apply(result.solution);
      solver.dispose();
      expect(result.seconds).toBeGreaterThanOrEqual(result.preconditionerSeconds);
      return { solution: result.solution, residuals: result.residuals, left };
    });
    const residual = largest(found.left.map((value, flat) => value - right[flat]));
    expect(residual / largest(right)).toBeLessThan(1.001e-8);
    expect(Math.abs(found.residuals.at(-1) - residual)).toBeLessThan(1e-13);
    for (const other of again) expect(other).toEqual(found);
  }, 100);
});

test.for(["compact", "collocated"])("the %s operator is of second order, and spectral iterations stay flat as the grid is refined", (stencil) => {
  const runs = [16, 32, 64, 128].map((cells) => {
    const grid = cartesianGrid({ shape: [cells, cells], bounds: [[0, 2 * Math.PI], [0, 2 * Math.PI]] });
    const cross = stencil === "collocated" ? 0.3 : 0;
    const options = { stencil, coefficients: ["2 + sin(x)", 1], helmholtz: 1, crossCoefficients: cross ? { xy: cross } : undefined };
    const exact = grid.sample(([x, y]) => Math.sin(x) * Math.cos(y));
    const right = grid.sample(([x, y]) => (Math.cos(x) ** 2 - (4 + Math.sin(x)) * Math.sin(x)) * Math.cos(y) - cross * Math.cos(x) * Math.sin(y));
    const { solution, iterations } = ellipticSolver(runtime, grid, options).solve(right);
    return { error: distance(solution, exact), iterations };
  });
  expect(Math.log2(runs[2].error / runs[3].error)).toBeCloseTo(2, 1);
  expect(runs[3].iterations).toBeLessThanOrEqual(runs[2].iterations + 1);
});

test("a wall lets no flux through, cross terms included", () => {
  const grid = cartesianGrid({ shape: [9, 7], boundary: "rigid" });
  const density = noise(grid, 1, 1, 2);
  const left = ellipticSolver(runtime, grid, { density, crossCoefficients: { xy: 0.4, yx: "x / 30" } }).apply(noise(grid, 2));
  expect(total(grid.cellAreas().map((area, flat) => area * density[flat] * left[flat]))).toBeCloseTo(0, 13);
});

test("without restarts GCR ends within as many iterations as there are unknowns, and is never behind the simpler methods", () => {
  const grid = cartesianGrid({ shape: [4, 3], boundary: "rigid" });
  const right = noise(grid, 1);
  const solver = (options) => ellipticSolver(runtime, grid, { helmholtz: noise(grid, 2, 0.01, 1), crossCoefficients: { xy: 0.5 }, preconditioner: "none", tolerance: 1e-12, ...options });
  const counts = [{ restart: 12 }, { restart: 2 }, { method: "minimal-residual" }].map((options) => solver(options).solve(right).iterations);
  expect(counts[0]).toBeLessThanOrEqual(12);
  expect(counts).toEqual(counts.toSorted((a, b) => a - b));
  const norms = [0.5, 0.1, 1e-2, 1e-4, 1e-8].map((tolerance) => solver({ tolerance })).map((each) => norm(each.apply(each.solve(right).solution).map((value, flat) => value - right[flat])));
  expect(norms).toEqual(norms.toSorted((a, b) => b - a));
});

test("a right side of zeros or a good guess needs no iteration", () => {
  const grid = cartesianGrid({ shape: [6, 5] });
  const [solver, phi] = [ellipticSolver(runtime, grid), noise(grid, 1)];
  expect([solver.solve(new Float64Array(30)).iterations, solver.solve(solver.apply(phi), phi).iterations]).toEqual([0, 0]);
});

test("what has no solution, or stalls, says where and what to try", async () => {
  const grid = cartesianGrid({ shape: [16, 16] });
  await refusal(() => ellipticSolver(runtime, grid).solve(noise(grid, 1, 0, 1)), "invalid-array", /no solution.*Subtract its mean/);
  await refusal(() => ellipticSolver(runtime, grid, { stencil: "collocated" }).solve(grid.sample(([x]) => (-1) ** Math.floor(x))), "invalid-array", /odd and the even nodes/);
  const slow = ellipticSolver(runtime, grid, { helmholtz: 1e-3, preconditioner: "none", maxIterations: 3 });
  await refusal(() => slow.solve(noise(grid, 1)), "not-converged", /limit of iterations after 3 iterations.*in cell \[.*Try another preconditioner/);
  await refusal(() => ellipticSolver(runtime, grid, { coefficients: [1, "x - 3"] }), "invalid-array", /coefficients\[1\] must be above 0/);
  await refusal(() => ellipticSolver(runtime, grid, { weight: 0.5 }), "invalid-option", /weight acts on/);
  await refusal(() => ellipticSolver(runtime, cartesianGrid({ shape: [4], boundary: "open" })), "invalid-option", /"periodic" or "wall"/);
});

test("the modes of a tridiagonal matrix are those that ml-matrix finds, also where it is graded or falls apart", () => {
  const next = random(3);
  for (const [size, grade, gaps] of [[1, 1, 0], [2, 1, 0], [9, 1, 0.3], [40, 1, 0], [30, 1.4, 0]]) {
    const diagonal = Array.from({ length: size }, (_, k) => (1 + next()) * grade ** k);
    const beside = diagonal.slice(1).map((entry) => (next() < gaps ? 0 : -entry * next()));
    const dense = diagonal.map((entry, row) => diagonal.map((_, column) => (row === column ? entry : Math.abs(row - column) === 1 ? beside[Math.min(row, column)] : 0)));
    const { values, vectors } = tridiagonalModes(diagonal, beside);
    expect(distance(values.toSorted((a, b) => a - b), new EigenvalueDecomposition(dense, { assumeSymmetric: true }).realEigenvalues)).toBeLessThan(1e-13);
    expect(distance(dense.flat(), dense.flatMap((row, i) => row.map((_, j) => values.reduce((sum, value, m) => sum + value * vectors[m][i] * vectors[m][j], 0))))).toBeLessThan(1e-13);
  }
});
