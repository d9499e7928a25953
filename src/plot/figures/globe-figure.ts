// A field on longitudes and latitudes, as a globe seen from afar.
import { eastOf } from "../../grid/structured.js";
import { MARGIN, colourBar, heading } from "../axes.js";
import type { Extent } from "../extent.js";
import { type FieldFigure, type Geography, coastThrough, contoursThrough, edgesThrough, markerAt, receptorAt, routeThrough } from "./field-figure.js";
import { SEA_COLOUR } from "../land.js";
import { GRATICULE_DEGREES, Orthographic, graticule, ringPoints } from "../orthographic.js";
import { INK, element, label, page, pathThrough, raster } from "../svg.js";
import { degreeTicks, shareOf } from "../ticks.js";

const SIZE = 620;

/** `centre` is the longitude and latitude that face the viewer. */
export function drawGlobe({ title, caption, x, y, values, scale, scaleTitle, edges = [] }: FieldFigure, { land, contours = [], marker, receptor = [], track }: Geography, [lon, lat]: readonly number[]): string {
  const box = { x: MARGIN.left, y: MARGIN.top, width: SIZE, height: SIZE };
  const disc = { cx: box.x + SIZE / 2, cy: box.y + SIZE / 2, r: SIZE / 2 };
  const globe = new Orthographic([lon, lat], disc);
  const cellOf = ({ faces, cells }: Extent, degrees: number): number => {
    const share = shareOf(faces, degrees);
    return share >= 0 && share <= 1 ? Math.min(cells - 1, Math.floor(share * cells)) : NaN;
  };
  const image = raster(box, (column, row) => {
    const [east, north] = globe.at(box.x + column + 0.5, box.y + row + 0.5);
    return scale.colourOf(values[cellOf(y, north) * x.cells + cellOf(x, eastOf(east, x.faces[0]))] ?? NaN);
  });
  const visible = (line: readonly (readonly number[])[]): string => globe.visible(line).map(pathThrough).join("");
  const tag = (text: string, point: readonly number[]): string => {
    const pixel = globe.place(point, 0.3);
    return pixel ? label(text, pixel[0] + 3, pixel[1] - 4, { "font-size": 12, stroke: "white", "stroke-width": 2.5, "stroke-opacity": 0.7, "paint-order": "stroke" }) : "";
  };
  const [meridian, parallel] = [GRATICULE_DEGREES * (Math.round(lon / GRATICULE_DEGREES) + 0.5), Math.abs(lat) > 60 ? Math.sign(lat) * GRATICULE_DEGREES : 0];
  const tags = [
    ...degreeTicks([-180, 180], "WE", 360 / GRATICULE_DEGREES).slice(1).map(({ share, text }) => tag(text, [360 * share - 180, parallel])),
    ...degreeTicks([-90, 90], "SN", 180 / GRATICULE_DEGREES).slice(1, -1).map(({ share, text }) => (Math.abs(180 * share - 90 - parallel) < 1 ? "" : tag(text, [meridian, 180 * share - 90]))),
  ];
  const [source, sampled] = [marker, receptor].map((point) => (point.length === 2 ? globe.place(point) : undefined));
  return page(
    box.x + SIZE + MARGIN.right + 20,
    box.y + SIZE + 24,
    heading(title, caption),
    element("circle", { ...disc, fill: SEA_COLOUR }) + image,
    element("path", { d: graticule(x, y).map(visible).join(""), fill: "none", stroke: INK, "stroke-opacity": 0.2 }),
    edgesThrough(edges.map(visible).join("")) + contoursThrough(contours.map(visible).join("")),
    coastThrough(land.map(ringPoints).map(visible).join("")),
    routeThrough(visible(track)) + (source ? markerAt(source) : "") + (sampled ? receptorAt(sampled) : ""),
    element("circle", { ...disc, fill: "none", stroke: INK }) + tags.join(""),
    colourBar(scale, { x: box.x + SIZE + 30, y: box.y + 60, width: 18, height: SIZE - 120 }, scaleTitle),
  );
}
