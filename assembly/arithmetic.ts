import { SINGLE, greater, lesser, splat, vec } from "./lanes";

/** The smallest normal number. It guards a denominator without setting a scale for the field. */
export const TINY: f64 = SINGLE ? 1.1754943508222875e-38 : 2.2250738585072014e-308;

/** 2^-80 or 2^-700. Adding and subtracting it rounds to multiples of 1e-31 or 4e-227. */
const TAIL_ROUNDER: f64 = SINGLE ? 8.271806125530277e-25 : 1.90109156629516e-211;

/** @inline */
export function positive(a: vec): vec {
  return greater(a, splat(0));
}

/** @inline */
export function negative(a: vec): vec {
  return lesser(a, splat(0));
}

/**
 * Cuts the far tail of a compact field before it decays into subnormal numbers, which WebAssembly cannot flush
 * and many processors handle slowly. @inline
 */
export function withoutTail(a: vec): vec {
  return a + splat(TAIL_ROUNDER) - splat(TAIL_ROUNDER);
}

/** @inline */
export function least(a: i32, b: i32): i32 {
  return a < b ? a : b;
}

/** @inline */
export function most(a: i32, b: i32): i32 {
  return a > b ? a : b;
}
