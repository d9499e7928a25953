// A field on a grid whose nodes move, with the lines of the grid.
import { extremes, tabulate } from "../../base/arrays.js";
import { invalidFile } from "../../base/errors.js";
import { readValues } from "../../io/netcdf/cf.js";
import { type Dataset, type StoredVariable, readRecord, textAttribute, variableNamed } from "../../io/netcdf/dataset.js";
import { MARGIN, frame } from "../axes.js";
import { type FieldFigure, type Place, drawField } from "./field-figure.js";
import { type LineFigure, drawLines } from "./line-figure.js";
import { type MovedNodes, cellsUnder, cornerNames, evenly, imagesOf, movedNodes } from "../moved-cells.js";
import { required } from "../stored/stored.js";
import { clipped, element, label, page, pathThrough, stacked } from "../svg.js";
import { type Range, linearTicks, shareOf, titled } from "../ticks.js";

/** Along a side of the image, which is more than any figure has. */
const PIXELS = 1024;
/** Along an axis of a plane, and along a line. A finer grid is thinned. */
const [MOST_LINES, MOST_PATHS] = [80, 128];
/** That the nodes of one record may span. */
const MOST_TURNS = 10;

/** Draws one record. */
export interface MovedFigures {
  /** `unit` is the metres that the axis counts in. */
  line(figure: LineFigure, record: number, unit: number): string;
  field(figure: FieldFigure, record: number): string;
}

const thinned = (cells: number, most: number): number[] => Array.from({ length: cells + 1 }, (_, line) => line).filter((line) => line === cells || line % Math.ceil(cells / most) === 0);
const thinning = (cells: readonly number[], most: number): string => (cells.some((count) => count > most) ? `; one grid line in ${cells.map((count) => Math.ceil(count / most)).join(" x ")}` : "");

function gridLines({ columns, rows, xs, ys }: MovedNodes, ranges: readonly Range[], place: Place): string {
  const [alongX, alongY] = [thinned(columns, PIXELS / 4), thinned(rows, PIXELS / 4)];
  const lines = [
    ...thinned(rows, MOST_LINES).map((row) => alongX.map((column) => row * (columns + 1) + column)),
    ...thinned(columns, MOST_LINES).map((column) => alongY.map((row) => row * (columns + 1) + column)),
  ];
  const [turnsX, turnsY] = [xs, ys].map((places, axis) => imagesOf(...extremes(places), ranges[axis]).map((turn) => turn * (ranges[axis][1] - ranges[axis][0])));
  const d = turnsX.flatMap((east) => turnsY.flatMap((north) => lines.map((line) => pathThrough(line.map((node) => place(xs[node] + east, ys[node] + north)))))).join("");
  return element("path", { d, fill: "none", stroke: "#b4b4b4", "stroke-width": 0.6, "stroke-opacity": 0.75 });
}

/** The paths of the nodes of a line through the records, to go under its figure. */
function drawPaths({ title, range }: LineFigure["x"], times: readonly number[], nodes: readonly Float64Array[]): string {
  const box = { x: MARGIN.left, y: 30, width: 760, height: 200 };
  const cells = nodes[0].length;
  // With one record the nodes stand.
  const rows = times.length > 1 ? times.map((time, record) => [time / times[times.length - 1], record]) : [[0, 0], [1, 0]];
  const turns = imagesOf(...extremes(nodes.flatMap(extremes)), range);
  const paths = turns.flatMap((turn) => thinned(cells, MOST_PATHS).slice(0, -1).map((node) => pathThrough(rows.map(([share, record]) => [box.x + (shareOf(range, nodes[record][node]) + turn) * box.width, box.y + (1 - share) * box.height]))));
  return page(
    box.x + box.width + 40,
    box.y + box.height + MARGIN.bottom,
    label(`the nodes in each record${thinning([cells], MOST_PATHS)}`, box.x, box.y - 12, { fill: "#555555" }),
    clipped(box, element("path", { d: paths.join(""), fill: "none", stroke: "#555555", "stroke-width": 0.7 })),
    frame(box, { title, ticks: linearTicks(range) }, { title: titled("time", "s"), ticks: times.length > 1 ? linearTicks([0, times[times.length - 1]], 4) : [] }),
  );
}

/** A periodic grid may have drifted by any number of turns, but all of it together. */
function cornersAt(dataset: Dataset, corner: StoredVariable, field: StoredVariable, axis: string, record: number): Float64Array {
  const [low, high] = extremes(readValues(required(dataset, `${axis}_bounds`)));
  const places = corner.dimensions.join() === field.dimensions.join() ? readRecord(corner, record) : undefined;
  if (places?.every((place) => Math.abs(place - places[0]) <= MOST_TURNS * (high - low))) return places;
  throw invalidFile(dataset.name, `is damaged: its ${corner.name} does not lie over the grid.`);
}

/** Undefined unless the file is of a moving grid. `kept` are the dimensions of the variable that are drawn. */
export function movedFigures(dataset: Dataset, variable: StoredVariable, kept: readonly number[], times: Float64Array): MovedFigures | undefined {
  if (!textAttribute(dataset, "moving_grid")) return undefined;
  const corners = variable.dimensions.slice(1).reverse().flatMap(cornerNames).map((name) => variableNamed(dataset, name));
  // A file may have been written without the corners, and a slice runs along an index.
  if (corners.includes(undefined) || kept.length < variable.shape.length - 1) {
    const remark = "; cells in their places on the even grid";
    return { line: (figure) => drawLines({ ...figure, caption: figure.caption + remark }), field: (figure) => drawField({ ...figure, caption: figure.caption + remark }) };
  }
  const read = (record: number): Float64Array[] => corners.map((corner, k) => cornersAt(dataset, corner as StoredVariable, variable, variable.dimensions.at(-1 - (k >> 1)) as string, record));
  return {
    line(figure, record, unit): string {
      const { x, x: { range }, values, start } = figure;
      const count = Math.max(2 * PIXELS, 4 * values.length);
      const places = tabulate(count, (k) => range[0] + (k / (count - 1)) * (range[1] - range[0]));
      const curve = (of: ArrayLike<number>, [low, high]: readonly Float64Array[]): Float64Array => evenly(low.map((place, cell) => (place + high[cell]) / 2 / unit), of, range, places);
      const records = thinned(record, MOST_PATHS);
      return stacked(
        drawLines({ ...figure, x: { ...x, values: places }, values: curve(values, read(record)), start: start && curve(start, read(0)) }),
        drawPaths(x, records.map((each) => times[each]), records.map((each) => read(each)[0].map((place) => place / unit))),
      );
    },
    field(figure, record): string {
      const { x, y, values, caption } = figure;
      const ranges = [x.faces, y.faces];
      const nodes = movedNodes(x.cells, read(record), ranges);
      const image = Float64Array.from(cellsUnder(nodes, ranges, PIXELS, PIXELS), (cell) => (cell < 0 ? NaN : values[cell]));
      return drawField({ ...figure, caption: caption + thinning([x.cells, y.cells], MOST_LINES), x: { ...x, cells: PIXELS }, y: { ...y, cells: PIXELS }, values: image, overlay: (place) => gridLines(nodes, ranges, place) });
    },
  };
}
