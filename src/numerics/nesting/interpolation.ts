// The reversible interpolation on plain arrays.
import { product, strideOf, tabulate } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { boolean, checkArray, checkKeys, listOfLength, refuse, wholeNumber } from "../../base/validate.js";
import { type Rule, UNLIMITED, coarseningCells, coarseningFaces, refiningCells, refiningFaces, repeating } from "./rules.js";

const MOST_VALUES = 2 ** 28;

export interface CoarseningOptions {
  /** The cells of the coarse grid along each axis. */
  shape: readonly number[];
  /** Fine cells in a coarse one, along all axes or along each. */
  ratio: number | readonly number[];
  /** For a flux: the axis on whose faces it lies. The arrays then have one entry more along it. */
  faces?: number;
}

export interface RefiningOptions extends CoarseningOptions {
  /** For all axes or for each. Other ends take one-sided stencils. */
  periodic?: boolean | readonly boolean[];
  /** Removes negative values, and keeps the mean of each coarse cell. */
  nonNegative?: boolean;
}

/** @internal A rule for each axis in turn, from an array of `shape` to one of `counts`. `place` finds an index in the source. */
export function byRules(values: ArrayLike<number>, shape: readonly number[], counts: readonly number[], rules: readonly Rule[], place: (index: number, axis: number) => number = (index) => index): Float64Array {
  return rules.reduce((source: Float64Array, rule, axis) => {
    const stride = strideOf(shape, axis);
    const taps = Array.from({ length: counts[axis] }, (_, index) => rule(index));
    return tabulate((source.length / shape[axis]) * counts[axis], (flat) => {
      const line = Math.floor(flat / stride);
      const [{ first, weights }, start] = [taps[line % counts[axis]], Math.floor(line / counts[axis]) * shape[axis] * stride + (flat % stride)];
      return weights.reduce((sum, weight, tap) => sum + weight * source[start + place(first + tap, axis) * stride], 0);
    });
  }, Float64Array.from(values));
}

function shapesOf({ shape, ratio, faces }: CoarseningOptions): { ratios: number[]; coarse: number[]; fine: number[] } {
  if (!Array.isArray(shape) || shape.length === 0) refuse("shape", shape, "a list of cell counts");
  const ratios = (Array.isArray(ratio) ? listOfLength("ratio", ratio, shape.length, "ratios, one for each axis") : shape.map(() => ratio)).map((each) => wholeNumber("ratio", each, 1));
  if (faces !== undefined) wholeNumber("faces", faces, 0, shape.length - 1);
  const [coarse, fine] = [false, true].map((refined) => shape.map((cells, axis) => wholeNumber(`shape[${axis}]`, cells, 1) * (refined ? ratios[axis] : 1) + Number(axis === faces)));
  if (product(fine) > MOST_VALUES) throw new FoehnError("too-large", { cells: product(fine) }, `The fine array would have ${product(fine)} values, and the limit is ${MOST_VALUES}.`);
  return { ratios, coarse, fine };
}

/** The means of fine values over coarse cells, or of fine fluxes over coarse faces. Arrays are flat, in C order. */
export function coarsenField(values: ArrayLike<number>, options: CoarseningOptions): Float64Array {
  checkKeys("coarsenField", options, ["shape", "ratio", "faces"]);
  const { ratios, coarse, fine } = shapesOf(options);
  checkArray("values", values, fine, Number.MAX_VALUE);
  return byRules(values, fine, coarse, ratios.map((ratio, axis) => (axis === options.faces ? coarseningFaces : coarseningCells)(ratio)));
}

/**
 * Fine values that `coarsenField` turns back into the given ones (Clark and Farley 1984). It is exact for the cell means of
 * a parabola, and fluxes without divergence stay so.
 */
export function refineField(values: ArrayLike<number>, options: RefiningOptions): Float64Array {
  checkKeys("refineField", options, ["shape", "ratio", "faces", "periodic", "nonNegative"]);
  const [{ ratios, coarse, fine }, { shape, ratio, faces, periodic = false }] = [shapesOf(options), options];
  checkArray("values", values, coarse, Number.MAX_VALUE);
  const wraps = (Array.isArray(periodic) ? listOfLength("periodic", periodic, shape.length, "flags, one for each axis") : shape.map(() => periodic)).map((each) => boolean("periodic", each));
  const rules = ratios.map((each, axis) => {
    if (each > 1 && !wraps[axis] && shape[axis] < 3) refuse(`shape[${axis}]`, shape[axis], "3 or more where the axis is refined and not periodic");
    return (axis === faces ? refiningFaces : refiningCells)(each, wraps[axis] ? UNLIMITED : [0, shape[axis]]);
  });
  const refined = byRules(values, coarse, fine, rules, (index, axis) => (wraps[axis] ? (index + shape[axis]) % shape[axis] : index));
  if (!boolean("nonNegative", options.nonNegative ?? false)) return refined;
  if (faces !== undefined) refuse("nonNegative", true, "left out for a flux");
  const negative = Array.from(values).find((value) => value < 0);
  if (negative !== undefined) refuse("With nonNegative, every value", negative, "0 or more");
  const clipped = refined.map((value) => Math.max(0, value));
  const shares = byRules(coarsenField(clipped, { shape, ratio }).map((mean, flat) => (mean > 0 ? values[flat] / mean : 0)), coarse, fine, ratios.map(repeating));
  return clipped.map((value, flat) => value * shares[flat]);
}
