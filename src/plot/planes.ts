// From values at nodes to even samples at true positions.
import { bracketOf, extremes, sum, tabulate } from "../base/arrays.js";
import { type Extent, lengthExtent } from "./extent.js";
import { type Nodes, wrapped } from "./nodes.js";
import type { Range } from "./ticks.js";

/** Samples past the last node that still get its value, so that no gap shows beside an outline. */
const OVERLAP = 2;
const DEGREES: Readonly<Record<string, Extent["degrees"]>> = { lon: "WE", lat: "SN" };

export interface Side extends Extent {
  readonly name: string;
}

export interface Plane {
  readonly x: Side;
  readonly y: Side;
  /** The heights under and over each column of a section. */
  readonly ground?: Float64Array;
  readonly lid?: Float64Array;
  /** Both have x varying fastest. Outside the domain it gives NaN. */
  resample(values: Float64Array): Float64Array;
}

export function sideAlong(nodes: Nodes, cells: number): Side {
  const { name, range, places, mapped } = nodes;
  const extent = DEGREES[name] ? { title: name === "lon" ? "longitude" : "latitude", cells, faces: range, shown: range, degrees: DEGREES[name] } : lengthExtent(name === "z" ? "height" : name, cells, range);
  return { ...extent, name, nodes: mapped ? Array.from(places, (place) => wrapped(nodes, place)) : undefined };
}

export const centreOf = ({ faces: [low, high], cells }: Extent, cell: number): number => low + ((cell + 0.5) * (high - low)) / cells;

/** At the centres of a side, a cubic through the nodes. Its slopes are harmonic means, so it makes no new extremes, such as negative rain. */
export function smoothly({ name, places, period }: Pick<Nodes, "name" | "places" | "period">, values: ArrayLike<number>, side: Extent): Float64Array {
  const count = places.length;
  const turn = period ? Math.floor((side.faces[0] - places[0]) / period) - 1 : 0;
  const xs = period ? tabulate(4 * count, (k) => places[k % count] + period * (turn + Math.floor(k / count))) : places;
  const last = xs.length - 1;
  const rises = tabulate(last, (k) => (values[(k + 1) % count] - values[k % count]) / (xs[k + 1] - xs[k]));
  const slopes = tabulate(last + 1, (k) => (k === 0 ? rises[0] : k === last ? rises[k - 1] : rises[k - 1] * rises[k] > 0 ? 2 / (1 / rises[k - 1] + 1 / rises[k]) : 0));
  const [low, step, samples] = [side.faces[0], (side.faces[1] - side.faces[0]) / side.cells, new Float64Array(side.cells)];
  const reach = name === "lat" ? Infinity : OVERLAP * step;
  for (let cell = 0, [k] = bracketOf(xs, low); cell < samples.length; cell++) {
    const place = low + (cell + 0.5) * step;
    while (k < last - 1 && xs[k + 1] < place) k++;
    const width = xs[k + 1] - xs[k];
    const t = Math.max(0, Math.min(1, (place - xs[k]) / width));
    const bend = (1 - t) * (slopes[k] - rises[k]) - t * (slopes[k + 1] - rises[k]);
    samples[cell] = place < xs[0] - reach || place > xs[last] + reach ? NaN : values[k % count] + width * t * (rises[k] + (1 - t) * bend);
  }
  return samples;
}

function rowsOf(values: Float64Array, { places: { length } }: Nodes): Float64Array[] {
  return Array.from({ length: values.length / length }, (_, row) => values.subarray(row * length, (row + 1) * length));
}

const columnOf = (rows: readonly Float64Array[], column: number): Float64Array => tabulate(rows.length, (row) => rows[row][column]);

function fromColumns(x: Side, y: Side, columnAt: (column: number) => Float64Array): Float64Array {
  const samples = new Float64Array(x.cells * y.cells);
  for (let column = 0; column < x.cells; column++) {
    const values = columnAt(column);
    for (let row = 0; row < y.cells; row++) samples[row * x.cells + column] = values[row];
  }
  return samples;
}

/** A level, or the ground. */
export function mapPlane(across: Nodes, up: Nodes, columns: number, rows: number): Plane {
  const [x, y, polar] = [sideAlong(across, columns), sideAlong(up, rows), up.name === "lat"];
  const nodes = polar ? { ...up, places: Float64Array.of(-90, ...up.places, 90) } : up;
  // A pole is one point, so it takes the mean of the ring round it.
  const pole = (ring: Float64Array): Float64Array => new Float64Array(columns).fill(sum(ring) / columns);
  const resample = (values: Float64Array): Float64Array => {
    const lines = rowsOf(values, across).map((row) => smoothly(across, row, x));
    const all = polar ? [pole(lines[0]), ...lines, pole(lines[lines.length - 1])] : lines;
    return fromColumns(x, y, (column) => smoothly(nodes, columnOf(all, column), y));
  };
  return { x, y, resample };
}

/** A vertical section. `heights` run level by level, and `range` is the part of them that is covered. */
export function sectionPlane(across: Nodes, heights: Float64Array, columns: number, rows: number, range: Range = extremes(heights)): Plane {
  const [x, y] = [sideAlong(across, columns), { ...lengthExtent("height", rows, range), name: "z" }];
  const sampled = (values: Float64Array): Float64Array[] => rowsOf(values, across).map((row) => smoothly(across, row, x));
  const levels = sampled(heights);
  const resample = (values: Float64Array): Float64Array => {
    const lines = sampled(values);
    return fromColumns(x, y, (column) => smoothly({ name: "z", places: columnOf(levels, column) }, columnOf(lines, column), y));
  };
  return { x, y, ground: levels[0], lid: levels[levels.length - 1], resample };
}
