import { describe, expect, test } from "vitest";
import { createRuntime, elementMesh, euler, globeMesh, gradedMesh, plot, raisedMesh, rectangleMesh, runCase, simulation, stackedMesh } from "../src/index.js";
import { Basis } from "../src/numerics/weno/basis.js";
import { leadingFace } from "../src/numerics/weno/faces.js";
import { Forms } from "../src/numerics/weno/forms.js";
import { faceCorners, faceFrame } from "../src/numerics/weno/frames.js";
import { cellRule, faceRule } from "../src/numerics/weno/rules.js";
import { resolveWeno } from "../src/numerics/weno/scheme.js";
import { StencilPlanner } from "../src/numerics/weno/stencils.js";
import { KINDS, shakenMesh } from "./support/element-samples.js";
import { dot, eigenvectors, rowsOf, times, wenoDepartures } from "./support/euler-textbook.js";
import { distance, largest, random, refusal, scratchFolder, sharedRuntime, total } from "./support/tools.js";

const runtime = await sharedRuntime();
const plannerOn = (mesh, options) => new StencilPlanner(new Forms(mesh, (options.order ?? 3) - 1), resolveWeno(options));
const facetsOf = ({ primary: { facets: { start } } }, cell) => Array.from({ length: start[cell + 1] - start[cell] }, (_, face) => start[cell] + face);
const speedOf = (model) => Math.max(...["u", "w"].map((name) => largest(model.getField(name))));

function integralOver(mesh, cell, degree, value) {
  const rule = cellRule(mesh.nodesOf(cell).map((node) => mesh.primary.elements.at(node)), mesh.dimensions, degree);
  let sum = 0;
  for (let at = 0; at < rule.length; at += 4) sum += rule[at + 3] * value(rule.subarray(at, at + 3));
  return sum;
}

function after(mesh, options, time) {
  const model = euler(runtime, mesh, options);
  simulation(model, time).advance(1e6);
  return model;
}

