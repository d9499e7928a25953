import { finite, listOfLength, refuse } from "../../base/validate.js";
import type { Axis } from "../../grid/structured.js";

/** @internal Along an axis of any domain: as many as its ghosts, which may mirror them. */
export const LEAST_CELLS = 4;

/** @internal */
export function endsOf(option: string, ends: readonly number[] | undefined): [number, number] {
  const [low, high] = listOfLength(option, ends as readonly number[], 2, "numbers").map((end) => finite(option, end));
  return high > low ? [low, high] : refuse(option, ends, "a low and then a higher number");
}

/** @internal The end faces of an axis. */
export const facesOf = ({ first, cells, spacing }: Axis): [number, number] => [first - spacing / 2, first + (cells - 0.5) * spacing];
