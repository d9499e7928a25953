import { expect, test } from "vitest";
import { cartesianGrid, simulation, transport } from "../src/index.js";
import { FUNCTIONS } from "../src/numerics/formula/functions.js";
import { BUILDS, distance, refusal, sharedRuntime } from "./support/tools.js";

const runtime = await sharedRuntime();
const grid = cartesianGrid({ shape: [37], bounds: [[-3, 3.1]] });
const valuesOf = (initial, define) => transport(runtime, grid, { fields: { tracer: { initial } }, define }).getField();

test.for([
  ["-x^2", (x) => -(x ** 2)],
  ["2^3^2 + x**2", (x) => 512 + x * x],
  ["x < 0 ? 1 : x > 2 and not (x > 3) ? 2 : 3", (x) => (x < 0 ? 1 : x > 2 && x <= 3 ? 2 : 3)],
  ["mod(x, 2) + x % 2", (x) => 2 * (x - 2 * Math.floor(x / 2))],
  ["max(x, 0, −x) × 1e-3", (x) => Math.abs(x) / 1000],
  ["sin(90 * deg) * pi * dx", () => (Math.PI * 6.1) / 37],
  ["erf(0.5)", () => 0.5204998778130465],
])("%s", ([formula, expected]) => {
  expect(distance(valuesOf(formula), grid.centres(0).map(expected))).toBeLessThan(1e-15);
});

test("definitions may come in any order", () => {
  expect(valuesOf("a", { a: "2 * b", b: "c + 1", c: 3 })[0]).toBe(8);
});

test.for(BUILDS)("every function gives the same as a kernel on $backend $precision", async (build) => {
  const positive = ["sqrt", "log", "log10"];
  const named = [...FUNCTIONS].filter(([name]) => /^\w+$/.test(name) && !["and", "or", "not", "negate"].includes(name));
  const calls = named.map(([name, { arity }]) => `${name}(${positive.includes(name) ? "abs(X)" : /^a(sin|cos)$|^tan$/.test(name) ? "X / 4" : "X"}${arity > 1 ? ", 1.3 - X" : ""})`);
  for (const formula of [...calls, "X^3 - X^-2", "abs(X)^X", "(X <= 1) + 2 * (X >= 0) + 4 * (X != 1) - (X > 2 or not (X > -2))", "X > 0 and X < 2 ? X : -X"]) {
    // A source that uses a field runs as a kernel, and one Euler step of a second adds it as it is.
    const fields = { result: { source: formula.replaceAll("X", "place") }, place: { initial: "x" } };
    const model = transport(await sharedRuntime(build), grid, { fields, sourceScheme: "euler-after" });
    simulation(model, { steps: 1, step: 1 }).advance(1);
    const tolerance = build.precision === "f32" ? 1e-5 : formula.startsWith("erf") ? 2e-7 : 1e-14;
    expect(distance(model.getField(), valuesOf(formula.replaceAll("X", "x"))), formula).toBeLessThan(tolerance);
    model.dispose();
  }
});

test.for([
  ["sine(x)", /unknown function "sine"\. Did you mean "sin"/],
  ["y", /unknown name "y"/],
  ["2 x", /operator is missing/],
  ["(x + 1", /cannot be read/],
  ["0 < x < 1", /chains two comparisons/],
  ["atan2(x)", /takes 2/],
  ["constructor", /unknown name/],
  ["x.y", /cannot be read/],
  ["tracer", /Only a source or a flow/],
  [`${"(".repeat(200)}x${")".repeat(200)}`, /more than 100 brackets/],
  ["x+".repeat(6000), /limit is 10000/],
  [`${"x+".repeat(4000)}x`, /deep/],
])("a bad formula is refused: %#", ([formula, message]) => refusal(() => valuesOf(formula), "invalid-formula", message));

test("definitions that circle or swell are refused", async () => {
  await refusal(() => valuesOf("a", { a: "b", b: "a" }), "invalid-formula", /depends on itself/);
  const doubling = Object.fromEntries(Array.from({ length: 60 }, (_, k) => [`a${k}`, k === 0 ? "x" : `a${k - 1} + a${k - 1}`]));
  await refusal(() => valuesOf("a59", doubling), "invalid-formula", /more than 20000 terms/);
});

test("a formula that is not finite is refused with the place", () => refusal(() => valuesOf("sqrt(x)"), "invalid-array", /initial holds NaN at \[0\]/));