describe.for(KINDS)("on a shaken mesh of the kind %s", (kind) => {
  const solid = KINDS.indexOf(kind) > 2;
  const [mesh, small] = [solid ? 5 : 8, solid ? 3 : 5].map((count) => shakenMesh(kind, count, 5).onElements());

  test("the rules give volumes and integrals, and close each cell", () => {
    const cells = [...Array(small.cells).keys()];
    expect(distance(cells.map((cell) => integralOver(small, cell, 0, () => 1)), small.cellAreas())).toBeLessThan(1e-14);
    expect(total(cells.map((cell) => integralOver(small, cell, 4, ([x, y, z]) => x * x * y * (solid ? z : y))))).toBeCloseTo(solid ? 1 / 12 : 1 / 9, 14);
    for (const cell of cells) {
      const points = facetsOf(small, cell).flatMap((facet) => faceRule(faceCorners(small, facet), 3));
      expect(largest([0, 1, 2].map((axis) => total(points.map(({ area }) => area[axis]))))).toBeLessThan(1e-15);
      expect(total(points.map(({ place: [x, y], area }) => x * x * y * area[0]))).toBeCloseTo(integralOver(small, cell, 2, ([x, y]) => 2 * x * y), 14);
    }
  });

  test.for([[3, "distance"], [3, "none"], [5, "distance"]])("every stencil of order %s, weighted by %s, recovers a polynomial", ([order, weighting]) => {
    const [planner, next] = [plannerOn(mesh, { order, weighting }), random(order)];
    const factors = Array.from({ length: order - 1 }, () => [next() - 0.5, next(), -next(), solid ? next() : 0]);
    const polynomial = ([x, y, z]) => factors.reduce((product, [a, b, c, d]) => product * (a + b * x + c * y + d * z), 1) + x - y * y;
    const [means, volumes] = [[], mesh.cellAreas()];
    const meanOf = (cell) => (means[cell] ??= integralOver(mesh, cell, 4, polynomial) / volumes[cell]);
    let directional = 0;
    for (let cell = 0; cell < mesh.cells; cell += solid ? Math.ceil(mesh.cells / (order === 3 ? 23 : 5)) : 1) {
      const { stencils, basis } = planner.plan(cell);
      const exact = facetsOf(mesh, cell).flatMap((facet) => faceRule(faceCorners(mesh, leadingFace(mesh.primary.facets.twin, facet)), (order + 1) / 2)).map(({ place }) => polynomial(place) - meanOf(cell));
      for (const { members, fit } of stencils) {
        const found = times(rowsOf(basis, exact.length), times(rowsOf(fit, planner.terms), members.map((member) => meanOf(member) - meanOf(cell))));
        expect(largest(found.map((value, point) => value - exact[point]))).toBeLessThan(1e-9);
      }
      directional += stencils.length - 1;
    }
    if (order === 3 || !solid) expect(directional).toBeGreaterThan(10);
  });

  test.for(["characteristic", "component-wise"])("the kernel's %s reconstruction is the textbook's", (reconstruction) => {
    const [next, on, scheme] = [random(3), solid && kind !== "hexahedron" ? small : mesh, { order: kind === "both" ? 5 : 3, reconstruction, epsilon: 1e-3, centralWeight: 20 }];
    const noise = (least) => Float64Array.from({ length: on.cells }, () => least + next());
    const model = euler(runtime, on, { gravity: 0.7, initial: { rho: noise(1), p: noise(2), u: noise(0), w: noise(-1), ...(solid && { v: noise(-0.5) }) }, scheme: { ...scheme, balanced: false } });
    const { solver: { state, reconstruction: kernel }, space, space: { engine } } = model;
    const [fields, planner] = [state.map((field) => space.read(field)), plannerOn(on, scheme)];
    const [stateOf, { twin, elementOf }] = [(cell) => fields.map((field) => field[cell]), on.primary.facets];
    kernel.run(state);
    for (let cell = 0; cell < on.cells; cell += solid ? 7 : 2) {
      const [plan, facets] = [planner.plan(cell), facetsOf(on, cell)];
      const atPoints = rowsOf(plan.basis, plan.basis.entries.length / planner.terms);
      const points = atPoints.length / facets.length;
      facets.forEach((facet, face) => {
        const [, , geopotential, ...frame] = faceFrame(on, (z) => [0, 0, 0.7 * z], facet);
        const axes = solid ? [0, 3, 6].map((first) => frame.slice(first, first + 3)) : [frame, [-frame[1], frame[0]]];
        const midway = stateOf(twin[facet] < 0 ? cell : elementOf[twin[facet]]).map((value, field) => (value + fields[field][cell]) / 2);
        const right = reconstruction === "characteristic" ? eigenvectors(midway, geopotential, axes) : undefined;
        const expected = wenoDepartures(plan, stateOf, atPoints.slice(face * points, (face + 1) * points), scheme, right).flatMap((departures) => departures.map((value, field) => value + fields[field][cell]));
        expect(distance(expected.map((_, k) => engine.reals[kernel.values + kernel.valuesOn(cell, face) + k * engine.lanes]), expected)).toBeLessThan(1e-12);
      });
    }
    model.dispose();
  });
});

test("the smoothness indicators on the unit triangle are those of eq. 36", () => {
  const basis = new Basis([[0, 0, 0], [1, 0, 0], [0, 1, 0]], 2, 2);
  // The monomials are ξ, η, ξ², ξη and η².
  const indicators = [0, 2, 3].map((term) => basis.forKernels(new Float64Array(5).fill(1, term, term + 1))).map((coefficients) => dot(coefficients, coefficients));
  expect(distance(indicators, [1 / 2, 7 / 3, 2 / 3])).toBeLessThan(1e-14);
});

test("a cell has a stencil for each face, fewer near walls, and symmetric ones on a regular mesh", () => {
  const mesh = rectangleMesh({ x: [0, 15], y: [0, 15], nx: 15, ny: 15, element: "quadrilateral" }).onElements();
  const planner = plannerOn(mesh, {});
  const [corner, wall, inner, other] = [0, 7, 112, 113].map((cell) => planner.plan(cell).stencils);
  expect([corner, wall, inner].map(({ length }) => length)).toEqual([3, 4, 5]);
  const offsets = ({ members }) => members.map((member) => [mesh.at(member)[0] - 7.5, mesh.at(member)[1] - 7.5]);
  expect(offsets(inner[0]).map(([x, y]) => Math.abs(x) + Math.abs(y))).toEqual([1, 1, 1, 1, ...Array(8).fill(2)]);
  expect(offsets(inner[2]).filter(([x, y]) => x >= Math.abs(y))).toHaveLength(inner[2].members.length);
  inner.forEach(({ fit }, stencil) => expect(other[stencil].fit).toBe(fit));
});

