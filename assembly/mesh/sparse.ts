import { CELL, LANES, LINK, VECTOR, gather, linkAt, ptr, read, splat, write } from "../lanes";
import { GROUP } from "./records";
import { rowAt } from "./rows";

/** out = factor A x, plus `base` unless that is 0. */
export function applySparse(begin: i32, end: i32, out: ptr, x: ptr, links: ptr, weights: ptr, width: i32, factor: f64, base: ptr): void {
  const scale = splat(factor);
  for (let element = begin * GROUP; element < end * GROUP; element += LANES) {
    const link = linkAt(links, element * width);
    const row = rowAt(weights, element, width);
    let sum = splat(0);
    for (let k = 0; k < width; k++) sum = sum + read(row + k * VECTOR) * gather(x, link + k * LINK);
    write(out + element * CELL, base == 0 ? scale * sum : read(base + element * CELL) + scale * sum);
  }
}
