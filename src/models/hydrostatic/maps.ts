// From the columns to longitudes and latitudes. The first rank interpolates one map at a time, and gives it to all.
import { tabulate } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { cos, sin } from "../../base/math.js";
import { once } from "../../base/once.js";
import { formatBytes } from "../../base/text.js";
import { finite, listOfLength, positive, refuse } from "../../base/validate.js";
import { slabsOf } from "../../grid/across.js";
import type { Columns } from "../../grid/columns/columns.js";
import type { Sparse } from "../../grid/mesh/sparse.js";
import { pointAt } from "../../grid/mesh/surface.js";
import { type Vector, dot, vectorAt, vectorsOf } from "../../grid/mesh/vectors.js";
import { DEGREE, type StructuredGrid, eastOf, lonLatGrid } from "../../grid/structured.js";
import type { HydrostaticOutput } from "./options.js";

/** A tenth of a degree fits. */
const MOST_POINTS = 2 ** 23;
const BYTES_PER_POINT = 150;
const ROUND_SPACINGS = [0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10, 15, 20, 30];

/** The whole of an array on the columns, on the first rank. The others get none. */
export function onFirstRank(columns: Columns, values: ArrayLike<number>): Float64Array {
  const own = values instanceof Float64Array ? values : Float64Array.from(values);
  if (!columns.ranks) return own;
  const all = new Float64Array(columns.ranks.rank === 0 ? columns.plan.whole.cells : 0);
  for (const [first, slab] of slabsOf(columns.cells(1), own)) all.set(slab, first);
  return all;
}

/** The first rank's result, of a known length, on every rank. */
export function fromFirstRank({ ranks }: Columns, length: number, compute: () => Float64Array): Float64Array {
  return ranks ? ranks.broadcast(ranks.rank === 0 ? compute() : new Float64Array(length)) : compute();
}

/** Interpolation to fixed points. All ranks must call it. */
export class Sampler {
  private readonly weights: () => Sparse = once(() => this.columns.plan.interpolation(this.count, this.pointOf));
  /** East and north at the columns, and at the points. */
  private readonly frames: () => Float64Array[][] = once(() => {
    const { columns, columns: { plan: { whole: { surface } } } } = this;
    const framesAt = (count: number, pointOf: (index: number) => Vector): Float64Array[] => (["east", "north"] as const).map((way) => vectorsOf(count, (index) => surface[way](pointOf(index))));
    return [framesAt(columns.count, (column) => columns.at(column)), framesAt(this.count, this.pointOf)];
  });

  constructor(
    private readonly columns: Columns,
    readonly count: number,
    private readonly pointOf: (index: number) => Vector,
  ) {}

  of(values: ArrayLike<number>): Float64Array {
    const whole = onFirstRank(this.columns, values);
    return fromFirstRank(this.columns, this.count, () => this.weights().apply(whole));
  }

  /** On a mesh it interpolates Cartesian components, since east and north turn from column to column near a pole. */
  ofWind(u: Float64Array, v: Float64Array): Float64Array[] {
    if (this.columns.plan.lattice) return [this.of(u), this.of(v)];
    const [[east, north], frames] = this.frames();
    const [x, y, z] = [0, 1, 2].map((axis) => this.of(u.map((speed, column) => speed * east[3 * column + axis] + v[column] * north[3 * column + axis])));
    return frames.map((frame) => x.map((_, index) => dot([x[index], y[index], z[index]], vectorAt(frame, index))));
  }
}

/** Points of a longitude-latitude grid. */
export class MapSampler extends Sampler {
  constructor(
    columns: Columns,
    readonly grid: StructuredGrid,
  ) {
    const [[parallels, heights], [cosines, sines]] = [0, 1].map((axis) => [cos, sin].map((wave) => grid.centres(axis).map((degrees) => wave(degrees * DEGREE))));
    const width = cosines.length;
    super(columns, grid.cells, (flat) => [parallels[Math.floor(flat / width)] * cosines[flat % width], parallels[Math.floor(flat / width)] * sines[flat % width], heights[Math.floor(flat / width)]]);
  }

  /** Along each row, of a map or of the product of the departures of two from their own means. */
  zonalMean(map: Float64Array, other?: Float64Array): Float64Array {
    const [[rows, width], [means, others] = []] = [this.grid.shape, other && [this.zonalMean(map), this.zonalMean(other)]];
    return tabulate(rows, (row) => {
      let total = 0;
      for (let flat = row * width; flat < (row + 1) * width; flat++) total += other && means && others ? (map[flat] - means[row]) * (other[flat] - others[row]) : map[flat];
      return total / width;
    });
  }
}

export function pointSampler(columns: Columns, option: string, lon: number, lat: number): Sampler {
  const { lon: [west, east], lat: [south, north] } = columns.plan.lattice ?? { lon: [-180, 180], lat: [-90, 90] };
  if (!(lat >= south && lat <= north && eastOf(lon, west) <= east)) refuse(option, [lon, lat], `a longitude from ${west} to ${east} and a latitude from ${south} to ${north}`);
  return new Sampler(columns, 1, () => pointAt(lon, lat));
}

/** The grid of a region, or of all the columns. */
export function mapGrid(columns: Columns, radius: number, options: Pick<HydrostaticOutput, "spacing" | "lon" | "lat">): StructuredGrid {
  const { lattice, spacing: metres } = columns.plan;
  const spacing = positive("output.spacing", options.spacing ?? ROUND_SPACINGS.findLast((degrees) => degrees <= (1.001 * metres) / radius / DEGREE) ?? ROUND_SPACINGS[0]);
  const [lat, lon] = (["lat", "lon"] as const).map((axis): [number, number] => {
    const [least, most] = lattice?.[axis] ?? (axis === "lat" ? [-90, 90] : [0, 360]);
    const [low, high] = listOfLength(`output.${axis}`, options[axis] ?? [least, most], 2, "edges in degrees").map((edge) => finite(`output.${axis}`, edge));
    const wraps = axis === "lon" && most - least > 359.999;
    if (!(low < high && (wraps ? high - low <= 360 : low >= least && high <= most))) refuse(`output.${axis}`, options[axis], `a low and then a higher edge, ${wraps ? "at most 360 apart" : `from ${least} to ${most}`}`);
    return [low, high];
  });
  const shape = [lat, lon].map(([low, high], axis) => (axis === 1 && high - low === 360 ? 2 * Math.max(1, Math.round(180 / spacing)) : Math.max(2, Math.round((high - low) / spacing))));
  if (shape[0] * shape[1] > MOST_POINTS) {
    throw new FoehnError("too-large", { spacing }, `A map of ${shape.join(" x ")} points needs ${formatBytes(shape[0] * shape[1] * BYTES_PER_POINT)}, and the limit is ${MOST_POINTS} points. Raise output.spacing, or choose a region.`);
  }
  return lonLatGrid({ shape, lat, lon, radius });
}
