import fc from "fast-check";
import { expect, test } from "vitest";
import { Workspace } from "../src/runtime/workspace.js";
import { icosahedralMesh, meshTransport, plume, readCase, runCase, simulation } from "../src/index.js";
import { MeshAdvection } from "../src/numerics/mesh/advection.js";
import { fitOf, stencilOf } from "../src/numerics/mesh/fits.js";
import { resolveLeastSquares } from "../src/numerics/mesh/scheme.js";
import { engineOf } from "../src/runtime/runtime.js";
import { hexagons, noise } from "./support/meshes.js";
import { dataFile } from "./support/outside.js";
import { distance, refusal, sharedRuntime, total } from "./support/tools.js";
import { windOf } from "./support/winds.js";

const runtime = await sharedRuntime();
const sphere = await icosahedralMesh({ level: 2, radius: 1 });
const powers = (order) => Array.from({ length: order + 1 }, (_, degree) => Array.from({ length: degree + 1 }, (__, k) => [degree - k, k])).flat();
const dot = (a, b) => total(Array.from(a, (value, k) => value * b[k]));

/** Skamarock and Menchaca 2010, table 1, on [0, 1]. */
const GAUSS = [-1, 1].flatMap((sign) => [[0.3399810435848563, 0.6521451548625461], [0.8611363115940526, 0.3478548451374538]].map(([place, weight]) => [(1 + sign * place) / 2, weight / 2]));
const overSquare = (value) => total(GAUSS.flatMap(([s, a]) => GAUSS.map(([t, b]) => a * b * value(s, t))));

function meanOver(outline, value) {
  const integral = (of) => total(outline.map((a, k) => ((b) => (a[0] * b[1] - a[1] * b[0]) * overSquare((s, t) => s * of(...a.map((_, axis) => s * (a[axis] + t * (b[axis] - a[axis]))))))(outline[(k + 1) % outline.length])));
  return integral(value) / integral(() => 1);
}

const SCHEMES = [...[1, 2, 3, 4].map((order) => ({ order })), { order: 2, centre: "weight" }, { order: 4, centre: "weight" }, ...["triangles", "triangle-mean", "green-gauss"].map((gradient) => ({ gradient }))];

test.for(SCHEMES)("the fit %j recovers its polynomials in every cell, pentagons included", (options) => {
  const scheme = resolveLeastSquares(options);
  const terms = powers(scheme.order).slice(1);
  for (let cell = 0; cell < sphere.cells; cell++) {
    const stencil = stencilOf(sphere, cell, scheme);
    const { weights, outline, means } = fitOf(sphere, cell, stencil, scheme);
    const [centre, { surface }, coefficients] = [sphere.at(cell), sphere, noise(terms.length, cell)];
    const polynomial = (x, y) => dot(coefficients, terms.map(([i, j]) => x ** i * y ** j));
    const values = stencil.map((other) => polynomial(...[surface.east(centre), surface.north(centre)].map((axis) => dot(surface.offset(centre, sphere.at(other)), axis) / Math.sqrt(sphere.areas()[cell]))));
    expect(distance(terms.map((_, k) => dot(values, weights.subarray(k * stencil.length))), coefficients)).toBeLessThan(1e-10);
    expect(dot(coefficients, means.subarray(1))).toBeCloseTo(meanOver(outline, polynomial), 13);
  }
});

