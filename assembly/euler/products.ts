import { VECTOR, ptr, splat } from "../lanes";
import { entry, setFields, thirdEntry } from "./rows";

/**
 * out = matrix x, where each entry of `x` and `out` holds all fields. Two rows are taken at a time, so that a load serves
 * twice, and the matrix has their entries in turn. An odd row comes last.
 * @variants {4,5}
 */
export function applyToFields(fields: i32, out: ptr, matrix: ptr, x: ptr, rows: i32, columns: i32): void {
  const step = fields * VECTOR, end = x + columns * step, zero = splat(0);
  let weights = matrix, to = out;
  for (let left = rows; left > 1; left -= 2) {
    let a0 = zero, a1 = zero, a2 = zero, a3 = zero, a4 = zero;
    let b0 = zero, b1 = zero, b2 = zero, b3 = zero, b4 = zero;
    for (let at = x; at != end; at += step) {
      const a = entry(weights, 0), b = entry(weights, 1);
      const x0 = entry(at, 0), x1 = entry(at, 1), x2 = entry(at, 2), x3 = entry(at, 3), x4 = thirdEntry(fields, at, 4);
      a0 = a0 + a * x0;
      b0 = b0 + b * x0;
      a1 = a1 + a * x1;
      b1 = b1 + b * x1;
      a2 = a2 + a * x2;
      b2 = b2 + b * x2;
      a3 = a3 + a * x3;
      b3 = b3 + b * x3;
      if (fields > 4) a4 = a4 + a * x4;
      if (fields > 4) b4 = b4 + b * x4;
      weights += 2 * VECTOR;
    }
    setFields(fields, to, a0, a1, a2, a3, a4);
    setFields(fields, to + step, b0, b1, b2, b3, b4);
    to += 2 * step;
  }
  if ((rows & 1) == 0) return;
  let c0 = zero, c1 = zero, c2 = zero, c3 = zero, c4 = zero;
  for (let at = x; at != end; at += step) {
    const c = entry(weights, 0);
    c0 = c0 + c * entry(at, 0);
    c1 = c1 + c * entry(at, 1);
    c2 = c2 + c * entry(at, 2);
    c3 = c3 + c * entry(at, 3);
    if (fields > 4) c4 = c4 + c * entry(at, 4);
    weights += VECTOR;
  }
  setFields(fields, to, c0, c1, c2, c3, c4);
}
