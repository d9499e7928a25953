import { expect, test } from "vitest";
import { blended, boxGrid, cellGrid, runCase, simulation } from "../src/index.js";
import { distance, largest, random, refusal, scratchFolder, sharedRuntime } from "./support/tools.js";
import { range, writeFields } from "./support/winds.js";

const runtime = await sharedRuntime();
const SOUND = Math.sqrt(1.4 * 287 * 300);
const SLICE = { nx: 16, nz: 10, x: [-4e3, 4e3], z: [0, 5e3] };
const BUBBLE = "2 * exp(-(x^2 + (z - 2000)^2) / 1e6)";
const STABLE = { buoyancyFrequency: 0.01 };

const build = (grid, options) => blended(runtime, cellGrid(grid), options);
const noise = (next, count, size) => Float64Array.from({ length: count }, () => size * (2 * next() - 1));
const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
const stateOf = (model) => Object.fromEntries(model.prognostic.map(({ name }) => [name, model.getField(name)]));

function stepped(grid, options, steps, step) {
  const model = build(grid, options);
  simulation(model, { steps, step }).advance(steps);
  return model;
}

/** Slices and boxes of odd and even sizes, with every kind of side. */
function randomGrid(seed) {
  const next = random(seed);
  const [count, side] = [() => 3 + Math.floor(6 * next()), (bit) => ((seed >> bit) & 1 ? "wall" : "periodic")];
  const box = seed & 1 ? { ny: count(), y: [0, 3e3], sides: [side(1), side(3)] } : { sides: side(1) };
  return { next, grid: { nx: count(), nz: count(), x: [0, 4e3], z: [0, 2e3], vertical: side(2), ...box }, gravity: side(2) === "wall" ? 9.81 : 0 };
}

const SEEDS = range(0, 15, 1);

function indicesOf(shape) {
  return shape.reduce((all, count) => all.flatMap((index) => range(0, count - 1, 1).map((last) => [...index, last])), [[]]);
}

test.for(SEEDS)("grid %i: the divergence of the faces is the mean of that of the nodes, which have half volumes on walls", (seed) => {
  const { next, grid, gravity } = randomGrid(seed);
  const { lattice, stepper: { advection, faces }, space, grid: { shape, cells, boundary } } = build(grid, { gravity });
  const { kernelAxes, strides } = space.layout;
  const flux = kernelAxes.map((_, k) => noise(next, cells, 1 + k));
  flux.forEach((values, k) => space.write(lattice.flux[k], "flux", values));
  lattice.setStep(1, false);
  lattice.fillFlux();
  lattice.spread(lattice.spare);
  advection.findFaces(faces);
  const at = (field, index) => space.engine.reals[index.reduce((offset, each, axis) => offset + each * strides[axis], field.index)];
  const corners = indicesOf(shape.map(() => 2));
  // Benacchio and Klein 2016, eq. 1, over the cells that exist.
  const atNode = (node) => {
    const around = corners.map((corner) => ({ corner, cell: node.map((each, axis) => (boundary[axis][0] === "wall" ? each + corner[axis] - 1 : (each + corner[axis] - 1 + shape[axis]) % shape[axis])) }));
    const inside = around.filter(({ cell }) => cell.every((each, axis) => each >= 0 && each < shape[axis]));
    const outflow = ({ corner, cell }) => kernelAxes.reduce((sum, axis, k) => sum + ((4 * corner[axis] - 2) * flux[k][cell.reduce((flat, each, other) => flat * shape[other] + each)]) / space.grid.width(axis), 0);
    return inside.reduce((sum, each) => sum + outflow(each), 0) / inside.length;
  };
  const nodes = indicesOf(lattice.nodes.grid.shape);
  expect(distance(nodes.map((node) => at(lattice.spare, node)), nodes.map(atNode))).toBeLessThan(1e-13);
  const ofFaces = (cell) => kernelAxes.reduce((sum, axis, k) => sum + (at(faces[k], cell.with(axis, cell[axis] + 1)) - at(faces[k], cell)) / space.grid.width(axis), 0);
  const ofNodes = (cell) => corners.reduce((sum, corner) => sum + atNode(cell.map((each, axis) => each + corner[axis])), 0) / corners.length;
  expect(distance(indicesOf(shape).map(ofFaces), indicesOf(shape).map(ofNodes))).toBeLessThan(1e-13);
});

