import { describe, expect, test } from "vitest";
import { cellGrid, coarsenField, nestedAnelastic, plot, refineField, runCase, simulation } from "../src/index.js";
import { saturationVapour } from "../src/physics/moisture.js";
import { dataFile } from "./support/outside.js";
import { contentsOf, distance, largest, random, refusal, scratchFolder, sharedRuntime, total } from "./support/tools.js";

const filled = (count, value) => Float64Array.from({ length: count }, (_, flat) => value(flat));
const cellsOf = (shape) => shape.reduce((a, b) => a * b);

describe("the reversible interpolation", () => {
  test("has the weights of Clark and Farley", () => {
    const weights = (ratio) => [...refineField([0, 0, 1, 0, 0], { shape: [5], ratio, periodic: true }).subarray(ratio, 4 * ratio)];
    expect(distance(weights(2), [-1, 1, 8, 8, 1, -1].map((weight) => weight / 8))).toBeLessThan(1e-15);
    expect(distance(weights(3), [-4, -1, 5, 26, 29, 26, 5, -1, -4].map((weight) => weight / 27))).toBeLessThan(1e-15);
  });

  test.for([2, 3, 4])("is undone by averaging, keeps a parabola's means and adds no divergence, at the ratio %i", (ratio) => {
    const [next, shape, ratios] = [random(ratio), [4, 5, 3], [ratio, 2, ratio]];
    for (const faces of [undefined, 0, 1, 2]) {
      const values = filled(cellsOf(shape.map((cells, axis) => cells + Number(axis === faces))), next);
      expect(distance(coarsenField(refineField(values, { shape, ratio: ratios, faces }), { shape, ratio: ratios, faces }), values)).toBeLessThan(1e-14);
    }
    const means = (count) => filled(count, (cell) => (((cell + 1) / count - 0.3) ** 3 - (cell / count - 0.3) ** 3) * count);
    expect(distance(refineField(means(5), { shape: [5], ratio }), means(5 * ratio))).toBeLessThan(1e-14);
    const stream = filled(30, next);
    const up = refineField(filled(25, (flat) => stream[flat + Math.floor(flat / 5) + 1] - stream[flat + Math.floor(flat / 5)]), { shape: [4, 5], ratio, faces: 0 });
    const along = refineField(filled(24, (flat) => stream[flat] - stream[flat + 6]), { shape: [4, 5], ratio, faces: 1 });
    const divergence = filled(20 * ratio ** 2, (flat, face = flat + Math.floor(flat / (5 * ratio))) => up[flat + 5 * ratio] - up[flat] + along[face + 1] - along[face]);
    expect(largest(divergence)).toBeLessThan(1e-14);
  });

  test("can keep a cloud's sign and its means", () => {
    const [next, options] = [random(5), { shape: [6, 6], ratio: 3 }];
    const cloud = filled(36, () => Math.max(0, next() - 0.5));
    const fine = refineField(cloud, { ...options, nonNegative: true });
    expect(Math.min(...refineField(cloud, options))).toBeLessThan(0);
    expect(Math.min(...fine)).toBe(0);
    expect(distance(coarsenField(fine, options), cloud)).toBeLessThan(1e-14);
  });
});

const slice = cellGrid({ x: [-6000, 6000], z: [0, 6000], nx: 30, nz: 20 });
const box = cellGrid({ x: [-6000, 6000], y: [-4000, 4000], z: [0, 6000], nx: 15, ny: 10, nz: 10 });
const windy = { ambient: { buoyancyFrequency: 0.012, u: "6 + z / 1000" }, initial: { theta: "2 * exp(-((x + 900)^2 + (z - 2400)^2) / 1e6)" }, tracers: { dye: "exp(-((x + 2000) / 1500)^2)" }, viscosity: 30 };
const hilly = { terrain: "400 * exp(-(x^2 + (y - 300)^2) / 2e6)", solver: { tolerance: 1e-14 } };
const [inSlice, inBox] = [{ x: [-2000, 2000], z: [1200, 4200] }, { x: [-2000, 2000], y: [-1600, 2400] }];

async function after(steps, grid, options, step = 8) {
  const model = nestedAnelastic(await sharedRuntime(), grid, options);
  const run = simulation(model, { steps, step });
  run.advance(steps);
  return Object.assign(model, { hash: await run.stateHash() });
}

