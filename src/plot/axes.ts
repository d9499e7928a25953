import { formatNumber } from "../base/text.js";
import { type Box, INK, element, label, pathThrough, sideLabel } from "./svg.js";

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

/** "depth (m s⁻¹)" */
export function titled(name: string, units: string): string {
  return units === "" || units === "1" ? name : `${name} (${units.replace(/(?<=[a-z])-?\d+\b/gi, superscript)})`;
}

/** A range that can be drawn, also for a constant. */
export function widened([low, high]: Range): Range {
  if (!(low <= high)) return [0, 1];
  const size = Math.max(Math.abs(low), Math.abs(high));
  return high - low > 1e-12 * size ? [low, high] : [low - (size / 10 || 1), high + (size / 10 || 1)];
}

function ticksEvery(range: Range, step: number, text: (value: number) => string): Tick[] {
  const first = Math.ceil(range[0] / step - 1e-6);
  const length = Math.min(50, Math.floor(range[1] / step + 1e-6) - first + 1);
  return Array.from({ length }, (_, k) => ({ share: shareOf(range, (first + k) * step), text: text((first + k) * step) }));
}

/** At most `most` round values. */
export function linearTicks(range: Range, most: number = 8): Tick[] {
  const rough = (range[1] - range[0]) / most;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
  return ticksEvery(range, step, (value) => formatNumber(value, 14).replace(/^-/, "−"));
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

export const stroke = (points: readonly (readonly [number, number])[], colour: string = INK): string => element("path", { d: pathThrough(points), stroke: colour, fill: "none" });

/** Ticks along the left or the right side of a box, and a title beyond them. */
export function sideAxis(box: Box, { title, ticks }: Axis, side: -1 | 1): string {
  const x = side < 0 ? box.x : box.x + box.width;
  const marks = ticks.map(({ share, text }) => {
    const y = box.y + (1 - share) * box.height;
    return stroke([[x, y], [x + 5 * side, y]]) + label(text, x + 8 * side, y + 5, { "text-anchor": side < 0 ? "end" : "start" });
  });
  const room = Math.min(76, 9 * Math.max(0, ...ticks.map(({ text }) => text.length)));
  return marks.join("") + sideLabel(title, x + side * (room + 21) + 5, box.y + box.height / 2);
}

export function outline(box: Box): string {
  return element("rect", { ...box, fill: "none", stroke: INK });
}

/** A box with labelled axes below and to the left of it. */
export function frame(box: Box, horizontal: Axis, vertical: Axis): string {
  const bottom = box.y + box.height;
  const marks = horizontal.ticks.map(({ share, text }) => {
    const x = box.x + share * box.width;
    return stroke([[x, bottom], [x, bottom + 5]]) + label(text, x, bottom + 21, { "text-anchor": "middle" });
  });
  return outline(box) + marks.join("") + label(horizontal.title, box.x + box.width / 2, bottom + 43, { "text-anchor": "middle" }) + sideAxis(box, vertical, -1);
}

export const MARGIN = { left: 110, top: 64, right: 150, bottom: 58 } as const;

export function heading(title: string, caption: string): string {
  return label(title, MARGIN.left, 28, { "font-size": 19 }) + label(caption, MARGIN.left, 50, { fill: "#555555" });
}
