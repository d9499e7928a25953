// The fields of a model's nests in its output file. Each has its own axes, and all its names start with the nest's.
import type { Grid, Model, Variable } from "../models/model.js";
import type { Nest } from "../models/nested/nests.js";
import type { FilePlan, Values, VariablePlan } from "./netcdf/classic-writer.js";
import { gridPlacement } from "./placement.js";

export interface NestRecords extends Pick<FilePlan, "dimensions" | "variables"> {
  /** The present values of one of its variables; undefined for any other name. */
  recorded(name: string): Values | undefined;
}

export function nestRecords(model: Model<Grid>, chosen: readonly Variable[]): NestRecords {
  const nests = Object.values((model as { nests?: Readonly<Record<string, Nest>> }).nests ?? {});
  const [dimensions, readers]: [Record<string, number>, Map<string, () => Values>] = [{}, new Map()];
  const variables = nests.flatMap((nest) => {
    const [placement, own] = [gridPlacement(nest.part, nest.ownAreas()), (name: string): string => (name === "bounds" ? name : `${nest.name}_${name}`)];
    for (const [name, length] of Object.entries(placement.dimensions)) dimensions[own(name)] = length;
    const places = placement.variables.map(({ name, attributes = {}, ...plan }): VariablePlan => {
      const nesting = name === "cell_area" && { nest: nest.name, nest_parent: nest.parent === undefined ? undefined : `${nest.parent && `${nest.parent}_`}cell_area` };
      return { ...plan, name: own(name), dimensions: plan.dimensions.map(own), attributes: { ...attributes, bounds: attributes.bounds && own(`${name}_bounds`), ...nesting } };
    });
    const fields = chosen.map(({ name, units, longName, steady, lacks }): VariablePlan => {
      const [axes, read] = [nest.grid.coordinates.slice(lacks ? 1 : 0).map(own), (): Values => ((lacks && placement.byColumns) ?? placement.arranged)(nest.valuesOf(name))];
      readers.set(own(name), read);
      return {
        name: own(name),
        type: model.space.engine.precision === "f32" ? "float32" : "float64",
        dimensions: steady ? axes : ["time", ...axes],
        values: steady ? read() : undefined,
        attributes: { units, long_name: longName, cell_measures: lacks ? undefined : `${axes.length > 2 ? "volume" : "area"}: ${own("cell_area")}` },
      };
    });
    return [...places, ...fields];
  });
  return { dimensions, variables, recorded: (name) => readers.get(name)?.() };
}
