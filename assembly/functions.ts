// Elementary functions from arithmetic alone, so that every build and every JavaScript engine gives the same bits.
// Each reduces its argument until a Taylor series converges to double precision.
import { TINY } from "./arithmetic";
import { SINGLE, below, choose, equal, exponentOf, greater, lesser, powerOfTwo, roundDown, splat, squareRoot, vec } from "./lanes";

// Constants in parts, the first of them short enough that a multiple of it is exact.
const LN2_HIGH: f64 = 0.693359375;
const LN2_LOW: f64 = -2.1219444005469057e-4;
const PI_HIGH: f64 = 3.140625;
const PI_MIDDLE: f64 = 9.675025939941406e-4;
const PI_LOW: f64 = 1.5099579909783765e-7;

const LARGEST_EXPONENT: f64 = SINGLE ? 88 : 709;
const SMALLEST_EXPONENT: f64 = SINGLE ? -87 : -708;

/** 1 + x/a (1 + x/b (1 + x/c rest)) @inline */
function nested(x: vec, a: f64, b: f64, c: f64, rest: vec): vec {
  const one = splat(1);
  return one + x * splat(1 / a) * (one + x * splat(1 / b) * (one + x * splat(1 / c) * rest));
}

/** 1/n + x (1/(n+2) + x (1/(n+4) + x (1/(n+6) + x rest))) @inline */
function oddReciprocals(x: vec, n: f64, rest: vec): vec {
  return splat(1 / n) + x * (splat(1 / (n + 2)) + x * (splat(1 / (n + 4)) + x * (splat(1 / (n + 6)) + x * rest)));
}

/** 1 + x/3 + x²/5 + ..., for |x| up to 0.04. @inline */
function oddSeries(x: vec): vec {
  return oddReciprocals(x, 1, oddReciprocals(x, 9, oddReciprocals(x, 17, splat(0))));
}

/** @inline */
export function exponential(x: vec): vec {
  const clamped = greater(lesser(x, splat(LARGEST_EXPONENT)), splat(SMALLEST_EXPONENT));
  const n = roundDown(clamped * splat(1.4426950408889634) + splat(0.5));
  const r = clamped - n * splat(LN2_HIGH) - n * splat(LN2_LOW);
  const series = nested(r, 1, 2, 3, nested(r, 4, 5, 6, nested(r, 7, 8, 9, nested(r, 10, 11, 12, splat(1)))));
  const inRange = choose(below(x, clamped), splat(0), series * powerOfTwo(n));
  return choose(below(clamped, x), splat(Infinity), inRange);
}

/** @inline */
export function logarithm(x: vec): vec {
  const normal = greater(x, splat(TINY));
  const exponent = exponentOf(normal);
  const fraction = normal / powerOfTwo(exponent);
  const carry = choose(below(splat(1.4142135623730951), fraction), splat(1), splat(0));
  const centre = splat(1) + carry;
  const s = (fraction - centre) / (fraction + centre);
  const n = exponent + carry;
  const finite = n * splat(LN2_HIGH) + (n * splat(LN2_LOW) + splat(2) * s * oddSeries(s * s));
  const ends = choose(equal(x, splat(0)), splat(-Infinity), choose(equal(x, splat(Infinity)), x, finite));
  return choose(below(x, splat(0)), splat(NaN), ends);
}

/** (-1)^n sin(x - halfTurns π), for a whole n. @inline */
function reducedSine(x: vec, halfTurns: vec, n: vec): vec {
  const r = x - halfTurns * splat(PI_HIGH) - halfTurns * splat(PI_MIDDLE) - halfTurns * splat(PI_LOW);
  const q = -(r * r);
  const series = nested(q, 6, 20, 42, nested(q, 72, 110, 156, nested(q, 210, 272, 342, splat(1) + q * splat(1.0 / 420.0))));
  const odd = n - splat(2) * roundDown(n * splat(0.5));
  return (splat(1) - splat(2) * odd) * r * series;
}

/** @inline */
export function sine(x: vec): vec {
  const n = roundDown(x * splat(0.3183098861837907) + splat(0.5));
  return reducedSine(x, n, n);
}

/** @inline */
export function cosine(x: vec): vec {
  const n = roundDown(x * splat(0.3183098861837907));
  return reducedSine(x, n + splat(0.5), n + splat(1));
}

/** @inline */
function tangentOfHalf(t: vec): vec {
  return t / (splat(1) + squareRoot(splat(1) + t * t));
}

/** @inline */
export function arctangent(x: vec): vec {
  const t = tangentOfHalf(tangentOfHalf(tangentOfHalf(greater(lesser(x, splat(1e18)), splat(-1e18)))));
  return splat(8) * t * oddSeries(-(t * t));
}
