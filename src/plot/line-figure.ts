import { extremes } from "../base/arrays.js";
import { MARGIN, frame, heading } from "./axes.js";
import { type Box, clipped, element, label, page, pathThrough } from "./svg.js";
import { type Range, linearTicks, logTicks, shareOf } from "./ticks.js";

const BOX: Box = { x: MARGIN.left, y: MARGIN.top, width: 760, height: 400 };

export interface LineFigure {
  readonly title: string;
  readonly caption: string;
  readonly x: { readonly title: string; readonly values: ArrayLike<number>; readonly range: Range };
  readonly y: { readonly title: string; readonly range: Range; readonly logarithmic: boolean };
  readonly values: ArrayLike<number>;
  /** Drawn dashed, for comparison. */
  readonly start?: ArrayLike<number>;
}

function curve({ x, y }: LineFigure, values: ArrayLike<number>, style: Readonly<Record<string, string | number>>): string {
  const rise = (value: number): number => (y.logarithmic ? Math.log(Math.max(value, y.range[0] / 10) / y.range[0]) / Math.log(y.range[1] / y.range[0]) : shareOf(y.range, value));
  // Where many values share a pixel, their extremes stand for them.
  const group = Math.ceil(values.length / (2 * BOX.width));
  const points: [number, number][] = [];
  for (let first = 0; first < values.length; first += group) {
    const ends = extremes(Array.prototype.slice.call(values, first, first + group) as number[]);
    for (const value of new Set(ends.filter(Number.isFinite))) points.push([BOX.x + shareOf(x.range, x.values[first]) * BOX.width, BOX.y + (1 - rise(value)) * BOX.height]);
  }
  return element("path", { d: pathThrough(points), fill: "none", "stroke-linejoin": "round", ...style });
}

export function drawLines(figure: LineFigure): string {
  const { x, y, values, start } = figure;
  const dashed = { stroke: "#888888", "stroke-width": 1.5, "stroke-dasharray": "5 4" };
  const right = BOX.x + BOX.width;
  return page(
    right + 40,
    BOX.y + BOX.height + MARGIN.bottom,
    heading(figure.title, figure.caption),
    clipped(BOX, start ? curve(figure, start, dashed) : "", curve(figure, values, { stroke: "#1f5fa8", "stroke-width": 2 })),
    start ? element("path", { d: `M${right - 125} 45h30`, ...dashed }) + label("at the start", right, 50, { "text-anchor": "end" }) : "",
    frame(BOX, { title: x.title, ticks: linearTicks(x.range) }, { title: y.title, ticks: y.logarithmic ? logTicks(y.range) : linearTicks(y.range) }),
  );
}
