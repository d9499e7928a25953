// Pictures of fields on levels that follow the ground.
import { extremes, interpolator, unflatten } from "../base/arrays.js";
import { formatNumber } from "../base/text.js";
import { ColourScale } from "./colours.js";
import { type Extent, lengthExtent } from "./extent.js";
import { type FieldFigure, type Place, drawField } from "./field-figure.js";
import { INK, element, pathThrough } from "./svg.js";
import { type Range, linearTicks, titled, widened } from "./ticks.js";

/** Points along each side of a picture, between which nodes are interpolated. */
const SAMPLES = 440;
const ARROWS = 20;

type Frame = Pick<FieldFigure, "title" | "caption" | "scale" | "scaleTitle">;

const samplesOver = ([low, high]: Range): number[] => Array.from({ length: SAMPLES }, (_, k) => low + ((k + 0.5) * (high - low)) / SAMPLES);
const rangeOf = (line: Float64Array): Range => [line[0], line[line.length - 1]];

const extentOver = (name: string, range: Range): Extent => lengthExtent(name, SAMPLES, range);

/** Each row of `values`, interpolated to the samples along it. */
function acrossRows(values: Float64Array, places: Float64Array): number[][] {
  const wanted = samplesOver(rangeOf(places));
  return Array.from({ length: values.length / places.length }, (_, row) => wanted.map(interpolator(places, values.subarray(row * places.length, (row + 1) * places.length))));
}

/** A vertical section at true heights. `values` and `heights` run level by level. */
export function drawSection(frame: Frame, name: string, places: Float64Array, heights: Float64Array, values: Float64Array): string {
  const [rows, levels, range] = [acrossRows(values, places), acrossRows(heights, places), extremes(heights)];
  const columns = rows[0].map((_, column) => samplesOver(range).map(interpolator(levels.map((level) => level[column]), rows.map((row) => row[column]))));
  const outline = [[places[0], range[0]], ...Array.from(places, (place, k) => [place, heights[k]]), [places[places.length - 1], range[0]]];
  return drawField({
    ...frame,
    x: extentOver(name, rangeOf(places)),
    y: extentOver("height", range),
    values: new Float64Array(SAMPLES ** 2).map((_, flat) => columns[flat % SAMPLES][Math.floor(flat / SAMPLES)]),
    overlay: (place) => element("path", { d: `${pathThrough(outline.map(([x, z]) => place(x, z)))}Z`, fill: "#6b6259" }),
  });
}

/** The lines at round heights, cell by cell. */
function contours(xs: Float64Array, ys: Float64Array, ground: Float64Array, place: Place): string {
  const range = widened(extremes(ground));
  const pieces: string[] = [];
  for (const { share } of linearTicks(range, 10)) {
    const height = range[0] + share * (range[1] - range[0]);
    for (let flat = 0; flat < ground.length; flat++) {
      const [j, i] = unflatten(flat, [ys.length, xs.length]);
      if (i === xs.length - 1 || j === ys.length - 1) continue;
      const corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]].map(([a, b]) => ({ x: xs[a], y: ys[b], above: ground[b * xs.length + a] - height }));
      const crossings = corners.flatMap((from, k) => {
        const to = corners[(k + 1) % 4];
        const part = from.above / (from.above - to.above);
        return from.above > 0 === to.above > 0 ? [] : [place(from.x + part * (to.x - from.x), from.y + part * (to.y - from.y))];
      });
      for (let k = 0; k < crossings.length; k += 2) pieces.push(pathThrough(crossings.slice(k, k + 2)));
    }
  }
  return element("path", { d: pieces.join(""), fill: "none", stroke: "white", "stroke-opacity": 0.75 });
}

/** The wind on one level as colours and arrows, over the contours of the ground. `cut` is where a section runs. */
export function drawWindMap(title: string, xs: Float64Array, ys: Float64Array, [ground, level, u, v]: readonly Float64Array[], fastest: number, cut: readonly (readonly number[])[]): string {
  const rows = acrossRows(u.map((east, flat) => Math.hypot(east, v[flat])), xs);
  const columns = rows[0].map((_, column) => samplesOver(rangeOf(ys)).map(interpolator(ys, rows.map((row) => row[column]))));
  const [everyX, everyY] = [xs, ys].map((line) => Math.ceil(line.length / ARROWS));
  const overlay = (place: Place): string => {
    const length = (1.1 * (place(xs[everyX], 0)[0] - place(xs[0], 0)[0])) / (fastest || 1);
    const arrows = Array.from(u, (east, flat) => {
      const [j, i] = unflatten(flat, [ys.length, xs.length]);
      if (i % everyX !== everyX >> 1 || j % everyY !== everyY >> 1) return "";
      const [[x, y], dx, dy] = [place(xs[i], ys[j]), east * length, -v[flat] * length];
      const at = (along: number, aside: number): [number, number] => [x + along * dx - aside * dy, y + along * dy + aside * dx];
      return pathThrough([at(-0.5, 0), at(0.5, 0)]) + pathThrough([at(0.2, 0.17), at(0.5, 0), at(0.2, -0.17)]);
    });
    const section = element("path", { d: pathThrough(cut.map(([x, y]) => place(x, y))), stroke: "#d62728", "stroke-dasharray": "6 5", "stroke-width": 1.5 });
    return contours(xs, ys, ground, place) + element("path", { d: arrows.join(""), fill: "none", stroke: INK, "stroke-width": 1.2 }) + section;
  };
  const [lowest, highest] = extremes(ground).map((height) => formatNumber(Number(height.toFixed(1))));
  return drawField({
    title,
    caption: `wind about ${formatNumber(level[0] - ground[0], 2)} m above the ground${lowest === highest ? "" : `; contours from ${lowest} to ${highest} m`}`,
    x: extentOver("x", rangeOf(xs)),
    y: extentOver("y", rangeOf(ys)),
    values: new Float64Array(SAMPLES ** 2).map((_, flat) => columns[flat % SAMPLES][Math.floor(flat / SAMPLES)]),
    scale: new ColourScale([0, fastest || 1], false),
    scaleTitle: titled("wind speed", "m s-1"),
    overlay,
  });
}