test.for(SEEDS)("grid %i: rough flow keeps a uniform theta, its mass, and when soundproof its P", (seed) => {
  const { next, grid, gravity } = randomGrid(seed);
  const { cells } = cellGrid(grid);
  const initial = { u: noise(next, cells, 9), v: noise(next, cells, 9), w: noise(next, cells, 9) };
  for (const [alpha, method] of [[0, "predictor"], [0, "iterated"], [0.3, "iterated"], [1, "predictor"]]) {
    const found = stepped(grid, { gravity, coriolis: 0.01, initial, alpha, flux: { method }, solver: { tolerance: 1e-13 } }, 6, 4).diagnostics();
    expect(Math.max(found.theta_prime_max, -found.theta_prime_min) / 300).toBeLessThan(1e-13);
    expect(largest([found.rho_drift, found.rho_theta_drift])).toBeLessThan(1e-14);
    expect(found.compression_max < 1e-11).toBe(alpha === 0);
  }
});

test.for(SEEDS)("grid %i: the preconditioner is the inverse of the background's operator", (seed) => {
  const { next, grid, gravity } = randomGrid(seed);
  const initial = { u: noise(next, cellGrid(grid).cells, 1e-6), w: noise(next, cellGrid(grid).cells, 1e-6) };
  for (const alpha of [0, 1]) {
    const { stepper: { pressure: { gcr } } } = stepped(grid, { gravity, ambient: gravity ? STABLE : {}, initial, alpha, blending: { start: false } }, 1, 90);
    expect(gcr.history[1] / gcr.history[0]).toBeLessThan(1e-6);
  }
});

test.for([0, 0.4, 1])("with alpha %d, stratified air stays at rest, also under a pressure that only the correction of buoyancy balances", (alpha) => {
  const rest = stepped(SLICE, { alpha, ambient: { theta: "290 + z / 200 + 3 * sin(z / 900)" } }, 50, 300).diagnostics();
  expect(largest([rest.u_min, rest.u_max, rest.w_min, rest.w_max])).toBeLessThan(1e-10);
  // A uniform π′ has dp′/dz = -g p′ / c².
  const define = { exner: "1 - 9.81 * z / (1004.5 * 300)" };
  const pressed = stepped(SLICE, { alpha, define, initial: { pressure: "1e5 * ((exner + 1e-3)^3.5 - exner^3.5)" } }, 50, 3).diagnostics();
  expect(largest([pressed.w_min, pressed.w_max])).toBeLessThan(1e-10);
  expect(pressed.p_prime_max / pressed.p_prime_min).toBeGreaterThan(1.4);
});

test.for([[1, "predictor"], [0.25, "predictor"], [0.25, "iterated"]])("with alpha %d and the %s flux, sound stands between walls with the speed c / sqrt(alpha)", ([alpha, method]) => {
  const [width, nx, dt, steps] = [4e3, 20, 0.7, 40];
  const options = { alpha, gravity: 0, flux: { method }, initial: { pressure: `0.01 * cos(pi * x / ${width})` }, probes: { wall: [0, 0] }, solver: { tolerance: 1e-14 } };
  const found = stepped({ nx, nz: 3, x: [0, width], z: [0, 900], sides: "wall" }, options, steps, dt).diagnostics();
  const frequency = (SOUND / Math.sqrt(alpha)) * ((2 * nx) / width) * Math.sin(Math.PI / nx / 2);
  expect(found.wall_pressure / 0.01).toBeCloseTo(Math.cos(2 * steps * Math.atan((frequency * dt) / 2)), 5);
});

