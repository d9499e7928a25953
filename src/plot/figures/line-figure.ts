import { extremes } from "../../base/arrays.js";
import { MARGIN, frame, heading } from "../axes.js";
import { type Box, clipped, element, label, page, pathThrough } from "../svg.js";
import { type Range, linearTicks, logTicks, shareOf, titled, widened } from "../ticks.js";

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

export function timeAxis(times: Float64Array): LineFigure["x"] {
  const last = Math.abs(times[times.length - 1]);
  const [seconds, unit] = last >= 2 * 86400 ? [86400, "d"] : last >= 7200 ? [3600, "h"] : [1, "s"];
  const values = times.map((time) => time / seconds);
  return { title: titled("time", unit), values, range: widened(extremes(values)) };
}

export function axesOf(box: Box, { x, y }: Pick<LineFigure, "x" | "y">, most?: number): string {
  return frame(box, { title: x.title, ticks: linearTicks(x.range, most) }, { title: y.title, ticks: y.logarithmic ? logTicks(y.range) : linearTicks(y.range, most) });
}

export function curve(box: Box, { x, y }: Pick<LineFigure, "x" | "y">, values: ArrayLike<number>, style: Readonly<Record<string, string | number>>): string {
  const rise = (value: number): number => (y.logarithmic ? Math.log(Math.max(value, y.range[0] / 10) / y.range[0]) / Math.log(y.range[1] / y.range[0]) : shareOf(y.range, value));
  // Where many values share a pixel, their extremes stand for them.
  const group = Math.ceil(values.length / (2 * box.width));
  const points: [number, number][] = [];
  for (let first = 0; first < values.length; first += group) {
    const ends = extremes(Array.prototype.slice.call(values, first, first + group) as number[]);
    for (const value of new Set(ends.filter(Number.isFinite))) points.push([box.x + shareOf(x.range, x.values[first]) * box.width, box.y + (1 - rise(value)) * box.height]);
  }
  return element("path", { d: pathThrough(points), fill: "none", "stroke-linejoin": "round", ...style });
}

export function drawLines(figure: LineFigure): string {
  const { values, start } = figure;
  const dashed = { stroke: "#888888", "stroke-width": 1.5, "stroke-dasharray": "5 4" };
  const right = BOX.x + BOX.width;
  return page(
    right + 40,
    BOX.y + BOX.height + MARGIN.bottom,
    heading(figure.title, figure.caption),
    clipped(BOX, start ? curve(BOX, figure, start, dashed) : "", curve(BOX, figure, values, { stroke: "#1f5fa8", "stroke-width": 2 })),
    start ? element("path", { d: `M${right - 125} 45h30`, ...dashed }) + label("at the start", right, 50, { "text-anchor": "end" }) : "",
    axesOf(BOX, figure),
  );
}