test("the matrices of a regular mesh take no more room as it grows", () => {
  const [small, large] = [16, 32].map((count) => euler(runtime, rectangleMesh({ x: [0, 1000], y: [0, 700], nx: count, ny: count })).solver.reconstruction.matrixBytes);
  expect(large).toBeLessThan(1.2 * small);
});

describe("a shock tube", () => {
  const tube = (nx, element) => rectangleMesh({ x: [0, 1], y: [0, 6 / nx], nx, ny: 6, element });
  const split = (left, right) => Object.fromEntries(["rho", "u", "p"].map((name, k) => [name, `x < 0.5 ? ${left[k]} : ${right[k]}`]));
  const eulerFlux = ([rho, u, p]) => [rho * u, rho * u * u + p, u * (3.5 * p + (rho * u * u) / 2)];

  /** From what one short step takes out of the cell before the jump. */
  function fluxBetween(left, right) {
    const [dt, cell] = [1e-9, 16 * 3 + 7];
    const model = euler(runtime, tube(16, "quadrilateral"), { gravity: 0, initial: split(left, right), scheme: { epsilon: 1e-20 } });
    const conserved = () => [0, 2, 1].map((field) => model.space.read(model.prognostic[field].field)[cell]);
    const before = conserved();
    simulation(model, { steps: 1, step: dt }).advance(1);
    return conserved().map((value, k) => eulerFlux(left)[k] - (value - before[k]) / dt / 16);
  }

  test("has the HLLC flux at its jump", () => {
    expect(distance(fluxBetween([1, 0, 1], [0.125, 0, 0.1]), [0.431067, 0.489954, 1.162864])).toBeLessThan(1e-6);
    expect(distance(fluxBetween([0.125, 0, 0.1], [1, 0, 1]), [-0.431067, 0.489954, -1.162864])).toBeLessThan(1e-6);
    expect(distance(fluxBetween([1, 0, 2], [3, 0, 2]), [0, 2, 0])).toBeLessThan(1e-6);
    expect(distance(fluxBetween([1, 3, 1], [2, 4, 1.5]), eulerFlux([1, 3, 1]))).toBeLessThan(1e-6);
    expect(distance(fluxBetween([1, -3, 1], [2, -4, 1.5]), eulerFlux([2, -4, 1.5]))).toBeLessThan(1e-6);
  });

  // With the default central weight, WENO5 undershoots by 0.01 before the shock.
  test.for([[3, "characteristic", "triangle"], [3, "component-wise", "quadrilateral"], [5, "characteristic", "quadrilateral", 1000]])("of order %s, %s, on the %s, has Sod's plateaus and no overshoot", ([order, reconstruction, element, centralWeight]) => {
    const model = after(tube(80, element), { gravity: 0, initial: split([1, 0, 1], [0.125, 0, 0.1]), scheme: { order, reconstruction, centralWeight } }, { duration: 0.2, interval: 0.2 });
    const [rho, u, pressure] = ["rho", "u", "pressure"].map((name) => model.profile(name, [0.58, 0.04], [0.78, 0.04], 2).values);
    [[rho[0], 0.42632], [rho[1], 0.26557], [u[0], 0.92745], [pressure[1], 0.30313]].forEach(([found, exact]) => expect(Math.abs(found / exact - 1)).toBeLessThan(0.02));
    const { rho_min, rho_max, fallbacks } = model.diagnostics();
    expect(Math.max(0.125 - rho_min, rho_max - 1)).toBeLessThan(0.005);
    expect(fallbacks).toBe(0);
  });

  test("counts the states that fall back to the mean, and goes on", () => {
    // So large an epsilon makes the scheme linear, and it undershoots at the jump.
    const model = euler(runtime, tube(20, "quadrilateral"), { gravity: 0, initial: split([1, 0, 1], [1, 0, 0.02]), scheme: { epsilon: 1e9 } });
    const { solver: { state, reconstruction }, space: { engine } } = model;
    reconstruction.run(state);
    const energies = Array.from({ length: 120 * 8 }, (_, point) => engine.reals[reconstruction.values + reconstruction.valuesOn(point >> 3, 0) + (4 * (point & 7) + 1) * engine.lanes]);
    const atWalls = (point) => (point < 20 * 8 && (point & 7) < 2) || (point >= 100 * 8 && (point & 6) === 4);
    expect(energies.some((energy, point) => energy < 0 && atWalls(point))).toBe(true);
    simulation(model, { steps: 1, step: 1e-7 }).advance(1);
    const { fallbacks, pressure_min, energy_drift } = model.diagnostics();
    expect(fallbacks).toBe(3 * energies.filter((energy) => energy < 0).length);
    expect(pressure_min).toBeGreaterThan(0);
    expect(Math.abs(energy_drift)).toBeLessThan(1e-14);
  });
});

