// A matrix applied along the outer axis. A range counts the segments of one plane, whose inputs stay in cache.
import { least } from "../arithmetic";
import { outerCells, outerStep, segmentSpan, segmentStart, useLayout } from "../grid/layout";
import { VECTOR, ptr, read, readDouble, splat, write } from "../lanes";

/** out(k) = Σ matrix(k, j) field(j), over the j that are a multiple of `reach` from k. A row holds those alone, and zeros up to `width`, a multiple of 4. */
export function mixPlanes(begin: i32, end: i32, layout: ptr, out: ptr, field: ptr, matrix: ptr, width: i32, reach: i32): void {
  useLayout(layout);
  const planes = outerCells, step = outerStep;
  for (let segment = begin; segment < end; segment++) {
    const start = segmentStart(segment), span = segmentSpan(segment);
    for (let k = 0; k < planes; k++) {
      const to = out + start + k * step;
      for (let at = 0; at < span; at += VECTOR) write(to + at, splat(0));
      for (let entry = k * width, j = k % reach; j < planes; entry += 4, j += 4 * reach) {
        const a = splat(readDouble(matrix, entry)), b = splat(readDouble(matrix, entry + 1)), c = splat(readDouble(matrix, entry + 2)), d = splat(readDouble(matrix, entry + 3));
        const first = field + start + j * step, second = field + start + least(j + reach, planes - 1) * step;
        const third = field + start + least(j + 2 * reach, planes - 1) * step, fourth = field + start + least(j + 3 * reach, planes - 1) * step;
        for (let at = 0; at < span; at += VECTOR) write(to + at, read(to + at) + (a * read(first + at) + b * read(second + at) + (c * read(third + at) + d * read(fourth + at))));
      }
    }
  }
}
