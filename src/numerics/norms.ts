import { sumOf } from "../base/arrays.js";
import { checkArray } from "../base/validate.js";

/** The mean absolute, the root-mean-square and the largest error. */
export interface ErrorNorms {
  readonly l1: number;
  readonly l2: number;
  readonly linf: number;
}

/** @internal The mean, the root mean square and the largest of the magnitudes. */
export function normsOf(size: (index: number) => number, areas: ArrayLike<number>): ErrorNorms {
  const total = sumOf(areas.length, (index) => areas[index]);
  let [l1, squares, linf] = [0, 0, 0];
  for (let index = 0; index < areas.length; index++) {
    const value = Math.abs(size(index));
    l1 += areas[index] * value;
    squares += areas[index] * value * value;
    linf = Math.max(linf, value);
  }
  return { l1: l1 / total, l2: Math.sqrt(squares / total), linf };
}

/** @internal */
export function relativeNorms(error: (index: number) => number, exact: (index: number) => number, areas: ArrayLike<number>): ErrorNorms {
  const [errors, sizes] = [normsOf(error, areas), normsOf(exact, areas)];
  return { l1: errors.l1 / (sizes.l1 || 1), l2: errors.l2 / (sizes.l2 || 1), linf: errors.linf / (sizes.linf || 1) };
}

/** The norms of Williamson et al. 1992: each of the error over that of `exact`, or as it is where that is 0. */
export function errorNorms(values: ArrayLike<number>, exact: ArrayLike<number>, areas: ArrayLike<number>): ErrorNorms {
  for (const [name, array] of Object.entries({ areas, values, exact })) checkArray(name, array, [areas?.length ?? 0], Number.MAX_VALUE);
  return relativeNorms((index) => values[index] - exact[index], (index) => exact[index], areas);
}
