// Bad input that shows before the first step. Each error names a column and a remedy.
import { FoehnError, invalidOption } from "../../base/errors.js";
import { formatBytes, formatNumber } from "../../base/text.js";
import { finite, refuse } from "../../base/validate.js";
import type { Columns } from "../../grid/columns/columns.js";
import type { Engine } from "../../runtime/engine.js";
import { allOrNone } from "../../runtime/ranks.js";
import { MOST_LAYERS } from "./options.js";

/** `values` are on the columns, or on any number of levels of each. `problem` begins the message. All ranks must call it. */
export function checkCells(columns: Columns, values: ArrayLike<number>, isGood: (value: number, level: number, cell: number) => boolean, problem: (value: string, level: number) => string, remedy: string): void {
  const levels = values.length / columns.count;
  allOrNone(columns.ranks, () => {
    for (let cell = 0; cell < values.length; cell++) {
      const [column, level] = [Math.floor(cell / levels), cell % levels];
      if (isGood(values[cell], level, cell)) continue;
      throw new FoehnError("invalid-array", { column: columns.numberOf(column), level }, `${problem(formatNumber(values[cell], 6), level)} in ${columns.describe(column)}. ${remedy}`);
    }
  });
}

/** A vertical coordinate must rise, or with `way` -1 fall, from each level of a column to the next one down. */
export function checkMonotonic(columns: Columns, name: string, values: ArrayLike<number>, way: 1 | -1, remedy: string): void {
  const problem = (value: string, level: number): string => `${name} is not monotonic: it does not ${way > 0 ? "rise" : "fall"} from level ${level - 1} to level ${level}, where it is ${value},`;
  checkCells(columns, values, (value, level, cell) => level === 0 || way * (value - values[cell - 1]) > 0, problem, remedy);
}

/** A user's list of levels, which is the same in every column. */
export function orderedList(option: string, values: readonly number[], way: 1 | -1, least: number = 2): readonly number[] {
  if (!Array.isArray(values) || values.length < least || values.length > MOST_LAYERS + 1) refuse(option, values, `a list of ${least} to ${MOST_LAYERS + 1} numbers`);
  const turn = values.findIndex((value, k) => !(way * (finite(`${option}[${k}]`, value) - (k > 0 ? values[k - 1] : -way * Infinity)) > 0));
  if (turn >= 0) throw invalidOption(option, `${option} is not monotonic: ${values[turn]} follows ${values[turn - 1]}. Sort it so that it ${way > 0 ? "rises" : "falls"}, and drop repeats.`);
  return values;
}

/** Comes before a grid is made. `reals` is what a cell needs, and `bytesPerColumn` what every rank holds of the whole grid. */
export function ensureRoomFor(engine: Engine, columns: number, layers: number, reals: number, bytesPerColumn: number = 0): void {
  const bytes = columns * ((layers * reals * engine.bytesPerCell) / (engine.ranks?.size ?? 1) + bytesPerColumn);
  engine.heap.ensureRoom(bytes, `A model of ${formatNumber(columns, 7)} columns of ${layers} layers`);
  if (columns * layers >= 2 ** 31) throw new FoehnError("too-large", { columns, layers }, `A model of ${columns * layers} cells needs ${formatBytes(bytes)} on each rank, and the limit is 2^31 cells.`);
}
