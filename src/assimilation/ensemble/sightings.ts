// Observations that have found their places on a model's grid.
import { sum, tabulate, unflatten } from "../../base/arrays.js";
import { once } from "../../base/once.js";
import { ranksOf } from "../../grid/across.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import type { Sparse } from "../../grid/mesh/sparse.js";
import { GridPart } from "../../grid/part.js";
import type { Places } from "../../grid/space.js";
import { StructuredGrid } from "../../grid/structured.js";
import type { Grid, Measurement, Model, Variable } from "../../models/model.js";
import { prognosticField } from "./member.js";
import type { Place } from "../metric.js";
import { shownPlaces, showsApart } from "../shown.js";

/** A variable or a prognostic field, with where its values lie on this rank. */
export interface Observable extends Pick<Variable, "name" | "longName"> {
  readonly units?: string;
  readonly places: Places;
  readonly isPrognostic: boolean;
}

/** Those of one variable at one analysis. */
export interface Sightings {
  readonly of: Observable;
  /** From this rank's values of the variable. All ranks must call it, and get the same. */
  readonly observe: (own: ArrayLike<number>) => Float64Array;
  readonly places: readonly Place[];
  readonly values: Float64Array;
  readonly errors: Float64Array;
}

/** Where observations come from. Analyses count from 0. */
export interface Source {
  readonly observed: readonly Observable[];
  /** Infinity after the last. */
  timeOf(analysis: number): number;
  /** `truth` reads variables of the truth, if there is one. */
  sightings(analysis: number, truth: (wanted: readonly Observable[]) => ArrayLike<number>[]): Sightings[];
  /** These two are given the time at which the run ends. */
  describe(end: number): string;
  measure(end: number): Measurement[];
}

function cornersOf(grid: StructuredGrid): StructuredGrid {
  const { axes, boundary, radius } = grid.whole;
  const corners = new StructuredGrid(axes.map((axis) => ({ ...axis, first: axis.first - axis.spacing / 2 })), boundary, radius);
  return grid instanceof GridPart ? new GridPart(corners, grid.ranks, grid.starts) : corners;
}

export function observablesOf(model: Model<Grid>): Observable[] {
  const { variables, prognostic, onCorners, space: { grid } } = model;
  if (showsApart(model)) {
    const places = shownPlaces(model);
    const shown = variables.map(({ name, units, longName }) => ({ name, units, longName, places, isPrognostic: false }));
    return [...shown, ...prognostic.map(({ name, field }) => ({ name, longName: name, places: field.space.grid, isPrognostic: true }))];
  }
  const corners = once(() => cornersOf(grid as StructuredGrid));
  return [...new Set([...variables, ...prognostic].map(({ name }) => name))].map((name) => {
    const [{ units, longName = name, location = "cell" }, field] = [variables.find((variable) => variable.name === name) ?? ({} as Partial<Variable>), prognosticField(model, name)];
    const places = onCorners.includes(name) ? corners() : (field?.space.grid ?? (location === "cell" ? grid : (grid as Mesh).sitesAt(location)));
    return { name, units, longName, places, isPrognostic: field !== undefined };
  });
}

/** Those of which observations can be made: of a global core, what it shows. */
export const visibleAmong = (observables: readonly Observable[]): Observable[] => observables.filter(({ places }) => !("columns" in places));

export const wholePlaces = (places: Places): Places => ("axes" in places ? places.whole : (places.part?.whole() ?? places));

/** Returns what finds an index of the whole among this rank's own, or gives -1. */
function ownIndexer(places: Places): (index: number) => number {
  if ("axes" in places) {
    const { shape, offsets, whole } = places;
    return (flat) => {
      const indices = unflatten(flat, whole.shape).map((index, axis) => index - offsets[axis]);
      return indices.every((index, axis) => index >= 0 && index < shape[axis]) ? indices.reduce((at, index, axis) => at * shape[axis] + index, 0) : -1;
    };
  }
  const own = new Map(Array.from({ length: places.part?.share.own ?? 0 }, (_, site) => [places.numberOf(site), site]));
  return (site) => own.get(site) ?? -1;
}

/** The columns of `operator` count over the whole. Each of its terms comes from one rank, so the sums have the bits of one process. */
export function observerOf(places: Places, operator: Sparse): Sightings["observe"] {
  const [ranks, { rows, start, columns, weights }] = [ranksOf(places), operator];
  if (!ranks || rows === 0) return (own) => operator.apply(own);
  const indices = columns.slice(0, start[rows]).map(ownIndexer(places));
  const [entries, all] = [indices.length, new Float64Array(ranks.size * indices.length)];
  return (own) => {
    ranks.gather(tabulate(entries, (entry) => (indices[entry] < 0 ? 0 : weights[entry] * own[indices[entry]])), all);
    for (let at = entries; at < all.length; at++) all[at % entries] += all[at];
    return tabulate(rows, (row) => sum(all.subarray(start[row], start[row + 1])));
  };
}
