// Small linear algebra for setting up, on flat arrays. A general library takes ten times as long over 100,000 stencils.

/** A column that keeps less than this share of its length, once the others are taken out, depends on them. */
const DEPENDENT = 1e-7;

/**
 * The least-squares inverse of a matrix given by its columns, which are overwritten. Row k of the result gives unknown k
 * from the data. Undefined if the columns are not independent. It is modified Gram-Schmidt, done twice.
 */
export function pseudoInverse(columns: Float64Array, rows: number): Float64Array | undefined {
  const count = columns.length / rows;
  const upper = new Float64Array(count * count);
  const inner = (a: number, b: number): number => {
    let total = 0;
    for (let row = 0; row < rows; row++) total += columns[a * rows + row] * columns[b * rows + row];
    return total;
  };
  const subtract = (a: number, factor: number, b: number): void => {
    for (let row = 0; row < rows; row++) columns[a * rows + row] -= factor * columns[b * rows + row];
  };
  const squares = new Float64Array(count);
  for (let k = 0; k < count; k++) {
    const before = inner(k, k);
    for (let turn = 0; turn < 2 * k; turn++) {
      const share = inner(k, turn % k) / squares[turn % k];
      upper[(turn % k) * count + k] += share;
      subtract(k, share, turn % k);
    }
    if (!((squares[k] = inner(k, k)) > DEPENDENT ** 2 * before)) return undefined;
  }
  for (let k = count - 1; k >= 0; k--) {
    for (let row = 0; row < rows; row++) columns[k * rows + row] /= squares[k];
    for (let later = k + 1; later < count; later++) subtract(k, upper[k * count + later], later);
  }
  return columns;
}

/**
 * Cholesky's factor, in place; false if the matrix is not positive definite. Entry (i, j) of the lower band is
 * `band[i * width + j]`, for j from i - width to i, so a full matrix in C order has a width of `size`.
 */
export function factorBanded(band: Float64Array, width: number, size: number): boolean {
  let definite = true;
  for (let i = 0; i < size; i++) {
    const first = Math.max(0, i - width);
    for (let j = first; j <= i; j++) {
      let rest = band[i * width + j];
      for (let k = first; k < j; k++) rest -= band[i * width + k] * band[j * width + k];
      band[i * width + j] = j < i ? rest / band[j * width + j] : Math.sqrt(rest);
    }
    definite &&= band[i * width + i] > 0;
  }
  return definite;
}

/** Solves with such a factor, in place. */
export function solveFactored(band: Float64Array, width: number, values: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) {
    for (let k = Math.max(0, i - width); k < i; k++) values[i] -= band[i * width + k] * values[k];
    values[i] /= band[i * width + i];
  }
  for (let i = values.length - 1; i >= 0; i--) {
    values[i] /= band[i * width + i];
    for (let k = Math.max(0, i - width); k < i; k++) values[k] -= band[i * width + k] * values[i];
  }
  return values;
}

/** Solves a positive definite system, and overwrites its band. */
export function solveBanded(band: Float64Array, width: number, values: Float64Array): void {
  factorBanded(band, width, values.length);
  solveFactored(band, width, values);
}