const expectSame = (a, b, tolerance, names = ["w", "u", "theta_prime", "dye"]) => names.forEach((name) => expect(distance(a.getField(name), b.getField(name)), name).toBeLessThan(tolerance));

describe("the identities of Clark and Hall", () => {
  test.for([
    ["a moist slice", slice, { ...windy, moist: true, humidity: 0.99 }, inSlice],
    ["a box over terrain", box, { ...windy, ...hilly, coriolis: 1e-3, absorber: { top: 2000, rate: 0.01 } }, inBox],
    ["a hydrostatic box", box, { ...windy, ...hilly, hydrostatic: true }, inBox],
  ])("in %s", async ([, grid, options, place]) => {
    const nested = (nest, more) => after(12, grid, { ...options, ...more, nests: { inner: { ...place, ratio: 2, ...nest } } });
    const [single, twoWay] = [await after(12, grid, options), await nested({})];
    expectSame(await nested({ ratio: 1 }), single, 1e-10);
    expect(distance(twoWay.getField("w"), single.getField("w"))).toBeGreaterThan(1e-3);
    expect(twoWay.diagnostics().divergence_max).toBeLessThan(1e-12);
    for (const corrections of [1, 3]) {
      const corrected = await nested({ coupling: "pressure-defect", corrections });
      expectSame(corrected.nests.inner, twoWay.nests.inner, 1e-10);
      expect(corrected.diagnostics().inner_mismatch).toBeLessThan(1e-11);
    }
    expectSame(await nested({ coupling: "one-way" }), single, 1e-300);
    const whole = await nested({}, { smagorinsky: 0.2 });
    for (const virtual of [true, grid === box ? [2, 2] : [7]]) {
      const tiled = await nested({}, { virtual, smagorinsky: 0.2 });
      expect(tiled.hash).toBe(whole.hash);
      expect(tiled.workingBytes).toBeLessThan(0.65 * whole.workingBytes);
    }
  });

  test("both direct solvers give the same flow", async () => {
    for (const grid of [slice, box, cellGrid({ x: [-6e3, 6e3], y: [0, 5e3], z: [0, 6e3], nx: 9, ny: 7, nz: 6, sides: "wall" })]) {
      const [modes, transforms] = [await after(4, grid, { ...windy, solver: { direct: "modes" } }), await after(4, grid, { ...windy, solver: { direct: "transforms" } })];
      expect(modes.diagnostics().divergence_max).toBeLessThan(1e-14);
      expectSame(modes, transforms, 1e-11);
    }
  });

  test("a spawned nest averages to its parent, and has no divergence and no negative cloud", async () => {
    const options = { ...windy, ...hilly, moist: true, humidity: 0.99, nests: { inner: { ...inBox, ratio: [3, 2, 2], start: 1000 } } };
    const model = await after(10, box, options);
    const { inner_mismatch, inner_divergence_max, inner_qc_min, inner_qc_max } = model.diagnostics();
    expect(Math.max(inner_mismatch, inner_divergence_max)).toBeLessThan(1e-13);
    expect([inner_qc_min >= 0, inner_qc_max > 1e-5]).toEqual([true, true]);
    for (const name of ["qc", "dye"]) {
      const [coarse, fine] = [model, model.nests.inner].map((domain, _, __, [rho, volumes] = [domain.getField("rho"), domain.cellAreas()]) => domain.getField(name).map((value, flat) => value * rho[flat] * volumes[flat]));
      const under = filled(250, (flat) => coarse[(Math.floor(flat / 25) * 10 + 3 + (Math.floor(flat / 5) % 5)) * 15 + 5 + (flat % 5)] / 12);
      expect(distance(coarsenField(fine, { shape: [10, 5, 5], ratio: [2, 2, 3] }), under), name).toBeLessThan(1e-13);
    }
  });
});