test("a box gives what a slice does, along x and along y", () => {
  const options = (along, u, v) => ({ ambient: { ...STABLE, u, v }, coriolis: 2e-3, initial: { theta: BUBBLE.replace("x^", `${along}^`) }, solver: { tolerance: 1e-14 } });
  const slice = stepped(SLICE, options("x", 5, 2), 10, 15);
  const alongX = stepped({ ...SLICE, ny: 3, y: [0, 9e3] }, options("x", 5, 2), 10, 15);
  const alongY = stepped({ ...SLICE, nx: 3, x: [0, 9e3], ny: SLICE.nx, y: SLICE.x }, options("y", -2, 5), 10, 15);
  for (const [name, turned, sign] of [["theta_prime", "theta_prime", 1], ["w", "w", 1], ["u", "v", 1], ["v", "u", -1], ["p_prime", "p_prime", 1]]) {
    expect(distance(alongX.getField(name).filter((_, flat) => Math.floor(flat / SLICE.nx) % 3 === 1), slice.getField(name)), name).toBeLessThan(1e-8);
    expect(distance(alongY.getField(turned).filter((_, flat) => flat % 3 === 1).map((value) => sign * value), slice.getField(name)), name).toBeLessThan(1e-8);
  }
});

test("with the steps of the authors' program, the compressible bubble is theirs, and symmetric", () => {
  const initial = { theta: "2 * cos(pi / 2 * min(1, hypot(x, z - 2000) / 2000))^2" };
  const model = build({ nx: 160, nz: 80, x: [-1e4, 1e4], z: [0, 1e4] }, { initial, gravity: 10, gasConstant: 287.4, blending: { start: false }, probes: { aside: [-7500, 5000] } });
  expect(0.5 / model.prepare(1)).toBeCloseTo(21.69, 1);
  for (let time = 0, dt; time < 1000; time += dt) model.step((dt = Math.min(1000 - time, model.steps < 2 ? 21.69 : 0.5 / model.prepare(1))));
  // From pyBELLA of March 2021, with its χ′ set at the start.
  expect(model.steps).toBe(166);
  expect(model.diagnostics().theta_prime_max).toBeCloseTo(1.567701, 4);
  expect(model.diagnostics().aside_increment_rms).toBeCloseTo(3.6047, 2);
  const theta = model.getField("theta_prime");
  expect(largest(theta.map((value, flat) => value - theta[flat + 159 - 2 * (flat % 160)]))).toBeLessThan(1e-8);
});

test("a conversion keeps theta and the wind, obeys the gas law, and can be undone", () => {
  const model = build(SLICE, { ambient: { u: 7 }, initial: { theta: BUBBLE, pressure: "500 * sin(pi * x / 4000)" } });
  const [before, theta, u] = [stateOf(model), model.getField("theta"), model.getField("u")];
  const compression = () => model.diagnostics().compression_max;
  const first = compression();
  model.stepper.convert(model.state, 1, 0.25);
  expect(distance(model.getField("theta"), theta) + distance(model.getField("u"), u)).toBeLessThan(1e-14);
  // The mean of a cell's corners is 2 % off the value in its centre.
  expect(compression() / first).toBeCloseTo(0.265, 2);
  model.stepper.convert(model.state, 0.25, 1);
  for (const [name, values] of Object.entries(stateOf(model))) expect(distance(values, before[name]), name).toBeLessThan(1e-14);
});

test("a switch takes its soundproof steps and its ramp, and one that is pending survives a snapshot", () => {
  const options = { alpha: 0.9, initial: { theta: BUBBLE }, blending: { steps: 2, ramp: 2 } };
  const [run, resumed] = [0, 1].map(() => simulation(build(SLICE, options), { steps: 99, step: 5 }));
  const alphas = (of, count) => range(1, count, 1).map(() => (of.advance(1), Number(of.model.diagnostics().alpha.toFixed(9))));
  expect(alphas(run, 6)).toEqual([0, 0.3, 0.6, 0.9, 0.9, 0.9]);
  run.model.rebalance();
  resumed.restore(run.snapshot());
  for (const each of [run, resumed]) expect(alphas(each, 5)).toEqual([0, 0.3, 0.6, 0.9, 0.9]);
  expect(resumed.snapshot()).toEqual(run.snapshot());
});

test("the extra predictor of the half step's pressure moves no air", () => {
  const [half, full] = ["half", "full"].map((pressure) => stepped(SLICE, { initial: { theta: BUBBLE }, blending: { pressure } }, 1, 20));
  for (const name of ["theta", "u", "w"]) expect(distance(half.getField(name), full.getField(name))).toBeLessThan(1e-14);
  expect(distance(half.getField("p_prime"), full.getField("p_prime"))).toBeGreaterThan(1e-4);
});

