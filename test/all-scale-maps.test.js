import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { allScale, boxGrid, runCase, simulation, sphereGrid } from "../src/index.js";
import { holds } from "./support/problems.js";
import { contentsOf, distance, largest, refusal, scratchFolder, sharedRuntime, total } from "./support/tools.js";
import { range, writeFields } from "./support/winds.js";

const runtime = await sharedRuntime({ threads: 1 });

function stepped(grid, options, time) {
  const run = simulation(allScale(runtime, grid, options), time);
  run.advance(1e9);
  return run.model;
}

const offOne = (values) => largest(values.map((value) => value - 1));
const EXACT = { scheme: { nonoscillatory: false }, solver: { tolerance: 1e-12 } };

/** `value` at the true place of each node. */
function atNodes(model, value) {
  const [names, heights] = [model.grid.axes.map(({ name }) => name).toReversed(), model.getField("height")];
  const [nx, perLevel] = [model.grid.shape.at(-1), heights.length / model.grid.shape[0]];
  const [xs, ys = [0]] = names.slice(0, -1).map((name, k) => (model.variables.some((variable) => variable.name === `${name}_true`) ? model.getField(`${name}_true`) : model.grid.centres(names.length - 1 - k)));
  return heights.map((z, flat) => value(xs[flat % xs.length], ys[ys.length === perLevel ? flat % perLevel : Math.floor((flat % perLevel) / nx) % ys.length], z));
}

const swirl = (size, time = "1") => ({ x: `x + ${size} * ${time} * sin(pi * y / 1000) * (2 + cos(pi * x / 1000))`, y: `y + ${size} * ${time} * sin(pi * x / 1000)` });
const cube = (n, sides = "periodic", nz = n / 2 + 1) => boxGrid({ x: [0, 2000], y: [0, 2000], z: [0, 1000], nx: n, ny: n, nz, sides });

test.for([["open", "1"], ["periodic", "1"], ["open", "sin(t / 20)"], ["periodic", "sin(t / 20)"]])("a uniform wind stays uniform under a map of both axes, with %s sides and the factor %s", ([sides, time]) => {
  const model = stepped(cube(12, sides, 4), { equations: "boussinesq", map: swirl(50, time), ambient: { u: 9, v: -4 }, tracers: { even: 1 } }, { steps: 60, step: 0.5 });
  // The nodes' velocity is centred in time and the cells' area is quadratic in their places, which a moving map leaves to the pressure.
  expect(offOne(model.getField("u").map((u) => u / 9))).toBeLessThan(time === "1" ? 1e-12 : 1e-6);
  expect(offOne(model.getField("even"))).toBeLessThan(1e-13);
});

test.for(["1", "sin(t / 100)"])("a gravity wave converges at second order under a map of both axes with the factor %s", (time) => {
  const [k, N, duration] = [Math.PI / 1000, 0.01, 150];
  const errorAt = (n) => {
    const options = { equations: "boussinesq", map: swirl(50, time), ambient: { buoyancyFrequency: N, u: 2, v: 1 }, initial: { theta: `1e-5 * cos(${k} * (x + y)) * sin(${k} * z)` }, ...EXACT };
    const model = stepped(cube(n), options, { duration, step: duration / n });
    return distance(model.getField("theta_prime"), atNodes(model, (x, y, z) => 1e-5 * Math.cos(N * Math.sqrt(2 / 3) * duration) * Math.cos(k * (x + y - 3 * duration)) * Math.sin(k * z)));
  };
  expect(Math.log2(errorAt(16) / errorAt(32))).toBeGreaterThan(1.8);
});

test("a grid that a map only turns gives the flow of the unturned one, with mixing, terrain and a magnetic field", () => {
  const [c, s] = [Math.cos(0.7), Math.sin(0.7)];
  const run = (a, b) => {
    const [along, across] = [`(${a} * x + ${b} * y)`, `(${a} * y - ${b} * x)`];
    const [wave, map] = [`sin(pi * ${along} / 1000)`, b === 0 ? undefined : { x: `${a} * x - ${b} * y`, y: `${b} * x + ${a} * y` }];
    const options = { map, terrain: `80 * ${wave} * cos(pi * ${across} / 1000)`, initial: { u: `${a} * (3 + z / 200)`, v: `${b} * (3 + z / 200)`, theta: wave }, magnetic: { x: `${-b} * 0.002 * ${wave}`, y: `${a} * 0.002 * ${wave}` } };
    return stepped(cube(9, "wall", 6), { ...options, ambient: { buoyancyFrequency: 0.01 }, smagorinsky: 0.5, stress: "full", ...EXACT }, { steps: 6, step: 3 });
  };
  const [plain, turned] = [run(1, 0), run(c, s)];
  const [u, v] = ["u", "v"].map((name) => plain.getField(name));
  expect(distance(turned.getField("w"), plain.getField("w"))).toBeLessThan(1e-8);
  expect(distance(turned.getField("u"), u.map((speed, flat) => c * speed - s * v[flat]))).toBeLessThan(1e-8);
  expect(turned.diagnostics().magnetic_energy / plain.diagnostics().magnetic_energy).toBeCloseTo(1, 8);
});

