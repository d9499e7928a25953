// Profiles through layers, for setting up and for output.

/** The smaller of two slopes of one sign, or 0. */
export const minmod = (a: number, b: number): number => (a * b > 0 ? (Math.abs(a) < Math.abs(b) ? a : b) : 0);

/** Slopes that keep each layer's mean and make no new extremes (van Leer 1977). The end layers have none. `faces` rise. */
export function limitedSlopes(means: ArrayLike<number>, faces: ArrayLike<number>): Float64Array {
  const slopes = new Float64Array(means.length);
  for (let k = 1; k + 1 < means.length; k++) {
    const half = (faces[k + 1] - faces[k]) / 2;
    const centred = (2 * (means[k + 1] - means[k - 1])) / (faces[k + 2] + faces[k + 1] - faces[k] - faces[k - 1]);
    if (half > 0) slopes[k] = minmod(centred, minmod(means[k] - means[k - 1], means[k + 1] - means[k]) / half);
  }
  return slopes;
}
