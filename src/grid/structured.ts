import { product, strideOf } from "../base/arrays.js";
import { invalidOption } from "../base/errors.js";
import { cos, sin } from "../base/math.js";
import { formatNumber } from "../base/text.js";
import { checkKeys, finite, listOfLength, positive, refuse, wholeNumber } from "../base/validate.js";
import { type AxisBoundary, type Edge, type Ends, resolveBoundary } from "./boundary.js";

export const DEGREE = Math.PI / 180;
export const EARTH_RADIUS = 6_371_000;

/** @internal The same longitude, within a turn east of `west`. */
export const eastOf = (lon: number, west: number): number => lon - 360 * Math.floor((lon - west) / 360);

/** Layers of air from the ground up: their levels and faces in hPa, and the same in metres. */
export interface Layers {
  readonly pressures: Float64Array;
  readonly pressureFaces: Float64Array;
  readonly heights: Float64Array;
  readonly heightFaces: Float64Array;
}

/** Cell i has its centre at `first + i * spacing`, in metres or degrees. An axis of pressure has `layers` instead. */
export interface Axis {
  readonly name: "x" | "y" | "z" | "lon" | "lat" | "pressure";
  readonly cells: number;
  readonly first: number;
  readonly spacing: number;
  readonly layers?: Layers;
}

/** A logically rectangular grid. Arrays on it are flat, in C order, without halos. */
export class StructuredGrid {
  /** Cells along each axis. */
  readonly shape: readonly number[];
  readonly cells: number;
  /** @internal A grid of at most one cell fewer along each axis, whose places in memory this one takes. */
  declare stridesOf?: StructuredGrid;

  /** @internal */
  constructor(
    readonly axes: readonly Axis[],
    /** The low and the high edge of each axis. */
    readonly boundary: readonly Ends[],
    /** Of the planet, in metres, on a longitude-latitude grid. */
    readonly radius?: number,
  ) {
    this.shape = axes.map((axis) => axis.cells);
    this.cells = product(this.shape);
  }

  /** @internal Of which this is one rank's part, or else itself. */
  get whole(): StructuredGrid {
    return this;
  }

  /** @internal The cells of the whole along each axis that come before this part. */
  get offsets(): readonly number[] {
    return this.shape.map(() => 0);
  }

  /** The shape of an array on the faces of `axis`. Entry f is the face between cells f - 1 and f. */
  faceShape(axis: number): number[] {
    return this.shape.map((cells, other) => cells + Number(other === axis));
  }

  /** The coordinates of the cell centres along an axis. */
  centres(axis: number): Float64Array {
    const { cells, first, spacing, layers } = this.axes[axis];
    const offset = this.offsets[axis];
    return layers?.pressures.slice() ?? Float64Array.from({ length: cells }, (_, i) => first + (i + offset) * spacing);
  }

  /** Those of its faces, which are one more. */
  faces(axis: number): Float64Array {
    const { cells, first, spacing, layers } = this.axes[axis];
    const offset = this.offsets[axis];
    return layers?.pressureFaces.slice() ?? Float64Array.from({ length: cells + 1 }, (_, i) => first + (i + offset - 0.5) * spacing);
  }

  /** `value` of the coordinates, in the order of the axes, at every cell centre or at every face of `faceAxis`. */
  sample(value: (position: Float64Array) => number, faceAxis: number = -1): Float64Array {
    const lines = this.axes.map((_, axis) => (axis === faceAxis ? this.faces(axis) : this.centres(axis)));
    const values = new Float64Array(lines.reduce((count, line) => count * line.length, 1));
    const position = new Float64Array(lines.length);
    let flat = 0;
    const visit = (axis: number): void => {
      for (const coordinate of lines[axis]) {
        position[axis] = coordinate;
        if (axis + 1 < lines.length) visit(axis + 1);
        else values[flat++] = value(position);
      }
    };
    visit(0);
    return values;
  }