test.for([1, 2, 3, 4])("edge values of order %i are Gauss quadrature of the upwind polynomial over the swept parallelogram", (order) => {
  const [mesh, scheme, dt] = [hexagons(8, 8, 0.1), resolveLeastSquares({ order, limiter: "none" }), 0.2];
  const [q, normal, tangential] = [noise(mesh.cells, 1), noise(mesh.edges, 2), noise(mesh.edges, 3)];
  const expected = normal.map((across, edge) => {
    const cell = mesh.edge(edge).cells[Number(across < 0)];
    const [stencil, width] = [stencilOf(mesh, cell, scheme), Math.sqrt(mesh.areas()[cell])];
    const { weights, outline } = fitOf(mesh, cell, stencil, scheme);
    const rises = stencil.map((other) => q[other] - q[cell]);
    const polynomial = (x, y) => total(powers(order).slice(1).map(([i, j], k) => dot(rises, weights.subarray(k * stencil.length)) * x ** i * y ** j));
    const [[a, b], [nx, ny]] = [[0, 1].map((end) => mesh.surface.offset(mesh.at(cell), mesh.edgeEnd(edge, end))), mesh.normal(edge)];
    const wind = [across * nx - tangential[edge] * ny, across * ny + tangential[edge] * nx];
    return q[cell] - meanOver(outline, polynomial) + overSquare((s, t) => polynomial(...wind.map((speed, axis) => (a[axis] + s * (b[axis] - a[axis]) - t * speed * dt) / width)));
  });
  Workspace.build(engineOf(runtime), (workspace) => {
    const advection = new MeshAdvection(workspace, mesh, scheme, false, 1);
    advection.edges.writeUnchecked(advection.normal, normal);
    advection.edges.writeUnchecked(advection.tangential, tangential);
    advection.prepare(dt);
    advection.carry(advection.cells.fieldOf(q));
    expect(distance(advection.edges.read(advection.values), expected)).toBeLessThan(1e-13);
    workspace.dispose();
  });
});

function carried(mesh, options, steps = 6) {
  const model = meshTransport(runtime, mesh, options);
  simulation(model, { steps, interval: 1e9 }).advance(steps);
  const fields = Object.fromEntries(model.variables.map(({ name }) => [name, model.getField(name)]));
  model.dispose();
  return fields;
}

test("in any flow, mass and a uniform tracer are kept, and the monotonic limiters keep the range in any units", () => {
  const choices = fc.record({ seed: fc.nat(), order: fc.integer({ min: 1, max: 4 }), limiter: fc.constantFrom("zalesak", "thuburn", "none"), divergent: fc.boolean(), flat: fc.boolean() });
  fc.assert(
    fc.property(choices, ({ seed, divergent, flat, ...scheme }) => {
      const mesh = flat ? hexagons(6, 6, 0.1, seed) : sphere;
      const [initial, areas] = [noise(mesh.cells, seed + 1, 2), mesh.cellAreas()];
      const flow = divergent ? { u: noise(mesh.cells, seed + 2, 3), v: noise(mesh.cells, seed + 3) } : { streamFunction: noise(mesh.vertices, seed + 2) };
      const { rough, tiny, uniform, density } = carried(mesh, { flow, scheme, fields: { rough: { initial }, tiny: { initial: initial.map((value) => value * 2 ** -100) }, uniform: { initial: 1 } } }, 3);
      expect(dot(rough, density ? areas.map((area, cell) => area * density[cell]) : areas) / dot(initial, areas)).toBeCloseTo(1, 13);
      expect(distance(uniform, uniform.map(() => 1))).toBeLessThan(1e-14);
      expect(tiny.map((value) => value * 2 ** 100)).toEqual(rough);
      expect(rough).not.toEqual(initial);
      if (scheme.limiter !== "none") expect(Math.max(Math.min(...initial) - Math.min(...rough), Math.max(...rough) - Math.max(...initial))).toBeLessThan(1e-14);
    }),
    { seed: 3, numRuns: 60 },
  );
});

test.for([{ order: 4 }, { limiter: "dukowicz-kodis" }, { method: "nodal" }])("turning the mesh and the problem together changes nothing: %j", async (scheme) => {
  // A quarter turn about x takes y to z, and z to -y.
  const run = async (rotate, y, z) => carried(await icosahedralMesh({ level: 3, radius: 1, rotate }), { flow: { streamFunction: `x * ${y} + ${z}` }, fields: { q: { initial: `exp(3 * ${y}) + x` } }, scheme }).q;
  expect(distance(await run([90, 0, 0], "z", "(-y)"), await run(undefined, "y", "z"))).toBeLessThan(1e-10);
});

