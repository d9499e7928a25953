// Four steps of a small rough problem, against what libmpdata++ (3e6eb3a) and PyMPDATA (b94a485) gave for it.
import { expect, test } from "vitest";
import { cartesianGrid, mpdata } from "../src/index.js";
import { faceShape } from "./support/problems.js";
import { indicesOf } from "./support/textbook.js";
import { sharedRuntime, total } from "./support/tools.js";

const runtime = await sharedRuntime();
const SIZES = [7, 6, 5];

/** Periodic on the grid, and within ±1. */
function wave(shape, seed) {
  return indicesOf(shape).map((index) => {
    const angles = index.map((i, axis) => (2 * Math.PI * (i % SIZES[axis])) / SIZES[axis]);
    const oblique = Math.sin(seed + total(angles.map((angle, axis) => (axis + 1) * angle)));
    return (oblique + total(angles.map((angle, axis) => Math.cos(angle + seed * (axis + 2)))) / shape.length) / 2;
  });
}

const onFaces = (shape, size, seed, mean = 0) => shape.map((_, axis) => wave(faceShape(shape, axis), seed + axis).map((value) => mean + size * value));

function fingerprint(solver) {
  solver.advance(4);
  return total(solver.getField().map((value, flat) => value * Math.sin(flat + 1)));
}

const gauge = { variableSign: "infinite-gauge" };
const full = { fullThirdOrder: true };

test.for([
  ["div_3rd, aver2, linear2", 1, 1.1, { ...full, faceFlow: "two-point", midStepFlow: "extrapolated" }, 2.87868653697682],
  ["div_2nd", 2, 1.1, { fluxDivergence: true }, 4.13443343898472],
  // As released it gives 4.25744, because it reads ghost faces of the last advector that it has not filled.
  ["div_2nd in 3 passes, once its ghosts are filled,", 2, 1.1, { fluxDivergence: true, passes: 3 }, 4.25770083693523],
  ["div_3rd, abs, fct, aver4", 2, 0.3, { ...full, variableSign: "abs", nonoscillatory: true, faceFlow: "four-point" }, 0.920382488808691],
  ["div_3rd_dt", 2, 1.1, { ...full, timeDifferences: true }, 4.10581623859708],
  ["iga, tot, fot, khn and the upwind filter", 2, 0.3, { ...gauge, thirdOrder: true, fourthOrder: true, compensatedSums: true, upwindEvery: 3 }, 0.901454347798379],
  ["div_3rd", 3, 1.1, full, -0.0501751030011245],
  ["div_3rd_dt, iga, fct", 3, 0.3, { ...full, ...gauge, timeDifferences: true, nonoscillatory: true }, 0.628880242782259],
  ["div_3rd, iga", 3, 0.3, { ...full, ...gauge }, 0.583382660653093],
])("libmpdata++ with %s on %i axes", ([, axes, background, options, expected]) => {
  const shape = SIZES.slice(0, axes);
  const solver = mpdata(runtime, cartesianGrid({ shape }), options);
  solver.setJacobian(wave(shape, 2).map((value) => 1 + 0.2 * value));
  solver.setCourant(onFaces(shape, 0.2, 3), ...(options.fullThirdOrder ? [onFaces(shape, 0.05, 6), onFaces(shape, 0.03, 9)] : []));
  solver.setField(wave(shape, 1).map((value) => background + value));
  expect(fingerprint(solver)).toBeCloseTo(expected, 12);
});

test.for([
  ["DPDC", 1, 2.5, { doublePass: true }, 0, 5.63852644401307],
  ["DPDC in 3 passes", 1, 2.5, { doublePass: true, passes: 3 }, 0, 5.64036600130438],
  ["dimensionally_split", 2, 1.1, { crossTerms: false }, 0, 4.18297897804198],
  ["dimensionally_split and the limited gauge", 3, 0.3, { ...gauge, nonoscillatory: true, crossTerms: false }, 0, 0.473622002773895],
  ["mu_coeff", 1, 1.1, {}, 0.1, 2.44060045148916],
  ["mu_coeff and the limited gauge", 2, 1.1, { ...gauge, nonoscillatory: true }, [0.1, 0.05], 3.88641940929643],
])("PyMPDATA with %s on %i axes", ([, axes, background, options, diffusion, expected]) => {
  const shape = SIZES.slice(0, axes);
  const solver = mpdata(runtime, cartesianGrid({ shape }), options);
  solver.setCourant(onFaces(shape, 0.2, 3));
  solver.setDiffusion(diffusion);
  solver.setField(wave(shape, 1).map((value) => background + value));
  expect(fingerprint(solver)).toBeCloseTo(expected, 12);
});