test.for(["predictor", "iterated"])("with the %s flux, rebalancing sheds the sound of changed momenta, whose size the estimate foretells", (method) => {
  const grid = { nx: 44, nz: 4, x: [0, 8800], z: [0, 800] };
  const wavenumber = (2 * Math.PI) / 8800;
  const soundAfter = (rebalanced) => {
    const model = build(grid, { gravity: 0, flux: { method }, blending: { start: false } });
    const run = simulation(model, { steps: 99, step: 0.5 });
    run.advance(2);
    const change = model.grid.sample(([, x]) => 0.1 * Math.sin(wavenumber * x));
    const estimate = model.imbalance({ rho_u: change }, 22);
    model.space.write(model.prognostic.find(({ name }) => name === "rho_u").field, "rho_u", change);
    model.stateChanged();
    if (rebalanced) model.rebalance();
    // A quarter of the period, in which sound crosses half of the patch.
    run.advance(13);
    return [rms(model.getField("rho_theta").map((p) => p - 1e5 / 287)), estimate];
  };
  const [[sound, estimate], [left]] = [soundAfter(false), soundAfter(true)];
  expect(sound / ((300 * 0.1) / SOUND / Math.SQRT2)).toBeCloseTo(1, 2);
  expect(estimate / sound).toBeCloseTo(1, 2);
  expect(left / sound).toBeLessThan(1e-3);
});

test.for(SEEDS.slice(0, 8))("grid %i: a switch leaves no checkerboard in the pressure", (seed) => {
  const { next, grid, gravity } = randomGrid(seed);
  const even = { ...grid, nx: 6, nz: 4 };
  const { cells } = cellGrid(even);
  const { lattice: { nodes }, state } = stepped(even, { gravity, initial: { u: noise(next, cells, 5), pressure: noise(next, cells, 99) }, blending: { start: true } }, 1, 5);
  const [exner, volumes] = [nodes.read(state.exner), nodes.grid.cellAreas()];
  const board = indicesOf(nodes.grid.shape).map((node) => (-1) ** (node[0] + node.at(-1)));
  expect(Math.abs(exner.reduce((sum, value, flat) => sum + value * board[flat] * volumes[flat], 0)) / largest(exner) / largest(volumes)).toBeLessThan(1e-11);
});

/** A gravity wave of 400 km in a channel, after 12,000 s. */
function longWave(options, steps) {
  const initial = { theta: "0.01 * sin(pi * z / 1e4) * sin(2 * pi * x / 4e5)" };
  return stepped({ nx: 16, nz: 16, x: [0, 4e5], z: [0, 1e4] }, { ambient: STABLE, coriolis: 1e-4, initial, ...options }, steps, 12_000 / steps).getField("theta_prime");
}

test.for([0, 1])("with alpha %d, long waves in steps of 3 / N are the same with the hydrostatic switch", (alpha) => {
  const [hydrostatic, full] = [longWave({ alpha, hydrostatic: true }, 40), longWave({ alpha }, 40)];
  expect(distance(hydrostatic, full)).toBeLessThan(0.03);
  expect(distance(hydrostatic, full)).toBeGreaterThan(1e-4);
});

test.for([0, 1])("with alpha %d, the iterated flux meets the predictor's in the second order", (alpha) => {
  const run = (flux, fine) => stepped({ ...SLICE, nx: 32 * fine, nz: 20 * fine }, { alpha, flux, initial: { theta: BUBBLE } }, 12 * fine, 15 / fine).getField("theta_prime");
  const gap = (fine) => distance(run({ method: "iterated", tolerance: 1e-9 }, fine), run({}, fine));
  expect(gap(1) / gap(2)).toBeGreaterThan(3.4);
});

test("vertical sound grows in a wind and long centred steps, and not with the usual off-centring", () => {
  const growth = (offCentring) => {
    const options = { ambient: { buoyancyFrequency: 0.02, u: 20 }, initial: { theta: noise(random(1), 80, 1e-6) }, offCentring, blending: { start: false }, solver: { tolerance: 1e-14 } };
    const [early, late] = [1, 120].map((steps) => rms(stepped({ nx: 8, nz: 10, x: [0, 8e5], z: [0, 4e4] }, options, steps, 1000).getField("p_prime")));
    return late / early;
  };
  expect(growth(0)).toBeGreaterThan(100);
  expect(growth(undefined)).toBeLessThan(2);
});