test("nodes that are given as numbers run as their formula does", () => {
  const options = { equations: "boussinesq", terrain: "90 * sin(pi * x / 1000)", ambient: { u: 5 } };
  const byFormula = stepped(cube(8), { ...options, map: swirl(50) }, { steps: 4, step: 2 });
  const byNumbers = stepped(cube(8), { ...options, map: { x: byFormula.getField("x_true"), y: [...byFormula.getField("y_true")] } }, { steps: 4, step: 2 });
  expect(byNumbers.getField("w")).toEqual(byFormula.getField("w"));
});

test("a case takes a map of both axes from NetCDF, and lays a terrain file under its true places", async () => {
  const [east, north, ground] = [({ x, y }) => x + 0.2 * y + 90 * Math.sin(y / 700), ({ x, y }) => y - 0.1 * x, ({ x, y }) => 300 + 0.05 * x - 0.03 * y];
  const nodes = writeFields({ y: { values: range(-1000, 1000, 250) }, x: { values: range(-2000, 2000, 400) } }, { east: { value: east }, north: { value: north } });
  const terrain = writeFields({ y: { values: range(-3000, 3000, 50) }, x: { values: range(-3000, 3000, 50) } }, { elevation: { value: ground } });
  const out = scratchFolder();
  writeFileSync(`${out}/bent.toml`, `model = "all-scale"
grid = { nx = 11, ny = 9, nz = 5, x = [-2000, 2000], y = [-1000, 1000], sides = "open" }
map = { x = { file = ${JSON.stringify(nodes)}, variable = "east" }, y = { file = ${JSON.stringify(nodes)}, variable = "north" } }
terrain = { file = ${JSON.stringify(terrain)}, taper = 0, smoothing = 0 }
ambient = { u = 5 }
time = { steps = 3, step = 5 }`);
  const { diagnostics } = await runCase(`${out}/bent.toml`, { out: `${out}/run` });
  const { x_true: { values: xs }, y_true: { values: ys }, height: { values: heights } } = (await contentsOf(`${out}/run/output.nc`)).variables;
  const even = range(-1000, 1000, 250).flatMap((y) => range(-2000, 2000, 400).map((x) => ({ x, y })));
  expect(Math.max(distance(xs, even.map(east)), distance(ys, even.map(north)))).toBeLessThan(1e-6);
  // A mean of the file's points is not quite centred on its node. At the even places the ground would be off by 3 %.
  expect(distance(heights.subarray(0, xs.length), xs.map((x, column) => ground({ x, y: ys[column] })))).toBeLessThan(2e-4);
  expect(diagnostics.divergence_max).toBeLessThan(1e-7);
  await refusal(() => runCase(`${out}/bent.toml`, { set: { "grid.nx": 12 } }), "invalid-array", /east/);
});

test("a map of both axes that folds is refused with the place, at the start or when it does", async () => {
  await refusal(() => allScale(runtime, cube(12), { map: swirl(300) }), "invalid-array", /map folds in cell .*weaker/);
  await refusal(() => stepped(cube(12), { map: swirl(300, "t / 100") }, { steps: 400, step: 0.25 }), "invalid-array", /map folds in cell .*weaker/);
  await refusal(() => allScale(runtime, cube(12), { map: { x: [1, 2, 3] } }), "invalid-array", /map\.x/);
  await refusal(() => allScale(runtime, cube(12), { map: swirl(9), sand: {} }), "invalid-option", /own axis/);
});

const globe = (nx, nz = 5) => sphereGrid({ nx, ny: nx / 2, nz, z: [0, 8000] });
const GLOBAL_MAPS = [
  { x: { refinement: 1.5, centre: "t / 2000" } },
  { y: "lat + 5 * sin(2 * lat * deg) * sin(t / 9000)" },
  { x: "lon + 8 * sin(2 * lat * deg)^2 * sin(t / 9000)", y: "lat + 4 * cos(lat * deg)^2 * sin(lon * deg) * sin(t / 9000)" },
];

