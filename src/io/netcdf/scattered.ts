// Reads chosen entries of a variable, with little more memory than they take.
import { extremes, gathered, product, strideOf } from "../../base/arrays.js";
import { readValues } from "./cf.js";
import type { StoredVariable } from "./dataset.js";

/** Large enough that a compressed chunk is seldom unpacked twice. */
export const PIECE_VALUES = 2 ** 22;

/**
 * The values at all combinations of `indices`, which are lists for the axes `kept`, in C order of that list. Every other
 * axis is at its entry of `at`. The box round them is read in pieces along the slowest axis.
 */
export function readScattered(variable: StoredVariable, kept: readonly number[], at: readonly number[], indices: readonly ArrayLike<number>[], pieceValues: number = PIECE_VALUES): Float64Array {
  const [start, count, shape] = [[...at], at.map(() => 1), indices.map(({ length }) => length)];
  const result = new Float64Array(product(shape));
  if (result.length === 0) return result;
  const enclose = (axis: number, [first, last]: readonly number[]): void => void ([start[axis], count[axis]] = [first, last + 1 - first]);
  kept.forEach((axis, k) => enclose(axis, extremes(indices[k])));
  const slowest = Math.min(...kept);
  const [cut, first, planes] = [kept.indexOf(slowest), start[slowest], Math.ceil(pieceValues / strideOf(count, slowest))];
  const pieces = Array.from({ length: Math.ceil(count[slowest] / planes) }, (): number[] => []);
  for (let place = 0; place < shape[cut]; place++) pieces[Math.floor((indices[cut][place] - first) / planes)].push(place);
  const run = strideOf(shape, cut);
  for (const places of pieces.filter(({ length }) => length > 0)) {
    const wanted = indices.with(cut, places.map((place) => indices[cut][place]));
    enclose(slowest, extremes(wanted[cut]));
    const strides = kept.map((axis) => strideOf(count, axis));
    const values = gathered(readValues(variable, start, count), kept.map((axis, k) => Array.from(wanted[k], (index) => (index - start[axis]) * strides[k])));
    if (places.length === shape[cut]) return values;
    for (let from = 0, line = 0; from < values.length; line += shape[cut]) {
      for (const place of places) for (let to = (line + place) * run, end = to + run; to < end; ) result[to++] = values[from++];
    }
  }
  return result;
}

/**
 * The values by level, and then at some points of a map, whose `places` are their indices along the last two of the axes `kept`.
 * Without `levels` it has only those two axes. The box round the points is read a few levels at a time.
 */
export function readColumns(variable: StoredVariable, kept: readonly number[], at: readonly number[], levels: readonly number[] | undefined, places: readonly Int32Array[]): Float64Array {
  const [[rows, columns], [{ length: points }]] = [places.map((indices) => Int32Array.from(new Set(indices)).sort()), places];
  const [rowOf, columnOf] = [rows, columns].map((line) => new Map(Array.from(line, (index, place) => [index, place])));
  const picked = Array.from(places[0], (row, point) => (rowOf.get(row) as number) * columns.length + (columnOf.get(places[1][point]) as number));
  const [values, box] = [new Float64Array((levels?.length ?? 1) * points), rows.length * columns.length];
  for (let first = 0, step = Math.ceil(PIECE_VALUES / box); first * points < values.length; first += step) {
    const some = levels?.slice(first, first + step);
    values.set(gathered(readScattered(variable, kept, at, [...(some ? [some] : []), rows, columns]), [some?.map((_, k) => k * box) ?? [0], picked]), first * points);
  }
  return values;
}