test("a case takes its fields from a file, and its output starts another run", async () => {
  const given = { model: "blended", grid: SLICE, ambient: STABLE, time: { duration: 60, step: 10 } };
  const file = writeFields({ z: { values: range(250, 4750, 500) }, x: { values: range(-3750, 3750, 500) } }, { warmth: { value: ({ x, z }) => (x + z) / 4000 } });
  const out = scratchFolder();
  const first = await runCase({ ...given, initial: { theta: { file, variable: "warmth" } } }, { out, picture: false });
  expect(first.stateHash).toBe((await runCase({ ...given, initial: { theta: "(x + z) / 4000" } })).stateHash);
  const initial = Object.fromEntries(Object.entries({ theta: "theta_prime", u: "u", w: "w", pressure: "p_prime" }).map(([key, variable]) => [key, { file: `${out}/output.nc`, variable, select: { time: 60 } }]));
  const { diagnostics } = await runCase({ ...given, initial }, { set: { "time.steps": 0 } });
  for (const name of ["theta_prime_max", "u_min", "w_max"]) expect(diagnostics[name]).toBeCloseTo(first.diagnostics[name], 10);
});

test.for([
  [{ alpha: 1.5 }, /alpha must be from 0 to 1/],
  [{ gamma: 1 }, /gamma must be above 1/],
  [{ hydrostatic: true }, /needs gravity and an ambient theta that rises/],
  [{ hydrostatic: true, ambient: STABLE, offCentring: 0.1 }, /hydrostatic flow lacks/],
  [{ ambient: { theta: "300 - z / 10" } }, /theta is -25 at z = 3250 m/],
  [{ ambient: { theta: 40 } }, /atmosphere ends below 4500 m/],
  [{ ambient: { theta: "300 + x" } }, /formula in z alone/],
  [{ ambient: { u: 3 }, grid: { sides: "wall" } }, /blows through the walls at the ends of x/],
  [{ grid: { sides: "open" } }, /sides must be "periodic" or "wall"/],
  [{ grid: { vertical: "periodic" } }, /Set gravity to 0/],
  [{ blending: { steps: 0 } }, /blending.steps must be a whole number of 1 or more/],
  [{ flux: { tolerance: 1e-3 } }, /is for the method "iterated"/],
  [{ solver: { preconditioner: "none" } }, /solver has no option "preconditioner"/],
  [{ probes: { high: [0, 9e3] } }, /probes.high must be in the domain, where z runs from 0 to 5000/],
  [{ probes: { high: [0, 0, 0] } }, /a list of 2 coordinates, x and z/],
  [{ reference: true }, /Give probes too/],
  [{ initial: { theta: -400 } }, /initial.theta takes the potential temperature to 0 K or less in cell \[0, 0\]/, "invalid-array"],
  [{ initial: { pressure: "-9e4" } }, /initial.pressure takes the pressure below 0 in cell \[2, 0\]/, "invalid-array"],
  [{ initial: { u: "1 / (x - 250)" } }, /initial.u.*gives Infinity in cell \[0, 8\]/, "invalid-formula"],
])("bad input is refused, and holds no memory: %j", async ([{ grid, ...options }, message, code = "invalid-option"]) => {
  const held = runtime.bytesInUse;
  await refusal(() => build({ ...SLICE, ...grid }, options), code, message);
  expect(runtime.bytesInUse).toBe(held);
});

test("a run stops at a step too long for buoyancy, and at a flux that does not settle", async () => {
  const initial = { theta: BUBBLE };
  await refusal(() => blended(runtime, boxGrid(SLICE)), "invalid-option", /needs a grid from cellGrid/);
  await refusal(() => stepped(SLICE, { initial }, 1, 200), "courant-exceeded", /for the motion that buoyancy starts.*Try a step of/);
  await refusal(() => stepped(SLICE, { ambient: { theta: "300 - z / 100" } }, 1, 200), "courant-exceeded", /buoyancy/);
  await refusal(() => stepped(SLICE, { initial, flux: { method: "iterated", tolerance: 1e-12, maxIterations: 1 } }, 3, 30), "not-converged", /Step 2.*after 1 correction, and the tolerance is 1e-12/);
});