  /** The length, area or volume of each cell. A cell that a rigid wall cuts counts half. */
  cellAreas(): Float64Array {
    const size = this.cellSize;
    const areas = this.metric()?.map((cosine) => cosine * size) ?? new Float64Array(this.cells).fill(size);
    this.boundary.forEach((ends, axis) => {
      if (!ends.includes("rigid")) return;
      const stride = strideOf(this.shape, axis);
      const cut = ends.map((edge, high) => (edge === "rigid" ? high * (this.shape[axis] - 1) : -1));
      for (let flat = 0; flat < areas.length; flat++) if (cut.includes(Math.floor(flat / stride) % this.shape[axis])) areas[flat] /= 2;
    });
    const [faces, perLayer] = [this.axes[0].layers?.heightFaces, strideOf(this.shape, 0)];
    return faces ? areas.map((area, flat) => area * (faces[Math.floor(flat / perLayer) + 1] - faces[Math.floor(flat / perLayer)])) : areas;
  }

  /** @internal What formulas call the entries of a position. */
  get coordinates(): readonly string[] {
    return this.axes.map(({ name }) => name);
  }

  /** @internal Numbers that formulas know by name. */
  get constants(): Record<string, number> {
    return Object.fromEntries(this.axes.filter(({ layers }) => !layers).map(({ name, spacing }) => [`d${name}`, spacing]));
  }

  /** @internal The size of a cell whose metric is 1. */
  get cellSize(): number {
    if (this.radius === undefined) return this.axes.reduce((size, axis) => size * axis.spacing, 1);
    const { radius } = this;
    return this.axes.reduce((size, { name, spacing }, axis) => size * (name === "lat" ? 2 * radius * sin((spacing * DEGREE) / 2) : this.width(axis)), 1);
  }

  /** @internal The cosine of latitude on a sphere. */
  metric(): Float64Array | undefined {
    return this.radius === undefined ? undefined : this.sample((position) => cos(position[position.length - 2] * DEGREE));
  }

  /** @internal The spacing of an axis in metres; for longitude, at the equator. */
  width(axis: number): number {
    return this.axes[axis].spacing * (this.radius === undefined || this.axes[axis].name === "z" || this.axes[axis].layers ? 1 : this.radius * DEGREE);
  }

  /** @internal "cell [3, 4] (x = 0.35, y = 0.45)" */
  describeCell(own: readonly number[]): string {
    const index = own.map((each, axis) => each + this.offsets[axis]);
    const place = this.axes.map(({ name, first, spacing, layers }, axis) => `${name} = ${formatNumber(layers?.pressures[index[axis]] ?? (Math.round((first / spacing + index[axis]) * 1e9) / 1e9) * spacing, 5)}`);
    return `cell [${index.join(", ")}] (${place.join(", ")})`;
  }

  toString(): string {
    if (this.axes[0].layers) return `${this.shape[0]} layers of ${new StructuredGrid(this.axes.slice(1), this.boundary.slice(1), this.radius)}`;
    const edges = this.boundary.map(([low, high]) => (low === high ? low : `${low}/${high}`)).join(" x ");
    const spacing = this.axes.map((axis) => formatNumber(axis.spacing) + (axis.name === "z" && this.radius !== undefined ? " m" : "")).join(" x ");
    const unit = this.radius === undefined ? "m" : `degrees (${formatNumber(this.width(this.shape.length - 2) / 1000, 3)} km in latitude)`;
    return `${this.shape.join(" x ")} cells of ${spacing} ${unit}, ${edges}`;
  }
}

export function checkGrid(grid: StructuredGrid, extrapolates: boolean = false): void {
  if (!(grid instanceof StructuredGrid)) refuse("grid", grid, "the result of cartesianGrid or lonLatGrid");
  if (grid.axes[0].layers) throw invalidOption("grid", "A grid with layers belongs to its plume. Give the result of cartesianGrid, lonLatGrid or windGrid.");
  if (!extrapolates && grid.boundary.flat().includes("extrapolated")) throw invalidOption("boundary", 'Only mpdata and transport take "extrapolated" edges. Try "open".');
}