describe("air at rest", () => {
  const hill = (spacing) => raisedMesh(gradedMesh(rectangleMesh({ x: [0, 8000], y: [0, 6000], nx: 2, ny: 2 }), (x) => spacing * (1 + x / 16e3)), (x) => 600 * Math.exp(-(((x - 4000) / 1500) ** 2)));

  test("has the pressure and the density of a neutral atmosphere", () => {
    const model = euler(runtime, rectangleMesh({ x: [0, 5], y: [2997.5, 3002.5], nx: 5, ny: 5, element: "quadrilateral" }));
    expect(model.getField("pressure")[12]).toBeCloseTo(69_790.26, 1);
    expect(model.getField("rho")[12]).toBeCloseTo(0.898301, 6);
  });

  test("stays so over a hill in the balanced form, and drifts less and less in the plain one", () => {
    const ambient = { buoyancyFrequency: 0.01 };
    expect(speedOf(after(hill(1500), { ambient }, { duration: 900 }))).toBeLessThan(1e-9);
    const [coarse, fine] = [1000, 500].map((spacing) => speedOf(after(hill(spacing), { ambient, scheme: { balanced: false } }, { duration: 20 })));
    expect(fine).toBeGreaterThan(1e-6);
    expect(coarse / fine).toBeGreaterThan(3);
  });

  test("gives a bubble the same rise in both forms", () => {
    const [balanced, plain] = [true, false].map((form) => after(hill(500), { initial: { theta: "9 * exp(-((x - 4000)^2 + (z - 3000)^2) / 4e6)" }, scheme: { balanced: form, epsilon: 1e3 } }, { duration: 20 }));
    expect(largest(balanced.getField("w"))).toBeGreaterThan(1);
    for (const name of ["w", "theta_prime"]) expect(distance(plain.getField(name), balanced.getField(name))).toBeLessThan(0.01);
  });

  test("does not amplify sound between walls 24 quadrilaterals apart", () => {
    const mesh = rectangleMesh({ x: [0, 900], y: [0, 2400], nx: 9, ny: 24, element: "quadrilateral", periodic: [true, false] });
    expect(speedOf(after(mesh, { gravity: 0, initial: { w: "z < 100 ? 1e-4 : 0" }, scheme: { order: 5 } }, { steps: 900 }))).toBeLessThan(3e-5);
  });
});

test("a uniform flow stays so on prisms and hexahedra, and a wave is carried with it", () => {
  const base = rectangleMesh({ x: [0, 1], y: [0, 1], nx: 8, ny: 6, quadrilateralRows: 3, periodic: [true, true] });
  const wave = "1 + 0.1 * sin(2 * pi * (x - t))";
  const mesh = stackedMesh(base, { layers: 3, top: 1 });
  const model = after(mesh, { gravity: 0, initial: { rho: wave, p: 1, u: 1, v: -0.5 }, exact: { rho: wave } }, { duration: 0.1, interval: 0.1 });
  const { u_min, u_max, v_min, w_max, pressure_max, rho_linf_error } = model.diagnostics();
  expect(largest([u_min - 1, u_max - 1, v_min + 0.5, w_max, pressure_max - 1])).toBeLessThan(1e-12);
  expect(rho_linf_error).toBeLessThan(0.01);
});

