// Layers of prisms, implicit in the vertical, and a G that changes.
import fc from "fast-check";
import { expect, test } from "vitest";
import { elementTransport, globeMesh, rectangleMesh, simulation, stackedMesh } from "../src/index.js";
import { holds } from "./support/problems.js";
import { distance, random, refusal, sharedRuntime, total } from "./support/tools.js";

const runtime = await sharedRuntime();
const square = (count, periodic) => rectangleMesh({ x: [0, 1], y: [0, 1], nx: count, ny: count, periodic });
const placed = (mesh, onElements) => (onElements ? mesh.onElements() : mesh);
const SCHEMES = [{}, { passes: 1 }, { passes: 3 }, { method: "muscl" }];

function ended(mesh, options, time) {
  const model = elementTransport(runtime, mesh, options);
  const run = simulation(model, { interval: 1e9, ...time });
  run.advance(1e9);
  const result = { ...model.diagnostics(), steps: run.steps, values: model.getField() };
  model.dispose();
  return result;
}

test("an overturning flow far beyond the vertical limit keeps constants, bounds and the budget", () => {
  holds([fc.constantFrom(...SCHEMES), fc.nat()], (scheme, seed) => {
    const [mesh, next] = [stackedMesh(square(2), { layers: 60, top: 1 }).onElements(), random(seed)];
    // It has no divergence, and is at rest on the ground and the top, whose faces are explicit.
    const options = { flow: { u: "(z < 0.5 ? -1 : 1) * x", w: "min(z, 1 - z)" }, verticalDiffusivity: "x * z / 999", fields: { q: { initial: mesh.sample(() => next()) }, one: { initial: 1 } } };
    const time = { steps: 5, step: 0.06 };
    expect(() => ended(mesh, { ...options, scheme }, time)).toThrow(/The Courant number is [2-9]/);
    const found = ended(mesh, { ...options, scheme: { ...scheme, vertical: "implicit" } }, time);
    expect(Math.max(1 - found.one_min, found.one_max - 1, -found.q_min, found.q_max - 1, Math.abs(found.q_drift))).toBeLessThan(1e-13);
  }, 6);
});

test("a slow vertical flow is left to the explicit scheme", () => {
  const options = { flow: { u: "y", w: "0.1 * sin(9 * x)" }, fields: { q: { initial: "sin(3 * x + 5 * z)" } } };
  const [explicit, implicit] = ["explicit", "implicit"].map((vertical) => ended(stackedMesh(square(4), { layers: 5, top: 1 }), { ...options, scheme: { vertical } }, { steps: 9, step: 0.01 }).values);
  expect(distance(implicit, explicit)).toBeLessThan(1e-14);
});

test.for([false, true])("a fast one carries a layer at its speed, in few steps: on elements %s", (onElements) => {
  const mesh = placed(stackedMesh(square(1), { layers: 400, top: 1 }), onElements);
  const { values } = ended(mesh, { flow: { w: 1 }, boundaries: "wall", fields: { q: { initial: "exp(-((z - 0.2) / 0.04)^2)" } }, scheme: { vertical: "implicit" } }, { steps: 15, step: 0.02 });
  const masses = mesh.cellAreas().map((size, site) => size * values[site]);
  expect(total(mesh.sample(([, , z]) => z).map((z, site) => z * masses[site])) / total(masses)).toBeCloseTo(0.5, 3);
});

test.for([
  ["nodes", () => stackedMesh(square(2), { layers: 30, top: 1000, stretch: 2 }), "z"],
  ["elements", () => stackedMesh(square(2), { layers: 30, top: 1000, stretch: 2 }).onElements(), "z"],
  ["a globe", () => stackedMesh(globeMesh({ level: 0 }), { layers: 30, top: 1000 }), "height"],
])("diffusion damps a cosine at its true rate on %s, in steps beyond the explicit limit", ([, meshOf, z]) => {
  const exact = `cos(pi * ${z} / 1000) * exp(-10 * (pi / 1000)^2 * t)`;
  const found = ended(meshOf(), { verticalDiffusivity: 10, fields: { q: { initial: exact, exact } } }, { duration: 1e4, step: 100 });
  // Backward Euler is behind by half a step's decay, which makes 0.0018.
  expect(found.q_max_error).toBeLessThan(0.003);
});

test("a fixed ground and top give diffusion its straight profile in one long step, and their mass is counted", () => {
  const options = { verticalDiffusivity: 1, boundaries: { ground: "fixed", top: "fixed" }, fields: { q: { inflow: "1 - z", exact: "1 - z" } } };
  const found = ended(stackedMesh(square(2), { layers: 9, top: 1 }), options, { steps: 1, step: 100 });
  expect([found.q_max_error < 1e-3, found.q_outflow, found.q_drift]).toEqual([true, expect.closeTo(-0.5, 2), expect.closeTo(0, 11)]);
});

