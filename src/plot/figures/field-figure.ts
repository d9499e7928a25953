import { MARGIN, colourBar, frame, heading, stroke } from "../axes.js";
import type { ColourScale } from "../colours.js";
import { type Extent, aspectOf, nodeMarks, ticksAlong } from "../extent.js";
import { LAND_COLOUR, SEA_COLOUR } from "../land.js";
import { type Box, INK, clipped, element, page, pathThrough, raster } from "../svg.js";
import { type Axis, type Range, degreeTicks, shareOf } from "../ticks.js";

const LARGEST = { width: 860, height: 520 };
/** A long, thin domain is stretched to at least this. */
const SMALLEST = 300;

export type Lines = readonly (readonly (readonly number[])[])[];

export interface Geography {
  /** Closed rings of longitude and latitude in turn. */
  readonly land: readonly (readonly number[])[];
  /** Lines of longitudes and latitudes along the model's own ground. */
  readonly contours?: readonly (readonly (readonly number[])[])[];
  readonly marker: readonly number[];
  readonly receptor?: readonly number[];
  /** Longitudes and latitudes of a dotted line. */
  readonly track: readonly (readonly [number, number])[];
}

/** From coordinates to pixels. */
export type Place = (x: number, y: number) => [number, number];

export interface FieldFigure {
  readonly title: string;
  readonly caption: string;
  readonly x: Extent;
  readonly y: Extent;
  /** With x varying fastest. */
  readonly values: ArrayLike<number>;
  readonly scale: ColourScale;
  readonly scaleTitle: string;
  /** Makes it a map, with x as longitude. */
  readonly geography?: Geography;
  /** Markup to draw over the field. */
  readonly overlay?: (place: Place) => string;
  /** Those of a mesh, in the coordinates of x and y. */
  readonly edges?: Lines;
  /** A factor on the colour of each value. */
  readonly light?: ArrayLike<number>;
  /** In pixels, instead of what the extents suggest. */
  readonly size?: Pick<Box, "width" | "height">;
}

const span = ([low, high]: Range): number => high - low;

export function boxOf({ x, y, geography }: Pick<FieldFigure, "x" | "y" | "geography">): Box {
  const aspect = aspectOf(x, y, geography !== undefined);
  const width = Math.min(LARGEST.width, LARGEST.height * aspect);
  return { x: MARGIN.left, y: MARGIN.top, width: Math.round(Math.max(SMALLEST, width)), height: Math.round(Math.max(SMALLEST, width / aspect)) };
}

/** The cell under each pixel, or -1. */
function cellsAlong({ cells, faces, shown }: Extent, pixels: number, period: number): number[] {
  return Array.from({ length: pixels }, (_, pixel) => {
    const offset = shown[0] + ((pixel + 0.5) / pixels) * span(shown) - faces[0];
    const cell = Math.floor(((period ? offset - period * Math.floor(offset / period) : offset) / span(faces)) * cells);
    return cell < cells ? Math.max(cell, -1) : -1;
  });
}

export const receptorAt = ([cx, cy]: readonly number[]): string => element("circle", { cx, cy, r: 6, fill: "#00b5d8", stroke: INK }) + element("circle", { cx, cy, r: 1.5, fill: INK });
export const markerAt = ([left, top]: readonly number[]): string => element("path", { d: `M${left} ${top - 8}l7 12h-14Z`, fill: "#00b5d8", stroke: INK });
export const routeThrough = (d: string): string => element("path", { d, fill: "none", stroke: "#007f99", "stroke-width": 2, "stroke-dasharray": "1 5", "stroke-linecap": "round" });

/** A pale edge keeps the coast visible on dark colours. */
export const coastThrough = (d: string): string =>
  element("path", { d, fill: "none", stroke: "white", "stroke-width": 2, "stroke-opacity": 0.45, "stroke-linejoin": "round" }) + element("path", { d, fill: "none", stroke: "#444444", "stroke-width": 0.8 });

export const contoursThrough = (d: string): string =>
  d && element("path", { d, fill: "none", stroke: "white", "stroke-width": 1.8, "stroke-opacity": 0.3 }) + element("path", { d, fill: "none", stroke: "#3d2f1f", "stroke-width": 0.9, "stroke-opacity": 0.85 });

