// Flat arrays in C order.

export function product(sizes: readonly number[]): number {
  return sizes.reduce((a, b) => a * b, 1);
}

export function sum(values: Float64Array): number {
  return values.reduce((a, b) => a + b, 0);
}

/** The distance between neighbours along `axis`. */
export function strideOf(shape: readonly number[], axis: number): number {
  return product(shape.slice(axis + 1));
}

/** The indices along each axis of entry `flat`. */
export function unflatten(flat: number, shape: readonly number[]): number[] {
  return shape.map((size, axis) => Math.floor(flat / strideOf(shape, axis)) % size);
}

/** Entry (i, j, ...) of the result is `values[offsets[0][i] + offsets[1][j] + ...]`. */
export function gathered(values: ArrayLike<number>, offsets: readonly (readonly number[])[]): Float64Array {
  const result = new Float64Array(product(offsets.map((line) => line.length)));
  let flat = 0;
  const visit = (axis: number, base: number): void => {
    const line = offsets[axis];
    if (axis === offsets.length - 1) for (let k = 0; k < line.length; k++) result[flat++] = values[base + line[k]];
    else for (const offset of line) visit(axis + 1, base + offset);
  };
  visit(0, 0);
  return result;
}

/** An array of `shape` with its axes in `order`. Axes of length 1 may be left out. */
export function transposed(values: ArrayLike<number>, shape: readonly number[], order: readonly number[]): Float64Array {
  return gathered(values, order.map((axis) => Array.from({ length: shape[axis] }, (_, k) => k * strideOf(shape, axis))));
}

/** `change` on each run of `length` values, with the results laid end to end. */
export function byRuns(values: Float64Array | Float32Array, length: number, change: (run: Float64Array | Float32Array) => Float64Array): Float64Array {
  const first = change(values.subarray(0, length));
  if (values.length === length) return first;
  const all = new Float64Array((values.length / length) * first.length);
  for (let run = 0; run * length < values.length; run++) all.set(run === 0 ? first : change(values.subarray(run * length, (run + 1) * length)), run * first.length);
  return all;
}

/** The least and the greatest value, skipping NaN. */
export function extremes(values: ArrayLike<number>): [number, number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (let flat = 0; flat < values.length; flat++) {
    if (values[flat] < least) least = values[flat];
    if (values[flat] > greatest) greatest = values[flat];
  }
  return [least, greatest];
}

/** The two of the rising `places` around a place, and how far it is from the one to the other: 0 or 1 beyond the ends. */
export function bracketOf(places: ArrayLike<number>, place: number): [low: number, high: number, share: number] {
  let [low, high] = [0, places.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (places[middle] <= place) low = middle;
    else high = middle;
  }
  return [low, high, low === high ? 0 : Math.max(0, Math.min(1, (place - places[low]) / (places[high] - places[low])))];
}

/** Linear between the points, and constant beyond them. */
export function interpolator(places: ArrayLike<number>, values: ArrayLike<number>): (place: number) => number {
  return (place) => {
    const [low, high, share] = bracketOf(places, place);
    return values[low] + (values[high] - values[low]) * share;
  };
}

export function tabulate(count: number, value: (index: number) => number): Float64Array {
  const values = new Float64Array(count);
  for (let index = 0; index < count; index++) values[index] = value(index);
  return values;
}

/** The sum of `count` terms, with its rounding errors carried along (Neumaier 1974). */
export function sumOf(count: number, term: (index: number) => number): number {
  let [total, lost] = [0, 0];
  for (let index = 0; index < count; index++) {
    const value = term(index);
    const next = total + value;
    lost += Math.abs(total) >= Math.abs(value) ? total - next + value : value - next + total;
    total = next;
  }
  return total + lost;
}

export const innerProduct = (a: ArrayLike<number>, b: ArrayLike<number>): number => sumOf(a.length, (k) => a[k] * b[k]);

/** Arrays laid end to end, in a new one of a kind. */
export function joined<Joined extends Uint8Array | Float64Array>(Kind: new (length: number) => Joined, parts: readonly ArrayLike<number>[]): Joined {
  const all = new Kind(parts.reduce((total, { length }) => total + length, 0));
  parts.reduce((offset, part) => (all.set(part, offset), offset + part.length), 0);
  return all;
}