describe("exact solutions", () => {
  const shallow = cellGrid({ x: [0, 200], z: [0, 100], nx: 32, nz: 16 });
  const cell = { u: "-1e-4 * sin(pi * x / 100) * cos(pi * z / 100)", w: "1e-4 * cos(pi * x / 100) * sin(pi * z / 100)" };
  const nests = { inner: { x: [50, 125], z: [0, 75], ratio: 2, substeps: 2, timeInterpolation: "quadratic" }, core: { parent: "inner", x: [75, 100], z: [25, 50], ratio: 2 } };
  // Over the value at that cell, which two means between centres and faces lower.
  const amplitude = async (steps, options, step) => (await after(steps, shallow, { ...options, nests, initial: cell }, step)).getField("w")[8 * 32] / 1e-4 / Math.cos(Math.PI / 32) ** 4;

  test.for([[false, Math.SQRT1_2], [true, 1]])("a gravity wave has its frequency through two nests, if hydrostatic is %s", async ([hydrostatic, share]) => {
    // The same means lower the frequency.
    expect(await amplitude(100, { hydrostatic, ambient: { buoyancyFrequency: 0.01 } }, 2)).toBeCloseTo(Math.cos(2 * share * Math.cos(Math.PI / 32)), 2);
  });

  test("a cell of flow decays at the viscous rate", async () => {
    expect(await amplitude(200, { viscosity: 0.25 }, 2)).toBeCloseTo(Math.exp(-0.25 * 2 * (Math.PI / 100) ** 2 * 400), 2);
  });

  test("a departure of the wind turns to the right at the rate f", async () => {
    const model = await after(50, box, { coriolis: 1e-3, ambient: { u: 3 }, initial: { u: 1 }, nests: { inner: { ...inBox, ratio: [2, 2, 1] } } }, 20);
    expect(distance(model.nests.inner.getField("v"), filled(1000, () => -Math.sin(1)))).toBeLessThan(5e-3);
  });

  test("rest stays rest over terrain, and a uniform wind passes a nest on the ground", async () => {
    const nest = { inner: { ...inBox, z: [0, 3000], ratio: 3 } };
    expect(largest((await after(5, box, { ...hilly, ambient: { buoyancyFrequency: 0.01 }, viscosity: 50, nests: nest })).nests.inner.getField("w"))).toBe(0);
    expect(distance((await after(20, box, { ambient: { u: 10, buoyancyFrequency: 0.01 }, nests: nest })).nests.inner.getField("u"), filled(3375, () => 10))).toBeLessThan(1e-4);
  });

  test("a collapse keeps its mirror symmetry", async () => {
    const w = (await after(40, slice, { ...windy, ambient: { buoyancyFrequency: 0.012 }, initial: { theta: "3 * exp(-(x^2 + (z - 2700)^2) / 1e6)" }, nests: { inner: { ...inSlice, ratio: 3, substeps: 3 } } })).nests.inner.getField("w");
    expect(distance(w, w.map((_, flat) => w[flat + 29 - 2 * (flat % 30)]))).toBeLessThan(1e-8);
  });
});

describe("water", () => {
  const damp = { ambient: { buoyancyFrequency: 0.02, theta: 255 }, moist: true, humidity: 1, initial: { vapour: 0.003 } };

  test("cloud leaves the air saturated, and ice takes more vapour and gives more heat", async () => {
    const [liquid, icy] = [await after(3, slice, damp, 1), await after(3, slice, { ...damp, ice: true }, 1)];
    const [theta, vapour, cloud] = ["theta", "qv", "qc"].map((name) => liquid.getField(name)[0]);
    const exner = 1 - (9.81 * 150) / (1004.5 * 255 * Math.exp((75 * 0.02 ** 2) / 9.81));
    expect(vapour / saturationVapour(1e5 * exner ** 3.5, exner * theta)).toBeCloseTo(1, 4);
    expect(liquid.getField("theta_prime")[0] * exner * 1004.5).toBeCloseTo(2.5e6 * cloud, 1);
    expect(icy.diagnostics().qi_max).toBeGreaterThan(1e-5);
    expect(icy.diagnostics().theta_prime_mean).toBeGreaterThan(liquid.diagnostics().theta_prime_mean + 0.01);
    expect(icy.diagnostics().water_mean).toBeCloseTo(liquid.diagnostics().water_mean, 15);
  });

  test("rain falls through a nest's top, and all water is kept", async () => {
    const options = { ...damp, rain: true, initial: { vapour: "0.01 * (z > 2400)" }, nests: { low: { x: [-2000, 2000], z: [0, 1500], ratio: 1, coupling: "one-way" } } };
    const [first, last] = [await after(0, slice, options), await after(90, slice, options, 10)];
    expect(last.diagnostics().water_mean / first.diagnostics().water_mean).toBeCloseTo(1, 12);
    expect(last.getField("rainfall")[0]).toBeGreaterThan(1);
    expect(total(last.nests.low.getField("rainfall")) / 10 / last.getField("rainfall")[0]).toBeCloseTo(1, 1);
  });
});

