// The vocabulary of every kernel, as WebAssembly SIMD. lanes.scalar.ts gives the same words for one lane.

export type real = f64;
export type vec = v128;
export type mask = v128;
export type ptr = i32;

/** Distance between the addresses of neighbouring cells, and of neighbouring vectors. */
export const CELL: i32 = sizeof<real>();
export const VECTOR: i32 = 16;
export const LANES: i32 = VECTOR / CELL;
export const SINGLE: bool = CELL == 4;

const FRACTION_BITS: i32 = SINGLE ? 23 : 52;
const EXPONENT_BIAS: f64 = SINGLE ? 127 : 1023;
/** Adding this to a small whole number leaves that number in the low bits. */
const INTEGER_SHIFT: f64 = SINGLE ? 8388608 : 4503599627370496;

/** @inline */
export function read(at: ptr): vec {
  return v128.load(<usize>at);
}

/** @inline */
export function write(at: ptr, value: vec): void {
  v128.store(<usize>at, value);
}

/**
 * A partial result, which is also stored where the whole result will go. V8 issues every load up to the next store
 * before any arithmetic, so a wide stencil without such a pause runs out of registers. @inline
 */
export function settled(at: ptr, value: vec): vec {
  write(at, value);
  return value;
}

/** @inline */
export function readCell(at: ptr): f64 {
  return <f64>load<real>(<usize>at);
}

/** @inline */
export function writeCell(at: ptr, value: f64): void {
  store<real>(<usize>at, <real>value);
}

/** @inline */
export function readWord(record: ptr, slot: i32): i32 {
  return load<i32>(<usize>(record + 4 * slot));
}

/** @inline */
export function readDouble(table: ptr, slot: i32): f64 {
  return load<f64>(<usize>(table + 8 * slot));
}

/** @inline */
export function writeDouble(table: ptr, slot: i32, value: f64): void {
  store<f64>(<usize>(table + 8 * slot), value);
}

/** Division of whole numbers, which `/` is not in the TypeScript build. @inline */
export function quotient(a: i32, b: i32): i32 {
  return a / b;
}

/** @inline */
export function splat(value: f64): vec {
  return v128.splat<real>(<real>value);
}

/** @inline */
export function lesser(a: vec, b: vec): vec {
  return v128.pmin<real>(a, b);
}

/** @inline */
export function greater(a: vec, b: vec): vec {
  return v128.pmax<real>(a, b);
}

/** @inline */
export function magnitude(a: vec): vec {
  return v128.abs<real>(a);
}

/** @inline */
export function squareRoot(a: vec): vec {
  return v128.sqrt<real>(a);
}

/** @inline */
export function roundDown(a: vec): vec {
  return v128.floor<real>(a);
}

/** @inline */
export function below(a: vec, b: vec): mask {
  return v128.lt<real>(a, b);
}

/** By the sign bit, so -0 may count as either. It leaves the adders free, which are what most kernels wait for. @inline */
export function isNegative(a: vec): mask {
  return SINGLE ? i32x4.shr_s(a, 31) : i64x2.lt_s(a, i64x2.splat(0));
}

/** `a` in the lanes of `where`, and 0 in the rest. @inline */
export function only(where: mask, a: vec): vec {
  return v128.and(a, where);
}

/** @inline */
export function except(where: mask, a: vec): vec {
  return v128.andnot(a, where);
}

/** @inline */
export function equal(a: vec, b: vec): mask {
  return v128.eq<real>(a, b);
}

/** @inline */
export function choose(where: mask, yes: vec, no: vec): vec {
  return v128.bitselect(yes, no, where);
}

/** The lanes that lie less than `span` past the vector's address. @inline */
export function within(span: i32): mask {
  return i32x4.lt_s(SINGLE ? i32x4(0, 4, 8, 12) : i32x4(0, 0, 8, 8), i32x4.splat(span));
}

/** The vector one cell before `current`, given the vector that precedes it in the row. @inline */
export function oneCellBack(previous: vec, current: vec): vec {
  return SINGLE ? v128.shuffle<f32>(previous, current, 3, 4, 5, 6) : v128.shuffle<f64>(previous, current, 1, 2);
}

/** @inline */
export function lane(a: vec, index: i32): f64 {
  if (!SINGLE) return index == 0 ? f64x2.extract_lane(a, 0) : f64x2.extract_lane(a, 1);
  if (index < 2) return index == 0 ? f32x4.extract_lane(a, 0) : f32x4.extract_lane(a, 1);
  return index == 2 ? f32x4.extract_lane(a, 2) : f32x4.extract_lane(a, 3);
}

/** 2^n for a whole n within the exponents of normal numbers. @inline */
export function powerOfTwo(n: vec): vec {
  const biased = n + splat(INTEGER_SHIFT + EXPONENT_BIAS);
  return SINGLE ? i32x4.shl(biased, FRACTION_BITS) : i64x2.shl(biased, FRACTION_BITS);
}

/** floor(log2 a) for a positive normal number. @inline */
export function exponentOf(a: vec): vec {
  const biased = SINGLE ? i32x4.shr_u(a, FRACTION_BITS) : i64x2.shr_u(a, FRACTION_BITS);
  return v128.or(biased, splat(INTEGER_SHIFT)) - splat(INTEGER_SHIFT + EXPONENT_BIAS);
}

// A link holds, for each lane, the distance from the start of a field to one of its values.

/** Distance between neighbouring links. */
export const LINK: i32 = 4 * LANES;

/** The link that starts at a word of a table. @inline */
export function linkAt(table: ptr, word: i32): ptr {
  return table + 4 * word;
}

/** @inline */
export function readLink(link: ptr, index: i32): i32 {
  return load<i32>(<usize>(link + 4 * index));
}

/** @inline */
export function writeLink(link: ptr, index: i32, value: i32): void {
  store<i32>(<usize>(link + 4 * index), value);
}

/** @inline */
export function gather(field: ptr, link: ptr): vec {
  const two = v128.load_lane<real>(<usize>(field + readLink(link, 1)), v128.load_zero<real>(<usize>(field + readLink(link, 0))), 1);
  if (!SINGLE) return two;
  return v128.load_lane<f32>(<usize>(field + readLink(link, 3)), v128.load_lane<f32>(<usize>(field + readLink(link, 2)), two, 2), 3);
}

/** One cell in every lane. @inline */
export function spread(at: ptr): vec {
  return v128.load_splat<real>(<usize>at);
}

/** Cells that lie `step` apart, one to a lane. @inline */
export function readAcross(at: ptr, step: i32): vec {
  const two = v128.load_lane<real>(<usize>(at + step), v128.load_zero<real>(<usize>at), 1);
  if (!SINGLE) return two;
  return v128.load_lane<f32>(<usize>(at + 3 * step), v128.load_lane<f32>(<usize>(at + 2 * step), two, 2), 3);
}

/** @inline */
export function writeAcross(at: ptr, step: i32, value: vec): void {
  v128.store_lane<real>(<usize>at, value, 0);
  v128.store_lane<real>(<usize>(at + step), value, 1);
  if (!SINGLE) return;
  v128.store_lane<f32>(<usize>(at + 2 * step), value, 2);
  v128.store_lane<f32>(<usize>(at + 3 * step), value, 3);
}

/** Work that depends on it must change no bit of the lanes that did not ask for it. @inline */
export function anyLane(where: mask): bool {
  return v128.any_true(where);
}
