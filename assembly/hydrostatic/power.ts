// Powers of pressure. Without the special cases of functions.ts, and in Estrin's form, they take half the time.
import { SINGLE, exponentOf, greater, powerOfTwo, roundDown, splat, vec } from "../lanes";

const LOG_OF_TWO: f64 = 0.6931471805599453;
/** It stands for a pressure of 0. */
const LEAST_BASE: f64 = 1e-30;
export const SERIES_REACH: f64 = 0.17;

/** 1/a + x/b @inline */
function twoTerms(x: vec, a: f64, b: f64): vec {
  return splat(1 / a) + x * splat(1 / b);
}

/** 1 + x/3 + x²/5 + ..., for x up to 0.03. @inline */
function logSeries(x: vec): vec {
  const square = x * x;
  const head = twoTerms(x, 1, 3) + square * twoTerms(x, 5, 7);
  if (SINGLE) return head;
  const fourth = square * square;
  return head + fourth * (twoTerms(x, 9, 11) + square * twoTerms(x, 13, 15) + fourth * twoTerms(x, 17, 19));
}

/** exp r - 1, for r up to ln 2 / 2. @inline */
function expSeries(r: vec): vec {
  const square = r * r;
  const fourth = square * square;
  const middle = twoTerms(r, 24, 120) + square * twoTerms(r, 720, 5040);
  if (SINGLE) return r + (square * twoTerms(r, 2, 6) + fourth * middle);
  const tail = twoTerms(r, 40320, 362880) + square * twoTerms(r, 3628800, 39916800) + fourth * splat(1.0 / 479001600.0);
  return r + (square * twoTerms(r, 2, 6) + fourth * (middle + fourth * tail));
}

/** log₂ ((1 + s) / (1 - s)), for |s| up to `SERIES_REACH`. @inline */
export function logOfRatio(s: vec): vec {
  return splat(2 / LOG_OF_TWO) * s * logSeries(s * s);
}

/** log₂ x, for a finite x. @inline */
export function binaryLog(x: vec): vec {
  const base = greater(x, splat(LEAST_BASE));
  const exponent = exponentOf(base * splat(1.4142135623730951));
  const centre = powerOfTwo(exponent);
  const s = (base - centre) / (base + centre);
  return exponent + logOfRatio(s);
}

/** For a result that is a normal number. @inline */
export function twoToThe(doublings: vec): vec {
  const whole = roundDown(doublings + splat(0.5));
  return (splat(1) + expSeries((doublings - whole) * splat(LOG_OF_TWO))) * powerOfTwo(whole);
}

/** 1 - 2^x, which keeps its digits near x = 0. @inline */
export function oneLessTwoToThe(doublings: vec): vec {
  const whole = roundDown(doublings + splat(0.5));
  const scale = powerOfTwo(whole);
  return splat(1) - scale - scale * expSeries((doublings - whole) * splat(LOG_OF_TWO));
}

/** For a finite base, and an exponent from 0 to 1. @inline */
export function raisedTo(base: vec, exponent: vec): vec {
  return twoToThe(exponent * binaryLog(base));
}