test("bad nests are refused with the nearest valid placement", async () => {
  const runtime = await sharedRuntime();
  const refuses = (nests, pattern, more) => refusal(() => nestedAnelastic(runtime, slice, { nests, ...more }), "invalid-option", pattern);
  const inner = { ...inSlice, ratio: 2 };
  await refuses({ a: { ...inner, ratio: 2.6 } }, /nests.a.ratio is 2.6, .* whole number .* nearest valid one is 3\./);
  await refuses({ a: { ...inner, ratio: [2, 0] } }, /nearest valid one is \[2, 1\]/);
  await refuses({ a: { ...inner, x: [-1900, 2300] } }, /does not end on faces of the outer domain, which are 400 m apart.* placement is \[-2000, 2400\]/);
  await refuses({ a: { ...inner, z: [4200, 7200] } }, /leaves the outer domain, which runs from 0 to 6000 m.* placement is \[3000, 6000\]/);
  await refuses({ a: inner, b: { parent: "a", ratio: 2, x: [1000, 2400] } }, /leaves the nest "a".* placement is \[600, 2000\]/);
  await refuses({ a: { ...inner, x: [0, 400] } }, /too narrow.* placement is \[0, 800\]/);
  await refuses({ a: inner, b: inner }, /overlaps the nest "a"/);
  await refuses({ a: { ...inner, coupling: "pressure-defect", substeps: 2 } }, /needs equal time steps/);
  await refuses({ a: inner }, /"a_w" is taken/, { tracers: { a_w: 1 } });
  await refusal(() => nestedAnelastic(runtime, slice, { terrain: 7000 }), "invalid-array", /Raise the lid/);
  await refusal(() => after(1, slice, { hydrostatic: true, ambient: { buoyancyFrequency: 0.01 }, nests: { a: inner } }, 30), "courant-exceeded", /gravity waves in the outer domain/);
});

test("a nest's net inflow stops the run", async () => {
  const model = nestedAnelastic(await sharedRuntime(), slice, { ...windy, nests: { inner: { ...inSlice, ratio: 2 } } });
  const [outer] = model.domains;
  outer.pressure.project = (next) => next.fillHalos();
  await refusal(() => simulation(model, { steps: 3, step: 8 }).advance(3), "not-converged", /net inflow of the nest "inner"/);
});

test("nests over a file's terrain are written at their own spacing, and outlined", async (context) => {
  const [out, file] = [scratchFolder(), dataFile(context, "terrain/colorado_elev.nc")];
  const grid = { nx: 12, ny: 10, nz: 8, x: [-180e3, 180e3], y: [-150e3, 150e3], z: [1000, 17_000] };
  const nests = { range: { x: [-60e3, 60e3], y: [-60e3, 60e3], z: [1000, 9000], ratio: 3 } };
  await runCase({ model: "nested", grid, nests, terrain: { file }, ambient: { u: 10, buoyancyFrequency: 0.01 }, time: { steps: 2, step: 30 } }, { out, picture: false });
  const { variables: { range_w, range_x, range_cell_area, cell_area, height, range_height } } = await contentsOf(`${out}/output.nc`);
  expect([range_x.values[0], range_w.values.length]).toEqual([-55e3, 3 * 12 ** 3]);
  const under = filled(64, (flat) => cell_area.values[(Math.floor(flat / 16) * 10 + 3 + (Math.floor(flat / 4) % 4)) * 12 + 4 + (flat % 4)] / 27);
  expect(distance(coarsenField(range_cell_area.values, { shape: [4, 4, 4], ratio: 3 }), under)).toBeLessThan(1e-13);
  expect(new Set(range_height.values.subarray(0, 144)).size).toBeGreaterThan(new Set(height.values.subarray(0, 120)).size);
  const outlines = async (options) => new TextDecoder().decode(await plot(`${out}/output.nc`, { format: "svg", ...options })).split('class="nest"').length - 1;
  expect([await outlines({}), await outlines({ slice: { y: 1e5 } }), await outlines({ variable: "range_u", slice: { x: 0 } })]).toEqual([2, 0, 0]);
});
