// Pictures of fields on levels that follow the ground.
import { extremes } from "../../base/arrays.js";
import { formatNumber } from "../../base/text.js";
import { ColourScale, ROCK_COLOUR } from "../colours.js";
import { solidsOf } from "../extent.js";
import { type FieldFigure, type Place, contoursThrough, drawField } from "./field-figure.js";
import type { Nodes } from "../nodes.js";
import { type Plane, centreOf, mapPlane } from "../planes.js";
import { type Contours, contoursOf, lightOn } from "../relief.js";
import { INK, element, pathThrough } from "../svg.js";
import { titled } from "../ticks.js";

/** Along the sides of a plane: as many as a picture has pixels. */
export const SAMPLES = [860, 520] as const;
/** Pixels between arrows. */
const ARROW_SPACING = 30;

export type Frame = Pick<FieldFigure, "title" | "caption" | "scale" | "scaleTitle" | "size" | "edges">;
type Line = readonly (readonly number[])[];

export const pathOf = (lines: readonly Line[], place: Place): string => lines.map((line) => pathThrough(line.map(([x, y]) => place(x, y)))).join("");
const cutThrough = (cut: Line | undefined, place: Place): string => (cut ? element("path", { d: pathOf([cut], place), stroke: "#d62728", "stroke-dasharray": "6 5", "stroke-width": 1.5 }) : "");

export const contourRemark = (contours: Contours | undefined): string => (contours ? `; ground contours every ${formatNumber(contours.interval)} m` : "");

/** Arrows for two components at the samples of a plane. They are stretched as the picture is, so they follow the ground. */
function arrowsOf({ x, y, ground }: Plane, [along, up]: readonly Float64Array[], fastest: number, place: Place): string {
  const [[left, bottom], [right, top]] = [0, 1].map((end) => place(x.faces[end], y.faces[end]));
  const [across, high] = [right - left, bottom - top];
  const stretch = (high * (x.faces[1] - x.faces[0])) / (across * (y.faces[1] - y.faces[0]));
  const picks = (cells: number, count: number): number[] => Array.from({ length: count }, (_, k) => Math.floor(((k + 0.5) * cells) / count));
  // The wind over the ground changes fastest with height.
  const rows = picks(y.cells, Math.round(((ground ? 2 : 1) * high) / ARROW_SPACING));
  const arrows = rows.flatMap((row) =>
    picks(x.cells, Math.round(across / ARROW_SPACING)).map((column) => {
      const [u, v] = [along, up].map((values) => values[row * x.cells + column]);
      const length = (0.9 * ARROW_SPACING * Math.hypot(u, v)) / (fastest || 1) / Math.hypot(u, stretch * v);
      const [[east, north], dx, dy] = [place(centreOf(x, column), centreOf(y, row)), u * length, -stretch * v * length];
      const at = (forward: number, aside: number): [number, number] => [east + forward * dx - aside * dy, north + forward * dy + aside * dx];
      return Number.isFinite(length) ? pathThrough([at(-0.5, 0), at(0.5, 0)]) + pathThrough([at(0.25, 0.13), at(0.5, 0), at(0.25, -0.13)]) : "";
    }),
  );
  return element("path", { d: arrows.join(""), fill: "none", stroke: INK, "stroke-width": 1.1 });
}

/** A vertical section between its ground and its lid. `wind` is along it and upward. */
export function drawSection(frame: Frame, plane: Plane, values: Float64Array, { wind, fastest = 0, groundColour = ROCK_COLOUR }: { wind?: readonly Float64Array[]; fastest?: number; groundColour?: string } = {}): string {
  const solids = (place: Place): string[] => solidsOf(plane).map((outline, top) => element("path", { d: `${pathOf([outline], place)}Z`, fill: top ? ROCK_COLOUR : groundColour }));
  return drawField({ ...frame, x: plane.x, y: plane.y, values: plane.resample(values), overlay: (place) => (wind ? arrowsOf(plane, wind.map(plane.resample), fastest, place) : "") + solids(place).join("") });
}

/** A level of a box, over the contours of its ground. */
export function drawLevel(frame: Frame, plane: Plane, values: Float64Array, contours: Contours | undefined): string {
  return drawField({ ...frame, x: plane.x, y: plane.y, values: plane.resample(values), overlay: (place) => contoursThrough(pathOf(contours?.pieces ?? [], place)) });
}

/** The wind on one level as colours and arrows, over the contours of the ground. `cut` is where a section runs. */
export function drawWindMap(title: string, [xs, ys]: readonly Nodes[], [ground, level, u, v]: readonly Float64Array[], fastest: number, cut: Line, edges?: readonly Line[]): string {
  const [plane, contours] = [mapPlane(xs, ys, ...SAMPLES), contoursOf(xs, ys, ground, 10)];
  const [lowest, highest] = extremes(ground).map((height) => formatNumber(Number(height.toFixed(1))));
  const inside = ground.findIndex(Number.isFinite);
  return drawField({
    title,
    edges,
    caption: `wind about ${formatNumber(level[inside] - ground[inside], 2)} m above the ground${lowest === highest ? "" : `; contours from ${lowest} to ${highest} m`}`,
    x: plane.x,
    y: plane.y,
    values: plane.resample(u.map((east, flat) => Math.hypot(east, v[flat]))),
    scale: new ColourScale([0, fastest || 1], false),
    scaleTitle: titled("wind speed", "m s-1"),
    overlay: (place) =>
      element("path", { d: pathOf(contours?.pieces ?? [], place), fill: "none", stroke: "white", "stroke-opacity": 0.75 }) + arrowsOf(plane, [u, v].map(plane.resample), fastest, place) + cutThrough(cut, place),
  });
}

/** The depth of sand as a lit surface, with the contours of that surface. */
export function drawDunes(frame: Frame, [xs, ys]: readonly Nodes[], depth: Float64Array, ground: Float64Array, cut: Line | undefined): string {
  const [plane, contours] = [mapPlane(xs, ys, ...SAMPLES), contoursOf(xs, ys, ground, 10)];
  return drawField({
    ...frame,
    caption: frame.caption + contourRemark(contours),
    x: plane.x,
    y: plane.y,
    values: plane.resample(depth),
    light: lightOn(plane, plane.resample(ground)),
    overlay: (place) => element("path", { d: pathOf(contours?.pieces ?? [], place), fill: "none", stroke: "#4a3210", "stroke-opacity": 0.55, "stroke-width": 0.8 }) + cutThrough(cut, place),
  });
}