test("air that converges grows denser as the exact solution says, to second order", async () => {
  // With dθ/dt = cos θ, artanh z grows by t.
  const errorAt = async (level) => {
    const mesh = await icosahedralMesh({ level, radius: 1 });
    const model = meshTransport(runtime, mesh, { flow: { v: "cos(lat * deg)" }, fields: { q: {} } });
    await simulation(model, { duration: 0.4, interval: 0.4 }).run();
    return distance(model.getField("density"), mesh.sample(([, lat]) => (Math.cosh(0.4) - Math.sin((lat * Math.PI) / 180) * Math.sinh(0.4)) ** -2));
  };
  const [coarse, fine] = [await errorAt(3), await errorAt(5)];
  expect(fine).toBeLessThan(2e-3);
  expect(coarse / fine).toBeGreaterThan(8);
});

test("the stream functions of the built-in cases are those of their papers' winds", async () => {
  const winds = {
    "cosine-bell": { u: "solidU", v: "solidV" },
    "blossey-durran": { u: "4 * pi * radius / period * (cos(lat * deg) - colatitude * (1 - (4 * r)^6) / (1 + (4 * r)^6) * cos(2 * pi * t / period))" },
    "nair-lauritzen": { u: "2 * sin(lon * deg - 2 * pi * t / period)^2 * sin(2 * lat * deg) * pace + 2 * pi * radius / period * cos(lat * deg)", v: "2 * sin(2 * lon * deg - 4 * pi * t / period) * cos(lat * deg) * pace" },
  };
  for (const [name, flow] of Object.entries(winds)) {
    const { define, flow: given, mesh: { radius } } = await readCase(name);
    const [mesh, fields] = [await icosahedralMesh({ level: 4, radius }), { q: { initial: "x + y * z" } }];
    const after = async (wind) => {
      const model = meshTransport(runtime, mesh, { flow: wind, fields, define: { ...define, alpha: 30 } });
      await simulation(model, { duration: "2d", step: "1h" }).run();
      return model.getField();
    };
    expect(distance(await after(given), await after(flow)), name).toBeLessThan(0.01);
  }
});

test("a plume crosses the pole in long steps, and arrives where solid rotation takes it", async () => {
  const wind = windOf((lon, lat) => [40 * Math.sin(lat / 57.29578) * Math.cos(lon / 57.29578), -40 * Math.sin(lon / 57.29578)]);
  const model = plume(runtime, await icosahedralMesh({ level: 5 }), { wind, source: [-90, 60] });
  const run = simulation(model, { duration: (6_371_000 * Math.PI) / 3 / 40, interval: 1e9 });
  await run.run();
  const { centre_east: east, centre_north: north, mass_aloft: mass } = model.diagnostics();
  expect(Math.hypot(east - 90, north - 60)).toBeLessThan(1);
  expect(mass).toBeCloseTo(1, 13);
  // The way is 28 cells long, and the default Courant number is 0.5 for a cell's whole outflow.
  expect(run.steps).toBeLessThan(100);
});

test("a plume in real winds goes the same way on a mesh as on the wind's grid", async (context) => {
  const given = { model: "plume", wind: { files: ["U500storm.cdf", "V500storm.cdf"].map((name) => dataFile(context, `winds/${name}`)) }, release: { source: [-120, 40] }, time: { duration: "1d" } };
  const [onGrid, onMesh] = [await runCase(given), await runCase({ ...given, mesh: { level: 6 } })].map(({ diagnostics }) => diagnostics);
  expect(Math.hypot(onMesh.centre_east - onGrid.centre_east, onMesh.centre_north - onGrid.centre_north)).toBeLessThan(1);
  const { mass_left: left, mass_drift: drift } = (await runCase({ ...given, mesh: { level: 5 }, time: { duration: "4d" } })).diagnostics;
  expect(left).toBeGreaterThan(0.5);
  expect(Math.abs(drift)).toBeLessThan(1e-13);
});

test.for([
  [{ scheme: { order: 5 } }, /order must be/],
  [{ scheme: { order: 2, limiter: "dukowicz-kodis" } }, /needs order 1/],
  [{ scheme: { method: "nodal", limiter: "none" } }, /limiter does not apply/],
  [{ flow: { u: 1, streamFunction: "x" } }, /gives the whole wind/],
  [{ fields: { density: {} } }, /is taken/],
])("a wrong option is refused: %j", ([options, message]) => refusal(() => meshTransport(runtime, sphere, { fields: { q: {} }, ...options }), "invalid-option", message));
