// A field on longitudes and latitudes, as a globe seen from afar.
import { UNIT_SPHERE, pointAt } from "../grid/mesh/surface.js";
import { dot, plus, scaled } from "../grid/mesh/vectors.js";
import { MARGIN, degreeTicks, heading, shareOf } from "./axes.js";
import { type Extent, type FieldFigure, type Geography, coastThrough, markerAt, routeThrough } from "./field-figure.js";
import { INK, element, label, page, pathThrough, raster } from "./svg.js";

const SIZE = 620;
const GRATICULE = 30;

const steps = (from: number, to: number, by: number): number[] => Array.from({ length: Math.floor((to - from) / by) + 1 }, (_, k) => from + k * by);

/** `centre` is the longitude and latitude that face the viewer. */
export function drawGlobe({ title, caption, x, y, values, scale, scaleTitle }: FieldFigure, { land, marker, track }: Geography, [lon, lat]: readonly number[]): string {
  const box = { x: MARGIN.left, y: MARGIN.top, width: SIZE, height: SIZE };
  const [front, right] = [pointAt(lon, lat), pointAt(lon + 90, 0)];
  const up = pointAt(lon, lat + 90);
  const disc = { cx: box.x + SIZE / 2, cy: box.y + SIZE / 2, r: SIZE / 2 };
  const cellOf = ({ faces, cells }: Extent, degrees: number): number => {
    const share = shareOf(faces, degrees);
    return share >= 0 && share <= 1 ? Math.min(cells - 1, Math.floor(share * cells)) : NaN;
  };
  const image = raster(box, (column, row) => {
    const [across, height] = [(2 * column + 1) / SIZE - 1, 1 - (2 * row + 1) / SIZE];
    const [east, north] = UNIT_SPHERE.position(plus(plus(scaled(front, Math.sqrt(1 - across ** 2 - height ** 2)), right, across), up, height));
    return scale.colourOf(values[cellOf(y, north) * x.cells + cellOf(x, east - 360 * Math.floor((east - x.faces[0]) / 360))] ?? NaN);
  });
  const place = ([east, north]: readonly number[], margin: number = 0): [number, number] | undefined => {
    const point = pointAt(east, north);
    return dot(point, front) > margin ? [disc.cx + disc.r * dot(point, right), disc.cy - disc.r * dot(point, up)] : undefined;
  };
  /** The parts of a line that face the viewer. */
  const visible = (line: readonly (readonly number[])[]): string => {
    const parts: [number, number][][] = [[]];
    for (const pixel of line.map((point) => place(point))) void (pixel ? parts[parts.length - 1].push(pixel) : parts.push([]));
    return parts.map(pathThrough).join("");
  };
  const [lons, lats] = [steps(-180, 179, GRATICULE), steps(GRATICULE - 90, 89, GRATICULE)];
  const graticule = [...lons.map((east) => steps(-90, 90, 2).map((north) => [east, north])), ...lats.map((north) => steps(-180, 180, 2).map((east) => [east, north]))];
  const coasts = land.map((ring) => visible(steps(0, ring.length - 2, 2).map((k) => [ring[k], ring[k + 1]]))).join("");
  const tag = (text: string, point: readonly number[]): string => {
    const pixel = place(point, 0.3);
    return pixel ? label(text, pixel[0] + 3, pixel[1] - 4, { "font-size": 12, stroke: "white", "stroke-width": 2.5, "stroke-opacity": 0.7, "paint-order": "stroke" }) : "";
  };
  const [meridian, parallel] = [GRATICULE * (Math.round(lon / GRATICULE) + 0.5), Math.abs(lat) > 60 ? Math.sign(lat) * GRATICULE : 0];
  const tags = [
    ...degreeTicks([-180, 180], "WE", 360 / GRATICULE).slice(1).map(({ share, text }) => tag(text, [360 * share - 180, parallel])),
    ...degreeTicks([-90, 90], "SN", 180 / GRATICULE).slice(1, -1).map(({ share, text }) => (Math.abs(180 * share - 90 - parallel) < 1 ? "" : tag(text, [meridian, 180 * share - 90]))),
  ];
  const source = marker.length === 2 ? place(marker) : undefined;
  return page(
    box.x + SIZE + MARGIN.right + 20,
    box.y + SIZE + 24,
    heading(title, caption),
    element("circle", { ...disc, fill: "#f3f8fb" }) + image,
    element("path", { d: graticule.map(visible).join(""), fill: "none", stroke: INK, "stroke-opacity": 0.2 }),
    coastThrough(coasts),
    routeThrough(visible(track)) + (source ? markerAt(source) : ""),
    element("circle", { ...disc, fill: "none", stroke: INK }) + tags.join(""),
    scale.bar({ x: box.x + SIZE + 30, y: box.y + 60, width: 18, height: SIZE - 120 }, scaleTitle),
  );
}
