import { bracketOf, extremes } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import type { Band } from "../../base/holes.js";
import { checkKeys, wholeNumber } from "../../base/validate.js";
import type { Sites } from "../../grid/mesh/sites.js";
import { Sparse } from "../../grid/mesh/sparse.js";
import { type StructuredGrid, eastOf, lonLatGrid } from "../../grid/structured.js";
import { type Wind, checkWind } from "./wind.js";

/** Coordinates are rounded to this many parts of a degree, so that single and double precision give the same grid. */
const PARTS = 1e4;
/** By default a coarser wind is refined until cells are at most this many degrees wide. */
const COARSEST_DEFAULT = 1;

/** Distinct coordinates in rising order, and the position of each in the wind's own order. */
interface Nodes {
  readonly degrees: number[];
  readonly positions: number[];
}

/** Linear interpolation between two rows or columns. */
export interface Bracket {
  readonly low: number;
  readonly high: number;
  readonly highWeight: number;
}

function sortedNodes(name: string, parts: readonly number[]): Nodes {
  const positions = [...parts.keys()].sort((a, b) => parts[a] - parts[b] || a - b).filter((at, k, all) => k === 0 || parts[at] !== parts[all[k - 1]]);
  if (positions.length < 2) throw new FoehnError("invalid-array", { name }, `The wind has only one distinct ${name}, and a plume needs an area.`);
  return { degrees: positions.map((at) => parts[at] / PARTS), positions };
}

const gapsOf = (degrees: readonly number[]): number[] => degrees.slice(1).map((value, k) => value - degrees[k]);
const largest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), 0);

/**
 * A wind's coordinates in one form, however they were stored: rising, without repeats, and from 180° W if global.
 * Values that go with it have the rows of `band` from south to north, each as the wind stores it.
 * @internal
 */
export class WindGeometry {
  readonly lat: Nodes;
  readonly lon: Nodes;
  readonly wraps: boolean;
  /** Entries in a row of the wind's arrays. */
  readonly width: number;
  /** The rows of `lat` that this rank needs. */
  readonly band: Band;
  /** Entries in one level of those. */
  readonly nodes: number;
  /** What the wind covers. A last row within one spacing of a pole, as on a Gaussian grid, covers the pole. */
  readonly latRange: readonly [number, number];
  readonly lonRange: readonly [number, number];

  /** `latitudes` are all at which it will be sampled. */
  constructor(wind: Wind, latitudes: ArrayLike<number> = [-90, 90]) {
    checkWind(wind);
    this.width = wind.lon.length;
    const turn = 360 * PARTS;
    this.lat = sortedNodes("latitude", Array.from(wind.lat, (lat) => Math.round(Math.max(-90, Math.min(90, lat)) * PARTS)));
    const [lowest, highest] = extremes(latitudes).map((lat) => bracketOf(this.lat.degrees, lat));
    this.band = [lowest[0], highest[1] + 1];
    this.nodes = (this.band[1] - this.band[0]) * this.width;
    const around = sortedNodes("longitude", Array.from(wind.lon, (lon) => (((Math.round(lon * PARTS) + turn / 2) % turn) + turn) % turn - turn / 2));
    const gaps = gapsOf([...around.degrees, around.degrees[0] + 360]);
    const widest = gaps.indexOf(largest(gaps));
    this.wraps = gaps.length > 2 && gaps[widest] < 1.5 * largest(gaps.toSpliced(widest, 1));
    // A region starts after its widest gap. A globe repeats its end meridians, to interpolate across the seam.
    const count = gaps.length;
    const order = this.wraps ? Array.from({ length: count + 2 }, (_, k) => k - 1) : Array.from({ length: count }, (_, k) => k + ((widest + 1) % count));
    this.lon = {
      degrees: order.map((k) => around.degrees[(k + count) % count] + 360 * Math.floor(k / count)),
      positions: order.map((k) => around.positions[(k + count) % count]),
    };
    const [south, north] = [this.lat.degrees[0], this.lat.degrees.at(-1) as number];
    const reach = this.wraps ? 0.99 * largest(gapsOf(this.lat.degrees)) : 0;
    this.latRange = [south - reach <= -90 ? -90 : south, north + reach >= 90 ? 90 : north];
    this.lonRange = this.wraps ? [-180, 180] : [this.lon.degrees[0], this.lon.degrees.at(-1) as number];
  }

