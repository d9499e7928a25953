/**
 * Grows the known values of a map into its NaNs, ring by ring, as means of known neighbours. `rows` and `columns` give
 * the positions of neighbours in order, and `width` the length of a stored row. Returns false if no value is known.
 */
export function fillHoles(values: Float64Array, rows: readonly number[], columns: readonly number[], width: number): boolean {
  const flatOf = (j: number, i: number): number => rows[j] * width + columns[i];
  let gaps: [number, number][] = [];
  for (const j of rows.keys()) for (const i of columns.keys()) if (Number.isNaN(values[flatOf(j, i)])) gaps.push([j, i]);
  while (gaps.length > 0) {
    const means = gaps.map(([j, i]) => {
      const known = [flatOf(j - 1, i), flatOf(j + 1, i), flatOf(j, i - 1), flatOf(j, i + 1)].map((flat) => values[flat]).filter(Number.isFinite);
      return known.reduce((sum, value) => sum + value, 0) / known.length;
    });
    if (means.every(Number.isNaN)) return false;
    gaps.forEach(([j, i], gap) => Number.isNaN(means[gap]) || (values[flatOf(j, i)] = means[gap]));
    gaps = gaps.filter(([j, i]) => Number.isNaN(values[flatOf(j, i)]));
  }
  return true;
}
