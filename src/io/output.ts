// A model's records as CF NetCDF.
import { transposed } from "../base/arrays.js";
import { invalidOption } from "../base/errors.js";
import { quoted, suggestion } from "../base/text.js";
import { boolean, checkKeys, refuse } from "../base/validate.js";
import { VERSION } from "../base/version.js";
import type { StructuredGrid } from "../grid/structured.js";
import { type Measurement, Model, type Variable } from "../models/model.js";
import type { ByteSink } from "./bytes.js";
import { createSink } from "./files.node.js";
import { ClassicWriter, type FilePlan, type VariablePlan } from "./netcdf/classic-writer.js";

/** Rises when a reader of older output files would need to change. */
export const OUTPUT_VERSION = 1;

const AXES = {
  x: { units: "m", axis: "X", long_name: "x" },
  y: { units: "m", axis: "Y", long_name: "y" },
  z: { units: "m", axis: "Z", long_name: "z", positive: "up" },
  lon: { units: "degrees_east", axis: "X", long_name: "longitude", standard_name: "longitude" },
  lat: { units: "degrees_north", axis: "Y", long_name: "latitude", standard_name: "latitude" },
} as const;

export interface OutputOptions {
  /** The fields to write. All of the model's by default. */
  variables?: readonly string[];
  title?: string;
  /** Replaces a file that exists. */
  force?: boolean;
}

/** An open output file, which is valid after every record. */
export interface Output {
  /** Appends the model's present fields and diagnostics. */
  record(): void;
  close(): void;
}

/** CF orders dimensions as z, y, x, which is the reverse of the arrays of a grid that starts with x. */
function fileOrder(grid: StructuredGrid): number[] {
  return grid.axes[0].name === "x" ? [...grid.shape.keys()].reverse() : [...grid.shape.keys()];
}

function gridVariables(model: Model, dimensions: readonly string[]): VariablePlan[] {
  const { grid } = model;
  const axes = grid.axes.flatMap(({ name, cells }, axis): VariablePlan[] => {
    const faces = grid.faces(axis);
    const bounds = Float64Array.from({ length: 2 * cells }, (_, k) => faces[(k + 1) >> 1]);
    return [
      { name, type: "float64", dimensions: [name], attributes: { ...AXES[name], bounds: `${name}_bounds` }, values: grid.centres(axis) },
      { name: `${name}_bounds`, type: "float64", dimensions: [name, "bounds"], values: bounds },
    ];
  });
  const rank = grid.shape.length;
  const attributes = { units: ["m", "m2", "m3"][rank - 1], long_name: `cell ${["length", "area", "volume"][rank - 1]}`, standard_name: rank === 2 ? "cell_area" : undefined };
  return [...axes, { name: "cell_area", type: "float64", dimensions, attributes, values: transposed(model.cellAreas(), grid.shape, fileOrder(grid)) }];
}

export function chosenVariables(model: Model, names: readonly string[] | undefined): readonly Variable[] {
  if (names === undefined) return model.variables;
  if (!Array.isArray(names) || names.length === 0) refuse("variables", names, "a list of at least one name");
  // Pictures need the heights of the nodes.
  return [...new Set([...names, ...model.variables.filter(({ name, steady }) => steady && name === "height").map(({ name }) => name)])].map((name) => {
    const variable = model.variables.find((candidate) => candidate.name === name);
    if (!variable) throw invalidOption("variables", `The model has no variable ${quoted(name)} to write. ${suggestion(String(name), model.variables.map((known) => known.name))}`);
    return variable;
  });
}

/** Writes a model's records to a sink. `measure` gives the numbers that become time series. */
export class OutputWriter implements Output {
  readonly file: ClassicWriter;

  constructor(
    sink: ByteSink,
    private readonly model: Model,
    variables: readonly Variable[],
    attributes: FilePlan["attributes"],
    private readonly measure: () => readonly Measurement[] = () => model.measure(),
  ) {
    const { grid, startDate, space: { engine } } = model;
    const dimensions = fileOrder(grid).map((axis) => grid.axes[axis].name);
    const time = startDate ? { units: `seconds since ${startDate.date}`, calendar: startDate.calendar, standard_name: "time" } : { units: "s" };
    const planet = grid.radius === undefined ? {} : { planet_radius: [grid.radius] };
    const cellMeasures = [undefined, "area: cell_area", "volume: cell_area"][grid.shape.length - 1];
    const field = ({ name, units, longName, logarithmic, steady }: Variable): VariablePlan => ({
      name,
      type: engine.precision === "f32" ? "float32" : "float64",
      dimensions: steady ? dimensions : ["time", ...dimensions],
      values: steady ? transposed(model.getField(name), grid.shape, fileOrder(grid)) : undefined,
      attributes: { units, long_name: longName, cell_measures: cellMeasures, plot_scale: logarithmic ? "log" : undefined },
    });
    this.file = new ClassicWriter(sink, {
      dimensions: { time: 0, ...Object.fromEntries(grid.axes.map(({ name, cells }) => [name, cells])), bounds: 2 },
      attributes: { Conventions: "CF-1.8", source: `foehn ${VERSION}`, foehn_version: VERSION, foehn_output_version: [OUTPUT_VERSION], ...planet, ...attributes, ...model.attributes },
      variables: [
        { name: "time", type: "float64", dimensions: ["time"], attributes: { ...time, axis: "T", long_name: "time" } },
        ...gridVariables(model, dimensions),
        ...variables.map(field),
        ...measure().map(({ name, units, longName }): VariablePlan => ({ name, type: "float64", dimensions: ["time"], attributes: { units, long_name: longName } })),
      ],
    });
  }

  record(): void {
    const { model } = this;
    model.space.workspace.assertLive();
    const numbers = new Map([["time", model.time], ...this.measure().map(({ name, value }): [string, number] => [name, value])]);
    this.file.append((name) => (numbers.has(name) ? [numbers.get(name) as number] : transposed(model.getField(name), model.grid.shape, fileOrder(model.grid))));
  }

  close(): void {
    this.file.close();
  }
}

/** Creates a CF NetCDF file for a model's fields and diagnostics. */
export function netcdfOutput(file: string, model: Model, options: OutputOptions = {}): Output {
  if (!(model instanceof Model)) refuse("model", model, "a model, such as the result of transport");
  checkKeys("netcdfOutput", options, ["variables", "title", "force"]);
  const variables = chosenVariables(model, options.variables);
  const attributes = { title: options.title === undefined ? undefined : String(options.title), comment: String(model) };
  return new OutputWriter(createSink(file, { replace: boolean("force", options.force ?? false) }), model, variables, attributes);
}
