import { tabulate } from "../base/arrays.js";
import { asin, cos } from "../base/math.js";
import { DEGREE } from "./structured.js";

/** In degrees, from the north pole to the equator: the zeros of the Legendre polynomial of degree 2 N, by Newton's method. */
export function gaussianLatitudes(rows: number): Float64Array {
  const degree = 2 * rows;
  return tabulate(rows, (row) => {
    let x = cos((Math.PI * (row + 0.75)) / (degree + 0.5));
    for (let round = 0; round < 6; round++) {
      let [value, lower] = [x, 1];
      for (let n = 2; n <= degree; n++) [value, lower] = [((2 * n - 1) * x * value - (n - 1) * lower) / n, value];
      x -= (value * (x * x - 1)) / (degree * (x * value - lower));
    }
    return asin(x) / DEGREE;
  });
}
