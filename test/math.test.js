import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as math from "../src/base/math.ts";

const between = (min, max) => fc.double({ min, max, noNaN: true });
const evenly = (min, max) => fc.integer({ min: 0, max: 2 ** 31 - 1 }).map((n) => min + ((max - min) * n) / 2 ** 31);
const within = (min, max) => fc.oneof(between(min, max), evenly(min, max));
const [ANGLE, UNIT, POSITIVE] = [within(-1000, 1000), within(-1, 1), fc.oneof(between(Number.MIN_VALUE, Number.MAX_VALUE), evenly(0.01, 4))];
const DOMAINS = {
  sin: [ANGLE], cos: [ANGLE], tan: [ANGLE], asin: [UNIT], acos: [UNIT], atan: [within(-30, 30)], atan2: [within(-9, 9), within(-9, 9)],
  exp: [within(-700, 700)], expm1: [within(-3, 3)], log: [POSITIVE], log10: [POSITIVE], sinh: [within(-9, 9)], cosh: [within(-9, 9)], tanh: [within(-9, 9)],
  pow: [evenly(0.5, 2), evenly(-3, 3)], hypot: [evenly(-9, 9), evenly(-9, 9)],
};

describe("the elementary functions", () => {
  test.each(Object.keys(math))("%s is within 4 units in the last place of the engine's", (name) => {
    const agrees = (...values) => Math.abs(math[name](...values) - Math[name](...values)) <= 4 * Math.max(Number.EPSILON * Math.abs(Math[name](...values)), Number.MIN_VALUE);
    fc.assert(fc.property(...DOMAINS[name], agrees), { seed: 1, numRuns: 5000 });
  });

  test.each(Object.keys(math).filter((name) => DOMAINS[name].length === 1))("%s agrees at zero, at infinity and on NaN", (name) => {
    for (const x of [0, Infinity, -Infinity, NaN]) expect(math[name](x), `at ${x}`).toBe(Math[name](x));
  });

  test("whole powers and the logarithms of powers of ten are exact", () => {
    expect([math.pow(-3, 3), math.pow(2, -10), math.pow(0, 0), math.pow(0, 1.5), math.pow(-1, 1.5), math.log10(1000), math.log10(1e-7)]).toEqual([-27, 1 / 1024, 1, 0, NaN, 3, -7]);
  });
});