test.for([
  ["no option", 1, {}, 0, 0.15652935373264],
  ["mu_coeff", 1, {}, 0.1, 0.167641178898751],
  ["third_order_terms", 1, { thirdOrder: true }, 0, 0.154539321806351],
  ["no option", 2, {}, 0, 3.98514386480164],
])("PyMPDATA between extrapolated edges, with %s on %i axes", ([, axes, options, diffusion, expected]) => {
  const shape = SIZES.slice(0, axes);
  const solver = mpdata(runtime, cartesianGrid({ shape, boundary: ["extrapolated", "periodic"].slice(0, axes) }), options);
  const ripple = wave(shape, 1);
  solver.setCourant(onFaces(shape, 0.02, 3, 0.2));
  solver.setDiffusion(diffusion);
  solver.setField(indicesOf(shape).map(([i], flat) => Math.exp(0.3 * i) + 0.02 * ripple[flat]));
  expect(fingerprint(solver)).toBeCloseTo(expected, 12);
});

// The run of Waruszewski et al. 2018 as libmpdata++ makes it, which the case manufactured-flow does not copy.
test.for([[8, "1.14e-2"], [16, "1.49e-3"]])("its steps and differences give its error for the manufactured solution on %i³ cells", ([cells, expected]) => {
  const dx = (2 * Math.PI) / cells;
  const grid = cartesianGrid({ shape: [cells, cells, cells], spacing: dx, origin: 0 });
  const density = (place) => Math.exp(total(place.map(Math.cos)));
  const flux = (place, axis, t) => (density(place) * Math.cos(t)) / (2 + Math.sin(place[axis]) * Math.sin(t));
  const courantOf = (t, dt) => {
    const centred = (place, axis) => total([-0.5, 0.5].map((side) => flux(place.with(axis, place[axis] + side * dx), axis, t + dt / 2)));
    return (dt / dx) * Math.max(...grid.sample((place) => total([0, 1, 2].map((axis) => centred(place, axis))) / (2 * density(place))));
  };
  const solver = mpdata(runtime, grid, full);
  solver.setJacobian(grid.sample(density));
  solver.setField(grid.sample(() => 8));
  const states = [];
  for (let [t, dt] = [0, dx / 2]; !(states.at(-2)?.t > 1); ) {
    do dt *= 0.5 / courantOf(t, dt);
    while (courantOf(t, dt) > 0.5 + 1e-9);
    const combined = (...terms) => [0, 1, 2].map((axis) => grid.sample((place) => (dt / dx) * total(terms.map(([weight, steps]) => weight * flux(place, axis, t + steps * dt))), axis));
    solver.setCourant(combined([1, 0.5]), combined([1, 0], [-1, -1]), combined([1, 0], [-2, -1], [1, -2]));
    solver.advance(1);
    states.push({ t: (t += dt), values: solver.getField() });
  }
  // A parabola through three steps gives t = 1, and the first plane of each axis counts twice.
  const last = states.slice(-3);
  const weights = last.map(({ t }) => last.reduce((weight, other) => (other.t === t ? weight : (weight * (1 - other.t)) / (t - other.t)), 1));
  const exact = grid.sample((place) => place.reduce((product, x) => product * (2 + Math.sin(x) * Math.sin(1)), 1));
  const mass = grid.sample((place) => density(place) * 2 ** place.filter((x) => x === 0).length);
  const norm = (values) => Math.sqrt(total(values.map((value, flat) => mass[flat] * value ** 2)));
  expect((norm(exact.map((value, flat) => value - total(last.map(({ values }, k) => weights[k] * values[flat])))) / norm(exact)).toExponential(2)).toBe(expected);
});
