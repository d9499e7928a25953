// The values that a colour bar or an axis covers.
import { extremes } from "../base/arrays.js";
import { refuse } from "../base/validate.js";
import { ColourScale, DECADES } from "./colours.js";
import { type Range, balanced, widened } from "./ticks.js";

export interface ScaleOptions {
  /** By default "log" for a plume and "linear" for the rest. */
  scale?: "linear" | "log";
  /** The lowest and the highest value of the colour bar or the vertical axis. */
  range?: readonly number[];
}

/** @internal Stands for the option `range` in figures that share a scale. It gathers their ranges, so each is settled twice. */
export class SharedRange extends Array<number> {
  readonly ranges: Range[] = [];
}

/** A shared range is none that the user has given. */
const isGiven = (given: ScaleOptions["range"]): boolean => given !== undefined && !(given instanceof SharedRange);

/** Differences of values within this are still numbers. */
const REACH = 1e305;
const inReach = (value: number): number => Math.max(-REACH, Math.min(REACH, value));

function chooseRange(ranges: readonly Range[], logarithmic: boolean, given: readonly number[] | undefined): Range {
  if (given instanceof SharedRange) {
    given.ranges.push(chooseRange(ranges, logarithmic, undefined));
    return extremes(given.ranges.flat());
  }
  if (given !== undefined) {
    if (given.length !== 2 || !given.every(Number.isFinite) || !(given[0] < given[1]) || (logarithmic && given[0] <= 0)) {
      refuse("range", given, `a low and then a higher number${logarithmic ? ", above 0 on a logarithmic scale" : ""}`);
    }
    return [given[0], given[1]];
  }
  if (!logarithmic) return widened(extremes(ranges.filter(([low, high]) => low <= high).flat().map(inReach)));
  // A point release starts far above anything that follows.
  const peaks = ranges.slice(Number(ranges.length > 1)).map(([, high]) => inReach(high)).filter((high) => high > 1 / REACH);
  const [last, highest] = [peaks.at(-1) ?? 1, peaks.length > 0 ? extremes(peaks)[1] : 1];
  return [Math.max(last / 10 ** DECADES, highest / REACH), highest];
}

/** @internal `ranges` are those of the records. */
export function coloursFor(ranges: readonly Range[], logarithmic: boolean, given: ScaleOptions["range"], sandy: boolean = false): ColourScale {
  const range = chooseRange(ranges, logarithmic, given);
  return new ColourScale(logarithmic || isGiven(given) ? range : balanced(range), logarithmic, sandy);
}

/** @internal The vertical axis of a line. */
export function axisFor(title: string, ranges: readonly Range[], logarithmic: boolean, given: ScaleOptions["range"]): { title: string; range: Range; logarithmic: boolean } {
  const [low, high] = chooseRange(ranges, logarithmic, given);
  const margin = logarithmic || isGiven(given) ? 0 : (high - low) / 20;
  return { title, range: [low - margin, high + margin], logarithmic };
}
