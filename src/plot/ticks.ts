// Ranges, and the labels along them.
import { formatNumber } from "../base/text.js";

export type Range = readonly [number, number];

export interface Tick {
  /** From 0 at the low end of the axis to 1 at the high end. */
  readonly share: number;
  readonly text: string;
}

export interface Axis {
  readonly title: string;
  readonly ticks: readonly Tick[];
}

export const shareOf = ([low, high]: Range, value: number): number => (value - low) / (high - low);

function superscript(digits: string): string {
  return digits.replace(/[-\d]/g, (character) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(character)]);
}

export const superscripted = (units: string): string => units.replace(/(?<=[a-z])-?\d+\b/gi, superscript);

/** "depth (m s⁻¹)" */
export function titled(name: string, units: string): string {
  return units === "" || units === "1" ? name : `${name} (${superscripted(units)})`;
}

/** A range that can be drawn, also for a constant. */
export function widened([low, high]: Range): Range {
  if (!(low <= high)) return [0, 1];
  const size = Math.max(Math.abs(low), Math.abs(high));
  return high - low > 1e-12 * size ? [low, high] : [low - (size / 10 || 1), high + (size / 10 || 1)];
}

function multiplesIn(range: Range, step: number): number[] {
  const first = Math.ceil(range[0] / step - 1e-6);
  const length = Math.min(50, Math.floor(range[1] / step + 1e-6) - first + 1);
  return Array.from({ length }, (_, k) => (first + k) * step);
}

function ticksEvery(range: Range, step: number, text: (value: number) => string): Tick[] {
  return multiplesIn(range, step).map((value) => ({ share: shareOf(range, value), text: text(value) }));
}

/** At most `most` round values. */
export function roundValues(range: Range, most: number): { values: number[]; step: number } {
  const rough = (range[1] - range[0]) / most;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  return { values: multiplesIn(range, step), step };
}

export function linearTicks(range: Range, most: number = 8): Tick[] {
  return ticksEvery(range, roundValues(range, most).step, (value) => formatNumber(value, 14).replace(/^-/, "−"));
}

export function logTicks(range: Range): Tick[] {
  const exponents: Range = [Math.log10(range[0]), Math.log10(range[1])];
  const ticks = ticksEvery(exponents, Math.ceil((exponents[1] - exponents[0]) / 10), (exponent) => `10${superscript(String(exponent + 0))}`);
  return ticks.length > 1 ? ticks : range.map((value, share) => ({ share, text: formatNumber(value, 3) }));
}

/** `sides` are the letters for negative and positive degrees. */
export function degreeTicks(range: Range, sides: "WE" | "SN", most: number): Tick[] {
  const step = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 20, 30, 60].find((degrees) => (range[1] - range[0]) / degrees <= most) ?? 90;
  return ticksEvery(range, step, (value) => {
    const degrees = value - 360 * Math.round(value / 360);
    return `${formatNumber(Math.abs(degrees), 6)}°${degrees % 180 === 0 ? "" : sides[Number(degrees > 0)]}`;
  });
}

/** Values of both signs get colours that part at 0. */
export function balanced([low, high]: Range): Range {
  const reach = Math.max(-low, high);
  return Math.min(-low, high) > reach / 4 ? [-reach, reach] : [low, high];
}
