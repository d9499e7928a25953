// Where a plume is sampled.
import { tabulate } from "../../base/arrays.js";
import { formatDuration, toSeconds } from "../../base/duration.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { asin, cos, sin } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { checkKeys, nonNegative, refuse } from "../../base/validate.js";
import { sumOver } from "../../grid/across.js";
import { Mesh } from "../../grid/mesh/mesh.js";
import type { Field, Space } from "../../grid/space.js";
import { DEGREE, type StructuredGrid } from "../../grid/structured.js";
import type { Grid } from "../model.js";
import type { Carrier } from "./carrier.js";
import { type Profile, airMasses, layersAround, profileOf } from "./layers.js";
import type { ReceptorOptions } from "./options.js";
import { type PointSource, placeWithin, sourceOnGrid, sourceOnMesh } from "./release.js";
import type { Wind } from "./wind.js";
import { WindGeometry } from "./wind-grid.js";

/** A receptor's options, known to be good. */
export interface Site {
  readonly position: readonly [lon: number, lat: number];
  readonly radius: number;
  /** In seconds; 0 for an instant. */
  readonly window: number;
  /** In layers. `perMetre` is each one's share over its depth, and `masses` are those of their air. */
  readonly profile?: Profile & { readonly perMetre: Float64Array; readonly masses: Float64Array };
  readonly description: string;
}

function checkDisc([lon, lat]: readonly number[], angle: number, [west, east]: readonly number[], [south, north]: readonly number[]): void {
  const halfWidth = Math.abs(lat) + angle < 90 ? asin(sin(angle * DEGREE) / cos(lat * DEGREE)) / DEGREE : 180;
  if (Math.max(-90, lat - angle) >= south && Math.min(90, lat + angle) <= north && (east - west > 359.999 || (lon - halfWidth >= west && lon + halfWidth <= east))) return;
  throw invalidOption("receptor.radius", "The receptor reaches beyond the region of the wind. Set a smaller --radius, or move --receptor inward.");
}

export function siteOf(map: StructuredGrid | Mesh, wind: Wind, options: ReceptorOptions): Site {
  checkKeys("receptor", options, ["position", "radius", "window", "height", "pressure"]);
  const [radius, window] = [nonNegative("receptor.radius", options.radius ?? 0), options.window === undefined ? 0 : toSeconds("receptor.window", options.window)];
  const halfTurn = Math.PI * (map.radius as number);
  if (radius > halfTurn) refuse("receptor.radius", radius, `at most ${formatNumber(halfTurn)} m, which covers the globe`);
  const ends = (axis: number): number[] => [0, -1].map((at) => (map as StructuredGrid).faces(axis).at(at) as number);
  const { lonRange, latRange } = map instanceof Mesh ? new WindGeometry(wind) : { lonRange: ends(1), latRange: ends(0) };
  const position = placeWithin(options.position, lonRange, latRange, map instanceof Mesh ? "wind" : "grid", "receptor");
  if (radius > 0) checkDisc(position, (180 * radius) / halfTurn, lonRange, latRange);
  const layers = wind.levels && layersAround(wind.levels);
  if (!layers && (options.height ?? options.pressure) !== undefined) throw invalidOption("receptor.height", "A receptor has a height only in three dimensions, and this wind has one level.");
  const column = layers && profileOf(options, layers, "receptor");
  const profile = column && { ...column, perMetre: column.shares.map((share, k) => share / (layers.heightFaces[k + 1] - layers.heightFaces[k])), masses: airMasses(layers) };
  const place = `${radius > 0 ? `within ${formatNumber(radius / 1000)} km of` : "at"} longitude ${options.position[0]}, latitude ${position[1]}`;
  return { position, radius, window, profile, description: [place, ...(profile ? [profile.heights] : []), window > 0 ? `the mean over ${formatDuration(window)}` : "at an instant"].join(", ") };
}

/** This rank's cells in one layer, and the width of those at a latitude. */
function cellsOf(grid: StructuredGrid | Mesh, lat: number): { count: number; spacing: number; place(cell: number): number[]; area(cell: number): number } {
  if (grid instanceof Mesh) return { count: grid.cells, spacing: grid.meanSpacing, place: (cell) => grid.surface.position(grid.at(cell)), area: (cell) => grid.areas()[cell] };
  const latAxis = grid.shape.length - 2;
  const [lats, lons] = [grid.centres(latAxis), grid.centres(latAxis + 1)];
  const latOf = (cell: number): number => lats[Math.floor(cell / lons.length)];
  return {
    count: lats.length * lons.length,
    spacing: Math.max(grid.width(latAxis), grid.width(latAxis + 1) * cos(lat * DEGREE)),
    place: (cell) => [lons[cell % lons.length], latOf(cell)],
    area: (cell) => grid.cellSize * cos(latOf(cell) * DEGREE),
  };
}

/** The mean over a disc, whose rim takes a part of the cells that it crosses. One that is smaller than a cell goes over into `point`. */
function discOf(grid: StructuredGrid | Mesh, { position: [lon, lat], radius, profile }: Site, point: ArrayLike<number>): Float64Array {
  const { count, spacing, place, area } = cellsOf(grid, lat);
  const haversine = (degrees: number): number => sin((degrees * DEGREE) / 2) ** 2;
  const covers = tabulate(count, (cell) => {
    const [x, y] = place(cell);
    const distance = 2 * (grid.radius as number) * asin(Math.sqrt(Math.min(1, haversine(y - lat) + cos(y * DEGREE) * cos(lat * DEGREE) * haversine(x - lon))));
    return Math.max(0, Math.min(1, 0.5 + (Math.max(radius, spacing) - distance) / spacing));
  });
  const covered = sumOver(grid, covers.map((cover, cell) => cover * area(cell)));
  const share = covered > 0 ? Math.min(1, radius / spacing) ** 2 : 0;
  return tabulate(point.length, (flat) => (1 - share) * point[flat] + (share * covers[flat % count] * (profile?.perMetre[Math.floor(flat / count)] ?? 1)) / (covered || 1));
}

/** A site on a carrier's cells. */
export class Receptor {
  /** What a kilogram in each cell adds to the sample, in m⁻² on one level and in m⁻³ in layers. */
  readonly weights: Field;
  readonly point: PointSource;

  constructor(
    carrier: Carrier<Grid>,
    wind: Wind,
    readonly site: Site,
  ) {
    const { space, spare, frames, space: { grid } } = carrier;
    const { position, radius, profile } = site;
    this.point = grid instanceof Mesh ? sourceOnMesh(space as Space<Mesh>, position, new WindGeometry(wind)) : sourceOnGrid(space as Space, position, profile?.perMetre, profile?.masses);
    this.point.add((this.weights = space.field()), 1);
    if (radius > 0) space.writeUnchecked(this.weights, discOf(grid as StructuredGrid | Mesh, site, space.read(this.weights)));
    const reaches = (cells: Field | undefined): boolean => cells !== undefined && (space.multiply(spare, 1, this.weights, cells), space.largest(spare) > 0);
    if (reaches(carrier.surroundings?.beyond)) throw invalidOption("receptor", "The receptor is within a cell of the edge of the wind. Use a finer mesh, or move --receptor inward.");
    if (reaches(frames.rim)) {
      throw new FoehnError("missing-data", { receptor: position }, "The wind is missing at the receptor. Move --receptor to where there is wind, or use --missing interpolate to fill the gap.");
    }
  }

  get units(): string {
    return this.site.profile ? "m-3" : "m-2";
  }
}
