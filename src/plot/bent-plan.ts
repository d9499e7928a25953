// Under a map of both axes the columns lie in no straight rows, so pictures show their values on an even lattice.
import { extremes, interpolator, sum, tabulate } from "../base/arrays.js";
import { type Nodes, nodesOf } from "./nodes.js";
import type { Range } from "./ticks.js";

/** A point on the side of a triangle, but for round-off, is in it. */
const SLACK = 1e-9;
/** The halves of a cell, as steps along x and y from its first corner. */
const TRIANGLES = [[[0, 0], [1, 0], [1, 1]], [[0, 0], [1, 1], [0, 1]]];
const MOST_LINES = 24;

/** Whether a map gives x or y column by column. */
export const isBent = (across: Nodes, up: Nodes, counts: readonly number[]): boolean => across.places.length > counts[0] || up.places.length > counts[1];

function latticeAlong({ name, range, range: [low, high], period }: Nodes, intervals: number): Nodes {
  // Like any latitudes, these avoid the poles.
  const [count, shift] = name === "lat" ? [intervals, 0.5] : [intervals + (period ? 0 : 1), 0];
  return { ...nodesOf(name, tabulate(count, (k) => low + ((k + shift) / intervals) * (high - low)), undefined, period), range };
}

export class BentPlan {
  /** Of the lattice, along x and y. */
  readonly nodes: readonly [Nodes, Nodes];
  /** The true x and y of each column. */
  private readonly places: readonly Float64Array[];
  private readonly polar: boolean;
  /** The column and the row of the grid, with their fractions, at each point of the lattice. NaN outside. */
  private readonly found: readonly Float64Array[];

  /** The places of `across` and `up` are those along their axis or by column, of a grid with `counts` nodes along x and y. */
  constructor(across: Nodes, up: Nodes, private readonly counts: readonly number[], leastIntervals: number) {
    const [nx, ny] = counts;
    this.nodes = [latticeAlong(across, Math.max(leastIntervals, 2 * nx)), latticeAlong(up, Math.max(leastIntervals, 2 * ny))];
    this.places = [across, up].map(({ places }, axis) => (places.length === nx * ny ? places : tabulate(nx * ny, (flat) => places[axis === 0 ? flat % nx : Math.floor(flat / nx)])));
    this.polar = up.name === "lat";
    this.found = [0, 1].map(() => new Float64Array(this.nodes[0].places.length * this.nodes[1].places.length).fill(NaN));
    for (let row = this.polar ? -1 : 0; row < this.endOf(1); row++) {
      for (let column = 0; column < this.endOf(0); column++) for (const steps of TRIANGLES) this.cover(steps.map(([east, north]) => [column + east, row + north]));
    }
  }

  /** Levels of columns, on the lattice or on one `row` or `column` of it. */
  straightened(values: ArrayLike<number>, { row, column }: { row?: number; column?: number } = {}): Float64Array {
    const [[nx, ny], [width, height]] = [this.counts, this.nodes.map(({ places }) => places.length)];
    const [first, stride, count] = row !== undefined ? [row * width, 1, width] : column !== undefined ? [column, width, height] : [0, 1, width * height];
    const samples = new Float64Array((values.length / (nx * ny)) * count);
    for (let level = 0; level * count < samples.length; level++) {
      const start = level * nx * ny;
      // A pole is one point, so it takes the mean of the ring round it.
      const poles = this.polar ? [0, ny - 1].map((ring) => sum(tabulate(nx, (k) => values[start + ring * nx + k])) / nx) : undefined;
      const inRow = (south: number, west: number, share: number): number => {
        if (poles && (south < 0 || south >= ny)) return poles[Number(south > 0)];
        const from = start + (south % ny) * nx;
        return values[from + (west % nx)] + share * (values[from + ((west + 1) % nx)] - values[from + (west % nx)]);
      };
      for (let k = 0; k < count; k++) {
        const east = this.found[0][first + k * stride];
        const north = this.found[1][first + k * stride];
        const west = Math.floor(east);
        const south = Math.floor(north);
        const below = Number.isNaN(east) ? NaN : inRow(south, west, east - west);
        samples[level * count + k] = north > south ? below + (north - south) * (inRow(south + 1, west, east - west) - below) : below;
      }
    }
    return samples;
  }

