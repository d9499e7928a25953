// lanes.ts for the TypeScript build and for tsc: one lane, and addresses that count doubles.
// Each function follows its WebAssembly instruction, signed zeros included, so that the builds agree to the bit.

export type vec = number;
export type mask = boolean;
export type ptr = number;

export const CELL: i32 = 1;
export const VECTOR: i32 = 1;
export const LANES: i32 = 1;
export const SINGLE: bool = false;

let doubles: Float64Array = new Float64Array(0);
let words: Int32Array = new Int32Array(0);
const number = new Float64Array(1);
const numberHalves = new Uint32Array(number.buffer);

/** Points the kernels at the runtime's memory; needed again after it grows. */
export function attach(buffer: ArrayBufferLike): void {
  doubles = new Float64Array(buffer);
  words = new Int32Array(buffer);
}

/** The `| 0` spares V8 a check for overflow in each sum that makes an address. @inline */
export function read(at: ptr): vec {
  return doubles[at | 0];
}

/** @inline */
export function write(at: ptr, value: vec): void {
  doubles[at | 0] = value;
}

/** @inline */
export function settled(_at: ptr, value: vec): vec {
  return value;
}

/** @inline */
export function readCell(at: ptr): f64 {
  return doubles[at];
}

/** @inline */
export function writeCell(at: ptr, value: f64): void {
  doubles[at] = value;
}

/** @inline */
export function readWord(record: ptr, slot: i32): i32 {
  return words[2 * record + slot];
}

/** @inline */
export function readDouble(table: ptr, slot: i32): f64 {
  return doubles[table + slot];
}

/** @inline */
export function writeDouble(table: ptr, slot: i32, value: f64): void {
  doubles[table + slot] = value;
}

/** @inline */
export function quotient(a: i32, b: i32): i32 {
  return (a / b) | 0;
}

/** @inline */
export function splat(value: f64): vec {
  return value;
}

/** @inline */
export function lesser(a: vec, b: vec): vec {
  return b < a ? b : a;
}

/** @inline */
export function greater(a: vec, b: vec): vec {
  return a < b ? b : a;
}

/** @inline */
export function magnitude(a: vec): vec {
  return Math.abs(a);
}

/** @inline */
export function squareRoot(a: vec): vec {
  return Math.sqrt(a);
}

/** @inline */
export function roundDown(a: vec): vec {
  return Math.floor(a);
}

/** @inline */
export function below(a: vec, b: vec): mask {
  return a < b;
}

/** @inline */
export function isNegative(a: vec): mask {
  return a < 0;
}

/** @inline */
export function only(where: mask, a: vec): vec {
  return where ? a : 0;
}

/** @inline */
export function except(where: mask, a: vec): vec {
  return where ? 0 : a;
}

/** @inline */
export function equal(a: vec, b: vec): mask {
  return a === b;
}

/** @inline */
export function choose(where: mask, yes: vec, no: vec): vec {
  return where ? yes : no;
}

/** @inline */
export function within(span: i32): mask {
  return span > 0;
}

/** @inline */
export function oneCellBack(previous: vec, _current: vec): vec {
  return previous;
}

/** @inline */
export function lane(a: vec, _index: i32): f64 {
  return a;
}

/** @inline */
export function powerOfTwo(n: vec): vec {
  numberHalves[0] = 0;
  numberHalves[1] = (n + 1023) << 20;
  return number[0];
}

/** @inline */
export function exponentOf(a: vec): vec {
  number[0] = a;
  return (numberHalves[1] >>> 20) - 1023;
}

/** The addresses of links count words. */
export const LINK: i32 = 1;

/** @inline */
export function linkAt(table: ptr, word: i32): ptr {
  return 2 * table + word;
}

/** @inline */
export function readLink(link: ptr, _index: i32): i32 {
  return words[link | 0];
}

/** @inline */
export function writeLink(link: ptr, _index: i32, value: i32): void {
  words[link | 0] = value;
}

/** @inline */
export function gather(field: ptr, link: ptr): vec {
  return doubles[(field + words[link | 0]) | 0];
}

/** @inline */
export function spread(at: ptr): vec {
  return doubles[at | 0];
}

/** @inline */
export function readAcross(at: ptr, _step: i32): vec {
  return doubles[at | 0];
}

/** @inline */
export function writeAcross(at: ptr, _step: i32, value: vec): void {
  doubles[at | 0] = value;
}

/** @inline */
export function anyLane(where: mask): bool {
  return where;
}
