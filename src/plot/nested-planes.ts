// Planes through the domains of a nested run that reach to their end faces, for files and for pages.
import { bracketOf, extremes, tabulate } from "../base/arrays.js";
import type { Nodes } from "./nodes.js";
import { type Plane, mapPlane, sectionPlane } from "./planes.js";
import type { Cut } from "./slice.js";
import type { Range } from "./ticks.js";

/** It starts at its upper left. */
export type Outline = readonly (readonly number[])[];

/** Values in rows, with one more all round: a repeat, or for heights the face half a level on. */
export function rimmed(values: Float64Array, columns: number, heights: boolean = false): Float64Array {
  const rows = values.length / columns;
  const at = (row: number, column: number): number => values[row * columns + Math.max(0, Math.min(columns - 1, column))];
  return tabulate((rows + 2) * (columns + 2), (flat) => {
    const [row, column] = [Math.floor(flat / (columns + 2)) - 1, (flat % (columns + 2)) - 1];
    const inside = Math.max(0, Math.min(rows - 1, row));
    return inside === row || !heights ? at(inside, column) : 1.5 * at(inside, column) - 0.5 * at(2 * inside - row, column);
  });
}

/** Each layer covers those before it, where it has values. */
export const overlaid = (layers: readonly Float64Array[]): Float64Array => layers.reduce((under, over) => over.map((value, flat) => (Number.isNaN(value) ? under[flat] : value)));

export class DrawnDomain {
  /** The outer domain's name is empty. Its centres and its end faces are by axis. */
  constructor(
    readonly name: string,
    readonly centres: Readonly<Record<string, Float64Array>>,
    readonly ends: Readonly<Record<string, Range>>,
  ) {}

  holds(cut: Cut | undefined): boolean {
    return !cut || (cut.value >= this.ends[cut.name][0] && cut.value <= this.ends[cut.name][1]);
  }

  standsOn(bottom: number): boolean {
    return this.ends.z[0] - bottom < 1e-3;
  }

  /** Its centres and end faces, in a picture that covers `range`. */
  nodes(axis: string, range: Range): Nodes {
    return { name: axis, places: Float64Array.of(this.ends[axis][0], ...this.centres[axis], this.ends[axis][1]), range, mapped: false };
  }

  /** A plane, interpolated between those on either side of the cut. */
  planeAt(cut: Cut, planeOf: (index: number) => Float64Array): Float64Array {
    const [low, high, share] = bracketOf(this.centres[cut.name], cut.value);
    const [below, above] = [planeOf(low), planeOf(high)];
    return below.map((value, flat) => value + share * (above[flat] - value));
  }
}

export const coarsestFirst = (a: DrawnDomain, b: DrawnDomain): number => cellOf(b) - cellOf(a);
const cellOf = ({ centres: { x, z } }: DrawnDomain): number => (x[1] - x[0]) * (z[1] - z[0]);

/** One of each for every domain. The first domain frames them all. */
export interface Planes {
  readonly planes: readonly Plane[];
  readonly outlines: readonly Outline[];
  readonly ground?: Float64Array;
}

/** `levels` has the heights of each domain's cells in the section, and `bottom` is that of the outer grid. */
export function sectionsOf(domains: readonly DrawnDomain[], levels: readonly Float64Array[], along: string, bottom: number, columns: number, rows: number): Planes {
  const nodes = domains.map((domain) => domain.nodes(along, domains[0].ends[along]));
  const heights = domains.map((domain, k) => rimmed(levels[k], domain.centres[along].length, true));
  const planes = nodes.map((own, k) => sectionPlane(own, heights[k], columns, rows, extremes(heights[0])));
  const ground = planes.flatMap((plane, k) => (domains[k].standsOn(bottom) ? [plane.ground as Float64Array] : []));
  const outlines = nodes.map(({ places }, k) => {
    const edge = (first: number): number[][] => Array.from(places, (place, column) => [place, heights[k][first + column]]);
    return [...edge(heights[k].length - places.length), ...edge(0).reverse()];
  });
  return { planes, outlines, ground: ground.length > 0 ? overlaid(ground) : undefined };
}

export function mapsOf(domains: readonly DrawnDomain[], columns: number, rows: number): Planes {
  const [{ ends }] = domains;
  return {
    planes: domains.map((domain) => mapPlane(domain.nodes("x", ends.x), domain.nodes("y", ends.y), columns, rows)),
    outlines: domains.map(({ ends: { x, y } }) => [[x[0], y[1]], [x[1], y[1]], [x[1], y[0]], [x[0], y[0]]]),
  };
}
