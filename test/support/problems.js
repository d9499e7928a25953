import fc from "fast-check";
import { cartesianGrid, mpdata } from "../../src/index.js";
import { flatOf, indicesOf } from "./textbook.js";
import { random } from "./tools.js";

export function solve(runtime, { shape, boundary = "periodic", options, g, courant, initial, steps, hooks }) {
  const solver = mpdata(runtime, cartesianGrid({ shape, boundary }), options);
  try {
    if (g) solver.setJacobian(g);
    solver.setCourant(courant);
    solver.setField(initial);
    solver.advance(steps, hooks);
    return solver.getField();
  } finally {
    solver.dispose();
  }
}

export const faceShape = (shape, axis) => shape.with(axis, shape[axis] + 1);

/** Every valid combination of options. */
export const SCHEMES = [
  { passes: 1 },
  ...[[2, "none"], [2, "abs"], [2, "infinite-gauge"], [3, "none"], [3, "abs"], [4, "none"], [5, "abs"]].flatMap(([passes, variableSign]) =>
    indicesOf([2, 2, 2]).map(([a, b, c]) => ({ passes, variableSign, nonoscillatory: a > 0, thirdOrder: b > 0, divergentFlow: c > 0 })),
  ),
];

/** A rough field in a rough periodic flow, which has no divergence if `solenoidal`. */
export function randomProblem({ shape, options, seed, weighted, solenoidal }) {
  const next = random(seed);
  const cells = indicesOf(shape);
  const noise = (size) => cells.map(() => size * (2 * next() - 1));
  const wrapped = (field, index) => field[flatOf(index.map((i, axis) => i % shape[axis]), shape)];
  const [potential, drift] = [noise(0.03), shape.map(() => 0.16 * next() - 0.08)];
  const courant = shape.map((_, axis) => {
    const rough = noise(0.08);
    const other = 1 - axis;
    const curl = (index) => (axis < 2 && shape.length > 1 ? (axis - other) * (wrapped(potential, index.with(other, index[other] + 1)) - wrapped(potential, index)) : 0);
    return indicesOf(faceShape(shape, axis)).map((index) => (solenoidal ? drift[axis] + curl(index) : wrapped(rough, index)));
  });
  const signed = (options.variableSign ?? "none") !== "none";
  const initial = cells.map(() => (signed ? 2 * next() - 1 : next() < 0.3 ? 0 : next()));
  return { shape, options, courant, initial, g: weighted ? noise(0.2).map((value) => 1 + value) : undefined, steps: 3 };
}

const sizes = (most, axes) => fc.array(fc.integer({ min: 1, max: most }), { minLength: axes, maxLength: axes });

export function problems(fixed = {}, schemes = SCHEMES) {
  const parts = { shape: fc.oneof(sizes(37, 1), sizes(13, 2), sizes(7, 3)), options: fc.constantFrom(...schemes), seed: fc.nat(), weighted: fc.boolean(), solenoidal: fc.boolean() };
  return fc.record(parts).map((drawn) => randomProblem({ ...drawn, ...fixed }));
}

export const holds = (arbitraries, test, numRuns = 150) => fc.assert(fc.property(...arbitraries, test), { seed: 2015, numRuns });