test("however a sphere's grid moves, a uniform tracer stays uniform, another is conserved, and the mass follows the geometry", () => {
  const settings = fc.record({ nx: fc.constantFrom(14, 16), deep: fc.boolean(), map: fc.constantFrom(undefined, ...GLOBAL_MAPS), equations: fc.constantFrom("anelastic", "pseudo-incompressible") });
  holds([settings], ({ nx, ...drawn }) => {
    const model = stepped(globe(nx), { ...drawn, terrain: "300 * cos(lat * deg) * cos(lon * deg) * sin(t / 3000)", ambient: { buoyancyFrequency: 0.01, u: 10 }, tracers: { even: 1, dye: "z * (2 + sin(lat * deg))" } }, { steps: 8, step: 300 });
    const { dye_drift: drift, mass_mismatch: mismatch, w_max: fastest } = model.diagnostics();
    expect(fastest).toBeGreaterThan(0.03);
    expect(offOne(model.getField("even"))).toBeLessThan(1e-14);
    expect(Math.abs(drift)).toBeLessThan(1e-14);
    expect(mismatch).toBeLessThan(0.05);
    model.dispose();
  }, 8);
});

test.for(GLOBAL_MAPS)("a balanced jet carries a tracer round a sphere whose nodes move, to second order: %j", (map) => {
  const [duration, speed] = [12_000, 100];
  const errorAt = (n) => {
    const model = stepped(globe(n, 3), { map, ambient: { buoyancyFrequency: 0.02, u: speed }, rotation: 1e-5, tracers: { dye: "cos(lat * deg)^2 * sin(lon * deg)" }, scheme: EXACT.scheme }, { duration, step: duration / n });
    const [turn, degree] = [(speed * duration) / model.grid.radius, Math.PI / 180];
    return distance(model.getField("dye"), atNodes(model, (lon, lat) => Math.cos(lat * degree) ** 2 * Math.sin(lon * degree - turn)));
  };
  expect(Math.log2(errorAt(32) / errorAt(64))).toBeGreaterThan(1.7);
});

test("the full stress damps a mode at the rate of theory under sloping levels, where diffusion along them does not", () => {
  const [k, viscosity, duration] = [Math.PI / 1000, 500, 40];
  // The ground is flat, and the lid tilts the levels. The mode lies far under it.
  const errorAt = (n, stress) => {
    const grid = boxGrid({ x: [0, 2000], z: [0, 4000], nx: n, nz: 2 * n + 1 });
    const model = stepped(grid, { equations: "boussinesq", lid: `4000 + 400 * sin(${k} * x)`, tracers: { dye: "exp(-(z - 2000)^2 / 3e5)" }, viscosity, stress }, { duration, step: 400 / n ** 2 * 1.28 });
    const spread = 3e5 + 4 * viscosity * duration;
    return distance(model.getField("dye"), atNodes(model, (_x, _y, z) => Math.sqrt(3e5 / spread) * Math.exp(-((z - 2000) ** 2) / spread)));
  };
  const fine = errorAt(32, "full");
  expect(Math.log2(errorAt(16, "full") / fine)).toBeGreaterThan(1.8);
  expect(errorAt(32, "levels")).toBeGreaterThan(10 * fine);
});

test("the full stress brakes a flow that converges twice as hard as one that shears", () => {
  const loss = (initial, name) => {
    const run = (options) => stepped(boxGrid({ x: [0, 2000], z: [0, 90], nx: 64, nz: 3, vertical: "periodic" }), { equations: "acoustic", gravity: 0, start: "as-given", initial, ...options }, { steps: 1, step: 1e-4 }).getField(name)[16];
    return (run({}) - run({ viscosity: 900, stress: "full" })) / (900 * 1e-4 * (Math.PI / 1000) ** 2);
  };
  expect(loss({ u: "sin(pi * x / 1000)" }, "u")).toBeCloseTo(2, 1.5);
  expect(loss({ w: "sin(pi * x / 1000)" }, "w")).toBeCloseTo(1, 1.5);
});

