import { sum } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { cos, hypot, sin } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { finite, listOfLength } from "../../base/validate.js";
import { anyOver, sumsOver } from "../../grid/across.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import { interpolation } from "../../grid/mesh/remap.js";
import { UNIT_SPHERE, pointAt } from "../../grid/mesh/surface.js";
import { type Vector, plus, scaled, vectorAt } from "../../grid/mesh/vectors.js";
import type { Field, Space } from "../../grid/space.js";
import { DEGREE, StructuredGrid, eastOf } from "../../grid/structured.js";
import type { WindGeometry } from "./wind-grid.js";

interface Share {
  readonly offset: number;
  readonly perKilogram: number;
}

/** A linear scheme leaves ripples below 0. Once those are this share of the rest, as when most has left the domain, a centre ignores them. */
const MOSTLY_RIPPLES = 0.75;

/** The mean of the layers' `values`, weighted by what each holds. */
export function meanOverLayers(values: Float64Array, profile: Float64Array): number {
  const above = profile.map((held) => Math.max(held, 0));
  const weights = sum(above) - sum(profile) > MOSTLY_RIPPLES * sum(above) ? above : profile;
  return sum(values.map((value, k) => value * weights[k])) / (sum(weights) || 1);
}

/** A point source, shared among the nearest cells so that their centre of mass is at the point. */
export class PointSource {
  /** `weighed` is a cell's position times a number that goes as its area. */
  constructor(
    readonly lon: number,
    readonly lat: number,
    private readonly cells: readonly Share[],
    private readonly weighed: (cell: number) => Vector,
  ) {}

  /** The longitude and latitude over a tracer's centre of mass, or the source's if there is no mass. */
  centreOf(tracer: Field): number[] {
    const values = tracer.space.read(tracer);
    const moments = sumsOver(tracer.space.grid, 6, (sums, cell) => {
      const bySign = Number(values[cell] < 0);
      if (values[cell] !== 0) sums.set(plus(vectorAt(sums, bySign), this.weighed(cell), values[cell]), 3 * bySign);
    });
    const [above, below] = [vectorAt(moments, 0), vectorAt(moments, 1)];
    const moment = hypot(...below) > MOSTLY_RIPPLES * hypot(...above) ? above : plus(above, below, 1);
    const largest = Math.max(...moment.map(Math.abs));
    return largest === 0 ? [this.lon, this.lat] : UNIT_SPHERE.position(scaled(moment, 1 / largest));
  }

  touches({ space: { engine, grid }, index }: Field): boolean {
    return anyOver(grid, this.cells.some(({ offset, perKilogram }) => perKilogram > 0 && engine.reals[index + offset] > 0));
  }

  add({ space: { engine }, index }: Field, kilograms: number): void {
    for (const { offset, perKilogram } of this.cells) engine.reals[index + offset] += kilograms * perKilogram;
  }
}

/** The longitude is brought to lie at or east of `west`. */
export function placeWithin(position: readonly number[], [west, east]: readonly number[], [south, north]: readonly number[], region: string, role: "source" | "receptor" = "source"): [number, number] {
  const [given, lat] = listOfLength(role, position, 2, "numbers, the longitude and the latitude").map((degrees) => finite(role, degrees));
  const slack = 1e-9;
  const lon = eastOf(given, west - slack);
  if (Math.abs(given) <= 360 && lat >= south - slack && lat <= north + slack && lon <= east + slack) return [lon, lat];
  const range = (low: number, high: number): string => `${formatNumber(low, 6)} to ${formatNumber(high, 6)}`;
  throw invalidOption(
    role,
    `The ${role} at longitude ${given}, latitude ${lat} is outside the ${region}, which covers longitudes ${range(west, east)} and latitudes ${range(south, north)}. Set --${role} LON,LAT within it, longitude first.`,
  );
}

/** On a grid of layers, `strengths` are what a kilogram over a square metre adds to each, and `masses` weigh them. */
export function sourceOnGrid({ grid: part, layout }: Space, position: readonly number[], strengths: ArrayLike<number> = [1], masses: ArrayLike<number> = [1]): PointSource {
  const { whole, cellSize } = part;
  const grid = new StructuredGrid(whole.axes.slice(-2), whole.boundary.slice(-2), whole.radius);
  const [[offset], shape, [rowStride]] = [part.offsets, part.shape, layout.strides].map((perAxis) => perAxis.slice(-2));
  const [latRange, lonRange] = [0, 1].map((axis) => [grid.faces(axis)[0], grid.faces(axis)[grid.shape[axis]]]);
  const [lon, lat] = placeWithin(position, lonRange, latRange, "grid");
  const [rows, columns] = [lat, lon].map((degrees, axis) => {
    const { first, spacing, cells } = grid.axes[axis];
    const place = (degrees - first) / spacing;
    const low = Math.floor(place);
    const inside = (index: number): number => (grid.boundary[axis][0] === "periodic" ? (index + cells) % cells : Math.max(0, Math.min(cells - 1, index)));
    return [[inside(low), low + 1 - place], [inside(low + 1), place - low]];
  });
  const [[latCosines, latSines], [lonCosines, lonSines]] = [0, 1].map((axis) => [cos, sin].map((wave) => grid.centres(axis).map((degrees) => wave(degrees * DEGREE))));
  const shares = rows
    .filter(([row]) => row >= offset && row < offset + shape[0])
    .flatMap(([row, rowShare]) => columns.map(([column, share]) => ({ offset: (row - offset) * rowStride + column, perKilogram: (rowShare * share) / (cellSize * latCosines[row]) })));
  const inLayers = Array.from(strengths).flatMap((strength, k) => (strength > 0 ? shares.map((share) => ({ offset: share.offset + k * layout.strides[0], perKilogram: strength * share.perKilogram })) : []));
  return new PointSource(lon, lat, inLayers, (cell) => {
    const [row, column] = [offset + (Math.floor(cell / shape[1]) % shape[0]), cell % shape[1]];
    const weight = latCosines[row] * masses[Math.floor(cell / (shape[0] * shape[1]))];
    return [weight * latCosines[row] * lonCosines[column], weight * latCosines[row] * lonSines[column], weight * latSines[row]];
  });
}

export function sourceOnMesh({ grid: mesh }: Space<Mesh>, position: readonly number[], { lonRange, latRange }: WindGeometry): PointSource {
  const [lon, lat] = placeWithin(position, lonRange, latRange, "wind");
  const shares: Share[] = [];
  interpolation(mesh.whole, 1, () => pointAt(lon, lat)).each(0, (cell, share) => {
    const offset = mesh.part ? mesh.part.share.numbers.indexOf(cell) : cell;
    if (offset >= 0) shares.push({ offset, perKilogram: share / mesh.areas()[offset] });
  });
  return new PointSource(lon, lat, shares, (cell) => scaled(mesh.at(cell), mesh.areas()[cell]));
}