  /** Levels of means along the grid's rows, each at the mean y of its row. */
  straightenedMeans(values: ArrayLike<number>): Float64Array {
    const [[nx, ny], { places, period }] = [this.counts, this.nodes[1]];
    const rows = tabulate(ny, (row) => sum(this.places[1].subarray(row * nx, (row + 1) * nx)) / nx);
    const [known, inTurn] = period ? [[...rows, rows[0] + period], places.map((place) => place - period * Math.floor((place - rows[0]) / period))] : [[...rows], places];
    return Float64Array.from(Array.from({ length: values.length / ny }, (_, level) => [...inTurn.map(interpolator(known, known.map((_row, k) => values[level * ny + (k % ny)])))]).flat());
  }

  /** Some lines of the grid, in every turn that the picture shows. */
  lines(): number[][][] {
    const own = [0, 1].flatMap((along) => {
      const [count, length] = [this.counts[1 - along], this.counts[along] + Number(this.nodes[along].period !== undefined)];
      const chosen = [...Array(count).keys()].filter((line) => line % Math.ceil(count / MOST_LINES) === 0);
      return chosen.map((line) => Array.from({ length }, (_, k) => (along === 0 ? this.placeOf(k, line) : this.placeOf(line, k))));
    });
    const [east, north] = this.nodes.map(({ period, range }, axis) => (period ? turnsOver(range, extremes(own.flatMap((line) => line.map((place) => place[axis]))), period) : [0]));
    return east.flatMap((dx) => north.flatMap((dy) => own.map((line) => line.map(([x, y]) => [x + dx, y + dy]))));
  }

  /** One past the last cell along an axis. */
  private endOf(axis: number): number {
    return this.counts[axis] - (this.nodes[axis].period || (axis === 1 && this.polar) ? 0 : 1);
  }

  /** Also one node past a periodic side, or at a pole. */
  private placeOf(column: number, row: number): number[] {
    const [[nx, ny], [{ period: width = 0 }, { period: height = 0 }]] = [this.counts, this.nodes];
    const flat = (this.polar ? Math.max(0, Math.min(ny - 1, row)) : row % ny) * nx + (column % nx);
    return [this.places[0][flat] + (column === nx ? width : 0), this.polar && (row < 0 || row === ny) ? 90 * Math.sign(row) : this.places[1][flat] + (row === ny ? height : 0)];
  }

  /** Notes the points of the lattice that lie between three nodes. */
  private cover(corners: readonly number[][]): void {
    const [width, height] = this.nodes.map(({ places }) => places.length);
    const points = corners.map(([column, row]) => this.placeOf(column, row).map((place, axis) => (place - this.nodes[axis].places[0]) / (this.nodes[axis].places[1] - this.nodes[axis].places[0])));
    const [[ax, ay], [bx, by], [cx, cy]] = points;
    const [[left, right], [bottom, top]] = [0, 1].map((axis) => extremes(points.map((point) => point[axis])));
    const area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay);
    for (let y = Math.ceil(bottom - SLACK); y <= top + SLACK; y++) {
      for (let x = Math.ceil(left - SLACK); x <= right + SLACK; x++) {
        const b = ((x - ax) * (cy - ay) - (cx - ax) * (y - ay)) / area;
        const c = ((bx - ax) * (y - ay) - (x - ax) * (by - ay)) / area;
        if (!(b >= -SLACK && c >= -SLACK && b + c <= 1 + SLACK)) continue;
        const point = (y - height * Math.floor(y / height)) * width + x - width * Math.floor(x / width);
        for (let axis = 0; axis < 2; axis++) {
          const first = corners[0][axis];
          this.found[axis][point] = first + Math.max(0, Math.min(1, b * (corners[1][axis] - first) + c * (corners[2][axis] - first)));
        }
      }
    }
  }
}

/** The shifts by whole periods that bring some of `places` into a range. */
function turnsOver([low, high]: Range, places: Range, period: number): number[] {
  const [first, last] = [Math.ceil((low - places[1]) / period), Math.floor((high - places[0]) / period)];
  return Array.from({ length: last - first + 1 }, (_, k) => (first + k) * period);
}
