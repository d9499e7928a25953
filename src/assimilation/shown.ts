// A global core keeps its state in columns of its own, and shows its variables on pressure levels over a regular grid.
// An ensemble observes and compares what is shown, and updates the state.
import { strideOf } from "../base/arrays.js";
import type { Cells } from "../grid/columns/cells.js";
import { evenShare } from "../grid/part.js";
import type { StructuredGrid } from "../grid/structured.js";
import type { HydrostaticModel } from "../models/hydrostatic/model.js";
import type { Grid, Model, Variable } from "../models/model.js";
import type { Reals } from "../runtime/engine.js";

export const showsApart = (model: Model<Grid>): model is HydrostaticModel => "atlas" in model;

/** Ranks share the latitudes, if there are enough. */
const bandOf = ({ grid, space: { engine: { ranks } } }: HydrostaticModel): StructuredGrid => (ranks && grid.shape[1] >= ranks.size ? evenShare(grid, ranks, 1) : grid);

/** Where a model's variables lie on this rank. */
export const shownPlaces = (model: Model<Grid>): Grid => (showsApart(model) ? bandOf(model) : model.places);

export const shownAreas = (model: Model<Grid>): Float64Array => (showsApart(model) ? bandOf(model).cellAreas() : model.ownAreas());

/** A variable in all of those places, whatever axis it lacks. */
export function shownValues(model: Model<Grid>, name: string): Reals {
  if (!showsApart(model)) return model.valuesOf(name);
  const [{ cells, shape, offsets: [, south] }, variable] = [bandOf(model), model.variables.find((each) => each.name === name) as Variable];
  const [values, perLevel, width] = [new Float64Array(cells), strideOf(shape, 0), shape[2]];
  let filled = 0;
  for (const plane of model.atlas.planes(variable)) {
    for (let flat = south * width, end = flat + perLevel; flat < end; flat++) values[filled++] = plane[variable.lacks === "x" ? Math.floor(flat / width) : flat];
  }
  for (; filled < cells; filled += perLevel) values.copyWithin(filled, 0, perLevel);
  return values;
}

/** The pressure, latitude and longitude of a core's cells. Levels whose pressure it does not give count as evenly spaced. */
export function placesInColumns({ columns: { lon, lat }, levels, heights }: Cells): (cell: number) => number[] {
  const [pressures] = heights?.() ?? [];
  return (cell) => [pressures?.[cell] ?? (1000 * ((cell % levels) + 1)) / levels, lat[Math.floor(cell / levels)], lon[Math.floor(cell / levels)]];
}