test("the full stress conserves a tracer and only takes energy, on any grid", () => {
  const settings = fc.record({ sides: fc.constantFrom("periodic", "wall"), map: fc.constantFrom(undefined, swirl(60), { x: { refinement: 2 } }), mixingScheme: fc.constantFrom("forward", "trapezoidal"), stretch: fc.constantFrom(1, 3) });
  holds([settings], ({ sides, ...drawn }) => {
    const noise = (seed) => `1e-3 * sin(${seed} * x * y + x * z)`;
    const run = simulation(allScale(runtime, cube(8, sides), { ...drawn, equations: "boussinesq", terrain: "200 * sin(pi * x / 1000)", initial: { u: noise(1), v: noise(2), w: noise(3) }, tracers: { dye: noise(4) }, viscosity: 900, stress: "full" }), { steps: 20, courant: 0.95 });
    const [{ model }, volumes] = [run, run.model.cellAreas()];
    const squares = (...names) => total(names.map((name) => total(model.getField(name).map((value, flat) => value * value * volumes[flat]))));
    for (let step = 0; step < 20; step++) {
      const before = [squares("u", "v", "w"), squares("dye")];
      run.advance(1);
      [squares("u", "v", "w"), squares("dye")].forEach((after, k) => expect(after).toBeLessThan(before[k]));
    }
    expect(Math.abs(model.diagnostics().dye_drift)).toBeLessThan(1e-13);
    model.dispose();
  }, 8);
});

test.for([["forward", 1], ["trapezoidal", 2]])("%s mixing has the order %i in time", ([mixingScheme, order]) => {
  const at = (steps) => stepped(cube(8), { equations: "boussinesq", ambient: { buoyancyFrequency: 0.003 }, initial: { theta: "1e-4 * sin(pi * x / 1000) * cos(pi * z / 1000)" }, viscosity: 600, mixingScheme, ...EXACT }, { duration: 60, step: 60 / steps }).getField("theta_prime");
  const [coarse, middle, fine] = [8, 16, 32].map(at);
  expect(Math.log2(distance(coarse, middle) / distance(middle, fine))).toBeCloseTo(order, 0.5);
});

test.for(["implicit", "explicit"])("a gravity wave with %s buoyancy converges at second order between the walls", (buoyancy) => {
  const [k, N, duration] = [Math.PI / 1000, 0.01, 300];
  const errorAt = (n) => {
    const options = { equations: "boussinesq", buoyancy, ambient: { buoyancyFrequency: N, u: 2 }, initial: { theta: `1e-5 * cos(${k} * x) * sin(${k} * z)` }, ...EXACT };
    const model = stepped(boxGrid({ x: [0, 2000], z: [0, 1000], nx: n, nz: n / 2 + 1 }), options, { duration, step: duration / n });
    const [found, exact] = [model.getField("theta_prime"), atNodes(model, (x, _y, z) => 1e-5 * Math.cos(N * Math.SQRT1_2 * duration) * Math.cos(k * (x - 2 * duration)) * Math.sin(k * z))];
    return [distance(found.subarray(n, -n), exact.subarray(n, -n)), distance(found, exact)];
  };
  const [coarse, fine] = [32, 64].map(errorAt);
  expect(Math.log2(coarse[0] / fine[0])).toBeGreaterThan(1.8);
  // The half cells at the ground and the lid carry the whole θ by their mean w, which is not the wall's 0.
  expect(Math.log2(coarse[1] / fine[1])).toBeGreaterThan(buoyancy === "explicit" ? 0.95 : 1.8);
});

test("explicit buoyancy keeps rest over a hill, and limits the step to 1 / N, which implicit buoyancy does not", async () => {
  const run = (buoyancy, time) => stepped(boxGrid({ x: [0, 2e6], z: [0, 1000], nx: 16, nz: 6 }), { buoyancy, terrain: "100 * sin(pi * x / 1e6)", ambient: { buoyancyFrequency: 0.01 } }, { steps: 5, ...time });
  expect(largest(run("explicit", { step: 50 }).getField("w"))).toBe(0);
  expect(largest(run("implicit", { step: 200 }).getField("w"))).toBe(0);
  await refusal(() => run("explicit", { step: 200 }), "courant-exceeded", /Courant number/);
  await refusal(() => run("lagged", { step: 50 }), "invalid-option", /buoyancy/);
});

