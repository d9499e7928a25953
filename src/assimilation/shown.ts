// A global core keeps its state in columns of its own, and shows its variables on pressure levels over a regular grid.
// An ensemble observes and compares what is shown, and updates the state.
import { tabulate } from "../base/arrays.js";
import type { Cells } from "../grid/columns/cells.js";
import type { StructuredGrid } from "../grid/structured.js";
import type { Grid, Model, Variable } from "../models/model.js";
import { spanOf } from "../models/spans.js";
import type { Reals } from "../runtime/engine.js";

export const showsApart = (model: Model<Grid>): boolean => "atlas" in model;

/** Where a model's variables lie on this rank. */
export const shownPlaces = (model: Model<Grid>): Grid => (showsApart(model) ? model.grid : model.places);

export const shownAreas = (model: Model<Grid>): Float64Array => (showsApart(model) ? model.cellAreas() : model.ownAreas());

/** A variable in all of those places, whatever axis it lacks. */
export function shownValues(model: Model<Grid>, name: string): Reals {
  if (!showsApart(model)) return model.valuesOf(name);
  const [grid, values] = [model.grid as StructuredGrid, model.getField(name)];
  const span = spanOf(grid, model.variables.find((variable) => variable.name === name) as Variable);
  if (!span) return values;
  const [repeats, length] = [span[0] === 0 ? grid.cells / values.length : 1, values.length];
  return tabulate(grid.cells, (flat) => values[Math.floor(flat / repeats) % length]);
}

/** The pressure, latitude and longitude of a core's cells. Levels whose pressure it does not give count as evenly spaced. */
export function placesInColumns({ columns: { lon, lat }, levels, heights }: Cells): (cell: number) => number[] {
  const [pressures] = heights?.() ?? [];
  return (cell) => [pressures?.[cell] ?? (1000 * ((cell % levels) + 1)) / levels, lat[Math.floor(cell / levels)], lon[Math.floor(cell / levels)]];
}