/** A grey that shows on dark and on pale colours. */
export const edgesThrough = (d: string): string => d && element("path", { d, fill: "none", stroke: "#b4b4b4", "stroke-width": 0.5, "stroke-opacity": 0.65 });

/** What a map has under its field, and over it. */
function mapLayers({ x }: FieldFigure, { land, contours = [], marker, receptor = [], track }: Geography, box: Box, axes: readonly Axis[], place: Place): [string, string] {
  const turns = [-720, -360, 0, 360, 720];
  const coasts = land.flatMap((ring) => {
    const lons = ring.filter((_, k) => k % 2 === 0);
    const visible = turns.filter((turn) => Math.max(...lons) + turn > x.shown[0] && Math.min(...lons) + turn < x.shown[1]);
    return visible.map((turn) => `${pathThrough(lons.map((lon, k) => place(lon + turn, ring[2 * k + 1])))}Z`);
  });
  const d = coasts.join("");
  const meridians = axes[0].ticks.map(({ share }) => stroke([0, 1].map((end) => [box.x + share * box.width, box.y + end * box.height])));
  const parallels = axes[1].ticks.map(({ share }) => stroke([0, 1].map((end) => [box.x + end * box.width, box.y + (1 - share) * box.height])));
  const marks = ([lon, lat]: readonly number[], draw: typeof markerAt): string[] => turns.filter((turn) => lon + turn >= x.shown[0] && lon + turn <= x.shown[1]).map((turn) => draw(place(lon + turn, lat)));
  const markers = [...marks(marker, markerAt), ...marks(receptor, receptorAt)];
  const route = turns.map((turn) => pathThrough(track.map(([lon, lat]) => place(lon + turn, lat)))).join("");
  return [
    element("rect", { ...box, fill: SEA_COLOUR }) + element("path", { d, fill: LAND_COLOUR, "fill-rule": "evenodd" }),
    element("g", { "stroke-opacity": 0.12 }, ...meridians, ...parallels) + contoursThrough(contours.map((line) => pathThrough(line.map(([lon, lat]) => place(lon, lat)))).join("")) + coastThrough(d) + routeThrough(route) + markers.join(""),
  ];
}

export function drawField(figure: FieldFigure): string {
  const { x, y, values, scale, geography, light } = figure;
  const box = { ...boxOf(figure), ...figure.size };
  const [columns, rows] = [cellsAlong(x, box.width, geography ? 360 : 0), cellsAlong(y, box.height, 0).reverse()];
  const image = raster(box, (column, row) => {
    const cell = rows[row] * x.cells + columns[column];
    const colour = scale.colourOf(columns[column] < 0 || rows[row] < 0 ? NaN : values[cell]);
    return light ? colour.map((channel, k) => (k < 3 ? Math.min(255, channel * light[cell]) : channel)) : colour;
  });
  const [across, up] = [box.width / 75, box.height / 45];
  const place: Place = (east, north) => [box.x + shareOf(x.shown, east) * box.width, box.y + (1 - shareOf(y.shown, north)) * box.height];
  const axes = [
    { title: x.title, ticks: geography ? degreeTicks(x.shown, "WE", across) : ticksAlong(x, across) },
    { title: y.title, ticks: geography ? degreeTicks(y.shown, "SN", up) : ticksAlong(y, up) },
  ];
  const [under, over] = geography ? mapLayers(figure, geography, box, axes, place) : ["", figure.overlay?.(place) ?? ""];
  // A map may run past 180°.
  const turns = geography ? [-360, 0, 360].filter((turn) => turn + 180 > x.shown[0] && turn - 180 < x.shown[1]) : [0];
  const edges = turns.flatMap((turn) => (figure.edges ?? []).map((line) => pathThrough(line.map(([east, north]) => place(east + turn, north)))));
  return page(
    box.x + Math.max(box.width, LARGEST.height) + MARGIN.right,
    box.y + box.height + MARGIN.bottom,
    heading(figure.title, figure.caption),
    clipped(box, under, image, edgesThrough(edges.join("")), over),
    frame(box, axes[0], axes[1]),
    x.nodes || y.nodes ? element("path", { d: nodeMarks(box, x, y).map(pathThrough).join(""), stroke: "#555555" }) : "",
    colourBar(scale, { ...box, x: box.x + box.width + 20, width: 18 }, figure.scaleTitle),
  );
}