test.for([[{}, false], [{ variableSign: "abs", nonoscillatory: false }, true], [{ method: "muscl" }, true]])("under a G that changes, %j converges at second order", ([scheme, onElements]) => {
  // G and ψ both travel with the flow, and ψ also thickens as G thins.
  const exact = "(2 + sin(2 * pi * (x - t))) * (1 + t)";
  const errors = [16, 32].map((count) => {
    const mesh = placed(rectangleMesh({ x: [0, 1], y: [0, 4 / count], nx: count, ny: 4, periodic: [true, true] }), onElements);
    const found = ended(mesh, { scheme: { nonoscillatory: false, ...scheme }, jacobian: "(2 + cos(2 * pi * (x - t))) / (1 + t)", flow: { u: 1 }, fields: { q: { initial: exact, exact } } }, { duration: 0.5, step: 0.1 / count });
    expect(Math.abs(found.q_drift)).toBeLessThan(1e-13);
    return found.q_rms_error;
  });
  expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.85);
});

test("columns on a globe fill the shell over their ground, and a turning wind keeps a constant at every height", () => {
  const base = globeMesh({ level: 2, radius: 10 });
  const shell = stackedMesh(base, { layers: 3, top: 2, ground: 1, stretch: 2 });
  expect(total(shell.cellAreas()) / ((4 / 3) * Math.PI * (12 ** 3 - 11 ** 3))).toBeCloseTo(1, 13);
  const hilly = stackedMesh(globeMesh({ level: 3 }), { layers: 6, top: 2e4, ground: globeMesh({ level: 3 }).sample(([, , x]) => 3000 * x * x) });
  const [level, tilted] = [1, "height"].map((initial) => ended(hilly, { flow: { u: "30 * cos(lat * deg)" }, fields: { q: { initial } } }, { duration: 3e4 }));
  expect(Math.max(1 - level.q_min, level.q_max - 1)).toBeLessThan(2e-3);
  // A level wind leaves the height of air as it is, although this layer rises and falls by 300 m on its way, which is 0.025 of its height.
  expect(distance(tilted.values.filter((_, site) => site % 6 === 3), hilly.sample((position) => position[5]).filter((_, site) => site % 6 === 3))).toBeLessThan(0.025 / 5);
});

test.for([
  [{ verticalDiffusivity: 1 }, true, /verticalDiffusivity needs the columns of a stacked mesh that is not cut/],
  [{ scheme: { vertical: "implicit", method: "leapfrog" } }, false, /Leapfrog has no implicit/],
  [{ verticalDiffusivity: "z - 0.6" }, false, /must be 0 or more, and is not over node/],
  [{ jacobian: "1 - t" }, false, /above 0 everywhere, and goes down to .* at t = 1/],
])("%j is refused", ([options, tetrahedra, pattern]) => refusal(() => ended(stackedMesh(square(1), { layers: 2, top: 1, tetrahedra }), { ...options, fields: { q: {} } }, { steps: 3, step: 0.5 }), "invalid-option", pattern));

test("levels follow the ground below flatAbove alone", () => {
  const base = square(1);
  const mesh = stackedMesh(base, { layers: 4, top: 8, flatAbove: 4, ground: base.sample(([x]) => 2 * x) });
  expect([0, 5].map((first) => [0, 1, 2, 3, 4].map((level) => mesh.node(first + level).position[2]))).toEqual([[0, 2, 4, 6, 8], [2, 3, 4, 6, 8]]);
});

test.for(["extrapolation", "upwind"])("a flow that is its own field steepens as Burgers' equation has it, at second order by %s", (predictor) => {
  const first = (x) => 1 + 0.2 * Math.sin(2 * Math.PI * x);
  const errors = [32, 64].map((count) => {
    const mesh = rectangleMesh({ x: [0, 1], y: [0, 3 / count], nx: count, ny: 3, element: "quadrilateral", periodic: [true, true] });
    const { values } = ended(mesh, { predictor, scheme: { nonoscillatory: false }, flow: { u: "q / 2" }, fields: { q: { initial: mesh.sample(([x]) => first(x)) } } }, { duration: 0.3, step: 0.3 / count });
    // The value that has come along its characteristic.
    return distance(values, mesh.sample(([x]) => new Array(50).fill().reduce((speed) => first(x - 0.3 * speed), 1)));
  });
  expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.8);
});
