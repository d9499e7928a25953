// A library for dense matrices would do, but adds a tenth to what a page must fetch.
import { hypot } from "../../base/math.js";

const MOST_SWEEPS = 60;

/** The eigenvalues and unit eigenvectors of a symmetric tridiagonal matrix, by QR steps with Wilkinson's shift. */
export function tridiagonalModes(diagonal: readonly number[], beside: readonly number[]): { values: number[]; vectors: number[][] } {
  const [values, links, vectors] = [[...diagonal], [...beside], diagonal.map((_, mode) => diagonal.map((_, row) => Number(row === mode)))];
  const negligible = (k: number): boolean => !(Math.abs(links[k]) > Number.EPSILON * (Math.abs(values[k]) + Math.abs(values[k + 1])));
  for (let last = values.length - 1; last > 0; last--) {
    for (let sweep = 0; sweep < MOST_SWEEPS && !negligible(last - 1); sweep++) {
      let first = last - 1;
      while (first > 0 && !negligible(first - 1)) first--;
      const half = (values[last - 1] - values[last]) / 2;
      const shift = values[last] - (links[last - 1] / (half + (half < 0 ? -1 : 1) * hypot(half, links[last - 1]))) * links[last - 1];
      // Each rotation pushes the entry that the last one made outside the band a row further down.
      for (let k = first, kept = values[first] - shift, bulge = links[first]; k < last; k++) {
        const length = hypot(kept, bulge);
        const [c, s, upper, lower, link] = [kept / length, bulge / length, values[k], values[k + 1], links[k]];
        if (k > first) links[k - 1] = length;
        values[k] = c * c * upper + 2 * c * s * link + s * s * lower;
        values[k + 1] = s * s * upper - 2 * c * s * link + c * c * lower;
        kept = links[k] = c * s * (lower - upper) + (c * c - s * s) * link;
        if (k + 1 < last) [bulge, links[k + 1]] = [s * links[k + 1], c * links[k + 1]];
        const [a, b] = [vectors[k], vectors[k + 1]];
        [vectors[k], vectors[k + 1]] = [a.map((entry, row) => c * entry + s * b[row]), b.map((entry, row) => c * entry - s * a[row])];
      }
    }
  }
  return { values, vectors };
}
