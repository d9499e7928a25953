// Fields that are too large to give whole, and are asked for the part that a rank needs.
import { product, unflatten } from "../base/arrays.js";
import { FoehnError } from "../base/errors.js";
import { checkArray, isTable, refuse } from "../base/validate.js";
import { allOrNone } from "../runtime/ranks.js";
import { ownPart, ranksOf, wholeShapeOf } from "./across.js";
import type { Places } from "./space.js";

/** Stands for a flat array, of which each rank reads only its part. */
export interface FieldReader {
  /** Of the whole array. */
  readonly shape: readonly number[];
  /** The entries at all combinations of these indices, one list for each axis, in C order. They are ranges on a grid, and in any order on a mesh. */
  read(indices: readonly Int32Array[]): ArrayLike<number>;
}

/** @internal */
export const isReader = (input: unknown): input is FieldReader => isTable(input) && typeof input.read === "function";

/** @internal */
export const indexRange = (first: number, count: number): Int32Array => new Int32Array(count).map((_, k) => first + k);

function shapeOf(label: string, { shape }: FieldReader): readonly number[] {
  return Array.isArray(shape) && shape.every((size) => Number.isSafeInteger(size) && size > 0) ? shape : refuse(`${label}.shape`, shape, "a list of whole numbers above 0");
}

/** @internal The number of entries in the whole. */
export const lengthOf = (label: string, values: ArrayLike<number> | FieldReader): number => (isReader(values) ? product(shapeOf(label, values)) : values?.length);

/** @internal Finite values from a reader of an array of `shape`. */
export function readChecked(label: string, reader: FieldReader, shape: readonly number[], indices: readonly Int32Array[]): ArrayLike<number> {
  const [expected, found] = [product(shape), lengthOf(label, reader)];
  if (reader.shape.join() !== shape.join()) throw new FoehnError("invalid-array", { name: label, expected, found }, `${label} must have the shape ${shape.join(" x ")}, not ${reader.shape.join(" x ")}.`);
  const [values, counts] = [reader.read(indices), indices.map(({ length }) => length)];
  if (values?.length !== product(counts)) checkArray(`What ${label}.read returns`, values, counts, Infinity);
  for (let flat = 0; flat < values.length; flat++) {
    if (!Number.isFinite(values[flat])) checkArray(label, [values[flat]], counts.map(() => 1), Number.MAX_VALUE, unflatten(flat, counts).map((k, axis) => indices[axis][k]));
  }
  return values;
}

/** @internal This rank's part of finite values over all cells, or over the faces of `faceAxis`. All ranks must call it. */
export function checkedPart(label: string, grid: Places, values: ArrayLike<number> | FieldReader, faceAxis: number = -1): ArrayLike<number> {
  const shape = wholeShapeOf(grid).map((cells, axis) => cells + Number(axis === faceAxis));
  if (!isReader(values)) return checkArray(label, values, shape, Number.MAX_VALUE), ownPart(grid, values, faceAxis);
  const indices = "points" in grid ? [grid.part?.share.numbers.slice() ?? indexRange(0, grid.cells)] : grid.faceShape(faceAxis).map((count, axis) => indexRange(grid.offsets[axis], count));
  return allOrNone(ranksOf(grid), () => readChecked(label, values, shape, indices));
}