test("a base state apart from the ambient one weighs the flow and divides the buoyancy, and must reach the lid", async () => {
  const [S, g, cp] = [1e-5, 9.81, 1004.5];
  const run = (options, top = 2e4) => stepped(boxGrid({ x: [0, 4e4], z: [0, top], nx: 16, nz: 21 }), { ambient: { buoyancyFrequency: 0.02 }, initial: { theta: "1e-3 * (z == 15000) * sin(pi * x / 2e4)" }, ...EXACT, ...options }, { steps: 1, step: 0.1 });
  const [apart, plain] = [run({ baseStability: S }), run({})];
  expect(distance(apart.getField("rho"), atNodes(apart, (_x, _y, z) => (1e5 / (287 * 300)) * Math.exp(-S * z) * (1 - (g * (1 - Math.exp(-S * z))) / (cp * 300 * S)) ** (cp / 287 - 1)))).toBeLessThan(1e-12);
  expect(apart.getField("theta")[20 * 16]).toBeCloseTo(plain.getField("theta")[20 * 16], 6);
  // The densities' scale heights differ too, which changes the pressure's share by a few per cent.
  expect(largest(apart.getField("w")) / largest(plain.getField("w")) / Math.exp((0.02 ** 2 / g - S) * 15_000)).toBeCloseTo(1, 1);
  expect(distance(run({ baseStability: 0.02 ** 2 / g }).getField("w"), plain.getField("w"))).toBeLessThan(1e-6);
  await refusal(() => run({ baseStability: S }, 4e4), "invalid-option", /base state ends at 36700 m, under the lid at 40000 m. Lower the lid/);
  await refusal(() => run({ baseStability: S, equations: "compressible" }), "invalid-option", /for the anelastic equations/);
});

test("the eddy flux is averaged at one height and by true length, however the levels slope", () => {
  const grid = boxGrid({ x: [0, 2000], z: [0, 1000], nx: 64, nz: 21 });
  const options = { equations: "boussinesq", terrain: "300 * sin(pi * x / 2000)^2", map: { x: { refinement: 2 } }, start: "as-given", ambient: { u: 3 }, initial: { u: "z / 100 * cos(pi * x / 1000)", w: "cos(pi * x / 1000)" } };
  const model = allScale(runtime, grid, options);
  const [fluxes, heights, [rho]] = ["eddy_flux_zonal", "height", "rho"].map((name) => model.getField(name));
  // Those that clear the hill, and are under the lid's own w.
  for (let level = 6; level < 19; level++) expect(fluxes[level] / ((rho * total(heights.subarray(64 * level, 64 * level + 64))) / 64 / 200)).toBeCloseTo(1, 2);
});

test("relaxation follows a target that changes, to second order, with its own rate for theta", () => {
  const [rate, omega, duration] = [0.02, 0.05, 80];
  const lagging = (a) => (a * (a * Math.sin(omega * duration) - omega * Math.cos(omega * duration) + omega * Math.exp(-a * duration))) / (a * a + omega * omega);
  const errorsAt = (steps) => {
    const relaxation = { rate, thetaRate: 3 * rate, v: `sin(${omega} * t)`, theta: `300 + sin(${omega} * t)` };
    const model = stepped(boxGrid({ x: [0, 9e4], z: [0, 9e4], nx: 4, nz: 4 }), { equations: "boussinesq", gravity: 0, relaxation }, { duration, step: duration / steps });
    return [model.getField("v")[5] - lagging(rate), model.getField("theta_prime")[5] - lagging(3 * rate)];
  };
  const [coarse, fine] = [40, 80].map(errorsAt);
  fine.forEach((error, k) => expect(Math.log2(coarse[k] / error)).toBeCloseTo(2, 0.5));
});

test("an immersed cylinder stops the wind inside it, and speeds it beside it", () => {
  const model = stepped(boxGrid({ x: [-40, 40], z: [-30, 30], nx: 80, nz: 61 }), { equations: "boussinesq", gravity: 0, ambient: { u: 1 }, relaxation: { rate: "10 * (hypot(x, z) < 6)", u: 0 } }, { steps: 10, step: 0.2 });
  const along = (z) => model.getField("u")[(30 + z) * 80 + 40];
  expect(Math.abs(along(0))).toBeLessThan(0.02);
  // Potential flow, but for the walls.
  expect(along(12) / (1 + 36 / 144)).toBeCloseTo(1, 1);
});

test("relaxation and mixing refuse what has no effect or no meaning", async () => {
  for (const [options, pattern] of [
    [{ relaxation: { rate: "x - 500" } }, /relaxation.rate must be 0 or more/],
    [{ relaxation: { u: 3 } }, /acts on no node/],
    [{ relaxation: { thetaRate: 1, u: 3 } }, /relaxation.u has no effect/],
    [{ relaxation: { rate: "t" } }, /may not depend on the time/],
    [{ relaxation: { rate: 1 }, terrain: "t" }, /stays still/],
    [{ stress: "full" }, /no effect without viscosity/],
  ]) await refusal(() => allScale(runtime, cube(6), options), "invalid-option", pattern);
  await refusal(() => allScale(runtime, globe(8), { viscosity: 1, stress: "full" }), "invalid-option", /for a box/);
});
