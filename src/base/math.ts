// Elementary functions from arithmetic alone. Those of `Math` differ in their last bit from one JavaScript engine to the
// next, and a run would then end with other bits in a browser than in Node. These are good to 4 units in the last place.

/** π/2 and ln 2 in parts whose multiples are exact (Cody and Waite 1980). */
const QUARTER_TURN = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];
const LN2 = [0.6931471803691238, 1.9082149292705877e-10];
/** Above this the multiples are not exact, and an angle is good to its own last place only. */
const LARGEST_ANGLE = 2 ** 20;
const ATAN_OF_QUARTERS = [0, 0.24497866312686414, 0.4636476090008061, 0.6435011087932844, Math.PI / 4];
const LEAST_NORMAL = 2 ** -1022;

const bits = new DataView(new ArrayBuffer(8));
const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
const series = (length: number, coefficient: (k: number) => number): Float64Array => Float64Array.from({ length }, (_, k) => coefficient(k));
const alternate = (k: number): number => 2 * (k % 2) - 1;

/** Taylor's series, without their first terms. */
const SINE = series(8, (k) => alternate(k) / factorial(2 * k + 3));
const COSINE = series(8, (k) => alternate(k) / factorial(2 * k + 2));
const EXPONENTIAL = series(12, (k) => 1 / factorial(k + 2));
const ATANH = series(10, (k) => 2 / (2 * k + 3));
const ATAN = series(9, (k) => alternate(k) / (2 * k + 3));

function polynomial(coefficients: Float64Array, x: number): number {
  let sum = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) sum = sum * x + coefficients[k];
  return sum;
}

/** sin(angle + quarters π/2) for an angle of 0 or more. */
function shiftedSine(angle: number, quarters: number): number {
  const x = angle > LARGEST_ANGLE ? angle % (2 * Math.PI) : angle;
  const n = Math.round(x * (2 / Math.PI));
  const r = x - n * QUARTER_TURN[0] - n * QUARTER_TURN[1] - n * QUARTER_TURN[2];
  const square = r * r;
  const value = (n + quarters) & 1 ? 1 + square * polynomial(COSINE, square) : r + r * square * polynomial(SINE, square);
  return (n + quarters) & 2 ? -value : value;
}

export const sin = (x: number): number => (x === 0 ? x : x < 0 ? -shiftedSine(-x, 0) : shiftedSine(x, 0));
export const cos = (x: number): number => shiftedSine(Math.abs(x), 1);
export const tan = (x: number): number => sin(x) / cos(x);

function twoTo(exponent: number): number {
  bits.setUint32(0, (exponent + 1023) << 20);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

const smallExpm1 = (r: number): number => r + r * r * polynomial(EXPONENTIAL, r);

export function exp(x: number): number {
  if (!(Math.abs(x) < 750)) return x < 0 ? 0 : x * Infinity;
  const n = Math.round(x * Math.LOG2E);
  // In two halves, each of which is a normal number.
  return (1 + smallExpm1(x - n * LN2[0] - n * LN2[1])) * twoTo(n >> 1) * twoTo(n - (n >> 1));
}

export const expm1 = (x: number): number => (Math.abs(x) < Math.LN2 / 2 ? smallExpm1(x) : exp(x) - 1);

export function log(x: number): number {
  if (!(x > 0 && x < Infinity)) return x === 0 ? -Infinity : x > 0 ? x : NaN;
  if (x < LEAST_NORMAL) return log(x * 2 ** 64) - 64 * Math.LN2;
  bits.setFloat64(0, x * Math.SQRT2);
  const n = Math.min(1024, (bits.getUint32(0) >>> 20) - 1023);
  const f = x * twoTo(-(n >> 1)) * twoTo((n >> 1) - n) - 1;
  // log(1 + f) = 2 atanh(s), and 2 s = f - s f.
  const s = f / (2 + f);
  return n * LN2[0] + (f - (s * (f - s * s * polynomial(ATANH, s * s)) - n * LN2[1]));
}

/** Exact for the powers of ten. */
export function log10(x: number): number {
  const value = log(x) / Math.LN10;
  return x >= LEAST_NORMAL && Number(`1e${Math.round(value)}`) === x ? Math.round(value) : value;
}

/** Its error grows with the exponent, as the error that comes from rounding the base does. */
export function pow(base: number, exponent: number): number {
  if (exponent === 0.5) return Math.sqrt(base);
  if (!Number.isInteger(exponent)) return exp(exponent * log(base));
  let product = 1;
  for (let left = Math.abs(exponent), factor = base; left > 0; left = Math.floor(left / 2), factor *= factor) if (left % 2 === 1) product *= factor;
  return exponent < 0 ? 1 / product : product;
}

export function atan(x: number): number {
  if (x < 0) return -atan(-x);
  if (x > 1) return Math.PI / 2 - atan(1 / x);
  if (!(x > 0)) return x;
  const quarters = Math.round(4 * x);
  const r = (x - quarters / 4) / (1 + (x * quarters) / 4);
  return ATAN_OF_QUARTERS[quarters] + (r + r * r * r * polynomial(ATAN, r * r));
}

export function atan2(y: number, x: number): number {
  const [across, up] = [Math.abs(x), Math.abs(y)];
  const acute = up === across ? (up === 0 ? 0 : Math.PI / 4) : atan(up / across);
  const angle = x < 0 || Object.is(x, -0) ? Math.PI - acute : acute;
  return y < 0 || Object.is(y, -0) ? -angle : angle;
}

export const asin = (x: number): number => atan2(x, Math.sqrt((1 - x) * (1 + x)));
export const acos = (x: number): number => atan2(Math.sqrt((1 - x) * (1 + x)), x);
export const sinh = (x: number): number => (expm1(x) - expm1(-x)) / 2;
export const cosh = (x: number): number => (exp(x) + exp(-x)) / 2;

export function tanh(x: number): number {
  const below = expm1(-2 * Math.abs(x));
  return (Math.sign(x) * Math.abs(below)) / (below + 2);
}

/** Its squares must not overflow. */
export const hypot = (...sides: readonly number[]): number => Math.sqrt(sides.reduce((sum, side) => sum + side * side, 0));