test("the front, the centre and lines are found where the cold air lies", async () => {
  const out = scratchFolder();
  const given = { model: "euler", mesh: { x: [0, 1000], y: [0, 500], nx: 10, ny: 5, quadrilateralRows: 1 }, initial: { theta: "z < 100 ? min(0, (x - 800) / 170) : 0" }, time: { steps: 0 } };
  const { diagnostics } = await runCase(given, { out, picture: false });
  expect(Math.abs(diagnostics.front - 630)).toBeLessThan(0.5);
  expect(diagnostics.centre_z).toBeCloseTo(50, 6);
  expect(Math.abs(diagnostics.centre_x - 800 / 3)).toBeLessThan(3);
  expect(new TextDecoder().decode(await plot(`${out}/output.nc`, { format: "svg", slice: { z: 50 } }))).toContain("at z = 50 m");
  await refusal(() => plot(`${out}/output.nc`, { slice: { z: 900 } }), "invalid-option", /slice.z must be from 0 to 500/);
});

describe("bad input", () => {
  const box = (nx, ny, more) => rectangleMesh({ x: [0, 1000], y: [0, 1000], nx, ny, ...more });
  const pentagon = elementMesh({ nodes: [[0, 0], [1, 0], [2, 1], [1, 2], [0, 1]], elements: [[0, 1, 2, 3, 4]] });

  test.for([
    [box(2, 2), {}, "invalid-mesh", /too coarse for WENO3 at element \[0\].*needs 10 cells/],
    [box(30, 4, { element: "quadrilateral" }), { scheme: { order: 5 } }, "invalid-mesh", /needs 28 cells.*5 cells across.*or order 3/],
    [pentagon, {}, "invalid-mesh", /5 sides/],
    [globeMesh({ level: 0 }), {}, "invalid-option", /a plane or a box/],
    [box(4, 4, { periodic: [false, true] }), {}, "invalid-option", /gravity must be 0/],
    [box(4, 4, { y: [0, 4e4] }), {}, "invalid-option", /no pressure left at z = 40000 m/],
    [box(4, 4), { scheme: { order: 4 } }, "invalid-option", /order must be 3 or 5/],
    [box(4, 4), { ambient: { theta: "300 + x" } }, "invalid-option", /formula in z alone/],
    [box(4, 4), { initial: { rho: "x - 500" } }, "invalid-array", /initial density is -.* in element \[0\]/],
    [box(4, 4), { initial: { theta: 1, rho: 1 } }, "invalid-option", /replaces initial.theta/],
    [box(4, 4), { initial: { u: "log(x - 500)" } }, "invalid-formula", /initial.u.*gives NaN in element/],
  ])("number %# is refused", ([mesh, options, code, pattern]) => refusal(() => euler(runtime, mesh, options), code, pattern));

  test("WENO5 that would not fit is refused before a stencil is made, and where cells are alike it fits", async () => {
    const small = await createRuntime({ memoryLimit: 2 ** 24 });
    await refusal(() => euler(small, shakenMesh("tetrahedron", 5, 1), { scheme: { order: 5 } }), "too-large", /WENO5 on 825 cells needs [\d.]+ MiB.*Use order 3/);
    expect(small.bytesInUse).toBe(0);
    await refusal(() => euler(small, shakenMesh("triangle", 28, 1), { scheme: { order: 5 } }), "too-large", /WENO5 on 1596 cells/);
    expect(euler(small, box(28, 28), { scheme: { order: 5 } }).grid.cells).toBe(1596);
    small.dispose();
  });
});

test("a rectangle has quadrilaterals under triangles", async () => {
  const options = { x: [0, 4], y: [0, 3], nx: 4, ny: 3, quadrilateralRows: 1 };
  expect(String(rectangleMesh(options))).toContain("4 quadrilaterals and 16 triangles");
  await refusal(() => rectangleMesh({ ...options, quadrilateralRows: 4 }), "invalid-option", /from 0 to 3/);
  await refusal(() => rectangleMesh({ ...options, element: "triangle" }), "invalid-option", /Leave one out/);
});