export interface CartesianGridOptions {
  /** Cells along x, y and z: one to three numbers. */
  shape: readonly number[];
  /** One edge for all, or an entry for each axis. Periodic by default. */
  boundary?: Edge | readonly AxisBoundary[];
  /** Cell size in metres, for all axes or for each. 1 by default. */
  spacing?: number | readonly number[];
  /** The centre of the first cell. By default half a cell, so that the domain starts at 0. */
  origin?: number | readonly number[];
  /** The two end faces of each axis, instead of `spacing` and `origin`. */
  bounds?: readonly (readonly [number, number])[];
}

function checkShape(shape: readonly number[]): void {
  if (!Array.isArray(shape) || shape.length < 1 || shape.length > 3) refuse("shape", shape, "a list of one, two or three cell counts");
  shape.forEach((cells, axis) => wholeNumber(`shape[${axis}]`, cells, 1));
}

function axisBetween(name: Axis["name"], cells: number, option: string, range: readonly number[]): Axis {
  const [low, high] = listOfLength(option, range, 2, "numbers").map((end) => finite(option, end));
  if (high <= low) refuse(option, range, "a low and then a higher number");
  const spacing = (high - low) / cells;
  return { name, cells, first: low + spacing / 2, spacing };
}

/** Even cells on a line, a plane or a box. Its arrays run x, y, z, with the last fastest. */
export function cartesianGrid(options: CartesianGridOptions): StructuredGrid {
  checkKeys("cartesianGrid", options, ["shape", "boundary", "spacing", "origin", "bounds"]);
  const { shape, bounds } = options;
  checkShape(shape);
  if (bounds !== undefined && (options.spacing !== undefined || options.origin !== undefined)) {
    throw invalidOption("bounds", "bounds already sets spacing and origin. Give bounds alone, or those two.");
  }
  const entry = <T>(option: string, value: T | readonly T[], axis: number): T =>
    Array.isArray(value) ? listOfLength<T>(option, value, shape.length, "entries, one for each axis")[axis] : (value as T);
  const axes = shape.map((cells, axis): Axis => {
    const name = (["x", "y", "z"] as const)[axis];
    if (bounds !== undefined) return axisBetween(name, cells, `bounds[${axis}]`, entry<readonly number[]>("bounds", bounds, axis));
    const spacing = positive("spacing", entry("spacing", options.spacing ?? 1, axis));
    return { name, cells, spacing, first: finite("origin", entry("origin", options.origin ?? spacing / 2, axis)) };
  });
  return new StructuredGrid(axes, resolveBoundary(options.boundary ?? "periodic", shape));
}

export interface LonLatGridOptions {
  /** Cells in latitude and in longitude, the order in which wind files store them. */
  shape: readonly number[];
  /** The southern and the northern edge in degrees; the poles by default. */
  lat?: readonly [number, number];
  /** The western and the eastern edge in degrees; -180 and 180 by default. */
  lon?: readonly [number, number];
  /** In metres; the Earth's by default. */
  radius?: number;
}

/** A grid that wraps if it goes round the globe. Its other edges are poles or inflow edges. */
export function lonLatGrid(options: LonLatGridOptions): StructuredGrid {
  checkKeys("lonLatGrid", options, ["shape", "lat", "lon", "radius"]);
  const { shape, lat = [-90, 90], lon = [-180, 180] } = options;
  checkShape(listOfLength("shape", shape, 2, "cell counts, for latitude and longitude"));
  const axes = [axisBetween("lat", shape[0], "lat", lat), axisBetween("lon", shape[1], "lon", lon)];
  const slack = 1e-9;
  if (lat[0] < -90 || lat[1] > 90) refuse("lat", lat, "within -90 to 90");
  if (lon[1] - lon[0] > 360 + slack) refuse("lon", lon, "at most 360 degrees wide");
  const wraps = lon[1] - lon[0] > 360 - slack;
  const edgeAt = (latitude: number): Edge => (Math.abs(latitude) < 90 - slack ? "inflow" : wraps ? "polar" : "wall");
  const boundary = resolveBoundary([[edgeAt(lat[0]), edgeAt(lat[1])], wraps ? "periodic" : "inflow"], shape);
  return new StructuredGrid(axes, boundary, positive("radius", options.radius ?? EARTH_RADIUS));
}
