// The longitude-latitude C grid of an oblate planet (Dowling et al. 1998). Latitudes are planetographic, in degrees.
import { GHOST_COLUMNS, GHOST_ROWS } from "../../../assembly/epic/records.js";
import { bracketOf, tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { cos, sin } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { checkKeys, finite, listOfLength, positive, refuse, wholeNumber } from "../../base/validate.js";
import { Columns } from "../../grid/columns/columns.js";
import { Sites } from "../../grid/mesh/sites.js";
import { Sparse } from "../../grid/mesh/sparse.js";
import { Sphere, pointAt } from "../../grid/mesh/surface.js";
import { vectorsOf } from "../../grid/mesh/vectors.js";
import { cutsOf } from "../../grid/part.js";
import { DEGREE } from "../../grid/structured.js";
import type { Ranks } from "../../runtime/ranks.js";
import type { EpicGrid } from "./options.js";

const USUAL_SPACING = 480_000;
const LEAST_CELLS = 4;

/** The next number of cells upward whose Fourier transform is fast. */
function fastLength(least: number): number {
  const rest = (length: number): number => [2, 3, 5].reduce((left, prime) => (left % prime === 0 ? rest(left / prime) : left), length);
  let length = 4 * Math.max(1, Math.ceil(least / 4));
  while (length < 2 ** 20 && rest(length) > 1) length += 4;
  return length;
}

export class Lattice {
  readonly lon: readonly [number, number];
  readonly lat: readonly [number, number];
  readonly longitudes: number;
  readonly rows: number;
  /** Whether the southern and the northern edge is a pole. */
  readonly poles: readonly boolean[];
  readonly dLon: number;
  readonly dLat: number;
  /** The square of the eccentricity. */
  private readonly oblateness: number;

  constructor(
    grid: EpicGrid,
    readonly radius: number,
    readonly polarRadius: number,
  ) {
    checkKeys("grid", grid, ["spacing", "longitudes", "latitudes", "lon", "lat", "layers"]);
    if (!(finite("planet.polarRadius", polarRadius) >= radius / 2 && polarRadius <= radius)) refuse("planet.polarRadius", polarRadius, `from half of planet.radius to all of it, which is ${radius}`);
    const edges = (key: "lon" | "lat", usual: number[]): [number, number] => listOfLength(`grid.${key}`, grid[key] ?? usual, 2, "edges in degrees").map((edge) => finite(`grid.${key}`, edge)) as [number, number];
    const [[west, east], [south, north]] = ([this.lon, this.lat] = [edges("lon", [0, 360]), edges("lat", [-90, 90])]);
    if (!(west < east && east - west <= 360)) refuse("grid.lon", grid.lon, "a western and then an eastern edge, at most 360 apart");
    if (!(south >= -90 && south < north && north <= 90)) refuse("grid.lat", grid.lat, "a southern and then a northern edge, from -90 to 90");
    if (grid.spacing !== undefined && (grid.longitudes ?? grid.latitudes) !== undefined) throw invalidOption("grid.spacing", "Give either grid.spacing, or grid.longitudes and grid.latitudes.");
    this.oblateness = 1 - (polarRadius / radius) * (polarRadius / radius);
    this.poles = [south === -90, north === 90];
    // A polar row is wider, so that its centre halves its area and is still a whole spacing from the next.
    const widening = Math.SQRT1_2 * this.poles.filter(Boolean).length;
    const [longitudes, latitudes] = (["longitudes", "latitudes"] as const).map((key) => (grid[key] === undefined ? undefined : wholeNumber(`grid.${key}`, grid[key], LEAST_CELLS)));
    // Cells are square at 45 degrees, where the polar filter begins, or in the middle of a band that lies beyond or within that.
    const square = cos(Math.min(Math.max(Math.abs(south + north) / 2, Math.min(45, Math.max(-south, north))), 80) * DEGREE);
    const degrees = latitudes ? (north - south) / (latitudes + widening) : longitudes ? (square * (east - west)) / longitudes : positive("grid.spacing", grid.spacing ?? USUAL_SPACING) / radius / DEGREE;
    this.rows = latitudes ?? Math.max(LEAST_CELLS, Math.round((north - south) / degrees - widening));
    this.longitudes = longitudes ?? fastLength((square * (east - west)) / degrees);
    [this.dLon, this.dLat] = [(east - west) / this.longitudes, (north - south) / (this.rows + widening)];
  }

  /** Δy at the equator. */
  get spacing(): number {
    return this.meridianRadius(0) * this.dLat * DEGREE;
  }

  /** Rows count from the south, and half a row more is its northern face. Mirror images have the same bits. */
  latOf(row: number): number {
    const { lat: [south, north], poles, rows, dLat } = this;
    if (row <= -0.5 || row >= rows - 0.5) return row < 0 ? south : north;
    return (south + north) / 2 + (row - (rows - 1) / 2 + (Math.SQRT1_2 * (Number(poles[0]) - Number(poles[1]))) / 2) * dLat;
  }

  lonOf(column: number): number {
    return this.lon[0] + (column + 0.5) * this.dLon;
  }

  /** r, the distance from the axis. */
  circleRadius(lat: number): number {
    return Math.abs(lat) === 90 ? 0 : (this.radius * cos(lat * DEGREE)) / Math.sqrt(this.squeeze(lat));
  }

  /** R, the meridian's radius of curvature. */
  meridianRadius(lat: number): number {
    return (this.radius * (1 - this.oblateness)) / (this.squeeze(lat) * Math.sqrt(this.squeeze(lat)));
  }

  /** Of one cell's longitudes between two latitudes. */
  areaBetween(south: number, north: number): number {
    const fromEquator = (lat: number): number => {
      const sine = sin(lat * DEGREE);
      let total = 0;
      for (let n = 0, power = sine; Math.abs(power) > 1e-18; n++, power *= this.oblateness * sine * sine) total += ((n + 1) / (2 * n + 1)) * power;
      return total;
    };
    return this.polarRadius * this.polarRadius * this.dLon * DEGREE * (fromEquator(north) - fromEquator(south));
  }

  areaOf(row: number): number {
    return this.areaBetween(this.latOf(row - 0.5), this.latOf(row + 0.5));
  }

  toString(): string {
    const { lon, lat, rows, longitudes, poles } = this;
    const region = lon[1] - lon[0] === 360 && poles.every(Boolean) ? "globe" : `sector from ${lon.join(" to ")} E and ${lat.join(" to ")} N`;
    return `${this.polarRadius < this.radius ? "oblate " : ""}${region}, ${rows} latitudes x ${longitudes} longitudes, rows ${formatNumber(this.spacing / 1000)} km apart`;
  }

  private squeeze(lat: number): number {
    const sine = sin(lat * DEGREE);
    return 1 - this.oblateness * sine * sine;
  }
}

/** A rank's whole circles of latitude, with ghosts all round. */
export class Band {
  /** The first of its own rows in the whole grid, and their number. */
  readonly first: number;
  readonly rows: number;
  /** Slots in a line. */
  readonly width: number;
  readonly columns: Columns;

  constructor(
    readonly lattice: Lattice,
    ranks: Ranks | undefined,
  ) {
    const { rows, longitudes, lon, lat, dLon } = lattice;
    if (ranks && ranks.size > rows) throw invalidOption("ranks", `This grid cannot be cut into ${ranks.size} parts: it has ${rows} circles of latitude. Use at most ${rows} ranks, with threads for more cores.`);
    const cuts = cutsOf(rows, ranks?.size ?? 1, 1);
    const first = (this.first = cuts[ranks?.rank ?? 0]);
    const own = (this.rows = cuts[(ranks?.rank ?? 0) + 1] - first);
    const width = (this.width = 4 * Math.ceil((longitudes + 2 * GHOST_COLUMNS) / 4));
    const [rowOf, columnOf] = [(slot: number): number => first + Math.floor(slot / width) - GHOST_ROWS, (slot: number): number => (slot % width) - GHOST_COLUMNS];
    const [lats, areas, sphere] = [tabulate(rows, (row) => lattice.latOf(row)), tabulate(rows, (row) => lattice.areaOf(row)), new Sphere(lattice.radius)];
    const interpolation: Columns["plan"]["interpolation"] = (count, pointOf) =>
      new Sparse(count, (index, add) => {
        const [east, north] = sphere.position(pointOf(index));
        const turned = east - lon[0] - 360 * Math.floor((east - lon[0]) / 360 + 1e-12);
        if (turned > lon[1] - lon[0] + 1e-9 || north < lat[0] - 1e-9 || north > lat[1] + 1e-9) return;
        const [west, [low, high, up]] = [Math.floor(turned / dLon - 0.5), bracketOf(lats, north)];
        const along = turned / dLon - 0.5 - west;
        for (const [row, weight] of [[low, 1 - up], [high, up]]) for (const side of [0, 1]) add(row * longitudes + ((west + side + longitudes) % longitudes), weight * (side ? along : 1 - along));
      });
    this.columns = new Columns(
      {
        whole: new Sites(sphere, vectorsOf(rows * longitudes, (number) => pointAt(lattice.lonOf(number % longitudes), lats[Math.floor(number / longitudes)])), "column"),
        numbers: new Int32Array((own + 2 * GHOST_ROWS) * width).map((_, slot) => (rowOf(slot) < 0 || rowOf(slot) >= rows ? -1 : rowOf(slot) * longitudes + ((columnOf(slot) + longitudes) % longitudes))),
        isOwn: (slot) => rowOf(slot) >= first && rowOf(slot) < first + own && columnOf(slot) >= 0 && columnOf(slot) < longitudes,
        ownerOf: (slot) => cuts.findLastIndex((cut) => cut <= rowOf(slot)),
        areaOf: (slot) => areas[rowOf(slot)],
        ...{ interpolation, spacing: lattice.spacing, lattice: { lon, lat }, description: String(lattice) },
      },
      ranks,
    );
  }

  /** The longitude and the latitude of one of its own columns, without the round-off of a point in space. */
  placeOf(column: number): [lon: number, lat: number] {
    const { lattice, lattice: { longitudes } } = this;
    const lon = lattice.lonOf(column % longitudes);
    return [lon - 360 * Math.round(lon / 360), lattice.latOf(this.first + Math.floor(column / longitudes))];
  }
}
