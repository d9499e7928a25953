/**
 * Grows the known values of a map into its NaNs, ring by ring, as means of known neighbours. `rows` and `columns` give
 * the positions of neighbours in order, and `width` the length of a stored row. Returns false if no value is known.
 */
export function fillHoles(values: Float64Array, rows: readonly number[], columns: readonly number[], width: number, rings: number = Infinity): boolean {
  const flatOf = (j: number, i: number): number => rows[j] * width + columns[i];
  let gaps: [number, number][] = [];
  for (const j of rows.keys()) for (const i of columns.keys()) if (Number.isNaN(values[flatOf(j, i)])) gaps.push([j, i]);
  for (let ring = 0; ring < rings && gaps.length > 0; ring++) {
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

/** Some rows of a map: the first, and the one after the last. */
export type Band = readonly [first: number, end: number];

export const widened = ([first, end]: Band, margin: number, rows: number): Band => [Math.max(0, first - margin), Math.min(rows, end + margin)];

/**
 * A band as `fillHoles` leaves it in the whole map of `rows`; undefined if no value is known. A ring reaches one row, so
 * it reads only as far as the holes are deep. Where ranks read together, `onAny` tells whether any of them must go on.
 */
export function filledBand(read: (band: Band) => Float64Array, band: Band, rows: number, columns: readonly number[], width: number, onAny: (own: boolean) => boolean = Boolean): Float64Array | undefined {
  for (let margin = 4; ; margin *= 4) {
    const [first, end] = widened(band, margin, rows);
    const [values, whole] = [read([first, end]), end - first === rows];
    fillHoles(values, [...new Array(end - first).keys()], columns, width, whole ? Infinity : margin);
    const own = values.slice((band[0] - first) * width, (band[1] - first) * width);
    const open = new Array(band[1] - band[0]).fill(0).some((_, row) => columns.some((column) => Number.isNaN(own[row * width + column])));
    if (!onAny(open && !whole)) return open ? undefined : own;
  }
}
