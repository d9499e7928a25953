import { formatNumber } from "./text.js";
import { refuse } from "./validate.js";

/** Seconds, or text such as "90s", "15min", "6h", "5d" and "1d12h". */
export type Duration = number | string;

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(ms|msecs?|milliseconds?)$/, 1e-3],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86400],
  [/^(w|weeks?)$/, 604800],
];

export function secondsIn(unit: string): number | undefined {
  return UNITS.find(([spelling]) => spelling.test(unit.trim().toLowerCase()))?.[1];
}

/** NaN if the text is no duration. */
export function parseDuration(text: string): number {
  if (text.length > 100 || text.trim() === "") return NaN;
  if (Number.isFinite(Number(text))) return Number(text);
  let total = 0;
  const rest = text.replace(/((?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)\s*([a-z]+)/gi, (_, amount: string, unit: string) => {
    total += Number(amount) * (secondsIn(unit) ?? NaN);
    return "";
  });
  return rest.trim() === "" ? total : NaN;
}

export function toSeconds(option: string, duration: Duration): number {
  const seconds = typeof duration === "string" ? parseDuration(duration) : duration;
  if (typeof seconds === "number" && seconds > 0 && seconds < Infinity) return seconds;
  return refuse(option, duration, "a time above 0, in seconds or written like 90s, 15min, 6h or 5d");
}

export function formatDuration(seconds: number): string {
  if (seconds >= 2 * 86400) return `${formatNumber(seconds / 86400)} d`;
  return seconds >= 2 * 3600 ? `${formatNumber(seconds / 3600)} h` : `${formatNumber(seconds)} s`;
}