  /** The number of the wind's own cells in latitude and in longitude. */
  get shape(): [number, number] {
    const { degrees } = this.lat;
    const spacing = ((degrees.at(-1) as number) - degrees[0]) / (degrees.length - 1);
    return [Math.round((this.latRange[1] - this.latRange[0]) / spacing), this.lon.degrees.length - (this.wraps ? 2 : 1)];
  }

  get isGlobal(): boolean {
    return this.wraps && this.latRange[1] - this.latRange[0] === 180;
  }

  /** `lon` moved by whole turns to lie at or east of the wind's western edge. */
  unwrap(lon: number): number {
    return eastOf(lon, this.lonRange[0] - 1e-9);
  }

  covers(lon: number, lat: number): boolean {
    return lat >= this.latRange[0] - 1e-9 && lat <= this.latRange[1] + 1e-9 && this.unwrap(lon) <= this.lonRange[1] + 1e-9;
  }

  checkCovers(map: StructuredGrid): void {
    const [lat, lon] = [map.faces(0), map.faces(1)];
    const slack = 1e-6;
    const east = this.unwrap(lon[0]) + lon[lon.length - 1] - lon[0];
    if (lat[0] < this.latRange[0] - slack || lat[lat.length - 1] > this.latRange[1] + slack || (!this.wraps && east > this.lonRange[1] + slack)) {
      throw invalidOption("grid", `The grid reaches beyond the wind, which covers longitudes ${this.lonRange.join(" to ")} and latitudes ${this.latRange.join(" to ")}.`);
    }
  }

  /** One level of a frame's values, without a copy. */
  level(values: Float64Array, index: number): Float64Array {
    return values.subarray(index * this.nodes, (index + 1) * this.nodes);
  }

  /** Bilinear, from the wind's nodes to a tensor grid of points. */
  sample(values: Float64Array, lats: Float64Array, lons: Float64Array): Float64Array {
    const { width } = this;
    const columns = Array.from(lons, (lon) => this.lonBracket(lon));
    const result = new Float64Array(lats.length * lons.length);
    const along = (row: number, { low, high, highWeight }: Bracket): number => values[row * width + low] * (1 - highWeight) + values[row * width + high] * highWeight;
    lats.forEach((lat, j) => {
      const { low, high, highWeight } = this.latBracket(lat);
      for (let i = 0; i < columns.length; i++) result[j * columns.length + i] = along(low, columns[i]) * (1 - highWeight) + along(high, columns[i]) * highWeight;
    });
    return result;
  }

  /** Bilinear, from the wind's nodes to the sites of a mesh. Beyond a region it takes the nearest edge. */
  interpolation(sites: Sites): Sparse {
    const middle = (this.lonRange[0] + this.lonRange[1]) / 2;
    return new Sparse(sites.cells, (site, add) => {
      const [lon, lat] = sites.surface.position(sites.at(site));
      const [row, column] = [this.latBracket(lat), bracket(this.lon, lon - 360 * Math.round((lon - middle) / 360))];
      for (const [j, share] of [[row.low, 1 - row.highWeight], [row.high, row.highWeight]]) {
        add(j * this.width + column.low, share * (1 - column.highWeight));
        add(j * this.width + column.high, share * column.highWeight);
      }
    });
  }

  latBracket(lat: number): Bracket {
    const [low, high, highWeight] = bracketOf(this.lat.degrees, lat);
    return { low: low - this.band[0], high: high - this.band[0], highWeight };
  }

  lonBracket(lon: number): Bracket {
    return bracket(this.lon, this.unwrap(lon));
  }
}

function bracket({ degrees, positions }: Nodes, at: number): Bracket {
  const [low, high, highWeight] = bracketOf(degrees, at);
  return { low: positions[low], high: positions[high], highWeight };
}

export interface WindGridOptions {
  /** Cells to each of the wind's along both axes. By default 1, or as many as bring a coarse wind to 1 degree. */
  refine?: number;
}

/** The grid that covers a wind. */
export function windGrid(wind: Wind, options: WindGridOptions = {}): StructuredGrid {
  checkKeys("windGrid", options, ["refine"]);
  const { shape: [rows, columns], latRange, lonRange, wraps } = new WindGeometry(wind);
  const spacing = Math.min((latRange[1] - latRange[0]) / rows, (lonRange[1] - lonRange[0]) / columns);
  const refine = wholeNumber("refine", options.refine ?? Math.ceil(spacing / COARSEST_DEFAULT - 1e-6), 1);
  // Crossing a pole needs a cell on the opposite meridian.
  const evened = wraps ? (columns * refine) % 2 : 0;
  return lonLatGrid({ shape: [rows * refine, columns * refine + evened], lat: latRange, lon: lonRange });
}
